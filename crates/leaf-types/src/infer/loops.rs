//! Loops, what they iterate over, and `break`.

use leaf_hir::{Expr, ExprId, Literal, Name, PatternId, StmtId, TargetId, TypeDef, type_data};

use super::expect::{Expect, Why};
use super::obligations::{Cause, propose_conformance};
use super::patterns::PatternUse;
use super::{Context, Instance, Iteration, result_ty};
use crate::conformance::{interface_args, interface_id};
use crate::problem::{Change, Problem};
use crate::{Predicate, Ty, TyKind, codes};

impl Context<'_> {
    pub(super) fn infer_loop(&mut self, target: TargetId, body: ExprId, expect: Expect) -> Ty {
        let expect = if let Expect::Type(..) = expect { expect } else { Expect::Any };
        let join = self.start_join(body, expect);
        self.loops.push((target, join));
        self.infer(body, Expect::Discard);
        self.loops.pop().map_or(Ty::ERROR, |(_, join)| self.finish_join(join))
    }

    pub(super) fn infer_break(
        &mut self,
        expr: ExprId,
        target: TargetId,
        value: Option<ExprId>,
    ) -> Ty {
        let Some((_, join)) = self.loops.iter_mut().rfind(|(it, _)| *it == target) else {
            self.infer_orphans(value);
            return Ty::NEVER;
        };
        let Expect::Type(ty, mut why) = join.expect else { return Ty::NEVER };
        join.values.push((value.unwrap_or(expr), ty));
        if let Why::Branch(_) = why {
            why = Why::Branch(join.values[0].0);
        }
        self.check_operand_or_unit(expr, value, ty, why);
        Ty::NEVER
    }

    /// Whether a `while` or a three-part `for` can only be left by `return` or a panic.
    pub(super) fn is_endless(&self, target: TargetId, condition: Option<ExprId>) -> bool {
        !self.body[target].has_break
            && condition
                .is_none_or(|it| matches!(self.body[it], Expr::Literal(Literal::Bool(true))))
    }

    pub(super) fn infer_for(
        &mut self,
        stmt: StmtId,
        pattern: PatternId,
        source: ExprId,
        body: ExprId,
    ) {
        let mark = self.mark();
        let source_ty = self.infer_structure(source);
        let item = match self.iteration(source, source_ty) {
            Some(iteration) => {
                let item = iteration.item;
                self.out.iterations.insert(stmt, iteration);
                item
            }
            None if source_ty == Ty::NEVER || source_ty == Ty::ERROR => source_ty,
            None => {
                let problem = self.not_iterable(source, source_ty);
                self.fail(problem)
            }
        };
        self.end_statement(mark);
        self.infer_pattern(pattern, item, PatternUse::Destructuring);
        self.infer(body, Expect::Discard);
    }

    fn iteration(&mut self, source: ExprId, ty: Ty) -> Option<Iteration> {
        let lang = self.lang;
        let Some(iterable) = self.solver.view_as(ty, lang.iterable) else {
            let interface = self.solver.view_as(ty, lang.iterator)?;
            self.require(Predicate { subject: ty, interface }, source.into(), Cause::Loop);
            let next = self.interface_method(ty, interface, "next")?;
            return Some(Iteration { item: interface.args()[0], iter: None, iterator: ty, next });
        };
        self.require(Predicate { subject: ty, interface: iterable }, source.into(), Cause::Loop);
        let item = iterable.args()[0];
        let iter = self.interface_method(ty, iterable, "iter")?;
        // The method's own result spares the loop a dynamic call for each item.
        let declared = result_ty(self.db, iter.function).substitute(&iter.type_args);
        let offered = self.solver.view_as(declared, lang.iterator);
        if offered.is_some_and(|offered| offered.args() == [item]) {
            let next = self.interface_method(declared, offered?, "next")?;
            return Some(Iteration { item, iter: Some(iter), iterator: declared, next });
        }
        let iterator = Ty::new(TyKind::Interface(lang.iterator), &[item]);
        let iter = self.method_as_declared(ty, iterable, "iter")?;
        let next = self.interface_method(iterator, iterator, "next")?;
        Some(Iteration { item, iter: Some(iter), iterator, next })
    }

    /// The type's own method if it is known to have one, and else the interface's.
    fn interface_method(&self, ty: Ty, interface: Ty, name: &str) -> Option<Instance> {
        let own = match ty.definition(self.db) {
            Some(TypeDef::Interface(_)) | None => None,
            Some(def) => type_data(self.db, def).method(Name::new(name)),
        };
        match own {
            Some(function) => Some(Instance { function, type_args: ty.args().into() }),
            None => self.method_as_declared(ty, interface, name),
        }
    }

    fn method_as_declared(&self, ty: Ty, interface: Ty, name: &str) -> Option<Instance> {
        let function = type_data(self.db, TypeDef::Interface(interface_id(interface)))
            .method(Name::new(name))?;
        Some(Instance { function, type_args: interface_args(ty, interface).into() })
    }

    fn not_iterable(&mut self, source: ExprId, ty: Ty) -> Problem {
        let message =
            format!("a `for` loop cannot walk `{}`, which is not `Iterable`", self.show(ty));
        let problem = Problem::error(codes::NOT_ITERABLE, source, message);
        match ty.kind() {
            TyKind::Int | TyKind::Uint | TyKind::Byte => problem
                .advise("count with a range, as in `0..n`")
                .fix("count from 0", source, Change::surround("0..", "")),
            TyKind::Str => problem.advise("walk its `.chars()` or its `.bytes()`").fix(
                "walk its characters",
                source,
                self.method_call(source, "chars"),
            ),
            TyKind::Generator => problem.help(
                "only a generator that returns `()` and is sent nothing is iterable; \
                 drive this one with `.next(None)`",
            ),
            _ if self.payload(ty).is_some() => self.propose_unwrapping(problem, ty),
            _ => {
                let interface = Ty::new(TyKind::Interface(self.lang.iterable), &[Ty::ERROR]);
                propose_conformance(self.db, problem, ty, interface)
            }
        }
    }
}
