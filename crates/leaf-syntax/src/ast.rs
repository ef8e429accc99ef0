//! Typed views of the syntax tree. Each node's comment gives its shape.
//!
//! A view is as cheap as the node under it and checks nothing, so any part may be absent from a
//! file with errors. Whenever a required part is `None`, or is one of the `Error` variants, the
//! parser has reported it and later phases should stay silent.
//!
//! No node starts or ends with whitespace or a comment. Names are tokens, not nodes.

mod expressions;
mod items;
mod operators;
mod patterns;
mod statements;
mod types;

use std::borrow::Cow;

pub use rowan::ast::{AstChildren, AstNode};
use unicode_normalization::{UnicodeNormalization, is_nfc};

pub use self::expressions::*;
pub use self::items::*;
pub use self::operators::*;
pub use self::patterns::*;
pub use self::statements::*;
pub use self::types::*;
use crate::{SyntaxKind, SyntaxNode, SyntaxToken, TextRange};

/// Declares the view of the node kind of the same name, with accessors that pick its children by
/// type: `first` is the first such child and `all` is each of them.
macro_rules! node {
    (
        $(#[$doc:meta])*
        $name:ident $(| $also:ident)*
        $({ $($(#[$part_doc:meta])* $part:ident: $pick:ident $ty:ty,)* })?
    ) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub struct $name($crate::SyntaxNode);

        impl $crate::ast::AstNode for $name {
            type Language = $crate::Leaf;

            fn can_cast(kind: $crate::SyntaxKind) -> bool {
                kind == $crate::SyntaxKind::$name $(|| kind == $crate::SyntaxKind::$also)*
            }

            fn cast(node: $crate::SyntaxNode) -> Option<Self> {
                Self::can_cast(node.kind()).then(|| Self(node))
            }

            fn syntax(&self) -> &$crate::SyntaxNode {
                &self.0
            }
        }

        impl $name {
            pub fn range(&self) -> $crate::TextRange {
                self.0.text_range()
            }

            $($($crate::ast::accessor!($(#[$part_doc])* $part $pick $ty);)*)?
        }
    };
}

macro_rules! accessor {
    ($(#[$doc:meta])* $part:ident first $ty:ty) => {
        $(#[$doc])*
        pub fn $part(&self) -> Option<$ty> {
            $crate::ast::child(&self.0)
        }
    };
    ($(#[$doc:meta])* $part:ident second $ty:ty) => {
        $(#[$doc])*
        pub fn $part(&self) -> Option<$ty> {
            rowan::ast::support::children(&self.0).nth(1)
        }
    };
    ($(#[$doc:meta])* $part:ident all $ty:ty) => {
        $(#[$doc])*
        pub fn $part(&self) -> $crate::ast::AstChildren<$ty> {
            rowan::ast::support::children(&self.0)
        }
    };
    ($(#[$doc:meta])* $part:ident token $ty:ty) => {
        $(#[$doc])*
        pub fn $part(&self) -> Option<$ty> {
            $crate::ast::name(&self.0)
        }
    };
}

/// Declares a view that is one of several others.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident($ty:ty),)* }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub enum $name {
            $($(#[$variant_doc])* $variant($ty),)*
        }

        impl $crate::ast::AstNode for $name {
            type Language = $crate::Leaf;

            fn can_cast(kind: $crate::SyntaxKind) -> bool {
                $(<$ty>::can_cast(kind))||*
            }

            fn cast(node: $crate::SyntaxNode) -> Option<Self> {
                let kind = node.kind();
                $(if <$ty>::can_cast(kind) {
                    return <$ty>::cast(node).map(Self::$variant);
                })*
                None
            }

            fn syntax(&self) -> &$crate::SyntaxNode {
                match self {
                    $(Self::$variant(node) => node.syntax(),)*
                }
            }
        }

        impl $name {
            pub fn range(&self) -> $crate::TextRange {
                self.syntax().text_range()
            }
        }
    };
}

use {accessor, choice, node};

/// An identifier, `self` or `Self`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Name(SyntaxToken);

impl Name {
    pub fn cast(token: SyntaxToken) -> Option<Name> {
        Name::can_cast(token.kind()).then_some(Name(token))
    }

    fn can_cast(kind: SyntaxKind) -> bool {
        matches!(kind, SyntaxKind::Ident | SyntaxKind::SelfKw | SyntaxKind::SelfTypeKw)
    }

    /// The name in normalisation form C, in which names are compared.
    pub fn text(&self) -> Cow<'_, str> {
        let text = self.0.text();
        if text.is_ascii() || is_nfc(text) { text.into() } else { text.nfc().collect() }
    }

    pub fn range(&self) -> TextRange {
        self.0.text_range()
    }

    pub fn token(&self) -> &SyntaxToken {
        &self.0
    }
}

node! {
    /// `Name ('.' Name)*`
    Path
}

impl Path {
    pub fn segments(&self) -> impl Iterator<Item = Name> + use<> {
        tokens(&self.0).filter_map(Name::cast)
    }
}

fn child<N: AstNode<Language = crate::Leaf>>(parent: &SyntaxNode) -> Option<N> {
    parent.first_child_by_kind(&N::can_cast).and_then(N::cast)
}

fn tokens(parent: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    parent.children_with_tokens().filter_map(|element| element.into_token())
}

fn token_where(parent: &SyntaxNode, wanted: impl Fn(SyntaxKind) -> bool) -> Option<SyntaxToken> {
    parent.first_child_or_token_by_kind(&wanted)?.into_token()
}

fn token(parent: &SyntaxNode, kind: SyntaxKind) -> Option<SyntaxToken> {
    token_where(parent, |found| found == kind)
}

fn name(parent: &SyntaxNode) -> Option<Name> {
    token_where(parent, Name::can_cast).map(Name)
}

/// The first child of type `N` before the token `pivot`, and the first one after it.
fn around<N: AstNode<Language = crate::Leaf>>(
    parent: &SyntaxNode,
    pivot: Option<SyntaxToken>,
) -> (Option<N>, Option<N>) {
    let Some(pivot) = pivot else { return (None, None) };
    let is_before = |node: &N| node.syntax().index() < pivot.index();
    let children = || rowan::ast::support::children::<N>(parent);
    (children().find(is_before), children().find(|node| !is_before(node)))
}
