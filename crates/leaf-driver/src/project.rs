//! What the user means by a path on the command line: a lone file, or a package.

use std::path::{Path, PathBuf};

use crate::{Error, Result, paths};

pub(crate) const MANIFEST: &str = "leaf.toml";
pub(crate) const SOURCE_FOLDER: &str = "src";
pub(crate) const PACKAGE_ENTRY: &str = "src/main.leaf";

/// All of its paths are absolute.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Project {
    /// The file that the program starts in. A library has none.
    pub(crate) entry: Option<PathBuf>,
    /// The folder of the manifest, or else of the entry file.
    pub(crate) folder: PathBuf,
    pub(crate) has_manifest: bool,
    /// The user named a package, and not one file of it.
    pub(crate) is_whole_package: bool,
    pub(crate) working_folder: PathBuf,
    /// Messages spell paths as the user did.
    shows_absolute_paths: bool,
}

impl Project {
    /// `path` is a source file, which need not exist yet, or a folder in a package.
    /// With none, the package around the working folder is meant.
    pub fn locate(path: Option<&Path>) -> Result<Project> {
        let working_folder =
            std::env::current_dir().map_err(|error| Error::io("open", ".", &error))?;
        let given = path.unwrap_or(Path::new("."));
        let mut resolved = paths::resolve(&working_folder, given);
        if resolved.ends_with(MANIFEST) {
            resolved.pop();
        }
        let package = resolved.ancestors().find(|folder| folder.join(MANIFEST).is_file());
        let (entry, folder) = match (resolved.is_dir(), package) {
            (true, None) => return Err(no_package(&resolved)),
            (true, Some(package)) => {
                let main = package.join(PACKAGE_ENTRY);
                (main.exists().then_some(main), package)
            }
            (false, _) => (Some(resolved.clone()), package.or(resolved.parent()).unwrap_or(given)),
        };
        Ok(Project {
            entry,
            folder: folder.to_owned(),
            has_manifest: package.is_some(),
            is_whole_package: resolved.is_dir(),
            working_folder,
            shows_absolute_paths: given.is_absolute(),
        })
    }

    /// The folder of the manifest, or else of the entry file.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Where a package keeps what is built from it. A lone file has no such folder.
    pub fn target_folder(&self) -> Option<PathBuf> {
        self.has_manifest.then(|| self.shown(&self.folder.join("target")))
    }

    /// The folders in which `use` looks, in order. A file of a package that lies outside `src`,
    /// such as an example, reaches both the package's modules and those beside it.
    pub(crate) fn source_roots(&self) -> Vec<PathBuf> {
        let mut roots = Vec::from_iter(self.has_manifest.then(|| self.folder.join(SOURCE_FOLDER)));
        let entry_folder = self.entry.as_deref().and_then(Path::parent);
        let outside = entry_folder.filter(|folder| !roots.iter().any(|r| folder.starts_with(r)));
        roots.extend(outside.map(Path::to_owned));
        roots
    }

    /// An absolute path as messages spell it.
    pub(crate) fn shown(&self, path: &Path) -> PathBuf {
        if self.shows_absolute_paths {
            path.to_owned()
        } else {
            paths::relative(&self.working_folder, path)
        }
    }
}

fn no_package(folder: &Path) -> Error {
    Error::with_help(
        format!("there is no `{MANIFEST}` in `{}` or in a folder above it", folder.display()),
        "name a source file, as in `leaf run main.leaf`",
    )
}
