//! What loops run over: lists, maps, ranges, generators and chains of adapters.

use super::paths::Access;
use super::{Generator, Theme};
use crate::program::{Adapter, Block, Consumer, Expr, Method, Op, Type};

impl Generator {
    /// Runs a chain of adapters, in a loop or into a consumer.
    pub(super) fn pipeline(&mut self, block: &mut Block) {
        let ty = self.palette_type();
        self.budget = 8;
        if self.rng.bool()
            && let Some(result) = self.consumer(&ty)
        {
            let result = self.declare(block, result);
            return self.observe(block, &result);
        }
        let source = self.adapter(&ty);
        self.loop_over(block, source, |_, _| {});
    }

    /// Anything iterable.
    pub(super) fn source(&mut self) -> Expr {
        if self.percent(70)
            && let Some(source) = self.path(Access::Read, |_, ty| ty.item().is_some())
        {
            return source;
        }
        let item = self.palette_type();
        if self.theme == Theme::Generators { self.adapter(&item) } else { self.source_of(&item) }
    }

    fn source_of(&mut self, item: &Type) -> Expr {
        self.budget -= 1;
        if self.budget > 0 && self.theme == Theme::Generators && self.percent(65) {
            return self.adapter(item);
        }
        if let Some(source) = self.path(Access::Read, |_, ty| ty.item().as_ref() == Some(item)) {
            return source;
        }
        if *item == Type::Int && self.percent(60) {
            let ends = [Expr::int(self.rng.i64(-1..2)), Expr::opaque(self.rng.i64(0..5))];
            return Op::Range { is_inclusive: self.rng.bool() }.of(&Type::Range, ends);
        }
        self.construct(&item.list())
    }

    pub(super) fn simple_generator(&mut self, item: &Type) -> Expr {
        let (source, count) = (self.expr(&item.list()), Expr::int(self.rng.i64(2..5)));
        source.method(Method::Adapter(Adapter::Take), &item.generator(), [count])
    }

    pub(super) fn adapter(&mut self, item: &Type) -> Expr {
        use Adapter::*;
        let adapter = match item {
            Type::Tuple(parts) if self.rng.bool() => {
                self.pick(&[Zip, if parts[0] == Type::Int { Indexed } else { Zip }])
            }
            _ => self.pick(&[Map, Map, Map, Filter, Filter, FlatMap, Chain, Take, Skip, TakeWhile]),
        };
        let input = match (adapter, item) {
            (Map | FlatMap, _) => self.palette_type(),
            (Zip, Type::Tuple(parts)) => parts[0].clone(),
            (Indexed, Type::Tuple(parts)) => parts[1].clone(),
            _ => item.clone(),
        };
        let source = self.source_of(&input);
        let argument = match (adapter, item) {
            (Map, _) => Some(self.callback(input, item.clone())),
            (FlatMap, _) => Some(self.callback(input, item.list())),
            (Filter | TakeWhile, _) => Some(self.callback(input, Type::Bool)),
            (Take | Skip, _) => Some(Expr::opaque(self.rng.i64(0..3))),
            (Zip, Type::Tuple(parts)) => Some(self.source_of(&parts[1])),
            (Chain, _) => Some(self.source_of(item)),
            _ => None,
        };
        source.method(Method::Adapter(adapter), &item.generator(), argument)
    }

    /// Runs through something iterable to get a `ty`.
    pub(super) fn consumer(&mut self, ty: &Type) -> Option<Expr> {
        let (consumer, source) = match ty {
            _ if self.percent(20) => (Consumer::Fold, self.source()),
            Type::Int if self.rng.bool() => (Consumer::Count, self.source()),
            Type::Byte | Type::Int | Type::Uint => (Consumer::Sum, self.source_of(ty)),
            Type::Bool => (Consumer::Any, self.source()),
            Type::Option(item) => (Consumer::Find, self.source_of(item)),
            Type::List(item) => (Consumer::ToList, self.source_of(item)),
            _ => return None,
        };
        let item = source.ty.item()?;
        let arguments = match consumer {
            Consumer::Fold => vec![self.expr(ty), self.lambda(&[ty.clone(), item], ty)],
            Consumer::Any | Consumer::Find => vec![self.callback(item, Type::Bool)],
            _ => Vec::new(),
        };
        Some(source.method(Method::Consumer(consumer), ty, arguments))
    }

    fn callback(&mut self, parameter: Type, result: Type) -> Expr {
        self.budget += i32::from(self.budget >= 0);
        self.expr(&Type::function(vec![parameter], result))
    }
}
