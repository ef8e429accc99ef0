//! The whole-program cases of `tests/cases`, whose README gives their format.
//! Each is a test of its own in each mode.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use libtest_mimic::Trial;
use pretty_assertions::assert_eq;

use crate::support::{Outcome, Run, Sandbox, children, files_below, repository, trial};

const MODES: [(&str, &str); 4] = [
    ("debug", ""),
    ("debug-check-heap", "--check-heap"),
    ("release", "--release"),
    ("release-check-heap", "--release --check-heap"),
];

pub(crate) fn tests() -> Vec<Trial> {
    let mut tests = Vec::new();
    for path in find(&repository("tests/cases")) {
        let (name, case) = (name(&path), Case::read(&path));
        assert!(case.expects_something(), "{} expects nothing", path.display());
        if case.expects_errors() {
            tests.push(trial(module_path!(), &format!("{name}::check"), move || case.check()));
            continue;
        }
        for (mode, flags) in MODES {
            let case = case.clone();
            tests.push(trial(module_path!(), &format!("{name}::{mode}"), move || case.run(flags)));
        }
    }
    tests
}

/// Checks or runs a program of the documentation, which may have no warning that it does not mark.
/// One that marks nothing at all need only succeed.
pub(crate) fn try_example(path: &Path, flags: &str) {
    let case = Case { forbids_warnings: true, ..Case::read(path) };
    if case.expects_errors() {
        case.check();
    } else if case.expects_something() {
        case.run(flags);
    } else {
        case.build_and_run(&[], flags).exits(0);
    }
}

/// The cases at or below a path: files, and folders that have a `main.leaf`.
pub(crate) fn find(path: &Path) -> Vec<PathBuf> {
    if is_source(path) || path.join("main.leaf").is_file() {
        vec![path.to_owned()]
    } else if path.is_dir() {
        children(path).iter().flat_map(|child| find(child)).collect()
    } else {
        Vec::new()
    }
}

pub(crate) fn name(path: &Path) -> String {
    let relative = path.strip_prefix(repository("tests/cases")).unwrap().with_extension("");
    relative.to_string_lossy().replace('/', "::")
}

fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "leaf")
}

#[derive(Clone, Default)]
pub(crate) struct Case {
    entry: PathBuf,
    stdin: String,
    stdout: String,
    status: i32,
    stderr: String,
    args: Vec<String>,
    flags: Vec<String>,
    diagnostics: Vec<Report>,
    forbids_warnings: bool,
}

/// A diagnostic that is expected, or one that was printed.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Report {
    /// `file:line`
    place: String,
    is_error: bool,
    /// An error's message or words of it; a warning's name.
    text: String,
}

impl Report {
    /// Reads `file:line:column: severity[name]: message`.
    fn parse(line: &str) -> Option<Report> {
        let (head, message) = line.split_once("]: ")?;
        let (head, name) = head.rsplit_once('[')?;
        let (position, severity) = head.rsplit_once(": ")?;
        let (place, _column) = position.rsplit_once(':')?;
        let is_error = severity == "error";
        let text = if is_error { message } else { name }.to_owned();
        Some(Report { place: place.to_owned(), is_error, text })
    }

    fn is_beside(&self, other: &Report) -> bool {
        (&self.place, self.is_error) == (&other.place, other.is_error)
    }

    fn satisfies(&self, expected: &Report) -> bool {
        let is_part = self.is_error && self.text.contains(&expected.text);
        self.is_beside(expected) && (is_part || self.text == expected.text)
    }
}

impl Case {
    pub(crate) fn read(path: &Path) -> Case {
        let main = path.join("main.leaf");
        let entry = if main.is_file() { main } else { path.to_owned() };
        let mut case = Case { entry, ..Case::default() };
        for file in files_below(path).iter().filter(|file| is_source(file)) {
            let text = String::from_utf8_lossy(&fs::read(file).unwrap()).replace("\r\n", "\n");
            for (number, line) in (1..).zip(text.trim_start_matches('\u{feff}').split(['\n', '\r']))
            {
                case.read_line(line, || format!("{}:{number}", file.display()));
            }
        }
        case
    }

