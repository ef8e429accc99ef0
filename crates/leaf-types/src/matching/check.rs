//! Reports the errors of a body's matches: missing arms, empty ranges and excessive size.

use leaf_diagnostics::{Diagnostic, Span, TextRange, TextSize};
use leaf_hir::{
    BodyOwner, BodySourceMap, Db, Expr, ExprId, Module, Pattern, body, body_source_map,
};

use super::compile::compile;
use super::conditions::{Conditions, Test, TestKind};
use super::missing::{MAX_MISSING, missing_patterns};
use super::{ArmHead, Source};
use crate::{codes, infer};

/// How many missing patterns the message names. The fix adds all that were found.
const MAX_NAMED: usize = 4;

/// The errors and lints of every `match` and `matches` in a body that has no other errors.
pub(crate) fn check_body(db: &dyn Db, owner: BodyOwner) -> Vec<Diagnostic> {
    let body = body(db, owner);
    let mut diagnostics = Vec::new();
    for (expr, data) in body.exprs.iter() {
        let (subject, heads) = match data {
            Expr::Match { subject, arms, .. } => (*subject, arms.iter().map(ArmHead::of).collect()),
            Expr::Matches { subject, pattern } => (*subject, vec![ArmHead::unguarded(*pattern)]),
            _ => continue,
        };
        let inference = infer(db, owner);
        let subject_ty = inference.coerced_ty(subject);
        let conditions = &Conditions::new(db, body, inference, subject_ty, &heads);
        // A declaration elsewhere may be wrong, and has been reported.
        if inference.diverges(subject) || conditions.places.values().any(|it| it.ty.has_error()) {
            continue;
        }
        let mut checker = Checker { conditions, owner, diagnostics: &mut diagnostics };
        checker.check(expr, subject);
    }
    diagnostics
}

/// Checks one `match` or `matches`.
pub(super) struct Checker<'c, 'a> {
    pub(super) conditions: &'c Conditions<'a>,
    owner: BodyOwner,
    pub(super) diagnostics: &'c mut Vec<Diagnostic>,
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn source(&self) -> &'a BodySourceMap {
        body_source_map(self.conditions.db, self.owner)
    }

    pub(super) fn module(&self) -> Module {
        self.owner.module(self.conditions.db)
    }

    pub(super) fn text(&self, span: Span) -> &'a str {
        &self.module().text(self.conditions.db)[span.range]
    }

    fn check(&mut self, expr: ExprId, subject: ExprId) {
        let conditions = self.conditions;
        let errors: Vec<_> =
            conditions.tests.values().filter_map(|it| self.empty_range(it)).collect();
        if !errors.is_empty() {
            return self.diagnostics.extend(errors);
        }
        self.lint_patterns();
        let Ok(tree) = compile(conditions) else {
            return self.diagnostics.push(self.too_complex(expr));
        };
        if let Expr::Match { .. } = conditions.body[expr] {
            let missing = missing_patterns(conditions, &tree, self.module());
            if !missing.is_empty() {
                self.diagnostics.push(self.not_exhaustive(expr, subject, &missing));
            }
            self.lint_arms(&tree);
        }
    }

    fn empty_range(&self, test: &Test) -> Option<Diagnostic> {
        let TestKind::Keys { keys, .. } = test.kind else { return None };
        let Pattern::Range { start, is_inclusive, .. } = self.conditions.body[test.pattern] else {
            return None;
        };
        if !keys.is_empty() {
            return None;
        }
        let span = self.source().pattern(test.pattern);
        let message = format!("the range `{}` is empty, so it matches nothing", self.text(span));
        let reason = match start {
            None => "no value comes before its end",
            Some(_) if !is_inclusive && keys.first == keys.last + 1 => {
                "`..` leaves out its end, and `..=` includes it"
            }
            Some(_) => "its start comes after its end",
        };
        Some(Diagnostic::error(codes::EMPTY_RANGE_PATTERN, span, message).with_label(reason))
    }

    fn too_complex(&self, expr: ExprId) -> Diagnostic {
        let message = "these patterns combine in too many ways to be checked";
        Diagnostic::error(codes::MATCH_TOO_COMPLEX, self.source().expr_name(expr), message)
            .with_help("end a `match` with a `_` arm, or test a few parts of the value at a time")
    }

    fn not_exhaustive(&self, expr: ExprId, subject: ExprId, missing: &[String]) -> Diagnostic {
        let Conditions { db, places, heads, .. } = self.conditions;
        let source = self.source();
        let ty = places[self.conditions.subject].ty.display(*db);
        let message = match missing {
            [only] if only == "_" => {
                format!("this `match` does not cover every `{ty}`: it needs a `_` arm")
            }
            _ => format!("this `match` does not cover {}", named(missing)),
        };
        let mut diagnostic =
            Diagnostic::error(codes::NOT_EXHAUSTIVE, source.expr_name(expr), message)
                .with_secondary(source.expr(subject), format!("this has type `{ty}`"));
        if heads.iter().any(|head| head.has_guard) {
            diagnostic =
                diagnostic.with_help("an arm with a guard does not count, as the guard may fail");
        }
        if places.values().any(|place| matches!(place.source, Source::AnyMap { .. })) {
            diagnostic = diagnostic.with_help("`{}` does not count as a catch-all: write `_`");
        }
        self.with_arms_added(diagnostic, source.expr(expr), missing)
    }

    /// Adds a fix that puts an arm for each pattern on a line above the `end` of the match.
    fn with_arms_added(
        &self,
        diagnostic: Diagnostic,
        whole: Span,
        missing: &[String],
    ) -> Diagnostic {
        let Some(arms) = self.text(whole).strip_suffix("end") else { return diagnostic };
        let above = arms.trim_end_matches([' ', '\t']);
        if !above.ends_with(['\n', '\r']) {
            return diagnostic;
        }
        let indent = &arms[above.len()..];
        let step = if indent.contains('\t') { "\t" } else { "  " };
        let newline = if above.ends_with("\r\n") { "\r\n" } else { "\n" };
        let arm = |pattern| format!("{indent}{step}{pattern} then panic(\"not handled\"){newline}");
        let range = TextRange::empty(whole.range.start() + TextSize::of(above));
        let title = if missing.len() == 1 { "add the missing arm" } else { "add the missing arms" };
        diagnostic.with_fix(
            title,
            Span { range, ..whole },
            missing.iter().map(arm).collect::<String>(),
        )
    }
}

/// As in "`a`, `b` or `c`".
fn named(missing: &[String]) -> String {
    let mut names: Vec<String> =
        missing.iter().take(MAX_NAMED).map(|it| format!("`{it}`")).collect();
    match missing.len() - names.len() {
        0 => {}
        _ if missing.len() == MAX_MISSING => names.push("many more".to_owned()),
        others => names.push(format!("{others} more")),
    }
    match names.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => names.concat(),
    }
}
