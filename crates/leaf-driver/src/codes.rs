//! The errors that the driver reports: E0500 to E0549.

use leaf_diagnostics::Code;

pub(crate) const MALFORMED_MANIFEST: Code = Code(500);
pub(crate) const UNKNOWN_KEY: Code = Code(501);
pub(crate) const BAD_VALUE: Code = Code(502);
pub(crate) const MISSING_DEPENDENCY: Code = Code(503);
