//! Sends each kind of expression to its rule.

use leaf_hir::{Expr, ExprId};

use super::Context;
use super::expect::{Expect, Why};
use crate::{MAX_TYPE_SIZE, Ty};

impl Context<'_> {
    pub(super) fn infer(&mut self, expr: ExprId, expect: Expect) -> Ty {
        let mut ty = self.infer_unrecorded(expr, expect);
        if ty.has_vars() {
            ty = self.solver.resolve(ty);
        } else if ty.size() > MAX_TYPE_SIZE {
            self.solver.has_overflowed = true;
            ty = Ty::ERROR;
        }
        self.report_overflow(expr);
        self.out.exprs.insert(expr, ty);
        ty
    }

    /// Infers an expression whose type must be known, as that of a receiver must.
    pub(super) fn infer_structure(&mut self, expr: ExprId) -> Ty {
        let ty = self.infer(expr, Expect::Any);
        self.structure(ty, expr)
    }

    /// Checks the operands of something that is wrong, or that is never reached.
    pub(super) fn infer_orphans(&mut self, operands: impl IntoIterator<Item = ExprId>) {
        for operand in operands {
            let ty = self.infer(operand, Expect::Type(Ty::ERROR, Why::Unstated));
            self.solver.spread_error(ty);
        }
    }

    fn infer_unrecorded(&mut self, expr: ExprId, expect: Expect) -> Ty {
        let body = self.body;
        match &body[expr] {
            Expr::Error(operands) => {
                self.infer_orphans(operands.iter().copied());
                Ty::ERROR
            }
            Expr::Literal(literal) => {
                let expected = self.expected_ty(expect);
                self.infer_literal(expr.into(), literal, expected)
            }
            Expr::Interpolation(parts) => self.infer_interpolation(parts),
            Expr::Local(local) => self.out.local_ty(*local),
            Expr::Global(global) => self.infer_global(expr.into(), *global),
            Expr::Function { .. }
            | Expr::NestedFunction { .. }
            | Expr::Variant { .. }
            | Expr::TypeMember { .. } => self.infer_path(expr),
            Expr::Tuple(elements) => self.infer_tuple(elements, expect),
            Expr::List(elements) => self.infer_list(elements, expect),
            Expr::Map(entries) => self.infer_map(expr, entries, expect),
            Expr::Struct { ty, fields } => self.infer_struct(*ty, fields, expect),
            Expr::Field { base, name } => self.infer_field(expr, *base, *name),
            Expr::TupleField { base, index } => self.infer_tuple_field(expr, *base, *index),
            Expr::Index { base, index } => self.infer_index(*base, *index),
            Expr::Slice { base, start, end, .. } => self.infer_slice(*base, [*start, *end]),
            Expr::Call { callee, args } => self.infer_call(expr, *callee, args, expect),
            Expr::MethodCall { receiver, name, type_args, args } => {
                self.infer_method_call(expr, *receiver, *name, type_args, args, expect)
            }
            Expr::Unary { op, operand } => self.infer_unary(expr, *op, *operand),
            Expr::Binary { op, lhs, rhs } => self.infer_binary(expr, *op, *lhs, *rhs),
            Expr::And { lhs, rhs } => self.infer_logic(*lhs, *rhs, &[]),
            Expr::Or { lhs, rhs, joins } => self.infer_logic(*lhs, *rhs, joins),
            Expr::Range { start, end, .. } => self.infer_range([*start, *end]),
            Expr::Matches { subject, pattern } => self.infer_matches(*subject, *pattern),
            Expr::Try(operand) => self.infer_try(expr, *operand),
            Expr::Otherwise { value, fallback } => self.infer_otherwise(*value, *fallback, expect),
            Expr::Lambda(closure) => self.infer_lambda(*closure, expect),
            Expr::Block { stmts, tail } => self.infer_block(expr, stmts, *tail, expect),
            Expr::If { branches, else_branch } => {
                self.infer_if(expr, branches, *else_branch, expect)
            }
            Expr::Match { target, subject, arms } => {
                self.infer_match(*target, *subject, arms, expect)
            }
            Expr::Loop { target, body } => self.infer_loop(*target, *body, expect),
            Expr::Break { target, value } => self.infer_break(expr, *target, *value),
            Expr::Continue { .. } => Ty::NEVER,
            Expr::Return(value) => self.infer_return(expr, *value),
            Expr::Yield(value) => self.infer_yield(expr, *value),
        }
    }
}
