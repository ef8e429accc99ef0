//! Cells of up to 256 bytes, on one free list for each size.
//!
//! Allocating and freeing only pop and push, so a page does not know which of its cells are free
//! until [`Pools::gather`] hands them back to it. A page that turns out to be wholly free can then
//! serve any size. Collectable objects have pools of their own, so the collector walks only those.

use core::{cell::Cell, iter, ptr};

use crate::{object::Object, panic::out_of_memory};

pub(super) const LARGEST_CELL: usize = 256;
const SIZES: usize = LARGEST_CELL / 8 + 1;
const POOLS: usize = 2 * SIZES;
/// The pool of a spare page. No cell is this small.
const NO_POOL: u32 = 0;

const PAGE_SIZE: usize = 16 << 10;
const HUGE_PAGE_SIZE: usize = 2 << 20;
/// Below this, huge pages would waste too large a share of the memory.
const HUGE_PAGES_FROM: usize = 8 << 20;

pub(super) fn index_for(bytes: usize, is_collectable: bool) -> usize {
    bytes.max(16).div_ceil(8) + if is_collectable { SIZES } else { 0 }
}

#[repr(C)]
struct FreeCell {
    /// Zero once the cell is back with its page.
    header: u64,
    next: *mut FreeCell,
}

/// Starts each page, and is followed by its cells. Pages are never unmapped.
#[repr(C)]
struct Page {
    pool: Cell<u32>,
    free_count: Cell<u32>,
    free: Cell<*mut FreeCell>,
    /// The next on the list of spare pages, or on that of a pool's partly free pages.
    next_in_stock: Cell<Option<&'static Page>>,
    older: Option<&'static Page>,
}

impl Page {
    fn cell_size(&self) -> usize {
        self.pool.get() as usize % SIZES * 8
    }

    fn capacity(&self) -> usize {
        (PAGE_SIZE - size_of::<Self>()) / self.cell_size()
    }

    fn cells(&self) -> impl DoubleEndedIterator<Item = *mut FreeCell> + use<> {
        let (first, size) = (ptr::from_ref(self).addr() + size_of::<Self>(), self.cell_size());
        (0..self.capacity()).map(move |at| ptr::with_exposed_provenance_mut(first + at * size))
    }

    /// The objects in the page, last first, provided that it has all its free cells.
    fn objects(&self) -> impl Iterator<Item = Object> + use<> {
        // SAFETY: a cell whose header is not zero is in use. A count may be zero while the
        // collector runs, but a class never is.
        self.cells()
            .rev()
            .filter_map(|cell| unsafe { ((*cell).header != 0).then(|| Object::at(cell.cast())) })
    }

    /// # Safety
    /// The cell must be in this page, unused, and on no list.
    unsafe fn take_back(&self, cell: *mut FreeCell) {
        // SAFETY: as the caller promises.
        unsafe { cell.write(FreeCell { header: 0, next: self.free.replace(cell) }) };
        self.free_count.update(|count| count + 1);
    }
}

struct Stock(Cell<Option<&'static Page>>);

impl Stock {
    fn push(&self, page: &'static Page) {
        page.next_in_stock.set(self.0.replace(Some(page)));
    }

    fn pop(&self) -> Option<&'static Page> {
        self.0.get().inspect(|page| self.0.set(page.next_in_stock.get()))
    }
}

#[repr(C)]
pub(super) struct Pools {
    /// Generated code pushes and pops these itself.
    free_lists: [Cell<*mut FreeCell>; POOLS],
    partly_free: [Stock; POOLS],
    spare: Stock,
    newest: Cell<Option<&'static Page>>,
    page_count: Cell<usize>,
    pages_started_since_gathering: Cell<usize>,
    bytes_handed_out: Cell<usize>,
    /// The start and end of the mapped addresses that no page has yet.
    unused: Cell<(usize, usize)>,
}

impl Pools {
    pub(super) const fn new() -> Self {
        Self {
            free_lists: [const { Cell::new(ptr::null_mut()) }; POOLS],
            partly_free: [const { Stock(Cell::new(None)) }; POOLS],
            spare: Stock(Cell::new(None)),
            newest: Cell::new(None),
            page_count: Cell::new(0),
            pages_started_since_gathering: Cell::new(0),
            bytes_handed_out: Cell::new(0),
            unused: Cell::new((0, 0)),
        }
    }

    /// The size of the cells that are in use or on a free list.
    pub(super) fn bytes_handed_out(&self) -> usize {
        self.bytes_handed_out.get()
    }

    #[cfg(test)]
    pub(super) fn footprint(&self) -> usize {
        self.page_count.get() * PAGE_SIZE
    }

    #[inline]
    pub(super) fn pop(&self, pool: usize) -> Option<*mut u8> {
        let list = &self.free_lists[pool];
        // SAFETY: a free list holds only free cells.
        let next = unsafe { list.get().as_ref() }?.next;
        Some(list.replace(next).cast())
    }

    /// # Safety
    /// The cell must be from this pool, and must not be used again.
    #[inline]
    pub(super) unsafe fn push(&self, pool: usize, cell: *mut u8) {
        let cell = cell.cast::<FreeCell>();
        // SAFETY: as the caller promises.
        unsafe { (*cell).next = self.free_lists[pool].replace(cell) };
    }

