//! The shape of a decision tree.
//!
//! No path tests a place twice, unless the match was too complex for that. Equal subtrees are one
//! node, so a node may have several parents.

use la_arena::{Arena, Idx};
use leaf_hir::{Arm, LocalId, Name, PatternId};

use super::Interval;
use crate::Ty;

pub type PlaceId = Idx<Place>;
pub type DecisionId = Idx<Decision>;

/// The part of an arm that decides whether it is taken.
#[derive(Clone, Copy, Debug)]
pub struct ArmHead {
    pub pattern: PatternId,
    pub has_guard: bool,
}

impl ArmHead {
    pub fn of(arm: &Arm) -> ArmHead {
        ArmHead { pattern: arm.pattern, has_guard: arm.guard.is_some() }
    }

    /// The right side of `matches`.
    pub fn unguarded(pattern: PatternId) -> ArmHead {
        ArmHead { pattern, has_guard: false }
    }
}

#[derive(Debug)]
pub struct DecisionTree<'a> {
    pub places: Arena<Place>,
    /// Each comes after all those that it leads to.
    pub decisions: Arena<Decision>,
    pub root: DecisionId,
    /// The strings that the patterns mention, in order.
    pub(super) texts: Vec<&'a str>,
}

/// The subject, or a part of it that some pattern looks at.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub source: Source,
    pub ty: Ty,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    Subject,
    TupleField {
        tuple: PlaceId,
        index: u32,
    },
    Payload {
        of: PlaceId,
        variant: u32,
        field: u32,
    },
    /// The element as it was at the [`Decision::Read`].
    Element {
        list: PlaceId,
        index: u32,
    },
    /// A new list of all but the first `start` elements. It is bound, and never tested.
    Rest {
        list: PlaceId,
        start: u32,
    },
    /// The option that looking up `key` gave when this place was tested.
    Entry {
        map: PlaceId,
        key: Name,
    },
    /// A `bool` that is always true: the test of `{}`, which matches any map but is no catch-all.
    AnyMap {
        map: PlaceId,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Binding {
    pub local: LocalId,
    pub place: PlaceId,
}

#[derive(Debug)]
pub enum Decision {
    /// No arm matches.
    Fail,
    /// The arm's pattern matches. If the arm has a guard and that fails, `otherwise` goes on.
    Arm { arm: usize, bindings: Box<[Binding]>, otherwise: Option<DecisionId> },
    /// Branches on the key of a place. The cases are in order and disjoint, and there is an
    /// `otherwise` unless they cover every key.
    Test { place: PlaceId, cases: Vec<Case>, otherwise: Option<DecisionId> },
    /// Reads elements of the list whose length was just tested, before a guard can change it.
    Read { elements: Vec<PlaceId>, next: DecisionId },
}

#[derive(Clone, Copy, Debug)]
pub struct Case {
    pub keys: Interval,
    pub next: DecisionId,
}
