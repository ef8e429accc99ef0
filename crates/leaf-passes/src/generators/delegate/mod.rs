//! Makes a recursive walk cost O(1) a value.
//!
//! In `for x in walk(left) yield x`, each value climbs through every level of the recursion. Where
//! generators delegate to each other in a cycle, we put their bodies into one and keep the
//! recursion on an explicit stack: a delegation pushes what its continuation needs and jumps to
//! the other body, and a return pops. What is left is a generator that makes no others.

mod stack;
mod subtrees;

use cranelift_entity::SecondaryMap;
use leaf_mir::analysis::{Cfg, Definitions, Liveness};
use leaf_mir::{
    Block, Builder, Constant, Edge, Exit, Function, FunctionId, Location, Op, Program, Terminator,
    Types, Value,
};

use self::stack::Stack;
use crate::call_graph::CallGraph;
use crate::edit::{append_body, sort_blocks, split_at};
use crate::promote::{Variables, promote};

/// Each member of a cycle gets a copy of every body, so the cost is quadratic.
const LARGEST_MERGED_SIZE: usize = 20_000;

/// Settles every `CanYieldAll`; with `merge` off, all to `false`.
pub(crate) fn delegate(program: &mut Program, merge: bool) {
    let generators = || program.functions.iter().filter(|(_, it)| it.generator.is_some());
    let mut delegates = SecondaryMap::<FunctionId, Vec<FunctionId>>::new();
    for (id, function) in generators() {
        let step = |it: &Function| it.generator.map(|generator| generator.step);
        let callees = delegations(function).into_iter().filter_map(|(_, callee)| callee);
        delegates[id].extend(callees.filter(|&it| step(&program.functions[it]) == step(function)));
    }
    let mut cycles = Vec::new();
    if merge && delegates.values().any(|callees| !callees.is_empty()) {
        let graph = CallGraph::from_callees(program, delegates);
        let size = |id: &FunctionId| program.functions[*id].size();
        let mergeable = graph.components.iter().filter(|members| {
            graph.is_cycle(members)
                && members.iter().map(size).sum::<usize>() * members.len() <= LARGEST_MERGED_SIZE
        });
        cycles.extend(mergeable.cloned());
    }

    for id in generators().map(|(id, _)| id).collect::<Vec<_>>() {
        let cycle = cycles.iter().find(|members| members.contains(&id));
        choose_branches(&mut program.functions[id], cycle.map_or(&[], Vec::as_slice));
    }
    for members in cycles {
        let bodies: Vec<_> =
            members.iter().map(|&id| (id, program.functions[id].clone())).collect();
        for &id in &members {
            program.functions[id] = merge_bodies(id, &bodies, &mut program.types);
        }
    }
}

/// The result of each `CanYieldAll`, and the function whose call made its generator.
fn delegations(function: &Function) -> Vec<(Value, Option<FunctionId>)> {
    let definitions = Definitions::new(function);
    let callee = |generator| match definitions.instruction(function, generator)?.op {
        Op::Call(callee) => Some(callee),
        _ => None,
    };
    let questions = function.instructions().filter(|it| it.op == Op::CanYieldAll);
    questions.map(|question| (question.result, callee(question.arguments[0]))).collect()
}

/// Keeps the `YieldAll` of each delegation into `cycle`, and the loop of every other.
fn choose_branches(function: &mut Function, cycle: &[FunctionId]) {
    for (question, callee) in delegations(function) {
        let answer = callee.is_some_and(|callee| cycle.contains(&callee));
        for block in function.blocks.values_mut() {
            for instruction in block.instructions.iter_mut().filter(|it| it.result == question) {
                instruction.replace_op(Op::Const(Constant::Bits(answer.into())));
            }
            if block.terminator.operand == Some(question) {
                let taken = block.terminator.edges[usize::from(!answer)].clone();
                block.terminator = Terminator::jump(taken, block.terminator.location);
            }
        }
    }
    sort_blocks(function);
}

/// Where a body goes on once the generator that it delegated to has finished.
struct Continuation {
    /// Ends in the jump to the other body.
    leaves: Block,
    resumes: Block,
    live: Vec<Value>,
}

