//! Groups functions so that a pass can visit callees before their callers.

use cranelift_entity::{EntityRef, SecondaryMap};
use leaf_mir::{Function, FunctionId, Instruction, Op, Program};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

pub(crate) struct CallGraph {
    pub(crate) callees: SecondaryMap<FunctionId, Vec<FunctionId>>,
    /// Sets of functions that all reach each other. Each comes after those that it calls.
    pub(crate) components: Vec<Vec<FunctionId>>,
}

impl CallGraph {
    /// `reaches` adds the functions that an instruction leads to.
    pub(crate) fn new(
        program: &Program,
        reaches: impl Fn(&Function, &Instruction, &mut Vec<FunctionId>),
    ) -> CallGraph {
        let mut callees = SecondaryMap::<_, Vec<_>>::new();
        for (caller, function) in &program.functions {
            let found = &mut callees[caller];
            function.instructions().for_each(|instruction| reaches(function, instruction, found));
            found.sort_unstable();
            found.dedup();
        }
        CallGraph::from_callees(program, callees)
    }

    pub(crate) fn from_callees(
        program: &Program,
        callees: SecondaryMap<FunctionId, Vec<FunctionId>>,
    ) -> CallGraph {
        let node = |id: FunctionId| NodeIndex::new(id.index());
        let mut graph = DiGraph::<(), ()>::new();
        program.functions.keys().for_each(|_| _ = graph.add_node(()));
        for (caller, found) in callees.iter() {
            graph.extend_with_edges(found.iter().map(|&callee| (node(caller), node(callee))));
        }
        let members = |nodes: Vec<NodeIndex>| {
            nodes.into_iter().map(|node| FunctionId::new(node.index())).collect()
        };
        CallGraph { callees, components: kosaraju_scc(&graph).into_iter().map(members).collect() }
    }

    /// The graph in which a virtual call leads to all its targets.
    pub(crate) fn of_all_calls(program: &Program) -> CallGraph {
        CallGraph::new(program, |_, call, found| found.extend(possible_callees(program, call)))
    }

    pub(crate) fn is_cycle(&self, component: &[FunctionId]) -> bool {
        component.len() > 1 || self.callees[component[0]].contains(&component[0])
    }

    /// Adds to each function's own facts those of everything that it reaches.
    pub(crate) fn propagate<Facts: Clone + Default>(
        &self,
        facts: &mut SecondaryMap<FunctionId, Facts>,
        merge: impl Fn(&mut Facts, &Facts),
    ) {
        for component in &self.components {
            let mut merged = Facts::default();
            let reached = component.iter().flat_map(|&member| &self.callees[member]);
            for &function in reached.chain(component) {
                merge(&mut merged, &facts[function]);
            }
            component.iter().for_each(|&member| facts[member] = merged.clone());
        }
    }
}

pub(crate) fn possible_callees<'p>(
    program: &'p Program,
    instruction: &Instruction,
) -> impl Iterator<Item = FunctionId> + use<'p> {
    let (direct, targets) = match instruction.op {
        Op::Call(callee) => (Some(callee), &[][..]),
        Op::CallVirtual(selector) => (None, &program.selectors[selector].targets[..]),
        _ => (None, &[][..]),
    };
    direct.into_iter().chain(targets.iter().map(|target| target.function))
}
