//! The editor's buffers, and the drafts that a request lays over them.
//!
//! Text is kept with LF line ends, as the compiler reads it. That moves no line and no column.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use lsp_types::{TextDocumentContentChangeEvent, TextDocumentItem, Uri};

use super::{Lines, uri};
use crate::failure::{Failure, Result};

#[derive(Default)]
pub(super) struct Documents {
    open: BTreeMap<PathBuf, Document>,
    drafts: BTreeMap<PathBuf, Buffer>,
    last_revision: u64,
}

pub(super) struct Document {
    /// As the editor spells it.
    uri: Uri,
    pub(super) version: i32,
    /// Whether text that is sent to it needs CRLF line ends.
    pub(super) has_crlf: bool,
    buffer: Buffer,
}

pub(super) struct Buffer {
    /// No two texts ever have the same one.
    pub(super) revision: u64,
    pub(super) text: String,
}

impl Documents {
    pub(super) fn open(&mut self, path: PathBuf, item: TextDocumentItem) {
        let TextDocumentItem { uri, version, text, .. } = item;
        let (has_crlf, buffer) = (text.contains("\r\n"), self.buffer(with_lf(&text)));
        self.open.insert(path, Document { uri, version, has_crlf, buffer });
    }

    pub(super) fn edit(
        &mut self,
        path: &Path,
        version: i32,
        changes: Vec<TextDocumentContentChangeEvent>,
    ) -> Result<()> {
        let closed = || Failure::refusal(format!("`{}` is not open", path.display()));
        let mut document = self.open.remove(path).ok_or_else(closed)?;
        let mut text = document.buffer.text;
        for change in changes {
            if change.text.contains('\n') {
                document.has_crlf = change.text.contains("\r\n");
            }
            let range = change.range.map(|range| Lines::new(&text).text_range(range).into());
            text.replace_range(range.unwrap_or(0..text.len()), &with_lf(&change.text));
        }
        let buffer = self.buffer(text);
        self.open.insert(path.to_owned(), Document { version, buffer, ..document });
        Ok(())
    }

    pub(super) fn close(&mut self, path: &Path) {
        self.open.remove(path);
    }

    pub(super) fn draft(&mut self, path: PathBuf, text: String) {
        let buffer = self.buffer(text);
        self.drafts.insert(path, buffer);
    }

    pub(super) fn discard_drafts(&mut self) {
        self.drafts.clear();
    }

    pub(super) fn get(&self, path: &Path) -> Option<&Document> {
        self.open.get(path)
    }

    pub(super) fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.open.keys()
    }

    pub(super) fn uri(&self, path: &Path) -> Uri {
        self.get(path).map_or_else(|| uri::from_path(path), |document| document.uri.clone())
    }

    /// Every text that takes the place of a file's.
    pub(super) fn buffers(&self) -> BTreeMap<&PathBuf, &Buffer> {
        self.open.iter().map(|(path, it)| (path, &it.buffer)).chain(&self.drafts).collect()
    }

    fn buffer(&mut self, mut text: String) -> Buffer {
        // The compiler would drop a byte order mark, but the editor counts a column for it.
        if text.starts_with(BYTE_ORDER_MARK) {
            text.replace_range(..BYTE_ORDER_MARK.len_utf8(), " ");
        }
        self.last_revision += 1;
        Buffer { revision: self.last_revision, text }
    }
}

const BYTE_ORDER_MARK: char = '\u{feff}';

fn with_lf(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}
