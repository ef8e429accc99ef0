//! Which warnings are shown, and which are errors.

use std::collections::BTreeMap;

use leaf_diagnostics::{Diagnostic, Kind, Lint, Severity};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Allow,
    Warn,
    Deny,
}

impl Level {
    pub const ALL: [Level; 3] = [Level::Allow, Level::Warn, Level::Deny];

    pub fn name(self) -> &'static str {
        match self {
            Level::Allow => "allow",
            Level::Warn => "warn",
            Level::Deny => "deny",
        }
    }
}

/// The levels that one source of settings chose.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LintLevels {
    pub chosen: BTreeMap<Lint, Level>,
    /// Makes an error of whatever would be a warning.
    pub deny_warnings: bool,
}

impl LintLevels {
    /// Gives a diagnostic its severity, or drops it. `self` overrides the manifest's levels.
    pub(crate) fn apply(
        &self,
        manifest: &BTreeMap<Lint, Level>,
        diagnostic: Diagnostic,
    ) -> Option<Diagnostic> {
        let Kind::Lint(lint) = diagnostic.kind else { return Some(diagnostic) };
        let default = if lint.is_on_by_default() { Level::Warn } else { Level::Allow };
        let severity = match self.chosen.get(&lint).or(manifest.get(&lint)).unwrap_or(&default) {
            Level::Allow => return None,
            Level::Warn if !self.deny_warnings => Severity::Warning,
            Level::Warn | Level::Deny => Severity::Error,
        };
        Some(Diagnostic { severity, ..diagnostic })
    }
}
