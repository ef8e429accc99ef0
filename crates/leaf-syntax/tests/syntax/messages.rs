//! Every syntax error as the user sees it.
//!
//! `messages.txt` holds sections of a title, a program and its rendered errors. To add one, write
//! the first two and run the tests with `LEAF_BLESS=1`.

use std::path::Path;
use std::{env, fs};

use leaf_diagnostics::{FileId, Format, Sources, render};
use pretty_assertions::assert_eq;

use crate::{apply_fixes, messages, parse};

const SNAPSHOT: &str = include_str!("messages.txt");

/// Each section's title and program.
fn sections() -> impl Iterator<Item = (&'static str, &'static str)> {
    SNAPSHOT.split("==== ").skip(1).map(|section| {
        let (title, rest) = section.split_once('\n').unwrap();
        (title, rest.split("----\n").next().unwrap())
    })
}

#[test]
fn errors_are_rendered_as_recorded() {
    let mut actual = String::new();
    for (title, program) in sections() {
        let mut sources = Sources::default();
        sources.insert(FileId(0), "main.leaf", program);
        actual += &format!("==== {title}\n{program}----\n");
        for error in parse(program).diagnostics() {
            actual += &render(error, &sources, Format::Human { colour: false });
            actual += "\n\n";
        }
    }
    if env::var_os("LEAF_BLESS").is_some() {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/syntax/messages.txt");
        return fs::write(path, actual).unwrap();
    }
    assert_eq!(actual, SNAPSHOT);
}

#[test]
fn one_mistake_gives_one_error() {
    for (title, program) in sections().filter(|(title, _)| !title.starts_with("several")) {
        let parse = parse(program);
        assert_eq!(parse.diagnostics().len(), 1, "{title}: {:?}", messages(&parse));
    }
}

#[test]
fn the_fixes_leave_no_error() {
    for (title, program) in sections() {
        let broken = parse(program);
        if broken.diagnostics().iter().all(|error| !error.fixes.is_empty()) {
            let fixed = apply_fixes(program, broken.diagnostics());
            assert_eq!(messages(&parse(&fixed)), [""; 0], "{title}:\n{fixed}");
        }
    }
}
