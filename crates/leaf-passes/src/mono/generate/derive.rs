//! Derived `equals`, `compare` and `hash`: by variant first, and then part by part.
//!
//! An object is not taken to equal itself without a look inside, since it may hold a NaN.

use leaf_hir::{Db, lang_items};
use leaf_mir::{Comparison, Function, Op, UnaryOp};
use leaf_types::{Derived, Ty, TyKind};

use super::emitter::Emitter;
use super::shape::{Shape, is_enum, shapes};
use crate::mono::Mono;

/// The index of `Ordering.Equal`.
const EQUAL: u32 = 1;

pub(super) fn equals(mono: &mut Mono<'_>, ty: Ty) -> Function {
    let mut code = Emitter::method(mono, ty, "equals", Ty::BOOL);
    let (left, right) = (code.input("self", ty), code.input("other", ty));
    if is_enum(ty) {
        let (left, right) = (code.tag(left), code.tag(right));
        let is_equal = code.compare(Comparison::Equal, left, right);
        code.return_unless(is_equal, |code| code.bool(false));
    }
    code.return_by_shape(left, &shapes_with_parts(code.db, ty), |code, shape| {
        let mut is_equal = None;
        for part in &shape.parts {
            if let Some(is_equal) = is_equal {
                code.return_unless(is_equal, |code| code.bool(false));
            }
            let operands = [code.read(left, part), code.read(right, part)];
            let equals = code.mono.call_derivable(Derived::Equals, part.ty);
            is_equal = Some(code.apply(equals, &operands, Ty::BOOL));
        }
        is_equal.expect("the shape has parts")
    });
    let result = code.bool(true);
    code.finish_with(result)
}

pub(super) fn compare(mono: &mut Mono<'_>, ty: Ty) -> Function {
    let ordering = Ty::new(TyKind::Enum(lang_items(mono.db).ordering), &[]);
    let mut code = Emitter::method(mono, ty, "compare", ordering);
    let (left, right) = (code.input("self", ty), code.input("other", ty));
    let return_if_unequal = |code: &mut Emitter<'_, '_>, order| {
        let is_equal = code.is_variant(order, EQUAL);
        code.return_unless(is_equal, |_| order);
    };
    if is_enum(ty) {
        let tags = [code.tag(left), code.tag(right)];
        let compare = code.mono.call_derivable(Derived::Compare, Ty::INT);
        let order = code.apply(compare, &tags, ordering);
        return_if_unequal(&mut code, order);
    }
    code.return_by_shape(left, &shapes_with_parts(code.db, ty), |code, shape| {
        let mut order = None;
        for part in &shape.parts {
            if let Some(order) = order {
                return_if_unequal(code, order);
            }
            let operands = [code.read(left, part), code.read(right, part)];
            let compare = code.mono.call_derivable(Derived::Compare, part.ty);
            order = Some(code.apply(compare, &operands, ordering));
        }
        order.expect("the shape has parts")
    });
    let result = code.op(Op::Variant(EQUAL), &[], ordering);
    code.finish_with(result)
}

pub(super) fn hash(mono: &mut Mono<'_>, ty: Ty) -> Function {
    let mut code = Emitter::method(mono, ty, "hash", Ty::UINT);
    let value = code.input("self", ty);
    let start = if is_enum(ty) { code.tag(value) } else { code.int(0) };
    let start = code.op(Op::Unary(UnaryOp::Wrap), &[start], Ty::UINT);
    code.return_by_shape(value, &shapes_with_parts(code.db, ty), |code, shape| {
        shape.parts.iter().fold(start, |state, part| {
            let operand = code.read(value, part);
            let hash = code.mono.call_derivable(Derived::Hash, part.ty);
            let hash = code.apply(hash, &[operand], Ty::UINT);
            code.call_prelude("combineHashes", &[state, hash])
        })
    });
    code.finish_with(start)
}

fn shapes_with_parts(db: &dyn Db, ty: Ty) -> Vec<Shape> {
    shapes(db, ty).into_iter().filter(|shape| !shape.parts.is_empty()).collect()
}
