//! Finds the method or function that a name means on a type.
//!
//! A type's own member comes first, and then those of its interfaces, nearest first.

use leaf_hir::{Db, FunctionId, Module, Name, TypeDef, Visibility, function_data, type_data};

use super::Context;
use super::obligations::propose_conformance;
use crate::conformance::{conformances, interface_id};
use crate::problem::{Change, Place, Problem};
use crate::ty::Tys;
use crate::{Derived, Ty, TyKind, codes};

/// A function, with the type arguments of the type or interface that declares it.
pub(super) struct Member {
    pub(super) function: FunctionId,
    pub(super) outer_args: Tys,
}

/// Whether code in `user` can call a method.
pub(crate) fn is_visible(db: &dyn Db, function: FunctionId, user: Module) -> bool {
    let (data, module) = (function_data(db, function), function.module(db));
    if data.visibility.allows(db, module, user) {
        return true;
    }
    match function.owner(db) {
        // Whoever holds a value can use its interface, even one that they cannot name.
        Some(TypeDef::Interface(_)) => data.visibility != Visibility::Package,
        Some(def) => conformances(db, def).iter().any(|conformance| {
            let asked = type_data(db, TypeDef::Interface(conformance.id)).method(data.name);
            asked.is_some_and(|it| function_data(db, it).visibility != Visibility::Package)
                || asked.is_some() && !conformance.id.module(db).is_std(db)
        }),
        None => false,
    }
}

impl Context<'_> {
    pub(super) fn find_member(&mut self, ty: Ty, name: Name) -> Option<Member> {
        if let Some(function) = self.own_member(ty, name).filter(|&it| self.can_see(it)) {
            return Some(Member { function, outer_args: Tys::from_slice(ty.args()) });
        }
        self.solver.interfaces_of(ty).into_iter().find_map(|interface| {
            let declared = type_data(self.db, TypeDef::Interface(interface_id(interface)));
            let function = declared.method(name).filter(|&it| self.can_see(it))?;
            let outer_args = [ty].into_iter().chain(interface.args().iter().copied()).collect();
            Some(Member { function, outer_args })
        })
    }

    fn own_member(&self, ty: Ty, name: Name) -> Option<FunctionId> {
        match ty.definition(self.db)? {
            TypeDef::Interface(_) => None,
            def => type_data(self.db, def).method(name),
        }
    }

    fn can_see(&self, function: FunctionId) -> bool {
        is_visible(self.db, function, self.module)
    }

    /// The names of all that can be called on a value of the type.
    pub(super) fn method_names(&mut self, ty: Ty) -> Vec<&'static str> {
        let db = self.db;
        let interfaces = self.solver.interfaces_of(ty).into_iter();
        let owners = [ty].into_iter().chain(interfaces).filter_map(|it| it.definition(db));
        let methods = owners.flat_map(|def| &type_data(db, def).methods);
        let is_callable = |it| function_data(db, it).self_param.is_some() && self.can_see(it);
        methods.filter(|it| is_callable(it.1)).map(|it| it.0.as_str()).collect()
    }

    /// The error for a member that exists in the user's code but cannot be seen from here.
    pub(super) fn hidden_method(&mut self, place: Place, ty: Ty, name: Name) -> Option<Problem> {
        let db = self.db;
        let function = self.own_member(ty, name).filter(|it| !it.module(db).is_std(db))?;
        let (data, owner) = (function_data(db, function), function.owner(db)?);
        let noun = if data.self_param.is_some() { "method" } else { "function" };
        let what = format!("the {noun} `{name}` of `{}`", owner.name(db));
        Some(self.private_member(place, &what, data.visibility, owner, function.into()))
    }

    pub(super) fn unknown_method(&mut self, place: Place, ty: Ty, name: Name) -> Problem {
        let (db, shown) = (self.db, self.show(ty));
        let message = format!("`{shown}` has no method `{name}`");
        let mut problem = Problem::error(codes::UNKNOWN_METHOD, place, message);
        if let Some(method) = self.leaf_method(ty, name) {
            let advised = problem.advise(format!("Leaf calls it `{method}`"));
            return advised.fix(format!("write `{method}`"), place, Change::replace(method));
        }
        if let Some(advice) = self.leaf_idiom(ty, name) {
            return problem.advise(advice);
        }
        if let Some(payload) = self.payload(ty).map(|payload| self.solver.shallow(payload))
            && self.find_member(payload, name).is_some()
        {
            return self.propose_unwrapping(problem, ty);
        }
        let derived = Derived::ALL.into_iter().find(|it| it.method_name() == name.as_str());
        if let Some(interface) = derived.map(|derived| derived.interface(db)) {
            let problem = problem.advise(format!("it is not `{}`", interface.display(db)));
            return propose_conformance(db, problem, ty, interface);
        }
        if let TyKind::Param { .. } = ty.kind() {
            problem = problem.help(format!(
                "a type parameter has only the methods of its bounds, as in `[{shown}: Interface]`"
            ));
        } else if let Some(def) = ty.definition(db) {
            problem = problem.also(def, format!("`{}` is declared here", def.name(db)));
        }
        let names = self.method_names(ty);
        problem.nearest(name.as_str(), names)
    }
}
