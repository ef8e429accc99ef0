//! The dominator tree, by the iterative method of Cooper, Harvey and Kennedy.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::Cfg;
use crate::Block;

pub struct Dominators {
    parents: SecondaryMap<Block, Option<Block>>,
    preorder: Vec<Block>,
    /// The part of `preorder` that each block's subtree takes up.
    subtrees: SecondaryMap<Block, (u32, u32)>,
}

impl Dominators {
    pub fn new(cfg: &Cfg) -> Dominators {
        let parents = find_parents(cfg);
        let mut sizes = SecondaryMap::<Block, u32>::with_default(1);
        for &block in cfg.order().iter().rev() {
            if let Some(parent) = parents[block] {
                sizes[parent] += sizes[block];
            }
        }
        let mut preorder = cfg.order().to_vec();
        let mut subtrees = SecondaryMap::new();
        let mut next_child = SecondaryMap::<Block, u32>::new();
        for &block in cfg.order() {
            let start = parents[block].map_or(0, |parent| next_child[parent]);
            if let Some(parent) = parents[block] {
                next_child[parent] += sizes[block];
            }
            next_child[block] = start + 1;
            subtrees[block] = (start, start + sizes[block]);
            preorder[start as usize] = block;
        }
        Dominators { parents, preorder, subtrees }
    }

    /// The immediate dominator.
    pub fn parent(&self, block: Block) -> Option<Block> {
        self.parents[block]
    }

    /// Each reachable block, followed at once by all that it dominates.
    pub fn preorder(&self) -> &[Block] {
        &self.preorder
    }

    /// A block dominates itself.
    pub fn dominates(&self, above: Block, below: Block) -> bool {
        let (start, end) = self.subtrees[above];
        (start..end).contains(&self.subtrees[below].0)
    }

    /// For each block, the joins where its dominance ends.
    pub fn frontiers(&self, cfg: &Cfg) -> SecondaryMap<Block, SmallVec<[Block; 2]>> {
        let mut frontiers = SecondaryMap::<Block, SmallVec<_>>::new();
        for &join in cfg.order().iter().filter(|&&block| cfg.predecessors(block).len() > 1) {
            for &predecessor in cfg.predecessors(join) {
                let mut runner = Some(predecessor);
                while let Some(block) = runner
                    && runner != self.parents[join]
                    && frontiers[block].last() != Some(&join)
                {
                    frontiers[block].push(join);
                    runner = self.parents[block];
                }
            }
        }
        frontiers
    }
}

fn find_parents(cfg: &Cfg) -> SecondaryMap<Block, Option<Block>> {
    let mut parents = SecondaryMap::<Block, Option<Block>>::new();
    let mut changed = true;
    while changed {
        changed = false;
        for &block in &cfg.order()[1..] {
            let is_placed = |block: &Block| *block == Block::ENTRY || parents[*block].is_some();
            let common_ancestor = |mut a: Block, mut b: Block| {
                while a != b {
                    let deeper = if cfg.rank(a) > cfg.rank(b) { &mut a } else { &mut b };
                    *deeper = parents[*deeper].unwrap_or(Block::ENTRY);
                }
                a
            };
            // Deepest first, so that the join of a long `elseif` chain climbs the chain once.
            let predecessors = cfg.predecessors(block).iter().rev().copied();
            let parent = predecessors.filter(is_placed).reduce(common_ancestor);
            changed |= parents[block] != parent;
            parents[block] = parent;
        }
    }
    parents
}
