//! Writes the `Retain`s and `Release`s that follow from who owns what.

use cranelift_entity::EntitySet;
use leaf_mir::analysis::{Cfg, Definitions, Liveness, Roots, Source};
use leaf_mir::{Block, Exit, Function, Instruction, Location, Op, Type, Value, Values};

use super::borrows::Borrows;
use super::parameters::Conventions;
use crate::edit::{sort_blocks, split_edge};

pub(super) fn insert_counts(
    function: &mut Function,
    cfg: &Cfg,
    roots: &Roots,
    borrows: &Borrows,
    conventions: &Conventions,
) {
    let owners = |value| roots.of(value).into_iter().flat_map(|root| borrows.owners(root));
    let liveness = Liveness::new(function, cfg, &Definitions::new(function), owners);
    let mut dead_ends = EntitySet::new();
    dead_ends.extend(function.blocks.keys().filter(|&it| function.blocks[it].is_dead_end()));
    let mut inserter =
        Inserter { roots, borrows, conventions, liveness, dead_ends, live: EntitySet::new() };

    let mut on_edges = Vec::new();
    for &block in cfg.order() {
        let held = inserter.held_at_end(function, block);
        for edge in 0..function.blocks[block].terminator.edges.len() {
            on_edges.push((block, edge, inserter.along_edge(function, block, edge, &held)));
        }
        inserter.rewrite_block(function, block, &held);
    }
    for (block, edge, counts) in on_edges.into_iter().filter(|(_, _, it)| !it.is_empty()) {
        let target = function.blocks[block].terminator.edges[edge].target;
        let (home, is_at_start) = match function.blocks[block].terminator.exit {
            Exit::Jump => (block, false),
            _ if cfg.predecessors(target).len() == 1
                && function.blocks[target].parameters.is_empty() =>
            {
                (target, true)
            }
            _ => (split_edge(function, block, edge), true),
        };
        let instructions = &mut function.blocks[home].instructions;
        let at = if is_at_start { 0 } else { instructions.len() };
        instructions.splice(at..at, counts);
    }

    let parameters = function.blocks.values().flat_map(|block| block.parameters.iter().copied());
    function.owned_parameters = parameters.filter(|&it| borrows.is_owned(it)).collect();
    function.owned_parameters.sort_unstable();
    for block in function.blocks.values_mut() {
        block.instructions.retain(|instruction| instruction.op != Op::KeepAlive);
    }
    sort_blocks(function);
}

struct Inserter<'a> {
    roots: &'a Roots,
    borrows: &'a Borrows,
    conventions: &'a Conventions,
    liveness: Liveness,
    dead_ends: EntitySet<Block>,
    /// While a block is walked backwards: the owned values that are needed further on.
    live: EntitySet<Value>,
}

