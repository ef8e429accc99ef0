//! The dispatch over all expressions, with operators and literals.

use leaf_diagnostics::TextRange;
use leaf_syntax::{LiteralValue, ast};

use super::{Lowering, Usage};
use crate::items::NameMap;
use crate::resolve::Wanted;
use crate::{
    BinaryOp, Element, Expr, ExprId, FieldInit, FloatBits, Literal, MapEntry, StringPart, UnaryOp,
    codes,
};

impl Lowering<'_> {
    pub(super) fn expr(&mut self, expr: &ast::Expr) -> ExprId {
        self.expr_as(expr, Usage::Value)
    }

    /// An absent expression is a syntax error in the node at `parent`.
    pub(super) fn required_expr(&mut self, expr: Option<ast::Expr>, parent: TextRange) -> ExprId {
        match expr {
            Some(expr) => self.expr(&expr),
            None => self.alloc_error([], parent),
        }
    }

    pub(super) fn expr_as(&mut self, expr: &ast::Expr, usage: Usage) -> ExprId {
        let range = expr.range();
        let lowered = match expr {
            ast::Expr::Name(name) => match name.name() {
                Some(name) => return self.name_value(&name),
                None => Expr::Error(Box::default()),
            },
            ast::Expr::Field(_) | ast::Expr::Index(_) => {
                let operand = self.operand(expr, Wanted::Value);
                return self.value(operand, range, None);
            }
            ast::Expr::Paren(paren) => return self.required_expr(paren.expr(), range),
            ast::Expr::Call(call) => return self.call(call),
            ast::Expr::Binary(binary) => return self.binary(binary),
            ast::Expr::Matches(matches) => return self.matches_as_value(matches),
            ast::Expr::Lambda(lambda) => return self.lambda(lambda),
            ast::Expr::If(expr) => return self.if_expr(expr, usage),
            ast::Expr::Match(expr) => return self.match_expr(expr, usage),
            ast::Expr::Loop(expr) => return self.loop_expr(expr),
            ast::Expr::Break(expr) => return self.break_expr(expr),
            ast::Expr::Continue(expr) => return self.continue_expr(expr),
            ast::Expr::Return(expr) => return self.return_expr(expr),
            ast::Expr::Try(expr) => return self.try_expr(expr),
            ast::Expr::Yield(expr) => return self.yield_expr(expr),
            ast::Expr::Literal(literal) => literal_expr(literal, false),
            ast::Expr::InterpolatedString(string) => self.interpolation(string),
            ast::Expr::Tuple(tuple) => {
                Expr::Tuple(tuple.elements().map(|e| self.expr(&e)).collect())
            }
            ast::Expr::List(list) => Expr::List(list.elements().map(|e| self.element(e)).collect()),
            ast::Expr::Map(map) => Expr::Map(map.elements().map(|e| self.map_entry(e)).collect()),
            ast::Expr::Struct(literal) => self.struct_literal(literal),
            ast::Expr::Unary(unary) => self.unary(unary),
            ast::Expr::Range(expr) => Expr::Range {
                start: self.required_expr(expr.start(), range),
                end: self.required_expr(expr.end(), range),
                is_inclusive: expr.is_inclusive(),
            },
            ast::Expr::Underscore(_) => {
                let message = "`_` discards a value, and cannot be read";
                self.report_with_help(codes::DISCARD_READ, range, message, "give the value a name");
                Expr::Error(Box::default())
            }
            ast::Expr::FnType(_) => {
                self.report(codes::NOT_A_VALUE, range, "this is a function type, not a value");
                Expr::Error(Box::default())
            }
            ast::Expr::Error(_) => Expr::Error(Box::default()),
        };
        self.alloc(lowered, range)
    }

    fn unary(&mut self, unary: &ast::UnaryExpr) -> Expr {
        let op = match (unary.op(), unary.operand()) {
            (Some(ast::UnaryOp::Neg), Some(ast::Expr::Literal(literal))) if is_number(&literal) => {
                return literal_expr(&literal, true);
            }
            (Some(ast::UnaryOp::Neg), _) => Some(UnaryOp::Negate),
            (Some(ast::UnaryOp::Not), _) => Some(UnaryOp::Not),
            (Some(ast::UnaryOp::BitNot), _) => Some(UnaryOp::BitNot),
            (None, _) => None,
        };
        let operand = self.required_expr(unary.operand(), unary.range());
        op.map_or_else(|| Expr::Error(Box::new([operand])), |op| Expr::Unary { op, operand })
    }

    fn binary(&mut self, binary: &ast::BinaryExpr) -> ExprId {
        let (op, operator) = operator_of(binary);
        if op == Some(ast::BinaryOp::Pipeline) {
            return self.pipe(binary);
        }
        let lhs = self.required_expr(binary.lhs(), binary.range());
        let rhs = self.required_expr(binary.rhs(), binary.range());
        let expr = match (op, op.and_then(binary_op)) {
            (_, Some(op)) => Expr::Binary { op, lhs, rhs },
            (Some(ast::BinaryOp::And), _) => Expr::And { lhs, rhs },
            (Some(ast::BinaryOp::Or), _) => Expr::Or { lhs, rhs, joins: Vec::new() },
            (Some(ast::BinaryOp::Otherwise), _) => Expr::Otherwise { value: lhs, fallback: rhs },
            _ => Expr::Error(Box::new([lhs, rhs])),
        };
        self.alloc_named(expr, binary.range(), operator)
    }

    fn interpolation(&mut self, string: &ast::InterpolatedString) -> Expr {
        let parts = string.parts().into_iter().map(|part| match part {
            ast::StringPart::Text(text) => StringPart::Text(text.into()),
            ast::StringPart::Interpolation(part) => {
                let reported = self.resolver.diagnostics.len();
                let value = self.required_expr(part.expr(), part.range());
                if let (Some(error), Expr::Error(_)) =
                    (self.resolver.diagnostics.get_mut(reported), &self.body[value])
                    && error.fixes.is_empty()
                {
                    error.helps.push(
                        "`{` in a string starts an interpolation; for the brace itself write `\\{`"
                            .to_owned(),
                    );
                }
                StringPart::Value { value, spec: part.format_spec() }
            }
        });
        Expr::Interpolation(parts.collect())
    }

    fn element(&mut self, element: ast::ListElement) -> Element {
        match element {
            ast::ListElement::Expr(value) => Element { value: self.expr(&value), is_spread: false },
            ast::ListElement::Spread(spread) => Element {
                value: self.required_expr(spread.expr(), spread.range()),
                is_spread: true,
            },
        }
    }

    fn map_entry(&mut self, element: ast::MapElement) -> MapEntry {
        let entry = match element {
            ast::MapElement::Entry(entry) => entry,
            ast::MapElement::Spread(spread) => {
                return MapEntry::Spread(self.required_expr(spread.expr(), spread.range()));
            }
        };
        let written_key = entry.key();
        let key = match &written_key {
            Some(ast::MapKey::Name(name)) => {
                self.alloc(Expr::Literal(Literal::Str(name.text().into())), name.range())
            }
            Some(ast::MapKey::Expr(key)) => self.expr(key),
            None => self.alloc_error([], entry.range()),
        };
        let value = match (entry.value(), written_key) {
            (None, Some(ast::MapKey::Name(name))) => self.name_value(&name),
            (value, _) => self.required_expr(value, entry.range()),
        };
        MapEntry::Pair { key, value }
    }

    fn struct_literal(&mut self, literal: &ast::StructExpr) -> Expr {
        let ty = self.resolver.required_type(literal.ty().map(ast::Type::Path), literal.range());
        let mut seen = NameMap::default();
        let fields = literal.fields().filter_map(|field| {
            let written = field.name()?;
            let value = match field.value() {
                Some(value) => self.expr(&value),
                None => self.name_value(&written),
            };
            Some(FieldInit { name: self.label_value(&mut seen, &written, value, "field")?, value })
        });
        Expr::Struct { ty, fields: fields.collect() }
    }
}

