//! How the variants of an unboxed enum share its scalars.

use std::ops::Range;

use super::{Counted, CountedKind, Niche, Scalar, Shape};

#[derive(Clone, Debug)]
pub(crate) enum Encoding {
    /// A variant with no payload is its own index. Any other is an object, and the classes of an
    /// enum's variants stand side by side in their order.
    Boxed,
    Inline {
        tag: Tag,
        /// For each variant and each of its fields, the enum's scalars that hold the field's.
        slots: Vec<Vec<Vec<usize>>>,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Tag {
    /// There is at most one variant.
    Absent,
    /// The first scalar is the variant's index.
    First,
    /// Only `filled` has a payload. For any other variant, a scalar of that payload is `base` plus
    /// the variant's index. So `None` of a reference is the null pointer.
    InNiche { filled: u32, scalar: usize, base: u64 },
}

/// A variant's scalars, and which of them each field has.
type Payload = (Shape, Vec<Range<usize>>);

pub(super) fn encode(payloads: Vec<Payload>) -> (Shape, Encoding) {
    let count = payloads.len() as u64;
    let mut filled = payloads.iter().zip(0..).filter(|((shape, _), _)| !shape.scalars.is_empty());
    let (mut shape, tag) = match (filled.next(), filled.next()) {
        _ if count <= 1 => {
            (payloads.first().map(|it| it.0.clone()).unwrap_or_default(), Tag::Absent)
        }
        (Some(((shape, _), filled)), None)
            if let Some(niche) = &shape.niche
                && niche.spare.end - niche.spare.start >= count =>
        {
            (shape.clone(), Tag::InNiche { filled, scalar: niche.scalar, base: niche.spare.start })
        }
        _ => return encode_with_tag(&payloads),
    };
    if let (Tag::InNiche { .. }, Some(niche)) = (tag, &mut shape.niche) {
        niche.spare.start += count;
        shape.counted.iter_mut().for_each(|counted| counted.kind = counted.kind.optional());
    }
    let slots_of = |(_, fields): Payload| fields.into_iter().map(Vec::from_iter).collect();
    (shape, Encoding::Inline { tag, slots: payloads.into_iter().map(slots_of).collect() })
}

fn encode_with_tag(payloads: &[Payload]) -> (Shape, Encoding) {
    let count = payloads.len() as u64;
    let mut union = if count <= 256 {
        Shape { niche: Some(Niche { scalar: 0, spare: count..256 }), ..Shape::plain(Scalar::Byte) }
    } else {
        Shape::plain(Scalar::Word)
    };
    // Strings go first: the first word of one that a variant leaves empty can hold a number.
    let texts =
        |shape: &Shape| shape.counted.iter().filter(|it| it.kind == CountedKind::Text).count();
    for _ in 0..payloads.iter().map(|(shape, _)| texts(shape)).max().unwrap_or(0) {
        union.append(&Shape { niche: None, ..Shape::text() });
    }
    let slots = payloads.iter().map(|(shape, fields)| {
        let slots = place_variant(&mut union, shape);
        fields.iter().map(|field| slots[field.clone()].to_vec()).collect()
    });
    let slots = slots.collect();
    (union, Encoding::Inline { tag: Tag::First, slots })
}

/// Finds a scalar of the union for each of the payload's, adding those that it lacks.
fn place_variant(union: &mut Shape, payload: &Shape) -> Vec<usize> {
    let mut slots = vec![None; payload.scalars.len()];
    let mut is_taken = vec![false; union.scalars.len()];
    is_taken[0] = true;

    for counted in &payload.counted {
        let is_text = counted.kind == CountedKind::Text;
        let free = union
            .counted
            .iter_mut()
            .find(|slot| (slot.kind == CountedKind::Text) == is_text && !is_taken[slot.scalar]);
        let slot = match free {
            Some(slot) => {
                if slot.kind != counted.kind.optional() {
                    slot.kind = CountedKind::Reference { target: None, is_optional: true };
                }
                slot.scalar
            }
            None => {
                union
                    .counted
                    .push(Counted { scalar: union.scalars.len(), kind: counted.kind.optional() });
                union.scalars.push(Scalar::Reference);
                is_taken.push(false);
                union.scalars.len() - 1
            }
        };
        for word in 0..=usize::from(is_text) {
            slots[counted.scalar + word] = Some(slot + word);
            is_taken[slot + word] = true;
        }
    }
    // The second word of an empty string must stay zero.
    for text in union.counted.iter().filter(|counted| counted.kind == CountedKind::Text) {
        is_taken[text.scalar + 1] = true;
    }

    let place_plain = |(slot, &scalar): (Option<usize>, &Scalar)| {
        slot.unwrap_or_else(|| {
            let fits = |slot: Scalar| slot != Scalar::Reference && slot.size() == scalar.size();
            let free = (0..is_taken.len()).find(|&it| !is_taken[it] && fits(union.scalars[it]));
            let slot = free.unwrap_or_else(|| {
                union.scalars.push(scalar);
                is_taken.push(false);
                union.scalars.len() - 1
            });
            if union.scalars[slot] != scalar {
                union.scalars[slot] = if scalar.size() == 1 { Scalar::Byte } else { Scalar::Word };
            }
            is_taken[slot] = true;
            slot
        })
    };
    slots.into_iter().zip(&payload.scalars).map(place_plain).collect()
}
