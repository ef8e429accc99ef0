//! Retaining, releasing, and freeing what nothing refers to any more.

use inkwell::IntPredicate;
use inkwell::values::{BasicValueEnum, InstructionOpcode, IntValue, PointerValue};
use leaf_mir::{Role, Type};

use super::Emitter;
use super::helpers::Helper;
use super::instructions::Built;
use super::memory::{Access, Occupancy};
use crate::abi;
use crate::layout::{Counted, CountedKind, Record};

/// Generated code frees by recursion, which is quickest, down to this depth. Below it the runtime
/// takes over with a loop, so a chain of any length needs little stack.
const DEEPEST_DROP: u64 = 128;
/// The runtime frees a type with more variants and counted fields than this, from its tables.
const WIDEST_DROP: usize = 256;

impl<'ctx> Emitter<'_, 'ctx> {
    pub(super) fn retain(&self, ty: Type, parts: &[BasicValueEnum<'ctx>], occupancy: Occupancy) {
        self.for_each_count(ty, parts, occupancy, Helper::Retain);
    }

    pub(super) fn release(&self, ty: Type, parts: &[BasicValueEnum<'ctx>], occupancy: Occupancy) {
        self.for_each_count(ty, parts, occupancy, Helper::Release);
    }

    fn for_each_count(
        &self,
        ty: Type,
        parts: &[BasicValueEnum<'ctx>],
        occupancy: Occupancy,
        helper: fn(CountedKind) -> Helper,
    ) {
        for counted in &self.layouts.shape(ty).counted {
            let kind = match counted.kind {
                CountedKind::Reference { .. } if !self.options.optimize => {
                    CountedKind::Reference { target: None, is_optional: true }
                }
                kind if occupancy == Occupancy::MaybeVacant => kind.optional(),
                kind => kind,
            };
            self.helper(helper(kind), parts_of(counted, parts));
        }
    }

    pub(super) fn is_object(&self, reference: PointerValue<'ctx>) -> IntValue<'ctx> {
        self.test_against(IntPredicate::UGE, self.to_word(reference), abi::FIRST_ADDRESS)
    }

    /// Runs `action` on the object or the string buffer, if there is one.
    fn with_count(
        &self,
        kind: CountedKind,
        parts: &[BasicValueEnum<'ctx>],
        name: &str,
        action: impl FnOnce(PointerValue<'ctx>, IntValue<'ctx>),
    ) {
        let act = || {
            let holder = self.reinterpret(parts[0], self.pointer_type()).into_pointer_value();
            let count = self.load(Access::Count, holder, 0, self.context.i32_type());
            // With this, LLVM sees that a release just after a retain frees nothing.
            self.bound(count, 1..u32::MAX.into());
            action(holder, count.into_int_value());
        };
        match kind {
            CountedKind::Text => self.when(self.is_on_heap(parts[1].into_int_value()), name, act),
            CountedKind::Reference { is_optional: true, .. } => {
                self.when(self.is_object(parts[0].into_pointer_value()), name, act);
            }
            CountedKind::Reference { is_optional: false, .. } => act(),
        }
    }

    pub(super) fn retain_one(&self, kind: CountedKind, parts: &[BasicValueEnum<'ctx>]) {
        self.with_count(kind, parts, "retain", |holder, count| {
            self.store(
                Access::Count,
                holder,
                0,
                self.int_op_with(InstructionOpcode::Add, count, 1),
            );
        });
    }

    pub(super) fn release_one(
        &self,
        kind: CountedKind,
        parts: &[BasicValueEnum<'ctx>],
        depth: IntValue<'ctx>,
    ) {
        self.with_count(kind, parts, "release", |holder, count| {
            let free = || match kind {
                CountedKind::Text => self.call_runtime("leaf_drop_text", &[holder.into()], &[]),
                CountedKind::Reference { target: Some(ty), .. } => {
                    self.helper(Helper::Drop(ty), &[holder.into(), depth.into()])
                }
                CountedKind::Reference { target: None, .. } => {
                    self.call_runtime("leaf_drop", &[holder.into()], &[])
                }
            };
            let keep = || {
                self.store(
                    Access::Count,
                    holder,
                    0,
                    self.int_op_with(InstructionOpcode::Sub, count, 1),
                )
            };
            self.choose(
                self.test_against(IntPredicate::EQ, count, 1),
                "free",
                || drop(free()),
                keep,
            );
        });
    }

    pub(super) fn drop_object(&self, ty: Type, object: PointerValue<'ctx>, depth: IntValue<'ctx>) {
        let element = self.program.types.element(ty).map(|element| &self.layouts.of(element).value);
        let records = &self.layouts.of(ty).objects;
        let deeper = self.int_op_with(InstructionOpcode::Add, depth, 1);
        let here = || match (element, &records[..]) {
            (Some(element), _) => self.drop_list(ty, object, element, deeper),
            (None, [only]) => self.drop_record(ty, object, only, deeper),
            (None, _) => self.drop_variant(ty, object, deeper),
        };
        let mut counted = records.iter().chain(element).flat_map(|record| &record.shape.counted);
        let in_runtime = || drop(self.call_runtime("leaf_drop", &[object.into()], &[]));
        if records.len() + counted.clone().count() > WIDEST_DROP {
            return in_runtime();
        }
        if counted.all(|it| !matches!(it.kind, CountedKind::Reference { target: Some(_), .. })) {
            return here();
        }
        self.choose(
            self.test_against(IntPredicate::ULT, depth, DEEPEST_DROP),
            "shallow",
            here,
            in_runtime,
        );
    }

    /// Frees the object first and its last field next. Building takes cells in the opposite
    /// order, so a structure that is made again lands where the old one was.
    fn drop_record(
        &self,
        ty: Type,
        object: PointerValue<'ctx>,
        record: &Record,
        depth: IntValue<'ctx>,
    ) {
        let parts =
            self.load_parts(Access::Any, object, record, record.all(), Occupancy::MaybeVacant);
        self.free(ty, object, record.size);
        let is_frame = self.program.types.role(ty) == Some(Role::Frame);
        for counted in record.shape.counted.iter().rev() {
            let kind = if is_frame { counted.kind.optional() } else { counted.kind };
            self.release_one(kind, parts_of(counted, &parts), depth);
        }
    }

    fn drop_variant(&self, ty: Type, object: PointerValue<'ctx>, depth: IntValue<'ctx>) {
        let (tag, dispatch) = (self.tag_of_object(ty, object), self.current_block());
        let done = self.next_block("done");
        let mut cases = Vec::new();
        for variant in self.boxed_variants(ty) {
            let block = self.next_block("variant");
            self.builder.position_at_end(block);
            self.drop_record(ty, object, &self.layouts.of(ty).objects[variant as usize], depth);
            self.jump(done);
            cases.push((self.word(variant.into()), block));
        }
        self.builder.position_at_end(dispatch);
        let last = cases.pop().map_or(done, |(_, block)| block);
        self.builder.build_switch(tag, last, &cases).built();
        self.builder.position_at_end(done);
    }

    fn drop_list(
        &self,
        ty: Type,
        list: PointerValue<'ctx>,
        element: &Record,
        depth: IntValue<'ctx>,
    ) {
        let data = self.list_data(ty, list);
        if !element.shape.counted.is_empty() {
            self.for_each_index(self.list_number(ty, list, abi::LIST_LENGTH), |index| {
                let address = self.element_at(data, element.size, index);
                let parts = self.load_parts(
                    Access::Any,
                    address,
                    element,
                    element.all(),
                    Occupancy::Filled,
                );
                for counted in &element.shape.counted {
                    self.release_one(counted.kind, parts_of(counted, &parts), depth);
                }
            });
        }
        let capacity = self.list_number(ty, list, abi::LIST_CAPACITY);
        let bytes = self.int_op_with(InstructionOpcode::Mul, capacity, element.size.into());
        self.when(self.test_against(IntPredicate::NE, bytes, 0), "storage", || {
            self.call_runtime("leaf_free_storage", &[data.into(), bytes.into()], &[]);
        });
        self.free(ty, list, abi::LIST_SIZE);
    }
}

fn parts_of<'p, 'ctx>(
    counted: &Counted,
    parts: &'p [BasicValueEnum<'ctx>],
) -> &'p [BasicValueEnum<'ctx>] {
    let width = if counted.kind == CountedKind::Text { 2 } else { 1 };
    &parts[counted.scalar..][..width]
}
