//! Decides which parameters take a count from their caller.
//!
//! A parameter is borrowed unless the function keeps it: stores it, returns it, or passes it to
//! one that does. Then a caller that has no more use for the value can move it in for nothing.

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};
use fixedbitset::FixedBitSet;
use leaf_mir::analysis::{Cfg, CountedTypes, Roots, consumes};
use leaf_mir::{Exit, ExternData, ExternId, Function, FunctionId, Instruction, Program, Value};

use crate::call_graph::CallGraph;

pub(super) struct Conventions {
    owned: SecondaryMap<FunctionId, FixedBitSet>,
    externs: PrimaryMap<ExternId, ExternData>,
}

impl Conventions {
    /// Without `infer`, every parameter is borrowed.
    pub(super) fn new(program: &Program, counted: &CountedTypes, infer: bool) -> Conventions {
        let mut conventions =
            Conventions { owned: SecondaryMap::new(), externs: program.externs.clone() };
        if infer {
            conventions.infer(program, counted);
        }
        conventions
    }

    pub(super) fn owns(&self, function: FunctionId, position: usize) -> bool {
        self.owned[function].contains(position)
    }

    pub(super) fn consumes(&self, call: &Instruction, position: usize, roots: &Roots) -> bool {
        consumes(call, position, roots, &self.externs, |callee, at| self.owns(callee, at))
    }

    fn infer(&mut self, program: &Program, counted: &CountedTypes) {
        // All the targets of a virtual call must agree, so they all borrow.
        let mut targets = EntitySet::new();
        targets.extend(program.selectors.values().flat_map(|it| &it.targets).map(|it| it.function));
        let graph = CallGraph::of_all_calls(program);
        for component in &graph.components {
            let mut is_settled = false;
            while !is_settled {
                is_settled = true;
                for &id in component.iter().filter(|&&id| !targets.contains(id)) {
                    let kept = self.kept_parameters(&program.functions[id], program, counted);
                    if kept != self.owned[id] {
                        self.owned[id] = kept;
                        is_settled = !graph.is_cycle(component);
                    }
                }
            }
        }
    }

    fn kept_parameters(
        &self,
        function: &Function,
        program: &Program,
        counted: &CountedTypes,
    ) -> FixedBitSet {
        let is_counted = |&parameter: &Value| counted.contains(function.type_of(parameter));
        if function.blocks.is_empty() || !function.parameters().iter().any(is_counted) {
            return FixedBitSet::new();
        }
        let roots = Roots::new(function, &Cfg::new(function), &program.types, counted);
        let mut pending = Vec::new();
        let mut incoming = SecondaryMap::<Value, Vec<Value>>::new();
        for block in function.blocks.values().filter(|block| !block.is_dead_end()) {
            for instruction in &block.instructions {
                let arguments = instruction.arguments.iter().enumerate();
                let taken = arguments.filter(|&(at, _)| self.consumes(instruction, at, &roots));
                pending.extend(taken.map(|(_, &argument)| argument));
            }
            if block.terminator.exit == Exit::Return {
                pending.extend(block.terminator.operand);
            }
        }
        function.passed_arguments().for_each(|(to, argument)| incoming[to].push(argument));
        let mut kept = EntitySet::new();
        while let Some(value) = pending.pop() {
            if let Some(root) = roots.of(value).filter(|&root| kept.insert(root)) {
                pending.extend(&incoming[root]);
            }
        }
        let positions = function.parameters().iter().enumerate();
        positions.filter(|&(_, &it)| kept.contains(it)).map(|(position, _)| position).collect()
    }
}
