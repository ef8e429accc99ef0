//! `unused-result` and `discarded-value`: values that are made only to be dropped.
//!
//! A statement drops its value, and so does the end of a function that returns `()`.

use leaf_diagnostics::{Diagnostic, Lint};
use leaf_hir::{
    BinaryOp, BodyOwner, Expr, ExprId, Pattern, PatternId, Stmt, function_data, lang_items,
};

use super::{Linter, before};
use crate::{Ty, TyKind};

impl Linter<'_> {
    pub(super) fn dropped_values(&mut self) {
        for (id, stmt) in self.body.stmts.iter() {
            match *stmt {
                Stmt::Expr(expr) => self.check_dropped(expr),
                Stmt::Let { pattern, .. } if self.is_tuple_of_discards(pattern) => {
                    let message = "this takes a tuple apart only to discard every part";
                    let warning =
                        Diagnostic::lint(Lint::DiscardedValue, self.map.stmt(id), message);
                    self.warnings.push(warning.with_fix(
                        "discard it whole",
                        self.map.pattern(pattern),
                        "_",
                    ));
                }
                _ => {}
            }
        }
        if let BodyOwner::Function(function) = self.owner {
            let is_generator = function_data(self.db, function).is_generator;
            self.check_function_end(self.body.root, self.inference.result_ty(), is_generator);
        }
        for (id, closure) in self.body.closures.iter() {
            if let Some(function) = self.inference.closure_ty(id).as_function() {
                self.check_function_end(closure.body, function.result, closure.is_generator);
            }
        }
    }

    fn check_function_end(&mut self, block: ExprId, result: Ty, is_generator: bool) {
        let returned = if is_generator { result.args().get(1).copied() } else { Some(result) };
        if returned == Some(Ty::UNIT) {
            self.check_dropped(block);
        }
    }

    fn check_dropped(&mut self, expr: ExprId) {
        let ty = self.inference.expr_ty(expr);
        match &self.body[expr] {
            Expr::Block { tail, .. } => tail.iter().for_each(|&tail| self.check_dropped(tail)),
            Expr::If { branches, else_branch } => {
                let blocks = branches.iter().map(|branch| branch.body).chain(*else_branch);
                blocks.for_each(|block| self.check_dropped(block));
            }
            Expr::Match { arms, .. } => arms.iter().for_each(|arm| self.check_dropped(arm.body)),
            // `()` is how an arm says that it does nothing.
            _ if ty == Ty::UNIT || ty == Ty::NEVER => {}
            _ if ty.kind() == TyKind::Enum(lang_items(self.db).result) => self.report_result(expr),
            _ if !self.has_effect(expr) => self.report_no_effect(expr, ty),
            _ => {}
        }
    }

    fn report_result(&mut self, expr: ExprId) {
        let span = self.map.expr(expr);
        let message = "this `Result` is dropped, so an error would go unnoticed";
        let warning = Diagnostic::lint(Lint::UnusedResult, span, message)
            .with_help("pass the error on with `?`, or handle it with `otherwise` or `match`")
            .with_fix("to ignore it on purpose, discard it", before(span), "_ = ");
        self.warnings.push(warning);
    }

    fn report_no_effect(&mut self, expr: ExprId, ty: Ty) {
        let span = self.map.expr(expr);
        let message = "this has no effect: its value is never used";
        let warning = Diagnostic::lint(Lint::DiscardedValue, span, message);
        self.warnings.push(match self.body[expr] {
            Expr::Binary { op: BinaryOp::Equal, lhs, .. }
                if self.body.root_variable(lhs).is_some() =>
            {
                warning.with_fix("to assign, write `=`", self.map.expr_name(expr), "=")
            }
            Expr::Lambda(_) => warning.with_help("a lambda runs only when it is called"),
            _ if ty.as_function().is_some() => warning.with_help("to call a function, add `()`"),
            _ => warning.with_help("use the value, or drop it on purpose with `_ = value`"),
        });
    }

    /// Whether evaluating it may do more than give a value or panic.
    fn has_effect(&self, expr: ExprId) -> bool {
        let mut pending = vec![expr];
        while let Some(expr) = pending.pop() {
            match self.body[expr] {
                Expr::Lambda(_) => continue,
                Expr::Call { callee, .. } if matches!(self.body[callee], Expr::Variant { .. }) => {}
                Expr::Call { .. }
                | Expr::MethodCall { .. }
                | Expr::Try(_)
                | Expr::Block { .. }
                | Expr::Loop { .. }
                | Expr::Break { .. }
                | Expr::Continue { .. }
                | Expr::Return(_)
                | Expr::Yield(_) => return true,
                _ => {}
            }
            self.body.for_each_child(expr, |child| pending.push(child));
        }
        false
    }

    fn is_tuple_of_discards(&self, pattern: PatternId) -> bool {
        let is_discard = |&part: &PatternId| {
            self.body[part] == Pattern::Wildcard || self.is_tuple_of_discards(part)
        };
        matches!(&self.body[pattern], Pattern::Tuple(parts) if !parts.is_empty() && parts.iter().all(is_discard))
    }
}
