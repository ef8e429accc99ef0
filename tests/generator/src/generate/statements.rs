//! Blocks, and the plain statements in them.

use std::ops::RangeInclusive;

use super::paths::Access;
use super::{Generator, Theme};
use crate::program::{Action, Binding, Block, Consumer, ContainerMethod, Expr, Method, Op, Type};

const DEEPEST_NESTING: u32 = 2;

pub(super) type Maker = fn(&mut Generator, &mut Block);

impl Generator {
    /// Adds a statement, or a few that belong together. One that finds nothing to work on adds none.
    pub(super) fn statement(&mut self, block: &mut Block) {
        let nests = u32::from(self.context.nesting < DEEPEST_NESTING);
        let is_outermost = u32::from(self.context.nesting == 0);
        let can_leave = self.context.is_in_loop || self.context.returns.is_some();
        let makers: [(u32, Maker); 21] = [
            (8, Self::declaration),
            (12, Self::assignment),
            (8, Self::compound_assignment),
            (2, Self::exchange),
            (7, Self::container_change),
            (self.favour(Theme::Interfaces, 4) + self.favour(Theme::Closures, 4), Self::call),
            (self.favour(Theme::Integers, 1) * 2, Self::edge),
            (4 * u32::from(can_leave), Self::early_exit),
            (25 * u32::from(self.context.generator.is_some()), Self::yield_),
            (u32::from(self.theme == Theme::Aliasing), |this, block| {
                this.add(block, Action::Collect)
            }),
            (nests * 4, Self::if_),
            (nests * 2, Self::while_),
            (nests * self.favour(Theme::Generators, 4), Self::for_),
            (nests * self.favour(Theme::Patterns, 3), Self::match_),
            (nests * self.favour(Theme::Patterns, 2), Self::if_matches),
            (nests * self.favour(Theme::Closures, 2), Self::nested_function),
            (nests * self.favour(Theme::Aliasing, 6), Self::hold_and_overwrite),
            (is_outermost * self.favour(Theme::Loops, 0) * 16, Self::index_loop),
            (is_outermost * self.favour(Theme::TwoWay, 1), Self::dialogue),
            (is_outermost * self.favour(Theme::Interference, 1), Self::interference),
            (self.favour(Theme::Cycles, 1), Self::cycle),
        ];
        self.weighted(&makers)(self, block);
    }

    /// The kind of statement that the theme is about.
    pub(super) fn themed_statement(&mut self, block: &mut Block) {
        let makers: &[Maker] = match self.theme {
            Theme::Aliasing => &[Self::hold_and_overwrite],
            Theme::Closures => &[Self::nested_function],
            Theme::Cycles => &[Self::cycle],
            Theme::Delegation => &[Self::for_],
            Theme::Generators => &[Self::pipeline],
            Theme::Interference => &[Self::interference],
            Theme::TwoWay => &[Self::dialogue],
            Theme::Integers => &[Self::edge, Self::edge_after_travel],
            Theme::Interfaces => &[Self::call],
            Theme::Loops => &[Self::index_loop],
            Theme::Patterns => &[Self::match_, Self::match_, Self::if_matches],
        };
        self.pick(makers)(self, block);
    }

    /// A nested block, which ends by showing some of the names from position `visible` on.
    pub(super) fn body(&mut self, length: RangeInclusive<usize>, visible: usize) -> Block {
        self.scoped(|this| {
            this.context.nesting += 1;
            let mut block = Block::new();
            for _ in 0..length.start() + this.extra(length.end() - length.start()) {
                this.statement(&mut block);
            }
            this.observe_some(&mut block, visible, 1);
            block
        })
    }

    pub(super) fn declare(&mut self, block: &mut Block, value: Expr) -> Binding {
        let is_mutable = self.percent(80);
        let binding = self.declare_hidden(block, value, is_mutable);
        self.scope.push(binding.clone());
        binding
    }

    /// Declares a variable that other statements will not use.
    pub(super) fn declare_hidden(
        &mut self,
        block: &mut Block,
        value: Expr,
        is_mutable: bool,
    ) -> Binding {
        let binding = self.binding(&value.ty, is_mutable);
        self.add(block, Action::Declare(binding.clone(), value));
        binding
    }

    pub(super) fn declaration(&mut self, block: &mut Block) {
        let ty = self.palette_type();
        let value = self.refill().expr(&ty);
        self.declare(block, value);
    }

    pub(super) fn print(&mut self, block: &mut Block, value: Expr) {
        self.add(block, Action::Show(value));
    }

