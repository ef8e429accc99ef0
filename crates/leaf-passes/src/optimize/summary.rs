//! What the inliner needs to know about a callee without reading it again.

use cranelift_entity::SecondaryMap;
use leaf_mir::{Exit, Function, FunctionId, Instruction, Op, Program, Value};

use super::Optimizer;

#[derive(Clone, Default)]
pub(super) struct Summary {
    /// Roughly how many machine instructions it is, or `None` if it should never be inlined.
    pub(super) cost: Option<usize>,
    pub(super) is_leaf: bool,
    /// For each parameter that does not escape, how much must be inlined for the caller to see
    /// every use of it.
    pub(super) absorption_costs: Vec<Option<usize>>,
}

impl Summary {
    pub(super) fn of(id: FunctionId, program: &Program, optimizer: &Optimizer) -> Summary {
        let function = &program.functions[id];
        if function.blocks.is_empty() {
            return Summary::default();
        }
        let receiver = function.parameters().first().map(|&it| function.type_of(it));
        let is_own_code =
            receiver.and_then(|ty| program.types.role(ty)).is_some_and(|it| it.has_code());
        // Inlining a generator that makes more of its own kind would never end.
        let unfolds_for_ever = function.instructions().any(|it| {
            it.op == Op::Call(id)
                || is_own_code && it.op == Op::New && Some(function.type_of(it.result)) == receiver
        });
        let only_panics = function.blocks.values().all(|it| it.terminator.exit != Exit::Return);
        let cost = function.blocks.values().map(|block| {
            let instructions: usize = block.instructions.iter().map(instruction_cost).sum();
            let edges = block.terminator.edges.len().saturating_sub(1);
            if block.is_dead_end() { instructions.div_ceil(4) } else { instructions + edges }
        });
        let cost = (!unfolds_for_ever && !only_panics).then(|| cost.sum());

        let nested = absorption_costs(function, optimizer);
        let total = |&parameter: &Value| Some(nested[parameter]?.saturating_add(cost?));
        let mut working = function.blocks.values().filter(|block| !block.is_dead_end());
        let is_call = |it: &Instruction| matches!(it.op, Op::Call(_) | Op::CallVirtual(_));
        Summary {
            cost,
            is_leaf: !working.any(|block| block.instructions.iter().any(is_call)),
            absorption_costs: function.parameters().iter().map(total).collect(),
        }
    }
}

fn instruction_cost(instruction: &Instruction) -> usize {
    match instruction.op {
        Op::Const(_) | Op::Tuple | Op::Project(_) | Op::Tag | Op::Upcast | Op::Downcast => 0,
        Op::Variant(_) | Op::Payload { .. } => 0,
        Op::Call(_) | Op::CallVirtual(_) | Op::CallExtern(_) | Op::New => 4,
        ref op if op.is_pure() => 1,
        _ => 2,
    }
}

/// For each value, what it would cost to inline the calls that it is passed to, or `None` if it
/// would escape all the same.
pub(super) fn absorption_costs(
    function: &Function,
    optimizer: &Optimizer,
) -> SecondaryMap<Value, Option<usize>> {
    let mut costs = SecondaryMap::with_default(Some(0));
    for block in function.blocks.values() {
        block.terminator.uses().for_each(|value| costs[value] = None);
        for instruction in &block.instructions {
            for (position, &argument) in instruction.arguments.iter().enumerate() {
                let added = match instruction.op {
                    Op::Call(callee) if !optimizer.recursive.contains(callee) => optimizer
                        .summaries[callee]
                        .absorption_costs
                        .get(position)
                        .copied()
                        .flatten(),
                    ref op => (position == 0 && op.accessed_field().is_some()).then_some(0),
                };
                costs[argument] =
                    costs[argument].zip(added).map(|(a, b): (usize, _)| a.saturating_add(b));
            }
        }
    }
    costs
}
