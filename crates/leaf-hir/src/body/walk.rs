//! Questions about the shape of a body, which need no types.

use crate::{
    Body, Db, Expr, ExprId, LocalId, MapEntry, Pattern, PatternId, Stmt, StmtId, StringPart,
    Variable, item_tree,
};

/// The named binding at the start of a chain of fields and indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Root {
    pub variable: Variable,
    /// Whether the chain holds an index.
    pub through_index: bool,
}

impl Body {
    /// `None` when the chain starts at a call, a literal or anything else without a name.
    pub fn root_variable(&self, mut expr: ExprId) -> Option<Root> {
        let mut through_index = false;
        let variable = loop {
            match self[expr] {
                Expr::Local(local) => break Variable::Local(local),
                Expr::Global(global) => break Variable::Global(global),
                Expr::Field { base, .. } | Expr::TupleField { base, .. } => expr = base,
                Expr::Index { base, .. } | Expr::Slice { base, .. } => {
                    through_index = true;
                    expr = base;
                }
                _ => return None,
            }
        };
        Some(Root { variable, through_index })
    }

    pub fn is_mutable(&self, db: &dyn Db, variable: Variable) -> bool {
        match variable {
            Variable::Local(local) => self[local].is_mut,
            Variable::Global(global) => item_tree(db, global.module(db)).is_mutable(global),
        }
    }

    /// Visits the expressions directly inside `expr`, in order of evaluation. Those of a block's
    /// statements count, and so does the body of a lambda or nested function where it is written.
    pub fn for_each_child(&self, expr: ExprId, mut visit: impl FnMut(ExprId)) {
        match &self[expr] {
            Expr::Literal(_)
            | Expr::Local(_)
            | Expr::Global(_)
            | Expr::Function { .. }
            | Expr::NestedFunction { .. }
            | Expr::Variant { .. }
            | Expr::TypeMember { .. }
            | Expr::Continue { .. } => {}
            Expr::Error(operands) | Expr::Tuple(operands) => {
                operands.iter().copied().for_each(visit);
            }
            Expr::Interpolation(parts) => {
                for part in parts {
                    if let StringPart::Value { value, .. } = part {
                        visit(*value);
                    }
                }
            }
            Expr::List(elements) => elements.iter().for_each(|element| visit(element.value)),
            Expr::Map(entries) => {
                for entry in entries {
                    match *entry {
                        MapEntry::Pair { key, value } => {
                            visit(key);
                            visit(value);
                        }
                        MapEntry::Spread(source) => visit(source),
                    }
                }
            }
            Expr::Struct { fields, .. } => fields.iter().for_each(|field| visit(field.value)),
            Expr::Field { base: operand, .. }
            | Expr::TupleField { base: operand, .. }
            | Expr::Unary { operand, .. }
            | Expr::Matches { subject: operand, .. }
            | Expr::Try(operand)
            | Expr::Loop { body: operand, .. } => visit(*operand),
            Expr::Index { base: lhs, index: rhs }
            | Expr::Binary { lhs, rhs, .. }
            | Expr::And { lhs, rhs }
            | Expr::Or { lhs, rhs, .. }
            | Expr::Range { start: lhs, end: rhs, .. }
            | Expr::Otherwise { value: lhs, fallback: rhs } => {
                visit(*lhs);
                visit(*rhs);
            }
            Expr::Slice { base, start, end, .. } => {
                [Some(*base), *start, *end].into_iter().flatten().for_each(visit);
            }
            Expr::Call { callee: first, args } | Expr::MethodCall { receiver: first, args, .. } => {
                visit(*first);
                args.iter().for_each(|arg| visit(arg.value));
            }
            Expr::Lambda(closure) => visit(self[*closure].body),
            Expr::Block { stmts, tail } => {
                stmts.iter().for_each(|&stmt| self.for_each_expr_in(stmt, &mut visit));
                tail.iter().copied().for_each(visit);
            }
            Expr::If { branches, else_branch } => {
                for branch in branches {
                    visit(branch.condition);
                    visit(branch.body);
                }
                else_branch.iter().copied().for_each(visit);
            }
            Expr::Match { subject, arms, .. } => {
                visit(*subject);
                arms.iter().flat_map(|arm| arm.guard.into_iter().chain([arm.body])).for_each(visit);
            }
            Expr::Break { value, .. } | Expr::Return(value) | Expr::Yield(value) => {
                value.iter().copied().for_each(visit);
            }
        }
    }

    /// Visits the expressions directly inside a statement.
    pub fn for_each_expr_in(&self, stmt: StmtId, visit: &mut dyn FnMut(ExprId)) {
        match self[stmt] {
            Stmt::Let { pattern, value, .. } => {
                visit(value);
                self.walk_pattern(pattern, &mut |inner| {
                    if let Pattern::Place(place) = self[inner] {
                        visit(place);
                    }
                });
            }
            Stmt::Assign { place: first, value: second, .. }
            | Stmt::While { condition: first, body: second, .. }
            | Stmt::For { iterable: first, body: second, .. } => {
                visit(first);
                visit(second);
            }
            Stmt::Expr(expr) => visit(expr),
            Stmt::ThreePartFor { init, condition, step, body, .. } => {
                init.into_iter().for_each(|init| self.for_each_expr_in(init, visit));
                condition.into_iter().chain([body]).for_each(&mut *visit);
                step.into_iter().for_each(|step| self.for_each_expr_in(step, visit));
            }
            Stmt::Function(closure) => visit(self[closure].body),
        }
    }

    /// Visits each local that a pattern declares, once and from left to right.
    pub fn for_each_binding(&self, pattern: PatternId, mut visit: impl FnMut(LocalId)) {
        let mut newest = None;
        self.walk_pattern(pattern, &mut |inner| {
            // Locals are numbered in written order, so one that is no newer is a repeat in a
            // later alternative.
            if let Pattern::Bind(local) = self[inner]
                && newest < Some(local.into_raw())
            {
                newest = Some(local.into_raw());
                visit(local);
            }
        });
    }

    /// Visits a pattern and then, from left to right, all those inside it.
    pub fn walk_pattern(&self, pattern: PatternId, visit: &mut dyn FnMut(PatternId)) {
        visit(pattern);
        let walk = |inner: &PatternId| self.walk_pattern(*inner, visit);
        match &self[pattern] {
            Pattern::Wildcard
            | Pattern::Bind(_)
            | Pattern::Global(_)
            | Pattern::Place(_)
            | Pattern::Literal(_) => {}
            Pattern::Error(parts) | Pattern::Tuple(parts) | Pattern::Or(parts) => {
                parts.iter().for_each(walk);
            }
            Pattern::Range { start, end, .. } => start.iter().chain(end).for_each(walk),
            Pattern::Variant { payload, .. } => payload.iter().flatten().for_each(walk),
            Pattern::List { elements, rest } => elements.iter().chain(rest).for_each(walk),
            Pattern::Record(fields) => fields.iter().map(|field| &field.pattern).for_each(walk),
        }
    }
}
