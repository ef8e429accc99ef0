//! Arithmetic, comparisons, logic and ranges.

use leaf_hir::{BinaryOp, Expr, ExprId, Join, Literal, UnaryOp};

use super::Context;
use super::expect::{Expect, Why};
use super::literals::literal_fits;
use super::obligations::Cause;
use crate::problem::{Change, Place, Problem};
use crate::{Ty, TyKind, codes};

/// An operand with its type.
#[derive(Clone, Copy)]
pub(super) struct Operand {
    pub(super) expr: ExprId,
    pub(super) ty: Ty,
}

impl Context<'_> {
    pub(super) fn infer_unary(&mut self, expr: ExprId, op: UnaryOp, operand: ExprId) -> Ty {
        let (interface, cause) = match op {
            UnaryOp::Not => {
                self.check(operand, Ty::BOOL, Why::Condition);
                return Ty::BOOL;
            }
            UnaryOp::Negate => (self.lang.number, Cause::Negation),
            UnaryOp::BitNot => (self.lang.integer, Cause::Operator("~")),
        };
        let ty = self.infer(operand, Expect::Any);
        if self.require_interface(ty, interface, expr.into(), cause) { ty } else { Ty::ERROR }
    }

    pub(super) fn infer_binary(
        &mut self,
        expr: ExprId,
        op: BinaryOp,
        lhs: ExprId,
        rhs: ExprId,
    ) -> Ty {
        let lhs = Operand { expr: lhs, ty: self.infer(lhs, Expect::Any) };
        match op {
            BinaryOp::Equal | BinaryOp::NotEqual => {
                self.infer_comparison(expr, op, self.lang.equatable, lhs, rhs)
            }
            BinaryOp::Less | BinaryOp::LessEqual | BinaryOp::Greater | BinaryOp::GreaterEqual => {
                self.infer_comparison(expr, op, self.lang.comparable, lhs, rhs)
            }
            _ => self.infer_arithmetic(Place::ExprName(expr), op, lhs, rhs),
        }
    }

    /// Infers an operand, which if it is an integer literal prefers to be of type `like`.
    pub(super) fn infer_operand(&mut self, expr: ExprId, like: Ty) -> Operand {
        let expect = match self.body[expr] {
            Expr::Literal(_) => Expect::Type(like, Why::Unstated),
            _ => Expect::Any,
        };
        Operand { expr, ty: self.infer(expr, expect) }
    }

    /// The operators that give the type of their left side, in an expression or an assignment.
    pub(super) fn infer_arithmetic(
        &mut self,
        place: Place,
        op: BinaryOp,
        lhs: Operand,
        rhs: ExprId,
    ) -> Ty {
        let is_shift = matches!(op, BinaryOp::ShiftLeft | BinaryOp::ShiftRight);
        let is_bitwise =
            is_shift || matches!(op, BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor);
        let rhs = self.infer_operand(rhs, if is_shift { Ty::INT } else { lhs.ty });
        if self.is_never(lhs.ty) {
            return Ty::NEVER;
        }
        if is_shift {
            self.require_integer(rhs, "a shift count");
        } else if !self.is_never(rhs.ty) && !self.solver.unify(lhs.ty, rhs.ty) {
            let problem = self.mismatched_operands(place, op, lhs, rhs);
            return self.fail(problem);
        }
        let interface = if is_bitwise { self.lang.integer } else { self.lang.number };
        let is_valid = rhs.ty != Ty::ERROR
            && self.require_interface(lhs.ty, interface, place, Cause::Operator(op.symbol()));
        if is_valid { lhs.ty } else { Ty::ERROR }
    }

    pub(super) fn require_integer(&mut self, operand: Operand, role: &'static str) {
        let place = operand.expr.into();
        self.require_interface(operand.ty, self.lang.integer, place, Cause::Role(role));
    }

    fn infer_comparison(
        &mut self,
        expr: ExprId,
        op: BinaryOp,
        interface: leaf_hir::InterfaceId,
        lhs: Operand,
        rhs: ExprId,
    ) -> Ty {
        // Integer types may mix, so a literal that the other side cannot hold is simply an `int`.
        let like = match self.body[rhs] {
            Expr::Literal(Literal::Int(value)) if !literal_fits(value, lhs.ty) => Ty::INT,
            _ => lhs.ty,
        };
        let rhs = self.infer_operand(rhs, like);
        if let Expr::Literal(Literal::Int(value)) = self.body[lhs.expr]
            && !literal_fits(value, rhs.ty)
        {
            self.solver.default_root(lhs.ty);
        }
        let (left, right) = (self.solver.shallow(lhs.ty), self.solver.shallow(rhs.ty));
        let are_integers = self.solver.is_integer(left) && self.solver.is_integer(right);
        if are_integers || left == Ty::NEVER || right == Ty::NEVER {
            return Ty::BOOL;
        }
        let place = Place::ExprName(expr);
        let compared = if self.try_coerce(rhs.expr, right, left) {
            left
        } else if self.try_coerce(lhs.expr, left, right) {
            right
        } else {
            let problem = self.mismatched_operands(place, op, lhs, rhs);
            self.report(problem);
            return Ty::BOOL;
        };
        if !self.solver.is_number(compared) && right != Ty::ERROR {
            self.require_interface(compared, interface, place, Cause::Comparison(expr));
        }
        Ty::BOOL
    }

    fn mismatched_operands(
        &mut self,
        place: Place,
        op: BinaryOp,
        lhs: Operand,
        rhs: Operand,
    ) -> Problem {
        let (left, right) = (self.for_display(lhs.ty), self.for_display(rhs.ty));
        let (left_name, right_name) = self.show_both(left, right);
        let symbol = op.symbol();
        let are_numbers = left.is_number() && right.is_number();
        let (code, message) = if are_numbers {
            (
                codes::MIXED_NUMBERS,
                format!("`{symbol}` cannot mix `{left_name}` and `{right_name}`"),
            )
        } else {
            let message =
                format!("`{symbol}` cannot be applied to `{left_name}` and `{right_name}`");
            (codes::INVALID_OPERAND, message)
        };
        let mut problem = Problem::error(code, place, message);
        if let Place::ExprName(_) = place {
            problem = problem.also(lhs.expr, format!("`{left_name}`"));
        }
        problem = problem.also(rhs.expr, format!("`{right_name}`"));
        let (lhs, rhs) = (Operand { ty: left, ..lhs }, Operand { ty: right, ..rhs });
        if are_numbers {
            let width =
                |ty| [Ty::BYTE, Ty::UINT, Ty::INT, Ty::FLOAT].iter().position(|&it| it == ty);
            let is_assignment = !matches!(place, Place::ExprName(_));
            if is_assignment && right == Ty::FLOAT {
                problem =
                    problem.help("a variable that starts as `0` is an `int`; `0.0` is a `float`");
            }
            return match is_assignment || width(left) > width(right) {
                true => self.propose_conversion(problem, rhs, left),
                false => self.propose_conversion(problem, lhs, right),
            };
        }
        match (op, left == Ty::STR, right == Ty::STR) {
            (BinaryOp::Add, true, _) | (BinaryOp::Add, _, true) => {
                let other = if left == Ty::STR { rhs } else { lhs };
                if self.payload(other.ty) != Some(Ty::STR) {
                    let change = self.method_call(other.expr, "toString");
                    return problem.advise("interpolate the value as in `\"text {value}\"`").fix(
                        "or turn it into text",
                        other.expr,
                        change,
                    );
                }
            }
            (BinaryOp::Multiply, true, _) => return problem.advise("write `text.repeat(count)`"),
            (BinaryOp::Multiply, ..) if left.kind() == TyKind::List => {
                return problem.advise("write `List.filled(count, item)`");
            }
            (BinaryOp::Remainder, true, _) => {
                return problem.advise("interpolate the value as in `\"text {value}\"`");
            }
            _ => {}
        }
        let is_equality = matches!(op, BinaryOp::Equal | BinaryOp::NotEqual);
        for (one, other) in [(lhs, rhs), (rhs, lhs)] {
            if is_equality && self.payload(other.ty) == Some(one.ty) {
                let advised = problem.advise("wrap the value in `Some(...)`");
                return advised.fix("wrap it", one.expr, Change::surround("Some(", ")"));
            } else if self.payload(one.ty) == Some(other.ty) && !is_equality {
                return self.propose_unwrapping(problem, one.ty);
            } else if one.ty == Ty::STR && other.ty == Ty::BYTE {
                return problem.advise("a byte is written as in `b'a'`");
            }
        }
        problem
    }

    /// `&&` or `||`, with the names that both sides of an `||` bind.
    pub(super) fn infer_logic(&mut self, lhs: ExprId, rhs: ExprId, joins: &[Join]) -> Ty {
        self.check(lhs, Ty::BOOL, Why::Condition);
        self.check(rhs, Ty::BOOL, Why::Condition);
        for join in joins {
            let (left, right) = (self.out.local_ty(join.left), self.out.local_ty(join.right));
            let mut merged = left;
            if !self.solver.unify(left, right) {
                let name = self.body[join.merged].name;
                let (left, right) = self.show_both(left, right);
                let message =
                    format!("`{name}` is `{left}` on one side of `||` and `{right}` on the other");
                let problem =
                    Problem::error(codes::BINDING_WITH_TWO_TYPES, join.first_use, message)
                        .label("so it cannot be used here")
                        .also(Place::Local(join.left), format!("`{left}`"))
                        .also(Place::Local(join.right), format!("`{right}`"));
                merged = self.fail(problem);
            }
            self.out.locals.insert(join.merged, merged);
        }
        Ty::BOOL
    }

    pub(super) fn infer_range(&mut self, ends: [ExprId; 2]) -> Ty {
        let ends = ends.map(|end| self.infer_operand(end, Ty::INT));
        for end in ends {
            self.require_integer(end, "the end of a range");
        }
        let are_bytes = ends.iter().all(|end| self.solver.shallow(end.ty) == Ty::BYTE);
        Ty::new(TyKind::Struct(if are_bytes { self.lang.byte_range } else { self.lang.range }), &[])
    }
}
