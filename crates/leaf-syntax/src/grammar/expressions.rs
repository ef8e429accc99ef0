//! Operators, by precedence climbing, and what follows an operand: calls, indexes and fields.

use super::lists::delimited;
use super::{atoms, braces, patterns, recovery};
use crate::SyntaxKind::{self, *};
use crate::codes;
use crate::parser::{Completed, Context, Parser};
use crate::token::Token;

/// Loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Otherwise,
    Or,
    And,
    Comparison,
    Pipeline,
    Range,
    BitOr,
    BitXor,
    BitAnd,
    Shift,
    Sum,
    Product,
}

pub(super) fn expression(p: &mut Parser<'_>) -> Completed {
    tighter_than(p, None, false)
}

/// Reads an expression that must start on this line.
pub(super) fn expression_on_line(p: &mut Parser<'_>, wanted: &str) -> Completed {
    if p.continues() { expression(p) } else { p.node(ErrorExpr, |p| p.expected(wanted)) }
}

/// Reads the expression of a header, which an inline body may follow.
pub(super) fn header(p: &mut Parser<'_>, wanted: &str, is_condition: bool) -> Completed {
    let context = Context {
        ignores_lines: false,
        is_header: true,
        is_condition,
        allows_types: false,
        ..p.context
    };
    p.within(context, |p| expression_on_line(p, wanted))
}

/// The binary operator that the expression goes on with, as the kind that it has in the tree.
fn operator(p: &Parser<'_>) -> Option<(SyntaxKind, Level)> {
    let token = p.current();
    let level = match token.kind {
        PipePipe => return Some((PipePipe, Level::Or)),
        AmpAmp => return Some((AmpAmp, Level::And)),
        PipeGt => return Some((PipeGt, Level::Pipeline)),
        _ if !p.continues() => return None,
        OtherwiseKw => Level::Otherwise,
        Ident if p.at_word("otherwise") => {
            let is_operator = !p.context.is_header || p.nth(1).starts_expression();
            return is_operator.then_some((OtherwiseKw, Level::Otherwise));
        }
        Eq if p.context.is_condition => return Some((EqEq, Level::Comparison)),
        EqEq | BangEq | Lt | LtEq | Gt | GtEq | MatchesKw => Level::Comparison,
        DotDot | DotDotEq => Level::Range,
        Pipe => Level::BitOr,
        Caret => Level::BitXor,
        Amp => Level::BitAnd,
        Shl | Shr => Level::Shift,
        Minus if p.context.is_header && !token.touches && p.nth(1).touches => return None,
        Plus | Minus => Level::Sum,
        Star | Slash | Percent => Level::Product,
        _ => return None,
    };
    Some((token.kind, level))
}

fn tighter_than(p: &mut Parser<'_>, floor: Option<Level>, is_index: bool) -> Completed {
    p.chain(|p| {
        let first = p.current();
        let mut last_level = None;
        let mut lhs = if matches!(p.kind(), DotDot | DotDotEq) && floor < Some(Level::Range) {
            last_level = Some(Level::Range);
            let marker = p.start();
            let kind = range_end(p, first, false, is_index);
            p.complete(marker, kind)
        } else {
            operand(p)
        };
        while let Some((kind, level)) = operator(p)
            && Some(level) > floor
            // Only a pattern or an open range can leave a tighter operator unread.
            && last_level.is_none_or(|last| level <= last)
        {
            let token = p.current();
            let marker = p.wrap(lhs);
            let mut node = match kind {
                DotDot | DotDotEq => range_end(p, first, true, is_index),
                MatchesKw => {
                    p.bump();
                    patterns::pattern(p);
                    MatchesExpr
                }
                OtherwiseKw => otherwise(p),
                _ => binary(p, kind, level),
            };
            if last_level == Some(level) && matches!(level, Level::Comparison | Level::Range) {
                chained(p, token, level);
                node = ErrorExpr;
            }
            lhs = p.complete(marker, node);
            last_level = Some(level);
            p.count_link();
        }
        lhs
    })
}

