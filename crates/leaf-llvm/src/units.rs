//! Divides a program into codegen units.
//!
//! A debug build divides by source module, so that an edit leaves the other units as they were. A
//! release build keeps callers with their callees, so that LLVM can still inline. Neither depends
//! on the number of threads.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use cranelift_entity::{EntitySet, SecondaryMap};
use leaf_mir::{Function, FunctionId, Op, Program};
use xxhash_rust::xxh3::xxh3_64;

/// In MIR instructions. A module that is larger is dealt out by the hash of each function's name.
const DEBUG_UNIT_SIZE: usize = 16_000;
/// A smaller program is optimised as a whole.
const RELEASE_UNIT_SIZE: usize = 30_000;

pub struct Unit {
    pub name: String,
    pub(crate) members: Vec<Member>,
    /// The unit that defines the classes, the globals and C's `main`.
    pub(crate) has_data: bool,
    /// No other unit will be linked with this one.
    pub(crate) is_alone: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Member {
    pub(crate) function: FunctionId,
    /// Whether another unit may refer to it.
    pub(crate) is_exported: bool,
}

fn defined(program: &Program) -> impl Iterator<Item = (FunctionId, &Function)> {
    program.functions.iter().filter(|(_, function)| !function.blocks.is_empty())
}

pub(crate) fn whole_program(program: &Program) -> Unit {
    let mut functions: Vec<_> = defined(program).collect();
    functions.sort_by_key(|(_, function)| function.is_library());
    let members =
        functions.into_iter().map(|(function, _)| Member { function, is_exported: false });
    Unit { name: "program".to_owned(), members: members.collect(), has_data: true, is_alone: true }
}

pub(crate) fn partition(program: &Program, optimize: bool) -> Vec<Unit> {
    let size: usize = program.functions.values().map(Function::size).sum();
    let mut units = match optimize {
        true if size <= RELEASE_UNIT_SIZE => return vec![whole_program(program)],
        true => by_calls(program, size),
        false => by_module(program),
    };
    let size = |unit: &Unit| -> usize {
        unit.members.iter().map(|member| program.functions[member.function].size()).sum()
    };
    units.sort_by_cached_key(|unit| Reverse(size(unit)));
    units.push(Unit { name: "data".to_owned(), members: vec![], has_data: true, is_alone: false });
    units
}

fn code_unit(name: String, members: Vec<Member>) -> Unit {
    Unit { name, members, has_data: false, is_alone: false }
}

fn by_module(program: &Program) -> Vec<Unit> {
    let mut modules = BTreeMap::<&str, Vec<(FunctionId, &Function)>>::new();
    for (id, function) in defined(program) {
        let module = if function.is_library() { "std" } else { function.module.as_str() };
        modules.entry(module).or_default().push((id, function));
    }
    let mut units = Vec::new();
    for (module, mut functions) in modules {
        functions.sort_by_key(|(_, function)| &function.name);
        let size: usize = functions.iter().map(|(_, function)| function.size()).sum();
        let mut parts = vec![Vec::new(); size.div_ceil(DEBUG_UNIT_SIZE).next_power_of_two()];
        for (id, function) in functions {
            let part = xxh3_64(function.name.as_bytes()) as usize % parts.len();
            parts[part].push(Member { function: id, is_exported: true });
        }
        let is_divided = parts.len() > 1;
        for (number, members) in parts.into_iter().enumerate().filter(|(_, it)| !it.is_empty()) {
            let name = if is_divided { format!("{module}.{number}") } else { module.to_owned() };
            units.push(code_unit(name, members));
        }
    }
    units
}

fn callees(function: &Function) -> impl Iterator<Item = FunctionId> {
    function.instructions().filter_map(|instruction| match instruction.op {
        Op::Call(callee) => Some(callee),
        _ => None,
    })
}

/// Cuts a depth-first walk of the calls into runs of equal size.
fn by_calls(program: &Program, size: usize) -> Vec<Unit> {
    let count = size.div_ceil(RELEASE_UNIT_SIZE).next_multiple_of(2);
    let mut homes = SecondaryMap::<FunctionId, Option<usize>>::new();
    let mut order = Vec::new();
    let mut placed = 0;
    let mut pending: Vec<_> = defined(program).map(|(id, _)| id).chain([program.entry]).collect();
    while let Some(id) = pending.pop() {
        if homes[id].is_none() {
            homes[id] = Some(placed * count / size);
            order.push(id);
            placed += program.functions[id].size();
            pending.extend(callees(&program.functions[id]));
        }
    }

    let mut exported = EntitySet::new();
    exported.insert(program.entry);
    exported.extend(program.selectors.values().flat_map(|it| &it.targets).map(|it| it.function));
    for (caller, function) in defined(program) {
        exported.extend(callees(function).filter(|&callee| homes[callee] != homes[caller]));
    }
    let runs = order.chunk_by(|&a, &b| homes[a] == homes[b]).enumerate().map(|(number, run)| {
        let member = |&function| Member { function, is_exported: exported.contains(function) };
        code_unit(format!("part{number}"), run.iter().map(member).collect())
    });
    runs.collect()
}
