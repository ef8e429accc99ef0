//! How hard LLVM may work on one function of a release build.
//!
//! Several of its passes take more than linear time in the size of a function, or in the number of
//! tests that lead to a block. Code that reaches these limits is a table or was written by a
//! program, and spends its time in the functions that it calls.

use cranelift_entity::SecondaryMap;
use leaf_mir::analysis::{Cfg, Dominators};
use leaf_mir::{Block, Function};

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

/// Counts whatever lies between the ends of an edge that leads backwards.
fn size_in_loops(function: &Function, cfg: &Cfg) -> usize {
    let mut loop_end = 0;
    let mut size = 0;
    for &block in cfg.order() {
        loop_end = cfg.predecessors(block).iter().map(|&it| cfg.rank(it)).fold(loop_end, u32::max);
        if cfg.rank(block) <= loop_end {
            size += block_size(function, block);
        }
    }
    size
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
