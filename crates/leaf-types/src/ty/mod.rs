//! Types: a constructor applied to arguments.
//!
//! Types are hash-consed, so equal types are the same pointer and a [`Ty`] is as cheap to copy,
//! compare and hash as an integer. Aliases are expanded and defaults filled in before a type is
//! made. Addresses vary between runs, so nothing may be ordered or named by them.

mod display;
mod intern;

use std::fmt;
use std::hash::{Hash, Hasher};

use leaf_hir::{Db, EnumId, InterfaceId, Name, Primitive, StructId, TypeDef, lang_items};
use smallvec::SmallVec;

pub(crate) use display::{function_name, listed};
use intern::{Flags, TyData};

/// The most nodes that one type may have when it is written out in full.
pub const MAX_TYPE_SIZE: u32 = 10_000;

/// The most levels that type arguments may be nested. A deeper type counts as too large.
pub const MAX_TYPE_DEPTH: u16 = 512;

pub(crate) type Tys = SmallVec<[Ty; 4]>;

#[derive(Clone, Copy)]
pub struct Ty(&'static TyData);

/// A type's constructor. Its arguments are [`Ty::args`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TyKind {
    Bool,
    Byte,
    Int,
    Uint,
    Float,
    Str,
    Never,
    /// The arguments are the elements: none for `()`.
    Tuple,
    /// The argument is the element.
    List,
    /// The arguments are what it yields, returns and is sent.
    Generator,
    /// The arguments are the parameters and then the result; see [`Ty::as_function`].
    Function {
        is_variadic: bool,
    },
    /// Any struct but `List`, `Generator` and those that hold the methods of primitives.
    Struct(StructId),
    Enum(EnumId),
    /// A value of some type that conforms. The arguments do not include `Self`.
    Interface(InterfaceId),
    /// A type parameter, by its position in [`Generics::params`](crate::Generics::params).
    Param {
        index: u32,
        name: Name,
    },
    /// An inference variable. None is left in the result of a query.
    Var(u32),
    /// The type of something wrong that has been reported. It agrees with every type.
    Error,
}

/// The parts of a function type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FunctionTy {
    /// When variadic, the last is the type of each extra argument.
    pub params: &'static [Ty],
    pub is_variadic: bool,
    pub result: Ty,
}

impl Ty {
    pub const BOOL: Ty = Ty(&intern::BOOL);
    pub const BYTE: Ty = Ty(&intern::BYTE);
    pub const INT: Ty = Ty(&intern::INT);
    pub const UINT: Ty = Ty(&intern::UINT);
    pub const FLOAT: Ty = Ty(&intern::FLOAT);
    pub const STR: Ty = Ty(&intern::STR);
    pub const NEVER: Ty = Ty(&intern::NEVER);
    pub const UNIT: Ty = Ty(&intern::UNIT);
    pub const ERROR: Ty = Ty(&intern::ERROR);

    pub fn new(kind: TyKind, args: &[Ty]) -> Ty {
        intern::intern(kind, args)
    }

    pub fn tuple(elements: &[Ty]) -> Ty {
        Ty::new(TyKind::Tuple, elements)
    }

    pub fn list(element: Ty) -> Ty {
        Ty::new(TyKind::List, &[element])
    }

    pub fn option(db: &dyn Db, payload: Ty) -> Ty {
        Ty::new(TyKind::Enum(lang_items(db).option), &[payload])
    }

    pub fn function(params: &[Ty], is_variadic: bool, result: Ty) -> Ty {
        let mut args = Tys::from_slice(params);
        args.push(result);
        Ty::new(TyKind::Function { is_variadic }, &args)
    }

    pub fn primitive(primitive: Primitive) -> Ty {
        match primitive {
            Primitive::Bool => Ty::BOOL,
            Primitive::Byte => Ty::BYTE,
            Primitive::Int => Ty::INT,
            Primitive::Uint => Ty::UINT,
            Primitive::Float => Ty::FLOAT,
            Primitive::Str => Ty::STR,
        }
    }

    /// The type that a struct declares, which for some of the prelude's is a built-in one.
    pub fn of_struct(db: &dyn Db, id: StructId, args: &[Ty]) -> Ty {
        let lang = lang_items(db);
        if id == lang.list {
            Ty::new(TyKind::List, args)
        } else if id == lang.generator {
            Ty::new(TyKind::Generator, args)
        } else {
            lang.as_primitive(id).map_or_else(|| Ty::new(TyKind::Struct(id), args), Ty::primitive)
        }
    }

