//! One test of a decision tree: finding the interval that a value lies in.
//!
//! Variants, lengths and single integers go through one `Switch`. Wide ranges, floats and strings
//! are found by comparing, in a binary search when there are many.

use std::ops::Bound;

use leaf_hir::{FloatBits, Literal};
use leaf_types::matching::{Case, DecisionId, Interval, float_of_key};
use leaf_types::{Ty, TyKind};

use super::decision::Match;
use super::flow::Label;
use super::{Flow, Lowerer};
use crate::Comparison::{self, Equal, Greater, GreaterOrEqual, Less, LessOrEqual};
use crate::{Op, Type, Value};

/// An interval of more keys than this is compared with, and not listed in a `Switch`.
const MAX_LISTED: i128 = 16;
/// Up to this many intervals are tried one after another.
const MAX_IN_TURN: usize = 8;

impl Lowerer<'_> {
    /// Ends the current block by going to the decision that the value calls for.
    pub(super) fn test_key(
        &mut self,
        state: &Match<'_>,
        value: Value,
        ty: Ty,
        mut cases: &[Case],
        otherwise: Option<DecisionId>,
    ) -> Flow {
        let otherwise = otherwise.or_else(|| cases.split_off_last().map(|last| last.next));
        let otherwise = state.labels[otherwise.expect("a test has an outcome")];
        match (ty.kind(), cases) {
            (_, []) => self.jump(otherwise, None),
            (TyKind::Bool, [case]) if case.keys.first == 1 => {
                self.branch(value, state.labels[case.next], otherwise);
            }
            (TyKind::Bool, [case]) => self.branch(value, otherwise, state.labels[case.next]),
            (TyKind::Enum(_), _) => {
                let tag = self.builder.emit(Op::Tag, &[value], Type::INT);
                self.switch(state, tag, Ty::INT, cases, otherwise)?;
            }
            (TyKind::List, _) => {
                let length = self.length(value);
                self.switch(state, length, Ty::INT, cases, otherwise)?;
            }
            _ if ty.is_integer() => self.switch(state, value, ty, cases, otherwise)?,
            _ => self.search(state, value, ty, cases, otherwise)?,
        }
        Ok(())
    }

    fn switch(
        &mut self,
        state: &Match<'_>,
        value: Value,
        ty: Ty,
        cases: &[Case],
        otherwise: Label,
    ) -> Flow {
        let (narrow, wide): (Vec<Case>, Vec<Case>) =
            cases.iter().partition(|case| case.keys.last - case.keys.first < MAX_LISTED);
        if narrow.is_empty() {
            return self.search(state, value, ty, &wide, otherwise);
        }
        let mut listed = Vec::new();
        for Case { keys, next } in narrow {
            let block = self.block_of(state.labels[next]);
            listed.extend((keys.first..=keys.last).map(|key| (key as u64, block)));
        }
        let unlisted = if wide.is_empty() { otherwise } else { self.label("match.range") };
        let block = self.block_of(unlisted);
        self.builder.switch(value, &listed, block);
        if wide.is_empty() {
            return Ok(());
        }
        self.enter(unlisted)?;
        self.search(state, value, ty, &wide, otherwise)
    }

    /// Every case checks both of its bounds, so a NaN ends at `otherwise` whichever half it takes.
    fn search(
        &mut self,
        state: &Match<'_>,
        value: Value,
        ty: Ty,
        cases: &[Case],
        otherwise: Label,
    ) -> Flow {
        if cases.len() > MAX_IN_TURN {
            let (lower, upper) = cases.split_at(cases.len() / 2);
            let below = self.label("match.below");
            let (start, _) = bounds(state, ty, upper[0].keys);
            self.require_bound(value, ty, start, GreaterOrEqual, Greater, below)?;
            self.search(state, value, ty, upper, otherwise)?;
            self.enter(below)?;
            return self.search(state, value, ty, lower, otherwise);
        }
        for (position, case) in cases.iter().enumerate() {
            let is_last = position + 1 == cases.len();
            let outside = if is_last { otherwise } else { self.label("match.range") };
            match bounds(state, ty, case.keys) {
                (Bound::Included(only), _) if case.keys.is_single() => {
                    let is_equal = self.compare_with(Equal, value, &only, ty)?;
                    self.branch(is_equal, state.labels[case.next], outside);
                }
                (start, end) => {
                    self.require_bound(value, ty, start, GreaterOrEqual, Greater, outside)?;
                    self.require_bound(value, ty, end, LessOrEqual, Less, outside)?;
                    self.jump(state.labels[case.next], None);
                }
            }
            if !is_last && self.enter(outside).is_err() {
                break;
            }
        }
        Ok(())
    }

    /// Goes on only if the value is on the inner side of a bound.
    fn require_bound(
        &mut self,
        value: Value,
        ty: Ty,
        bound: Bound<Literal>,
        if_included: Comparison,
        if_excluded: Comparison,
        outside: Label,
    ) -> Flow {
        let is_inside = match bound {
            Bound::Included(limit) => self.compare_with(if_included, value, &limit, ty)?,
            Bound::Excluded(limit) => self.compare_with(if_excluded, value, &limit, ty)?,
            Bound::Unbounded => return Ok(()),
        };
        self.require(is_inside, "match.range", outside);
        Ok(())
    }

    fn compare_with(
        &mut self,
        comparison: Comparison,
        value: Value,
        literal: &Literal,
        ty: Ty,
    ) -> Flow<Value> {
        let literal = self.literal(literal, ty)?;
        self.compare(comparison, value, literal, ty)
    }
}

/// The least and the greatest value with these keys, where the type has values beyond them.
fn bounds(state: &Match<'_>, ty: Ty, keys: Interval) -> (Bound<Literal>, Bound<Literal>) {
    let (least, greatest) = match ty.kind() {
        TyKind::Str => {
            let (start, end) = state.tree.text_bounds(keys);
            let literal = |text: &str| Literal::Str(text.into());
            return (start.map(literal), end.map(literal));
        }
        TyKind::Float => {
            let bound = |key| Bound::Included(Literal::Float(FloatBits::new(float_of_key(key))));
            return (bound(keys.first), bound(keys.last));
        }
        TyKind::Byte => (0, u8::MAX.into()),
        TyKind::Int => (i64::MIN.into(), i64::MAX.into()),
        TyKind::Uint => (0, u64::MAX.into()),
        _ => (i64::MIN.into(), u64::MAX.into()),
    };
    let bound = |key, limit| {
        if key == limit { Bound::Unbounded } else { Bound::Included(Literal::Int(key)) }
    };
    (bound(keys.first, least), bound(keys.last, greatest))
}
