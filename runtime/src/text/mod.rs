//! The representation of `str`, and the operations that make one from others.
//!
//! Up to 15 bytes are always inline, so equal short strings have equal words. A longer string is a
//! prefix of a counted buffer. Because the length is in the value, bytes can be added to a buffer
//! while it is shared: the other owners go on seeing their own prefix.

mod number;
mod search;
mod show;
#[cfg(test)]
mod tests;
mod unicode;

use core::{ptr, slice, str};

pub(crate) use self::search::{find_byte, hash_seed};
use crate::heap::heap;

const LONGEST_INLINE: usize = 15;
const IN_BUFFER: u64 = 1 << 63;

const _: () = assert!(cfg!(target_endian = "little"), "inline text is read through its address");

/// Its bytes follow it.
#[repr(C)]
struct Buffer {
    count: u32,
    class: u32,
    /// The length of the longest string in the buffer.
    used: usize,
    /// Zero for a literal.
    capacity: usize,
}

impl Buffer {
    /// The size of a block for at least this many bytes.
    fn size_for(bytes: usize) -> usize {
        bytes.saturating_add(size_of::<Self>() + 7) & !7
    }

    fn bytes(buffer: *mut Self) -> *mut u8 {
        buffer.wrapping_add(1).cast()
    }

    /// An unshared buffer that begins with `start`.
    fn new(start: &[u8], capacity: usize) -> *mut Self {
        let size = Self::size_for(capacity.max(start.len()));
        let buffer = heap().allocate(size).cast::<Self>();
        let capacity = size - size_of::<Self>();
        // SAFETY: the block is new, and has room for the fields and `start`.
        unsafe {
            buffer.write(Self { count: 1, class: 0, used: start.len(), capacity });
            Self::bytes(buffer).copy_from_nonoverlapping(start.as_ptr(), start.len());
        }
        buffer
    }
}

/// A `str`: valid UTF-8. Copying one does not count it, and releasing one is unsafe.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(crate) struct Text {
    /// The first eight bytes, or the address of the buffer.
    low: u64,
    /// Seven more bytes below the length, or the length and [`IN_BUFFER`].
    high: u64,
}

impl Text {
    #[inline]
    pub(crate) fn new(text: &str) -> Self {
        let bytes = text.as_bytes();
        if bytes.len() <= LONGEST_INLINE {
            Self::inline(packed(bytes), bytes.len())
        } else {
            Self::in_buffer(Buffer::new(bytes, 0), bytes.len())
        }
    }

    fn inline(bytes: u128, length: usize) -> Self {
        Self { low: bytes as u64, high: (bytes >> 64) as u64 | (length as u64) << 56 }
    }

    fn in_buffer(buffer: *mut Buffer, length: usize) -> Self {
        Self { low: buffer.expose_provenance() as u64, high: IN_BUFFER | length as u64 }
    }

    pub(crate) fn is_inline(self) -> bool {
        self.high & IN_BUFFER == 0
    }

    fn buffer(self) -> Option<*mut Buffer> {
        (!self.is_inline()).then(|| ptr::with_exposed_provenance_mut(self.low as usize))
    }

    /// The bytes of an inline string, without its length.
    fn inline_bytes(self) -> u128 {
        u128::from(self.high << 8 >> 8) << 64 | u128::from(self.low)
    }

    fn len(self) -> usize {
        (if self.is_inline() { self.high >> 56 } else { self.high & !IN_BUFFER }) as usize
    }

    pub(crate) fn as_bytes(&self) -> &[u8] {
        let start = match self.buffer() {
            Some(buffer) => Buffer::bytes(buffer).cast_const(),
            None => ptr::from_ref(self).cast(),
        };
        // SAFETY: either place holds that many bytes, and they never change.
        unsafe { slice::from_raw_parts(start, self.len()) }
    }

    pub(crate) fn as_str(&self) -> &str {
        // SAFETY: every way to make a `Text` keeps it valid UTF-8.
        unsafe { str::from_utf8_unchecked(self.as_bytes()) }
    }

    fn retained(self) -> Self {
        if let Some(buffer) = self.buffer() {
            // SAFETY: a string's buffer is live.
            unsafe { (*buffer).count += 1 };
        }
        self
    }

    /// # Safety
    /// The caller must own a count on the string, and gives it up.
    #[inline]
    pub(crate) unsafe fn release(self) {
        let Some(buffer) = self.buffer() else { return };
        // SAFETY: the buffer is live until its last count goes.
        unsafe {
            (*buffer).count -= 1;
            if (*buffer).count == 0 {
                leaf_drop_text(buffer);
            }
        }
    }
}

/// Up to 15 bytes as a number, by overlapping loads, which beat a call of `memcpy`.
#[inline]
fn packed(bytes: &[u8]) -> u128 {
    let length = bytes.len();
    if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let rest = u64::from_le_bytes(last) >> 8 >> (8 * (LONGEST_INLINE - length));
        u128::from(u64::from_le_bytes(first)) | u128::from(rest) << 64
    } else if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let [first, last] = [first, last].map(|half| u64::from(u32::from_le_bytes(half)));
        u128::from(first | last << (8 * (length - 4)))
    } else {
        u128::from(bytes.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte)))
    }
}

