//! Byte offsets to the protocol's positions, whose columns count UTF-16 units, and back.

use leaf_syntax::{TextRange, TextSize};
use lsp_types::{Position, Range};

/// The lines of a text with LF line ends.
pub(crate) struct Lines<'a> {
    text: &'a str,
    starts: Vec<usize>,
    /// For each character outside ASCII: its end, and how many more bytes than units lie before that.
    surpluses: Vec<(usize, usize)>,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(text: &'a str) -> Lines<'a> {
        let (mut starts, mut surpluses, mut surplus) = (vec![0], Vec::new(), 0);
        for (offset, character) in text.char_indices() {
            if character == '\n' {
                starts.push(offset + 1);
            } else if !character.is_ascii() {
                surplus += character.len_utf8() - character.len_utf16();
                surpluses.push((offset + character.len_utf8(), surplus));
            }
        }
        Lines { text, starts, surpluses }
    }

    pub(crate) fn position(&self, offset: TextSize) -> Position {
        let offset = self.text.floor_char_boundary(offset.into());
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        let column = self.units_before(offset) - self.units_before(self.starts[line]);
        Position::new(line as u32, column as u32)
    }

    pub(crate) fn range(&self, range: TextRange) -> Range {
        Range::new(self.position(range.start()), self.position(range.end()))
    }

    /// A position past the end of its line, or of the text, stands for that end.
    pub(crate) fn offset(&self, position: Position) -> TextSize {
        let Some(&start) = self.starts.get(position.line as usize) else {
            return TextSize::of(self.text);
        };
        let mut units = 0;
        let before = self.text[start..].chars().take_while(|&character| {
            units += character.len_utf16();
            character != '\n' && units <= position.character as usize
        });
        TextSize::new(start as u32) + before.map(TextSize::of).sum::<TextSize>()
    }

    pub(crate) fn text_range(&self, range: Range) -> TextRange {
        TextRange::empty(self.offset(range.start)).cover_offset(self.offset(range.end))
    }

    fn units_before(&self, offset: usize) -> usize {
        let count = self.surpluses.partition_point(|&(end, _)| end <= offset);
        offset - self.surpluses[..count].last().map_or(0, |&(_, surplus)| surplus)
    }
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    const TEXT: &str = "é\n🍃語x\n";

    #[test]
    fn columns_count_utf16_units() {
        let lines = Lines::new(TEXT);
        let offsets: Vec<_> = TEXT.char_indices().map(|it| TextSize::new(it.0 as u32)).collect();
        let positions = [(0, 0), (0, 1), (1, 0), (1, 2), (1, 3), (1, 4)]
            .map(|(line, column)| Position::new(line, column));
        assert_eq!(offsets.iter().map(|&it| lines.position(it)).collect::<Vec<_>>(), positions);
        assert_eq!(offsets, positions.map(|position| lines.offset(position)));
    }

    #[test]
    fn a_position_that_does_not_exist_moves_back_to_one_that_does() {
        let offset = |line, column| u32::from(Lines::new(TEXT).offset(Position::new(line, column)));
        assert_eq!([offset(0, 99), offset(1, 1), offset(99, 0)], [2, 3, 12]);
    }
}
