//! The optimiser, which removes what LLVM cannot see through: closures, generator frames,
//! interface calls and the objects behind them.
//!
//! Its small steps feed each other. Inlining a constructor shows which class a value has, which
//! makes a virtual call direct, which lets that be inlined, after which the object no longer
//! escapes and becomes scalars, whose fields show more classes. So each function goes round them
//! all until nothing changes, callees before callers.

mod devirtualize;
mod dispatch;
mod guards;
mod inline;
mod intervals;
mod prune;
mod scalars;
mod simplify;
mod specialize;
mod summary;
mod thread;
mod version;

use cranelift_entity::{EntitySet, SecondaryMap};
use leaf_diagnostics::activity;
use leaf_mir::{Function, FunctionId, Op, Program, Role, Type};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use self::simplify::simplify;
use self::summary::Summary;
use crate::call_graph::CallGraph;
use crate::edit::compact_values;
use crate::globals;
use crate::pipeline::Options;

/// Each adapter in a chain takes a few rounds, and each round is linear in the function's size.
const MOST_ROUNDS: usize = 100;
const MOST_WORK: usize = 2_000_000;
/// How long a chain of constants, each computed from the one before, is followed.
const MOST_CONSTANT_ROUNDS: usize = 8;

pub(crate) struct Optimizer<'o> {
    options: &'o Options,
    summaries: SecondaryMap<FunctionId, Summary>,
    /// The functions that can reach themselves.
    recursive: EntitySet<FunctionId>,
    /// The fields that are written after their object is made.
    mutable_fields: FxHashSet<(Type, u32)>,
}

/// What the steps may read while one function is being changed.
struct Context<'a> {
    program: &'a Program,
    optimizer: &'a Optimizer<'a>,
}

