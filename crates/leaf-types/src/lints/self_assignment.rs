//! `self-assignment`: a place assigned to itself.

use leaf_diagnostics::{Diagnostic, Lint};
use leaf_hir::{Expr, ExprId, Stmt};

use super::Linter;

impl Linter<'_> {
    pub(super) fn self_assignments(&mut self) {
        for (id, stmt) in self.body.stmts.iter() {
            if let Stmt::Assign { place, op: None, value } = *stmt
                && self.is_same_place(place, value)
            {
                let message =
                    format!("`{}` is assigned to itself", self.text(self.map.expr(place)));
                let warning = Diagnostic::lint(Lint::SelfAssignment, self.map.stmt(id), message);
                self.warnings.push(warning.with_label("this changes nothing"));
            }
        }
    }

    /// Whether two expressions are sure to mean the same thing, which a call never is.
    fn is_same_place(&self, a: ExprId, b: ExprId) -> bool {
        match (&self.body[a], &self.body[b]) {
            (a @ (Expr::Local(_) | Expr::Global(_) | Expr::Literal(_)), b) => a == b,
            (Expr::Field { base: a, name }, Expr::Field { base: b, name: other }) => {
                name == other && self.is_same_place(*a, *b)
            }
            (Expr::TupleField { base: a, index }, Expr::TupleField { base: b, index: other }) => {
                index == other && self.is_same_place(*a, *b)
            }
            (Expr::Index { base: a, index }, Expr::Index { base: b, index: other }) => {
                self.is_same_place(*index, *other) && self.is_same_place(*a, *b)
            }
            _ => false,
        }
    }
}
