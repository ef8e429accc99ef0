//! The warnings about patterns that work, but probably not as their author meant.

use std::collections::BTreeMap;

use leaf_diagnostics::{Diagnostic, Lint};
use leaf_hir::{Pattern, PatternId, TypeDef, VariantId, nearest_name, type_data};
use rustc_hash::FxHashMap;

use super::check::Checker;
use super::conditions::{Condition, Conditions, Test, TestKind};
use super::missing::variant_path;
use super::{Decision, DecisionTree, Interval, PlaceId};
use crate::TyKind;

/// A binding whose name is close to that of a variant of its type.
struct Misspelling {
    arm: usize,
    binding: PatternId,
    variant: VariantId,
}

impl<'c> Checker<'c, '_> {
    /// The lints that need only one pattern.
    pub(super) fn lint_patterns(&mut self) {
        let Conditions { body, tests, .. } = self.conditions;
        for test in tests.values() {
            let TestKind::Keys { keys, .. } = test.kind else { continue };
            match &body[test.pattern] {
                &Pattern::Range { start: Some(start), end: Some(_), .. } if keys.is_single() => {
                    self.single_value_range(test.pattern, start);
                }
                Pattern::Variant { payload: Some(parts), .. }
                    if parts.iter().all(|&part| body[part] == Pattern::Wildcard) =>
                {
                    self.redundant_payload(test.pattern);
                }
                _ => {}
            }
        }
    }

    fn single_value_range(&mut self, range: PatternId, start: PatternId) {
        let span = self.source().pattern(range);
        let value = self.text(self.source().pattern(start));
        let message = format!("the range `{}` holds only `{value}`", self.text(span));
        let lint = Diagnostic::lint(Lint::SingleValueRange, span, message);
        self.diagnostics.push(lint.with_fix("write the value alone", span, value));
    }

    fn redundant_payload(&mut self, pattern: PatternId) {
        let span = self.source().pattern(pattern);
        let Some((name, _)) = self.text(span).split_once('(') else { return };
        let message = format!("this payload tests nothing: `{name}` matches the same values");
        let lint = Diagnostic::lint(Lint::RedundantPayload, span, message);
        self.diagnostics.push(lint.with_fix("leave out the payload", span, name));
    }

    /// The lints that compare an arm with those before it.
    pub(super) fn lint_arms(&mut self, tree: &DecisionTree<'_>) {
        let Conditions { body, heads, arms, places, subject, .. } = self.conditions;
        let mut is_reached = vec![false; arms.len()];
        for decision in tree.decisions.values() {
            if let &Decision::Arm { arm, .. } = decision {
                is_reached[arm] = true;
            }
        }
        if is_reached.contains(&false) {
            self.unreachable_arms(&is_reached);
        }
        if self.conditions.tests.values().any(|test| self.is_range(test)) {
            self.overlapping_ranges(&is_reached);
        }
        let is_enum = matches!(places[*subject].ty.kind(), TyKind::Enum(_));
        for (head, is_reached) in heads.iter().zip(is_reached) {
            if is_enum && is_reached && !head.has_guard && body[head.pattern] == Pattern::Wildcard {
                self.wildcard_enum_arm(head.pattern);
            }
        }
    }

    fn wildcard_enum_arm(&mut self, pattern: PatternId) {
        let ty = self.conditions.inference.pattern_ty(pattern).display(self.conditions.db);
        let message = format!("this `_` covers variants of `{ty}` without naming them");
        let lint = Diagnostic::lint(Lint::WildcardEnumArm, self.source().pattern(pattern), message);
        self.diagnostics.push(lint.with_help("name them, so that a new variant needs a new arm"));
    }

    fn unreachable_arms(&mut self, is_reached: &[bool]) {
        let Conditions { db, heads, arms, .. } = self.conditions;
        let source = self.source();
        let catch_all =
            (0..arms.len()).find(|&it| arms[it].tests.is_empty() && !heads[it].has_guard);
        let mut misspelling = self.misspelling();
        for arm in (0..arms.len()).filter(|&arm| !is_reached[arm]) {
            let span = source.pattern(heads[arm].pattern);
            let lint = |cause: &str| {
                let message = format!("this arm is never reached: {cause}");
                Diagnostic::lint(Lint::UnreachablePattern, span, message)
            };
            let diagnostic = if let Some(found) = misspelling.take_if(|found| found.arm < arm) {
                let binding = source.pattern(found.binding);
                let (name, meant) =
                    (self.text(binding), variant_path(*db, self.module(), found.variant));
                lint(&format!(
                    "`{name}` above matches anything; did you mean the variant `{meant}`?"
                ))
                .with_secondary(binding, "no variant in scope has this name, so it is a binding")
                .with_fix(format!("match `{meant}`"), binding, meant)
            } else if let Some(catch_all) = catch_all.filter(|&catch_all| catch_all < arm) {
                lint("an arm above matches anything").with_secondary(
                    source.pattern(heads[catch_all].pattern),
                    "this matches anything",
                )
            } else {
                lint("the arms above match all that it does")
            };
            self.diagnostics.push(diagnostic);
        }
    }

    /// The first binding that was likely meant as a variant: a catch-all, or one in capitals.
    fn misspelling(&self) -> Option<Misspelling> {
        let Conditions { db, body, inference, heads, .. } = self.conditions;
        let mut found = None;
        for (arm, head) in heads.iter().enumerate().filter(|(_, head)| !head.has_guard) {
            body.walk_pattern(head.pattern, &mut |binding| {
                let Pattern::Bind(local) = body[binding] else { return };
                let TyKind::Enum(owner) = inference.pattern_ty(binding).kind() else { return };
                let name = body[local].name.as_str();
                if found.is_none()
                    && (binding == head.pattern || name.starts_with(char::is_uppercase))
                {
                    let variants = &type_data(*db, TypeDef::Enum(owner)).variants;
                    let mut names = variants.iter().map(|variant| variant.name.as_str());
                    let exact = names.clone().find(|&other| other == name);
                    let nearest = exact.or_else(|| nearest_name(name, names.clone()));
                    let index = names.position(|other| Some(other) == nearest);
                    let variant = index.map(|index| VariantId { owner, index: index as u32 });
                    found = variant.map(|variant| Misspelling { arm, binding, variant });
                }
            });
        }
        found
    }

    fn is_range(&self, test: &Test) -> bool {
        matches!(self.conditions.body[test.pattern], Pattern::Range { .. })
    }

    fn overlapping_ranges(&mut self, is_reached: &[bool]) {
        let Conditions { heads, arms, .. } = self.conditions;
        let mut taken: FxHashMap<PlaceId, Taken> = FxHashMap::default();
        for arm in (0..arms.len()).filter(|&arm| is_reached[arm]) {
            let mut deciding = Vec::new();
            self.deciding_tests(&arms[arm], &mut deciding);
            for &(test, keys) in &deciding {
                let earlier = taken.get(&test.place).and_then(|taken| taken.overlap(keys));
                if let Some(earlier) = earlier.filter(|_| self.is_range(test)) {
                    self.overlapping_range(test.pattern, earlier);
                }
            }
            if !heads[arm].has_guard {
                for (test, keys) in deciding {
                    taken.entry(test.place).or_default().insert(keys, test.pattern);
                }
            }
        }
    }

    /// The tests that make a condition hold with no help from the test of another place.
    fn deciding_tests(&self, condition: &Condition, found: &mut Vec<(&'c Test, Interval)>) {
        let [test] = condition.tests[..] else { return };
        let test = &self.conditions.tests[test];
        match &test.kind {
            TestKind::Alternatives(all) => all.iter().for_each(|it| self.deciding_tests(it, found)),
            // An element is the same place in patterns of different lengths.
            _ if self.conditions.places[test.place].ty.kind() == TyKind::List => {}
            TestKind::Keys { keys, inside } if inside.tests.is_empty() => found.push((test, *keys)),
            TestKind::Keys { inside, .. } => self.deciding_tests(inside, found),
        }
    }

    fn overlapping_range(&mut self, range: PatternId, earlier: PatternId) {
        let (span, earlier) = (self.source().pattern(range), self.source().pattern(earlier));
        let message = format!(
            "the range `{}` overlaps `{}` in an arm above",
            self.text(span),
            self.text(earlier)
        );
        let lint = Diagnostic::lint(Lint::OverlappingPatterns, span, message);
        self.diagnostics
            .push(lint.with_secondary(earlier, "this takes the values that they share"));
    }
}

/// Disjoint intervals by their first key, each with its last key and a pattern that holds it.
#[derive(Default)]
struct Taken(BTreeMap<i128, (i128, PatternId)>);

impl Taken {
    fn overlap(&self, keys: Interval) -> Option<PatternId> {
        let (_, &(last, pattern)) = self.0.range(..=keys.last).next_back()?;
        (last >= keys.first).then_some(pattern)
    }

    fn holder(&self, key: i128) -> Option<Interval> {
        let (&first, &(last, _)) = self.0.range(..=key).next_back()?;
        (last >= key).then_some(Interval { first, last })
    }

    fn insert(&mut self, keys: Interval, pattern: PatternId) {
        let first = self.holder(keys.first).map_or(keys.first, |held| held.last + 1);
        let last = self.holder(keys.last).map_or(keys.last, |held| held.first - 1);
        if first <= last {
            self.0.extract_if(first..=last, |_, _| true).for_each(drop);
            self.0.insert(first, (last, pattern));
        }
    }
}
