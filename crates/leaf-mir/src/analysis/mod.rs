//! Facts about MIR that the passes, the verifier and code generation share.

mod cfg;
mod counting;
mod cycles;
mod definitions;
mod dominators;
mod liveness;
mod vacancy;

pub use cfg::Cfg;
pub use counting::{CountedTypes, Roots, Source, consumes};
pub use cycles::collectable_types;
pub use definitions::{Definition, Definitions};
pub use dominators::Dominators;
pub use liveness::Liveness;
pub use vacancy::maybe_vacant;
