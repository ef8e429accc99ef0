//! Functions and lambdas.

use super::bodies::{self, Construct};
use super::lists::delimited;
use super::{items, name, patterns, recovery, types};
use crate::SyntaxKind::*;
use crate::parser::{Context, Parser};
use crate::{TextRange, codes};

/// Reads a named function, from after its visibility.
pub(super) fn function(p: &mut Parser<'_>, in_interface: bool) {
    let is_extern = p.at_word("extern");
    if p.at(Ident) {
        p.bump_as(if is_extern { ExternKw } else { GenKw });
    }
    let construct = Construct::new(p.current());
    p.bump();
    name(p, "the function's name");
    types::generic_params(p);
    signature(p, true);
    types::where_clause(p);
    let next = p.current();
    let is_outdented = p.trusts_indentation() && next.indent <= construct.indent;
    let ends_member = matches!(next.kind, EndKw | Eof | RBrace) || items::at_method(p);
    let has_no_body = next.starts_line && (ends_member || is_outdented) || next.kind == Semicolon;
    if !(is_extern || in_interface && has_no_body) {
        bodies::sole_body(p, construct);
    }
}

pub(super) fn lambda(p: &mut Parser<'_>) {
    let construct = Construct::new(p.current());
    p.bump();
    if p.continues_with(Ident) && p.nth(1).kind == LParen {
        p.expected_with_help("`(`", "a function used as a value has no name");
        p.bump_as(Unknown);
    }
    p.within(Context { ignores_lines: false, ..p.context }, |p| signature(p, false));
    bodies::sole_body(p, construct);
}

fn signature(p: &mut Parser<'_>, is_named: bool) {
    if p.continues_with(LParen) {
        p.node(ParamList, |p| parameters(p, is_named));
    } else {
        p.expected("`(`");
        if !p.continues_with(Arrow) {
            p.node(Error, recovery::skip_header);
        }
    }
    if p.continues_with(Arrow) {
        types::result_type(p);
    } else if is_named && p.continues_with(Colon) && p.nth_on_line(1) != Eof {
        p.node(ResultType, |p| {
            let arrow = if p.current().touches { " ->" } else { "->" };
            let message = "a result type follows `->`, not `:`";
            p.correct(codes::FOREIGN_OPERATOR, message, arrow, Arrow);
            types::ty(p);
        });
    }
}

fn parameters(p: &mut Parser<'_>, is_named: bool) {
    let mut is_first = true;
    let mut variadic = None;
    delimited(p, |p| {
        if let Some(range) = variadic.take() {
            p.report_at(codes::BAD_PARAMETER, range, "a variadic parameter must come last");
        }
        let first = p.current();
        if p.at(Amp) && matches!(p.nth(1).kind, SelfKw | MutKw) {
            let message = "Leaf has no `&`: a method takes `self` or `mut self`";
            p.correct(codes::FOREIGN_OPERATOR, message, "", Unknown);
        }
        if p.nth(usize::from(p.at(MutKw))).kind == SelfKw {
            self_parameter(p, is_named && is_first);
        } else {
            p.node(Param, |p| {
                if parameter(p, is_named) {
                    variadic = Some(p.range_from(first));
                }
            });
        }
        is_first = false;
    });
}

fn self_parameter(p: &mut Parser<'_>, is_allowed: bool) {
    let first = p.current();
    p.node(if is_allowed { SelfParam } else { Error }, |p| {
        p.eat(MutKw);
        p.bump();
        if !is_allowed {
            let message = "`self` can only be the first parameter of a method";
            p.report_at(codes::BAD_PARAMETER, p.range_from(first), message);
        }
        let colon = p.current();
        if p.eat(Colon) {
            types::ty(p);
            let message = "`self` takes no type";
            p.report(p.source.misspelling(codes::BAD_PARAMETER, p.range_from(colon), message, ""));
        }
    });
}

/// Says whether the parameter is variadic.
fn parameter(p: &mut Parser<'_>, needs_type: bool) -> bool {
    p.eat(MutKw);
    let first = p.current();
    patterns::pattern(p);
    if !p.eat(Colon) {
        if needs_type {
            p.node(ErrorType, |p| missing_type(p, p.range_from(first)));
        }
        return false;
    }
    let is_variadic = p.eat(Ellipsis);
    types::ty(p);
    if p.at(Eq) {
        p.expected_with_help("`,` or `)`", "a parameter cannot have a default value");
    }
    is_variadic
}

fn missing_type(p: &mut Parser<'_>, pattern: TextRange) {
    if !matches!(p.kind(), Comma | RParen) {
        return p.expected_with_help("`:`", "a parameter is written `name: Type`");
    }
    let name = &p.source.text[pattern];
    let message = format!("the parameter `{name}` needs a type, as in `{name}: int`");
    let error = p.source.error(codes::BAD_PARAMETER, pattern, message);
    let help = "only a lambda may leave its parameters' types out";
    p.report_confusion(p.previous().line, error.with_help(help));
}
