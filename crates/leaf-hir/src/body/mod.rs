//! Bodies: the code of functions, tests and top levels.

pub(crate) mod data;
mod lower;
mod mutability;
mod source_map;
mod walk;

use std::sync::Arc;

use leaf_diagnostics::Diagnostic;

pub use self::mutability::missing_mut;
pub use self::source_map::{BodySourceMap, Reference, Referent};
pub use self::walk::Root;
use crate::{Body, BodyOwner, Db};

struct LoweredBody {
    body: Arc<Body>,
    source_map: BodySourceMap,
    diagnostics: Vec<Diagnostic>,
}

#[salsa::tracked(no_eq)]
fn lowered_body(db: &dyn Db, owner: BodyOwner) -> LoweredBody {
    lower::lower_body(db, owner)
}

#[salsa::tracked(returns(deref))]
fn position_free_body(db: &dyn Db, owner: BodyOwner) -> Arc<Body> {
    Arc::clone(&lowered_body(db, owner).body)
}

/// Changes only when the body's own text does, or the meaning of a name in it.
pub fn body(db: &dyn Db, owner: BodyOwner) -> &Body {
    position_free_body(db, owner)
}

pub fn body_source_map(db: &dyn Db, owner: BodyOwner) -> &BodySourceMap {
    &lowered_body(db, owner).source_map
}

/// The errors of names, scopes, jumps and assignments in a body.
pub fn body_diagnostics(db: &dyn Db, owner: BodyOwner) -> &[Diagnostic] {
    &lowered_body(db, owner).diagnostics
}
