//! Resolving `use`.
//!
//! A path starts with `std`, a dependency or else a file under the source root, and its longest
//! prefix that is a module is taken as one; the rest names an item, and then a variant. A path
//! with no such prefix starts from a name in scope, as in `use Shape.*`.

use super::{ImportError, ImportErrorKind, Lookup, ModuleScope, member_of, members_of};
use crate::items::{BindingKind, Import};
use crate::{Db, Definition, Module, ModulePath, Name, Package, TypeDef, item_tree, std_package};

/// The module that stands for a dependency named on its own.
const LIBRARY_MODULE: &str = "lib";

/// The files that one import may mean. Only the first that exists is to be loaded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModuleRequest {
    pub package: Package,
    pub candidates: Vec<ModulePath>,
}

/// What a module's imports ask for outside `std`, in order. It does not depend on what is loaded.
#[salsa::tracked]
pub fn requested_modules(db: &dyn Db, module: Module) -> Vec<ModuleRequest> {
    let imports = item_tree(db, module).imports.iter();
    imports
        .map(|import| {
            let (package, candidates) = candidates(db, module, import);
            let candidates = candidates.into_iter().map(|(path, _)| path).collect();
            ModuleRequest { package, candidates }
        })
        .filter(|request| request.package != std_package(db))
        .collect()
}

/// The package that a path starts in, and how many of its segments say so.
pub(crate) fn split_package(db: &dyn Db, user: Module, path: &[Name]) -> (Package, usize) {
    let own = user.package(db);
    match own.dependencies(db).get(&path[0]) {
        _ if path[0].as_str() == "std" => (std_package(db), 1),
        Some(&dependency) => (dependency, 1),
        None => (own, 0),
    }
}

/// The module paths that an import may mean, longest first, each with the segments it takes up.
fn candidates(db: &dyn Db, user: Module, import: &Import) -> (Package, Vec<(ModulePath, usize)>) {
    let (package, start) = split_package(db, user, &import.path);
    let most_members = if import.binding.is_some() { 2 } else { 1 };
    let shortest = import.path.len().saturating_sub(most_members).max(1);
    let candidates =
        (shortest..=import.path.len()).rev().map(|end| match &import.path[start..end] {
            [] => (ModulePath::from_dotted(LIBRARY_MODULE), end),
            path => (ModulePath(path.to_vec()), end),
        });
    (package, candidates.collect())
}

pub(super) fn build_scope(db: &dyn Db, module: Module) -> ModuleScope {
    let tree = item_tree(db, module);
    let scope = ModuleScope {
        is_std: module.is_std(db),
        import_targets: tree.imports.iter().map(|import| vec![None; import.path.len()]).collect(),
        ..ModuleScope::default()
    };
    let mut builder = ScopeBuilder { db, module, imports: &tree.imports, scope };

    let is_plain_binding = |definition| matches!(definition, Definition::Global(id) if tree.bindings[&id] == BindingKind::Plain);
    let (plain_bindings, declarations): (Vec<_>, Vec<_>) =
        tree.declarations().partition(|&(_, definition, _)| is_plain_binding(definition));
    for (name, definition, _) in declarations {
        builder.scope.named.insert(name, Some(definition));
    }
    let from_scope: Vec<usize> =
        (0..tree.imports.len()).filter(|&index| !builder.import_from_module(index)).collect();
    for index in from_scope {
        builder.import_from_scope(index);
    }
    for (name, definition, _) in plain_bindings {
        builder.declare_plain_binding(name, definition);
    }
    builder.scope
}

struct ScopeBuilder<'db> {
    db: &'db dyn Db,
    module: Module,
    imports: &'db [Import],
    scope: ModuleScope,
}

