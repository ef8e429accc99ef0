//! Tests a `leaf` binary on random programs.
//!
//! `generate` draws a `program` from a seed, and `model` works out what it must print or where it
//! must panic. `batch` builds and runs many at a time, and `shrink` makes a failure small. Apart
//! from those, `json` compares `std.json` with another parser.

mod batch;
mod compiler;
mod generate;
mod json;
mod model;
mod program;
mod shrink;

pub use batch::{Case, Failure, check};
pub use compiler::{Compiler, Mode};
pub use json::{JsonReport, check_json};
pub use shrink::shrink;

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use pretty_assertions::assert_eq;

    use super::Case;

    #[test]
    fn a_seed_always_gives_the_same_program() {
        for seed in 0..20 {
            assert_eq!(Case::generate(seed).text(), Case::generate(seed).text());
        }
    }

    #[test]
    fn most_programs_finish_and_the_others_panic_in_every_way() {
        let cases: Vec<_> = (0..700).map(Case::generate).collect();
        let finishing = cases.iter().filter(|case| case.panics().next() == Some(None)).count();
        assert!(finishing > 490, "{finishing} finish");
        let panics = cases.iter().flat_map(Case::panics).flatten();
        let kinds = [
            "division by zero",
            "during iteration",
            "generator",
            "key not found",
            "out of bounds",
            "overflow",
            "unwrap",
        ];
        assert_eq!(BTreeSet::from_iter(panics), BTreeSet::from(kinds));
    }
}
