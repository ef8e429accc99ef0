//! The parser's tests: source text in, and a tree, a value or a message out.

mod decoding;
mod grammar;
mod limits;
mod literals;
mod messages;
mod recovery;

use leaf_diagnostics::{Diagnostic, FileId};
use leaf_syntax::Parse;

/// Parses, and checks that nothing of the text is lost.
fn parse(text: &str) -> Parse {
    let parse = leaf_syntax::parse(text, FileId(0));
    assert!(parse.syntax().text() == text, "the tree does not give back {text:?}");
    parse
}

fn parse_valid(text: &str) -> Parse {
    let parse = parse(text);
    assert_eq!(messages(&parse), [""; 0], "in {text:?}");
    parse
}

fn messages(parse: &Parse) -> Vec<&str> {
    parse.diagnostics().iter().map(|error| error.message.as_str()).collect()
}

/// Counts from 0.
fn line_of(text: &str, offset: leaf_syntax::TextSize) -> usize {
    text[..offset.into()].matches('\n').count()
}

fn apply_fixes(text: &str, diagnostics: &[Diagnostic]) -> String {
    let fixes = diagnostics.iter().filter_map(|error| error.fixes.first());
    let mut edits: Vec<_> = fixes.flat_map(|fix| &fix.edits).collect();
    edits.sort_by_key(|edit| (edit.span.range.start(), edit.span.range.end()));
    let mut fixed = text.to_owned();
    for edit in edits.into_iter().rev() {
        fixed.replace_range(std::ops::Range::<usize>::from(edit.span.range), &edit.replacement);
    }
    fixed
}
