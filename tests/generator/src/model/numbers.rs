//! Arithmetic. Integers are worked out in 128 bits, and then must fit their type.

use super::{Flow, Frame, Value};
use crate::program::{NumberMethod, Operator, Type};

impl<'p> Frame<'p> {
    pub(super) fn fit(&self, ty: &Type, exact: Option<i128>) -> Flow<'p> {
        checked(ty, exact).ok_or_else(|| self.panic("overflow"))
    }

    pub(super) fn binary(&self, op: Operator, ty: &Type, a: &Value<'p>, b: &Value<'p>) -> Flow<'p> {
        match (a, b) {
            (Value::Str(a), Value::Str(b)) => {
                self.burn(a.len() + b.len())?;
                Ok(Value::Str(format!("{a}{b}").into()))
            }
            (Value::Float(a), Value::Float(b)) => Ok(Value::Float(match op {
                Operator::Add => a + b,
                Operator::Subtract => a - b,
                Operator::Multiply => a * b,
                Operator::Divide => a / b,
                _ => unreachable!("floats have no {op:?}"),
            })),
            _ => self.integer_binary(op, ty, a.integer(), b.integer()),
        }
    }

    fn integer_binary(&self, op: Operator, ty: &Type, a: i128, b: i128) -> Flow<'p> {
        let is_shift_count = (0..if *ty == Type::Byte { 8 } else { 64 }).contains(&b);
        let exact = match op {
            Operator::Divide | Operator::Remainder if b == 0 => {
                return Err(self.panic("division by zero"));
            }
            Operator::Add => Some(a + b),
            Operator::Subtract => Some(a - b),
            Operator::Multiply => a.checked_mul(b),
            Operator::Divide => Some(a / b),
            Operator::Remainder => Some(a % b),
            Operator::BitAnd => Some(a & b),
            Operator::BitOr => Some(a | b),
            Operator::BitXor => Some(a ^ b),
            Operator::ShiftLeft => is_shift_count.then(|| wrap(ty, a << b)),
            Operator::ShiftRight => is_shift_count.then(|| a >> b),
        };
        self.fit(ty, exact)
    }

    /// `ty` is that of the result.
    pub(super) fn number_method(
        &self,
        method: NumberMethod,
        ty: &Type,
        operands: &[Value<'p>],
    ) -> Flow<'p> {
        use NumberMethod::*;
        let (a, b) = (operands[0].integer(), operands.get(1).map_or(0, Value::integer));
        let exact = match method {
            ToFloat => return Ok(Value::Float(a as f64)),
            Mod if b == 0 => return Err(self.panic("division by zero")),
            Mod => Some(a.rem_euclid(b)),
            Abs => Some(a.abs()),
            Min => Some(a.min(b)),
            Max => Some(a.max(b)),
            WrappingAdd => Some(wrap(ty, a + b)),
            WrappingSub => Some(wrap(ty, a - b)),
            WrappingMul => Some(wrap(ty, a.wrapping_mul(b))),
            CheckedAdd => Some(a + b),
            CheckedSub => Some(a - b),
            CheckedMul => a.checked_mul(b),
            ToInt | ToUint | ToByte => Some(a),
            WrapToInt | WrapToUint | WrapToByte => Some(wrap(ty, a)),
        };
        match ty {
            Type::Option(ty) => Ok(Value::option(checked(ty, exact))),
            _ => self.fit(ty, exact),
        }
    }
}

fn checked<'p>(ty: &Type, exact: Option<i128>) -> Option<Value<'p>> {
    exact.filter(|value| ty.bounds().contains(value)).map(Value::Integer)
}

fn wrap(ty: &Type, value: i128) -> i128 {
    match ty {
        Type::Byte => (value as u8).into(),
        Type::Uint => (value as u64).into(),
        _ => (value as i64).into(),
    }
}
