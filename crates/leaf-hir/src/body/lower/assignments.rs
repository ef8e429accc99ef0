//! What `=` means for each name on its left, and the rules of mutability that need no types.
//!
//! A name assigns when a `mut` variable of that name is visible, is an error when an immutable one
//! is, and otherwise declares. Inside a named function, an immutable top-level binding is passed
//! over, so that adding one to a module cannot break its functions.

use leaf_diagnostics::{Code, TextRange};
use leaf_syntax::{SyntaxKind, ast};

use super::Lowering;
use super::expressions::binary_op;
use super::patterns::Binder;
use super::scopes::{Binding, Declaration};
use crate::body::mutability::Immutable;
use crate::items::shorthand_name;
use crate::scope::Lookup;
use crate::{
    Definition, Expr, ExprId, LocalId, LocalKind, MapEntry, Name, Pattern, PatternId, RecordField,
    Stmt, Variable, codes,
};

impl Lowering<'_> {
    pub(super) fn assignment(&mut self, assign: &ast::AssignStmt) -> Stmt {
        let value = self.required_expr(assign.value(), assign.range());
        let Some(target) = assign.target() else { return Stmt::Expr(value) };
        if let Some(op) = assign.op() {
            let place = self.expr(&target);
            return Stmt::Assign { place: self.check_place(place), op: binary_op(op), value };
        }
        let mut_position = Some(assign.range().start());
        let mut binder =
            Binder::new(Declaration { kind: LocalKind::Variable, is_mut: false, mut_position });
        let pattern = self.target(&target, &mut binder);
        self.declare_bound(binder);
        match self.body[pattern] {
            Pattern::Place(place) => Stmt::Assign { place, op: None, value },
            _ => Stmt::Let { pattern, ty: None, value },
        }
    }

    /// Reads the left side of `=` as a pattern.
    fn target(&mut self, target: &ast::Expr, binder: &mut Binder) -> PatternId {
        let pattern = match target {
            ast::Expr::Underscore(_) => Pattern::Wildcard,
            ast::Expr::Name(name) => match name.name() {
                Some(name) => return self.name_target(&name, binder),
                None => Pattern::Error(Box::default()),
            },
            ast::Expr::Paren(paren) => match paren.expr() {
                Some(inner) => return self.target(&inner, binder),
                None => Pattern::Error(Box::default()),
            },
            ast::Expr::Tuple(tuple) => {
                Pattern::Tuple(tuple.elements().map(|part| self.target(&part, binder)).collect())
            }
            ast::Expr::List(list) => self.list_target(list, binder),
            ast::Expr::Map(map) => self.record_target(map, binder),
            ast::Expr::Call(call) if Self::is_variant_call(call) => {
                let message = "`=` cannot take a variant apart, since the value may be another one";
                let help = "use `if value matches Pattern`, `match`, or `otherwise`";
                self.report_with_help(codes::INVALID_PATTERN, call.range(), message, help);
                let args = call.arg_list().into_iter().flat_map(|list| list.args());
                let parts = args.filter_map(|arg| match arg {
                    ast::Arg::Positional(part) => Some(self.target(&part, binder)),
                    _ => None,
                });
                Pattern::Error(parts.collect())
            }
            _ => {
                let place = self.expr(target);
                Pattern::Place(self.check_place(place))
            }
        };
        self.alloc_pattern(pattern, target.range())
    }

    fn is_variant_call(call: &ast::CallExpr) -> bool {
        let name = match call.callee() {
            Some(ast::Expr::Name(callee)) => callee.name(),
            Some(ast::Expr::Field(callee)) => callee.name(),
            _ => None,
        };
        Name::or_missing(name).starts_with_capital()
    }

    fn name_target(&mut self, written: &ast::Name, binder: &mut Binder) -> PatternId {
        let pattern = if self.declares(written) {
            self.bind(written, binder)
        } else {
            let was_read =
                self.visible_local(written).map(|local| (local, self.body[local].is_read));
            let place = self.name_value(written);
            if let Some((local, was_read)) = was_read {
                self.body.locals[local].is_read = was_read;
            }
            Pattern::Place(self.check_place(place))
        };
        self.alloc_pattern(pattern, written.range())
    }

    fn visible_local(&self, written: &ast::Name) -> Option<LocalId> {
        match self.scopes.get(Name::of(written))? {
            Binding::Local(local) => Some(local),
            _ => None,
        }
    }

    fn declares(&self, written: &ast::Name) -> bool {
        let name = Name::of(written);
        if written.token().kind() != SyntaxKind::Ident {
            return false;
        }
        if let Some(binding) = self.scopes.get(name) {
            return binding == Binding::Poisoned;
        }
        match self.resolver.lookup(name, written.range().start()) {
            Lookup::Found(Definition::Global(global)) => {
                let is_mut = self.body.is_mutable(self.db, Variable::Global(global));
                !is_mut && (self.frame.is_named || self.global_declared_by(written).is_some())
            }
            _ => true,
        }
    }

    fn list_target(&mut self, list: &ast::ListExpr, binder: &mut Binder) -> Pattern {
        let mut parts = Vec::new();
        let mut spreads = Vec::new();
        for element in list.elements() {
            let part = match &element {
                ast::ListElement::Expr(part) => Some(part.clone()),
                ast::ListElement::Spread(spread) => {
                    spreads.push((parts.len(), spread.range()));
                    spread.expr()
                }
            };
            parts.push(match part {
                Some(part) => self.target(&part, binder),
                None => self.alloc_pattern(Pattern::Error(Box::default()), element.range()),
            });
        }
        match spreads.first() {
            Some(&(index, range)) if index + 1 < parts.len() => {
                let message = "`...` must come last when a list is taken apart";
                self.report(codes::INVALID_PATTERN, range, message);
                Pattern::Error(parts.into())
            }
            spread => {
                let rest = spread.and_then(|_| parts.pop());
                Pattern::List { elements: parts.into(), rest }
            }
        }
    }

    fn record_target(&mut self, map: &ast::MapExpr, binder: &mut Binder) -> Pattern {
        let mut fields = Vec::new();
        let mut first_mistake = None;
        for element in map.elements() {
            match shorthand_name(element.clone()) {
                Some(name) => {
                    let pattern = self.name_target(&name, binder);
                    fields.push(RecordField { name: Name::of(&name), pattern });
                }
                None => first_mistake = first_mistake.or(Some(element.range())),
            }
        }
        let Some(range) = first_mistake else { return Pattern::Record(fields.into()) };
        let message = "only plain names can stand between the braces on the left of `=`";
        let help = "read any other key with an index: `value = map[\"some-key\"]`";
        self.report_with_help(codes::INVALID_PATTERN, range, message, help);
        Pattern::Error(fields.iter().map(|field| field.pattern).collect())
    }

    /// Checks that `place` can be assigned to. Returns it, or an error node if it is no place.
    fn check_place(&mut self, place: ExprId) -> ExprId {
        let range = self.map.exprs[place];
        let action = match self.body[place] {
            Expr::Error(_) => return place,
            Expr::Local(_) | Expr::Global(_) => {
                if let Expr::Local(local) = self.body[place] {
                    self.body.locals[local].is_reassigned = true;
                }
                self.require_mutable_root(place, codes::ASSIGNMENT_TO_IMMUTABLE, "assign to");
                return place;
            }
            // No `mut` would make an element of a tuple assignable, as the type checker says.
            Expr::TupleField { .. } => return place,
            Expr::Field { .. } => "assign to a field of",
            Expr::Index { .. } => "assign to an element of",
            _ => return self.invalid_place(place, range),
        };
        self.require_mutable_root(place, codes::MUTATION_OF_IMMUTABLE, action);
        place
    }

    fn invalid_place(&mut self, place: ExprId, range: TextRange) -> ExprId {
        let what = match self.body[place] {
            Expr::Function { .. } | Expr::NestedFunction { .. } => "a function",
            Expr::Call { .. } | Expr::MethodCall { .. } => "the result of a call",
            Expr::Slice { .. } => "a slice",
            Expr::Variant { .. } => "a variant",
            Expr::Literal(_) => "a literal",
            _ => "this expression",
        };
        let help = "only a variable, a field or an element can be assigned to";
        self.report_with_help(
            codes::INVALID_ASSIGNMENT_TARGET,
            range,
            format!("cannot assign to {what}"),
            help,
        );
        self.alloc_error([], range)
    }

    /// A literal that a `mut` declaration binds may spread only what is `mut` itself.
    pub(super) fn check_spreads(&mut self, value: ExprId) {
        let sources: Vec<ExprId> = match &self.body[value] {
            Expr::List(elements) => {
                elements.iter().filter(|e| e.is_spread).map(|e| e.value).collect()
            }
            Expr::Map(entries) => {
                let source = |entry: &MapEntry| match *entry {
                    MapEntry::Spread(source) => Some(source),
                    MapEntry::Pair { .. } => None,
                };
                entries.iter().filter_map(source).collect()
            }
            _ => return,
        };
        for source in sources {
            self.require_mutable_root(
                source,
                codes::IMMUTABLE_SPREAD,
                "fill a `mut` binding by spreading",
            );
        }
    }

    pub(super) fn require_mutable_root(&mut self, expr: ExprId, code: Code, action: &str) {
        let Some(root) = self.body.root_variable(expr) else { return };
        if !self.body.is_mutable(self.db, root.variable) {
            let (db, body, map) = (self.db, &self.body, &self.map);
            let immutable = Immutable { db, body, map, variable: root.variable };
            self.resolver.report(immutable.error(code, map.expr(expr), action));
        }
    }
}
