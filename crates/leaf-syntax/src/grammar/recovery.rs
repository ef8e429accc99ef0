//! What the grammar does with a line or a block that goes wrong.

use leaf_diagnostics::Edit;

use super::bodies::{Construct, at_enclosing_end};
use super::items;
use crate::SyntaxKind::*;
use crate::parser::{Marker, Parser};
use crate::token::Token;
use crate::{TextRange, TextSize, codes};

pub(super) fn missing_end(p: &mut Parser<'_>, construct: &Construct<'_>) {
    let (last, next) = (p.previous(), p.current());
    let edit = end_insertion(p, construct.indent);
    if construct.excuses_end && p.guesses() {
        if let Some(colon) = construct.colon {
            p.extend_fix(colon, "remove the `:`, and add `end`", edit);
        }
        return;
    }
    // An unclosed `"""` string has swallowed every `end` below it.
    if last.is_flawed && next.kind == Eof && p.text(last).contains('\n') && p.guesses() {
        return p.count_fault();
    }
    let what = match construct.keyword.kind {
        ThenKw => "match arm".to_owned(),
        _ => format!("`{}`", p.text(construct.keyword)),
    };
    let message = format!("this {what} is missing its `end`");
    let mut error = p.source.error(codes::MISSING_END, construct.keyword.range, message);
    error = error.with_label("the block opens here");
    if next.kind != Eof {
        error = error.with_secondary(p.source.span(next.range), "and should close before this");
    }
    p.report(error.with_fix("add `end`", edit.span, edit.replacement));
}

/// Adds an `end` below the line that was read last.
fn end_insertion(p: &Parser<'_>, indent: u16) -> Edit {
    let start = p.previous().range.end();
    let gap = &p.source.text[start.into()..p.current().range.start().into()];
    let rest_of_line = gap.split(['\n', '\r']).next().unwrap_or_default();
    let place = TextRange::empty(start + TextSize::of(rest_of_line));
    p.source.edit(place, &format!("\n{}end", " ".repeat(indent.into())))
}

pub(super) fn stray_end(p: &mut Parser<'_>) {
    let token = p.current();
    p.node(Error, Parser::bump);
    let message = "this `end` has no block to close";
    let mut error = p.source.misspelling(codes::STRAY_END, token.range, message, "");
    if let Some(inline) = p.last_inline.take().filter(|inline| inline.indent == token.indent) {
        let label = "the body of this starts on the same line, so it takes no `end`";
        error = error.with_secondary(p.source.span(inline.range), label);
    }
    p.report(error);
}

/// Passes what other languages put at the end of a header: `:`, `do`, or a `then` out of place.
pub(super) fn foreign_block_opener(p: &mut Parser<'_>, construct: &mut Construct<'_>) {
    let token = p.current();
    let ends_line = p.nth(1).starts_line;
    let message = match token.kind {
        _ if token.starts_line => return,
        Colon if ends_line => "a header takes no `:`: its block follows, and closes with `end`",
        Colon => "a header takes no `:` before its body",
        ThenKw => "`then` follows only the condition of an `if` or the pattern of a match arm",
        Ident if p.guesses() && p.at_word("do") => "a header takes no `do` before its body",
        _ => return,
    };
    if token.kind == Colon {
        (construct.excuses_end, construct.colon) = (true, Some(token.range));
    }
    let range = p.source.with_space_before(token.range);
    let advice = format!("remove the `{}`", p.text(token));
    let error = p.source.error(codes::FOREIGN_PUNCTUATION, token.range, message);
    p.bump_as(Unknown);
    p.report_confusion(token.line, error.with_fix(advice, p.source.span(range), ""));
}

/// Passes a `;` or a `,` after a statement or a member, and says whether there was one.
pub(super) fn foreign_separator(p: &mut Parser<'_>) -> bool {
    let ends_line = p.nth(1).starts_line || p.nth(1).kind == RBrace;
    let (message, replacement) = match p.kind() {
        Semicolon if ends_line => {
            ("a statement ends with its line, and takes no `;`", "".to_owned())
        }
        Semicolon => (
            "Leaf has no `;`: put each statement on a line of its own",
            format!("\n{}", " ".repeat(p.current().indent.into())),
        ),
        Comma if ends_line => {
            ("fields, variants and match arms go one to a line, with no `,`", "".to_owned())
        }
        _ => return false,
    };
    let token = p.current();
    let range =
        if ends_line { token.range } else { token.range.cover_offset(p.nth(1).range.start()) };
    let advice = if ends_line {
        format!("remove the `{}`", p.text(token))
    } else {
        "break the line".to_owned()
    };
    let error = p.source.error(codes::FOREIGN_PUNCTUATION, token.range, message);
    p.bump_as(Unknown);
    p.report(error.with_fix(advice, p.source.span(range), replacement));
    true
}

