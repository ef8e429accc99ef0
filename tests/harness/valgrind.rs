//! Cases built with `--check-heap` and run under valgrind, which sees each read of freed or
//! unwritten memory. Two always run; `./x valgrind` sets `LEAF_VALGRIND` to run whole folders.

use libtest_mimic::Trial;

use crate::cases::{self, Case};
use crate::support::{repository, trial};

const FOLDERS: [&str; 3] = ["memory", "generators", "pitfalls"];
const SAMPLE: [&str; 2] = [
    "generators/abandoned-generator-frees-its-list.leaf",
    "library/sorting-elements-with-padding.leaf",
];
const MODES: [(&str, &str); 2] = [("debug", "--check-heap"), ("release", "--release --check-heap")];

pub(crate) fn tests() -> Vec<Trial> {
    let root = repository("tests/cases");
    let chosen: &[&str] =
        if std::env::var_os("LEAF_VALGRIND").is_some() { &FOLDERS } else { &SAMPLE };
    let mut tests = Vec::new();
    for path in chosen.iter().flat_map(|name| cases::find(&root.join(name))) {
        let case = Case::read(&path);
        for (mode, flags) in MODES.into_iter().filter(|_| !case.expects_errors()) {
            let (name, case) = (format!("{}::{mode}", cases::name(&path)), case.clone());
            tests.push(trial(module_path!(), &name, move || run(&case, flags)));
        }
    }
    tests
}

fn run(case: &Case, flags: &str) {
    // A program that panics frees nothing.
    let leaks = if case.panics() { "--leak-check=no" } else { "--leak-check=full" };
    case.run_under(&["valgrind", "--quiet", "--error-exitcode=99", leaks], flags);
}
