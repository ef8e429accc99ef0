//! The values of literals, names and formats.

use leaf_syntax::ast::{self, AstNode, StringPart};
use leaf_syntax::{Align, FormatKind, FormatSpec, LiteralValue};
use pretty_assertions::assert_eq;

use crate::{parse, parse_valid};

fn value(text: &str) -> LiteralValue {
    parse_valid(text).syntax().descendants().find_map(ast::Literal::cast).unwrap().value().unwrap()
}

/// The decoded text of a string, with each interpolation as `<source>`.
fn string(text: &str) -> String {
    let root = parse_valid(text).syntax();
    let Some(string) = root.descendants().find_map(ast::InterpolatedString::cast) else {
        let LiteralValue::Str(plain) = value(text) else { panic!("{text} is not a string") };
        return plain;
    };
    let show = |part| match part {
        StringPart::Text(text) => text,
        StringPart::Interpolation(part) => format!("<{}>", part.expr().unwrap().syntax()),
    };
    string.parts().into_iter().map(show).collect()
}

#[test]
fn numbers() {
    for (text, expected) in
        [("1_024", 1024), ("0xfE", 254), ("0x1e", 30), ("0b1_0", 2), ("0o21", 17)]
    {
        assert_eq!(value(text), LiteralValue::Int(expected));
    }
    assert_eq!(value("18446744073709551616"), LiteralValue::Int(1 << 64));
    for (text, expected) in [("2.25", 2.25), ("3e2", 300.0), ("3E+2", 300.0), ("1_0.5e-1", 1.05)] {
        assert_eq!(value(text), LiteralValue::Float(expected));
    }
}

#[test]
fn bytes() {
    let cases =
        [("b'z'", b'z'), ("b'\"'", b'"'), ("b'{'", b'{'), (r"b'\''", b'\''), (r"b'\\'", b'\\')];
    for (text, expected) in cases {
        assert_eq!(value(text), LiteralValue::Byte(expected));
    }
}

#[test]
fn a_malformed_literal_has_one_error_and_no_value() {
    let huge = "9".repeat(50);
    for text in ["0x", "0b2", "7up", "1e999", "1.5f", &huge, "b''", "b'ab'", "b'é'", "b'a", "\"a"]
    {
        let parse = parse(text);
        assert_eq!(parse.diagnostics().len(), 1, "{text}");
        let literal = parse.syntax().descendants().find_map(ast::Literal::cast).unwrap();
        assert_eq!(literal.value(), None, "{text}");
    }
}

#[test]
fn escapes() {
    assert_eq!(string(r#""\n\r\t\0\\\"\{\}}\u{1F331}""#), "\n\r\t\0\\\"{}}🌱");
    assert_eq!(string(r#"r"\n{x}""#), r"\n{x}");
    for text in [r#""\u{d800}""#, r#""\u{110000}""#, r#""\u{}""#, r#""\u12""#, r#""\é""#] {
        assert_eq!(parse(text).diagnostics().len(), 1, "{text}");
    }
}

#[test]
fn interpolations_hold_any_expression() {
    assert_eq!(string(r#""a{b}{ {c: "}"} }d""#), r#"a<b><{c: "}"}>d"#);
    assert_eq!(string(r#""{f(x: b'}'):>4}""#), "<f(x: b'}')>");
}

#[test]
fn triple_quotes_drop_their_margin() {
    let triple = |contents: &str| string(&format!("\"\"\"{contents}\"\"\""));
    assert_eq!(triple("\n  a\n\n    \"b\"\n  "), "a\n\n  \"b\"");
    assert_eq!(triple("\n  {a} {b}\n   {c}\n  "), "<a> <b>\n <c>");
    assert_eq!(triple("\r\n\ta\r\n\t\\tb\\n\r\n\t"), "a\n\tb\n");
    assert_eq!(triple(" a "), " a ");
    assert_eq!(triple("\n  a"), "  a");
    assert_eq!(triple("\n  "), "");
    assert_eq!(triple("\n\n\n"), "\n");
}

#[test]
fn formats() {
    let plain = FormatSpec::default();
    let full = FormatSpec {
        fill: '·',
        align: Some(Align::Center),
        plus: true,
        alternate: true,
        zero: true,
        width: Some(12),
        precision: Some(3),
        kind: FormatKind::Exponent,
    };
    assert_eq!(FormatSpec::parse("·^+#012.3e"), Ok(full));
    assert_eq!(FormatSpec::parse(""), Ok(plain));
    assert_eq!(
        FormatSpec::parse("<<"),
        Ok(FormatSpec { fill: '<', align: Some(Align::Left), ..plain })
    );
    assert_eq!(
        FormatSpec::parse("10?"),
        Ok(FormatSpec { width: Some(10), kind: FormatKind::Debug, ..plain })
    );
    for text in [".", "5z", "+-", "99999999999", ".70000"] {
        assert!(FormatSpec::parse(text).is_err(), "{text}");
    }
}

#[test]
fn names_are_normalised() {
    let root = parse_valid("re\u{301}sume\u{301}").syntax();
    let name = root.descendants().find_map(ast::NameExpr::cast).unwrap().name().unwrap();
    assert_eq!(name.text(), "r\u{e9}sum\u{e9}");
}
