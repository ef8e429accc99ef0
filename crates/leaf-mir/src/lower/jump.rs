//! The ways to leave early: `break`, `continue`, `return`, `?` and `otherwise`.
//!
//! A `for` loop may lock its collection. A jump unlocks those of the loops that it leaves, except
//! that `break` leaves its own loop's to the code after that loop.

use std::convert::Infallible;

use leaf_hir::{ExprId, TargetId, lang_items};
use leaf_types::{Ty, TyKind};

use super::flow::{Diverged, Label};
use super::for_loop::Lock;
use super::{Flow, Lowerer};
use crate::{Comparison, Op, Type, Value};

/// A loop or a labelled `match`.
pub(super) struct Enclosing {
    pub(super) target: TargetId,
    /// Where `continue` goes. A `match` has none.
    pub(super) next: Option<Label>,
    pub(super) end: Label,
    pub(super) lock: Option<Lock>,
}

impl Enclosing {
    pub(super) fn loop_(target: TargetId, next: Label, end: Label) -> Enclosing {
        Enclosing { target, next: Some(next), end, lock: None }
    }
}

impl Lowerer<'_> {
    pub(super) fn inside(&mut self, enclosing: Enclosing, code: impl FnOnce(&mut Self)) {
        self.enclosing.push(enclosing);
        code(self);
        self.enclosing.pop();
    }

    /// The locks of the enclosing loops from this depth inward.
    pub(super) fn locks_from(&self, depth: usize) -> Vec<Lock> {
        self.enclosing[depth..].iter().filter_map(|enclosing| enclosing.lock).collect()
    }

    fn unlock_from(&mut self, depth: usize) -> Flow {
        self.locks_from(depth).into_iter().rev().try_for_each(|lock| self.unlock(lock))
    }

    fn depth_of(&self, target: TargetId) -> usize {
        let depth = self.enclosing.iter().rposition(|enclosing| enclosing.target == target);
        depth.expect("a jump lies inside its target")
    }

    pub(super) fn break_<T>(
        &mut self,
        expr: ExprId,
        target: TargetId,
        operand: Option<ExprId>,
    ) -> Flow<T> {
        let depth = self.depth_of(target);
        let end = self.enclosing[depth].end;
        let value = match self.label_ty(end) {
            Some(ty) => Some(self.operand_or_unit(operand, ty)?),
            None => operand.map_or(Ok(()), |operand| self.effect(operand)).map(|()| None)?,
        };
        self.at_expr(expr);
        self.unlock_from(depth + 1)?;
        self.jump(end, value);
        Err(Diverged)
    }

    pub(super) fn continue_<T>(&mut self, expr: ExprId, target: TargetId) -> Flow<T> {
        let depth = self.depth_of(target);
        self.at_expr(expr);
        self.unlock_from(depth + 1)?;
        self.jump(self.enclosing[depth].next.expect("only a loop can be continued"), None);
        Err(Diverged)
    }

    pub(super) fn return_<T>(&mut self, expr: ExprId, operand: Option<ExprId>) -> Flow<T> {
        let value = self.operand_or_unit(operand, self.return_ty)?;
        self.at_expr(expr);
        self.leave_function(value)
    }

    /// The operand of a `break`, `return` or `yield`, which is `()` when it is left out.
    pub(super) fn operand_or_unit(&mut self, operand: Option<ExprId>, ty: Ty) -> Flow<Value> {
        match operand {
            Some(operand) => self.value_as(operand, ty),
            None => {
                let unit = self.builder.unit();
                self.coerce(unit, Ty::UNIT, ty)
            }
        }
    }

    fn leave_function<T>(&mut self, result: Value) -> Flow<T> {
        self.unlock_from(0)?;
        self.builder.return_(result);
        Err(Diverged)
    }

    pub(super) fn try_(&mut self, expr: ExprId, operand: ExprId) -> Flow<Value> {
        let value = self.value(operand)?;
        let ty = self.inference.coerced_ty(operand);
        let present = self.label("try.ok");
        let absent = self.label("try.return");
        self.at_expr(expr);
        self.branch_on_success(value, ty, present, absent);
        self.enter(absent)?;
        let Err(Diverged) = self.return_failure(value, ty);
        self.enter(present)?;
        self.success(value, ty)
    }

    /// Returns the `None` or `Err` that `value` is, as the function's own type.
    fn return_failure(&mut self, value: Value, ty: Ty) -> Flow<Infallible> {
        let lang = lang_items(self.db);
        let failure = if let &[_, error_ty] = ty.args() {
            let payload = Op::Payload { variant: lang.err.index, field: 0 };
            let error = self.emit(payload, &[value], error_ty)?;
            let error = self.coerce(error, error_ty, self.return_ty.args()[1])?;
            self.emit(Op::Variant(lang.err.index), &[error], self.return_ty)?
        } else {
            self.emit(Op::Variant(lang.none.index), &[], self.return_ty)?
        };
        self.leave_function(failure)
    }

    pub(super) fn otherwise(
        &mut self,
        expr: ExprId,
        operand: ExprId,
        fallback: ExprId,
    ) -> Flow<Value> {
        let value = self.value(operand)?;
        let ty = self.inference.coerced_ty(operand);
        let result = self.inference.expr_ty(expr);
        let present = self.label("otherwise.ok");
        let absent = self.label("otherwise.fallback");
        let end = self.label_taking("otherwise.end", Some(result).filter(|&it| it != Ty::UNIT));
        self.at_expr(expr);
        self.branch_on_success(value, ty, present, absent);
        self.path(present, end, |this| {
            if result == Ty::UNIT {
                return Ok(None);
            }
            let payload = this.success(value, ty)?;
            this.coerce(payload, ty.args()[0], result).map(Some)
        });
        self.path(absent, end, |this| this.value_for(end, fallback));
        self.enter_for_value(end)
    }

    /// `Some` of an option, or `Ok` of a result.
    fn success_variant(&self, ty: Ty) -> u32 {
        let lang = lang_items(self.db);
        if ty.kind() == TyKind::Enum(lang.option) { lang.some.index } else { lang.ok.index }
    }

    pub(super) fn branch_on_success(&mut self, value: Value, ty: Ty, yes: Label, no: Label) {
        let tag = self.builder.emit(Op::Tag, &[value], Type::INT);
        let success = self.builder.int(self.success_variant(ty).into());
        let is_success = self.builder.compare(Comparison::Equal, tag, success);
        self.branch(is_success, yes, no);
    }

    /// The payload of what is known to be a `Some` or an `Ok`.
    pub(super) fn success(&mut self, value: Value, ty: Ty) -> Flow<Value> {
        let payload = Op::Payload { variant: self.success_variant(ty), field: 0 };
        self.emit(payload, &[value], ty.args()[0])
    }
}
