//! Takes checks out of inner loops.
//!
//! A loop gets a second copy without its bounds and overflow checks, and a *guard* before it that
//! tries each check once, on the extremes of the loop's counters. If the guard fails, the original
//! runs. So nothing changes about what a program prints or where it panics, but the loop that
//! usually runs has one way out, and LLVM can vectorise it.

mod guard;
mod loops;
mod ranges;

use cranelift_entity::EntitySet;
use leaf_mir::analysis::{Cfg, Definitions, Dominators, maybe_vacant};
use leaf_mir::{Block, Builder, Constant, Function, Op, Program, Value};

use self::guard::{Guard, Plan, Rewrite};
use self::loops::Loop;
use crate::edit::{Substitution, demote, duplicate_blocks};
use crate::promote::{Variables, promote};

/// What is known of the function before any loop is copied.
struct Facts<'a> {
    program: &'a Program,
    function: &'a Function,
    cfg: Cfg,
    dominators: Dominators,
    definitions: Definitions,
    maybe_vacant: EntitySet<Value>,
}

/// `None` if no loop is worth a copy.
pub(super) fn version_loops(function: &Function, program: &Program) -> Option<Function> {
    let cfg = Cfg::new(function);
    let dominators = Dominators::new(&cfg);
    let loops = loops::small_innermost(function, &cfg, &dominators);
    if loops.is_empty() {
        return None;
    }
    let (definitions, maybe_vacant) = (Definitions::new(function), maybe_vacant(function));
    let facts = Facts { program, function, cfg, dominators, definitions, maybe_vacant };

    let mut builder = Builder::new(function.clone());
    let plans = loops.iter().filter_map(|it| Some((it, Guard::plan(&mut builder, &facts, it)?)));
    let plans: Vec<_> = plans.collect();
    if plans.is_empty() {
        return None;
    }
    let mut function = builder.finish();
    for (the_loop, plan) in &plans {
        enter_through_guard(&mut function, &facts, the_loop, plan.entry);
    }
    let escaping: Vec<_> = plans.iter().flat_map(|(it, _)| it.escaping_values(&function)).collect();
    demote(&mut function, escaping);
    for (the_loop, plan) in plans {
        add_fast_copy(&mut function, the_loop, plan);
    }
    promote(&mut function, Variables::Erase);
    Some(function)
}

fn enter_through_guard(function: &mut Function, facts: &Facts, the_loop: &Loop, guard: Block) {
    let outside =
        facts.cfg.predecessors(the_loop.header()).iter().filter(|&&it| !the_loop.contains(it));
    for &block in outside {
        let edges = function.blocks[block].terminator.edges.iter_mut();
        edges.filter(|edge| edge.target == the_loop.header()).for_each(|edge| edge.target = guard);
    }
}

fn add_fast_copy(function: &mut Function, the_loop: &Loop, plan: Plan) {
    let (copies, copied_values) = duplicate_blocks(function, &the_loop.blocks);
    function.blocks[copies[0]].label = "loop.unchecked";
    function.blocks[plan.passed].terminator.edges[0].target = copies[0];

    let mut hoisted = Substitution::default();
    for &copy in &copies {
        for edge in &mut function.blocks[copy].terminator.edges {
            let inside = the_loop.blocks.binary_search(&edge.target);
            edge.target = inside.map_or(edge.target, |position| copies[position]);
        }
        for instruction in &mut function.blocks[copy].instructions {
            let is_copy =
                |(original, _): &&(Value, Rewrite)| copied_values[original] == instruction.result;
            match plan.rewrites.iter().find(is_copy) {
                Some((_, Rewrite::Hoisted(value))) => {
                    hoisted.replace(instruction.result, *value);
                    instruction.replace_op(Op::Const(Constant::Vacant));
                }
                Some((_, Rewrite::Unchecked(op))) => instruction.replace_op(op.clone()),
                None => {}
            }
        }
    }
    hoisted.apply(function);
}
