//! Builds the decision tree of a match.
//!
//! A row is an arm that could still match, with the tests that it has yet to pass. Testing a place
//! removes it from every row, so it is never tested again. Deciding whether a match is exhaustive
//! is NP-hard, so the work is counted and bounded. Past the bound, a match with a catch-all needs
//! no such proof and has its arms tried in turn. Any other is an error.

use std::collections::BTreeSet;

use la_arena::Arena;
use leaf_hir::{Body, Db};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::conditions::{Condition, Conditions, TestKind};
use super::keys::all_keys;
use super::{ArmHead, Case, Decision, DecisionId, DecisionTree, Interval, PlaceId, Source};
use crate::{Inference, Ty};

/// The work that one match may take, in rows and tests copied. An ordinary arm takes about ten.
const MAX_WORK: usize = 4_000_000;
/// The most tests on one path of a tree, which keeps the recursion within the stack.
const MAX_DEPTH: usize = 10_000;

/// The tree would be too large. The checker reports this as an error.
#[derive(Debug)]
pub struct TooComplex;

pub fn decision_tree<'a>(
    db: &'a dyn Db,
    body: &'a Body,
    inference: &'a Inference,
    subject_ty: Ty,
    arms: &'a [ArmHead],
) -> Result<DecisionTree<'a>, TooComplex> {
    compile(&Conditions::new(db, body, inference, subject_ty, arms))
}

pub(super) fn compile<'a>(conditions: &Conditions<'a>) -> Result<DecisionTree<'a>, TooComplex> {
    let rows = conditions.arms.iter().cloned().enumerate();
    let rows: Vec<Row> = rows.map(|(arm, pending)| Row { arm, pending }).collect();
    let mut compiler = Compiler::new(conditions);
    let root = compiler.decide(rows.clone()).or_else(|TooComplex| {
        compiler = Compiler::new(conditions);
        compiler.try_in_turn(rows)
    })?;
    Ok(DecisionTree {
        places: conditions.places.clone(),
        decisions: compiler.decisions,
        root,
        texts: conditions.texts.clone(),
    })
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Row {
    arm: usize,
    pending: Condition,
}

impl Row {
    /// This row with the test at `position` replaced by what is left to do once it has passed.
    fn replace(&self, position: usize, replacement: &Condition) -> Row {
        let mut row = self.clone();
        row.pending.tests.remove(position);
        row.pending.tests.insert_from_slice(position, &replacement.tests);
        row.pending.bindings.extend_from_slice(&replacement.bindings);
        row
    }
}

/// The rows that are left after one outcome of a test.
#[derive(Default)]
struct Outcome {
    rows: Vec<Row>,
    /// The elements that those rows need, when the test was of a list's length.
    elements: Vec<PlaceId>,
}

struct Compiler<'c, 'a> {
    conditions: &'c Conditions<'a>,
    decisions: Arena<Decision>,
    compiled: FxHashMap<Vec<Row>, DecisionId>,
    /// Where to go when no row is left, if not to [`Decision::Fail`].
    fallback: Option<DecisionId>,
    work: usize,
    depth: usize,
}

impl<'c, 'a> Compiler<'c, 'a> {
    fn new(conditions: &'c Conditions<'a>) -> Self {
        Compiler {
            conditions,
            decisions: Arena::new(),
            compiled: FxHashMap::default(),
            fallback: None,
            work: 0,
            depth: 0,
        }
    }

    /// Gives each row up to the first catch-all a tree of its own, which fails into the next one's.
    fn try_in_turn(&mut self, mut rows: Vec<Row>) -> Result<DecisionId, TooComplex> {
        let catch_all = rows.iter().position(|row| self.is_certain(row)).ok_or(TooComplex)?;
        rows.truncate(catch_all + 1);
        while let Some(row) = rows.pop() {
            self.compiled = FxHashMap::default();
            self.fallback = Some(self.decide(vec![row])?);
        }
        Ok(self.fallback.expect("there is a catch-all"))
    }

    fn decide(&mut self, rows: Vec<Row>) -> Result<DecisionId, TooComplex> {
        if let Some(&decision) = self.compiled.get(&rows) {
            return Ok(decision);
        }
        if self.depth == MAX_DEPTH {
            return Err(TooComplex);
        }
        self.depth += 1;
        let decision = self.decide_afresh(&rows)?;
        self.depth -= 1;
        self.compiled.insert(rows, decision);
        Ok(decision)
    }

