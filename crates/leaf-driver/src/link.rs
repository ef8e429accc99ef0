//! Joining objects and the runtime into a program, through `cc`.
//!
//! The linker sees only numbered files in a folder of its own. So no path reaches the program, and
//! another build that trims the cache cannot pull an object away.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::{env, fs, io};

use rayon::prelude::*;

use crate::{Error, Result};

static RUNTIME: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/libleaf_runtime.a"));

/// Linkers that beat the default one, best first. On small programs gold is ahead of lld.
const FAST_LINKERS: [&str; 3] = ["mold", "gold", "lld"];

/// C libraries for a program's `extern fn`s.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Libraries {
    /// As after `-l`.
    pub names: Vec<String>,
    /// As after `-L`.
    pub folders: Vec<PathBuf>,
}

#[derive(Hash)]
pub(crate) struct Linker {
    cc: PathBuf,
    fast_linker: Option<&'static str>,
}

impl Linker {
    pub(crate) fn find() -> Result<Linker> {
        let cc = find_program("cc").ok_or_else(|| {
            Error::with_help(
                "cannot link: there is no `cc` on the PATH",
                "install a C compiler; on Debian or Ubuntu, `sudo apt install gcc libc6-dev`",
            )
        })?;
        let fast_linker =
            FAST_LINKERS.into_iter().find(|name| find_program(&format!("ld.{name}")).is_some());
        Ok(Linker { cc, fast_linker })
    }

    /// Gives the bytes of the program.
    pub(crate) fn link(&self, objects: &[Vec<u8>], libraries: &Libraries) -> Result<Vec<u8>> {
        let unwritable = |error| Error::io("write to", env::temp_dir(), &error);
        let folder = tempfile::Builder::new().prefix("leaf-link-").tempdir().map_err(unwritable)?;
        let folder = folder.path();
        write_inputs(folder, objects).map_err(unwritable)?;

        let mut outcome = self.run(folder, self.fast_linker, libraries)?;
        // An older `cc` does not know every linker.
        if !outcome.status.success() && self.fast_linker.is_some() {
            outcome = self.run(folder, None, libraries)?;
        }
        if !outcome.status.success() {
            return Err(failure(&outcome));
        }
        let program = folder.join("program");
        fs::read(&program).map_err(|error| Error::io("read", &program, &error))
    }

    fn run(&self, folder: &Path, linker: Option<&str>, libraries: &Libraries) -> Result<Output> {
        let mut command = Command::new(&self.cc);
        command.current_dir(folder).stdin(Stdio::null()).env("LC_ALL", "C");
        command.args(["-no-pie", "-Wl,--gc-sections", "-Wl,--as-needed", "-o", "program"]);
        if let Some(name) = linker {
            command.args([&format!("-fuse-ld={name}"), "-Wl,--build-id=none"]);
            // The plugin looks into every object, and only a user's C library could need it.
            command.args(libraries.names.is_empty().then_some("-fno-use-linker-plugin"));
        }
        command.args(["@objects", "runtime.a"]);
        for search in &libraries.folders {
            let search = std::path::absolute(search).map_err(|e| Error::io("open", search, &e))?;
            command.arg(OsString::from_iter(["-L".as_ref(), search.as_os_str()]));
        }
        command.args(libraries.names.iter().map(|name| format!("-l{name}"))).arg("-lm");
        tracing::debug!(?command);
        command.output().map_err(|error| Error::io("run", &self.cc, &error))
    }
}

fn find_program(name: &str) -> Option<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_else(|| "/usr/bin:/bin".into());
    let found = env::split_paths(&path).map(|folder| folder.join(name)).find(|p| p.is_file())?;
    std::path::absolute(found).ok()
}

/// The objects are listed in a response file, since a command line has a limit.
fn write_inputs(folder: &Path, objects: &[Vec<u8>]) -> io::Result<()> {
    let names: Vec<String> = (0..objects.len()).map(|number| format!("{number}.o")).collect();
    names.par_iter().zip(objects).try_for_each(|(name, it)| fs::write(folder.join(name), it))?;
    fs::write(folder.join("objects"), names.join("\n"))?;
    fs::write(folder.join("runtime.a"), RUNTIME)
}

fn failure(outcome: &Output) -> Error {
    let said = String::from_utf8_lossy(&outcome.stderr);
    let help = if said.contains("undefined reference") || said.contains("undefined symbol") {
        "an `extern fn` needs its C library: name it with `-l NAME`, or in `leaf.toml` under [link]"
    } else if said.contains("cannot find -l") {
        "install the library's development package, or name its folder with `-L FOLDER`"
    } else {
        "see that `cc` can build a C program; on Debian or Ubuntu it needs `libc6-dev`"
    };
    Error::with_help(format!("linking failed ({})\n{}", outcome.status, said.trim_end()), help)
}
