//! Bounds on what a program may ask for.
//!
//! The checker refuses generics that plainly grow for ever. These limits catch those that do so
//! through interfaces, and what is finite but absurd, such as a type that doubles at each of fifty
//! calls.

use leaf_diagnostics::{Diagnostic, Span, TextRange};
use leaf_hir::{BodyOwner, function_source};
use leaf_types::{MAX_TYPE_DEPTH, MAX_TYPE_SIZE};

use super::Mono;
use crate::codes;

/// The most functions and types, taken together, in one program.
const MAX_INSTANCES: usize = 1_000_000;

impl Mono<'_> {
    pub(super) fn check_limits(&self) -> Result<(), Box<Diagnostic>> {
        let need = if self.names.has_met_oversized_type() {
            format!(
                "an ever larger type: one of more than {MAX_TYPE_SIZE} parts or {MAX_TYPE_DEPTH} levels"
            )
        } else if self.functions.len() + self.types.count() > MAX_INSTANCES {
            format!("more than {MAX_INSTANCES} copies of functions and types")
        } else {
            return Ok(());
        };
        let (subject, span) = self.describe_origin();
        let error = Diagnostic::error(
            codes::INSTANTIATION_LIMIT,
            span,
            format!("compiling {subject} needs {need}"),
        );
        Err(Box::new(error.with_label("the limit was reached here").with_help(
            "generic code is compiled once for each list of type arguments; hold the values in a \
             struct, a list or an interface, so that the types stop growing",
        )))
    }

    fn describe_origin(&self) -> (String, Span) {
        let db = self.db;
        let start_of_file = self.origin.module(db).span(db, TextRange::default());
        match self.origin {
            BodyOwner::Function(id) => (format!("`{}`", id.name(db)), function_source(db, id).name),
            BodyOwner::Test(id) => (format!("the test \"{}\"", id.name(db)), start_of_file),
            BodyOwner::TopLevel(_) => ("the top level of this file".to_owned(), start_of_file),
        }
    }
}
