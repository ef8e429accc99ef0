//! The warnings about statements and variables. Those about match arms are in `matching`.
//!
//! They run only on a body without errors, so every expression has its type and a warning is
//! never the echo of an error. Whether a warning is shown is for the driver to decide.

mod dropped_values;
mod self_assignment;
#[cfg(test)]
mod tests;
mod unreachable_code;
mod unused_variables;

use leaf_diagnostics::{Diagnostic, Lint, Span, TextRange, TextSize};
use leaf_hir::{Body, BodyOwner, BodySourceMap, Db, body, body_source_map};

use crate::{Inference, infer};

pub(crate) fn check_body(db: &dyn Db, owner: BodyOwner) -> Vec<Diagnostic> {
    let mut linter = Linter {
        db,
        owner,
        body: body(db, owner),
        map: body_source_map(db, owner),
        inference: infer(db, owner),
        warnings: Vec::new(),
    };
    linter.unused_variables();
    linter.self_assignments();
    linter.dropped_values();
    linter.unreachable_code();
    linter.empty_blocks();
    linter.redundant_labels();
    linter.warnings
}

struct Linter<'db> {
    db: &'db dyn Db,
    owner: BodyOwner,
    body: &'db Body,
    map: &'db BodySourceMap,
    inference: &'db Inference,
    warnings: Vec<Diagnostic>,
}

impl<'db> Linter<'db> {
    fn empty_blocks(&mut self) {
        for &keyword in &self.map.empty_blocks {
            let message = format!("this `{}` block is empty", self.text(keyword));
            let warning = Diagnostic::lint(Lint::EmptyBlock, keyword, message)
                .with_help("remove it, or say in a comment inside it why it does nothing");
            self.warnings.push(warning);
        }
    }

    fn redundant_labels(&mut self) {
        for &label in &self.map.redundant_labels {
            let before = self.text(Span { range: TextRange::up_to(label.range.start()), ..label });
            let with_space = label.range.cover_offset(TextSize::of(before.trim_end()));
            let message = format!("`{}` is not needed: it is the innermost loop", self.text(label));
            let warning = Diagnostic::lint(Lint::RedundantLabel, label, message).with_fix(
                "remove the label",
                Span { range: with_space, ..label },
                "",
            );
            self.warnings.push(warning);
        }
    }

    fn text(&self, span: Span) -> &'db str {
        &self.owner.module(self.db).text(self.db)[span.range]
    }
}

/// The empty span at the start of `span`, where a fix inserts text.
fn before(span: Span) -> Span {
    Span { range: TextRange::empty(span.range.start()), ..span }
}
