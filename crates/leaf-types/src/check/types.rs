//! The rules on the declaration of a struct, enum, interface or alias.

use leaf_hir::{Db, GenericOwner, TypeDef, TypeRef, TypeRefId, function_data, type_data};
use rustc_hash::FxHashSet;

use super::conformances::check_conformances;
use super::{check_uses, lower_generics};
use crate::conformance::{direct_interfaces, interface_methods};
use crate::problem::{Item, Part, Place, Problem};
use crate::signatures::{
    Lowering, Variance, aliased_ty, for_each_position, own_params_start, type_generics,
};
use crate::{Ty, TyKind, codes, result_ty, signature, type_params};

pub(super) fn check_type(db: &dyn Db, def: TypeDef, problems: &mut Vec<Problem>) {
    let data = type_data(db, def);
    let mut lowering = Lowering::of_item(db, Item::Type(def));
    lower_generics(&mut lowering, GenericOwner::Type(def), &data.generics);
    let mut lower = |id: TypeRefId| (Item::Type(def).at(Part::Type(id)), lowering.ty(id));
    let payloads = data.variants.iter().flat_map(|variant| &variant.fields).map(|it| it.ty);
    let written = data.fields.iter().map(|it| it.ty).chain(payloads).chain(data.aliased);
    let mut outputs: Vec<(Place, Ty)> = written.map(&mut lower).collect();
    for &id in &data.implements {
        let interface = lowering.bound(id).filter(|_| matches!(def, TypeDef::Interface(_)));
        outputs.extend(interface.map(|interface| (lowering.place(id), interface)));
    }
    problems.append(&mut lowering.problems);
    if let TypeDef::Alias(_) = def {
        // These are checked wherever the alias is given arguments.
        lowering.uses.retain(|used| !used.args.iter().any(|arg| arg.has_params()));
    }
    check_uses(db, &lowering.uses, &type_generics(db, def).predicates, problems);

    problems.extend(check_cycle(db, def));
    problems.extend(check_defaults(db, def));
    check_variance(db, def, &outputs, problems);
    check_conformances(db, def, problems);
}

/// Reports a cycle of aliases or of interfaces once, at its first name in the alphabet.
fn check_cycle(db: &dyn Db, def: TypeDef) -> Option<Problem> {
    let (verb, next): (_, &dyn Fn(TypeDef) -> Vec<TypeDef>) = match def {
        TypeDef::Alias(alias) if aliased_ty(db, alias).is_none() => ("stands for", &|def| {
            let named = type_data(db, def).types.values().filter_map(|ty| match *ty {
                TypeRef::Named { def: alias @ TypeDef::Alias(_), .. } => Some(alias),
                _ => None,
            });
            named.collect()
        }),
        TypeDef::Interface(_) => ("extends", &|def| {
            direct_interfaces(db, def).iter().filter_map(|it| it.definition(db)).collect()
        }),
        _ => return None,
    };
    let cycle = path_back(def, next)?;
    if cycle.iter().any(|other| other.name(db) < def.name(db)) {
        return None;
    }
    let name = def.name(db);
    let mut problem = Problem::error(codes::CYCLIC_TYPE, def, format!("`{name}` {verb} itself"));
    for &other in cycle.iter().skip(1).take(4) {
        problem = problem.also(other, format!("by way of `{}`", other.name(db)));
    }
    Some(match def {
        TypeDef::Alias(_) => problem.help("only a struct or an enum can be recursive"),
        _ => problem,
    })
}

/// A path from `start` that leads back to it.
fn path_back(start: TypeDef, next: &dyn Fn(TypeDef) -> Vec<TypeDef>) -> Option<Vec<TypeDef>> {
    let mut seen = FxHashSet::default();
    let mut path = vec![(start, next(start))];
    while let Some((_, successors)) = path.last_mut() {
        match successors.pop() {
            Some(def) if def == start => return Some(path.into_iter().map(|it| it.0).collect()),
            Some(def) if seen.insert(def) => path.push((def, next(def))),
            Some(_) => {}
            None => drop(path.pop()),
        }
    }
    None
}

fn check_defaults(db: &dyn Db, def: TypeDef) -> Option<Problem> {
    let (data, params) = (type_data(db, def), type_params(db, def));
    params.iter().zip(&data.generics.params).enumerate().find_map(|(index, (param, written))| {
        let (default, id) = (param.default?, written.default?);
        let mut lowering = Lowering::of_item(db, Item::Type(def));
        let is_cyclic = default == Ty::ERROR && lowering.ty(id) != Ty::ERROR;
        let is_early = (index..params.len()).any(|later| default.mentions_param(later as u32));
        let message =
            format!("the default of `{}` depends on itself or on a later parameter", param.name);
        (is_cyclic || is_early)
            .then(|| Problem::error(codes::CYCLIC_TYPE, lowering.place(id), message))
    })
}

pub(super) fn misplaced_out(place: Place) -> Problem {
    let message = "only a parameter of an enum or an interface can be `out`";
    Problem::error(codes::MISUSED_OUT, place, message)
}

/// `outputs` are the payloads of an enum, or the interfaces that an interface extends.
fn check_variance(db: &dyn Db, def: TypeDef, outputs: &[(Place, Ty)], problems: &mut Vec<Problem>) {
    let params = type_params(db, def);
    let Some(first) = params.iter().position(|param| param.is_covariant) else { return };
    if def.module(db).is_std(db) {
        // The defaults of `Iterable` that take items are never dispatched; see `is_dispatched`.
        return;
    }
    let mut positions: Vec<_> =
        outputs.iter().map(|&(place, ty)| (place, ty, Variance::Covariant)).collect();
    match def {
        TypeDef::Enum(_) => {}
        TypeDef::Interface(id) => {
            for method in interface_methods(db, id) {
                let (data, item) = (function_data(db, method), Item::Function(method));
                if data.has_body && !data.generics.params.is_empty() {
                    continue;
                }
                let params = data.params.iter().zip(signature(db, method).params_after_self());
                positions
                    .extend(params.map(|(it, &ty)| {
                        (item.at(Part::Type(it.ty)), ty, Variance::Contravariant)
                    }));
                let result = item.at(data.result.map_or(Part::Name, Part::Type));
                positions.push((result, result_ty(db, method), Variance::Covariant));
            }
        }
        _ => return problems.push(misplaced_out(Item::Type(def).at(Part::TypeParam(first)))),
    }

    let start = own_params_start(db, GenericOwner::Type(def));
    for (place, ty, variance) in positions {
        let mut misused = None;
        for_each_position(db, ty, variance, &mut |part, variance| {
            if let TyKind::Param { index, .. } = part.kind()
                && let Some(index) = index.checked_sub(start).map(|index| index as usize)
                && params.get(index).is_some_and(|param| param.is_covariant)
                && variance != Variance::Covariant
            {
                misused = Some(index);
            }
        });
        problems.extend(misused.map(|index| {
            let name = params[index].name;
            let message = format!("`{name}` is marked `out`, but values of it can go in here");
            Problem::error(codes::MISUSED_OUT, place, message)
                .also(Item::Type(def).at(Part::TypeParam(index)), "it is marked here")
                .help("an `out` parameter may only be produced: not taken, and not held in a list")
        }));
    }
}
