//! Constructs with bodies. A block stays a block, and an inline body becomes one if it is too long.

use leaf_syntax::SyntaxKind::*;
use leaf_syntax::{SyntaxElement, SyntaxNode};

use super::{Layout, comments, parts};
use crate::document::Op;

impl Layout<'_> {
    /// Writes statements or members one to a line. `next_branch` is the `else` or `elseif` that
    /// follows, which takes the comments that the author lined up with it.
    pub(super) fn lines(
        &mut self,
        lines: impl Iterator<Item = SyntaxNode>,
        next_branch: Option<&SyntaxNode>,
    ) {
        for line in lines {
            self.write_comments(None);
            self.new_line_before(line.text_range().start());
            self.node(&line);
        }
        let start = next_branch.map(|branch| branch.text_range().start());
        self.write_comments(start.map(|start| comments::column(self.text, start)));
    }

    /// Anything with one header and one body.
    pub(super) fn construct(&mut self, node: &SyntaxNode) {
        let parts = parts(node);
        let Some(header_length) = parts.iter().position(|part| part.kind() == Block) else {
            return self.sequence(node.kind(), &parts);
        };
        let end = parts.get(header_length + 1);
        self.with_end(end, |layout| {
            layout.sequence(node.kind(), &parts[..header_length]);
            layout.body(&parts[header_length], end.is_some(), None);
        });
    }

    pub(super) fn if_chain(&mut self, node: &SyntaxNode) {
        let end = node.last_child_or_token().filter(|last| last.kind() == EndKw);
        let is_block = end.is_some();
        self.with_end(end.as_ref(), |layout| {
            for (index, branch) in node.children().enumerate() {
                if index > 0 {
                    layout.offer(if is_block { Op::NewLine } else { Op::Break(" ") });
                }
                let parts = parts(&branch);
                let (body, mut header) = parts.split_last().expect("a branch has a body");
                let then = header.last().filter(|last| is_block && last.kind() == ThenKw);
                header = &header[..header.len() - usize::from(then.is_some())];
                layout.sequence(branch.kind(), header);
                layout.position = then.map_or(layout.position, |then| then.text_range().end());
                layout.body(body, is_block, branch.next_sibling().as_ref());
            }
        });
    }

    /// A type with its members, or a `match` with its arms.
    pub(super) fn members(&mut self, node: &SyntaxNode) {
        let is_member = |kind| matches!(kind, FieldDecl | Variant | FnDecl | MatchArm);
        let parts = parts(node);
        let in_header = |part: &&SyntaxElement| !is_member(part.kind()) && part.kind() != EndKw;
        self.with_end(parts.last(), |layout| {
            layout.sequence(node.kind(), &parts[..parts.iter().take_while(in_header).count()]);
            let members = node.children().filter(|child| is_member(child.kind()));
            layout.within(Op::Block, |layout| layout.lines(members, None));
        });
    }

    /// Writes a construct and then its `end`. An inline one gets that only if it is broken.
    fn with_end(&mut self, end: Option<&SyntaxElement>, construct: impl FnOnce(&mut Self)) {
        match end {
            Some(end) => {
                construct(self);
                self.document.push(Op::NewLine);
                self.element(end);
            }
            None => self.group(|layout| {
                construct(layout);
                layout.document.push(Op::Break(""));
                layout.document.push(Op::IfBroken("end"));
            }),
        }
    }

    fn body(&mut self, body: &SyntaxElement, is_block: bool, next_branch: Option<&SyntaxNode>) {
        let statements = body.as_node().into_iter().flat_map(SyntaxNode::children);
        if is_block {
            return self.within(Op::Block, |layout| layout.lines(statements, next_branch));
        }
        self.within(Op::Indent, |layout| {
            layout.offer(Op::Break(" "));
            statements.for_each(|statement| layout.node(&statement));
        });
    }
}
