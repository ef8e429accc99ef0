//! What the project's own package holds, for the commands that go through all of it.

use leaf_hir::Module;
use leaf_passes::Entry;

use crate::{Error, Result, Workspace, source_files};

/// A `test` block.
pub struct Test {
    pub file: String,
    pub name: String,
}

impl Workspace {
    /// If the project is a whole package, makes later loads take in every file below these folders
    /// of it.
    pub fn include_folders(&mut self, folders: &[&str]) -> Result<()> {
        let project = self.project();
        let mut files = Vec::new();
        for folder in folders.iter().map(|folder| project.folder.join(folder)) {
            if project.is_whole_package && folder.is_dir() {
                let unreadable = |error| Error::io("read", project.shown(&folder), &error);
                files.extend(source_files(&folder).map_err(unreadable)?);
            }
        }
        self.set_included(files);
        Ok(())
    }

    /// The loaded modules that are no dependency's, in order of file name.
    fn own_modules(&self) -> Vec<Module> {
        let (db, own) = (self.db(), self.packages().first().map(|own| own.package));
        let mut modules = self.modules().to_vec();
        modules.retain(|module| Some(module.package(db)) == own);
        modules.sort_by_key(|module| self.file_name(module.file(db)));
        modules
    }

    /// The dotted path and the text of each of the package's loaded modules.
    pub fn own_sources(&self) -> Vec<(String, &str)> {
        let db = self.db();
        let source = |module: Module| (module.path(db).to_string(), module.text(db));
        self.own_modules().into_iter().map(source).collect()
    }

    /// The package's loaded tests, and the entry of a program that runs one of them by its index.
    pub fn tests(&self) -> Option<(Vec<Test>, Entry)> {
        let (db, modules) = (self.db(), self.own_modules());
        let ids = modules.iter().flat_map(|&module| &leaf_hir::item_tree(db, module).tests);
        let ids: Vec<_> = ids.copied().collect();
        let tests = ids.iter().map(|id| Test {
            file: self.file_name(id.module(db).file(db)).to_owned(),
            name: id.name(db).to_string(),
        });
        Some((tests.collect(), Entry { module: ids.first()?.module(db), tests: Some(ids) }))
    }
}
