//! What a module shows to other packages, in the order of its source.

use leaf_diagnostics::FileId;
use leaf_syntax::ast::{self, Stmt, Visibility, doc_comment};
use leaf_syntax::{AstNode, Leaf, NodeOrToken, SyntaxKind, SyntaxNode};

pub struct Module {
    pub(crate) name: String,
    pub(crate) comment: String,
    pub(crate) items: Vec<Item>,
}

pub(crate) struct Item {
    pub(crate) name: String,
    pub(crate) is_type: bool,
    /// The declaration on one line, without its `pub` or its body.
    pub(crate) signature: String,
    pub(crate) comment: String,
    /// Fields, variants and methods.
    pub(crate) members: Vec<Item>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    User,
    /// In `std`, a function that takes nothing and is named in capitals is a constant.
    Std,
}

impl Module {
    pub fn read(name: &str, source: &str, origin: Origin) -> Module {
        let file = leaf_syntax::parse(source, FileId(0)).tree();
        let items = file.statements().filter_map(|statement| top_level_item(&statement, origin));
        Module { name: name.to_owned(), comment: header(source), items: items.collect() }
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }
}

/// The comment at the top of a file, unless it stands directly above a declaration.
fn header(source: &str) -> String {
    let mut lines =
        source.lines().map(str::trim).skip_while(|it| it.is_empty() || it.starts_with("#!"));
    let mut comment = Vec::new();
    while let Some(line) = lines.next().filter(|line| !line.is_empty()) {
        let Some(text) = line.strip_prefix('#') else { return String::new() };
        comment.push(text.strip_prefix(' ').unwrap_or(text));
    }
    comment.join("\n")
}

fn top_level_item(statement: &Stmt, origin: Origin) -> Option<Item> {
    let is_public = |visibility| visibility == Visibility::Public;
    let public_methods = |methods: ast::AstChildren<ast::FnDecl>| {
        methods
            .filter(move |it| is_public(it.visibility()))
            .filter_map(move |it| function(&it, origin))
    };
    match statement {
        Stmt::Fn(it) if is_public(it.visibility()) => function(it, origin),
        Stmt::Let(it) if is_public(it.visibility()) => {
            let mut binding = item(it, it.pat()?.syntax().to_string());
            binding.signature = text_before(it.syntax(), |kind| kind == SyntaxKind::Eq);
            Some(binding)
        }
        Stmt::TypeAlias(it) if is_public(it.visibility()) => type_item(it, it.name(), []),
        Stmt::Struct(it) if is_public(it.visibility()) => {
            let fields = it.fields().filter(|field| is_public(field.visibility()));
            let fields = fields.filter_map(|field| Some(item(&field, field.name()?.text())));
            type_item(it, it.name(), fields.chain(public_methods(it.methods())))
        }
        Stmt::Enum(it) if is_public(it.visibility()) => {
            let variants = it.variants().filter_map(|each| Some(item(&each, each.name()?.text())));
            type_item(it, it.name(), variants.chain(public_methods(it.methods())))
        }
        Stmt::Interface(it) if is_public(it.visibility()) => {
            let methods = it.methods().filter(|method| method.visibility() != Visibility::Package);
            type_item(it, it.name(), methods.filter_map(|method| function(&method, origin)))
        }
        // Nobody else can name it, but its `pub` methods can be called on the types that conform.
        Stmt::Interface(it) if it.visibility() == Visibility::Package => {
            type_item(it, it.name(), public_methods(it.methods()))
                .filter(|it| !it.members.is_empty())
        }
        _ => None,
    }
}

fn function(declaration: &ast::FnDecl, origin: Origin) -> Option<Item> {
    let mut item = item(declaration, declaration.name()?.text());
    if origin == Origin::Std
        && !item.name.contains(char::is_lowercase)
        && let Some(ty) = item.signature.strip_prefix(&format!("fn {}() -> ", item.name))
    {
        item.signature = format!("{}: {ty}", item.name);
    } else if let Some(shorter) = item.signature.strip_suffix(") -> ()")
        && declaration.result_type().is_some_and(|ty| ty.syntax().text() == "()")
    {
        item.signature = format!("{shorter})");
    }
    Some(item)
}

fn type_item(
    declaration: &impl AstNode<Language = Leaf>,
    name: Option<ast::Name>,
    members: impl IntoIterator<Item = Item>,
) -> Option<Item> {
    Some(Item {
        is_type: true,
        members: Vec::from_iter(members),
        ..item(declaration, name?.text())
    })
}

fn item(declaration: &impl AstNode<Language = Leaf>, name: impl Into<String>) -> Item {
    use SyntaxKind::{Block, EndKw, FieldDecl, FnDecl, Variant};
    let starts_body = |kind| matches!(kind, Block | EndKw | FieldDecl | FnDecl | Variant);
    Item {
        name: name.into(),
        is_type: false,
        signature: text_before(declaration.syntax(), starts_body),
        comment: doc_comment(declaration).unwrap_or_default(),
        members: Vec::new(),
    }
}

/// A node's text up to the first child of some kind, on one line and without comments.
fn text_before(node: &SyntaxNode, is_end: impl Fn(SyntaxKind) -> bool) -> String {
    let children = node.children_with_tokens().take_while(|child| !is_end(child.kind()));
    let tokens = children.flat_map(|child| match child {
        NodeOrToken::Token(token) => vec![token],
        NodeOrToken::Node(node) => {
            node.descendants_with_tokens().filter_map(NodeOrToken::into_token).collect()
        }
    });
    let mut text = String::new();
    for token in tokens.filter(|token| token.kind() != SyntaxKind::PubKw) {
        if matches!(token.text(), ")" | "]") {
            text.truncate(text.trim_end_matches([' ', ',']).len());
        }
        if !token.kind().is_trivia() {
            text += token.text();
        } else if !text.ends_with([' ', '(', '[']) {
            text.push(' ');
        }
    }
    text.trim().to_owned()
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    #[test]
    fn only_what_other_packages_see_is_listed() {
        let source = "
pub mut limit: int = 3
pub type Pair[T] = (T, T)
fn hidden() 1
pub fn wrapped(
  a: int, # why
  b: fn() -> (),
) -> ()
  println(a)
end
pub struct Bag[T] implements ToString
  pub size: int
  secret: int
  pub fn largest(self) -> T? where T: Comparable None
  pkg fn internal(self) 1
end
pub enum Shape
  Box(width: float)
end
pub interface Named
  fn name(self) -> str
end
";
        let module = Module::read("m", source, Origin::User);
        let items = module.items.iter().flat_map(|item| [item].into_iter().chain(&item.members));
        let expected = [
            "mut limit: int",
            "type Pair[T] = (T, T)",
            "fn wrapped(a: int, b: fn() -> ())",
            "struct Bag[T] implements ToString",
            "size: int",
            "fn largest(self) -> T? where T: Comparable",
            "enum Shape",
            "Box(width: float)",
            "interface Named",
            "fn name(self) -> str",
        ];
        assert_eq!(items.map(|item| &item.signature).collect::<Vec<_>>(), expected);
    }

    #[test]
    fn a_header_is_set_apart_by_a_blank_line() {
        assert_eq!(header("#!/bin/leaf\n# One.\n#\n# Two.\n\npub x = 1"), "One.\n\nTwo.");
        assert_eq!(header("# About x.\npub x = 1"), "");
    }
}
