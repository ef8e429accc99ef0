//! Implicit conversions between concrete types.
//!
//! An object becomes a dynamic value as it is, and any other value in a box. Tuples and enums are
//! rebuilt. A struct or list whose type arguments were `never` is copied, since the copy may then
//! be given values that the original must not hold.

use std::iter::zip;

use indexmap::IndexSet;
use leaf_hir::{Db, lang_items};
use leaf_mir::{BinaryOp, Comparison, Function, ListOp, Op, Type, Value};
use leaf_types::{Instance, Ty, TyKind};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxBuildHasher;

use super::Generated;
use super::emitter::Emitter;
use super::shape::{Part, Shape, shapes};
use crate::mono::Mono;
use crate::mono::calls::{Action, own_method, prelude};
use crate::mono::dispatch::Class;
use crate::mono::types::TypeKey;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::mono) struct Conversion {
    from: Ty,
    to: Ty,
}

impl Conversion {
    /// Whether the result is a new value that is made from the converted parts of the old one.
    fn rebuilds(self) -> bool {
        self.from.kind() == self.to.kind() && !is_dynamic(self.to)
    }

    fn name(self, mono: &mut Mono<'_>) -> String {
        format!("std.convert[{}, {}]", mono.names.ty(self.from), mono.names.ty(self.to))
    }

    /// Whether a part that stays of this type needs a copy all the same. The lists inside one of
    /// the library's collections are its storage, which two collections must not share.
    fn copies_unchanged(self, db: &dyn Db, part: Ty) -> bool {
        part.kind() == TyKind::List
            && matches!(self.to.kind(), TyKind::Struct(id) if id.module(db).is_std(db))
    }

    /// The conversions by which this one rebuilds the parts of a value.
    fn parts(self, db: &dyn Db) -> Vec<Conversion> {
        let parts = |ty: Ty| match ty.kind() {
            TyKind::List => ty.args().to_vec(),
            _ => shapes(db, ty).iter().flat_map(|it| &it.parts).map(|part| part.ty).collect(),
        };
        let all = zip(parts(self.from), parts(self.to)).map(|(from, to)| Conversion { from, to });
        all.filter(|part| part.from != part.to && part.rebuilds()).collect()
    }

    /// The conversions of objects that this one leads to and that can lead to themselves.
    fn recursive_copies(self, db: &dyn Db) -> Vec<Conversion> {
        let mut found = IndexSet::<_, FxBuildHasher>::from_iter([self]);
        let mut edges = Vec::new();
        let mut next = 0;
        while let Some(conversion) = found.get_index(next) {
            for part in conversion.parts(db) {
                edges.push((NodeIndex::new(next), NodeIndex::new(found.insert_full(part).0)));
            }
            next += 1;
        }
        let graph = DiGraph::<(), ()>::from_edges(edges);
        let is_cycle = |nodes: &Vec<_>| nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]);
        let on_cycles = kosaraju_scc(&graph).into_iter().filter(is_cycle).flatten();
        on_cycles.map(|node| found[node.index()]).filter(|it| is_object(it.to)).collect()
    }

    /// The type of a map from the address of each object that was copied to its copy.
    fn copies_ty(self, db: &dyn Db) -> Ty {
        Ty::new(TyKind::Struct(lang_items(db).map), &[Ty::UINT, self.to])
    }
}

fn is_dynamic(ty: Ty) -> bool {
    matches!(ty.kind(), TyKind::Interface(_) | TyKind::Generator | TyKind::Function { .. })
}

fn is_object(ty: Ty) -> bool {
    matches!(ty.kind(), TyKind::Struct(_) | TyKind::List)
}

fn library_method(db: &dyn Db, ty: Ty, name: &str) -> Instance {
    own_method(db, ty, name).unwrap_or_else(|| panic!("the prelude must declare `{name}`"))
}

