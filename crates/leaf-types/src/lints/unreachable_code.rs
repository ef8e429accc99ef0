//! `unreachable-code`: the first statement after one that never finishes.
//!
//! One walk in order of evaluation finds out what finishes. It does not enter code that it has
//! found unreachable, so each dead stretch gets one warning.

use leaf_diagnostics::{Diagnostic, Lint, Span, TextRange, TextSize};
use leaf_hir::{Expr, ExprId, Literal, Stmt, StmtId, TargetId};

use super::Linter;

impl Linter<'_> {
    pub(super) fn unreachable_code(&mut self) {
        self.finishes(self.body.root);
    }

    /// Checks the blocks inside `expr`, and says whether whatever follows it can run.
    fn finishes(&mut self, expr: ExprId) -> bool {
        let body = self.body;
        match &body[expr] {
            Expr::Block { stmts, tail } => self.block_finishes(stmts, *tail),
            Expr::If { branches, else_branch } => {
                let mut any_finishes = false;
                for branch in branches {
                    if !self.finishes(branch.condition) {
                        return any_finishes;
                    }
                    any_finishes |= self.finishes(branch.body);
                }
                else_branch.is_none_or(|block| self.finishes(block)) || any_finishes
            }
            Expr::Match { target, subject, arms } => {
                let mut any_finishes = false;
                if self.finishes(*subject) {
                    for arm in arms {
                        let is_entered = arm.guard.is_none_or(|guard| self.finishes(guard));
                        any_finishes |= is_entered && self.finishes(arm.body) && !arm.falls_through;
                    }
                }
                any_finishes || target.is_some_and(|target| body[target].has_break)
            }
            Expr::Loop { target, body: block } => self.loop_finishes(*target, None, *block),
            Expr::And { lhs, rhs }
            | Expr::Or { lhs, rhs, .. }
            | Expr::Otherwise { value: lhs, fallback: rhs } => {
                self.finishes(*lhs) && self.may_be_skipped(*rhs)
            }
            Expr::Lambda(closure) => self.may_be_skipped(body[*closure].body),
            _ => {
                let mut finishes = true;
                body.for_each_child(expr, |child| finishes = finishes && self.finishes(child));
                finishes && !self.inference.diverges(expr)
            }
        }
    }

    /// Checks code that need not run, and so stops nothing after it. Always true.
    fn may_be_skipped(&mut self, expr: ExprId) -> bool {
        self.finishes(expr);
        true
    }

    fn block_finishes(&mut self, stmts: &[StmtId], tail: Option<ExprId>) -> bool {
        for (index, &stmt) in stmts.iter().enumerate() {
            if !self.stmt_finishes(stmt) {
                let next = stmts.get(index + 1).map(|&next| self.map.stmt(next));
                if let Some(next) = next.or(tail.map(|tail| self.map.expr(tail))) {
                    self.report_unreachable(next, self.map.stmt(stmt));
                }
                return false;
            }
        }
        tail.is_none_or(|tail| self.finishes(tail))
    }

    fn stmt_finishes(&mut self, stmt: StmtId) -> bool {
        let body = self.body;
        match body[stmt] {
            Stmt::While { target, condition, body } => {
                self.loop_finishes(target, Some(condition), body)
            }
            Stmt::ThreePartFor { target, init, condition, body, .. } => {
                init.is_none_or(|init| self.stmt_finishes(init))
                    && self.loop_finishes(target, condition, body)
            }
            Stmt::For { iterable, body, .. } => {
                self.finishes(iterable) && self.may_be_skipped(body)
            }
            Stmt::Function(closure) => self.may_be_skipped(body[closure].body),
            Stmt::Let { .. } | Stmt::Assign { .. } | Stmt::Expr(_) => {
                let mut finishes = true;
                body.for_each_expr_in(stmt, &mut |expr| finishes = finishes && self.finishes(expr));
                finishes
            }
        }
    }

    fn loop_finishes(
        &mut self,
        target: TargetId,
        condition: Option<ExprId>,
        block: ExprId,
    ) -> bool {
        let can_fail =
            condition.is_some_and(|test| self.body[test] != Expr::Literal(Literal::Bool(true)));
        condition.is_none_or(|test| self.finishes(test))
            && self.may_be_skipped(block)
            && (can_fail || self.body[target].has_break)
    }

    fn report_unreachable(&mut self, unreachable: Span, cause: Span) {
        let warning = Diagnostic::lint(
            Lint::UnreachableCode,
            self.first_line(unreachable),
            "this code can never run",
        )
        .with_secondary(self.first_line(cause), "nothing continues past this");
        self.warnings.push(warning);
    }

    fn first_line(&self, span: Span) -> Span {
        let line = self.text(span).lines().next().unwrap_or_default();
        Span { range: TextRange::at(span.range.start(), TextSize::of(line)), ..span }
    }
}
