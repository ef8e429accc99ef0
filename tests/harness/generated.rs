//! A quick, seeded run of `tests/generator`. `./x fuzz` runs a long one, and shrinks what fails.

use std::ops::Range;

use leaf_generator::{Case, Compiler, Failure, Mode, check, check_json};
use libtest_mimic::Trial;
use pretty_assertions::assert_eq;

use crate::support::{leaf_binary, trial, trials};

/// The model is the judge, so each mode may as well have programs of its own.
const BATCHES: [(&str, Mode, Range<u64>); 4] = [
    ("debug", Mode::Debug, 0..100),
    ("debug_check_heap", Mode::DebugCheckHeap, 100..200),
    ("release", Mode::Release, 200..249),
    ("release_check_heap", Mode::ReleaseCheckHeap, 250..299),
];

pub(crate) fn tests() -> Vec<Trial> {
    let batches = BATCHES.map(|(name, mode, seeds)| {
        trial(module_path!(), name, move || programs_agree_with_their_model(mode, seeds))
    });
    batches.into_iter().chain(trials![mutated_json_reads_as_serde_reads_it]).collect()
}

fn compiler() -> Compiler {
    Compiler { path: leaf_binary(), verifies: true }
}

fn programs_agree_with_their_model(mode: Mode, seeds: Range<u64>) {
    let cases: Vec<Case> = seeds.map(Case::generate).collect();
    let failures = check(&compiler(), &cases, mode).unwrap();
    assert_eq!(failures.iter().map(Failure::report).collect::<String>(), "");
}

fn mutated_json_reads_as_serde_reads_it() {
    let report = check_json(&compiler(), Mode::DebugCheckHeap, 0, 5_000).unwrap();
    assert_eq!(report.disagreements, Vec::<String>::new());
    assert!((1_000..4_000).contains(&report.valid), "{} texts are valid", report.valid);
}
