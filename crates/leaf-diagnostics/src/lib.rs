//! Spans, diagnostic codes and their rendering.

mod activity;
mod diagnostic;
mod explain;
mod line_index;
mod lint;
mod render;
mod sources;

pub use activity::{Activity, activity, take_interrupted_activity};
pub use diagnostic::{Code, Diagnostic, Edit, FileId, Fix, Kind, Label, Severity, Span};
pub use explain::{EXPLANATIONS, Explanation, explain};
pub use line_index::{LineIndex, Position};
pub use lint::Lint;
pub use render::{Format, render};
pub use sources::Sources;
pub use text_size::{TextRange, TextSize};
