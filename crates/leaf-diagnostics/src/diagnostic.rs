//! What every phase reports: a message, the places it concerns, and how to put it right.

use std::fmt;

use text_size::TextRange;

use crate::Lint;

/// A source file, as numbered by whoever loaded it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

/// A range of bytes in a file's decoded text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    pub file: FileId,
    pub range: TextRange,
}

/// The stable number of an error, shown as `E0123`. Each phase names its own in its `codes.rs`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Code(pub u16);

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "E{:04}", self.0)
    }
}

/// What stands in the brackets of `error[...]` or `warning[...]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Error(Code),
    Lint(Lint),
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Kind::Error(code) => code.fmt(f),
            Kind::Lint(lint) => f.write_str(lint.name()),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Severity {
    Error,
    Warning,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        })
    }
}

/// A place in the source with a few words about it. The words may be empty.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    pub span: Span,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edit {
    pub span: Span,
    pub replacement: String,
}

/// A likely correction, which an editor can apply.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fix {
    pub message: String,
    pub edits: Vec<Edit>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    pub kind: Kind,
    pub severity: Severity,
    /// One line that makes sense alone, since the short format shows nothing else.
    pub message: String,
    pub primary: Label,
    pub secondary: Vec<Label>,
    pub helps: Vec<String>,
    pub fixes: Vec<Fix>,
}

impl Diagnostic {
    pub fn error(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self::new(Kind::Error(code), Severity::Error, span, message.into())
    }

    /// Every lint starts as a warning; the driver applies the levels that the user chose.
    pub fn lint(lint: Lint, span: Span, message: impl Into<String>) -> Self {
        Self::new(Kind::Lint(lint), Severity::Warning, span, message.into())
    }

    fn new(kind: Kind, severity: Severity, span: Span, message: String) -> Self {
        let primary = Label { span, message: String::new() };
        Self { kind, severity, message, primary, secondary: vec![], helps: vec![], fixes: vec![] }
    }

    pub fn with_label(mut self, message: impl Into<String>) -> Self {
        self.primary.message = message.into();
        self
    }

    pub fn with_secondary(mut self, span: Span, message: impl Into<String>) -> Self {
        self.secondary.push(Label { span, message: message.into() });
        self
    }

    pub fn with_help(mut self, message: impl Into<String>) -> Self {
        self.helps.push(message.into());
        self
    }

    /// Adds a fix that replaces one span.
    pub fn with_fix(
        mut self,
        message: impl Into<String>,
        span: Span,
        replacement: impl Into<String>,
    ) -> Self {
        let edits = vec![Edit { span, replacement: replacement.into() }];
        self.fixes.push(Fix { message: message.into(), edits });
        self
    }

    /// The primary label, then the others.
    pub fn labels(&self) -> impl Iterator<Item = &Label> {
        std::iter::once(&self.primary).chain(&self.secondary)
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}
