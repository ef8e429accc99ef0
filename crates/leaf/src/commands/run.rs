//! `leaf run`

use std::process::{Child, Command};

use leaf_driver::{Cache, Executable, Result};

use crate::Exit;
use crate::args::RunArgs;
use crate::session::{Round, Session};
use crate::terminal::Terminal;

pub(crate) fn run(args: &RunArgs, terminal: &Terminal) -> Result<Exit> {
    let build = |round: &Round<'_>| {
        let Some(compilation) = round.compile(&args.codegen.options())? else { return Ok(None) };
        let cache = Cache::of(round.workspace.project())?;
        let executable = round.work(|progress| compilation.link(&cache, progress))?;
        round.discard(compilation);
        Ok(Some((executable, round.workspace.program_name())))
    };
    let start = |(executable, name): (Executable, String)| {
        let pass_arguments = |command: &mut Command| _ = command.args(&args.program_args);
        if args.source.watch {
            executable.spawn(&name, pass_arguments).map(Running)
        } else {
            Err(executable.exec(&name, pass_arguments))
        }
    };
    Session::new(&args.source, terminal)?.drive_then(build, start)
}

/// A watched program, which is stopped when its source changes.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        // Either fails only if the program is gone already.
        _ = self.0.kill();
        _ = self.0.wait();
    }
}
