//! What the ownership pass must get right: a value stays in use while its place is overwritten.

use super::paths::Access;
use super::{Context, Generator};
use crate::program::{Action, Binding, Block, Expr, Function, Op, Type};

impl Generator {
    pub(super) fn hold_and_overwrite(&mut self, block: &mut Block) {
        let is_counted =
            |_: &Self, ty: &Type| !ty.is_integer() && !matches!(ty, Type::Bool | Type::Float);
        let Some(place) = self.path(Access::Repeat, is_counted) else { return };
        let ty = place.ty.clone();
        let overwrite = |this: &mut Self, block: &mut Block| this.overwrite(block, &place);
        match self.rng.u32(0..8) {
            0 => {
                let held = self.declare(block, place.clone());
                overwrite(self, block);
                self.observe(block, &held);
            }
            1 | 2 => {
                let callee = self.procedure(block, Vec::new(), overwrite);
                let held = self.declare(block, place.clone());
                self.add(block, Action::Evaluate(Op::Call.of(&Type::Unit, [callee])));
                self.observe(block, &held);
            }
            3 | 4 => {
                let parameter = self.binding(&ty, false);
                let callee = self.procedure(block, vec![parameter.clone()], |this, body| {
                    overwrite(this, body);
                    this.observe(body, &parameter);
                });
                self.add(
                    block,
                    Action::Evaluate(Op::Call.of(&Type::Unit, [callee, place.clone()])),
                );
            }
            5 => {
                // Only an unfinished expression holds the value.
                let call = Op::Call.of(&Type::Unit, [self.procedure(block, Vec::new(), overwrite)]);
                let pair = Op::Tuple
                    .of(&Type::Tuple([ty.clone(), Type::Unit].into()), [place.clone(), call]);
                let held = self.declare(block, Op::Project(0).of(&ty, [pair]));
                self.observe(block, &held);
            }
            _ if ty.item().is_some() => self.loop_over(block, place.clone(), overwrite),
            _ => self.match_on(block, place.clone(), overwrite),
        }
    }

    /// Replaces or changes `place`, or something on the way to it, perhaps under another name.
    fn overwrite(&mut self, block: &mut Block, place: &Expr) {
        let way = std::iter::successors(Some(place), |step| step.operands.first());
        let places = way.filter(|it| matches!(it.op, Op::Variable(_) | Op::Field(_) | Op::Index));
        let mut place = self.pick(&places.collect::<Vec<_>>()).clone();
        if let Some(holder) = place.operands.first_mut() {
            *holder = self.declare_hidden(block, holder.clone(), true).read();
        } else if !self
            .scope
            .iter()
            .any(|it| it.is_mutable && matches!(place.op, Op::Variable(name) if name == it.name))
        {
            return;
        }
        if matches!(place.op, Op::Index) && self.rng.bool() {
            return self.refill().change(block, place.operands.remove(0));
        }
        let value = self.constant(&place.ty);
        self.add(block, Action::Assign(place, None, value));
        if self.percent(3) {
            self.add(block, Action::Collect);
        }
    }

    /// Defines a nested function with no result, and gives a way to call it.
    fn procedure(
        &mut self,
        block: &mut Block,
        parameters: Vec<Binding>,
        fill: impl FnOnce(&mut Self, &mut Block),
    ) -> Expr {
        let ty = Type::function(parameters.iter().map(|it| it.ty.clone()).collect(), Type::Unit);
        let (name, mut body) = (self.binding(&ty, false), Block::new());
        self.scoped(|this| {
            this.context = Context::default();
            fill(this, &mut body);
        });
        let function = Function { parameters, result: Type::Unit, is_generator: false, body };
        self.add(block, Action::Define(name.name, function));
        let hidden_from_inlining =
            Op::Index.of(&ty, [Op::List.of(&ty.list(), [name.read()]), Expr::opaque(0)]);
        if self.rng.bool() { hidden_from_inlining } else { name.read() }
    }
}
