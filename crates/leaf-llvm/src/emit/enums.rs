//! Making enum values and taking them apart.

use inkwell::IntPredicate;
use inkwell::values::{BasicValueEnum, InstructionOpcode, IntValue, PointerValue};
use leaf_mir::Type;

use super::helpers::Helper;
use super::memory::{Access, Occupancy};
use super::{Emitter, Parts};
use crate::abi;
use crate::layout::{Encoding, Tag};

impl<'a, 'ctx> Emitter<'a, 'ctx> {
    fn encoding(&self, ty: Type) -> &'a Encoding {
        self.layouts.of(ty).encoding.as_ref().expect("the type is an enum")
    }

    /// The variants of a boxed enum that are objects.
    pub(super) fn boxed_variants(&self, ty: Type) -> impl Iterator<Item = u32> + use<'a> {
        let variants = self.program.types.variants(ty).iter().zip(0..);
        variants.filter(|(variant, _)| !variant.fields.is_empty()).map(|(_, index)| index)
    }

    pub(super) fn new_variant(
        &self,
        ty: Type,
        variant: u32,
        payload: &[BasicValueEnum<'ctx>],
    ) -> Parts<'ctx> {
        let mut parts = self.vacant(ty);
        let mut set =
            |scalar: usize, bits: u64| parts[scalar] = self.scalar(bits, parts[scalar].get_type());
        match self.encoding(ty) {
            Encoding::Boxed
                if self.program.types.variants(ty)[variant as usize].fields.is_empty() =>
            {
                set(0, variant.into());
            }
            Encoding::Boxed => {
                let record = &self.layouts.of(ty).objects[variant as usize];
                let object = self.allocate(ty, variant, record.size);
                self.store_parts(Access::Payload(ty), object, record, record.all(), payload);
                parts[0] = object.into();
            }
            Encoding::Inline { tag, slots } => {
                match *tag {
                    Tag::First => set(0, variant.into()),
                    Tag::InNiche { filled, scalar, base } if filled != variant => {
                        set(scalar, base + u64::from(variant))
                    }
                    Tag::InNiche { .. } | Tag::Absent => {}
                }
                for (&slot, &part) in slots[variant as usize].iter().flatten().zip(payload) {
                    parts[slot] = self.reinterpret(part, parts[slot].get_type());
                }
            }
        }
        parts
    }

    pub(super) fn payload(
        &self,
        ty: Type,
        parts: &[BasicValueEnum<'ctx>],
        variant: u32,
        field: u32,
    ) -> Parts<'ctx> {
        let (variant, field) = (variant as usize, field as usize);
        match self.encoding(ty) {
            Encoding::Boxed => {
                let (object, record) =
                    (parts[0].into_pointer_value(), &self.layouts.of(ty).objects[variant]);
                self.load_parts(
                    Access::Payload(ty),
                    object,
                    record,
                    record.fields[field].clone(),
                    Occupancy::Filled,
                )
            }
            Encoding::Inline { slots, .. } => {
                let wanted =
                    self.part_types(self.program.types.variants(ty)[variant].fields[field]);
                slots[variant][field]
                    .iter()
                    .zip(wanted)
                    .map(|(&slot, to)| self.reinterpret(parts[slot], to))
                    .collect()
            }
        }
    }

    pub(super) fn tag(&self, ty: Type, parts: &[BasicValueEnum<'ctx>]) -> IntValue<'ctx> {
        match *self.encoding(ty) {
            Encoding::Boxed => self.helper(Helper::BoxedTag(ty), parts)[0].into_int_value(),
            Encoding::Inline { tag: Tag::Absent, .. } => self.word(0),
            Encoding::Inline { tag: Tag::First, .. } => self.to_word(parts[0]),
            Encoding::Inline { tag: Tag::InNiche { filled, scalar, base }, ref slots } => {
                let bits = self.to_word(parts[scalar]);
                if slots.len() == 2 {
                    let is_second = match filled {
                        0 => self.test_against(IntPredicate::EQ, bits, base + 1),
                        _ => self.test_against(IntPredicate::NE, bits, base),
                    };
                    return self.to_word(is_second);
                }
                let index = self.int_op_with(InstructionOpcode::Sub, bits, base);
                let is_bare = self.test_against(IntPredicate::ULT, index, slots.len() as u64);
                self.select(is_bare, index, self.word(filled.into()))
            }
        }
    }

    pub(super) fn boxed_tag(&self, ty: Type, reference: PointerValue<'ctx>) -> IntValue<'ctx> {
        let variants = self.program.types.variants(ty).iter().zip(0..);
        let mut bare = variants.filter(|(variant, _)| variant.fields.is_empty());
        let bare = match (bare.next(), bare.next()) {
            (None, _) => return self.tag_of_object(ty, reference),
            (Some((_, only)), None) => self.word(only),
            _ => self.to_word(reference),
        };
        let of_object = || self.tag_of_object(ty, reference).into();
        self.choose_value(self.is_object(reference), "boxed", of_object, || bare.into())
            .into_int_value()
    }

    pub(super) fn tag_of_object(&self, ty: Type, object: PointerValue<'ctx>) -> IntValue<'ctx> {
        if let [only] = self.boxed_variants(ty).take(2).collect::<Vec<_>>()[..] {
            return self.word(only.into());
        }
        let distance =
            self.int_op(InstructionOpcode::Sub, self.class_of(object), self.class_word(ty, 0));
        self.to_word(self.int_op_with(
            InstructionOpcode::LShr,
            distance,
            abi::CLASS_SIZE.ilog2().into(),
        ))
    }
}
