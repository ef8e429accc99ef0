//! Branches, loops and jumps.

use super::bodies::{self, Construct};
use super::expressions::{expression, header};
use super::statements::{self, Place};
use super::{name, patterns, recovery};
use crate::SyntaxKind::{self, *};
use crate::codes;
use crate::parser::{Completed, Context, Parser};
use crate::token::Token;

pub(super) fn if_chain(p: &mut Parser<'_>) {
    let mut construct = Construct::new(p.current());
    let mut is_block = None;
    loop {
        let is_else = p.at(ElseKw);
        p.node(if is_else { ElseBranch } else { IfBranch }, |p| {
            let keyword = p.current();
            p.bump();
            if !is_else {
                condition(p);
                if !p.current().starts_line {
                    p.eat(ThenKw);
                }
            } else if p.at(IfKw) && !p.current().starts_line {
                p.report_at(codes::ELSE_IF, p.current().range, "write `elseif`, not `else if`");
            }
            bodies::body(p, &mut construct, !is_else);
            if *is_block.get_or_insert(construct.needs_end) != construct.needs_end {
                mixed_branches(p, &mut construct, keyword);
            }
        });
        if is_else || !at_next_branch(p, &mut construct) {
            break;
        }
    }
    bodies::finish(p, construct);
}

fn at_next_branch(p: &mut Parser<'_>, construct: &mut Construct<'_>) -> bool {
    let token = p.current();
    if !matches!(token.kind, ElseKw | ElseifKw) {
        return false;
    }
    let is_outdented =
        p.trusts_indentation() && token.starts_line && token.indent < construct.indent;
    if construct.needs_end || construct.has_braces() {
        return !(is_outdented && p.context.under_branch);
    }
    if p.continues() {
        return true;
    }
    let is_level = p.trusts_indentation() && p.context.block_indent < Some(token.indent);
    if is_outdented || p.context.in_branch && !is_level {
        return false;
    }
    if !std::mem::replace(&mut construct.excuses_end, true) {
        let message = format!("an inline `if` keeps its `{}` on the same line", p.text(token));
        let error = p.source.error(codes::MIXED_BODY, token.range, message);
        let keyword = p.source.span(construct.keyword.range);
        let error = error.with_secondary(keyword, "the first branch starts on this line");
        p.report(
            error.with_help("to use several lines, make each branch a block, and close with `end`"),
        );
    }
    true
}

fn mixed_branches(p: &mut Parser<'_>, construct: &mut Construct<'_>, keyword: &Token) {
    if !construct.excuses_end && !construct.has_braces() {
        let message = "the branches of an `if` are all inline or all blocks";
        let error = p.source.error(codes::MIXED_BODY, keyword.range, message);
        let help = "start every branch on a new line, and close the last with `end`";
        p.report(error.with_help(help));
    }
    construct.excuses_end = true;
    construct.needs_end =
        !construct.has_braces() && (construct.needs_end || p.current().starts_line);
}

fn condition(p: &mut Parser<'_>) {
    if p.guesses() && p.at_word("let") && p.nth_on_line(1) == Ident {
        return foreign_let_condition(p);
    }
    header(p, "a condition", true);
}

/// `if let Some(x) = value`
fn foreign_let_condition(p: &mut Parser<'_>) {
    p.node(MatchesExpr, |p| {
        let first = p.current();
        p.bump_as(Unknown);
        let pattern_start = p.current();
        patterns::pattern(p);
        let pattern = &p.source.text[p.range_from(pattern_start)];
        p.eat(Eq);
        let value_start = p.current();
        header(p, "a value", false);
        let replacement =
            format!("{} matches {pattern}", &p.source.text[p.range_from(value_start)]);
        let message = "Leaf has no `let`: a condition tests a pattern with `value matches pattern`";
        let error = p.source.misspelling(
            codes::FOREIGN_KEYWORD,
            p.range_from(first),
            message,
            &replacement,
        );
        p.report_confusion(first.line, error);
    });
}

/// Whether the token `ahead` tokens on is the keyword `loop`, which is one only at a line's end.
pub(super) fn at_loop(p: &Parser<'_>, ahead: usize) -> bool {
    let next = p.nth(ahead + 1);
    let has_foreign_opener =
        p.guesses() && matches!(next.kind, Colon | LBrace) && p.nth(ahead + 2).starts_line;
    (next.starts_line || has_foreign_opener) && p.nth_is_word(ahead, "loop")
}

pub(super) fn at_loop_statement(p: &Parser<'_>) -> bool {
    matches!(if p.at(At) { p.nth_on_line(2) } else { p.kind() }, WhileKw | ForKw)
}

