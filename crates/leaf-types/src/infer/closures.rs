//! The bodies of functions, lambdas and nested functions, and the `return` and `yield` in them.

use leaf_hir::{ClosureId, Expr, ExprId, GenericOwner, PatternId, TypeRefId};

use super::arguments::{Callable, Declaration};
use super::expect::{Expect, Why};
use super::obligations::Cause;
use super::paths::Path;
use super::patterns::PatternUse;
use super::{Callee, Context, any_expr, needs_result_annotation, returned_value};
use crate::check::generator_result;
use crate::problem::{Place, Problem, counted};
use crate::signatures::Lowering;
use crate::ty::{Tys, substitute_all};
use crate::{Predicate, Ty, TyKind, codes};

/// What the innermost function gives back.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    /// What `return` takes: in a generator, its `R`.
    pub(super) result: Ty,
    pub(super) annotation: Option<Place>,
    yields: Ty,
    receives: Ty,
}

impl Frame {
    pub(super) fn plain(result: Ty, annotation: Option<Place>) -> Frame {
        Frame { result, annotation, yields: Ty::ERROR, receives: Ty::ERROR }
    }
}

/// The signature of a nested function.
pub(super) struct NestedFunction {
    ty: Ty,
    /// The type parameters that are in scope around it.
    outer_params: Vec<Ty>,
    predicates: Vec<Predicate>,
}

