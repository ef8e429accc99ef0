//! Which program a file belongs to, and which files may mention what it declares.
//!
//! The same file means different things in different programs: only an entry may hold statements,
//! and `use` starts from the entry's folder. So a file is checked as part of the first of these
//! that reaches it: its package, a `main.leaf` beside or above it, and another file there that
//! imports it. Failing all of them, it is a program of its own.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use leaf_diagnostics::{FileId, Kind};
use leaf_driver::Project;
use leaf_hir::codes::STATEMENT_IN_IMPORTED_MODULE;

use super::World;
use crate::failure::{Checkpoint, Result};

/// Folders of build output, which can be huge and hold no source.
const SKIPPED_FOLDERS: [&str; 2] = ["target", "node_modules"];

impl World {
    pub(crate) fn home(&mut self, path: &Path) -> Result<Project> {
        if let Some(known) = self.homes.get(path).cloned()
            && self.reaches(&known, path)
        {
            return Ok(known);
        }
        let home = self.find_home(path)?;
        if self.is_open(path) {
            self.homes.insert(path.to_owned(), home.clone());
        }
        Ok(home)
    }

    fn find_home(&mut self, path: &Path) -> Result<Project> {
        let alone = Project::locate(Some(path))?;
        if let Ok(package) = Project::locate(Some(alone.folder()))
            && self.reaches(&package, path)
        {
            return Ok(package);
        }
        let root = self.root_of(path, &alone);
        let folders = || path.ancestors().skip(1).take_while(|folder| folder.starts_with(&root));
        for main in folders().map(|folder| folder.join("main.leaf")) {
            if main.is_file() || self.is_open(&main) {
                let project = Project::locate(Some(&main))?;
                if self.reaches(&project, path) {
                    return Ok(project);
                }
            }
        }
        for folder in folders() {
            for importer in self.possible_importers(folder, path) {
                let project = Project::locate(Some(&importer))?;
                if self.reaches(&project, path) && !self.has_statements(&project, path) {
                    return Ok(project);
                }
            }
        }
        Ok(alone)
    }

    /// The outermost folder that is searched on behalf of a file.
    fn root_of(&self, path: &Path, project: &Project) -> PathBuf {
        let roots = self.roots.iter().map(PathBuf::as_path).chain([project.folder()]);
        let around = roots.filter(|root| path.starts_with(root));
        around.min_by_key(|root| root.as_os_str().len()).unwrap_or(path).to_owned()
    }

    /// Whether the file is a module of the program's own package.
    fn reaches(&mut self, project: &Project, path: &Path) -> bool {
        let Ok(view) = self.program(project) else { return false };
        let package = |module: &leaf_hir::Module| module.package(view.workspace.db());
        let own = view.workspace.modules().first().map(package);
        view.module(path).is_some_and(|module| Some(package(&module)) == own)
    }

    /// Whether the file can only be an entry. Modules may import the file that imports them.
    fn has_statements(&mut self, project: &Project, path: &Path) -> bool {
        let Ok(view) = self.program(project) else { return false };
        let diagnostics = |module| leaf_hir::module_diagnostics(view.workspace.db(), module);
        let mut found = view.module(path).into_iter().flat_map(diagnostics);
        found.any(|it| it.kind == Kind::Error(STATEMENT_IN_IMPORTED_MODULE))
    }

    /// The files in `folder` with a `use` of `path`, or of a folder from which it may be reached.
    fn possible_importers(&self, folder: &Path, path: &Path) -> Vec<PathBuf> {
        let leads_there = |line: &str| {
            let Some(used) = line.trim_start().strip_prefix("use ") else { return false };
            let first = used.trim_start().split(['.', ' ']).next().unwrap_or_default();
            match path.parent() == Some(folder) {
                true => path.file_stem().is_some_and(|stem| stem == first),
                false => !first.is_empty() && folder.join(first).is_dir(),
            }
        };
        let open = self.open_paths().into_iter().filter(|open| open.parent() == Some(folder));
        let files: BTreeSet<PathBuf> = list(folder).files.into_iter().chain(open).collect();
        let imports = |file: &PathBuf| self.read(file).lines().any(leads_there);
        files.into_iter().filter(|file| file != path && imports(file)).collect()
    }

    /// The files that hold `word`, among the open ones, those below the editor's folders, and
    /// those around the files in `near`.
    pub(crate) fn files_holding(
        &self,
        word: &str,
        near: &[&Path],
        checkpoint: Checkpoint<'_>,
    ) -> Result<Vec<PathBuf>> {
        let mut pending: BTreeSet<PathBuf> = self.roots.iter().cloned().collect();
        for path in near.iter().filter(|path| !self.is_std(path)) {
            pending.insert(Project::locate(Some(path))?.folder().to_owned());
        }
        let mut files: BTreeSet<PathBuf> = self.open_paths().into_iter().collect();
        // A folder sorts before those inside it, so none is listed twice.
        while let Some(folder) = pending.pop_first() {
            checkpoint()?;
            let listing = list(&folder);
            pending.extend(listing.folders);
            files.extend(listing.files);
        }
        // A name outside ASCII has more than one spelling.
        let holds = |path: &PathBuf| !word.is_ascii() || self.read(path).contains(word);
        Ok(files.into_iter().filter(|path| !self.is_std(path) && holds(path)).collect())
    }

    /// A file's text. One that cannot be read reads as empty.
    fn read(&self, path: &Path) -> String {
        match self.documents.buffers().get(&path.to_owned()) {
            Some(buffer) => buffer.text.clone(),
            None => (fs::read(path).ok())
                .and_then(|bytes| leaf_syntax::decode(&bytes, FileId(0)).ok())
                .unwrap_or_default(),
        }
    }
}

#[derive(Default)]
struct Listing {
    files: Vec<PathBuf>,
    folders: Vec<PathBuf>,
}

/// The source files and folders directly in a folder. Links to folders are not followed.
fn list(folder: &Path) -> Listing {
    let mut listing = Listing::default();
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let (name, path) = (entry.file_name(), entry.path());
        if name.as_encoded_bytes().starts_with(b".") {
            continue;
        }
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            if !SKIPPED_FOLDERS.iter().any(|skipped| name == *skipped) {
                listing.folders.push(path);
            }
        } else if path.extension().is_some_and(|it| it == "leaf") && path.is_file() {
            listing.files.push(path);
        }
    }
    listing
}
