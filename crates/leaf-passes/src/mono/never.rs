//! Removes the code that would need a value of type `never`.
//!
//! A generic body may add, compare or store a `T`, and `T` may turn out to be `never`. Such code
//! cannot run, so it is cut off here. Afterwards nothing uses a `never`, and only parameters,
//! calls and reads of globals give one.

use cranelift_entity::EntitySet;
use leaf_mir::{Block, Exit, Function, Instruction, Op, Terminator, Type, Value};

pub(super) fn remove_impossible_code(function: &mut Function) {
    if function.values.values().all(|value| value.ty != Type::NEVER) {
        return;
    }
    let on_use = if remove_sent(function) {
        Exit::Panic("a generator that cannot be sent values needed one")
    } else {
        Exit::Unreachable
    };
    let mut reached = EntitySet::new();
    let mut pending = vec![Block::ENTRY];
    while let Some(block) = pending.pop() {
        if reached.insert(block) {
            cut(function, block, &on_use);
            pending.extend(function.blocks[block].terminator.successors());
        }
    }
    // These may use values whose definitions were cut off.
    for (_, block) in function.blocks.iter_mut().filter(|&(block, _)| !reached.contains(block)) {
        block.instructions.clear();
        block.terminator = Terminator::UNREACHABLE;
    }
}

/// A generator resumes even though no `never` was sent, and may go on while it does not look at
/// the value. Returns whether this is such a generator.
fn remove_sent(Function { blocks, values, .. }: &mut Function) -> bool {
    let mut found = false;
    for block in blocks.values_mut() {
        let is_absent = |it: &Instruction| it.op == Op::Sent && values[it.result].ty == Type::NEVER;
        if let Some(position) = block.instructions.iter().position(is_absent) {
            block.instructions.remove(position);
            found = true;
        }
    }
    found
}

/// Ends the block at the first point that control cannot pass.
fn cut(Function { blocks, values, .. }: &mut Function, block: Block, on_use: &Exit) {
    let block = &mut blocks[block];
    let is_never = |value: Value| values[value].ty == Type::NEVER;
    let ending = |exit, location| Terminator { exit, location, ..Terminator::UNREACHABLE };
    let end = block.instructions.iter().enumerate().find_map(|(position, instruction)| {
        let (kept, exit) = match instruction.op {
            _ if instruction.arguments.iter().copied().any(is_never) => (position, on_use.clone()),
            _ if !is_never(instruction.result) => return None,
            Op::Call(_) | Op::CallVirtual(_) | Op::CallExtern(_) | Op::LoadGlobal(_) => {
                (position + 1, Exit::Unreachable)
            }
            // An integer literal of a type parameter, such as the zero that a sum starts from.
            Op::Unary(_) => (position, Exit::Panic("there is no number of type `never`")),
            _ => (position, Exit::Unreachable),
        };
        Some((kept, ending(exit, instruction.location)))
    });
    if let Some((kept, terminator)) = end {
        block.instructions.truncate(kept);
        block.terminator = terminator;
    } else if block.terminator.uses().any(is_never) {
        block.terminator = ending(on_use.clone(), block.terminator.location);
    }
}
