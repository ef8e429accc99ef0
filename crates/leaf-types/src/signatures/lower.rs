//! From written types to [`Ty`]: counts arguments, fills in defaults and expands aliases.
//!
//! Bounds are not checked here, since that takes the very signatures that are being lowered. Each
//! named type is noted as a [`TypeUse`] for the caller to check afterwards.

use leaf_hir::{
    Db, GenericOwner, TypeDef, TypeParamId, TypeRef, TypeRefId, TypeRefs, function_data,
    global_data, type_data,
};

use super::params::type_param_ty;
use super::{Predicate, TypeParam, aliased_ty, self_ty, type_generics, type_params};
use crate::conformance::why_not_a_type;
use crate::problem::{Item, Part, Place, Problem, counted, was_or_were};
use crate::ty::Tys;
use crate::{MAX_TYPE_DEPTH, MAX_TYPE_SIZE, Ty, TyKind, codes};

pub(crate) struct Lowering<'db> {
    db: &'db dyn Db,
    types: &'db TypeRefs,
    /// Whose signature the types belong to, or `None` in a body.
    item: Option<Item>,
    pub(crate) problems: Vec<Problem>,
    pub(crate) uses: Vec<TypeUse>,
}

/// A mention of a declared type.
pub(crate) struct TypeUse {
    pub(crate) place: Place,
    pub(crate) def: TypeDef,
    pub(crate) args: Tys,
    is_bound: bool,
}

impl<'db> Lowering<'db> {
    pub(crate) fn of_item(db: &'db dyn Db, item: Item) -> Self {
        let types = match item {
            Item::Function(function) => &function_data(db, function).types,
            Item::Type(def) => &type_data(db, def).types,
            Item::Global(global) => &global_data(db, global).types,
        };
        Lowering { db, types, item: Some(item), problems: Vec::new(), uses: Vec::new() }
    }

    pub(crate) fn of_body(db: &'db dyn Db, types: &'db TypeRefs) -> Self {
        Lowering { db, types, item: None, problems: Vec::new(), uses: Vec::new() }
    }

    pub(crate) fn place(&self, id: TypeRefId) -> Place {
        self.item.map_or(Place::Type(id), |item| item.at(Part::Type(id)))
    }

    pub(crate) fn ty(&mut self, id: TypeRefId) -> Ty {
        let types = self.types;
        let ty = match &types[id] {
            TypeRef::Error => Ty::ERROR,
            TypeRef::Never => Ty::NEVER,
            TypeRef::Primitive(primitive) => Ty::primitive(*primitive),
            TypeRef::Tuple(elements) => Ty::tuple(&self.tys(elements)),
            TypeRef::Named { def, args } => match self.arguments(id, *def, args) {
                Some(args) => self.apply(id, *def, args),
                None => Ty::ERROR,
            },
            TypeRef::Param(param) => type_param_ty(self.db, *param),
            TypeRef::SelfType(def) => self_ty(self.db, *def),
            TypeRef::Function { params, is_variadic, result } => {
                let params = self.tys(params);
                let result = result.map_or(Ty::UNIT, |result| self.ty(result));
                Ty::function(&params, *is_variadic, result)
            }
        };
        if ty.size() > MAX_TYPE_SIZE {
            self.problems.push(Problem::type_too_large(self.place(id)));
            return Ty::ERROR;
        }
        ty
    }

    pub(crate) fn tys(&mut self, ids: &[TypeRefId]) -> Tys {
        ids.iter().map(|&id| self.ty(id)).collect()
    }

    /// The type that `def` makes of all its arguments.
    pub(crate) fn apply(&mut self, id: TypeRefId, def: TypeDef, args: Tys) -> Ty {
        let ty = match def {
            TypeDef::Struct(id) => Ty::of_struct(self.db, id, &args),
            TypeDef::Enum(id) => Ty::new(TyKind::Enum(id), &args),
            TypeDef::Interface(id) => Ty::new(TyKind::Interface(id), &args),
            TypeDef::Alias(id) => aliased_ty(self.db, id).unwrap_or(Ty::ERROR).substitute(&args),
        };
        self.uses.push(TypeUse { place: self.place(id), def, args, is_bound: false });
        ty
    }

    fn arguments(&mut self, id: TypeRefId, def: TypeDef, written: &[TypeRefId]) -> Option<Tys> {
        let params = &type_data(self.db, def).generics.params;
        let required = params.iter().rposition(|it| it.default.is_none()).map_or(0, |i| i + 1);
        let mut args = self.tys(written);
        if !(required..=params.len()).contains(&args.len()) {
            let name = def.name(self.db);
            let accepted = required..=params.len();
            let mut problem = type_argument_count(self.place(id), name, accepted, args.len());
            if args.is_empty() {
                let names: Vec<_> = params[..required].iter().map(|it| it.name.as_str()).collect();
                problem = problem.advise(format!("write `{name}[{}]`", names.join(", ")));
            }
            self.problems.push(problem.also(def, format!("`{name}` is declared here")));
            return None;
        }
        while args.len() < params.len() {
            let default = type_params(self.db, def)[args.len()].default.unwrap_or(Ty::ERROR);
            let is_too_early = (args.len()..params.len()).any(|i| default.mentions_param(i as u32));
            args.push(if is_too_early { Ty::ERROR } else { default.substitute(&args) });
        }
        Some(args)
    }

