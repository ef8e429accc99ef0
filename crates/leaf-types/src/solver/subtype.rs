//! The implicit conversions: from `never`, to an interface, and through covariant arguments.

use leaf_hir::TypeDef;

use super::Solver;
use crate::signatures::{Variance, argument_variances, converts_from_never};
use crate::{Predicate, Ty, TyKind};

impl Solver<'_> {
    /// Makes a value of type `from` acceptable where `to` is wanted.
    pub(crate) fn subtype(&mut self, from: Ty, to: Ty) -> bool {
        from == to || self.relate(|solver| solver.convert(from, to))
    }

    pub(super) fn convert(&mut self, from: Ty, to: Ty) -> bool {
        let (mut from, to) = (self.shallow(from), self.shallow(to));
        if from == to || from == Ty::NEVER || !self.spend_fuel() {
            return true;
        }
        if let TyKind::Interface(_) = to.kind()
            && self.is_literal(from)
        {
            from = self.default_root(from);
        }
        match (from.kind(), to.kind()) {
            (_, TyKind::Var(_)) => {
                let widened = self.widen(from);
                self.equate(widened, to)
            }
            (TyKind::Var(_) | TyKind::Error, _) => self.equate(from, to),
            (a, b) if a == b && from.args().len() == to.args().len() => self.convert_args(from, to),
            (_, TyKind::Interface(id)) => {
                let Some(interface) = self.view_as(from, id) else { return false };
                let mut undecided = Vec::new();
                let conforms = self.convert_args(interface, to)
                    && self.solve(Predicate { subject: from, interface }, &mut undecided).is_ok();
                self.undecided.append(&mut undecided);
                conforms
            }
            _ => self.equate(from, to),
        }
    }

    /// Relates the arguments of two types with one constructor.
    pub(super) fn convert_args(&mut self, from: Ty, to: Ty) -> bool {
        let variances = argument_variances(self.db, from);
        let is_function = matches!(from.kind(), TyKind::Function { .. });
        let mut pairs = from.args().iter().zip(to.args()).enumerate();
        pairs.all(|(index, (&from_arg, &to_arg))| match variances[index] {
            Variance::Covariant if !is_function => self.convert(from_arg, to_arg),
            Variance::Covariant if self.shallow(from_arg) == Ty::NEVER => true,
            _ => self.is_free_never(from, index) || self.equate(from_arg, to_arg),
        })
    }

    /// Whether an invariant argument is a `never` that may become any type, by copying the value.
    fn is_free_never(&mut self, ty: Ty, index: usize) -> bool {
        if self.shallow(ty.args()[index]) != Ty::NEVER {
            return false;
        }
        match ty.kind() {
            TyKind::List => true,
            TyKind::Enum(id) => converts_from_never(self.db, TypeDef::Enum(id), index),
            // The copy of a struct can be told from the original, so it must hold nothing generic.
            TyKind::Struct(id) => {
                ty.args().iter().all(|&arg| self.shallow(arg) == Ty::NEVER)
                    && converts_from_never(self.db, TypeDef::Struct(id), index)
            }
            _ => false,
        }
    }

    /// A supertype with a variable for each `never` that could convert. That lets `[none, Some(1)]`
    /// find its element type, where `none` is an `Option[never]`.
    pub(crate) fn widen(&mut self, ty: Ty) -> Ty {
        let ty = self.resolve(ty);
        if !ty.has_never() {
            return ty;
        }
        if ty == Ty::NEVER {
            return self.fresh_for_never();
        }
        if let TyKind::Function { .. } = ty.kind() {
            return ty;
        }
        let mut variances = argument_variances(self.db, ty).into_iter().enumerate();
        ty.map_args(|arg| match variances.next() {
            Some((_, Variance::Covariant)) => self.widen(arg),
            Some((index, _)) if self.is_free_never(ty, index) => self.fresh_for_never(),
            _ => arg,
        })
    }
}
