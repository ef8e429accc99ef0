//! Types as they are written, with their names resolved.
//!
//! Each signature and each body owns an arena of them. Counting type arguments, filling in
//! defaults and expanding aliases are left to the type checker.

use la_arena::{Arena, Idx};

use crate::{Name, TypeDef, TypeParamId};

pub type TypeRefId = Idx<TypeRef>;
pub type TypeRefs = Arena<TypeRef>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypeRef {
    /// Missing or unresolved, and already reported.
    Error,
    Never,
    Primitive(Primitive),
    /// `(A, B)`, `Tuple[A, B]`, or `()` when empty.
    Tuple(Box<[TypeRefId]>),
    /// A declared type, `List` and `Generator` among them. `T?` is `Option[T]`.
    Named {
        def: TypeDef,
        args: Box<[TypeRefId]>,
    },
    Param(TypeParamId),
    /// `Self` inside this struct, enum or interface.
    SelfType(TypeDef),
    /// When variadic, the last of `params` is the type of each extra argument.
    Function {
        params: Box<[TypeRefId]>,
        is_variadic: bool,
        result: Option<TypeRefId>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    Bool,
    Byte,
    Int,
    Uint,
    Float,
    Str,
}

impl Primitive {
    pub const ALL: [Primitive; 6] = [
        Primitive::Bool,
        Primitive::Byte,
        Primitive::Int,
        Primitive::Uint,
        Primitive::Float,
        Primitive::Str,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Primitive::Bool => "bool",
            Primitive::Byte => "byte",
            Primitive::Int => "int",
            Primitive::Uint => "uint",
            Primitive::Float => "float",
            Primitive::Str => "str",
        }
    }
}

/// The type parameters of a declaration, with its `where` clauses.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Generics {
    pub params: Vec<TypeParam>,
    pub where_clauses: Vec<WhereClause>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeParam {
    pub name: Name,
    /// Marked `out`.
    pub is_covariant: bool,
    pub bounds: Vec<TypeRefId>,
    pub default: Option<TypeRefId>,
}

/// `where subject: A + B`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WhereClause {
    pub subject: TypeRefId,
    pub bounds: Vec<TypeRefId>,
}
