//! One module for each subcommand.

mod build;
mod check;
mod clean;
mod explain;
mod fmt;
mod run;

pub(crate) use build::build;
pub(crate) use check::check;
pub(crate) use clean::clean;
pub(crate) use explain::explain;
pub(crate) use fmt::fmt;
pub(crate) use run::run;
