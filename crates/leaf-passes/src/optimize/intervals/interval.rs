//! Intervals of integers, and what each operator does to them.

use leaf_mir::{BinaryOp, Comparison, Type};

/// Both ends are included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Interval {
    pub(super) min: i128,
    pub(super) max: i128,
}

/// An interval that keeps growing jumps to the next of these many bits, so that it soon stops.
const WIDTHS: [u32; 8] = [0, 8, 16, 24, 31, 32, 48, 63];

impl Default for Interval {
    fn default() -> Interval {
        Interval::EMPTY
    }
}

impl Interval {
    /// What holds of a value that nothing reaches, and of one that is no integer.
    pub(super) const EMPTY: Interval = Interval { min: i128::MAX, max: i128::MIN };

    pub(super) fn new(min: i128, max: i128) -> Interval {
        if min <= max { Interval { min, max } } else { Interval::EMPTY }
    }

    pub(super) fn all(ty: Type) -> Interval {
        let bounds = ty.bounds().filter(|_| ty.is_integer());
        bounds.map_or(Interval::EMPTY, |(min, max)| Interval { min, max })
    }

    pub(super) fn constant(bits: u64, ty: Type) -> Interval {
        let number = if ty == Type::INT { (bits as i64).into() } else { bits.into() };
        Interval::new(number, number).within(Interval::all(ty))
    }

    pub(super) fn is_empty(self) -> bool {
        self.min > self.max
    }

    pub(super) fn contains(self, other: Interval) -> bool {
        other.is_empty() || self.min <= other.min && other.max <= self.max
    }

