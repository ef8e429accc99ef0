//! A temporary working folder, with a cache and an environment of its own.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use tempfile::TempDir;

use super::{Outcome, Run};

pub(crate) fn leaf_binary() -> PathBuf {
    match env::var_os("LEAF_BINARY") {
        // Cargo starts tests in the crate's folder, but people think from the root.
        Some(path) => super::repository("").join(path),
        None => env!("CARGO_BIN_EXE_leaf").into(),
    }
}

pub(crate) struct Sandbox {
    root: PathBuf,
    _folder: TempDir,
}

impl Sandbox {
    pub(crate) fn empty() -> Sandbox {
        let folder = tempfile::Builder::new().prefix("leaf-test-").tempdir().unwrap();
        let root = folder.path().canonicalize().unwrap();
        for name in ["work", "tmp"] {
            fs::create_dir(root.join(name)).unwrap();
        }
        Sandbox { root, _folder: folder }
    }

    /// Holds the files of a fixture. A line `# file: PATH` starts a file; any text before the first
    /// such line is `main.leaf`.
    pub(crate) fn new(fixture: &str) -> Sandbox {
        let mut files = vec![("main.leaf", String::new())];
        for line in fixture.split_inclusive('\n') {
            match line.strip_prefix("# file: ") {
                Some(path) => files.push((path.trim(), String::new())),
                None => files.last_mut().unwrap().1 += line,
            }
        }
        let has_main = files.len() == 1 || !files[0].1.trim().is_empty();
        let sandbox = Sandbox::empty();
        for (path, text) in &files[usize::from(!has_main)..] {
            sandbox.write(path, text);
        }
        sandbox
    }

    /// The absolute form of a path from the working folder.
    pub(crate) fn path(&self, path: impl AsRef<Path>) -> PathBuf {
        self.root.join("work").join(path)
    }

    /// Where files outside a package are cached.
    pub(crate) fn cache(&self) -> PathBuf {
        self.root.join("cache/leaf")
    }

    pub(crate) fn temporary_folder(&self) -> PathBuf {
        self.root.join("tmp")
    }

    /// Replaces the file in one step, so that a watching compiler sees one change.
    pub(crate) fn write(&self, path: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        let (path, draft) = (self.path(path), self.root.join("draft"));
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&draft, contents).unwrap();
        fs::rename(draft, path).unwrap();
    }

    /// Writes a shell script that can be run. Another process makes the file, since one that a
    /// thread of ours holds open for writing cannot be started by the others' children.
    pub(crate) fn write_script(&self, path: &str, body: &str) {
        self.write("script.txt", format!("#!/bin/sh\n{body}\n"));
        self.command("install").args(["-D", "script.txt", path]).run().exits(0);
    }

    #[track_caller]
    pub(crate) fn edit(&self, path: &str, old: &str, new: &str) {
        let text = self.read_text(path);
        super::assert_contains(&text, old);
        self.write(path, text.replacen(old, new, 1));
    }

    #[track_caller]
    pub(crate) fn read(&self, path: &str) -> Vec<u8> {
        fs::read(self.path(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
    }

    #[track_caller]
    pub(crate) fn read_text(&self, path: &str) -> String {
        String::from_utf8(self.read(path)).unwrap()
    }

    /// A command that starts in the working folder, and inherits only `PATH`.
    pub(crate) fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.path("")).env_clear();
        command.envs(env::var_os("PATH").map(|path| ("PATH", path)));
        command.env("HOME", &self.root).env("XDG_CACHE_HOME", self.root.join("cache"));
        command.env("TMPDIR", self.temporary_folder()).env("LEAF_VERIFY", "1");
        command
    }

    /// The compiler, with these arguments split at spaces.
    pub(crate) fn leaf_command(&self, arguments: &str) -> Command {
        let mut command = self.command(leaf_binary());
        command.args(arguments.split_whitespace());
        command
    }

    pub(crate) fn leaf(&self, arguments: &str) -> Outcome {
        self.leaf_command(arguments).run()
    }

    /// Runs a program that was built here.
    pub(crate) fn run(&self, program: &str) -> Outcome {
        self.command(self.path(program)).run()
    }
}