    /// Tries the leading rows that have no test left, and then tests for the others.
    fn decide_afresh(&mut self, mut rows: &[Row]) -> Result<DecisionId, TooComplex> {
        let mut matched = Vec::new();
        let mut next = loop {
            match rows.first() {
                None => break self.fallback.or_else(|| Some(self.decisions.alloc(Decision::Fail))),
                Some(row) if !row.pending.tests.is_empty() => break Some(self.test(rows)?),
                Some(row) => {
                    matched.push(row);
                    if self.is_certain(row) {
                        break None;
                    }
                    // A guard that fails is not tried again with another alternative.
                    rows = &rows[rows.partition_point(|other| other.arm == row.arm)..];
                }
            }
        };
        for row in matched.into_iter().rev() {
            let bindings = row.pending.bindings.as_slice().into();
            let decision = Decision::Arm { arm: row.arm, bindings, otherwise: next };
            next = Some(self.decisions.alloc(decision));
        }
        Ok(next.expect("the rows end in a failure, a test or an arm"))
    }

    /// Whether the row is taken whenever it is reached.
    fn is_certain(&self, row: &Row) -> bool {
        row.pending.tests.is_empty() && !self.conditions.heads[row.arm].has_guard
    }

    /// Branches on the first place that the first row tests.
    fn test(&mut self, rows: &[Row]) -> Result<DecisionId, TooComplex> {
        let place = self.conditions.tests[rows[0].pending.tests[0]].place;
        let enclosing = self.enclosing(place);
        if rows.iter().any(|row| self.alternatives(row, &enclosing).is_some()) {
            let mut expanded = Vec::new();
            for row in rows {
                self.expand(row.clone(), &enclosing, &mut expanded)?;
            }
            return self.decide(expanded);
        }

        let (intervals, covers_all) = self.intervals(rows, place);
        let mut outcomes = self.split(rows, place, &intervals, covers_all)?.into_iter();
        let mut cases: Vec<Case> = Vec::new();
        for (keys, outcome) in intervals.into_iter().zip(&mut outcomes) {
            let next = self.follow(outcome)?;
            match cases.last_mut() {
                Some(case) if case.next == next && case.keys.last + 1 == keys.first => {
                    case.keys.last = keys.last;
                }
                _ => cases.push(Case { keys, next }),
            }
        }
        let otherwise = outcomes.next().map(|outcome| self.follow(outcome)).transpose()?;
        Ok(self.decisions.alloc(Decision::Test { place, cases, otherwise }))
    }

    fn follow(
        &mut self,
        Outcome { rows, mut elements }: Outcome,
    ) -> Result<DecisionId, TooComplex> {
        let next = self.decide(rows)?;
        if elements.is_empty() {
            return Ok(next);
        }
        elements.sort_unstable();
        elements.dedup();
        Ok(self.decisions.alloc(Decision::Read { elements, next }))
    }

    /// The place, and the tuples and maps around it: alternatives at any of them may test it.
    fn enclosing(&self, mut place: PlaceId) -> SmallVec<[PlaceId; 4]> {
        let mut places = smallvec![place];
        while let Source::TupleField { tuple: parent, .. }
        | Source::Entry { map: parent, .. }
        | Source::AnyMap { map: parent } = self.conditions.places[place].source
        {
            places.push(parent);
            place = parent;
        }
        places
    }

    /// The alternatives that a row has at one of `places`, with the position of their test.
    fn alternatives(&self, row: &Row, places: &[PlaceId]) -> Option<(usize, &'c [Condition])> {
        row.pending.tests.iter().enumerate().find_map(|(position, &test)| {
            let test = &self.conditions.tests[test];
            match &test.kind {
                TestKind::Alternatives(all) if places.contains(&test.place) => {
                    Some((position, all.as_slice()))
                }
                _ => None,
            }
        })
    }

    /// Makes a row of each alternative at one of `places`. The others wait for their turn, since
    /// expanding all at once would multiply them.
    fn expand(
        &mut self,
        row: Row,
        places: &[PlaceId],
        rows: &mut Vec<Row>,
    ) -> Result<(), TooComplex> {
        let Some((position, alternatives)) = self.alternatives(&row, places) else {
            return self.push(row, rows);
        };
        alternatives.iter().try_for_each(|it| self.expand(row.replace(position, it), places, rows))
    }

