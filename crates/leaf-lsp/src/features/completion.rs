//! Completion. The editor filters by what has been typed, so this lists all that fits the place.
//!
//! Where no name has been begun, a draft of the file gets a stand-in at the cursor. So `point.` or
//! an empty argument is read as the code that it is about to be, with its scopes and types.

mod imports;
mod members;
mod names;

use std::collections::HashSet;

use leaf_hir::{BodyOwner, Db, Definition, TypeDef};
use leaf_syntax::{AstNode, SyntaxKind, SyntaxNode, SyntaxToken, TextSize, ast};
use lsp_types::{
    CompletionItem, CompletionItemKind as Kind, CompletionParams, CompletionResponse, Documentation,
};

use super::markdown;
use crate::analysis::syntax::{owner_at, token_before};
use crate::analysis::{Symbol, documentation, summary};
use crate::failure::Result;
use crate::world::{File, World};

const STAND_IN: &str = "completing";

pub(crate) fn complete(
    world: &mut World,
    params: CompletionParams,
) -> Result<Option<CompletionResponse>> {
    let (file, offset) = world.file_at(&params.text_document_position)?;
    let (before, after) = file.text.split_at(offset.into());
    if params.context.is_some_and(|it| it.trigger_character.is_some()) && before.ends_with("..") {
        return Ok(None);
    }
    let (file, end) = if name_before(&file, offset).is_some() {
        (file, offset)
    } else {
        let (path, text) = (file.path(), format!("{before}{STAND_IN}{after}"));
        world.draft(&path, text);
        (world.file_by_path(&path)?, offset + TextSize::of(STAND_IN))
    };
    let Some(name) = name_before(&file, end) else { return Ok(None) };
    let Some(node) = name.parent() else { return Ok(None) };
    let (owner, seen, items) = (owner_at(&file, end), HashSet::new(), Vec::new());
    let mut list = List { file: &file, db: file.db, owner, name, seen, items };
    list.fill(&node);
    Ok(Some(list.items.into()))
}

fn name_before(file: &File<'_>, offset: TextSize) -> Option<SyntaxToken> {
    token_before(&file.syntax(), offset).filter(|token| token.kind() == SyntaxKind::Ident)
}

/// The proposals so far, the likeliest first.
struct List<'a> {
    file: &'a File<'a>,
    db: &'a dyn Db,
    owner: BodyOwner,
    /// The name that is being written.
    name: SyntaxToken,
    seen: HashSet<String>,
    items: Vec<CompletionItem>,
}

impl List<'_> {
    /// Chooses by the node that holds the name. Where a name is being declared, nothing fits.
    fn fill(&mut self, node: &SyntaxNode) {
        if let Some(import) = node.ancestors().find_map(ast::UseDecl::cast) {
            return self.import(&import);
        }
        let path: Vec<ast::Name> = self.names_before(node);
        match node.kind() {
            SyntaxKind::FieldExpr => self.after_dot(node),
            SyntaxKind::Path if !path.is_empty() => self.inside_path(node, &path),
            SyntaxKind::Path | SyntaxKind::PathType if is_in_type(node) => self.types(node),
            SyntaxKind::Path | SyntaxKind::NamePat => self.patterns(node),
            SyntaxKind::FieldInit => self.missing_fields(node),
            SyntaxKind::NameExpr
            | SyntaxKind::MapEntry
            | SyntaxKind::ErrorExpr
            | SyntaxKind::Error => {
                self.argument_names(node);
                self.values(node);
            }
            SyntaxKind::FieldDecl | SyntaxKind::Variant
                if node.text_range() == self.name.text_range() =>
            {
                self.keywords(&["fn", "gen", "pub", "pkg", "end"]);
            }
            _ => {}
        }
    }

    /// The names that stand directly in a node, before the one being written.
    fn names_before(&self, node: &SyntaxNode) -> Vec<ast::Name> {
        let tokens = node.children_with_tokens().filter_map(|it| it.into_token());
        tokens.take_while(|token| *token != self.name).filter_map(ast::Name::cast).collect()
    }

    fn symbol(&mut self, label: impl ToString, symbol: Symbol) {
        let (db, label) = (self.db, label.to_string());
        if !self.seen.contains(&label) {
            let comment = documentation(db, symbol).map(markdown).map(Documentation::MarkupContent);
            let item = item(label, kind(db, symbol));
            self.push(CompletionItem {
                detail: Some(summary(db, symbol)),
                documentation: comment,
                ..item
            });
        }
    }

    fn keywords(&mut self, words: &[&str]) {
        words.iter().for_each(|word| self.push(item(word, Kind::KEYWORD)));
    }

    /// Of two with one label the first is kept, as an inner name hides an outer one.
    fn push(&mut self, item: CompletionItem) {
        if !item.label.is_empty() && self.seen.insert(item.label.clone()) {
            let sort_text = Some(format!("{:05}", self.items.len()));
            self.items.push(CompletionItem { sort_text, ..item });
        }
    }
}

fn is_in_type(node: &SyntaxNode) -> bool {
    node.ancestors().take(2).any(|it| it.kind() == SyntaxKind::PathType)
}

fn item(label: impl ToString, kind: Kind) -> CompletionItem {
    CompletionItem { label: label.to_string(), kind: Some(kind), ..CompletionItem::default() }
}

fn kind(db: &dyn Db, symbol: Symbol) -> Kind {
    match symbol {
        Symbol::Definition(definition) => match definition {
            Definition::Module(_) => Kind::MODULE,
            Definition::Type(TypeDef::Struct(_)) => Kind::STRUCT,
            Definition::Type(TypeDef::Enum(_)) => Kind::ENUM,
            Definition::Type(TypeDef::Interface(_)) => Kind::INTERFACE,
            Definition::Type(TypeDef::Alias(_)) => Kind::CLASS,
            Definition::Function(function) if function.owner(db).is_some() => Kind::METHOD,
            Definition::Function(_) => Kind::FUNCTION,
            Definition::Variant(_) => Kind::ENUM_MEMBER,
            Definition::Global(_) => Kind::VARIABLE,
        },
        Symbol::Field(..) | Symbol::VariantField(..) => Kind::FIELD,
        Symbol::TypeParam(_) => Kind::TYPE_PARAMETER,
        Symbol::Local(..) => Kind::VARIABLE,
        Symbol::NestedFunction(..) => Kind::FUNCTION,
    }
}
