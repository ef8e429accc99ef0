//! `unused-variable`: a local, loop variable or pattern binding that nothing reads.

use leaf_diagnostics::{Diagnostic, Edit, Lint, Span};
use leaf_hir::{LocalId, LocalKind, Pattern, Referent};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Linter, before};

impl Linter<'_> {
    pub(super) fn unused_variables(&mut self) {
        let unused = self.body.locals.iter().filter(|(_, local)| {
            use LocalKind::{LoopVariable, PatternBinding, Variable};
            !local.is_read
                && matches!(local.kind, Variable | LoopVariable | PatternBinding)
                && !local.name.as_str().starts_with('_')
        });
        let unused: Vec<_> = unused.collect();
        if unused.is_empty() {
            return;
        }
        let (keys, mentions) = (self.record_keys(), self.mentions());
        for (id, local) in unused {
            let (name, span) = (local.name, self.map.local(id));
            let message = if local.is_reassigned {
                format!("`{name}` is assigned to, but never read")
            } else {
                format!("`{name}` is never used")
            };
            let warning = Diagnostic::lint(Lint::UnusedVariable, span, message);
            let looks_like_variant = local.kind == LocalKind::PatternBinding
                && name.as_str().starts_with(char::is_uppercase);
            self.warnings.push(if looks_like_variant {
                warning.with_help(format!(
                    "no variant `{name}` is in scope, so this matches anything; write its enum before it"
                ))
            } else if keys.contains(&id) {
                warning.with_help("a pattern in braces needs only the names that are used")
            } else {
                let mut warning = warning.with_fix(format!("if that is meant, call it `_{name}`"), before(span), "_");
                let others = mentions.get(&id).into_iter().flatten();
                let renames = others.map(|&mention| Edit { span: before(mention), replacement: "_".to_owned() });
                warning.fixes[0].edits.extend(renames);
                warning
            });
        }
    }

    /// The locals bound by `{name}`, which cannot be renamed.
    fn record_keys(&self) -> FxHashSet<LocalId> {
        let mut keys = FxHashSet::default();
        for pattern in self.body.patterns.values() {
            if let Pattern::Record(fields) = pattern {
                for field in fields {
                    self.body.for_each_binding(field.pattern, |local| keys.extend([local]));
                }
            }
        }
        keys
    }

    /// Where each local is named, apart from its declaration.
    fn mentions(&self) -> FxHashMap<LocalId, Vec<Span>> {
        let mut mentions = FxHashMap::<_, Vec<_>>::default();
        for reference in &self.map.references {
            if let Referent::Local(local) = reference.referent {
                let span = Span { range: reference.range, ..self.map.local(local) };
                mentions.entry(local).or_default().push(span);
            }
        }
        mentions
    }
}
