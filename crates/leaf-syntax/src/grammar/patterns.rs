//! Patterns.

use super::lists::delimited;
use super::path;
use crate::SyntaxKind::*;
use crate::parser::{Completed, Parser};
use crate::{TextRange, codes};

pub(super) fn at_pattern(p: &Parser<'_>) -> bool {
    at_bound(p)
        || matches!(p.kind(), Underscore | LParen | LBracket | LBrace | DotDot | DotDotEq | MutKw)
}

fn at_bound(p: &Parser<'_>) -> bool {
    p.current().is_literal() || matches!(p.kind(), Ident | SelfTypeKw | Minus | StringStart)
}

pub(super) fn pattern(p: &mut Parser<'_>) -> Completed {
    p.nested(|p| {
        let first = range_or_single(p);
        if !p.continues_with(Pipe) {
            return first;
        }
        let marker = p.wrap(first);
        while p.eat(Pipe) {
            range_or_single(p);
        }
        p.complete(marker, OrPat)
    })
}

fn range_or_single(p: &mut Parser<'_>) -> Completed {
    let at_dots = |p: &Parser<'_>| matches!(p.kind(), DotDot | DotDotEq);
    let first = p.current();
    let faults = p.faults();
    let has_start = !at_dots(p);
    let marker = if has_start {
        let start = single(p);
        if !at_dots(p) || !p.continues() {
            return start;
        }
        check_bound(p, start, first.range.cover(p.previous().range));
        p.wrap(start)
    } else {
        p.start()
    };
    let dots = p.current();
    p.bump();
    let end_token = p.current();
    if at_bound(p) && end_token.touches {
        let end = single(p);
        check_bound(p, end, p.range_from(end_token));
    } else if at_bound(p) && p.nth(1).kind == ThenKw || dots.kind == DotDotEq && at_bound(p) {
        let gap = TextRange::new(dots.range.end(), end_token.range.start());
        let error =
            p.source.error(codes::BAD_PATTERN, dots.range, "a range's end must touch its `..`");
        single(p);
        p.report(error.with_fix("remove the space", p.source.span(gap), ""));
    } else if dots.kind == DotDotEq {
        p.expected("the end of the range");
    } else if !has_start {
        let message =
            "a range needs an end: write `_` to match anything, or `..._` for a list's rest";
        p.report_at(codes::BAD_PATTERN, dots.range, message);
    }
    let kind = if p.faults() == faults { RangePat } else { ErrorPat };
    p.complete(marker, kind)
}

fn check_bound(p: &mut Parser<'_>, bound: Completed, range: TextRange) {
    let is_plain = matches!(p.kind_of(bound), LiteralPat | NamePat | VariantPat | ErrorPat);
    if !is_plain || p.previous().kind == RParen {
        let message = "the end of a range is a literal, or a variant without its payload";
        p.report_at(codes::BAD_PATTERN, range, message);
    }
}

fn single(p: &mut Parser<'_>) -> Completed {
    let first = p.current();
    match first.kind {
        Underscore => p.node(WildcardPat, Parser::bump),
        Ident | SelfTypeKw => named(p),
        Minus => p.node(LiteralPat, |p| {
            p.bump();
            if p.continues_with(Int) || p.continues_with(Float) {
                p.node(Literal, Parser::bump);
            } else {
                p.expected("a number");
            }
        }),
        _ if first.is_literal() => p.node(LiteralPat, |p| {
            p.node(Literal, Parser::bump);
        }),
        StringStart => p.node(ErrorPat, |p| {
            p.bump_group();
            let message = "a string pattern cannot interpolate: write `\\{` for a brace";
            let error = p.source.error(codes::BAD_PATTERN, p.range_from(first), message);
            p.report(error.with_help("to compare with a computed string, use a guard"));
        }),
        LParen => {
            let marker = p.start();
            let kind = if delimited(p, element).is_grouping() { ParenPat } else { TuplePat };
            p.complete(marker, kind)
        }
        LBracket => p.node(ListPat, list),
        LBrace => p.node(MapPat, |p| {
            delimited(p, key);
        }),
        MutKw => {
            p.node(Error, Parser::bump);
            let range = first.range.cover_offset(p.current().range.start());
            let message = "`mut` cannot stand inside a pattern";
            let error = p.source.misspelling(codes::BAD_PATTERN, range, message, "");
            p.report(error.with_help("make a mutable copy in the body: `mut copy = name`"));
            p.nested(single)
        }
        Ellipsis => p.node(ErrorPat, |p| {
            p.bump();
            p.eat(Ident);
            p.eat(Underscore);
            let message = "`...` takes the rest of a list only, as in `[first, ...rest]`";
            p.report_at(codes::MISPLACED_SPREAD, first.range, message);
        }),
        _ => p.node(ErrorPat, |p| p.expected("a pattern")),
    }
}

fn element(p: &mut Parser<'_>) {
    pattern(p);
}

fn named(p: &mut Parser<'_>) -> Completed {
    let next = p.nth(1);
    let has_payload = next.kind == LParen && next.touches;
    if p.at(Ident) && !has_payload && p.nth_on_line(1) != Dot {
        return p.node(NamePat, Parser::bump);
    }
    p.node(VariantPat, |p| {
        path(p);
        if p.eat(Dot) {
            p.expected("the name of a variant");
        }
        if p.at_touching(LParen) {
            delimited(p, |p| {
                if p.at(Ident) && p.nth(1).kind == Colon {
                    let range = p.current().range.cover_offset(p.nth(2).range.start());
                    p.node(Error, |p| (0..2).for_each(|_| p.bump()));
                    let message = "a variant's fields are matched by position, not by name";
                    p.report(p.source.misspelling(codes::BAD_PATTERN, range, message, ""));
                }
                element(p);
            });
        }
    })
}

fn list(p: &mut Parser<'_>) {
    let mut rest = None;
    delimited(p, |p| {
        if let Some(range) = rest.take() {
            p.report_at(codes::MISPLACED_SPREAD, range, "the rest of a list must come last");
        }
        let first = p.current();
        if first.kind != Ellipsis {
            return element(p);
        }
        p.node(RestPat, |p| {
            p.bump();
            match p.kind() {
                Ident => p.node(NamePat, Parser::bump),
                Underscore => p.node(WildcardPat, Parser::bump),
                _ => p.node(ErrorPat, |p| p.expected("a name or `_` for the rest of the list")),
            };
        });
        rest = Some(p.range_from(first));
    });
}

fn key(p: &mut Parser<'_>) {
    let help = "a pattern in braces lists the names of keys or fields, as in `{x, y}`";
    if !p.at(Ident) {
        return p.expected_with_help("a name", help);
    }
    p.node(NamePat, Parser::bump);
    if p.at(Colon) {
        p.expected_with_help("`,` or `}`", help);
    }
}