impl ScopeBuilder<'_> {
    /// Returns false, having done nothing, when no prefix of the path is a module.
    fn import_from_module(&mut self, index: usize) -> bool {
        let (package, candidates) = candidates(self.db, self.module, &self.imports[index]);
        let modules = package.modules(self.db);
        let found = candidates.iter().find_map(|(path, end)| Some((*modules.get(path)?, *end)));
        let Some((module, end)) = found else { return false };
        self.scope.imported_modules.insert(module);
        self.follow_path(index, Definition::Module(module), end);
        true
    }

    fn import_from_scope(&mut self, index: usize) {
        let import = &self.imports[index];
        let goes_on = import.path.len() > 1 || import.binding.is_none();
        let is_parent =
            |definition| matches!(definition, Definition::Module(_) | Definition::Type(_));
        match self.scope.lookup(self.db, import.path[0], is_parent) {
            Lookup::Found(parent) if goes_on => self.follow_path(index, parent, 1),
            Lookup::Failed if goes_on && import.path[0].starts_with_capital() => {
                self.fail(index, None);
            }
            _ => self.fail(index, Some(ImportErrorKind::UnknownModule)),
        }
    }

    /// Resolves the segments from `start` on, when those before it stand for `parent`.
    fn follow_path(&mut self, index: usize, mut parent: Definition, start: usize) {
        let import = &self.imports[index];
        self.scope.import_targets[index][start - 1] = Some(parent);
        for (segment, &name) in import.path.iter().enumerate().skip(start) {
            match member_of(self.db, self.module, parent, name) {
                Ok(member) => parent = member,
                Err(error) => {
                    let kind = ImportErrorKind::Member { segment, parent, error };
                    return self.fail(index, Some(kind));
                }
            }
            self.scope.import_targets[index][segment] = Some(parent);
        }
        match import.binding {
            Some(name) => self.bind(index, name, parent),
            None => self.bind_members(index, parent),
        }
    }

    fn bind(&mut self, index: usize, name: Name, definition: Definition) {
        if let Some(earlier) = *self.scope.named.entry(name).or_insert(Some(definition))
            && earlier != definition
        {
            self.report(index, ImportErrorKind::NameTaken(earlier));
        }
    }

    fn bind_members(&mut self, index: usize, parent: Definition) {
        if !matches!(parent, Definition::Module(_) | Definition::Type(TypeDef::Enum(_))) {
            return self.report(index, ImportErrorKind::NothingInside(parent));
        }
        for (name, member) in members_of(self.db, self.module, parent) {
            let candidates = self.scope.starred.entry(name).or_default();
            if !candidates.contains(&member) {
                candidates.push(member);
            }
        }
    }

    /// A bare `x = value` at top level declares nothing when it can be an assignment to an
    /// imported `x`.
    fn declare_plain_binding(&mut self, name: Name, definition: Definition) {
        let db = self.db;
        let is_imported_variable = |imported: &Definition| matches!(*imported, Definition::Global(id) if item_tree(db, id.module(db)).is_mutable(id));
        match self.scope.named.get(&name) {
            Some(Some(Definition::Global(_)) | None) => {}
            Some(Some(_)) => {
                let binds_name = |import: &Import| import.binding == Some(name);
                if let Some(index) = self.imports.iter().position(binds_name) {
                    self.report(index, ImportErrorKind::NameTaken(definition));
                }
                self.scope.named.insert(name, None);
            }
            None if self
                .scope
                .starred
                .get(&name)
                .into_iter()
                .flatten()
                .any(is_imported_variable) => {}
            None => {
                self.scope.named.insert(name, Some(definition));
            }
        }
    }

    /// Binds the name of a failed import all the same, so that its uses are not reported too.
    fn fail(&mut self, index: usize, kind: Option<ImportErrorKind>) {
        match self.imports[index].binding {
            Some(name) => {
                self.scope.named.entry(name).or_insert(None);
            }
            None => self.scope.has_failed_star = true,
        }
        if let Some(kind) = kind {
            self.report(index, kind);
        }
    }

    fn report(&mut self, import: usize, kind: ImportErrorKind) {
        self.scope.import_errors.push(ImportError { import, kind });
    }
}