/// # Safety
/// The buffer's last count must have gone.
#[unsafe(no_mangle)]
unsafe extern "C" fn leaf_drop_text(buffer: *mut Buffer) {
    // SAFETY: a literal never loses its last count, so the buffer is from the heap.
    unsafe { heap().free(buffer.cast(), size_of::<Buffer>() + (*buffer).capacity) }
}

/// `text + tail`.
///
/// # Safety
/// The caller must own a count on `text`, and gives it up.
#[unsafe(no_mangle)]
unsafe extern "C" fn leaf_append_text(text: Text, tail: Text) -> Text {
    let (start, length) = (text.len(), text.len() + tail.len());
    // SAFETY: the buffer is live, each write is within its capacity, and no string sees the bytes
    // beyond those used.
    unsafe {
        if let Some(buffer) = text.buffer()
            && tail.is_inline()
            && (*buffer).used == start
            && (*buffer).capacity >= start + size_of::<Text>()
        {
            Buffer::bytes(buffer).add(start).cast::<Text>().write_unaligned(tail);
            (*buffer).used = length;
            Text::in_buffer(buffer, length)
        } else if length <= LONGEST_INLINE {
            Text::inline(text.inline_bytes() | tail.inline_bytes() << (8 * start), length)
        } else {
            append_slowly(text, tail)
        }
    }
}

/// # Safety
/// As for [`leaf_append_text`]. The result must be too long to be inline.
#[inline(never)]
unsafe fn append_slowly(text: Text, tail: Text) -> Text {
    let (start, length) = (text.len(), text.len() + tail.len());
    if tail.len() == 0 {
        return text;
    }
    if start == 0 {
        return tail.retained();
    }
    // SAFETY: the buffer has room for `length` bytes, of which no string sees any beyond `start`.
    unsafe {
        // The count that is being given up may be all that keeps `tail` alive.
        let tail = tail.retained();
        let buffer = buffer_with_room(text, length);
        let end = Buffer::bytes(buffer).add(start);
        end.copy_from_nonoverlapping(tail.as_bytes().as_ptr(), tail.len());
        (*buffer).used = length;
        tail.release();
        Text::in_buffer(buffer, length)
    }
}

/// A counted buffer that holds `text`, after which it may be filled up to `length`.
///
/// # Safety
/// The caller must own a count on `text`, and gives it up.
unsafe fn buffer_with_room(text: Text, length: usize) -> *mut Buffer {
    let Some(buffer) = text.buffer() else { return Buffer::new(text.as_bytes(), length) };
    // SAFETY: the buffer is live, and is moved only if no other string is in it.
    unsafe {
        let Buffer { count, used, capacity, .. } = *buffer;
        let is_unshared = count == 1 && capacity > 0;
        let is_growing = capacity > 0 && (used == text.len() || is_unshared);
        if is_growing && length <= capacity {
            return buffer;
        }
        // Only a string that is being built up gets room to spare.
        let wanted = if is_growing { length + length / 2 } else { length };
        if is_unshared {
            let size = Buffer::size_for(wanted);
            let moved = heap().resize(buffer.cast(), size_of::<Buffer>() + capacity, size);
            (*moved.cast::<Buffer>()).capacity = size - size_of::<Buffer>();
            return moved.cast();
        }
        let copy = Buffer::new(text.as_bytes(), wanted);
        text.release();
        copy
    }
}

/// `text[start..stop]`.
///
/// # Safety
/// Both ends must be character boundaries of the string, in order.
#[unsafe(no_mangle)]
unsafe extern "C" fn leaf_copy_text(text: Text, start: usize, stop: usize) -> Text {
    let length = stop - start;
    // SAFETY: as the caller promises.
    let rest = unsafe { text.as_str().get_unchecked(start..) };
    if let Some(&window) = rest.as_bytes().first_chunk()
        && length <= LONGEST_INLINE
    {
        // One load and a mask need no branch on the length, which would be hard to predict.
        Text::inline(u128::from_le_bytes(window) & ((1 << (8 * length)) - 1), length)
    } else if length == text.len() {
        text.retained()
    } else {
        // SAFETY: as the caller promises.
        Text::new(unsafe { rest.get_unchecked(..length) })
    }
}

#[unsafe(no_mangle)]
extern "C" fn leaf_repeat_text(text: Text, times: usize) -> Text {
    let length = text.len().saturating_mul(times);
    if length <= LONGEST_INLINE {
        let starts = (0..length).step_by(text.len().max(1));
        return Text::inline(starts.map(|at| text.inline_bytes() << (8 * at)).sum(), length);
    }
    let buffer = Buffer::new(text.as_bytes(), length);
    let bytes = Buffer::bytes(buffer);
    // SAFETY: the new buffer has room for `length` bytes, and only those already used are read.
    unsafe {
        while (*buffer).used < length {
            let used = (*buffer).used;
            let more = used.min(length - used);
            bytes.add(used).copy_from_nonoverlapping(bytes, more);
            (*buffer).used += more;
        }
    }
    Text::in_buffer(buffer, length)
}
