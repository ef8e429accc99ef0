//! Places, assignment and destructuring.
//!
//! The parts of a place are evaluated once, before the value. Each access then checks its bounds
//! afresh, since evaluating the value may have resized the list.

use std::vec;

use leaf_hir::{
    BinaryOp, Expr, ExprId, GlobalId, LocalId, Pattern, PatternId, RecordField, TypeDef,
    lang_items, type_data,
};
use leaf_types::{Ty, TyKind};

use super::{Flow, Lowerer};
use crate::{Comparison, ListOp, Location, Op, StrOp, Type, Value};

/// Something that can be read, and unless it is a byte of a string also written.
pub(super) struct Place {
    kind: PlaceKind,
    ty: Ty,
    location: Location,
}

#[derive(Clone, Copy)]
enum PlaceKind {
    Local(LocalId),
    Global(GlobalId),
    Field { object: Value, index: u32 },
    Element { list: Value, index: Value },
    Entry { map: Value, map_ty: Ty, key: Value },
    Byte { text: Value, index: Value },
}

/// The places of a destructuring that are yet to be assigned, from left to right.
type Places = vec::IntoIter<Place>;

impl Lowerer<'_> {
    pub(super) fn place(&mut self, expr: ExprId) -> Flow<Place> {
        let kind = match self.body[expr] {
            Expr::Local(local) => PlaceKind::Local(local),
            Expr::Global(global) => PlaceKind::Global(global),
            Expr::Field { base, .. } => {
                let object = self.value(base)?;
                let index = self.inference.field_index(expr).expect("the checker finds the field");
                PlaceKind::Field { object, index }
            }
            Expr::Index { base, index } => {
                let (container, index) = (self.value(base)?, self.value(index)?);
                let ty = self.inference.coerced_ty(base);
                match ty.kind() {
                    TyKind::List => PlaceKind::Element { list: container, index },
                    TyKind::Str => PlaceKind::Byte { text: container, index },
                    _ => PlaceKind::Entry { map: container, map_ty: ty, key: index },
                }
            }
            _ => unreachable!("this expression is no place"),
        };
        let location = self.source.location(|map| map.expr_name(expr));
        Ok(Place { kind, ty: self.inference.expr_ty(expr), location })
    }

    pub(super) fn read(&mut self, place: &Place) -> Flow<Value> {
        self.builder.location = place.location;
        match place.kind {
            PlaceKind::Local(local) => self.read_local(local),
            PlaceKind::Global(global) => {
                let global = self.tables.globals.id(global);
                self.emit(Op::LoadGlobal(global), &[], place.ty)
            }
            PlaceKind::Field { object, index } => {
                self.emit(Op::GetField(index), &[object], place.ty)
            }
            PlaceKind::Element { list, index } => {
                let index = self.checked_index(list, index);
                self.emit(Op::List(ListOp::Get), &[list, index], place.ty)
            }
            PlaceKind::Entry { map, map_ty, key } => {
                self.call_prelude("mapGet", map_ty.args(), &[map, key])
            }
            PlaceKind::Byte { text, index } => {
                let length = self.builder.emit(Op::Str(StrOp::Length), &[text], Type::INT);
                let index = self.builder.emit(Op::CheckIndex, &[index, length], Type::INT);
                self.emit(Op::Str(StrOp::Byte), &[text, index], Ty::BYTE)
            }
        }
    }

    fn write(&mut self, place: &Place, value: Value) -> Flow {
        self.builder.location = place.location;
        match place.kind {
            PlaceKind::Local(local) => self.write_local(local, value),
            PlaceKind::Global(global) => self.write_global(global, value),
            PlaceKind::Field { object, index } => {
                self.builder.effect(Op::SetField(index), &[object, value]);
            }
            PlaceKind::Element { list, index } => {
                let index = self.checked_index(list, index);
                self.builder.effect(Op::List(ListOp::Set), &[list, index, value]);
            }
            PlaceKind::Entry { map, map_ty, key } => {
                self.call_prelude("mapSet", map_ty.args(), &[map, key, value])?;
            }
            PlaceKind::Byte { .. } => unreachable!("a string is immutable"),
        }
        Ok(())
    }

    fn write_global(&mut self, global: GlobalId, value: Value) {
        let global = self.tables.globals.id(global);
        self.builder.effect(Op::StoreGlobal(global), &[value]);
    }

    fn checked_index(&mut self, list: Value, index: Value) -> Value {
        let length = self.length(list);
        self.builder.emit(Op::CheckIndex, &[index, length], Type::INT)
    }

    pub(super) fn assign(&mut self, target: ExprId, op: Option<BinaryOp>, value: ExprId) -> Flow {
        let place = self.place(target)?;
        let value = match op {
            None => self.value(value)?,
            Some(op) => {
                let (old, operand) = (self.read(&place)?, self.value(value)?);
                self.builder.location = place.location;
                self.arithmetic(op, old, operand, place.ty)?
            }
        };
        self.write(&place, value)
    }

    pub(super) fn let_(&mut self, pattern: PatternId, value: ExprId) -> Flow {
        let mut targets = Vec::new();
        self.body.walk_pattern(pattern, &mut |part| {
            if let Pattern::Place(target) = self.body[part] {
                targets.push(target);
            }
        });
        let places = targets.into_iter().map(|target| self.place(target));
        let places = places.collect::<Flow<Vec<_>>>()?;
        let value = self.value_as(value, self.inference.pattern_ty(pattern))?;
        self.fill(pattern, value, &mut places.into_iter())
    }

    /// Binds the names of a parameter or a loop variable.
    pub(super) fn destructure(&mut self, pattern: PatternId, value: Value) -> Flow {
        self.fill(pattern, value, &mut Places::default())
    }

    fn fill(&mut self, pattern: PatternId, value: Value, places: &mut Places) -> Flow {
        let ty = self.inference.pattern_ty(pattern);
        match self.body[pattern] {
            Pattern::Wildcard => {}
            Pattern::Bind(local) => self.declare(local, value),
            Pattern::Global(global) => self.write_global(global, value),
            Pattern::Place(_) => {
                let place = places.next().expect("the places were evaluated first");
                let value = self.coerce(value, ty, place.ty)?;
                self.write(&place, value)?;
            }
            _ if ty == Ty::NEVER => return self.unreachable(),
            // All parts are read before any is assigned, which might change the value.
            _ => {
                self.at(|map| map.pattern(pattern));
                for (part, value) in self.parts(pattern, value, ty)? {
                    self.fill(part, value, places)?;
                }
            }
        }
        Ok(())
    }

    /// The patterns directly inside a pattern, each with its value, leaving out `_`.
    fn parts(&mut self, pattern: PatternId, value: Value, ty: Ty) -> Flow<Vec<(PatternId, Value)>> {
        let body = self.body;
        let is_wanted = |&(_, &part): &(u32, &PatternId)| body[part] != Pattern::Wildcard;
        let mut parts = Vec::new();
        match &body[pattern] {
            Pattern::Tuple(elements) => {
                for (index, &part) in (0..).zip(elements).filter(is_wanted) {
                    let element_ty = ty.args()[index as usize];
                    parts.push((part, self.emit(Op::Project(index), &[value], element_ty)?));
                }
            }
            Pattern::List { elements, rest } => {
                let count = elements.len() as u32;
                self.require_length(value, count, rest.is_some())?;
                for (index, &part) in (0..).zip(elements).filter(is_wanted) {
                    parts.push((part, self.element(value, index, ty.args()[0])?));
                }
                if let Some(rest) = rest.filter(|&rest| body[rest] != Pattern::Wildcard) {
                    let (start, stop) = (self.builder.int(count.into()), self.length(value));
                    parts.push((
                        rest,
                        self.call_prelude("sliceList", ty.args(), &[value, start, stop])?,
                    ));
                }
            }
            Pattern::Record(fields) => {
                for field in fields {
                    parts.push((field.pattern, self.record_part(field, value, ty)?));
                }
            }
            _ => unreachable!("a destructuring holds no pattern that tests a value"),
        }
        Ok(parts)
    }

    /// An element that is known to be there.
    pub(super) fn element(&mut self, list: Value, index: u32, ty: Ty) -> Flow<Value> {
        let index = self.builder.int(index.into());
        self.emit(Op::List(ListOp::Get), &[list, index], ty)
    }

    fn require_length(&mut self, list: Value, count: u32, has_rest: bool) -> Flow {
        let fits = self.label("list.fits");
        let short = self.label("list.short");
        let (length, count) = (self.length(list), self.builder.int(count.into()));
        let is_enough = self.builder.compare(Comparison::GreaterOrEqual, length, count);
        self.branch(is_enough, fits, short);
        self.path(short, fits, |this| {
            let has_rest = this.builder.bool(has_rest);
            this.call_prelude("listTooShort", &[], &[length, count, has_rest])?;
            this.unreachable()
        });
        self.enter(fits).map(drop)
    }

    /// The entry of a map, or the field of a struct, that a name in braces stands for.
    fn record_part(&mut self, field: &RecordField, value: Value, ty: Ty) -> Flow<Value> {
        let TyKind::Struct(id) = ty.kind() else { unreachable!("braces take a map or a struct") };
        if id == lang_items(self.db).map {
            let (map, map_ty) = self.with_text_keys(value, ty)?;
            let key = self.builder.str(field.name.as_str());
            return self.call_prelude("mapGet", map_ty.args(), &[map, key]);
        }
        let index = type_data(self.db, TypeDef::Struct(id)).field_index(field.name);
        let index = index.expect("the checker finds the field") as u32;
        self.emit(Op::GetField(index), &[value], self.inference.pattern_ty(field.pattern))
    }

    /// A map that a pattern looks into. If its keys are not `str` they are `never`: it is empty.
    pub(super) fn with_text_keys(&mut self, map: Value, ty: Ty) -> Flow<(Value, Ty)> {
        let wanted = Ty::new(ty.kind(), &[Ty::STR, ty.args()[1]]);
        Ok((self.coerce(map, ty, wanted)?, wanted))
    }
}
