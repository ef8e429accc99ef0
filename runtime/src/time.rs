//! Clocks and waiting, in seconds.

use libc::{clockid_t, timespec};

use crate::{io::output::leaf_flush, status::Failure};

fn read_clock(clock: clockid_t) -> f64 {
    let mut time = timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the pointer is valid, and every system has the clocks that are asked for.
    unsafe { libc::clock_gettime(clock, &raw mut time) };
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}

#[unsafe(no_mangle)]
extern "C" fn leaf_wall_time() -> f64 {
    read_clock(libc::CLOCK_REALTIME)
}

#[unsafe(no_mangle)]
pub(crate) extern "C" fn leaf_monotonic_time() -> f64 {
    read_clock(libc::CLOCK_MONOTONIC)
}

/// Flushes the output first, so that progress shows during the wait. `seconds` is not negative.
#[unsafe(no_mangle)]
extern "C" fn leaf_sleep(seconds: f64) {
    leaf_flush();
    let whole = seconds as i64;
    let nanoseconds = ((seconds - whole as f64) * 1e9) as i64;
    let mut left = timespec { tv_sec: whole, tv_nsec: nanoseconds.min(999_999_999) };
    loop {
        let wanted = left;
        // SAFETY: both pointers are valid.
        let result = unsafe { libc::nanosleep(&raw const wanted, &raw mut left) };
        if result == 0 || Failure::from_errno() != Failure::System(libc::EINTR) {
            return;
        }
    }
}
