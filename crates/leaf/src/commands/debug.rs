//! `leaf debug`: builds a program, and turns into a gdb that trusts the program's printers.

use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;

use leaf_driver::{BuildOptions, Cache, Error, Result};

use crate::Exit;
use crate::args::RunArgs;
use crate::session::{Round, Session};
use crate::terminal::Terminal;

/// Stops where a panic starts, with the user's frames still on the stack. The breakpoints are
/// internal, so that the user's own count from 1.
const STOP_AT_PANICS: &str = "python [gdb.Breakpoint(name, internal=True) \
    for name in ('leaf_panic' + kind for kind in ('', '_static', '_index', '_arithmetic')) \
    if gdb.execute(f'info functions -q ^{name}$', to_string=True)]";

pub(crate) fn debug(args: &RunArgs, terminal: &Terminal) -> Result<Exit> {
    let options = BuildOptions { debug_info: true, ..args.codegen.options() };
    let build = |round: &Round<'_>| {
        let Some(compilation) = round.compile(&options)? else { return Ok(None) };
        let cache = Cache::of(round.workspace.project())?;
        round.work(|progress| compilation.link(&cache, progress))?.into_file(&cache).map(Some)
    };
    let start = |program: PathBuf| -> Result<()> {
        let trust = OsString::from_iter(["add-auto-load-safe-path ".as_ref(), program.as_os_str()]);
        let mut gdb = Command::new("gdb");
        gdb.args(["-quiet", "-ex", STOP_AT_PANICS, "-iex"]).arg(trust);
        let error = gdb.arg("--args").arg(program).args(&args.program_args).exec();
        let message = Error::io("run", "gdb", &error).to_string();
        Err(Error::with_help(message, "on Debian or Ubuntu, `sudo apt install gdb`"))
    };
    Session::new(&args.source, terminal)?.drive_then(build, start)
}
