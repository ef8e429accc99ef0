//! A list's storage. Everything else about lists is written in Leaf.

use core::{cell::Cell, ptr, slice};

use crate::{
    heap::{self, heap},
    object::{Header, Object},
    panic::out_of_memory,
    valgrind,
};

#[repr(C)]
pub(crate) struct List {
    header: Header,
    /// Null when the storage has no bytes.
    data: Cell<*mut u8>,
    length: Cell<usize>,
    capacity: Cell<usize>,
    loops: Cell<u32>,
    changes: Cell<u32>,
}

impl List {
    pub(crate) fn data(&self) -> *mut u8 {
        self.data.get()
    }

    pub(crate) fn len(&self) -> usize {
        self.length.get()
    }

    fn element_size(&self) -> usize {
        // SAFETY: a list is an object.
        let object = unsafe { Object::at(ptr::from_ref(self).cast_mut().cast()) };
        object.class().element_size as usize
    }

    /// The elements of a `List[byte]`.
    pub(crate) fn bytes(&self) -> &[u8] {
        if self.len() == 0 {
            return &[];
        }
        // SAFETY: the elements below the length are initialised.
        unsafe { slice::from_raw_parts(self.data(), self.len()) }
    }

    /// Makes these the elements of an empty list whose elements hold nothing counted.
    pub(crate) fn fill(&self, bytes: &[u8]) {
        if bytes.is_empty() {
            return;
        }
        let length = bytes.len() / self.element_size();
        leaf_list_set_capacity(self, length);
        // SAFETY: the storage has just been given room for this many elements.
        unsafe { self.data().copy_from(bytes.as_ptr(), length * self.element_size()) };
        self.length.set(length);
    }

    /// # Safety
    /// The list must not be used again.
    pub(crate) unsafe fn free_storage(&self) {
        // SAFETY: this is the size that the storage was given.
        unsafe { leaf_free_storage(self.data(), self.capacity.get() * self.element_size()) }
    }
}

/// Moves the storage, keeping the bits of as many elements as both capacities allow.
#[unsafe(no_mangle)]
extern "C" fn leaf_list_set_capacity(list: &List, capacity: usize) {
    if capacity > heap::LIMIT {
        out_of_memory();
    }
    let old = list.capacity.get() * list.element_size();
    let new = capacity.saturating_mul(list.element_size());
    // SAFETY: `old` is the size that the storage was given, and its address is then replaced.
    let data = unsafe {
        if new == 0 {
            list.free_storage();
            ptr::null_mut()
        } else if old == 0 {
            heap().allocate(new)
        } else {
            heap().resize(list.data(), old, new)
        }
    };
    list.data.set(data);
    list.capacity.set(capacity);
}

/// A hash of the bits of the elements, by which a sort sees that its comparison moved or replaced one.
#[unsafe(no_mangle)]
extern "C" fn leaf_list_fingerprint(list: &List) -> u64 {
    let size = list.len() * list.element_size();
    if size == 0 {
        return 0;
    }
    // An element may have padding.
    valgrind::make_defined(list.data(), size);
    // SAFETY: the storage has this many bytes, and all are now initialised.
    let bytes = unsafe { slice::from_raw_parts(list.data(), size) };
    let (words, rest) = bytes.as_chunks();
    let words = words.iter().map(|&word| u64::from_ne_bytes(word));
    // Each step is one to one, so a change to a single word always shows.
    words
        .chain(rest.iter().map(|&byte| byte.into()))
        .fold(0, |state, word| (state ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29))
}

/// # Safety
/// `data` must be the storage of a list that is not used again, and `bytes` its size.
#[unsafe(no_mangle)]
unsafe extern "C" fn leaf_free_storage(data: *mut u8, bytes: usize) {
    if bytes > 0 {
        // SAFETY: as the caller promises.
        unsafe { heap().free(data, bytes) }
    }
}
