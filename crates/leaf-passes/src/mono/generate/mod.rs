//! The functions that have no source: conversions, derived methods, thunks and the entry point.
//!
//! They are written naively, one type at a time, and call each other for the types inside. They
//! may use values of type `never` freely, since such code is removed afterwards.

mod adapters;
mod conversion;
mod derive;
mod emitter;
mod entry;
mod shape;
mod text;
mod thunk;

use leaf_mir::Function;
use leaf_types::{Instance, Ty};

use super::Mono;
use super::calls::Callable;
use conversion::Conversion;
pub(super) use text::Style;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Generated {
    Entry,

    /// `(from) -> to`
    Convert(Conversion),
    /// `(from, copies) -> to`: one step of a conversion whose objects may form a cycle.
    ConvertWithin {
        whole: Conversion,
        part: Conversion,
    },

    Equals(Ty),
    Compare(Ty),
    Hash(Ty),
    /// `(value) -> str`
    Text(Style, Ty),
    /// `(text, value) -> str`: the text with that of the value after it.
    AppendText(Style, Ty),
    /// `(value, spec) -> str`: lays out the result of `toString`.
    Format(Ty),

    /// Has the signature of an interface's `method`, and calls one that returns a subtype.
    Widened {
        method: Instance,
        own: Instance,
    },
    /// A function of an interface that has no `self`, asked of `never`.
    Absent(Instance),
    /// Calls a C function that takes strings.
    Foreign(Instance),
    /// `() -> ty`
    FunctionValue(Callable, Ty),
}

impl Mono<'_> {
    pub(super) fn generate(&mut self, generated: Generated) -> Function {
        match generated {
            Generated::Entry => entry::entry(self),
            Generated::Convert(conversion) => conversion::convert(self, conversion),
            Generated::ConvertWithin { whole, part } => {
                conversion::convert_within(self, whole, part)
            }
            Generated::Equals(ty) => derive::equals(self, ty),
            Generated::Compare(ty) => derive::compare(self, ty),
            Generated::Hash(ty) => derive::hash(self, ty),
            Generated::Text(style, ty) => text::text(self, style, ty),
            Generated::AppendText(style, ty) => text::append_text(self, style, ty),
            Generated::Format(ty) => text::format(self, ty),
            Generated::Widened { method, own } => adapters::widened(self, &method, &own),
            Generated::Absent(function) => adapters::absent(self, &function),
            Generated::Foreign(function) => adapters::foreign(self, &function),
            Generated::FunctionValue(callable, ty) => adapters::function_value(self, callable, ty),
        }
    }
}
