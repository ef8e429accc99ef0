//! Which interfaces a declared type conforms to, and on what conditions.
//!
//! This reads only signatures as they are written, never an inferred result, so inference can ask
//! at any time. That the methods really fit is checked once, with the type's module.

mod derive;
mod dispatch;

use leaf_hir::{Db, FunctionId, InterfaceId, TypeDef, function_data, type_data};
use rustc_hash::FxHashSet;

pub use derive::{Derived, derivable_method};
pub(crate) use dispatch::{Difference, Provider, compare_methods, provider};
pub use dispatch::{Implementation, implementation, is_dispatched};

use crate::problem::Item;
use crate::signatures::{Lowering, Variance, for_each_position, part_tys, self_ty};
use crate::solver::Solver;
use crate::{MAX_TYPE_SIZE, Predicate, Ty, TyKind, generics, signature};

/// One interface of a struct or enum, in terms of that type's parameters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Conformance {
    pub(crate) id: InterfaceId,
    pub(crate) interface: Ty,
    /// False for one that an enum has without saying so.
    pub(crate) is_declared: bool,
    pub(crate) conditions: Vec<Predicate>,
}

/// The arguments with which a type without parameters conforms to an interface, if it does.
pub fn conformance(db: &dyn Db, ty: Ty, interface: InterfaceId) -> Option<Box<[Ty]>> {
    let mut solver = Solver::new(db, &[]);
    let interface = solver.view_as(ty, interface)?;
    solver.holds(Predicate { subject: ty, interface }).then(|| interface.args().into())
}

/// Every interface that an interface extends, directly or not, in terms of `Self` and its own
/// parameters.
pub fn super_interfaces(db: &dyn Db, id: InterfaceId) -> &[Ty] {
    listed_interfaces(db, TypeDef::Interface(id))
}

/// The interfaces that a type lists after `implements`.
#[salsa::tracked(returns(deref))]
pub(crate) fn direct_interfaces(db: &dyn Db, def: TypeDef) -> Vec<Ty> {
    let mut lowering = Lowering::of_item(db, Item::Type(def));
    type_data(db, def).implements.iter().filter_map(|&bound| lowering.bound(bound)).collect()
}

/// The interfaces that a type lists and those that they extend: each once, nearest first.
#[salsa::tracked(returns(deref))]
pub(crate) fn listed_interfaces(db: &dyn Db, def: TypeDef) -> Vec<Ty> {
    let subject = self_ty(db, def);
    let mut all: Vec<Ty> = Vec::new();
    let mut found = direct_interfaces(db, def).to_vec();
    for next in 0.. {
        for interface in found {
            let is_known = all.iter().any(|known| known.kind() == interface.kind());
            let is_too_large = interface.size() > MAX_TYPE_SIZE;
            if !is_known && !is_too_large && interface.definition(db) != Some(def) {
                all.push(interface);
            }
        }
        let Some(&interface) = all.get(next) else { break };
        let args = interface_args(subject, interface);
        let extended = direct_interfaces(db, TypeDef::Interface(interface_id(interface)));
        found = extended.iter().map(|extended| extended.substitute(&args)).collect();
    }
    all
}

/// `interface` and all that it extends, for a given conforming type.
pub(crate) fn with_super_interfaces(db: &dyn Db, subject: Ty, interface: Ty) -> Vec<Ty> {
    let args = interface_args(subject, interface);
    let extended = super_interfaces(db, interface_id(interface)).iter();
    [interface].into_iter().chain(extended.map(|it| it.substitute(&args))).collect()
}

/// The arguments for the members of an interface: `Self`, and then its own.
pub(crate) fn interface_args(subject: Ty, interface: Ty) -> Vec<Ty> {
    [&[subject], interface.args()].concat()
}

/// # Panics
/// If `interface` is some other type, which no bound or conformance is.
pub(crate) fn interface_id(interface: Ty) -> InterfaceId {
    match interface.kind() {
        TyKind::Interface(id) => id,
        kind => unreachable!("{kind:?} is not an interface"),
    }
}

