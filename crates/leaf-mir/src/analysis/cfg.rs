//! The order and the predecessors of a function's reachable blocks.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use crate::{Block, Function};

pub struct Cfg {
    order: Vec<Block>,
    /// One more than a block's place in `order`, or 0 if it is unreachable.
    rank: SecondaryMap<Block, u32>,
    predecessors: SecondaryMap<Block, SmallVec<[Block; 4]>>,
}

impl Cfg {
    pub fn new(function: &Function) -> Cfg {
        let count = function.blocks.len();
        let mut rank = SecondaryMap::with_capacity(count);
        let mut order = Vec::with_capacity(count);
        // Taking the last successor first keeps the blocks in the order of their source.
        let visit = |block: Block| (block, function.blocks[block].terminator.successors().rev());
        let mut stack = vec![visit(Block::ENTRY)];
        rank[Block::ENTRY] = 1;
        while let Some((block, successors)) = stack.last_mut() {
            match successors.find(|&successor| rank[successor] == 0) {
                Some(successor) => {
                    rank[successor] = 1;
                    stack.push(visit(successor));
                }
                None => {
                    order.push(*block);
                    stack.pop();
                }
            }
        }
        order.reverse();

        let mut predecessors = SecondaryMap::<Block, SmallVec<_>>::with_capacity(count);
        for (&block, place) in order.iter().zip(1..) {
            rank[block] = place;
            for successor in function.blocks[block].terminator.successors() {
                predecessors[successor].push(block);
            }
        }
        Cfg { order, rank, predecessors }
    }

    /// Reverse postorder: a block comes after all that dominate it.
    pub fn order(&self) -> &[Block] {
        &self.order
    }

    pub fn rank(&self, block: Block) -> u32 {
        self.rank[block]
    }

    pub fn is_reachable(&self, block: Block) -> bool {
        self.rank[block] != 0
    }

    /// One entry for each edge that leads to the block.
    pub fn predecessors(&self, block: Block) -> &[Block] {
        &self.predecessors[block]
    }
}
