//! Frees cycles, by trial deletion.
//!
//! Take from each candidate's count the references that other candidates hold. What has a count
//! left is held from outside: by the stack, a global, or an object that cannot lie on a cycle. All
//! that those reach is alive, and gets its counts back; the rest is garbage. So running code keeps
//! no records, no stack is scanned, and the only state is two bits in each header.

use alloc::vec::Vec;

use crate::{
    heap::Candidates,
    object::{Mark, Object, Part},
    release::leaf_drop,
};

pub(crate) fn collect(candidates: &Candidates<'_>) {
    subtract_internal_counts(candidates);
    mark_reachable(candidates);
    free_unreachable(candidates);
}

fn subtract_internal_counts(candidates: &Candidates<'_>) {
    candidates.for_each(
        #[inline(always)]
        |object| {
            object.for_each_part(|part| match part {
                Part::Object(child) if child.class().is_collectable() => {
                    child.count().update(|count| count - 1);
                }
                Part::Text(text) if text.is_inline() => {}
                _ => object.set(Mark::HoldsOthers),
            });
        },
    );
}

fn mark_reachable(candidates: &Candidates<'_>) {
    let mut unscanned = Vec::new();
    candidates.for_each(|object| {
        if object.count().get() > 0 && !object.has(Mark::Reachable) {
            mark_from(object, &mut unscanned);
        }
    });
}

#[inline(never)]
fn mark_from(root: Object, unscanned: &mut Vec<Object>) {
    root.set(Mark::Reachable);
    let mut next = Some(root);
    while let Some(object) = next {
        object.for_each_part(|part| {
            if let Part::Object(child) = part
                && child.class().is_collectable()
            {
                child.count().update(|count| count + 1);
                if !child.has(Mark::Reachable) {
                    child.set(Mark::Reachable);
                    unscanned.push(child);
                }
            }
        });
        next = unscanned.pop();
    }
}

fn free_unreachable(candidates: &Candidates<'_>) {
    // Dropping these could free a reachable candidate, so it waits until the walk is over.
    let mut orphans = Vec::new();
    // SAFETY: only garbage refers to garbage, and reads no more of it than its header.
    unsafe {
        candidates.retain(
            #[inline(always)]
            |object| {
                if object.has(Mark::Reachable) {
                    object.clear_marks();
                    return true;
                }
                if object.has(Mark::HoldsOthers) {
                    release_others(object, &mut orphans);
                }
                if let Some(list) = object.as_list() {
                    list.free_storage();
                }
                false
            },
        );
        orphans.into_iter().for_each(|orphan| leaf_drop(orphan));
    }
}

/// Gives up the object's counts, but for those on candidates, which have been taken off already.
///
/// # Safety
/// The object must be garbage.
#[inline(never)]
unsafe fn release_others(object: Object, orphans: &mut Vec<Object>) {
    object.for_each_part(|part| match part {
        // SAFETY: the object owns a count on the string, and will not use it again.
        Part::Text(text) => unsafe { text.release() },
        Part::Object(child) if is_or_was_candidate(child) => {}
        Part::Object(child) if child.count().get() == 1 => orphans.push(child),
        Part::Object(child) => child.count().update(|count| count - 1),
    });
}

fn is_or_was_candidate(object: Object) -> bool {
    object.header().class.get() == 0 || object.class().is_collectable()
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use crate::{heap::heap, object::Class, testing::*};

    #[test]
    fn exactly_what_is_reachable_survives_in_random_graphs() {
        on_both_heaps(|| {
            let sizes = [24, 48, 512];
            let classes = sizes.map(|size| class(size, Class::COLLECTABLE, &[8, 16], &[]));
            for seed in 0..50 {
                let mut random = Random(seed);
                let nodes: Vec<_> = (0..300).map(|at| new_object(classes[at % 3])).collect();
                let mut edges = vec![Vec::new(); nodes.len()];
                for (from, targets) in edges.iter_mut().enumerate() {
                    for offset in [8, 16].into_iter().take(random.below(3)) {
                        let to = random.below(nodes.len());
                        link(nodes[from], offset, nodes[to]);
                        targets.push(to);
                    }
                }
                let (roots, others) = nodes.split_at(5);
                others.iter().copied().for_each(release);

                let mut reached: Vec<usize> = (0..roots.len()).collect();
                let mut counts = vec![0; nodes.len()];
                counts[..roots.len()].fill(1);
                let mut scanned = 0;
                while let Some(&from) = reached.get(scanned) {
                    for &to in &edges[from] {
                        counts[to] += 1;
                        reached.extend((counts[to] == 1).then_some(to));
                    }
                    scanned += 1;
                }
                assert_eq!(live_bytes(), reached.iter().map(|at| sizes[at % 3] as usize).sum());
                for at in reached {
                    assert_eq!(nodes[at].count().get(), counts[at]);
                }
                roots.iter().copied().for_each(release);
                assert_eq!(live_bytes(), 0);
            }
        });
    }

    #[test]
    fn a_dead_cycle_releases_its_text_storage_and_other_objects() {
        on_both_heaps(|| {
            let node_class = class(40, Class::COLLECTABLE, &[8, 16], &[24]);
            let (node, beyond) = (new_object(node_class), new_object(node_class));
            let (plain, shared) = (new_object(class(16, 0, &[8], &[])), new_object(node_class));
            let list = new_list(list_class(Class::COLLECTABLE), &[node, shared, node]);
            link(node, 8, list);
            link(node, 16, plain);
            link(plain, 8, beyond);
            set_text(node, 24, "too long to be kept inline");
            [node, beyond, plain, list].into_iter().for_each(release);
            assert_eq!((live_bytes(), shared.count().get()), (40, 1));
        });
    }

    #[test]
    fn making_cycles_for_ever_takes_bounded_memory() {
        on_both_heaps(|| {
            let class = class(64, Class::COLLECTABLE, &[8], &[]);
            let mut peak = 0;
            for _ in 0..200_000 {
                let node = new_object(class);
                link(node, 8, node);
                release(node);
                peak = heap().size().max(peak);
            }
            assert!(peak < 1_100_000, "{peak}");
        });
    }
}
