//! The MIR, its printer and verifier, and lowering to it.

pub mod analysis;
mod ir;
mod lower;
mod print;
mod template;
mod verify;

pub use ir::*;
pub use lower::{binding_templates, templates};
pub use template::{Callee, ClosureInstance, Template, TemplateType, Templates};
pub use verify::{verify, verify_ownership};