    fn push(&mut self, row: Row, rows: &mut Vec<Row>) -> Result<(), TooComplex> {
        self.work += 1 + row.pending.tests.len() + row.pending.bindings.len();
        if self.work > MAX_WORK {
            return Err(TooComplex);
        }
        let is_repeat = |last: &Row| last.arm == row.arm && last.pending.tests == row.pending.tests;
        if !rows.last().is_some_and(is_repeat) {
            rows.push(row);
        }
        Ok(())
    }

    /// The test that a row makes of `place`: its position, its keys and what follows it.
    fn test_of(&self, row: &Row, place: PlaceId) -> Option<(usize, Interval, &'c Condition)> {
        row.pending.tests.iter().enumerate().find_map(|(position, &test)| {
            let test = &self.conditions.tests[test];
            match &test.kind {
                TestKind::Keys { keys, inside } if test.place == place => {
                    Some((position, *keys, inside))
                }
                _ => None,
            }
        })
    }

    /// Cuts the keys that the rows mention into intervals that each row holds whole or not at all,
    /// and tells whether those are all the keys there are.
    fn intervals(&self, rows: &[Row], place: PlaceId) -> (Vec<Interval>, bool) {
        let mentioned = rows.iter().filter_map(|row| self.test_of(row, place));
        let mut edges: Vec<(i128, isize)> =
            mentioned.flat_map(|(_, keys, _)| [(keys.first, 1), (keys.last + 1, -1)]).collect();
        edges.sort_unstable();
        let mut intervals = Vec::new();
        let mut holders = 0;
        for (&(first, change), &(beyond, _)) in edges.iter().zip(&edges[1..]) {
            holders += change;
            if holders > 0 && first < beyond {
                intervals.push(Interval { first, last: beyond - 1 });
            }
        }
        let Conditions { db, places, texts, .. } = self.conditions;
        let size = |keys: &Interval| keys.last - keys.first + 1;
        let covered: i128 = intervals.iter().map(size).sum();
        (intervals, covered == size(&all_keys(*db, places[place].ty, texts)))
    }

    /// The outcome for each interval, and then the one for all other keys if there are any.
    fn split(
        &mut self,
        rows: &[Row],
        place: PlaceId,
        intervals: &[Interval],
        covers_all: bool,
    ) -> Result<Vec<Outcome>, TooComplex> {
        let count = intervals.len() + usize::from(!covers_all);
        let mut outcomes: Vec<Outcome> = (0..count).map(|_| Outcome::default()).collect();
        // An outcome takes no more rows after a certain one, and skipping it must cost nothing.
        let mut open: BTreeSet<usize> = (0..count).collect();
        for row in rows {
            let (row, reached, elements) = match self.test_of(row, place) {
                None => (row.clone(), 0..count, Vec::new()),
                Some((position, keys, inside)) => {
                    let start = intervals.partition_point(|it| it.first < keys.first);
                    let end = intervals.partition_point(|it| it.first <= keys.last);
                    (row.replace(position, inside), start..end, self.elements(place, inside))
                }
            };
            let reached: SmallVec<[usize; 4]> = open.range(reached).copied().collect();
            for index in reached {
                self.push(row.clone(), &mut outcomes[index].rows)?;
                outcomes[index].elements.extend(&elements);
                if self.is_certain(&row) {
                    open.remove(&index);
                }
            }
        }
        Ok(outcomes)
    }

    /// The elements of `list` that a condition tests or binds, or looks inside.
    fn elements(&self, list: PlaceId, condition: &Condition) -> Vec<PlaceId> {
        let element_around = |mut place: PlaceId| loop {
            place = match self.conditions.places[place].source {
                Source::Element { list: parent, .. } if parent == list => return Some(place),
                Source::TupleField { tuple: parent, .. }
                | Source::Entry { map: parent, .. }
                | Source::AnyMap { map: parent } => parent,
                _ => return None,
            };
        };
        let tested = condition.tests.iter().map(|&test| self.conditions.tests[test].place);
        let bound = condition.bindings.iter().map(|binding| binding.place);
        tested.chain(bound).filter_map(element_around).collect()
    }
}
