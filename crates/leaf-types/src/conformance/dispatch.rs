//! Which code runs for a method of an interface.

use leaf_hir::{Db, FunctionId, TypeDef, Visibility, function_data, type_data};

use super::derive::written_by_hand;
use super::{Derived, interface_args, interface_id, listed_interfaces, super_interfaces};
use crate::signatures::{Variance, for_each_position, type_generics};
use crate::solver::Solver;
use crate::ty::substitute_all;
use crate::{Instance, Predicate, Ty, TyKind, generics, result_ty, signature};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Implementation {
    /// A function with a body, or an `extern fn`. A type's own method may return a subtype of
    /// what the interface declares.
    Function(Instance),
    Derived(Derived),
    /// `Self` is an interface type, so the object decides.
    Dynamic,
    /// `Self` is `never`.
    Unreachable,
}

/// What a call of `instance` runs, in a program without errors.
pub fn implementation(db: &dyn Db, instance: &Instance) -> Implementation {
    let Instance { function: method, type_args } = instance;
    let as_written = || Implementation::Function(instance.clone());
    let Some(interface @ TypeDef::Interface(_)) = method.owner(db) else { return as_written() };
    let receiver = type_args[0];
    let def = match (receiver.kind(), receiver.definition(db)) {
        (TyKind::Never, _) => return Implementation::Unreachable,
        (TyKind::Interface(_), _) if is_dispatched(db, *method) => return Implementation::Dynamic,
        (TyKind::Interface(_), _) => return as_written(),
        (_, Some(def)) => def,
        (_, None) => {
            return Derived::of_method(db, *method)
                .map_or_else(as_written, Implementation::Derived);
        }
    };
    let own_args = &type_args[type_generics(db, interface).params.len()..];
    let call = |function, outer: &[Ty]| {
        Implementation::Function(Instance {
            function,
            type_args: [outer, own_args].concat().into(),
        })
    };
    match provider(db, def, *method) {
        Provider::Own(own) if !function_data(db, *method).has_body => call(own, receiver.args()),
        Provider::Own(own) if overrides(db, receiver, own, instance) => call(own, receiver.args()),
        Provider::Inherited(interface, default) => {
            call(default, &interface_args(receiver, interface.substitute(receiver.args())))
        }
        Provider::Derived(derived) => Implementation::Derived(derived),
        Provider::Own(_) | Provider::Default | Provider::Missing => as_written(),
    }
}

/// Whether a type's own method takes the place of a default, rather than merely hiding it.
fn overrides(db: &dyn Db, receiver: Ty, own: FunctionId, default: &Instance) -> bool {
    let mut solver = Solver::new(db, &[]);
    let mut needed = generics(db, own).predicates.iter();
    function_data(db, default.function).generics.params.is_empty()
        && compare_methods(&mut solver, own, receiver.args(), default).is_none()
        && needed.all(|predicate| solver.holds(predicate.substitute(receiver.args())))
}

/// Whether a call on a value of an interface type asks the object, rather than running the
/// default with `Self` as that interface type.
#[salsa::tracked(returns(copy))]
pub fn is_dispatched(db: &dyn Db, method: FunctionId) -> bool {
    let (data, signature) = (function_data(db, method), signature(db, method));
    if !signature.has_self || !data.generics.params.is_empty() {
        return false;
    }
    if !data.has_body || !method.module(db).is_std(db) {
        return true;
    }
    // `Iterable` is covariant only because its defaults that take or store items never reach an
    // object whose items are of a narrower type.
    let mut is_safe = data.generics.where_clauses.is_empty()
        && !signature.params_after_self().iter().any(|param| param.has_params());
    for_each_position(db, result_ty(db, method), Variance::Covariant, &mut |ty, variance| {
        is_safe &= variance == Variance::Covariant || !ty.has_params();
    });
    is_safe
}

/// Where a struct or enum gets a method of one of its interfaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Provider {
    Own(FunctionId),
    /// A default in this other interface of the type, which extends the method's.
    Inherited(Ty, FunctionId),
    Default,
    Derived(Derived),
    Missing,
}

