//! Places `Retain` and `Release`.
//!
//! Every counted value is either *owned*, so that the function holds a count and must give it up,
//! or *borrowed* from something that is known to outlive it. `borrows` decides which, with
//! `effects` saying what each call may overwrite and `parameters` which callees want a count.
//! `insert` then releases each owned value after its last use, unless that use takes the count.

mod borrows;
mod effects;
mod insert;
mod parameters;
mod unpack;

use leaf_mir::Program;
use leaf_mir::analysis::{Cfg, CountedTypes, Roots};

use self::borrows::Borrows;
use self::effects::Effects;
use self::parameters::Conventions;
use crate::pipeline::for_each_function;

/// What the pass may learn from the whole program. With neither, what it does to a function
/// depends on that function alone, so an edit elsewhere leaves its cached code valid.
#[derive(Clone, Copy)]
pub(crate) struct Precision {
    pub(crate) infer_effects: bool,
    pub(crate) infer_parameters: bool,
}

pub(crate) fn place_ownership(program: &mut Program, precision: Precision) {
    let counted = CountedTypes::new(&program.types);
    if precision.infer_parameters {
        let types = &program.types;
        for_each_function(&mut program.functions, |_, function| {
            unpack::unpack_tuples(function, types, &counted)
        });
    }
    let effects =
        if precision.infer_effects { Effects::infer(program, &counted) } else { Effects::Unknown };
    let conventions = Conventions::new(program, &counted, precision.infer_parameters);

    let Program { functions, types, .. } = program;
    for_each_function(functions, |id, function| {
        if !function.values.values().any(|value| counted.contains(value.ty)) {
            return;
        }
        let cfg = Cfg::new(function);
        let roots = Roots::new(function, &cfg, types, &counted);
        let borrows = Borrows::decide(id, function, &cfg, &roots, types, &effects, &conventions);
        insert::insert_counts(function, &cfg, &roots, &borrows, &conventions);
    });
}
