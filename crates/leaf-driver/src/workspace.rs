//! A project's files, loaded into a database that outlives edits.
//!
//! [`Workspace::load`] is the only code that changes the database's inputs, and it sets only those
//! that differ, so every query whose inputs are untouched keeps its result.

mod files;
mod modules;
mod packages;
#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

use leaf_diagnostics::{Diagnostic, FileId, Sources};
use leaf_hir::{Database, Module, ModulePath, Package};

use self::files::Files;
pub(crate) use self::packages::LoadedPackage;
use crate::project::PACKAGE_ENTRY;
use crate::settled::Settled;
use crate::{Progress, Project, Result};

pub struct Workspace {
    db: Database,
    project: Project,
    files: Files,
    /// Modules to load although nothing may import them.
    included: Vec<PathBuf>,

    /// Every input made so far. Salsa never frees one, so one that comes back is used again.
    known_packages: HashMap<PathBuf, Package>,
    known_modules: HashMap<(Package, ModulePath), Module>,

    /// What the last load reached. The project's own package and its entry come first.
    packages: Vec<LoadedPackage>,
    modules: Vec<Module>,
    /// Manifests that are wrong, and files that are not text.
    load_errors: Vec<Diagnostic>,
    pub(crate) settled: RefCell<Settled>,
}

impl Workspace {
    /// A workspace that holds only `std` until it is [loaded](Self::load).
    pub fn new(project: Project) -> Workspace {
        let mut db = Database::default();
        let mut files = Files::default();
        let std = leaf_std::MODULES.iter().map(|&(path, text)| {
            let name = format!("std/{}.leaf", path.replace('.', "/"));
            (files.add_embedded(name, text), path, text)
        });
        leaf_hir::load_std(&mut db, std);
        Workspace {
            db,
            project,
            files,
            included: Vec::new(),
            known_packages: HashMap::new(),
            known_modules: HashMap::new(),
            packages: Vec::new(),
            modules: Vec::new(),
            load_errors: Vec::new(),
            settled: RefCell::default(),
        }
    }

    /// Brings the database up to date with the manifests, and with the modules that `use` reaches.
    /// It waits for every clone of the database to be dropped.
    pub fn load(&mut self, progress: &Progress) -> Result<()> {
        let mut phase = progress.phase("load", 0);
        self.files.start_load();
        self.packages.clear();
        self.modules.clear();
        self.load_errors.clear();
        self.load_packages()?;
        self.load_modules()?;
        phase.detail = format!("modules: {}", self.modules.len());
        Ok(())
    }

    /// Whether a file that the last load read, or looked for, is different now.
    pub fn is_stale(&self) -> bool {
        self.files.file_system.has_changed()
    }

    /// Makes later loads take `text` for the file at an absolute path; with `None`, the disk again.
    pub fn set_buffer(&mut self, path: PathBuf, text: Option<String>) {
        self.files.file_system.set_buffer(path, text);
    }

    /// Makes later loads take in these modules of the project's package, by absolute path,
    /// whether or not anything imports them.
    pub fn set_included(&mut self, paths: Vec<PathBuf>) {
        self.included = paths;
    }

    pub fn db(&self) -> &Database {
        &self.db
    }

    pub fn project(&self) -> &Project {
        &self.project
    }

    /// Every loaded module but those of `std`.
    pub fn modules(&self) -> &[Module] {
        &self.modules
    }

    /// The module that the program starts in. A library has none.
    pub fn entry(&self) -> Option<Module> {
        self.modules.first().copied().filter(|module| module.is_entry(&self.db))
    }

    /// The absolute path of a file. Those of `std` have none.
    pub fn path(&self, file: FileId) -> Option<&Path> {
        self.files.get(file).path.as_deref()
    }

    /// A file's path as messages spell it.
    pub fn file_name(&self, file: FileId) -> &str {
        &self.files.get(file).name
    }

    /// The first folder in which a `use` looks for the modules of a package.
    pub fn source_root(&self, package: Package) -> Option<&Path> {
        let loaded = self.packages.iter().find(|loaded| loaded.package == package)?;
        loaded.source_roots.first().map(PathBuf::as_path)
    }

    /// A file's decoded text, as of the last load that read it.
    pub fn text(&self, file: FileId) -> &str {
        &self.files.get(file).text
    }

    /// The modules and manifests that the last load read, in order of name.
    pub fn inputs(&self) -> Vec<FileId> {
        let modules = self.modules.iter().map(|module| module.file(&self.db));
        let manifests = self.packages.iter().filter_map(|package| package.manifest_file);
        let mut inputs: Vec<FileId> = modules.chain(manifests).collect();
        inputs.sort_by_key(|&file| self.file_name(file));
        inputs.dedup();
        inputs
    }

    /// What it takes to render this workspace's diagnostics.
    pub fn sources(&self) -> Sources<'_> {
        self.files.sources()
    }

    /// The name of the program's file: that of the package, or of an entry file other than its own.
    pub fn program_name(&self) -> String {
        let package = self.packages.first().and_then(|own| own.manifest.name.clone());
        let stem =
            |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        match &self.project.entry {
            Some(entry) if *entry != self.project.folder.join(PACKAGE_ENTRY) => stem(entry),
            _ => package.unwrap_or_else(|| stem(&self.project.folder)),
        }
    }

    /// The name of every file, by [`FileId`].
    pub(crate) fn file_names(&self) -> impl Iterator<Item = &str> {
        self.files.iter().map(|file| file.name.as_str())
    }

    pub(crate) fn packages(&self) -> &[LoadedPackage] {
        &self.packages
    }

    pub(crate) fn load_errors(&self) -> &[Diagnostic] {
        &self.load_errors
    }
}
