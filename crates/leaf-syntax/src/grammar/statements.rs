//! Statements.

use super::expressions::{expression, right_side};
use super::{bodies, control, items, patterns, types};
use crate::SyntaxKind::*;
use crate::codes;
use crate::parser::{Completed, Parser};

/// Where a statement stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    File,
    Block,
    /// On the line of a header, or within that of a three-part `for`.
    Inline,
}

pub(super) fn statement(p: &mut Parser<'_>, place: Place) {
    if place != Place::Inline {
        if let Some(kind) = items::declaration_ahead(p) {
            return items::declaration(p, kind, place);
        }
        if at_annotated_binding(p) {
            p.node(LetStmt, binding);
            return;
        }
    }
    let token = p.current();
    match token.kind {
        MutKw => {
            p.node(LetStmt, binding);
        }
        _ if control::at_loop_statement(p) => {
            p.nested(control::labelled);
        }
        Ident if at_fallthrough(p) => {
            p.node(FallthroughStmt, |p| p.bump_as(FallthroughKw));
        }
        ElseKw | ElseifKw if place != Place::Inline => {
            let message = format!("this `{}` belongs to no `if`", p.text(token));
            let error = p.source.error(codes::UNEXPECTED_TOKEN, token.range, message);
            let help = "one `end` closes a whole `if`, after its last branch";
            p.report_confusion(token.line, error.with_help(help));
        }
        _ if token.starts_expression() || !token.starts_line => expression_or_assignment(p),
        Plus | Star | Slash | Percent | EqEq | BangEq | Lt | LtEq | Gt | GtEq => {
            let message = format!("a line cannot start with `{}`", p.text(token));
            let error = p.source.error(codes::UNEXPECTED_TOKEN, token.range, message);
            let help = "to continue a line, put the operator at its end";
            p.report_confusion(token.line, error.with_help(help));
        }
        _ => p.unexpected("a statement"),
    }
}

fn at_fallthrough(p: &Parser<'_>) -> bool {
    let next = p.nth(1);
    let goes_on = matches!(next.kind, Dot | PipeGt | AmpAmp | PipePipe);
    let ends = next.starts_line && !goes_on || matches!(next.kind, EndKw | ElseKw | ElseifKw);
    ends && p.at_word("fallthrough")
}

pub(super) fn at_annotated_binding(p: &Parser<'_>) -> bool {
    let after_pattern = match p.kind() {
        Ident if control::at_loop(p, 0) => None,
        Ident | Underscore => Some(p.nth(1)),
        LParen | LBracket | LBrace => p.after_group(0),
        _ => None,
    };
    after_pattern.is_some_and(|next| next.kind == Colon && !next.starts_line)
}

/// `'mut'? Pat (':' Type)? '=' Expr`
pub(super) fn binding(p: &mut Parser<'_>) {
    if p.at(MutKw) {
        p.bump();
        if p.current().starts_line {
            return p.expected("a name");
        }
    }
    patterns::pattern(p);
    if p.eat(Colon) {
        types::ty_on_line(p);
    }
    if p.eat(Eq) {
        right_side(p, expression);
    } else {
        let help = "a variable is given its value where it is declared";
        p.node(ErrorExpr, |p| p.expected_with_help("`=`", help));
    }
}

fn expression_or_assignment(p: &mut Parser<'_>) {
    let mut target = expression(p);
    if p.guesses() && at_bare_tuple(p) {
        target = bare_tuple(p, target);
    }
    if p.kind().is_assignment() && p.continues() {
        let marker = p.wrap(target);
        let is_bare = p.kind_of(target) == TupleExpr && p.previous().kind != RParen;
        p.bump();
        let value = right_side(p, expression);
        if is_bare && p.continues_with(Comma) {
            more_elements(p, value);
        }
        p.complete(marker, AssignStmt);
    }
}

/// Whether the cursor is at the first comma of `a, b = pair`.
fn at_bare_tuple(p: &Parser<'_>) -> bool {
    let is_target = |ahead| matches!(p.nth_on_line(ahead), Comma | Ident | Underscore);
    p.continues_with(Comma)
        && !bodies::at_enclosing_end(p)
        && (0..32).find(|&ahead| !is_target(ahead)).is_some_and(|ahead| p.nth_on_line(ahead) == Eq)
}

fn bare_tuple(p: &mut Parser<'_>, first: Completed) -> Completed {
    let message = "a tuple is written in brackets: `(a, b) = (b, a)`";
    p.report_at(codes::UNEXPECTED_TOKEN, p.current().range, message);
    more_elements(p, first)
}

fn more_elements(p: &mut Parser<'_>, first: Completed) -> Completed {
    let marker = p.wrap(first);
    while p.eat(Comma) {
        expression(p);
    }
    p.complete(marker, TupleExpr)
}
