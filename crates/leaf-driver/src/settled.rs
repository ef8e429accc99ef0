//! Remembers the modules in which the last check found nothing.
//!
//! Salsa would not infer such a module again, but it would visit each of its queries to make sure,
//! and in a large program that is most of the time of a recheck. What a module means depends only
//! on what it imports, so one that cannot reach an edit is passed over altogether.

use std::collections::{BTreeMap, HashMap, HashSet};

use leaf_hir::{Db, Module, Name, Package};

#[derive(Default)]
pub(crate) struct Settled {
    /// Every module at the last check, with its package's dependencies.
    structure: Vec<(Module, BTreeMap<Name, Package>)>,
    /// The text of each module at the last check.
    texts: HashMap<Module, String>,
    clean: HashSet<Module>,
}

impl Settled {
    /// The modules that need checking. Each counts as clean unless it is then given to `unsettle`.
    pub(crate) fn take_unsettled(&mut self, db: &dyn Db, modules: &[Module]) -> Vec<Module> {
        let structure = modules.iter().map(|&it| (it, it.package(db).dependencies(db).clone()));
        let structure: Vec<_> = structure.collect();
        if self.structure != structure {
            *self = Settled { structure, ..Settled::default() };
        }
        let mut edited = Vec::new();
        for &module in modules {
            if self.texts.get(&module).is_none_or(|text| text != module.text(db)) {
                self.texts.insert(module, module.text(db).to_owned());
                edited.push(module);
            }
        }
        if !self.clean.is_empty() {
            reaching(db, modules, edited).into_iter().for_each(|module| self.unsettle(module));
        }
        modules.iter().copied().filter(|&module| self.clean.insert(module)).collect()
    }

    pub(crate) fn unsettle(&mut self, module: Module) {
        self.clean.remove(&module);
    }
}

/// The edited modules, and all that import one of them, however indirectly.
fn reaching(db: &dyn Db, modules: &[Module], edited: Vec<Module>) -> Vec<Module> {
    let mut importers = HashMap::<Module, Vec<Module>>::new();
    for &module in modules {
        for request in leaf_hir::requested_modules(db, module) {
            let known = request.package.modules(db);
            for &imported in request.candidates.iter().filter_map(|path| known.get(path)) {
                importers.entry(imported).or_default().push(module);
            }
        }
    }
    let mut reached = edited;
    let mut next = 0;
    while let Some(module) = reached.get(next) {
        reached.extend(importers.remove(module).unwrap_or_default());
        next += 1;
    }
    reached
}