fn binary(p: &mut Parser<'_>, kind: SyntaxKind, level: Level) -> SyntaxKind {
    if p.at(Eq) {
        let message = "`=` assigns: write `==` to compare";
        p.correct(codes::ASSIGNMENT_AS_CONDITION, message, "==", EqEq);
    } else {
        p.bump_as(kind);
    }
    right_side(p, |p| tighter_than(p, Some(level), false));
    BinaryExpr
}

/// Reads what follows an operator or a `=`. That may be on the next line, unless the next line is
/// plainly a statement of its own.
pub(super) fn right_side(
    p: &mut Parser<'_>,
    read: impl FnOnce(&mut Parser<'_>) -> Completed,
) -> Completed {
    let token = p.current();
    let is_statement = matches!(token.kind, WhileKw | ForKw)
        || token.kind == FnKw && p.nth(1).kind == Ident
        || p.nth_on_line(1).is_assignment()
        || p.trusts_indentation() && token.indent < p.previous().indent;
    if is_statement && !p.continues() {
        return p.node(ErrorExpr, |p| p.expected("an expression"));
    }
    read(p)
}

/// `otherwise` groups to the right. A loop builds that shape, since a long chain is not deep.
fn otherwise(p: &mut Parser<'_>) -> SyntaxKind {
    let mut unfinished = Vec::new();
    loop {
        p.bump_as(OtherwiseKw);
        let rhs = right_side(p, |p| tighter_than(p, Some(Level::Otherwise), false));
        if !matches!(operator(p), Some((OtherwiseKw, _))) {
            break;
        }
        unfinished.push(p.wrap(rhs));
        p.count_link();
    }
    while let Some(marker) = unfinished.pop() {
        p.complete(marker, BinaryExpr);
    }
    BinaryExpr
}

fn range_end(p: &mut Parser<'_>, first: &Token, has_start: bool, is_index: bool) -> SyntaxKind {
    let dots = p.current();
    p.bump();
    let has_end = p.current().starts_expression() && (p.continues() || !p.context.is_header);
    if has_end {
        right_side(p, |p| tighter_than(p, Some(Level::Range), false));
    } else if dots.kind == DotDotEq {
        p.expected("the end of the range");
        return ErrorExpr;
    }
    if has_start && has_end || is_index && p.at(RBracket) {
        return RangeExpr;
    }
    let message = "a range needs both ends, except in an index or a pattern";
    p.report_confusion(dots.line, p.source.error(codes::OPEN_RANGE, p.range_from(first), message));
    ErrorExpr
}

fn chained(p: &mut Parser<'_>, operator: &Token, level: Level) {
    let error = |message| p.source.error(codes::CHAINED_OPERATORS, operator.range, message);
    let error = match level {
        Level::Range => {
            error("ranges do not chain").with_help("for a step, write `(a..b).step(n)`")
        }
        _ => error("comparisons do not chain").with_help("join them with `&&`: `a < b && b < c`"),
    };
    p.report_confusion(operator.line, error);
}

fn operand(p: &mut Parser<'_>) -> Completed {
    p.nested(|p| {
        if !matches!(p.kind(), Minus | Bang | Tilde) {
            return postfix(p);
        }
        p.node(UnaryExpr, |p| {
            p.bump();
            if p.continues() {
                operand(p);
            } else {
                p.node(ErrorExpr, |p| p.expected("an expression"));
            }
        })
    })
}

/// How much an operand so far looks like the name of a type.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Path,
    TypeName,
    TypeWithArguments,
    Other,
}

