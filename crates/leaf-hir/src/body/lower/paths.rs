//! Names, dots and brackets: the expressions whose meaning depends on what their start names.
//!
//! `a.b` is a field, an item of a module, a variant or a member of a type, and `a[b]` is an index
//! or type arguments, according to what `a` turns out to be.

use leaf_diagnostics::TextRange;
use leaf_syntax::{AstNode, ast};

use super::Lowering;
use super::scopes::Binding;
use crate::resolve::{Wanted, built_in_type, call_habit};
use crate::scope::Lookup;
use crate::{
    Definition, Expr, ExprId, Module, Name, Referent, TypeArgs, TypeDef, TypeRef, codes, item_tree,
    type_data, variant_named,
};

/// What stands before a dot or a bracket.
pub(super) enum Operand {
    Value(ExprId),
    Module(Module),
    Type(TypeRef),
}

impl Lowering<'_> {
    pub(super) fn operand(&mut self, expr: &ast::Expr, wanted: Wanted) -> Operand {
        match expr {
            ast::Expr::Name(name) => match name.name() {
                Some(name) => self.name(&name, wanted),
                None => self.error_operand(expr.range()),
            },
            ast::Expr::Field(field) => {
                let base = self.base(field.base(), field.range());
                self.member(base, field)
            }
            ast::Expr::Index(index) => {
                let base = match index.base() {
                    Some(base) => self.operand(&base, wanted),
                    None => self.error_operand(index.range()),
                };
                self.brackets(base, index)
            }
            _ => Operand::Value(self.expr(expr)),
        }
    }

    /// What stands before the dot of the node at `parent`.
    pub(super) fn base(&mut self, base: Option<ast::Expr>, parent: TextRange) -> Operand {
        match base {
            Some(base) => self.operand(&base, Wanted::Qualifier),
            None => self.error_operand(parent),
        }
    }

    pub(super) fn name_value(&mut self, written: &ast::Name) -> ExprId {
        let operand = self.name(written, Wanted::Value);
        self.value(operand, written.range(), Some(written))
    }

    fn name(&mut self, written: &ast::Name, wanted: Wanted) -> Operand {
        let (name, range) = (Name::of(written), written.range());
        if let Some(binding) = self.scopes.get(name) {
            return Operand::Value(self.local(written, binding));
        }
        if let Some(ty) = self.resolver.contextual_type(written, name) {
            return Operand::Type(ty);
        }
        let mut lookup = self.resolver.lookup(name, range.start());
        if wanted == Wanted::Qualifier
            && let Lookup::Found(Definition::Variant(_) | Definition::Function(_)) = lookup
            && let qualifier @ Lookup::Found(_) =
                self.resolver.lookup_where(name, Definition::is_qualifier)
        {
            // `List.new()` still works after `use Json.*` has brought in a variant `List`.
            lookup = qualifier;
        }
        if matches!(lookup, Lookup::Missing | Lookup::Failed) && name.as_str() == "self" {
            let message = "`self` exists only in a method that takes it as its first parameter";
            let help = "declare the method as `fn name(self)`, or `fn name(mut self)` to change it";
            self.report_with_help(codes::SELF_OUTSIDE_METHOD, range, message, help);
            return self.error_operand(range);
        }
        match self.resolver.expect_found(lookup, written, wanted, || self.scopes.names()) {
            Some(definition) => self.definition(definition, range, range),
            None => self.error_operand(range),
        }
    }

    fn local(&mut self, written: &ast::Name, binding: Binding) -> ExprId {
        let range = written.range();
        let (expr, local) = match binding {
            Binding::Local(local) => (self.alloc(Expr::Local(local), range), local),
            Binding::Joined(join) => {
                // The join records its first use, so the expression must exist before its local.
                let expr = self.alloc(Expr::Tuple(Box::default()), range);
                let local = self.merged_local(join, expr);
                self.body.exprs[expr] = Expr::Local(local);
                (expr, local)
            }
            Binding::Function(closure) => {
                self.resolver.refer(written, Referent::NestedFunction(closure));
                self.function_mentions.extend(self.frame.closure.map(|user| (user, closure)));
                return self
                    .alloc(Expr::NestedFunction { closure, type_args: Box::default() }, range);
            }
            Binding::OneSided(bound) => {
                self.report_one_sided(written, bound);
                return self.alloc_error([], range);
            }
            Binding::Poisoned => return self.alloc_error([], range),
        };
        self.resolver.refer(written, Referent::Local(local));
        self.body.locals[local].is_read = true;
        self.capture(self.frame.closure, local);
        expr
    }

    fn definition(&mut self, definition: Definition, range: TextRange, name: TextRange) -> Operand {
        let expr = match definition {
            Definition::Module(module) => return Operand::Module(module),
            Definition::Type(def) => return Operand::Type(self.resolver.declared_type(def)),
            Definition::Function(function) => {
                Expr::Function { function, type_args: Box::default() }
            }
            Definition::Variant(variant) => Expr::Variant { variant, qualifier: None },
            Definition::Global(global) => Expr::Global(global),
        };
        Operand::Value(self.alloc_named(expr, range, name))
    }

    pub(super) fn member(&mut self, base: Operand, field: &ast::FieldExpr) -> Operand {
        let range = field.range();
        let expr = match (base, field.name()) {
            (Operand::Value(base), Some(name)) => {
                self.alloc_named(Expr::Field { base, name: Name::of(&name) }, range, name.range())
            }
            (Operand::Module(module), Some(name)) => {
                return match self.resolver.member(Definition::Module(module), &name) {
                    Some(member) => self.definition(member, range, name.range()),
                    None => self.error_operand(range),
                };
            }
            (Operand::Type(ty), Some(name)) => {
                let base_range = field.base().map_or(range, |base| base.range());
                let expr = self.type_member(ty, base_range, &name);
                self.alloc_named(expr, range, name.range())
            }
            (base, None) => match (base, field.tuple_index()) {
                (base, Some(index)) => {
                    let base = self.value(base, field.base().map_or(range, |b| b.range()), None);
                    self.alloc(Expr::TupleField { base, index }, range)
                }
                // Half-written, or a number too large. An editor completes from the base's type.
                (Operand::Value(base), None) => self.alloc_error([base], range),
                (_, None) => self.alloc_error([], range),
            },
        };
        Operand::Value(expr)
    }

    fn type_member(&mut self, ty: TypeRef, range: TextRange, written: &ast::Name) -> Expr {
        let name = Name::of(written);
        if let Some(owner) = self.resolver.as_enum(&ty) {
            let def = TypeDef::Enum(owner);
            let means_variant = variant_named(self.db, owner, name).is_some()
                || (name.starts_with_capital() && type_data(self.db, def).method(name).is_none());
            if means_variant {
                let Some(Definition::Variant(variant)) =
                    self.resolver.member(Definition::Type(def), written)
                else {
                    return Expr::Error(Box::default());
                };
                let says_more = ty != TypeRef::Named { def, args: Box::default() };
                let qualifier = says_more.then(|| self.resolver.alloc_type(ty, range));
                return Expr::Variant { variant, qualifier };
            }
        }
        if ty == TypeRef::Error {
            return Expr::Error(Box::default());
        }
        Expr::TypeMember {
            ty: self.resolver.alloc_type(ty, range),
            name,
            type_args: Box::default(),
        }
    }

    pub(super) fn brackets(&mut self, base: Operand, index: &ast::IndexExpr) -> Operand {
        let base = match base {
            Operand::Type(head) => {
                let args = self.type_args(index);
                return Operand::Type(self.resolver.apply(head, args, index.range()));
            }
            base => self.value(base, index.base().map_or(index.range(), |b| b.range()), None),
        };
        let are_types = |this: &Self| index.args().all(|arg| this.names_type(&arg));
        let could_be_types = |this: &Self| index.args().all(|arg| this.could_name_type(&arg));
        match self.body[base] {
            Expr::Function { ref type_args, .. }
            | Expr::NestedFunction { ref type_args, .. }
            | Expr::TypeMember { ref type_args, .. }
                if type_args.is_empty() && could_be_types(self) =>
            {
                let written = self.type_args(index);
                if let Expr::Function { type_args, .. }
                | Expr::NestedFunction { type_args, .. }
                | Expr::TypeMember { type_args, .. } = &mut self.body.exprs[base]
                {
                    *type_args = written;
                }
            }
            Expr::Variant { variant, qualifier: None } if could_be_types(self) => {
                let ty = TypeRef::Named {
                    def: TypeDef::Enum(variant.owner),
                    args: self.type_args(index),
                };
                let qualifier = Some(self.resolver.alloc_type(ty, index.range()));
                self.body.exprs[base] = Expr::Variant { variant, qualifier };
            }
            Expr::Error(_) if are_types(self) => {}
            _ => return Operand::Value(self.index(base, index)),
        }
        self.map.exprs[base] = index.range();
        Operand::Value(base)
    }

    fn index(&mut self, base: ExprId, expr: &ast::IndexExpr) -> ExprId {
        let mut args = expr.args();
        let lowered = match (args.next(), args.next()) {
            (Some(ast::Expr::Range(range)), None) => Expr::Slice {
                base,
                start: range.start().map(|start| self.expr(&start)),
                end: range.end().map(|end| self.expr(&end)),
                is_inclusive: range.is_inclusive(),
            },
            (index, None) => Expr::Index { base, index: self.required_expr(index, expr.range()) },
            (_, Some(second)) => {
                let help = "index twice, as in `grid[row][column]`, or use a tuple as the key";
                let message = "an index is a single value";
                self.report_with_help(codes::INVALID_INDEX, second.range(), message, help);
                let args = expr.args().map(|arg| self.expr(&arg));
                Expr::Error([base].into_iter().chain(args).collect())
            }
        };
        self.alloc(lowered, expr.range())
    }

    pub(super) fn type_args(&mut self, index: &ast::IndexExpr) -> TypeArgs {
        let lower = |arg: ast::Expr| match arg.as_type() {
            Some(ty) => self.resolver.lower_type(&ty),
            None => {
                self.report(
                    codes::NOT_A_TYPE,
                    arg.range(),
                    "expected a type between these brackets",
                );
                self.resolver.alloc_type(TypeRef::Error, arg.range())
            }
        };
        index.args().map(lower).collect()
    }

    /// Whether an expression has the shape of a type and does not start with a local.
    fn could_name_type(&self, expr: &ast::Expr) -> bool {
        let first = expr.syntax().first_token().and_then(ast::Name::cast);
        first.is_none_or(|name| {
            self.scopes.get(Name::of(&name)).is_none() || self.is_type_name(&name)
        }) && expr.as_type().is_some()
    }

    /// Whether an expression can only be meant as a type.
    pub(super) fn names_type(&self, expr: &ast::Expr) -> bool {
        expr.as_type().is_some_and(|ty| self.is_resolved_type(&ty))
    }

    fn is_resolved_type(&self, ty: &ast::Type) -> bool {
        let holds = |inner: Option<ast::Type>| inner.is_some_and(|ty| self.is_resolved_type(&ty));
        match ty {
            ast::Type::Path(path) => match path.segments().as_slice() {
                [first, ..] if self.scopes.get(Name::of(first)).is_some() => false,
                [name] => self.is_type_name(name),
                [module, name] => matches!(
                    self.resolver.lookup(Name::of(module), module.range().start()),
                    Lookup::Found(Definition::Module(module))
                        if item_tree(self.db, module).declared(Name::of(name)).is_some_and(|d| d.0.is_type())
                ),
                _ => false,
            },
            ast::Type::Option(option) => holds(option.ty()),
            ast::Type::Paren(paren) => holds(paren.ty()),
            ast::Type::Tuple(tuple) => tuple.elements().all(|ty| self.is_resolved_type(&ty)),
            ast::Type::Fn(_) => true,
            ast::Type::Error(_) => false,
        }
    }

    fn is_type_name(&self, written: &ast::Name) -> bool {
        let name = Name::of(written);
        match self.resolver.lookup(name, written.range().start()) {
            _ if name.as_str() == "Self" || self.resolver.type_param(name).is_some() => true,
            Lookup::Found(definition) => definition.is_type(),
            // An unknown name with a capital is more likely a misspelt type than an index.
            _ => name.starts_with_capital() || built_in_type(name).is_some(),
        }
    }

    /// Takes an operand where only a value will do. `written` is its name, if it is just that.
    pub(super) fn value(
        &mut self,
        operand: Operand,
        range: TextRange,
        written: Option<&ast::Name>,
    ) -> ExprId {
        let text = || &self.resolver.module.text(self.db)[range];
        let (kind, help) = match &operand {
            Operand::Value(expr) => return *expr,
            Operand::Type(TypeRef::Error) => return self.alloc_error([], range),
            Operand::Module(_) => {
                ("module", format!("name something inside it: `{}.name`", text()))
            }
            Operand::Type(ty) => ("type", self.how_to_make(ty, text())),
        };
        let mut error = self.resolver.error(
            codes::NOT_A_VALUE,
            range,
            format!("`{}` is a {kind}, not a value", text()),
        );
        match written.and_then(call_habit) {
            Some(hint) => error = hint.add_to(error),
            None => error = error.with_help(help),
        }
        self.resolver.report(error);
        self.alloc_error([], range)
    }

    fn how_to_make(&self, ty: &TypeRef, text: &str) -> String {
        let (TypeRef::Named { def, .. } | TypeRef::SelfType(def)) = ty else {
            return "a type can stand after `:` or before a `.`, but not alone".to_owned();
        };
        let data = type_data(self.db, *def);
        match (def, data.variants.first()) {
            (_, Some(variant)) => {
                format!("choose one of its variants, such as `{text}.{}`", variant.name)
            }
            _ if data.method(Name::new("new")).is_some() => {
                format!("make one with `{text}.new(...)`")
            }
            (TypeDef::Struct(_), _) if data.fields.is_empty() => {
                format!("make one with `{text} {{}}`")
            }
            (TypeDef::Struct(_), _) => {
                let fields: Vec<_> =
                    data.fields.iter().map(|f| format!("{}: ...", f.name)).collect();
                format!("make one with `{text} {{ {} }}`", fields.join(", "))
            }
            _ => "a type can stand after `:` or before a `.`, but not alone".to_owned(),
        }
    }

    fn error_operand(&mut self, range: TextRange) -> Operand {
        Operand::Value(self.alloc_error([], range))
    }
}
