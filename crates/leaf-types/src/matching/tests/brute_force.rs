//! Random matches on small types, compared with trying each arm in turn on every value.

use std::cmp::Ordering;
use std::ops::RangeBounds;

use leaf_diagnostics::{Kind, Lint};
use leaf_hir::fixture::Fixture;
use leaf_hir::{Body, BodyOwner, Expr, Literal, LocalId, Pattern, PatternId, bodies, body};
use pretty_assertions::assert_eq;

use super::{diagnostics, matching};
use crate::matching::{
    ArmHead, Decision, DecisionTree, Interval, PlaceId, Source, check_body, decision_tree,
    float_of_key,
};
use crate::{codes, infer};

const MATCHES: usize = 400;
const MAX_VALUES: usize = 400;
const SHAPE: &str = "enum Shape\n  Dot\n  Line(bool)\n  Gap\n  Pair(bool, bool)\nend\n";
const SHAPES: [(&str, usize); 4] = [("Dot", 0), ("Line", 1), ("Gap", 0), ("Pair", 2)];

/// SplitMix64.
struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        (mixed ^ (mixed >> 31)) as usize % limit
    }
}

enum Type {
    Bool,
    Byte,
    Float,
    Str,
    Shape,
    Option(Box<Type>),
    List(Box<Type>),
    Pair(Box<Type>, Box<Type>),
}

#[derive(Clone, Debug, PartialEq)]
enum Value {
    Integer(i128),
    Float(f64),
    Str(&'static str),
    /// Equal to no literal and in no range: NaN, and what makes a `str` need a catch-all.
    Unordered,
    Variant(u32, Vec<Value>),
    Tuple(Vec<Value>),
    List(Vec<Value>),
}

impl Type {
    fn random(random: &mut Random, depth: u32) -> Type {
        let kind = random.below(if depth == 0 { 5 } else { 12 });
        let mut part = || Box::new(Type::random(random, depth - 1));
        match kind {
            0 => Type::Bool,
            1 => Type::Byte,
            2 => Type::Float,
            3 => Type::Str,
            4 => Type::Shape,
            5 => Type::Option(part()),
            6 | 7 => Type::List(Box::new(Type::random(random, 0))),
            _ => Type::Pair(part(), part()),
        }
    }

    fn name(&self) -> String {
        match self {
            Type::Bool => "bool".into(),
            Type::Byte => "byte".into(),
            Type::Float => "float".into(),
            Type::Str => "str".into(),
            Type::Shape => "Shape".into(),
            Type::Option(payload) => format!("Option[{}]", payload.name()),
            Type::List(element) => format!("List[{}]", element.name()),
            Type::Pair(left, right) => format!("({}, {})", left.name(), right.name()),
        }
    }

    /// A value of each class that the generated patterns can tell apart, or `None` if too many.
    fn values(&self) -> Option<Vec<Value>> {
        let unordered = [Value::Unordered];
        Some(match self {
            Type::Bool => [0, 1].map(Value::Integer).into(),
            Type::Byte => [0, 1, 2, 3, 255].map(Value::Integer).into(),
            Type::Float => {
                [&[-2.0, -1.0, -0.5, -0.0, 0.5, 1.0, 2.0].map(Value::Float)[..], &unordered]
                    .concat()
            }
            Type::Str => {
                [&["", "b", "c", "d", "e", "f", "g"].map(Value::Str)[..], &unordered].concat()
            }
            Type::Shape => {
                let mut values = Vec::new();
                for (index, (_, fields)) in (0..).zip(SHAPES) {
                    let payloads = product(&vec![&Type::Bool; fields])?;
                    values.extend(payloads.into_iter().map(|it| Value::Variant(index, it)));
                }
                values
            }
            Type::Option(payload) => {
                let present = product(&[payload])?.into_iter().map(|it| Value::Variant(1, it));
                present.chain([Value::Variant(0, Vec::new())]).collect()
            }
            Type::List(element) => {
                let lengths = (0..=3).map(|length| product(&vec![&**element; length]));
                lengths.collect::<Option<Vec<_>>>()?.concat().into_iter().map(Value::List).collect()
            }
            Type::Pair(left, right) => {
                product(&[left, right])?.into_iter().map(Value::Tuple).collect()
            }
        })
    }