pub(super) fn operator_of(binary: &ast::BinaryExpr) -> (Option<ast::BinaryOp>, TextRange) {
    match binary.op_token() {
        Some(token) => (ast::BinaryOp::from_token(token.kind()), token.text_range()),
        None => (None, binary.range()),
    }
}

fn is_number(literal: &ast::Literal) -> bool {
    matches!(literal.value(), Some(LiteralValue::Int(_) | LiteralValue::Float(_)))
}

fn literal_expr(literal: &ast::Literal, is_negated: bool) -> Expr {
    literal_value(literal, is_negated).map_or_else(|| Expr::Error(Box::default()), Expr::Literal)
}

/// `None` for a malformed literal. `is_negated` affects only numbers.
pub(super) fn literal_value(literal: &ast::Literal, is_negated: bool) -> Option<Literal> {
    Some(match literal.value()? {
        LiteralValue::Int(magnitude) => {
            // Whatever does not fit here is far outside every type, and stays so.
            let magnitude = i128::try_from(magnitude).unwrap_or(i128::MAX);
            Literal::Int(if is_negated { -magnitude } else { magnitude })
        }
        LiteralValue::Float(value) => {
            Literal::Float(FloatBits::new(if is_negated { -value } else { value }))
        }
        LiteralValue::Byte(value) => Literal::Byte(value),
        LiteralValue::Bool(value) => Literal::Bool(value),
        LiteralValue::Str(text) => Literal::Str(text.into()),
    })
}

/// `None` for the operators that do not simply evaluate both operands.
pub(super) fn binary_op(op: ast::BinaryOp) -> Option<BinaryOp> {
    use ast::BinaryOp as Written;
    Some(match op {
        Written::Add => BinaryOp::Add,
        Written::Sub => BinaryOp::Subtract,
        Written::Mul => BinaryOp::Multiply,
        Written::Div => BinaryOp::Divide,
        Written::Rem => BinaryOp::Remainder,
        Written::Shl => BinaryOp::ShiftLeft,
        Written::Shr => BinaryOp::ShiftRight,
        Written::BitAnd => BinaryOp::BitAnd,
        Written::BitXor => BinaryOp::BitXor,
        Written::BitOr => BinaryOp::BitOr,
        Written::Eq => BinaryOp::Equal,
        Written::Ne => BinaryOp::NotEqual,
        Written::Lt => BinaryOp::Less,
        Written::Le => BinaryOp::LessEqual,
        Written::Gt => BinaryOp::Greater,
        Written::Ge => BinaryOp::GreaterEqual,
        Written::And | Written::Or | Written::Pipeline | Written::Otherwise => return None,
    })
}