impl Mono<'_> {
    /// `(from) -> to`
    pub(in crate::mono) fn conversion(&mut self, from: Ty, to: Ty) -> Action {
        if from == to {
            Action::Identity
        } else if from == Ty::NEVER {
            Action::IMPOSSIBLE
        } else if is_dynamic(to) && is_dynamic(from) {
            self.upcast_dynamic(from, to)
        } else if is_dynamic(to) && is_object(from) {
            let class = self.lower(from);
            self.upcast_class(class, Class::Object(from), to)
        } else {
            self.call_generated(Generated::Convert(Conversion { from, to }))
        }
    }
}

pub(super) fn convert(mono: &mut Mono<'_>, conversion: Conversion) -> Function {
    let (Conversion { from, to }, name) = (conversion, conversion.name(mono));
    let mut code = Emitter::new(mono, name, to);
    let value = code.input("value", from);
    if is_dynamic(to) {
        let class = code.mono.intern(TypeKey::Box(from));
        let object = code.emit(Op::New, &[value], class);
        let upcast = code.mono.upcast_class(class, Class::Box(from), to);
        let result = code.apply(upcast, &[object], to);
        return code.finish_with(result);
    }
    if !conversion.rebuilds() {
        // Only a thunk asks for this, for an object that was made with `never` where `from` is.
        code.panic("a value was passed to a generator or method that takes `never`");
        return code.finish();
    }
    let recursive = conversion.recursive_copies(code.db);
    if recursive.is_empty() {
        return Rebuilder { conversion, copies: None }.finish(code, value);
    }
    let db = code.db;
    let types: Vec<Ty> = recursive.iter().map(|copy| copy.copies_ty(db)).collect();
    let maps: Vec<_> =
        types.iter().map(|&ty| code.call(library_method(db, ty, "new"), &[])).collect();
    let maps = code.op(Op::Tuple, &maps, Ty::tuple(&types));
    let first_step = Generated::ConvertWithin { whole: conversion, part: conversion };
    let first_step = code.mono.call_generated(first_step);
    let result = code.apply(first_step, &[value, maps], to);
    code.finish_with(result)
}

pub(super) fn convert_within(mono: &mut Mono<'_>, whole: Conversion, part: Conversion) -> Function {
    let db = mono.db;
    let recursive = whole.recursive_copies(db);
    let types: Vec<Ty> = recursive.iter().map(|copy| copy.copies_ty(db)).collect();
    let name = format!("{}.part[{}]", whole.name(mono), mono.names.ty(part.to));
    let mut code = Emitter::new(mono, name, part.to);
    let (value, maps) = (code.input("value", part.from), code.input("copies", Ty::tuple(&types)));
    let entry = (0..).zip(recursive).find(|&(_, copy)| copy == part).map(|(index, _)| {
        let map = code.op(Op::Project(index), &[maps], part.copies_ty(db));
        let key = code.op(Op::Address, &[value], Ty::UINT);
        let earlier = code.call(library_method(db, part.copies_ty(db), "get"), &[map, key]);
        let lang = lang_items(db);
        let is_first = code.is_variant(earlier, lang.none.index);
        let payload = Op::Payload { variant: lang.some.index, field: 0 };
        code.return_unless(is_first, |code| code.op(payload, &[earlier], part.to));
        (map, key)
    });
    Rebuilder { conversion: part, copies: Some(Copies { whole, maps, entry }) }.finish(code, value)
}

/// The objects that have been copied so far, by which a cycle is copied as a cycle.
#[derive(Clone, Copy)]
struct Copies {
    whole: Conversion,
    /// A tuple with a map for each of [`Conversion::recursive_copies`].
    maps: Value,
    /// The map and the key under which to note the copy that is being made.
    entry: Option<(Value, Value)>,
}

struct Rebuilder {
    conversion: Conversion,
    copies: Option<Copies>,
}

