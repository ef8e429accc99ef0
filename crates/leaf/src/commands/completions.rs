//! `leaf completions`

use clap::CommandFactory;
use clap_complete::Shell;
use leaf_driver::{Output, Result};

use crate::Exit;
use crate::args::Args;

pub(crate) fn completions(shell: Shell) -> Result<Exit> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Args::command(), "leaf", &mut script);
    Output::Stdout.write(&script, false)?;
    Ok(Exit::Success)
}
