//! Trying a renaming out before it is handed to the editor.
//!
//! Clashes are not found by a list of rules. The edits are made on drafts, and refused if they
//! bring an error, or if any name in an edited file then stands for something else.

use std::collections::HashMap;
use std::path::PathBuf;

use leaf_diagnostics::Diagnostic;
use leaf_syntax::TextRange;
use lsp_types::{TextEdit, Uri};

use super::place;
use crate::analysis::{Occurrence, Symbol, occurrences};
use crate::failure::{Failure, Result};
use crate::features::diagnostics;
use crate::world::File;

/// The renaming of one file, with what must not change.
pub(super) struct Change {
    pub(super) path: PathBuf,
    pub(super) uri: Uri,
    pub(super) edits: Vec<TextEdit>,
    pub(super) text: String,
    errors: usize,
    meanings: Vec<usize>,
}

impl Change {
    pub(super) fn new(
        file: &File<'_>,
        all: &[Occurrence],
        replacements: &[(TextRange, String)],
    ) -> Result<Change> {
        let (mut text, mut copied) = (String::new(), 0);
        for (range, replacement) in replacements {
            text += &file.text[copied..range.start().into()];
            text += replacement;
            copied = range.end().into();
        }
        text += &file.text[copied..];
        Ok(Change {
            path: file.path(),
            uri: file.view.uri(file.id())?,
            edits: replacements.iter().map(|(range, text)| file.edit(*range, text)).collect(),
            text,
            errors: errors(file).len(),
            meanings: meanings(file, all).into_iter().map(|(_, meaning)| meaning).collect(),
        })
    }

    pub(super) fn verify(&self, renamed: &File<'_>, new: &str) -> Result<()> {
        let errors = errors(renamed);
        let mentions_it = |error: &&Diagnostic| error.message.contains(new);
        if errors.len() > self.errors {
            let error = errors.iter().find(mentions_it).unwrap_or(&errors[0]);
            let (place, message) = (place(renamed, error.primary.span.range), &error.message);
            return Err(Failure::refusal(format!("`{new}` would break {place}: {message}")));
        }
        let all = occurrences(renamed.db, renamed.module);
        let mut pairs = meanings(renamed, &all).into_iter().zip(&self.meanings);
        match pairs.find(|((_, after), before)| after != *before) {
            Some(((range, _), _)) => {
                let place = place(renamed, range);
                Err(Failure::refusal(format!("`{new}` is taken: {place} would change its meaning")))
            }
            None => Ok(()),
        }
    }
}

fn errors(file: &File<'_>) -> Vec<Diagnostic> {
    let mut found = diagnostics::check(file.view, file.id());
    found.retain(Diagnostic::is_error);
    found
}

/// Numbers the symbols in the order of their first mention, and gives each name its symbol's
/// number. Fields are left out, since a shorthand that is written out changes their order.
fn meanings(file: &File<'_>, all: &[Occurrence]) -> Vec<(TextRange, usize)> {
    let mut numbers = HashMap::new();
    let names = all.iter().filter(|it| !matches!(it.symbol, Symbol::Field(..)));
    let numbered = names.map(|it| {
        let next = numbers.len();
        (it.range, *numbers.entry(it.symbol.head_of_family(file.db)).or_insert(next))
    });
    numbered.collect()
}
