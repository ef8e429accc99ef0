use pretty_assertions::assert_eq;

use super::*;
use crate::testing::{Random, live_bytes, on_both_heaps};

#[test]
fn the_free_lists_are_where_generated_code_looks() {
    let first = leaf_refill(pools::index_for(24, true));
    // SAFETY: the heap starts with 66 pointers.
    let lists = unsafe { &*ptr::from_ref(heap()).cast::<[*mut u8; 66]>() };
    assert_eq!(lists[33 + 3], first);
}

#[test]
fn blocks_keep_their_contents_through_random_use() {
    on_both_heaps(|| {
        let mut random = Random(1);
        let mut blocks: Vec<(*mut u8, usize, u8)> = Vec::new();
        for round in 0..60_000 {
            let (size, filling) = (1 + random.below(400), round as u8);
            let block = if blocks.is_empty() || random.below(5) < 2 {
                heap().allocate(size)
            } else {
                let (block, old, filling) = blocks.swap_remove(random.below(blocks.len()));
                // SAFETY: the block is live, with `old` bytes, until it is resized or freed.
                unsafe {
                    let moved = heap().resize(block, old, size);
                    let kept = core::slice::from_raw_parts(moved, old.min(size));
                    assert_eq!(kept, vec![filling; kept.len()]);
                    if random.below(2) == 0 {
                        heap().free(moved, size);
                        continue;
                    }
                    moved
                }
            };
            // SAFETY: the block has `size` bytes.
            unsafe { block.write_bytes(filling, size) };
            blocks.push((block, size, filling));
        }
        // SAFETY: each block is live, and is freed once.
        blocks.into_iter().for_each(|(block, size, _)| unsafe { heap().free(block, size) });
        assert_eq!(live_bytes(), 0);
    });
}

#[test]
fn free_pages_serve_other_sizes() {
    const PHASE: usize = 4 << 20;
    for size in (16..=256).step_by(24).cycle().take(33) {
        let blocks: Vec<_> = (0..PHASE / size).map(|_| heap().allocate(size)).collect();
        // SAFETY: each block is live, and is freed once.
        blocks.into_iter().for_each(|block| unsafe { heap().free(block, size) });
    }
    assert!(heap().pools.footprint() < PHASE * 3 / 2, "{}", heap().pools.footprint());
}

#[test]
fn scattered_survivors_do_not_make_the_pools_grow() {
    heap().configure(false, true);
    let class = crate::testing::class(24, Class::COLLECTABLE, &[8], &[]);
    for round in 0..1_000_000 {
        let object = crate::testing::new_object(class);
        crate::testing::link(object, 8, object);
        if round % 500 != 0 {
            object.count().set(1);
        }
    }
    assert!(heap().pools.footprint() < 2 * GROWTH_FLOOR, "{}", heap().pools.footprint());
    assert_eq!(live_bytes(), 2000 * 24);
}
