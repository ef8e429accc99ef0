//! Bracketed lists: on one line if they fit, and otherwise one element to a line.

use leaf_syntax::SyntaxElement;
use leaf_syntax::SyntaxKind::{self, *};

use super::Layout;
use crate::document::Op;

/// Literals up to this long share lines when their list is broken.
const LONGEST_FILLED: u32 = 24;

impl Layout<'_> {
    pub(super) fn bracketed(
        &mut self,
        parent: SyntaxKind,
        opening: &SyntaxElement,
        contents: &[SyntaxElement],
        closing: &SyntaxElement,
    ) {
        let elements: Vec<_> = contents.iter().filter(|part| part.kind() != Comma).collect();
        self.element(opening);
        let has_loose_comment = self.comments.any_before(match elements.first() {
            Some(first) => first.text_range().start(),
            None => closing.text_range().start(),
        });
        let is_unbroken = match elements.as_slice() {
            [] => true,
            // A lone literal argument breaks within its own brackets.
            [only] if parent == ArgList => matches!(only.kind(), ListExpr | MapExpr | StructExpr),
            _ => {
                matches!(parent, ParenExpr | ParenPat | ParenType | IndexExpr | ComputedKey)
                    || matches!(parent, TypeArgList | GenericParamList | TupleType | FnType)
            }
        };
        if is_unbroken && !has_loose_comment {
            for (index, element) in elements.iter().enumerate() {
                self.document.push(Op::Text(if index > 0 { ", " } else { "" }));
                self.element(element);
            }
            self.document.push(Op::Text(if needs_comma(parent, &elements) { "," } else { "" }));
        } else {
            self.group(|layout| layout.breakable(parent, &elements));
        }
        self.element(closing);
    }

    fn breakable(&mut self, parent: SyntaxKind, elements: &[&SyntaxElement]) {
        let padding = if parent == StructExpr { " " } else { "" };
        // A literal that its author opened on a line of its own is a table, and stays one.
        let is_table = elements.first().is_some_and(|first| {
            matches!(parent, ListExpr | MapExpr | StructExpr)
                && self.starts_line(first.text_range().start())
        });
        if is_table {
            self.document.force_break();
        }
        let is_filled =
            matches!(parent, ListExpr | UseList) && elements.iter().all(|e| is_small(e));
        self.within(Op::Indent, |layout| {
            let line_count = layout.document.line_count();
            for (index, element) in elements.iter().enumerate() {
                if index == 0 {
                    layout.offer(Op::Break(padding));
                } else {
                    if layout.document.line_count() > line_count {
                        layout.document.force_break();
                    }
                    layout.document.push(Op::Text(","));
                    layout.offer(if is_filled { Op::Fill } else { Op::Break(" ") });
                }
                layout.element(element);
            }
            if needs_comma(parent, elements) {
                layout.document.push(Op::Text(","));
            } else if !elements.is_empty() && takes_trailing_comma(parent) {
                layout.document.push(Op::IfBroken(","));
            }
            layout.write_comments(None);
        });
        self.document.push(Op::Break(padding));
    }
}

/// Whether only a comma tells this tuple from a grouping.
fn needs_comma(parent: SyntaxKind, elements: &[&SyntaxElement]) -> bool {
    elements.len() == 1 && matches!(parent, TupleExpr | TuplePat | TupleType)
}

fn takes_trailing_comma(parent: SyntaxKind) -> bool {
    !matches!(parent, ParenExpr | ParenPat | ParenType | IndexExpr | ComputedKey)
}

fn is_small(element: &SyntaxElement) -> bool {
    let Some(node) = element.as_node() else { return false };
    let is_simple = match node.kind() {
        UnaryExpr => node.first_child().is_some_and(|operand| operand.kind() == Literal),
        kind => matches!(kind, Literal | UseItem),
    };
    is_simple && u32::from(node.text_range().len()) <= LONGEST_FILLED
}
