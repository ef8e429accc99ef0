//! Numbers and arithmetic, drawn so that results often lie just inside or outside their type.

use super::paths::{Access, length};
use super::{Generator, Theme};
use crate::program::{
    Action, Block, Expr, Function, Literal, Method, NumberMethod, Op, Operator, Type,
};

impl Generator {
    pub(super) fn integer(&mut self, ty: &Type) -> i128 {
        let (min, max) = ty.bounds().into_inner();
        let small = self.rng.i128(0..5);
        let power = self.pick(&[8, 30, 31, 32, 62, 63]);
        let edges = if self.theme == Theme::Integers { 4 } else { 1 };
        let choices = [
            (30, small),
            (6, self.rng.i128(-9..100)),
            (edges, -1),
            (edges, max - small),
            (edges, min + small),
            (edges, (1 << power) + small - 2),
        ];
        self.weighted(&choices).clamp(min, max)
    }

    pub(super) fn maybe_opaque(&mut self, value: i64) -> Expr {
        if self.rng.bool() { self.hidden(value) } else { Expr::int(value) }
    }

    /// A number that the compiler cannot see, and that may be one off in another run.
    pub(super) fn hidden(&mut self, value: i64) -> Expr {
        if self.percent(35) { Expr::nudged(value) } else { Expr::opaque(value) }
    }

    /// An operator that has a compound assignment for `ty`.
    pub(super) fn operator(&mut self, ty: &Type) -> Operator {
        use Operator::*;
        match ty {
            Type::Str => Add,
            Type::Float => self.pick(&[Add, Subtract, Multiply, Divide]),
            _ if self.percent(65) => self.pick(&[Add, Add, Add, Subtract, Subtract, Multiply]),
            _ => self.pick(&[
                Divide, Remainder, Remainder, BitAnd, BitOr, BitXor, ShiftLeft, ShiftRight,
            ]),
        }
    }

    pub(super) fn arithmetic(&mut self, ty: &Type) -> Expr {
        use NumberMethod::*;
        let edges = if self.theme == Theme::Integers { 5 } else { 0 };
        match self.rng.u32(0..14 + edges) {
            0 | 1 => self.conversion(ty),
            2 if ty.is_integer() => {
                let method = self.pick(&[Min, Max, Mod, WrappingAdd, WrappingSub, WrappingMul]);
                self.unknown(ty).method(Method::Number(method), ty, [self.expr(ty)])
            }
            3 if *ty == Type::Int => {
                self.pick(&[Op::Negate, Op::Method(Method::Number(Abs))]).of(ty, [self.expr(ty)])
            }
            4 | 5 if let Some(measure) = self.measure(ty) => measure,
            6 if ty.is_integer() => self.bounded(ty).0,
            13.. if ty.is_integer() => self.at_edge(ty),
            _ => self.unknown(ty).binary(self.operator(ty), self.expr(ty)),
        }
    }

    pub(super) fn checked(&mut self, ty: &Type) -> Expr {
        use NumberMethod::*;
        let method = Method::Number(self.pick(&[CheckedAdd, CheckedSub, CheckedMul]));
        self.unknown(ty).method(method, &ty.option(), [self.expr(ty)])
    }

    fn conversion(&mut self, ty: &Type) -> Expr {
        use NumberMethod::*;
        let method = self.pick(&match ty {
            Type::Byte => [ToByte, WrapToByte],
            Type::Uint => [ToUint, WrapToUint],
            Type::Int => [ToInt, WrapToInt],
            _ => [ToFloat; 2],
        });
        let source = self.pick(&[Type::Int, Type::Uint, Type::Byte]);
        self.unknown(&source).method(Method::Number(method), ty, [])
    }

    /// A length, or a byte of a text.
    fn measure(&mut self, ty: &Type) -> Option<Expr> {
        let has_length =
            |_: &Self, ty: &Type| matches!(ty, Type::Str | Type::List(_) | Type::Map(..));
        match ty {
            Type::Int => self.path(Access::Read, has_length).map(length),
            Type::Byte => {
                let (text, at) = (self.expr(&Type::Str), self.pick(&[0, 1, 14, 15, 16]));
                Some(Op::Index.of(ty, [text, self.maybe_opaque(at)]))
            }
            _ => None,
        }
    }

