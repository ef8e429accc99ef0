//! What a context expects of an expression, and the conversions that meet it.

use leaf_hir::{ExprId, FunctionId, StructId};

use super::Context;
use super::obligations::Cause;
use crate::Ty;
use crate::problem::Place;

#[derive(Clone, Copy)]
pub(super) enum Expect {
    /// The value is dropped, so branches need not agree.
    Discard,
    /// A value of any type.
    Any,
    /// The end of a function whose result is inferred, where branches that disagree give `()`.
    Result,
    /// The caller will convert the value to this type. Blocks and branches do so themselves, which
    /// puts an error on the innermost expression.
    Type(Ty, Why),
}

/// Where an expected type comes from, for the error if it is not met.
#[derive(Clone, Copy)]
pub(super) enum Why {
    /// The index does not count `self`.
    Argument(FunctionId, usize),
    Annotation(Place),
    /// With the annotation, if there is one.
    Result(Option<Place>),
    Field(StructId, usize),
    Assignment(ExprId),
    Condition,
    /// With the first branch.
    Branch(ExprId),
    /// With the first element.
    Element(ExprId),
    Spread,
    Yield(Option<Place>),
    Fallback,
    Unstated,
}

impl Context<'_> {
    /// Infers an expression and converts it to `expected`. Gives the type that it had before.
    pub(super) fn check(&mut self, expr: ExprId, expected: Ty, why: Why) -> Ty {
        let found = self.infer(expr, Expect::Type(expected, why));
        self.coerce(expr, found, expected, why);
        found
    }

    pub(super) fn coerce(&mut self, expr: ExprId, found: Ty, expected: Ty, why: Why) -> bool {
        let converts = self.try_coerce(expr, found, expected);
        if !converts {
            self.report_mismatch(expr, found, expected, why);
        }
        converts
    }

    pub(super) fn try_coerce(&mut self, expr: ExprId, found: Ty, expected: Ty) -> bool {
        if found == expected {
            return true;
        }
        let converts = self.subtype(found, expected, expr.into());
        if converts && self.solver.shallow(found) != self.solver.shallow(expected) {
            self.out.coercions.insert(expr, expected);
        }
        converts
    }

    pub(super) fn subtype(&mut self, from: Ty, to: Ty, place: Place) -> bool {
        let converts = self.solver.subtype(from, to);
        for predicate in std::mem::take(&mut self.solver.undecided) {
            self.require(predicate, place, Cause::Conversion);
        }
        converts
    }

    /// The expected type, with its root resolved.
    pub(super) fn expected_ty(&mut self, expect: Expect) -> Option<Ty> {
        match expect {
            Expect::Type(ty, _) => Some(self.solver.shallow(ty)),
            Expect::Discard | Expect::Any | Expect::Result => None,
        }
    }

    pub(super) fn is_never(&mut self, ty: Ty) -> bool {
        self.solver.shallow(ty) == Ty::NEVER
    }
}
