//! Buffered standard output and standard error.
//!
//! Writing never allocates, and the buffer is consistent after each step, so it can still be used
//! when memory or the stack has run out.

use core::{
    cell::{Cell, UnsafeCell},
    ffi::c_int,
    fmt, slice,
};

use super::write_all;
use crate::{global::global, list::List, panic, process, status::Failure, text::Text};

const CAPACITY: usize = 32 << 10;

/// All zero at first, so that it takes no room in the executable.
pub(crate) struct Stream<const FILE: c_int> {
    length: Cell<usize>,
    is_terminal: Cell<bool>,
    buffer: UnsafeCell<[u8; CAPACITY]>,
}

global!(pub(crate) fn standard_output() -> Stream<{ libc::STDOUT_FILENO }> = Stream::new());
global!(pub(crate) fn standard_error() -> Stream<{ libc::STDERR_FILENO }> = Stream::new());

impl<const FILE: c_int> Stream<FILE> {
    const fn new() -> Self {
        let buffer = UnsafeCell::new([0; CAPACITY]);
        Self { length: Cell::new(0), is_terminal: Cell::new(false), buffer }
    }

    pub(crate) fn detect_terminal(&self) {
        // SAFETY: `isatty` takes any number.
        self.is_terminal.set(unsafe { libc::isatty(FILE) } == 1);
    }

    #[inline]
    pub(crate) fn write(&self, bytes: &[u8]) -> Result<(), Failure> {
        if bytes.len() > CAPACITY - self.length.get() {
            self.flush()?;
            if bytes.len() >= CAPACITY {
                return write_all(FILE, bytes);
            }
        }
        // SAFETY: there is room, and nothing else refers to the buffer.
        unsafe {
            let end = self.buffer.get().cast::<u8>().add(self.length.get());
            end.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
        }
        self.length.update(|length| length + bytes.len());
        if self.is_terminal.get() && bytes.contains(&b'\n') { self.flush() } else { Ok(()) }
    }

    /// What cannot be written is dropped, so that a failure is met only once.
    #[inline(never)]
    pub(crate) fn flush(&self) -> Result<(), Failure> {
        // SAFETY: the length is within the buffer, which nothing writes to meanwhile.
        let pending = unsafe { slice::from_raw_parts(self.buffer.get().cast(), self.length.get()) };
        let outcome = write_all(FILE, pending);
        self.length.set(0);
        outcome
    }
}

impl<const FILE: c_int> fmt::Write for &Stream<FILE> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.write(text.as_bytes()).map_err(|_| fmt::Error)
    }
}

/// Ends the program if its output is being lost: with `quiet_status` if nobody wants it any more.
#[inline]
pub(crate) fn stop_on_failure(outcome: Result<(), Failure>, quiet_status: c_int) {
    #[cold]
    fn stop(failure: Failure, quiet_status: c_int) -> ! {
        if failure == Failure::System(libc::EPIPE) {
            process::exit(quiet_status);
        }
        panic::fail(format_args!("cannot write to standard output: {}", failure.description()))
    }

    if let Err(failure) = outcome {
        stop(failure, quiet_status);
    }
}

#[inline]
fn print(bytes: &[u8]) {
    stop_on_failure(standard_output().write(bytes), 0);
}

#[unsafe(no_mangle)]
extern "C" fn leaf_print(text: Text) {
    print(text.as_bytes());
}

#[unsafe(no_mangle)]
extern "C" fn leaf_print_line(text: Text) {
    print(text.as_bytes());
    print(b"\n");
}

#[unsafe(no_mangle)]
extern "C" fn leaf_write_bytes(bytes: &List) {
    print(bytes.bytes());
}

#[unsafe(no_mangle)]
pub(crate) extern "C" fn leaf_flush() {
    stop_on_failure(standard_output().flush(), 0);
}

/// Standard output goes first, so that the two stay in order when they share a file.
#[unsafe(no_mangle)]
extern "C" fn leaf_print_error_line(text: Text) {
    let flushed = standard_output().flush();
    let stream = standard_error();
    // There is nowhere to report a failure of standard error.
    _ = stream.write(text.as_bytes()).and(stream.write(b"\n")).and(stream.flush());
    // What follows may be a failing exit status, which a closed pipe must not replace.
    if flushed != Err(Failure::System(libc::EPIPE)) {
        stop_on_failure(flushed, 0);
    }
}
