//! Short forms of the LLVM instructions that the rest of the emitter uses most.

use inkwell::basic_block::BasicBlock;
use inkwell::builder::BuilderError;
use inkwell::intrinsics::Intrinsic;
use inkwell::types::{BasicTypeEnum, IntType, PointerType};
use inkwell::values::{BasicValue, BasicValueEnum, InstructionOpcode, IntValue, PointerValue};
use inkwell::{AddressSpace, IntPredicate};
use leaf_mir::Type;

use super::{Emitter, Parts};
use crate::layout::Scalar;

/// The builder only fails when it is misused, which is our bug and not the user's.
pub(super) trait Built<T> {
    fn built(self) -> T;
}

impl<T> Built<T> for Result<T, BuilderError> {
    #[track_caller]
    fn built(self) -> T {
        self.expect("the LLVM builder was misused")
    }
}

impl<'ctx> Emitter<'_, 'ctx> {
    pub(super) fn pointer_type(&self) -> PointerType<'ctx> {
        self.context.ptr_type(AddressSpace::default())
    }

    pub(super) fn word_type(&self) -> IntType<'ctx> {
        self.context.i64_type()
    }

    pub(super) fn scalar_type(&self, scalar: Scalar) -> BasicTypeEnum<'ctx> {
        match scalar {
            Scalar::Bool => self.context.bool_type().into(),
            Scalar::Byte => self.context.i8_type().into(),
            Scalar::Word => self.word_type().into(),
            Scalar::Float => self.context.f64_type().into(),
            Scalar::Reference => self.pointer_type().into(),
        }
    }

    pub(super) fn part_types(&self, ty: Type) -> impl Iterator<Item = BasicTypeEnum<'ctx>> {
        self.layouts.shape(ty).scalars.iter().map(|&scalar| self.scalar_type(scalar))
    }

    pub(super) fn vacant(&self, ty: Type) -> Parts<'ctx> {
        self.part_types(ty).map(BasicTypeEnum::const_zero).collect()
    }

    pub(super) fn word(&self, value: u64) -> IntValue<'ctx> {
        self.word_type().const_int(value, false)
    }

    pub(super) fn half_word(&self, value: u32) -> IntValue<'ctx> {
        self.context.i32_type().const_int(value.into(), false)
    }

    /// The constant of any scalar type that has these bits.
    pub(super) fn scalar(&self, bits: u64, ty: BasicTypeEnum<'ctx>) -> BasicValueEnum<'ctx> {
        match ty {
            BasicTypeEnum::FloatType(float) => float.const_float(f64::from_bits(bits)).into(),
            BasicTypeEnum::PointerType(pointer) => self.word(bits).const_to_pointer(pointer).into(),
            other => other.into_int_type().const_int(bits, false).into(),
        }
    }

    /// The same bits as another scalar type, cut short or padded with zeros.
    pub(super) fn reinterpret(
        &self,
        value: impl BasicValue<'ctx>,
        to: impl Into<BasicTypeEnum<'ctx>>,
    ) -> BasicValueEnum<'ctx> {
        use BasicTypeEnum::{IntType, PointerType};
        let (value, to) = (value.as_basic_value_enum(), to.into());
        let opcode = match (value.get_type(), to) {
            (from, _) if from == to => return value,
            (IntType(from), IntType(to)) if from.get_bit_width() < to.get_bit_width() => {
                InstructionOpcode::ZExt
            }
            (IntType(_), IntType(_)) => InstructionOpcode::Trunc,
            (PointerType(_), _) => InstructionOpcode::PtrToInt,
            (_, PointerType(_)) => InstructionOpcode::IntToPtr,
            _ => InstructionOpcode::BitCast,
        };
        self.builder.build_cast(opcode, value, to, "").built()
    }

    pub(super) fn to_word(&self, value: impl BasicValue<'ctx>) -> IntValue<'ctx> {
        self.reinterpret(value, self.word_type()).into_int_value()
    }

    pub(super) fn int_op(
        &self,
        opcode: InstructionOpcode,
        a: IntValue<'ctx>,
        b: IntValue<'ctx>,
    ) -> IntValue<'ctx> {
        self.builder.build_binop(opcode, a, b, "").built().into_int_value()
    }

    pub(super) fn int_op_with(
        &self,
        opcode: InstructionOpcode,
        a: IntValue<'ctx>,
        bits: u64,
    ) -> IntValue<'ctx> {
        self.int_op(opcode, a, a.get_type().const_int(bits, false))
    }

    pub(super) fn test(
        &self,
        predicate: IntPredicate,
        a: IntValue<'ctx>,
        b: IntValue<'ctx>,
    ) -> IntValue<'ctx> {
        self.builder.build_int_compare(predicate, a, b, "").built()
    }

    pub(super) fn test_against(
        &self,
        predicate: IntPredicate,
        a: IntValue<'ctx>,
        bits: u64,
    ) -> IntValue<'ctx> {
        self.test(predicate, a, a.get_type().const_int(bits, false))
    }

    pub(super) fn select(
        &self,
        condition: IntValue<'ctx>,
        yes: IntValue<'ctx>,
        no: IntValue<'ctx>,
    ) -> IntValue<'ctx> {
        self.builder.build_select(condition, yes, no, "").built().into_int_value()
    }

    /// The address of element `index` in an array of `stride`-byte elements.
    pub(super) fn element_at(
        &self,
        base: PointerValue<'ctx>,
        stride: u32,
        index: IntValue<'ctx>,
    ) -> PointerValue<'ctx> {
        let element = self.context.i8_type().array_type(stride);
        // SAFETY: one index is valid for any element type, so LLVM cannot index out of a type.
        unsafe { self.builder.build_in_bounds_gep(element, base, &[index], "") }.built()
    }

    pub(super) fn offset(&self, base: PointerValue<'ctx>, bytes: u32) -> PointerValue<'ctx> {
        if bytes == 0 {
            return base;
        }
        let (byte, index) = (self.context.i8_type(), self.word(bytes.into()));
        // SAFETY: as in `element_at`.
        unsafe { self.builder.build_in_bounds_gep(byte, base, &[index], "") }.built()
    }

    /// Calls an intrinsic that is overloaded on the type of its first argument.
    pub(super) fn intrinsic(
        &self,
        name: &str,
        arguments: &[BasicValueEnum<'ctx>],
    ) -> BasicValueEnum<'ctx> {
        let declaration = Intrinsic::find(name)
            .and_then(|it| it.get_declaration(&self.module, &[arguments[0].get_type()]))
            .expect("LLVM has this intrinsic");
        self.call(declaration, arguments).try_as_basic_value().unwrap_basic()
    }

    pub(super) fn current_block(&self) -> BasicBlock<'ctx> {
        self.builder.get_insert_block().expect("the builder is inside a function")
    }

    pub(super) fn label<'n>(&self, name: &'n str) -> &'n str {
        if self.is_for_reading { name } else { "" }
    }

    /// A new block straight after the current one.
    pub(super) fn next_block(&self, name: &str) -> BasicBlock<'ctx> {
        self.context.insert_basic_block_after(self.current_block(), self.label(name))
    }

    pub(super) fn jump(&self, target: BasicBlock<'ctx>) {
        self.builder.build_unconditional_branch(target).built();
    }

    /// Emits `body` to run only if the condition holds.
    pub(super) fn when(&self, condition: IntValue<'ctx>, name: &str, body: impl FnOnce()) {
        self.choose(condition, name, body, || ());
    }

    /// Gives what each arm made, and the block that it ended in.
    pub(super) fn choose<T>(
        &self,
        condition: IntValue<'ctx>,
        name: &str,
        yes: impl FnOnce() -> T,
        no: impl FnOnce() -> T,
    ) -> [(T, BasicBlock<'ctx>); 2] {
        let (join, second, first) =
            (self.next_block("join"), self.next_block("else"), self.next_block(name));
        self.builder.build_conditional_branch(condition, first, second).built();
        let finish = |made: T| {
            let end = self.current_block();
            self.jump(join);
            (made, end)
        };
        self.builder.position_at_end(first);
        let yes = finish(yes());
        self.builder.position_at_end(second);
        let no = finish(no());
        self.builder.position_at_end(join);
        [yes, no]
    }

    pub(super) fn choose_value(
        &self,
        condition: IntValue<'ctx>,
        name: &str,
        yes: impl FnOnce() -> BasicValueEnum<'ctx>,
        no: impl FnOnce() -> BasicValueEnum<'ctx>,
    ) -> BasicValueEnum<'ctx> {
        let [yes, no] = self.choose(condition, name, yes, no);
        let phi = self.builder.build_phi(yes.0.get_type(), "").built();
        phi.add_incoming(&[(&yes.0, yes.1), (&no.0, no.1)]);
        phi.as_basic_value()
    }

    /// Emits `panic`, which must not return, out of the way at the end of the function.
    pub(super) fn panic_if(&self, condition: IntValue<'ctx>, name: &str, panic: impl FnOnce()) {
        let function = self.current_block().get_parent().expect("the block is in a function");
        let fine = self.next_block("ok");
        let failed = self.context.append_basic_block(function, self.label(name));
        self.builder.build_conditional_branch(condition, failed, fine).built();
        self.builder.position_at_end(failed);
        panic();
        self.builder.build_unreachable().built();
        self.builder.position_at_end(fine);
    }

    /// Emits `body` for each index below `count`.
    pub(super) fn for_each_index(&self, count: IntValue<'ctx>, body: impl FnOnce(IntValue<'ctx>)) {
        let before = self.current_block();
        let (done, step, head) =
            (self.next_block("done"), self.next_block("step"), self.next_block("each"));
        self.jump(head);
        self.builder.position_at_end(head);
        let phi = self.builder.build_phi(self.word_type(), self.label("index")).built();
        let index = phi.as_basic_value().into_int_value();
        self.builder
            .build_conditional_branch(self.test(IntPredicate::ULT, index, count), step, done)
            .built();
        self.builder.position_at_end(step);
        body(index);
        let next = self.int_op_with(InstructionOpcode::Add, index, 1);
        phi.add_incoming(&[(&self.word(0), before), (&next, self.current_block())]);
        self.jump(head);
        self.builder.position_at_end(done);
    }
}
