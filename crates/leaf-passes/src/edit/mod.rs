//! Ways of changing a function that many passes need.

mod copy;
mod demote;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use leaf_mir::analysis::Cfg;
use leaf_mir::{Block, Edge, Function, Instruction, Op, Terminator, Type, Value};

pub(crate) use self::copy::{append_body, duplicate_blocks, inline_call};
pub(crate) use self::demote::demote;

/// Values that are to give way to others.
#[derive(Default)]
pub(crate) struct Substitution {
    replacements: SecondaryMap<Value, Option<Value>>,
    is_used: bool,
}

impl Substitution {
    pub(crate) fn replace(&mut self, old: Value, new: Value) {
        self.replacements[old] = Some(self.resolve(new));
        self.is_used = true;
    }

    pub(crate) fn resolve(&self, mut value: Value) -> Value {
        while let Some(next) = self.replacements[value] {
            value = next;
        }
        value
    }

    pub(crate) fn replaces(&self, value: Value) -> bool {
        self.replacements[value].is_some()
    }

    /// Rewrites every use, and says whether there was anything to replace.
    pub(crate) fn apply(&self, function: &mut Function) -> bool {
        if self.is_used {
            for value in function.blocks.values_mut().flat_map(|block| block.uses_mut()) {
                *value = self.resolve(*value);
            }
        }
        self.is_used
    }
}

/// Drops the unreachable blocks and numbers the rest in reverse postorder.
pub(crate) fn sort_blocks(function: &mut Function) {
    let cfg = Cfg::new(function);
    if cfg.order().iter().copied().eq(function.blocks.keys()) {
        return;
    }
    let mut old: PrimaryMap<Block, _> =
        std::mem::take(&mut function.blocks).into_iter().map(|(_, data)| Some(data)).collect();
    function.blocks = cfg.order().iter().filter_map(|&block| old[block].take()).collect();
    for edge in function.blocks.values_mut().flat_map(|block| &mut block.terminator.edges) {
        edge.target = Block::from_u32(cfg.rank(edge.target) - 1);
    }
}

/// Forgets the values that are no longer defined, so that tables indexed by value stay small.
pub(crate) fn compact_values(function: &mut Function) {
    let old = std::mem::take(&mut function.values);
    let mut renumbered = SecondaryMap::<Value, Option<Value>>::with_capacity(old.len());
    let mut renumber = |value: &mut Value| {
        *value = *renumbered[*value].get_or_insert_with(|| function.values.push(old[*value]));
    };
    for block in function.blocks.values_mut() {
        block.parameters.iter_mut().for_each(&mut renumber);
        block.instructions.iter_mut().for_each(|instruction| renumber(&mut instruction.result));
        block.uses_mut().for_each(&mut renumber);
    }
}

/// Puts an empty block on an edge. The edge's arguments move to the new block's jump.
pub(crate) fn split_edge(function: &mut Function, from: Block, edge: usize) -> Block {
    let middle = function.add_block("edge");
    let terminator = &mut function.blocks[from].terminator;
    let onward = std::mem::replace(&mut terminator.edges[edge], Edge::from(middle));
    function.blocks[middle].terminator = Terminator::jump(onward, terminator.location);
    middle
}

/// Removes the instruction at `position` and moves all that follows it to a new block. The old
/// block is left without a terminator.
pub(crate) fn split_at(
    function: &mut Function,
    block: Block,
    position: usize,
) -> (Instruction, Block) {
    let rest = function.add_block(function.blocks[block].label);
    let data = &mut function.blocks[block];
    let following = data.instructions.split_off(position + 1);
    let removed = data.instructions.remove(position);
    let terminator = std::mem::replace(&mut data.terminator, Terminator::UNREACHABLE);
    function.blocks[rest].instructions = following;
    function.blocks[rest].terminator = terminator;
    (removed, rest)
}

/// Adds an operation that gives nothing to the end of a block.
pub(crate) fn append_effect(function: &mut Function, block: Block, op: Op, arguments: &[Value]) {
    let location = function.blocks[block].terminator.location;
    let instruction = function.instruction(op, arguments, Type::UNIT, location);
    function.blocks[block].instructions.push(instruction);
}

/// Rebuilds each block's instructions: `rewrite` is given each in turn, and pushes what is to
/// stand in its place.
pub(crate) fn rewrite_instructions(
    function: &mut Function,
    mut rewrite: impl FnMut(&mut Function, Instruction, &mut Vec<Instruction>),
) {
    for block in function.blocks.keys() {
        let old = std::mem::take(&mut function.blocks[block].instructions);
        let mut new = Vec::with_capacity(old.len());
        for instruction in old {
            rewrite(function, instruction, &mut new);
        }
        function.blocks[block].instructions = new;
    }
}
