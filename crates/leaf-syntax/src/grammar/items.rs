//! Declarations.

use super::bodies::{self, Construct};
use super::lists::delimited;
use super::statements::{self, Place};
use super::{functions, name, path, types};
use crate::SyntaxKind::{self, *};
use crate::codes;
use crate::parser::Parser;

/// The kind of the declaration that starts at the cursor, if one does.
pub(super) fn declaration_ahead(p: &Parser<'_>) -> Option<SyntaxKind> {
    let start = usize::from(at_visibility(p));
    let next = p.nth_on_line(start + 1);
    let kind = match p.nth(start).kind {
        FnKw if next != LParen => FnDecl,
        StructKw => StructDecl,
        EnumKw => EnumDecl,
        InterfaceKw => InterfaceDecl,
        UseKw => UseDecl,
        Ident if next == FnKw && p.nth_on_line(start + 2) != LParen => {
            (p.nth_is_word(start, "gen") || p.nth_is_word(start, "extern")).then_some(FnDecl)?
        }
        Ident if next == Ident && p.nth_is_word(start, "type") => {
            matches!(p.nth(start + 2).kind, Eq | LBracket).then_some(TypeAlias)?
        }
        Ident if matches!(next, String | StringStart) && p.nth_is_word(start, "test") => TestDecl,
        _ if start > 0 => LetStmt,
        _ => return None,
    };
    Some(kind)
}

fn at_visibility(p: &Parser<'_>) -> bool {
    let precedes_declaration = match p.nth_on_line(1) {
        FnKw | StructKw | EnumKw | InterfaceKw | MutKw => true,
        Ident => !p.nth_is_word(1, "otherwise"),
        LParen | LBracket | LBrace => !p.nth(1).touches,
        _ => false,
    };
    p.at(PubKw) || precedes_declaration && p.at_word("pkg")
}

fn visibility(p: &mut Parser<'_>) {
    if at_visibility(p) {
        p.bump_as(if p.at(PubKw) { PubKw } else { PkgKw });
        if p.current().starts_line {
            p.expected("a declaration");
        }
    }
}

pub(super) fn declaration(p: &mut Parser<'_>, kind: SyntaxKind, place: Place) {
    check_place(p, kind, place);
    p.nested(|p| {
        p.node(kind, |p| {
            visibility(p);
            match kind {
                FnDecl => functions::function(p, false),
                StructDecl => type_with_members(p, struct_member),
                EnumDecl => type_with_members(p, enum_member),
                InterfaceDecl => type_with_members(p, interface_member),
                UseDecl => use_declaration(p),
                TypeAlias => type_alias(p),
                TestDecl => test(p),
                _ => statements::binding(p),
            }
        })
    });
}

fn check_place(p: &mut Parser<'_>, kind: SyntaxKind, place: Place) {
    let first = p.current();
    let word = p.text(first);
    let message = if at_visibility(p) && matches!(kind, UseDecl | TestDecl) {
        format!("a `{}` cannot be `{word}`", p.text(p.nth(1)))
    } else if place == Place::File || kind == FnDecl && !at_visibility(p) && word != "extern" {
        return;
    } else {
        format!("`{word}` is allowed only at the top level of a file")
    };
    p.report_at(codes::MISPLACED_DECLARATION, first.range, message);
}

fn use_declaration(p: &mut Parser<'_>) {
    p.bump();
    if !p.continues_with(Ident) {
        return p.expected_with_help("the name of a module", "`use a.b` loads the file `a/b.leaf`");
    }
    path(p);
    if !p.eat(Dot) {
        alias(p);
    } else if p.continues_with(LBrace) {
        p.node(UseList, |p| {
            delimited(p, |p| {
                p.node(UseItem, |p| {
                    name(p, "a name to import");
                    alias(p);
                });
            });
        });
    } else if !p.eat(Star) {
        p.expected("a name, `*` or `{`");
    }
}

fn alias(p: &mut Parser<'_>) {
    if p.at_word("as") && p.continues() {
        p.bump_as(AsKw);
        name(p, "a name");
    }
}

fn type_alias(p: &mut Parser<'_>) {
    p.bump_as(TypeKw);
    p.bump();
    types::generic_params(p);
    if p.expect(Eq) {
        types::ty(p);
    }
}

fn test(p: &mut Parser<'_>) {
    let construct = Construct::new(p.current());
    p.bump_as(TestKw);
    if p.at(String) {
        p.node(Literal, Parser::bump);
    } else {
        p.expected("a name with no interpolation");
        p.node(Error, Parser::bump_group);
    }
    if !p.current().starts_line && !matches!(p.kind(), Colon | LBrace) && !p.at_word("do") {
        p.expected_with_help("the end of the line", "the body of a test is a block");
    }
    bodies::sole_body(p, construct);
}

fn type_with_members(p: &mut Parser<'_>, member: fn(&mut Parser<'_>)) {
    let construct = Construct::new(p.current());
    p.bump();
    name(p, "the type's name");
    types::generic_params(p);
    types::implements(p);
    bodies::members(p, construct, member);
}

pub(super) fn at_method(p: &Parser<'_>) -> bool {
    declaration_ahead(p) == Some(FnDecl)
}

fn method(p: &mut Parser<'_>, in_interface: bool) {
    p.node(FnDecl, |p| {
        visibility(p);
        if p.at_word("extern") {
            let message = "`extern` is allowed only at the top level of a file";
            p.report_at(codes::MISPLACED_DECLARATION, p.current().range, message);
        }
        functions::function(p, in_interface);
    });
}

fn struct_member(p: &mut Parser<'_>) {
    if at_method(p) {
        return method(p, false);
    }
    let start = usize::from(at_visibility(p));
    if !matches!(p.nth(start).kind, Ident | MutKw) {
        return p.unexpected("a field or a method");
    }
    p.node(FieldDecl, |p| {
        visibility(p);
        if p.at(MutKw) {
            let range = p.current().range.cover_offset(p.nth(1).range.start());
            let message = "a field takes no `mut`: it can be changed through any `mut` variable";
            p.bump();
            p.report(p.source.misspelling(codes::UNEXPECTED_TOKEN, range, message, ""));
            name(p, "the name of a field");
        } else {
            p.bump();
        }
        if p.eat(Colon) {
            types::ty_on_line(p);
        } else {
            p.node(ErrorType, |p| p.expected_with_help("`:`", "a field is written `name: Type`"));
        }
        if p.continues_with(Eq) {
            p.expected_with_help("the end of the line", "a field cannot have a default value");
        }
    });
}

fn enum_member(p: &mut Parser<'_>) {
    if at_method(p) {
        return method(p, false);
    }
    if !p.at(Ident) {
        return p.unexpected("a variant or a method");
    }
    p.node(Variant, |p| {
        p.bump();
        if p.continues_with(LParen) {
            delimited(p, |p| {
                p.node(VariantField, |p| {
                    if p.at(Ident) && p.nth(1).kind == Colon {
                        p.bump();
                        p.bump();
                    }
                    types::ty(p);
                });
            });
        }
    });
}

fn interface_member(p: &mut Parser<'_>) {
    if at_method(p) { method(p, true) } else { p.unexpected("a method") }
}
