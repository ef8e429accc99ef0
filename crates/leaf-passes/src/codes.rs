//! The error codes of this crate.

use leaf_diagnostics::Code;

pub(crate) const INSTANTIATION_LIMIT: Code = Code(450);
