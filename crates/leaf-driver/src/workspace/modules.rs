//! Finding modules by following `use`, a wave at a time: each wave is parsed in parallel, and what
//! it asks for is the next.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use leaf_diagnostics::activity;
use leaf_hir::{Module, ModulePath, ModuleRequest, Name, Package};
use rayon::prelude::*;
use salsa::Setter;
use unicode_normalization::UnicodeNormalization;

use super::Workspace;
use crate::file_system::source_files;
use crate::project::SOURCE_FOLDER;
use crate::{Error, Result};

/// The modules of each package that the running load has reached.
type Reached = HashMap<Package, BTreeMap<ModulePath, Module>>;

impl Workspace {
    pub(super) fn load_modules(&mut self) -> Result<()> {
        let mut reached = Reached::new();
        let own_package = self.packages[0].package;
        for file in self.starting_files()? {
            self.add_module(own_package, self.module_path(&file), &file, &mut reached)?;
        }

        let mut parsed = 0;
        while parsed < self.modules.len() {
            let requests = self.requests(&self.modules[parsed..]);
            parsed = self.modules.len();
            for request in requests {
                if let Some((path, file)) = self.find(&request) {
                    self.add_module(request.package, path, &file, &mut reached)?;
                }
            }
        }

        for package in self.packages.iter().map(|loaded| loaded.package) {
            let modules = reached.remove(&package).unwrap_or_default();
            if *package.modules(&self.db) != modules {
                package.set_modules(&mut self.db).to(modules);
            }
        }
        Ok(())
    }

    /// The entry file, or all the files of a library; and then those that were asked for.
    fn starting_files(&self) -> Result<Vec<PathBuf>> {
        let folder = self.project.folder.join(SOURCE_FOLDER);
        let mut files = match &self.project.entry {
            Some(entry) => vec![entry.clone()],
            None if !folder.is_dir() => Vec::new(),
            None => source_files(&folder)
                .map_err(|error| Error::io("read", self.project.shown(&folder), &error))?,
        };
        files.extend(self.included.iter().cloned());
        if files.is_empty() {
            let folder = self.project.shown(&folder);
            let message = format!("this package has no source files in `{}`", folder.display());
            return Err(Error::with_help(message, "a program starts in `src/main.leaf`"));
        }
        Ok(files)
    }

    /// A file outside the first source root is named from the package's folder, so that
    /// `examples/parser.leaf` does not hide `src/parser.leaf`.
    fn module_path(&self, file: &Path) -> ModulePath {
        let below = (file.strip_prefix(&self.packages[0].source_roots[0]))
            .or_else(|_| file.strip_prefix(&self.project.folder))
            .unwrap_or(file)
            .with_extension("");
        ModulePath(below.iter().map(|part| Name::new(&part.to_string_lossy())).collect())
    }

    fn requests(&self, wave: &[Module]) -> Vec<ModuleRequest> {
        (wave.par_iter())
            .map_with(self.db.clone(), |db, &module| {
                let _activity = activity(|| format!("reading the module `{}`", module.path(db)));
                leaf_hir::requested_modules(db, module).to_vec()
            })
            .flatten_iter()
            .collect()
    }

    /// The first candidate that has a file. If none has, name resolution reports the `use`.
    fn find(&mut self, request: &ModuleRequest) -> Option<(ModulePath, PathBuf)> {
        let owner = self.packages.iter().find(|loaded| loaded.package == request.package)?;
        request.candidates.iter().find_map(|path| {
            // Names are composed, but some systems write a file's accents apart from its letters.
            let composed = path.file_name();
            let names = [&composed, &composed.nfd().collect()];
            let mut files = owner.source_roots.iter().flat_map(|root| names.map(|n| root.join(n)));
            files.find(|file| self.files.exists(file)).map(|file| (path.clone(), file))
        })
    }

    fn add_module(
        &mut self,
        package: Package,
        path: ModulePath,
        file_path: &Path,
        reached: &mut Reached,
    ) -> Result<()> {
        let reached = reached.entry(package).or_default();
        if reached.contains_key(&path) {
            return Ok(());
        }
        let is_entry = self.project.entry.as_deref() == Some(file_path);
        if let Some(entry) = self.entry().filter(|_| is_entry) {
            reached.insert(path, entry);
            return Ok(());
        }

        let id = self.files.refresh(file_path, &self.project)?;
        let file = self.files.get(id);
        self.load_errors.extend(file.error.as_deref().cloned());
        let db = &mut self.db;
        let module = *self.known_modules.entry((package, path.clone())).or_insert_with(|| {
            Module::new(db, id, package, path.clone(), file.text.to_string(), is_entry)
        });
        if module.file(db) != id {
            module.set_file(db).to(id);
        }
        if module.text(db) != file.text {
            module.set_text(db).to(file.text.to_string());
        }
        reached.insert(path, module);
        self.modules.push(module);
        Ok(())
    }
}
