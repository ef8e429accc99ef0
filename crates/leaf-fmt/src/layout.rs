//! A syntax tree to a document: where the spaces go, and where lines may or must break.
//!
//! A break is offered only where the grammar ignores one. Comments wait for the next such place,
//! so they can never end a statement early.

mod bodies;
mod chains;
mod comments;
mod lists;

use leaf_syntax::SyntaxKind::{self, *};
use leaf_syntax::{NodeOrToken, SyntaxElement, SyntaxNode, TextRange, TextSize};

use self::comments::Comments;
use crate::document::{Document, Op};

pub(crate) fn file<'a>(text: &'a str, root: &SyntaxNode) -> Document<'a> {
    let mut layout = Layout {
        text,
        document: Document::default(),
        comments: Comments::collect(text, root),
        position: TextSize::default(),
    };
    layout.lines(root.children(), None);
    layout.document
}

struct Layout<'a> {
    text: &'a str,
    document: Document<'a>,
    comments: Comments<'a>,
    /// The end of the last token that was written or left out.
    position: TextSize,
}

impl<'a> Layout<'a> {
    fn node(&mut self, node: &SyntaxNode) {
        match node.kind() {
            Literal | InterpolatedString | NameExpr => self.source(node.text_range()),
            FnDecl | LambdaExpr | TestDecl | WhileStmt | ForStmt | StepForStmt | LoopExpr
            | MatchArm => self.construct(node),
            IfExpr => self.if_chain(node),
            StructDecl | EnumDecl | InterfaceDecl | MatchExpr => self.members(node),
            BinaryExpr => self.operator_chain(node),
            OrPat => self.alternatives(node),
            CallExpr | FieldExpr | IndexExpr | TryExpr => self.postfix_chain(node),
            kind => self.sequence(kind, &parts(node)),
        }
    }

    fn element(&mut self, element: &SyntaxElement) {
        match element {
            NodeOrToken::Node(node) => self.node(node),
            NodeOrToken::Token(token) => self.source(token.text_range()),
        }
    }

    /// Lays out parts of a `parent` on one line, but for the bracketed list that may be among them.
    fn sequence(&mut self, parent: SyntaxKind, mut parts: &[SyntaxElement]) {
        let mut previous = None;
        while let [part, rest @ ..] = parts {
            if previous.is_some_and(|previous| is_spaced(parent, previous, part.kind())) {
                self.space();
            }
            match part.kind().closing_bracket() {
                Some(closing) => {
                    let length = parts.iter().take_while(|part| part.kind() != closing).count();
                    self.bracketed(parent, part, &parts[1..length], &parts[length]);
                    (previous, parts) = (Some(closing), &parts[length + 1..]);
                }
                None => {
                    self.element(part);
                    (previous, parts) = (Some(part.kind()), rest);
                }
            }
        }
    }

    fn source(&mut self, range: TextRange) {
        self.document.push(Op::Text(&self.text[range]));
        self.position = range.end();
    }

    fn space(&mut self) {
        self.document.push(Op::Text(" "));
    }

    /// Offers a break, which is taken if a comment is waiting for one.
    fn offer(&mut self, op: Op<'a>) {
        let had_comments = self.write_comments(None);
        self.document.push(if had_comments { Op::NewLine } else { op });
    }

    fn within(&mut self, opening: Op<'a>, contents: impl FnOnce(&mut Self)) {
        self.document.push(opening);
        contents(self);
        self.document.push(Op::Close);
    }

    fn group(&mut self, contents: impl FnOnce(&mut Self)) {
        self.within(Op::Group { is_broken: false }, contents);
    }

    /// Whether the author started a line at `offset`.
    fn starts_line(&self, offset: TextSize) -> bool {
        comments::line_ends_before(self.text, offset) > 0
    }
}

/// A node's children, without whitespace and comments.
fn parts(node: &SyntaxNode) -> Vec<SyntaxElement> {
    node.children_with_tokens().filter(|part| !part.kind().is_trivia()).collect()
}

fn is_spaced(parent: SyntaxKind, left: SyntaxKind, right: SyntaxKind) -> bool {
    let is_tight = matches!(parent, UnaryExpr | LiteralPat | RangeExpr | RangePat)
        || matches!(left, Dot | At | Ellipsis)
        || matches!(right, Dot | Comma | Colon | Semicolon | Question | LParen | LBracket)
        || matches!(right, ArgList | ParamList | TypeArgList | GenericParamList)
        || parent == GenericParam && (left == Eq || right == Eq);
    !is_tight
}
