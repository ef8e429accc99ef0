//! Bodies in braces. They are read as blocks, with one error and one fix for each construct.

use leaf_diagnostics::{Edit, Fix};

use super::bodies::{Construct, at_enclosing_end, line};
use crate::SyntaxKind::*;
use crate::parser::{Context, Parser};
use crate::{TextRange, codes};

/// The braces of one construct.
pub(super) struct Braces {
    first: TextRange,
    edits: Vec<Edit>,
}

impl Braces {
    pub(super) fn report(self, p: &mut Parser<'_>) {
        let message = "a body takes no braces: it starts on a new line and closes with `end`";
        let mut error = p.source.error(codes::FOREIGN_PUNCTUATION, self.first, message);
        error.fixes.push(Fix { message: "write `end`".to_owned(), edits: self.edits });
        p.report(error);
    }
}

/// Whether the `{` at the cursor holds statements, and not the entries of a map or a struct.
pub(super) fn at_body(p: &Parser<'_>) -> bool {
    let (first, second) = (p.nth(1), p.nth(2));
    let holds_entries = match first.kind {
        RBrace | Ellipsis => true,
        Ident => matches!(second.kind, Colon | Comma | RBrace),
        LBracket | StringStart => p.after_group(1).is_none_or(|next| next.kind == Colon),
        _ => second.kind == Colon,
    };
    p.at(LBrace) && p.guesses() && (!holds_entries || first.starts_line)
}

/// Whether a `{` after a capitalised name opens the body of the header that the name ends.
pub(super) fn at_header_end(p: &Parser<'_>) -> bool {
    let has_field = p.nth(1).kind == Ident && p.nth(2).kind == Colon;
    p.context.is_header && at_body(p) && !has_field
}

pub(super) fn body(
    p: &mut Parser<'_>,
    construct: &mut Construct<'_>,
    mut item: impl FnMut(&mut Parser<'_>),
) {
    let (source, opening) = (p.source, p.current());
    let new_line = format!("\n{}", " ".repeat(construct.indent.into()));
    construct.needs_end = false;
    let braces = construct.braces.get_or_insert(Braces { first: opening.range, edits: Vec::new() });
    p.bump();
    let range = source.with_space_before(opening.range);
    braces.edits.push(if p.current().starts_line || p.at(RBrace) {
        source.edit(range, "")
    } else {
        source.edit(range.cover_offset(p.current().range.start()), &format!("{new_line}  "))
    });
    let block_indent = Some(construct.indent);
    p.within(Context { is_bracketed: true, block_indent, ..Context::default() }, |p| {
        while !p.at(RBrace) && (p.at(Comma) || !at_enclosing_end(p)) {
            if p.at(Comma) {
                let gap = if p.nth(1).starts_line { "" } else { &new_line };
                braces.edits.push(source.edit(p.current().range, gap));
                p.bump();
            } else {
                line(p, &mut item);
            }
        }
    });
    if !p.at(RBrace) {
        return;
    }
    let (closing, next) = (p.current(), p.nth(1));
    let (range, end) = match next.kind {
        ElseKw | ElseifKw => (closing.range.cover_offset(next.range.start()), ""),
        _ => (closing.range, "end"),
    };
    braces.edits.push(if closing.starts_line {
        source.edit(range, end)
    } else {
        source.edit(source.with_space_before(range), &format!("{new_line}{end}"))
    });
    p.bump();
}
