//! Loops, above all those whose checks the optimiser takes out.
//!
//! An index loop's list is cut to fit the indexes that the loop will use, give or take one. So the
//! first or last round is often just inside its bounds, and sometimes just outside.

use super::Generator;
use super::paths::length;
use crate::program::{Action, Binding, Block, Comparison, Expr, Op, Operator, Pattern, Type};

/// A loop's variable, which takes `count` values that are `step` apart.
#[derive(Clone)]
struct Counter {
    variable: Binding,
    first: i64,
    step: i64,
    count: i64,
}

impl Counter {
    fn last(&self) -> i64 {
        self.first + self.step * (self.count - 1)
    }

    fn term(&self) -> Term {
        let ends = [self.first, self.last()];
        Term { expr: self.variable.read(), low: ends[0].min(ends[1]), high: ends[0].max(ends[1]) }
    }
}

/// An expression of counters, with its least and greatest values.
struct Term {
    expr: Expr,
    low: i64,
    high: i64,
}

impl Generator {
    pub(super) fn for_(&mut self, block: &mut Block) {
        let source = self.refill().source();
        self.loop_over(block, source, |_, _| {});
    }

    /// `opening` starts the body.
    pub(super) fn loop_over(
        &mut self,
        block: &mut Block,
        source: Expr,
        opening: impl FnOnce(&mut Self, &mut Block),
    ) {
        let action = self.scoped(|this| {
            this.context.is_in_loop = true;
            let (mut body, visible) = (Block::new(), this.scope.len());
            let pattern = this.irrefutable(&source.ty.item().expect("the source is iterable"));
            opening(this, &mut body);
            body.extend(this.body(0..=2, visible));
            Action::For(pattern, source, body)
        });
        self.add(block, action);
    }

    pub(super) fn while_(&mut self, block: &mut Block) {
        let counter = self.declare_hidden(block, Expr::int(0), true);
        let condition = counter.read().compare(Comparison::Less, Expr::opaque(self.rng.i64(0..5)));
        let mut body = Block::new();
        self.add(&mut body, Action::Assign(counter.read(), Some(Operator::Add), Expr::int(1)));
        self.scope.push(Binding { is_mutable: false, ..counter });
        body.extend(self.scoped(|this| {
            this.context.is_in_loop = true;
            this.body(1..=2, this.scope.len())
        }));
        self.add(block, Action::While(condition, body));
    }

    pub(super) fn index_loop(&mut self, block: &mut Block) {
        let counters: Vec<_> =
            (0..self.weighted(&[(3, 1), (1, 2)])).map(|_| self.counter()).collect();
        let total = self.declare_hidden(block, Expr::opaque(0), true);
        let mut lists = Vec::new();
        let mut body = Block::new();
        for _ in 0..=self.extra(1) {
            let index = self.index(block, &counters);
            let list = self.list_for(block, &index);
            self.access(&mut body, &list, index, &total);
            lists.push(list);
        }
        if self.percent(25) {
            let edge = self.counter_at_edge(&counters[0]);
            self.add(&mut body, Action::Assign(total.read(), Some(Operator::BitXor), edge));
        }
        if self.percent(25) {
            self.disturb(&mut body, &lists[0], &counters[0]);
        }
        for counter in &counters {
            body = self.counted(counter, body, &lists[0]);
        }
        block.extend(body);
        for variable in lists.into_iter().chain([total]) {
            self.print(block, variable.read());
        }
    }

    fn counter(&mut self) -> Counter {
        let step = self.weighted(&[(8, 1), (1, 2), (1, 3), (3, -1), (1, -2)]);
        let count = self.weighted(&[(1, 0), (2, 1), (8, 3), (4, 5), (1, 17)]);
        let lowest = self.weighted(&[(8, 0), (3, 1), (1, 2), (1, -1)]);
        let first = if step > 0 { lowest } else { lowest - step * (count - 1) };
        Counter { variable: self.binding(&Type::Int, true), first, step, count }
    }

    /// A number that does not change in the loop, and that the compiler may not know.
    fn invariant(&mut self, block: &mut Block, value: i64) -> Expr {
        if self.rng.bool() {
            Expr::int(value)
        } else {
            let value = self.hidden(value);
            self.declare_hidden(block, value, false).read()
        }
    }

    /// An index whose least value is mostly 0.
    fn index(&mut self, block: &mut Block, counters: &[Counter]) -> Term {
        let mut index = self.scaled(block, &counters[0]);
        if let Some(outer) = counters.get(1) {
            let Term { expr, low, high } = self.scaled(block, outer);
            index = if self.percent(70) {
                Term {
                    expr: expr.binary(Operator::Add, index.expr),
                    low: low + index.low,
                    high: high + index.high,
                }
            } else {
                Term {
                    expr: expr.binary(Operator::Subtract, index.expr),
                    low: low - index.high,
                    high: high - index.low,
                }
            };
        }
        let shift = self.weighted(&[(12, 0), (3, 1), (1, -1)]) - index.low;
        let operator = if shift > 0 { Operator::Add } else { Operator::Subtract };
        if shift != 0 {
            index.expr = index.expr.binary(operator, self.invariant(block, shift.abs()));
        }
        Term { expr: index.expr, low: index.low + shift, high: index.high + shift }
    }

