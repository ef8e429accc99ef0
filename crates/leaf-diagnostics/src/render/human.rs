//! The form for people, drawn by annotate-snippets.
//!
//! The library is given only the lines concerned, and only part of a very long line, so neither
//! the time nor the output grows with the file.

use std::ops::Range;
use std::{iter, mem};

use annotate_snippets::{
    Annotation, AnnotationKind, Group, Level, Origin, Patch, Renderer, Snippet,
    normalize_untrusted_str,
};
use text_size::{TextRange, TextSize};

use crate::sources::Source;
use crate::{Diagnostic, Fix, Label, Severity, Sources};

/// A line of more bytes than this is shown in part.
const LONG_LINE: u32 = 240;
/// How many bytes of a long line are shown before a span, of the span, and after it.
const WINDOW: u32 = 40;
const ELLIPSIS: &str = "...";

type Labelled<'a> = Snippet<'a, Annotation<'a>>;

pub(super) fn render(diagnostic: &Diagnostic, sources: &Sources<'_>, colour: bool) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let title = level.clone().primary_title(&diagnostic.message).id(diagnostic.kind.to_string());
    let mut report = Vec::new();
    let mut group = Group::with_title(title);
    if let Some(excerpts) = excerpts(diagnostic, sources) {
        group = group.elements(excerpts);
    } else {
        // A snippet with no path of its own is drawn plainly only if it is alone in its group.
        for (label, kind) in annotated(diagnostic) {
            let (origin, snippet) = window(sources.get(label.span.file), label, kind);
            if kind != AnnotationKind::Primary {
                report.push(mem::replace(&mut group, Group::with_level(level.clone())));
            }
            report.push(group.element(origin));
            group = Group::with_level(level.clone()).element(snippet);
        }
    }
    report.push(group.elements(diagnostic.helps.iter().map(|h| Level::HELP.message(printable(h)))));
    report.extend(diagnostic.fixes.iter().map(|fix| suggestion(fix, sources)));
    if colour { Renderer::styled() } else { Renderer::plain() }.render(&report)
}

/// Text that may quote the source, with nothing left in it that a terminal would obey.
fn printable(text: &str) -> String {
    text.lines().map(normalize_untrusted_str).collect::<Vec<_>>().join("\n")
}

fn annotated(diagnostic: &Diagnostic) -> impl Iterator<Item = (&Label, AnnotationKind)> {
    let kinds = iter::once(AnnotationKind::Primary).chain(iter::repeat(AnnotationKind::Context));
    diagnostic.labels().zip(kinds)
}

/// One excerpt for each file, that of the primary label first; `None` if a label is on a long line.
fn excerpts<'a>(diagnostic: &'a Diagnostic, sources: &'a Sources<'a>) -> Option<Vec<Labelled<'a>>> {
    let mut rest: Vec<_> = annotated(diagnostic).collect();
    let mut excerpts = Vec::new();
    while let Some(file) = rest.first().map(|(label, _)| label.span.file) {
        let labels: Vec<_> = rest.extract_if(.., |(label, _)| label.span.file == file).collect();
        let excerpt = Excerpt::new(sources.get(file), labels.iter().map(|(l, _)| l.span.range))?;
        let annotations = (labels.iter())
            .map(|(label, kind)| kind.span(excerpt.within(label.span.range)).label(words(label)));
        excerpts.push(excerpt.snippet().annotations(annotations));
    }
    Some(excerpts)
}

fn words(label: &Label) -> Option<&str> {
    Some(label.message.as_str()).filter(|message| !message.is_empty())
}

fn suggestion<'a>(fix: &'a Fix, sources: &'a Sources<'a>) -> Group<'a> {
    let mut group = Group::with_title(Level::HELP.secondary_title(printable(&fix.message)));
    for edits in fix.edits.chunk_by(|a, b| a.span.file == b.span.file) {
        let file = edits[0].span.file;
        let Some(excerpt) = Excerpt::new(sources.get(file), edits.iter().map(|e| e.span.range))
        else {
            continue;
        };
        let patches =
            edits.iter().map(|edit| Patch::new(excerpt.within(edit.span.range), &edit.replacement));
        group = group.element(excerpt.snippet().patches(patches));
    }
    group
}

/// The whole lines from the first of some ranges to the last.
struct Excerpt<'a> {
    source: &'a Source<'a>,
    range: TextRange,
}

impl<'a> Excerpt<'a> {
    /// Gives `None` if a range touches a long line.
    fn new(source: &'a Source<'a>, ranges: impl Iterator<Item = TextRange>) -> Option<Self> {
        let mut covered: Option<TextRange> = None;
        for line in ranges.flat_map(|range| source.lines_of(range)) {
            if line.len() > TextSize::new(LONG_LINE) {
                return None;
            }
            covered = Some(covered.map_or(line, |covered| covered.cover(line)));
        }
        Some(Excerpt { source, range: covered? })
    }

    fn snippet<T: Clone>(&self) -> Snippet<'a, T> {
        let first_line = self.source.position(self.range.start()).line;
        Snippet::source(&self.source.text[self.range])
            .line_start(first_line as usize)
            .path(self.source.name)
    }

    fn within(&self, range: TextRange) -> Range<usize> {
        (self.source.clamp(range) - self.range.start()).into()
    }
}

/// The start of a label with a little of its line on either side.
fn window<'a>(
    source: &'a Source<'a>,
    label: &'a Label,
    kind: AnnotationKind,
) -> (Origin<'a>, Labelled<'a>) {
    let reach = TextSize::new(WINDOW);
    let span = source.clamp(label.span.range);
    let line = source.lines_of(span).next().unwrap_or(span);
    let marked_end = span.end().min(span.start() + reach).min(line.end());
    let marked = source.clamp(TextRange::new(span.start(), marked_end));
    let shown = source.clamp(TextRange::new(
        marked.start().checked_sub(reach).unwrap_or_default().max(line.start()),
        (marked.end() + reach).min(line.end()),
    ));
    let before = if shown.start() > line.start() { ELLIPSIS } else { "" };
    let after = if shown.end() < line.end() { ELLIPSIS } else { "" };
    let marked = marked - shown.start() + TextSize::of(before);

    let position = source.position(span.start());
    let (line, column) = (position.line as usize, position.column as usize);
    let snippet = Snippet::source(format!("{before}{}{after}", &source.text[shown]))
        .line_start(line)
        .annotation(kind.span(marked.into()).label(words(label)));
    (Origin::path(source.name).line(line).char_column(column), snippet)
}