    /// `names` counts the bindings so far, and is `None` where there may be none.
    fn pattern(&self, random: &mut Random, names: &mut Option<usize>) -> String {
        match (random.below(12), names.as_mut()) {
            (0, Some(count)) => {
                *count += 1;
                return format!("n{count}");
            }
            (0 | 1, _) => return "_".into(),
            (2 | 3, _) => return [(); 2].map(|()| self.pattern(random, &mut None)).join(" | "),
            _ => {}
        }
        match self {
            Type::Bool => ["false", "true"][random.below(2)].into(),
            Type::Byte => value_or_range(random, &["0", "1", "2", "3"]),
            Type::Float => value_or_range(random, &["-1.0", "0.0", "1.0"]),
            Type::Str => value_or_range(random, &["\"b\"", "\"d\"", "\"f\""]),
            Type::Shape => match SHAPES[random.below(4)] {
                (_, 0) => {
                    value_or_range(random, &["Shape.Dot", "Shape.Line", "Shape.Gap", "Shape.Pair"])
                }
                (name, fields) => {
                    let parts: Vec<_> =
                        (0..fields).map(|_| Type::Bool.pattern(random, names)).collect();
                    format!("Shape.{name}({})", parts.join(", "))
                }
            },
            Type::Option(_) if random.below(3) == 0 => "None".into(),
            Type::Option(payload) => format!("Some({})", payload.pattern(random, names)),
            Type::List(element) => {
                let mut parts: Vec<_> =
                    (0..random.below(3)).map(|_| element.pattern(random, names)).collect();
                let rest = names.map_or("..._".into(), |count| format!("...rest{count}"));
                parts.extend((random.below(2) == 0).then_some(rest));
                *names = names.map(|count| count + 1);
                format!("[{}]", parts.join(", "))
            }
            Type::Pair(left, right) => {
                format!("({}, {})", left.pattern(random, names), right.pattern(random, names))
            }
        }
    }
}

fn product(types: &[&Type]) -> Option<Vec<Vec<Value>>> {
    let mut rows = vec![Vec::new()];
    for ty in types {
        let values = ty.values()?;
        if rows.len() * values.len() > MAX_VALUES {
            return None;
        }
        let longer =
            |row: &Vec<Value>, value: &Value| [&row[..], std::slice::from_ref(value)].concat();
        rows = rows.iter().flat_map(|row| values.iter().map(move |it| longer(row, it))).collect();
    }
    Some(rows)
}

/// One of the ordered `values`, or a range of them that is not empty.
fn value_or_range(random: &mut Random, values: &[&str]) -> String {
    let high = 1 + random.below(values.len() - 1);
    let (low, high) = (values[random.below(high)], values[high]);
    match random.below(8) {
        0 => format!("{low}..{high}"),
        1 => format!("{low}..={high}"),
        2 => format!("..{high}"),
        3 => format!("..={low}"),
        4 => format!("{high}.."),
        _ => values[random.below(values.len())].into(),
    }
}

type Bindings = Vec<(LocalId, Value)>;

/// What a pattern means, with no cleverness.
fn fits(body: &Body, pattern: PatternId, value: &Value, bound: &mut Bindings) -> bool {
    let mut all_fit = |patterns: &[PatternId], values: &[Value]| {
        patterns.iter().zip(values).all(|(&pattern, value)| fits(body, pattern, value, bound))
    };
    let is = |end: Option<PatternId>, test: fn(Ordering) -> bool| {
        end.is_none_or(|end| order(value, &body[end]).is_some_and(test))
    };
    match (&body[pattern], value) {
        (Pattern::Wildcard, _) => true,
        (&Pattern::Bind(local), _) => {
            bound.push((local, value.clone()));
            true
        }
        (Pattern::Literal(_), _) => is(Some(pattern), Ordering::is_eq),
        (&Pattern::Range { start, end, is_inclusive }, _) => {
            is(start, Ordering::is_ge)
                && is(end, if is_inclusive { Ordering::is_le } else { Ordering::is_lt })
        }
        (Pattern::Or(alternatives), _) => {
            alternatives.iter().any(|&it| fits(body, it, value, bound))
        }
        (Pattern::Variant { variant, payload }, Value::Variant(index, fields)) => {
            variant.index == *index && all_fit(payload.as_deref().unwrap_or_default(), fields)
        }
        (Pattern::Tuple(elements), Value::Tuple(values)) => all_fit(elements, values),
        (Pattern::List { elements, rest }, Value::List(values)) => {
            values.split_at_checked(elements.len()).is_some_and(|(first, others)| {
                all_fit(elements, first)
                    && rest.map_or(others.is_empty(), |rest| {
                        all_fit(&[rest], &[Value::List(others.into())])
                    })
            })
        }
        other => panic!("not generated: {other:?}"),
    }
}

fn order(value: &Value, pattern: &Pattern) -> Option<Ordering> {
    match (value, pattern) {
        (Value::Integer(value), Pattern::Literal(Literal::Int(other))) => value.partial_cmp(other),
        (Value::Integer(value), &Pattern::Literal(Literal::Bool(other))) => {
            value.partial_cmp(&other.into())
        }
        (Value::Float(value), Pattern::Literal(Literal::Float(other))) => {
            value.partial_cmp(&other.value())
        }
        (Value::Str(value), Pattern::Literal(Literal::Str(other))) => {
            (*value).partial_cmp(&**other)
        }
        (Value::Variant(index, _), Pattern::Variant { variant, .. }) => {
            index.partial_cmp(&variant.index)
        }
        _ => None,
    }
}

/// The arms whose patterns match, in turn, when every guard fails.
fn try_each_arm(body: &Body, heads: &[ArmHead], value: &Value) -> Vec<(usize, Bindings)> {
    let mut tried = Vec::new();
    for (arm, head) in heads.iter().enumerate() {
        let mut bound = Vec::new();
        if fits(body, head.pattern, value, &mut bound) {
            bound.sort_by_key(|&(local, _)| local);
            tried.push((arm, bound));
            if !head.has_guard {
                break;
            }
        }
    }
    tried
}

/// As [`try_each_arm`], by the tree. Panics if a place is tested twice or used before it is read.
fn follow_tree(tree: &DecisionTree<'_>, subject: &Value) -> Vec<(usize, Bindings)> {
    let (mut tried, mut tested, mut read) = (Vec::new(), Vec::new(), Vec::new());
    let mut current = Some(tree.root);
    while let Some(decision) = current {
        let value_at = |place| value_at(tree, place, subject, &read);
        current = match &tree.decisions[decision] {
            Decision::Fail => None,
            Decision::Arm { arm, bindings, otherwise } => {
                let mut bound: Bindings =
                    bindings.iter().map(|it| (it.local, value_at(it.place))).collect();
                bound.sort_by_key(|&(local, _)| local);
                tried.push((*arm, bound));
                *otherwise
            }
            Decision::Read { elements, next } => {
                read.extend(elements);
                Some(*next)
            }
            Decision::Test { place, cases, otherwise } => {
                assert!(!tested.contains(place), "a place is tested twice");
                tested.push(*place);
                let value = value_at(*place);
                let case = cases.iter().find(|case| has_key(tree, &value, case.keys));
                Some(case.map(|case| case.next).or(*otherwise).expect("some outcome applies"))
            }
        };
    }
    tried
}

fn value_at(tree: &DecisionTree<'_>, place: PlaceId, subject: &Value, read: &[PlaceId]) -> Value {
    let parts = |whole, variant: Option<u32>| match value_at(tree, whole, subject, read) {
        Value::Variant(index, parts) if variant == Some(index) => parts,
        Value::Tuple(parts) | Value::List(parts) => parts,
        other => panic!("{other:?} has no such part"),
    };
    match tree.places[place].source {
        Source::Subject => subject.clone(),
        Source::TupleField { tuple, index } => parts(tuple, None).remove(index as usize),
        Source::Payload { of, variant, field } => parts(of, Some(variant)).remove(field as usize),
        Source::Element { list, index } => {
            assert!(read.contains(&place), "an element is used before it is read");
            parts(list, None).remove(index as usize)
        }
        Source::Rest { list, start } => Value::List(parts(list, None).split_off(start as usize)),
        other => panic!("not generated: {other:?}"),
    }
}

fn has_key(tree: &DecisionTree<'_>, value: &Value, keys: Interval) -> bool {
    let all = keys.first..=keys.last;
    match value {
        Value::Integer(key) => all.contains(key),
        Value::Variant(index, _) => all.contains(&(*index).into()),
        Value::List(elements) => all.contains(&(elements.len() as i128)),
        Value::Float(value) => (float_of_key(keys.first)..=float_of_key(keys.last)).contains(value),
        Value::Str(text) => RangeBounds::<&str>::contains(&tree.text_bounds(keys), text),
        Value::Unordered | Value::Tuple(_) => false,
    }
}

/// Functions of one match each, with the values that it can be given.
fn generate(seed: u64) -> Vec<(String, Vec<Value>)> {
    let mut random = Random(seed);
    let mut functions = Vec::new();
    while functions.len() < MATCHES {
        let ty = Type::random(&mut random, 2);
        let Some(values) = ty.values() else { continue };
        let count = 1 + random.below(7);
        let mut head = || {
            let guard = if random.below(5) == 0 { " if flag" } else { "" };
            ty.pattern(&mut random, &mut Some(0)) + guard
        };
        let heads: Vec<String> = (0..count).map(|_| head()).collect();
        let name = format!("fn f{}", functions.len());
        functions.push((matching(&ty.name(), &heads).replacen("fn f", &name, 1), values));
    }
    functions
}

fn program(functions: &[(String, Vec<Value>)]) -> String {
    functions.iter().map(|(text, _)| text.as_str()).chain([SHAPE]).collect()
}

#[test]
fn trees_and_diagnostics_agree_with_brute_force() {
    let functions = generate(1);
    let fixture = Fixture::new(leaf_std::MODULES, &program(&functions));
    let db = &fixture.db;
    assert_eq!(fixture.render(&fixture.diagnostics()), "");
    let owners = bodies(db, fixture.entry).iter().filter(|it| matches!(it, BodyOwner::Function(_)));
    assert_eq!(owners.clone().count(), MATCHES);
    for (&owner, (text, values)) in owners.zip(&functions) {
        let (body, inference) = (body(db, owner), infer(db, owner));
        let (subject, heads) = body
            .exprs
            .values()
            .find_map(|expr| match expr {
                Expr::Match { subject, arms, .. } => {
                    Some((*subject, arms.iter().map(ArmHead::of).collect::<Vec<_>>()))
                }
                _ => None,
            })
            .unwrap();
        let tree = decision_tree(db, body, inference, inference.expr_ty(subject), &heads).unwrap();

        let mut is_exhaustive = true;
        let mut unreached: Vec<usize> = (0..heads.len()).collect();
        for value in values {
            let tried = try_each_arm(body, &heads, value);
            assert_eq!(follow_tree(&tree, value), tried, "{value:?} in\n{text}");
            is_exhaustive &= tried.last().is_some_and(|&(arm, _)| !heads[arm].has_guard);
            unreached.retain(|&arm| tried.iter().all(|it| it.0 != arm));
        }
        let found = check_body(db, owner);
        let count = |kind| found.iter().filter(|diagnostic| diagnostic.kind == kind).count();
        assert_eq!(count(Kind::Error(codes::NOT_EXHAUSTIVE)) == 0, is_exhaustive, "in\n{text}");
        assert_eq!(count(Kind::Lint(Lint::UnreachablePattern)), unreached.len(), "in\n{text}");
    }
}

#[test]
fn adding_the_missing_arms_makes_a_match_exhaustive() {
    let errors = |text: &str| {
        let fixture = Fixture::new(leaf_std::MODULES, text);
        let errors: Vec<_> = diagnostics(&fixture).into_iter().filter(|it| it.is_error()).collect();
        (fixture.render(&errors), errors)
    };
    let mut text = program(&generate(2));
    let (_, before) = errors(&text);
    assert!(before.len() > MATCHES / 10);
    for edit in before.iter().rev().flat_map(|error| &error.fixes[0].edits) {
        text.insert_str(edit.span.range.start().into(), &edit.replacement);
    }
    assert_eq!(errors(&text).0, "");
}
