//! Which of the parser's complaints are shown. One mistake should give one error, so after the
//! first on a line the parser keeps quiet about that line.

use leaf_diagnostics::{Code, Diagnostic, Edit};

use super::{Mode, Parser};
use crate::token::Token;
use crate::{MAX_ERRORS, SyntaxKind, TextRange, codes};

#[derive(Default)]
pub(super) struct Errors {
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) faults: usize,
    /// The last line on which the parser lost its way.
    pub(super) confused_line: Option<u32>,
    /// The token at which it did.
    confused_at: Option<usize>,
    /// Part of the file was skipped, so nothing more can be said with confidence.
    is_silenced: bool,
}

impl Parser<'_> {
    pub(crate) fn faults(&self) -> usize {
        self.errors.faults
    }

    /// Reports a mistake that the parser understands, and so can read on from.
    pub(crate) fn report(&mut self, diagnostic: Diagnostic) {
        self.errors.faults += 1;
        if !self.errors.is_silenced && self.errors.diagnostics.len() < MAX_ERRORS {
            self.errors.diagnostics.push(diagnostic);
        }
        if self.mode == Mode::Exact {
            self.errors.is_silenced = true;
            self.suspend();
        }
    }

    pub(crate) fn report_at(&mut self, code: Code, range: TextRange, message: impl Into<String>) {
        self.report(self.source.error(code, range, message));
    }

    /// Reports that the current token should be `replacement`, and consumes it as a `kind`.
    pub(crate) fn correct(
        &mut self,
        code: Code,
        message: &str,
        replacement: &str,
        kind: SyntaxKind,
    ) {
        let range = self.current().range;
        self.bump_as(kind);
        self.report(self.source.misspelling(code, range, message, replacement));
    }

    /// Adds an edit to the fix of the error that was reported at `range`.
    pub(crate) fn extend_fix(&mut self, range: TextRange, message: &str, edit: Edit) {
        let error =
            self.errors.diagnostics.iter_mut().rfind(|error| error.primary.span.range == range);
        if let Some(fix) = error.and_then(|error| error.fixes.first_mut()) {
            fix.message = message.to_owned();
            fix.edits.push(edit);
        }
    }

    /// Counts a mistake that another error has explained.
    pub(crate) fn count_fault(&mut self) {
        self.errors.faults += 1;
    }

    pub(crate) fn is_confused_on(&self, line: u32) -> bool {
        self.errors.confused_line == Some(line)
    }

    /// Reports that `line` makes no sense from here, unless that may follow from an earlier error.
    pub(crate) fn report_confusion(&mut self, line: u32, diagnostic: Diagnostic) {
        let follows = self.is_confused_on(line)
            || self.errors.confused_at == Some(self.position)
            || self.current().is_flawed && self.current().line == line;
        self.errors.confused_line = Some(line);
        self.errors.confused_at = Some(self.position);
        if !follows || self.mode == Mode::Exact {
            self.report(diagnostic);
        }
    }

    /// Reports that `wanted` should come next in the statement.
    pub(crate) fn expected(&mut self, wanted: &str) {
        let (line, error) = self.expectation(wanted);
        self.report_confusion(line, error);
    }

    pub(crate) fn expected_with_help(&mut self, wanted: &str, help: &str) {
        let (line, error) = self.expectation(wanted);
        self.report_confusion(line, error.with_help(help));
    }

    fn expectation(&self, wanted: &str) -> (u32, Diagnostic) {
        let (previous, current) = (self.previous(), self.current());
        let (line, range, message) = if current.starts_line {
            let message = format!("expected {wanted} after {}", self.describe(previous));
            (previous.line, TextRange::empty(previous.range.end()), message)
        } else {
            let message = format!("expected {wanted}, found {}", self.describe(current));
            (current.line, current.range, message)
        };
        (line, self.source.error(codes::UNEXPECTED_TOKEN, range, message))
    }

    /// Reports that the current token, which may start its line, is no `wanted`.
    pub(crate) fn unexpected(&mut self, wanted: &str) {
        let current = self.current();
        let found = self.describe(current);
        let error = if current.kind.is_closing_bracket() && current.partner.is_none() {
            let message = format!("this {found} closes no bracket");
            self.source.misspelling(codes::UNBALANCED_BRACKET, current.range, message, "")
        } else {
            let message = format!("expected {wanted}, found {found}");
            self.source.error(codes::UNEXPECTED_TOKEN, current.range, message)
        };
        self.report_confusion(current.line, error);
    }

    pub(crate) fn expect(&mut self, kind: SyntaxKind) -> bool {
        let found = self.eat(kind);
        if !found {
            self.expected(&format!("`{}`", kind.text().unwrap_or_default()));
        }
        found
    }

    pub(crate) fn describe(&self, token: &Token) -> String {
        const LONGEST_SHOWN: usize = 40;
        let text = self.text(token);
        match token.kind {
            SyntaxKind::Eof => "the end of the file".to_owned(),
            SyntaxKind::String | SyntaxKind::StringStart | SyntaxKind::StringEnd => {
                "a string".to_owned()
            }
            kind if kind.is_keyword() => format!("the keyword `{text}`"),
            _ if text.len() > LONGEST_SHOWN => "a long word".to_owned(),
            _ => format!("`{text}`"),
        }
    }

    pub(super) fn exceed_limit(&mut self, message: String) {
        let error = self.source.error(codes::TOO_DEEP, self.previous().range, message);
        self.report(error.with_help("move part of it into a variable or a function of its own"));
        self.errors.is_silenced = true;
        self.suspend();
    }
}
