//! Formatting a whole file, as `leaf fmt` does.

use leaf_fmt::FormatError;
use leaf_syntax::{TextRange, TextSize};
use lsp_types::{DocumentFormattingParams, TextEdit};

use crate::failure::{Failure, Result};
use crate::world::World;

/// A file with syntax errors is left alone without complaint, since editors format on saving.
pub(crate) fn format(
    world: &mut World,
    params: DocumentFormattingParams,
) -> Result<Option<Vec<TextEdit>>> {
    let file = world.file(&params.text_document.uri)?;
    let formatted = match leaf_fmt::format(file.text, file.id()) {
        Ok(formatted) if formatted == file.text => return Ok(Some(Vec::new())),
        Ok(formatted) => formatted,
        Err(FormatError::Syntax(_)) => return Ok(None),
        Err(error) => return Err(Failure::refusal(error.to_string())),
    };
    // The lines that stay at either end are left out, so that cursors and marks there stay too.
    let start = shared_length(lines(file.text), lines(&formatted));
    let (old, new) = (&file.text[start..], &formatted[start..]);
    let end = shared_length(lines(old).rev(), lines(new).rev());
    let range = TextRange::at(TextSize::new(start as u32), TextSize::of(&old[..old.len() - end]));
    Ok(Some(vec![file.edit(range, &new[..new.len() - end])]))
}

fn lines(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.split_inclusive('\n')
}

fn shared_length<'a>(a: impl Iterator<Item = &'a str>, b: impl Iterator<Item = &'a str>) -> usize {
    a.zip(b).take_while(|(a, b)| a == b).map(|(line, _)| line.len()).sum()
}
