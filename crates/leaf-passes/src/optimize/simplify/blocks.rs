//! Removes needless blocks and block parameters.

use cranelift_entity::{EntitySet, SecondaryMap};
use leaf_mir::analysis::{Cfg, Definitions, Dominators};
use leaf_mir::{Block, Constant, Exit, Function, Op, Terminator, Value, Values};

use crate::edit::Substitution;

/// Replaces each parameter that is only ever given one value, apart from itself and vacancies.
pub(super) fn remove_trivial_parameters(function: &mut Function) -> bool {
    let mut incoming = SecondaryMap::<Value, Values>::new();
    function.passed_arguments().for_each(|(to, argument)| incoming[to].push(argument));
    let mut vacancies = EntitySet::new();
    let constants = function.blocks[Block::ENTRY].instructions.iter();
    vacancies
        .extend(constants.filter(|it| it.op == Op::Const(Constant::Vacant)).map(|it| it.result));

    let mut placement = None;
    let mut is_available = |value: Value, block: Block| {
        let (definitions, dominators) = placement.get_or_insert_with(|| {
            (Definitions::new(function), Dominators::new(&Cfg::new(function)))
        });
        definitions.block(value).is_some_and(|it| it != block && dominators.dominates(it, block))
    };
    let mut substitution = Substitution::default();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (block, data) in function.blocks.iter().skip(1) {
            for &parameter in &data.parameters {
                if substitution.replaces(parameter) {
                    continue;
                }
                let given = incoming[parameter].iter().map(|&it| substitution.resolve(it));
                let given = given.filter(|&it| it != parameter);
                let vacancy = given.clone().find(|&it| vacancies.contains(it));
                let mut real = given.filter(|&it| !vacancies.contains(it));
                let Some(only) = real.next().or(vacancy) else { continue };
                if real.all(|it| it == only) && (vacancy.is_none() || is_available(only, block)) {
                    substitution.replace(parameter, only);
                    changed = true;
                }
            }
        }
    }
    retain_parameters(function, |parameter| !substitution.replaces(parameter));
    substitution.apply(function)
}

/// Drops the block parameters that `keep` refuses, with their arguments.
pub(super) fn retain_parameters(function: &mut Function, keep: impl Fn(Value) -> bool) {
    let mut kept = SecondaryMap::<Block, Vec<bool>>::new();
    for (block, data) in function.blocks.iter_mut().skip(1) {
        if !data.parameters.iter().all(|&parameter| keep(parameter)) {
            kept[block] = data.parameters.iter().map(|&parameter| keep(parameter)).collect();
            data.parameters.retain(|parameter| keep(*parameter));
        }
    }
    for edge in function.blocks.values_mut().flat_map(|block| &mut block.terminator.edges) {
        let mut kept = kept[edge.target].iter();
        edge.arguments.retain(|_| kept.next() != Some(&false));
    }
}

/// Skips empty blocks, and joins a block to the one that is its only way in.
pub(super) fn merge_blocks(function: &mut Function) -> bool {
    let mut changed = skip_empty_blocks(function);
    let cfg = Cfg::new(function);
    let mut substitution = Substitution::default();
    for &block in cfg.order() {
        while function.blocks[block].terminator.exit == Exit::Jump
            && let edge = function.blocks[block].terminator.edges[0].clone()
            && edge.target != block
            && cfg.predecessors(edge.target).len() == 1
        {
            let next = &mut function.blocks[edge.target];
            for (parameter, &argument) in next.parameters.drain(..).zip(&edge.arguments) {
                substitution.replace(parameter, argument);
            }
            let instructions = std::mem::take(&mut next.instructions);
            let terminator = std::mem::replace(&mut next.terminator, Terminator::UNREACHABLE);
            function.blocks[block].instructions.extend(instructions);
            function.blocks[block].terminator = terminator;
            changed = true;
        }
    }
    substitution.apply(function);
    changed
}

/// The blocks must be in reverse postorder.
fn skip_empty_blocks(function: &mut Function) -> bool {
    let mut uses = SecondaryMap::<Value, u32>::new();
    function.blocks.values().flat_map(|block| block.uses()).for_each(|value| uses[value] += 1);
    // An empty block whose parameters are only passed on.
    let mut skippable = EntitySet::<Block>::new();
    for (block, data) in function.blocks.iter().skip(1) {
        let times_passed = |value| data.terminator.uses().filter(|&it| it == value).count() as u32;
        if data.instructions.is_empty()
            && data.terminator.exit == Exit::Jump
            && data.parameters.iter().all(|&it| uses[it] == times_passed(it))
        {
            skippable.insert(block);
        }
    }
    let mut changed = false;
    // Last first, so that each block's successor already leads as far as it can.
    for block in function.blocks.keys().rev() {
        for index in 0..function.blocks[block].terminator.edges.len() {
            let edge = &function.blocks[block].terminator.edges[index];
            if edge.target <= block || !skippable.contains(edge.target) {
                continue;
            }
            let empty = &function.blocks[edge.target];
            let mut onward = empty.terminator.edges[0].clone();
            if onward.target == edge.target {
                continue;
            }
            for argument in &mut onward.arguments {
                let position = empty.parameters.iter().position(|it| it == argument);
                *argument = position.map_or(*argument, |position| edge.arguments[position]);
            }
            function.blocks[block].terminator.edges[index] = onward;
            changed = true;
        }
    }
    changed
}
