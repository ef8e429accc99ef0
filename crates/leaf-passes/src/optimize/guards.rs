//! Removes the bookkeeping that catches a list changing under a loop, where it can catch nothing.
//!
//! A loop need not lock its list if nothing in it asks whether a list of that type is locked. If
//! no loop is left that locks a type of list, the question need not be asked. And changes need not
//! be counted if no iterator reads the count.

use cranelift_entity::{EntitySet, SecondaryMap};
use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use leaf_mir::{
    Block, Constant, Exit, Function, FunctionId, Instruction, ListOp, Op, Program, Type, Value,
};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxBuildHasher;

use crate::call_graph::{CallGraph, possible_callees};
use crate::edit::rewrite_instructions;

/// Gives the functions in which a question now has a known answer.
pub(super) fn remove_guards(program: &mut Program) -> Vec<FunctionId> {
    let locked = lists_given_to(ListOp::Lock, program.functions.values());
    let mut asks = SecondaryMap::<FunctionId, FixedBitSet>::new();
    for (id, function) in &program.functions {
        let asked = lists_given_to(ListOp::IsLocked, [function]);
        asks[id] = asked.iter().filter_map(|list| locked.get_index_of(list)).collect();
    }
    CallGraph::of_all_calls(program).propagate(&mut asks, FixedBitSet::union_with);

    for id in program.functions.keys() {
        let function = &program.functions[id];
        let mut needless = EntitySet::new();
        for list in lists_given_to(ListOp::Lock, [function]) {
            let index = locked.get_index_of(&list);
            let may_ask = |instruction: &Instruction| {
                list_of(instruction, ListOp::IsLocked, function) == Some(list)
                    || possible_callees(program, instruction)
                        .any(|callee| index.is_some_and(|index| asks[callee].contains(index)))
            };
            needless.extend(unobserved_locks(function, list, may_ask).unwrap_or_default());
        }
        for block in program.functions[id].blocks.values_mut() {
            block.instructions.retain(|instruction| !needless.contains(instruction.result));
        }
    }

    let locked = lists_given_to(ListOp::Lock, program.functions.values());
    let watched = lists_given_to(ListOp::Changes, program.functions.values());
    let mut answered = Vec::new();
    for (id, function) in &mut program.functions {
        rewrite_instructions(function, |function, mut instruction, output| {
            let is_on = |op, lists: &Lists| {
                list_of(&instruction, op, function).map(|it| lists.contains(&it))
            };
            if is_on(ListOp::NoteChange, &watched) == Some(false) {
                return;
            }
            if is_on(ListOp::IsLocked, &locked) == Some(false) {
                instruction.replace_op(Op::Const(Constant::Bits(false.into())));
                answered.push(id);
            }
            output.push(instruction);
        });
    }
    answered.dedup();
    answered
}

type Lists = IndexSet<Type, FxBuildHasher>;

fn list_of(instruction: &Instruction, op: ListOp, function: &Function) -> Option<Type> {
    (instruction.op == Op::List(op)).then(|| function.type_of(instruction.arguments[0]))
}

fn lists_given_to<'f>(op: ListOp, functions: impl IntoIterator<Item = &'f Function>) -> Lists {
    let lists = |function: &'f Function| {
        function.instructions().filter_map(move |instruction| list_of(instruction, op, function))
    };
    functions.into_iter().flat_map(lists).collect()
}

/// The `Lock`s and `Unlock`s of each stretch of code that holds a lock on a `list` and never asks
/// about one. `None` if they do not pair up within this function.
fn unobserved_locks(
    function: &Function,
    list: Type,
    may_ask: impl Fn(&Instruction) -> bool,
) -> Option<Vec<Value>> {
    // A stretch is named by the result of the `Lock` that opens it.
    let mut stretches = UnionFind::<u32>::new(function.values.len());
    let (mut members, mut observed) = (Vec::new(), Vec::new());
    let mut on_entry = SecondaryMap::<Block, Option<(u32, u32)>>::new();
    let mut pending = vec![(Block::ENTRY, 0, 0)];
    while let Some((block, mut depth, mut stretch)) = pending.pop() {
        let data = &function.blocks[block];
        if let Some((known_depth, known_stretch)) = on_entry[block].filter(|_| !data.is_dead_end())
        {
            (known_depth == depth).then_some(())?;
            if depth > 0 {
                stretches.union(stretch, known_stretch);
            }
            continue;
        }
        on_entry[block] = Some((depth, stretch));
        for instruction in &data.instructions {
            if list_of(instruction, ListOp::Lock, function) == Some(list) {
                stretch = if depth == 0 { instruction.result.as_u32() } else { stretch };
                depth += 1;
                members.push((instruction.result, stretch));
            } else if list_of(instruction, ListOp::Unlock, function) == Some(list) {
                depth = u32::checked_sub(depth, 1)?;
                members.push((instruction.result, stretch));
            } else if depth > 0 && may_ask(instruction) {
                observed.push(stretch);
            }
        }
        (depth == 0 || data.terminator.exit != Exit::Return).then_some(())?;
        pending.extend(data.terminator.successors().map(|next| (next, depth, stretch)));
    }
    // A dead end is visited from each way in, so one instruction may be in several stretches.
    members.sort_unstable();
    for pair in members.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        stretches.union(pair[0].1, pair[1].1);
    }
    let observed: FixedBitSet =
        observed.into_iter().map(|it| stretches.find(it) as usize).collect();
    members.retain(|&(_, stretch)| !observed.contains(stretches.find(stretch) as usize));
    Some(members.into_iter().map(|(result, _)| result).collect())
}
