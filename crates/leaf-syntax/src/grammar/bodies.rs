//! Bodies, inline and block, and the lines that a block is made of.
//!
//! When indentation is trusted, a block ends where its lines stop being indented, and the `end`
//! that should stand there is checked afterwards. That is what blames the right block for a
//! missing one.

use super::braces::{self, Braces};
use super::recovery;
use super::statements::{self, Place};
use crate::SyntaxKind::*;
use crate::parser::{Context, Parser};
use crate::token::Token;
use crate::{TextRange, codes};

/// A construct whose bodies are being read, which for an `if` may be several.
pub(super) struct Construct<'a> {
    /// The keyword, or for a match arm its `then`.
    pub(super) keyword: &'a Token,
    /// The indentation of the line on which the construct starts.
    pub(super) indent: u16,
    /// A block is open, and an `end` must close it.
    pub(super) needs_end: bool,
    /// The header has been reported already, in a way that accounts for a missing `end`.
    pub(super) excuses_end: bool,
    /// The `:` after its header, whose fix should also add an `end` if that is missing.
    pub(super) colon: Option<TextRange>,
    pub(super) braces: Option<Braces>,
}

impl<'a> Construct<'a> {
    pub(super) fn new(keyword: &'a Token) -> Self {
        let indent = keyword.indent;
        Self { keyword, indent, needs_end: false, excuses_end: false, colon: None, braces: None }
    }

    pub(super) fn has_braces(&self) -> bool {
        self.braces.is_some()
    }
}

/// Reads the only body of a construct, with its `end` if it has one.
pub(super) fn sole_body<'a>(p: &mut Parser<'a>, mut construct: Construct<'a>) {
    body(p, &mut construct, false);
    finish(p, construct);
}

/// Reads a body. If `is_branch`, an `else` or `elseif` may follow it.
pub(super) fn body<'a>(p: &mut Parser<'a>, construct: &mut Construct<'a>, is_branch: bool) {
    let statement = |p: &mut Parser<'_>| statements::statement(p, Place::Block);
    recovery::foreign_block_opener(p, construct);
    // A header that went wrong may have swallowed an inline body.
    construct.excuses_end |= p.is_confused_on(p.previous().line);
    if !p.current().starts_line && braces::at_body(p) {
        p.node(Block, |p| braces::body(p, construct, statement));
    } else if p.current().starts_line || p.at(EndKw) {
        p.node(Block, |p| lines(p, construct, is_branch, statement));
    } else {
        p.node(Block, |p| {
            if inline(p, construct) {
                lines(p, construct, is_branch, statement);
            }
        });
    }
}

/// Reads an inline body, and says whether it turned out to be the first line of a block.
fn inline<'a>(p: &mut Parser<'a>, construct: &mut Construct<'a>) -> bool {
    let first = p.current();
    let context = Context { is_condition: false, allows_types: false, ..p.context };
    let marker = p.start();
    p.within(context, |p| statements::statement(p, Place::Inline));
    if p.guesses() && recovery::inline_body_runs_on(p, construct, first) {
        p.complete(marker, ErrorExpr);
        return true;
    }
    if recovery::inline_body_is_lone_word(p, construct, first) {
        p.complete(marker, ErrorExpr);
    } else {
        p.abandon(marker);
    }
    p.last_inline = Some(*construct.keyword);
    construct.needs_end = false;
    false
}

/// Reads the members of a type or the arms of a `match`, and the `end` after them.
pub(super) fn members<'a>(
    p: &mut Parser<'a>,
    mut construct: Construct<'a>,
    member: impl FnMut(&mut Parser<'_>),
) {
    recovery::foreign_block_opener(p, &mut construct);
    if !p.current().starts_line && p.at(LBrace) {
        braces::body(p, &mut construct, member);
    } else {
        if !p.current().starts_line && !p.at(EndKw) {
            p.unexpected("the end of the line");
            p.node(Error, recovery::skip_line);
        }
        lines(p, &mut construct, false, member);
    }
    finish(p, construct);
}

/// Reads the lines of a block, up to what closes it.
pub(super) fn lines(
    p: &mut Parser<'_>,
    construct: &mut Construct<'_>,
    is_branch: bool,
    mut item: impl FnMut(&mut Parser<'_>),
) {
    construct.needs_end = true;
    let context = Context {
        is_bracketed: p.context.is_bracketed,
        block_indent: Some(construct.indent),
        in_branch: is_branch,
        under_branch: is_branch || p.context.under_branch,
        ..Context::default()
    };
    let inner_indent = p.current().indent;
    p.within(context, |p| {
        while !at_block_end(p, construct.indent, inner_indent) {
            line(p, &mut item);
        }
    });
}

fn at_block_end(p: &Parser<'_>, header_indent: u16, inner_indent: u16) -> bool {
    let token = p.current();
    let by_indentation = p.trusts_indentation() && token.starts_line;
    match token.kind {
        _ if at_enclosing_end(p) => true,
        _ if by_indentation && token.indent <= header_indent => true,
        // An `end` level with the statements closes nothing, if a later one lines up better.
        EndKw if by_indentation && token.indent >= inner_indent => {
            let next = p.nth(1);
            next.indent < header_indent || next.indent == header_indent && !is_block_end(next)
        }
        EndKw => true,
        ElseKw | ElseifKw => p.context.in_branch || p.context.under_branch && !by_indentation,
        _ => false,
    }
}

fn is_block_end(token: &Token) -> bool {
    matches!(token.kind, EndKw | ElseKw | ElseifKw)
}

/// Whether the cursor is at something that belongs to the brackets around the current block.
pub(super) fn at_enclosing_end(p: &Parser<'_>) -> bool {
    let token = p.current();
    let closes = token.kind.is_closing_bracket() && token.partner.is_some();
    token.kind == Eof
        || p.context.is_bracketed && (closes || matches!(token.kind, Comma | FormatSpec))
}

/// Reads one statement or member and the end of its line. Consumes at least one token.
pub(super) fn line(p: &mut Parser<'_>, mut item: impl FnMut(&mut Parser<'_>)) {
    if p.at(EndKw) {
        return recovery::stray_end(p);
    }
    let (first, start) = (p.current(), p.position());
    let marker = p.start();
    item(p);
    let is_complete = p.current().starts_line || is_block_end(p.current()) || at_enclosing_end(p);
    if p.position() > start && (is_complete || recovery::foreign_separator(p)) {
        return p.abandon(marker);
    }
    recovery::broken_line(p, marker, first, start);
}

/// Consumes the construct's `end`, if it needs one.
pub(super) fn finish(p: &mut Parser<'_>, construct: Construct<'_>) {
    let token = p.current();
    if construct.needs_end {
        // An `end` that lines up with an outer header is that header's.
        let is_outer = token.indent < construct.indent
            && p.context.block_indent.is_none_or(|outer| token.indent <= outer);
        if p.at(EndKw) && !(p.trusts_indentation() && token.starts_line && is_outer) {
            p.bump();
        } else {
            recovery::missing_end(p, &construct);
        }
    } else if p.at(EndKw) && !token.starts_line && p.trusts_indentation() {
        let range = token.range.cover_offset(p.previous().range.end());
        let message = "a body that starts on its header's line takes no `end`";
        let error = p.source.error(codes::STRAY_END, token.range, message);
        p.bump();
        p.report(error.with_fix("remove the `end`", p.source.span(range), ""));
    }
    if let Some(braces) = construct.braces {
        braces.report(p);
    }
}
