//! Pattern matching: one decision tree for each `match` and `matches`.
//!
//! The same tree gives the patterns that are missing, the arms that cannot be reached and the code
//! to run, so the three cannot disagree. It is made in two steps. [`conditions`] turns each pattern
//! into tests of the form "the [key](keys) of this place lies in this interval". [`compile`] then
//! takes the first test of the first arm that could still match, splits the remaining arms by its
//! outcome, and repeats, after Maranget, "Compiling Pattern Matching to Good Decision Trees".
//!
//! Only a body that is free of errors may be given to this module.

mod check;
mod compile;
mod conditions;
mod keys;
mod lints;
mod missing;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use check::check_body;
pub use compile::{TooComplex, decision_tree};
pub use keys::{Interval, float_of_key};
pub use tree::{
    ArmHead, Binding, Case, Decision, DecisionId, DecisionTree, Place, PlaceId, Source,
};
