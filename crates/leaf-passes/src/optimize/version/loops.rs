//! Finds the loops that are worth a closer look.

use leaf_mir::analysis::{Cfg, Dominators};
use leaf_mir::{Block, Function, Instruction, Op, Value};
use rustc_hash::FxHashSet;

/// In instructions and blocks. The checks of a larger loop are a small part of its time.
const LARGEST_LOOP: usize = 200;
const MOST_LOOPS: usize = 64;

pub(super) struct Loop {
    /// In order, so the header is first.
    pub(super) blocks: Vec<Block>,
    /// The blocks that jump back to the header.
    pub(super) latches: Vec<Block>,
}

/// The loops that hold no other loop and no call. The blocks must be in reverse postorder.
pub(super) fn small_innermost(
    function: &Function,
    cfg: &Cfg,
    dominators: &Dominators,
) -> Vec<Loop> {
    let with_header = |&header: &Block| {
        let latches = cfg.predecessors(header).iter().copied().filter(|&it| it >= header);
        let latches: Vec<_> = latches.collect();
        let mut blocks = vec![header];
        let mut pending = latches.clone();
        while let Some(block) = pending.pop() {
            if !blocks.contains(&block) {
                (dominators.dominates(header, block) && blocks.len() < LARGEST_LOOP)
                    .then_some(())?;
                blocks.push(block);
                pending.extend(cfg.predecessors(block));
            }
        }
        blocks.sort_unstable();
        let is_inner_header =
            |&block: &Block| cfg.predecessors(block).iter().any(|&it| it >= block);
        let found = Loop { blocks, latches };
        let is_call = |it: &Instruction| {
            matches!(it.op, Op::Call(_) | Op::CallVirtual(_) | Op::CallExtern(_))
        };
        let is_suitable = !found.latches.is_empty()
            && !found.blocks[1..].iter().any(is_inner_header)
            && found.instructions(function).count() <= LARGEST_LOOP
            && !found.instructions(function).any(is_call);
        is_suitable.then_some(found)
    };
    cfg.order().iter().filter_map(with_header).take(MOST_LOOPS).collect()
}

impl Loop {
    pub(super) fn header(&self) -> Block {
        self.blocks[0]
    }

    pub(super) fn contains(&self, block: Block) -> bool {
        self.blocks.binary_search(&block).is_ok()
    }

    pub(super) fn instructions<'f>(
        &self,
        function: &'f Function,
    ) -> impl Iterator<Item = &'f Instruction> {
        self.blocks.iter().flat_map(|&block| &function.blocks[block].instructions)
    }

    /// The values that the loop defines and other blocks use.
    pub(super) fn escaping_values(&self, function: &Function) -> Vec<Value> {
        let defined = self.blocks.iter().flat_map(|&block| function.blocks[block].definitions());
        let defined: FxHashSet<_> = defined.collect();
        let outside = function.blocks.iter().filter(|&(block, _)| !self.contains(block));
        outside.flat_map(|(_, data)| data.uses()).filter(|value| defined.contains(value)).collect()
    }
}
