//! A linked program, and how to start it without leaving a file behind.

use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command};

use rustix::fs::{MemfdFlags, memfd_create};

use crate::{Cache, Error, Result};

pub struct Executable {
    bytes: Vec<u8>,
    /// A cache entry that holds the same program.
    cached: Option<PathBuf>,
}

impl Executable {
    pub(crate) fn new(bytes: Vec<u8>, cached: Option<PathBuf>) -> Executable {
        Executable { bytes, cached }
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    /// The absolute path of a file in the cache that holds the program, for a debugger to read.
    pub fn into_file(self, cache: &Cache) -> Result<PathBuf> {
        let store = || {
            let key = cache.key(("linked", &self.bytes));
            cache.put(key, &self.bytes).then(|| cache.path(key))?
        };
        let path = self.cached.clone().or_else(store).and_then(|path| path.canonicalize().ok());
        path.ok_or_else(|| {
            let help = "write it elsewhere with `leaf build -o OUT`";
            Error::with_help("cannot keep the program in the cache", help)
        })
    }

    /// Turns this process into the program, so that signals and the exit status are its own.
    pub fn exec(&self, name: &str, configure: impl Fn(&mut Command)) -> Error {
        let failed = self.start(name, configure, |c| Err::<std::convert::Infallible, _>(c.exec()));
        let Err(error) = failed;
        error
    }

    pub fn spawn(&self, name: &str, configure: impl Fn(&mut Command)) -> Result<Child> {
        self.start(name, configure, Command::spawn)
    }

    /// The cache's file is tried first, since a profiler or debugger can find that again. It may
    /// be gone by now, or on a disk that forbids running; then the program runs from memory.
    fn start<T>(
        &self,
        name: &str,
        configure: impl Fn(&mut Command),
        launch: impl Fn(&mut Command) -> io::Result<T>,
    ) -> Result<T> {
        let launch = |path: PathBuf| {
            let mut command = Command::new(path);
            configure(command.arg0(name));
            launch(&mut command)
        };
        let cached = self.cached.as_ref().and_then(|path| std::path::absolute(path).ok());
        if let Some(Ok(started)) = cached.map(launch) {
            return Ok(started);
        }
        let from_memory = self.in_memory().and_then(|file| launch(descriptor_path(&file)));
        from_memory.map_err(|error| Error::io("run", name, &error))
    }

    fn in_memory(&self) -> io::Result<File> {
        let mut file = File::from(memfd_create("leaf", MemfdFlags::CLOEXEC)?);
        file.write_all(&self.bytes)?;
        File::open(descriptor_path(&file))
    }
}

fn descriptor_path(file: &File) -> PathBuf {
    format!("/proc/self/fd/{}", file.as_raw_fd()).into()
}
