//! Why a request has no answer.

use std::panic::{self, AssertUnwindSafe};

use lsp_server::ErrorCode;

pub(crate) type Result<T> = std::result::Result<T, Failure>;

/// Long work calls this between its steps. It fails once the editor has cancelled the request.
pub(crate) type Checkpoint<'a> = &'a mut dyn FnMut() -> Result<()>;

#[derive(Debug)]
pub(crate) struct Failure {
    pub(crate) code: ErrorCode,
    pub(crate) message: String,
}

impl Failure {
    pub(crate) fn new(code: ErrorCode, message: impl Into<String>) -> Failure {
        Failure { code, message: message.into() }
    }

    /// The request made sense, but cannot be granted. Editors show the message.
    pub(crate) fn refusal(message: impl Into<String>) -> Failure {
        Failure::new(ErrorCode::RequestFailed, message)
    }
}

impl From<leaf_driver::Error> for Failure {
    fn from(error: leaf_driver::Error) -> Failure {
        Failure::refusal(error.to_string())
    }
}

impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Failure {
        Failure::new(ErrorCode::InvalidParams, error.to_string())
    }
}

/// Turns a panic into a failure. The databases stay usable: a query that unwinds stores nothing.
pub(crate) fn catch_panic<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let cause = (payload.downcast_ref::<String>().map(String::as_str))
            .or_else(|| payload.downcast_ref::<&str>().copied())
            .unwrap_or("unknown cause");
        let activity = leaf_diagnostics::take_interrupted_activity();
        let during = activity.map(|activity| format!(" while {activity}")).unwrap_or_default();
        let message = format!("internal error in the Leaf compiler{during}: {cause}");
        Err(Failure::new(ErrorCode::InternalError, message))
    })
}
