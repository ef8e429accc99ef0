//! A diagnostic as text, for a person or for a program.

mod human;
mod json;
#[cfg(test)]
mod tests;

use crate::{Diagnostic, Sources};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Source lines with labels, helps and fixes.
    Human { colour: bool },
    /// `file:line:column: error[CODE]: message`
    Short,
    /// One object on one line, with every span and fix.
    Json,
}

/// The result has no last newline.
pub fn render(diagnostic: &Diagnostic, sources: &Sources<'_>, format: Format) -> String {
    match format {
        Format::Human { colour } => human::render(diagnostic, sources, colour),
        Format::Short => short(diagnostic, sources),
        Format::Json => json::render(diagnostic, sources),
    }
}

fn short(diagnostic: &Diagnostic, sources: &Sources<'_>) -> String {
    let Diagnostic { kind, severity, message, primary, .. } = diagnostic;
    let source = sources.get(primary.span.file);
    let start = source.position(primary.span.range.start());
    let line =
        format!("{}:{}:{}: {severity}[{kind}]: {message}", source.name, start.line, start.column);
    // A message may quote the source, which must neither break the line nor drive the terminal.
    line.replace(char::is_control, " ")
}
