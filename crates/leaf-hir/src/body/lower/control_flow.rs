//! `if`, `match` and `loop`, and the jumps that leave them.

use leaf_diagnostics::TextRange;
use leaf_syntax::{AstNode, ast};

use super::patterns::Binder;
use super::{Lowering, Usage, keyword_range};
use crate::items::item_places;
use crate::{
    Arm, BodyOwner, Branch, Expr, ExprId, Name, Target, TargetId, TargetKind, codes, item_tree,
    nearest_name,
};

/// Whether a `match` has a label or falls through, and so can have no value.
pub(super) fn is_statement_match(expr: &ast::MatchExpr) -> bool {
    expr.label().is_some() || expr.arms().any(|arm| final_fallthrough(&arm).is_some())
}

fn final_fallthrough(arm: &ast::MatchArm) -> Option<TextRange> {
    let last = arm.body()?.syntax().last_child()?;
    ast::FallthroughStmt::cast(last).map(|stmt| stmt.range())
}

impl Lowering<'_> {
    pub(super) fn if_expr(&mut self, expr: &ast::IfExpr, usage: Usage) -> ExprId {
        let branches = expr.branches().map(|branch| {
            self.in_scope(branch.range(), |this| Branch {
                condition: this.required_condition(branch.condition(), branch.range()),
                body: this.branch_block(branch.body(), branch.syntax(), usage),
            })
        });
        let branches = branches.collect();
        let else_branch =
            expr.else_branch().map(|b| self.branch_block(b.body(), b.syntax(), usage));
        let keyword = expr.branches().next().map_or(expr.range(), |b| keyword_range(b.syntax()));
        self.alloc_named(Expr::If { branches, else_branch }, expr.range(), keyword)
    }

    pub(super) fn match_expr(&mut self, expr: &ast::MatchExpr, usage: Usage) -> ExprId {
        let subject = self.required_expr(expr.subject(), expr.range());
        let (target, arms) = match expr.label() {
            None => (None, self.arms(expr, usage)),
            Some(label) => {
                if usage != Usage::Statement {
                    let message = "a `match` with a label is a statement, and has no value";
                    let help = "to leave with a value, label a `loop` and use `break @label value`";
                    self.report_with_help(
                        codes::LABELLED_MATCH_AS_VALUE,
                        label.range(),
                        message,
                        help,
                    );
                }
                let arms = |this: &mut Self| this.arms(expr, Usage::Statement);
                let (target, arms) = self.in_target(TargetKind::Match, Some(label), arms);
                (Some(target), arms)
            }
        };
        let is_misused = usage != Usage::Statement && is_statement_match(expr);
        let lowered = Expr::Match { target, subject, arms };
        let lowered = self.alloc_named(lowered, expr.range(), keyword_range(expr.syntax()));
        if is_misused { self.alloc_error([lowered], expr.range()) } else { lowered }
    }

    fn arms(&mut self, expr: &ast::MatchExpr, usage: Usage) -> Box<[Arm]> {
        let mut arms: Vec<Arm> = Vec::new();
        // The `fallthrough` of the arm before.
        let mut pending = None;
        let body_usage = if usage == Usage::Value && is_statement_match(expr) {
            Usage::Statement
        } else {
            usage
        };
        for arm in expr.arms() {
            let fallthrough = final_fallthrough(&arm);
            let lowered = self.in_scope(arm.range(), |this| {
                let mark = this.scopes.mark();
                let mut binder = Binder::for_test();
                let pattern = this.required_pattern(arm.pat(), arm.range(), &mut binder);
                this.declare_bound(binder);
                let guard = arm.guard().map(|g| this.required_condition(g.condition(), g.range()));
                if let (Some(range), Some(previous)) = (pending, arms.last_mut()) {
                    previous.falls_through = this.scopes.mark() == mark;
                    if !previous.falls_through {
                        this.report_fallthrough_into_bindings(range, this.map.patterns[pattern]);
                    }
                }
                let body = match arm.body() {
                    Some(block) => {
                        let statements =
                            block.statements().filter(|s| Some(s.range()) != fallthrough);
                        this.block_of(statements, block.range(), arm.range(), body_usage)
                    }
                    None => this.block(None, arm.range(), body_usage),
                };
                Arm { pattern, guard, body, falls_through: false }
            });
            arms.push(lowered);
            pending = fallthrough.filter(|_| usage == Usage::Statement);
            if let (Some(range), None) = (fallthrough, pending) {
                let message = "`fallthrough` cannot be used in a `match` that gives a value";
                let help = "to share one body between patterns, join them with `|`";
                self.report_with_help(codes::MISPLACED_FALLTHROUGH, range, message, help);
            }
        }
        if let Some(range) = pending {
            let message = "`fallthrough` in the last arm has no arm to fall into";
            self.report(codes::MISPLACED_FALLTHROUGH, range, message);
        }
        arms.into()
    }

    fn report_fallthrough_into_bindings(&mut self, range: TextRange, pattern: TextRange) {
        let message = "`fallthrough` cannot enter an arm that binds names";
        let error = (self.resolver.error(codes::MISPLACED_FALLTHROUGH, range, message))
            .with_secondary(
                self.resolver.span(pattern),
                "this is not tested, so its names would have no values",
            );
        self.resolver.report(error);
    }

    pub(super) fn loop_expr(&mut self, expr: &ast::LoopExpr) -> ExprId {
        let (target, body) = self.in_target(TargetKind::Loop, expr.label(), |this| {
            this.block(expr.body(), expr.range(), Usage::Statement)
        });
        self.alloc_named(Expr::Loop { target, body }, expr.range(), keyword_range(expr.syntax()))
    }

    /// Runs `lower` inside a new construct that `break` can leave.
    pub(super) fn in_target<T>(
        &mut self,
        kind: TargetKind,
        label: Option<ast::Label>,
        lower: impl FnOnce(&mut Self) -> T,
    ) -> (TargetId, T) {
        let label = label.and_then(|label| self.label_name(&label));
        let target = self.body.targets.alloc(Target { kind, label, has_break: false });
        self.frame.targets.push(target);
        let result = lower(self);
        self.frame.targets.pop();
        (target, result)
    }

    fn label_name(&mut self, label: &ast::Label) -> Option<Name> {
        let module = self.resolver.module;
        if !item_tree(self.db, module).allows_labels && !self.has_reported_labels {
            self.has_reported_labels = true;
            let position = TextRange::empty(item_places(self.db, module).use_position);
            let message = "labels are an extension: add `use ext.labels` to this file";
            let error = (self.resolver.error(codes::LABELS_NOT_ENABLED, label.range(), message))
                .with_fix("add `use ext.labels`", self.resolver.span(position), "use ext.labels\n");
            self.resolver.report(error);
        }
        label.name().as_ref().map(Name::of)
    }

    pub(super) fn break_expr(&mut self, expr: &ast::BreakExpr) -> ExprId {
        let value = expr.value().map(|value| self.expr(&value));
        let Some(target) = self.jump_target("break", expr.label(), expr.range()) else {
            return self.alloc_error(value, expr.range());
        };
        self.body.targets[target].has_break = true;
        let construct = match self.body[target].kind {
            TargetKind::While if value.is_some() => "while",
            TargetKind::For if value.is_some() => "for",
            TargetKind::Match if value.is_some() => "match",
            _ => return self.alloc(Expr::Break { target, value }, expr.range()),
        };
        let message = format!("`break` cannot take a value out of a `{construct}`");
        let help = "only `loop` has a value; otherwise store it in a `mut` variable first";
        self.report_with_help(codes::BREAK_WITH_VALUE, expr.range(), message, help);
        self.alloc_error(value, expr.range())
    }

    pub(super) fn continue_expr(&mut self, expr: &ast::ContinueExpr) -> ExprId {
        match self.jump_target("continue", expr.label(), expr.range()) {
            Some(target) if self.body[target].kind == TargetKind::Match => {
                let message = "`continue` needs a loop, but this label is on a `match`";
                let help = "leave the `match` with `break` and its label, or drop the label";
                self.report_with_help(codes::CONTINUE_TO_MATCH, expr.range(), message, help);
                self.alloc_error([], expr.range())
            }
            Some(target) => self.alloc(Expr::Continue { target }, expr.range()),
            None => self.alloc_error([], expr.range()),
        }
    }

    pub(super) fn innermost_loop(&self) -> Option<TargetId> {
        let mut targets = self.frame.targets.iter().copied();
        targets.rfind(|&target| self.body[target].kind != TargetKind::Match)
    }

    fn jump_target(
        &mut self,
        keyword: &str,
        label: Option<ast::Label>,
        range: TextRange,
    ) -> Option<TargetId> {
        let innermost = self.innermost_loop();
        let Some(label) = label else {
            if innermost.is_none() {
                self.report_jump_outside_loop(keyword, range);
            }
            return innermost;
        };
        let name = self.label_name(&label)?;
        let mut targets = self.frame.targets.iter().copied();
        let target = targets.rfind(|&target| self.body[target].label == Some(name));
        match target {
            None => self.report_unknown_label(name, label.range()),
            Some(_) if target == innermost => {
                self.map.redundant_labels.push(self.resolver.span(label.range()))
            }
            Some(_) => {}
        }
        target
    }

    fn report_jump_outside_loop(&mut self, keyword: &str, range: TextRange) {
        let (message, help) = if self.frame.is_inside_loop {
            let message = format!("`{keyword}` cannot reach a loop outside its own function");
            (message, "use `return` to leave the inner function")
        } else {
            let help = "it belongs in `while`, `for` or `loop`; an arm of a `match` ends by itself";
            (format!("`{keyword}` is not inside a loop"), help)
        };
        self.report_with_help(codes::JUMP_OUTSIDE_LOOP, range, message, help);
    }

    fn report_unknown_label(&mut self, name: Name, range: TextRange) {
        let labels = self.frame.targets.iter().filter_map(|&target| self.body[target].label);
        let message = format!("nothing around this in the same function is labelled `@{name}`");
        let mut error = self.resolver.error(codes::UNKNOWN_LABEL, range, message);
        if let Some(nearest) = nearest_name(name.as_str(), labels.map(Name::as_str)) {
            error.message.push_str(&format!("; did you mean `@{nearest}`?"));
            error = error.with_fix(
                format!("write `@{nearest}`"),
                self.resolver.span(range),
                format!("@{nearest}"),
            );
        }
        self.resolver.report(error);
    }

    pub(super) fn return_expr(&mut self, expr: &ast::ReturnExpr) -> ExprId {
        let value = expr.value().map(|value| self.expr(&value));
        if self.frame.is_named || self.frame.closure.is_some() {
            return self.alloc(Expr::Return(value), expr.range());
        }
        let help = "move the code into `fn main()`, or end the program with `exit` of `std.os`";
        let message = "`return` at top level has no function to leave";
        self.report_with_help(codes::RETURN_OUTSIDE_FUNCTION, expr.range(), message, help);
        self.alloc_error(value, expr.range())
    }

    pub(super) fn try_expr(&mut self, expr: &ast::TryExpr) -> ExprId {
        let operand = self.required_expr(expr.expr(), expr.range());
        let mark = expr.syntax().last_token().map_or(expr.range(), |token| token.text_range());
        let place = match (self.frame.closure, self.owner) {
            (None, BodyOwner::TopLevel(_)) => "at top level",
            (None, BodyOwner::Test(_)) => "in a test",
            _ => return self.alloc_named(Expr::Try(operand), expr.range(), mark),
        };
        let message = format!("`?` {place} has no function to return from");
        let help =
            "handle the failure with `otherwise` or `match`, or panic on it with `.unwrap()`";
        self.report_with_help(codes::RETURN_OUTSIDE_FUNCTION, mark, message, help);
        self.alloc_error([operand], expr.range())
    }

    pub(super) fn yield_expr(&mut self, expr: &ast::YieldExpr) -> ExprId {
        let value = expr.value().map(|value| self.expr(&value));
        if self.frame.is_generator {
            return self.alloc(Expr::Yield(value), expr.range());
        }
        if std::mem::replace(&mut self.frame.has_reported_yield, true) {
            return self.alloc_error(value, expr.range());
        }
        let in_lambda = self.frame.closure.is_some_and(|closure| self.body[closure].name.is_none());
        let help = if in_lambda {
            "a lambda is a function of its own, and never a generator; use a `for` loop"
        } else {
            "declare the function as `gen fn name(...) -> Generator[T]`"
        };
        let message = "`yield` can only be used directly inside a `gen fn`";
        self.report_with_help(
            codes::YIELD_OUTSIDE_GENERATOR,
            keyword_range(expr.syntax()),
            message,
            help,
        );
        self.alloc_error(value, expr.range())
    }
}
