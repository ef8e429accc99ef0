//! List and map literals, and slices.
//!
//! A literal may be very long. One made of constants is kept as data, and any other is filled a few
//! elements at a time, so that few values are ever live at once.

use leaf_hir::{Element, Expr, ExprId, MapEntry, TypeDef, lang_items};
use leaf_types::Ty;

use super::expr::constant;
use super::{Flow, Lowerer};
use crate::{BinaryOp, Comparison, Constant, ListOp, Op, StrOp, Type, UnaryOp, Value, Values};

/// A literal with more elements than this counts as long.
const SHORT: usize = 8;

impl Lowerer<'_> {
    /// A new list, for a literal or for the variadic arguments of a call.
    pub(super) fn list(&mut self, expr: ExprId, elements: &[Element], ty: Ty) -> Flow<Value> {
        let element_ty = ty.args()[0];
        if let Some(constants) = self.long_constants(elements.iter().map(|it| it.value), element_ty)
        {
            return self.emit(Op::ConstList(constants.into()), &[], ty);
        }
        let plain = elements.iter().take_while(|element| !element.is_spread).count();
        let list = self.plain_list(expr, &elements[..plain], ty)?;
        for element in &elements[plain..] {
            let value =
                self.value_as(element.value, if element.is_spread { ty } else { element_ty })?;
            self.at_expr(expr);
            if element.is_spread {
                self.call_prelude("appendAll", ty.args(), &[list, value])?;
            } else {
                let owner = TypeDef::Struct(lang_items(self.db).list);
                self.call_method(owner, "push", ty.args(), &[list, value])?;
            }
        }
        Ok(list)
    }

    fn plain_list(&mut self, expr: ExprId, elements: &[Element], ty: Ty) -> Flow<Value> {
        let mut made = None;
        for (chunk, start) in elements.chunks(SHORT).zip((0..).step_by(SHORT)) {
            let values = chunk.iter().map(|element| self.value_as(element.value, ty.args()[0]));
            let values = values.collect::<Flow<Values>>()?;
            self.at_expr(expr);
            let list = *made.get_or_insert_with(|| self.empty_list(ty, elements.len()));
            // Nothing is allocated until the length has caught up with the elements.
            for (index, &value) in (start..).zip(&values) {
                let index = self.builder.int(index);
                self.builder.effect(Op::List(ListOp::Init), &[list, index, value]);
            }
            let length = self.builder.int(start + values.len() as i64);
            self.builder.effect(Op::List(ListOp::SetLength), &[list, length]);
        }
        Ok(made.unwrap_or_else(|| self.empty_list(ty, 0)))
    }

    fn empty_list(&mut self, ty: Ty, capacity: usize) -> Value {
        let ty = self.tables.ty(ty);
        let list = self.builder.emit(Op::List(ListOp::New), &[], ty);
        if capacity > 0 {
            let capacity = self.builder.int(capacity as i64);
            self.builder.effect(Op::List(ListOp::SetCapacity), &[list, capacity]);
        }
        list
    }

    /// The values of many expressions, if all are literals of the primitive type `ty`.
    fn long_constants(
        &self,
        exprs: impl ExactSizeIterator<Item = ExprId>,
        ty: Ty,
    ) -> Option<Vec<Constant>> {
        if exprs.len() <= SHORT || !ty.is_primitive() {
            return None;
        }
        let as_constant = |expr| match &self.body[expr] {
            Expr::Literal(literal) => Some(constant(literal, ty)),
            _ => None,
        };
        exprs.map(as_constant).collect()
    }

    pub(super) fn map(&mut self, expr: ExprId, entries: &[MapEntry], ty: Ty) -> Flow<Value> {
        let (key_ty, value_ty) = (ty.args()[0], ty.args()[1]);
        self.at_expr(expr);
        let owner = TypeDef::Struct(lang_items(self.db).map);
        let map = self.call_method(owner, "new", ty.args(), &[])?;
        if let Some((keys, values)) = self.constant_entries(entries, key_ty, value_ty) {
            self.fill_map(map, keys, values, ty)?;
            return Ok(map);
        }
        for &entry in entries {
            match entry {
                MapEntry::Pair { key, value } => {
                    let arguments =
                        [map, self.value_as(key, key_ty)?, self.value_as(value, value_ty)?];
                    self.at_expr(expr);
                    self.call_prelude("mapSet", ty.args(), &arguments)?
                }
                MapEntry::Spread(source) => {
                    let source = self.value_as(source, ty)?;
                    self.at_expr(expr);
                    self.call_prelude("mapAddAll", ty.args(), &[map, source])?
                }
            };
        }
        Ok(map)
    }

    /// The keys and the values of a long map literal, if all are constants.
    fn constant_entries(
        &self,
        entries: &[MapEntry],
        key_ty: Ty,
        value_ty: Ty,
    ) -> Option<(Vec<Constant>, Vec<Constant>)> {
        let pair = |&entry| match entry {
            MapEntry::Pair { key, value } => Some((key, value)),
            MapEntry::Spread(_) => None,
        };
        let (keys, values): (Vec<_>, Vec<_>) = entries.iter().map(pair).collect::<Option<_>>()?;
        let keys = self.long_constants(keys.into_iter(), key_ty)?;
        Some((keys, self.long_constants(values.into_iter(), value_ty)?))
    }

    fn fill_map(&mut self, map: Value, keys: Vec<Constant>, values: Vec<Constant>, ty: Ty) -> Flow {
        let (key_ty, value_ty) = (ty.args()[0], ty.args()[1]);
        let (zero, count) = (self.builder.int(0), self.builder.int(keys.len() as i64));
        let keys = self.emit(Op::ConstList(keys.into()), &[], Ty::list(key_ty))?;
        let values = self.emit(Op::ConstList(values.into()), &[], Ty::list(value_ty))?;
        let end = self.label("map.end");
        self.count_up_to(zero, count, Ty::INT, end, |this, _, index| {
            let key = this.emit(Op::List(ListOp::Get), &[keys, index], key_ty)?;
            let value = this.emit(Op::List(ListOp::Get), &[values, index], value_ty)?;
            this.call_prelude("mapSet", ty.args(), &[map, key, value]).map(drop)
        })
    }

    pub(super) fn slice(
        &mut self,
        expr: ExprId,
        base: ExprId,
        start: Option<ExprId>,
        end: Option<ExprId>,
        is_inclusive: bool,
    ) -> Flow<Value> {
        let whole = self.value(base)?;
        let ty = self.inference.coerced_ty(base);
        let start = match start {
            Some(start) => self.position(start)?,
            None => self.builder.int(0),
        };
        let stop = match end {
            Some(end) if is_inclusive => {
                self.position(end).map(|last| self.position_after(last))?
            }
            Some(end) => self.position(end)?,
            None if ty == Ty::STR => self.builder.emit(Op::Str(StrOp::Length), &[whole], Type::INT),
            None => self.length(whole),
        };
        self.at_expr(expr);
        let function = if ty == Ty::STR { "sliceText" } else { "sliceList" };
        self.call_prelude(function, ty.args(), &[whole, start, stop])
    }

    /// An end of a slice as an `int`. One too large for that is out of bounds and no overflow, so
    /// it becomes the largest.
    fn position(&mut self, end: ExprId) -> Flow<Value> {
        let value = self.value(end)?;
        if self.inference.coerced_ty(end) == Ty::INT {
            return Ok(value);
        }
        let fits = self.label("slice.fits");
        let too_large = self.label("slice.large");
        let done = self.label_taking("slice.position", Some(Ty::INT));
        let largest = self.builder.int(i64::MAX);
        let is_small = self.builder.compare(Comparison::LessOrEqual, value, largest);
        self.branch(is_small, fits, too_large);
        self.path(fits, done, |this| {
            this.emit(Op::Unary(UnaryOp::Wrap), &[value], Ty::INT).map(Some)
        });
        self.path(too_large, done, |_| Ok(Some(largest)));
        self.enter_for_value(done)
    }

    /// One more than `last`, unless that is the largest `int` and so out of bounds already.
    fn position_after(&mut self, last: Value) -> Value {
        let largest = self.builder.int(i64::MAX);
        let has_next = self.builder.compare(Comparison::Less, last, largest);
        let step = self.builder.emit(Op::Unary(UnaryOp::Wrap), &[has_next], Type::INT);
        self.builder.binary(BinaryOp::WrappingAdd, last, step)
    }
}
