//! What inference finds out about one body.
//!
//! When a body has no errors, every table is complete for the code that can run, and no type
//! holds an error. Types may mention the parameters of the function, and of a nested function
//! inside it.
//!
//! Two rules spare the tables many entries:
//! - An expression of type `never` does not finish. Whatever takes it as its receiver, callee,
//!   base, subject or iterable has no resolution here, and its other operands never run.
//! - A block, `if`, `match`, `otherwise` or function whose type or result is `()` drops the values
//!   of its branches or last expression, which may have any type.

use la_arena::ArenaMap;
use leaf_hir::{ClosureId, ExprId, FunctionId, LocalId, PatternId, StmtId, VariantId};
use rustc_hash::FxHashMap;

use crate::problem::Problem;
use crate::{Ty, TyKind};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Inference {
    pub(super) exprs: ArenaMap<ExprId, Ty>,
    pub(super) patterns: ArenaMap<PatternId, Ty>,
    pub(super) locals: ArenaMap<LocalId, Ty>,
    pub(super) closures: ArenaMap<ClosureId, Ty>,
    pub(super) coercions: FxHashMap<ExprId, Ty>,
    pub(super) pattern_coercions: FxHashMap<PatternId, Ty>,
    pub(super) callees: FxHashMap<ExprId, Callee>,
    /// Only for the calls that name an argument.
    pub(super) argument_orders: FxHashMap<ExprId, Box<[u32]>>,
    pub(super) fields: FxHashMap<ExprId, u32>,
    pub(super) iterations: FxHashMap<StmtId, Iteration>,
    pub(super) result: Option<Ty>,
    pub(crate) problems: Vec<Problem>,
}

/// A function with all of its type arguments, in the order of [`generics`](crate::generics).
///
/// For a method of an interface the first argument is `Self`, and
/// [`implementation`](crate::implementation) tells what runs once that is known.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Instance {
    pub function: FunctionId,
    pub type_args: Box<[Ty]>,
}

impl Instance {
    pub fn substitute(&self, args: &[Ty]) -> Instance {
        let type_args = self.type_args.iter().map(|ty| ty.substitute(args)).collect();
        Instance { function: self.function, type_args }
    }
}

/// What a call runs, or what a path to a function stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Callee {
    /// In a method call, the receiver is its `self`.
    Function(Instance),
    /// A constant of `std` such as `int.MAX`: reading it calls the function with no arguments.
    Constant(Instance),
    /// `type_args` are only the nested function's own. Their indices follow those of the
    /// function and of the nested functions around it.
    Nested { closure: ClosureId, type_args: Box<[Ty]> },
    /// The constructor of a variant that has a payload.
    Variant(VariantId),
    /// The function value that the callee expression gives.
    Value,
    /// A method call that calls the function, of type `ty`, in this field of the receiver.
    Field { index: u32, ty: Ty },
}

/// How a `for` loop gets its items.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Iteration {
    pub item: Ty,
    /// The `iter` to call on the source, or `None` when the source is itself the iterator.
    pub iter: Option<Instance>,
    /// What `iter` returns: the type that the method declares, where the source's type is known.
    pub iterator: Ty,
    /// The `next` to call on the iterator. It returns an option of `item`.
    pub next: Instance,
}

impl Inference {
    /// The type of the value that an expression gives, before any [coercion](Self::coercion).
    pub fn expr_ty(&self, expr: ExprId) -> Ty {
        self.exprs.get(expr).copied().unwrap_or(Ty::ERROR)
    }

    /// The type that an expression's value must be converted to, when that is not its own.
    pub fn coercion(&self, expr: ExprId) -> Option<Ty> {
        self.coercions.get(&expr).copied()
    }

    /// The type of an expression's value after any coercion.
    pub fn coerced_ty(&self, expr: ExprId) -> Ty {
        self.coercion(expr).unwrap_or_else(|| self.expr_ty(expr))
    }

    /// The type of the value that a pattern is given. A variadic parameter's is a list.
    pub fn pattern_ty(&self, pattern: PatternId) -> Ty {
        self.patterns.get(pattern).copied().unwrap_or(Ty::ERROR)
    }

    /// The type to convert to before storing into a place pattern, when it is not the value's.
    pub fn pattern_coercion(&self, pattern: PatternId) -> Option<Ty> {
        self.pattern_coercions.get(&pattern).copied()
    }

    pub fn local_ty(&self, local: LocalId) -> Ty {
        self.locals.get(local).copied().unwrap_or(Ty::ERROR)
    }

    /// The function type of a lambda or nested function. A `gen fn`'s result is the generator.
    pub fn closure_ty(&self, closure: ClosureId) -> Ty {
        self.closures.get(closure).copied().unwrap_or(Ty::ERROR)
    }

    /// The result of the body's function, as declared or inferred. A `gen fn`'s is the generator.
    pub fn result_ty(&self) -> Ty {
        self.result.unwrap_or(Ty::UNIT)
    }

    /// The target of a call or method call, or the meaning of a path to a function, nested
    /// function, constructor or member of a type. The callee expression of a call needs
    /// evaluating only when the call's entry is [`Callee::Value`].
    pub fn callee(&self, expr: ExprId) -> Option<&Callee> {
        self.callees.get(&expr)
    }

    /// The parameter that a call's written argument goes to, not counting a method call's
    /// receiver. From the position of a variadic parameter on, all belong to that one.
    pub fn argument_position(&self, call: ExprId, argument: usize) -> usize {
        self.argument_orders.get(&call).map_or(argument, |order| order[argument] as usize)
    }

    /// The position, in its struct, of the field that a field expression reads.
    pub fn field_index(&self, expr: ExprId) -> Option<u32> {
        self.fields.get(&expr).copied()
    }

    pub fn iteration(&self, for_loop: StmtId) -> Option<&Iteration> {
        self.iterations.get(&for_loop)
    }

    pub fn diverges(&self, expr: ExprId) -> bool {
        self.expr_ty(expr).kind() == TyKind::Never
    }

    /// Whether inference found an error. See also [`Body::has_errors`](leaf_hir::Body).
    pub fn has_errors(&self) -> bool {
        self.problems.iter().any(Problem::is_error)
    }
}
