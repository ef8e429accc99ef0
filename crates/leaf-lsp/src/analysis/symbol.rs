//! Anything that has a name, and the place where it is declared.

use leaf_diagnostics::Span;
use leaf_hir::{
    BodyOwner, ClosureId, Db, Definition, FunctionId, GenericOwner, LocalId, Module, StructId,
    TypeDef, TypeParamId, VariantId, body_source_map, definition_span, function_source, parse,
    type_source,
};
use leaf_syntax::{AstNode, SyntaxNode, TextRange, ast};

use super::syntax::node_at;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    Definition(Definition),
    Field(StructId, usize),
    VariantField(VariantId, usize),
    TypeParam(TypeParamId),
    /// A variable or a parameter.
    Local(BodyOwner, LocalId),
    NestedFunction(BodyOwner, ClosureId),
}

impl Symbol {
    pub(crate) fn function(function: FunctionId) -> Symbol {
        Symbol::Definition(Definition::Function(function))
    }

    pub(crate) fn module(self, db: &dyn Db) -> Module {
        match self {
            Symbol::Definition(definition) => definition.module(db),
            Symbol::Field(owner, _) => owner.module(db),
            Symbol::VariantField(variant, _) => variant.owner.module(db),
            Symbol::TypeParam(param) => match param.owner {
                GenericOwner::Type(def) => def.module(db),
                GenericOwner::Function(function) => function.module(db),
                GenericOwner::NestedFunction(owner, _) => owner.module(db),
            },
            Symbol::Local(owner, _) | Symbol::NestedFunction(owner, _) => owner.module(db),
        }
    }

    /// The name in its declaration. For a module, the start of its file.
    pub(crate) fn declaration(self, db: &dyn Db) -> Span {
        match self {
            Symbol::Definition(definition) => definition_span(db, definition),
            Symbol::Field(owner, index) => type_source(db, TypeDef::Struct(owner)).fields[index],
            Symbol::VariantField(variant, index) => {
                Symbol::Definition(Definition::Variant(variant)).part(db, |node| {
                    Some(ast::Variant::cast(node)?.fields().nth(index)?.name()?.range())
                })
            }
            Symbol::TypeParam(TypeParamId { owner, index }) => match owner {
                GenericOwner::Type(def) => type_source(db, def).type_params[index as usize],
                GenericOwner::Function(id) => function_source(db, id).type_params[index as usize],
                GenericOwner::NestedFunction(owner, closure) => {
                    Symbol::NestedFunction(owner, closure).part(db, |node| {
                        let mut params = ast::FnDecl::cast(node)?.generic_params()?.params();
                        Some(params.nth(index as usize)?.name()?.range())
                    })
                }
            },
            Symbol::Local(owner, local) => body_source_map(db, owner).local(local),
            Symbol::NestedFunction(owner, closure) => body_source_map(db, owner).closure(closure),
        }
    }

    /// The node that directly holds the name in its declaration.
    pub(crate) fn node(self, db: &dyn Db) -> SyntaxNode {
        node_at(&parse(db, self.module(db)).syntax(), self.declaration(db).range)
    }

    /// The method of an interface stands for all the methods that provide it.
    pub(crate) fn head_of_family(self, db: &dyn Db) -> Symbol {
        let Symbol::Definition(Definition::Function(method)) = self else { return self };
        leaf_types::satisfied_method(db, method).map_or(self, Symbol::function)
    }

    /// The place of a part of the declaration, or of its name if that part is missing.
    fn part(self, db: &dyn Db, find: impl FnOnce(SyntaxNode) -> Option<TextRange>) -> Span {
        let name = self.declaration(db);
        Span { range: find(self.node(db)).unwrap_or(name.range), ..name }
    }
}
