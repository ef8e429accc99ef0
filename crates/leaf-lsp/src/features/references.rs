//! The mentions of a symbol: everywhere, or for highlighting in one file.

use lsp_types::{DocumentHighlight, DocumentHighlightParams, Location, ReferenceParams};

use crate::analysis::{Target, occurrence_at, occurrences};
use crate::failure::{Checkpoint, Result};
use crate::world::World;

pub(crate) fn references(
    world: &mut World,
    params: ReferenceParams,
    checkpoint: Checkpoint<'_>,
) -> Result<Option<Vec<Location>>> {
    let (file, offset) = world.file_at(&params.text_document_position)?;
    let Some(start) = occurrence_at(file.db, file.module, offset) else { return Ok(None) };
    let mut locations = Vec::new();
    Target::new(&file, start.symbol).search(world, checkpoint, |file, _, found| {
        let uri = file.view.uri(file.id())?;
        let wanted =
            found.iter().filter(|it| params.context.include_declaration || !it.is_declaration);
        locations.extend(wanted.map(|it| Location::new(uri.clone(), file.lines.range(it.range))));
        Ok(())
    })?;
    Ok(Some(locations))
}

pub(crate) fn highlights(
    world: &mut World,
    params: DocumentHighlightParams,
) -> Result<Option<Vec<DocumentHighlight>>> {
    let (file, offset) = world.file_at(&params.text_document_position_params)?;
    let all = occurrences(file.db, file.module);
    let Some(start) = all.iter().find(|it| it.range.contains_inclusive(offset)) else {
        return Ok(None);
    };
    let found = Target::new(&file, start.symbol).select(&file, &all).into_iter();
    Ok(Some(
        found
            .map(|it| DocumentHighlight { range: file.lines.range(it.range), kind: None })
            .collect(),
    ))
}
