//! The outline of a file: its items, with their members and nested functions inside them.

use leaf_hir::{Definition, definition_span, item_tree};
use leaf_syntax::{AstNode, SyntaxKind, SyntaxNode, TextRange, ast};
use lsp_types::{DocumentSymbol, DocumentSymbolParams, DocumentSymbolResponse, SymbolKind};

use crate::analysis::syntax::node_at;
use crate::failure::Result;
use crate::world::{File, World};

pub(crate) fn document_symbols(
    world: &mut World,
    params: DocumentSymbolParams,
) -> Result<Option<DocumentSymbolResponse>> {
    let file = world.file(&params.text_document.uri)?;
    let root = file.syntax();
    let mut symbols = declarations_in(&file, &root);
    let items = item_tree(file.db, file.module);
    for &global in &items.globals {
        let name = definition_span(file.db, Definition::Global(global)).range;
        let statement = node_at(&root, name).ancestors().filter_map(ast::Stmt::cast).last();
        let whole = statement.map_or(name, |statement| statement.range());
        let kind =
            if items.is_mutable(global) { SymbolKind::VARIABLE } else { SymbolKind::CONSTANT };
        symbols.push(symbol(&file, kind, name, whole));
    }
    symbols.sort_by_key(|symbol| symbol.selection_range.start);
    Ok(Some(symbols.into()))
}

fn declarations_in(file: &File<'_>, parent: &SyntaxNode) -> Vec<DocumentSymbol> {
    let mut symbols = Vec::new();
    let mut walk = parent.preorder();
    walk.next();
    while let Some(event) = walk.next() {
        if let leaf_syntax::WalkEvent::Enter(node) = event
            && let Some(symbol) = declaration(file, &node)
        {
            symbols.push(symbol);
            walk.skip_subtree();
        }
    }
    symbols
}

fn declaration(file: &File<'_>, node: &SyntaxNode) -> Option<DocumentSymbol> {
    let kind = match node.kind() {
        SyntaxKind::FnDecl => match node.parent()?.kind() {
            SyntaxKind::SourceFile | SyntaxKind::Block => SymbolKind::FUNCTION,
            _ => SymbolKind::METHOD,
        },
        SyntaxKind::TestDecl => SymbolKind::FUNCTION,
        SyntaxKind::StructDecl => SymbolKind::STRUCT,
        SyntaxKind::EnumDecl => SymbolKind::ENUM,
        SyntaxKind::InterfaceDecl => SymbolKind::INTERFACE,
        SyntaxKind::TypeAlias => SymbolKind::CLASS,
        SyntaxKind::FieldDecl => SymbolKind::FIELD,
        SyntaxKind::Variant => SymbolKind::ENUM_MEMBER,
        _ => return None,
    };
    let name = match ast::TestDecl::cast(node.clone()) {
        Some(test) => test.name_literal()?.range().cover_offset(test.range().start()),
        None => node.children_with_tokens().find(|it| it.kind() == SyntaxKind::Ident)?.text_range(),
    };
    let children = Some(declarations_in(file, node)).filter(|all| !all.is_empty());
    Some(DocumentSymbol { children, ..symbol(file, kind, name, node.text_range()) })
}

#[expect(deprecated, reason = "the struct cannot be made without its `deprecated` field")]
fn symbol(file: &File<'_>, kind: SymbolKind, name: TextRange, whole: TextRange) -> DocumentSymbol {
    DocumentSymbol {
        name: file.text[name].to_owned(),
        detail: None,
        kind,
        tags: None,
        deprecated: None,
        range: file.lines.range(whole),
        selection_range: file.lines.range(name),
        children: None,
    }
}
