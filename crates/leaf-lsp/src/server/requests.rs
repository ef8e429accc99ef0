//! Which feature answers which request.

use lsp_server::ErrorCode;
use lsp_types::request::*;
use serde_json::Value;

use crate::failure::{Checkpoint, Failure, Result};
use crate::features::*;
use crate::world::World;

pub(super) fn answer(
    world: &mut World,
    method: &str,
    params: Value,
    checkpoint: Checkpoint<'_>,
) -> Result<Value> {
    macro_rules! route {
        ($($request:ty => $handler:path $([$extra:expr])?,)*) => {
            match method {
                $(<$request>::METHOD => {
                    let params: <$request as Request>::Params = serde_json::from_value(params)?;
                    let result: <$request as Request>::Result = $handler(world, params $(, $extra)?)?;
                    Ok(serde_json::to_value(result)?)
                })*
                _ => Err(Failure::new(ErrorCode::MethodNotFound, format!("no method `{method}`"))),
            }
        };
    }
    route! {
        CodeActionRequest => code_actions::code_actions,
        Completion => completion::complete,
        DocumentHighlightRequest => references::highlights,
        DocumentSymbolRequest => document_symbols::document_symbols,
        Formatting => formatting::format,
        GotoDefinition => definition::definition,
        HoverRequest => hover::hover,
        InlayHintRequest => inlay_hints::inlay_hints,
        PrepareRenameRequest => rename::prepare,
        References => references::references [checkpoint],
        Rename => rename::rename [checkpoint],
        SemanticTokensFullRequest => semantic_tokens::of_file,
        SemanticTokensRangeRequest => semantic_tokens::of_range,
        SignatureHelpRequest => signature_help::signature_help,
    }
}
