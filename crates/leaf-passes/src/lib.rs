//! Passes from MIR to MIR.

mod call_graph;
mod edit;
mod generators;
mod globals;
mod optimize;
mod ownership;
mod pipeline;
mod promote;

pub use pipeline::{Options, PASS_NAMES, run};
