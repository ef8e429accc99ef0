//! Running the front end over every loaded module, in parallel.
//!
//! The diagnostics come out in an order that depends on the source alone, never on the threads.

use std::collections::HashSet;
use std::iter::repeat;

use leaf_diagnostics::{Diagnostic, FileId, Kind, activity};
use leaf_hir::{BodyOwner, Db, Module};
use leaf_passes::Entry;
use rayon::prelude::*;

use crate::{LintLevels, Progress, Workspace};

impl Workspace {
    /// All that is wrong with the loaded modules. Only the project's own package gets warnings.
    pub fn check(&self, levels: &LintLevels, progress: &Progress) -> Vec<Diagnostic> {
        // With a file or a package missing, every use of it would be one more error.
        if !self.load_errors().is_empty() {
            return self.in_order(self.load_errors().to_vec());
        }
        let db = self.db();
        // If the check is cut short, nothing is remembered.
        let mut settled = self.settled.take();
        let found = self.diagnose(&settled.take_unsettled(db, self.modules()), progress);
        let (faulty, mut found): (Vec<_>, Vec<_>) = found.into_iter().unzip();
        faulty.into_iter().for_each(|module| settled.unsettle(module));
        self.settled.replace(settled);
        let has_errors = |found: &[Diagnostic]| found.iter().any(Diagnostic::is_error);
        if has_errors(&found) || leaf_types::instances_may_be_endless(db, self.modules()) {
            found.extend(leaf_types::program_diagnostics(db, self.modules()));
            if !has_errors(&found) {
                found.extend(self.endless_instances(progress));
            }
        }
        self.reported(self.modules(), found, levels)
    }

    /// What [`Self::check`] finds in one module or manifest, but for the errors that take the whole
    /// program to see. Of other modules it checks nothing.
    pub fn check_file(&self, file: FileId, levels: &LintLevels) -> Vec<Diagnostic> {
        if !self.load_errors().is_empty() {
            let errors = self.load_errors().iter().filter(|error| error.primary.span.file == file);
            return errors.cloned().collect();
        }
        let db = self.db();
        let Some(&module) = self.modules().iter().find(|module| module.file(db) == file) else {
            return Vec::new();
        };
        let mut found = check_items(db, module);
        found.extend(leaf_hir::bodies(db, module).iter().flat_map(|&owner| check_body(db, owner)));
        self.reported(&[module], found, levels)
    }

    /// Those of the diagnostics found in `modules` that the user is to see, in order.
    fn reported(
        &self,
        modules: &[Module],
        found: Vec<Diagnostic>,
        levels: &LintLevels,
    ) -> Vec<Diagnostic> {
        let Some(own) = self.packages().first() else { return Vec::new() };
        let db = self.db();
        // Code that the parser had to guess at would draw false warnings.
        let linted: HashSet<FileId> = (modules.iter())
            .filter(|&&module| module.package(db) == own.package)
            .filter(|&&module| leaf_hir::parse(db, module).diagnostics().is_empty())
            .map(|module| module.file(db))
            .collect();
        let diagnostics = (found.into_iter())
            .filter(|found| found.is_error() || linted.contains(&found.primary.span.file))
            .filter_map(|found| levels.apply(&own.manifest.lints, found));
        self.in_order(diagnostics.collect())
    }

    /// All that is wrong with `std`, of which a program's build checks only what it reaches.
    pub fn check_std(&self, levels: &LintLevels, progress: &Progress) -> Vec<Diagnostic> {
        let db = self.db();
        let modules: Vec<Module> =
            leaf_hir::std_package(db).modules(db).values().copied().collect();
        let of_program = leaf_types::program_diagnostics(db, &modules);
        let diagnostics =
            self.diagnose(&modules, progress).into_iter().map(|it| it.1).chain(of_program);
        self.in_order(diagnostics.filter_map(|d| levels.apply(&Default::default(), d)).collect())
    }

