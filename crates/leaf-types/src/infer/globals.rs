//! The types of top-level bindings.
//!
//! A function cannot ask the inference of the whole top level for them, since that in turn asks for
//! the results of the functions that it calls. So a binding's type comes from as little code as
//! possible: its annotation, or else its own statement, or else, for one such as `mut xs = []`, the
//! top-level statements that mention it while it is open.

use leaf_hir::{
    Body, BodyOwner, Db, Expr, ExprId, GlobalId, Module, Pattern, PatternId, Stmt, StmtId, TypeDef,
    TypeRef, body, function_data, global_data, type_data,
};
use rustc_hash::FxHashMap;

use super::context::Mark;
use super::{Context, any_expr};
use crate::problem::{Item, Part, Place, Problem};
use crate::signatures::Lowering;
use crate::{Ty, codes};

/// How a [`Context`] finds the bindings of its module that it has not seen declared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum GlobalMode {
    Ask,
    /// It is finding the types of the open bindings, so it infers the others' statements itself.
    Settle,
}

impl GlobalMode {
    pub(super) fn is_settling(self) -> bool {
        self == GlobalMode::Settle
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Declaration {
    stmt: StmtId,
    /// Whether a later statement might have a say in its type.
    may_be_open: bool,
}

pub fn global_ty(db: &dyn Db, global: GlobalId) -> Ty {
    acyclic_global_ty(db, global).unwrap_or(Ty::ERROR)
}

/// `None` if finding the type takes knowing it.
#[salsa::tracked(returns(copy), cycle_result = no_global_ty)]
fn acyclic_global_ty(db: &dyn Db, global: GlobalId) -> Option<Ty> {
    if let Some(annotation) = global_data(db, global).annotation {
        return Some(Lowering::of_item(db, Item::Global(global)).ty(annotation));
    }
    let module = global.module(db);
    let Some(declaration) = declarations(db, module).get(&global) else { return Some(Ty::ERROR) };
    if declaration.may_be_open {
        return Some(open_global_tys(db, module)?.get(&global).copied().unwrap_or(Ty::ERROR));
    }
    let mut context = Context::run(db, BodyOwner::TopLevel(module), |context| {
        context.infer_statement(declaration.stmt);
    });
    let ty = context.globals.get(&global).copied().unwrap_or(Ty::ERROR);
    Some(context.solver.finished(ty).or_error())
}

fn no_global_ty(_: &dyn Db, _: salsa::Id, _: GlobalId) -> Option<Ty> {
    None
}

#[salsa::tracked(returns(as_ref), cycle_result = no_global_tys)]
fn open_global_tys(db: &dyn Db, module: Module) -> Option<FxHashMap<GlobalId, Ty>> {
    let mut context = Context::run(db, BodyOwner::TopLevel(module), Context::settle_open_globals);
    context.settle_everything();
    let globals = std::mem::take(&mut context.globals).into_iter();
    Some(globals.map(|(global, ty)| (global, context.solver.finished(ty))).collect())
}

fn no_global_tys(_: &dyn Db, _: salsa::Id, _: Module) -> Option<FxHashMap<GlobalId, Ty>> {
    None
}

#[salsa::tracked]
fn declarations(db: &dyn Db, module: Module) -> FxHashMap<GlobalId, Declaration> {
    let body = body(db, BodyOwner::TopLevel(module));
    let mut all = FxHashMap::default();
    for &stmt in top_level(body) {
        let Stmt::Let { pattern, ty, value } = body[stmt] else { continue };
        for global in globals_of(body, pattern) {
            let is_mut = global_data(db, global).is_mut;
            let mut leaves_open = |expr: &Expr| match expr {
                Expr::Lambda(lambda) => body[*lambda].params.iter().any(|it| it.ty.is_none()),
                _ => is_mut && has_unwritten_argument(db, body, expr),
            };
            let may_be_open = ty.is_none()
                && (is_generic_function(db, body, value)
                    || any_expr(body, value, &mut leaves_open));
            all.insert(global, Declaration { stmt, may_be_open });
        }
    }
    all
}

/// Such as `max` or `Some`, whose type arguments its first call settles.
fn is_generic_function(db: &dyn Db, body: &Body, value: ExprId) -> bool {
    let is_function = match &body[value] {
        Expr::Function { .. } => true,
        Expr::Variant { variant, .. } => {
            let variants = &type_data(db, TypeDef::Enum(variant.owner)).variants;
            !variants[variant.index as usize].fields.is_empty()
        }
        _ => false,
    };
    is_function && has_unwritten_argument(db, body, &body[value])
}

/// Whether an expression has a type argument that its operands might not decide.
fn has_unwritten_argument(db: &dyn Db, body: &Body, expr: &Expr) -> bool {
    let is_generic = |def| !type_data(db, def).generics.params.is_empty();
    match expr {
        Expr::List(elements) => elements.is_empty(),
        Expr::Map(entries) => entries.is_empty(),
        Expr::Variant { variant, .. } => is_generic(TypeDef::Enum(variant.owner)),
        Expr::Function { function, .. } => !function_data(db, *function).generics.params.is_empty(),
        Expr::TypeMember { ty, .. } => match &body[*ty] {
            TypeRef::Named { def, args } => args.is_empty() && is_generic(*def),
            _ => false,
        },
        _ => false,
    }
}

fn top_level(body: &Body) -> &[StmtId] {
    match &body[body.root] {
        Expr::Block { stmts, .. } => stmts,
        _ => &[],
    }
}

fn globals_of(body: &Body, pattern: PatternId) -> Vec<GlobalId> {
    let mut globals = Vec::new();
    body.walk_pattern(pattern, &mut |part| {
        if let Pattern::Global(global) = body[part] {
            globals.push(global);
        }
    });
    globals
}

impl Context<'_> {
    fn settle_open_globals(&mut self) {
        self.global_mode = GlobalMode::Settle;
        let body = self.body;
        for &stmt in top_level(body) {
            let mut is_needed = match body[stmt] {
                Stmt::Let { pattern, .. } => {
                    globals_of(body, pattern).into_iter().any(|global| self.may_be_open(global))
                }
                _ => false,
            };
            let mut is_open = |expr: &Expr| match expr {
                Expr::Global(global) => {
                    self.globals.get(global).is_some_and(|&ty| self.solver.resolve(ty).has_vars())
                }
                _ => false,
            };
            body.for_each_expr_in(stmt, &mut |expr| {
                is_needed = is_needed || any_expr(body, expr, &mut is_open);
            });
            if is_needed {
                self.infer_statement(stmt);
            }
        }
    }

    fn may_be_open(&self, global: GlobalId) -> bool {
        declarations(self.db, self.module).get(&global).is_some_and(|it| it.may_be_open)
    }

    pub(super) fn infer_global(&mut self, place: Place, global: GlobalId) -> Ty {
        if self.global_mode.is_settling()
            && !self.globals.contains_key(&global)
            && global_data(self.db, global).annotation.is_none()
            && let Some(declaration) = declarations(self.db, self.module).get(&global)
        {
            self.globals.insert(global, Ty::ERROR);
            self.infer_statement(declaration.stmt);
        }
        if let Some(&ty) = self.globals.get(&global) {
            return ty;
        }
        let ty = acyclic_global_ty(self.db, global).unwrap_or_else(|| {
            let name = global.name(self.db);
            let message = format!(
                "the type of `{name}` depends on itself, so annotate it: `{name}: Type = ...`"
            );
            let problem = Problem::error(codes::CYCLIC_INFERENCE, place, message)
                .also(Item::Global(global).at(Part::Name), "it is declared here")
                .help("or write the result type of each function that its type depends on");
            self.fail(problem)
        });
        self.globals.insert(global, ty);
        ty
    }

    /// The type that later statements give to the one binding that `pattern` declares.
    pub(super) fn settled_global(&mut self, pattern: PatternId) -> Option<Ty> {
        let Pattern::Global(global) = self.body[pattern] else { return None };
        let is_settled = !self.global_mode.is_settling() && self.may_be_open(global);
        is_settled.then(|| self.infer_global(pattern.into(), global))
    }

    pub(super) fn bind_global(&mut self, pattern: PatternId, global: GlobalId, ty: Ty) {
        if let Some(settled) = self.settled_global(pattern) {
            self.solver.unify(ty, settled);
        } else {
            self.globals.insert(global, ty);
        }
    }

    /// Settles the top-level bindings of a pattern, unless later statements are meant to.
    pub(super) fn close_globals(&mut self, pattern: PatternId, mark: Mark) {
        for global in globals_of(self.body, pattern) {
            if let Some(&ty) = self.globals.get(&global).filter(|_| !self.may_be_open(global)) {
                let mut open = Vec::new();
                self.solver.resolve_with(ty, &mut |_, var| {
                    open.push(var);
                    var
                });
                open.into_iter().for_each(|var| self.settle(var, mark));
            }
        }
    }
}
