//! The signature of the call that the cursor is in, with the parameter that is being given.

use leaf_syntax::{AstNode, SyntaxKind, TextSize, ast};
use lsp_types::{
    Documentation, ParameterInformation, ParameterLabel, SignatureHelp, SignatureHelpParams,
    SignatureInformation,
};

use super::markdown;
use crate::analysis::syntax::code_before;
use crate::analysis::{Call, documentation};
use crate::failure::Result;
use crate::world::{File, World};

pub(crate) fn signature_help(
    world: &mut World,
    params: SignatureHelpParams,
) -> Result<Option<SignatureHelp>> {
    let (file, offset) = world.file_at(&params.text_document_position_params)?;
    let Some(list) = arguments_around(&file, offset) else { return Ok(None) };
    let Some(call) = Call::new(&file, &list) else { return Ok(None) };

    let units = |text: &str| text.encode_utf16().count() as u32;
    let mut start = units(&call.signature.head) + units("(");
    let parameters = call.signature.params.iter().map(|param| {
        let label = ParameterLabel::LabelOffsets([start, start + units(param)]);
        start += units(param) + units(", ");
        ParameterInformation { label, documentation: None }
    });
    let comment = call.callee.and_then(|callee| documentation(file.db, callee));
    let signature = SignatureInformation {
        label: call.signature.text(),
        documentation: comment.map(|text| Documentation::MarkupContent(markdown(text))),
        parameters: Some(parameters.collect()),
        active_parameter: None,
    };
    Ok(Some(SignatureHelp {
        signatures: vec![signature],
        active_signature: Some(0),
        active_parameter: Some(active_parameter(&call, &list, offset) as u32),
    }))
}

/// The innermost list of arguments that is open at `offset`. The body of a lambda hides it.
fn arguments_around(file: &File<'_>, offset: TextSize) -> Option<ast::ArgList> {
    let token = code_before(&file.syntax(), offset)?;
    let is_closed = |list: &ast::ArgList| {
        let last = list.syntax().last_child_or_token();
        last.is_some_and(|it| it.kind() == SyntaxKind::RParen && it.text_range().end() <= offset)
    };
    let is_block_lambda = |node: &leaf_syntax::SyntaxNode| {
        node.kind() == SyntaxKind::LambdaExpr
            && node.text_range().contains(offset)
            && node.last_child_or_token().is_some_and(|it| it.kind() == SyntaxKind::EndKw)
    };
    let around = token.parent_ancestors().take_while(|node| !is_block_lambda(node));
    around.filter_map(ast::ArgList::cast).find(|list| !is_closed(list))
}

fn active_parameter(call: &Call, list: &ast::ArgList, offset: TextSize) -> usize {
    let before = list.syntax().children_with_tokens().filter(|it| it.text_range().start() < offset);
    let position = before.filter(|it| it.kind() == SyntaxKind::Comma).count();
    let params = &call.signature.params;
    if let Some(ast::Arg::Named(argument)) = list.args().nth(position)
        && let Some(name) = argument.name()
    {
        let is_named = |&index: &usize| call.signature.name_of(index) == Some(&name.text());
        return (0..params.len()).find(is_named).unwrap_or(params.len());
    }
    match params.last() {
        Some(last) if last.contains("...") => (call.implied + position).min(params.len() - 1),
        _ => call.implied + position,
    }
}
