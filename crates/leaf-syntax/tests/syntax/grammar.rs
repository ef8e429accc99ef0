//! How valid programs are read.

use leaf_syntax::ast::{self, AstNode};
use leaf_syntax::{NodeOrToken, SyntaxKind, SyntaxNode};
use pretty_assertions::assert_eq;

use crate::{parse, parse_valid};

/// The tokens of a node, within `<` and `>` if it has several parts.
fn outline(node: &SyntaxNode) -> String {
    let parts = node.children_with_tokens().filter(|part| !part.kind().is_trivia());
    let parts: Vec<String> = parts
        .map(|part| match part {
            NodeOrToken::Node(node) => outline(&node),
            NodeOrToken::Token(token) => token.text().to_owned(),
        })
        .collect();
    match node.kind() {
        SyntaxKind::ArgList | SyntaxKind::ParamList | SyntaxKind::Path => parts.concat(),
        _ if parts.len() == 1 => parts.concat(),
        _ => format!("<{}>", parts.join(" ")),
    }
}

#[track_caller]
fn check(text: &str, expected: &str) {
    let statements: Vec<_> = parse_valid(text).syntax().children().map(|s| outline(&s)).collect();
    assert_eq!(statements.join("; "), expected);
}

fn first<N: AstNode<Language = leaf_syntax::Leaf>>(text: &str) -> N {
    parse_valid(text).syntax().descendants().find_map(N::cast).unwrap()
}

#[test]
fn operators_bind_by_precedence() {
    check("a + b * c - d", "<<a + <b * c>> - d>");
    check("a | b ^ c & d << e + f", "<a | <b ^ <c & <d << <e + f>>>>>");
    check("a || b && c == d |> e", "<a || <b && <c == <d |> e>>>>");
    check("1..n + 1 |> f", "<<1 .. <n + 1>> |> f>");
    check("-a.b? * !c", "<<- <<a . b> ?>> * <! c>>");
    check("a matches 1 | 2 && b", "<<a matches <1 | 2>> && b>");
    check("a otherwise b otherwise c || d", "<a otherwise <b otherwise <c || d>>>");
}

#[test]
fn a_last_operand_reaches_as_far_as_it_can() {
    check("a + yield b + c", "<a + <yield <b + c>>>");
    check("a otherwise return b - c", "<a otherwise <return <b - c>>>");
    check("a + if b c else d + e", "<a + <<if b c> <else <d + e>>>>");
    check("f = fn(x) x + 1", "<f = <fn (x) <x + 1>>>");
}

#[test]
fn a_line_goes_on_only_where_it_plainly_must() {
    check("a +\nb", "<a + b>");
    check("a\n-b", "a; <- b>");
    check("a\n(b)\n[c]", "a; <( b )>; <[ c ]>");
    check("a\n.b\n|> c\n&& d\n|| e", "<<<<a . b> |> c> && d> || e>");
    check("(a\n- b)", "<( <a - b> )>");
    check("use a.*\nb", "<use a . *>; b");
    check("f(fn()\na\n-b\nend)", "<f (<fn () <a <- b>> end>)>");
    check("return\na", "return; a");
}

#[test]
fn spacing_ends_a_header() {
    check("if a -b else c", "<<if a <- b>> <else c>>");
    check("if a - b c", "<if <a - b> c>");
    check("if a-b c", "<if <a - b> c>");
    check("if f(a -b) c", "<if <f (<a - b>)> c>");
    check("if a (b) else [c]", "<<if a <( b )>> <else <[ c ]>>>");
    check("fn f() -> T [a]", "<fn f () <-> T> <[ a ]>>");
    check("if a matches 1.. 2", "<if <a matches <1 ..>> 2>");
}

#[test]
fn an_else_goes_to_the_nearest_open_if() {
    check("if a if b c else d", "<if a <<if b c> <else d>>>");
    check("if a\nif b c\nelse\nd\nend", "<<if a <if b c>> <else d> end>");
}

#[test]
fn indentation_means_nothing_in_a_valid_file() {
    check("if a\nb\n    end\n  c", "<<if a b> end>; c");
}

#[test]
fn a_brace_after_a_capital_is_a_struct() {
    check("m.A[T] { x }", "<<<m . A> [ T ]> { x }>");
    check("if a {x} else {y}", "<<if a <{ x }>> <else <{ y }>>>");
}

#[test]
fn dots_after_digits() {
    check("t.0.1", "<<t . 0> . 1>");
    check("1.abs()", "<<1 . abs> ()>");
    check("0.5..1.5", "<0.5 .. 1.5>");
    check("xs[..1]", "<xs [ <.. 1> ]>");
}

#[test]
fn contextual_keywords_and_foreign_ones_are_names() {
    for word in ["gen", "pkg", "type", "out", "where", "as", "otherwise", "test", "extern"] {
        check(&format!("{word} = {word}"), &format!("<{word} = {word}>"));
    }
    check("loop = (loop)", "<loop = <( loop )>>");
    check("if not and else or", "<<if not and> <else or>>");
    check("if a otherwise else b", "<<if a otherwise> <else b>>");
    check("x = loop\nend", "<x = <loop <> end>>");
}

