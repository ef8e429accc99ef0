//! Collectable objects from `malloc`, linked together so that the collector can find them.

use core::{cell::Cell, ptr};

use crate::{object::Object, panic::unless_out_of_memory};

/// Comes just before each object.
#[repr(C)]
struct Links {
    newer: *mut Links,
    older: *mut Links,
}

pub(super) struct Tracked {
    newest: Cell<*mut Links>,
}

impl Tracked {
    pub(super) const fn new() -> Self {
        Self { newest: Cell::new(ptr::null_mut()) }
    }

    pub(super) fn allocate(&self, bytes: usize) -> *mut u8 {
        // SAFETY: the new block has room for the links, and every linked block is live.
        unsafe {
            let links: *mut Links = unless_out_of_memory(libc::malloc(size_of::<Links>() + bytes));
            let older = self.newest.replace(links);
            links.write(Links { newer: ptr::null_mut(), older });
            if let Some(older) = older.as_mut() {
                older.newer = links;
            }
            links.add(1).cast()
        }
    }

    /// # Safety
    /// The object must be from [`Self::allocate`], and must not be used again.
    pub(super) unsafe fn free(&self, object: Object) {
        // SAFETY: links precede such an object, and every linked block is live.
        unsafe {
            let links = object.address().cast::<Links>().sub(1);
            let Links { newer, older } = links.read();
            match newer.as_mut() {
                Some(newer) => newer.older = older,
                None => self.newest.set(older),
            }
            if let Some(older) = older.as_mut() {
                older.newer = newer;
            }
            libc::free(links.cast());
        }
    }

    /// `visit` must not free a tracked object.
    pub(super) fn for_each(&self, mut visit: impl FnMut(Object)) {
        let mut links = self.newest.get();
        while !links.is_null() {
            // SAFETY: every linked block is live, and an object follows its links.
            unsafe {
                visit(Object::at(links.add(1).cast()));
                links = (*links).older;
            }
        }
    }
}
