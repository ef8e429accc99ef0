//! Operators and ranges.
//!
//! On numbers and `bool` an operator is an instruction. On any other type it is a call.

use leaf_hir::{self as hir, BodyOwner, ExprId, lang_items};
use leaf_types::{Derived, Ty, TyKind, derivable_method, generics};

use super::{Flow, Lowerer};
use crate::{BinaryOp, Comparison, Op, Type, UnaryOp, Value};

/// The index of `Ordering.Equal`. `Less` comes before it and `Greater` after it.
const EQUAL: i64 = 1;

impl Lowerer<'_> {
    pub(super) fn unary(&mut self, expr: ExprId, op: hir::UnaryOp, operand: ExprId) -> Flow<Value> {
        let op = match op {
            hir::UnaryOp::Negate => UnaryOp::Negate,
            hir::UnaryOp::Not | hir::UnaryOp::BitNot => UnaryOp::Not,
        };
        let value = self.value(operand)?;
        self.at_expr(expr);
        self.emit(Op::Unary(op), &[value], self.inference.coerced_ty(operand))
    }

    pub(super) fn binary(
        &mut self,
        expr: ExprId,
        op: hir::BinaryOp,
        lhs: ExprId,
        rhs: ExprId,
    ) -> Flow<Value> {
        let (left, right) = (self.value(lhs)?, self.value(rhs)?);
        let ty = self.inference.coerced_ty(lhs);
        self.at_expr(expr);
        match comparison(op) {
            Some(comparison) => self.compare(comparison, left, right, ty),
            None => self.arithmetic(op, left, right, ty),
        }
    }

    pub(super) fn arithmetic(
        &mut self,
        op: hir::BinaryOp,
        left: Value,
        right: Value,
        ty: Ty,
    ) -> Flow<Value> {
        let op = match op {
            hir::BinaryOp::Add if ty == Ty::STR => return self.concatenate(left, right),
            hir::BinaryOp::Add => BinaryOp::Add,
            hir::BinaryOp::Subtract => BinaryOp::Subtract,
            hir::BinaryOp::Multiply => BinaryOp::Multiply,
            hir::BinaryOp::Divide => BinaryOp::Divide,
            hir::BinaryOp::Remainder => BinaryOp::Remainder,
            hir::BinaryOp::ShiftLeft => BinaryOp::ShiftLeft,
            hir::BinaryOp::ShiftRight => BinaryOp::ShiftRight,
            hir::BinaryOp::BitAnd => BinaryOp::And,
            hir::BinaryOp::BitXor => BinaryOp::Xor,
            hir::BinaryOp::BitOr => BinaryOp::Or,
            _ => unreachable!("`{}` is a comparison", op.symbol()),
        };
        Ok(self.builder.binary(op, left, right))
    }

    pub(super) fn concatenate(&mut self, left: Value, right: Value) -> Flow<Value> {
        self.call_prelude("concatenate", &[], &[left, right])
    }

    /// Compares two values, of which the left has type `ty`.
    pub(super) fn compare(
        &mut self,
        comparison: Comparison,
        left: Value,
        right: Value,
        ty: Ty,
    ) -> Flow<Value> {
        if ty == Ty::BOOL || self.is_number(ty) {
            return Ok(self.builder.compare(comparison, left, right));
        }
        let is_equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        let method = if is_equality { Derived::Equals } else { Derived::Compare };
        let answer =
            self.call_function(derivable_method(self.db, method), &[ty], &[left, right])?;
        Ok(match comparison {
            Comparison::Equal => answer,
            Comparison::NotEqual => {
                self.builder.emit(Op::Unary(UnaryOp::Not), &[answer], Type::BOOL)
            }
            _ => {
                let ordering = self.builder.emit(Op::Tag, &[answer], Type::INT);
                let equal = self.builder.int(EQUAL);
                self.builder.compare(comparison, ordering, equal)
            }
        })
    }

    /// Whether a type is a number, or a type parameter that can only stand for one.
    fn is_number(&self, ty: Ty) -> bool {
        let (TyKind::Param { .. }, BodyOwner::Function(function)) = (ty.kind(), self.source.owner)
        else {
            return ty.is_number();
        };
        let lang = lang_items(self.db);
        let numeric = [lang.number, lang.integer].map(TyKind::Interface);
        let predicates = &generics(self.db, function).predicates;
        predicates.iter().any(|it| it.subject == ty && numeric.contains(&it.interface.kind()))
    }

    pub(super) fn range(
        &mut self,
        expr: ExprId,
        start: ExprId,
        end: ExprId,
        is_inclusive: bool,
    ) -> Flow<Value> {
        let (start, end, ty) = self.range_ends(expr, start, end)?;
        let is_inclusive = self.builder.bool(is_inclusive);
        let constructor = if ty == Ty::BYTE { "newByteRange" } else { "newRange" };
        self.call_prelude(constructor, &[], &[start, end, is_inclusive])
    }

    /// The two ends of a range as `int`s or as `byte`s, and which of those they are.
    pub(super) fn range_ends(
        &mut self,
        range: ExprId,
        start: ExprId,
        end: ExprId,
    ) -> Flow<(Value, Value, Ty)> {
        let byte_range = TyKind::Struct(lang_items(self.db).byte_range);
        let ty =
            if self.inference.expr_ty(range).kind() == byte_range { Ty::BYTE } else { Ty::INT };
        let mut converted = |end: ExprId| {
            let value = self.value(end)?;
            self.at_expr(range);
            if self.inference.coerced_ty(end) == ty {
                return Ok(value);
            }
            self.emit(Op::Unary(UnaryOp::Convert), &[value], ty)
        };
        Ok((converted(start)?, converted(end)?, ty))
    }
}

fn comparison(op: hir::BinaryOp) -> Option<Comparison> {
    Some(match op {
        hir::BinaryOp::Equal => Comparison::Equal,
        hir::BinaryOp::NotEqual => Comparison::NotEqual,
        hir::BinaryOp::Less => Comparison::Less,
        hir::BinaryOp::LessEqual => Comparison::LessOrEqual,
        hir::BinaryOp::Greater => Comparison::Greater,
        hir::BinaryOp::GreaterEqual => Comparison::GreaterOrEqual,
        _ => return None,
    })
}
