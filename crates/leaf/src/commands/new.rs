//! `leaf new`

use leaf_driver::Result;

use crate::Exit;
use crate::args::NewArgs;
use crate::terminal::Terminal;

pub(crate) fn new(args: &NewArgs, terminal: &Terminal) -> Result<Exit> {
    leaf_driver::create_package(&args.folder, args.lib)?;
    let next = if args.lib { "test" } else { "run" };
    terminal
        .note(&format!("made the package `{}`; try `leaf {next}` in it", args.folder.display()));
    Ok(Exit::Success)
}
