//! The order of the passes.

use cranelift_entity::PrimaryMap;
use leaf_diagnostics::activity;
use leaf_mir::analysis::CountedTypes;
use leaf_mir::{Function, FunctionId, Program};
use rayon::prelude::*;

use crate::optimize::Optimizer;
use crate::ownership::{Precision, place_ownership};
use crate::promote::{Variables, promote};
use crate::{generators, globals};

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub optimize: bool,
    /// Keep what a debugger needs to show every variable in scope.
    pub debug_variables: bool,
    /// Run the verifier after every pass.
    pub verify: bool,
    /// Optimisations to leave out, so that a test can show what each one does.
    pub skip: Vec<String>,
    /// The pass after which to stop, for `--emit=mir`.
    pub stop_after: Option<String>,
}

impl Options {
    pub(crate) fn allows(&self, name: &str) -> bool {
        debug_assert!(PASS_NAMES.contains(&name), "`{name}` is not the name of a pass");
        !self.skip.iter().any(|skipped| skipped == name)
    }
}

/// Every pass, in the order in which it finishes.
pub const PASS_NAMES: &[&str] = &[
    "localize-globals",
    "promote",
    "delegate",
    "split-generators",
    "expose-resumes",
    "prove-globals-set",
    "devirtualize",
    "scalar-replace",
    "thread-jumps",
    "inline",
    "constant-globals",
    "specialize",
    "expand-dispatch",
    "remove-guards",
    "remove-checks",
    "version-loops",
    "borrow-reads",
    "move-arguments",
    "ownership",
];

/// Takes a program from monomorphisation to the form that code generation reads.
///
/// # Panics
/// If `options.verify` is set and a pass leaves the program ill formed.
pub fn run(program: &mut Program, options: &Options) {
    let mut pipeline = Pipeline { program, options, has_stopped: false };
    pipeline.verify("mono");
    pipeline.optional("localize-globals", globals::localize);
    pipeline.required(&["promote"], |program| {
        let counted = CountedTypes::new(&program.types);
        let variables = if options.debug_variables {
            Variables::KeepForDebugger(&counted)
        } else {
            Variables::Erase
        };
        for_each_function(&mut program.functions, |_, function| promote(function, variables));
    });
    // Also in debug builds, since it decides how deep a recursive generator can go.
    pipeline.required(&["delegate"], |it| generators::delegate(it, options.allows("delegate")));
    pipeline.required(&["split-generators"], generators::split_generators);
    if options.debug_variables {
        pipeline.optional("expose-resumes", generators::expose_resumes);
    }

    if options.optimize {
        pipeline.optional("prove-globals-set", globals::prove_set);
        let mut optimizer = Optimizer::new(options);
        let together = ["inline", "devirtualize", "scalar-replace", "thread-jumps"];
        pipeline.required(&together, |program| optimizer.optimize_all(program));
        pipeline.optional("constant-globals", |program| optimizer.fold_globals(program));
        pipeline.optional("specialize", |program| optimizer.specialize(program));
        pipeline.optional("expand-dispatch", |program| optimizer.expand_dispatch(program));
        pipeline.optional("remove-guards", |program| optimizer.remove_guards(program));
        pipeline.optional("remove-checks", |program| optimizer.remove_checks(program));
        pipeline.optional("version-loops", |program| optimizer.version_loops(program));
    }

    let precision = Precision {
        infer_effects: options.optimize && options.allows("borrow-reads"),
        infer_parameters: options.optimize && options.allows("move-arguments"),
    };
    pipeline.required(&["ownership", "borrow-reads", "move-arguments"], |program| {
        place_ownership(program, precision);
        if options.verify {
            expect_valid(leaf_mir::verify_ownership(program), "ownership");
        }
    });
}

/// Runs a pass on every function that has a body, in parallel.
pub(crate) fn for_each_function(
    functions: &mut PrimaryMap<FunctionId, Function>,
    pass: impl Fn(FunctionId, &mut Function) + Sync,
) {
    let defined = functions.iter_mut().filter(|(_, function)| !function.blocks.is_empty());
    defined.collect::<Vec<_>>().into_par_iter().for_each(|(id, function)| {
        let name = function.name.clone();
        let _activity = activity(|| format!("transforming `{name}`"));
        pass(id, function);
    });
}

struct Pipeline<'a> {
    program: &'a mut Program,
    options: &'a Options,
    has_stopped: bool,
}

impl Pipeline<'_> {
    /// Runs a step that is known by the first of its `names`. The others take turns within it.
    fn required(&mut self, names: &[&'static str], pass: impl FnOnce(&mut Program)) {
        if self.has_stopped {
            return;
        }
        tracing::info_span!("pass", name = names[0]).in_scope(|| pass(self.program));
        self.verify(names[0]);
        self.has_stopped = self.options.stop_after.as_deref().is_some_and(|it| names.contains(&it));
    }

    fn optional(&mut self, name: &'static str, pass: impl FnOnce(&mut Program)) {
        let is_wanted = self.options.allows(name);
        self.required(&[name], |program| {
            if is_wanted {
                pass(program);
            }
        });
    }

    fn verify(&self, after: &str) {
        if self.options.verify {
            expect_valid(leaf_mir::verify(self.program), after);
        }
    }
}

fn expect_valid(verdict: Result<(), String>, pass: &str) {
    if let Err(fault) = verdict {
        panic!("the MIR is ill formed after `{pass}`: {fault}");
    }
}
