//! The inputs of every query: packages, and the source files that are their modules.
//!
//! Nothing in this crate touches the disk. Whoever owns the database loads the files that
//! [`requested_modules`](crate::requested_modules) asks for.

use std::collections::BTreeMap;

use leaf_diagnostics::{FileId, Span, TextRange};
use salsa::{Durability, Setter};

use crate::{Db, ModulePath, Name};

/// A source file, and so a module.
#[salsa::input(debug)]
pub struct Module {
    #[returns(copy)]
    pub file: FileId,
    #[returns(copy)]
    pub package: Package,
    pub path: ModulePath,
    /// The decoded text.
    #[returns(deref)]
    pub text: String,
    /// Whether a program starts here, so that any statement may stand at top level.
    #[returns(copy)]
    pub is_entry: bool,
}

impl Module {
    pub fn span(self, db: &dyn Db, range: TextRange) -> Span {
        Span { file: self.file(db), range }
    }

    /// How a `use` in the program's own package names it.
    pub fn use_path(self, db: &dyn Db) -> String {
        let prefix = if self.is_std(db) { "std." } else { "" };
        format!("{prefix}{}", self.path(db))
    }

    pub fn is_std(self, db: &dyn Db) -> bool {
        self.package(db) == std_package(db)
    }
}

#[salsa::input(debug)]
pub struct Package {
    #[returns(copy)]
    pub name: Name,
    /// Other packages, by the name that starts a `use` of them. `std` needs no entry.
    pub dependencies: BTreeMap<Name, Package>,
    /// The modules loaded so far.
    pub modules: BTreeMap<ModulePath, Module>,
}

impl Package {
    /// A package with no modules and no dependencies yet.
    pub fn empty(db: &dyn Db, name: &str) -> Package {
        Package::new(db, Name::new(name), BTreeMap::new(), BTreeMap::new())
    }

    /// Makes modules visible to `use`. Each call starts a new revision, so add them in batches.
    pub fn add_modules(self, db: &mut dyn Db, added: impl IntoIterator<Item = Module>) {
        let mut modules = self.modules(db).clone();
        modules.extend(added.into_iter().map(|module| (module.path(db).clone(), module)));
        self.set_modules(db).to(modules);
    }
}

#[salsa::input(singleton)]
struct StandardLibrary {
    #[returns(copy)]
    package: Package,
}

/// Loads the package `std` from each module's file, dotted path below `std`, and text.
/// A database needs exactly one call, before its first query.
pub fn load_std<'a>(
    db: &mut dyn Db,
    sources: impl IntoIterator<Item = (FileId, &'a str, &'a str)>,
) -> Package {
    let package = Package::builder(Name::new("std"), BTreeMap::new(), BTreeMap::new())
        .durability(Durability::HIGH)
        .new(db);
    let modules: Vec<Module> = sources
        .into_iter()
        .map(|(file, path, text)| {
            Module::builder(file, package, ModulePath::from_dotted(path), text.to_owned(), false)
                .durability(Durability::HIGH)
                .new(db)
        })
        .collect();
    package.add_modules(db, modules);
    let _ = StandardLibrary::builder(package).durability(Durability::HIGH).new(db);
    package
}

pub fn std_package(db: &dyn Db) -> Package {
    StandardLibrary::get(db).package(db)
}

/// The syntax tree of a module, with its syntax errors.
#[salsa::tracked(no_eq)]
pub fn parse(db: &dyn Db, module: Module) -> leaf_syntax::Parse {
    let _span = tracing::debug_span!("parse", module = %module.path(db)).entered();
    leaf_syntax::parse(module.text(db), module.file(db))
}
