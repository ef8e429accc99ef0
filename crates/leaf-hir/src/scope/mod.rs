//! The names that a module can use: its own, those it imports, and the prelude's.
//!
//! They hide one another in that order, with `use path.*` below the imports by name. An import
//! binds nothing for other modules, so a scope is built from item trees alone and modules may
//! import each other without any fixed point.

mod imports;
mod members;
mod prelude;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

pub(crate) use self::imports::split_package;
pub use self::imports::{ModuleRequest, requested_modules};
pub(crate) use self::members::{MemberError, member_of, members_of};
pub(crate) use self::prelude::{is_prelude_module, prelude_names};
use crate::items::NameMap;
use crate::{Db, Definition, Module, Name, Visibility};

#[derive(Debug, Default, PartialEq, Eq)]
pub struct ModuleScope {
    /// Declared here or imported by name. `None` is a failed import, which has been reported.
    named: NameMap<Option<Definition>>,
    /// More than one candidate is an error only where the name is used.
    starred: NameMap<SmallVec<[Definition; 1]>>,
    /// Whether a failed `use path.*` might have brought in any name at all.
    has_failed_star: bool,
    is_std: bool,
    /// In order of their first `use`.
    pub(crate) imported_modules: IndexSet<Module, FxBuildHasher>,
    /// For each import, what the segments of its path stand for.
    pub(crate) import_targets: Vec<Vec<Option<Definition>>>,
    pub(crate) import_errors: Vec<ImportError>,
}

/// An error in the import with this index in the module's item tree.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct ImportError {
    pub(crate) import: usize,
    pub(crate) kind: ImportErrorKind,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum ImportErrorKind {
    UnknownModule,
    Member {
        segment: usize,
        parent: Definition,
        error: MemberError,
    },
    /// `path.*` where the path is neither a module nor an enum.
    NothingInside(Definition),
    /// The name that it binds already stands for this.
    NameTaken(Definition),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lookup {
    Found(Definition),
    Ambiguous(Definition, Definition),
    /// An import that would explain the name has failed, and that has been reported.
    Failed,
    Missing,
}

impl ModuleScope {
    pub fn get(&self, db: &dyn Db, name: Name) -> Option<Definition> {
        match self.lookup(db, name, |_| true) {
            Lookup::Found(definition) => Some(definition),
            _ => None,
        }
    }

    /// Every name in scope, those that hide others first.
    pub fn entries(&self, db: &dyn Db) -> Vec<(Name, Definition)> {
        let named = self.named.iter().filter_map(|(&name, &found)| Some((name, found?)));
        let starred = self.starred.iter().map(|(&name, candidates)| (name, candidates[0]));
        let prelude = prelude_names(db).iter().filter(|(_, entry)| self.sees(entry.1));
        named.chain(starred).chain(prelude.map(|(&name, entry)| (name, entry.0))).collect()
    }

    /// Looks past whatever `accept` refuses, so that a variant called `List` hides no type.
    pub(crate) fn lookup(
        &self,
        db: &dyn Db,
        name: Name,
        accept: impl Fn(Definition) -> bool,
    ) -> Lookup {
        match self.named.get(&name) {
            Some(&Some(definition)) if accept(definition) => return Lookup::Found(definition),
            Some(None) => return Lookup::Failed,
            _ => {}
        }
        let mut starred = self.starred.get(&name).into_iter().flatten().filter(|d| accept(**d));
        match (starred.next(), starred.next()) {
            (Some(&first), Some(&second)) => return Lookup::Ambiguous(first, second),
            (Some(&only), None) => return Lookup::Found(only),
            _ => {}
        }
        match prelude_names(db).get(&name) {
            Some(&(definition, visibility)) if self.sees(visibility) && accept(definition) => {
                Lookup::Found(definition)
            }
            _ if self.has_failed_star => Lookup::Failed,
            _ => Lookup::Missing,
        }
    }

    fn sees(&self, prelude_visibility: Visibility) -> bool {
        self.is_std || prelude_visibility == Visibility::Public
    }
}

#[salsa::tracked]
pub fn module_scope(db: &dyn Db, module: Module) -> ModuleScope {
    let _span = tracing::debug_span!("resolve", module = %module.path(db)).entered();
    imports::build_scope(db, module)
}
