//! The patterns that a match lacks, written as its module would write them.
//!
//! Each path to [`Decision::Fail`] is one of them, unless it needs a value that cannot exist.

use std::ops::Bound;

use la_arena::ArenaMap;
use leaf_hir::{Db, Definition, EnumId, Module, TypeDef, VariantId, module_scope, type_data};

use super::conditions::Conditions;
use super::keys::{MAX_LENGTH, all_keys};
use super::{Case, Decision, DecisionId, DecisionTree, Interval, PlaceId, Source, float_of_key};
use crate::{Ty, TyKind, variant_tys};

/// The search stops after this many.
pub(super) const MAX_MISSING: usize = 200;
/// How far into payloads to look for `never`. Stopping keeps a recursive enum from looping.
const MAX_PAYLOAD_DEPTH: u32 = 3;

/// The missing patterns, in an order in which they can be added as arms.
pub(super) fn missing_patterns(
    conditions: &Conditions<'_>,
    tree: &DecisionTree<'_>,
    module: Module,
) -> Vec<String> {
    let mut search = Search {
        conditions,
        tree,
        module,
        can_fail: ArenaMap::default(),
        path: ArenaMap::default(),
        reached: 0,
        found: Vec::new(),
    };
    let has_failure = tree.decisions.values().any(|decision| matches!(decision, Decision::Fail));
    let subject_ty = tree.places[conditions.subject].ty;
    if has_failure && is_inhabited(conditions.db, subject_ty, MAX_PAYLOAD_DEPTH) {
        search.mark_failures();
        search.visit(tree.root);
    }
    search.found
}

/// The shortest name that a variant has in `module`.
pub(super) fn variant_path(db: &dyn Db, module: Module, variant: VariantId) -> String {
    let data = type_data(db, TypeDef::Enum(variant.owner));
    let name = data.variants[variant.index as usize].name;
    let scope = module_scope(db, module);
    if scope.get(db, name) == Some(Definition::Variant(variant)) {
        return name.to_string();
    }
    let is_in_scope =
        scope.get(db, data.name) == Some(Definition::Type(TypeDef::Enum(variant.owner)));
    match variant.owner.module(db).path(db).0.last() {
        Some(home) if !is_in_scope => format!("{home}.{}.{name}", data.name),
        _ => format!("{}.{name}", data.name),
    }
}

fn is_inhabited(db: &dyn Db, ty: Ty, depth: u32) -> bool {
    match ty.kind() {
        TyKind::Never => false,
        TyKind::Tuple => ty.args().iter().all(|&element| is_inhabited(db, element, depth)),
        TyKind::Enum(id) if depth > 0 => (0..variant_tys(db, id).len())
            .any(|variant| can_be_variant(db, id, ty.args(), variant, depth - 1)),
        _ => true,
    }
}

fn can_be_variant(db: &dyn Db, id: EnumId, args: &[Ty], variant: usize, depth: u32) -> bool {
    variant_tys(db, id)[variant].iter().all(|field| is_inhabited(db, field.substitute(args), depth))
}

struct Search<'c, 'a> {
    conditions: &'c Conditions<'a>,
    tree: &'c DecisionTree<'a>,
    module: Module,
    can_fail: ArenaMap<DecisionId, bool>,
    /// What the path so far knows of each place. One that it does not list is shown as `_`.
    path: ArenaMap<PlaceId, Interval>,
    /// How many paths have ended in failure. Several may be written alike.
    reached: usize,
    found: Vec<String>,
}

/// One way on from a decision, with what taking it tells about a place.
type Step = (Option<(PlaceId, Interval)>, DecisionId);

impl Search<'_, '_> {
    fn mark_failures(&mut self) {
        for (id, decision) in self.tree.decisions.iter() {
            let can_fail = matches!(decision, Decision::Fail) || !self.failing_steps(id).is_empty();
            self.can_fail.insert(id, can_fail);
        }
    }

    fn visit(&mut self, mut decision: DecisionId) {
        // A long run of guards must not deepen the recursion.
        while let Decision::Arm { otherwise: Some(next), .. } = self.tree.decisions[decision] {
            decision = next;
        }
        if let Decision::Fail = self.tree.decisions[decision] {
            let pattern = self.pattern(self.conditions.subject);
            if !self.found.contains(&pattern) {
                self.found.push(pattern);
            }
            self.reached += 1;
        }
        for (known, next) in self.failing_steps(decision) {
            if self.reached == MAX_MISSING {
                return;
            }
            self.path.extend(known);
            self.visit(next);
            if let Some((place, _)) = known {
                self.path.remove(place);
            }
        }
    }

