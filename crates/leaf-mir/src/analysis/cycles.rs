//! Which objects the cycle collector must look at.
//!
//! An object can only refer to older ones until something is written into it. So a cycle of
//! objects needs a cycle of types that passes through a slot which the program writes.

use cranelift_entity::{EntityRef, EntitySet};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashSet;

use crate::{ListOp, Op, Program, Type};

/// The types that can lie on a cycle.
pub fn collectable_types(program: &Program) -> EntitySet<Type> {
    let node = |ty: Type| NodeIndex::new(ty.index());
    let mut holds = DiGraph::<(), ()>::new();
    for _ in program.types.iter() {
        holds.add_node(());
    }
    for (ty, _) in program.types.iter() {
        holds.extend_with_edges(program.types.parts(ty).iter().map(|&part| (node(ty), node(part))));
    }

    let mut upcasts = FxHashSet::default();
    let mut writes = Vec::new();
    for function in program.functions.values() {
        for instruction in function.instructions() {
            let first = || function.type_of(instruction.arguments[0]);
            match instruction.op {
                Op::Upcast => {
                    let dynamic = function.type_of(instruction.result);
                    if upcasts.insert((dynamic, first())) {
                        holds.add_edge(node(dynamic), node(first()), ());
                    }
                }
                Op::SetField(_) | Op::InitField(_) => {
                    writes.push((first(), function.type_of(instruction.arguments[1])));
                }
                Op::List(ListOp::Set | ListOp::Init | ListOp::Move) => {
                    writes.extend(program.types.element(first()).map(|element| (first(), element)));
                }
                _ => {}
            }
        }
    }

    let components = kosaraju_scc(&holds);
    let mut component_of = vec![0; holds.node_count()];
    for (number, component) in components.iter().enumerate() {
        for member in component {
            component_of[member.index()] = number;
        }
    }
    let mut collectable = EntitySet::new();
    for (holder, held) in writes {
        let component = component_of[holder.index()];
        if component == component_of[held.index()] && !collectable.contains(holder) {
            for member in &components[component] {
                collectable.insert(Type::new(member.index()));
            }
        }
    }
    collectable
}
