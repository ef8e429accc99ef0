//! Finds large rings of functions that each take their result type from the next.
//!
//! Salsa finds every such cycle by itself, but in time and memory that grow with the square of its
//! length. A ring of calls by name can be seen without inferring anything.

use leaf_hir::{BodyOwner, Db, Expr, FunctionId, Module, body, function_data, item_tree};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::{FxHashMap, FxHashSet};

use super::evident_result;

/// A smaller ring is left to salsa, so that an ordinary module's bodies are not read for this.
const SMALLEST_RING: usize = 200;

/// As a query of its own, this keeps an edit to one body from reaching the others.
#[salsa::tracked(returns(copy))]
pub(super) fn is_in_large_ring(db: &dyn Db, function: FunctionId) -> bool {
    large_rings(db, function.module(db)).contains(&function)
}

#[salsa::tracked]
fn large_rings(db: &dyn Db, module: Module) -> FxHashSet<FunctionId> {
    let mut functions = item_tree(db, module).functions.clone();
    if functions.len() >= SMALLEST_RING {
        functions.retain(|&it| function_data(db, it).result.is_none());
    }
    if functions.len() < SMALLEST_RING {
        return FxHashSet::default();
    }
    functions.retain(|&it| evident_result(db, it).is_none());
    let mut graph = DiGraph::<FunctionId, ()>::new();
    let nodes: FxHashMap<_, _> = functions.iter().map(|&it| (it, graph.add_node(it))).collect();
    for caller in functions {
        for expr in body(db, BodyOwner::Function(caller)).exprs.values() {
            if let Expr::Function { function, .. } = expr
                && let Some(&callee) = nodes.get(function)
            {
                graph.add_edge(nodes[&caller], callee, ());
            }
        }
    }
    let rings = kosaraju_scc(&graph).into_iter().filter(|ring| ring.len() >= SMALLEST_RING);
    rings.flatten().map(|node| graph[node]).collect()
}
