//! Checks that MIR is well formed, so that a faulty pass is caught where it goes wrong.

mod ownership;
mod typing;

use cranelift_entity::EntitySet;

use crate::analysis::{Cfg, CountedTypes, Definition, Definitions, Dominators};
use crate::{Block, Function, Program, Value};

/// Checks types, and that each value is defined once and before its uses.
///
/// # Errors
/// A description of the first fault, followed by the function that has it.
pub fn verify(program: &Program) -> Result<(), String> {
    each_function(program, |function, cfg| {
        check_definitions(function, cfg)?;
        typing::check(program, function, cfg)
    })
}

/// Checks that every count is given up exactly once on every path.
pub fn verify_ownership(program: &Program) -> Result<(), String> {
    let counted = CountedTypes::new(&program.types);
    each_function(program, |function, cfg| ownership::check(program, &counted, function, cfg))
}

struct Fault {
    block: Block,
    message: String,
}

fn fault<T>(block: Block, message: impl Into<String>) -> Result<T, Fault> {
    Err(Fault { block, message: message.into() })
}

fn each_function(
    program: &Program,
    check: impl Fn(&Function, &Cfg) -> Result<(), Fault>,
) -> Result<(), String> {
    for function in program.functions.values().filter(|function| !function.blocks.is_empty()) {
        check(function, &Cfg::new(function)).map_err(|Fault { block, message }| {
            let text = program.display_function(function);
            format!("in `{}`, {block}: {message}\n{text}", function.name)
        })?;
    }
    Ok(())
}

fn check_definitions(function: &Function, cfg: &Cfg) -> Result<(), Fault> {
    if !cfg.predecessors(Block::ENTRY).is_empty() {
        return fault(Block::ENTRY, "an edge leads to the entry block");
    }
    let definitions = Definitions::new(function);
    let dominators = Dominators::new(cfg);
    let mut defined = EntitySet::<Value>::new();
    for &block in cfg.order() {
        let data = &function.blocks[block];
        if data.definitions().any(|value| !defined.insert(value)) {
            return fault(block, "a value is defined twice");
        }
        let is_visible = |value, position| match definitions.get(value) {
            Some(Definition::Instruction { block: home, index }) if home == block => {
                (index as usize) < position
            }
            _ => definitions
                .block(value)
                .is_some_and(|home| cfg.is_reachable(home) && dominators.dominates(home, block)),
        };
        for (position, instruction) in data.instructions.iter().enumerate() {
            if !instruction.arguments.iter().all(|&value| is_visible(value, position)) {
                return fault(block, format!("instruction {position} uses an undefined value"));
            }
        }
        if !data.terminator.uses().all(|value| is_visible(value, usize::MAX)) {
            return fault(block, "the terminator uses an undefined value");
        }
    }
    Ok(())
}
