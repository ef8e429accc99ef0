//! Rules out, for nearly every program, the growth that no chain of direct calls shows.
//!
//! A call through a bound or an interface type can reach the methods of any type that the program
//! has made. So to the graph of direct calls this adds an edge for each generic type that a body so
//! much as mentions, and from each type to the methods that an interface can reach. A growing cycle
//! is then only a suspicion, which monomorphisation has to settle.

use leaf_hir::{
    BodyOwner, Db, FunctionId, GenericOwner, Module, TypeDef, body, function_data, item_tree,
    type_data,
};
use rustc_hash::FxHashSet;

use super::{Graph, Node};
use crate::conformance::{interface_id, interface_methods, listed_interfaces};
use crate::signatures::{own_params_start, part_tys, type_generics};
use crate::{Callee, Derived, Ty, TyKind, derivable_method, generics, infer, result_ty};

/// Whether a program with no errors might still need instances without end.
pub fn instances_may_be_endless(db: &dyn Db, modules: &[Module]) -> bool {
    let _span = tracing::debug_span!("check indirect instantiations").entered();
    let types = || modules.iter().flat_map(|&module| &item_tree(db, module).types).copied();
    let mut suspicions = Suspicions { db, graph: Graph::new(db, modules), growths: Vec::new() };
    types().for_each(|def| suspicions.add_type(def));
    for &module in modules {
        super::generic_bodies(db, module).iter().for_each(|&owner| suspicions.add_body(owner));
    }
    let Suspicions { graph, growths, .. } = suspicions;
    let components = graph.components();
    let direct = graph.growths.iter().map(|growth| (growth.from, growth.to));
    direct.chain(growths).any(|(from, to)| components[&from] == components[&to])
}

struct Suspicions<'db> {
    db: &'db dyn Db,
    graph: Graph,
    growths: Vec<(Node, Node)>,
}

impl Suspicions<'_> {
    fn add_type(&mut self, def: TypeDef) {
        let db = self.db;
        let is_interface = matches!(def, TypeDef::Interface(_));
        let count = type_generics(db, def).params.len() as u32;
        let own = |index| vec![Node::Type(def, index)];
        if is_interface {
            // A default can run with the interface's own type as `Self`.
            for index in 1..count {
                self.reach_defaults(Node::Type(def, index), def);
            }
        } else {
            part_tys(db, def).into_iter().for_each(|part| self.mention(part, &own));
        }
        for &interface in listed_interfaces(db, def) {
            self.mention(interface, &own);
            for index in 0..count {
                let interface = TypeDef::Interface(interface_id(interface));
                self.reach_defaults(Node::Type(def, index), interface);
            }
            for asked in interface_methods(db, interface_id(interface)) {
                let method = type_data(db, def).method(asked.name(db));
                method.inspect(|&method| self.reach_method(def, method, asked));
            }
        }
        for derived in Derived::ALL {
            let asked = derivable_method(db, derived);
            let method = type_data(db, def).method(asked.name(db));
            method.inspect(|&method| self.reach_method(def, method, asked));
        }
    }

    /// A method gets the arguments of its type, and then those given to the interface's method.
    fn reach_method(&mut self, def: TypeDef, method: FunctionId, asked: FunctionId) {
        let count = |function| generics(self.db, function).params.len() as u32;
        let outer = type_generics(self.db, def).params.len() as u32;
        for index in 0..outer {
            self.graph.connect(Node::Type(def, index), param(method, index));
        }
        for (from, to) in (0..count(asked)).rev().zip((outer..count(method)).rev()) {
            self.graph.connect(param(asked, from), param(method, to));
        }
    }

    /// `Self` is always larger than the parameter `from` that is in it.
    fn reach_defaults(&mut self, from: Node, interface: TypeDef) {
        let db = self.db;
        if interface.module(db).is_std(db) {
            return;
        }
        for &(_, method) in &type_data(db, interface).methods {
            if function_data(db, method).has_body {
                for index in 0..type_generics(db, interface).params.len() as u32 {
                    self.graph.connect(from, param(method, index));
                    self.growths.push((from, param(method, index)));
                }
            }
        }
    }

    fn add_body(&mut self, owner: BodyOwner) {
        let (db, body) = (self.db, body(self.db, owner));
        let mut declared = Vec::new();
        let mut mentioned = Vec::new();
        if let BodyOwner::Function(function) = owner {
            let count = generics(db, function).params.len() as u32;
            declared.extend((0..count).map(|index| (index, param(function, index))));
            mentioned.extend((count > 0).then(|| result_ty(db, function)));
        }
        for (id, closure) in body.closures.iter().filter(|it| !it.1.generics.params.is_empty()) {
            let start = own_params_start(db, GenericOwner::NestedFunction(owner, id));
            let indices = (start..).take(closure.generics.params.len());
            declared.extend(indices.map(|index| (index, Node::Nested(owner, id, index))));
        }
        if declared.is_empty() {
            return;
        }
        let inference = infer(db, owner);
        for (expr, _) in body.exprs.iter() {
            mentioned.extend([inference.expr_ty(expr), inference.coerced_ty(expr)]);
            match inference.callee(expr) {
                Some(Callee::Function(instance)) => mentioned.extend(&instance.type_args),
                Some(Callee::Nested { type_args, .. }) => mentioned.extend(type_args),
                _ => {}
            }
        }
        let nodes = |index| declared.iter().filter(|it| it.0 == index).map(|it| it.1).collect();
        let mut seen = FxHashSet::default();
        for ty in mentioned.into_iter().filter(|&ty| ty.has_params() && seen.insert(ty)) {
            self.mention(ty, &nodes);
        }
    }

    /// `nodes` gives the parameters that an index in the type may stand for.
    fn mention(&mut self, ty: Ty, nodes: &dyn Fn(u32) -> Vec<Node>) {
        let db = self.db;
        ty.any(&mut |part| {
            if let Some(def) = part.definition(db).filter(|def| !def.module(db).is_std(db)) {
                // An interface's first parameter is `Self`.
                let first = u32::from(matches!(def, TypeDef::Interface(_)));
                for (&argument, index) in part.args().iter().zip(first..) {
                    self.pass(argument, Node::Type(def, index), nodes);
                }
            }
            false
        });
    }

    fn pass(&mut self, argument: Ty, to: Node, nodes: &dyn Fn(u32) -> Vec<Node>) {
        argument.any(&mut |part| {
            if let TyKind::Param { index, .. } = part.kind() {
                for from in nodes(index) {
                    self.graph.connect(from, to);
                    self.growths.extend((part != argument).then_some((from, to)));
                }
            }
            false
        });
    }
}

fn param(function: FunctionId, index: u32) -> Node {
    Node::Body(BodyOwner::Function(function), index)
}
