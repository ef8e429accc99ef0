//! What the compiler was doing when it failed inside, so that the report can name the function.

use std::sync::{Mutex, PoisonError};

static INTERRUPTED: Mutex<Option<String>> = Mutex::new(None);

/// Notes an activity, such as "checking `main`", for as long as the result lives.
/// It costs nothing unless a panic unwinds through it: only then is `describe` called.
pub fn activity<F: Fn() -> String>(describe: F) -> Activity<F> {
    Activity(describe)
}

#[must_use = "the activity ends when this is dropped"]
pub struct Activity<F: Fn() -> String>(F);

impl<F: Fn() -> String> Drop for Activity<F> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            INTERRUPTED.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert_with(&self.0);
        }
    }
}

/// Takes the innermost activity that the first panic since the last call interrupted.
pub fn take_interrupted_activity() -> Option<String> {
    INTERRUPTED.lock().unwrap_or_else(PoisonError::into_inner).take()
}