impl<'o> Optimizer<'o> {
    pub(crate) fn new(options: &'o Options) -> Optimizer<'o> {
        let (summaries, recursive, mutable_fields) = Default::default();
        Optimizer { options, summaries, recursive, mutable_fields }
    }

    pub(crate) fn optimize_all(&mut self, program: &mut Program) {
        prune::prune(program);
        for function in program.functions.values() {
            self.mutable_fields.extend(function.instructions().filter_map(|it| match it.op {
                Op::SetField(field) | Op::InitField(field) | Op::TakeField(field) => {
                    Some((function.type_of(it.arguments[0]), field))
                }
                _ => None,
            }));
        }
        let all: Vec<_> = program.functions.keys().collect();
        self.optimize(program, &all);
        prune::prune(program);
    }

    pub(crate) fn fold_globals(&mut self, program: &mut Program) {
        for _ in 0..MOST_CONSTANT_ROUNDS {
            let changed = globals::propagate_constants(program);
            if changed.is_empty() {
                break;
            }
            self.optimize(program, &changed);
        }
    }

    pub(crate) fn specialize(&mut self, program: &mut Program) {
        let mut specializer = specialize::Specializer::new(program);
        let mut callers: Vec<_> = program.functions.keys().collect();
        while !callers.is_empty() {
            callers = specializer.redirect_calls(program, &callers);
            self.optimize(program, &callers);
        }
        prune::prune(program);
    }

    pub(crate) fn expand_dispatch(&mut self, program: &mut Program) {
        let changed = dispatch::expand(program);
        self.optimize(program, &changed);
        prune::prune(program);
    }

    pub(crate) fn remove_guards(&mut self, program: &mut Program) {
        let changed = guards::remove_guards(program);
        self.optimize(program, &changed);
        prune::prune(program);
    }

    pub(crate) fn remove_checks(&self, program: &mut Program) {
        let changed = intervals::remove_checks(program);
        self.rewrite(program, changed, |function, _| Some(function.clone()));
    }

    pub(crate) fn version_loops(&self, program: &mut Program) {
        let defined =
            program.functions.keys().filter(|&id| !program.functions[id].blocks.is_empty());
        self.rewrite(program, defined.collect(), version::version_loops);
    }

    /// Replaces each function for which `step` gives another, and simplifies that.
    fn rewrite(
        &self,
        program: &mut Program,
        functions: Vec<FunctionId>,
        step: fn(&Function, &Program) -> Option<Function>,
    ) {
        let context = Context { program, optimizer: self };
        let rewritten = functions.into_par_iter().filter_map(|id| {
            let mut function = step(&context.program.functions[id], context.program)?;
            simplify(&mut function, &context);
            Some((id, function))
        });
        for (id, function) in rewritten.collect::<Vec<_>>() {
            program.functions[id] = function;
        }
    }

    /// Optimises the given functions in waves. A wave only calls earlier ones, apart from
    /// recursion, so its functions can be done in parallel and the result does not depend on it.
    fn optimize(&mut self, program: &mut Program, functions: &[FunctionId]) {
        if functions.is_empty() {
            return;
        }
        let graph = dependencies(program);
        let mut heights = SecondaryMap::<FunctionId, usize>::new();
        self.recursive.clear();
        for component in &graph.components {
            let callees = component.iter().flat_map(|&member| &graph.callees[member]);
            let height = callees.map(|&callee| heights[callee] + 1).max().unwrap_or(0);
            component.iter().for_each(|&member| heights[member] = height);
            if graph.is_cycle(component) {
                self.recursive.extend(component.iter().copied());
                for &member in component {
                    self.summaries[member] = Summary::of(member, program, self);
                }
            }
        }
        let mut functions = functions.to_vec();
        functions.retain(|&id| !program.functions[id].blocks.is_empty());
        functions.sort_by_key(|&id| heights[id]);
        for wave in functions.chunk_by(|&a, &b| heights[a] == heights[b]) {
            let context = Context { program, optimizer: self };
            let results: Vec<_> =
                wave.par_iter().map(|&id| context.optimize_function(id)).collect();
            for (&id, function) in wave.iter().zip(results) {
                program.functions[id] = function;
                self.summaries[id] = Summary::of(id, program, self);
            }
        }
    }
}

/// A function depends on those that it calls, and on the code of the closures and generators that
/// it makes, since it is likely to end up calling that too.
fn dependencies(program: &Program) -> CallGraph {
    let mut code = SecondaryMap::<Type, Vec<FunctionId>>::new();
    for target in program.selectors.values().flat_map(|selector| &selector.targets) {
        if program.types.role(target.class).is_some_and(Role::has_code) {
            code[target.class].push(target.function);
        }
    }
    CallGraph::new(program, |function, instruction, found| match instruction.op {
        Op::Call(callee) => found.push(callee),
        Op::New => found.extend(&code[function.type_of(instruction.result)]),
        Op::CallVirtual(selector) => {
            if let [only] = program.selectors[selector].targets[..] {
                found.push(only.function);
            }
        }
        _ => {}
    })
}

impl Context<'_> {
    fn optimize_function(&self, id: FunctionId) -> Function {
        let allows = |name| self.optimizer.options.allows(name);
        let mut function = self.program.functions[id].clone();
        let _activity = activity(|| format!("optimising `{}`", self.program.functions[id].name));
        let mut budget = inline::Budget::for_function(&function);
        let mut work = 0;
        simplify(&mut function, self);
        for _ in 0..MOST_ROUNDS {
            let function = &mut function;
            let mut changed = allows("devirtualize") && devirtualize::devirtualize(function, self);
            changed |= allows("inline") && inline::inline_calls(id, function, self, &mut budget);
            changed = changed
                || allows("scalar-replace") && scalars::replace_objects(function, self)
                || allows("thread-jumps") && thread::thread_jumps(function);
            if !changed {
                break;
            }
            simplify(function, self);
            compact_values(function);
            work += function.size();
            if work > MOST_WORK {
                break;
            }
        }
        compact_values(&mut function);
        function
    }
}
