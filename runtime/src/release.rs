//! Frees an object whose last count has gone, and whatever that leaves unowned, in bounded stack.

use alloc::vec::Vec;

use crate::{
    heap::heap,
    object::{Object, Part},
};

/// Recursion is quicker than a work list, which therefore takes only what lies deeper than this.
const RECURSION_LIMIT: u32 = 48;

/// Releases all that the object holds, and frees it.
///
/// # Safety
/// Nothing may refer to the object any more, whatever its count field says.
#[unsafe(no_mangle)]
pub(crate) unsafe extern "C" fn leaf_drop(object: Object) {
    let mut postponed = Vec::new();
    let mut next = Some(object);
    while let Some(object) = next {
        // SAFETY: only unowned objects are postponed.
        unsafe { destroy(object, RECURSION_LIMIT, &mut postponed) };
        next = postponed.pop();
    }
}

/// # Safety
/// Nothing may refer to the object any more.
unsafe fn destroy(object: Object, depth_left: u32, postponed: &mut Vec<Object>) {
    // SAFETY: the object owns one count on each part, and a child with no other is unowned.
    unsafe {
        object.for_each_part(|part| match part {
            Part::Text(text) => text.release(),
            Part::Object(child) if child.count().get() > 1 => child.count().update(|n| n - 1),
            Part::Object(child) if depth_left == 0 => postponed.push(child),
            Part::Object(child) => destroy(child, depth_left - 1, postponed),
        });
        if let Some(list) = object.as_list() {
            list.free_storage();
        }
        heap().free_object(object);
    }
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use crate::testing::*;

    #[test]
    fn a_long_chain_goes_in_little_stack_and_spares_what_is_shared() {
        on_both_heaps(|| {
            let class = class(24, 0, &[8, 16], &[]);
            let shared = new_object(class);
            let mut head = new_object(class);
            for _ in 0..300_000 {
                let node = new_object(class);
                link(node, 8, head);
                link(node, 16, shared);
                release(head);
                head = node;
            }
            release(head);
            assert_eq!((shared.count().get(), live_bytes()), (1, 24));
        });
    }

    #[test]
    fn a_list_gives_up_its_elements_and_storage() {
        on_both_heaps(|| {
            let leaf = class(32, 0, &[], &[16]);
            let leaves: Vec<_> = (0..100).map(|_| new_object(leaf)).collect();
            leaves.iter().for_each(|&leaf| set_text(leaf, 16, "too long to be kept inline"));
            let list = new_list(list_class(0), &leaves);
            leaves.into_iter().for_each(release);
            release(list);
            assert_eq!(live_bytes(), 0);
        });
    }
}
