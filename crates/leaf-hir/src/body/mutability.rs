//! The error for changing something through a binding that is not `mut`.

use leaf_diagnostics::{Code, Diagnostic, Span, TextRange};

use crate::items::item_places;
use crate::{
    Body, BodyOwner, BodySourceMap, Db, LocalKind, Variable, body, body_source_map, codes,
};

/// The error "cannot `action` `name`" at `span`, with the declaration labelled and `mut` proposed
/// where it can go. `action` is a phrase such as "call `push` on".
pub fn missing_mut(
    db: &dyn Db,
    owner: BodyOwner,
    variable: Variable,
    span: Span,
    action: &str,
) -> Diagnostic {
    let immutable =
        Immutable { db, body: body(db, owner), map: body_source_map(db, owner), variable };
    immutable.error(codes::MUTATION_OF_IMMUTABLE, span, action)
}

/// A variable that is not `mut`, in a body that may still be under construction.
pub(super) struct Immutable<'a> {
    pub(super) db: &'a dyn Db,
    pub(super) body: &'a Body,
    pub(super) map: &'a BodySourceMap,
    pub(super) variable: Variable,
}

impl Immutable<'_> {
    pub(super) fn error(&self, code: Code, span: Span, action: &str) -> Diagnostic {
        let (name, declaration, mut_position, kind) = match self.variable {
            Variable::Local(id) => {
                let (local, source) = (&self.body[id], self.map.locals[id]);
                (local.name, self.map.span(source.name), source.mut_position, local.kind)
            }
            Variable::Global(id) => {
                let module = id.module(self.db);
                let place = &item_places(self.db, module).globals[&id];
                let declaration = module.span(self.db, place.name);
                (id.name(self.db), declaration, Some(place.mut_position), LocalKind::Variable)
            }
        };
        let message = format!("cannot {action} `{name}`, which is not `mut`");
        let label = match kind {
            LocalKind::PatternBinding | LocalKind::Joined => "a pattern's bindings are never `mut`",
            _ => "declared here without `mut`",
        };
        let error = Diagnostic::error(code, span, message).with_secondary(declaration, label);
        match mut_position {
            Some(position) => {
                let at = Span { file: declaration.file, range: TextRange::empty(position) };
                error.with_fix("declare it with `mut`", at, "mut ")
            }
            None => error.with_help(format!("rebind it first: `mut {name} = {name}`")),
        }
    }
}
