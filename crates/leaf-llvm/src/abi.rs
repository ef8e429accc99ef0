//! The numbers on which generated code and the runtime agree.

/// An object starts with its count and the address of its class, 32 bits each.
pub(crate) const CLASS_OFFSET: u32 = 4;
pub(crate) const HEADER_SIZE: u32 = 8;
pub(crate) const SMALLEST_OBJECT: u32 = 16;
/// A smaller reference is no object: it is vacant, or a variant with no payload.
pub(crate) const FIRST_ADDRESS: u64 = 0x10_0000;

/// The pointers to a class's methods follow it.
pub(crate) const CLASS_SIZE: u32 = 32;
pub(crate) const CLASS_IS_COLLECTABLE: u32 = 1;
pub(crate) const CLASS_IS_LIST: u32 = 2;

pub(crate) const LIST_DATA: u32 = 8;
pub(crate) const LIST_LENGTH: u32 = 16;
pub(crate) const LIST_CAPACITY: u32 = 24;
pub(crate) const LIST_LOOPS: u32 = 32;
pub(crate) const LIST_CHANGES: u32 = 36;
pub(crate) const LIST_SIZE: u32 = 40;
/// No list or string is this long.
pub(crate) const LENGTH_LIMIT: u64 = 1 << 48;

pub(crate) const LONGEST_INLINE_TEXT: usize = 15;
/// In the second word of a string on the heap.
pub(crate) const TEXT_IS_ON_HEAP: u64 = 1 << 63;
pub(crate) const TEXT_BYTES: u32 = 24;

pub(crate) const LARGEST_POOLED: u32 = 256;
pub(crate) const FIRST_COLLECTABLE_POOL: u32 = LARGEST_POOLED / 8 + 1;
/// Where a free cell keeps the address of the next.
pub(crate) const FREE_LINK: u32 = 8;

pub(crate) const START_CHECKS_HEAP: u64 = 1;
pub(crate) const START_COLLECTS: u64 = 2;
