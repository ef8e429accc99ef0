//! The JSON form. Places are lines and columns, which hold for a file in any encoding.

use serde::Serialize;

use crate::{Diagnostic, Position, Sources, Span};

#[derive(Serialize)]
struct Report<'a> {
    severity: String,
    code: String,
    message: &'a str,
    spans: Vec<Label<'a>>,
    helps: &'a [String],
    fixes: Vec<Fix<'a>>,
    rendered: String,
}

#[derive(Serialize)]
struct Place<'a> {
    file: &'a str,
    start: Position,
    /// Just past the last character.
    end: Position,
}

#[derive(Serialize)]
struct Label<'a> {
    #[serde(flatten)]
    place: Place<'a>,
    primary: bool,
    label: &'a str,
}

#[derive(Serialize)]
struct Fix<'a> {
    message: &'a str,
    edits: Vec<Edit<'a>>,
}

#[derive(Serialize)]
struct Edit<'a> {
    #[serde(flatten)]
    place: Place<'a>,
    replacement: &'a str,
}

pub(super) fn render(diagnostic: &Diagnostic, sources: &Sources<'_>) -> String {
    let place = |span: Span| {
        let source = sources.get(span.file);
        let (start, end) = (source.position(span.range.start()), source.position(span.range.end()));
        Place { file: source.name, start, end }
    };
    let spans = diagnostic.labels().enumerate().map(|(index, label)| Label {
        place: place(label.span),
        primary: index == 0,
        label: &label.message,
    });
    let fixes = diagnostic.fixes.iter().map(|fix| Fix {
        message: &fix.message,
        edits: (fix.edits.iter())
            .map(|edit| Edit { place: place(edit.span), replacement: &edit.replacement })
            .collect(),
    });
    let report = Report {
        severity: diagnostic.severity.to_string(),
        code: diagnostic.kind.to_string(),
        message: &diagnostic.message,
        spans: spans.collect(),
        helps: &diagnostic.helps,
        fixes: fixes.collect(),
        rendered: super::human::render(diagnostic, sources, false),
    };
    serde_json::to_string(&report).expect("a report holds only strings and numbers")
}
