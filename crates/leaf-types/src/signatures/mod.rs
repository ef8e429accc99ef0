//! The types that declarations give to their parts.
//!
//! These queries read signatures and never a body. What is wrong in a signature becomes
//! [`Ty::ERROR`] here, and is reported by the checks of its module.

mod lower;
mod params;
mod variance;

use leaf_hir::{AliasId, Db, EnumId, FunctionId, StructId, TypeDef, function_data, type_data};

pub(crate) use lower::{Lowering, TypeUse, type_argument_count};
pub use params::{Generics, Predicate, TypeParam, generics, type_params};
pub(crate) use params::{own_params_start, self_ty, type_generics};
pub(crate) use variance::{Variance, argument_variances, converts_from_never, for_each_position};

use crate::problem::Item;
use crate::{Ty, TyKind};

/// The parameters of a function. Its result is [`result_ty`](crate::result_ty).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    /// `self` first, if it has one. A variadic parameter's is the type of one argument.
    pub params: Box<[Ty]>,
    pub has_self: bool,
    pub is_variadic: bool,
    /// `None` when the result is inferred from the body.
    pub(crate) declared_result: Option<Ty>,
}

impl Signature {
    pub(crate) fn params_after_self(&self) -> &[Ty] {
        &self.params[usize::from(self.has_self)..]
    }
}

#[salsa::tracked]
pub fn signature(db: &dyn Db, function: FunctionId) -> Signature {
    let data = function_data(db, function);
    let mut lowering = Lowering::of_item(db, Item::Function(function));
    let receiver =
        data.self_param.map(|_| function.owner(db).map_or(Ty::ERROR, |owner| self_ty(db, owner)));
    let others = data.params.iter().map(|param| lowering.ty(param.ty));
    let params = receiver.into_iter().chain(others).collect();
    let declared_result = match data.result.map(|result| lowering.ty(result)) {
        Some(result) if result.kind() == TyKind::Generator => Some(result),
        _ if data.is_generator => Some(Ty::ERROR),
        None if !data.has_body => Some(Ty::UNIT),
        result => result,
    };
    let (has_self, is_variadic) = (receiver.is_some(), data.is_variadic());
    Signature { params, has_self, is_variadic, declared_result }
}

/// The types of a struct's fields, in terms of its type parameters.
#[salsa::tracked(returns(deref))]
pub fn field_tys(db: &dyn Db, id: StructId) -> Vec<Ty> {
    let def = TypeDef::Struct(id);
    let mut lowering = Lowering::of_item(db, Item::Type(def));
    type_data(db, def).fields.iter().map(|field| lowering.ty(field.ty)).collect()
}

/// The payload types of each of an enum's variants, in terms of its type parameters.
#[salsa::tracked(returns(deref))]
pub fn variant_tys(db: &dyn Db, id: EnumId) -> Vec<Box<[Ty]>> {
    let def = TypeDef::Enum(id);
    let mut lowering = Lowering::of_item(db, Item::Type(def));
    let variants = type_data(db, def).variants.iter();
    variants.map(|variant| variant.fields.iter().map(|it| lowering.ty(it.ty)).collect()).collect()
}

/// The types of all the fields of a struct, or of all the payloads of an enum.
pub(crate) fn part_tys(db: &dyn Db, def: TypeDef) -> Vec<Ty> {
    match def {
        TypeDef::Struct(id) => field_tys(db, id).to_vec(),
        TypeDef::Enum(id) => variant_tys(db, id).concat(),
        TypeDef::Interface(_) | TypeDef::Alias(_) => Vec::new(),
    }
}

/// What an alias stands for, or `None` if that is defined in terms of the alias.
#[salsa::tracked(returns(copy), cycle_result = cyclic_alias)]
pub(crate) fn aliased_ty(db: &dyn Db, alias: AliasId) -> Option<Ty> {
    let def = TypeDef::Alias(alias);
    let aliased = type_data(db, def).aliased;
    Some(aliased.map_or(Ty::ERROR, |ty| Lowering::of_item(db, Item::Type(def)).ty(ty)).or_error())
}

fn cyclic_alias(_: &dyn Db, _: salsa::Id, _: AliasId) -> Option<Ty> {
    None
}
