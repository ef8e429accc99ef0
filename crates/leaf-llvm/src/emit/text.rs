//! Constants, and the operations from which the library builds `str`.
//!
//! A string is two words. Up to 15 bytes lie in the words themselves, with their number in the top
//! byte. Any more lie in a counted buffer, and the words are its address and a flagged length.

use inkwell::IntPredicate;
use inkwell::values::{BasicValueEnum, InstructionOpcode, IntValue, PointerValue};
use leaf_mir::{Constant, StrOp, Type};
use smallvec::smallvec;

use super::helpers::Helper;
use super::memory::Access;
use super::{Emitter, Parts};
use crate::abi;

impl<'ctx> Emitter<'_, 'ctx> {
    pub(super) fn constant(&self, constant: &Constant, ty: Type) -> Parts<'ctx> {
        match constant {
            Constant::Bits(bits) => self.part_types(ty).map(|it| self.scalar(*bits, it)).collect(),
            Constant::Str(text) => self.literal(text).map(Into::into).into(),
            Constant::Vacant => self.vacant(ty),
        }
    }

    fn literal(&self, text: &str) -> [IntValue<'ctx>; 2] {
        if text.len() <= abi::LONGEST_INLINE_TEXT {
            let mut bytes = [0; 16];
            bytes[..text.len()].copy_from_slice(text.as_bytes());
            bytes[15] = text.len() as u8;
            let bits = u128::from_le_bytes(bytes);
            return [self.word(bits as u64), self.word((bits >> 64) as u64)];
        }
        let buffer = *self.literals.borrow_mut().entry(text.to_owned()).or_insert_with(|| {
            // Its first count is never released, and with no capacity it is never appended to.
            let (count, used, capacity) =
                (self.word(1), self.word(text.len() as u64), self.word(0));
            let bytes = self.context.const_string(text.as_bytes(), false);
            let fields = [count.into(), used.into(), capacity.into(), bytes.into()];
            self.define_private("text", self.context.const_struct(&fields, false))
                .as_pointer_value()
        });
        [buffer.const_to_int(self.word_type()), self.word(abi::TEXT_IS_ON_HEAP | text.len() as u64)]
    }

    pub(super) fn c_string(&self, text: &str) -> PointerValue<'ctx> {
        *self.messages.borrow_mut().entry(text.to_owned()).or_insert_with(|| {
            self.define_constant("message", self.context.const_string(text.as_bytes(), true))
        })
    }

    pub(super) fn is_on_heap(&self, high: IntValue<'ctx>) -> IntValue<'ctx> {
        self.test_against(IntPredicate::SLT, high, 0)
    }

    pub(super) fn text_op(&self, op: StrOp, arguments: &[BasicValueEnum<'ctx>]) -> Parts<'ctx> {
        match op {
            StrOp::Length => {
                let high = arguments[1].into_int_value();
                let long = self.int_op_with(InstructionOpcode::And, high, abi::LENGTH_LIMIT - 1);
                let short = self.int_op_with(InstructionOpcode::LShr, high, 56);
                smallvec![self.select(self.is_on_heap(high), long, short).into()]
            }
            StrOp::Byte => self.helper(Helper::TextByte, arguments),
            StrOp::Low => arguments[..1].into(),
            StrOp::High => arguments[1..].into(),
            StrOp::FromWords => arguments.into(),
        }
    }

    pub(super) fn text_byte(
        &self,
        low: IntValue<'ctx>,
        high: IntValue<'ctx>,
        index: IntValue<'ctx>,
    ) -> IntValue<'ctx> {
        let byte = self.context.i8_type();
        let from_buffer = || {
            let buffer = self.reinterpret(low, self.pointer_type()).into_pointer_value();
            self.load(Access::Text, self.element_at(buffer, 1, index), abi::TEXT_BYTES, byte)
        };
        let from_words = || {
            let word = self.select(self.test_against(IntPredicate::ULT, index, 8), low, high);
            let within = self.int_op_with(InstructionOpcode::And, index, 7);
            let shift = self.int_op_with(InstructionOpcode::Shl, within, 3);
            self.reinterpret(self.int_op(InstructionOpcode::LShr, word, shift), byte)
        };
        self.choose_value(self.is_on_heap(high), "long", from_buffer, from_words).into_int_value()
    }
}
