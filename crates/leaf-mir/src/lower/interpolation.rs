//! Strings with values inside.
//!
//! Each value becomes text in its turn, before the next is evaluated, and is appended to the text
//! so far. The library appends in place, so the chain fills one buffer.

use leaf_hir::{
    Align, Definition, ExprId, FormatKind, FormatSpec, StringPart, TypeDef, prelude_item, std_item,
};
use leaf_types::{Derived, Ty, TyKind, derivable_method};

use super::{Flow, Lowerer};
use crate::{Callee, Op, Type, Value};

impl Lowerer<'_> {
    pub(super) fn interpolation(&mut self, parts: &[StringPart]) -> Flow<Value> {
        let mut whole = None;
        for part in parts {
            let text = match part {
                StringPart::Text(text) if text.is_empty() => continue,
                StringPart::Text(text) => self.builder.str(text),
                &StringPart::Value { value, spec } => self.text_of(value, spec)?,
            };
            whole = Some(match whole {
                Some(before) => self.concatenate(before, text)?,
                None => text,
            });
        }
        Ok(whole.unwrap_or_else(|| self.builder.str("")))
    }

    fn text_of(&mut self, expr: ExprId, spec: Option<FormatSpec>) -> Flow<Value> {
        let value = self.value(expr)?;
        let ty = self.inference.coerced_ty(expr);
        self.at_expr(expr);
        match spec {
            None if ty == Ty::STR => Ok(value),
            None => {
                self.call_function(derivable_method(self.db, Derived::ToString), &[ty], &[value])
            }
            Some(spec) if spec.kind == FormatKind::Debug => self.debug_text(value, ty, spec),
            Some(spec) => self.format(value, ty, spec),
        }
    }

    fn debug_text(&mut self, value: Value, ty: Ty, spec: FormatSpec) -> Flow<Value> {
        let has_layout = spec.width.is_some() || spec.precision.is_some() || spec.plus;
        // A number is shown as it is printed, and takes a sign, zeros and a precision as usual.
        if has_layout && ty.is_number() {
            return self.format(value, ty, spec);
        }
        let Some(Definition::Function(debug_text)) = std_item(self.db, "intrinsics", "debugText")
        else {
            panic!("`std.intrinsics` must declare `debugText`");
        };
        let text = self.call_function(debug_text, &[ty], &[value])?;
        match spec.width {
            Some(_) => self.format(text, Ty::STR, FormatSpec { precision: None, ..spec }),
            None => Ok(text),
        }
    }

    fn format(&mut self, value: Value, ty: Ty, spec: FormatSpec) -> Flow<Value> {
        let spec = self.spec_value(spec)?;
        self.call(Callee::Format(ty), &[value, spec], Ty::STR)
    }

    /// The prelude's `FormatSpec`, with its fields in the order of their declaration.
    fn spec_value(&mut self, spec: FormatSpec) -> Flow<Value> {
        let Some(Definition::Type(TypeDef::Struct(id))) = prelude_item(self.db, "FormatSpec")
        else {
            panic!("the prelude must declare `FormatSpec`");
        };
        let align = match spec.align {
            None => 0,
            Some(Align::Left) => b'<',
            Some(Align::Center) => b'^',
            Some(Align::Right) => b'>',
        };
        let kind = match spec.kind {
            FormatKind::Display | FormatKind::Debug => 0,
            FormatKind::LowerHex => b'x',
            FormatKind::UpperHex => b'X',
            FormatKind::Octal => b'o',
            FormatKind::Binary => b'b',
            FormatKind::Exponent => b'e',
        };
        let fields = [
            self.builder.str(spec.fill.encode_utf8(&mut [0; 4])),
            self.builder.bits(align.into(), Type::BYTE),
            self.builder.bool(spec.plus),
            self.builder.bool(spec.alternate),
            self.builder.bool(spec.zero),
            self.builder.int(spec.width.map_or(0, i64::from)),
            self.builder.int(spec.precision.map_or(-1, i64::from)),
            self.builder.bits(kind.into(), Type::BYTE),
        ];
        self.emit(Op::New, &fields, Ty::new(TyKind::Struct(id), &[]))
    }
}