/// Reads one of the constructs that may have a label, with its label if it has one.
pub(super) fn labelled(p: &mut Parser<'_>) -> Completed {
    let marker = p.start();
    let is_labelled = p.at(At);
    if is_labelled {
        label(p);
    }
    let construct = Construct::new(p.current());
    let kind = match if is_labelled { p.nth_on_line(0) } else { p.kind() } {
        WhileKw => {
            p.bump();
            condition(p);
            bodies::sole_body(p, construct);
            WhileStmt
        }
        ForKw => {
            let kind = for_header(p);
            bodies::sole_body(p, construct);
            kind
        }
        MatchKw => {
            p.bump();
            header(p, "a value to match", false);
            bodies::members(p, construct, match_arm);
            MatchExpr
        }
        Ident if at_loop(p, 0) => {
            p.bump_as(LoopKw);
            bodies::sole_body(p, construct);
            LoopExpr
        }
        _ => {
            p.expected("`for`, `while`, `loop` or `match`");
            ErrorExpr
        }
    };
    p.complete(marker, kind)
}

fn label(p: &mut Parser<'_>) {
    p.node(Label, |p| {
        p.bump();
        name(p, "the name of a label");
    });
}

fn for_header(p: &mut Parser<'_>) -> SyntaxKind {
    p.bump();
    let context = Context { ignores_lines: false, is_header: true, ..p.context };
    if at_step_for(p) {
        p.within(context, step_for_header);
        return StepForStmt;
    }
    p.within(context, |p| {
        p.eat(MutKw);
        if !p.continues() {
            return p.expected("a pattern");
        }
        let first = patterns::pattern(p);
        if p.continues_with(Comma) {
            let marker = p.wrap(first);
            while p.eat(Comma) && !p.at(InKw) {
                patterns::pattern(p);
            }
            p.complete(marker, TuplePat);
        }
        if p.expect(InKw) {
            header(p, "something to loop over", false);
        } else {
            p.node(ErrorExpr, recovery::skip_header);
        }
    });
    ForStmt
}

fn at_step_for(p: &Parser<'_>) -> bool {
    let start = usize::from(p.at(MutKw));
    let after_pattern = p.after_group(start).unwrap_or(p.nth(start + 1));
    matches!(after_pattern.kind, Eq | Colon) && !after_pattern.starts_line
}

fn step_for_header(p: &mut Parser<'_>) {
    if statements::at_annotated_binding(p) {
        p.node(LetStmt, statements::binding);
    } else {
        statements::statement(p, Place::Inline);
    }
    p.expect(Semicolon);
    header(p, "a condition", true);
    if p.expect(Semicolon) && p.continues() {
        statements::statement(p, Place::Inline);
    } else {
        p.node(ErrorExpr, |p| p.expected("a step such as `i += 1`"));
    }
}

fn match_arm(p: &mut Parser<'_>) {
    let first = p.current();
    let is_default = first.kind == ElseKw;
    if !is_default && !patterns::at_pattern(p) {
        return p.unexpected("a pattern");
    }
    p.node(MatchArm, |p| {
        if is_default {
            let replacement = if p.nth(1).kind == ThenKw { "_" } else { "_ then" };
            let message = "the arm for everything else is written `_ then`";
            p.node(WildcardPat, |p| {
                p.correct(codes::FOREIGN_KEYWORD, message, replacement, Underscore)
            });
        } else {
            patterns::pattern(p);
        }
        if p.continues_with(IfKw) {
            p.node(Guard, |p| {
                p.bump();
                p.within(Context { is_condition: true, ..p.context }, expression);
            });
        }
        let mut construct = Construct::new(p.current());
        construct.indent = first.indent;
        if p.continues_with(Arrow) || p.continues_with(Colon) {
            let message =
                format!("a match arm is written with `then`, not `{}`", p.text(p.current()));
            let replacement = if p.current().touches { " then" } else { "then" };
            construct.excuses_end = p.at(Colon);
            p.correct(codes::FOREIGN_OPERATOR, &message, replacement, ThenKw);
        } else if !p.eat(ThenKw) && !is_default {
            p.expected("`then`");
            construct.excuses_end = true;
            p.node(Error, |p| {
                while p.continues() && !p.eat(ThenKw) && !bodies::at_enclosing_end(p) {
                    p.bump_group();
                }
            });
            if p.current().starts_line && p.current().indent <= first.indent {
                return;
            }
        }
        bodies::sole_body(p, construct);
    });
}

pub(super) fn jump(p: &mut Parser<'_>) -> Completed {
    let kind = match p.kind() {
        ReturnKw => ReturnExpr,
        YieldKw => YieldExpr,
        BreakKw => BreakExpr,
        _ => ContinueExpr,
    };
    p.node(kind, |p| {
        p.bump();
        if matches!(kind, BreakExpr | ContinueExpr) && p.continues_with(At) {
            label(p);
        }
        if kind != ContinueExpr && p.continues() && p.current().starts_expression() {
            expression(p);
        }
    })
}
