//! The least and greatest value that an `int` takes in a loop, as values of the guard.
//!
//! Those are built from what is fixed during the loop. The guard requires each such number to be
//! small and not negative, as counters and lengths nearly always are. Interval arithmetic then
//! shows at compile time that neither the guard's sums nor the loop's can overflow.

use leaf_mir::analysis::Definition;
use leaf_mir::{BinaryOp, Block, Comparison, Constant, Exit, Instruction, Op, Type, Value, Values};

use super::guard::Guard;

/// The product of two sums of two such numbers still fits.
const SMALL: i64 = 1 << 30;

#[derive(Clone)]
pub(super) struct Bound {
    pub(super) value: Value,
    /// What `value` lies between, provided that `conditions` hold.
    pub(super) min: i64,
    max: i64,
    conditions: Values,
}

#[derive(Clone)]
pub(super) struct Range {
    pub(super) low: Bound,
    pub(super) high: Bound,
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Low,
    High,
}

/// A counter's value in the next round.
struct Step {
    /// The side towards which it moves.
    direction: Side,
    size: i64,
    block: Block,
}

impl Guard<'_> {
    pub(super) fn assume(&mut self, range: &Range) {
        range.low.conditions.iter().chain(&range.high.conditions).for_each(|&it| self.require(it));
    }

    pub(super) fn range_at(&mut self, value: Value, block: Block) -> Option<Range> {
        (self.facts.function.type_of(value) == Type::INT).then_some(())?;
        if let Some(fixed) = self.invariant(value) {
            let known = self.ranges.get(&value).cloned();
            let range = known.unwrap_or_else(|| {
                let bound = self.fixed(fixed);
                Range { low: bound.clone(), high: bound }
            });
            self.ranges.insert(value, range.clone());
            return Some(range);
        }
        if let Some(known) = self.ranges.get(&value) {
            return Some(known.clone());
        }
        let low = self.counter_bound(value, Side::Low, block)?;
        Some(Range { low, high: self.counter_bound(value, Side::High, block)? })
    }

    pub(super) fn range_of_result(
        &mut self,
        instruction: &Instruction,
        block: Block,
    ) -> Option<Range> {
        use BinaryOp::*;
        let op = match instruction.op {
            Op::Binary(Add | ExactAdd) => Add,
            Op::Binary(Subtract | ExactSubtract) => Subtract,
            Op::Binary(Multiply | ExactMultiply) => Multiply,
            Op::Binary(Divide | NaturalDivide) => Divide,
            _ => return None,
        };
        let a = self.range_at(instruction.arguments[0], block)?;
        let b = self.range_at(instruction.arguments[1], block)?;
        let is_natural = |range: &Range| range.low.min >= 0 && range.high.min >= -1;
        let (low, high) = match op {
            Add => (&b.low, &b.high),
            Subtract => (&b.high, &b.low),
            Multiply if is_natural(&a) && is_natural(&b) => (&b.low, &b.high),
            Divide if self.constant(instruction.arguments[1])? > 0 => (&b.low, &b.high),
            _ => return None,
        };
        Some(Range { low: self.combine(op, &a.low, low)?, high: self.combine(op, &a.high, high)? })
    }

    fn constant(&self, value: Value) -> Option<i64> {
        match self.facts.definitions.instruction(self.facts.function, value)?.op {
            Op::Const(Constant::Bits(bits)) => Some(bits as i64),
            _ => None,
        }
    }

    fn exactly(&mut self, number: i64) -> Bound {
        Bound {
            value: self.builder.int(number),
            min: number,
            max: number,
            conditions: Values::new(),
        }
    }

    /// The bound that a value of the guard gives.
    fn fixed(&mut self, value: Value) -> Bound {
        if let Some(number) = self.constant(value) {
            return self.exactly(number);
        }
        let limit = self.builder.int(SMALL);
        let conditions = Values::from_slice(&[self.is_below(value, limit)]);
        Bound { value, min: 0, max: SMALL - 1, conditions }
    }

    /// `None` if it might overflow.
    fn combine(&mut self, op: BinaryOp, a: &Bound, b: &Bound) -> Option<Bound> {
        let (apply, unchecked): (fn(i64, i64) -> Option<i64>, _) = match op {
            BinaryOp::Add => (i64::checked_add, BinaryOp::WrappingAdd),
            BinaryOp::Subtract => (i64::checked_sub, BinaryOp::WrappingSubtract),
            BinaryOp::Multiply => (i64::checked_mul, BinaryOp::WrappingMultiply),
            _ => (i64::checked_div, op),
        };
        let corners = [
            apply(a.min, b.min)?,
            apply(a.min, b.max)?,
            apply(a.max, b.min)?,
            apply(a.max, b.max)?,
        ];
        let mut conditions = a.conditions.clone();
        conditions.extend(b.conditions.iter().copied().filter(|it| !a.conditions.contains(it)));
        let value = self.builder.binary(unchecked, a.value, b.value);
        Some(Bound {
            value,
            min: corners.into_iter().min()?,
            max: corners.into_iter().max()?,
            conditions,
        })
    }

    fn shifted(&mut self, bound: &Bound, towards: Side, distance: i64) -> Option<Bound> {
        let distance = self.exactly(distance);
        self.combine(
            if towards == Side::High { BinaryOp::Add } else { BinaryOp::Subtract },
            bound,
            &distance,
        )
    }

    /// How far a parameter of the header can have gone to one side by the time `block` runs.
    fn counter_bound(&mut self, counter: Value, side: Side, block: Block) -> Option<Bound> {
        if let Some(start) = self.start_bound(counter, side) {
            return Some(start);
        }
        if let Some(tested) = self.tested_bound(counter, side, block) {
            return Some(tested);
        }
        // A loop that tests at its end goes one step past the test, or stops where it began.
        let (position, step) = self.step(counter)?;
        let tested = self.tested_bound(counter, side, step.block)?;
        let mut bound = self.shifted(&tested, side, step.size)?;
        let order =
            if side == Side::High { Comparison::LessOrEqual } else { Comparison::GreaterOrEqual };
        bound.conditions.push(self.builder.compare(order, self.initial[position], bound.value));
        Some(bound)
    }

    /// A counter never goes back past its start, and what is fixed goes nowhere.
    fn start_bound(&mut self, value: Value, side: Side) -> Option<Bound> {
        if let Some(fixed) = self.invariant(value) {
            return Some(self.fixed(fixed));
        }
        let (position, step) = self.step(value)?;
        (step.direction != side).then(|| self.fixed(self.initial[position]))
    }

    fn tested_bound(&mut self, counter: Value, side: Side, block: Block) -> Option<Bound> {
        self.limits(counter, side, block).into_iter().find_map(|(limit, is_strict)| {
            let limit = self.start_bound(limit, side)?;
            self.shifted(&limit, side, -i64::from(is_strict))
        })
    }

    /// What the tests on the way from the header to `block` show `value` not to exceed on one
    /// side, and whether it cannot even be equal.
    fn limits(&self, value: Value, side: Side, block: Block) -> Vec<(Value, bool)> {
        let facts = self.facts;
        let limit_from = |block: Block| {
            let &[tester] = facts.cfg.predecessors(block) else { return None };
            let branch = &facts.function.blocks[tester].terminator;
            let test = facts.definitions.instruction(facts.function, branch.operand?)?;
            let (Exit::Branch, Op::Compare(comparison)) = (&branch.exit, &test.op) else {
                return None;
            };
            let (a, b) = (test.arguments[0], test.arguments[1]);
            let (lesser, greater, is_strict) = match comparison {
                Comparison::Less | Comparison::LessOrEqual => {
                    (a, b, *comparison == Comparison::Less)
                }
                Comparison::Greater | Comparison::GreaterOrEqual => {
                    (b, a, *comparison == Comparison::Greater)
                }
                Comparison::Equal | Comparison::NotEqual => return None,
            };
            let held = branch.edges[0].target == block;
            let (lesser, greater) = if held { (lesser, greater) } else { (greater, lesser) };
            let (limited, limit) =
                if side == Side::High { (lesser, greater) } else { (greater, lesser) };
            (limited == value && facts.function.type_of(limit) == Type::INT)
                .then_some((limit, is_strict == held))
        };
        let dominating = std::iter::successors(Some(block), |&it| facts.dominators.parent(it));
        dominating.take_while(|&it| it != self.the_loop.header()).filter_map(limit_from).collect()
    }

    /// If `value` is a parameter of the header that moves by a constant: its position and step.
    fn step(&self, value: Value) -> Option<(usize, Step)> {
        let (facts, header) = (self.facts, self.the_loop.header());
        let Definition::Parameter { block, index } = facts.definitions.get(value)? else {
            return None;
        };
        (block == header).then_some(())?;
        let edges = self
            .the_loop
            .latches
            .iter()
            .flat_map(|&it| &facts.function.blocks[it].terminator.edges);
        let mut passed =
            edges.filter(|edge| edge.target == header).map(|edge| edge.arguments[index as usize]);
        let next = passed.next().filter(|&next| passed.all(|other| other == next))?;

        let (sum, block) =
            (facts.definitions.instruction(facts.function, next)?, facts.definitions.block(next)?);
        let (direction, may_wrap) = match sum.op {
            Op::Binary(BinaryOp::WrappingAdd) => (Side::High, true),
            Op::Binary(BinaryOp::Add | BinaryOp::ExactAdd) => (Side::High, false),
            Op::Binary(BinaryOp::Subtract | BinaryOp::ExactSubtract) => (Side::Low, false),
            _ => return None,
        };
        let size = self
            .constant(sum.arguments[1])
            .filter(|&size| size > 0 && sum.arguments[0] == value)?;
        let is_below_something =
            || self.limits(value, Side::High, block).iter().any(|limit| limit.1);
        (!may_wrap || size == 1 && is_below_something())
            .then_some((index as usize, Step { direction, size, block }))
    }
}