fn postfix(p: &mut Parser<'_>) -> Completed {
    let path_shape = |p: &Parser<'_>| {
        if p.text(p.previous()).starts_with(char::is_uppercase) {
            Shape::TypeName
        } else {
            Shape::Path
        }
    };
    let mut lhs = atoms::atom(p);
    let mut shape = if p.kind_of(lhs) == NameExpr { path_shape(p) } else { Shape::Other };
    loop {
        let token = p.current();
        let is_type = matches!(shape, Shape::TypeName | Shape::TypeWithArguments);
        let read: fn(&mut Parser<'_>) -> SyntaxKind = match token.kind {
            LParen if token.touches => call,
            LBracket if token.touches => index,
            Dot if p.continues() || p.nth_on_line(1) == Ident => field,
            Question if p.continues() => question_mark,
            LBrace if is_type && p.continues() && !braces::at_header_end(p) => {
                atoms::struct_literal
            }
            Unknown if token.is_flawed && !token.starts_line => unknown_operator,
            _ => return lhs,
        };
        let marker = p.wrap(lhs);
        let kind = read(p);
        lhs = p.complete(marker, kind);
        p.count_link();
        shape = match (kind, shape) {
            (FieldExpr, Shape::Path | Shape::TypeName) => path_shape(p),
            (IndexExpr, Shape::TypeName) => Shape::TypeWithArguments,
            _ => Shape::Other,
        };
    }
}

fn question_mark(p: &mut Parser<'_>) -> SyntaxKind {
    p.bump();
    TryExpr
}

/// The operator has been reported, and there is no telling what its operands were meant to be.
fn unknown_operator(p: &mut Parser<'_>) -> SyntaxKind {
    p.bump();
    recovery::skip_line(p);
    ErrorExpr
}

fn field(p: &mut Parser<'_>) -> SyntaxKind {
    let follows_number = p.previous().kind == Int;
    p.bump();
    if p.continues_with(Int) && p.text(p.current()).parse::<u32>().is_ok()
        || p.continues_with(Ident)
    {
        p.bump();
    } else if follows_number {
        p.expected_with_help("a method", "a float has a digit on both sides of its dot: `1.0`");
    } else {
        p.expected("the name of a field or a method");
    }
    FieldExpr
}

fn index(p: &mut Parser<'_>) -> SyntaxKind {
    let opening = p.current();
    let shape = delimited(p, |p| {
        p.context.allows_types = true;
        let start = (!p.at(Colon)).then(|| tighter_than(p, None, true));
        if p.at(Colon) {
            let marker = match start {
                Some(start) => p.wrap(start),
                None => p.start(),
            };
            let message = "a slice is written with `..`, as in `xs[1..3]`";
            p.correct(codes::FOREIGN_OPERATOR, message, "..", DotDot);
            if p.current().starts_expression() {
                expression(p);
            }
            p.complete(marker, RangeExpr);
        }
    });
    if shape.length == 0 {
        let error =
            p.source.error(codes::UNEXPECTED_TOKEN, p.range_from(opening), "expected an index");
        p.node(ErrorExpr, |p| p.report_confusion(opening.line, error));
    }
    shape.expression_kind(IndexExpr)
}

fn call(p: &mut Parser<'_>) -> SyntaxKind {
    let marker = p.start();
    let shape = delimited(p, |p| {
        if !p.at(Ident) || !matches!(p.nth(1).kind, Colon | Eq) {
            return spread_or_expression(p);
        }
        p.node(NamedArg, |p| {
            p.bump();
            colon(p, "an argument is named with `:`, not `=`");
            expression(p);
        });
    });
    p.complete(marker, ArgList);
    shape.expression_kind(CallExpr)
}

/// Consumes the `:` at the cursor, or the `=` that was written for one.
pub(super) fn colon(p: &mut Parser<'_>, message: &str) {
    if p.at(Eq) {
        let range = p.current().range.cover_offset(p.previous().range.end());
        let replacement = if p.nth(1).touches { ": " } else { ":" };
        p.bump_as(Colon);
        p.report(p.source.misspelling(codes::FOREIGN_OPERATOR, range, message, replacement));
    } else {
        p.bump();
    }
}

pub(super) fn spread_or_expression(p: &mut Parser<'_>) {
    if p.at(Ellipsis) {
        p.node(Spread, |p| {
            p.bump();
            expression(p);
        });
    } else {
        expression(p);
    }
}
