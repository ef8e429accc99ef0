//! The operations from which the library builds `List`.

use inkwell::IntPredicate;
use inkwell::values::{BasicValue, BasicValueEnum, InstructionOpcode, IntValue, PointerValue};
use leaf_mir::{Constant, ListOp, Type};

use super::instructions::Built;
use super::memory::{Access, Occupancy};
use super::objects::Place;
use super::{Emitter, Parts};
use crate::abi;

impl<'a, 'ctx> Emitter<'a, 'ctx> {
    /// `ty` is the type of the list.
    pub(super) fn list_op(
        &self,
        op: ListOp,
        ty: Type,
        arguments: &[BasicValueEnum<'ctx>],
    ) -> Parts<'ctx> {
        let list = || arguments[0].into_pointer_value();
        let element = || self.element(ty, list(), arguments[1].into_int_value());
        let counter = |offset| {
            self.load(Access::List(ty, offset), list(), offset, self.context.i32_type())
                .into_int_value()
        };
        let step = |offset, opcode| {
            self.store(
                Access::List(ty, offset),
                list(),
                offset,
                self.int_op_with(opcode, counter(offset), 1),
            );
        };
        let mut result = Parts::new();
        match op {
            ListOp::New => result.push(self.new_list(ty).into()),
            ListOp::Length => result.push(self.list_number(ty, list(), abi::LIST_LENGTH).into()),
            ListOp::Capacity => {
                result.push(self.list_number(ty, list(), abi::LIST_CAPACITY).into())
            }
            ListOp::SetLength => self.set_length(ty, list(), arguments[1].into_int_value()),
            ListOp::SetCapacity => {
                result = self.call_runtime("leaf_list_set_capacity", arguments, &[])
            }
            ListOp::Get | ListOp::Take => result = self.read(&element()),
            ListOp::Set => self.overwrite(&element(), &arguments[2..], Occupancy::Filled),
            ListOp::Init => self.initialise(&element(), &arguments[2..]),
            ListOp::Move => {
                let source = self.element(
                    ty,
                    arguments[2].into_pointer_value(),
                    arguments[3].into_int_value(),
                );
                self.move_elements(&element(), source.base, arguments[4].into_int_value());
            }
            ListOp::Lock => step(abi::LIST_LOOPS, InstructionOpcode::Add),
            ListOp::Unlock => step(abi::LIST_LOOPS, InstructionOpcode::Sub),
            ListOp::IsLocked => {
                result.push(self.test_against(IntPredicate::NE, counter(abi::LIST_LOOPS), 0).into())
            }
            ListOp::Changes => result.push(self.to_word(counter(abi::LIST_CHANGES)).into()),
            ListOp::NoteChange => step(abi::LIST_CHANGES, InstructionOpcode::Add),
        }
        result
    }

    fn new_list(&self, ty: Type) -> PointerValue<'ctx> {
        let list = self.allocate(ty, 0, abi::LIST_SIZE);
        let zeros = [
            (abi::LIST_DATA, self.pointer_type().const_null().as_basic_value_enum()),
            (abi::LIST_LENGTH, self.word(0).into()),
            (abi::LIST_CAPACITY, self.word(0).into()),
            (abi::LIST_LOOPS, self.half_word(0).into()),
            (abi::LIST_CHANGES, self.half_word(0).into()),
        ];
        zeros
            .into_iter()
            .for_each(|(offset, zero)| self.store(Access::List(ty, offset), list, offset, zero));
        list
    }

    pub(super) fn list_data(&self, ty: Type, list: PointerValue<'ctx>) -> PointerValue<'ctx> {
        self.load(Access::List(ty, abi::LIST_DATA), list, abi::LIST_DATA, self.pointer_type())
            .into_pointer_value()
    }

    /// The length or the capacity.
    pub(super) fn list_number(
        &self,
        ty: Type,
        list: PointerValue<'ctx>,
        offset: u32,
    ) -> IntValue<'ctx> {
        let number = self.load(Access::List(ty, offset), list, offset, self.word_type());
        self.bound(number, 0..abi::LENGTH_LIMIT);
        number.into_int_value()
    }

    fn set_length(&self, ty: Type, list: PointerValue<'ctx>, length: IntValue<'ctx>) {
        self.store(Access::List(ty, abi::LIST_LENGTH), list, abi::LIST_LENGTH, length);
    }

    fn element_type(&self, list: Type) -> Type {
        self.program.types.element(list).expect("the type is a list")
    }

    fn element(
        &self,
        ty: Type,
        list: PointerValue<'ctx>,
        index: IntValue<'ctx>,
    ) -> Place<'a, 'ctx> {
        let element = self.element_type(ty);
        let address =
            self.element_at(self.list_data(ty, list), self.layouts.of(element).value.size, index);
        self.whole(Access::Element(ty), address, element)
    }

    fn move_elements(
        &self,
        target: &Place<'_, 'ctx>,
        source: PointerValue<'ctx>,
        count: IntValue<'ctx>,
    ) {
        let bytes = self.int_op_with(InstructionOpcode::Mul, count, target.record.size.into());
        self.builder.build_memmove(target.base, 1, source, 1, bytes).built();
        self.tag_access(self.current_block().get_last_instruction(), target.access);
    }

    pub(super) fn constant_list(&self, ty: Type, items: &[Constant]) -> PointerValue<'ctx> {
        let element = self.element_type(ty);
        let is_small = self.layouts.of(element).value.size == 1;
        let unit = if is_small { self.context.i8_type() } else { self.word_type() };
        let parts = items.iter().flat_map(|item| match item {
            Constant::Bits(bits) => Parts::from_elem(unit.const_int(*bits, false).into(), 1),
            other => self.constant(other, element),
        });
        let parts: Vec<_> = parts.map(BasicValueEnum::into_int_value).collect();
        let data = self.define_constant("list", unit.const_array(&parts));

        let (list, length) = (self.new_list(ty), self.word(items.len() as u64));
        self.list_op(ListOp::SetCapacity, ty, &[list.into(), length.into()]);
        self.move_elements(&self.element(ty, list, self.word(0)), data, length);
        self.set_length(ty, list, length);
        if items
            .iter()
            .any(|it| matches!(it, Constant::Str(text) if text.len() > abi::LONGEST_INLINE_TEXT))
        {
            self.for_each_index(length, |index| {
                self.retain(element, &self.read(&self.element(ty, list, index)), Occupancy::Filled);
            });
        }
        list
    }
}