    fn read_line(&mut self, line: &str, place: impl Fn() -> String) {
        if let Some((marker, text)) = stream_text(line) {
            let stream = if marker == '>' { &mut self.stdout } else { &mut self.stdin };
            *stream += &format!("{text}\n");
        } else if let Some((_, directive)) = line.split_once("#~ ") {
            let (word, rest) = directive.split_once(' ').unwrap_or((directive, ""));
            let text = rest.trim().to_owned();
            let words = || shlex::split(rest).unwrap_or_else(|| panic!("{}: bad quotes", place()));
            match word {
                "error" | "warning" => {
                    self.diagnostics.push(Report {
                        place: place(),
                        is_error: word == "error",
                        text,
                    });
                    self.forbids_warnings |= word == "warning";
                }
                "no-warnings" => self.forbids_warnings = true,
                "panic" => (self.status, self.stderr) = (101, text),
                "exit" => self.status = text.parse().unwrap_or_else(|e| panic!("{}: {e}", place())),
                "stderr" => self.stderr = text,
                "args" => self.args = words(),
                "flags" => self.flags = words(),
                _ => panic!("{}: unknown directive `{word}`", place()),
            }
        }
    }

    fn expects_something(&self) -> bool {
        !self.stdout.is_empty() || self.status != 0 || !self.diagnostics.is_empty()
    }

    pub(crate) fn panics(&self) -> bool {
        self.status == 101
    }

    pub(crate) fn expects_errors(&self) -> bool {
        self.diagnostics.iter().any(|expected| expected.is_error)
    }

    fn check(&self) {
        self.compile(&Sandbox::empty(), "check").exits(1);
    }

    /// Runs the program as the last argument of the command `tool`, if there is one.
    fn build_and_run(&self, tool: &[&str], flags: &str) -> Outcome {
        let sandbox = Sandbox::empty();
        self.compile(&sandbox, &format!("build -o program {flags}")).exits(0);
        let words: Vec<PathBuf> =
            tool.iter().map(PathBuf::from).chain([sandbox.path("program")]).collect();
        sandbox.command(&words[0]).args(&words[1..]).args(&self.args).run_with(&self.stdin)
    }

    fn run(&self, flags: &str) {
        self.run_under(&[], flags);
    }

    pub(crate) fn run_under(&self, tool: &[&str], flags: &str) {
        let outcome = self.build_and_run(tool, flags);
        let Outcome { status, stdout, stderr } = &outcome;
        assert_eq!(&self.stdout, stdout, "exit status {status:?}, standard error:\n{stderr}");

        // A file's name often holds the very words that its case looks for.
        let counts = |word: &&str| self.stderr.contains(".leaf") || !word.contains(".leaf");
        let searched: String = stderr.split_inclusive(char::is_whitespace).filter(counts).collect();
        assert!(searched.contains(&self.stderr), "expected {:?} in:\n{stderr}", self.stderr);
        outcome.exits(self.status);
    }

    /// Runs the compiler, and compares its diagnostics with those expected.
    fn compile(&self, sandbox: &Sandbox, arguments: &str) -> Outcome {
        let mut command = sandbox.leaf_command(arguments);
        let outcome =
            command.arg(&self.entry).arg("--message-format=short").args(&self.flags).run();
        let printed: Vec<Report> = outcome.stderr.lines().filter_map(Report::parse).collect();

        let expected: BTreeSet<&Report> = self.diagnostics.iter().collect();
        let met = expected.iter().copied().filter(|e| printed.iter().any(|p| p.satisfies(e)));
        let strays = (printed.iter())
            .filter(|report| report.is_error || self.forbids_warnings)
            .filter(|report| !expected.iter().any(|expected| report.is_beside(expected)));
        let actual: BTreeSet<&Report> = met.chain(strays).collect();
        assert_eq!(expected, actual, "the compiler said:\n{}", outcome.stderr);
        outcome
    }
}

/// The marker and text of a `#> text` or `#< text` comment.
fn stream_text(line: &str) -> Option<(char, &str)> {
    line.match_indices('#').find_map(|(start, _)| {
        let starts_word = line[..start].chars().next_back().is_none_or(char::is_whitespace);
        let mut rest = line[start + 1..].chars();
        let marker = rest.next().filter(|marker| starts_word && matches!(marker, '<' | '>'))?;
        rest.next().is_none_or(|next| next == ' ').then_some((marker, rest.as_str()))
    })
}
