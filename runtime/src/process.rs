//! Starting and ending the program, and what it is given: arguments, environment and entropy.

use alloc::ffi::CString;
use core::{
    cell::Cell,
    ffi::{CStr, c_char, c_int},
    fmt::Write,
    slice,
};

use crate::{
    global::global,
    heap::heap,
    io::output::{standard_error, standard_output, stop_on_failure},
    stack,
    status::{Failure, record},
    text::{Text, hash_seed},
    time,
};

const CHECK_HEAP: u32 = 1;
const HAS_COLLECTABLES: u32 = 2;
const LEAK_STATUS: c_int = 102;

global!(fn arguments() -> Cell<&'static [*const c_char]> = Cell::new(&[]));

/// Runs the program, and gives its exit status.
///
/// # Safety
/// `argc` and `argv` must be those of C's `main`.
#[unsafe(no_mangle)]
unsafe extern "C" fn leaf_start(
    argc: c_int,
    argv: *const *const c_char,
    entry: extern "C" fn() -> i64,
    flags: u32,
) -> c_int {
    // SAFETY: the arguments last as long as the process, and ignoring a signal runs no code.
    unsafe {
        let all = slice::from_raw_parts(argv, argc as usize);
        arguments().set(all.get(1..).unwrap_or_default());
        // A closed pipe and a file at its size limit then fail the write, which is handled.
        libc::signal(libc::SIGPIPE, libc::SIG_IGN);
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
    heap().configure(flags & CHECK_HEAP != 0, flags & HAS_COLLECTABLES != 0);
    hash_seed().set(leaf_entropy());
    standard_output().detect_terminal();

    let status = stack::run(entry) as c_int;
    stop_on_failure(standard_output().flush(), status);
    if flags & CHECK_HEAP != 0 && report_leaks() { LEAK_STATUS } else { status }
}

/// Tells whether there were any.
fn report_leaks() -> bool {
    // Freeing one cycle can leave another unreachable, if an ordinary object lay between them.
    let mut left = usize::MAX;
    while heap().size() < left {
        left = heap().size();
        heap().collect_cycles();
    }
    if left > 0 {
        _ = writeln!(standard_error(), "heap check: {left} bytes leaked; this is a bug in Leaf");
        _ = standard_error().flush();
    }
    left > 0
}

/// Ends the process, leaving Leaf's buffers as they are.
pub(crate) fn exit(status: c_int) -> ! {
    // SAFETY: there is no other thread. Unlike `_exit`, this flushes what C code has printed.
    unsafe { libc::exit(status) }
}

#[unsafe(no_mangle)]
extern "C" fn leaf_exit(status: i64) -> ! {
    stop_on_failure(standard_output().flush(), status as c_int);
    exit(status as c_int)
}

#[unsafe(no_mangle)]
extern "C" fn leaf_argument_count() -> usize {
    arguments().get().len()
}

#[unsafe(no_mangle)]
extern "C" fn leaf_argument(index: usize) -> Text {
    // SAFETY: each argument is a C string.
    Text::decode_lossily(unsafe { CStr::from_ptr(arguments().get()[index]) }.to_bytes())
}

/// Records whether the variable is set.
#[unsafe(no_mangle)]
extern "C" fn leaf_environment_variable(name: Text) -> Text {
    // `getenv` would match a name with `=` in it against the start of a value.
    let name = CString::new(name.as_bytes()).ok().filter(|name| !name.as_bytes().contains(&b'='));
    // SAFETY: `getenv` takes a C string and gives one or null, which is copied at once.
    let value = name.and_then(|name| unsafe {
        let value = libc::getenv(name.as_ptr());
        (!value.is_null()).then(|| Text::decode_lossily(CStr::from_ptr(value).to_bytes()))
    });
    record(value.ok_or(Failure::Absent))
}

/// Random bits from the kernel, or from the clock where the kernel refuses or is not ready.
#[unsafe(no_mangle)]
extern "C" fn leaf_entropy() -> u64 {
    let mut bits = [0; 8];
    // SAFETY: the pointer and length are those of the array.
    match unsafe { libc::getrandom(bits.as_mut_ptr().cast(), bits.len(), libc::GRND_NONBLOCK) } {
        8 => u64::from_ne_bytes(bits),
        _ => time::leaf_monotonic_time().to_bits().wrapping_mul(0x9e37_79b9_7f4a_7c15),
    }
}
