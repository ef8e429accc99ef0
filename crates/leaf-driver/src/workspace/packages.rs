//! Finding packages by following `[dependencies]`. A folder is one package however it is reached.

use std::collections::BTreeMap;
use std::path::PathBuf;

use leaf_diagnostics::{Diagnostic, FileId};
use leaf_hir::{Name, Package};
use salsa::Setter;

use super::Workspace;
use crate::manifest::{Dependency, Manifest};
use crate::project::{MANIFEST, SOURCE_FOLDER};
use crate::{Result, codes, paths};

pub(crate) struct LoadedPackage {
    pub(crate) package: Package,
    pub(crate) folder: PathBuf,
    /// Empty for a lone file.
    pub(crate) manifest: Manifest,
    pub(super) manifest_file: Option<FileId>,
    pub(super) source_roots: Vec<PathBuf>,
}

impl Workspace {
    pub(super) fn load_packages(&mut self) -> Result<()> {
        let (folder, roots) = (self.project.folder.clone(), self.project.source_roots());
        self.add_package(folder, roots, self.project.has_manifest, "main")?;

        // The list grows while it is walked.
        let mut next = 0;
        while let Some(dependent) = self.packages.get(next) {
            let (package, base) = (dependent.package, dependent.folder.clone());
            let mut dependencies = BTreeMap::new();
            for dependency in dependent.manifest.dependencies.clone() {
                let folder = paths::resolve(&base, &dependency.path);
                if self.files.exists(&folder.join(MANIFEST)) {
                    let roots = vec![folder.join(SOURCE_FOLDER)];
                    let found = self.add_package(folder, roots, true, dependency.name.as_str())?;
                    dependencies.insert(dependency.name, found);
                } else {
                    self.load_errors.push(missing(&dependency, folder.is_dir()));
                }
            }
            if *package.dependencies(&self.db) != dependencies {
                package.set_dependencies(&mut self.db).to(dependencies);
            }
            next += 1;
        }
        Ok(())
    }

    fn add_package(
        &mut self,
        folder: PathBuf,
        source_roots: Vec<PathBuf>,
        has_manifest: bool,
        default_name: &str,
    ) -> Result<Package> {
        let identity = folder.canonicalize().unwrap_or_else(|_| folder.clone());
        let package = *(self.known_packages.entry(identity))
            .or_insert_with(|| Package::empty(&self.db, default_name));
        if self.packages.iter().any(|loaded| loaded.package == package) {
            return Ok(package);
        }

        let manifest_file = has_manifest
            .then(|| self.files.refresh(&folder.join(MANIFEST), &self.project))
            .transpose()?;
        let manifest = manifest_file.map(|file| self.read_manifest(file)).unwrap_or_default();
        let name = self.unused_name(manifest.name.as_deref().unwrap_or(default_name));
        if package.name(&self.db) != name {
            package.set_name(&mut self.db).to(name);
        }
        self.packages.push(LoadedPackage {
            package,
            folder,
            manifest,
            manifest_file,
            source_roots,
        });
        Ok(package)
    }

    fn read_manifest(&mut self, id: FileId) -> Manifest {
        let file = self.files.get(id);
        if let Some(error) = &file.error {
            self.load_errors.push(Diagnostic::clone(error));
            return Manifest::default();
        }
        Manifest::parse(&file.text, id, &mut self.load_errors)
    }

    /// Symbols are made from a package's name, so two packages that chose the same one get two.
    fn unused_name(&self, wanted: &str) -> Name {
        let is_used = |name: Name| {
            name.as_str() == "std" || self.packages.iter().any(|p| p.package.name(&self.db) == name)
        };
        let (mut name, mut number) = (Name::new(wanted), 1);
        while is_used(name) {
            number += 1;
            name = Name::new(&format!("{wanted}-{number}"));
        }
        name
    }
}

fn missing(dependency: &Dependency, folder_exists: bool) -> Diagnostic {
    let (name, path) = (dependency.name, dependency.path.display());
    let cause = if folder_exists {
        format!("`{path}` has no `{MANIFEST}`")
    } else {
        format!("there is no folder `{path}`")
    };
    let message = format!("cannot find the dependency `{name}`: {cause}");
    Diagnostic::error(codes::MISSING_DEPENDENCY, dependency.path_span, message)
        .with_help("the path starts at the folder of this manifest")
}
