//! What follows a dot: the members of a value, a type or a module. Also a literal's fields.

use leaf_hir::{
    BodyOwner, Definition, EnumId, Name, TypeDef, VariantId, function_data, item_tree,
    module_scope, type_data,
};
use leaf_syntax::{AstNode, SyntaxNode, ast};
use leaf_types::{Ty, TyKind, declared_ty, functions_of, generics};
use lsp_types::{CompletionItem, CompletionItemKind};

use super::{List, is_in_type, item};
use crate::analysis::Symbol;
use crate::analysis::syntax::type_of;

impl List<'_> {
    pub(super) fn after_dot(&mut self, node: &SyntaxNode) {
        let Some(base) = ast::FieldExpr::cast(node.clone()).and_then(|it| it.base()) else {
            return;
        };
        if let Some(ty) = type_of(self.file, self.owner, &base).filter(|&ty| ty != Ty::ERROR) {
            return self.members_of_value(ty);
        }
        let path = path_of(&base).unwrap_or_default();
        match self.resolve(&path) {
            Some(module @ Definition::Module(_)) => self.inside(module, |_| true),
            Some(Definition::Type(def)) => self.members_of_type(declared_ty(self.db, def)),
            _ => self.type_param(&path).into_iter().for_each(|ty| self.members_of_type(ty)),
        }
    }

    /// After a dot in a type or in a pattern.
    pub(super) fn inside_path(&mut self, node: &SyntaxNode, path: &[ast::Name]) {
        let wants_type = is_in_type(node);
        let Some(parent) = self.resolve(path) else { return };
        self.inside(parent, |definition| match definition {
            Definition::Type(def) => {
                wants_type || matches!(def, TypeDef::Enum(_) | TypeDef::Alias(_))
            }
            Definition::Variant(_) => !wants_type,
            _ => false,
        });
    }

    /// In a struct literal, the fields that it does not give yet.
    pub(super) fn missing_fields(&mut self, node: &SyntaxNode) {
        let Some(literal) = node.parent().and_then(ast::StructExpr::cast) else { return };
        let others = literal.fields().filter(|field| field.syntax() != node);
        self.seen.extend(others.filter_map(|field| Some(field.name()?.text().into_owned())));
        if let Some(Definition::Type(def)) =
            literal.ty().and_then(|ty| self.resolve(&ty.segments()))
        {
            self.fields(declared_ty(self.db, def));
        }
    }

    /// The items of a module, or the variants of an enum.
    pub(super) fn inside(&mut self, parent: Definition, fits: impl Fn(Definition) -> bool) {
        for (name, member) in self.children(parent).into_iter().filter(|&(_, it)| fits(it)) {
            self.symbol(name, Symbol::Definition(member));
        }
    }

    pub(super) fn children(&self, parent: Definition) -> Vec<(Name, Definition)> {
        match parent {
            Definition::Module(module) => (item_tree(self.db, module).declarations())
                .filter(|(_, _, visibility)| visibility.allows(self.db, module, self.file.module))
                .map(|(name, definition, _)| (name, definition))
                .collect(),
            Definition::Type(def) => match declared_ty(self.db, def).kind() {
                TyKind::Enum(owner) => self.variants(owner),
                _ => Vec::new(),
            },
            _ => Vec::new(),
        }
    }

    pub(super) fn variants(&self, owner: EnumId) -> Vec<(Name, Definition)> {
        let variants = type_data(self.db, TypeDef::Enum(owner)).variants.iter().zip(0..);
        variants
            .map(|(it, index)| (it.name, Definition::Variant(VariantId { owner, index })))
            .collect()
    }

    /// What a path stands for, when it starts in the module's scope or with `Self`.
    pub(super) fn resolve(&self, path: &[ast::Name]) -> Option<Definition> {
        let (first, rest) = path.split_first()?;
        let start = match self.owner {
            BodyOwner::Function(function) if first.text() == "Self" => {
                Definition::Type(function.owner(self.db)?)
            }
            _ => module_scope(self.db, self.file.module).get(self.db, Name::new(&first.text()))?,
        };
        self.follow(start, rest)
    }

    pub(super) fn follow(&self, start: Definition, path: &[ast::Name]) -> Option<Definition> {
        path.iter().try_fold(start, |parent, segment| {
            let mut children = self.children(parent).into_iter();
            children.find(|(name, _)| name.as_str() == segment.text()).map(|(_, child)| child)
        })
    }

    fn type_param(&self, path: &[ast::Name]) -> Option<Ty> {
        let (BodyOwner::Function(function), [written]) = (self.owner, path) else { return None };
        let is_written = |ty: &Ty| matches!(ty.kind(), TyKind::Param { name, .. } if name.as_str() == written.text());
        generics(self.db, function).identity().into_iter().rfind(is_written)
    }

    fn members_of_value(&mut self, ty: Ty) {
        self.fields(ty);
        if ty.kind() == TyKind::Tuple {
            for (index, element) in ty.args().iter().enumerate() {
                let detail = Some(element.display(self.db));
                self.push(CompletionItem { detail, ..item(index, CompletionItemKind::FIELD) });
            }
        }
        // A field and a method may share a name.
        self.seen.clear();
        self.functions(ty, true);
    }

    fn members_of_type(&mut self, ty: Ty) {
        if let Some(def) = ty.definition(self.db) {
            self.inside(Definition::Type(def), |_| true);
        }
        self.functions(ty, false);
    }

    fn fields(&mut self, ty: Ty) {
        let TyKind::Struct(owner) = ty.kind() else { return };
        for (index, field) in type_data(self.db, TypeDef::Struct(owner)).fields.iter().enumerate() {
            if field.visibility.allows(self.db, owner.module(self.db), self.file.module) {
                self.symbol(field.name, Symbol::Field(owner, index));
            }
        }
    }

    fn functions(&mut self, ty: Ty, takes_self: bool) {
        for function in functions_of(self.db, self.owner, ty) {
            if function_data(self.db, function).self_param.is_some() == takes_self {
                self.symbol(function.name(self.db), Symbol::function(function));
            }
        }
    }
}

/// The names of `a.b.C[T]`, if an expression has that shape.
fn path_of(expr: &ast::Expr) -> Option<Vec<ast::Name>> {
    match expr {
        ast::Expr::Name(expr) => Some(vec![expr.name()?]),
        ast::Expr::Field(expr) => Some([path_of(&expr.base()?)?, vec![expr.name()?]].concat()),
        ast::Expr::Index(expr) => path_of(&expr.base()?),
        _ => None,
    }
}
