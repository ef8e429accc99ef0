//! Running commands. None can hang the tests, or outlive its own.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use pretty_assertions::assert_eq;

/// Far longer than anything should take, even on a busy machine: it catches hangs, not slowness.
const PATIENCE: Duration = Duration::from_secs(300);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Outcome {
    /// `None` if a signal ended the command.
    pub(crate) status: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Outcome {
    #[track_caller]
    pub(crate) fn exits(self, status: i32) -> Outcome {
        assert_eq!(self.status, Some(status), "standard error:\n{}", self.stderr);
        self
    }

    /// Asserts success with this output, and nothing on standard error.
    #[track_caller]
    pub(crate) fn prints(self, stdout: &str) {
        let outcome = self.exits(0);
        assert_eq!(outcome.stderr, "");
        assert_eq!(outcome.stdout, stdout);
    }

    /// Asserts exit status 1, with these words on standard error.
    #[track_caller]
    pub(crate) fn fails_with(self, words: &str) {
        super::assert_contains(&self.exits(1).stderr, words);
    }
}

pub(crate) trait Run {
    /// Runs to the end with this on standard input.
    fn run_with(&mut self, stdin: &str) -> Outcome;

    fn run(&mut self) -> Outcome {
        self.run_with("")
    }

    /// Starts a command whose output is read as it comes.
    fn start(&mut self) -> Background;
}

impl Run for Command {
    fn run_with(&mut self, stdin: &str) -> Outcome {
        // Files, unlike pipes, never fill up and so need no reader meanwhile.
        let [mut input, stdout, stderr] = [(); 3].map(|()| tempfile::tempfile().unwrap());
        input.write_all(stdin.as_bytes()).unwrap();
        input.rewind().unwrap();
        self.stdin(input).stdout(stdout.try_clone().unwrap()).stderr(stderr.try_clone().unwrap());

        let mut child = Reaped::spawn(self);
        let start = Instant::now();
        let status = loop {
            if let Some(status) = child.0.try_wait().unwrap() {
                break status;
            }
            assert!(start.elapsed() < PATIENCE, "{self:?} does not end");
            thread::sleep(Duration::from_millis(2));
        };
        Outcome { status: status.code(), stdout: contents(stdout), stderr: contents(stderr) }
    }

    fn start(&mut self) -> Background {
        self.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = Reaped::spawn(self);
        let stdout = Lines::read(child.0.stdout.take().unwrap());
        let stderr = Lines::read(child.0.stderr.take().unwrap());
        Background { stdout, stderr, _child: child }
    }
}

fn contents(mut file: File) -> String {
    let mut bytes = Vec::new();
    file.rewind().unwrap();
    file.read_to_end(&mut bytes).unwrap();
    String::from_utf8_lossy(&bytes).into_owned()
}

/// A running command, which is killed when this is dropped.
pub(crate) struct Background {
    pub(crate) stdout: Lines,
    pub(crate) stderr: Lines,
    _child: Reaped,
}

pub(crate) struct Lines(Receiver<String>);

impl Lines {
    fn read(stream: impl Read + Send + 'static) -> Lines {
        let (sender, receiver) = mpsc::channel();
        let lines = BufReader::new(stream).lines();
        thread::spawn(move || lines.map_while(Result::ok).try_for_each(|line| sender.send(line)));
        Lines(receiver)
    }

    /// The lines from here up to and including the first that holds `words`.
    #[track_caller]
    pub(crate) fn until(&self, words: &str) -> String {
        let mut text = String::new();
        while let Ok(line) = self.0.recv_timeout(PATIENCE) {
            text += &format!("{line}\n");
            if line.contains(words) {
                return text;
            }
        }
        panic!("no line holds {words:?} in:\n{text}");
    }
}

struct Reaped(Child);

impl Reaped {
    fn spawn(command: &mut Command) -> Reaped {
        Reaped(command.spawn().unwrap_or_else(|error| panic!("{command:?}: {error}")))
    }
}

impl Drop for Reaped {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}
