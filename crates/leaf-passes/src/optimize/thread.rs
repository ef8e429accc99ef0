//! Sends an edge straight past a test whose answer it already knows.
//!
//! An inlined generator is a loop around a `switch` on its state, and each way back to the top
//! sets that state to a constant. Threading those edges leaves the plain loop that the generator
//! was written as. The same goes for a `match` on an `Option` that was only just made.

use cranelift_entity::{EntitySet, SecondaryMap};
use leaf_mir::analysis::{Cfg, Definition, Definitions};
use leaf_mir::{Block, Constant, Exit, Function, Op, Terminator, Type, Value};

use super::simplify::compare;
use crate::edit::{demote, duplicate_blocks};
use crate::promote::{Variables, promote};

/// The most instructions that are copied to skip one test.
const MOST_COPIED: usize = 24;
/// The most blocks between a parameter and the test of it.
const LONGEST_PATH: usize = 5;

struct Thread {
    /// From the block that has the tested parameter to the one that tests it.
    path: Vec<Block>,
    /// For each edge of the test that some edges into the path are known to take: those edges.
    shortcuts: Vec<(usize, Vec<(Block, usize)>)>,
}

pub(super) fn thread_jumps(function: &mut Function) -> bool {
    let threads = find_threads(function);
    if threads.is_empty() {
        return false;
    }
    let copied = threads.iter().flat_map(|thread| &thread.path);
    let defined: Vec<_> = copied.flat_map(|&block| function.blocks[block].definitions()).collect();
    demote(function, defined);

    for Thread { path, shortcuts } in threads {
        for (outcome, edges) in shortcuts {
            let (copies, _) = duplicate_blocks(function, &path);
            for (step, &copy) in copies.iter().enumerate() {
                let terminator = &mut function.blocks[copy].terminator;
                let Some(&next) = path.get(step + 1) else {
                    *terminator =
                        Terminator::jump(terminator.edges[outcome].clone(), terminator.location);
                    break;
                };
                let onward = terminator.edges.iter_mut().filter(|edge| edge.target == next);
                onward.for_each(|edge| edge.target = copies[step + 1]);
            }
            for (from, edge) in edges {
                function.blocks[from].terminator.edges[edge].target = copies[0];
            }
        }
    }
    promote(function, Variables::Erase);
    true
}

/// Finds threads that do not touch each other.
fn find_threads(function: &Function) -> Vec<Thread> {
    let cfg = Cfg::new(function);
    let facts = Facts { function, definitions: Definitions::new(function) };
    let mut incoming = SecondaryMap::<Block, Vec<(Block, usize)>>::new();
    for (block, data) in &function.blocks {
        for (index, edge) in data.terminator.edges.iter().enumerate() {
            incoming[edge.target].push((block, index));
        }
    }

    let mut threads = Vec::new();
    let mut touched = EntitySet::new();
    for (block, data) in &function.blocks {
        let terminator = &data.terminator;
        let (Exit::Branch | Exit::Switch(_), Some(operand)) =
            (&terminator.exit, terminator.operand)
        else {
            continue;
        };
        let Some((head, index)) = facts.tested_parameter(operand) else { continue };
        let Some(path) = facts.path(&cfg, head, block) else { continue };

        let mut shortcuts: Vec<(usize, Vec<_>)> = Vec::new();
        for &(from, edge) in incoming[head].iter().filter(|(from, _)| !path.contains(from)) {
            let argument = function.blocks[from].terminator.edges[edge].arguments[index];
            let Some(bits) = facts.evaluate(operand, argument) else { continue };
            let outcome = terminator.edge_for(bits);
            match shortcuts.iter_mut().find(|(known, _)| *known == outcome) {
                Some((_, edges)) => edges.push((from, edge)),
                None => shortcuts.push((outcome, vec![(from, edge)])),
            }
        }
        let sources = shortcuts.iter().flat_map(|(_, edges)| edges).map(|&(from, _)| from);
        let involved: Vec<_> = path.iter().copied().chain(sources).collect();
        if !shortcuts.is_empty() && involved.iter().all(|&block| !touched.contains(block)) {
            touched.extend(involved);
            threads.push(Thread { path, shortcuts });
        }
    }
    threads
}

struct Facts<'f> {
    function: &'f Function,
    definitions: Definitions,
}

impl Facts<'_> {
    fn op(&self, value: Value) -> Option<(&Op, &[Value])> {
        self.definitions.instruction(self.function, value).map(|it| (&it.op, &it.arguments[..]))
    }

    /// The block parameter that decides `operand`: as it is, by its tag, or by a comparison of its
    /// tag. Comparisons of numbers are left out, since threading those would unroll loops.
    fn tested_parameter(&self, operand: Value) -> Option<(Block, usize)> {
        match (self.definitions.get(operand)?, self.op(operand)) {
            (Definition::Parameter { block, index }, _) => Some((block, index as usize)),
            (_, Some((Op::Tag, &[tested]))) if self.op(tested).is_none() => {
                self.tested_parameter(tested)
            }
            (_, Some((Op::Compare(_), &[tag, _]))) if *self.op(tag)?.0 == Op::Tag => {
                self.tested_parameter(tag)
            }
            _ => None,
        }
    }

    /// The value of `operand` when the parameter that decides it is `argument`.
    fn evaluate(&self, operand: Value, argument: Value) -> Option<u64> {
        let bits = |value| match self.op(value)?.0 {
            Op::Const(Constant::Bits(bits)) => Some(*bits),
            Op::Variant(variant) => Some((*variant).into()),
            _ => None,
        };
        match self.op(operand) {
            Some((Op::Compare(comparison), &[_, other])) => {
                let other = (bits(other)?, self.function.type_of(other));
                Some(compare(*comparison, (bits(argument)?, Type::INT), other).into())
            }
            _ => bits(argument),
        }
    }

    /// The blocks from `head` to `test`, if there is one way only and it is short.
    fn path(&self, cfg: &Cfg, head: Block, test: Block) -> Option<Vec<Block>> {
        let mut path = vec![test];
        while path[0] != head {
            let &[previous] = cfg.predecessors(path[0]) else { return None };
            (path.len() < LONGEST_PATH).then(|| path.insert(0, previous))?;
        }
        let size: usize = path.iter().map(|&it| self.function.blocks[it].instructions.len()).sum();
        (head != Block::ENTRY && size <= MOST_COPIED).then_some(path)
    }
}
