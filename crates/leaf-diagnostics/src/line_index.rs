//! Byte offsets to the lines and columns that people read.

use text_size::{TextRange, TextSize};

/// A place in a file. Both numbers start at 1, and a column counts characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// Answers in logarithmic time, however long the line. The text must have LF line ends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineIndex {
    line_starts: Vec<u32>,
    /// The offset of every byte that is not the first of its character.
    continuation_bytes: Vec<u32>,
    length: u32,
}

impl LineIndex {
    pub fn new(text: &str) -> LineIndex {
        let mut line_starts = vec![0];
        let mut continuation_bytes = Vec::new();
        for (offset, byte) in (0..).zip(text.bytes()) {
            match byte {
                b'\n' => line_starts.push(offset + 1),
                0x80..=0xBF => continuation_bytes.push(offset),
                _ => {}
            }
        }
        LineIndex { line_starts, continuation_bytes, length: TextSize::of(text).into() }
    }

    /// An offset past the end stands for the end.
    pub fn position(&self, offset: TextSize) -> Position {
        let offset = u32::from(offset).min(self.length);
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let characters_before = |offset: u32| {
            offset - self.continuation_bytes.partition_point(|&byte| byte < offset) as u32
        };
        let column = characters_before(offset) - characters_before(self.line_starts[line - 1]);
        Position { line: line as u32, column: column + 1 }
    }

    /// The text of a line without its line end, or `None` if there is no such line.
    pub fn line_range(&self, line: u32) -> Option<TextRange> {
        let start = *self.line_starts.get((line as usize).checked_sub(1)?)?;
        let end = self.line_starts.get(line as usize).map_or(self.length, |next| next - 1);
        Some(TextRange::new(start.into(), end.into()))
    }
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    #[test]
    fn columns_count_characters() {
        let text = "é\n\t🍃 = x";
        let index = LineIndex::new(text);
        let position = |offset: usize| {
            let Position { line, column } = index.position(TextSize::new(offset as u32));
            (line, column)
        };
        let positions: Vec<_> = text.char_indices().map(|(offset, _)| position(offset)).collect();
        assert_eq!(positions, [(1, 1), (1, 2), (2, 1), (2, 2), (2, 3), (2, 4), (2, 5), (2, 6)]);
        assert_eq!(position(1000), (2, 7));
    }

    #[test]
    fn a_line_excludes_its_end() {
        let text = "ab\n\nc";
        let index = LineIndex::new(text);
        let lines: Vec<_> = (0..5).map(|line| index.line_range(line).map(|r| &text[r])).collect();
        assert_eq!(lines, [None, Some("ab"), Some(""), Some("c"), None]);
    }
}
