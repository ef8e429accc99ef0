//! `yield`.
//!
//! A suspended generator holds nothing locked, so that no program can tell when it is freed. Its
//! loops lock their collections again when it resumes, and panic if those changed meanwhile.

use leaf_hir::{Expr, ExprId, Pattern, Stmt};
use leaf_types::{Ty, TyKind};

use super::flow::Label;
use super::for_loop::{ForLoop, Lock};
use super::{Flow, Lowerer};
use crate::{Comparison, Exit, ListOp, Op, Type, Value};

impl Lowerer<'_> {
    /// Gives the value that was sent, unless the generator takes none.
    pub(super) fn yield_(&mut self, expr: ExprId, operand: Option<ExprId>) -> Flow<Option<Value>> {
        let Some(&[yielded, _, sent]) = self.generator_ty.map(Ty::args) else {
            unreachable!("`yield` lies in a generator");
        };
        let value = self.operand_or_unit(operand, yielded)?;
        self.at_expr(expr);
        self.suspend(|this| {
            let resumed = this.builder.add_block("yield.resume");
            this.builder.terminate(Exit::Yield, Some(value), vec![resumed.into()]);
            this.builder.switch_to(resumed);
            (sent != Ty::NEVER).then(|| this.emit(Op::Sent, &[], sent)).transpose()
        })
    }

    fn suspend<T>(&mut self, suspension: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        let locks = self.locks_from(0);
        let mut lists = Vec::new();
        for &lock in locks.iter().rev() {
            if let Lock::List(list) = lock {
                lists.push((list, self.changes(list)));
            }
            self.unlock(lock)?;
        }
        let result = suspension(self)?;
        // Any other collection is watched by its iterator.
        let changed = self.label("yield.changed");
        for (list, before) in lists {
            let after = self.changes(list);
            let is_unchanged = self.builder.compare(Comparison::Equal, before, after);
            self.require(is_unchanged, "yield.unchanged", changed);
        }
        let unchanged = self.builder.block;
        if self.enter(changed).is_ok() {
            let panic = Exit::Panic("a list was changed during iteration");
            self.builder.terminate(panic, None, Vec::new());
            self.builder.switch_to(unchanged);
        }
        locks.into_iter().try_for_each(|lock| self.lock(lock))?;
        Ok(result)
    }

    fn changes(&mut self, list: Value) -> Value {
        self.builder.emit(Op::List(ListOp::Changes), &[list], Type::INT)
    }

    /// Whether a loop is `for x in call() yield x`, with nothing converted and nothing sent.
    pub(super) fn only_yields_again(&self, for_loop: ForLoop, iterable: ExprId) -> bool {
        let Some(&[yielded, _, sent]) = self.generator_ty.map(Ty::args) else { return false };
        let Pattern::Bind(item) = self.body[for_loop.pattern] else { return false };
        let Some(&Expr::Yield(Some(operand))) = self.sole_expr(for_loop.body) else { return false };
        let inner = Ty::new(TyKind::Generator, &[yielded, Ty::UNIT, Ty::NEVER]);
        sent == Ty::NEVER
            && self.body[operand] == Expr::Local(item)
            && self.inference.expr_ty(iterable) == inner
            && matches!(self.body[iterable], Expr::Call { .. } | Expr::MethodCall { .. })
    }

    fn sole_expr(&self, block: ExprId) -> Option<&Expr> {
        let Expr::Block { stmts, tail } = &self.body[block] else { return None };
        match (&stmts[..], *tail) {
            ([], Some(expr)) => Some(&self.body[expr]),
            (&[stmt], None) => match self.body[stmt] {
                Stmt::Expr(expr) => Some(&self.body[expr]),
                _ => None,
            },
            _ => None,
        }
    }

    /// Yields all that `inner` does and goes to `end`, so that a recursive generator does not pass
    /// each value up through every level. Where that is not possible, lowering goes on.
    pub(super) fn delegate_if_possible(&mut self, inner: Value, end: Label) -> Flow {
        let delegate = self.label("for.delegate");
        let ordinary = self.label("for.start");
        let is_possible = self.builder.emit(Op::CanYieldAll, &[inner], Type::BOOL);
        self.branch(is_possible, delegate, ordinary);
        self.path(delegate, end, |this| {
            this.suspend(|this| this.emit(Op::YieldAll, &[inner], Ty::UNIT)).map(|_| None)
        });
        self.enter(ordinary).map(drop)
    }
}
