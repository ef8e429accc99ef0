//! The fixes that diagnostics carry, as quick fixes.

use std::collections::BTreeMap;

use leaf_diagnostics::{FileId, Fix};
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, CodeActionResponse, TextEdit, WorkspaceEdit,
};

use super::diagnostics;
use crate::failure::Result;
use crate::world::{View, World};

pub(crate) fn code_actions(
    world: &mut World,
    params: CodeActionParams,
) -> Result<Option<CodeActionResponse>> {
    let is_wanted = params.context.only.is_none_or(|only| only.contains(&CodeActionKind::QUICKFIX));
    let file = world.file(&params.text_document.uri)?;
    let mut actions = Vec::new();
    for diagnostic in diagnostics::check(file.view, file.id()) {
        // Anywhere on its lines will do: few put the cursor on the very word.
        let place = file.lines.range(diagnostic.primary.span.range);
        let asked = params.range;
        if !is_wanted || place.end.line < asked.start.line || asked.end.line < place.start.line {
            continue;
        }
        for fix in &diagnostic.fixes {
            let action = CodeAction {
                title: capitalised(&fix.message),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![diagnostics::convert(file.view, &file.lines, &diagnostic)]),
                edit: Some(workspace_edit(file.view, fix)?),
                is_preferred: Some(diagnostic.fixes.len() == 1),
                ..CodeAction::default()
            };
            actions.push(action.into());
        }
    }
    Ok(Some(actions))
}

fn workspace_edit(view: View<'_>, fix: &Fix) -> Result<WorkspaceEdit> {
    let mut by_file = BTreeMap::<FileId, Vec<TextEdit>>::new();
    for edit in &fix.edits {
        let text = view.with_line_ends(edit.span.file, &edit.replacement);
        let range = view.location(edit.span)?.range;
        by_file.entry(edit.span.file).or_default().push(TextEdit::new(range, text));
    }
    let changes = by_file.into_iter().map(|(file, edits)| Ok((view.uri(file)?, edits)));
    Ok(WorkspaceEdit::new(changes.collect::<Result<_>>()?))
}

fn capitalised(text: &str) -> String {
    let mut rest = text.chars();
    rest.next().into_iter().flat_map(char::to_uppercase).chain(rest).collect()
}
