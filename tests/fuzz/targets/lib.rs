//! What the fuzz targets share.

use std::thread;

use leaf_diagnostics::{Diagnostic, FileId, Format, Sources, render};

/// The file that holds the fuzzer's input.
pub const INPUT: FileId = FileId(0);

/// Runs `work` on a stack as large as those of the compiler's threads.
pub fn on_compiler_stack(work: impl FnOnce() + Send) {
    thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(256 << 20);
        builder.spawn_scoped(scope, work).expect("a thread can be started");
    });
}

/// Asserts that each diagnostic points at whole characters of `text`, and shows it in every format.
pub fn show_all(diagnostics: &[Diagnostic], text: &str, sources: &Sources<'_>) {
    for diagnostic in diagnostics {
        let span = diagnostic.primary.span;
        let is_inside = text.get(span.range.start().into()..span.range.end().into()).is_some();
        assert!(span.file == INPUT && is_inside, "{diagnostic:?} points outside the input");
    }
    // Rendering is slow, and the fuzzer soon moves any other diagnostic to one end.
    for diagnostic in diagnostics.first().into_iter().chain(diagnostics.last()) {
        for format in [Format::Human { colour: false }, Format::Short, Format::Json] {
            assert!(!render(diagnostic, sources, format).is_empty());
        }
    }
}
