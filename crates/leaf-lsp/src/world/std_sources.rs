//! The files that an editor opens to show `std`, whose source is otherwise only in the compiler.

use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use leaf_driver::Cache;
use tempfile::NamedTempFile;

pub(super) struct StdSources {
    folder: PathBuf,
}

impl StdSources {
    pub(super) fn new() -> StdSources {
        let cache = Cache::of_user().ok().and_then(|cache| cache.folder().map(Path::to_owned));
        let temporary = || std::env::temp_dir().join(format!("leaf-{}", std::process::id()));
        let name = concat!("source-", env!("CARGO_PKG_VERSION"));
        StdSources { folder: cache.unwrap_or_else(temporary).join(name) }
    }

    /// The place of the file that messages call `name`, such as `std/io.leaf`.
    pub(super) fn path(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    pub(super) fn name_of<'a>(&self, path: &'a Path) -> Option<&'a str> {
        path.strip_prefix(&self.folder).ok()?.to_str()
    }

    /// Makes the file hold `text`, read-only. Another server may be doing the same.
    pub(super) fn write(&self, name: &str, text: &str) -> io::Result<()> {
        let path = self.path(name);
        if fs::read(&path).is_ok_and(|old| old == text.as_bytes()) {
            return Ok(());
        }
        let folder = path.parent().unwrap_or(&self.folder);
        fs::create_dir_all(folder)?;
        let mut file = NamedTempFile::new_in(folder)?;
        file.write_all(text.as_bytes())?;
        file.as_file().set_permissions(Permissions::from_mode(0o444))?;
        file.persist(path)?;
        Ok(())
    }
}