    /// Prints a variable, or something that can be reached from it.
    pub(super) fn observe(&mut self, block: &mut Block, variable: &Binding) {
        self.budget = 2;
        let shown = match &variable.ty {
            Type::Generator(item) if self.is_worth_showing(item) && self.rng.bool() => {
                Some(variable.read().method(Method::Consumer(Consumer::ToList), &item.list(), []))
            }
            _ => self.path_from(variable, Self::is_worth_showing),
        };
        if let Some(shown) = shown {
            self.print(block, shown);
        }
    }

    pub(super) fn observe_some(&mut self, block: &mut Block, visible: usize, count: usize) {
        let mut variables = self.scope[visible..].to_vec();
        self.rng.shuffle(&mut variables);
        variables.iter().take(count).for_each(|variable| self.observe(block, variable));
    }

    fn assignment(&mut self, block: &mut Block) {
        let Some(place) = self.refill().path(Access::Assign, |_, _| true) else { return };
        let value = self.refill().expr(&place.ty);
        self.add(block, Action::Assign(place, None, value));
    }

    fn compound_assignment(&mut self, block: &mut Block) {
        let has_operators =
            |_: &Self, ty: &Type| ty.is_integer() || matches!(ty, Type::Str | Type::Float);
        let Some(place) = self.refill().path(Access::Assign, has_operators) else { return };
        let (operator, value) = (self.operator(&place.ty), self.refill().expr(&place.ty));
        self.add(block, Action::Assign(place, Some(operator), value));
    }

    fn exchange(&mut self, block: &mut Block) {
        let Some(a) = self.path(Access::Repeat, |_, _| true) else { return };
        let Some(b) = self.path(Access::Repeat, |_, ty| *ty == a.ty) else { return };
        let pair = Type::Tuple([a.ty.clone(), b.ty.clone()].into());
        let places = Op::Tuple.of(&pair, [a.clone(), b.clone()]);
        self.add(block, Action::Assign(places, None, Op::Tuple.of(&pair, [b, a])));
    }

    fn container_change(&mut self, block: &mut Block) {
        let is_container = |_: &Self, ty: &Type| matches!(ty, Type::List(_) | Type::Map(..));
        if let Some(container) = self.refill().path(Access::Mutate, is_container) {
            self.add_change(block, container);
        }
    }

    pub(super) fn add_change(&mut self, block: &mut Block, container: Expr) {
        let change = self.refill().change(container);
        self.keep_or_drop(block, change);
    }

    pub(super) fn change(&mut self, container: Expr) -> Expr {
        use ContainerMethod::*;
        let (method, item) = match &container.ty {
            Type::Map(_, item) => (self.pick(&[Set, Set, Remove, Remove, Clear]), item),
            Type::List(item) => (
                self.pick(&[Push, Push, Push, Pop, Pop, Insert, Remove, Clear, Swap, Reverse]),
                item,
            ),
            _ => unreachable!("only containers change size"),
        };
        let arguments = match method {
            Push => vec![self.expr(item)],
            Insert | Set => vec![self.key(&container), self.expr(item)],
            Remove => vec![self.key(&container)],
            Swap => vec![Expr::int(0), self.key(&container)],
            _ => Vec::new(),
        };
        let result = match (method, &container.ty) {
            (Remove, Type::List(_)) => Type::clone(item),
            (Pop | Remove, _) => item.option(),
            _ => Type::Unit,
        };
        container.method(Method::Container(method), &result, arguments)
    }

    pub(super) fn keep_or_drop(&mut self, block: &mut Block, value: Expr) {
        if value.ty == Type::Unit || self.percent(25) {
            self.add(block, Action::Evaluate(value));
        } else {
            self.declare(block, value);
        }
    }

    fn edge(&mut self, block: &mut Block) {
        let ty = self.integer_type();
        let value = self.refill().at_edge(&ty);
        // An unused result must still be checked.
        if self.percent(15) {
            self.add(block, Action::Evaluate(value))
        } else {
            self.print(block, value)
        }
    }

    fn if_(&mut self, block: &mut Block) {
        let (condition, visible) = (self.refill().condition(), self.scope.len());
        let (then, otherwise) = (self.body(1..=2, visible), self.body(0..=1, visible));
        self.add(block, Action::If(condition, then, otherwise));
    }

    fn early_exit(&mut self, block: &mut Block) {
        let condition = self.refill().condition();
        let exit = match self.context.returns.clone() {
            Some(ty) if !self.context.is_in_loop || self.percent(30) => {
                Action::Return(self.expr(&ty))
            }
            _ => self.pick(&[Action::Break, Action::Continue]),
        };
        self.add_if(block, condition, exit);
    }

    pub(super) fn add_if(&mut self, block: &mut Block, condition: Expr, action: Action) {
        let mut then = Block::new();
        self.add(&mut then, action);
        self.add(block, Action::If(condition, then, Block::new()));
    }
}
