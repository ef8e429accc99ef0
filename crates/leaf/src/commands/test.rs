//! `leaf test`. All tests are built into one program, which is started afresh for each of them, so
//! that a panic ends only its own test and no test sees what another did to a global.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::process::{Command, Stdio};

use leaf_driver::{Cache, Error, Executable, Output, Result, Test};

use crate::Exit;
use crate::args::TestArgs;
use crate::session::Session;
use crate::terminal::Terminal;

/// How a program that has printed its own reason ends: a panic, and a leak under `--check-heap`.
const EXPLAINED_STATUSES: [i32; 2] = [101, 102];
/// Of a failure's output, this many of the last bytes are shown.
const MOST_OUTPUT: u64 = 1 << 20;

pub(crate) fn test(args: &TestArgs, terminal: &Terminal) -> Result<Exit> {
    let filter = args.filter.as_deref().unwrap_or_default();
    let is_chosen = |test: &Test| test.name.contains(filter);
    Session::new(&args.source, terminal)?.including(&["src", "tests"])?.drive(|round| {
        if round.check().is_none() {
            return Ok(None);
        }
        let mut report = Report::default();
        match round.workspace.tests().filter(|(tests, _)| tests.iter().any(is_chosen)) {
            None if filter.is_empty() => terminal.note("there is no `test` block"),
            None => terminal.note(&format!("no test has `{filter}` in its name")),
            Some((tests, entry)) => {
                let options = args.codegen.options();
                let Some(compilation) = round.compile_from(&entry, &options) else {
                    return Ok(None);
                };
                let cache = Cache::of(round.workspace.project())?;
                let program = round.work(|progress| compilation.link(&cache, progress))?;
                round.discard(compilation);
                let name = round.workspace.program_name();
                for (index, test) in tests.iter().enumerate().filter(|(_, test)| is_chosen(test)) {
                    report.record(test, || run(&program, &name, index))?;
                }
            }
        }
        report.finish()
    })
}

/// Gives what the test printed, if it failed.
fn run(program: &Executable, name: &str, index: usize) -> Result<Option<String>> {
    let failed = |error| Error::io("run", name, &error);
    // One file for both streams keeps their order.
    let output = tempfile::tempfile().map_err(failed)?;
    let stream = || output.try_clone().map_or(Stdio::null(), Stdio::from);
    let configure = |command: &mut Command| {
        command.env("LEAF_TEST", index.to_string());
        command.stdin(Stdio::null()).stdout(stream()).stderr(stream());
    };
    let status = program.spawn(name, configure)?.wait().map_err(failed)?;
    if status.success() {
        return Ok(None);
    }
    let mut text = last_part(output).map_err(failed)?;
    if !text.is_empty() && !text.ends_with('\n') {
        text.push('\n');
    }
    if !status.code().is_some_and(|code| EXPLAINED_STATUSES.contains(&code)) {
        text += &format!("the test ended with {status}\n");
    }
    Ok(Some(text))
}

fn last_part(mut file: File) -> io::Result<String> {
    let skipped = file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(MOST_OUTPUT)))?;
    let mut bytes = Vec::new();
    if skipped > 0 {
        bytes.extend(format!("({skipped} bytes are left out)\n").bytes());
    }
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

#[derive(Default)]
struct Report {
    passed: usize,
    failures: Vec<String>,
}

impl Report {
    /// The name comes first, so that it shows which test is slow or never ends.
    fn record(&mut self, test: &Test, run: impl FnOnce() -> Result<Option<String>>) -> Result<()> {
        let title = format!("{}: {}", test.file, test.name);
        print(&format!("{title} ... "))?;
        let Some(output) = run()? else {
            self.passed += 1;
            return print("ok\n");
        };
        self.failures.push(format!("\n---- {title}\n{output}"));
        print("FAILED\n")
    }

    fn finish(self) -> Result<Option<()>> {
        let Report { passed, failures } = self;
        let gap = if passed + failures.len() > 0 { "\n" } else { "" };
        print(&format!("{}{gap}{passed} passed, {} failed\n", failures.concat(), failures.len()))?;
        Ok(failures.is_empty().then_some(()))
    }
}

fn print(text: &str) -> Result<()> {
    Output::Stdout.write(text.as_bytes(), false)
}
