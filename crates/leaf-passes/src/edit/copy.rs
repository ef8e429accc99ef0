//! Copying code, within a function and between functions.

use leaf_mir::{Block, Edge, Exit, Function, Location, Terminator, Value};
use rustc_hash::FxHashMap;

use super::split_at;

/// Appends a copy of every block of `source`, which has no slots in use, and gives the copy of
/// its entry. Code with no location of its own takes `call_site`.
pub(crate) fn append_body(target: &mut Function, source: &Function, call_site: Location) -> Block {
    let first_block = target.blocks.next_key();
    let first_value = target.values.next_key();
    for &data in source.values.values() {
        target.values.push(data);
    }
    let shift = |value: &mut Value| *value = Value::from_u32(value.as_u32() + first_value.as_u32());
    let locate = |location: &mut Location| {
        if *location == Location::CALLER {
            *location = call_site;
        }
    };
    for block in source.blocks.values() {
        let mut block = block.clone();
        block.parameters.iter_mut().for_each(shift);
        block.uses_mut().for_each(shift);
        for instruction in &mut block.instructions {
            shift(&mut instruction.result);
            locate(&mut instruction.location);
        }
        locate(&mut block.terminator.location);
        for edge in &mut block.terminator.edges {
            edge.target = Block::from_u32(edge.target.as_u32() + first_block.as_u32());
        }
        target.blocks.push(block);
    }
    first_block
}

/// Replaces the call at a position in a block with a copy of its callee.
pub(crate) fn inline_call(
    function: &mut Function,
    block: Block,
    position: usize,
    callee: &Function,
) {
    let (call, rest) = split_at(function, block, position);
    function.blocks[rest].parameters.push(call.result);
    let entry = append_body(function, callee, call.location);
    for copy in function.blocks.values_mut().skip(entry.as_u32() as usize) {
        if copy.terminator.exit == Exit::Return {
            let arguments = copy.terminator.operand.into_iter().collect();
            let location = copy.terminator.location;
            copy.terminator = Terminator::jump(Edge { target: rest, arguments }, location);
        }
    }
    let edge = Edge { target: entry, arguments: call.arguments };
    function.blocks[block].terminator = Terminator::jump(edge, call.location);
}

/// Copies blocks, given in reverse postorder, that pass values to no others except along edges.
/// The copies' edges still lead to the original blocks. Also gives the copy of each value.
pub(crate) fn duplicate_blocks(
    function: &mut Function,
    blocks: &[Block],
) -> (Vec<Block>, FxHashMap<Value, Value>) {
    let mut copies = FxHashMap::default();
    let mut duplicate = |block: Block| {
        let mut data = function.blocks[block].clone();
        let results = data.instructions.iter_mut().map(|instruction| &mut instruction.result);
        for defined in data.parameters.iter_mut().chain(results) {
            let copy = function.values.push(function.values[*defined]);
            copies.insert(std::mem::replace(defined, copy), copy);
        }
        for used in data.uses_mut() {
            *used = copies.get(used).copied().unwrap_or(*used);
        }
        function.blocks.push(data)
    };
    (blocks.iter().map(|&block| duplicate(block)).collect(), copies)
}
