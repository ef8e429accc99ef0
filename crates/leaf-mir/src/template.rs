//! A body lowered once, with its type parameters still open.
//!
//! A template holds an ordinary [`Function`] whose [`Type`]s, [`FunctionId`]s and [`Global`]s index
//! the template's own tables. Whatever depends on a type argument is an entry of a table, so an
//! instance is made by resolving each entry once and renumbering a copy of the function.
//!
//! Lists of type arguments are flat and complete: `Self` for a member of an interface, then the
//! arguments of the owning type, of the function, and of each enclosing nested function.

use cranelift_entity::PrimaryMap;
use la_arena::ArenaMap;
use leaf_hir::{ClosureId, GlobalId, Name, VariantId};
use leaf_types::{Instance, Ty};

use crate::{Function, FunctionId, Global, Type};

/// The templates of one function, test or top level.
#[derive(Debug, PartialEq)]
pub struct Templates {
    /// Takes `self`, if there is one, and then the parameters. A variadic one is a list.
    pub main: Template,
    /// The lambdas and nested functions at any depth. Each takes its environment first.
    pub closures: ArenaMap<ClosureId, Template>,
}

#[derive(Debug, PartialEq)]
pub struct Template {
    /// Its `name` is the last part only, such as `push`, `walk` or `lambda`, and may not be unique.
    /// The `file` of each location is the number of a [`FileId`](leaf_diagnostics::FileId).
    pub function: Function,
    /// Starts with the [`Type::PRIMITIVE_COUNT`] primitive types. No type is listed twice.
    pub types: PrimaryMap<Type, TemplateType>,
    /// What each [`Op::Call`](crate::Op::Call) means.
    pub callees: PrimaryMap<FunctionId, Callee>,
    pub globals: PrimaryMap<Global, GlobalId>,
    /// The fields of a closure's environment.
    pub captures: Vec<(Name, Type)>,
    /// Whether this is a `gen fn`, so that the function's `result` is a `Generator[Y, R, N]`.
    pub is_generator: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TemplateType {
    Source(Ty),
    /// A struct whose one field is a variable that closures share.
    Cell(Ty),
    /// The struct of a closure's [`Template::captures`]. Each instance has a class of its own.
    Environment(ClosureInstance),
}

/// A closure of the same body, with every type argument that is in scope inside it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ClosureInstance {
    pub closure: ClosureId,
    pub type_args: Box<[Ty]>,
}

/// Something that is written as a call until the type arguments are known.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    /// `(arguments...)`, with the types and result of the signature that the function declares.
    /// A member of an interface may become an override, a default, a derived method or a virtual
    /// call.
    Function(Instance),
    /// `(environment, arguments...)`
    Closure(ClosureInstance),
    /// `(function, arguments...)`: calls a value of this function type.
    Value(Ty),
    /// `() -> ty`: a named function as a value.
    FunctionValue { function: Instance, ty: Ty },
    /// `(environment) -> ty`: the same object as a function value.
    ClosureValue { closure: ClosureInstance, ty: Ty },
    /// `() -> ty`: a variant's constructor as a value.
    ConstructorValue { variant: VariantId, ty: Ty },
    /// `(from) -> to`: an implicit conversion. The two may turn out to be one type.
    Coerce { from: Ty, to: Ty },
    /// `(value, spec) -> str`: lays out a value of this type by a `FormatSpec`. An integer or a
    /// float is formatted as a number, and anything else as the text of its `toString`.
    Format(Ty),
}
