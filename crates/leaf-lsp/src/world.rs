//! All that the server knows: the editor's buffers, and a database for each program in use.
//!
//! A program is brought up to date only when something asks for it.

mod documents;
mod file;
mod homes;
mod lines;
mod program;
mod std_sources;
mod uri;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use leaf_driver::Project;
use leaf_syntax::TextSize;
use lsp_types::{
    TextDocumentContentChangeEvent, TextDocumentItem, TextDocumentPositionParams, Uri,
    VersionedTextDocumentIdentifier,
};

use self::documents::Documents;
pub(crate) use self::file::{File, View};
pub(crate) use self::lines::Lines;
use self::program::Program;
use self::std_sources::StdSources;
use crate::failure::{Failure, Result};

/// How many programs are kept that no open file belongs to.
const SPARE_PROGRAMS: usize = 8;

pub(crate) struct World {
    /// The folders that the editor has open.
    roots: Vec<PathBuf>,
    documents: Documents,
    /// The one used last comes last.
    programs: Vec<Program>,
    /// The program that each open file was found to belong to.
    homes: BTreeMap<PathBuf, Project>,
    std: StdSources,
}

impl World {
    pub(crate) fn new() -> World {
        World {
            roots: Vec::new(),
            documents: Documents::default(),
            programs: Vec::new(),
            homes: BTreeMap::new(),
            std: StdSources::new(),
        }
    }

    pub(crate) fn add_root(&mut self, folder: &Uri) {
        self.roots.push(uri::to_path(folder));
        self.survey_again();
    }

    pub(crate) fn remove_root(&mut self, folder: &Uri) {
        let folder = uri::to_path(folder);
        self.roots.retain(|root| *root != folder);
        self.survey_again();
    }

    pub(crate) fn open(&mut self, item: TextDocumentItem) -> PathBuf {
        let path = uri::to_path(&item.uri);
        self.documents.open(path.clone(), item);
        path
    }

    pub(crate) fn edit(
        &mut self,
        document: VersionedTextDocumentIdentifier,
        changes: Vec<TextDocumentContentChangeEvent>,
    ) -> Result<PathBuf> {
        let path = uri::to_path(&document.uri);
        self.documents.edit(&path, document.version, changes)?;
        Ok(path)
    }

    pub(crate) fn close(&mut self, uri: &Uri) {
        let path = uri::to_path(uri);
        self.documents.close(&path);
        self.homes.remove(&path);
    }

    /// Files may have come or gone, so each program is loaded and each home is chosen again.
    pub(crate) fn survey_again(&mut self) {
        self.homes.clear();
        self.programs.iter_mut().for_each(Program::invalidate);
    }

    /// Makes the next use of each program look at its files, since not every editor watches them.
    pub(crate) fn distrust_disk(&mut self) {
        self.programs.iter_mut().for_each(Program::distrust_disk);
    }

    /// Pretends, until the request has been answered, that a file holds this text.
    pub(crate) fn draft(&mut self, path: &Path, text: String) {
        self.documents.draft(path.to_owned(), text);
    }

    pub(crate) fn discard_drafts(&mut self) {
        self.documents.discard_drafts();
    }

    pub(crate) fn is_open(&self, path: &Path) -> bool {
        self.documents.get(path).is_some()
    }

    pub(crate) fn is_std(&self, path: &Path) -> bool {
        self.std.name_of(path).is_some()
    }

    /// The open files, but for those of `std`.
    pub(crate) fn open_paths(&self) -> Vec<PathBuf> {
        self.documents.paths().filter(|path| !self.is_std(path)).cloned().collect()
    }

    pub(crate) fn uri(&self, path: &Path) -> Uri {
        self.documents.uri(path)
    }

    pub(crate) fn version(&self, path: &Path) -> Option<i32> {
        self.documents.get(path).map(|document| document.version)
    }

    /// A program, loaded and up to date.
    pub(crate) fn program(&mut self, project: &Project) -> Result<View<'_>> {
        self.bring_forward(project);
        if let Some(program) = self.programs.last_mut() {
            program.refresh(&self.documents)?;
        }
        Ok(self.view())
    }

    /// A file, in the program that it belongs to.
    pub(crate) fn file(&mut self, uri: &Uri) -> Result<File<'_>> {
        self.file_by_path(&uri::to_path(uri))
    }

    pub(crate) fn file_at(
        &mut self,
        place: &TextDocumentPositionParams,
    ) -> Result<(File<'_>, TextSize)> {
        let file = self.file(&place.text_document.uri)?;
        let offset = file.lines.offset(place.position);
        Ok((file, offset))
    }

    pub(crate) fn file_by_path(&mut self, path: &Path) -> Result<File<'_>> {
        let view = if self.is_std(path) {
            // Every database holds `std` from the start, so one that loads nothing will do.
            self.bring_forward(&Project::locate(Some(&self.std.path("none.leaf")))?);
            self.view()
        } else {
            let home = self.home(path)?;
            self.program(&home)?
        };
        let unknown = || Failure::refusal(format!("`{}` is not a Leaf module", path.display()));
        Ok(view.file(view.module(path).ok_or_else(unknown)?))
    }

    /// Makes a program the last of the list, and drops the oldest spare one if there are too many.
    fn bring_forward(&mut self, project: &Project) {
        let known = self.programs.iter().position(|it| it.workspace().project() == project);
        let program = known.map_or_else(|| Program::new(project), |it| self.programs.remove(it));
        let is_spare = |it: &Program| !self.homes.values().any(|p| p == it.workspace().project());
        if self.programs.iter().filter(|it| is_spare(it)).count() > SPARE_PROGRAMS
            && let Some(oldest) = self.programs.iter().position(is_spare)
        {
            self.programs.remove(oldest);
        }
        self.programs.push(program);
    }

    /// The program that was last brought forward.
    fn view(&self) -> View<'_> {
        let workspace = self.programs[self.programs.len() - 1].workspace();
        View { workspace, documents: &self.documents, std: &self.std }
    }
}
