//! Type parameters and their bounds.
//!
//! All the parameters that a piece of code can name are numbered in one sequence, outermost
//! first: `Self` in an interface, the type's, the function's, and those of nested functions. One
//! slice of arguments therefore substitutes for all of them.

use leaf_hir::{
    BodyOwner, Db, FunctionId, GenericOwner, Name, TypeDef, TypeParamId, body, function_data,
    type_data,
};

use super::Lowering;
use crate::problem::Item;
use crate::{Ty, TyKind};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Generics {
    pub params: Vec<TypeParam>,
    /// What a user must show, and the code inside may assume.
    pub predicates: Vec<Predicate>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TypeParam {
    pub name: Name,
    pub is_covariant: bool,
    pub default: Option<Ty>,
}

/// `subject: interface`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Predicate {
    pub subject: Ty,
    /// Always of the kind [`TyKind::Interface`].
    pub interface: Ty,
}

impl Predicate {
    pub fn substitute(self, args: &[Ty]) -> Predicate {
        Predicate {
            subject: self.subject.substitute(args),
            interface: self.interface.substitute(args),
        }
    }
}

impl Generics {
    /// The arguments that stand for the parameters themselves.
    pub fn identity(&self) -> Vec<Ty> {
        let params = self.params.iter().zip(0..);
        params.map(|(param, index)| param_ty(index, param.name)).collect()
    }
}

fn param_ty(index: u32, name: Name) -> Ty {
    Ty::new(TyKind::Param { index, name }, &[])
}

/// Everything that an [`Instance`](crate::Instance) of the function gives an argument for.
#[salsa::tracked]
pub fn generics(db: &dyn Db, function: FunctionId) -> Generics {
    let owner = function.owner(db);
    let mut all = owner.map(|owner| type_generics(db, owner).clone()).unwrap_or_default();
    let own = &function_data(db, function).generics;
    let mut lowering = Lowering::of_item(db, Item::Function(function));
    all.params.extend(own.params.iter().map(|param| lowering.type_param(param)));
    all.predicates.extend(lowering.predicates(GenericOwner::Function(function), own));
    all
}

/// What the members of a type can name and assume. For an interface that includes `Self`.
#[salsa::tracked]
pub(crate) fn type_generics(db: &dyn Db, def: TypeDef) -> Generics {
    let mut all = Generics::default();
    if let TypeDef::Interface(id) = def {
        all.params.push(TypeParam { name: Name::new("Self"), is_covariant: false, default: None });
        let interface = Ty::new(TyKind::Interface(id), &own_params(db, def));
        all.predicates.push(Predicate { subject: self_ty(db, def), interface });
    }
    all.params.extend(type_params(db, def));
    let mut lowering = Lowering::of_item(db, Item::Type(def));
    let own = &type_data(db, def).generics;
    all.predicates.extend(lowering.predicates(GenericOwner::Type(def), own));
    all
}

/// The parameters that [`Ty::args`] stand for. Defaults are in terms of those arguments.
pub fn type_params(db: &dyn Db, def: TypeDef) -> &[TypeParam] {
    lowered_type_params(db, def)
}

#[salsa::tracked(returns(deref), cycle_result = params_with_cyclic_defaults)]
fn lowered_type_params(db: &dyn Db, def: TypeDef) -> Vec<TypeParam> {
    let mut lowering = Lowering::of_item(db, Item::Type(def));
    let written = &type_data(db, def).generics.params;
    let mut params: Vec<TypeParam> = written.iter().map(|it| lowering.type_param(it)).collect();
    if matches!(def, TypeDef::Interface(_)) {
        // An interface's type has no argument for `Self`, so the others move down by one.
        let moved = written.iter().zip(0..).map(|(param, index)| param_ty(index, param.name));
        let args: Vec<Ty> = [Ty::ERROR].into_iter().chain(moved).collect();
        for param in &mut params {
            param.default = param.default.map(|default| default.substitute(&args));
        }
    }
    params
}

fn params_with_cyclic_defaults(db: &dyn Db, _: salsa::Id, def: TypeDef) -> Vec<TypeParam> {
    let without_default = |param: &leaf_hir::TypeParam| TypeParam {
        name: param.name,
        is_covariant: param.is_covariant,
        default: param.default.map(|_| Ty::ERROR),
    };
    type_data(db, def).generics.params.iter().map(without_default).collect()
}

/// What `Self` means inside a type.
pub(crate) fn self_ty(db: &dyn Db, def: TypeDef) -> Ty {
    match def {
        TypeDef::Struct(id) => Ty::of_struct(db, id, &own_params(db, def)),
        TypeDef::Enum(id) => Ty::new(TyKind::Enum(id), &own_params(db, def)),
        TypeDef::Interface(_) => param_ty(0, Name::new("Self")),
        TypeDef::Alias(_) => Ty::ERROR,
    }
}

fn own_params(db: &dyn Db, def: TypeDef) -> Vec<Ty> {
    let start = own_params_start(db, GenericOwner::Type(def));
    let params = type_data(db, def).generics.params.iter().zip(start..);
    params.map(|(param, index)| param_ty(index, param.name)).collect()
}

pub(super) fn type_param_ty(db: &dyn Db, id: TypeParamId) -> Ty {
    let name = written_generics(db, id.owner).params[id.index as usize].name;
    param_ty(own_params_start(db, id.owner) + id.index, name)
}

/// The index of a declaration's first own parameter.
pub(crate) fn own_params_start(db: &dyn Db, owner: GenericOwner) -> u32 {
    let parent = match owner {
        GenericOwner::Type(def) => return u32::from(matches!(def, TypeDef::Interface(_))),
        GenericOwner::Function(function) => function.owner(db).map(GenericOwner::Type),
        GenericOwner::NestedFunction(owner, closure) => {
            match (body(db, owner)[closure].parent, owner) {
                (Some(parent), _) => Some(GenericOwner::NestedFunction(owner, parent)),
                (None, BodyOwner::Function(function)) => Some(GenericOwner::Function(function)),
                (None, _) => None,
            }
        }
    };
    parent.map_or(0, |parent| {
        own_params_start(db, parent) + written_generics(db, parent).params.len() as u32
    })
}

fn written_generics(db: &dyn Db, owner: GenericOwner) -> &leaf_hir::Generics {
    match owner {
        GenericOwner::Type(def) => &type_data(db, def).generics,
        GenericOwner::Function(function) => &function_data(db, function).generics,
        GenericOwner::NestedFunction(owner, closure) => &body(db, owner)[closure].generics,
    }
}
