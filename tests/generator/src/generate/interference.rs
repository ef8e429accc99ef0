//! A container that changes size while something may be iterating over it.
//!
//! The change mostly depends on the input, so that one run panics and another must not.

use super::{Context, Generator};
use crate::program::{
    Action, Adapter, Binding, Block, Comparison, Consumer, Expr, Function, Method, Op, Type,
};

impl Generator {
    pub(super) fn interference(&mut self, block: &mut Block) {
        let item = self.palette_type();
        let ty =
            if self.percent(85) { item.list() } else { Type::Map(Type::Int.into(), item.into()) };
        let value = self.constant(&ty);
        let container = self.declare_hidden(block, value, true);
        let (condition, change) = self.change_of(block, &container);
        let source = match self.rng.u32(0..5) {
            0 | 1 => container.read(),
            2 => {
                let ty = ty.item().expect("a container has items").generator();
                container.read().method(Method::Adapter(Adapter::Skip), &ty, [Expr::int(0)])
            }
            _ => self.walker(block, &container),
        };
        let item = source.ty.item().expect("the source is iterable");
        match (self.rng.u32(0..4), &source.ty, &change.op) {
            (0..3, Type::Generator(_), _) => {
                let generator = self.declare_hidden(block, source, false);
                let next = generator.read().method(Method::Next, &item.option(), []);
                let (steps, moment) = (self.rng.usize(1..=3), self.rng.usize(0..3));
                for step in 0..=steps {
                    if step == moment.min(steps) {
                        self.add_if(block, condition.clone(), Action::Evaluate(change.clone()));
                    }
                    if step < steps {
                        self.print_or_drop(block, next.clone());
                    }
                }
            }
            (0, _, Op::Call) => {
                let pair = Type::Tuple([Type::Unit, Type::Bool].into());
                let changes = Op::Project(1)
                    .of(&Type::Bool, [Op::Tuple.of(&pair, [change, Expr::bool(false)])]);
                let test = Op::And.of(&Type::Bool, [condition, changes]);
                let test = Op::Lambda(vec![self.binding(&item, false)])
                    .of(&Type::function(vec![item], Type::Bool), [test]);
                self.print(
                    block,
                    source.method(Method::Consumer(Consumer::Any), &Type::Bool, [test]),
                );
            }
            _ => {
                self.loop_over(block, source, |this, body| {
                    this.add_if(body, condition, Action::Evaluate(change.clone()))
                });
                // However the loop was left, it holds the container no longer.
                self.add(block, Action::Evaluate(change));
            }
        }
        self.observe(block, &container);
    }

    fn print_or_drop(&mut self, block: &mut Block, value: Expr) {
        if self.is_worth_showing(&value.ty) {
            self.print(block, value)
        } else {
            self.add(block, Action::Evaluate(value))
        }
    }

    /// A condition, and an expression that changes `container` itself or through a call.
    fn change_of(&mut self, block: &mut Block, container: &Binding) -> (Expr, Expr) {
        let condition =
            Expr::nudged(0).compare(Comparison::Greater, Expr::int(self.rng.i64(-1..=0)));
        // It may be moved into another function, so it must not return or yield.
        let mut change = self.scoped(|this| {
            this.context = Context::default();
            this.refill().change(container.read())
        });
        if self.percent(60) {
            let callee = self.procedure(block, Vec::new(), |this, body| {
                this.add(body, Action::Evaluate(change.clone()))
            });
            change = Op::Call.of(&Type::Unit, [callee]);
        }
        (condition, change)
    }

    /// Defines and calls a generator that yields from inside a loop over `container`.
    fn walker(&mut self, block: &mut Block, container: &Binding) -> Expr {
        let (parameter, mut body) = (self.binding(&container.ty, false), Block::new());
        let result = self.palette_type().generator();
        self.scoped(|this| {
            let (returns, generator) = (Some(Type::Unit), Some(result.clone()));
            this.context = Context { returns, generator, nesting: 1, ..Context::default() };
            this.loop_over(&mut body, parameter.read(), Self::yield_);
        });
        let name = self.binding(&Type::function(vec![container.ty.clone()], result.clone()), false);
        let function = Function {
            parameters: vec![parameter],
            result: result.clone(),
            is_generator: true,
            body,
        };
        self.add(block, Action::Define(name.name, function));
        Op::Call.of(&result, [name.read(), container.read()])
    }
}
