//! Arithmetic, comparisons and conversions, with their checks.

use inkwell::values::InstructionOpcode as Opcode;
use inkwell::values::{BasicValue, BasicValueEnum, IntValue, PointerValue};
use inkwell::{FloatPredicate, IntPredicate};
use leaf_mir::{BinaryOp, Comparison, Type, UnaryOp};

use super::Emitter;
use super::helpers::Helper;
use super::instructions::Built;

type Typed<V> = (V, Type);

/// What the runtime is told went wrong; it writes the message.
#[derive(Clone, Copy)]
enum Failure {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    Negate,
    Convert,
}

fn type_code(ty: Type) -> u64 {
    match ty {
        Type::INT => 0,
        Type::UINT => 1,
        Type::BYTE => 2,
        _ => 3,
    }
}

impl<'ctx> Emitter<'_, 'ctx> {
    pub(super) fn binary(
        &self,
        op: BinaryOp,
        (left, ty): Typed<BasicValueEnum<'ctx>>,
        (right, right_type): Typed<BasicValueEnum<'ctx>>,
        site: impl FnOnce() -> PointerValue<'ctx>,
    ) -> BasicValueEnum<'ctx> {
        let (a, b) = (|| left.into_int_value(), || right.into_int_value());
        let opcode = match (op, ty) {
            (BinaryOp::Add, Type::FLOAT) => Opcode::FAdd,
            (BinaryOp::Subtract, Type::FLOAT) => Opcode::FSub,
            (BinaryOp::Multiply, Type::FLOAT) => Opcode::FMul,
            (BinaryOp::Divide, Type::FLOAT) => Opcode::FDiv,
            (BinaryOp::Remainder, Type::FLOAT) => Opcode::FRem,
            (BinaryOp::And, _) => Opcode::And,
            (BinaryOp::Or, _) => Opcode::Or,
            (BinaryOp::Xor, _) => Opcode::Xor,
            (BinaryOp::WrappingAdd, _) => Opcode::Add,
            (BinaryOp::WrappingSubtract, _) => Opcode::Sub,
            (BinaryOp::WrappingMultiply, _) => Opcode::Mul,
            (BinaryOp::WrappingShiftLeft, _) => return self.shift(Opcode::Shl, a(), b()).into(),
            (BinaryOp::WrappingShiftRight, _) => {
                return self.shift(right_shift(ty), a(), b()).into();
            }
            (BinaryOp::ExactAdd | BinaryOp::ExactSubtract | BinaryOp::ExactMultiply, _) => {
                return self.exact(op, ty, a(), b()).into();
            }
            (BinaryOp::NaturalDivide | BinaryOp::NaturalRemainder, _) => {
                return self.divide_naturals(op, a(), b()).into();
            }
            (BinaryOp::MultiplyHigh, _) => return self.multiply_high(a(), b()).into(),
            (BinaryOp::AddOverflows, _) => return self.overflowing("add", ty, a(), b()).1.into(),
            (BinaryOp::SubtractOverflows, _) => {
                return self.overflowing("sub", ty, a(), b()).1.into();
            }
            (BinaryOp::MultiplyOverflows, _) => {
                return self.overflowing("mul", ty, a(), b()).1.into();
            }
            _ => {
                return self
                    .helper(Helper::Binary(op, ty, right_type), &[left, right, site().into()])[0];
            }
        };
        self.builder.build_binop(opcode, left, right, "").built()
    }

    fn shift(
        &self,
        opcode: Opcode,
        value: IntValue<'ctx>,
        count: IntValue<'ctx>,
    ) -> IntValue<'ctx> {
        let count = self.reinterpret(count, value.get_type()).into_int_value();
        let mask = value.get_type().get_bit_width() - 1;
        self.int_op(opcode, value, self.int_op_with(Opcode::And, count, mask.into()))
    }

    fn exact(
        &self,
        op: BinaryOp,
        ty: Type,
        a: IntValue<'ctx>,
        b: IntValue<'ctx>,
    ) -> IntValue<'ctx> {
        match (op, ty) {
            (BinaryOp::ExactAdd, Type::INT) => self.builder.build_int_nsw_add(a, b, ""),
            (BinaryOp::ExactAdd, _) => self.builder.build_int_nuw_add(a, b, ""),
            (BinaryOp::ExactSubtract, Type::INT) => self.builder.build_int_nsw_sub(a, b, ""),
            (BinaryOp::ExactSubtract, _) => self.builder.build_int_nuw_sub(a, b, ""),
            (_, Type::INT) => self.builder.build_int_nsw_mul(a, b, ""),
            (_, _) => self.builder.build_int_nuw_mul(a, b, ""),
        }
        .built()
    }

    fn divide_naturals(
        &self,
        op: BinaryOp,
        a: IntValue<'ctx>,
        b: IntValue<'ctx>,
    ) -> IntValue<'ctx> {
        let is_division = op == BinaryOp::NaturalDivide;
        let Some((reciprocal, shift)) = b.get_zero_extended_constant().and_then(short_reciprocal)
        else {
            return self.int_op(if is_division { Opcode::UDiv } else { Opcode::URem }, a, b);
        };
        let quotient =
            self.int_op_with(Opcode::LShr, self.multiply_high(a, self.word(reciprocal)), shift);
        if is_division {
            quotient
        } else {
            self.int_op(Opcode::Sub, a, self.int_op(Opcode::Mul, quotient, b))
        }
    }

    fn multiply_high(&self, a: IntValue<'ctx>, b: IntValue<'ctx>) -> IntValue<'ctx> {
        let widen = |word| self.reinterpret(word, self.context.i128_type()).into_int_value();
        let product = self.int_op(Opcode::Mul, widen(a), widen(b));
        self.to_word(self.int_op_with(Opcode::LShr, product, 64))
    }

    /// The wrapped result, and whether it overflowed.
    fn overflowing(
        &self,
        operation: &str,
        ty: Type,
        a: IntValue<'ctx>,
        b: IntValue<'ctx>,
    ) -> (IntValue<'ctx>, IntValue<'ctx>) {
        let sign = if ty == Type::INT { 's' } else { 'u' };
        let name = format!("llvm.{sign}{operation}.with.overflow");
        let pair = self.intrinsic(&name, &[a.into(), b.into()]).into_struct_value();
        let part =
            |index| self.builder.build_extract_value(pair, index, "").built().into_int_value();
        (part(0), part(1))
    }

    fn fail_if(
        &self,
        condition: IntValue<'ctx>,
        failure: Failure,
        operands: [Typed<BasicValueEnum<'ctx>>; 2],
        site: PointerValue<'ctx>,
    ) {
        self.panic_if(condition, "overflow", || {
            let [(a, a_type), (b, b_type)] = operands;
            let what = self.word(failure as u64 | type_code(a_type) << 8 | type_code(b_type) << 16);
            let arguments =
                [what.into(), self.to_word(a).into(), self.to_word(b).into(), site.into()];
            self.call_runtime("leaf_panic_arithmetic", &arguments, &[]);
        });
    }

    pub(super) fn checked_binary(
        &self,
        op: BinaryOp,
        (a, ty): Typed<IntValue<'ctx>>,
        (b, b_type): Typed<IntValue<'ctx>>,
        site: PointerValue<'ctx>,
    ) -> IntValue<'ctx> {
        let fail_if = |condition, failure| {
            self.fail_if(condition, failure, [(a.into(), ty), (b.into(), b_type)], site);
        };
        let overflowing = |operation, failure| {
            let (result, has_overflowed) = self.overflowing(operation, ty, a, b);
            fail_if(has_overflowed, failure);
            result
        };
        let shift = |opcode, failure| {
            fail_if(
                self.test_against(IntPredicate::UGE, b, a.get_type().get_bit_width().into()),
                failure,
            );
            self.shift(opcode, a, b)
        };
        let equals = |value, bits: i64| self.test_against(IntPredicate::EQ, value, bits as u64);
        match op {
            BinaryOp::Add => overflowing("add", Failure::Add),
            BinaryOp::Subtract => overflowing("sub", Failure::Subtract),
            BinaryOp::Multiply => overflowing("mul", Failure::Multiply),
            BinaryOp::ShiftLeft => shift(Opcode::Shl, Failure::ShiftLeft),
            BinaryOp::ShiftRight => shift(right_shift(ty), Failure::ShiftRight),
            BinaryOp::Divide | BinaryOp::Remainder => {
                let is_division = op == BinaryOp::Divide;
                let failure = if is_division { Failure::Divide } else { Failure::Remainder };
                let is_plain = b.get_sign_extended_constant().is_some_and(|divisor| divisor > 0);
                if !is_plain {
                    fail_if(equals(b, 0), failure);
                }
                match (ty, is_division) {
                    (Type::INT, true) => {
                        if !is_plain {
                            fail_if(
                                self.int_op(Opcode::And, equals(a, i64::MIN), equals(b, -1)),
                                failure,
                            );
                        }
                        self.int_op(Opcode::SDiv, a, b)
                    }
                    // The processor traps on `MIN % -1`, and any remainder by 1 is the same 0.
                    (Type::INT, false) => {
                        self.int_op(Opcode::SRem, a, self.select(equals(b, -1), self.word(1), b))
                    }
                    (_, true) => self.int_op(Opcode::UDiv, a, b),
                    (_, false) => self.int_op(Opcode::URem, a, b),
                }
            }
            _ => unreachable!("{op:?} has no check"),
        }
    }

    pub(super) fn unary(
        &self,
        op: UnaryOp,
        (value, from): Typed<BasicValueEnum<'ctx>>,
        to: Type,
        site: impl FnOnce() -> PointerValue<'ctx>,
    ) -> BasicValueEnum<'ctx> {
        let target = self.scalar_type(self.layouts.shape(to).scalars[0]);
        let count = |name, is_zero_poison: &[BasicValueEnum<'ctx>]| {
            self.to_word(self.intrinsic(name, &[&[value], is_zero_poison].concat())).into()
        };
        let zero_is_fine = [self.context.bool_type().const_zero().into()];
        match op {
            UnaryOp::Convert if from == to => value,
            UnaryOp::Convert if to == Type::FLOAT => {
                let opcode = if from == Type::INT { Opcode::SIToFP } else { Opcode::UIToFP };
                self.builder.build_cast(opcode, value, target, "").built()
            }
            UnaryOp::Convert if from == Type::BYTE => self.reinterpret(value, target),
            UnaryOp::Negate if from == Type::FLOAT => {
                self.builder.build_float_neg(value.into_float_value(), "").built().into()
            }
            UnaryOp::Negate | UnaryOp::Convert => {
                self.helper(Helper::Unary(op, from, to), &[value, site().into()])[0]
            }
            UnaryOp::Likely => self.intrinsic("llvm.expect", &[value, self.scalar(1, target)]),
            UnaryOp::Not => self.builder.build_not(value.into_int_value(), "").built().into(),
            UnaryOp::Wrap | UnaryOp::Reinterpret => self.reinterpret(value, target),
            UnaryOp::CountOnes => count("llvm.ctpop", &[]),
            UnaryOp::LeadingZeros => count("llvm.ctlz", &zero_is_fine),
            UnaryOp::TrailingZeros => count("llvm.cttz", &zero_is_fine),
            UnaryOp::SwapBytes => self.intrinsic("llvm.bswap", &[value]),
            UnaryOp::Abs => self.intrinsic("llvm.fabs", &[value]),
            UnaryOp::Sqrt => self.intrinsic("llvm.sqrt", &[value]),
            UnaryOp::Floor => self.intrinsic("llvm.floor", &[value]),
            UnaryOp::Ceil => self.intrinsic("llvm.ceil", &[value]),
            UnaryOp::Round => self.intrinsic("llvm.round", &[value]),
        }
    }

    /// A negation, or a conversion to an integer.
    pub(super) fn checked_unary(
        &self,
        op: UnaryOp,
        (value, from): Typed<BasicValueEnum<'ctx>>,
        to: Type,
        site: PointerValue<'ctx>,
    ) -> IntValue<'ctx> {
        let target = self.scalar_type(self.layouts.shape(to).scalars[0]).into_int_type();
        let fail_if = |condition, failure| {
            self.fail_if(condition, failure, [(value, from), (self.word(0).into(), to)], site);
        };
        let (min, max) = to.bounds().unwrap_or_default();
        if op == UnaryOp::Negate {
            let (result, has_overflowed) =
                self.overflowing("sub", to, target.const_zero(), value.into_int_value());
            fail_if(has_overflowed, Failure::Negate);
            return result;
        }
        if let BasicValueEnum::FloatValue(float) = value {
            let test = |predicate, limit: i128| {
                let limit = float.get_type().const_float(limit as f64);
                self.builder.build_float_compare(predicate, float, limit, "").built()
            };
            // These predicates also hold of NaN. No float lies between `int.MIN - 1` and `int.MIN`.
            let is_low = if min < 0 {
                test(FloatPredicate::ULT, min)
            } else {
                test(FloatPredicate::ULE, -1)
            };
            fail_if(
                self.int_op(Opcode::Or, is_low, test(FloatPredicate::UGE, max + 1)),
                Failure::Convert,
            );
            let opcode = if to == Type::INT { Opcode::FPToSI } else { Opcode::FPToUI };
            return self.builder.build_cast(opcode, float, target, "").built().into_int_value();
        }
        // Read as unsigned, a negative `int` is as much too large as a huge `uint` is.
        let largest = max.min(i64::MAX.into()) as u64;
        fail_if(
            self.test_against(IntPredicate::UGT, value.into_int_value(), largest),
            Failure::Convert,
        );
        self.reinterpret(value, target).into_int_value()
    }

    pub(super) fn compare(
        &self,
        comparison: Comparison,
        (left, left_type): Typed<BasicValueEnum<'ctx>>,
        (right, right_type): Typed<BasicValueEnum<'ctx>>,
    ) -> IntValue<'ctx> {
        use {FloatPredicate as Float, IntPredicate as Int};
        let (float, signed, unsigned) = match comparison {
            Comparison::Equal => (Float::OEQ, Int::EQ, Int::EQ),
            Comparison::NotEqual => (Float::UNE, Int::NE, Int::NE),
            Comparison::Less => (Float::OLT, Int::SLT, Int::ULT),
            Comparison::LessOrEqual => (Float::OLE, Int::SLE, Int::ULE),
            Comparison::Greater => (Float::OGT, Int::SGT, Int::UGT),
            Comparison::GreaterOrEqual => (Float::OGE, Int::SGE, Int::UGE),
        };
        if left_type == Type::FLOAT {
            let (left, right) = (left.into_float_value(), right.into_float_value());
            return self.builder.build_float_compare(float, left, right, "").built();
        }
        if left_type == right_type {
            let predicate = if left_type == Type::INT { signed } else { unsigned };
            return self.test(predicate, left.into_int_value(), right.into_int_value());
        }
        let (left, right) = (self.to_word(left), self.to_word(right));
        let holds = |orders: [Comparison; 3]| {
            self.context.bool_type().const_int(orders.contains(&comparison).into(), false)
        };
        let below = holds([Comparison::Less, Comparison::LessOrEqual, Comparison::NotEqual]);
        let above = holds([Comparison::Greater, Comparison::GreaterOrEqual, Comparison::NotEqual]);
        // A negative `int` is below every unsigned number. Otherwise the bits compare as they are.
        let as_unsigned = self.test(unsigned, left, right);
        match (left_type, right_type) {
            (Type::INT, _) => self.select(self.test_against(Int::SLT, left, 0), below, as_unsigned),
            (_, Type::INT) => {
                self.select(self.test_against(Int::SLT, right, 0), above, as_unsigned)
            }
            _ => as_unsigned,
        }
    }

    pub(super) fn check_index(
        &self,
        (index, ty): Typed<IntValue<'ctx>>,
        length: IntValue<'ctx>,
        site: PointerValue<'ctx>,
    ) -> IntValue<'ctx> {
        let index = self.to_word(index);
        self.panic_if(self.test(IntPredicate::UGE, index, length), "out_of_bounds", || {
            let is_signed = self.word((ty == Type::INT).into());
            let arguments = [index, is_signed, length].map(|it| it.as_basic_value_enum());
            self.call_runtime("leaf_panic_index", &[&arguments[..], &[site.into()]].concat(), &[]);
        });
        index
    }
}

