//! The expressions that start with a token of their own: literals, names, brackets and keywords.

use super::expressions::{colon, expression, spread_or_expression};
use super::lists::{self, delimited};
use super::{control, functions, name, types};
use crate::SyntaxKind::{self, *};
use crate::parser::{Completed, Context, Parser};
use crate::token::Token;
use crate::{codes, lexer};

pub(super) fn atom(p: &mut Parser<'_>) -> Completed {
    let first = p.current();
    match first.kind {
        Ident if control::at_loop(p, 0) => control::labelled(p),
        Ident if p.nth_on_line(1) == FnKw && p.at_word("gen") && !p.context.is_header => {
            anonymous_generator(p)
        }
        Ident | SelfKw | SelfTypeKw => p.node(NameExpr, Parser::bump),
        _ if first.is_literal() => p.node(Literal, Parser::bump),
        StringStart => p.node(InterpolatedString, interpolated_string),
        Underscore => p.node(UnderscoreExpr, Parser::bump),
        LParen => parenthesized(p),
        LBracket => {
            let marker = p.start();
            let kind = delimited(p, spread_or_expression).expression_kind(ListExpr);
            p.complete(marker, kind)
        }
        LBrace => map(p),
        FnKw if at_function_type(p) => types::function_type(p),
        FnKw => p.node(LambdaExpr, functions::lambda),
        IfKw => p.node(IfExpr, control::if_chain),
        ReturnKw | YieldKw | BreakKw | ContinueKw => control::jump(p),
        _ if control::at_loop_statement(p) => p.node(ErrorExpr, |p| {
            let keyword = if p.at(At) { p.nth(2) } else { first };
            control::labelled(p);
            let message = format!("a `{}` loop is a statement and has no value", p.text(keyword));
            let error = p.source.error(codes::LOOP_AS_VALUE, keyword.range, message);
            p.report(error.with_help("`loop` has one, which `break value` gives it"));
        }),
        At | MatchKw => control::labelled(p),
        Ellipsis => p.node(ErrorExpr, |p| {
            p.bump();
            if p.continues() && p.current().starts_expression() {
                expression(p);
            }
            let message = "`...` spreads only into a list, a map or the arguments of a call";
            let error = p.source.error(codes::MISPLACED_SPREAD, first.range, message);
            p.report_confusion(first.line, error);
        }),
        Unknown => p.node(ErrorExpr, Parser::bump),
        _ => p.node(ErrorExpr, missing_expression),
    }
}

fn missing_expression(p: &mut Parser<'_>) {
    let help = match p.kind() {
        _ if p.current().starts_line => return p.expected("an expression"),
        Dot if p.nth(1).kind == Int => "a float has a digit on both sides of its dot: `0.5`",
        Amp | Star => {
            "Leaf has no pointers: structs are shared already, and `Ref[T]` shares a number"
        }
        Pipe | PipePipe => "a lambda is written `fn(x) x + 1`",
        _ => return p.expected("an expression"),
    };
    p.expected_with_help("an expression", help);
}

fn at_function_type(p: &Parser<'_>) -> bool {
    let ends_type = |next: &Token| matches!(next.kind, Arrow | Comma | RParen | RBracket);
    p.context.allows_types && p.after_group(1).is_some_and(ends_type)
}

fn anonymous_generator(p: &mut Parser<'_>) -> Completed {
    p.node(ErrorExpr, |p| {
        let keywords = p.current().range.cover(p.nth(1).range);
        p.bump_as(GenKw);
        functions::lambda(p);
        let message = "a generator function must have a name";
        let error = p.source.error(codes::ANONYMOUS_GENERATOR, keywords, message);
        p.report(error.with_help("declare `gen fn name(...)` above this line, and use its name"));
    })
}

