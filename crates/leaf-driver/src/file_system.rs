//! The disk, with an editor's unsaved buffers laid over it.
//!
//! It remembers every path that was asked about, present or not, so it can tell when loading again
//! would give something else.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

/// Equal stamps of one path mean equal contents.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stamp {
    Missing,
    Folder,
    /// The time is that of the inode's last change, which no tool can set back.
    File {
        inode: u64,
        size: u64,
        changed: (i64, i64),
    },
    Buffer {
        version: u64,
    },
}

impl Stamp {
    pub(crate) fn is_file(self) -> bool {
        matches!(self, Stamp::File { .. } | Stamp::Buffer { .. })
    }
}

#[derive(Default)]
pub(crate) struct FileSystem {
    buffers: BTreeMap<PathBuf, (u64, String)>,
    last_version: u64,
    observed: BTreeMap<PathBuf, Stamp>,
}

impl FileSystem {
    pub(crate) fn set_buffer(&mut self, path: PathBuf, text: Option<String>) {
        self.last_version += 1;
        match text {
            Some(text) => self.buffers.insert(path, (self.last_version, text)),
            None => self.buffers.remove(&path),
        };
    }

    pub(crate) fn forget_observations(&mut self) {
        self.observed.clear();
    }

    /// Gives one answer for a path until the observations are forgotten.
    pub(crate) fn observe(&mut self, path: &Path) -> Stamp {
        if let Some(&stamp) = self.observed.get(path) {
            return stamp;
        }
        let stamp = self.stamp(path);
        self.observed.insert(path.to_owned(), stamp);
        stamp
    }

    pub(crate) fn has_changed(&self) -> bool {
        self.observed.iter().any(|(path, &stamp)| self.stamp(path) != stamp)
    }

    fn stamp(&self, path: &Path) -> Stamp {
        if let Some(&(version, _)) = self.buffers.get(path) {
            return Stamp::Buffer { version };
        }
        match fs::metadata(path) {
            Ok(data) if data.is_dir() => Stamp::Folder,
            Ok(data) => {
                let changed = (data.ctime(), data.ctime_nsec());
                Stamp::File { inode: data.ino(), size: data.len(), changed }
            }
            Err(_) => Stamp::Missing,
        }
    }

    /// Reads no more than it takes to see that a file is too large.
    pub(crate) fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        if let Some((_, text)) = self.buffers.get(path) {
            return Ok(text.clone().into_bytes());
        }
        let limit = leaf_syntax::MAX_FILE_SIZE as u64 + 1;
        let file = File::open(path)?;
        let mut bytes = Vec::with_capacity(file.metadata()?.len().min(limit) as usize);
        file.take(limit).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

/// Every `.leaf` file below a folder, in order of path. Hidden names and links to folders are
/// passed over.
pub fn source_files(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut entries = fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_key(fs::DirEntry::file_name);
    let mut files = Vec::new();
    for entry in entries {
        let path = entry.path();
        if entry.file_type()?.is_dir() {
            files.extend(source_files(&path)?);
        } else if path.extension().is_some_and(|extension| extension == "leaf") {
            files.push(path);
        }
    }
    Ok(files)
}
