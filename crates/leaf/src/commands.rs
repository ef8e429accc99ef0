//! One module for each subcommand.

mod build;
mod check;
mod clean;
mod completions;
mod debug;
mod doc;
mod explain;
mod fmt;
mod new;
mod run;
mod test;

pub(crate) use build::build;
pub(crate) use check::check;
pub(crate) use clean::clean;
pub(crate) use completions::completions;
pub(crate) use debug::debug;
pub(crate) use doc::doc;
pub(crate) use explain::explain;
pub(crate) use fmt::fmt;
pub(crate) use new::new;
pub(crate) use run::run;
pub(crate) use test::test;
