//! What a feature works on: a loaded program, and one file of it.

use std::path::{Path, PathBuf};

use leaf_diagnostics::{FileId, Span};
use leaf_driver::{Error, Workspace};
use leaf_hir::{Db, Module, std_package};
use leaf_syntax::{SyntaxNode, TextRange};
use lsp_types::{Location, TextEdit, Uri};

use super::Lines;
use super::documents::Documents;
use super::std_sources::StdSources;
use crate::failure::Result;

/// A program that is up to date.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub(crate) workspace: &'a Workspace,
    pub(super) documents: &'a Documents,
    pub(super) std: &'a StdSources,
}

pub(crate) struct File<'a> {
    pub(crate) view: View<'a>,
    pub(crate) db: &'a dyn Db,
    pub(crate) module: Module,
    pub(crate) text: &'a str,
    pub(crate) lines: Lines<'a>,
}

impl<'a> View<'a> {
    /// The modules and manifests that make up the program.
    pub(crate) fn paths(self) -> Vec<PathBuf> {
        self.workspace.inputs().into_iter().map(|file| self.path(file)).collect()
    }

    pub(crate) fn path(self, file: FileId) -> PathBuf {
        let in_std = || self.std.path(self.workspace.file_name(file));
        self.workspace.path(file).map_or_else(in_std, Path::to_owned)
    }

    pub(crate) fn module(self, path: &Path) -> Option<Module> {
        let (workspace, db) = (self.workspace, self.workspace.db());
        match self.std.name_of(path) {
            Some(name) => (std_package(db).modules(db).values().copied())
                .find(|module| workspace.file_name(module.file(db)) == name),
            None => (workspace.modules().iter().copied())
                .find(|module| workspace.path(module.file(db)) == Some(path)),
        }
    }

    pub(crate) fn file(self, module: Module) -> File<'a> {
        let db = self.workspace.db();
        let text = module.text(db);
        File { view: self, db, module, text, lines: Lines::new(text) }
    }

    /// A name under which the editor can open a file. One of `std` is written to disk for that.
    pub(crate) fn uri(self, file: FileId) -> Result<Uri> {
        let (workspace, path) = (self.workspace, self.path(file));
        if workspace.path(file).is_none() {
            let written = self.std.write(workspace.file_name(file), workspace.text(file));
            written.map_err(|error| Error::io("write", &path, &error))?;
        }
        Ok(self.documents.uri(&path))
    }

    pub(crate) fn location(self, span: Span) -> Result<Location> {
        let range = Lines::new(self.workspace.text(span.file)).range(span.range);
        Ok(Location::new(self.uri(span.file)?, range))
    }

    /// Gives new text the line ends of the buffer that it goes into.
    pub(crate) fn with_line_ends(self, file: FileId, text: &str) -> String {
        match self.documents.get(&self.path(file)) {
            Some(document) if document.has_crlf => text.replace('\n', "\r\n"),
            _ => text.to_owned(),
        }
    }
}

impl File<'_> {
    pub(crate) fn id(&self) -> FileId {
        self.module.file(self.db)
    }

    pub(crate) fn path(&self) -> PathBuf {
        self.view.path(self.id())
    }

    pub(crate) fn syntax(&self) -> SyntaxNode {
        leaf_hir::parse(self.db, self.module).syntax()
    }

    pub(crate) fn edit(&self, range: TextRange, text: &str) -> TextEdit {
        TextEdit::new(self.lines.range(range), self.view.with_line_ends(self.id(), text))
    }
}
