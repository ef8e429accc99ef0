//! What Rust's standard library would otherwise supply.

use core::alloc::{GlobalAlloc, Layout};

use crate::panic;

/// Serves the runtime's own scratch buffers, none of which needs more alignment than `malloc`'s.
struct Malloc;

#[global_allocator]
static ALLOCATOR: Malloc = Malloc;

// SAFETY: each method has the contract of the C function that it calls.
unsafe impl GlobalAlloc for Malloc {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: `malloc` takes any size.
        panic::unless_out_of_memory(unsafe { libc::malloc(layout.size()) })
    }

    unsafe fn dealloc(&self, block: *mut u8, _: Layout) {
        // SAFETY: the caller got the block from this allocator.
        unsafe { libc::free(block.cast()) }
    }

    unsafe fn realloc(&self, block: *mut u8, _: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller got the block from this allocator.
        panic::unless_out_of_memory(unsafe { libc::realloc(block.cast(), size) })
    }
}

#[panic_handler]
fn internal_error(_: &core::panic::PanicInfo<'_>) -> ! {
    panic::fail(format_args!("internal error in the runtime; this is a bug in Leaf"))
}

// Rust's precompiled libraries refer to these two, though nothing here unwinds. The build makes
// them local, so that they do not replace those of a library that the program links.

#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() {}

#[unsafe(export_name = "_Unwind_Resume")]
extern "C" fn resume_unwinding() -> ! {
    // SAFETY: aborting is always allowed.
    unsafe { libc::abort() }
}