pub(crate) fn interface_methods(
    db: &dyn Db,
    id: InterfaceId,
) -> impl Iterator<Item = FunctionId> + '_ {
    type_data(db, TypeDef::Interface(id)).methods.iter().map(|&(_, method)| method)
}

#[salsa::tracked(returns(deref))]
pub(crate) fn conformances(db: &dyn Db, def: TypeDef) -> Vec<Conformance> {
    let declared = listed_interfaces(db, def);
    let mut all: Vec<_> = declared.iter().map(|&it| conditional(db, def, it, true)).collect();
    if let TypeDef::Enum(_) = def {
        for derived in Derived::ALL {
            let interface = derived.interface(db);
            if !declared.contains(&interface) && derive::is_implied(db, def, derived) {
                all.push(conditional(db, def, interface, false));
            }
        }
    }
    all
}

/// A conformance holds where the `where` clauses of the methods that it needs do, and where the
/// parts conform if a method is derived.
fn conditional(db: &dyn Db, def: TypeDef, interface: Ty, is_declared: bool) -> Conformance {
    let (id, subject) = (interface_id(interface), self_ty(db, def));
    let args = interface_args(subject, interface);
    let mut conditions = Vec::new();
    for method in interface_methods(db, id).filter(|&it| !function_data(db, it).has_body) {
        match provider(db, def, method) {
            Provider::Own(own) => {
                let asked = &generics(db, method).predicates;
                let is_about_the_type = |ty: Ty| {
                    let mut own_params = subject.args().len()..generics(db, own).params.len();
                    !own_params.any(|index| ty.mentions_param(index as u32))
                };
                conditions.extend(generics(db, own).predicates.iter().filter(|predicate| {
                    is_about_the_type(predicate.subject)
                        && is_about_the_type(predicate.interface)
                        && !asked.iter().any(|it| it.substitute(&args) == **predicate)
                }));
            }
            Provider::Derived(_) => {
                // What a declared conformance needs of fixed types is checked where it is declared.
                let parts = part_tys(db, def).into_iter();
                let open = parts.filter(|part| part.has_params() || !is_declared);
                conditions.extend(open.map(|subject| Predicate { subject, interface }));
            }
            Provider::Default | Provider::Inherited(..) | Provider::Missing => {}
        }
    }
    if !subject.args().is_empty() || !is_declared {
        let extended = direct_interfaces(db, TypeDef::Interface(id)).iter();
        conditions
            .extend(extended.map(|it| Predicate { subject, interface: it.substitute(&args) }));
    }
    let mut seen = FxHashSet::default();
    conditions.retain(|&condition| seen.insert(condition));
    Conformance { id, interface, is_declared, conditions }
}

/// The method that keeps an interface from being a type, and how it does.
#[salsa::tracked(returns(copy))]
pub(crate) fn why_not_a_type(db: &dyn Db, id: InterfaceId) -> Option<(FunctionId, &'static str)> {
    let extended = super_interfaces(db, id).iter().map(|&it| interface_id(it));
    let mut methods = [id].into_iter().chain(extended).flat_map(|it| interface_methods(db, it));
    methods.find_map(|method| {
        let (data, signature) = (function_data(db, method), signature(db, method));
        let is_self = |ty: Ty| matches!(ty.kind(), TyKind::Param { index: 0, .. });
        let mut holds_self = false;
        let result = signature.declared_result.unwrap_or(Ty::UNIT);
        let out = Variance::Covariant;
        for_each_position(db, result, out, &mut |ty, variance| {
            holds_self |= is_self(ty) && variance != out;
        });
        let reason = if !signature.has_self {
            "has no `self`"
        } else if signature.params_after_self().iter().any(|param| param.mentions_param(0)) {
            "takes `Self`"
        } else if !data.generics.params.is_empty() && !data.has_body {
            "is generic and has no default"
        } else if holds_self && data.generics.params.is_empty() {
            "returns something that `Self` can be put into"
        } else {
            return None;
        };
        Some((method, reason))
    })
}
