//! Which values are still needed at the start of each block.
//!
//! Each value is traced backwards from its uses to its one definition, so the cost is the total
//! length of the live ranges that the caller asks about.

use cranelift_entity::SecondaryMap;

use super::{Cfg, Definitions};
use crate::{Block, Function, Value};

pub struct Liveness {
    live_in: SecondaryMap<Block, Vec<Value>>,
}

impl Liveness {
    /// `needs` gives the values that a use of a value keeps alive: itself, others, or none.
    pub fn new<Needs: IntoIterator<Item = Value>>(
        function: &Function,
        cfg: &Cfg,
        definitions: &Definitions,
        needs: impl Fn(Value) -> Needs,
    ) -> Liveness {
        let mut uses = Vec::new();
        for &block in cfg.order() {
            for needed in function.blocks[block].uses().flat_map(&needs) {
                if definitions.block(needed) != Some(block) {
                    uses.push((needed, block));
                }
            }
        }
        uses.sort_unstable();

        let mut live_in = SecondaryMap::<Block, Vec<Value>>::new();
        let mut pending = Vec::new();
        for (value, block) in uses {
            let home = definitions.block(value);
            pending.push(block);
            while let Some(block) = pending.pop() {
                if Some(block) != home && live_in[block].last() != Some(&value) {
                    live_in[block].push(value);
                    pending.extend(cfg.predecessors(block));
                }
            }
        }
        Liveness { live_in }
    }

    /// In order, and without the block's own parameters.
    pub fn live_in(&self, block: Block) -> &[Value] {
        &self.live_in[block]
    }

    /// What some successor needs, perhaps more than once. Edge arguments are uses in the block.
    pub fn live_out(&self, function: &Function, block: Block) -> impl Iterator<Item = Value> {
        let successors = function.blocks[block].terminator.successors();
        successors.flat_map(|successor| self.live_in(successor)).copied()
    }
}
