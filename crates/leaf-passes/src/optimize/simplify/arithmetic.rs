//! Arithmetic on constants. An operation that would panic is left for the program to run.

use leaf_mir::{BinaryOp, Comparison, Type, UnaryOp};

/// The number that an integer constant's bits stand for.
fn integer(bits: u64, ty: Type) -> i128 {
    if ty == Type::INT { (bits as i64).into() } else { bits.into() }
}

fn fit(value: i128, ty: Type) -> Option<u64> {
    let (min, max) = ty.bounds()?;
    (min..=max).contains(&value).then_some(value as u64)
}

fn float(value: f64) -> Option<u64> {
    // Which NaN an operation gives is up to the processor.
    (!value.is_nan()).then(|| value.to_bits())
}

pub(super) fn binary(op: BinaryOp, left: (u64, Type), right: (u64, Type)) -> Option<u64> {
    let ty = left.1;
    if ty == Type::FLOAT {
        let (a, b) = (f64::from_bits(left.0), f64::from_bits(right.0));
        return match op {
            BinaryOp::Add => float(a + b),
            BinaryOp::Subtract => float(a - b),
            BinaryOp::Multiply => float(a * b),
            BinaryOp::Divide => float(a / b),
            _ => None,
        };
    }
    let (a, b) = (integer(left.0, ty), integer(right.0, right.1));
    let width = if ty == Type::BYTE { 8 } else { 64 };
    let exact = match op {
        BinaryOp::Add => a + b,
        BinaryOp::Subtract => a - b,
        BinaryOp::Multiply => a.checked_mul(b)?,
        BinaryOp::Divide => a.checked_div(b)?,
        BinaryOp::Remainder => a.checked_rem(b)?,
        BinaryOp::ShiftLeft if (0..width).contains(&b) => a << b,
        BinaryOp::ShiftRight if (0..width).contains(&b) => a >> b,
        BinaryOp::And => a & b,
        BinaryOp::Or => a | b,
        BinaryOp::Xor => a ^ b,
        _ => return None,
    };
    fit(exact, ty)
}

pub(super) fn unary(op: UnaryOp, (bits, from): (u64, Type), to: Type) -> Option<u64> {
    match (op, from, to) {
        (UnaryOp::Negate, Type::FLOAT, _) => float(-f64::from_bits(bits)),
        (UnaryOp::Reinterpret | UnaryOp::Likely, ..) => Some(bits),
        (_, Type::FLOAT, _) => None,
        (UnaryOp::Negate, ..) => fit(-integer(bits, from), to),
        (UnaryOp::Not, Type::BOOL, _) => Some(bits ^ 1),
        (UnaryOp::Convert, _, Type::FLOAT) => float(integer(bits, from) as f64),
        (UnaryOp::Convert | UnaryOp::Wrap, ..) => fit(integer(bits, from), to),
        _ => None,
    }
}

pub(in crate::optimize) fn compare(
    comparison: Comparison,
    left: (u64, Type),
    right: (u64, Type),
) -> bool {
    fn holds<T: PartialOrd>(comparison: Comparison, a: T, b: T) -> bool {
        match comparison {
            Comparison::Equal => a == b,
            Comparison::NotEqual => a != b,
            Comparison::Less => a < b,
            Comparison::LessOrEqual => a <= b,
            Comparison::Greater => a > b,
            Comparison::GreaterOrEqual => a >= b,
        }
    }
    if left.1 == Type::FLOAT {
        return holds(comparison, f64::from_bits(left.0), f64::from_bits(right.0));
    }
    holds(comparison, integer(left.0, left.1), integer(right.0, right.1))
}
