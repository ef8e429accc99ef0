//! Passes from MIR to MIR.

mod call_graph;
mod codes;
mod edit;
mod generators;
mod globals;
mod mono;
mod optimize;
mod ownership;
mod pipeline;
mod promote;

pub use mono::{Entry, monomorphize};
pub use pipeline::{Options, PASS_NAMES, run};
