//! Finds the generic functions and types that would need instances without end.
//!
//! Each type parameter is a node. Where code gives an argument that mentions one of its own
//! parameters, an edge leads from that parameter to the one that takes the argument; the edge grows
//! if the argument is more than the bare parameter. Instances go on for ever exactly when a cycle
//! has an edge that grows. Longer ways round, such as through a value of a generic interface, are
//! the business of [`indirect`].

mod indirect;

use std::cell::LazyCell;

use leaf_hir::{
    BodyOwner, ClosureId, Db, ExprId, GenericOwner, Module, TypeDef, body, function_data, item_tree,
};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

pub use self::indirect::instances_may_be_endless;
use crate::conformance::{Provider, provider};
use crate::problem::{Place, Problem};
use crate::signatures::{own_params_start, part_tys, type_generics};
use crate::ty::function_name;
use crate::{Callee, Instance, Ty, TyKind, codes, generics, infer};

/// A type parameter, by its index.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Type(TypeDef, u32),
    Body(BodyOwner, u32),
    Nested(BodyOwner, ClosureId, u32),
}

struct Growth {
    from: Node,
    to: Node,
    argument: Ty,
    owner: BodyOwner,
    place: Place,
    /// The function or type that is given the argument.
    name: String,
}

#[derive(Default)]
struct Graph {
    nodes: FxHashMap<Node, NodeIndex>,
    edges: DiGraph<Node, ()>,
    growths: Vec<Growth>,
}

pub(super) fn endless_instantiations(db: &dyn Db, modules: &[Module]) -> Vec<(BodyOwner, Problem)> {
    let graph = Graph::new(db, modules);
    let components = graph.components();
    let mut reported = FxHashSet::default();
    let mut problems = Vec::new();
    for growth in &graph.growths {
        let component = components[&growth.from];
        if component == components[&growth.to] && reported.insert(component) {
            let message = format!(
                "`{}` would need instances without end, \
                 since this gives it the ever larger type `{}`",
                growth.name,
                growth.argument.display(db)
            );
            let problem = Problem::error(codes::ENDLESS_INSTANTIATION, growth.place, message)
                .help("each set of type arguments is compiled separately")
                .help("recursion must come back to the same type arguments");
            problems.push((growth.owner, problem));
        }
    }
    problems
}

impl Graph {
    fn new(db: &dyn Db, modules: &[Module]) -> Graph {
        let mut graph = Graph::default();
        let dynamic_calls = LazyCell::new(|| dynamic_calls(db, modules));
        for &module in modules {
            for &def in &item_tree(db, module).types {
                graph.add_type(db, def);
            }
            for &owner in generic_bodies(db, module) {
                graph.add_body(db, owner, &dynamic_calls);
            }
        }
        graph
    }

    fn add_type(&mut self, db: &dyn Db, def: TypeDef) {
        if type_generics(db, def).params.is_empty() {
            return;
        }
        let site = (BodyOwner::TopLevel(def.module(db)), Place::from(def));
        for part in part_tys(db, def) {
            part.any(&mut |ty| {
                if let (TyKind::Struct(_) | TyKind::Enum(_), Some(target)) =
                    (ty.kind(), ty.definition(db))
                {
                    let (from, to) = (|i| Node::Type(def, i), |i| Node::Type(target, i));
                    self.add_edges(ty.args(), from, to, site, || target.name(db).to_string());
                }
                false
            });
        }
    }

    fn add_body(
        &mut self,
        db: &dyn Db,
        owner: BodyOwner,
        dynamic_calls: &LazyCell<Vec<Instance>, impl FnOnce() -> Vec<Instance>>,
    ) {
        let body = body(db, owner);
        let own_count = match owner {
            BodyOwner::Function(function) => generics(db, function).params.len() as u32,
            _ => 0,
        };

        let start = |closure| own_params_start(db, GenericOwner::NestedFunction(owner, closure));
        let inference = infer(db, owner);
        for (expr, _) in body.exprs.iter() {
            let site = (owner, Place::ExprName(expr));
            let from = |index| {
                let declares = |&(id, closure): &(ClosureId, &leaf_hir::Closure)| {
                    (start(id)..start(id) + closure.generics.params.len() as u32).contains(&index)
                        && contains(body, closure.body, expr)
                };
                match body.closures.iter().filter(|_| index >= own_count).find(declares) {
                    Some((closure, _)) => Node::Nested(owner, closure, index),
                    None => Node::Body(owner, index),
                }
            };
            let mut reached = Vec::new();
            match inference.callee(expr) {
                Some(Callee::Nested { closure, type_args }) => {
                    let to = |index| Node::Nested(owner, *closure, start(*closure) + index);
                    let name = || body[*closure].name.map(|it| it.to_string()).unwrap_or_default();
                    self.add_edges(type_args, from, to, site, name);
                }
                Some(Callee::Function(instance)) => reached = reached_instances(db, instance),
                _ => {}
            }
            // A value that takes an interface type needs each method that is called on that type.
            if let Some(target) = inference.coercion(expr)
                && let (TyKind::Interface(_), false) = (target.kind(), target.has_params())
            {
                for call in dynamic_calls.iter().filter(|call| call.type_args[0] == target) {
                    let mut instance = call.clone();
                    instance.type_args[0] = inference.expr_ty(expr);
                    // A default has one copy for all such values, with the interface as `Self`.
                    let method = resolve(db, instance);
                    reached.extend((method.function != call.function).then_some(method));
                }
            }
            for Instance { function, type_args } in reached {
                let to = |index| Node::Body(BodyOwner::Function(function), index);
                self.add_edges(&type_args, from, to, site, || function_name(db, function));
            }
        }
    }

