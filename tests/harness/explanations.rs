//! The pages of `leaf explain`: each wrong program gives its diagnostic, and each right one none.

use std::collections::BTreeSet;
use std::fs;

use leaf_diagnostics::{Code, EXPLANATIONS, Explanation, Lint};
use libtest_mimic::Trial;
use pretty_assertions::assert_eq;

use crate::support::{Sandbox, assert_snapshot, files_below, repository, trial, trials};

pub(crate) fn tests() -> Vec<Trial> {
    let mut tests = trials![every_code_and_warning_has_a_page, no_snapshot_lacks_its_page];
    for page in EXPLANATIONS {
        let name = |which| format!("{}::{which}", page.topic);
        tests.push(trial(module_path!(), &name("wrong"), || the_wrong_program_is_reported(page)));
        tests.push(trial(module_path!(), &name("right"), || the_right_program_is_clean(page)));
    }
    tests
}

fn fenced<'a>(page: &'a Explanation, language: &str) -> Option<&'a str> {
    let (_, rest) = page.text.split_once(&format!("```{language}\n"))?;
    Some(&rest[..rest.find("\n```\n")? + 1])
}

/// The arguments that compile a page's program, with the page's warning on.
fn arguments(page: &Explanation, sandbox: &Sandbox) -> String {
    let entry = if sandbox.path("main.leaf").exists() { "main.leaf" } else { "" };
    let level = Lint::from_name(page.topic).map(|lint| format!("--warn {}", lint.name()));
    format!("build {entry} --emit=mir --after=mono -o - {}", level.unwrap_or_default())
}

fn the_wrong_program_is_reported(page: &Explanation) {
    let program = fenced(page, "leaf,wrong");
    let sandbox = program.map_or_else(|| unprintable_program(page.topic), Sandbox::new);
    let arguments = arguments(page, &sandbox);
    let is_warning = Lint::from_name(page.topic).is_some();

    let outcome = sandbox.leaf(&arguments).exits(if is_warning { 0 } else { 1 });
    let titles: Vec<&str> = (outcome.stderr.lines())
        .filter(|line| line.starts_with("error[") || (is_warning && line.starts_with("warning[")))
        .filter_map(|line| line.split(['[', ']']).nth(1))
        .collect();
    assert_eq!(titles, [page.topic], "the compiler said:\n{}", outcome.stderr);

    let source = program.unwrap_or("(made by the test)\n");
    let snapshot = format!("{source}\n{:-<40}\n\n{}", "", outcome.stderr.trim_end());
    assert_snapshot(&format!("explanations/{}", page.topic), &(snapshot + "\n"));
}

/// The wrong programs that are too large for a page, or are not text.
fn unprintable_program(topic: &str) -> Sandbox {
    let contents = match topic {
        "E0002" => b"println(\"d\xe9j\xe0 vu\")\n".to_vec(),
        "E0003" => vec![b'\n'; leaf_syntax::MAX_FILE_SIZE + 1],
        _ => panic!("{topic} shows no wrong program"),
    };
    let sandbox = Sandbox::empty();
    sandbox.write("main.leaf", contents);
    sandbox
}

fn the_right_program_is_clean(page: &Explanation) {
    let sandbox = Sandbox::new(fenced(page, "leaf").expect("the page shows a right program"));
    assert_eq!(sandbox.leaf(&arguments(page, &sandbox)).exits(0).stderr, "");
}

fn topics() -> BTreeSet<String> {
    EXPLANATIONS.iter().map(|page| page.topic.to_owned()).collect()
}

fn every_code_and_warning_has_a_page() {
    let mut declared: Vec<String> = Lint::ALL.map(|lint| lint.name().to_owned()).into();
    for file in files_below(&repository("crates")).iter().filter(|file| file.ends_with("codes.rs"))
    {
        let text = fs::read_to_string(file).unwrap();
        let numbers = text.split("= Code(").skip(1).map(|rest| rest.split(')').next().unwrap());
        declared.extend(numbers.map(|number| Code(number.parse().unwrap()).to_string()));
    }
    declared.sort();
    assert_eq!(declared, Vec::from_iter(topics()));
}

fn no_snapshot_lacks_its_page() {
    let snapshots = files_below(&repository("tests/snapshots/explanations"));
    let names = snapshots.iter().map(|path| path.file_stem().unwrap().to_string_lossy().into());
    assert_eq!(BTreeSet::from_iter(names).difference(&topics()).next(), None);
}
