//! Statements, and what each settles as it ends.

use leaf_hir::{
    BinaryOp, Expr, ExprId, Pattern, PatternId, Stmt, StmtId, TypeRefId, Variable, global_data,
};
use smallvec::SmallVec;

use super::Context;
use super::context::Mark;
use super::expect::{Expect, Why};
use super::operators::Operand;
use super::patterns::PatternUse;
use crate::problem::{Place, Problem};
use crate::solver::Age;
use crate::{Ty, TyKind, codes};

impl Context<'_> {
    /// Tells whether the statement diverges.
    pub(super) fn infer_statement(&mut self, stmt: StmtId) -> bool {
        match self.body[stmt] {
            Stmt::Let { pattern, ty, value } => return self.infer_let(pattern, ty, value),
            Stmt::Assign { place, op, value } => return self.infer_assign(stmt, place, op, value),
            Stmt::Expr(expr) => return self.infer_discarded(expr),
            Stmt::While { target, condition, body } => {
                self.check_condition(condition);
                self.infer(body, Expect::Discard);
                return self.is_endless(target, Some(condition));
            }
            Stmt::ThreePartFor { target, init, condition, step, body } => {
                let diverges = init.is_some_and(|init| self.infer_statement(init));
                if let Some(condition) = condition {
                    self.check_condition(condition);
                }
                self.infer(body, Expect::Discard);
                if let Some(step) = step {
                    self.infer_statement(step);
                }
                return diverges || self.is_endless(target, condition);
            }
            Stmt::For { pattern, iterable, body, .. } => {
                self.infer_for(stmt, pattern, iterable, body)
            }
            Stmt::Function(closure) => self.infer_nested_function(closure),
        }
        false
    }

    /// Infers an expression whose value is dropped, and tells whether it diverges.
    pub(super) fn infer_discarded(&mut self, expr: ExprId) -> bool {
        let mark = self.mark();
        let ty = self.infer(expr, Expect::Discard);
        self.end_statement(mark);
        self.is_never(ty)
    }

    pub(super) fn end_statement(&mut self, mark: Mark) {
        // A bound may still ask a type of a literal, and a settled literal may decide a bound.
        self.solve_obligations(mark.obligations);
        self.settle_literals(mark);
        self.solve_obligations(mark.obligations);
    }

    fn infer_let(&mut self, pattern: PatternId, written: Option<TypeRefId>, value: ExprId) -> bool {
        let mark = self.mark();
        let (mut is_mut, mut immutable) = (false, SmallVec::<[PatternId; 4]>::new());
        self.body.walk_pattern(pattern, &mut |part| match self.body[part] {
            Pattern::Bind(local) if self.body[local].is_mut => is_mut = true,
            Pattern::Global(global) if global_data(self.db, global).is_mut => is_mut = true,
            Pattern::Bind(_) | Pattern::Global(_) => immutable.push(part),
            _ => {}
        });
        let (found, ty) = if let Some(written) = written {
            let ty = self.lower_ty(written);
            (self.check(value, ty, Why::Annotation(Place::Type(written))), ty)
        } else if let Some(ty) = self.settled_global(pattern) {
            (self.check(value, ty, Why::Unstated), ty)
        } else {
            let found = self.infer(value, Expect::Any);
            let ty = if is_mut { self.solver.widen(found) } else { found };
            self.try_coerce(value, found, ty);
            self.leave_open(pattern, ty);
            (found, ty)
        };
        self.infer_pattern(pattern, ty, PatternUse::Destructuring);
        self.end_statement(mark);
        if ty.has_vars() {
            for binding in immutable {
                self.close(self.out.pattern_ty(binding), mark);
            }
            self.close_globals(pattern, mark);
            self.solve_obligations(mark.obligations);
        }
        found == Ty::NEVER
    }

    /// Makes `never` of what the code since `mark` has left open in a type. A function's type stays
    /// open, for its first call to settle.
    pub(super) fn close(&mut self, ty: Ty, mark: Mark) {
        let ty = self.solver.resolve(ty);
        match ty.kind() {
            TyKind::Var(_) => self.settle(ty, mark),
            TyKind::Function { .. } => {}
            _ if ty.has_vars() => ty.args().iter().for_each(|&arg| self.close(arg, mark)),
            _ => {}
        }
    }

    /// Gives an unknown type its default: `int` if it must be a number, and else `never`.
    pub(super) fn settle(&mut self, var: Ty, mark: Mark) {
        let default = if self.must_be_number(var, mark.obligations) { Ty::INT } else { Ty::NEVER };
        self.solver.settle(var, default, mark.age);
    }

    pub(super) fn settle_everything(&mut self) {
        self.end_statement(Mark::START);
        for subject in self.numeric_subjects() {
            self.solver.settle(subject, Ty::INT, Age::START);
        }
        self.solve_obligations(0);
    }

    fn infer_assign(
        &mut self,
        stmt: StmtId,
        place: ExprId,
        op: Option<BinaryOp>,
        value: ExprId,
    ) -> bool {
        let mark = self.mark();
        if self.is_frozen_and_empty(place) {
            self.infer_orphans([value]);
            return false;
        }
        let ty = self.infer_place(place);
        let found = match op {
            Some(op) => {
                self.infer_arithmetic(Place::Stmt(stmt), op, Operand { expr: place, ty }, value);
                self.out.expr_ty(value)
            }
            None => self.check(value, ty, Why::Assignment(place)),
        };
        self.end_statement(mark);
        self.is_never(found)
    }

    /// Whether a place lies in a binding such as `best = None`. Assigning to it has been reported,
    /// and with the missing `mut` the assignment would have settled its type.
    fn is_frozen_and_empty(&mut self, place: ExprId) -> bool {
        let root = self.body.root_variable(place).filter(|_| self.body.has_errors);
        match root.map(|root| root.variable) {
            Some(variable) if self.body.is_mutable(self.db, variable) => false,
            Some(Variable::Local(local)) => {
                self.solver.resolve(self.out.local_ty(local)).has_never()
            }
            Some(Variable::Global(global)) => {
                let ty = self.infer_global(place.into(), global);
                self.solver.resolve(ty).has_never()
            }
            None => false,
        }
    }

    /// The type of something that is assigned to.
    pub(super) fn infer_place(&mut self, place: ExprId) -> Ty {
        let ty = self.infer(place, Expect::Any);
        let (message, help) = match self.body[place] {
            _ if ty == Ty::ERROR => return ty,
            Expr::TupleField { .. } => (
                "a tuple is immutable, so its elements cannot be assigned",
                "assign a whole new tuple",
            ),
            Expr::Index { base, .. } if self.solver.shallow(self.out.expr_ty(base)) == Ty::STR => (
                "a `str` is immutable, so its bytes cannot be assigned",
                "build a new string from slices, as in `text[..i] + \"x\" + text[i + 1..]`",
            ),
            _ => return ty,
        };
        self.fail(Problem::error(codes::IMMUTABLE_VALUE, place, message).help(help))
    }
}
