//! Standard streams and files, over reads and writes that survive signals and short transfers.

mod files;
mod input;
pub(crate) mod output;

use alloc::vec::Vec;
use core::ffi::{c_int, c_short};

use crate::{heap, panic::out_of_memory, status::Failure};

/// Repeats a call that was interrupted, or that found a non-blocking descriptor not yet `ready`.
fn transfer(
    file: c_int,
    ready: c_short,
    mut call: impl FnMut() -> isize,
) -> Result<usize, Failure> {
    loop {
        if let Ok(bytes) = usize::try_from(call()) {
            return Ok(bytes);
        }
        match Failure::from_errno() {
            Failure::System(libc::EINTR) => {}
            Failure::System(libc::EAGAIN) => {
                let mut request = libc::pollfd { fd: file, events: ready, revents: 0 };
                // SAFETY: there is one request. If waiting fails, the next call finds out why.
                unsafe { libc::poll(&raw mut request, 1, -1) };
            }
            failure => return Err(failure),
        }
    }
}

fn write_all(file: c_int, mut bytes: &[u8]) -> Result<(), Failure> {
    while !bytes.is_empty() {
        // SAFETY: the pointer and length are those of a slice.
        let write = || unsafe { libc::write(file, bytes.as_ptr().cast(), bytes.len()) };
        match transfer(file, libc::POLLOUT, write)? {
            0 => return Err(Failure::System(libc::EIO)),
            written => bytes = bytes.get(written..).unwrap_or_default(),
        }
    }
    Ok(())
}

/// Adds what one read gives to `bytes`, and tells whether there was anything.
fn read_more(file: c_int, bytes: &mut Vec<u8>) -> Result<bool, Failure> {
    if bytes.len() > heap::LIMIT {
        out_of_memory();
    }
    bytes.reserve(32 << 10);
    let room = bytes.spare_capacity_mut();
    // SAFETY: the read stays within the spare room, and initialises as much as it says.
    unsafe {
        let read = || libc::read(file, room.as_mut_ptr().cast(), room.len());
        let added = transfer(file, libc::POLLIN, read)?;
        bytes.set_len(bytes.len() + added);
        Ok(added > 0)
    }
}

fn without_byte_order_mark(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)
}
