//! The decoded text of every file, by [`FileId`]. A path keeps its id for good.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use leaf_diagnostics::{Diagnostic, FileId, Sources};

use crate::file_system::{FileSystem, Stamp};
use crate::paths::folder_of;
use crate::{Error, Project, Result};

#[derive(Default)]
pub(super) struct Files {
    pub(super) file_system: FileSystem,
    files: Vec<File>,
    ids: HashMap<PathBuf, FileId>,
}

pub(super) struct File {
    pub(super) path: Option<PathBuf>,
    pub(super) name: String,
    pub(super) text: Cow<'static, str>,
    /// Why the file is not text. `text` then holds just enough to show the place.
    pub(super) error: Option<Box<Diagnostic>>,
    stamp: Stamp,
}

impl Files {
    pub(super) fn add_embedded(&mut self, name: String, text: &'static str) -> FileId {
        let stamp = Stamp::Missing;
        self.files.push(File { path: None, name, text: text.into(), error: None, stamp });
        FileId(self.files.len() as u32 - 1)
    }

    pub(super) fn start_load(&mut self) {
        self.file_system.forget_observations();
    }

    pub(super) fn exists(&mut self, path: &Path) -> bool {
        self.file_system.observe(path).is_file()
    }

    /// Reads and decodes a file, unless it is as it was when last read.
    pub(super) fn refresh(&mut self, path: &Path, project: &Project) -> Result<FileId> {
        let stamp = self.file_system.observe(path);
        let known = self.ids.get(path).copied();
        if let Some(id) = known.filter(|&id| self.get(id).stamp == stamp) {
            return Ok(id);
        }
        let shown = project.shown(path);
        let bytes = self.file_system.read(path).map_err(|error| unreadable(&shown, &error))?;
        let id = known.unwrap_or(FileId(self.files.len() as u32));
        let (text, error) = match leaf_syntax::decode(&bytes, id) {
            Ok(text) => (text, None),
            Err(error) => (error.text, Some(error.diagnostic)),
        };
        let name = shown.to_string_lossy().into_owned();
        let file = File { path: Some(path.to_owned()), name, text: text.into(), error, stamp };
        match known {
            Some(id) => self.files[id.0 as usize] = file,
            None => {
                self.files.push(file);
                self.ids.insert(path.to_owned(), id);
            }
        }
        Ok(id)
    }

    pub(super) fn get(&self, id: FileId) -> &File {
        &self.files[id.0 as usize]
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &File> {
        self.files.iter()
    }

    pub(super) fn sources(&self) -> Sources<'_> {
        let mut sources = Sources::default();
        for (id, file) in (0..).zip(&self.files) {
            sources.insert(FileId(id), &file.name, &file.text);
        }
        sources
    }
}

/// Proposes a source file of the same folder whose name is close.
fn unreadable(path: &Path, error: &io::Error) -> Error {
    let entries = fs::read_dir(folder_of(path)).into_iter().flatten().flatten();
    let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
    let mut stems: Vec<String> =
        names.filter_map(|name| name.strip_suffix(".leaf").map(str::to_owned)).collect();
    stems.sort();
    let wanted = path.file_stem().unwrap_or_default().to_string_lossy();
    let same = stems.iter().map(String::as_str).find(|&stem| stem == wanted);
    let near = same.or_else(|| leaf_hir::nearest_name(&wanted, stems.iter().map(String::as_str)));
    let help = near.filter(|_| error.kind() == io::ErrorKind::NotFound).map(|stem| {
        format!("did you mean `{}`?", path.with_file_name(format!("{stem}.leaf")).display())
    });
    Error::Plain { message: Error::io("read", path, error).to_string(), help }
}
