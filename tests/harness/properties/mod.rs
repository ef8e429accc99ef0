//! The library against Rust's. Each test gives a Leaf program seeded input, and works out what the
//! program must print with Rust's own types.

mod collections;
mod numbers;
mod text;

use libtest_mimic::Trial;
use pretty_assertions::assert_eq;

use crate::support::{Run, Sandbox, trial};

/// A program, its input, and each line that it must print with the input that leads to it.
#[derive(Default)]
struct Script {
    program: String,
    input: String,
    expected: Vec<(String, String)>,
    last_input: String,
}

impl Script {
    fn new(program: impl Into<String>) -> Script {
        Script { program: program.into(), ..Script::default() }
    }

    fn give(&mut self, line: String) {
        self.input += &format!("{line}\n");
        self.last_input = line;
    }

    fn expect(&mut self, line: String) {
        self.expected.push((line, self.last_input.clone()));
    }

    /// For numbers, options, tuples and lists, Rust's debugging form is Leaf's text form.
    fn expect_value(&mut self, value: impl std::fmt::Debug) {
        self.expect(format!("{value:?}"));
    }

    fn check(&self, flags: &str) {
        let sandbox = Sandbox::new(&self.program);
        sandbox.leaf(&format!("build main.leaf -o program {flags}")).prints("");
        let outcome = sandbox.command(sandbox.path("program")).run_with(&self.input).exits(0);
        let printed: Vec<&str> = outcome.stdout.lines().collect();
        for (index, (printed, (expected, input))) in printed.iter().zip(&self.expected).enumerate()
        {
            assert_eq!(printed, expected, "line {} of the output, for `{input}`", index + 1);
        }
        assert_eq!(printed.len(), self.expected.len());
    }
}

type Writer = fn(&mut fastrand::Rng) -> Script;

pub(crate) fn tests() -> Vec<Trial> {
    let writers: [(&str, Writer); 3] = [
        ("collections", collections::script),
        ("numbers", numbers::script),
        ("text", text::script),
    ];
    let modes = [("debug", "--check-heap", 1), ("release", "--release", 2)];
    let mut tests = Vec::new();
    for (topic, write) in writers {
        for (mode, flags, seed) in modes {
            let test = move || write(&mut fastrand::Rng::with_seed(seed)).check(flags);
            tests.push(trial(module_path!(), &format!("{topic}::{mode}"), test));
        }
    }
    tests
}
