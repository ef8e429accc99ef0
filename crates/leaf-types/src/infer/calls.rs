//! Calls and method calls: finds what is called, and leaves the rest to `arguments`.

use leaf_diagnostics::Lint;
use leaf_hir::{
    Arg, Expr, ExprId, FunctionId, Literal, Name, TypeDef, TypeRefId, Variable, function_data,
    prelude_function, type_data,
};

use super::arguments::{Callable, Declaration};
use super::expect::Expect;
use super::members::Member;
use super::obligations::Cause;
use super::paths::Path;
use super::{Callee, Context};
use crate::problem::{Change, Item, Part, Place, Problem};
use crate::ty::{Tys, function_name};
use crate::{Predicate, Ty, TyKind, codes};

impl Context<'_> {
    pub(super) fn infer_call(
        &mut self,
        call: ExprId,
        callee: ExprId,
        args: &[Arg],
        expect: Expect,
    ) -> Ty {
        let drops_result = matches!(expect, Expect::Discard);
        let path = match self.prelude_form(callee, args) {
            Some(function) => {
                let member = Member { function, outer_args: Tys::new() };
                Some(Path::Callable(self.instantiate(callee, member, &[], drops_result)))
            }
            None => self.resolve_path(callee, drops_result),
        };
        let callee_ty = match path {
            Some(Path::Callable(callable)) => {
                self.out.exprs.insert(callee, callable.ty());
                self.require_references(&callable, args);
                return self.call(call, callable, args, expect);
            }
            Some(Path::Value(ty)) => {
                self.out.exprs.insert(callee, ty);
                ty
            }
            None => self.infer(callee, Expect::Any),
        };
        self.call_value(call, callee.into(), callee_ty, Callee::Value, args, expect)
    }

    /// The hidden function behind the two prelude functions that have an optional argument.
    fn prelude_form(&self, callee: ExprId, args: &[Arg]) -> Option<FunctionId> {
        let Expr::Function { function, .. } = self.body[callee] else { return None };
        let hidden = match (args.len(), function.name(self.db).as_str()) {
            (0, "println") => "printNewline",
            (2, "assert") => "assertWith",
            _ => return None,
        };
        function.module(self.db).is_std(self.db).then(|| prelude_function(self.db, hidden))?
    }

    /// `same` asks about identity, which values do not have.
    fn require_references(&mut self, callable: &Callable, args: &[Arg]) {
        if let (Declaration::Function { function, .. }, [first, _]) = (callable.declaration, args)
            && function.name(self.db).as_str() == "same"
            && Some(function) == prelude_function(self.db, "same")
            && !self.module.is_std(self.db)
        {
            self.require_reference(callable.params[0], first.value.into());
        }
    }

    fn call_value(
        &mut self,
        call: ExprId,
        place: Place,
        ty: Ty,
        callee: Callee,
        args: &[Arg],
        expect: Expect,
    ) -> Ty {
        let ty = self.structure(ty, place);
        if let Some(function) = ty.as_function() {
            let callable = Callable {
                params: function.params.into(),
                is_variadic: function.is_variadic,
                result: function.result,
                declaration: Declaration::Value,
                callee,
                first_obligation: self.obligations.len(),
            };
            return self.call(call, callable, args, expect);
        }
        self.infer_orphans(args.iter().map(|arg| arg.value));
        if ty == Ty::NEVER || ty == Ty::ERROR {
            return ty;
        }
        let message = format!("`{}` is not a function, so it cannot be called", self.show(ty));
        let problem = Problem::error(codes::NOT_CALLABLE, place, message);
        self.fail(match place {
            Place::Expr(callee) => match self.body[callee] {
                Expr::Variant { .. } => problem.advise("a variant without a payload takes no `()`"),
                Expr::Local(local) => problem.also(Place::Local(local), "it is declared here"),
                _ => problem,
            },
            _ => problem.advise("this is a field, which is read without `()`"),
        })
    }

    pub(super) fn infer_method_call(
        &mut self,
        call: ExprId,
        receiver: ExprId,
        name: Name,
        type_args: &[TypeRefId],
        args: &[Arg],
        expect: Expect,
    ) -> Ty {
        let (db, place) = (self.db, Place::ExprName(call));
        let receiver_ty = self.infer(receiver, Expect::Any);
        if let Some(member) = self.method_of_literal(receiver, receiver_ty, name) {
            let result = self.call_method(call, member, type_args, args, expect);
            self.settle_receiver(receiver_ty, result, expect);
            return result;
        }
        let receiver_ty = self.structure(receiver_ty, receiver);
        let is_moot = receiver_ty == Ty::NEVER || receiver_ty == Ty::ERROR || name.is_missing();
        let member = if is_moot { None } else { self.find_method(receiver_ty, name, args) };
        let Some(mut member) = member else {
            if let Some((index, ty)) = self.visible_field(receiver_ty, name) {
                return self.call_value(call, place, ty, Callee::Field { index, ty }, args, expect);
            }
            self.infer_orphans(args.iter().map(|arg| arg.value));
            if is_moot {
                return if receiver_ty == Ty::NEVER { Ty::NEVER } else { Ty::ERROR };
            }
            let problem = self.no_such_method(place, receiver_ty, name);
            return self.fail(problem);
        };

        let function = member.function;
        if function_data(db, function).self_param.is_some_and(|it| it.is_mut) {
            if !self.check_mutable_receiver(call, receiver, function) && receiver_ty.has_never() {
                // Had it been `mut`, this call would have settled its type.
                self.infer_orphans(args.iter().map(|arg| arg.value));
                return Ty::ERROR;
            }
        } else if let Some(widened) = self.widen_receiver(receiver, receiver_ty) {
            member = self.find_method(widened, name, args).unwrap_or(member);
        }
        let is_iteration = matches!(name.as_str(), "next" | "iter") && args.is_empty();
        if receiver_ty.kind() == TyKind::Generator && is_iteration {
            let iterator = Ty::new(TyKind::Interface(self.lang.iterator), &receiver_ty.args()[..1]);
            let predicate = Predicate { subject: receiver_ty, interface: iterator };
            self.require(predicate, place, Cause::FunctionBound(function));
        }
        self.call_method(call, member, type_args, args, expect)
    }

    fn call_method(
        &mut self,
        call: ExprId,
        member: Member,
        type_args: &[TypeRefId],
        args: &[Arg],
        expect: Expect,
    ) -> Ty {
        let (function, drops_result) = (member.function, matches!(expect, Expect::Discard));
        let mut callable = self.instantiate(call, member, type_args, drops_result);
        callable.params.remove(0);
        callable.declaration = Declaration::Function { function, skips_self: true };
        self.call(call, callable, args, expect)
    }

    /// A method that several number types share, which leaves an integer literal's type open, as
    /// `5.max(size)` needs.
    fn method_of_literal(&mut self, receiver: ExprId, ty: Ty, name: Name) -> Option<Member> {
        if !matches!(self.body[receiver], Expr::Literal(Literal::Int(_))) {
            return None;
        }
        let Member { function, .. } = self.find_member(Ty::INT, name)?;
        let is_shared = [self.lang.number, self.lang.integer]
            .into_iter()
            .any(|interface| function.owner(self.db) == Some(TypeDef::Interface(interface)));
        is_shared.then(|| Member { function, outer_args: Tys::from_slice(&[ty]) })
    }

    /// Unless an argument gave the literal a type, it is the integer type that the call's context
    /// asks for, or `int`. Left open, it would let `2.pow(9) > someByte` overflow.
    fn settle_receiver(&mut self, literal: Ty, result: Ty, expect: Expect) {
        if let Some(expected) = self.expected_ty(expect)
            && self.solver.is_literal(literal)
            && result.has_vars()
            && expected.any(&mut Ty::is_integer)
        {
            self.solver.unify(result, expected);
        }
        self.solver.default_root(literal);
    }

    fn find_method(&mut self, receiver: Ty, name: Name, args: &[Arg]) -> Option<Member> {
        if receiver.kind() == TyKind::Generator && !args.is_empty() && name.as_str() == "next" {
            let generator = type_data(self.db, TypeDef::Struct(self.lang.generator));
            let function = generator.method(Name::new("send"))?;
            return Some(Member { function, outer_args: receiver.args().into() });
        }
        let member = self.find_member(receiver, name)?;
        function_data(self.db, member.function).self_param.is_some().then_some(member)
    }

    fn no_such_method(&mut self, place: Place, receiver: Ty, name: Name) -> Problem {
        if let Some(Member { function, .. }) = self.find_member(receiver, name) {
            let path = function_name(self.db, function);
            let call = if self.is_constant(function) { "" } else { "(...)" };
            let message =
                format!("`{name}` has no `self`, so it is no method; write `{path}{call}`");
            return Problem::error(codes::UNKNOWN_METHOD, place, message)
                .also(function, "it is declared here");
        }
        if let TyKind::Struct(id) = receiver.kind()
            && !id.module(self.db).is_std(self.db)
            && let Some(index) = type_data(self.db, TypeDef::Struct(id)).field_index(name)
            && self.hidden_method(place, receiver, name).is_none()
        {
            return self.private_field(place, id, index);
        }
        let hidden = self.hidden_method(place, receiver, name);
        hidden.unwrap_or_else(|| self.unknown_method(place, receiver, name))
    }

    /// Lets `none.unwrapOr(1)` and `empty.contains(1)` choose the type that a `never` stands for.
    /// The conversion copies the receiver, which these types' plain methods cannot tell.
    fn widen_receiver(&mut self, receiver: ExprId, ty: Ty) -> Option<Ty> {
        let is_transparent = match ty.kind() {
            TyKind::Enum(_) | TyKind::List => true,
            TyKind::Struct(id) => id == self.lang.map || id == self.lang.set,
            _ => false,
        };
        if !is_transparent || !ty.has_never() {
            return None;
        }
        let widened = self.solver.widen(ty);
        self.try_coerce(receiver, ty, widened).then_some(widened)
    }

    /// Tells whether the call is allowed.
    fn check_mutable_receiver(
        &mut self,
        call: ExprId,
        receiver: ExprId,
        method: FunctionId,
    ) -> bool {
        let Some(root) = self.body.root_variable(receiver) else { return true };
        if self.body.is_mutable(self.db, root.variable) {
            return true;
        }
        let (name, place) = (method.name(self.db), Place::ExprName(call));
        if !root.through_index {
            let problem = Problem::missing_mut(root.variable, place, format!("call `{name}` on"));
            self.report(problem.also(method, format!("`{name}` takes `mut self`")));
            return false;
        }
        let (variable, declaration) = match root.variable {
            Variable::Local(local) => (self.body[local].name, Place::Local(local)),
            Variable::Global(global) => {
                let item = Item::Global(global);
                (global.name(self.db), item.at(Part::Name))
            }
        };
        let message = format!("`{name}` changes an element of `{variable}`, which is not `mut`");
        let problem = Problem::lint(Lint::ImmutableElement, place, message);
        self.report(problem.also(declaration, "declare it with `mut` to say that it changes"));
        true
    }

    /// The change that calls a method on an expression, in brackets if it needs them.
    pub(super) fn method_call(&self, receiver: ExprId, method: &str) -> Change {
        let is_loose = match self.body[receiver] {
            Expr::Literal(leaf_hir::Literal::Int(value)) => value < 0,
            Expr::Unary { .. }
            | Expr::Binary { .. }
            | Expr::And { .. }
            | Expr::Or { .. }
            | Expr::Range { .. }
            | Expr::Matches { .. }
            | Expr::Otherwise { .. }
            | Expr::If { .. }
            | Expr::Yield(_) => true,
            _ => false,
        };
        match is_loose {
            true => Change::surround("(", format!(").{method}()")),
            false => Change::surround("", format!(".{method}()")),
        }
    }
}
