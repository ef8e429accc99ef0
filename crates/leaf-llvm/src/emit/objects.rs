//! Making and freeing objects, and reaching their fields.

use std::ops::Range;

use inkwell::IntPredicate;
use inkwell::values::{BasicValueEnum, IntValue, PointerValue};
use leaf_mir::Type;

use super::memory::{Access, Occupancy};
use super::{Emitter, Parts};
use crate::abi;
use crate::layout::Record;

/// Somewhere that holds one value.
pub(super) struct Place<'a, 'ctx> {
    pub(super) access: Access,
    pub(super) base: PointerValue<'ctx>,
    pub(super) record: &'a Record,
    pub(super) scalars: Range<usize>,
    pub(super) ty: Type,
}

impl<'a, 'ctx> Emitter<'a, 'ctx> {
    pub(super) fn class_name(&self, ty: Type) -> String {
        format!("class.{}", self.program.types[ty].name)
    }

    /// The class of a struct or list (variant 0), or of one variant of a boxed enum.
    fn class(&self, ty: Type, variant: u32) -> PointerValue<'ctx> {
        self.offset(self.data_symbol(&self.class_name(ty)), variant * abi::CLASS_SIZE)
    }

    /// A class as an object's header holds it.
    pub(super) fn class_word(&self, ty: Type, variant: u32) -> IntValue<'ctx> {
        self.class(ty, variant).const_to_int(self.context.i32_type())
    }

    pub(super) fn class_of(&self, object: PointerValue<'ctx>) -> IntValue<'ctx> {
        self.load(Access::Class, object, abi::CLASS_OFFSET, self.context.i32_type())
            .into_int_value()
    }

    /// The index of the free list that generated code may use for such an object, if any.
    fn pool(&self, ty: Type, size: u32) -> Option<u32> {
        let first =
            if self.codegen.collectable.contains(ty) { abi::FIRST_COLLECTABLE_POOL } else { 0 };
        let is_pooled =
            self.options.optimize && !self.options.check_heap && size <= abi::LARGEST_POOLED;
        is_pooled.then_some(first + size / 8)
    }

    pub(super) fn allocate(&self, ty: Type, variant: u32, size: u32) -> PointerValue<'ctx> {
        let pointer = self.pointer_type();
        let Some(pool) = self.pool(ty, size) else {
            let class = self.class(ty, variant).into();
            return self.call_runtime("leaf_allocate_object", &[class], &[pointer.into()])[0]
                .into_pointer_value();
        };
        let lists = self.data_symbol("leaf_free_lists");
        let head = self.load(Access::Pool, lists, pool * 8, pointer);
        let is_empty = self.test_against(IntPredicate::EQ, self.to_word(head), 0);
        let refill = || {
            self.call_runtime("leaf_refill", &[self.word(pool.into()).into()], &[pointer.into()])[0]
        };
        let object = self.choose_value(is_empty, "refill", refill, || head).into_pointer_value();
        self.store(
            Access::Pool,
            lists,
            pool * 8,
            self.load(Access::Any, object, abi::FREE_LINK, pointer),
        );
        self.store(Access::Count, object, 0, self.half_word(1));
        self.store(Access::Class, object, abi::CLASS_OFFSET, self.class_word(ty, variant));
        object
    }

    pub(super) fn free(&self, ty: Type, object: PointerValue<'ctx>, size: u32) {
        let Some(pool) = self.pool(ty, size) else {
            self.call_runtime("leaf_free_object", &[object.into()], &[]);
            return;
        };
        let lists = self.data_symbol("leaf_free_lists");
        let head = self.load(Access::Pool, lists, pool * 8, self.pointer_type());
        self.store(Access::Any, object, abi::FREE_LINK, head);
        self.store(Access::Pool, lists, pool * 8, object);
    }

    pub(super) fn new_struct(
        &self,
        ty: Type,
        parts: &[BasicValueEnum<'ctx>],
    ) -> PointerValue<'ctx> {
        let record = &self.layouts.of(ty).objects[0];
        let object = self.allocate(ty, 0, record.size);
        for (scalars, field) in record.fields.iter().zip(0..) {
            self.initialise(&self.field(ty, object, field), &parts[scalars.clone()]);
        }
        object
    }

    pub(super) fn field(&self, ty: Type, base: PointerValue<'ctx>, field: u32) -> Place<'a, 'ctx> {
        let record = &self.layouts.of(ty).objects[0];
        let (access, scalars) = (Access::Field(ty, field), record.fields[field as usize].clone());
        Place {
            access,
            base,
            record,
            scalars,
            ty: self.program.types.fields(ty)[field as usize].ty,
        }
    }

    /// A place that holds a value and nothing else.
    pub(super) fn whole(
        &self,
        access: Access,
        base: PointerValue<'ctx>,
        ty: Type,
    ) -> Place<'a, 'ctx> {
        let record = &self.layouts.of(ty).value;
        Place { access, base, record, scalars: record.all(), ty }
    }

    pub(super) fn read(&self, place: &Place<'_, 'ctx>) -> Parts<'ctx> {
        self.load_parts(
            place.access,
            place.base,
            place.record,
            place.scalars.clone(),
            Occupancy::Filled,
        )
    }

    pub(super) fn initialise(&self, place: &Place<'_, 'ctx>, parts: &[BasicValueEnum<'ctx>]) {
        self.store_parts(place.access, place.base, place.record, place.scalars.clone(), parts);
    }

    /// Stores first: releasing the old value may free the very object that the place is in.
    pub(super) fn overwrite(
        &self,
        place: &Place<'_, 'ctx>,
        parts: &[BasicValueEnum<'ctx>],
        occupancy: Occupancy,
    ) {
        if self.layouts.shape(place.ty).counted.is_empty() {
            return self.initialise(place, parts);
        }
        let old = self.load_parts(
            place.access,
            place.base,
            place.record,
            place.scalars.clone(),
            occupancy,
        );
        self.initialise(place, parts);
        self.release(place.ty, &old, occupancy);
    }
}
