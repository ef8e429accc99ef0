//! Removes the instructions and block parameters that nothing needs.

use cranelift_entity::{EntitySet, SecondaryMap};
use leaf_mir::analysis::Definitions;
use leaf_mir::{Function, Instruction, Op, Program, Type, UnaryOp, Value, Values};

use super::blocks::retain_parameters;

pub(super) fn remove_dead_values(function: &mut Function, program: &Program) {
    let definitions = Definitions::new(function);
    let mut incoming = SecondaryMap::<Value, Values>::new();
    function.passed_arguments().for_each(|(to, argument)| incoming[to].push(argument));

    let effects = function.instructions().filter(|it| !is_removable(it, function, program));
    let mut pending: Vec<_> = effects.map(|instruction| instruction.result).collect();
    pending.extend(function.blocks.values().filter_map(|block| block.terminator.operand));
    let mut needed = EntitySet::with_capacity(function.values.len());
    while let Some(value) = pending.pop() {
        if needed.insert(value) {
            let source = definitions.instruction(function, value);
            pending.extend(source.map_or(&incoming[value], |it| &it.arguments));
        }
    }
    for block in function.blocks.values_mut() {
        block.instructions.retain(|instruction| needed.contains(instruction.result));
    }
    retain_parameters(function, |parameter| needed.contains(parameter));
}

fn is_removable(instruction: &Instruction, function: &Function, program: &Program) -> bool {
    match instruction.op {
        // What gives a float cannot overflow.
        Op::Binary(_) | Op::Unary(UnaryOp::Negate | UnaryOp::Convert)
            if function.type_of(instruction.result) == Type::FLOAT =>
        {
            true
        }
        Op::LoadGlobal(global) => !program.globals[global].may_be_unset,
        ref op => op.is_pure(),
    }
}
