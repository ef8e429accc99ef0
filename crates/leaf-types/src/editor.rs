//! What an editor asks about types, answered by the rules that inference follows.

use leaf_hir::{BodyOwner, Db, FunctionId, TypeDef, Visibility, function_data, type_data};
use rustc_hash::FxHashSet;

use crate::conformance::{conformances, interface_args, listed_interfaces};
use crate::infer::is_visible;
use crate::signatures::{aliased_ty, self_ty};
use crate::solver::Solver;
use crate::{Predicate, Ty, TyKind, generics, is_dispatched};

/// The type that a declaration names, in terms of its own parameters.
pub fn declared_ty(db: &dyn Db, def: TypeDef) -> Ty {
    match def {
        TypeDef::Alias(alias) => aliased_ty(db, alias).unwrap_or(Ty::ERROR),
        _ => self_ty(db, def),
    }
}

/// The functions that the code of `user` can reach through a type, with `self` or without: its own
/// and then its interfaces', each name once. Those whose `where` clause fails are left out.
pub fn functions_of(db: &dyn Db, user: BodyOwner, ty: Ty) -> Vec<FunctionId> {
    let assumed: &[Predicate] = match user {
        BodyOwner::Function(function) => &generics(db, function).predicates,
        BodyOwner::Test(_) | BodyOwner::TopLevel(_) => &[],
    };
    let mut solver = Solver::new(db, assumed);
    let own = (!matches!(ty.kind(), TyKind::Interface(_))).then(|| (ty, ty.args().to_vec()));
    let interfaces = solver.interfaces_of(ty).into_iter().map(|it| (it, interface_args(ty, it)));

    let (mut functions, mut seen) = (Vec::new(), FxHashSet::default());
    for (owner, args) in own.into_iter().chain(interfaces) {
        let Some(def) = owner.definition(db) else { continue };
        for &(name, function) in &type_data(db, def).methods {
            let mut needed =
                generics(db, function).predicates.iter().map(|it| it.substitute(&args));
            let is_open = |it: Predicate| it.subject.has_params() || it.interface.has_params();
            if is_visible(db, function, user.module(db))
                && seen.insert(name)
                && needed.all(|predicate| is_open(predicate) || solver.holds(predicate))
            {
                functions.push(function);
            }
        }
    }
    functions
}

/// The method of an interface that `method` provides or overrides. Of several, the farthest.
pub fn satisfied_method(db: &dyn Db, method: FunctionId) -> Option<FunctionId> {
    let interfaces: Vec<Ty> = match method.owner(db)? {
        def @ TypeDef::Interface(_) => listed_interfaces(db, def).to_vec(),
        def => conformances(db, def).iter().map(|it| it.interface).collect(),
    };
    interfaces.iter().rev().find_map(|interface| {
        let asked = type_data(db, interface.definition(db)?).method(method.name(db))?;
        let data = function_data(db, asked);
        let is_hidden = data.visibility == Visibility::Package
            && !data.visibility.allows(db, asked.module(db), method.module(db));
        (!is_hidden && (!data.has_body || is_dispatched(db, asked))).then_some(asked)
    })
}
