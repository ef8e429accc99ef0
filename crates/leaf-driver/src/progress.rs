//! How far a command has come, and how long each phase took. Any thread may read it meanwhile.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

#[derive(Default)]
pub struct Progress(Mutex<State>);

#[derive(Default)]
struct State {
    status: Option<Status>,
    timings: Vec<Timing>,
}

/// The phase that is running.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Status {
    pub phase: &'static str,
    pub done: usize,
    /// Zero if the phase has no steps to count.
    pub total: usize,
}

/// A phase that has ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Timing {
    pub phase: &'static str,
    pub time: Duration,
    /// What there was to do, such as "3 of 40 units". It may be empty.
    pub detail: String,
}

impl Progress {
    pub fn status(&self) -> Option<Status> {
        self.state().status
    }

    pub fn timings(&self) -> Vec<Timing> {
        self.state().timings.clone()
    }

    /// Starts a phase, which lasts until the result is dropped. Phases do not nest.
    pub(crate) fn phase(&self, phase: &'static str, total: usize) -> Phase<'_> {
        self.state().status = Some(Status { phase, done: 0, total });
        Phase {
            progress: self,
            name: phase,
            start: Instant::now(),
            detail: String::new(),
            _span: tracing::info_span!("phase", name = %phase).entered(),
        }
    }

    /// Counts one step of the running phase.
    pub(crate) fn advance(&self) {
        if let Some(status) = &mut self.state().status {
            status.done += 1;
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(crate) struct Phase<'a> {
    progress: &'a Progress,
    name: &'static str,
    start: Instant,
    pub(crate) detail: String,
    _span: tracing::span::EnteredSpan,
}

impl Drop for Phase<'_> {
    fn drop(&mut self) {
        let detail = std::mem::take(&mut self.detail);
        let mut state = self.progress.state();
        state.status = None;
        state.timings.push(Timing { phase: self.name, time: self.start.elapsed(), detail });
    }
}
