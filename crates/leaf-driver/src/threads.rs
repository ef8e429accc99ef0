//! The threads that the compiler runs on.

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::{Error, Result};

/// Phases recurse along a chain of operators or calls, which may be thousands long. Only the pages
/// that are touched cost memory.
const STACK_SIZE: usize = 256 << 20;

/// One worker for each core, or as many as `RAYON_NUM_THREADS` says. Everything that runs a query
/// belongs inside [`ThreadPool::install`], for the sake of the stack.
pub fn thread_pool() -> Result<ThreadPool> {
    ThreadPoolBuilder::new()
        .num_threads(thread_limit().unwrap_or(0))
        .stack_size(STACK_SIZE)
        .thread_name(|index| format!("leaf-{index}"))
        .build()
        .map_err(|error| {
            let help = "allow more memory, or set RAYON_NUM_THREADS=1";
            Error::with_help(format!("cannot start the compiler's threads: {error}"), help)
        })
}

/// Under `ulimit -v`, the stacks of many cores would leave no room for the heap. Gives the number
/// of threads that fit in a quarter of the limit, if that is fewer than the cores.
fn thread_limit() -> Option<usize> {
    let bytes = rustix::process::getrlimit(rustix::process::Resource::As).current?;
    let threads = (bytes as usize / 4 / STACK_SIZE).max(1);
    let cores = std::thread::available_parallelism().ok()?.get();
    (threads < cores).then_some(threads)
}