    /// Each diagnostic, with the module whose check found it.
    fn diagnose(&self, modules: &[Module], progress: &Progress) -> Vec<(Module, Diagnostic)> {
        let db = self.db();
        let mut diagnostics: Vec<_> = {
            let _phase = progress.phase("check items", modules.len());
            self.parse_prelude();
            (modules.par_iter())
                .map_with(db.clone(), |db, &module| repeat(module).zip(check_items(db, module)))
                .inspect(|_| progress.advance())
                .flatten_iter()
                .collect()
        };

        let bodies = bodies(db, modules);
        let mut phase = progress.phase("check bodies", bodies.len());
        phase.detail = format!("bodies: {}", bodies.len());
        diagnostics.par_extend(
            (bodies.par_iter())
                .map_with(db.clone(), |db, &owner| {
                    repeat(owner.module(db)).zip(check_body(db, owner))
                })
                .inspect(|_| progress.advance())
                .flatten_iter(),
        );

        diagnostics
    }

    /// Where the checker cannot rule out that instances go on for ever, only making them tells.
    fn endless_instances(&self, progress: &Progress) -> Option<Diagnostic> {
        let db = self.db();
        let module = self.entry()?;
        let _phase = progress.phase("check instances", 0);
        let outcome = leaf_passes::monomorphize(db, &Entry { module, tests: None }, Vec::new());
        outcome.err().map(|error| *error)
    }

    /// Every module needs the prelude, so without this all threads but one would wait for it.
    fn parse_prelude(&self) {
        let db = self.db();
        let modules = leaf_hir::std_package(db).modules(db).par_iter();
        (modules.filter(|(path, _)| path.0[0].as_str() == "prelude"))
            .for_each_with(db.clone(), |db, (_, &module)| _ = leaf_hir::item_tree(db, module));
    }

    /// By file, then by place. A file's syntax errors lead, since they may explain the others.
    fn in_order(&self, mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        diagnostics.sort_by_key(|diagnostic| {
            let span = diagnostic.primary.span;
            (self.file_name(span.file), !is_syntax_error(diagnostic), span.range.start())
        });
        diagnostics.dedup();
        diagnostics
    }
}

fn is_syntax_error(diagnostic: &Diagnostic) -> bool {
    matches!(diagnostic.kind, Kind::Error(code) if code.0 < 100)
}

fn check_items(db: &dyn Db, module: Module) -> Vec<Diagnostic> {
    let _activity = activity(|| format!("checking the items of the module `{}`", module.path(db)));
    let mut diagnostics = leaf_hir::module_diagnostics(db, module);
    diagnostics.extend(leaf_types::module_diagnostics(db, module));
    diagnostics
}

/// A query, so that a recheck does not lint a body again or rebuild its decision trees.
#[salsa::tracked(returns(clone))]
fn check_body(db: &dyn Db, owner: BodyOwner) -> Vec<Diagnostic> {
    let _activity = activity(|| format!("checking {}", describe(db, owner)));
    let mut diagnostics = leaf_hir::body_diagnostics(db, owner).to_vec();
    diagnostics.extend(leaf_types::body_diagnostics(db, owner));
    // What the parser saved of a line that made no sense would only draw false errors.
    let parse = leaf_hir::parse(db, owner.module(db));
    diagnostics.retain(|found| !parse.is_garbled_at(found.primary.span.range.start()));
    diagnostics
}

pub(crate) fn bodies(db: &dyn Db, modules: &[Module]) -> Vec<BodyOwner> {
    modules.iter().flat_map(|&module| leaf_hir::bodies(db, module)).copied().collect()
}

/// Names a body for the report of an internal error.
pub(crate) fn describe(db: &dyn Db, owner: BodyOwner) -> String {
    let module = owner.module(db).path(db);
    match owner {
        BodyOwner::Function(function) => match function.owner(db) {
            Some(ty) => format!("`{module}.{}.{}`", ty.name(db), function.name(db)),
            None => format!("`{module}.{}`", function.name(db)),
        },
        BodyOwner::Test(test) => format!("the test \"{}\" of `{module}`", test.name(db)),
        BodyOwner::TopLevel(_) => format!("the top level of `{module}`"),
    }
}
