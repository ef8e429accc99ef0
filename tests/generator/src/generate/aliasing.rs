//! What the ownership pass must get right: a value stays in use while its place is overwritten.

use super::expressions::option;
use super::paths::Access;
use super::{Context, Generator, Theme};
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

    /// Makes a struct reach itself, and goes on to use it while the collector runs.
    pub(super) fn cycle(&mut self, block: &mut Block) {
        let Some(object) = self.path(Access::Repeat, |_, ty| matches!(ty, Type::Struct(_))) else {
            return;
        };
        let ty @ Type::Struct(index) = &object.ty.clone() else { unreachable!("it is a struct") };
        for (at, field) in self.declarations.structs[*index].clone().iter().enumerate() {
            let link = match field {
                Type::Option(it) if **it == *ty => option(ty, Some(object.clone())),
                Type::List(it) if **it == *ty => {
                    Op::List.of(field, [self.refill().expr(ty), object.clone()])
                }
                Type::Function(it) if it.parameters.is_empty() && it.result == ty.option() => {
                    Op::Lambda(Vec::new()).of(field, [option(ty, Some(object.clone()))])
                }
                _ => continue,
            };
            self.add(block, Action::Assign(Op::Field(at).of(field, [object.clone()]), None, link));
        }
        if self.rng.bool() {
            self.hold_and_overwrite(block);
        } else {
            self.add(block, Action::Collect);
        }
        let survivor = self.declare_hidden(block, object, false);
        let is_leaf = |this: &Self, ty: &Type| {
            this.is_worth_showing(ty)
                && !this.declarations.reaches(ty, |it| matches!(it, Type::Struct(_)))
        };
        if let Some(leaf) = self.refill().path_from(&survivor, is_leaf) {
            self.print(block, leaf);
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
            return self.add_change(block, place.operands.remove(0));
        }
        let value = self.constant(&place.ty);
        self.add(block, Action::Assign(place, None, value));
        if self.percent(if self.theme == Theme::Cycles { 70 } else { 3 }) {
            self.add(block, Action::Collect);
        }
    }

    /// Defines a nested function with no result, and gives a way to call it.
    pub(super) fn procedure(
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
        if self.percent(65) {
            self.define(block, &name, function, 75);
            return name.read();
        }
        self.define(block, &name, function, 0);
        Op::Index.of(&ty, [Op::List.of(&ty.list(), [name.read()]), Expr::opaque(0)])
    }
}
