//! Requests to valgrind. Each is a few instructions that do nothing when it is not there.

const REGISTER_STACK: usize = 0x1501;
const MAKE_DEFINED: usize = 0x4d43_0002;

/// So that the switch to this stack is not taken for a huge frame.
pub(crate) fn register_stack(stack: &libc::stack_t) {
    let start = stack.ss_sp.addr();
    request(REGISTER_STACK, start, start + stack.ss_size);
}

/// Makes bytes that were never written count as written with whatever they hold. That is so for
/// Rust too, which must assume that the assembly wrote them.
pub(crate) fn make_defined(start: *mut u8, length: usize) {
    request(MAKE_DEFINED, start.expose_provenance(), length);
}

fn request(code: usize, first: usize, second: usize) {
    let request = [code, first, second, 0, 0, 0];
    // SAFETY: the rotations add up to nothing. Only valgrind gives the sequence a meaning.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        core::arch::asm!(
            "rol rdi, 3", "rol rdi, 13", "rol rdi, 61", "rol rdi, 51", "xchg rbx, rbx",
            in("rax") request.as_ptr(), inout("rdx") 0_usize => _, options(nostack),
        );
        #[cfg(target_arch = "aarch64")]
        core::arch::asm!(
            "ror x12, x12, #3", "ror x12, x12, #13", "ror x12, x12, #51", "ror x12, x12, #61",
            "orr x10, x10, x10",
            in("x4") request.as_ptr(), inout("x3") 0_usize => _, options(nostack),
        );
    }
}
