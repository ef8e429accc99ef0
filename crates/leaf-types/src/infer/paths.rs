//! Names of functions, constructors and members of types, with their type arguments.

use leaf_hir::{
    BodyOwner, Expr, ExprId, FunctionId, Name, TypeDef, TypeRef, TypeRefId, VariantId,
    function_data, type_data,
};

use super::arguments::{Callable, Declaration};
use super::members::Member;
use super::obligations::Cause;
use super::{Callee, Context, Instance, acyclic_result, cyclic_result, evident_result};
use crate::problem::{Place, Problem};
use crate::signatures::{type_argument_count, type_generics};
use crate::ty::{Tys, function_name, substitute_all};
use crate::{Ty, TyKind, codes, generics, signature, variant_tys};

/// What a path stands for.
pub(super) enum Path {
    Callable(Callable),
    /// A variant without a payload, a constant, or an error.
    Value(Ty),
}

impl Context<'_> {
    pub(super) fn infer_path(&mut self, expr: ExprId) -> Ty {
        match self.resolve_path(expr, false) {
            Some(Path::Callable(callable)) => callable.ty(),
            Some(Path::Value(ty)) => ty,
            None => Ty::ERROR,
        }
    }

    /// Records what a path means, or gives `None` for an expression that is no path.
    /// `drops_result` tells that it is called as a statement.
    pub(super) fn resolve_path(&mut self, expr: ExprId, drops_result: bool) -> Option<Path> {
        let body = self.body;
        let path = match &body[expr] {
            Expr::Function { function, type_args } => {
                let member = Member { function: *function, outer_args: Tys::new() };
                Path::Callable(self.instantiate(expr, member, type_args, drops_result))
            }
            Expr::NestedFunction { closure, type_args } => {
                self.instantiate_nested(expr, *closure, type_args)
            }
            Expr::Variant { variant, qualifier } => {
                self.resolve_variant(expr, *variant, *qualifier)
            }
            Expr::TypeMember { ty, name, type_args } => match self.type_member(expr, *ty, *name) {
                Some(member) => {
                    let function = member.function;
                    let callable = self.instantiate(expr, member, type_args, drops_result);
                    match callable.callee {
                        Callee::Function(instance) if self.is_constant(function) => {
                            self.out.callees.insert(expr, Callee::Constant(instance));
                            Path::Value(callable.result)
                        }
                        _ => Path::Callable(callable),
                    }
                }
                None => Path::Value(Ty::ERROR),
            },
            _ => return None,
        };
        if let Path::Callable(callable) = &path {
            self.out.callees.insert(expr, callable.callee.clone());
        }
        Some(path)
    }

    /// In `std`, a function without parameters that is named in capitals is read as a constant.
    pub(super) fn is_constant(&self, function: FunctionId) -> bool {
        let name = function.name(self.db).as_str();
        !name.contains(|c: char| c.is_lowercase())
            && function.module(self.db).is_std(self.db)
            && signature(self.db, function).params.is_empty()
    }

    /// Gives a function its own type arguments, and requires its bounds of all of them.
    pub(super) fn instantiate(
        &mut self,
        expr: ExprId,
        member: Member,
        written: &[TypeRefId],
        drops_result: bool,
    ) -> Callable {
        let (db, place) = (self.db, Place::ExprName(expr));
        let Member { function, outer_args: mut type_args } = member;
        let (generics, signature) = (generics(db, function), signature(db, function));
        let first_obligation = self.obligations.len();
        let own_count = generics.params.len() - type_args.len();
        let name = || function_name(db, function);
        type_args.extend(self.type_arguments(place, written, own_count, name));
        // A struct or enum was checked against its own bounds where it was made.
        let checked = match function.owner(db) {
            None | Some(TypeDef::Interface(_)) => 0,
            Some(owner) => type_generics(db, owner).predicates.len(),
        };
        for predicate in &generics.predicates[checked..] {
            let cause = Cause::FunctionBound(function);
            self.require(predicate.substitute(&type_args), place, cause);
        }
        Callable {
            params: substitute_all(&signature.params, &type_args),
            is_variadic: signature.is_variadic,
            result: self.callee_result(function, drops_result).substitute(&type_args),
            declaration: Declaration::Function { function, skips_self: false },
            callee: Callee::Function(Instance { function, type_args: type_args[..].into() }),
            first_obligation,
        }
    }

    fn callee_result(&mut self, function: FunctionId, is_dropped: bool) -> Ty {
        if is_dropped && self.global_mode.is_settling() {
            // The callee may read the very bindings whose types are being found.
            return evident_result(self.db, function).unwrap_or(Ty::UNIT);
        }
        if is_dropped
            && self.owner == BodyOwner::Function(function)
            && generics(self.db, function).params.is_empty()
        {
            // Calling itself as a statement does not make its result depend on itself.
            return self.out.result_ty();
        }
        acyclic_result(self.db, function).unwrap_or_else(|| {
            if !is_dropped {
                self.cyclic_callees.push(function.name(self.db));
            }
            cyclic_result(self.db, function)
        })
    }

    /// The written type arguments, or else fresh variables.
    pub(super) fn type_arguments(
        &mut self,
        place: Place,
        written: &[TypeRefId],
        count: usize,
        name: impl FnOnce() -> String,
    ) -> Tys {
        if written.is_empty() {
            return (0..count).map(|_| self.solver.fresh()).collect();
        } else if written.len() == count {
            return self.lower(|lowering| lowering.tys(written));
        }
        self.report(type_argument_count(place, name(), count..=count, written.len()));
        Tys::from_elem(Ty::ERROR, count)
    }

    /// A type before a `.` or a `{`, where leaving out all of its arguments infers them.
    pub(super) fn lower_open_ty(&mut self, ty: TypeRefId) -> Ty {
        match self.body[ty] {
            TypeRef::Named { def, ref args } if args.is_empty() => {
                let args = self.fresh_args(def);
                self.lower(|lowering| lowering.apply(ty, def, args))
            }
            _ => self.lower_ty(ty),
        }
    }

    pub(super) fn fresh_args(&mut self, def: TypeDef) -> Tys {
        type_data(self.db, def).generics.params.iter().map(|_| self.solver.fresh()).collect()
    }

    fn resolve_variant(
        &mut self,
        expr: ExprId,
        variant: VariantId,
        qualifier: Option<TypeRefId>,
    ) -> Path {
        let (db, def) = (self.db, TypeDef::Enum(variant.owner));
        let first_obligation = self.obligations.len();
        let ty = match qualifier {
            Some(qualifier) => self.lower_open_ty(qualifier),
            None => {
                let args = self.fresh_args(def);
                for predicate in &type_generics(db, def).predicates {
                    self.require(predicate.substitute(&args), expr.into(), Cause::TypeBound(def));
                }
                Ty::new(TyKind::Enum(variant.owner), &args)
            }
        };
        let payload = &variant_tys(db, variant.owner)[variant.index as usize];
        if payload.is_empty() || ty == Ty::ERROR {
            return Path::Value(ty);
        }
        Path::Callable(Callable {
            params: substitute_all(payload, ty.args()),
            is_variadic: false,
            result: ty,
            declaration: Declaration::Variant(variant),
            callee: Callee::Variant(variant),
            first_obligation,
        })
    }

    fn type_member(&mut self, expr: ExprId, written: TypeRefId, name: Name) -> Option<Member> {
        let ty = self.lower_open_ty(written);
        if ty == Ty::ERROR || name.is_missing() {
            return None;
        }
        let member = self.find_member(ty, name);
        if member.is_none() {
            let place = Place::ExprName(expr);
            let problem = self.hidden_method(place, ty, name);
            let problem = problem.unwrap_or_else(|| self.unknown_type_member(place, ty, name));
            self.report(problem);
        }
        member
    }

    fn unknown_type_member(&mut self, place: Place, ty: Ty, name: Name) -> Problem {
        let db = self.db;
        let Some(def) = ty.definition(db) else {
            let message = format!("`{}` has no function `{name}`", self.show(ty));
            return Problem::error(codes::UNKNOWN_MEMBER, place, message);
        };
        let data = type_data(db, def);
        let is_variant = !data.variants.is_empty() && name.as_str().starts_with(char::is_uppercase);
        let noun = if is_variant { "variant" } else { "function" };
        let message = format!("`{}` has no {noun} `{name}`", data.name);
        let problem = Problem::error(codes::UNKNOWN_MEMBER, place, message)
            .also(def, format!("`{}` is declared here", data.name));
        if name.as_str() == "new" && !data.fields.is_empty() && !def.module(db).is_std(db) {
            return problem.advise(format!("write a literal, as in `{} {{ ... }}`", data.name));
        }
        let functions = data.methods.iter().filter(|&&(_, function)| {
            function_data(db, function).visibility.allows(db, def.module(db), self.module)
        });
        let names = data.variants.iter().map(|it| it.name).chain(functions.map(|it| it.0));
        problem.nearest(name.as_str(), names.map(Name::as_str))
    }
}