    fn scaled(&mut self, block: &mut Block, counter: &Counter) -> Term {
        let (Term { expr, low, high }, n) = (counter.term(), self.rng.i64(2..5));
        match self.rng.u32(0..12) {
            0 | 1 => Term {
                expr: expr.binary(Operator::Multiply, self.invariant(block, n)),
                low: low * n,
                high: high * n,
            },
            2 => Term {
                expr: expr.binary(Operator::Divide, Expr::int(n)),
                low: low / n,
                high: high / n,
            },
            3 => Term {
                expr: expr.binary(Operator::Remainder, self.invariant(block, n)),
                low: 0,
                high: high.min(n - 1),
            },
            4 | 5 => Term {
                expr: self.invariant(block, high).binary(Operator::Subtract, expr),
                low: 0,
                high: high - low,
            },
            6 => Term {
                expr: expr.clone().binary(Operator::Multiply, expr),
                low: low * low,
                high: high * high,
            },
            _ => Term { expr, low, high },
        }
    }

    fn list_for(&mut self, block: &mut Block, index: &Term) -> Binding {
        let count = (index.high + self.weighted(&[(10, 1), (1, 2), (2, 0)])).max(0);
        let count = if self.percent(65) { Expr::nudged(count) } else { Expr::int(count) };
        self.declare_hidden(block, Op::Numbers.of(&Type::Int.list(), [count]), true)
    }

    fn access(&mut self, body: &mut Block, list: &Binding, index: Term, total: &Binding) {
        let element = Op::Index.of(&Type::Int, [list.read(), index.expr.clone()]);
        let action = match self.rng.u32(0..4) {
            0 => Action::Assign(element, None, total.read()),
            1 => Action::Assign(element, Some(self.operator(&Type::Int)), Expr::int(3)),
            _ => Action::Assign(total.read(), Some(Operator::Add), element),
        };
        if self.percent(20) {
            let limit =
                self.pick(&[length(list.read()), Expr::opaque(index.high), Expr::int(index.low)]);
            let test = index.expr.compare(self.comparison(), limit);
            self.add_if(body, test, action);
        } else {
            self.add(body, action);
        }
    }

    /// Overflows in the counter's last round, or would in the one after.
    fn counter_at_edge(&mut self, counter: &Counter) -> Expr {
        let Term { expr, high, .. } = counter.term();
        let (high, excess) = (high.max(2), i64::from(self.percent(30)));
        match self.rng.u32(0..3) {
            0 => expr.binary(Operator::Add, self.maybe_opaque(i64::MAX - high + excess)),
            1 => self.maybe_opaque(i64::MIN + high - excess).binary(Operator::Subtract, expr),
            _ => expr.binary(Operator::Multiply, self.maybe_opaque(i64::MAX / high + excess)),
        }
    }

    /// In some rounds, does something that what was checked before the loop does not survive.
    fn disturb(&mut self, body: &mut Block, list: &Binding, counter: &Counter) {
        let when = counter
            .variable
            .read()
            .compare(self.comparison(), Expr::opaque(counter.first + counter.step));
        let mut then = Block::new();
        self.scoped(|this| {
            this.context.nesting += 2;
            this.scope
                .extend([Binding { is_mutable: false, ..counter.variable.clone() }, list.clone()]);
            match this.rng.u32(0..4) {
                0 => this.add(&mut then, Action::Break),
                1 => this.statement(&mut then),
                _ => this.add_change(&mut then, list.read()),
            }
        });
        self.add(body, Action::If(when, then, Block::new()));
        if self.rng.bool() {
            body.rotate_right(1);
        }
    }

    /// Wraps `body` in one of the shapes that a counted loop can have.
    fn counted(&mut self, counter: &Counter, mut body: Block, list: &Binding) -> Block {
        let Counter { variable, first, step, .. } = counter;
        let mut block = Block::new();
        let is_inclusive = self.percent(35);
        let end = counter.last() + if is_inclusive { 0 } else { step.signum() };
        let mut end = self.declare_hidden(&mut block, Expr::opaque(end), false).read();
        if *step > 0 && self.percent(15) {
            end = length(list.read());
        }
        let start = self.maybe_opaque(*first);
        if *step == 1 && self.percent(45) {
            let range = Op::Range { is_inclusive }.of(&Type::Range, [start, end]);
            self.add(&mut block, Action::For(Pattern::Bind(variable.name), range, body));
            return block;
        }

        self.add(&mut block, Action::Declare(variable.clone(), start));
        let operator = if *step > 0 { Operator::Add } else { Operator::Subtract };
        self.add(&mut body, Action::Assign(variable.read(), Some(operator), Expr::int(step.abs())));
        let comparison = match (*step > 0, is_inclusive) {
            (true, true) => Comparison::LessOrEqual,
            (true, false) => Comparison::Less,
            (false, true) => Comparison::GreaterOrEqual,
            (false, false) => Comparison::Greater,
        };
        let mut goes_on = variable.read().compare(comparison, end);
        match self.rng.u32(0..8) {
            0 | 1 => {
                let test_at_end = std::mem::replace(&mut goes_on, Expr::bool(true));
                self.add_if(&mut body, Op::Not.of(&Type::Bool, [test_at_end]), Action::Break);
            }
            // Stepping first takes the counter past what the test allows.
            2 => body.rotate_right(1),
            _ => {}
        }
        self.add(&mut block, Action::While(goes_on, body));
        block
    }
}
