//! Declarations, and the file that holds them.

use super::{
    AstNode, Block, Literal, Name, Pat, Path, Stmt, Type, child, node, token, token_where, tokens,
};
use crate::{LiteralValue, SyntaxKind, SyntaxNode};

/// Who may see an item, a field or a method.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Visibility {
    Private,
    Package,
    Public,
}

pub(super) fn visibility(node: &SyntaxNode) -> Visibility {
    let keyword = token_where(node, |kind| matches!(kind, SyntaxKind::PubKw | SyntaxKind::PkgKw));
    match keyword.map(|keyword| keyword.kind()) {
        Some(SyntaxKind::PubKw) => Visibility::Public,
        Some(_) => Visibility::Package,
        None => Visibility::Private,
    }
}

macro_rules! has_visibility {
    ($($name:ident)*) => {$(
        impl $name {
            pub fn visibility(&self) -> Visibility {
                visibility(&self.0)
            }
        }
    )*};
}

has_visibility!(FnDecl StructDecl FieldDecl EnumDecl InterfaceDecl TypeAlias);

node! {
    /// `Stmt*`, where declarations count as statements.
    SourceFile {
        statements: all Stmt,
    }
}

node! {
    /// `'use' Path ('as' Name | '.' '*' | '.' UseList)?`
    UseDecl {
        path: first Path,
        alias: token Name,
        list: first UseList,
    }
}

impl UseDecl {
    pub fn is_glob(&self) -> bool {
        token(&self.0, SyntaxKind::Star).is_some()
    }
}

node! {
    /// `'{' UseItem,* '}'`
    UseList {
        items: all UseItem,
    }
}

node! {
    /// `Name ('as' Name)?`
    UseItem {
        name: token Name,
    }
}

impl UseItem {
    pub fn alias(&self) -> Option<Name> {
        tokens(&self.0).filter_map(Name::cast).nth(1)
    }
}

node! {
    /// `('pub' | 'pkg')? ('extern' | 'gen')? 'fn' Name GenericParamList? ParamList ResultType?
    /// WhereClause? (Block 'end'?)?`
    FnDecl {
        name: token Name,
        generic_params: first GenericParamList,
        param_list: first ParamList,
        where_clause: first WhereClause,
        /// Absent from an `extern fn`, and from an interface's method that has no default.
        body: first Block,
    }
}

impl FnDecl {
    pub fn is_generator(&self) -> bool {
        token(&self.0, SyntaxKind::GenKw).is_some()
    }

    pub fn is_extern(&self) -> bool {
        token(&self.0, SyntaxKind::ExternKw).is_some()
    }

    pub fn result_type(&self) -> Option<Type> {
        child::<ResultType>(&self.0)?.ty()
    }
}

node! {
    /// `'(' SelfParam? Param,* ')'`
    ParamList {
        self_param: first SelfParam,
        params: all Param,
    }
}

node! {
    /// `'mut'? 'self'`
    SelfParam {
        name: token Name,
    }
}

impl SelfParam {
    pub fn is_mut(&self) -> bool {
        token(&self.0, SyntaxKind::MutKw).is_some()
    }
}

node! {
    /// `'mut'? Pat (':' '...'? Type)?`
    Param {
        pat: first Pat,
        /// For a variadic parameter, the type of one argument. Only a lambda may leave it out.
        ty: first Type,
    }
}

impl Param {
    pub fn is_mut(&self) -> bool {
        token(&self.0, SyntaxKind::MutKw).is_some()
    }

    pub fn is_variadic(&self) -> bool {
        token(&self.0, SyntaxKind::Ellipsis).is_some()
    }
}

node! {
    /// `'->' Type`
    ResultType {
        ty: first Type,
    }
}

node! {
    /// `'[' GenericParam,* ']'`
    GenericParamList {
        params: all GenericParam,
    }
}

node! {
    /// `'out'? Name (':' Bounds)? ('=' Type)?`
    GenericParam {
        name: token Name,
        bounds: first Bounds,
        default: first Type,
    }
}

impl GenericParam {
    pub fn is_covariant(&self) -> bool {
        token(&self.0, SyntaxKind::OutKw).is_some()
    }
}

node! {
    /// `Type ('+' Type)*`
    Bounds {
        types: all Type,
    }
}

node! {
    /// `'where' WherePredicate,*`
    WhereClause {
        predicates: all WherePredicate,
    }
}

node! {
    /// `Type ':' Bounds`
    WherePredicate {
        ty: first Type,
        bounds: first Bounds,
    }
}

node! {
    /// `'implements' Type,*`
    Implements {
        types: all Type,
    }
}

node! {
    /// `('pub' | 'pkg')? 'struct' Name GenericParamList? Implements? (FieldDecl | FnDecl)* 'end'`
    StructDecl {
        name: token Name,
        generic_params: first GenericParamList,
        implements: first Implements,
        fields: all FieldDecl,
        methods: all FnDecl,
    }
}

node! {
    /// `('pub' | 'pkg')? Name ':' Type`
    FieldDecl {
        name: token Name,
        ty: first Type,
    }
}

node! {
    /// `('pub' | 'pkg')? 'enum' Name GenericParamList? Implements? (Variant | FnDecl)* 'end'`
    EnumDecl {
        name: token Name,
        generic_params: first GenericParamList,
        implements: first Implements,
        variants: all Variant,
        methods: all FnDecl,
    }
}

node! {
    /// `Name ('(' VariantField,* ')')?`
    Variant {
        name: token Name,
        fields: all VariantField,
    }
}

node! {
    /// `(Name ':')? Type`
    VariantField {
        name: token Name,
        ty: first Type,
    }
}

node! {
    /// `('pub' | 'pkg')? 'interface' Name GenericParamList? Implements? FnDecl* 'end'`
    InterfaceDecl {
        name: token Name,
        generic_params: first GenericParamList,
        implements: first Implements,
        methods: all FnDecl,
    }
}

node! {
    /// `('pub' | 'pkg')? 'type' Name GenericParamList? '=' Type`
    TypeAlias {
        name: token Name,
        generic_params: first GenericParamList,
        ty: first Type,
    }
}

node! {
    /// `'test' Literal Block 'end'`
    TestDecl {
        name_literal: first Literal,
        body: first Block,
    }
}

impl TestDecl {
    pub fn name(&self) -> Option<String> {
        match self.name_literal()?.value()? {
            LiteralValue::Str(name) => Some(name),
            _ => None,
        }
    }
}

/// The comment lines directly above a declaration, without their `#` and the space after it.
pub fn doc_comment(declaration: &impl AstNode<Language = crate::Leaf>) -> Option<String> {
    let mut lines = Vec::new();
    let mut gap = declaration.syntax().first_token()?.prev_token();
    while let Some(comment) = gap
        .filter(|gap| gap.kind() == SyntaxKind::Whitespace && gap.text().matches('\n').count() == 1)
        .and_then(|gap| gap.prev_token())
        .filter(|token| token.kind() == SyntaxKind::Comment)
    {
        gap = comment.prev_token();
        if gap.as_ref().is_some_and(|gap| !gap.text().contains('\n')) {
            break;
        }
        let text = comment.text().trim_start_matches('#');
        lines.push(text.strip_prefix(' ').unwrap_or(text).to_owned());
    }
    lines.reverse();
    (!lines.is_empty()).then(|| lines.join("\n"))
}