impl Rebuilder {
    fn finish(&self, mut code: Emitter<'_, '_>, value: Value) -> Function {
        let Conversion { from, to } = self.conversion;
        if to.kind() == TyKind::List {
            let copy = self.copy_list(&mut code, value);
            return code.finish_with(copy);
        }
        let targets = shapes(code.db, to);
        code.return_by_shape(value, &shapes(code.db, from), |code, shape| {
            let target = &targets[shape.variant.unwrap_or_default() as usize];
            self.rebuild(code, value, shape, target)
        });
        code.finish()
    }

    fn rebuild(&self, code: &mut Emitter<'_, '_>, value: Value, from: &Shape, to: &Shape) -> Value {
        let converted = |code: &mut Emitter<'_, '_>, (from, to): (&Part, &Part)| {
            let part = code.read(value, from);
            self.convert_part(code, part, to.ty)
        };
        let pairs = zip(&from.parts, &to.parts);
        if self.copies.is_none_or(|copies| copies.entry.is_none()) {
            let parts: Vec<_> = pairs.map(|pair| converted(code, pair)).collect();
            return code.op(to.constructor.clone(), &parts, self.conversion.to);
        }
        // The fields may lead back to the copy, so it has to exist before they do.
        let mut vacant = |part: &Part| {
            let ty = code.mono.lower(part.ty);
            code.vacant(ty)
        };
        let placeholders: Vec<_> = to.parts.iter().map(&mut vacant).collect();
        let copy = code.op(Op::New, &placeholders, self.conversion.to);
        self.note_copy(code, copy);
        for (index, pair) in (0..).zip(pairs) {
            let field = converted(code, pair);
            code.effect(Op::SetField(index), &[copy, field]);
        }
        copy
    }

    fn copy_list(&self, code: &mut Emitter<'_, '_>, list: Value) -> Value {
        let Conversion { from, to } = self.conversion;
        let copy = code.op(Op::List(ListOp::New), &[], to);
        if from.args()[0] == Ty::NEVER {
            return copy;
        }
        self.note_copy(code, copy);
        let length = code.op(Op::List(ListOp::Length), &[list], Ty::INT);
        let [test, body, end] = ["copy.test", "copy.body", "copy.end"].map(|it| code.add_block(it));
        let index = code.function.add_parameter(test, Type::INT);
        let (zero, one) = (code.int(0), code.int(1));
        code.jump(test, &[zero]);

        code.switch_to(test);
        let has_more = code.compare(Comparison::Less, index, length);
        code.branch(has_more, body, end);

        code.switch_to(body);
        let element = code.op(Op::List(ListOp::Get), &[list, index], from.args()[0]);
        let element = self.convert_part(code, element, to.args()[0]);
        code.call(library_method(code.db, to, "push"), &[copy, element]);
        let next = code.binary(BinaryOp::WrappingAdd, index, one);
        code.jump(test, &[next]);

        code.switch_to(end);
        copy
    }

    fn note_copy(&self, code: &mut Emitter<'_, '_>, copy: Value) {
        if let Some(Copies { entry: Some((map, key)), .. }) = self.copies {
            let set = prelude(code.db, "mapSet", &[Ty::UINT, self.conversion.to]);
            code.call(set, &[map, key, copy]);
        }
    }

    fn convert_part(&self, code: &mut Emitter<'_, '_>, value: Value, to: Ty) -> Value {
        let part = Conversion { from: code.ty(value), to };
        if part.from == to && self.conversion.copies_unchanged(code.db, to) {
            let copy = code.mono.call_generated(Generated::Convert(part));
            return code.apply(copy, &[value], to);
        }
        match self.copies {
            Some(Copies { whole, maps, .. }) if part.from != to && part.rebuilds() => {
                let step = code.mono.call_generated(Generated::ConvertWithin { whole, part });
                code.apply(step, &[value, maps], to)
            }
            _ => code.convert(value, to),
        }
    }
}
