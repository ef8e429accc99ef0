//! The files that spans point into, as a renderer needs them.

use std::cell::OnceCell;
use std::collections::HashMap;

use text_size::{TextRange, TextSize};

use crate::{FileId, LineIndex, Position};

/// Names and texts by file. It must hold every file that a rendered diagnostic mentions.
#[derive(Default)]
pub struct Sources<'a> {
    files: HashMap<FileId, Source<'a>>,
}

impl<'a> Sources<'a> {
    pub fn insert(&mut self, file: FileId, name: &'a str, text: &'a str) {
        self.files.insert(file, Source { name, text, lines: OnceCell::new() });
    }

    pub(crate) fn get(&self, file: FileId) -> &Source<'a> {
        &self.files[&file]
    }
}

pub(crate) struct Source<'a> {
    pub(crate) name: &'a str,
    pub(crate) text: &'a str,
    lines: OnceCell<LineIndex>,
}

impl Source<'_> {
    fn lines(&self) -> &LineIndex {
        self.lines.get_or_init(|| LineIndex::new(self.text))
    }

    pub(crate) fn position(&self, offset: TextSize) -> Position {
        self.lines().position(offset)
    }

    /// The ranges of the lines that `range` touches.
    pub(crate) fn lines_of(&self, range: TextRange) -> impl DoubleEndedIterator<Item = TextRange> {
        let numbers = self.position(range.start()).line..=self.position(range.end()).line;
        numbers.filter_map(|line| self.lines().line_range(line))
    }

    /// The nearest range that lies within the text and splits no character.
    pub(crate) fn clamp(&self, range: TextRange) -> TextRange {
        let start = self.text.floor_char_boundary(range.start().into());
        let end = self.text.ceil_char_boundary(range.end().into());
        TextRange::new(TextSize::new(start as u32), TextSize::new(end as u32))
    }
}
