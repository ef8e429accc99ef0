//! How hard LLVM may work on one function of a release build.
//!
//! Several of its passes take more than linear time in the size of a function, or in the number of
//! tests that lead to a block. Code that reaches these limits is a table or was written by a
//! program, and spends its time in the functions that it calls.

use cranelift_entity::{EntitySet, SecondaryMap};
use leaf_mir::analysis::{Cfg, Dominators};
use leaf_mir::{Block, Function, FunctionId, Op, Program};

/// In MIR instructions.
const LARGEST_OPTIMISED: usize = 12_000;
/// The most instructions that all run, one after another, in a function with no loop.
const LONGEST_RUN: usize = 2_500;
/// The most blocks that dominate one block.
const DEEPEST_BLOCK: usize = 1_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    Full,
    /// Checks and counts are inline and registers are well allocated, but nothing is optimised.
    Reduced,
    /// As in a debug build.
    Least,
}

pub(crate) fn effort(function: &Function) -> Effort {
    let size = function.size();
    if size <= LONGEST_RUN {
        return Effort::Full;
    }
    let cfg = Cfg::new(function);
    let (in_loops, (depth, run)) = (size_in_loops(function, &cfg), longest_path(function, &cfg));
    if size - in_loops > LARGEST_OPTIMISED || (in_loops == 0 && run > LONGEST_RUN) {
        Effort::Least
    } else if size > LARGEST_OPTIMISED || depth > DEEPEST_BLOCK {
        Effort::Reduced
    } else {
        Effort::Full
    }
}

fn block_size(function: &Function, block: Block) -> usize {
    function.blocks[block].instructions.len() + 1
}

/// Each block, and whether it lies between the ends of an edge that leads backwards.
fn blocks_and_loops(cfg: &Cfg) -> impl Iterator<Item = (Block, bool)> {
    let mut loop_end = 0;
    cfg.order().iter().map(move |&block| {
        loop_end = cfg.predecessors(block).iter().map(|&it| cfg.rank(it)).fold(loop_end, u32::max);
        (block, cfg.rank(block) <= loop_end)
    })
}

fn size_in_loops(function: &Function, cfg: &Cfg) -> usize {
    let in_loops = blocks_and_loops(cfg).filter(|&(_, is_in_loop)| is_in_loop);
    in_loops.map(|(block, _)| block_size(function, block)).sum()
}

/// The height of the dominator tree, in blocks and in instructions.
fn longest_path(function: &Function, cfg: &Cfg) -> (usize, usize) {
    let dominators = Dominators::new(cfg);
    let mut paths = SecondaryMap::<Block, (usize, usize)>::new();
    let mut longest = (0, 0);
    for &block in cfg.order() {
        let (depth, run) = dominators.parent(block).map_or((0, 0), |parent| paths[parent]);
        paths[block] = (depth + 1, run + block_size(function, block));
        longest = (longest.0.max(paths[block].0), longest.1.max(paths[block].1));
    }
    longest
}

/// In MIR instructions: how large a function may grow by taking in those that only it calls.
const LARGEST_MERGED: usize = 400;

/// The functions that LLVM is not to inline although they have only one call.
///
/// It would inline them all, whatever their size, and so make one function of a whole tree of
/// calls. That gains little and takes far longer to optimise than the parts do.
pub(crate) fn kept_apart(program: &Program) -> EntitySet<FunctionId> {
    let mut calls = SecondaryMap::<FunctionId, u32>::new();
    for instruction in program.functions.values().flat_map(Function::instructions) {
        if let Op::Call(callee) = instruction.op {
            calls[callee] += 1;
        }
    }
    let mut merging =
        Merging { program, calls, sizes: SecondaryMap::new(), apart: EntitySet::new() };
    for (id, _) in program.functions.iter().filter(|(_, function)| !function.blocks.is_empty()) {
        merging.merged_size(id);
    }
    merging.apart
}

struct Merging<'p> {
    program: &'p Program,
    calls: SecondaryMap<FunctionId, u32>,
    sizes: SecondaryMap<FunctionId, usize>,
    apart: EntitySet<FunctionId>,
}

impl Merging<'_> {
    fn merged_size(&mut self, id: FunctionId) -> usize {
        if self.sizes[id] > 0 {
            return self.sizes[id];
        }
        let function = &self.program.functions[id];
        self.sizes[id] = function.size();
        let cfg = Cfg::new(function);
        let mut callees = Vec::new();
        for (block, is_in_loop) in blocks_and_loops(&cfg) {
            for instruction in &function.blocks[block].instructions {
                if let Op::Call(callee) = instruction.op
                    && self.calls[callee] == 1
                {
                    callees.push((!is_in_loop, self.merged_size(callee), callee));
                }
            }
        }
        // Those that are called in a loop have the most to gain, and then the small ones.
        callees.sort_by_key(|&(is_called_once, size, _)| (is_called_once, size));
        for (is_called_once, size, callee) in callees {
            let limit = if is_called_once { LARGEST_MERGED } else { 3 * LARGEST_MERGED };
            if self.sizes[id] + size <= limit {
                self.sizes[id] += size;
            } else {
                self.apart.insert(callee);
            }
        }
        self.sizes[id]
    }
}
