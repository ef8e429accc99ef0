//! Conditions and `if`.
//!
//! A condition is lowered to jumps and not to a `bool`, so the names that a `matches` binds are set
//! on exactly the paths that lead to the code which may use them.

use leaf_hir::{Branch, Expr, ExprId, Join, Literal, LocalId, UnaryOp};
use leaf_types::Ty;

use super::flow::Label;
use super::{Flow, Lowerer};
use crate::Value;

impl Lowerer<'_> {
    /// Ends the current block by going to `yes` or to `no`, or to neither if it does not finish.
    pub(super) fn condition(&mut self, expr: ExprId, yes: Label, no: Label) {
        match &self.body[expr] {
            Expr::Literal(Literal::Bool(holds)) => self.jump(if *holds { yes } else { no }, None),
            &Expr::Unary { op: UnaryOp::Not, operand } => self.condition(operand, no, yes),
            &Expr::And { lhs, rhs } => {
                let right = self.label("and.right");
                self.condition(lhs, right, no);
                if self.enter(right).is_ok() {
                    self.condition(rhs, yes, no);
                }
            }
            Expr::Or { lhs, rhs, joins } => {
                let right = self.label("or.right");
                self.side_of_or(*lhs, joins, |join| join.left, yes, right);
                if self.enter(right).is_ok() {
                    self.side_of_or(*rhs, joins, |join| join.right, yes, no);
                }
            }
            &Expr::Matches { subject, pattern } => {
                if let Ok(value) = self.value(subject) {
                    self.at_expr(expr);
                    self.matches(value, self.inference.coerced_ty(subject), pattern, yes, no);
                }
            }
            _ => {
                if let Ok(value) = self.value(expr) {
                    self.branch(value, yes, no);
                }
            }
        }
    }

    /// When this side holds, the names that both sides bind take their values from it.
    fn side_of_or(
        &mut self,
        side: ExprId,
        joins: &[Join],
        own_local: fn(&Join) -> LocalId,
        yes: Label,
        no: Label,
    ) {
        if joins.is_empty() {
            return self.condition(side, yes, no);
        }
        let holds = self.label("or.bind");
        self.condition(side, holds, no);
        self.path(holds, yes, |this| {
            for join in joins {
                let value = this.read_local(own_local(join))?;
                this.initialise(join.merged, value);
            }
            Ok(None)
        });
    }

    pub(super) fn condition_value(&mut self, expr: ExprId) -> Flow<Value> {
        let yes = self.label("test.true");
        let no = self.label("test.false");
        let end = self.label_taking("test.end", Some(Ty::BOOL));
        self.condition(expr, yes, no);
        self.path(yes, end, |this| Ok(Some(this.builder.bool(true))));
        self.path(no, end, |this| Ok(Some(this.builder.bool(false))));
        self.enter_for_value(end)
    }

    /// Gives the label after the `if`.
    pub(super) fn if_(
        &mut self,
        branches: &[Branch],
        else_branch: Option<ExprId>,
        ty: Option<Ty>,
    ) -> Label {
        let end = self.label_taking("if.end", ty);
        for (position, &Branch { condition, body }) in branches.iter().enumerate() {
            let is_last = position + 1 == branches.len() && else_branch.is_none() && ty.is_none();
            let yes = self.label("if.then");
            let no = if is_last { end } else { self.label("if.else") };
            self.at(|map| map.expr(condition));
            self.condition(condition, yes, no);
            self.path(yes, end, |this| this.guarded(condition, end, body));
            if is_last || self.enter(no).is_err() {
                return end;
            }
        }
        // An `if` has a value without an `else` only if this point cannot be reached.
        if let Some(Ok(value)) = else_branch.map(|body| self.value_for(end, body)) {
            self.jump(end, value);
        }
        end
    }

    /// Lowers the body that runs when a condition holds, on its way to `next`.
    pub(super) fn guarded(
        &mut self,
        condition: ExprId,
        next: Label,
        body: ExprId,
    ) -> Flow<Option<Value>> {
        self.scoped(|this| {
            this.bring_condition_into_scope(condition);
            this.value_for(next, body)
        })
    }

    pub(super) fn bring_condition_into_scope(&mut self, condition: ExprId) {
        match &self.body[condition] {
            Expr::Matches { pattern, .. } => self.bring_bindings_into_scope(*pattern),
            &Expr::And { lhs, rhs } => {
                self.bring_condition_into_scope(lhs);
                self.bring_condition_into_scope(rhs);
            }
            Expr::Or { joins, .. } => joins.iter().for_each(|it| self.bring_into_scope(it.merged)),
            _ => {}
        }
    }
}