/// Whether what was read as an inline body is in truth the tail of a header, or the first
/// statement of a block. If so, that is reported and the rest of the line skipped.
pub(super) fn inline_body_runs_on(
    p: &mut Parser<'_>,
    construct: &mut Construct<'_>,
    first: &Token,
) -> bool {
    let token = p.current();
    let is_whole_line = p.previous().line == first.line;
    let goes_on =
        matches!(token.kind, ElseKw | ElseifKw | EndKw | Semicolon) || at_enclosing_end(p);
    // Below an inline body within a header, the indented lines are that header's block.
    if !is_whole_line || p.context.is_header || !token.starts_line && goes_on {
        return false;
    }
    const LOOKAHEAD: usize = 200;
    let Some(ahead) = (0..LOOKAHEAD).find(|&ahead| p.nth(ahead).starts_line) else { return false };
    let next_line = p.nth(ahead);
    let is_indented = next_line.indent > construct.indent && !next_line.kind.is_closing_bracket();
    let is_broken = ahead > 0 || p.is_confused_on(first.line);
    if !is_indented || !is_broken && !p.trusts_indentation() {
        return false;
    }
    if ahead > 0 {
        p.unexpected("the end of the line");
        skip_line(p);
    } else {
        let message = "this body starts on its header's line, so it cannot go on below";
        let help = match construct.keyword.kind {
            FnKw => "start the body on a new line; a result type is written after `->`",
            _ => "start the body on a new line, and close it with `end`",
        };
        let error = p.source.error(codes::MIXED_BODY, p.range_from(first), message);
        p.report_confusion(first.line, error.with_help(help));
    }
    construct.excuses_end = true;
    true
}

/// Finishes a line that did not end where its statement did. `marker` was set at `first`, the
/// token numbered `start`.
pub(super) fn broken_line(p: &mut Parser<'_>, marker: Marker, first: &Token, start: usize) {
    let is_lone_word = p.position() == start + 1 && first.kind == Ident;
    let is_keyword = is_lone_word && misspelt_keyword(p.text(first)).is_some();
    if p.at(LParen) && p.previous().kind == Ident && p.position() > start && !is_keyword {
        let gap = TextRange::new(p.previous().range.end(), p.current().range.start());
        let message = "the `(` of a call must touch the name before it";
        let error = p.source.error(codes::UNEXPECTED_TOKEN, p.current().range, message);
        let error = error.with_fix("remove the space", p.source.span(gap), "");
        p.report_confusion(p.current().line, error);
    } else if is_lone_word {
        lone_word(p, first);
    } else {
        p.unexpected("the end of the line");
    }
    // A lone word was not meant as a value, but a longer statement may declare something.
    let marker = if is_lone_word {
        marker
    } else {
        p.abandon(marker);
        p.start()
    };
    if p.position() == start {
        p.bump_group();
    }
    skip_line(p);
    skip_indented_lines(p, first.indent);
    p.complete(marker, ErrorExpr);
}

/// Whether an inline body is one word with more after it, which is then reported and skipped.
pub(super) fn inline_body_is_lone_word(
    p: &mut Parser<'_>,
    construct: &Construct<'_>,
    first: &Token,
) -> bool {
    let is_lone_word = first.kind == Ident && p.previous().range == first.range;
    let has_more = !p.current().starts_line && p.current().starts_expression();
    if !is_lone_word || !has_more || p.context.is_header || p.context.is_bracketed {
        return false;
    }
    if construct.keyword.kind == FnKw && misspelt_keyword(p.text(first)).is_none() {
        p.expected_with_help("the end of the line", "a result type is written after `->`");
    } else {
        lone_word(p, first);
    }
    skip_line(p);
    true
}

fn lone_word(p: &mut Parser<'_>, word: &Token) {
    let Some(keyword) = misspelt_keyword(p.text(word)) else {
        return p.unexpected("the end of the line");
    };
    let message = format!("`{}` is not a keyword: did you mean `{keyword}`?", p.text(word));
    let error = p.source.misspelling(codes::UNEXPECTED_TOKEN, word.range, message, keyword);
    p.report_confusion(word.line, error);
}

fn misspelt_keyword(word: &str) -> Option<&'static str> {
    let keywords = [
        "return",
        "while",
        "match",
        "struct",
        "enum",
        "interface",
        "yield",
        "elseif",
        "for",
        "mut",
        "use",
        "pub",
        "fn",
        "if",
    ];
    let is_near = |keyword: &&str| {
        word.eq_ignore_ascii_case(keyword)
            || word.len() > 2 && word.len() < 12 && strsim::osa_distance(word, keyword) == 1
    };
    keywords.into_iter().find(is_near)
}

/// Skips the rest of the line, and the lines that continue it.
pub(super) fn skip_line(p: &mut Parser<'_>) {
    let continues = |token: &Token| {
        !token.starts_line || matches!(token.kind, Dot | PipeGt | AmpAmp | PipePipe)
    };
    while continues(p.current()) && !at_enclosing_end(p) {
        p.bump_group();
    }
}

/// Skips the block that a line which made no sense appears to open.
fn skip_indented_lines(p: &mut Parser<'_>, indent: u16) {
    if !p.trusts_indentation() || p.current().indent <= indent {
        return;
    }
    let is_inside = |token: &Token| {
        token.indent > indent
            || !token.starts_line
            || token.indent == indent && matches!(token.kind, ElseKw | ElseifKw)
    };
    while is_inside(p.current()) && (p.at(Comma) || !at_enclosing_end(p)) {
        p.bump_group();
    }
    if p.at(EndKw) && p.current().indent == indent {
        p.bump();
    }
}

/// Skips what is left of a declaration or a statement that went past a limit.
pub(super) fn skip_to_next_declaration(p: &mut Parser<'_>) {
    p.node(Error, |p| {
        let starts_afresh = |token: &Token| token.starts_line && token.indent == 0;
        while !(p.at(Eof) || starts_afresh(p.current()) && items::declaration_ahead(p).is_some()) {
            p.bump();
        }
    });
}

/// Skips the rest of a header, but for a brace that opens the body.
pub(super) fn skip_header(p: &mut Parser<'_>) {
    while !p.current().starts_line && !p.at(LBrace) && !at_enclosing_end(p) {
        p.bump_group();
    }
}
