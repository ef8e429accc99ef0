//! Turns a virtual call with few possible targets into tests of the class and direct calls, which
//! can be inlined and which the processor predicts more easily.

use leaf_mir::{Block, Builder, Function, FunctionId, Location, Op, Program, Target, Type};

use crate::edit::split_at;

const MOST_TARGETS: usize = 5;

/// Gives the functions that changed.
pub(super) fn expand(program: &mut Program) -> Vec<FunctionId> {
    let mut changed = Vec::new();
    for (id, function) in &mut program.functions {
        let mut calls = Vec::new();
        for (block, data) in function.blocks.iter().filter(|(_, data)| !data.is_dead_end()) {
            for (position, instruction) in data.instructions.iter().enumerate() {
                if let Op::CallVirtual(selector) = instruction.op
                    && let targets = &program.selectors[selector].targets
                    && (1..=MOST_TARGETS).contains(&targets.len())
                {
                    calls.push((block, position, targets));
                }
            }
        }
        if calls.is_empty() {
            continue;
        }
        let placeholder =
            Function::new(String::new(), function.module, Location::CALLER, Type::NEVER);
        let mut builder = Builder::new(std::mem::replace(function, placeholder));
        for (block, position, targets) in calls.into_iter().rev() {
            expand_call(&mut builder, block, position, targets);
        }
        *function = builder.finish();
        changed.push(id);
    }
    changed
}

fn expand_call(builder: &mut Builder, block: Block, position: usize, targets: &[Target]) {
    let (call, rest) = split_at(&mut builder.function, block, position);
    builder.function.blocks[rest].parameters.push(call.result);
    builder.switch_to(block);
    builder.location = call.location;
    for (tested, target) in targets.iter().enumerate() {
        let (direct, next) = (builder.add_block("dispatch"), builder.add_block("dispatch.next"));
        if tested + 1 < targets.len() {
            let is_target =
                builder.emit(Op::IsClass(target.class), &call.arguments[..1], Type::BOOL);
            builder.branch(is_target, direct, next);
        } else {
            builder.jump(direct, &[]);
        }
        builder.switch_to(direct);
        let mut arguments = call.arguments.clone();
        arguments[0] = builder.emit(Op::Downcast, &arguments[..1], target.class);
        let result =
            builder.emit(Op::Call(target.function), &arguments, builder.type_of(call.result));
        builder.jump(rest, &[result]);
        builder.switch_to(next);
    }
}
