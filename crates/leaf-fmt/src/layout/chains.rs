//! Runs of operators and of method calls, which break at every link or at none.
//!
//! The tree nests a run as deep as it is long, so it is flattened by a loop.

use leaf_syntax::SyntaxKind::{self, *};
use leaf_syntax::{SyntaxElement, SyntaxNode};

use super::{Layout, parts};
use crate::document::Op;

impl Layout<'_> {
    pub(super) fn operator_chain(&mut self, node: &SyntaxNode) {
        let run = operator_run(node);
        if let [_, operator, _] = run.as_slice()
            && matches!(operator.kind(), EqEq | BangEq | Lt | LtEq | Gt | GtEq)
        {
            // The operands of a comparison break within themselves.
            return self.sequence(BinaryExpr, &run);
        }
        // A pipeline that its author broke stays broken.
        let mut pipes = run.iter().filter(|part| part.kind() == PipeGt);
        let is_broken = pipes.any(|pipe| self.starts_line(pipe.text_range().start()));
        self.run(node, &run, is_broken);
    }

    pub(super) fn alternatives(&mut self, node: &SyntaxNode) {
        self.run(node, &parts(node), false);
    }

    /// Writes operands with an operator between each two.
    fn run(&mut self, node: &SyntaxNode, run: &[SyntaxElement], is_broken: bool) {
        let Some((first, links)) = run.split_first() else { return };
        self.group(|layout| {
            if is_broken {
                layout.document.force_break();
            }
            layout.element(first);
            layout.continuation(node, |layout| {
                for [operator, operand] in links.as_chunks().0 {
                    // Only these may start a line.
                    if matches!(operator.kind(), AmpAmp | PipePipe | PipeGt) {
                        layout.offer(Op::Break(" "));
                        layout.element(operator);
                        layout.space();
                    } else {
                        layout.space();
                        layout.element(operator);
                        layout.offer(if node.kind() == OrPat { Op::Fill } else { Op::Break(" ") });
                    }
                    layout.element(operand);
                }
            });
        });
    }

    pub(super) fn postfix_chain(&mut self, node: &SyntaxNode) {
        let (base, links) = postfix_links(node);
        // `self.first()` and `List.new()` read as one word.
        let name = &self.text[base.text_range()];
        let is_attached =
            base.kind() == NameExpr && (name == "self" || name.starts_with(char::is_uppercase));
        let attached = usize::from(is_attached);
        let fields = links[attached..].iter().take_while(|link| !link.is_method).count();
        let (head, tail) = links.split_at(attached + fields);
        let methods = || tail.iter().filter(|link| link.is_method);
        // A chain that its author broke stays broken.
        let is_broken = methods().any(|link| self.starts_line(link.parts[0].text_range().start()));
        if !is_broken && methods().count() < 2 {
            self.node(&base);
            return links.iter().for_each(|link| self.sequence(link.kind, &link.parts));
        }
        self.group(|layout| {
            if is_broken {
                layout.document.force_break();
            }
            layout.node(&base);
            head.iter().for_each(|link| layout.sequence(link.kind, &link.parts));
            layout.continuation(node, |layout| {
                for link in tail {
                    if link.is_method {
                        layout.offer(Op::Break(""));
                    }
                    layout.sequence(link.kind, &link.parts);
                }
            });
        });
    }

    /// Indents the later lines of `node`: twice in a header, to set them off from the body.
    fn continuation(&mut self, node: &SyntaxNode, contents: impl FnOnce(&mut Self)) {
        let parent = node.parent().map(|parent| parent.kind());
        if matches!(parent, Some(IfBranch | WhileStmt | ForStmt | StepForStmt | MatchExpr | Guard))
        {
            self.within(Op::Indent, |layout| layout.within(Op::Indent, contents));
        } else {
            self.within(Op::Indent, contents);
        }
    }
}

/// The operands and operators of `node` and of the operators of its precedence directly under it.
fn operator_run(node: &SyntaxNode) -> Vec<SyntaxElement> {
    let family = operator_family(node);
    let mut run = Vec::new();
    let mut pending = vec![SyntaxElement::from(node.clone())];
    while let Some(part) = pending.pop() {
        match part.as_node() {
            Some(node) if node.kind() == BinaryExpr && operator_family(node) == family => {
                pending.extend(parts(node).into_iter().rev());
            }
            _ => run.push(part),
        }
    }
    run
}

/// One operator that stands for all those of the same precedence.
fn operator_family(node: &SyntaxNode) -> Option<SyntaxKind> {
    Some(match parts(node).get(1)?.kind() {
        Plus | Minus => Plus,
        Star | Slash | Percent => Star,
        Shl | Shr => Shl,
        other => other,
    })
}

/// A call, a field, an index or a `?`, without what it applies to.
struct Link {
    kind: SyntaxKind,
    parts: Vec<SyntaxElement>,
    /// It is a field that the next link calls.
    is_method: bool,
}

fn postfix_links(node: &SyntaxNode) -> (SyntaxNode, Vec<Link>) {
    let mut links: Vec<Link> = Vec::new();
    let mut base = node.clone();
    while let kind @ (CallExpr | FieldExpr | IndexExpr | TryExpr) = base.kind()
        && let Some(inner) = base.first_child()
    {
        let is_method = kind == FieldExpr && links.last().is_some_and(|next| next.kind == CallExpr);
        links.push(Link { kind, parts: parts(&base).split_off(1), is_method });
        base = inner;
    }
    links.reverse();
    (base, links)
}