    /// Anything but a literal, which would only test constant folding.
    fn unknown(&mut self, ty: &Type) -> Expr {
        let expr = self.expr(ty);
        let Op::Literal(Literal::Integer(value)) = expr.op else { return expr };
        let wrap = match ty {
            Type::Byte => NumberMethod::WrapToByte,
            Type::Uint => NumberMethod::WrapToUint,
            _ => return self.hidden(value as i64),
        };
        self.hidden(value as i64).method(Method::Number(wrap), ty, [])
    }

    /// Something whose size a range analysis can limit, and about that limit.
    fn bounded(&mut self, ty: &Type) -> (Expr, i128) {
        let (value, limit) = (self.unknown(ty), self.rng.i128(1..5));
        let [at_limit, above] = [limit, limit + 1].map(|it| Expr::integer(ty, it));
        let expr = match self.rng.u32(0..6) {
            0 | 1 => value.binary(Operator::Remainder, above),
            2 => value.binary(Operator::BitAnd, at_limit),
            3 => value.method(Method::Number(NumberMethod::Mod), ty, [above]),
            4 => value.method(Method::Number(NumberMethod::Min), ty, [at_limit]),
            _ => {
                let test = value.clone().compare(self.comparison(), at_limit.clone());
                if matches!(value.op, Op::Variable(_)) {
                    Op::If.of(ty, [test, value, at_limit])
                } else {
                    value
                }
            }
        };
        (expr, limit)
    }

    /// Sends a few numbers through places and functions, and takes each to an edge when it arrives.
    /// A range analysis must notice every one of them.
    pub(super) fn edge_after_travel(&mut self, block: &mut Block) {
        let is_integer = |_: &Self, ty: &Type| ty.is_integer();
        let place = self.path(Access::Repeat, is_integer);
        let ty = place.as_ref().map_or(Type::Int, |place| place.ty.clone());
        let (parameter, mut body) = (self.binding(&ty, false), Block::new());
        let mut arrived = parameter.read();
        if let Some(place) = &place {
            let operator = self.pick(&[None, None, Some(Operator::Add), Some(Operator::Subtract)]);
            self.add(&mut body, Action::Assign(place.clone(), operator, arrived));
            arrived = place.clone();
        }
        let is_checked_inside = self.rng.bool();
        let limit = self.rng.i128(1..5);
        if is_checked_inside {
            arrived = self.push_to_edge(arrived, limit);
        }
        let name = self.binding(&Type::function(vec![ty.clone()], ty.clone()), false);
        self.add(&mut body, Action::Return(arrived));
        let function =
            Function { parameters: vec![parameter], result: ty.clone(), is_generator: false, body };
        self.define(block, &name, function, 70);
        for _ in 0..2 {
            let small = Expr::integer(&ty, self.rng.i128(-limit..=limit).max(*ty.bounds().start()));
            let argument = if self.rng.bool() { small } else { self.refill().bounded(&ty).0 };
            let result = Op::Call.of(&ty, [name.read(), argument]);
            let result = if is_checked_inside { result } else { self.push_to_edge(result, limit) };
            self.print(block, result);
        }
    }

    /// An operation that overflows for the largest values of its operand, or only just does not.
    pub(super) fn at_edge(&mut self, ty: &Type) -> Expr {
        let (value, limit) = if self.rng.bool() {
            self.bounded(ty)
        } else {
            (self.unknown(ty), self.rng.i128(1..5))
        };
        self.push_to_edge(value, limit)
    }

    fn push_to_edge(&mut self, value: Expr, limit: i128) -> Expr {
        let ty = &value.ty.clone();
        let (min, max) = ty.bounds().into_inner();
        let room = limit - self.rng.i128(0..=1);
        let number = |value: i128| Expr::integer(ty, value.clamp(min, max));
        match self.rng.u32(0..6) {
            0 | 1 => value.binary(Operator::Add, number(max - room)),
            2 => number(min + room).binary(Operator::Subtract, value),
            3 => number(max - room).binary(Operator::Subtract, value),
            4 => value.binary(Operator::Add, number(min + room)),
            _ => value.binary(Operator::Multiply, number(max / limit + limit - room)),
        }
    }
}
