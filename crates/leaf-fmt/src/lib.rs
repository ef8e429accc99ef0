//! The formatter: one style, with no options.
//!
//! `layout` turns a syntax tree into a document of text and possible line breaks, and `printer`
//! chooses the breaks. The result is parsed again and given back only if it is the same program
//! with the same comments.

mod document;
mod fingerprint;
mod layout;
mod printer;

use std::fmt;

use leaf_diagnostics::{Diagnostic, FileId};
use leaf_syntax::SyntaxNode;

use crate::fingerprint::is_same_program;

/// The width that lines are wrapped to, where the grammar lets them be.
const WIDTH: usize = 100;

/// Wrapping an inline body makes it a block, which may let the code around it be laid out better,
/// so formatting repeats until nothing changes. Real code settles in two rounds.
const MAX_ROUNDS: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FormatError {
    /// The text has syntax errors.
    Syntax(Vec<Diagnostic>),
    /// The formatter found no layout that keeps the program as it is. This is a bug in it.
    Unfaithful,
}

impl fmt::Display for FormatError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            FormatError::Syntax(_) => "the text has syntax errors",
            FormatError::Unfaithful => "no layout was found that keeps the program as it is",
        })
    }
}

impl std::error::Error for FormatError {}

/// Formats a whole file. `file` is only copied into the spans of syntax errors.
pub fn format(text: &str, file: FileId) -> Result<String, FormatError> {
    let parse = leaf_syntax::parse(text, file);
    if !parse.diagnostics().is_empty() {
        return Err(FormatError::Syntax(parse.diagnostics().to_vec()));
    }
    // A line break can change a meaning, as it does after a variable called `loop`. Such a file
    // is formatted without wrapping.
    [WIDTH, usize::MAX]
        .into_iter()
        .find_map(|width| settle(text, &parse.syntax(), file, width))
        .ok_or(FormatError::Unfaithful)
}

fn settle(text: &str, original: &SyntaxNode, file: FileId, width: usize) -> Option<String> {
    let (mut text, mut tree) = (text.to_owned(), original.clone());
    for _ in 0..MAX_ROUNDS {
        let formatted = printer::print(&layout::file(&text, &tree), width);
        if formatted == text {
            return Some(text);
        }
        let parse = leaf_syntax::parse(&formatted, file);
        (text, tree) = (formatted, parse.syntax());
        if !parse.diagnostics().is_empty() || !is_same_program(original, &tree) {
            return None;
        }
    }
    None
}