    pub(super) fn joined(self, other: Interval) -> Interval {
        Interval { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub(super) fn within(self, other: Interval) -> Interval {
        Interval::new(self.min.max(other.min), self.max.min(other.max))
    }

    pub(super) fn widened(self, other: Interval, ty: Type) -> Interval {
        if self.is_empty() {
            return other;
        }
        let step_up = |end: i128| WIDTHS.iter().map(|width| (1 << width) - 1).find(|&it| it >= end);
        let Interval { mut min, mut max } = self;
        if other.max > max {
            max = step_up(other.max).unwrap_or(i128::MAX);
        }
        if other.min < min {
            min = if other.min > 0 { 1 } else { step_up(-other.min).map_or(i128::MIN, |it| -it) };
        }
        Interval { min, max }.within(Interval::all(ty))
    }

    /// What a sum, difference or product would be in unbounded integers. `None` if even we overflow.
    pub(super) fn exact_result(op: BinaryOp, a: Interval, b: Interval) -> Option<Interval> {
        match op {
            BinaryOp::ExactAdd => Some(Interval { min: a.min + b.min, max: a.max + b.max }),
            BinaryOp::ExactSubtract => Some(Interval { min: a.min - b.max, max: a.max - b.min }),
            _ => Interval::at_corners(a, b, i128::checked_mul),
        }
    }

    fn at_corners(
        a: Interval,
        b: Interval,
        op: fn(i128, i128) -> Option<i128>,
    ) -> Option<Interval> {
        let corners = [op(a.min, b.min)?, op(a.min, b.max)?, op(a.max, b.min)?, op(a.max, b.max)?];
        Some(Interval { min: corners.into_iter().min()?, max: corners.into_iter().max()? })
    }

    /// What an operator on two integers gives, if it does not panic.
    pub(super) fn result(op: BinaryOp, a: Interval, b: Interval, ty: Type) -> Interval {
        if a.is_empty() || b.is_empty() {
            return Interval::EMPTY;
        }
        let all = Interval::all(ty);
        Interval::bounded_result(op, a, b, all).map_or(all, |result| result.within(all))
    }

    fn bounded_result(op: BinaryOp, a: Interval, b: Interval, all: Interval) -> Option<Interval> {
        use BinaryOp::*;
        let unless_wrapped = |result: Interval| all.contains(result).then_some(result);
        let is_shift_count = Interval::new(0, all.max.ilog2().into()).contains(b);
        match op {
            WrappingAdd | WrappingSubtract | WrappingMultiply => {
                unless_wrapped(Interval::exact_result(op.exact()?, a, b)?)
            }
            Divide | NaturalDivide if b.min > 0 => Interval::at_corners(a, b, i128::checked_div),
            Divide if a.min >= 0 && b.min >= 0 => Some(Interval::new(0, a.max)),
            Remainder | NaturalRemainder => {
                let largest = b.max.max(-b.min) - 1;
                Some(
                    Interval::new(a.min.min(0), a.max.max(0))
                        .within(Interval::new(-largest, largest)),
                )
            }
            ShiftRight | WrappingShiftRight if is_shift_count => {
                Interval::at_corners(a, b, |number, count| Some(number >> count))
            }
            ShiftLeft | WrappingShiftLeft if is_shift_count => {
                unless_wrapped(Interval::at_corners(a, b, |number, count| {
                    number.checked_mul(1 << count)
                })?)
            }
            And => Some(Interval::new(
                0,
                [a, b].iter().filter(|it| it.min >= 0).map(|it| it.max).min()?,
            )),
            Or | Xor if a.min >= 0 && b.min >= 0 => {
                Some(Interval::new(0, (1 << (128 - a.max.max(b.max).leading_zeros())) - 1))
            }
            _ => Interval::exact_result(op.exact()?, a, b),
        }
    }

    /// The part of `self` that can compare so with something in `other`.
    pub(super) fn given(self, comparison: Comparison, other: Interval) -> Interval {
        if self.is_empty() || other.is_empty() {
            return Interval::EMPTY;
        }
        let Interval { min, max } = self;
        let excluded = (other.min == other.max).then_some(other.min);
        self.within(match comparison {
            Comparison::Equal => other,
            Comparison::NotEqual if excluded == Some(min) => Interval::new(min + 1, max),
            Comparison::NotEqual if excluded == Some(max) => Interval::new(min, max - 1),
            Comparison::NotEqual => self,
            Comparison::Less => Interval::new(min, other.max - 1),
            Comparison::LessOrEqual => Interval::new(min, other.max),
            Comparison::Greater => Interval::new(other.min + 1, max),
            Comparison::GreaterOrEqual => Interval::new(other.min, max),
        })
    }

    /// The answer to a comparison, if it can have only one.
    pub(super) fn compare(self, comparison: Comparison, other: Interval) -> Option<bool> {
        let can_be = |comparison| !self.given(comparison, other).is_empty();
        match (can_be(comparison), can_be(comparison.negated())) {
            (holds, fails) if holds != fails => Some(holds),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    type Evaluate<'a> = &'a dyn Fn(i64, i64) -> Option<i64>;

    /// Every pair of numbers from a set of awkward intervals, through every operator.
    #[test]
    fn a_result_lies_in_its_interval() {
        use BinaryOp::*;
        let ends = [i64::MIN, i64::MIN + 1, -64, -3, -1, 0, 1, 2, 5, 62, 63, 64, 1 << 40, i64::MAX];
        let pairs = || ends.iter().flat_map(|&a| ends.iter().map(move |&b| (a, b)));
        let intervals: Vec<_> = pairs().filter(|(a, b)| a <= b).step_by(2).collect();
        let shift = |count: i64| u32::try_from(count).ok().filter(|&count| count < 64);
        let operators: [(BinaryOp, Evaluate); 13] = [
            (Add, &i64::checked_add),
            (Subtract, &i64::checked_sub),
            (Multiply, &i64::checked_mul),
            (Divide, &i64::checked_div),
            (Remainder, &|a, b| (b != 0).then(|| a.wrapping_rem(b))),
            (ShiftLeft, &|a, b| Some(a << shift(b)?)),
            (ShiftRight, &|a, b| Some(a >> shift(b)?)),
            (WrappingShiftRight, &|a, b| Some(a >> (b & 63))),
            (WrappingAdd, &|a, b| Some(a.wrapping_add(b))),
            (WrappingMultiply, &|a, b| Some(a.wrapping_mul(b))),
            (And, &|a, b| Some(a & b)),
            (Or, &|a, b| Some(a | b)),
            (Xor, &|a, b| Some(a ^ b)),
        ];
        let interval = |(min, max): (i64, i64)| Interval::new(min.into(), max.into());
        for (op, evaluate) in operators {
            for (&a, &b) in intervals.iter().flat_map(|a| intervals.iter().map(move |b| (a, b))) {
                let result = Interval::result(op, interval(a), interval(b), Type::INT);
                let inside =
                    pairs().filter(|(x, y)| (a.0..=a.1).contains(x) && (b.0..=b.1).contains(y));
                for value in inside.filter_map(|(x, y)| evaluate(x, y)) {
                    assert!(
                        result.contains(interval((value, value))),
                        "{op:?} {a:?} {b:?} {value}"
                    );
                }
            }
        }
    }
}
