//! An expression of any given type.

use super::paths::Access;
use super::{Context, Generator, Theme};
use crate::program::{
    Comparison, ContainerMethod, Expr, Literal, Method, Op, Operator, Type, Variant,
};

/// At this budget, whatever can be empty is.
const EXHAUSTED: i32 = -7;

/// Around the 15 bytes that a `str` holds inline.
const TEXTS: [&str; 6] = [
    "",
    "a",
    "fourteen bytes",
    "just fifteen...",
    "sixteen bytes ok",
    "a text that is far too long to lie inline",
];

const FLOATS: [f64; 8] = [0.0, -0.0, 1.0, -1.5, 0.1, 3.25, 1e300, 5e-324];

type Maker = fn(&mut Generator, &Type) -> Option<Expr>;

impl Generator {
    /// Starts the expressions of one statement.
    pub(super) fn refill(&mut self) -> &mut Self {
        self.budget = self.rng.i32(1..=4) + self.extra(3) as i32;
        self
    }

    pub(super) fn exprs(&mut self, types: &[Type]) -> Vec<Expr> {
        types.iter().map(|ty| self.expr(ty)).collect()
    }

    pub(super) fn expr(&mut self, ty: &Type) -> Expr {
        self.budget -= 1;
        if self.budget > 0
            && self.percent(60)
            && let Some(expr) = self.operation(ty)
        {
            return expr;
        }
        if self.percent(75)
            && let Some(expr) = self.path(Access::Read, |_, it| it == ty)
        {
            return expr;
        }
        self.construct(ty)
    }

    /// A value that depends on nothing, and cannot panic.
    pub(super) fn constant(&mut self, ty: &Type) -> Expr {
        let scope = std::mem::take(&mut self.scope);
        self.budget = 0;
        let expr = self.construct(ty);
        self.scope = scope;
        expr
    }

    /// A new value, whose parts may be old.
    pub(super) fn construct(&mut self, ty: &Type) -> Expr {
        let is_exhausted = self.budget <= EXHAUSTED;
        let length =
            if is_exhausted { 0 } else { self.weighted(&[(1, 0), (4, 1), (6, 2), (3, 3)]) };
        match ty {
            Type::Bool if self.rng.bool() => {
                Expr::nudged(self.rng.i64(0..2)).compare(Comparison::Equal, Expr::int(0))
            }
            Type::Unit | Type::Bool | Type::Byte | Type::Uint | Type::Float => {
                Op::Literal(self.literal(ty)).of(ty, [])
            }
            Type::Int => {
                let value = self.integer(ty);
                self.maybe_opaque(value as i64)
            }
            Type::Str => {
                let literal = Op::Literal(self.literal(ty)).of(ty, []);
                // A literal is never freed, so it would hide a wrong count.
                if self.percent(65) { Op::Allocate.of(ty, [literal]) } else { literal }
            }
            Type::Tuple(parts) => Op::Tuple.of(ty, self.exprs(parts)),
            Type::List(item) => Op::List.of(ty, (0..length).map(|_| self.expr(item))),
            Type::Map(key, value) => Op::Map
                .of(ty, (0..length).flat_map(|at| [self.numbered_key(key, at), self.expr(value)])),
            Type::Struct(index) => {
                Op::Struct(*index).of(ty, self.exprs(&self.declarations.structs[*index].clone()))
            }
            Type::Option(_) | Type::Enum(_) => {
                let variants = self.declarations.variants(ty);
                let is_first = is_exhausted || self.percent(20);
                let at = if is_first { 0 } else { self.rng.usize(1..variants.len()) };
                Op::Variant(variants[at].0).of(ty, self.exprs(&variants[at].1))
            }
            Type::Interface => {
                let index = self.rng.usize(..self.declarations.structs.len());
                Op::Upcast.of(ty, [self.expr(&Type::Struct(index))])
            }
            Type::Function(signature) => self.lambda(&signature.parameters, &signature.result),
            Type::Generator(item) => self.simple_generator(item),
            Type::Range | Type::TwoWay(_) | Type::Answer(_) => {
                unreachable!("no variable is drawn with the type {ty}")
            }
        }
    }

    pub(super) fn literal(&mut self, ty: &Type) -> Literal {
        match ty {
            Type::Unit => Literal::Unit,
            Type::Bool => Literal::Bool(self.rng.bool()),
            Type::Float => Literal::Float(self.pick(&FLOATS)),
            Type::Str => Literal::Str(self.pick(&TEXTS).into()),
            _ => Literal::Integer(self.integer(ty)),
        }
    }

    pub(super) fn lambda(&mut self, parameters: &[Type], result: &Type) -> Expr {
        let bindings: Vec<_> = parameters.iter().map(|ty| self.binding(ty, false)).collect();
        let body = self.scoped(|this| {
            this.context = Context::default();
            this.scope.extend(bindings.iter().cloned());
            this.expr(result)
        });
        Op::Lambda(bindings).of(&Type::function(parameters.to_vec(), result.clone()), [body])
    }

