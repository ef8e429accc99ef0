//! Memory for objects, list storage and text, and the decision when to collect cycles.
//!
//! Small blocks come from [`pools`], which generated code also uses directly, and large ones from
//! `malloc`. A checked heap takes every block from `malloc`, so that valgrind sees each one.

mod pools;
#[cfg(test)]
mod tests;
mod tracked;

use core::{cell::Cell, ptr};

use self::{pools::Pools, tracked::Tracked};
use crate::{
    collector,
    global::global,
    object::{Class, Object},
    panic::{out_of_memory, unless_out_of_memory},
};

/// So few 8-byte references fit in this much memory that a 32-bit count cannot overflow.
pub(crate) const LIMIT: usize = 30 << 30;

/// The heap may grow by this percentage of what survived a collection before the next, so that
/// collecting costs a constant amount for each byte allocated.
const GROWTH_PERCENT: usize = 100;

/// The least growth between two collections.
const GROWTH_FLOOR: usize = 1 << 20;

global! {
    /// Generated code knows the heap by its first field's first field.
    pub(crate) fn heap() -> Heap = Heap::new(), as "leaf_free_lists"
}

#[repr(C)]
pub(crate) struct Heap {
    pools: Pools,
    /// The collectable objects that are not in pools.
    tracked: Tracked,
    /// Blocks up to this size are pooled.
    largest_pooled: Cell<usize>,
    malloc_bytes: Cell<usize>,
    /// The size at which to collect.
    threshold: Cell<usize>,
}

impl Heap {
    const fn new() -> Self {
        Self {
            pools: Pools::new(),
            tracked: Tracked::new(),
            largest_pooled: Cell::new(pools::LARGEST_CELL),
            malloc_bytes: Cell::new(0),
            threshold: Cell::new(usize::MAX),
        }
    }

    /// Must come before any allocation.
    pub(crate) fn configure(&self, is_checked: bool, has_collectables: bool) {
        if is_checked {
            self.largest_pooled.set(0);
        }
        if has_collectables {
            self.threshold.set(GROWTH_FLOOR);
        }
    }

    /// The bytes in use. Exact on a checked heap, and just after a collection.
    pub(crate) fn size(&self) -> usize {
        self.pools.bytes_handed_out() + self.malloc_bytes.get()
    }

    /// A block of at least one byte. Like every allocation, this may first collect cycles.
    #[inline]
    pub(crate) fn allocate(&self, bytes: usize) -> *mut u8 {
        if self.is_pooled(bytes) {
            self.allocate_cell(pools::index_for(bytes, false))
        } else {
            self.allocate_large(bytes)
        }
    }

    /// # Safety
    /// `block` must have been allocated with this size, and must not be used again.
    #[inline]
    pub(crate) unsafe fn free(&self, block: *mut u8, bytes: usize) {
        // SAFETY: the size decides where the block came from.
        unsafe {
            if self.is_pooled(bytes) {
                self.pools.push(pools::index_for(bytes, false), block);
            } else {
                self.malloc_bytes.update(|total| total - bytes);
                libc::free(block.cast());
            }
        }
    }

    /// Gives a block of `new` bytes that begins as `block` did.
    ///
    /// # Safety
    /// `block` must have been allocated with `old` bytes, and must not be used again.
    pub(crate) unsafe fn resize(&self, block: *mut u8, old: usize, new: usize) -> *mut u8 {
        if self.is_pooled(old) || self.is_pooled(new) {
            let moved = self.allocate(new);
            // SAFETY: both blocks have that many bytes.
            unsafe {
                moved.copy_from_nonoverlapping(block, old.min(new));
                self.free(block, old);
            }
            return moved;
        }
        self.prepare_to_grow(new.saturating_sub(old));
        self.malloc_bytes.update(|total| total - old + new);
        // SAFETY: a block of that size came from `malloc`.
        unless_out_of_memory(unsafe { libc::realloc(block.cast(), new) })
    }

    /// Frees an object's own memory, and nothing that it holds.
    ///
    /// # Safety
    /// The object must not be used again.
    #[inline]
    pub(crate) unsafe fn free_object(&self, object: Object) {
        let class = object.class();
        let bytes = class.size as usize;
        // SAFETY: the class decides where the object came from.
        unsafe {
            if self.is_pooled(bytes) {
                self.pools.push(pools::index_for(bytes, class.is_collectable()), object.address());
            } else if class.is_collectable() {
                self.malloc_bytes.update(|total| total - bytes);
                self.tracked.free(object);
            } else {
                self.free(object.address(), bytes);
            }
        }
    }

