//! The MIR, its printer and verifier, and lowering to it.

pub mod analysis;
mod ir;
mod print;
mod verify;

pub use ir::*;
pub use verify::{verify, verify_ownership};
