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

use crate::effort::{Effort, effort};

/// In MIR instructions. A module that is larger is dealt out by the hash of each function's name.
const DEBUG_UNIT_SIZE: usize = 16_000;
/// A smaller program is optimised as a whole.
const RELEASE_UNIT_SIZE: usize = 30_000;
/// What a function counts for at least. LLVM is slow on a ring of thousands, however small.
const LEAST_WEIGHT: usize = 40;

pub struct Unit {
    pub name: String,
    pub(crate) members: Vec<Member>,
    /// The unit that defines the classes, the globals and C's `main`.
    pub(crate) has_data: bool,
    /// No other unit will be linked with this one.
    pub(crate) is_alone: bool,
    pub(crate) is_optimized: bool,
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

pub(crate) fn whole_program(program: &Program, is_optimized: bool) -> Unit {
    let mut functions: Vec<_> = defined(program).collect();
    functions.sort_by_key(|(_, function)| function.is_library());
    let members =
        functions.into_iter().map(|(function, _)| Member { function, is_exported: false });
    Unit {
        name: "program".to_owned(),
        members: members.collect(),
        has_data: true,
        is_alone: true,
        is_optimized,
    }
}

pub(crate) fn partition(program: &Program, optimize: bool) -> Vec<Unit> {
    let mut units = if optimize { by_calls(program) } else { by_module(program) };
    if matches!(&units[..], [only] if only.is_optimized) {
        return vec![whole_program(program, true)];
    }
    let size = |unit: &Unit| -> usize {
        unit.members.iter().map(|member| program.functions[member.function].size()).sum()
    };
    units.sort_by_cached_key(|unit| Reverse(size(unit)));
    units.push(Unit { has_data: true, ..code_unit("data".to_owned(), vec![], optimize) });
    units
}

fn code_unit(name: String, members: Vec<Member>, is_optimized: bool) -> Unit {
    Unit { name, members, has_data: false, is_alone: false, is_optimized }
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
            units.push(code_unit(name, members, false));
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

fn weight(function: &Function) -> usize {
    function.size().max(LEAST_WEIGHT)
}

/// Cuts a depth-first walk of the calls into runs of equal size. A function that is not to be
/// optimised gets a unit of its own.
fn by_calls(program: &Program) -> Vec<Unit> {
    let (plain, optimized): (Vec<_>, Vec<_>) =
        defined(program).partition(|(_, function)| effort(function) == Effort::Least);
    let size: usize = optimized.iter().map(|(_, function)| weight(function)).sum();
    let count = match size.div_ceil(RELEASE_UNIT_SIZE) {
        ..=1 => 1,
        several => several.next_multiple_of(2),
    };
    let mut homes = SecondaryMap::<FunctionId, Option<usize>>::new();
    plain.iter().zip(count..).for_each(|(&(id, _), home)| homes[id] = Some(home));
    let mut order = Vec::new();
    let mut placed = 0;
    let mut pending: Vec<_> = optimized.iter().map(|&(id, _)| id).chain([program.entry]).collect();
    while let Some(id) = pending.pop() {
        if homes[id].is_none() {
            homes[id] = Some(placed * count / size);
            order.push(id);
            placed += weight(&program.functions[id]);
            pending.extend(callees(&program.functions[id]));
        }
    }
    order.extend(plain.iter().map(|&(id, _)| id));

    let mut exported = EntitySet::new();
    exported.insert(program.entry);
    exported.extend(program.selectors.values().flat_map(|it| &it.targets).map(|it| it.function));
    for (caller, function) in defined(program) {
        exported.extend(callees(function).filter(|&callee| homes[callee] != homes[caller]));
    }
    let runs = order.chunk_by(|&a, &b| homes[a] == homes[b]).enumerate().map(|(number, run)| {
        let member = |&function| Member { function, is_exported: exported.contains(function) };
        code_unit(
            format!("part{number}"),
            run.iter().map(member).collect(),
            homes[run[0]] < Some(count),
        )
    });
    runs.collect()
}