fn merge_bodies(id: FunctionId, bodies: &[(FunctionId, Function)], types: &mut Types) -> Function {
    let own = bodies.iter().position(|(member, _)| *member == id).unwrap_or_default();
    let original = &bodies[own].1;
    let mut merged =
        Function::new(original.name.clone(), original.module, original.location, original.result);
    merged.generator = original.generator;
    let mut builder = Builder::new(merged);
    builder.location = Location::CALLER;
    for &parameter in original.parameters() {
        let copy = builder.parameter(original.type_of(parameter));
        builder.function.values[copy] = original.values[parameter];
    }
    let heads: Vec<_> =
        bodies.iter().map(|(_, body)| append_with_variables(&mut builder, body)).collect();
    let arguments = builder.function.parameters().to_vec();
    builder.jump(heads[own], &arguments);

    let head_of = |callee| heads[bodies.iter().position(|(id, _)| *id == callee).unwrap_or(own)];
    let continuations = cut_at_delegations(&mut builder.function, head_of);
    if !continuations.is_empty() {
        Stack::new(&mut builder, types, &continuations).connect(&continuations);
    }
    let mut merged = builder.finish();
    promote(&mut merged, Variables::Erase);
    merged
}

/// Appends a body together with the slots that its `Show`s name.
fn append_with_variables(builder: &mut Builder, body: &Function) -> Block {
    let mut body = body.clone();
    let slots: Vec<_> =
        body.slots.values().map(|&data| builder.function.slots.push(data)).collect();
    for instruction in body.instructions_mut() {
        if let Op::Show(slot) = &mut instruction.op {
            *slot = slots[slot.as_u32() as usize];
        }
    }
    append_body(&mut builder.function, &body, Location::CALLER)
}

/// Turns each `YieldAll` into a jump to its generator's body, and gives the continuations that do
/// more than return.
fn cut_at_delegations(
    function: &mut Function,
    head_of: impl Fn(FunctionId) -> Block,
) -> Vec<Continuation> {
    let mut cuts = Vec::new();
    let mut pending: Vec<_> = function.blocks.keys().collect();
    while let Some(block) = pending.pop() {
        let instructions = &function.blocks[block].instructions;
        if let Some(position) = instructions.iter().position(|it| it.op == Op::YieldAll) {
            let (yield_all, rest) = split_at(function, block, position);
            function.blocks[block].terminator = Terminator::jump(rest, yield_all.location);
            cuts.push((block, rest, yield_all.arguments[0]));
            pending.push(rest);
        }
    }
    // The bodies are not joined yet, so each needs its own way in to be analysed.
    let way_in = function.blocks[Block::ENTRY].terminator.edges.clone();
    let definitions = Definitions::new(function);
    let call_of = |generator| definitions.instruction(function, generator).cloned();
    let calls: Vec<_> = cuts.iter().filter_map(|&(_, _, generator)| call_of(generator)).collect();
    let head = |op: &Op| if let Op::Call(callee) = op { Some(head_of(*callee)) } else { None };
    let heads: Vec<_> = calls.iter().filter_map(|call| head(&call.op)).collect();
    function.blocks[Block::ENTRY].terminator.edges.extend(heads.iter().map(|&it| Edge::from(it)));
    let liveness = Liveness::new(function, &Cfg::new(function), &definitions, Some);
    function.blocks[Block::ENTRY].terminator.edges = way_in;

    let mut continuations = Vec::new();
    for (((leaves, resumes, generator), call), target) in cuts.into_iter().zip(calls).zip(heads) {
        function.blocks[leaves].terminator.edges = vec![Edge { target, arguments: call.arguments }];
        for block in function.blocks.values_mut() {
            block.instructions.retain(|instruction| instruction.result != generator);
        }
        if !only_returns(function, resumes) {
            let live = liveness.live_in(resumes).to_vec();
            continuations.push(Continuation { leaves, resumes, live });
        }
    }
    continuations
}

fn only_returns(function: &Function, mut block: Block) -> bool {
    // A chain of jumps may be an endless loop.
    for _ in function.blocks.keys() {
        let data = &function.blocks[block];
        match data.terminator.exit {
            _ if !data.instructions.iter().all(|it| it.op.is_pure()) => return false,
            Exit::Jump => block = data.terminator.edges[0].target,
            ref exit => return *exit == Exit::Return,
        }
    }
    false
}
