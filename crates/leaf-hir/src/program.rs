//! What a program runs, and in which order.

use rustc_hash::FxHashSet;

use crate::{
    BodyOwner, Db, Definition, Expr, ExprId, FunctionId, Module, Name, body, item_tree,
    module_scope,
};

/// Everything in a module that has code: its top level, then its functions, then its tests.
#[salsa::tracked]
pub fn bodies(db: &dyn Db, module: Module) -> Vec<BodyOwner> {
    let tree = item_tree(db, module);
    let top_level = tree.has_statements.then_some(BodyOwner::TopLevel(module));
    let functions = tree.functions.iter().filter(|id| !tree.bodiless.contains(id));
    top_level
        .into_iter()
        .chain(functions.map(|&function| BodyOwner::Function(function)))
        .chain(tree.tests.iter().map(|&test| BodyOwner::Test(test)))
        .collect()
}

/// The modules outside `std` that `entry` reaches, each after those it imports, depth first in
/// the order of their `use` lines. `entry` comes last.
#[salsa::tracked]
pub fn initialisation_order(db: &dyn Db, entry: Module) -> Vec<Module> {
    let imports = |module| module_scope(db, module).imported_modules.iter();
    let mut order = Vec::new();
    let mut seen = FxHashSet::from_iter([entry]);
    let mut open = vec![(entry, imports(entry))];
    while let Some((module, remaining)) = open.last_mut() {
        match remaining.find(|&&imported| !imported.is_std(db) && seen.insert(imported)) {
            Some(&imported) => open.push((imported, imports(imported))),
            None => {
                order.push(*module);
                open.pop();
            }
        }
    }
    order
}

/// The function `main` that the module itself declares.
pub fn main_function(db: &dyn Db, module: Module) -> Option<FunctionId> {
    match item_tree(db, module).declared(Name::new("main"))? {
        (Definition::Function(function), _) => Some(function),
        _ => None,
    }
}

/// Whether a top-level statement calls `main` itself, outside any closure. If so, `main` is not
/// run again after the statements.
#[salsa::tracked(returns(copy))]
pub fn top_level_calls_main(db: &dyn Db, module: Module) -> bool {
    let Some(main) = main_function(db, module) else { return false };
    let body = body(db, BodyOwner::TopLevel(module));
    let closure_bodies: FxHashSet<ExprId> = body.closures.values().map(|c| c.body).collect();
    let mut pending = vec![body.root];
    while let Some(expr) = pending.pop() {
        if let Expr::Call { callee, .. } = body[expr]
            && matches!(body[callee], Expr::Function { function, .. } if function == main)
        {
            return true;
        }
        if !closure_bodies.contains(&expr) {
            body.for_each_child(expr, |child| pending.push(child));
        }
    }
    false
}
