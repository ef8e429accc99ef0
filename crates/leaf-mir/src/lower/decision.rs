//! `match` and `matches`, from their decision trees.
//!
//! Each decision is a block, and each guard and each arm's body is emitted once. The parts of
//! tuples and enums cannot change, so they are taken from the subject wherever they are needed.
//! What a guard could change, the elements of a list and the entries of a map, is read once, when
//! it is tested, and kept in a slot.

use std::convert::Infallible;

use la_arena::ArenaMap;
use leaf_hir::{Arm, ExprId, PatternId, TargetId, TypeDef, lang_items};
use leaf_types::Ty;
use leaf_types::matching::{
    ArmHead, Binding, Decision, DecisionId, DecisionTree, Place, PlaceId, Source, decision_tree,
};

use super::flow::{Diverged, Label};
use super::jump::Enclosing;
use super::{Flow, Lowerer};
use crate::{Block, Comparison, Op, Slot, Value};

/// One match that is being lowered.
pub(super) struct Match<'t> {
    pub(super) tree: &'t DecisionTree<'t>,
    subject: Value,
    pub(super) labels: ArenaMap<DecisionId, Label>,
    kept: ArenaMap<PlaceId, Slot>,
    /// Where each arm is entered once its names are bound.
    entries: Vec<Entry>,
}

struct Entry {
    /// The arm's guard, or else its body.
    label: Label,
    /// Where to go on when the guard fails, for each decision that leads to it. If there are
    /// several, a jump to `label` brings its position in this list.
    retries: Vec<DecisionId>,
}

