//! Turns slots into SSA values, by the method of Cytron and others: a slot becomes a parameter of
//! each block where two of its stores may meet and it is still going to be read.

use cranelift_entity::SecondaryMap;
use leaf_mir::analysis::{Cfg, CountedTypes, Dominators};
use leaf_mir::{Block, Constant, Function, Instruction, Location, Op, Slot, Value, ValueData};
use smallvec::SmallVec;

use crate::edit::{Substitution, sort_blocks};

/// What is left of a user's variable.
#[derive(Clone, Copy)]
pub(crate) enum Variables<'a> {
    /// Only its name, on the values that it held.
    Erase,
    /// Also a `Show` at each store, and a `KeepAlive` where its scope ends.
    KeepForDebugger(&'a CountedTypes),
}

pub(crate) fn promote(function: &mut Function, variables: Variables) {
    sort_blocks(function);
    if function.slots.is_empty() {
        return;
    }
    // What a generator's frame holds must not depend on whether it is being debugged.
    let keeps_alive = |function: &Function, slot: Slot| match variables {
        Variables::KeepForDebugger(counted) => {
            function.generator.is_none() && counted.contains(function.slots[slot].ty)
        }
        Variables::Erase => false,
    };
    for block in function.blocks.keys() {
        let mut instructions = std::mem::take(&mut function.blocks[block].instructions);
        instructions.retain(|it| !matches!(it.op, Op::EndSlot(s) if !keeps_alive(function, s)));
        function.blocks[block].instructions = instructions;
    }

    let cfg = Cfg::new(function);
    let dominators = Dominators::new(&cfg);
    let joins = place_parameters(function, &cfg, &dominators);
    let shows = matches!(variables, Variables::KeepForDebugger(_));
    Renamer::new(shows).run(function, &dominators, &joins);
    if !function.instructions().any(|it| matches!(it.op, Op::Show(_))) {
        function.slots.clear();
    }
}

#[derive(Clone, Default)]
struct Accesses {
    stores: SmallVec<[Block; 2]>,
    /// The blocks that read the slot before they store to it.
    reads: SmallVec<[Block; 2]>,
}

fn find_accesses(function: &Function) -> SecondaryMap<Slot, Accesses> {
    let mut accesses = SecondaryMap::<Slot, Accesses>::with_capacity(function.slots.len());
    for (block, data) in &function.blocks {
        for instruction in &data.instructions {
            let (Op::LoadSlot(slot) | Op::EndSlot(slot) | Op::StoreSlot(slot)) = instruction.op
            else {
                continue;
            };
            let Accesses { stores, reads } = &mut accesses[slot];
            if stores.last() == Some(&block) {
                continue;
            }
            if matches!(instruction.op, Op::StoreSlot(_)) {
                stores.push(block);
            } else if reads.last() != Some(&block) {
                reads.push(block);
            }
        }
    }
    accesses
}

/// For each block, the slots that become its parameters.
type Joins = SecondaryMap<Block, Vec<Slot>>;

fn place_parameters(function: &Function, cfg: &Cfg, dominators: &Dominators) -> Joins {
    let frontiers = dominators.frontiers(cfg);
    let mut joins = Joins::new();
    // Each block is marked with the last slot of which the fact was true, so nothing is cleared.
    let mut stored = SecondaryMap::<Block, Option<Slot>>::new();
    let (mut live, mut met) = (stored.clone(), stored.clone());
    let mut pending = Vec::new();
    for (slot, Accesses { stores, reads }) in find_accesses(function).iter() {
        let is_dominated =
            |store: Block, read: Block| store != read && dominators.dominates(store, read);
        if reads.is_empty()
            || matches!(stores[..], [store] if reads.iter().all(|&read| is_dominated(store, read)))
        {
            continue;
        }
        stores.iter().for_each(|&block| stored[block] = Some(slot));
        pending.extend(reads);
        while let Some(block) = pending.pop() {
            if live[block].replace(slot) != Some(slot) {
                pending
                    .extend(cfg.predecessors(block).iter().filter(|&&it| stored[it] != Some(slot)));
            }
        }
        pending.extend(stores);
        while let Some(block) = pending.pop() {
            for &join in &frontiers[block] {
                if met[join].replace(slot) != Some(slot) && live[join] == Some(slot) {
                    joins[join].push(slot);
                    pending.push(join);
                }
            }
        }
    }
    joins
}

/// Walks the dominator tree, knowing which value each slot holds.
struct Renamer {
    shows: bool,
    current: SecondaryMap<Slot, Option<Value>>,
    /// What each store replaced, to be put back on leaving the blocks that it dominates.
    undo: Vec<(Block, Slot, Option<Value>)>,
    loads: Substitution,
    /// Stand-ins for slots that some path has not stored to. Such a path never reads them.
    vacancies: Vec<Instruction>,
}

impl Renamer {
    fn new(shows: bool) -> Renamer {
        let (current, loads) = Default::default();
        Renamer { shows, current, undo: Vec::new(), loads, vacancies: Vec::new() }
    }

    fn run(mut self, function: &mut Function, dominators: &Dominators, joins: &Joins) {
        for &block in dominators.preorder() {
            while let Some(&(home, slot, previous)) = self.undo.last()
                && !dominators.dominates(home, block)
            {
                self.current[slot] = previous;
                self.undo.pop();
            }
            for &slot in &joins[block] {
                let data = function.slots[slot];
                let parameter = function.values.push(ValueData { ty: data.ty, name: data.name });
                function.blocks[block].parameters.push(parameter);
                self.set(block, slot, parameter);
            }
            let mut instructions = std::mem::take(&mut function.blocks[block].instructions);
            instructions.retain_mut(|instruction| self.rename(function, block, instruction));
            function.blocks[block].instructions = instructions;

            let mut edges = std::mem::take(&mut function.blocks[block].terminator.edges);
            for edge in &mut edges {
                let passed = joins[edge.target].iter().map(|&slot| self.get(function, slot));
                edge.arguments.extend(passed);
            }
            function.blocks[block].terminator.edges = edges;
        }
        self.loads.apply(function);
        function.blocks[Block::ENTRY].instructions.splice(..0, self.vacancies);
    }

    /// Says whether the instruction stays.
    fn rename(&mut self, function: &mut Function, block: Block, it: &mut Instruction) -> bool {
        match it.op {
            Op::LoadSlot(slot) => {
                let value = self.get(function, slot);
                self.loads.replace(it.result, value);
                false
            }
            Op::StoreSlot(slot) => {
                let value = self.loads.resolve(it.arguments[0]);
                let name = function.slots[slot].name;
                function.values[value].name = function.values[value].name.or(name);
                self.set(block, slot, value);
                it.op = Op::Show(slot);
                self.shows && name.is_some()
            }
            Op::EndSlot(slot) => {
                it.op = Op::KeepAlive;
                it.arguments.extend(self.current[slot]);
                self.current[slot].is_some()
            }
            _ => true,
        }
    }

    fn set(&mut self, block: Block, slot: Slot, value: Value) {
        self.undo.push((block, slot, self.current[slot].replace(value)));
    }

    fn get(&mut self, function: &mut Function, slot: Slot) -> Value {
        self.current[slot].unwrap_or_else(|| {
            let (op, ty) = (Op::Const(Constant::Vacant), function.slots[slot].ty);
            let vacancy = function.instruction(op, &[], ty, Location::CALLER);
            let value = vacancy.result;
            self.vacancies.push(vacancy);
            value
        })
    }
}
