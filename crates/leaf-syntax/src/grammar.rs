//! The grammar, one function to a rule. Each rule starts at its first token, and leaves a node
//! even when it fails: a missing expression, pattern or type becomes an empty error node.

mod atoms;
mod bodies;
mod braces;
mod control;
mod expressions;
mod functions;
mod items;
mod lists;
mod patterns;
mod recovery;
mod statements;
mod types;

use crate::SyntaxKind::*;
use crate::parser::Parser;

pub(crate) fn source_file(p: &mut Parser<'_>) {
    loop {
        while !p.at(Eof) {
            bodies::line(p, |p| statements::statement(p, statements::Place::File));
        }
        if !p.resume() {
            return;
        }
        recovery::skip_to_next_declaration(p);
    }
}

/// Consumes the name that a declaration or a path needs here.
fn name(p: &mut Parser<'_>, wanted: &str) -> bool {
    if p.eat(Ident) {
        return true;
    }
    let token = p.current();
    if token.kind.is_keyword() && !token.starts_line {
        p.bump_as(Ident);
        p.report_confusion(token.line, crate::habits::reserved_word(p.source, token));
        return true;
    }
    p.expected(wanted);
    false
}

/// `Name ('.' Name)*`, stopping before a dot that no name follows.
fn path(p: &mut Parser<'_>) {
    p.node(Path, |p| {
        p.bump();
        while p.continues_with(Dot) && p.nth_on_line(1) == Ident {
            p.bump();
            p.bump();
        }
    });
}