impl Lowerer<'_> {
    pub(super) fn matches(
        &mut self,
        subject: Value,
        ty: Ty,
        pattern: PatternId,
        yes: Label,
        no: Label,
    ) {
        let heads = [ArmHead::unguarded(pattern)];
        let tree = decision_tree(self.db, self.body, self.inference, ty, &heads);
        let tree = tree.expect("the checker built this tree");
        self.decide(&tree, subject, vec![Entry { label: yes, retries: Vec::new() }], no);
    }

    /// Gives the label after the `match`.
    pub(super) fn match_(
        &mut self,
        target: Option<TargetId>,
        subject: ExprId,
        arms: &[Arm],
        ty: Option<Ty>,
    ) -> Flow<Label> {
        let value = self.value(subject)?;
        let heads: Vec<ArmHead> = arms.iter().map(ArmHead::of).collect();
        let subject_ty = self.inference.coerced_ty(subject);
        let tree = decision_tree(self.db, self.body, self.inference, subject_ty, &heads);
        let tree = tree.expect("the checker built this tree");

        let end = self.label_taking("match.end", ty);
        let bodies: Vec<Label> = arms.iter().map(|_| self.label("match.arm")).collect();
        let entries = self.entries(&tree, &bodies);
        let impossible = self.label("match.impossible");
        self.at(|map| map.expr(subject));
        let state = self.decide(&tree, value, entries, impossible);

        let lower_arms = |this: &mut Self| {
            for (index, arm) in arms.iter().enumerate() {
                if let Some(guard) = arm.guard {
                    this.guard(&state, &state.entries[index], guard, bodies[index]);
                }
                let next = if arm.falls_through { bodies[index + 1] } else { end };
                let is_fallen_into = index > 0 && arms[index - 1].falls_through;
                this.path(bodies[index], next, |this| this.arm_body(arm, is_fallen_into, next));
            }
        };
        match target {
            Some(target) => {
                self.inside(Enclosing { target, next: None, end, lock: None }, lower_arms)
            }
            None => lower_arms(self),
        }
        Ok(end)
    }

    fn entries(&mut self, tree: &DecisionTree<'_>, bodies: &[Label]) -> Vec<Entry> {
        let mut retries = vec![Vec::new(); bodies.len()];
        for decision in tree.decisions.values() {
            if let &Decision::Arm { arm, otherwise: Some(retry), .. } = decision {
                retries[arm].push(retry);
            }
        }
        let entry = |(mut retries, &body): (Vec<DecisionId>, _)| {
            retries.sort_unstable();
            retries.dedup();
            let position = (retries.len() > 1).then_some(Ty::INT);
            let label =
                if retries.is_empty() { body } else { self.label_taking("match.guard", position) };
            Entry { label, retries }
        };
        retries.into_iter().zip(bodies).map(entry).collect()
    }

    fn guard(&mut self, state: &Match<'_>, entry: &Entry, guard: ExprId, body: Label) {
        let Some((last, others)) = entry.retries.split_last() else { return };
        let Ok(position) = self.enter(entry.label) else { return };
        self.at(|map| map.expr(guard));
        let Some(position) = position else {
            return self.condition(guard, body, state.labels[*last]);
        };
        let failed = self.label("match.retry");
        self.condition(guard, body, failed);
        if self.enter(failed).is_ok() {
            let blocks = others.iter().map(|&retry| self.block_of(state.labels[retry]));
            let cases: Vec<(u64, Block)> = (0..).zip(blocks).collect();
            let last = self.block_of(state.labels[*last]);
            self.builder.switch(position, &cases, last);
        }
    }

    fn arm_body(&mut self, arm: &Arm, is_fallen_into: bool, next: Label) -> Flow<Option<Value>> {
        self.scoped(|this| {
            this.bring_bindings_into_scope(arm.pattern);
            if let Some(guard) = arm.guard.filter(|_| !is_fallen_into) {
                this.bring_condition_into_scope(guard);
            }
            this.value_for(next, arm.body)
        })
    }

    /// Emits the decisions, which lead from the current block to the entries or to `fail`.
    fn decide<'t>(
        &mut self,
        tree: &'t DecisionTree<'t>,
        subject: Value,
        entries: Vec<Entry>,
        fail: Label,
    ) -> Match<'t> {
        let mut state = Match {
            tree,
            subject,
            labels: ArenaMap::default(),
            kept: ArenaMap::default(),
            entries,
        };
        self.make_slots(&mut state);
        let mut pending = Vec::new();
        for (id, decision) in tree.decisions.iter().filter(|&(id, _)| id != tree.root) {
            let label = match decision {
                Decision::Fail => fail,
                Decision::Arm { arm, bindings, otherwise: None } if bindings.is_empty() => {
                    state.entries[*arm].label
                }
                _ => {
                    pending.push(id);
                    let is_test = matches!(decision, Decision::Test { .. });
                    self.label(if is_test { "match.test" } else { "match.bind" })
                }
            };
            state.labels.insert(id, label);
        }
        let Err(Diverged) = self.decision(&state, tree.root, fail);
        for id in pending.into_iter().rev() {
            // It may be reached only from a guard, and those are emitted later.
            let block = self.block_of(state.labels[id]);
            self.builder.switch_to(block);
            let Err(Diverged) = self.decision(&state, id, fail);
        }
        state
    }

    fn make_slots(&mut self, state: &mut Match<'_>) {
        // Paths meet at a shared guard and part again, so one that never read a slot seems to lead
        // to a use of it.
        let paths_cross = state.entries.iter().any(|entry| entry.retries.len() > 1);
        for (id, place) in state.tree.places.iter() {
            if let Source::Element { .. } | Source::Entry { .. } = place.source {
                let ty = self.tables.ty(place.ty);
                let slot = self.builder.function.add_temporary(ty);
                state.kept.insert(id, slot);
                if paths_cross && place.ty != Ty::NEVER {
                    let vacant = self.builder.vacant(ty);
                    self.builder.store(slot, vacant);
                }
            }
        }
    }

    fn decision(&mut self, state: &Match<'_>, id: DecisionId, fail: Label) -> Flow<Infallible> {
        match &state.tree.decisions[id] {
            Decision::Fail => self.jump(fail, None),
            Decision::Arm { arm, bindings, otherwise } => {
                for &Binding { local, place } in bindings {
                    let value = self.value_at(state, place)?;
                    self.initialise(local, value);
                }
                let Entry { label, retries } = &state.entries[*arm];
                let position = retries.partition_point(|&retry| Some(retry) < *otherwise);
                let position = (retries.len() > 1).then(|| self.builder.int(position as i64));
                self.jump(*label, position);
            }
            Decision::Read { elements, next } => {
                elements.iter().try_for_each(|&element| self.keep(state, element))?;
                self.jump(state.labels[*next], None);
            }
            &Decision::Test { place, ref cases, otherwise } => {
                if let Source::Entry { .. } = state.tree.places[place].source {
                    self.keep(state, place)?;
                }
                let value = self.value_at(state, place)?;
                self.test_key(state, value, state.tree.places[place].ty, cases, otherwise)?;
            }
        }
        Err(Diverged)
    }

    /// Reads an element or an entry into its slot.
    fn keep(&mut self, state: &Match<'_>, place: PlaceId) -> Flow {
        let Place { source, ty } = state.tree.places[place];
        let value = match source {
            Source::Element { list, index } => {
                let list = self.value_at(state, list)?;
                self.element(list, index, ty)?
            }
            Source::Entry { map, key } => {
                let value = self.value_at(state, map)?;
                let (map, map_ty) = self.with_text_keys(value, state.tree.places[map].ty)?;
                let key = self.builder.str(key.as_str());
                let owner = TypeDef::Struct(lang_items(self.db).map);
                self.call_method(owner, "get", map_ty.args(), &[map, key])?
            }
            _ => unreachable!("no other place has a slot"),
        };
        self.builder.store(state.kept[place], value);
        Ok(())
    }

    fn value_at(&mut self, state: &Match<'_>, place: PlaceId) -> Flow<Value> {
        let Place { source, ty } = state.tree.places[place];
        match source {
            Source::Subject => Ok(state.subject),
            Source::TupleField { tuple, index } => {
                let tuple = self.value_at(state, tuple)?;
                self.emit(Op::Project(index), &[tuple], ty)
            }
            Source::Payload { of, variant, field } => {
                let whole = self.value_at(state, of)?;
                self.emit(Op::Payload { variant, field }, &[whole], ty)
            }
            Source::Element { .. } | Source::Entry { .. } => {
                self.emit(Op::LoadSlot(state.kept[place]), &[], ty)
            }
            Source::Rest { list, start } => {
                let list = self.value_at(state, list)?;
                self.rest(list, start, ty)
            }
            Source::AnyMap { .. } => Ok(self.builder.bool(true)),
        }
    }

    /// The elements from `start` on. There are none if a guard has shortened the list past that.
    fn rest(&mut self, list: Value, start: u32, ty: Ty) -> Flow<Value> {
        let whole = self.label("rest.whole");
        let shortened = self.label("rest.shortened");
        let slice = self.label_taking("rest.slice", Some(Ty::INT));
        let (start, length) = (self.builder.int(start.into()), self.length(list));
        let is_long_enough = self.builder.compare(Comparison::LessOrEqual, start, length);
        self.branch(is_long_enough, whole, shortened);
        self.path(whole, slice, |_| Ok(Some(start)));
        self.path(shortened, slice, |_| Ok(Some(length)));
        let start = self.enter_for_value(slice)?;
        self.call_prelude("sliceList", ty.args(), &[list, start, length])
    }
}
