//! Patterns as the tests that they make and the names that they bind.
//!
//! What cannot fail leaves no test: a name, `_`, and the brackets of a tuple. Two patterns that
//! look at the same part of the subject get the same place.

use la_arena::{Arena, Idx};
use leaf_hir::{Body, Db, Literal, Pattern, PatternId, RecordField, lang_items};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::keys::{MAX_LENGTH, float_key, ordered_keys, text_key};
use super::{ArmHead, Binding, Interval, Place, PlaceId, Source};
use crate::{Inference, Ty};

pub(super) type TestId = Idx<Test>;

/// Holds when all of its tests do, and then binds its names.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Condition {
    pub(super) tests: SmallVec<[TestId; 4]>,
    pub(super) bindings: SmallVec<[Binding; 2]>,
}

pub(super) struct Test {
    pub(super) place: PlaceId,
    pub(super) pattern: PatternId,
    pub(super) kind: TestKind,
}

pub(super) enum TestKind {
    /// The place has one of these keys, and then its parts meet `inside`.
    Keys { keys: Interval, inside: Condition },
    /// The first of these that holds.
    Alternatives(Vec<Condition>),
}

/// The patterns of one match.
pub(super) struct Conditions<'a> {
    pub(super) db: &'a dyn Db,
    pub(super) body: &'a Body,
    pub(super) inference: &'a Inference,
    pub(super) heads: &'a [ArmHead],
    /// One for each of `heads`.
    pub(super) arms: Vec<Condition>,
    pub(super) tests: Arena<Test>,
    pub(super) subject: PlaceId,
    pub(super) places: Arena<Place>,
    pub(super) place_of: FxHashMap<Source, PlaceId>,
    /// The strings that the patterns mention, in order.
    pub(super) texts: Vec<&'a str>,
}

impl<'a> Conditions<'a> {
    pub(super) fn new(
        db: &'a dyn Db,
        body: &'a Body,
        inference: &'a Inference,
        subject_ty: Ty,
        heads: &'a [ArmHead],
    ) -> Conditions<'a> {
        let mut texts = Vec::new();
        for head in heads {
            body.walk_pattern(head.pattern, &mut |pattern| {
                if let Pattern::Literal(Literal::Str(text)) = &body[pattern] {
                    texts.push(&**text);
                }
            });
        }
        texts.sort_unstable();
        texts.dedup();

        let mut places = Arena::new();
        let subject = places.alloc(Place { source: Source::Subject, ty: subject_ty });
        let mut conditions = Conditions {
            db,
            body,
            inference,
            heads,
            arms: Vec::new(),
            tests: Arena::new(),
            subject,
            places,
            place_of: FxHashMap::default(),
            texts,
        };
        conditions.arms =
            heads.iter().map(|head| conditions.condition(head.pattern, subject)).collect();
        conditions
    }

    fn condition(&mut self, pattern: PatternId, place: PlaceId) -> Condition {
        let mut condition = Condition::default();
        self.add(pattern, place, &mut condition);
        condition
    }

    fn add(&mut self, pattern: PatternId, place: PlaceId, condition: &mut Condition) {
        let ty = self.places[place].ty;
        let mut inside = Condition::default();
        let keys = match &self.body[pattern] {
            &Pattern::Bind(local) => return condition.bindings.push(Binding { local, place }),
            // There is no value to look at.
            _ if ty == Ty::NEVER => return,
            Pattern::Wildcard | Pattern::Error(_) | Pattern::Global(_) | Pattern::Place(_) => {
                return;
            }
            Pattern::Tuple(elements) => {
                let source = |index| Source::TupleField { tuple: place, index };
                return self.add_parts(elements, source, condition);
            }
            Pattern::Record(fields) => return self.add_map(pattern, fields, place, condition),
            Pattern::Or(alternatives) => {
                let alternatives = alternatives.iter().map(|&it| self.condition(it, place));
                let kind = TestKind::Alternatives(alternatives.collect());
                return condition.tests.push(self.tests.alloc(Test { place, pattern, kind }));
            }
            Pattern::Literal(literal) => Interval::only(self.literal_key(literal, ty)),
            &Pattern::Range { start, end, is_inclusive } => {
                let all = ordered_keys(self.db, ty, &self.texts);
                let key = |end: Option<PatternId>| self.end_key(end?, ty);
                let last = key(end).map(|key| key - i128::from(!is_inclusive));
                Interval { first: key(start).unwrap_or(all.first), last: last.unwrap_or(all.last) }
            }
            Pattern::Variant { variant, payload } => {
                let source = |field| Source::Payload { of: place, variant: variant.index, field };
                self.add_parts(payload.as_deref().unwrap_or_default(), source, &mut inside);
                Interval::only(variant.index.into())
            }
            Pattern::List { elements, rest } => {
                self.add_parts(
                    elements,
                    |index| Source::Element { list: place, index },
                    &mut inside,
                );
                let start = elements.len() as u32;
                self.add_parts(
                    rest.as_slice(),
                    |_| Source::Rest { list: place, start },
                    &mut inside,
                );
                let first = start.into();
                Interval { first, last: if rest.is_some() { MAX_LENGTH } else { first } }
            }
        };
        let kind = TestKind::Keys { keys, inside };
        condition.tests.push(self.tests.alloc(Test { place, pattern, kind }));
    }

    fn add_parts(
        &mut self,
        parts: &[PatternId],
        source: impl Fn(u32) -> Source,
        condition: &mut Condition,
    ) {
        for (index, &part) in (0..).zip(parts) {
            if self.body[part] != Pattern::Wildcard {
                let place = self.place(source(index), self.inference.pattern_ty(part));
                self.add(part, place, condition);
            }
        }
    }

    fn add_map(
        &mut self,
        pattern: PatternId,
        fields: &[RecordField],
        map: PlaceId,
        condition: &mut Condition,
    ) {
        if fields.is_empty() {
            let place = self.place(Source::AnyMap { map }, Ty::BOOL);
            let kind = TestKind::Keys { keys: Interval::only(1), inside: Condition::default() };
            condition.tests.push(self.tests.alloc(Test { place, pattern, kind }));
        }
        let some = lang_items(self.db).some.index;
        for field in fields {
            let option = Ty::option(self.db, self.inference.pattern_ty(field.pattern));
            let place = self.place(Source::Entry { map, key: field.name }, option);
            let mut inside = Condition::default();
            let source = |field| Source::Payload { of: place, variant: some, field };
            self.add_parts(&[field.pattern], source, &mut inside);
            let kind = TestKind::Keys { keys: Interval::only(some.into()), inside };
            condition.tests.push(self.tests.alloc(Test { place, pattern, kind }));
        }
    }

    fn place(&mut self, source: Source, ty: Ty) -> PlaceId {
        *self.place_of.entry(source).or_insert_with(|| self.places.alloc(Place { source, ty }))
    }

    fn end_key(&self, end: PatternId, ty: Ty) -> Option<i128> {
        match &self.body[end] {
            Pattern::Literal(literal) => Some(self.literal_key(literal, ty)),
            Pattern::Variant { variant, .. } => Some(variant.index.into()),
            _ => None,
        }
    }

    fn literal_key(&self, literal: &Literal, ty: Ty) -> i128 {
        match *literal {
            Literal::Bool(value) => value.into(),
            Literal::Byte(value) => value.into(),
            Literal::Int(value) if ty == Ty::FLOAT => float_key(value as f64),
            Literal::Int(value) => value,
            Literal::Float(bits) => float_key(bits.value()),
            Literal::Str(ref text) => text_key(&self.texts, text),
        }
    }
}
