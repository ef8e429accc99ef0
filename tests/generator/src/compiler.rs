//! Runs the compiler under test, and what it builds.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::thread;
use std::time::{Duration, Instant};

use tempfile::TempDir;

/// These catch hangs, not slowness.
const BUILD_PATIENCE: Duration = Duration::from_secs(1800);
const RUN_PATIENCE: Duration = Duration::from_secs(30);

/// A program that prints in an endless loop must not fill the memory too.
const MOST_OUTPUT: u64 = 64 << 20;

/// Makes glibc overwrite freed memory at once, so that a late read under `--check-heap` shows.
const SCRIBBLING_MALLOC: &str = "glibc.malloc.tcache_count=0:glibc.malloc.perturb=165";

#[derive(Clone, Debug)]
pub struct Compiler {
    pub path: PathBuf,
    /// Whether it verifies the MIR after each pass.
    pub verifies: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Mode {
    Debug,
    Release,
    ReleaseCheckHeap,
    DebugCheckHeap,
}

impl Mode {
    pub const ALL: [Mode; 4] =
        [Mode::Debug, Mode::Release, Mode::ReleaseCheckHeap, Mode::DebugCheckHeap];

    pub fn flags(self) -> &'static [&'static str] {
        match self {
            Mode::Debug => &[],
            Mode::Release => &["--release"],
            Mode::ReleaseCheckHeap => &["--release", "--check-heap"],
            Mode::DebugCheckHeap => &["--check-heap"],
        }
    }
}

#[derive(Debug)]
pub(crate) struct Outcome {
    /// `None` if it had to be killed.
    pub(crate) status: Option<ExitStatus>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Outcome {
    pub(crate) fn code(&self) -> Option<i32> {
        self.status?.code()
    }

    /// How it ended, and its standard error.
    pub(crate) fn ending(&self) -> String {
        let status = self.status.map_or("did not end".to_owned(), |status| status.to_string());
        format!("{status}\n{}", self.stderr)
    }
}

/// Source files in a temporary folder, with a cache of their own.
pub(crate) struct Project(TempDir);

impl Project {
    pub(crate) fn new(files: &[(String, String)]) -> io::Result<Project> {
        let folder = tempfile::Builder::new().prefix("leaf-generator-").tempdir()?;
        write_files(folder.path(), files)?;
        Ok(Project(folder))
    }

    pub(crate) fn build(&self, compiler: &Compiler, mode: Mode) -> io::Result<Outcome> {
        let mut command = self.command(std::path::absolute(&compiler.path)?);
        command
            .args(["build", "main.leaf", "-o", "main", "--message-format=short"])
            .args(mode.flags());
        command.env("XDG_CACHE_HOME", self.0.path()).env_remove("LEAF_VERIFY");
        command.envs(compiler.verifies.then_some(("LEAF_VERIFY", "1")));
        let mut outcome = finish(command, BUILD_PATIENCE)?;
        let errors = outcome.stderr.split_inclusive('\n').filter(|it| !it.contains(": warning["));
        outcome.stderr = errors.collect();
        Ok(outcome)
    }

    /// Runs what was last built.
    pub(crate) fn run(&self, arguments: &[&str]) -> io::Result<Outcome> {
        let mut command = self.command(self.0.path().join("main"));
        command.args(arguments).env("GLIBC_TUNABLES", SCRIBBLING_MALLOC);
        finish(command, RUN_PATIENCE)
    }

    fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.0);
        command
    }
}

pub(crate) fn write_files(folder: &Path, files: &[(String, String)]) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    files.iter().try_for_each(|(name, text)| fs::write(folder.join(name), text))
}

fn finish(mut command: Command, patience: Duration) -> io::Result<Outcome> {
    // Files, unlike pipes, never fill up and so need no reader meanwhile.
    let (stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
    let started = command.stdout(stdout.try_clone()?).stderr(stderr.try_clone()?).spawn();
    let name = command.get_program().display();
    let mut child =
        started.map_err(|error| io::Error::other(format!("cannot run {name}: {error}")))?;
    let start = Instant::now();
    while child.try_wait()?.is_none() && start.elapsed() < patience {
        thread::sleep((start.elapsed() / 16).max(Duration::from_micros(500)));
    }
    let status = child.try_wait()?;
    if status.is_none() {
        child.kill()?;
        child.wait()?;
    }
    Ok(Outcome { status, stdout: contents(stdout)?, stderr: contents(stderr)? })
}

fn contents(mut file: File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.take(MOST_OUTPUT).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
