//! Loads and stores, tagged with what they touch.
//!
//! Leaf has no way to see one kind of place as another, so accesses of different kinds never
//! overlap. Telling LLVM so lets it keep a list's length in a register while elements are written.
//! Memory changes kind only by being freed, which always happens inside a call.

use std::ops::Range;

use inkwell::types::BasicTypeEnum;
use inkwell::values::{BasicValue, BasicValueEnum, InstructionValue, MetadataValue, PointerValue};
use leaf_mir::{Global, Type};

use super::instructions::Built;
use super::{Emitter, Parts};
use crate::layout::{CountedKind, Record, Scalar};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Access {
    /// It may overlap anything, as the link in a free cell does the fields of a live one.
    Any,
    Count,
    Class,
    Method,
    Pool,
    Seed,
    Text,
    Field(Type, u32),
    Payload(Type),
    Element(Type),
    /// The word at this offset in a list itself.
    List(Type, u32),
    Global(Global),
}

/// Whether what is loaded has been written yet.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Occupancy {
    Filled,
    MaybeVacant,
}

impl<'ctx> Emitter<'_, 'ctx> {
    fn alias_tag(&self, access: Access) -> MetadataValue<'ctx> {
        *self.alias_tags.borrow_mut().entry(access).or_insert_with(|| {
            let types = &self.program.types;
            let name = match access {
                Access::Any | Access::Count => "count".to_owned(),
                Access::Class => "class".to_owned(),
                Access::Method => "method".to_owned(),
                Access::Pool => "pool".to_owned(),
                Access::Seed => "seed".to_owned(),
                Access::Text => "text".to_owned(),
                Access::Field(ty, field) => {
                    format!("{}.{}", types[ty].name, types.fields(ty)[field as usize].name)
                }
                Access::Payload(ty) => format!("payload of {}", types[ty].name),
                Access::Element(ty) => format!("element of {}", types[ty].name),
                Access::List(ty, offset) => format!("{}+{offset}", types[ty].name),
                Access::Global(global) => format!("global {}", self.program.globals[global].name),
            };
            let (context, zero) = (self.context, self.word(0).into());
            let root = context.metadata_node(&[context.metadata_string("leaf").into()]);
            let kind =
                context.metadata_node(&[context.metadata_string(&name).into(), root.into(), zero]);
            context.metadata_node(&[kind.into(), kind.into(), zero])
        })
    }

    fn annotate(
        &self,
        instruction: Option<InstructionValue<'ctx>>,
        kind: &str,
        node: impl FnOnce() -> MetadataValue<'ctx>,
    ) {
        if let Some(instruction) = instruction.filter(|_| self.options.optimize) {
            let attached = instruction.set_metadata(node(), self.context.get_kind_id(kind));
            attached.expect("the metadata is a node");
        }
    }

    pub(super) fn tag_access(&self, instruction: Option<InstructionValue<'ctx>>, access: Access) {
        if access != Access::Any {
            self.annotate(instruction, "tbaa", || self.alias_tag(access));
        }
    }

    /// Promises that a loaded integer is in a range.
    pub(super) fn bound(&self, loaded: BasicValueEnum<'ctx>, range: Range<u64>) {
        let end = |bits| self.scalar(bits, loaded.get_type()).into();
        let node = || self.context.metadata_node(&[end(range.start), end(range.end)]);
        self.annotate(loaded.as_instruction_value(), "range", node);
    }

    pub(super) fn load(
        &self,
        access: Access,
        base: PointerValue<'ctx>,
        offset: u32,
        ty: impl Into<BasicTypeEnum<'ctx>>,
    ) -> BasicValueEnum<'ctx> {
        let value = self.builder.build_load(ty.into(), self.offset(base, offset), "").built();
        self.tag_access(value.as_instruction_value(), access);
        value
    }

    pub(super) fn store(
        &self,
        access: Access,
        base: PointerValue<'ctx>,
        offset: u32,
        value: impl BasicValue<'ctx>,
    ) {
        let store = self.builder.build_store(self.offset(base, offset), value).built();
        self.tag_access(Some(store), access);
    }

    /// Loads some of a record's scalars.
    pub(super) fn load_parts(
        &self,
        access: Access,
        base: PointerValue<'ctx>,
        record: &Record,
        scalars: Range<usize>,
        occupancy: Occupancy,
    ) -> Parts<'ctx> {
        let load = |index: usize| {
            let (scalar, offset) = (record.shape.scalars[index], record.offsets[index]);
            let stored = if scalar == Scalar::Bool { Scalar::Byte } else { scalar };
            let value = self.load(access, base, offset, self.scalar_type(stored));
            if self.options.optimize
                && scalar == Scalar::Reference
                && occupancy == Occupancy::Filled
            {
                let counted = record.shape.counted.iter().find(|it| it.scalar == index);
                counted.inspect(|it| self.promise_object(value, it.kind));
            }
            self.reinterpret(value, self.scalar_type(scalar))
        };
        scalars.map(load).collect()
    }

    fn promise_object(&self, loaded: BasicValueEnum<'ctx>, kind: CountedKind) {
        let promises = self.promises(kind);
        let is_defined = promises.first().map(|_| ("noundef", None));
        for (name, value) in promises.into_iter().chain(is_defined) {
            let operand = value.map(|value| self.word(value).into());
            let node = || self.context.metadata_node(operand.as_slice());
            self.annotate(loaded.as_instruction_value(), name, node);
        }
    }

    pub(super) fn store_parts(
        &self,
        access: Access,
        base: PointerValue<'ctx>,
        record: &Record,
        scalars: Range<usize>,
        parts: &[BasicValueEnum<'ctx>],
    ) {
        for (index, &part) in scalars.zip(parts) {
            let is_bool = record.shape.scalars[index] == Scalar::Bool;
            let part = if is_bool { self.reinterpret(part, self.context.i8_type()) } else { part };
            self.store(access, base, record.offsets[index], part);
        }
    }
}
