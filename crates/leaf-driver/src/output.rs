//! Writing files. Each is replaced whole or not at all, and what was built never replaces a source.

use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

use crate::paths::folder_of;
use crate::project::MANIFEST;
use crate::{Error, Result, Workspace};

pub(crate) const TEMPORARY_PREFIX: &str = ".leaf-";

/// A place that is safe to write to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Output {
    Stdout,
    File(PathBuf),
}

impl Workspace {
    /// Checks, before any time is spent, that `path` can take an output. `-` is standard output.
    pub fn output(&self, path: &Path) -> Result<Output> {
        if path == Path::new("-") {
            return Ok(Output::Stdout);
        }
        let refusal = |cause: &str| {
            let message = format!("cannot write `{}`: {cause}", path.display());
            Err(Error::with_help(message, "give another name after `-o`"))
        };
        if path.is_dir() {
            return refusal("it is a folder");
        }
        if !folder_of(path).is_dir() {
            return refusal(&format!("there is no folder `{}`", folder_of(path).display()));
        }
        if is_source_name(path) || is_source_name(&link_target(path)) || self.is_input(path) {
            return refusal("the compiler never overwrites a source file");
        }
        Ok(Output::File(path.to_owned()))
    }

    /// Compares files and not names, so links hide nothing.
    fn is_input(&self, path: &Path) -> bool {
        let identity = |path: &Path| fs::metadata(path).ok().map(|data| (data.dev(), data.ino()));
        let Some(output) = identity(path) else { return false };
        self.inputs().into_iter().any(|file| self.path(file).and_then(identity) == Some(output))
    }
}

impl Output {
    pub fn write(&self, contents: &[u8], is_executable: bool) -> Result<()> {
        match self {
            Output::Stdout => write_stdout(contents),
            Output::File(path) => {
                // A device or a pipe, such as `/dev/null`, must stay what it is.
                let written = if fs::metadata(path).is_ok_and(|data| !data.is_file()) {
                    fs::write(path, contents)
                } else {
                    write_atomically(&link_target(path), &[contents], is_executable)
                };
                written.map_err(|error| Error::io("write", path, &error))
            }
        }
    }
}

/// Replaces a source file in one step. It keeps its permissions, and a link to it stays a link.
pub fn rewrite_source(path: &Path, contents: &str) -> Result<()> {
    let rewrite = || {
        let target = path.canonicalize()?;
        let old = fs::metadata(&target)?;
        if old.permissions().readonly() {
            return Err(io::Error::other("it is read-only"));
        }
        let mut new =
            tempfile::Builder::new().prefix(TEMPORARY_PREFIX).tempfile_in(folder_of(&target))?;
        new.as_file_mut().write_all(contents.as_bytes())?;
        // Only a privileged user can give a file away, and for others it is right as it is.
        _ = fchown(&new, Some(old.uid()), Some(old.gid()));
        new.as_file().set_permissions(old.permissions())?;
        // Unlike what is built, a source cannot be made again after a crash.
        new.as_file().sync_all()?;
        new.into_temp_path().persist(target).map_err(|failure| failure.error)
    };
    rewrite().map_err(|error| Error::io("write", path, &error))
}

/// A reader that has seen enough, as `head` does, is no failure.
fn write_stdout(contents: &[u8]) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(contents).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::io("write", "/dev/stdout", &error))
        }
        _ => Ok(()),
    }
}

/// Writes `parts` beside `path` and then renames, so that no reader sees half a file.
pub(crate) fn write_atomically(
    path: &Path,
    parts: &[&[u8]],
    is_executable: bool,
) -> io::Result<()> {
    let mut file = tempfile::Builder::new()
        .prefix(TEMPORARY_PREFIX)
        .permissions(Permissions::from_mode(if is_executable { 0o777 } else { 0o666 }))
        .tempfile_in(folder_of(path))?;
    parts.iter().try_for_each(|part| file.as_file_mut().write_all(part))?;
    // It is closed first: a program that is open for writing cannot be started.
    file.into_temp_path().persist(path).map_err(|failure| failure.error)
}

fn link_target(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn is_source_name(path: &Path) -> bool {
    path.ends_with(MANIFEST) || path.extension().is_some_and(|e| e.eq_ignore_ascii_case("leaf"))
}
