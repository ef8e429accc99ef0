//! Packages, the pipeline, the object cache and linking: all of the compiler's input and output.
//!
//! A [`Project`] says what to build. A [`Workspace`] loads it into a database, and can load it again
//! after edits. From there:
//!
//! 1. [`Workspace::check`] gives the diagnostics;
//! 2. [`Workspace::compile`] gives a [`Compilation`], the whole program in MIR;
//! 3. [`Compilation::link`] gives an [`Executable`], using a [`Cache`].
//!
//! Call all of these inside a [`thread_pool`]. Nothing here prints but [`Output::Stdout`].

mod cache;
mod check;
mod codes;
mod compile;
mod dep_info;
mod error;
mod executable;
mod file_system;
mod link;
mod lints;
mod listing;
mod manifest;
mod new_package;
mod output;
mod paths;
mod progress;
mod project;
mod settled;
mod threads;
mod workspace;

pub use cache::Cache;
pub use compile::{BuildOptions, Compilation, MONOMORPHIZATION};
pub use error::{Error, Result};
pub use executable::Executable;
pub use file_system::source_files;
pub use leaf_llvm::{Emit, check_cpu};
pub use leaf_passes::{Entry, PASS_NAMES};
pub use link::Libraries;
pub use lints::{Level, LintLevels};
pub use listing::Test;
pub use new_package::create_package;
pub use output::{Output, rewrite_source};
pub use paths::Remapping;
pub use progress::{Progress, Status, Timing};
pub use project::Project;
pub use threads::thread_pool;
pub use workspace::Workspace;