impl Context<'_> {
    pub(super) fn bind_params(&mut self, patterns: &[PatternId], types: &[Ty], is_variadic: bool) {
        for (position, (&pattern, &ty)) in patterns.iter().zip(types).enumerate() {
            let ty = if is_variadic && position + 1 == types.len() { Ty::list(ty) } else { ty };
            self.leave_open(pattern, ty);
            self.infer_pattern(pattern, ty, PatternUse::Destructuring);
        }
    }

    /// Checks the code of a function. Where `result` is unknown, the code decides it.
    pub(super) fn infer_function_body(
        &mut self,
        code: ExprId,
        result: Ty,
        is_generator: bool,
        annotation: Option<Place>,
    ) {
        let frame = match result.args() {
            &[yields, result, receives] if is_generator => {
                Frame { result, annotation, yields, receives }
            }
            _ => Frame::plain(result, annotation),
        };
        let outer = std::mem::replace(&mut self.frame, frame);
        let outer_tries = self.open_tries.len();
        let (result, why) = (self.solver.shallow(frame.result), Why::Result(annotation));
        if result == Ty::UNIT || result == Ty::ERROR {
            self.infer(code, Expect::Discard);
        } else if self.solver.is_unknown(result) {
            let found = self.infer(code, Expect::Result);
            // A bare `return` may have settled it meanwhile, and then the last value is dropped.
            if self.solver.shallow(result) != Ty::UNIT {
                self.coerce(code, found, result, why);
            }
        } else {
            self.check(code, result, why);
        }
        for (expr, operand) in self.open_tries.split_off(outer_tries) {
            self.check_propagation(expr, operand);
        }
        self.frame = outer;
    }

    pub(super) fn infer_return(&mut self, expr: ExprId, value: Option<ExprId>) -> Ty {
        let Frame { result, annotation, .. } = self.frame;
        self.check_operand_or_unit(expr, value, result, Why::Result(annotation));
        Ty::NEVER
    }

    pub(super) fn infer_yield(&mut self, expr: ExprId, value: Option<ExprId>) -> Ty {
        let Frame { yields, receives, annotation, .. } = self.frame;
        self.check_operand_or_unit(expr, value, yields, Why::Yield(annotation));
        if receives == Ty::NEVER { Ty::UNIT } else { receives }
    }

    /// Checks what a `return`, `yield` or `break` gives, which is `()` if it has no operand.
    pub(super) fn check_operand_or_unit(
        &mut self,
        expr: ExprId,
        operand: Option<ExprId>,
        expected: Ty,
        why: Why,
    ) {
        if let Some(operand) = operand {
            self.check(operand, expected, why);
        } else if !self.solver.unify(Ty::UNIT, expected) {
            self.report_mismatch(expr, Ty::UNIT, expected, why);
        }
    }

    pub(super) fn infer_lambda(&mut self, id: ClosureId, expect: Expect) -> Ty {
        let closure = &self.body[id];
        let expected = self.expected_ty(expect);
        let wanted = expected.and_then(Ty::as_function);
        let count = closure.params.len();
        let fitting = wanted.filter(|wanted| wanted.params.len() == count);
        if let (Some(wanted), None) = (wanted, fitting) {
            self.report_lambda_arity(id, wanted.params);
        }
        let is_wrong = expected == Some(Ty::ERROR) || wanted.is_some() && fitting.is_none();
        let unwritten = |cx: &mut Self, wanted: Option<Ty>| match wanted {
            Some(ty) => ty,
            None if is_wrong => Ty::ERROR,
            None => cx.solver.fresh(),
        };

        let mut params = Tys::new();
        for (index, param) in closure.params.iter().enumerate() {
            params.push(match param.ty {
                Some(written) => self.lower_ty(written),
                None => unwritten(self, fitting.map(|it| it.params[index])),
            });
        }
        let written_result = closure.result.map(|written| self.lower_ty(written));
        let result = match (written_result, fitting) {
            (Some(written), _) => written,
            (None, fitting) => unwritten(self, fitting.map(|it| it.result)),
        };
        let patterns: Vec<PatternId> = closure.params.iter().map(|it| it.pattern).collect();
        self.bind_params(&patterns, &params, closure.is_variadic);
        self.infer_function_body(closure.body, result, false, closure.result.map(Place::Type));
        let ty = Ty::function(&params, closure.is_variadic, result);
        self.out.closures.insert(id, ty);
        if is_wrong { Ty::ERROR } else { ty }
    }

    fn report_lambda_arity(&mut self, id: ClosureId, wanted: &[Ty]) {
        let count = self.body[id].params.len();
        let message = format!(
            "this lambda has {}, but it will be given {}",
            counted(count, "parameter"),
            wanted.len()
        );
        let mut problem = Problem::error(codes::MISMATCHED_TYPES, Place::Closure(id), message);
        if let &[only] = wanted
            && let only = self.solver.shallow(only)
            && only.kind() == TyKind::Tuple
            && only.args().len() == count
        {
            problem = problem.advise("take the tuple apart with more brackets, as in `fn((a, b))`");
        }
        self.report(problem);
    }

    pub(super) fn infer_nested_function(&mut self, id: ClosureId) {
        let (body, mark) = (self.body, self.mark());
        let closure = &body[id];
        let outer_params = self.type_params.clone();
        for param in &closure.generics.params {
            let index = self.type_params.len() as u32;
            self.type_params.push(Ty::new(TyKind::Param { index, name: param.name }, &[]));
        }
        let owner = GenericOwner::NestedFunction(self.owner, id);
        let mut lowering = Lowering::of_body(self.db, &body.types);
        let predicates = lowering.predicates(owner, &closure.generics);
        self.out.problems.append(&mut lowering.problems);
        let outer_scope = self.solver.assume(predicates.iter().copied());

        let written = closure.params.iter().map(|param| param.ty);
        let params: Tys = written.map(|ty| ty.map_or(Ty::ERROR, |ty| self.lower_ty(ty))).collect();
        let result = self.nested_result(id);
        let ty = Ty::function(&params, closure.is_variadic, result);
        self.out.closures.insert(id, ty);
        let outer_count = outer_params.len();
        self.nested_functions.insert(id, NestedFunction { ty, outer_params, predicates });

        let patterns: Vec<PatternId> = closure.params.iter().map(|it| it.pattern).collect();
        self.bind_params(&patterns, &params, closure.is_variadic);
        let annotation = closure.result.map(Place::Type);
        self.infer_function_body(closure.body, result, closure.is_generator, annotation);
        self.end_statement(mark);
        self.close(result, mark);
        self.solve_obligations(mark.obligations);
        self.solver.forget(outer_scope);
        self.type_params.truncate(outer_count);
    }

    fn nested_result(&mut self, id: ClosureId) -> Ty {
        let body = self.body;
        let closure = &body[id];
        let name = closure.name.unwrap_or_else(leaf_hir::Name::missing);
        let written = closure.result.map(|ty| self.lower_ty(ty));
        if closure.is_generator {
            let place = closure.result.map_or(Place::Closure(id), Place::Type);
            return match generator_result(self.db, place, written) {
                Some(problem) => self.fail(problem),
                None => written.unwrap_or(Ty::ERROR),
            };
        }
        if let Some(written) = written {
            return written;
        }
        let mut is_itself =
            |expr: &Expr| matches!(*expr, Expr::NestedFunction { closure, .. } if closure == id);
        if !any_expr(body, closure.body, &mut is_itself) {
            return self.solver.fresh();
        }
        match returned_value(body, closure.body) {
            Some(value) => self.fail(needs_result_annotation(name, Place::Closure(id), value)),
            None => {
                self.cyclic_callees.push(name);
                Ty::UNIT
            }
        }
    }

    pub(super) fn instantiate_nested(
        &mut self,
        expr: ExprId,
        id: ClosureId,
        written: &[TypeRefId],
    ) -> Path {
        let Some(nested) = self.nested_functions.get(&id) else { return Path::Value(Ty::ERROR) };
        let (ty, predicates) = (nested.ty, nested.predicates.clone());
        let mut args = nested.outer_params.clone();
        let (closure, place) = (&self.body[id], Place::ExprName(expr));
        let first_obligation = self.obligations.len();
        let name = || closure.name.map(|name| name.to_string()).unwrap_or_default();
        let own_args = self.type_arguments(place, written, closure.generics.params.len(), name);
        args.extend(&own_args);
        for predicate in predicates {
            self.require(predicate.substitute(&args), place, Cause::NestedBound(id));
        }
        let Some(function) = self.solver.resolve(ty).as_function() else {
            return Path::Value(Ty::ERROR);
        };
        Path::Callable(Callable {
            params: substitute_all(function.params, &args),
            is_variadic: function.is_variadic,
            result: function.result.substitute(&args),
            declaration: Declaration::Nested(id),
            callee: Callee::Nested { closure: id, type_args: own_args[..].into() },
            first_obligation,
        })
    }
}
