//! The compiler's diagnostics, in the protocol's form.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use leaf_diagnostics::{Diagnostic, FileId, Kind, Lint};
use leaf_driver::LintLevels;
use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, NumberOrString};

use crate::world::{Lines, View};

pub(crate) fn check(view: View<'_>, file: FileId) -> Vec<Diagnostic> {
    view.workspace.check_file(file, &LintLevels::default())
}

/// The diagnostics of one module or manifest.
pub(crate) fn of_file(view: View<'_>, path: &Path) -> Vec<lsp_types::Diagnostic> {
    let mut inputs = view.workspace.inputs().into_iter();
    let file = inputs.find(|&file| view.workspace.path(file) == Some(path));
    file.map(|file| convert_all(view, file, &check(view, file))).unwrap_or_default()
}

/// All the diagnostics of those files that have an error which takes the whole program to see.
pub(crate) fn of_program(view: View<'_>) -> Vec<(PathBuf, Vec<lsp_types::Diagnostic>)> {
    let mut by_file = BTreeMap::new();
    for error in leaf_types::program_diagnostics(view.workspace.db(), view.workspace.modules()) {
        let file = error.primary.span.file;
        by_file.entry(file).or_insert_with(|| check(view, file)).push(error);
    }
    let converted =
        by_file.iter().map(|(&file, all)| (view.path(file), convert_all(view, file, all)));
    converted.collect()
}

fn convert_all(view: View<'_>, file: FileId, all: &[Diagnostic]) -> Vec<lsp_types::Diagnostic> {
    let lines = Lines::new(view.workspace.text(file));
    all.iter().map(|diagnostic| convert(view, &lines, diagnostic)).collect()
}

/// `lines` are those of the file that the diagnostic is in.
pub(crate) fn convert(
    view: View<'_>,
    lines: &Lines<'_>,
    diagnostic: &Diagnostic,
) -> lsp_types::Diagnostic {
    let Diagnostic { kind, message, primary, secondary, helps, .. } = diagnostic;
    let mut message = message.clone();
    if !primary.message.is_empty() {
        message += &format!("\n{}", primary.message);
    }
    message.extend(helps.iter().map(|help| format!("\nhelp: {help}")));
    let related = secondary.iter().filter_map(|label| {
        let location = view.location(label.span).ok()?;
        Some(DiagnosticRelatedInformation { location, message: label.message.clone() })
    });
    let is_needless = matches!(
        kind,
        Kind::Lint(Lint::UnusedVariable | Lint::UnreachableCode | Lint::UnreachablePattern)
    );
    let severity = match diagnostic.is_error() {
        true => DiagnosticSeverity::ERROR,
        false => DiagnosticSeverity::WARNING,
    };
    lsp_types::Diagnostic {
        range: lines.range(primary.span.range),
        severity: Some(severity),
        code: Some(NumberOrString::String(kind.to_string())),
        source: Some("leaf".to_owned()),
        message,
        related_information: Some(related.collect()).filter(|all: &Vec<_>| !all.is_empty()),
        tags: is_needless.then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}
