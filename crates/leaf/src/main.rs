//! The `leaf` command: it reads the arguments, calls the driver, and tells the user what happened.

mod args;
mod commands;
mod crash;
mod logging;
mod session;
mod terminal;

use std::process::ExitCode;

use leaf_driver::{Error, Result};

use crate::args::{Args, Command};
use crate::terminal::Terminal;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// How a command ended. A usage error exits with 2, and `leaf run` as its program does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Success = 0,
    /// What went wrong has been reported.
    Failure = 1,
    /// `EX_SOFTWARE`, which no one will take for a program's panic.
    InternalError = 70,
}

fn main() -> ExitCode {
    let args = Args::from_command_line();
    let terminal = Terminal::new(args.color, args.message_format);
    let exit = crash::catch(|| {
        logging::start()?;
        leaf_driver::thread_pool()?.install(|| dispatch(&args.command, &terminal))
    });
    let exit = exit.unwrap_or_else(|error| {
        terminal.error(&error);
        match error {
            Error::Plain { .. } => Exit::Failure,
            Error::Internal { .. } => Exit::InternalError,
        }
    });
    ExitCode::from(exit as u8)
}

fn dispatch(command: &Command, terminal: &Terminal) -> Result<Exit> {
    match command {
        Command::Run(args) => commands::run(args, terminal),
        Command::Build(args) => commands::build(args, terminal),
        Command::Check(args) => commands::check(args, terminal),
        Command::Test(args) => commands::test(args, terminal),
        Command::Debug(args) => commands::debug(args, terminal),
        Command::New(args) => commands::new(args, terminal),
        Command::Doc(args) => commands::doc(args, terminal),
        Command::Completions { shell } => commands::completions(*shell),
        Command::Fmt(args) => commands::fmt(args, terminal),
        Command::Lsp { .. } => leaf_lsp::serve().map(|()| Exit::Success),
        Command::Clean { path } => commands::clean(path.as_deref(), terminal),
        Command::Explain { topic } => commands::explain(topic.as_deref()),
    }
}
