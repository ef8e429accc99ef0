//! Bracketed lists of anything, with recovery from a missing comma or bracket.

use super::recovery;
use crate::SyntaxKind::*;
use crate::parser::{Context, Parser};
use crate::token::Token;
use crate::{SyntaxKind, TextRange, codes};

pub(super) struct ListShape {
    pub(super) length: usize,
    has_comma: bool,
    /// Part of the list made no sense, so not even its length can be trusted.
    is_garbled: bool,
}

impl ListShape {
    /// The kind for an expression that is made of this list.
    pub(super) fn expression_kind(&self, kind: SyntaxKind) -> SyntaxKind {
        if self.is_garbled { ErrorExpr } else { kind }
    }

    /// Whether round brackets around this list only group.
    pub(super) fn is_grouping(&self) -> bool {
        self.length == 1 && !self.has_comma
    }
}

/// Reads from the opening bracket at the cursor to its partner.
pub(super) fn delimited(p: &mut Parser<'_>, mut element: impl FnMut(&mut Parser<'_>)) -> ListShape {
    let opening = p.current();
    let closing = opening.kind.closing_bracket().unwrap_or(Eof);
    let context = Context {
        // A bracket that is never closed must not swallow the lines below it.
        ignores_lines: opening.partner.is_some(),
        is_bracketed: true,
        ..Context::default()
    };
    let mut shape = ListShape { length: 0, has_comma: false, is_garbled: false };
    let faults = p.faults();
    p.bump();
    p.within(context, |p| {
        while !at_list_end(p, opening) {
            let start = p.position();
            element(p);
            shape.length += 1;
            if p.at(EndKw) && opening.partner == Some(p.position() as u32 + 1) {
                recovery::stray_end(p);
            }
            if !p.at(Comma) && !at_list_end(p, opening) {
                shape.is_garbled = true;
                missing_comma(p, opening, closing, p.position() > start);
            }
            if p.at(Comma) {
                p.bump();
                shape.has_comma = true;
            } else if p.position() == start {
                break;
            }
        }
    });
    if p.faults() == faults || p.at(closing) || opening.partner.is_some() {
        close(p, opening, closing);
    }
    shape
}

fn at_list_end(p: &Parser<'_>, opening: &Token) -> bool {
    let token = p.current();

    token.kind == Eof
        || token.kind.is_closing_bracket()
        || opening.partner.is_none() && has_left_unclosed(p, opening)
        || token.kind == EndKw && token.starts_line
}

/// Whether the cursor is past where the partner of `opening` was most likely meant to be.
fn has_left_unclosed(p: &Parser<'_>, opening: &Token) -> bool {
    const LOOKAHEAD: usize = 200;
    let token = p.current();
    if !token.starts_line {
        return matches!(token.kind, FormatSpec | Arrow);
    }
    let line_end = || (0..LOOKAHEAD).find(|&ahead| p.nth(ahead + 1).starts_line);
    let is_listed =
        p.previous().kind == Comma || line_end().is_some_and(|last| p.nth(last).kind == Comma);
    token.indent <= opening.indent || !is_listed
}

fn missing_comma(p: &mut Parser<'_>, opening: &Token, closing: SyntaxKind, has_element: bool) {
    let (previous, next) = (p.previous(), p.current());
    let wanted = format!("`,` or `{}`", closing.text().unwrap_or_default());
    if has_element && next.starts_expression() && !p.is_confused_on(previous.line) {
        let gap = TextRange::empty(previous.range.end());
        let message = format!("expected {wanted} before {}", p.describe(next));
        let error = p.source.error(codes::UNEXPECTED_TOKEN, gap, message);
        let line = if next.is_flawed { next.line } else { previous.line };
        p.report_confusion(line, error.with_fix("add a comma", p.source.span(gap), ","));
        if next.starts_line || matches!(p.nth(1).kind, Comma | Colon) || p.nth(1).kind == closing {
            return;
        }
    } else {
        p.unexpected(&wanted);
    }
    p.node(Error, |p| {
        while !p.at(Comma) && !at_list_end(p, opening) {
            p.bump_group();
        }
    });
}

pub(super) fn close(p: &mut Parser<'_>, opening: &Token, closing: SyntaxKind) {
    if p.at(closing) {
        return p.bump();
    }
    let (previous, current) = (p.previous(), p.current());
    let (open, close) = (p.text(opening), closing.text().unwrap_or_default());
    let is_wrong_bracket = current.kind.is_closing_bracket() && current.partner.is_none();
    let error = if is_wrong_bracket {
        p.bump_as(closing);
        let message = format!("expected `{close}`, found `{}`", p.text(current));
        p.source
            .misspelling(codes::UNBALANCED_BRACKET, current.range, message, close)
            .with_secondary(p.source.span(opening.range), format!("to close this `{open}`"))
    } else {
        let gap = p.source.span(TextRange::empty(previous.range.end()));
        let message = format!("this `{open}` has no closing `{close}`");
        let error = p.source.error(codes::UNBALANCED_BRACKET, opening.range, message);
        error.with_fix(format!("add `{close}`"), gap, close)
    };
    p.report_confusion(p.previous().line, error);
    // The bracket may have a partner after all, beyond something that made no sense.
    if let Some(partner) = opening.partner.filter(|_| !is_wrong_bracket && !p.at(EndKw)) {
        p.node(Error, |p| {
            while p.position() <= partner as usize && !p.at(Eof) {
                p.bump();
            }
        });
    }
}
