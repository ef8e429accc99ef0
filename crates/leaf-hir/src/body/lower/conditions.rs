//! Conditions, where `matches` binds names.
//!
//! Lowering a condition leaves in the current scope just the names that are bound whenever the
//! condition is true. `&&` keeps those of both sides; `||` joins those that both sides bind.

use la_arena::Idx;
use leaf_diagnostics::TextRange;
use leaf_syntax::ast;

use super::Lowering;
use super::expressions::operator_of;
use super::patterns::Binder;
use super::scopes::{Binding, Declaration};
use crate::items::NameMap;
use crate::scope::Lookup;
use crate::{ClosureId, Expr, ExprId, Join, LocalId, LocalKind, Name, codes};

/// A name that both sides of an `||` bind. It becomes a [`Join`] only if it is used, since until
/// then its two types need not agree.
#[derive(Clone, Copy, Debug)]
pub(super) struct PendingJoin {
    name: Name,
    /// The name on the left side.
    pub(super) range: TextRange,
    or: ExprId,
    sides: [Binding; 2],
    closure: Option<ClosureId>,
    merged: Option<LocalId>,
}

impl Lowering<'_> {
    /// An absent condition is a syntax error in the node at `parent`.
    pub(super) fn required_condition(
        &mut self,
        condition: Option<ast::Expr>,
        parent: TextRange,
    ) -> ExprId {
        let Some(condition) = condition else { return self.alloc_error([], parent) };
        let range = condition.range();
        match &condition {
            ast::Expr::Paren(paren) => self.required_condition(paren.expr(), range),
            ast::Expr::Matches(matches) => {
                let (expr, binder) = self.matches(matches);
                self.declare_bound(binder);
                expr
            }
            ast::Expr::Binary(binary) => match operator_of(binary) {
                (Some(ast::BinaryOp::And), operator) => {
                    let lhs = self.required_condition(binary.lhs(), range);
                    let rhs = self.required_condition(binary.rhs(), range);
                    self.alloc_named(Expr::And { lhs, rhs }, range, operator)
                }
                (Some(ast::BinaryOp::Or), operator) => self.either(binary, operator),
                _ => self.expr(&condition),
            },
            _ => self.expr(&condition),
        }
    }

    fn matches(&mut self, matches: &ast::MatchesExpr) -> (ExprId, Binder) {
        let subject = self.required_expr(matches.expr(), matches.range());
        let mut binder = Binder::for_test();
        let pattern = self.required_pattern(matches.pat(), matches.range(), &mut binder);
        (self.alloc(Expr::Matches { subject, pattern }, matches.range()), binder)
    }

    /// A `matches` outside a condition, which must bind nothing.
    pub(super) fn matches_as_value(&mut self, matches: &ast::MatchesExpr) -> ExprId {
        let (expr, binder) = self.matches(matches);
        if let Some((name, bound)) = binder.bound.first() {
            let message = format!("`matches` cannot bind `{name}` here, only in a condition");
            let error = self.resolver.error(codes::BINDING_OUTSIDE_CONDITION, bound.range, message);
            self.resolver.report(if name.starts_with_capital() {
                error.with_help(format!("no variant `{name}` is in scope; write its enum before it"))
            } else {
                error
                    .with_help("it binds when an `if`, a `while` or a guard reaches it through `&&`, `||` and brackets alone")
                    .with_fix("test without binding", self.resolver.span(bound.range), "_")
            });
        }
        for &name in binder.bound.keys() {
            if self.scopes.get(name).is_none() {
                self.scopes.bind(name, Binding::Poisoned);
            }
        }
        expr
    }

    fn either(&mut self, or: &ast::BinaryExpr, operator: TextRange) -> ExprId {
        let start = self.scopes.mark();
        let lhs = self.required_condition(or.lhs(), or.range());
        let left = self.take_bindings(start);
        // The right side runs when the left has bound nothing. It sees the outer names, and
        // failing those gets an error that says why.
        for (&name, &binding) in &left {
            let outer = self.resolver.lookup(name, or.range().start());
            if self.scopes.get(name).is_none() && outer == Lookup::Missing {
                self.scopes.bind(name, self.one_sided(binding));
            }
        }
        let middle = self.scopes.mark();
        let rhs = self.required_condition(or.rhs(), or.range());
        let mut right = self.take_bindings(middle);
        self.take_bindings(start);

        let expr = self.alloc_named(Expr::Or { lhs, rhs, joins: Vec::new() }, or.range(), operator);
        for (name, left) in left {
            let binding = match right.swap_remove(&name) {
                Some(right) => self.join(name, expr, [left, right]),
                None => self.one_sided(left),
            };
            self.scopes.bind(name, binding);
        }
        for (name, binding) in right {
            self.scopes.bind(name, self.one_sided(binding));
        }
        expr
    }

    /// Removes the bindings made since `mark`, and gives the last of each name.
    fn take_bindings(&mut self, mark: usize) -> NameMap<Binding> {
        let mut bindings = NameMap::default();
        for (name, binding) in self.scopes.unbind_since(mark) {
            bindings.entry(name).or_insert(binding);
        }
        bindings
    }

    fn one_sided(&self, binding: Binding) -> Binding {
        self.binding_range(binding).map_or(Binding::Poisoned, Binding::OneSided)
    }

    fn join(&mut self, name: Name, or: ExprId, sides: [Binding; 2]) -> Binding {
        let is_bound = |side: &Binding| matches!(side, Binding::Local(_) | Binding::Joined(_));
        if let Some(unbound) = sides.into_iter().find(|side| !is_bound(side)) {
            return unbound;
        }
        let range = self.binding_range(sides[0]).unwrap_or_default();
        let closure = self.frame.closure;
        Binding::Joined(self.joins.alloc(PendingJoin {
            name,
            range,
            or,
            sides,
            closure,
            merged: None,
        }))
    }

    /// The local of a join, which the expression `user` reads.
    pub(super) fn merged_local(&mut self, id: Idx<PendingJoin>, user: ExprId) -> LocalId {
        let PendingJoin { name, range, or, sides, closure, merged } = self.joins[id];
        if let Some(merged) = merged {
            return merged;
        }
        let [left, right] = sides.map(|side| match side {
            Binding::Local(local) => local,
            Binding::Joined(inner) => self.merged_local(inner, user),
            _ => unreachable!("only locals and joins are joined"),
        });
        self.body.locals[left].is_read = true;
        self.body.locals[right].is_read = true;
        let merged = self.alloc_local(name, range, Declaration::immutable(LocalKind::Joined));
        self.body.locals[merged].closure = closure;
        self.joins[id].merged = Some(merged);
        if let Expr::Or { joins, .. } = &mut self.body.exprs[or] {
            joins.push(Join { merged, left, right, first_use: user });
        }
        merged
    }

    pub(super) fn report_one_sided(&mut self, used: &ast::Name, bound: TextRange) {
        let message = format!("`{}` is bound on only one side of `||`", used.text());
        let error = (self.resolver.error(codes::BOUND_ON_ONE_SIDE, used.range(), message))
            .with_label("it may have no value here")
            .with_secondary(self.resolver.span(bound), "bound only when this pattern matches")
            .with_help("bind it on both sides, or split the condition with `elseif`");
        self.resolver.report(error);
    }
}