    /// Moves one page's free cells to an empty free list, and gives the first.
    pub(super) fn refill(&self, pool: usize) -> *mut u8 {
        let page = self.page_with_free_cells(pool);
        let cells = page.free_count.replace(0) as usize;
        self.bytes_handed_out.update(|bytes| bytes + cells * page.cell_size());
        let first = page.free.replace(ptr::null_mut());
        self.free_lists[pool].set(first);
        first.cast()
    }

    /// Empties the free lists into the pages, and sorts the pages by how free they are.
    pub(super) fn gather(&self) {
        for pool in 0..POOLS {
            let mut cells = 0;
            while let Some(cell) = self.pop(pool) {
                let page = ptr::with_exposed_provenance::<Page>(cell.addr() & !(PAGE_SIZE - 1));
                // SAFETY: pages are aligned to their size, and the cell has just left its list.
                unsafe { (*page).take_back(cell.cast()) };
                cells += 1;
            }
            self.bytes_handed_out.update(|bytes| bytes - cells * (pool % SIZES * 8));
            self.partly_free[pool].0.set(None);
        }
        for page in self.pages().filter(|page| page.free_count.get() > 0) {
            if page.free_count.get() as usize == page.capacity() {
                page.pool.set(NO_POOL);
                page.free_count.set(0);
                page.free.set(ptr::null_mut());
                self.spare.push(page);
            } else {
                self.partly_free[page.pool.get() as usize].push(page);
            }
        }
        self.pages_started_since_gathering.set(0);
    }

    /// The collectable pools' free lists must be empty, as after gathering.
    pub(super) fn for_each_collectable(&self, mut visit: impl FnMut(Object)) {
        for page in self.collectable_pages() {
            for object in page.objects() {
                visit(object);
            }
        }
    }

    /// # Safety
    /// As for [`super::Candidates::retain`].
    pub(super) unsafe fn retain_collectables(&self, mut keep: impl FnMut(Object) -> bool) {
        for page in self.collectable_pages() {
            let free_before = page.free_count.get();
            for object in page.objects() {
                if !keep(object) {
                    // SAFETY: the caller has finished with the object.
                    unsafe { page.take_back(object.address().cast()) };
                }
            }
            let freed = (page.free_count.get() - free_before) as usize;
            self.bytes_handed_out.update(|bytes| bytes - freed * page.cell_size());
        }
    }

    fn pages(&self) -> impl Iterator<Item = &'static Page> + use<> {
        iter::successors(self.newest.get(), |page| page.older)
    }

    fn collectable_pages(&self) -> impl Iterator<Item = &'static Page> + use<> {
        self.pages().filter(|page| page.pool.get() as usize >= SIZES)
    }

    fn page_with_free_cells(&self, pool: usize) -> &'static Page {
        // Gathering takes time in proportion to the heap, so it waits for a share of new pages.
        let is_due = self.pages_started_since_gathering.get() > 16 + self.page_count.get() / 8;
        if is_due && self.spare.0.get().is_none() {
            self.gather();
        }
        if let Some(page) = self.partly_free[pool].pop() {
            return page;
        }
        let page = self.spare.pop().unwrap_or_else(|| self.new_page());
        self.pages_started_since_gathering.update(|count| count + 1);
        page.pool.set(pool as u32);
        let mut first = ptr::null_mut();
        for cell in page.cells().rev() {
            // SAFETY: nothing in the page is in use.
            unsafe { cell.write(FreeCell { header: 0, next: first }) };
            first = cell;
        }
        page.free.set(first);
        page.free_count.set(page.capacity() as u32);
        page
    }

    fn new_page(&self) -> &'static Page {
        let (mut start, mut end) = self.unused.get();
        if start == end {
            (start, end) = map_chunk(self.page_count.get() * PAGE_SIZE);
        }
        self.unused.set((start + PAGE_SIZE, end));
        let page = ptr::with_exposed_provenance_mut::<Page>(start);
        // SAFETY: the memory is newly mapped, hence zero, which is valid for each field.
        let page = unsafe {
            (*page).older = self.newest.get();
            &*page
        };
        self.newest.set(Some(page));
        self.page_count.update(|count| count + 1);
        page
    }
}

/// Maps room for more pages, in proportion to the bytes that there are, and gives its bounds.
fn map_chunk(heap_bytes: usize) -> (usize, usize) {
    let is_huge = heap_bytes >= HUGE_PAGES_FROM;
    let alignment = if is_huge { HUGE_PAGE_SIZE } else { PAGE_SIZE };
    let bytes = (heap_bytes / 4).max(1 << 20).next_multiple_of(alignment);
    let protection = libc::PROT_READ | libc::PROT_WRITE;
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
    // SAFETY: a new anonymous mapping disturbs nothing.
    let chunk = unsafe { libc::mmap(ptr::null_mut(), bytes + alignment, protection, flags, -1, 0) };
    if chunk == libc::MAP_FAILED {
        out_of_memory();
    }
    let start = chunk.expose_provenance().next_multiple_of(alignment);
    if is_huge {
        // SAFETY: this advice changes no contents, and nothing depends on its being taken.
        unsafe { libc::madvise(chunk.with_addr(start), bytes, libc::MADV_HUGEPAGE) };
    }
    (start, start + bytes)
}
