//! Leaf source text to a lossless syntax tree.
//!
//! [`parse`] never fails: whatever the text, the tree holds every byte of it, and mistakes are
//! reported on the side. The crate knows nothing of what names mean.
//!
//! A correct file is parsed once, by the grammar alone. Only a file with an error is read again
//! with guesswork: habits from other languages are translated, and indentation, which otherwise
//! means nothing, says where blocks were meant to end. So no guess can change a valid program.

pub mod ast;
pub mod codes;
mod decode;
mod foreign_lines;
mod format_spec;
mod grammar;
mod habits;
mod kind;
mod lexer;
mod literal;
mod parser;
mod token;
mod tree;

use leaf_diagnostics::{Diagnostic, FileId, Kind};
pub use rowan::{GreenNode, NodeOrToken, TextRange, TextSize, WalkEvent};

pub use crate::ast::AstNode;
pub use crate::decode::{DecodeError, MAX_FILE_SIZE, decode};
pub use crate::format_spec::{Align, FormatKind, FormatSpec};
pub use crate::kind::{Leaf, SyntaxKind};
pub use crate::literal::LiteralValue;
use crate::parser::{Mode, Parser, Reading};
use crate::token::{Lexed, Source};

pub type SyntaxNode = rowan::SyntaxNode<Leaf>;
pub type SyntaxToken = rowan::SyntaxToken<Leaf>;
pub type SyntaxElement = rowan::SyntaxElement<Leaf>;
/// Finds a node again from the root, and unlike a node can cross threads.
pub type SyntaxNodePtr = rowan::ast::SyntaxNodePtr<Leaf>;
pub use rowan::ast::AstPtr;

/// A file's tree and its syntax errors, in source order. It can be shared between threads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parse {
    green: GreenNode,
    diagnostics: Vec<Diagnostic>,
    garbled_lines: Vec<TextRange>,
}

impl Parse {
    pub fn syntax(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.green.clone())
    }

    pub fn tree(&self) -> ast::SourceFile {
        ast::SourceFile::cast(self.syntax()).expect("the root is always a source file")
    }

    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether the parser lost its way on this line, so that its tree is not what was meant.
    pub fn is_garbled_at(&self, offset: TextSize) -> bool {
        self.garbled_lines.iter().any(|line| line.contains(offset))
    }
}

/// How deeply brackets, blocks, types, patterns and interpolations may nest.
pub const MAX_NESTING: u32 = 256;

/// How many operators, calls and field accesses may follow each other in one expression.
pub const MAX_CHAIN: u32 = 20_000;

/// Past this many, a file is probably not Leaf at all.
const MAX_ERRORS: usize = 100;

/// Parses a whole file. `file` is only copied into the spans of the diagnostics.
pub fn parse(text: &str, file: FileId) -> Parse {
    let mut lexed = lexer::lex(Source { text, file });
    let mut reading = read(&lexed, Mode::Exact);
    if reading.faults > 0 {
        reading = read_with_guesses(&mut lexed, reading.diagnostics);
    }
    let green = tree::build(&lexed, reading.events);
    let mut garbled_lines = Vec::new();
    for error in &mut reading.diagnostics {
        if error.kind == Kind::Error(codes::UNEXPECTED_TOKEN) {
            garbled_lines.push(line_around(text, error.primary.span.range.start()));
            foreign_lines::explain(&lexed, error);
        }
    }
    let mut diagnostics = lexed.diagnostics;
    diagnostics.append(&mut reading.diagnostics);
    diagnostics.sort_by_key(|diagnostic| diagnostic.primary.span.range.start());
    drop_echoes_of_broken_strings(text, &mut diagnostics);
    diagnostics.truncate(MAX_ERRORS);
    Parse { green, diagnostics, garbled_lines }
}

fn line_around(text: &str, offset: TextSize) -> TextRange {
    let (before, after) = text.split_at(offset.into());
    let head = before.rsplit(['\n', '\r']).next().unwrap_or_default();
    let tail = after.split(['\n', '\r']).next().unwrap_or_default();
    TextRange::new(offset - TextSize::of(head), offset + TextSize::of(tail))
}

fn read(lexed: &Lexed<'_>, mode: Mode) -> Reading {
    let mut parser = Parser::new(lexed, mode);
    grammar::source_file(&mut parser);
    parser.finish()
}

/// Reads a file with and without trust in its indentation, and keeps the reading that fits better.
fn read_with_guesses(lexed: &mut Lexed<'_>, exact_errors: Vec<Diagnostic>) -> Reading {
    habits::translate(lexed);
    let mut reading = read(lexed, Mode::Forgiving);
    if exact_errors.iter().all(|error| error.kind != Kind::Error(codes::TOO_DEEP)) {
        let indented = read(lexed, Mode::Indented);
        if indented.faults <= reading.faults {
            reading = indented;
        }
    }
    // Guesswork must not talk a wrong file into passing.
    if reading.diagnostics.is_empty() && lexed.diagnostics.is_empty() {
        reading.diagnostics = exact_errors;
    }
    reading
}

/// A lost quote or brace swaps text and code along its line, so one error is all that is true there.
fn drop_echoes_of_broken_strings(text: &str, diagnostics: &mut Vec<Diagnostic>) {
    let start = |error: &Diagnostic| usize::from(error.primary.span.range.start());
    let on_one_line =
        |a: &Diagnostic, b: &Diagnostic| !text[start(a)..start(b)].contains(['\n', '\r']);
    let causes = [codes::UNTERMINATED_STRING, codes::UNESCAPED_BRACE].map(Kind::Error);
    let lines = diagnostics.chunk_by(on_one_line).flat_map(|line| {
        line.iter().find(|error| causes.contains(&error.kind)).map_or(line, std::slice::from_ref)
    });
    *diagnostics = lines.cloned().collect();
}
