//! Type inference for one body, with the lambdas and nested functions inside it.
//!
//! One walk in source order checks each expression against what its context expects, and unifies
//! variables for whatever is not known yet. Bounds wait as obligations until their types are known.
//! Each file here holds the rules of one part of the language, as methods of one [`Context`].

mod access;
mod arguments;
mod branches;
mod calls;
mod closures;
mod collections;
mod context;
mod expect;
mod expr;
mod failure;
mod globals;
mod habits;
mod literals;
mod loops;
mod members;
mod mismatch;
mod obligations;
mod operators;
mod paths;
mod patterns;
mod result;
mod rings;
mod statements;

use leaf_hir::{Body, BodyOwner, Db, Expr, ExprId, FunctionId, Stmt, body};

use context::Context;
pub use globals::global_ty;
pub(crate) use members::is_visible;
pub(crate) use obligations::unmet_bound;
pub use result::{Callee, Inference, Instance, Iteration};

use crate::conformance::{interface_id, interface_methods, listed_interfaces};
use crate::problem::{Place, Problem};
use crate::{Ty, codes, signature};

/// The types of everything in a body.
pub fn infer(db: &dyn Db, owner: BodyOwner) -> &Inference {
    if let BodyOwner::Function(function) = owner
        && evident_result(db, function).is_none()
        && let Some(inference) = infer_with_result(db, function)
    {
        return inference;
    }
    infer_body(db, owner)
}

/// What a call of the function gives, as declared or as inferred from its body.
pub fn result_ty(db: &dyn Db, function: FunctionId) -> Ty {
    acyclic_result(db, function).unwrap_or_else(|| cyclic_result(db, function))
}

/// The result of a function, or `None` if inferring it takes knowing it.
fn acyclic_result(db: &dyn Db, function: FunctionId) -> Option<Ty> {
    evident_result(db, function).or_else(|| inferred_result(db, function))
}

/// A function whose result would depend on itself returns `()`, unless it plainly means to return
/// something, which is an error.
fn cyclic_result(db: &dyn Db, function: FunctionId) -> Ty {
    let body = body(db, BodyOwner::Function(function));
    if returned_value(body, body.root).is_some() { Ty::ERROR } else { Ty::UNIT }
}

/// The result of a function, where that takes no inference.
fn evident_result(db: &dyn Db, function: FunctionId) -> Option<Ty> {
    let declared = signature(db, function).declared_result;
    declared.or_else(|| gives_no_value(db, function).then_some(Ty::UNIT))
}

#[salsa::tracked(returns(copy))]
fn gives_no_value(db: &dyn Db, function: FunctionId) -> bool {
    if is_asked_for_no_value(db, function) {
        return true;
    }
    let body = body(db, BodyOwner::Function(function));
    let ends_in_value = match body[body.root] {
        Expr::Block { tail: Some(tail), .. } => {
            !matches!(body[tail], Expr::If { else_branch: None, .. })
        }
        _ => false,
    };
    let leaves_with_value = |expr: &Expr| matches!(expr, Expr::Return(Some(_)) | Expr::Try(_));
    !ends_in_value && !body.exprs.values().any(leaves_with_value)
}

/// Whether it is a method that an interface of its type declares to return `()`.
fn is_asked_for_no_value(db: &dyn Db, method: FunctionId) -> bool {
    let interfaces = method.owner(db).map_or(&[][..], |owner| listed_interfaces(db, owner));
    let mut asked = interfaces.iter().flat_map(|&it| interface_methods(db, interface_id(it)));
    asked.any(|asked| {
        asked.name(db) == method.name(db)
            && !asked.module(db).is_std(db)
            && signature(db, asked).declared_result == Some(Ty::UNIT)
    })
}

/// Stands between a function's inference and its callers', so that they are left alone by an edit
/// that keeps its result.
#[salsa::tracked(returns(copy), cycle_result = no_result)]
fn inferred_result(db: &dyn Db, function: FunctionId) -> Option<Ty> {
    infer_with_result(db, function).map(|inference| inference.result_ty().or_error())
}

fn no_result(_: &dyn Db, _: salsa::Id, _: FunctionId) -> Option<Ty> {
    None
}

/// Infers a body and its result. It is `None` for each function on a cycle of such inferences.
#[salsa::tracked(returns(as_ref), cycle_result = no_inference)]
fn infer_with_result(db: &dyn Db, function: FunctionId) -> Option<Inference> {
    if rings::is_in_large_ring(db, function) {
        return None;
    }
    let _span = tracing::debug_span!("infer", function = %function.name(db)).entered();
    Some(Context::run(db, BodyOwner::Function(function), |cx| cx.infer_owner(None)).finish())
}

fn no_inference(_: &dyn Db, _: salsa::Id, _: FunctionId) -> Option<Inference> {
    None
}

/// Infers a body whose result is known.
#[salsa::tracked]
fn infer_body(db: &dyn Db, owner: BodyOwner) -> Inference {
    let _span = tracing::debug_span!("infer", ?owner).entered();
    let mut cyclic = None;
    let result = match owner {
        BodyOwner::Function(function) => evident_result(db, function).unwrap_or_else(|| {
            cyclic = Some(function);
            cyclic_result(db, function)
        }),
        BodyOwner::Test(_) | BodyOwner::TopLevel(_) => Ty::UNIT,
    };
    let mut inference = Context::run(db, owner, |cx| cx.infer_owner(Some(result))).finish();
    let body = body(db, owner);
    if let Some(function) = cyclic
        && let Some(value) = returned_value(body, body.root)
    {
        inference.problems.push(needs_result_annotation(function.name(db), function.into(), value));
    }
    inference
}

fn needs_result_annotation(name: leaf_hir::Name, function: Place, returned: ExprId) -> Problem {
    let message = format!(
        "the result type of `{name}` depends on itself, so it needs an annotation: write `-> Type`"
    );
    Problem::error(codes::CYCLIC_INFERENCE, function, message)
        .label("this function is recursive")
        .also(returned, "and it returns this value")
}

/// The operand of the first `return value` that leaves the function whose code is `expr`.
fn returned_value(body: &Body, expr: ExprId) -> Option<ExprId> {
    let nested: Vec<ExprId> = match &body[expr] {
        Expr::Return(Some(value)) => return Some(*value),
        Expr::Lambda(_) => return None,
        Expr::Block { stmts, .. } => {
            let nested_body = |&stmt| match body[stmt] {
                Stmt::Function(closure) => Some(body[closure].body),
                _ => None,
            };
            stmts.iter().filter_map(nested_body).collect()
        }
        _ => Vec::new(),
    };
    let mut found = None;
    body.for_each_child(expr, |child| {
        if found.is_none() && !nested.contains(&child) {
            found = returned_value(body, child);
        }
    });
    found
}

/// Whether `test` holds of `expr` or of an expression inside it.
fn any_expr(body: &Body, expr: ExprId, test: &mut dyn FnMut(&Expr) -> bool) -> bool {
    let mut found = test(&body[expr]);
    body.for_each_child(expr, |child| found = found || any_expr(body, child, test));
    found
}
