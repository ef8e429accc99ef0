//! Follows how many counts the function holds on each value along every path. None may go below
//! zero, paths that meet must agree, and a return leaves none.

use std::collections::BTreeMap;

use cranelift_entity::SecondaryMap;

use super::{Fault, fault};
use crate::analysis::{Cfg, CountedTypes, Roots, Source, consumes};
use crate::{Block, Exit, Function, Op, Program, Value};

#[derive(Clone, Default, PartialEq)]
struct Held(BTreeMap<Value, u32>);

impl Held {
    fn gain(&mut self, root: Option<Value>) {
        if let Some(root) = root {
            *self.0.entry(root).or_default() += 1;
        }
    }

    fn give_up(&mut self, root: Option<Value>, block: Block) -> Result<(), Fault> {
        let Some(root) = root else { return Ok(()) };
        match self.0.remove(&root) {
            None => return fault(block, "a count is given up that is not held"),
            Some(1) => {}
            Some(count) => _ = self.0.insert(root, count - 1),
        }
        Ok(())
    }
}

pub(super) fn check(
    program: &Program,
    counted: &CountedTypes,
    function: &Function,
    cfg: &Cfg,
) -> Result<(), Fault> {
    let roots = Roots::new(function, cfg, &program.types, counted);
    let owned_by_callee = |callee, position: usize| {
        let callee: &Function = &program.functions[callee];
        callee.owns(callee.parameters()[position])
    };
    let mut on_entry = SecondaryMap::<Block, Option<Held>>::new();
    for &block in cfg.order() {
        let data = &function.blocks[block];
        if data.is_dead_end() {
            continue;
        }
        let mut held = on_entry[block].clone().unwrap_or_default();
        for &parameter in data.parameters.iter().filter(|&&it| function.owns(it)) {
            held.gain(roots.of(parameter));
        }
        for instruction in &data.instructions {
            for (position, &argument) in instruction.arguments.iter().enumerate() {
                if consumes(instruction, position, &roots, &program.externs, owned_by_callee) {
                    held.give_up(roots.of(argument), block)?;
                }
            }
            if instruction.op == Op::Retain {
                held.gain(roots.of(instruction.arguments[0]));
            } else if roots.source(instruction) == Source::Fresh {
                held.gain(Some(instruction.result));
            }
        }
        if data.terminator.exit == Exit::Return {
            held.give_up(data.terminator.operand.and_then(|value| roots.of(value)), block)?;
            if !held.0.is_empty() {
                return fault(block, "a count is still held at the return");
            }
        }
        for edge in &data.terminator.edges {
            let target = &function.blocks[edge.target];
            let mut passed = held.clone();
            for (&argument, &parameter) in edge.arguments.iter().zip(&target.parameters) {
                if function.owns(parameter) {
                    passed.give_up(roots.of(argument), block)?;
                }
            }
            let expected = on_entry[edge.target].get_or_insert_with(|| passed.clone());
            if *expected != passed && !target.is_dead_end() {
                return fault(edge.target, "the paths that meet here hold different counts");
            }
        }
    }
    Ok(())
}