/// A multiplier and a shift that divide any 63-bit number by `divisor` (Granlund and Montgomery).
///
/// `None` if they would do for 64 bits as well, since LLVM then finds them itself. Otherwise it
/// needs further steps, not knowing that the top bit is clear.
fn short_reciprocal(divisor: u64) -> Option<(u64, u64)> {
    let shift = divisor.checked_ilog2().filter(|_| !divisor.is_power_of_two())?;
    let scale = 1u128 << (64 + shift);
    let reciprocal = scale.div_ceil(divisor.into());
    let excess = reciprocal * u128::from(divisor) - scale;
    (excess > 1 << shift).then_some((reciprocal as u64, shift.into()))
}

fn right_shift(ty: Type) -> Opcode {
    if ty == Type::INT { Opcode::AShr } else { Opcode::LShr }
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::short_reciprocal;

    #[test]
    fn a_short_reciprocal_divides_exactly() {
        let largest = i64::MAX as u64;
        let divisors = (1..2000).chain([1_000_003, 2_147_483_647, largest - 1, largest]);
        let mut tried = 0;
        for (divisor, (reciprocal, shift)) in
            divisors.filter_map(|it| Some((it, short_reciprocal(it)?)))
        {
            let last_multiple = largest / divisor * divisor;
            for number in [0, divisor - 1, divisor, last_multiple - 1, last_multiple, largest] {
                let quotient = (u128::from(number) * u128::from(reciprocal)) >> (64 + shift);
                assert_eq!(quotient as u64, number / divisor, "{number} / {divisor}");
            }
            tried += 1;
        }
        assert!(tried > 100);
    }
}