    fn operation(&mut self, ty: &Type) -> Option<Expr> {
        if self.context.generator == Some(Type::TwoWay(ty.clone().into())) && self.percent(40) {
            return Some(Op::Yield.of(ty, [self.expr(ty)]));
        }
        let may_try = matches!(self.context.returns, Some(Type::Option(_)));
        let folds = if self.theme == Theme::Generators { 3 } else { 1 };
        let makers: [(u32, Maker); 5] = [
            (30, Self::operation_of_type),
            (3, |this, ty| Some(Op::If.of(ty, [this.condition(), this.expr(ty), this.expr(ty)]))),
            (6, |this, ty| Some(Op::Otherwise.of(ty, [this.uncertain(ty)?, this.expr(ty)]))),
            (u32::from(may_try) * 10, |this, ty| Some(Op::Try.of(ty, [this.uncertain(ty)?]))),
            (folds, Self::consumer),
        ];
        self.weighted(&makers)(self, ty)
    }

    fn operation_of_type(&mut self, ty: &Type) -> Option<Expr> {
        match ty {
            Type::Byte | Type::Int | Type::Uint | Type::Float => Some(self.arithmetic(ty)),
            Type::Bool => Some(self.condition()),
            Type::Str => self.text_operation(),
            Type::Generator(item) if **item != Type::Interface => Some(self.adapter(item)),
            Type::Option(part) | Type::Generator(part) if **part == Type::Interface => {
                let own = Type::Struct(self.rng.usize(..self.declarations.structs.len()));
                let source =
                    if matches!(ty, Type::Option(_)) { own.option() } else { own.generator() };
                Some(Op::Upcast.of(ty, [self.expr(&source)]))
            }
            Type::Option(part) if part.is_integer() && self.percent(40) => Some(self.checked(part)),
            Type::Option(part) => self.lookup(part),
            Type::List(item) => Some(self.list_operation(item)),
            _ => None,
        }
    }

    pub(super) fn condition(&mut self) -> Expr {
        let ty = self.palette_type();
        let operands = |this: &mut Self, ty: &Type| this.exprs(&[ty.clone(), ty.clone()]);
        match self.rng.u32(0..10) {
            0 => self.pick(&[Op::And, Op::Or]).of(&Type::Bool, operands(self, &Type::Bool)),
            1 => Op::Not.of(&Type::Bool, [self.expr(&Type::Bool)]),
            2..5 if matches!(ty, Type::Struct(_)) => Op::Same.of(&Type::Bool, operands(self, &ty)),
            2..6 if self.is_comparable(&ty) => {
                Op::Compare(self.comparison()).of(&Type::Bool, operands(self, &ty))
            }
            _ => {
                let known = self.path(Access::Read, |_, ty| ty.is_integer());
                let left = known.unwrap_or_else(|| Expr::nudged(self.rng.i64(0..4)));
                let right = if self.percent(75) { left.ty.clone() } else { self.integer_type() };
                left.compare(self.comparison(), self.expr(&right))
            }
        }
    }

    pub(super) fn comparison(&mut self) -> Comparison {
        use Comparison::*;
        self.pick(&[Equal, NotEqual, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual])
    }

    fn text_operation(&mut self) -> Option<Expr> {
        let (ty, text) = (&Type::Str, self.expr(&Type::Str));
        Some(match self.rng.u32(0..6) {
            0 => {
                let bounds = [self.rng.i64(0..2), self.pick(&[1, 14, 15, 16, 17])];
                Op::Slice.of(ty, [text].into_iter().chain(bounds.map(|it| self.maybe_opaque(it))))
            }
            1 | 2 => Op::Text.of(ty, [text, self.path(Access::Read, Self::is_worth_showing)?]),
            _ => text.binary(Operator::Add, self.expr(ty)),
        })
    }

    /// An `Option` whose variant does not show in the source.
    fn uncertain(&mut self, payload: &Type) -> Option<Expr> {
        let ty = payload.option();
        self.path(Access::Read, |_, it| *it == ty).or_else(|| self.lookup(payload))
    }

    /// Gets or takes an item that may not be there.
    fn lookup(&mut self, item: &Type) -> Option<Expr> {
        let holds =
            |_: &Self, ty: &Type| matches!(ty, Type::List(it) | Type::Map(_, it) if **it == *item);
        let container = self.path(Access::Mutate, holds)?;
        let key = self.key(&container);
        let (method, key) = match (&container.ty, self.rng.bool()) {
            (_, true) => (ContainerMethod::Get, Some(key)),
            (Type::List(_), _) => (ContainerMethod::Pop, None),
            _ => (ContainerMethod::Remove, Some(key)),
        };
        Some(container.method(Method::Container(method), &item.option(), key))
    }

    fn list_operation(&mut self, item: &Type) -> Expr {
        let ty = &item.list();
        match self.rng.u32(0..4) {
            0 => self.expr(ty).method(Method::Container(ContainerMethod::Copy), ty, []),
            1 => Op::Slice.of(ty, [self.expr(ty), Expr::int(self.rng.i64(0..2)), Expr::opaque(1)]),
            2 | 3 if *item == Type::Int => Op::Numbers.of(ty, [Expr::int(self.rng.i64(0..6))]),
            _ => self.construct(ty),
        }
    }
}

pub(super) fn option(ty: &Type, payload: Option<Expr>) -> Expr {
    let variant = if payload.is_some() { Variant::Some } else { Variant::None };
    Op::Variant(variant).of(&ty.option(), payload)
}
