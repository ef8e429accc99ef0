//! Go to definition.

use lsp_types::{GotoDefinitionParams, GotoDefinitionResponse};

use crate::analysis::occurrences;
use crate::failure::Result;
use crate::world::World;

/// A shorthand field leads to both the variable and the field. A method's own name leads to the
/// method of the interface that it provides.
pub(crate) fn definition(
    world: &mut World,
    params: GotoDefinitionParams,
) -> Result<Option<GotoDefinitionResponse>> {
    let (file, offset) = world.file_at(&params.text_document_position_params)?;
    let mut locations = Vec::new();
    for found in occurrences(file.db, file.module) {
        if found.range.contains_inclusive(offset) {
            let symbol = match found.is_declaration {
                true => found.symbol.head_of_family(file.db),
                false => found.symbol,
            };
            locations.push(file.view.location(symbol.declaration(file.db))?);
        }
    }
    Ok((!locations.is_empty()).then(|| locations.into()))
}
