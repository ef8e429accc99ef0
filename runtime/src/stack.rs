//! Runs the program on a large stack, and turns running off its end into a panic.
//!
//! One mapping holds, from its lowest address, the signal handler's stack, a guard that cannot be
//! touched, and the program's stack. Only the pages that get used take memory.

use core::{
    cell::Cell,
    ffi::{c_int, c_void},
    mem::{self, MaybeUninit},
    ptr,
};

use crate::{global::global, panic, valgrind};

const PREFERRED_SIZE: usize = 1 << 30;
const SIGNAL_STACK_SIZE: usize = 128 << 10;
/// Larger than any one frame is likely to be.
const GUARD_SIZE: usize = 1 << 20;
const SMALLEST_SIZE: usize = 2 * GUARD_SIZE;

struct Run {
    entry: Cell<Option<extern "C" fn() -> i64>>,
    result: Cell<i64>,
    guard_start: Cell<usize>,
}

global! {
    fn current() -> Run =
        Run { entry: Cell::new(None), result: Cell::new(0), guard_start: Cell::new(0) }
}

pub(crate) fn run(entry: extern "C" fn() -> i64) -> i64 {
    extern "C" fn call_entry() {
        current().result.set(current().entry.get().map_or(0, |entry| entry()));
    }

    current().entry.set(Some(entry));
    let (mapping, size) = map();
    let mut caller = MaybeUninit::<libc::ucontext_t>::zeroed();
    let mut program = MaybeUninit::<libc::ucontext_t>::zeroed();
    let (caller, program) = (caller.as_mut_ptr(), program.as_mut_ptr());
    // SAFETY: the three parts lie within the mapping, which is removed only once nothing runs on
    // it. The contexts stay where they are. Their calls fail only for a bad address.
    unsafe {
        let guard = mapping.add(SIGNAL_STACK_SIZE);
        if libc::mprotect(guard, GUARD_SIZE, libc::PROT_NONE) != 0 {
            panic::out_of_memory();
        }
        current().guard_start.set(guard.addr());
        catch_overflow(mapping);

        let stack_size = size - SIGNAL_STACK_SIZE - GUARD_SIZE;
        let stack =
            libc::stack_t { ss_sp: guard.add(GUARD_SIZE), ss_flags: 0, ss_size: stack_size };
        valgrind::register_stack(&stack);
        libc::getcontext(program);
        (*program).uc_stack = stack;
        (*program).uc_link = caller;
        libc::makecontext(program, call_entry, 0);
        libc::swapcontext(caller, program);

        // A leak checker would otherwise read all of it in search of pointers.
        libc::munmap(stack.ss_sp, stack.ss_size);
    }
    current().result.get()
}

/// The largest mapping that leaves most of a limited address space to the heap, and its size.
fn map() -> (*mut c_void, usize) {
    let allowed = [libc::RLIMIT_AS, libc::RLIMIT_DATA].map(|resource| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        // SAFETY: the pointer is valid.
        unsafe { libc::getrlimit(resource, &raw mut limit) };
        limit.rlim_cur as usize / 4
    });
    let mut size = PREFERRED_SIZE;
    while size > SMALLEST_SIZE && size > allowed[0].min(allowed[1]) {
        size /= 2;
    }
    let protection = libc::PROT_READ | libc::PROT_WRITE;
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE | libc::MAP_STACK;
    while size >= SMALLEST_SIZE {
        // SAFETY: a new anonymous mapping disturbs nothing, and the advice changes no contents.
        unsafe {
            let mapping = libc::mmap(ptr::null_mut(), size, protection, flags, -1, 0);
            if mapping != libc::MAP_FAILED {
                // A huge page would cost the smallest program 2 MiB, and the time to clear it.
                libc::madvise(mapping, size, libc::MADV_NOHUGEPAGE);
                return (mapping, size);
            }
        }
        size /= 2;
    }
    panic::out_of_memory()
}

/// # Safety
/// `signal_stack` must have [`SIGNAL_STACK_SIZE`] bytes that nothing else ever uses.
unsafe fn catch_overflow(signal_stack: *mut c_void) {
    let stack = libc::stack_t { ss_sp: signal_stack, ss_flags: 0, ss_size: SIGNAL_STACK_SIZE };
    // SAFETY: all zero is a valid action with an empty mask, and the handler suits `SA_SIGINFO`.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        action.sa_sigaction = (on_fault as *const ()).expose_provenance();
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK | libc::SA_RESETHAND;
        libc::sigaltstack(&raw const stack, ptr::null_mut());
        libc::sigaction(libc::SIGSEGV, &raw const action, ptr::null_mut());
    }
}

extern "C" fn on_fault(signal: c_int, info: &libc::siginfo_t, _context: *mut c_void) {
    // SAFETY: this signal's information has an address, and both calls are signal safe.
    unsafe {
        if info.si_addr().addr().wrapping_sub(current().guard_start.get()) < GUARD_SIZE {
            panic::report_stack_overflow();
            libc::_exit(panic::EXIT_STATUS);
        }
        // Any other fault ends the program in the usual way, the handler having been reset.
        libc::raise(signal);
    }
}