fn parenthesized(p: &mut Parser<'_>) -> Completed {
    let Context { allows_types, is_condition, .. } = p.context;
    let marker = p.start();
    let shape = delimited(p, |p| {
        p.context = Context { allows_types, is_condition, ..p.context };
        expression(p);
    });
    let kind = if shape.is_grouping() { ParenExpr } else { TupleExpr };
    p.complete(marker, shape.expression_kind(kind))
}

fn interpolated_string(p: &mut Parser<'_>) {
    p.bump();
    loop {
        match p.kind() {
            StringText => p.bump(),
            InterpolationStart => {
                p.node(Interpolation, interpolation);
            }
            _ => return p.bump(),
        }
    }
}

fn interpolation(p: &mut Parser<'_>) {
    let opening = p.current();
    let closing = opening.partner.map_or(0, |closing| closing as usize);
    p.bump();
    let context = Context { ignores_lines: true, is_bracketed: true, ..Context::default() };
    let marker = p.start();
    let has_expression = p.current().starts_expression();
    if has_expression {
        p.within(context, expression);
    }
    if has_expression && matches!(p.kind(), FormatSpec | InterpolationEnd) {
        p.abandon(marker);
    } else {
        p.report_confusion(p.current().line, lexer::unescaped_brace(p.source, opening.range));
        while p.position() < closing && !p.at(Eof) {
            p.bump();
        }
        p.complete(marker, ErrorExpr);
    }
    while p.position() <= closing && !p.at(Eof) {
        p.bump();
    }
}

fn map(p: &mut Parser<'_>) -> Completed {
    let marker = p.start();
    let mut is_sound = true;
    let shape = delimited(p, |p| {
        if p.at(Ellipsis) {
            spread_or_expression(p);
        } else {
            p.node(MapEntry, |p| is_sound &= map_entry(p));
        }
    });
    p.complete(marker, if is_sound { shape.expression_kind(MapExpr) } else { ErrorExpr })
}

fn map_entry(p: &mut Parser<'_>) -> bool {
    let first = p.current();
    let ends_key = |kind| matches!(kind, Colon | Comma | RBrace | Eq);
    let is_shorthand = first.kind == Ident && (ends_key(p.nth(1).kind) || p.nth(1).starts_line);
    let mut needs_brackets = false;
    match first.kind {
        Ident if is_shorthand => p.bump(),
        LBracket => {
            p.node(ComputedKey, |p| {
                p.bump();
                expression(p);
                lists::close(p, first, RBracket);
            });
        }
        _ => {
            let key = expression(p);
            let is_string = matches!(first.kind, String | StringStart);
            needs_brackets = !is_string || !matches!(p.kind_of(key), Literal | InterpolatedString);
        }
    }
    let key = p.range_from(first);
    if !matches!(p.kind(), Colon | Eq) {
        if !is_shorthand {
            let message = "braces hold names, or entries such as `\"key\": value`";
            let error = p.source.error(codes::BAD_MAP_KEY, key, message);
            p.report_confusion(
                first.line,
                error.with_help("a set is made with `Set.from([1, 2])`"),
            );
        }
        return is_shorthand;
    }
    if needs_brackets {
        let message = "a key that is not a name or a string goes in brackets: `{[key]: value}`";
        let error = p.source.error(codes::BAD_MAP_KEY, key, message);
        let bracketed = format!("[{}]", &p.source.text[key]);
        p.report_confusion(
            first.line,
            error.with_fix("add brackets", p.source.span(key), bracketed),
        );
    }
    colon(p, "a key is given its value with `:`, not `=`");
    expression(p);
    true
}

pub(super) fn struct_literal(p: &mut Parser<'_>) -> SyntaxKind {
    let shape = delimited(p, |p| {
        p.node(FieldInit, |p| {
            if name(p, "the name of a field") && matches!(p.kind(), Colon | Eq) {
                colon(p, "a field is given its value with `:`, not `=`");
                expression(p);
            }
        });
    });
    shape.expression_kind(StructExpr)
}
