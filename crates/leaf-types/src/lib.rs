//! The type checker: signatures, conformance and inference, as queries over `leaf-hir`.
//!
//! | module | job |
//! |---|---|
//! | `ty` | what a type is |
//! | `signatures` | the types that declarations spell out |
//! | `conformance` | which interfaces a type has, and which code runs for their methods |
//! | `solver` | equality, subtyping and conformance between types with variables |
//! | `infer` | one query for each body |
//! | `matching` | decision trees, and what they show to be missing or unreachable |
//! | `lints` | the warnings about statements and variables |
//! | `check` | the rules on declarations, and the diagnostics of all of the above |
//! | `editor` | what only the language server asks |
//!
//! A body sees other bodies only through the results and top-level bindings that are not
//! annotated, so editing one function usually re-infers that function alone.

mod check;
mod codes;
mod conformance;
mod editor;
mod infer;
mod lints;
pub mod matching;
mod problem;
mod signatures;
mod solver;
#[cfg(test)]
mod tests;
mod ty;

pub use check::{
    body_diagnostics, instances_may_be_endless, module_diagnostics, program_diagnostics,
};
pub use conformance::{
    Derived, Implementation, conformance, derivable_method, implementation, is_dispatched,
    super_interfaces,
};
pub use editor::{declared_ty, functions_of, satisfied_method};
pub use infer::{Callee, Inference, Instance, Iteration, global_ty, infer, result_ty};
pub use signatures::{
    Generics, Predicate, Signature, TypeParam, field_tys, generics, signature, type_params,
    variant_tys,
};
pub use ty::{FunctionTy, MAX_TYPE_DEPTH, MAX_TYPE_SIZE, Ty, TyKind};
