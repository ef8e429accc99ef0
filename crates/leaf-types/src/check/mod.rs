//! The rules on declarations, and the entry points for every diagnostic of this crate.
//!
//! None of these includes what `leaf-hir` reports.

mod conformances;
mod functions;
mod growth;
mod types;

use leaf_diagnostics::Diagnostic;
use leaf_hir::{BodyOwner, Db, GenericOwner, Module, body, item_tree};

pub(crate) use functions::generator_result;
pub use growth::instances_may_be_endless;

use crate::infer::unmet_bound;
use crate::problem::Problem;
use crate::signatures::{Lowering, TypeUse};
use crate::solver::Solver;
use crate::{Predicate, infer, lints, matching};

/// The errors in a module's declarations, outside all bodies.
pub fn module_diagnostics(db: &dyn Db, module: Module) -> Vec<Diagnostic> {
    let owner = BodyOwner::TopLevel(module);
    module_problems(db, module).iter().map(|problem| problem.to_diagnostic(db, owner)).collect()
}

/// The errors and warnings in one body.
pub fn body_diagnostics(db: &dyn Db, owner: BodyOwner) -> Vec<Diagnostic> {
    let inference = infer(db, owner);
    let problems = inference.problems.iter();
    let mut diagnostics: Vec<_> = problems.map(|it| it.to_diagnostic(db, owner)).collect();
    if !inference.has_errors() && !body(db, owner).has_errors {
        diagnostics.extend(matching::check_body(db, owner));
        if !diagnostics.iter().any(Diagnostic::is_error) {
            diagnostics.extend(lints::check_body(db, owner));
        }
    }
    diagnostics
}

/// The errors that only all of a program's modules together can show.
pub fn program_diagnostics(db: &dyn Db, modules: &[Module]) -> Vec<Diagnostic> {
    let _span = tracing::debug_span!("check instantiations").entered();
    let problems = growth::endless_instantiations(db, modules).into_iter();
    problems.map(|(owner, problem)| problem.to_diagnostic(db, owner)).collect()
}

#[salsa::tracked(returns(deref))]
fn module_problems(db: &dyn Db, module: Module) -> Vec<Problem> {
    let _span = tracing::debug_span!("check items", module = %module.path(db)).entered();
    let (items, mut problems) = (item_tree(db, module), Vec::new());
    for &def in &items.types {
        types::check_type(db, def, &mut problems);
    }
    for &function in &items.functions {
        functions::check_function(db, function, &mut problems);
    }
    problems
}

/// Lowers the defaults and bounds of a declaration's own type parameters, for their errors.
fn lower_generics(lowering: &mut Lowering<'_>, owner: GenericOwner, generics: &leaf_hir::Generics) {
    lowering.predicates(owner, generics);
    for param in &generics.params {
        lowering.type_param(param);
    }
}

/// Checks that each mention of a type meets that type's bounds, given `assumed`.
fn check_uses(db: &dyn Db, uses: &[TypeUse], assumed: &[Predicate], problems: &mut Vec<Problem>) {
    if uses.is_empty() {
        return;
    }
    let mut solver = Solver::new(db, assumed);
    for used in uses {
        problems.extend(used.misuse_of_interface(db));
        problems.extend(used.predicates(db).into_iter().find_map(|goal| {
            let failed = solver.check(goal, &mut Vec::new()).err()?;
            let needed_by = format!("`{}`", used.def.name(db));
            let problem = unmet_bound(db, used.place, goal, failed, &needed_by);
            Some(problem.also(used.def, "the bound is declared here"))
        }));
    }
}
