//! Expressions: the dispatch on their kind, and those that need no file of their own.

use leaf_hir::{Expr, ExprId, FieldInit, Literal, TypeDef, type_data};
use leaf_types::{Ty, TyKind};

use super::flow::Label;
use super::{Flow, Lowerer};
use crate::{Constant, Op, UnaryOp, Value, Values};

impl Lowerer<'_> {
    /// The value of an expression, converted as the checker asks.
    pub(super) fn value(&mut self, expr: ExprId) -> Flow<Value> {
        let value = self.evaluate(expr)?;
        match self.inference.coercion(expr) {
            Some(to) => self.coerce(value, self.inference.expr_ty(expr), to),
            None => Ok(value),
        }
    }

    /// The value of an expression as a `ty`. Where `()` is wanted, any other value is dropped.
    pub(super) fn value_as(&mut self, expr: ExprId, ty: Ty) -> Flow<Value> {
        if ty == Ty::UNIT || ty == Ty::NEVER {
            self.effect(expr)?;
            return if ty == Ty::UNIT { Ok(self.builder.unit()) } else { self.unreachable() };
        }
        let value = self.value(expr)?;
        self.coerce(value, self.inference.coerced_ty(expr), ty)
    }

    /// Evaluates an expression, and gives what a jump to `label` must bring.
    pub(super) fn value_for(&mut self, label: Label, expr: ExprId) -> Flow<Option<Value>> {
        match self.label_ty(label) {
            Some(ty) => self.value_as(expr, ty).map(Some),
            None => self.effect(expr).map(|()| None),
        }
    }

    /// Evaluates an expression whose value is not wanted.
    pub(super) fn effect(&mut self, expr: ExprId) -> Flow {
        match &self.body[expr] {
            Expr::Block { stmts, tail } => self.scoped(|this| {
                this.stmts(stmts, *tail)?;
                tail.map_or(Ok(()), |tail| this.effect(tail))
            }),
            Expr::If { .. } | Expr::Match { .. } | Expr::Loop { .. } => {
                let end = self.branching(expr, None)?;
                self.enter(end).map(drop)
            }
            Expr::Yield(operand) => self.yield_(expr, *operand).map(drop),
            _ => self.evaluate(expr).map(drop),
        }
    }

    fn evaluate(&mut self, expr: ExprId) -> Flow<Value> {
        let ty = self.inference.expr_ty(expr);
        match &self.body[expr] {
            Expr::Error(_) => unreachable!("a body with errors is not lowered"),
            Expr::Literal(literal) => self.literal(literal, ty),
            Expr::Interpolation(parts) => self.interpolation(parts),
            Expr::Local(local) => self.read_local(*local),
            Expr::Global(_) | Expr::Field { .. } | Expr::Index { .. } => {
                let place = self.place(expr)?;
                self.read(&place)
            }
            Expr::Variant { variant, .. } if ty.as_function().is_none() => {
                self.emit(Op::Variant(variant.index), &[], ty)
            }
            Expr::Function { .. }
            | Expr::NestedFunction { .. }
            | Expr::Variant { .. }
            | Expr::TypeMember { .. } => self.named_value(expr),
            Expr::Lambda(closure) => self.closure_value(*closure, &[], ty),
            Expr::Tuple(elements) => {
                let values = elements.iter().zip(ty.args()).map(|(&it, &ty)| self.value_as(it, ty));
                let values = values.collect::<Flow<Values>>()?;
                self.emit(Op::Tuple, &values, ty)
            }
            Expr::List(elements) => self.list(expr, elements, ty),
            Expr::Map(entries) => self.map(expr, entries, ty),
            Expr::Struct { fields, .. } => self.struct_literal(expr, fields, ty),
            Expr::TupleField { base, index } => {
                let tuple = self.value(*base)?;
                self.emit(Op::Project(*index), &[tuple], ty)
            }
            &Expr::Slice { base, start, end, is_inclusive } => {
                self.slice(expr, base, start, end, is_inclusive)
            }
            &Expr::Range { start, end, is_inclusive } => self.range(expr, start, end, is_inclusive),
            Expr::Call { callee, args } => self.call_expr(expr, *callee, args),
            Expr::MethodCall { receiver, args, .. } => self.call_expr(expr, *receiver, args),
            &Expr::Unary { op, operand } => self.unary(expr, op, operand),
            &Expr::Binary { op, lhs, rhs } => self.binary(expr, op, lhs, rhs),
            Expr::And { .. } | Expr::Or { .. } | Expr::Matches { .. } => self.condition_value(expr),
            Expr::Try(operand) => self.try_(expr, *operand),
            &Expr::Otherwise { value, fallback } => self.otherwise(expr, value, fallback),
            Expr::Block { stmts, tail } => self.scoped(|this| {
                this.stmts(stmts, *tail)?;
                match *tail {
                    Some(tail) => this.value_as(tail, ty),
                    None if ty == Ty::UNIT => Ok(this.builder.unit()),
                    None => this.unreachable(),
                }
            }),
            Expr::If { .. } | Expr::Match { .. } | Expr::Loop { .. } => {
                let end = self.branching(expr, (ty != Ty::UNIT).then_some(ty))?;
                self.enter_for_value(end)
            }
            &Expr::Break { target, value } => self.break_(expr, target, value),
            Expr::Continue { target } => self.continue_(expr, *target),
            Expr::Return(operand) => self.return_(expr, *operand),
            Expr::Yield(operand) => {
                Ok(self.yield_(expr, *operand)?.unwrap_or_else(|| self.builder.unit()))
            }
        }
    }

    /// Lowers an `if`, `match` or `loop`, and gives the label at which its branches meet.
    fn branching(&mut self, expr: ExprId, ty: Option<Ty>) -> Flow<Label> {
        self.at_expr(expr);
        match &self.body[expr] {
            Expr::If { branches, else_branch } => Ok(self.if_(branches, *else_branch, ty)),
            Expr::Match { target, subject, arms } => self.match_(*target, *subject, arms, ty),
            &Expr::Loop { target, body } => Ok(self.loop_(target, body, ty)),
            _ => unreachable!("this expression has no branches"),
        }
    }

    pub(super) fn literal(&mut self, literal: &Literal, ty: Ty) -> Flow<Value> {
        if let (Literal::Int(value), TyKind::Param { .. }) = (literal, ty.kind()) {
            let written = if i64::try_from(*value).is_ok() { Ty::INT } else { Ty::UINT };
            let value = self.literal(literal, written)?;
            return self.emit(Op::Unary(UnaryOp::Convert), &[value], ty);
        }
        self.emit(Op::Const(constant(literal, ty)), &[], ty)
    }

    /// Evaluates the fields as written, and stores them as declared.
    fn struct_literal(&mut self, expr: ExprId, fields: &[FieldInit], ty: Ty) -> Flow<Value> {
        let mut values = Vec::with_capacity(fields.len());
        for field in fields {
            values.push((field.name, self.value(field.value)?));
        }
        let TyKind::Struct(id) = ty.kind() else { unreachable!("the literal is of a struct") };
        let data = type_data(self.db, TypeDef::Struct(id));
        if !values.iter().zip(&data.fields).all(|((name, _), field)| *name == field.name) {
            values.sort_by_cached_key(|&(name, _)| data.field_index(name));
        }
        let values: Values = values.into_iter().map(|(_, value)| value).collect();
        self.at_expr(expr);
        self.emit(Op::New, &values, ty)
    }
}

/// A literal of a primitive type.
pub(super) fn constant(literal: &Literal, ty: Ty) -> Constant {
    match *literal {
        Literal::Bool(value) => Constant::Bits(value.into()),
        Literal::Byte(value) => Constant::Bits(value.into()),
        Literal::Int(value) if ty == Ty::FLOAT => Constant::Bits((value as f64).to_bits()),
        Literal::Int(value) => Constant::Bits(value as u64),
        Literal::Float(bits) => Constant::Bits(bits.value().to_bits()),
        Literal::Str(ref text) => Constant::Str((**text).into()),
    }
}
