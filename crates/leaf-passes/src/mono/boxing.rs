//! Decides which enums live on the heap: those that hold themselves, and those too large to copy.
//!
//! The decision for a type depends only on the types inside it, not on the order of the table.

use cranelift_entity::{EntityRef, SecondaryMap};
use leaf_mir::{Type, TypeKind, Types};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

/// The most words that an unboxed enum may take, its tag included.
const MAX_UNBOXED_WORDS: u64 = 16;

/// Every cycle of tuples and enums must pass through an enum for which `may_box` holds.
pub(super) fn box_enums(types: &mut Types, may_box: impl Fn(Type) -> bool) {
    let graph = containment(types);
    let mut sizes = SecondaryMap::new();
    // A component comes after all those that it holds.
    for component in kosaraju_scc(&graph) {
        let is_cycle = component.len() > 1 || graph.contains_edge(component[0], component[0]);
        for ty in component.iter().map(|node| Type::new(node.index())) {
            let is_enum = matches!(types[ty].kind, TypeKind::Enum { .. });
            if is_enum
                && may_box(ty)
                && (is_cycle || words(types, ty, &mut sizes) > MAX_UNBOXED_WORDS)
                && let TypeKind::Enum { boxed, .. } = &mut types[ty].kind
            {
                *boxed = true;
                sizes[ty] = Some(1);
            }
        }
    }
}

/// A node for each type, and an edge from each tuple and enum to what it holds.
fn containment(types: &Types) -> DiGraph<(), ()> {
    let mut graph = DiGraph::new();
    for _ in types.iter() {
        graph.add_node(());
    }
    for (ty, data) in types.iter() {
        if matches!(data.kind, TypeKind::Tuple(_) | TypeKind::Enum { .. }) {
            for part in types.parts(ty) {
                graph.add_edge(NodeIndex::new(ty.index()), NodeIndex::new(part.index()), ());
            }
        }
    }
    graph
}

/// Roughly how many words a value takes, once the enums inside it have been decided.
fn words(types: &Types, ty: Type, sizes: &mut SecondaryMap<Type, Option<u64>>) -> u64 {
    if let Some(size) = sizes[ty] {
        return size;
    }
    let mut total = |parts: &[Type]| parts.iter().map(|&part| words(types, part, sizes)).sum();
    let size = match &types[ty].kind {
        TypeKind::Never => 0,
        TypeKind::Str => 2,
        TypeKind::Tuple(elements) => total(elements),
        TypeKind::Enum { variants, .. } => {
            1 + variants.iter().map(|variant| total(&variant.fields)).max().unwrap_or(0)
        }
        _ => 1,
    };
    sizes[ty] = Some(size);
    size
}
