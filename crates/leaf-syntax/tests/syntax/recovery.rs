//! Real programs, damaged on purpose.

use std::fs;
use std::path::{Path, PathBuf};

use leaf_diagnostics::Kind;
use leaf_syntax::{NodeOrToken, Parse, SyntaxKind, SyntaxToken, codes};

use crate::{apply_fixes, line_of, messages, parse, parse_valid};

/// The valid programs below some folders of the repository.
fn programs(folders: &[&str]) -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mut pending: Vec<PathBuf> = folders.iter().map(|folder| root.join(folder)).collect();
    let mut programs = Vec::new();
    while let Some(path) = pending.pop() {
        if let Ok(entries) = fs::read_dir(&path) {
            pending.extend(entries.map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "leaf") {
            programs.extend(fs::read_to_string(path));
        }
    }
    programs.retain(|text| !text.contains("#~ error"));
    programs.sort();
    assert!(!programs.is_empty());
    programs
}

fn ends(parse: &Parse) -> impl Iterator<Item = SyntaxToken> + use<> {
    let tokens = parse.syntax().descendants_with_tokens().filter_map(NodeOrToken::into_token);
    tokens.filter(|token| token.kind() == SyntaxKind::EndKw)
}

fn node_kinds(parse: &Parse) -> Vec<SyntaxKind> {
    let kinds = parse.syntax().descendants().map(|node| node.kind());
    kinds.filter(|&kind| kind != SyntaxKind::Error).collect()
}

/// Damages each `end` in turn, and requires `is_understood` of nearly all the results.
fn check_each_end(is_understood: impl Fn(&str, &Parse, &SyntaxToken) -> bool) {
    let (mut total, mut misses) = (0, Vec::new());
    for text in programs(&["docs/examples", "tests/bench/programs", "tests/cases/core"]) {
        let original = parse(&text);
        for end in ends(&original) {
            total += 1;
            if !is_understood(&text, &original, &end) {
                misses.push(end.parent().unwrap().to_string());
            }
        }
    }
    assert!(misses.len() * 100 <= total, "{} of {total}:\n{}", misses.len(), misses.join("\n\n"));
}

#[test]
fn a_deleted_end_is_blamed_on_its_block() {
    check_each_end(|text, original, end| {
        let range = end.text_range();
        let damaged = format!("{}{}", &text[..range.start().into()], &text[range.end().into()..]);
        let parse = parse(&damaged);
        let [error] = parse.diagnostics() else { return false };
        let header = end.parent().unwrap().text_range().start();
        error.kind == Kind::Error(codes::MISSING_END)
            && line_of(&damaged, error.primary.span.range.start()) == line_of(text, header)
            && node_kinds(&parse) == node_kinds(original)
            && messages(&crate::parse(&apply_fixes(&damaged, parse.diagnostics()))).is_empty()
    });
}

#[test]
fn a_doubled_end_is_blamed_itself() {
    check_each_end(|text, original, end| {
        let (before, after) = text.split_at(end.text_range().start().into());
        let indent = &before[before.trim_end_matches(' ').len()..];
        let damaged = format!("{before}end\n{indent}{after}");
        let parse = parse(&damaged);
        let [error] = parse.diagnostics() else { return false };
        let first_line = line_of(text, end.text_range().start());
        let line = line_of(&damaged, error.primary.span.range.start());
        error.kind == Kind::Error(codes::STRAY_END)
            && (first_line..=first_line + 1).contains(&line)
            && node_kinds(&parse) == node_kinds(original)
    });
}

#[test]
fn every_valid_program_parses() {
    for text in programs(&["docs", "runtime/std", "tests/bench", "tests/cases"]) {
        parse_valid(&text);
    }
}

const FRAGMENTS: &[&str] = &[
    "\n", "\r", " ", "(", ")", "[", "]", "{", "}", "\"", "\"\"\"", "'", "“", "\\", "#", ",", ":",
    ";", ".", "..", "...", "=", "=>", "<", ">", ">>", "@", "?", "-", "++", "//", "/*", "é", "\0",
    "b'", "r\"", "0x", "1e", " end ", " fn ", " if ", " else ", " match ", " then ", " for ",
    " loop\n", " pub ", " mut ", " struct ", " let ", " not ", " gen ", " use ", " where ",
];

#[test]
fn any_mutation_gives_a_lossless_tree_and_sound_spans() {
    let programs = programs(&["tests/cases"]);
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..3_000 {
        let mut text = programs[random.usize(..programs.len())].clone();
        for _ in 0..random.usize(1..6) {
            let start = text.floor_char_boundary(random.usize(..=text.len()));
            let longest = [0, 1, 8, 400][random.usize(..4)];
            let end = text.floor_char_boundary(start + random.usize(..=longest));
            let fragment =
                if random.bool() { FRAGMENTS[random.usize(..FRAGMENTS.len())] } else { "" };
            text.replace_range(start..end, fragment);
        }
        let parse = parse(&text);
        let is_error = |kind| {
            use SyntaxKind::{Error, ErrorExpr, ErrorPat, ErrorType, Unknown};
            matches!(kind, Error | ErrorExpr | ErrorPat | ErrorType | Unknown)
        };
        let is_damaged = parse.syntax().descendants_with_tokens().any(|part| is_error(part.kind()));
        assert!(!is_damaged || !parse.diagnostics().is_empty(), "no error for {text:?}");
        for error in parse.diagnostics() {
            let labels = error.secondary.iter().chain([&error.primary]).map(|label| label.span);
            let edits = error.fixes.iter().flat_map(|fix| &fix.edits).map(|edit| edit.span);
            for span in labels.chain(edits) {
                let range = std::ops::Range::<usize>::from(span.range);
                assert!(text.get(range).is_some(), "{error:?} in {text:?}");
            }
        }
    }
}

#[test]
fn a_hidden_character_between_else_and_if_is_kept() {
    assert!(!parse("if a b else \u{feff} if c d").diagnostics().is_empty());
}