    fn failing_steps(&self, decision: DecisionId) -> Vec<Step> {
        let fails = |next: &DecisionId| self.can_fail[*next];
        match &self.tree.decisions[decision] {
            Decision::Fail | Decision::Arm { otherwise: None, .. } => Vec::new(),
            Decision::Arm { otherwise: Some(next), .. } | Decision::Read { next, .. } => {
                Some(*next).filter(fails).map(|next| (None, next)).into_iter().collect()
            }
            &Decision::Test { place, ref cases, otherwise } => {
                let mut steps = Vec::new();
                for case in cases.iter().filter(|case| fails(&case.next)) {
                    self.add_steps(place, case.keys, case.next, &mut steps);
                }
                match otherwise.filter(fails) {
                    Some(next) if self.names_gaps(place, cases) => {
                        for gap in self.gaps(place, cases) {
                            self.add_steps(place, gap, next, &mut steps);
                        }
                    }
                    Some(next) => steps.push((None, next)),
                    None => {}
                }
                steps
            }
        }
    }

    /// Adds a step for each pattern that it takes to write these keys.
    fn add_steps(&self, place: PlaceId, keys: Interval, next: DecisionId, steps: &mut Vec<Step>) {
        let ty = self.tree.places[place].ty;
        let step = |keys| (Some((place, keys)), next);
        let exists = |&key: &i128| match ty.kind() {
            TyKind::Enum(id) => {
                can_be_variant(self.conditions.db, id, ty.args(), key as usize, MAX_PAYLOAD_DEPTH)
            }
            _ => true,
        };
        match ty.kind() {
            TyKind::List if keys.last == MAX_LENGTH => steps.push(step(keys)),
            TyKind::List | TyKind::Bool | TyKind::Enum(_) => {
                let each = (keys.first..=keys.last).filter(exists).take(MAX_MISSING);
                steps.extend(each.map(Interval::only).map(step));
            }
            _ => steps.push(step(keys)),
        }
    }

    /// Whether the values that no case mentions are better listed than shown as `_`.
    fn names_gaps(&self, place: PlaceId, cases: &[Case]) -> bool {
        let ty = self.tree.places[place].ty;
        matches!(ty.kind(), TyKind::Bool | TyKind::List | TyKind::Enum(_))
            || ty.is_integer() && cases.iter().any(|case| !case.keys.is_single())
    }

    fn gaps(&self, place: PlaceId, cases: &[Case]) -> impl Iterator<Item = Interval> {
        let all = self.all_keys(place);
        let firsts = [all.first].into_iter().chain(cases.iter().map(|case| case.keys.last + 1));
        let lasts = cases.iter().map(|case| case.keys.first - 1).chain([all.last]);
        firsts
            .zip(lasts)
            .map(|(first, last)| Interval { first, last })
            .filter(|gap| !gap.is_empty())
    }

    fn all_keys(&self, place: PlaceId) -> Interval {
        all_keys(self.conditions.db, self.tree.places[place].ty, &self.tree.texts)
    }

    fn pattern(&self, place: PlaceId) -> String {
        let ty = self.tree.places[place].ty;
        if ty.kind() == TyKind::Tuple {
            let field = |index| Source::TupleField { tuple: place, index };
            let parts = self.parts(ty.args().len(), field);
            return format!("({}{})", parts.join(", "), if parts.len() == 1 { "," } else { "" });
        }
        let Some(&keys) = self.path.get(place) else { return "_".to_owned() };
        match ty.kind() {
            TyKind::Bool => (keys.first == 1).to_string(),
            TyKind::Enum(owner) => {
                self.variant(place, VariantId { owner, index: keys.first as u32 })
            }
            TyKind::List => {
                let element = |index| Source::Element { list: place, index };
                let mut parts = self.parts(keys.first as usize, element);
                parts.extend((!keys.is_single()).then(|| "..._".to_owned()));
                format!("[{}]", parts.join(", "))
            }
            TyKind::Str => match self.tree.text_bounds(keys) {
                (Bound::Included(text), _) if keys.is_single() => quoted(text),
                _ => "_".to_owned(),
            },
            TyKind::Float if keys.is_single() => format!("{:?}", float_of_key(keys.first)),
            TyKind::Float => "_".to_owned(),
            _ => integers(keys, self.all_keys(place)),
        }
    }

    fn variant(&self, place: PlaceId, variant: VariantId) -> String {
        let db = self.conditions.db;
        let name = variant_path(db, self.module, variant);
        let count = variant_tys(db, variant.owner)[variant.index as usize].len();
        let payload = |field| Source::Payload { of: place, variant: variant.index, field };
        if count == 0 { name } else { format!("{name}({})", self.parts(count, payload).join(", ")) }
    }

    fn parts(&self, count: usize, source: impl Fn(u32) -> Source) -> Vec<String> {
        let part = |index| match self.conditions.place_of.get(&source(index)) {
            Some(&place) => self.pattern(place),
            None => "_".to_owned(),
        };
        (0..count as u32).map(part).collect()
    }
}

fn integers(keys: Interval, all: Interval) -> String {
    let Interval { first, last } = keys;
    if keys.is_single() {
        first.to_string()
    } else if last == all.last {
        format!("{first}..")
    } else if first == all.first && first < 0 {
        format!("..={last}")
    } else {
        format!("{first}..={last}")
    }
}

fn quoted(text: &str) -> String {
    let mut literal = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' | '{' => literal.extend(['\\', character]),
            _ if character.is_control() => literal.extend(character.escape_default()),
            _ => literal.push(character),
        }
    }
    literal + "\""
}