    pub fn kind(self) -> TyKind {
        self.0.kind
    }

    pub fn args(self) -> &'static [Ty] {
        self.0.args
    }

    pub fn as_function(self) -> Option<FunctionTy> {
        let TyKind::Function { is_variadic } = self.kind() else { return None };
        let (&result, params) = self.args().split_last()?;
        Some(FunctionTy { params, is_variadic, result })
    }

    /// The declaration that holds this type's methods. Its parameters take [`Ty::args`].
    pub fn definition(self, db: &dyn Db) -> Option<TypeDef> {
        let of_primitive = |primitive| lang_items(db).primitive_struct(primitive);
        Some(TypeDef::Struct(match self.kind() {
            TyKind::Bool => of_primitive(Primitive::Bool),
            TyKind::Byte => of_primitive(Primitive::Byte),
            TyKind::Int => of_primitive(Primitive::Int),
            TyKind::Uint => of_primitive(Primitive::Uint),
            TyKind::Float => of_primitive(Primitive::Float),
            TyKind::Str => of_primitive(Primitive::Str),
            TyKind::List => lang_items(db).list,
            TyKind::Generator => lang_items(db).generator,
            TyKind::Struct(id) => id,
            TyKind::Enum(id) => return Some(TypeDef::Enum(id)),
            TyKind::Interface(id) => return Some(TypeDef::Interface(id)),
            _ => return None,
        }))
    }

    pub fn is_integer(self) -> bool {
        matches!(self.kind(), TyKind::Byte | TyKind::Int | TyKind::Uint)
    }

    pub fn is_number(self) -> bool {
        self.is_integer() || self == Ty::FLOAT
    }

    pub fn is_primitive(self) -> bool {
        self.is_number() || self == Ty::BOOL || self == Ty::STR
    }

    pub fn has_params(self) -> bool {
        self.0.flags.contains(Flags::PARAM)
    }

    pub fn has_error(self) -> bool {
        self.0.flags.contains(Flags::ERROR)
    }

    /// All of it as an error if any part is, so that nothing is built on what is left.
    pub(crate) fn or_error(self) -> Ty {
        if self.has_error() { Ty::ERROR } else { self }
    }

    pub(crate) fn has_vars(self) -> bool {
        self.0.flags.contains(Flags::VAR)
    }

    pub(crate) fn has_never(self) -> bool {
        self.0.flags.contains(Flags::NEVER)
    }

    /// How many nodes it has when written out in full, or `u32::MAX` if it is nested too deeply.
    pub fn size(self) -> u32 {
        self.0.size
    }

    /// Replaces each type parameter by the argument at its index, if there are that many.
    pub fn substitute(self, args: &[Ty]) -> Ty {
        match self.kind() {
            _ if !self.has_params() => self,
            TyKind::Param { index, .. } => args.get(index as usize).copied().unwrap_or(self),
            _ => self.map_args(|arg| arg.substitute(args)),
        }
    }

    /// The same constructor, applied to what `map` makes of each argument.
    pub fn map_args(self, map: impl FnMut(Ty) -> Ty) -> Ty {
        let args: Tys = self.args().iter().copied().map(map).collect();
        if *args == *self.args() { self } else { Ty::new(self.kind(), &args) }
    }

    /// Whether `test` holds of this type or of one inside it.
    pub fn any(self, test: &mut impl FnMut(Ty) -> bool) -> bool {
        test(self) || self.args().iter().any(|arg| arg.any(test))
    }

    pub(crate) fn mentions_param(self, wanted: u32) -> bool {
        self.has_params()
            && self
                .any(&mut |ty| matches!(ty.kind(), TyKind::Param { index, .. } if index == wanted))
    }
}

pub(crate) fn substitute_all(types: &[Ty], args: &[Ty]) -> Tys {
    types.iter().map(|ty| ty.substitute(args)).collect()
}

impl PartialEq for Ty {
    fn eq(&self, other: &Ty) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Ty {}

impl Hash for Ty {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

impl fmt::Debug for Ty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.kind().fmt(f)?;
        if self.args().is_empty() { Ok(()) } else { self.args().fmt(f) }
    }
}
