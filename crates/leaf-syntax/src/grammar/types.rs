//! Types, type parameters and bounds.

use super::lists::delimited;
use super::{name, path};
use crate::SyntaxKind::*;
use crate::codes;
use crate::parser::{Completed, Parser};

pub(super) fn at_type(p: &Parser<'_>) -> bool {
    matches!(p.kind(), Ident | SelfTypeKw | LParen | FnKw)
}

pub(super) fn ty(p: &mut Parser<'_>) {
    p.nested(|p| {
        let inner = plain_type(p);
        options(p, inner);
    });
}

/// Reads a type that must start on this line.
pub(super) fn ty_on_line(p: &mut Parser<'_>) {
    if p.continues() {
        ty(p);
    } else {
        p.node(ErrorType, |p| p.expected("a type"));
    }
}

fn options(p: &mut Parser<'_>, inner: Completed) {
    if p.continues_with(Question) {
        let marker = p.wrap(inner);
        p.bump();
        let option = p.complete(marker, OptionType);
        p.nested(|p| options(p, option));
    }
}

fn plain_type(p: &mut Parser<'_>) -> Completed {
    match p.kind() {
        Ident | SelfTypeKw => p.node(PathType, |p| {
            path(p);
            if p.at_touching(LBracket) {
                p.node(TypeArgList, |p| {
                    if p.nth(1).kind == RBracket {
                        let range = p.current().range.cover(p.nth(1).range);
                        let message = "expected types in the brackets, as in `List[int]`";
                        p.report_at(codes::UNEXPECTED_TOKEN, range, message);
                    }
                    delimited(p, ty);
                });
            }
        }),
        LParen => {
            let marker = p.start();
            let kind = if delimited(p, ty).is_grouping() { ParenType } else { TupleType };
            p.complete(marker, kind)
        }
        FnKw => function_type(p),
        LBracket if p.continues() => p.node(ErrorType, |p| {
            p.expected_with_help("a type", "the type of a list is written `List[int]`");
            p.bump_group();
        }),
        Amp | Star if p.continues() => p.node(ErrorType, |p| {
            let help = "Leaf has no pointers: structs and collections are shared already";
            p.expected_with_help("a type", help);
            p.bump();
            p.eat(MutKw);
            ty_on_line(p);
        }),
        _ => p.node(ErrorType, |p| p.expected("a type")),
    }
}

pub(super) fn function_type(p: &mut Parser<'_>) -> Completed {
    p.node(FnType, |p| {
        p.bump();
        if !p.continues_with(LParen) {
            return p.expected("`(`");
        }
        let mut variadic = None;
        delimited(p, |p| {
            if let Some(range) = variadic.take() {
                p.report_at(codes::BAD_PARAMETER, range, "a variadic parameter must come last");
            }
            if p.at(Ellipsis) {
                variadic = Some(p.current().range);
                p.node(VariadicType, |p| {
                    p.bump();
                    ty(p);
                });
            } else {
                ty(p);
            }
        });
        if p.continues_with(Arrow) {
            result_type(p);
        }
    })
}

pub(super) fn result_type(p: &mut Parser<'_>) {
    p.node(ResultType, |p| {
        p.bump();
        ty_on_line(p);
    });
}

pub(super) fn generic_params(p: &mut Parser<'_>) {
    if p.continues_with(LBracket) {
        p.node(GenericParamList, |p| {
            delimited(p, generic_param);
        });
    }
}

fn generic_param(p: &mut Parser<'_>) {
    p.node(GenericParam, |p| {
        if p.at_word("out") && p.nth(1).kind == Ident {
            p.bump_as(OutKw);
        }
        name(p, "the name of a type parameter");
        if p.eat(Colon) {
            bounds(p);
        }
        if p.eat(Eq) {
            ty(p);
        }
    });
}

fn bounds(p: &mut Parser<'_>) {
    p.node(Bounds, |p| {
        ty_on_line(p);
        while p.eat(Plus) {
            ty(p);
        }
    });
}

pub(super) fn where_clause(p: &mut Parser<'_>) {
    if !p.at_word("where") || !matches!(p.nth_on_line(1), Ident | SelfTypeKw) {
        return;
    }
    if p.current().starts_line {
        let message = "`where` belongs on the line of the function's header";
        p.report_at(codes::UNEXPECTED_TOKEN, p.current().range, message);
    }
    p.node(WhereClause, |p| {
        p.bump_as(WhereKw);
        loop {
            p.node(WherePredicate, |p| {
                ty(p);
                if p.expect(Colon) {
                    bounds(p);
                }
            });
            if !p.eat(Comma) {
                break;
            }
        }
    });
}

pub(super) fn implements(p: &mut Parser<'_>) {
    if p.continues_with(ImplementsKw) {
        p.node(Implements, |p| {
            p.bump();
            ty_on_line(p);
            // After a trailing comma comes a member, which no type looks like.
            while p.eat(Comma) && at_type(p) && !p.at(FnKw) && p.nth(1).kind != Colon {
                ty(p);
            }
        });
    }
}
