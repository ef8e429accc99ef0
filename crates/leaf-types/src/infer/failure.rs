//! `?` and `otherwise`, which take the payload out of an `Option` or a `Result`.

use leaf_hir::ExprId;

use super::Context;
use super::expect::{Expect, Why};
use crate::problem::{Place, Problem};
use crate::{Ty, TyKind, codes};

impl Context<'_> {
    /// What an `Option` or a `Result` holds when all is well.
    pub(super) fn payload(&self, ty: Ty) -> Option<Ty> {
        match ty.kind() {
            TyKind::Enum(id) if id == self.lang.option || id == self.lang.result => {
                Some(ty.args()[0])
            }
            _ => None,
        }
    }

    pub(super) fn infer_try(&mut self, expr: ExprId, operand: ExprId) -> Ty {
        let ty = self.infer_structure(operand);
        let Some(payload) = self.payload(ty) else { return self.not_fallible(operand, ty, "?") };
        if self.solver.is_unknown(self.frame.result) {
            // The function's values decide its result, so that a mistake is blamed on the `?`.
            self.open_tries.push((expr, operand));
        } else {
            self.check_propagation(expr, operand);
        }
        payload
    }

    /// Checks that the function can return the failure of the operand of a `?`.
    pub(super) fn check_propagation(&mut self, expr: ExprId, operand: ExprId) {
        let ty = self.solver.shallow(self.out.expr_ty(operand));
        let (place, result) = (Place::ExprName(expr), self.solver.shallow(self.frame.result));
        let mut failure = ty.args().to_vec();
        failure[0] = Ty::NEVER;
        let failure = Ty::new(ty.kind(), &failure);
        let is_same_enum = !matches!(result.kind(), TyKind::Interface(_));
        if !(is_same_enum && self.subtype(failure, result, place)) {
            let problem = self.cannot_propagate(place, operand, ty, result);
            let why = Why::Result(self.frame.annotation);
            let problem = self.with_reason(problem, why);
            self.report(problem);
        }
    }

    fn cannot_propagate(&mut self, place: Place, operand: ExprId, ty: Ty, result: Ty) -> Problem {
        let error = |message| Problem::error(codes::CANNOT_PROPAGATE, place, message);
        let returns = self.show(result);
        let is_option = ty.kind() == TyKind::Enum(self.lang.option);
        if ty.kind() == result.kind() {
            let (given, wanted) = self.show_both(ty.args()[1], result.args()[1]);
            let message = format!(
                "`?` would return an error of type `{given}`, but this function's is `{wanted}`"
            );
            return error(message).advise("convert it with `.mapErr(...)`");
        }
        let failure = if is_option { "`None`" } else { "an `Err`" };
        let problem =
            error(format!("`?` would return {failure}, but this function returns `{returns}`"));
        match (self.payload(result), is_option) {
            (Some(_), true) => problem.advise("give the error with `.okOr(error)?`"),
            (Some(_), false) => problem.advise("drop the error with `.ok()?`").fix(
                "drop the error",
                operand,
                self.method_call(operand, "ok"),
            ),
            (None, _) => {
                let wanted = match is_option {
                    true => format!("{returns}?"),
                    false => format!("Result[{returns}, {}]", self.show(ty.args()[1])),
                };
                problem.help(format!(
                    "return `{wanted}` from this function, or handle the failure with `otherwise`"
                ))
            }
        }
    }

    pub(super) fn infer_otherwise(
        &mut self,
        value: ExprId,
        fallback: ExprId,
        expect: Expect,
    ) -> Ty {
        let ty = self.infer_structure(value);
        let Some(payload) = self.payload(ty) else {
            self.infer_orphans([fallback]);
            return self.not_fallible(value, ty, "otherwise");
        };
        if let Expect::Discard = expect {
            self.infer(fallback, expect);
            return Ty::UNIT;
        }
        let result = match self.expected_ty(expect) {
            Some(expected) if self.solver.could_convert(payload, expected) => expected,
            _ => self.solver.widen(payload),
        };
        let mut args = ty.args().to_vec();
        args[0] = result;
        self.coerce(value, ty, Ty::new(ty.kind(), &args), Why::Unstated);
        let found = self.infer(fallback, Expect::Type(result, Why::Fallback));
        if self.try_coerce(fallback, found, result) {
            return result;
        } else if matches!(expect, Expect::Result) && found == Ty::UNIT {
            return found;
        }
        self.report_mismatch(fallback, found, result, Why::Fallback);
        result
    }

    fn not_fallible(&mut self, operand: ExprId, ty: Ty, operator: &str) -> Ty {
        if ty == Ty::NEVER || ty == Ty::ERROR {
            return ty;
        }
        let message = format!(
            "`{operator}` needs an `Option` or a `Result`, but this is `{}`",
            self.show(ty)
        );
        let problem = Problem::error(codes::NOT_FALLIBLE, operand, message);
        self.fail(match self.body[operand] {
            leaf_hir::Expr::Index { .. } => problem.help("`.get(...)` gives an `Option`"),
            _ => problem.label("this cannot fail"),
        })
    }
}
