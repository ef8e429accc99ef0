//! Comments and blank lines. Comments are queued in order, and each is written at the first line
//! break after the token that it follows.

use std::collections::VecDeque;

use leaf_syntax::{NodeOrToken, SyntaxKind, SyntaxNode, TextSize};

use super::Layout;
use crate::document::Op;

pub(super) struct Comments<'a>(VecDeque<Comment<'a>>);

struct Comment<'a> {
    text: &'a str,
    start: TextSize,
    /// The end of the token before it. Commas do not count, since lists write their own.
    follows: TextSize,
}

impl<'a> Comments<'a> {
    pub(super) fn collect(text: &'a str, root: &SyntaxNode) -> Self {
        let mut comments = VecDeque::new();
        let mut follows = TextSize::default();
        for token in root.descendants_with_tokens().filter_map(NodeOrToken::into_token) {
            let range = token.text_range();
            match token.kind() {
                SyntaxKind::Comment => {
                    let text = text[range].trim_end();
                    comments.push_back(Comment { text, start: range.start(), follows });
                }
                SyntaxKind::Whitespace | SyntaxKind::Comma => {}
                _ => follows = range.end(),
            }
        }
        Self(comments)
    }

    /// Whether a comment that is still to be written starts before `offset`.
    pub(super) fn any_before(&self, offset: TextSize) -> bool {
        self.0.front().is_some_and(|comment| comment.start < offset)
    }
}

impl Layout<'_> {
    /// Writes the comments that are due, after which the line must end. Says if there were any.
    ///
    /// Those on lines of their own that are indented no more than `keep_up_to` go on waiting.
    pub(super) fn write_comments(&mut self, keep_up_to: Option<usize>) -> bool {
        let mut has_written = false;
        while let Some(comment) = self.comments.0.front()
            && comment.follows <= self.position
        {
            let (text, start) = (comment.text, comment.start);
            let is_alone = self.starts_line(start) || comment.follows == TextSize::default();
            if is_alone && keep_up_to.is_some_and(|limit| column(self.text, start) <= limit) {
                break;
            }
            if is_alone || has_written {
                self.new_line_before(start);
            } else {
                self.document.push(Op::Comment("  "));
            }
            self.document.push(Op::Comment(text));
            self.document.force_break();
            self.comments.0.pop_front();
            has_written = true;
        }
        has_written
    }

    /// Starts the line of what is at `offset`, below one blank line if the author left any.
    pub(super) fn new_line_before(&mut self, offset: TextSize) {
        let opens_block = matches!(
            self.document.ops(),
            [.., Op::Block | Op::Indent] | [.., Op::Block | Op::Indent, Op::Comment("  "), _]
        );
        let is_apart = line_ends_before(self.text, offset) > 1 && !opens_block;
        self.document.push(if is_apart { Op::BlankLine } else { Op::NewLine });
    }
}

/// How many line ends the whitespace before `offset` holds.
pub(super) fn line_ends_before(text: &str, offset: TextSize) -> usize {
    let before = &text[..offset.into()];
    let gap = &before[before.trim_ascii_end().len()..];
    gap.matches(['\n', '\r']).count() - gap.matches("\r\n").count()
}

/// The number of blanks directly before `offset`.
pub(super) fn column(text: &str, offset: TextSize) -> usize {
    text[..offset.into()].bytes().rev().take_while(|byte| matches!(byte, b' ' | b'\t')).count()
}
