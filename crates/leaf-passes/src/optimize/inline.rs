//! Replaces calls with their callees' bodies.
//!
//! LLVM inlines for the sake of the call itself. We do it where that lets an object disappear,
//! and for small functions, whose counts could otherwise not be left out.

use leaf_mir::analysis::Definitions;
use leaf_mir::{Block, Function, FunctionId, Instruction, Op, Role, Value};

use super::Context;
use super::devirtualize::Classes;
use super::summary::absorption_costs;
use crate::edit::inline_call;

/// The most that is inlined for no other reason than its size.
const SMALL: usize = 30;
/// The most that is inlined to see a closure or a generator that the caller made.
const FUSED: usize = 500;
/// The most that is inlined in all to keep one struct in registers.
const ABSORBED: usize = 150;
/// What costs no more than its call does is inlined even when the budget is spent.
const FREE: usize = 5;

/// How much more may be inlined into one function.
pub(super) struct Budget(usize);

impl Budget {
    pub(super) fn for_function(function: &Function) -> Budget {
        Budget(5_000 + function.size().min(20_000))
    }
}

pub(super) fn inline_calls(
    id: FunctionId,
    function: &mut Function,
    context: &Context,
    budget: &mut Budget,
) -> bool {
    let chosen = choose_calls(id, function, context, budget);
    // Last first, so that the positions of the others still hold.
    for &(block, position, callee) in chosen.iter().rev() {
        inline_call(function, block, position, &context.program.functions[callee]);
    }
    !chosen.is_empty()
}

fn choose_calls(
    id: FunctionId,
    function: &Function,
    context: &Context,
    budget: &mut Budget,
) -> Vec<(Block, usize, FunctionId)> {
    let Context { program, optimizer } = context;
    let definitions = Definitions::new(function);
    let classes = Classes::new(function, &program.types);
    let absorption = absorption_costs(function, optimizer);
    let source = |value: Value| definitions.instruction(function, value);
    let role_if_made_here = |value: Value| {
        let class = match source(value).map(|it| (&it.op, &it.arguments)) {
            Some((Op::New, _)) => function.type_of(value),
            Some((Op::Downcast, arguments)) => classes.of(arguments[0])?,
            _ => classes.of(value)?,
        };
        program.types.role(class)
    };
    let limit = |call: &Instruction, callee: FunctionId| {
        let roles = || call.arguments.iter().filter_map(|&it| role_if_made_here(it));
        let is_recursive =
            optimizer.recursive.contains(callee) && !optimizer.summaries[callee].is_leaf;
        let is_absorbed = |&argument: &Value| {
            role_if_made_here(argument).is_some()
                && absorption[argument].is_some_and(|it| it <= ABSORBED)
        };
        let receiver = call
            .arguments
            .first()
            .filter(|&&it| program.types.role(function.type_of(it)).is_some());
        if receiver.and_then(|&it| role_if_made_here(it)).is_some_and(Role::has_code) {
            FUSED
        } else if is_recursive {
            0
        } else if roles().any(Role::has_code) {
            FUSED
        } else if call.arguments.iter().any(is_absorbed) {
            ABSORBED
        } else {
            SMALL
        }
    };

    let mut chosen = Vec::new();
    for (block, data) in function.blocks.iter().filter(|(_, data)| !data.is_dead_end()) {
        for (position, call) in data.instructions.iter().enumerate() {
            let Op::Call(callee) = call.op else { continue };
            let summary = &optimizer.summaries[callee];
            let Some(cost) = summary.cost.filter(|_| callee != id) else { continue };
            let is_free = cost <= FREE && summary.is_leaf;
            if cost <= limit(call, callee) && (is_free || cost < budget.0) {
                budget.0 = budget.0.saturating_sub(cost + 1);
                chosen.push((block, position, callee));
            }
        }
    }
    chosen
}
