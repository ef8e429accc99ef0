//! One view of tuples, structs and enums, for code that goes through a value part by part.

use leaf_hir::Db;
use leaf_mir::{Op, Value};
use leaf_types::{Ty, TyKind, field_tys, variant_tys};

use super::emitter::Emitter;

/// A tuple, a struct, or one variant of an enum.
pub(super) struct Shape {
    /// The index of the variant, if it is one.
    pub(super) variant: Option<u32>,
    /// Makes a value from the parts.
    pub(super) constructor: Op,
    pub(super) parts: Vec<Part>,
}

pub(super) struct Part {
    accessor: Op,
    pub(super) ty: Ty,
}

/// The shapes that a value of this type can have. Other kinds of type have none.
pub(super) fn shapes(db: &dyn Db, ty: Ty) -> Vec<Shape> {
    let shape = |variant, constructor, types: &[Ty], accessor: &dyn Fn(u32) -> Op| {
        let parts = (0..).zip(types).map(|(index, part)| Part {
            accessor: accessor(index),
            ty: part.substitute(ty.args()),
        });
        Shape { variant, constructor, parts: parts.collect() }
    };
    match ty.kind() {
        TyKind::Tuple => vec![shape(None, Op::Tuple, ty.args(), &Op::Project)],
        TyKind::Struct(id) => vec![shape(None, Op::New, field_tys(db, id), &Op::GetField)],
        TyKind::Enum(id) => (0..)
            .zip(variant_tys(db, id))
            .map(|(variant, types)| {
                let accessor = |field| Op::Payload { variant, field };
                shape(Some(variant), Op::Variant(variant), types, &accessor)
            })
            .collect(),
        _ => Vec::new(),
    }
}

pub(super) fn is_enum(ty: Ty) -> bool {
    matches!(ty.kind(), TyKind::Enum(_))
}

impl Emitter<'_, '_> {
    pub(super) fn read(&mut self, value: Value, part: &Part) -> Value {
        self.op(part.accessor.clone(), &[value], part.ty)
    }

    /// Returns what `result` emits for the shape that the value has. Emitting goes on in the
    /// block for the shapes that are not listed.
    pub(super) fn return_by_shape(
        &mut self,
        value: Value,
        shapes: &[Shape],
        mut result: impl FnMut(&mut Self, &Shape) -> Value,
    ) {
        let Some(first) = shapes.first() else { return };
        let otherwise = self.add_block("otherwise");
        let mut blocks = vec![self.block];
        if first.variant.is_some() {
            blocks = shapes.iter().map(|_| self.add_block("variant")).collect();
            let variants = shapes.iter().filter_map(|shape| shape.variant.map(u64::from));
            let cases: Vec<_> = variants.zip(blocks.iter().copied()).collect();
            let tag = self.tag(value);
            self.switch(tag, &cases, otherwise);
        }
        for (shape, block) in shapes.iter().zip(blocks) {
            self.switch_to(block);
            let result = result(self, shape);
            self.return_(result);
        }
        self.switch_to(otherwise);
    }
}
