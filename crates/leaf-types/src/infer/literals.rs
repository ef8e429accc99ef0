//! Literals of the primitive types, and interpolated strings.

use leaf_hir::{FormatKind, Literal, StringPart};

use super::Context;
use super::context::Mark;
use super::expect::Expect;
use super::obligations::Cause;
use crate::problem::{Change, Place, Problem};
use crate::{Ty, TyKind, codes};

impl Context<'_> {
    pub(super) fn infer_literal(
        &mut self,
        place: Place,
        literal: &Literal,
        expected: Option<Ty>,
    ) -> Ty {
        let value = match *literal {
            Literal::Bool(_) => return Ty::BOOL,
            Literal::Byte(_) => return Ty::BYTE,
            Literal::Float(_) => return Ty::FLOAT,
            Literal::Str(_) => return Ty::STR,
            Literal::Int(value) => value,
        };
        let ty = match expected {
            Some(ty) if self.solver.is_number(ty) || self.solver.is_literal(ty) => ty,
            _ => {
                let ty = self.solver.fresh_literal();
                self.open_literals.push(ty);
                ty
            }
        };
        let fits_anywhere = literal_fits(value, Ty::BYTE);
        if !fits_anywhere && (ty.has_vars() || !literal_fits(value, ty)) {
            self.unchecked_literals.push((place, value, ty));
        }
        ty
    }

    /// Gives `int` to the literals since `mark` that nothing has asked another type of.
    pub(super) fn settle_literals(&mut self, mark: Mark) {
        for ty in self.open_literals.drain(mark.literals..) {
            self.solver.settle_literal(ty, mark.age);
        }
    }

    pub(super) fn check_literal_ranges(&mut self) {
        for (place, value, ty) in std::mem::take(&mut self.unchecked_literals) {
            let ty = self.solver.finished(ty);
            if literal_fits(value, ty) {
                continue;
            }
            let (least, most) = literal_range(ty).into_inner();
            let message = format!("{value} is out of range for `{}`", ty.display(self.db));
            let mut problem = Problem::error(codes::LITERAL_OUT_OF_RANGE, place, message)
                .label(format!("must be from {least} to {most}"));
            if ty == Ty::INT && literal_fits(value, Ty::UINT) {
                problem = problem.help("it fits a `uint`, which an annotation can ask for");
            } else if ty == Ty::INT {
                problem =
                    problem.fix("make it a float", place, Change::replace(format!("{value}.0")));
            }
            self.report(problem);
        }
    }

    pub(super) fn infer_interpolation(&mut self, parts: &[StringPart]) -> Ty {
        for part in parts {
            let StringPart::Value { value, spec } = *part else { continue };
            let ty = self.infer(value, Expect::Any);
            let (interface, cause) = match spec.map_or(FormatKind::Display, |spec| spec.kind) {
                FormatKind::Debug => continue,
                FormatKind::Display => (self.lang.to_string, Cause::Interpolation),
                FormatKind::Exponent => (self.lang.number, Cause::Format),
                FormatKind::LowerHex
                | FormatKind::UpperHex
                | FormatKind::Octal
                | FormatKind::Binary => (self.lang.integer, Cause::Format),
            };
            self.require_interface(ty, interface, value.into(), cause);
        }
        Ty::STR
    }
}

pub(super) fn literal_fits(value: i128, ty: Ty) -> bool {
    literal_range(ty).contains(&value)
}

fn literal_range(ty: Ty) -> std::ops::RangeInclusive<i128> {
    match ty.kind() {
        TyKind::Byte => 0..=u8::MAX.into(),
        TyKind::Int => i64::MIN.into()..=i64::MAX.into(),
        TyKind::Uint => 0..=u64::MAX.into(),
        _ => i128::MIN..=i128::MAX,
    }
}