pub(crate) fn provider(db: &dyn Db, def: TypeDef, method: FunctionId) -> Provider {
    let data = function_data(db, method);
    let listed = listed_interfaces(db, def);
    let is_owner = |interface: &Ty| interface.definition(db) == method.owner(db);
    let derived = Derived::of_method(db, method);
    let own = match derived {
        Some(derived) if !listed.iter().any(is_owner) => written_by_hand(db, def, derived),
        _ => type_data(db, def).method(data.name),
    };
    let is_hidden = data.visibility == Visibility::Package
        && !data.visibility.allows(db, method.module(db), def.module(db));
    if let Some(own) = own.filter(|_| !is_hidden) {
        return Provider::Own(own);
    }
    let extends = |interface: Ty, test: &dyn Fn(&Ty) -> bool| {
        super_interfaces(db, interface_id(interface)).iter().any(test)
    };
    let mut inherited: Option<(Ty, FunctionId)> = None;
    for &interface in listed.iter().filter(|&&it| !is_hidden && extends(it, &is_owner)) {
        let default = type_data(db, TypeDef::Interface(interface_id(interface))).method(data.name);
        let Some(default) = default.filter(|&it| function_data(db, it).has_body) else { continue };
        if inherited.is_none_or(|(best, _)| extends(interface, &|it| it.kind() == best.kind())) {
            inherited = Some((interface, default));
        }
    }
    match (inherited, derived) {
        (Some((interface, default)), _) => Provider::Inherited(interface, default),
        _ if data.has_body => Provider::Default,
        (_, Some(derived)) => Provider::Derived(derived),
        _ => Provider::Missing,
    }
}

/// The first way in which a method fails to be what an interface asks for.
pub(crate) enum Difference {
    SelfParam,
    MutSelf,
    TypeParamCount,
    ParamCount,
    Variadic,
    /// The index does not count `self`.
    Param {
        index: usize,
        given: Ty,
        asked: Ty,
    },
    Result {
        given: Ty,
        asked: Ty,
    },
    Bound(Predicate),
}

/// Compares `own`, whose type has the arguments `outer`, with the interface's method `asked`.
/// That needs arguments only for `Self` and the interface.
pub(crate) fn compare_methods(
    solver: &mut Solver<'_>,
    own: FunctionId,
    outer: &[Ty],
    asked: &Instance,
) -> Option<Difference> {
    let db = solver.db;
    let (own_data, asked_data) = (function_data(db, own), function_data(db, asked.function));
    match (own_data.self_param, asked_data.self_param) {
        (Some(_), None) | (None, Some(_)) => return Some(Difference::SelfParam),
        (Some(own), Some(asked)) if own.is_mut && !asked.is_mut => {
            return Some(Difference::MutSelf);
        }
        _ => {}
    }
    if own_data.generics.params.len() != asked_data.generics.params.len() {
        return Some(Difference::TypeParamCount);
    } else if own_data.params.len() != asked_data.params.len() {
        return Some(Difference::ParamCount);
    } else if own_data.is_variadic() != asked_data.is_variadic() {
        return Some(Difference::Variadic);
    }

    let own_params = &generics(db, own).identity()[outer.len()..];
    let own_args = [outer, own_params].concat();
    let asked_args = [&asked.type_args, own_params].concat();
    let given_params = substitute_all(signature(db, own).params_after_self(), &own_args);
    let asked_params =
        substitute_all(signature(db, asked.function).params_after_self(), &asked_args);
    for (index, (given, asked)) in given_params.into_iter().zip(asked_params).enumerate() {
        if !solver.unify(given, asked) {
            return Some(Difference::Param { index, given, asked });
        }
    }

    // The first is `Self: Interface`, which is what is being shown.
    let assumed = generics(db, asked.function).predicates.iter().skip(1);
    let outer_scope = solver.assume(assumed.map(|predicate| predicate.substitute(&asked_args)));
    let given = result_ty(db, own).substitute(&own_args);
    let asked = result_ty(db, asked.function).substitute(&asked_args);
    let mut bounds = generics(db, own).predicates.iter().map(|it| it.substitute(&own_args));
    let difference = if solver.subtype(given, asked) {
        let is_new = |it: &Predicate| own_params.iter().any(|&p| it.subject.any(&mut |ty| ty == p));
        bounds.find(|bound| is_new(bound) && !solver.holds(*bound)).map(Difference::Bound)
    } else {
        Some(Difference::Result { given, asked })
    };
    solver.forget(outer_scope);
    difference
}
