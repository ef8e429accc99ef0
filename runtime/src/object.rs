//! The layout of objects and classes, which generated code shares.
//!
//! A class lists everything counted that its objects hold, so freeing and collecting need no
//! generated code.

use core::{cell::Cell, ptr, slice};

use crate::{list::List, text::Text};

/// A reference below this address is null or a bare enum variant.
const LOWEST_OBJECT: usize = 0x10_0000;

/// What the collector notes, while it runs, in the low bits of an object's class word.
#[derive(Clone, Copy)]
pub(crate) enum Mark {
    Reachable = 1,
    /// The object has a count on something that is not collectable.
    HoldsOthers = 2,
}

const MARKS: u32 = Mark::Reachable as u32 | Mark::HoldsOthers as u32;

#[repr(C)]
pub(crate) struct Class {
    /// At least 16, and a multiple of 8.
    pub(crate) size: u32,
    pub(crate) flags: u32,
    pub(crate) element_size: u32,
    pub(crate) references: u32,
    pub(crate) strings: u32,
    /// The variant, for an enum. Only generated code reads it.
    pub(crate) tag: u32,
    /// Where the references are, and then the strings: in the object, or in each list element.
    pub(crate) offsets: *const u32,
}

impl Class {
    /// Its objects can lie on a cycle.
    pub(crate) const COLLECTABLE: u32 = 1;
    pub(crate) const LIST: u32 = 2;

    pub(crate) fn is_collectable(&self) -> bool {
        self.flags & Self::COLLECTABLE != 0
    }
}

#[repr(C)]
pub(crate) struct Header {
    pub(crate) count: Cell<u32>,
    /// The address of the class; zero in a text buffer, and in a cell that its page knows is free.
    pub(crate) class: Cell<u32>,
}

/// Something counted that an object holds.
pub(crate) enum Part {
    Object(Object),
    Text(Text),
}

/// The address of an initialised object. Freeing one is unsafe, as it must not be used afterwards.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Object(*mut Header);

impl Object {
    /// # Safety
    /// An object must start at `address`.
    pub(crate) unsafe fn at(address: *mut u8) -> Self {
        Self(address.cast())
    }

    pub(crate) fn address(self) -> *mut u8 {
        self.0.cast()
    }

    pub(crate) fn header(&self) -> &Header {
        // SAFETY: every object starts with a header.
        unsafe { &*self.0 }
    }

    pub(crate) fn count(&self) -> &Cell<u32> {
        &self.header().count
    }

    pub(crate) fn class(self) -> &'static Class {
        let address = self.header().class.get() & !MARKS;
        // SAFETY: but for the marks, the word is the address of a static class.
        unsafe { &*ptr::with_exposed_provenance(address as usize) }
    }

    pub(crate) fn has(self, mark: Mark) -> bool {
        self.header().class.get() & mark as u32 != 0
    }

    pub(crate) fn set(self, mark: Mark) {
        self.header().class.update(|word| word | mark as u32);
    }

    pub(crate) fn clear_marks(self) {
        self.header().class.update(|word| word & !MARKS);
    }

    pub(crate) fn as_list(&self) -> Option<&List> {
        // SAFETY: the flag says that the object has this layout.
        (self.class().flags & Class::LIST != 0).then(|| unsafe { &*self.0.cast() })
    }

    /// Visits each object and string that this one holds a count on.
    #[inline(always)]
    pub(crate) fn for_each_part(self, mut visit: impl FnMut(Part)) {
        let class = self.class();
        let parts = (class.references + class.strings) as usize;
        if parts == 0 {
            return;
        }
        // SAFETY: the compiler emitted one offset for each part.
        let offsets = unsafe { slice::from_raw_parts(class.offsets, parts) };
        let (references, strings) = offsets.split_at(parts.min(class.references as usize));
        let (mut record, records) = match self.as_list() {
            Some(list) => (list.data(), list.len()),
            None => (self.address(), 1),
        };
        for _ in 0..records {
            for &offset in references {
                // SAFETY: the class says that a reference is here.
                let child = unsafe { record.add(offset as usize).cast::<*mut Header>().read() };
                if child.addr() >= LOWEST_OBJECT {
                    visit(Part::Object(Self(child)));
                }
            }
            for &offset in strings {
                // SAFETY: the class says that a string is here.
                visit(Part::Text(unsafe { record.add(offset as usize).cast::<Text>().read() }));
            }
            record = record.wrapping_add(class.element_size as usize);
        }
    }
}
