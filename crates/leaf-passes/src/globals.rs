//! Makes top-level bindings cheaper than memory with a flag to check.

use cranelift_entity::{EntitySet, SecondaryMap};
use leaf_mir::analysis::{Cfg, Definitions, Dominators};
use leaf_mir::{Block, Exit, Function, FunctionId, Global, Name, Op, Program, Slot, SlotData};

use crate::call_graph::possible_callees;
use crate::edit::append_effect;

/// Turns each binding that only its module's top level uses into a local variable there.
pub(crate) fn localize(program: &mut Program) {
    if program.globals.is_empty() {
        return;
    }
    let mut users = SecondaryMap::<Global, Vec<FunctionId>>::new();
    for (id, function) in &program.functions {
        for instruction in function.instructions() {
            if let Op::LoadGlobal(global) | Op::StoreGlobal(global) = instruction.op
                && users[global].last() != Some(&id)
            {
                users[global].push(id);
            }
        }
    }
    // The top level sets every binding, so a sole user is the top level.
    let mut sole_users: Vec<_> =
        users.values().filter(|users| users.len() == 1).map(|users| users[0]).collect();
    sole_users.sort_unstable();
    sole_users.dedup();

    for id in sole_users {
        let function = &mut program.functions[id];
        let mut slots = SecondaryMap::<Global, Option<Slot>>::new();
        for instruction in function.blocks.values_mut().flat_map(|block| &mut block.instructions) {
            let (Op::LoadGlobal(global) | Op::StoreGlobal(global)) = instruction.op else {
                continue;
            };
            if users[global].len() == 1 {
                let data = &program.globals[global];
                let name = data.name.rsplit('.').next().map(Name::new);
                let slot = SlotData { ty: data.ty, name, location: instruction.location };
                let slot = *slots[global].get_or_insert_with(|| function.slots.push(slot));
                let is_load = instruction.arguments.is_empty();
                instruction.op = if is_load { Op::LoadSlot(slot) } else { Op::StoreSlot(slot) };
            }
        }
        for block in returning_blocks(function) {
            for &slot in slots.values().flatten() {
                append_effect(function, block, Op::EndSlot(slot), &[]);
            }
        }
    }
}

fn returning_blocks(function: &Function) -> Vec<Block> {
    let returns = |block: &Block| function.blocks[*block].terminator.exit == Exit::Return;
    function.blocks.keys().filter(returns).collect()
}

/// Finds the globals that are certainly set before they are read, by following start-up in order.
pub(crate) fn prove_set(program: &mut Program) {
    let mut startup = Startup {
        program,
        set: EntitySet::new(),
        read_early: EntitySet::new(),
        reached: EntitySet::new(),
    };
    startup.follow(program.entry);
    let read_early = startup.read_early;
    for (global, data) in &mut program.globals {
        data.may_be_unset = read_early.contains(global);
    }
}

struct Startup<'p> {
    program: &'p Program,
    set: EntitySet<Global>,
    read_early: EntitySet<Global>,
    /// Functions whose reads were judged. More is set as time goes on, so once is enough.
    reached: EntitySet<FunctionId>,
}

impl Startup<'_> {
    /// Visits the entry function, or one that it calls, in the order in which it runs. Only the
    /// blocks on its spine, through which every return passes, are sure to run.
    fn follow(&mut self, id: FunctionId) {
        let function = &self.program.functions[id];
        let cfg = Cfg::new(function);
        let dominators = Dominators::new(&cfg);
        let returns = returning_blocks(function);
        let is_on_spine = |block| {
            !returns.is_empty() && returns.iter().all(|&end| dominators.dominates(block, end))
        };
        let mut depth = SecondaryMap::<Block, u32>::new();
        for &block in cfg.order() {
            let above = dominators.parent(block).map_or(0, |parent| depth[parent]);
            depth[block] = above + u32::from(is_on_spine(block));
        }
        let mut blocks = cfg.order().to_vec();
        blocks.sort_by_key(|&block| depth[block]);

        for block in blocks {
            for instruction in &function.blocks[block].instructions {
                match instruction.op {
                    Op::StoreGlobal(global) if is_on_spine(block) => _ = self.set.insert(global),
                    Op::LoadGlobal(global) => self.read(global),
                    Op::Call(callee) if id == self.program.entry && is_on_spine(block) => {
                        self.follow(callee);
                    }
                    _ => self.reach(possible_callees(self.program, instruction).collect()),
                }
            }
        }
    }

    fn reach(&mut self, mut pending: Vec<FunctionId>) {
        while let Some(id) = pending.pop() {
            if !self.reached.insert(id) {
                continue;
            }
            for instruction in self.program.functions[id].instructions() {
                if let Op::LoadGlobal(global) = instruction.op {
                    self.read(global);
                }
                pending.extend(possible_callees(self.program, instruction));
            }
        }
    }

    fn read(&mut self, global: Global) {
        if !self.set.contains(global) {
            self.read_early.insert(global);
        }
    }
}

/// Replaces the reads of each global that only ever holds one constant, and gives the functions
/// that changed.
pub(crate) fn propagate_constants(program: &mut Program) -> Vec<FunctionId> {
    let mut stored = SecondaryMap::<Global, Vec<Option<Op>>>::new();
    for function in program.functions.values() {
        let mut definitions = None;
        for instruction in function.instructions() {
            if let Op::StoreGlobal(global) = instruction.op {
                let definitions = definitions.get_or_insert_with(|| Definitions::new(function));
                let source = definitions.instruction(function, instruction.arguments[0]);
                let constant = source.map(|it| &it.op).filter(|op| matches!(op, Op::Const(_)));
                stored[global].push(constant.cloned());
            }
        }
    }
    let mut changed = Vec::new();
    for (id, function) in &mut program.functions {
        for instruction in function.instructions_mut() {
            if let Op::LoadGlobal(global) = instruction.op
                && !program.globals[global].may_be_unset
                && let [Some(constant), others @ ..] = &stored[global][..]
                && others.iter().all(|other| other.as_ref() == Some(constant))
            {
                instruction.op = constant.clone();
                changed.push(id);
            }
        }
    }
    changed.dedup();
    changed
}
