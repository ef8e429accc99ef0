//! Copies a function that is too large or too recursive to inline, for the closures and generators
//! that it is given. A sort then calls its comparator directly.

use leaf_mir::{Block, Function, FunctionId, Location, Op, Program, Role, Type, Value};
use rustc_hash::FxHashMap;

use super::devirtualize::Classes;
use crate::edit::Substitution;

/// The class of the argument at each of some positions.
type KnownClasses = Vec<(usize, Type)>;

pub(super) struct Specializer {
    copies: FxHashMap<(FunctionId, KnownClasses), FunctionId>,
    /// How many more instructions may be copied.
    budget: usize,
}

impl Specializer {
    pub(super) fn new(program: &Program) -> Specializer {
        let size: usize = program.functions.values().map(Function::size).sum();
        Specializer { copies: FxHashMap::default(), budget: 10_000 + size / 4 }
    }

    /// Redirects calls in `callers` to copies, and gives the copies that are new.
    pub(super) fn redirect_calls(
        &mut self,
        program: &mut Program,
        callers: &[FunctionId],
    ) -> Vec<FunctionId> {
        let first_new = program.functions.len();
        for &caller in callers {
            for (block, position, callee, known) in find_calls(&program.functions[caller], program)
            {
                if let Some(copy) = self.copy_for(program, callee, known) {
                    program.functions[caller].blocks[block].instructions[position].op =
                        Op::Call(copy);
                }
            }
        }
        program.functions.keys().skip(first_new).collect()
    }

    fn copy_for(
        &mut self,
        program: &mut Program,
        callee: FunctionId,
        known: KnownClasses,
    ) -> Option<FunctionId> {
        let key = (callee, known);
        if let Some(&copy) = self.copies.get(&key) {
            return Some(copy);
        }
        self.budget = self.budget.checked_sub(program.functions[callee].size())?;
        let mut copy = program.functions[callee].clone();
        for &(position, class) in &key.1 {
            copy.name += &format!("[{position}: {}]", program.types[class].name);
            assume_class(&mut copy, position, class);
        }
        let copy = program.functions.push(copy);
        self.copies.insert(key, copy);
        Some(copy)
    }
}

fn find_calls(
    function: &Function,
    program: &Program,
) -> Vec<(Block, usize, FunctionId, KnownClasses)> {
    let mut calls = Vec::new();
    if function.blocks.is_empty() {
        return calls;
    }
    let classes = Classes::new(function, &program.types);
    for (block, data) in &function.blocks {
        for (position, call) in data.instructions.iter().enumerate() {
            let Op::Call(id) = call.op else { continue };
            let callee = &program.functions[id];
            let known = call.arguments.iter().enumerate().filter_map(|(at, &argument)| {
                let class = classes.of(argument)?;
                let has_code = program.types.role(class).is_some_and(Role::has_code);
                (has_code && may_be_called(callee, callee.parameters()[at])).then_some((at, class))
            });
            let known: KnownClasses = known.collect();
            if !known.is_empty() {
                calls.push((block, position, id, known));
            }
        }
    }
    calls
}

fn may_be_called(function: &Function, parameter: Value) -> bool {
    function.instructions().any(|it| match it.op {
        Op::CallVirtual(_) | Op::Upcast => it.arguments[0] == parameter,
        Op::Call(_) => it.arguments.contains(&parameter),
        _ => false,
    })
}

/// Casts a parameter down to its class and up again, which tells the other steps what it is.
fn assume_class(function: &mut Function, position: usize, class: Type) {
    let parameter = function.parameters()[position];
    let down = function.instruction(Op::Downcast, &[parameter], class, Location::CALLER);
    let up = function.instruction(
        Op::Upcast,
        &[down.result],
        function.type_of(parameter),
        Location::CALLER,
    );
    let mut substitution = Substitution::default();
    substitution.replace(parameter, up.result);
    substitution.apply(function);
    function.blocks[Block::ENTRY].instructions.splice(..0, [down, up]);
}
