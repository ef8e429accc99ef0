//! The check that formatting changed nothing but layout.

use leaf_syntax::{NodeOrToken, SyntaxKind, SyntaxNode, SyntaxToken, WalkEvent};

/// Whether two trees have the same nodes, the same tokens and the same comments, each in order.
pub(crate) fn is_same_program(a: &SyntaxNode, b: &SyntaxNode) -> bool {
    shape(a).eq(shape(b)) && comments(a).eq(comments(b))
}

#[derive(PartialEq)]
enum Step {
    Enter(SyntaxKind),
    Leave,
    Token(SyntaxKind, String),
}

fn shape(root: &SyntaxNode) -> impl Iterator<Item = Step> {
    root.preorder_with_tokens().filter_map(|event| match event {
        WalkEvent::Enter(NodeOrToken::Node(node)) => Some(Step::Enter(node.kind())),
        WalkEvent::Leave(NodeOrToken::Node(_)) => Some(Step::Leave),
        WalkEvent::Enter(NodeOrToken::Token(token)) if !is_layout(token.kind()) => {
            Some(Step::Token(token.kind(), text(&token)))
        }
        _ => None,
    })
}

/// The tokens that say nothing which the nodes around them do not.
fn is_layout(kind: SyntaxKind) -> bool {
    kind.is_trivia() || matches!(kind, SyntaxKind::Comma | SyntaxKind::ThenKw | SyntaxKind::EndKw)
}

fn comments(root: &SyntaxNode) -> impl Iterator<Item = String> {
    let tokens = root.descendants_with_tokens().filter_map(NodeOrToken::into_token);
    let comments = tokens.filter(|token| token.kind() == SyntaxKind::Comment);
    comments.map(|comment| comment.text().trim_end().to_owned())
}

fn text(token: &SyntaxToken) -> String {
    token.text().replace("\r\n", "\n").replace('\r', "\n")
}
