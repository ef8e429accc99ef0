//! Comparing, hashing and searching strings, by their bytes.

use core::cell::Cell;

use super::Text;
use crate::global::global;

global! {
    /// Random, and fixed for the life of the process.
    pub(crate) fn hash_seed() -> Cell<u64> = Cell::new(0), as "leaf_hash_seed"
}

/// Negative, zero or positive as `a` comes before, with or after `b`.
#[unsafe(no_mangle)]
pub(super) extern "C" fn leaf_compare_text(a: Text, b: Text) -> i64 {
    a.as_bytes().cmp(b.as_bytes()) as i64
}

/// Hashes a string that is not inline.
#[unsafe(no_mangle)]
pub(super) extern "C" fn leaf_hash_text(text: Text) -> u64 {
    let bytes = text.as_bytes();
    let seed = hash_seed().get();
    let (blocks, _) = bytes[..bytes.len().saturating_sub(1)].as_chunks();
    // The last block overlaps the one before unless the length is a multiple of 16.
    blocks.iter().chain(bytes.last_chunk()).fold(seed ^ bytes.len() as u64, |state, &block| {
        let block = u128::from_le_bytes(block);
        let a = block as u64 ^ state.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let b = (block >> 64) as u64 ^ seed.rotate_left(32) ^ 0xa076_1d64_78bd_642f;
        let product = u128::from(a) * u128::from(b);
        product as u64 ^ (product >> 64) as u64
    })
}

pub(crate) fn find_byte(bytes: &[u8], wanted: u8) -> Option<usize> {
    // SAFETY: the pointer and length are those of a slice.
    let found = unsafe { libc::memchr(bytes.as_ptr().cast(), wanted.into(), bytes.len()) };
    (!found.is_null()).then(|| found.addr() - bytes.as_ptr().addr())
}

/// The first offset, not before `from`, at which `needle` occurs; or -1.
#[unsafe(no_mangle)]
pub(super) extern "C" fn leaf_find_text(text: Text, needle: Text, from: usize) -> i64 {
    let rest = &text.as_bytes()[from..];
    let found = match needle.as_bytes() {
        &[byte] => find_byte(rest, byte),
        needle => {
            // SAFETY: the pointers and lengths are those of slices. glibc's search is linear.
            let found = unsafe {
                libc::memmem(rest.as_ptr().cast(), rest.len(), needle.as_ptr().cast(), needle.len())
            };
            (!found.is_null()).then(|| found.addr() - rest.as_ptr().addr())
        }
    };
    found.map_or(-1, |offset| (from + offset) as i64)
}

/// Whether `part` occurs at `start`, which may be outside the string.
#[unsafe(no_mangle)]
pub(super) extern "C" fn leaf_has_text_at(text: Text, part: Text, start: usize) -> bool {
    text.as_bytes().get(start..).is_some_and(|rest| rest.starts_with(part.as_bytes()))
}

#[unsafe(no_mangle)]
extern "C" fn leaf_replace_text(text: Text, old: Text, new: Text) -> Text {
    Text::new(&text.as_str().replace(old.as_str(), new.as_str()))
}
