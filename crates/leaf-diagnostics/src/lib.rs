//! Spans, diagnostic codes and their rendering.

mod diagnostic;
mod lint;

pub use diagnostic::{Code, Diagnostic, Edit, FileId, Fix, Kind, Label, Severity, Span};
pub use lint::Lint;
pub use text_size::{TextRange, TextSize};
