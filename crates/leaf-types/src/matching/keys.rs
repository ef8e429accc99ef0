//! Every testable value as an integer key, so that every pattern is an interval of keys.
//!
//! The key of an integer or `bool` is its value, that of an enum the index of its variant, and that
//! of a list its length. Floats and strings are numbered in order, and each has one more key above
//! all others that no range holds: it stands for NaN, and makes a catch-all necessary.

use std::ops::Bound;

use leaf_hir::Db;

use super::DecisionTree;
use crate::{Ty, TyKind, variant_tys};

/// The keys from `first` to `last`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub first: i128,
    pub last: i128,
}

impl Interval {
    pub(super) fn only(key: i128) -> Interval {
        Interval { first: key, last: key }
    }

    pub(super) fn is_empty(self) -> bool {
        self.first > self.last
    }

    pub fn is_single(self) -> bool {
        self.first == self.last
    }
}

pub(super) const MAX_LENGTH: i128 = i64::MAX as i128;

/// The keys that a range with no ends would hold. `texts` are the strings of the match.
pub(super) fn ordered_keys(db: &dyn Db, ty: Ty, texts: &[&str]) -> Interval {
    let (first, last) = match ty.kind() {
        TyKind::Bool => (0, 1),
        TyKind::Byte => (0, u8::MAX.into()),
        TyKind::Int => (i64::MIN.into(), i64::MAX.into()),
        TyKind::Uint => (0, u64::MAX.into()),
        TyKind::Float => (float_key(f64::NEG_INFINITY), float_key(f64::INFINITY)),
        // No string comes before the empty one.
        TyKind::Str => ((texts.first() == Some(&"")).into(), 2 * texts.len() as i128),
        TyKind::List => (0, MAX_LENGTH),
        TyKind::Enum(id) => (0, variant_tys(db, id).len() as i128 - 1),
        // A type parameter that stands for any number.
        _ => (i64::MIN.into(), u64::MAX.into()),
    };
    Interval { first, last }
}

/// The keys that the arms must cover between them.
pub(super) fn all_keys(db: &dyn Db, ty: Ty, texts: &[&str]) -> Interval {
    let keys = ordered_keys(db, ty, texts);
    let has_extra_key = matches!(ty.kind(), TyKind::Float | TyKind::Str | TyKind::Param { .. });
    Interval { last: keys.last + i128::from(has_extra_key), ..keys }
}

/// The bits of a float's magnitude order as it does. The two zeros get one key.
pub(super) fn float_key(value: f64) -> i128 {
    let magnitude = i128::from(value.abs().to_bits());
    if value < 0.0 { -magnitude } else { magnitude }
}

pub fn float_of_key(key: i128) -> f64 {
    let magnitude = f64::from_bits(key.unsigned_abs() as u64);
    if key < 0 { -magnitude } else { magnitude }
}

/// The strings of the match get the odd keys, and the stretches around them the even ones.
pub(super) fn text_key(texts: &[&str], text: &str) -> i128 {
    2 * texts.partition_point(|&other| other < text) as i128 + 1
}

impl<'a> DecisionTree<'a> {
    /// The lower and upper bound of the strings that have these keys.
    pub fn text_bounds(&self, keys: Interval) -> (Bound<&'a str>, Bound<&'a str>) {
        let text = |key: i128| self.texts.get(usize::try_from(key).ok()? / 2).copied();
        let bound = |key: i128, outward: i128| {
            let bound = if key % 2 == 1 {
                text(key).map(Bound::Included)
            } else {
                text(key + outward).map(Bound::Excluded)
            };
            bound.unwrap_or(Bound::Unbounded)
        };
        (bound(keys.first, -1), bound(keys.last, 1))
    }
}
