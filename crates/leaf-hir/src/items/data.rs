//! The signatures of items, and where their parts stand in the source.
//!
//! The `*Data` types hold no position, so whatever reads only them is left alone by an edit
//! elsewhere. Read an [`ItemSource`] only to report a diagnostic or to answer an editor.

use la_arena::ArenaMap;
use leaf_diagnostics::Span;

use crate::{FunctionId, Generics, Name, Reference, TypeRefId, TypeRefs, Visibility};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FunctionData {
    pub name: Name,
    /// As written, except that an unmarked method of an interface has the interface's.
    pub visibility: Visibility,
    pub generics: Generics,
    pub self_param: Option<SelfParam>,
    /// The parameters after `self`.
    pub params: Vec<Param>,
    pub result: Option<TypeRefId>,
    pub is_generator: bool,
    pub is_extern: bool,
    /// False for an `extern fn` and for an interface's method without a default.
    pub has_body: bool,
    pub types: TypeRefs,
}

impl FunctionData {
    pub fn is_variadic(&self) -> bool {
        self.params.last().is_some_and(|param| param.is_variadic)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SelfParam {
    pub is_mut: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Param {
    /// `None` for `_` and for a pattern.
    pub name: Option<Name>,
    /// For a variadic parameter, the type of one argument.
    pub ty: TypeRefId,
    pub is_mut: bool,
    /// Only ever true of the last parameter.
    pub is_variadic: bool,
}

/// A struct, enum, interface or alias. The parts that its kind does not have are empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeData {
    pub name: Name,
    pub visibility: Visibility,
    pub generics: Generics,
    /// The interfaces that a struct or enum conforms to, or that an interface extends.
    pub implements: Vec<TypeRefId>,
    /// In order, without duplicates.
    pub fields: Vec<Field>,
    /// In order, without duplicates.
    pub variants: Vec<Variant>,
    /// Every function declared inside, with or without `self`: in order, without duplicates.
    pub methods: Vec<(Name, FunctionId)>,
    /// What an alias stands for.
    pub aliased: Option<TypeRefId>,
    pub types: TypeRefs,
}

impl TypeData {
    pub fn method(&self, name: Name) -> Option<FunctionId> {
        self.methods.iter().find(|method| method.0 == name).map(|method| method.1)
    }

    pub fn field_index(&self, name: Name) -> Option<usize> {
        self.fields.iter().position(|field| field.name == name)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    pub name: Name,
    pub visibility: Visibility,
    pub ty: TypeRefId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variant {
    pub name: Name,
    pub fields: Vec<VariantField>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VariantField {
    pub name: Option<Name>,
    pub ty: TypeRefId,
}

/// A top-level binding. Its type is that of its [`Pattern::Global`](crate::Pattern::Global) in
/// the module's top-level body.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GlobalData {
    pub name: Name,
    pub visibility: Visibility,
    pub is_mut: bool,
    /// The annotation of `name: T = value`, which spares a reader inferring the top level.
    pub annotation: Option<TypeRefId>,
    pub types: TypeRefs,
}

/// The places of a signature's parts. Each list runs parallel to the one in the item's data.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ItemSource {
    pub whole: Span,
    pub name: Span,
    pub types: ArenaMap<TypeRefId, Span>,
    /// The names of the type parameters.
    pub type_params: Vec<Span>,
    pub self_param: Option<Span>,
    /// Whole parameters, annotation included.
    pub params: Vec<Span>,
    /// The names of the fields.
    pub fields: Vec<Span>,
    /// The names of the variants.
    pub variants: Vec<Span>,
    pub references: Vec<Reference>,
}
