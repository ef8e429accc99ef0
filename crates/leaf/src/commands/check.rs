//! `leaf check`

use leaf_driver::Result;

use crate::Exit;
use crate::args::CheckArgs;
use crate::session::Session;
use crate::terminal::Terminal;

pub(crate) fn check(args: &CheckArgs, terminal: &Terminal) -> Result<Exit> {
    Session::new(&args.source, terminal)?.drive(|round| {
        if !args.std {
            return Ok(round.check());
        }
        let levels = &args.source.lints.levels;
        Ok(round.report(&round.work(|progress| round.workspace.check_std(levels, progress))))
    })
}
