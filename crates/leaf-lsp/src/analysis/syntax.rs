//! From a place in the text to the syntax there, and on to the bodies and types made from it.

use leaf_hir::{BodyOwner, ExprId, Name, body, body_source_map, function_source, item_tree};
use leaf_syntax::{AstNode, NodeOrToken, SyntaxNode, SyntaxToken, TextRange, TextSize, ast};
use leaf_types::Ty;

use crate::world::File;

/// The smallest node that covers a range.
pub(crate) fn node_at(root: &SyntaxNode, range: TextRange) -> SyntaxNode {
    match root.covering_element(range) {
        NodeOrToken::Node(node) => node,
        NodeOrToken::Token(token) => token.parent().unwrap_or_else(|| root.clone()),
    }
}

/// The token that ends at `offset`, or lies around it.
pub(crate) fn token_before(root: &SyntaxNode, offset: TextSize) -> Option<SyntaxToken> {
    let last_byte = TextRange::new(offset.checked_sub(1.into())?, offset);
    root.covering_element(last_byte).into_token()
}

/// The last token before `offset` that is neither a space nor a comment.
pub(crate) fn code_before(root: &SyntaxNode, offset: TextSize) -> Option<SyntaxToken> {
    // `prev_token` would stop at the empty node that stands for a missing part.
    let previous = |token: &SyntaxToken| token_before(root, token.text_range().start());
    std::iter::successors(token_before(root, offset), previous).find(|it| !it.kind().is_trivia())
}

/// The name that an expression ends with, before any type arguments: the `c` of `a.b.c[T]`.
pub(crate) fn last_name(expr: &ast::Expr) -> Option<ast::Name> {
    match expr {
        ast::Expr::Name(expr) => expr.name(),
        ast::Expr::Field(expr) => expr.name(),
        ast::Expr::Index(expr) => last_name(&expr.base()?),
        _ => None,
    }
}

/// The name written at a range, in the form in which names are compared.
pub(crate) fn name_at(root: &SyntaxNode, range: TextRange) -> Option<Name> {
    let token = root.covering_element(range).into_token().filter(|_| !range.is_empty())?;
    ast::Name::cast(token).map(|name| Name::new(&name.text()))
}

/// The function, test or top level that a place lies in.
pub(crate) fn owner_at(file: &File<'_>, offset: TextSize) -> BodyOwner {
    let items = item_tree(file.db, file.module);
    let holds = |range: TextRange| range.contains_inclusive(offset);
    let function = (items.functions.iter())
        .find(|&&function| holds(function_source(file.db, function).whole.range));
    let test = || {
        let mut tests = file.syntax().children().filter_map(ast::TestDecl::cast).zip(&items.tests);
        tests.find(|(test, _)| holds(test.range())).map(|(_, &test)| BodyOwner::Test(test))
    };
    let owner = function.map(|&function| BodyOwner::Function(function)).or_else(test);
    owner.unwrap_or(BodyOwner::TopLevel(file.module))
}

/// The expression that was lowered from this syntax.
pub(crate) fn lowered(file: &File<'_>, owner: BodyOwner, expr: &ast::Expr) -> Option<ExprId> {
    if let ast::Expr::Paren(paren) = expr {
        return lowered(file, owner, &paren.expr()?);
    }
    let map = body_source_map(file.db, owner);
    body(file.db, owner)
        .exprs
        .iter()
        .map(|(id, _)| id)
        .find(|&id| map.expr(id).range == expr.range())
}

pub(crate) fn type_of(file: &File<'_>, owner: BodyOwner, expr: &ast::Expr) -> Option<Ty> {
    Some(leaf_types::infer(file.db, owner).expr_ty(lowered(file, owner, expr)?))
}
