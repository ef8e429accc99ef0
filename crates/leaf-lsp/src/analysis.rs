//! What the names in a file stand for: the ground that most features share.

mod call;
mod description;
mod occurrences;
mod search;
mod symbol;
pub(crate) mod syntax;

pub(crate) use self::call::Call;
pub(crate) use self::description::{Signature, documentation, summary};
pub(crate) use self::occurrences::{Occurrence, occurrence_at, occurrences};
pub(crate) use self::search::Target;
pub(crate) use self::symbol::Symbol;
