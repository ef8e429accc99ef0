//! The outcome of the last call that could fail.
//!
//! The runtime cannot build a Leaf enum, so such a call gives a placeholder when it fails, and
//! `std` then asks what happened.

use core::{
    cell::Cell,
    ffi::{CStr, c_int},
};

use crate::{global::global, text::Text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// There is no such value, or no more input.
    Absent,
    NotUtf8,
    NulInPath,
    System(c_int),
}

impl Failure {
    /// Why the last C call failed.
    pub(crate) fn from_errno() -> Self {
        // SAFETY: the location is valid for the whole life of the thread.
        Self::System(unsafe { *libc::__errno_location() })
    }

    /// Valid until the next description is asked for.
    pub(crate) fn description(self) -> &'static str {
        match self {
            Self::Absent => "there is nothing to give",
            Self::NotUtf8 => "the text is not valid UTF-8",
            Self::NulInPath => "a path cannot hold a NUL",
            Self::System(code) => {
                // SAFETY: `strerror` gives a C string for any number.
                let text = unsafe { CStr::from_ptr(libc::strerror(code)) };
                text.to_str().unwrap_or("unknown error")
            }
        }
    }
}

global!(fn last_failure() -> Cell<Option<Failure>> = Cell::new(None));

/// Notes the outcome, and gives the value or a placeholder.
pub(crate) fn record<T: Default>(outcome: Result<T, Failure>) -> T {
    last_failure().set(outcome.as_ref().err().copied());
    outcome.unwrap_or_default()
}

/// 0 for success, and otherwise the position of an `IoError` variant, counted from 1.
#[unsafe(no_mangle)]
pub(crate) extern "C" fn leaf_status() -> i64 {
    match last_failure().get() {
        None => 0,
        Some(Failure::Absent) => 1,
        Some(Failure::System(libc::ENOENT)) => 2,
        Some(Failure::System(libc::EACCES | libc::EPERM)) => 3,
        Some(Failure::NotUtf8 | Failure::NulInPath) => 4,
        Some(Failure::System(_)) => 5,
    }
}

#[unsafe(no_mangle)]
extern "C" fn leaf_failure_text() -> Text {
    Text::new(last_failure().get().map_or("", Failure::description))
}
