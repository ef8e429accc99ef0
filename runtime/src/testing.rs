//! Does for the tests what generated code does for programs.

use std::sync::atomic::{AtomicUsize, Ordering};

use crate::{
    heap::{heap, leaf_allocate_object},
    object::{Class, Object},
    release::leaf_drop,
    text::Text,
};

/// Runs the test on a new pooled heap, and on a new checked one.
pub(crate) fn on_both_heaps(test: fn()) {
    for is_checked in [false, true] {
        let thread = std::thread::spawn(move || {
            heap().configure(is_checked, true);
            test();
        });
        assert!(thread.join().is_ok(), "failed with is_checked = {is_checked}");
    }
}

pub(crate) fn live_bytes() -> usize {
    heap().collect_cycles();
    heap().size()
}

pub(crate) fn class(size: u32, flags: u32, references: &[u32], strings: &[u32]) -> &'static Class {
    at_low_address(Class {
        size,
        flags,
        element_size: if flags & Class::LIST == 0 { 0 } else { 8 },
        references: references.len() as u32,
        strings: strings.len() as u32,
        tag: 0,
        offsets: [references, strings].concat().leak().as_ptr(),
    })
}

/// The class of a list of references.
pub(crate) fn list_class(flags: u32) -> &'static Class {
    class(40, flags | Class::LIST, &[0], &[])
}

/// A header has 32 bits for its class, and the test program is not linked to suit.
fn at_low_address(class: Class) -> &'static Class {
    static NEXT: AtomicUsize = AtomicUsize::new(0x4000_0000);
    let wanted = std::ptr::without_provenance_mut(NEXT.fetch_add(1 << 16, Ordering::Relaxed));
    let protection = libc::PROT_READ | libc::PROT_WRITE;
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
    // SAFETY: the mapping is new, large enough, and never removed.
    unsafe {
        let place = libc::mmap(wanted, size_of::<Class>(), protection, flags, -1, 0);
        assert_eq!(place, wanted);
        place.cast::<Class>().write(class);
        &*place.cast()
    }
}

/// An object whose fields are all vacant.
pub(crate) fn new_object(class: &'static Class) -> Object {
    let block = leaf_allocate_object(class);
    // SAFETY: the fields follow the 8 bytes of the header.
    unsafe {
        block.add(8).write_bytes(0, class.size as usize - 8);
        Object::at(block)
    }
}

pub(crate) fn new_list(class: &'static Class, elements: &[Object]) -> Object {
    let list = new_object(class);
    elements.iter().for_each(|element| element.count().update(|count| count + 1));
    let words = elements.iter().flat_map(|element| element.address().addr().to_ne_bytes());
    list.as_list().unwrap().fill(&words.collect::<Vec<u8>>());
    list
}

/// Stores a new reference to `target` in a vacant field.
pub(crate) fn link(object: Object, offset: usize, target: Object) {
    target.count().update(|count| count + 1);
    // SAFETY: tests name only fields that the class has.
    unsafe { object.address().add(offset).cast::<Object>().write(target) }
}

pub(crate) fn set_text(object: Object, offset: usize, text: &str) {
    // SAFETY: tests name only fields that the class has.
    unsafe { object.address().add(offset).cast::<Text>().write(Text::new(text)) }
}

pub(crate) fn release(object: Object) {
    object.count().update(|count| count - 1);
    if object.count().get() == 0 {
        // SAFETY: that was the last count.
        unsafe { leaf_drop(object) }
    }
}

pub(crate) struct Random(pub(crate) u64);

impl Random {
    pub(crate) fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % limit
    }
}