    pub(crate) fn collect_cycles(&self) {
        self.pools.gather();
        collector::collect(&Candidates(self));
        self.pools.gather();
        let survived = self.size();
        self.threshold.set(survived + (survived * GROWTH_PERCENT / 100).max(GROWTH_FLOOR));
    }

    fn is_pooled(&self, bytes: usize) -> bool {
        bytes <= self.largest_pooled.get()
    }

    #[inline]
    fn allocate_cell(&self, pool: usize) -> *mut u8 {
        loop {
            match self.pools.pop(pool) {
                Some(cell) => return cell,
                None => leaf_refill(pool),
            };
        }
    }

    #[inline(never)]
    fn allocate_large(&self, bytes: usize) -> *mut u8 {
        self.prepare_to_grow(bytes);
        self.malloc_bytes.update(|total| total + bytes);
        // SAFETY: `malloc` takes any size.
        unless_out_of_memory(unsafe { libc::malloc(bytes) })
    }

    fn prepare_to_grow(&self, bytes: usize) {
        if bytes > LIMIT {
            out_of_memory();
        }
        if self.size() + bytes > self.threshold.get().min(LIMIT) {
            if self.threshold.get() != usize::MAX {
                self.collect_cycles();
                // What is being allocated has not had its chance to become garbage.
                self.threshold.update(|threshold| threshold + bytes);
            }
            if self.size() + bytes > LIMIT {
                out_of_memory();
            }
        }
    }
}

/// All collectable objects, at a time when pages know which of their cells are free.
pub(crate) struct Candidates<'heap>(&'heap Heap);

impl Candidates<'_> {
    pub(crate) fn for_each(&self, mut visit: impl FnMut(Object)) {
        self.0.tracked.for_each(&mut visit);
        self.0.pools.for_each_collectable(visit);
    }

    /// Frees the memory of those that `keep` refuses. Until this returns, the header of such an
    /// object can still be read, though its class word may have become zero.
    ///
    /// # Safety
    /// Those objects must not be used in any other way.
    pub(crate) unsafe fn retain(&self, mut keep: impl FnMut(Object) -> bool) {
        let heap = self.0;
        let mut refused = alloc::vec::Vec::new();
        heap.tracked.for_each(|object| {
            if !keep(object) {
                refused.push(object);
            }
        });
        // SAFETY: as the caller promises.
        unsafe {
            heap.pools.retain_collectables(keep);
            refused.into_iter().for_each(|object| heap.free_object(object));
        }
    }
}

/// An object with a count of one. Its fields must be set before anything else is allocated.
#[unsafe(no_mangle)]
pub(crate) extern "C" fn leaf_allocate_object(class: &'static Class) -> *mut u8 {
    let heap = heap();
    let bytes = class.size as usize;
    let block = if heap.is_pooled(bytes) {
        heap.allocate_cell(pools::index_for(bytes, class.is_collectable()))
    } else if class.is_collectable() {
        heap.prepare_to_grow(bytes);
        heap.malloc_bytes.update(|total| total + bytes);
        heap.tracked.allocate(bytes)
    } else {
        heap.allocate_large(bytes)
    };
    let header = [1, ptr::from_ref(class).expose_provenance() as u32];
    // SAFETY: the block is new, and has at least 16 bytes.
    unsafe { block.cast::<[u32; 2]>().write(header) };
    block
}

/// Frees an object's own memory: not what it holds, nor a list's storage.
///
/// # Safety
/// The object must not be used again.
#[unsafe(no_mangle)]
unsafe extern "C" fn leaf_free_object(object: Object) {
    // SAFETY: as the caller promises.
    unsafe { heap().free_object(object) }
}

/// Restocks an empty free list, and gives its first cell without taking it.
#[unsafe(no_mangle)]
#[inline(never)]
extern "C" fn leaf_refill(pool: usize) -> *mut u8 {
    heap().prepare_to_grow(0);
    heap().pools.refill(pool)
}
