//! Deep is refused with one error, and long is not deep.

use leaf_diagnostics::Kind;
use leaf_syntax::{MAX_CHAIN, MAX_NESTING, ast, codes};
use pretty_assertions::assert_eq;

use crate::{parse, parse_valid};

/// What comes first, what opens a level, what is innermost, and what closes a level.
const NESTINGS: &[[&str; 4]] = &[
    ["x = ", "(", "1", ")"],
    ["x = ", "[", "1", "]"],
    ["x = ", "{a: ", "1", "}"],
    ["x = ", "f(", "1", ")"],
    ["x = ", "-", "1", ""],
    ["x = ", "!", "a", ""],
    ["x = ", "fn() ", "1", ""],
    ["x = ", "\"{", "1", "}\""],
    ["x = ", "yield ", "1", ""],
    ["", "if a\n", "b", "\nend"],
    ["", "if a ", "b", ""],
    ["", "while a\n", "b", "\nend"],
    ["", "fn f()\n", "b", "\nend"],
    ["", "match a\n_ then ", "b", "\nend"],
    ["type T = ", "List[", "int", "]"],
    ["type T = ", "fn() -> ", "int", ""],
    ["type T = ", "", "int", "?"],
    ["x matches ", "Some(", "_", ")"],
];

/// Runs on a stack like a compiler thread's, since a tall tree is also dropped by recursion.
fn on_large_stack(test: fn()) {
    std::thread::Builder::new().stack_size(256 << 20).spawn(test).unwrap().join().unwrap();
}

fn nest([first, opening, innermost, closing]: [&str; 4], depth: usize) -> String {
    format!("{first}{}{innermost}{}\n", opening.repeat(depth), closing.repeat(depth))
}

#[track_caller]
fn check_refused(text: &str) {
    let parse = parse(&format!("{text}struct After\nend\n"));
    let kinds: Vec<_> = parse.diagnostics().iter().map(|error| error.kind).collect();
    assert_eq!(kinds, [Kind::Error(codes::TOO_DEEP)], "{}", &text[..40]);
    let last = parse.tree().statements().last();
    assert!(matches!(last, Some(ast::Stmt::Struct(_))), "{}", &text[..40]);
}

#[test]
fn nesting_is_allowed_up_to_the_limit() {
    on_large_stack(|| {
        for &nesting in NESTINGS {
            parse_valid(&nest(nesting, MAX_NESTING as usize - 2));
        }
    });
}

#[test]
fn deeper_nesting_gives_one_error() {
    on_large_stack(|| {
        for &nesting in NESTINGS {
            check_refused(&nest(nesting, MAX_NESTING as usize + 2));
        }
        for nesting in [0, 4, 7, 9, 14].map(|index| NESTINGS[index]) {
            check_refused(&nest(nesting, 100_000));
        }
        check_refused(&nest(["x = ", "(", "", ""], 100_000));
    });
}

#[test]
fn a_chain_has_a_limit_of_its_own() {
    on_large_stack(|| {
        for link in [" + a", ".b", "()", " otherwise a"] {
            parse_valid(&nest(["", "", "a", link], MAX_CHAIN as usize));
            check_refused(&nest(["", "", "a", link], MAX_CHAIN as usize + 1));
        }
        let half = " + a".repeat(MAX_CHAIN as usize / 2);
        parse_valid(&format!("[a{half}, a{half}, a{half}]"));
        check_refused(&format!("((a{half}){half}){half}\n"));
    });
}

#[test]
fn lists_of_any_length_are_flat() {
    parse_valid(&format!("[{}]", "1, ".repeat(100_000)));
    parse_valid(&format!("if a\n{}end", "elseif a\nb\n".repeat(2_000)));
    parse_valid(&format!("match a\n{}end", "1 then b\n".repeat(5_000)));
}

#[test]
fn a_file_of_nonsense_gives_a_bounded_number_of_errors() {
    for piece in [")\n", "\"{\" ", "end\n", "§ ", "let a = 1;\n"] {
        assert!((1..=100).contains(&parse(&piece.repeat(10_000)).diagnostics().len()), "{piece}");
    }
}
