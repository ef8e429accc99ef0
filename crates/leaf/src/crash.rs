//! Turns a panic of the compiler, on any thread, into an internal error that says where it was.

use std::backtrace::{Backtrace, BacktraceStatus};
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::OnceLock;

use leaf_driver::{Error, Result};

/// Later panics are mostly echoes of the first, on threads that were waiting for its query.
static FIRST_PANIC: OnceLock<String> = OnceLock::new();

pub(crate) fn catch<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::set_hook(Box::new(|panic| _ = FIRST_PANIC.get_or_init(|| describe(panic))));
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    drop(panic::take_hook());
    outcome.unwrap_or_else(|_| {
        let message = FIRST_PANIC.get().map_or("unknown cause", String::as_str).to_owned();
        Err(Error::Internal { message, activity: leaf_diagnostics::take_interrupted_activity() })
    })
}

fn describe(panic: &PanicHookInfo<'_>) -> String {
    let mut text = panic.payload_as_str().unwrap_or("unknown cause").to_owned();
    if let Some(location) = panic.location() {
        text += &format!("\n  at {location}");
    }
    let backtrace = Backtrace::capture();
    if backtrace.status() == BacktraceStatus::Captured {
        text += &format!("\n{backtrace}");
    }
    text
}

#[cfg(test)]
mod tests {
    use leaf_diagnostics::activity;
    use pretty_assertions::assert_eq;

    use super::*;

    #[test]
    fn a_panic_on_a_worker_names_the_innermost_activity() {
        let outcome: Result<()> = catch(|| {
            leaf_driver::thread_pool()?.install(|| {
                drop(activity(|| "checking `main.fine`".to_owned()));
                let _outer = activity(|| "checking the module `main`".to_owned());
                let _inner = activity(|| "checking `main.broken`".to_owned());
                panic!("no such local")
            })
        });
        let Err(Error::Internal { message, activity }) = outcome else { panic!("{outcome:?}") };
        assert_eq!(message.lines().next(), Some("no such local"));
        assert_eq!(activity.as_deref(), Some("checking `main.broken`"));
    }
}