#[test]
fn an_interface_method_has_a_body_unless_a_member_follows() {
    let text = "interface I\nfn a(self)\npkg fn b(self)\nfn(x) x\nend\ngen fn c() 1\nfn d()\nend";
    let methods = first::<ast::InterfaceDecl>(text).methods();
    let has_body: Vec<_> = methods.map(|method| method.body().is_some()).collect();
    assert_eq!(has_body, [false, true, true, false]);
}

#[test]
fn declarations_show_their_parts() {
    let function: ast::FnDecl = first("pkg extern fn f[out T: A + B = C](mut x: ...T) where T: D");
    assert_eq!(function.visibility(), ast::Visibility::Package);
    assert!(function.is_extern() && function.body().is_none());
    let parameter = function.generic_params().unwrap().params().next().unwrap();
    assert!(parameter.is_covariant());
    assert_eq!(parameter.bounds().unwrap().types().count(), 2);
    assert_eq!(parameter.default().unwrap().syntax().text(), "C");
    let parameter = function.param_list().unwrap().params().next().unwrap();
    assert!(parameter.is_mut() && parameter.is_variadic());
    assert_eq!(function.where_clause().unwrap().predicates().count(), 1);
    assert_eq!(first::<ast::TestDecl>("test \"a\\tb\"\nend").name().unwrap(), "a\tb");
}

#[test]
fn the_three_parts_of_a_for_are_told_apart() {
    let step_for: ast::StepForStmt = first("@a for mut i = 0; i < n; i += 1 f(i)");
    assert_eq!(step_for.label().unwrap().name().unwrap().text(), "a");
    assert_eq!(step_for.init().unwrap().syntax().text(), "mut i = 0");
    assert_eq!(step_for.condition().unwrap().syntax().text(), "i < n");
    assert_eq!(step_for.step().unwrap().syntax().text(), "i += 1");
    assert_eq!(step_for.body().unwrap().syntax().text(), "f(i)");
}

fn spell(ty: ast::Type) -> String {
    let list = |types: Vec<ast::Type>| types.into_iter().map(spell).collect::<Vec<_>>().join(",");
    match ty {
        ast::Type::Path(path) => {
            let names: Vec<_> =
                path.segments().iter().map(|name| name.text().into_owned()).collect();
            format!("{}[{}]", names.join("."), list(path.args()))
        }
        ast::Type::Option(option) => format!("{}?", spell(option.ty().unwrap())),
        ast::Type::Paren(paren) => spell(paren.ty().unwrap()),
        ast::Type::Tuple(tuple) => format!("({})", list(tuple.elements().collect())),
        ast::Type::Fn(function) => {
            format!(
                "fn/{}:{}",
                function.params().count(),
                list(Vec::from_iter(function.result_type()))
            )
        }
        ast::Type::Error(_) => "error".to_owned(),
    }
}

#[test]
fn an_index_reads_as_the_same_type_as_an_annotation() {
    for ty in
        ["a.B[int?]", "Map[str, fn(int, ...T) -> int?]", "L[(A, (fn()), ())]", "L[(fn() -> A)?]"]
    {
        let annotation = first::<ast::LetStmt>(&format!("x: {ty} = 0")).ty().unwrap();
        let expression = first::<ast::IndexExpr>(&format!("{ty}.new()"));
        assert_eq!(spell(ast::Expr::Index(expression).as_type().unwrap()), spell(annotation));
    }
    assert_eq!(first::<ast::Expr>("xs[i + 1]").as_type(), None);
    assert_eq!(first::<ast::Expr>("f().x").as_type(), None);
}

#[test]
fn a_block_is_blank_without_a_comment_below_its_header() {
    assert!(first::<ast::Block>("if a # note\nelse\n# note\nend").is_blank());
    assert!(!first::<ast::Block>("if a\n# note\nelse\nend").is_blank());
    assert!(!first::<ast::Block>("while a\n# note\nend").is_blank());
}

#[test]
fn the_comment_directly_above_documents_a_declaration() {
    let comment = |text| ast::doc_comment(&first::<ast::FnDecl>(text));
    assert_eq!(comment("# a\n\n# b\n#  c\nfn f() 1").as_deref(), Some("b\n c"));
    assert_eq!(comment("x = 1 # a\nfn f() 1"), None);
}

#[test]
fn an_editor_may_send_any_line_ends() {
    check("\u{feff}a # b\r\nc\rd", "a; c; d");
}

#[test]
fn half_written_code_keeps_its_shape() {
    let parse = parse("fn f()\n  g(point.)\n  other.\nend");
    let fields = parse.syntax().descendants().filter_map(ast::FieldExpr::cast);
    let bases: Vec<_> = fields.map(|field| field.base().unwrap().syntax().to_string()).collect();
    assert_eq!(bases, ["point", "other"]);
}
