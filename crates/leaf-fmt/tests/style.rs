//! The style, by example.

use leaf_diagnostics::FileId;
use leaf_fmt::{FormatError, format};
use pretty_assertions::assert_eq;

/// A `~` stands for a name of 30 letters, so that long lines can be written shortly.
#[track_caller]
fn check(input: &str, expected: &str) {
    let expand = |text: &str| text.replace('~', &"w".repeat(30));
    let expected = expand(expected);
    assert_eq!(format(&expand(input), FileId(0)).unwrap(), expected);
    assert_eq!(format(&expected, FileId(0)).unwrap(), expected);
}

#[test]
fn spaces() {
    check("x=-a+b*( c ) .. d[ 0 ]", "x = -a + b * (c)..d[0]\n");
    check("use a . { b,c as d, }", "use a.{b, c as d}\n");
    check(
        "p=P{x:1,y}\nm={ a:(1,),[k]:[ ...b ] }",
        "p = P { x: 1, y }\nm = {a: (1,), [k]: [...b]}\n",
    );
    check(
        "pub  fn f [ T:A+B,R = () ] ( mut a:...T )->fn (T)->R ? where T:C  g",
        "pub fn f[T: A + B, R=()](mut a: ...T) -> fn(T) -> R? where T: C g\n",
    );
    check("@a for mut i=0;i<n;i+=1 break  @a", "@a for mut i = 0; i < n; i += 1 break @a\n");
    check("x matches - 1..=2|A.B( _ )|[ a,...b ]", "x matches -1..=2 | A.B(_) | [a, ...b]\n");
    check("if n<0 -n else (n)", "if n < 0 -n else (n)\n");
}

#[test]
fn blocks_are_indented_and_keep_single_blank_lines() {
    check(
        "\n\nenum E\n\n\tA\n\n\n\n B(x:int)\nfn f(self)\nif a then\nb\nelse\nend\n\nend\nend\n\n",
        "enum E\n  A\n\n  B(x: int)\n  fn f(self)\n    if a\n      b\n    else\n    end\n  end\nend\n",
    );
    check("", "");
}

#[test]
fn line_ends_become_line_feeds() {
    check("\u{feff}# a \r\nx = \"\"\"\r\n b\r\n \"\"\"\ry", "# a\nx = \"\"\"\n b\n \"\"\"\ny\n");
}

#[test]
fn strings_are_left_as_they_are() {
    check("f( \"{ a+b :>4}  \" )", "f(\"{ a+b :>4}  \")\n");
}

#[test]
fn a_list_breaks_whole_or_not_at_all() {
    check("f(\na,\nb\n)", "f(a, b)\n");
    check("f(~, g(~, ~), ~)", "f(\n  ~,\n  g(~, ~),\n  ~,\n)\n");
    check("f([~, ~, ~, ~])", "f([\n  ~,\n  ~,\n  ~,\n  ~,\n])\n");
    check("x = P {\na: 1 }", "x = P {\n  a: 1,\n}\n");
}

#[test]
fn a_line_may_have_exactly_100_columns() {
    check(
        "xy = f(~, ~, éééééééééééééééééééééééééééé)",
        "xy = f(~, ~, éééééééééééééééééééééééééééé)\n",
    );
    check(
        "xyz = f(~, ~, éééééééééééééééééééééééééééé)",
        "xyz = f(\n  ~,\n  ~,\n  éééééééééééééééééééééééééééé,\n)\n",
    );
}

#[test]
fn small_literals_fill_their_lines() {
    let row = "1000, ".repeat(16);
    let row = row.trim_end();
    check(&format!("[{row}{row} 10]"), &format!("[\n  {row}\n  {row}\n  10,\n]\n"));
}

#[test]
fn a_last_block_argument_hugs_its_call() {
    check("f(a,\nfn(x)\nb\nend,\n)", "f(a, fn(x)\n  b\nend)\n");
    check("f(fn(x)\nb\nend, a)", "f(\n  fn(x)\n    b\n  end,\n  a,\n)\n");
}

#[test]
fn operators_break_where_the_grammar_lets_them() {
    check("x = ~ + ~ * 2 - ~ + ~", "x = ~ +\n  ~ * 2 -\n  ~ +\n  ~\n");
    check("if ~ && ~ && ~ && ~\na\nend", "if ~\n    && ~\n    && ~\n    && ~\n  a\nend\n");
    check("a\n|> b |> c", "a\n  |> b\n  |> c\n");
}

#[test]
fn a_chain_breaks_before_each_method() {
    check("x = a.b.c(~)?.d(~).e(~).f", "x = a.b\n  .c(~)?\n  .d(~)\n  .e(~).f\n");
    check("List.new()\n.a().b()", "List.new()\n  .a()\n  .b()\n");
}

#[test]
fn a_long_inline_body_becomes_a_block() {
    check("fn f() -> int g(~, ~, ~)", "fn f() -> int\n  g(~, ~, ~)\nend\n");
    check("x = if ~ then ~ else ~", "x = if ~\n  ~\nelse\n  ~\nend\n");
    check("xs.map(fn(x) g(~, ~, ~))", "xs.map(fn(x)\n  g(~, ~, ~)\nend)\n");
    check(
        "match a\nb then match c\n_ then d\nend\nend",
        "match a\n  b then match c\n    _ then d\n  end\nend\n",
    );
}

#[test]
fn no_line_is_wrapped_into_a_keyword() {
    check("x = if f(~, ~, ~) loop else 0", "x = if f(~, ~, ~) loop else 0\n");
}

#[test]
fn comments_stay_with_their_code() {
    check(
        "#!leaf\n\n\n# a\nif b # c\n\n# d\ne#f\n  # g\n# h\nelse\n# i\nend # j\n# k",
        "#!leaf\n\n# a\nif b  # c\n  # d\n  e  #f\n  # g\n# h\nelse\n  # i\nend  # j\n# k\n",
    );
    check("f(a, # b\n# c\nd # e\n)", "f(\n  a,  # b\n  # c\n  d,  # e\n)\n");
    check("f(# a\n)", "f(  # a\n)\n");
    check("a # b\n# c\n.d()", "a  # b\n  # c\n  .d()\n");
    check("x = 1 + # a\n2", "x = 1 +  # a\n  2\n");
}

#[test]
fn a_syntax_error_is_refused() {
    let Err(FormatError::Syntax(errors)) = format("if a\n", FileId(3)) else { panic!() };
    assert_eq!(errors[0].primary.span.file, FileId(3));
}

#[test]
fn long_is_not_deep() {
    let test = || {
        for link in [" + a", ".a()", " otherwise a"] {
            let formatted = format(&format!("a{}", link.repeat(5_000)), FileId(0)).unwrap();
            assert_eq!(formatted.lines().count(), 5_001);
        }
    };
    std::thread::Builder::new().stack_size(256 << 20).spawn(test).unwrap().join().unwrap();
}
