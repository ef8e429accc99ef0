//! What the commands that read a program share: loading, reporting, timing and watching.
//!
//! A command is a function of a [`Round`]. It runs once, or under `--watch` after every change,
//! always on the same database.

use std::mem::ManuallyDrop;
use std::thread;
use std::time::{Duration, Instant};

use leaf_diagnostics::Diagnostic;
use leaf_driver::{BuildOptions, Compilation, Entry, Error, Progress, Project, Result, Workspace};

use crate::Exit;
use crate::args::SourceArgs;
use crate::terminal::Terminal;

/// Asking about each file is cheap, and unlike notifications it works on every file system and
/// with every editor's way of saving.
const POLL_TIME: Duration = Duration::from_millis(30);

pub(crate) struct Session<'a> {
    args: &'a SourceArgs,
    terminal: &'a Terminal,
    /// Freeing the database would take longer than exiting does.
    workspace: ManuallyDrop<Workspace>,
}

impl<'a> Session<'a> {
    pub(crate) fn new(args: &'a SourceArgs, terminal: &'a Terminal) -> Result<Session<'a>> {
        let workspace = Workspace::new(Project::locate(args.path.as_deref())?);
        Ok(Session { args, terminal, workspace: ManuallyDrop::new(workspace) })
    }

    /// For a whole package, takes in the files below these folders whether or not they are imported.
    pub(crate) fn including(mut self, folders: &[&str]) -> Result<Session<'a>> {
        self.workspace.include_folders(folders)?;
        Ok(self)
    }

    /// Runs a command that leaves nothing running. It gives `None` after reporting errors.
    pub(crate) fn drive(self, command: impl Fn(&Round<'_>) -> Result<Option<()>>) -> Result<Exit> {
        self.drive_then(command, Ok)
    }

    /// Runs a command, and once the timings are out gives its result to `start`. What that returns
    /// is kept until a file changes.
    pub(crate) fn drive_then<T, Running>(
        mut self,
        command: impl Fn(&Round<'_>) -> Result<Option<T>>,
        start: impl Fn(T) -> Result<Running>,
    ) -> Result<Exit> {
        loop {
            let outcome = self.round(&command).and_then(|made| made.map(&start).transpose());
            if !self.args.watch {
                return Ok(if outcome?.is_some() { Exit::Success } else { Exit::Failure });
            }
            match &outcome {
                Ok(Some(_)) => self.terminal.note("no errors; watching for changes"),
                Ok(None) => self.terminal.note("watching for changes"),
                Err(error @ Error::Internal { .. }) => return Err(error.clone()),
                Err(error) => {
                    self.terminal.error(error);
                    self.terminal.note("watching for changes");
                }
            }
            while !self.workspace.is_stale() {
                thread::sleep(POLL_TIME);
            }
        }
    }

    fn round<T>(&mut self, command: impl Fn(&Round<'_>) -> Result<T>) -> Result<T> {
        let Session { args, terminal, .. } = *self;
        let (start, progress) = (Instant::now(), Progress::default());
        terminal.with_progress(&progress, start, || self.workspace.load(&progress))?;
        let round = Round { workspace: &self.workspace, args, terminal, progress, start };
        let outcome = command(&round);
        if args.timings {
            terminal.timings(&round.progress.timings(), start.elapsed());
        }
        outcome
    }
}

/// One run of a command over freshly loaded files.
pub(crate) struct Round<'a> {
    pub(crate) workspace: &'a Workspace,
    args: &'a SourceArgs,
    terminal: &'a Terminal,
    progress: Progress,
    start: Instant,
}

impl Round<'_> {
    /// Does something that may take long, showing its progress.
    pub(crate) fn work<T>(&self, work: impl FnOnce(&Progress) -> T) -> T {
        self.terminal.with_progress(&self.progress, self.start, || work(&self.progress))
    }

    /// Prints diagnostics, and gives `None` if any is an error.
    pub(crate) fn report(&self, diagnostics: &[Diagnostic]) -> Option<()> {
        self.terminal.diagnostics(diagnostics, &self.workspace.sources());
        (!diagnostics.iter().any(Diagnostic::is_error)).then_some(())
    }

    pub(crate) fn check(&self) -> Option<()> {
        self.report(&self.work(|progress| self.workspace.check(&self.args.lints.levels, progress)))
    }

    /// Checks the program and takes it as far as MIR. It gives `None` after reporting errors.
    pub(crate) fn compile(&self, options: &BuildOptions) -> Result<Option<Compilation>> {
        if self.check().is_none() {
            return Ok(None);
        }
        let module = self.workspace.entry().ok_or_else(|| {
            let help = "a library has no program to build, but `leaf check` checks it";
            Error::with_help("this package has no `src/main.leaf`", help)
        })?;
        Ok(self.compile_from(&Entry { module, tests: None }, options))
    }

    /// Takes a program that has been checked as far as MIR.
    pub(crate) fn compile_from(
        &self,
        entry: &Entry,
        options: &BuildOptions,
    ) -> Option<Compilation> {
        let compiled = self.work(|progress| self.workspace.compile(entry, options, progress));
        compiled.map_err(|error| self.report(&[*error])).ok()
    }

    /// Frees something large, unless the process is about to end anyway.
    pub(crate) fn discard<T>(&self, value: T) {
        if !self.args.watch {
            std::mem::forget(value);
        }
    }
}