    /// The interface that a bound or an `implements` names.
    pub(crate) fn bound(&mut self, id: TypeRefId) -> Option<Ty> {
        let ty = self.ty(id);
        if let TyKind::Interface(_) = ty.kind() {
            self.uses.last_mut()?.is_bound = true;
            return Some(ty);
        }
        if ty != Ty::ERROR {
            let message = format!("`{}` is not an interface", ty.display(self.db));
            let problem = Problem::error(codes::NOT_AN_INTERFACE, self.place(id), message);
            self.problems.push(problem.label("only an interface can stand here"));
        }
        None
    }

    pub(crate) fn type_param(&mut self, param: &leaf_hir::TypeParam) -> TypeParam {
        let default = param.default.map(|default| self.ty(default));
        TypeParam { name: param.name, is_covariant: param.is_covariant, default }
    }

    pub(crate) fn predicates(
        &mut self,
        owner: GenericOwner,
        generics: &leaf_hir::Generics,
    ) -> Vec<Predicate> {
        let mut bounded = Vec::new();
        for (param, index) in generics.params.iter().zip(0..) {
            bounded.push((type_param_ty(self.db, TypeParamId { owner, index }), &param.bounds));
        }
        for clause in &generics.where_clauses {
            bounded.push((self.ty(clause.subject), &clause.bounds));
        }
        let mut predicates = Vec::new();
        for (subject, bounds) in bounded {
            let interfaces = bounds.iter().filter_map(|&bound| self.bound(bound));
            predicates.extend(interfaces.map(|interface| Predicate { subject, interface }));
        }
        predicates
    }
}

impl TypeUse {
    /// What the arguments must meet. For a generic alias, that includes the bounds of the types
    /// that it expands to, which it need not repeat.
    pub(crate) fn predicates(&self, db: &dyn Db) -> Vec<Predicate> {
        let mut predicates = Vec::new();
        if self.args.is_empty() {
            return predicates;
        }
        push_bounds(db, self.def, &self.args, &mut predicates);
        if let TypeDef::Alias(alias) = self.def {
            aliased_ty(db, alias).unwrap_or(Ty::ERROR).any(&mut |ty| {
                if let Some(def) = ty.definition(db).filter(|_| ty.has_params()) {
                    push_bounds(db, def, ty.substitute(&self.args).args(), &mut predicates);
                }
                false
            });
        }
        predicates
    }

    /// The error, if this uses as a type an interface that can only be a bound.
    pub(crate) fn misuse_of_interface(&self, db: &dyn Db) -> Option<Problem> {
        let (TypeDef::Interface(id), false) = (self.def, self.is_bound) else { return None };
        let (method, reason) = why_not_a_type(db, id)?;
        let (name, method_name) = (id.name(db), method.name(db));
        let message =
            format!("`{name}` can be a bound but not a type, since `{method_name}` {reason}");
        let problem = Problem::error(codes::INTERFACE_IS_NOT_A_TYPE, self.place, message)
            .also(method, format!("`{method_name}` {reason}"))
            .help(format!("declare a type parameter `[T: {name}]`, and write `T` here"));
        Some(problem)
    }
}

fn push_bounds(db: &dyn Db, def: TypeDef, args: &[Ty], predicates: &mut Vec<Predicate>) {
    let declared = type_generics(db, def).predicates.iter();
    if let TypeDef::Interface(id) = def {
        let args = [&[Ty::new(TyKind::Interface(id), args)], args].concat();
        predicates.extend(declared.skip(1).map(|predicate| predicate.substitute(&args)));
    } else {
        predicates.extend(declared.map(|predicate| predicate.substitute(args)));
    }
}

pub(crate) fn type_argument_count(
    place: Place,
    name: impl std::fmt::Display,
    accepted: std::ops::RangeInclusive<usize>,
    given: usize,
) -> Problem {
    let wanted = match accepted.into_inner() {
        (_, 0) => "no type arguments".to_owned(),
        (least, most) if least == most => counted(most, "type argument"),
        (least, most) => format!("{least} to {most} type arguments"),
    };
    let message = format!("`{name}` takes {wanted}, but {given} {} given", was_or_were(given));
    Problem::error(codes::TYPE_ARGUMENT_COUNT, place, message)
}

impl Problem {
    pub(crate) fn type_too_large(place: Place) -> Problem {
        let message = format!(
            "this type is too large: over {MAX_TYPE_SIZE} parts or {MAX_TYPE_DEPTH} levels"
        );
        Problem::error(codes::TYPE_TOO_LARGE, place, message)
            .help("a struct or an enum counts as one part, whatever it holds")
    }
}