impl Inserter<'_> {
    fn owners(&self, value: Value) -> impl Iterator<Item = Value> {
        self.roots.of(value).into_iter().flat_map(|root| self.borrows.owners(root))
    }

    fn owned_root(&self, value: Value) -> Option<Value> {
        self.roots.of(value).filter(|&root| self.borrows.is_owned(root))
    }

    /// The owned values that the function still holds when it comes to the block's terminator.
    fn held_at_end(&self, function: &Function, block: Block) -> Vec<Value> {
        let used = function.blocks[block].terminator.uses().flat_map(|value| self.owners(value));
        let mut held: Vec<_> = self.liveness.live_out(function, block).chain(used).collect();
        held.sort_unstable();
        held.dedup();
        held
    }

    /// Hands `taken` on and gives up the rest of `held`, but for what `is_needed` further on.
    fn hand_over(
        &self,
        function: &mut Function,
        taken: &[Value],
        held: &[Value],
        is_needed: impl Fn(Value) -> bool,
        location: Location,
    ) -> Vec<Instruction> {
        let mut counts = Vec::new();
        let mut moved = Values::new();
        for &value in taken.iter().filter(|&&value| self.roots.of(value).is_some()) {
            match self.owned_root(value).filter(|&it| !is_needed(it) && !moved.contains(&it)) {
                Some(root) => moved.push(root),
                None => counts.push(count(function, Op::Retain, value, location)),
            }
        }
        for &root in held.iter().filter(|&&root| !is_needed(root) && !moved.contains(&root)) {
            counts.push(count(function, Op::Release, root, location));
        }
        counts
    }

    fn along_edge(
        &self,
        function: &mut Function,
        from: Block,
        edge: usize,
        held: &[Value],
    ) -> Vec<Instruction> {
        let terminator = &function.blocks[from].terminator;
        let (edge, location) = (&terminator.edges[edge], terminator.location);
        let (target, parameters) = (edge.target, &function.blocks[edge.target].parameters);
        let passed = edge.arguments.iter().zip(parameters);
        let taken: Values =
            passed.filter(|(_, it)| self.borrows.is_owned(**it)).map(|it| *it.0).collect();
        let needed = self.liveness.live_in(target);
        let held = if self.dead_ends.contains(target) { &[] } else { held };
        self.hand_over(function, &taken, held, |root| needed.binary_search(&root).is_ok(), location)
    }

    fn rewrite_block(&mut self, function: &mut Function, block: Block, held: &[Value]) {
        self.live.extend(held.iter().copied());
        let instructions = std::mem::take(&mut function.blocks[block].instructions);
        let mut reversed = Vec::with_capacity(instructions.len() + 4);
        let terminator = &function.blocks[block].terminator;
        let location = terminator.location;
        if let (Exit::Return, Some(result)) = (&terminator.exit, terminator.operand) {
            let counts = self.hand_over(function, &[result], held, |_| false, location);
            reversed.extend(counts.into_iter().rev());
        }
        for instruction in instructions.into_iter().rev() {
            self.rewrite_instruction(function, instruction, &mut reversed);
        }
        let location = reversed.last().map_or(location, |first| first.location);
        for parameter in function.blocks[block].parameters.clone() {
            if self.borrows.is_owned(parameter) && !self.live.remove(parameter) {
                reversed.push(count(function, Op::Release, parameter, location));
            }
        }
        self.liveness.live_in(block).iter().for_each(|&value| _ = self.live.remove(value));
        reversed.reverse();
        function.blocks[block].instructions = reversed;
        if self.dead_ends.contains(block) {
            function.blocks[block].instructions.retain(|it| it.op != Op::Release);
        }
    }

    fn rewrite_instruction(
        &mut self,
        function: &mut Function,
        instruction: Instruction,
        reversed: &mut Vec<Instruction>,
    ) {
        let (result, location) = (instruction.result, instruction.location);
        let is_owned = self.borrows.is_owned(result);
        let is_read = self.roots.source(&instruction) == Source::Read;
        let is_used = is_owned && self.live.remove(result);
        if is_owned && !is_used && !is_read {
            reversed.push(count(function, Op::Release, result, location));
        }

        let (mut taken, mut lent) = (Values::new(), Values::new());
        for (position, &argument) in instruction.arguments.iter().enumerate() {
            if self.conventions.consumes(&instruction, position, self.roots) {
                taken.push(argument);
            } else {
                lent.extend(self.owners(argument));
            }
        }
        for owner in lent.into_iter().filter(|&owner| self.live.insert(owner)) {
            reversed.push(count(function, Op::Release, owner, location));
        }
        // Straight after the read, while its holder is still alive.
        if is_used && is_read {
            reversed.push(count(function, Op::Retain, result, location));
        }
        reversed.push(instruction);

        let mut held: Values = taken.iter().flat_map(|&value| self.owners(value)).collect();
        held.sort_unstable();
        held.dedup();
        let counts = self.hand_over(function, &taken, &held, |it| self.live.contains(it), location);
        reversed.extend(counts.into_iter().rev());
        self.live.extend(held);
    }
}

fn count(function: &mut Function, op: Op, value: Value, location: Location) -> Instruction {
    function.instruction(op, &[value], Type::UNIT, location)
}
