//! The rules on a function's signature.

use leaf_hir::{Db, FunctionId, GenericOwner, TypeDef, function_data, lang_items, main_function};

use super::{check_uses, lower_generics};
use crate::conformance::{conformances, interface_methods};
use crate::infer::unmet_bound;
use crate::problem::{Change, Item, Part, Place, Problem};
use crate::signatures::Lowering;
use crate::solver::Solver;
use crate::{Derived, Predicate, Ty, TyKind, codes, generics, result_ty, signature};

pub(super) fn check_function(db: &dyn Db, function: FunctionId, problems: &mut Vec<Problem>) {
    let (data, item) = (function_data(db, function), Item::Function(function));
    let mut lowering = Lowering::of_item(db, item);
    lower_generics(&mut lowering, GenericOwner::Function(function), &data.generics);
    for param in &data.params {
        lowering.ty(param.ty);
    }
    let result = data.result.map(|result| lowering.ty(result));
    problems.append(&mut lowering.problems);
    check_uses(db, &lowering.uses, &generics(db, function).predicates, problems);

    let module = function.module(db);
    if data.is_generator {
        problems.extend(generator_result(db, result_place(db, function), result));
    }
    if data.is_extern && !module.is_std(db) {
        problems.extend(check_extern(db, function));
    }
    if module.is_entry(db) && main_function(db, module) == Some(function) {
        problems.extend(check_main(db, function));
    }
    if let Some(owner @ TypeDef::Enum(_)) = function.owner(db) {
        problems.extend(check_enum_method(db, owner, function));
    }
    if let Some(index) = data.generics.params.iter().position(|param| param.is_covariant) {
        problems.push(super::types::misplaced_out(item.at(Part::TypeParam(index))));
    }
}

fn result_place(db: &dyn Db, function: FunctionId) -> Place {
    Item::Function(function).at(function_data(db, function).result.map_or(Part::Name, Part::Type))
}

/// The error, if `written` is not what a `gen fn` may declare as its result.
pub(crate) fn generator_result(db: &dyn Db, place: Place, written: Option<Ty>) -> Option<Problem> {
    let error = |message: String| Problem::error(codes::GENERATOR_RESULT, place, message);
    let Some(written) = written else {
        return Some(error("a `gen fn` needs a result type, such as `-> Generator[int]`".into()));
    };
    if matches!(written.kind(), TyKind::Generator | TyKind::Error) {
        return None;
    }
    let item = match written.kind() {
        TyKind::List | TyKind::Interface(_) => written.args().first().unwrap_or(&written),
        _ => &written,
    };
    let proposed = format!("Generator[{}]", item.display(db));
    let message = format!("a `gen fn` returns a `Generator`, not `{}`", written.display(db));
    Some(error(message).fix(format!("write `{proposed}`"), place, Change::replace(proposed)))
}

fn check_extern(db: &dyn Db, function: FunctionId) -> Option<Problem> {
    let (data, signature) = (function_data(db, function), signature(db, function));
    let error = |place, message: String| {
        let problem = Problem::error(codes::EXTERN_SIGNATURE, place, message);
        Some(
            problem
                .help("C functions take numbers, `bool` and `str`, and return a number or `bool`"),
        )
    };
    if !generics(db, function).params.is_empty() || signature.has_self || signature.is_variadic {
        let message = "an `extern fn` cannot be generic, variadic or a method";
        return error(function.into(), message.to_owned());
    }
    for (param, ty) in data.params.iter().zip(&signature.params) {
        if !ty.is_primitive() && !ty.has_error() {
            let place = Item::Function(function).at(Part::Type(param.ty));
            return error(place, format!("`{}` cannot be passed to C", ty.display(db)));
        }
    }
    let result = result_ty(db, function);
    if result.is_number() || [Ty::BOOL, Ty::UNIT, Ty::NEVER, Ty::ERROR].contains(&result) {
        return None;
    }
    error(result_place(db, function), format!("`{}` cannot be returned from C", result.display(db)))
}

/// Only a declared result is restricted, since an inferred one may be just a last value.
fn check_main(db: &dyn Db, main: FunctionId) -> Option<Problem> {
    let signature = signature(db, main);
    if !signature.params.is_empty() || !generics(db, main).params.is_empty() {
        let message = "`main` takes no parameters; `std.os.args()` gives the program's arguments";
        return Some(Problem::error(codes::MAIN_SIGNATURE, main, message));
    }
    let (result, place) = (signature.declared_result?, result_place(db, main));
    match (result.kind(), result.args()) {
        (TyKind::Int | TyKind::Never | TyKind::Error, _) | (TyKind::Tuple, []) => None,
        (TyKind::Enum(id), &[ok, error]) if id == lang_items(db).result && ok == Ty::UNIT => {
            let goal = Predicate { subject: error, interface: Derived::ToString.interface(db) };
            let failed = Solver::new(db, &[]).check(goal, &mut Vec::new()).err()?;
            Some(unmet_bound(db, place, goal, failed, "the error of `main`"))
        }
        _ => {
            let message = format!(
                "`main` returns `()`, `int` or `Result[(), E]`, not `{}`",
                result.display(db)
            );
            Some(Problem::error(codes::MAIN_SIGNATURE, place, message))
        }
    }
}

fn check_enum_method(db: &dyn Db, owner: TypeDef, method: FunctionId) -> Option<Problem> {
    let takes_mut_self = |it| function_data(db, it).self_param.is_some_and(|it| it.is_mut);
    let name = method.name(db);
    let mut asked = conformances(db, owner).iter().flat_map(|it| interface_methods(db, it.id));
    if !takes_mut_self(method) || asked.any(|asked| asked.name(db) == name) {
        return None;
    }
    let place = Item::Function(method).at(Part::SelfParam);
    let message = format!("an enum is immutable, so `{name}` cannot take `mut self`");
    let problem = Problem::error(codes::MUT_SELF_IN_ENUM, place, message)
        .help("return the new value instead")
        .fix("take plain `self`", place, Change::replace("self"));
    Some(problem)
}