    fn add_edges(
        &mut self,
        args: &[Ty],
        from: impl Fn(u32) -> Node,
        to: impl Fn(u32) -> Node,
        (owner, place): (BodyOwner, Place),
        name: impl Fn() -> String,
    ) {
        for (&argument, position) in args.iter().zip(0..).filter(|(arg, _)| arg.has_params()) {
            argument.any(&mut |ty| {
                if let TyKind::Param { index, .. } = ty.kind() {
                    let (from, to) = (from(index), to(position));
                    self.connect(from, to);
                    if ty != argument {
                        self.growths.push(Growth {
                            from,
                            to,
                            argument,
                            owner,
                            place,
                            name: name(),
                        });
                    }
                }
                false
            });
        }
    }

    fn connect(&mut self, from: Node, to: Node) {
        let [from, to] = [from, to]
            .map(|node| *self.nodes.entry(node).or_insert_with(|| self.edges.add_node(node)));
        self.edges.add_edge(from, to, ());
    }

    /// Gives two nodes the same number if each leads to the other.
    fn components(&self) -> FxHashMap<Node, usize> {
        let components = kosaraju_scc(&self.edges).into_iter().zip(0..);
        components
            .flat_map(|(members, number)| {
                members.into_iter().map(move |it| (self.edges[it], number))
            })
            .collect()
    }
}

/// The bodies that have type parameters, of their own or of a nested function's. No other can grow.
#[salsa::tracked(returns(deref))]
fn generic_bodies(db: &dyn Db, module: Module) -> Vec<BodyOwner> {
    let is_generic = |&owner: &BodyOwner| {
        matches!(owner, BodyOwner::Function(function) if !generics(db, function).params.is_empty())
            || body(db, owner).closures.values().any(|closure| !closure.generics.params.is_empty())
    };
    leaf_hir::bodies(db, module).iter().copied().filter(is_generic).collect()
}

/// The methods that the program calls on values of interface types, each once.
fn dynamic_calls(db: &dyn Db, modules: &[Module]) -> Vec<Instance> {
    let owners = modules.iter().flat_map(|&module| leaf_hir::bodies(db, module));
    let instances = owners.flat_map(|&owner| instances(db, owner));
    let mut seen = FxHashSet::default();
    let dynamic = instances.filter(|it| is_dynamic(db, it) && seen.insert(*it));
    dynamic.cloned().collect()
}

fn is_dynamic(db: &dyn Db, instance: &Instance) -> bool {
    matches!(instance.function.owner(db), Some(TypeDef::Interface(_)))
        && matches!(instance.type_args[0].kind(), TyKind::Interface(_))
}

fn instances(db: &dyn Db, owner: BodyOwner) -> impl Iterator<Item = &Instance> {
    let inference = infer(db, owner);
    body(db, owner).exprs.iter().filter_map(|(expr, _)| match inference.callee(expr)? {
        Callee::Function(instance) => Some(instance),
        _ => None,
    })
}

fn contains(body: &leaf_hir::Body, outer: ExprId, inner: ExprId) -> bool {
    let mut found = outer == inner;
    body.for_each_child(outer, |child| found = found || contains(body, child, inner));
    found
}

/// What a call instantiates: the callee, and the methods that it calls through its bounds.
fn reached_instances(db: &dyn Db, instance: &Instance) -> Vec<Instance> {
    let direct = resolve(db, instance.clone());
    let function = direct.function;
    let mut reached = Vec::new();
    if !function.module(db).is_std(db)
        && function_data(db, function).has_body
        && !generics(db, function).predicates.is_empty()
    {
        for inner in instances(db, BodyOwner::Function(function)) {
            if let Some(TypeDef::Interface(_)) = inner.function.owner(db) {
                reached.push(resolve(db, inner.substitute(&direct.type_args)));
            }
        }
    }
    reached.insert(0, direct);
    reached
}

/// The type's own method, where the instance is of an interface's and `Self` is a known type.
fn resolve(db: &dyn Db, instance: Instance) -> Instance {
    if let Some(interface @ TypeDef::Interface(_)) = instance.function.owner(db)
        && let Some(def @ (TypeDef::Struct(_) | TypeDef::Enum(_))) =
            instance.type_args[0].definition(db)
        && let Provider::Own(function) = provider(db, def, instance.function)
    {
        let own_args = &instance.type_args[type_generics(db, interface).params.len()..];
        return Instance {
            function,
            type_args: [instance.type_args[0].args(), own_args].concat().into(),
        };
    }
    instance
}
