//! The text of tuples, enums and structs, and the `:?` form of every type.
//!
//! The text of a part is appended to that of the whole, not made apart and then copied, so a deeply
//! nested value takes linear time.

use leaf_hir::{TypeDef, lang_items, type_data};
use leaf_mir::{Function, Op, Value};
use leaf_types::{Derived, Implementation, Instance, Ty, TyKind, derivable_method, implementation};

use super::Generated;
use super::emitter::Emitter;
use super::shape::{Shape, shapes};
use crate::mono::Mono;
use crate::mono::calls::{Action, Signature, own_method, prelude};
use crate::mono::dispatch::Message;

/// How a value is written inside another. A string is quoted in both.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::mono) enum Style {
    /// By its `toString`.
    Plain,
    /// By its structure, whether or not it has a `toString`.
    Debug,
}

impl Mono<'_> {
    /// `(value) -> str`
    pub(in crate::mono) fn text(&mut self, style: Style, ty: Ty) -> Action {
        self.ready_made_text(style, ty)
            .unwrap_or_else(|| self.call_generated(Generated::Text(style, ty)))
    }

    /// How to get the text, unless its code has to be generated.
    fn ready_made_text(&mut self, style: Style, ty: Ty) -> Option<Action> {
        let (db, lang) = (self.db, lang_items(self.db));
        Some(match ty.kind() {
            TyKind::Never => Action::IMPOSSIBLE,
            TyKind::Str => self.call(prelude(db, "quoteText", &[])),
            _ if style == Style::Plain || ty.is_primitive() => {
                let function = derivable_method(db, Derived::ToString);
                let to_string = Instance { function, type_args: [ty].into() };
                if matches!(implementation(db, &to_string), Implementation::Derived(_)) {
                    return None;
                }
                self.call(to_string)
            }
            TyKind::Interface(_) => self.call_virtual(ty, Message::DebugText),
            TyKind::List => self.call(prelude(db, "debugList", ty.args())),
            TyKind::Struct(id) if id == lang.map => self.call(prelude(db, "debugMap", ty.args())),
            TyKind::Struct(id) if id == lang.set => self.call(prelude(db, "debugSet", ty.args())),
            TyKind::Struct(id) if id == lang.range || id == lang.byte_range => {
                self.call_derivable(Derived::ToString, ty)
            }
            // Any other type of the library may hide its insides behind a method of this name.
            TyKind::Struct(id) if id.module(db).is_std(db) => {
                self.call(own_method(db, ty, "debugForm")?)
            }
            _ => return None,
        })
    }
}

pub(super) fn text(mono: &mut Mono<'_>, style: Style, ty: Ty) -> Function {
    let name = if style == Style::Plain { "toString" } else { "debug-text" };
    let mut code = Emitter::method(mono, ty, name, Ty::STR);
    let value = code.input("self", ty);
    let empty = code.str("");
    let text = code.append_value(empty, style, value);
    code.finish_with(text)
}

pub(super) fn append_text(mono: &mut Mono<'_>, style: Style, ty: Ty) -> Function {
    let name = if style == Style::Plain { "append-text" } else { "append-debug-text" };
    let mut code = Emitter::method(mono, ty, name, Ty::STR);
    let (text, value) = (code.input("text", Ty::STR), code.input("self", ty));
    let shapes = shapes(code.db, ty);
    let text = match ty.kind() {
        TyKind::Function { .. } => code.append_literal(text, "<fn>"),
        TyKind::Generator => code.append_literal(text, "<generator>"),
        TyKind::Struct(id) => {
            code.append_struct(text, style, value, TypeDef::Struct(id), &shapes[0])
        }
        TyKind::Enum(id) => {
            let variants = &type_data(code.db, TypeDef::Enum(id)).variants;
            code.return_by_shape(value, &shapes, |code, shape| {
                let name = variants[shape.variant.unwrap_or_default() as usize].name.as_str();
                if shape.parts.is_empty() {
                    return code.append_literal(text, name);
                }
                code.append_bracketed(text, style, value, name, shape)
            });
            return code.finish();
        }
        _ if ty == Ty::UNIT => code.append_literal(text, "()"),
        _ => code.append_bracketed(text, style, value, "", &shapes[0]),
    };
    code.finish_with(text)
}

pub(super) fn format(mono: &mut Mono<'_>, ty: Ty) -> Function {
    let format_text = prelude(mono.db, "formatText", &[]);
    let spec = Signature::of(mono.db, &format_text).params[1];
    let mut code = Emitter::method(mono, ty, "format-text", Ty::STR);
    let (value, spec) = (code.input("self", ty), code.input("spec", spec));
    let to_string = code.mono.call_derivable(Derived::ToString, ty);
    let text = code.apply(to_string, &[value], Ty::STR);
    let text = code.call(format_text, &[text, spec]);
    code.finish_with(text)
}

impl Emitter<'_, '_> {
    fn append_literal(&mut self, text: Value, literal: &str) -> Value {
        let literal = self.str(literal);
        self.call_prelude("concatenate", &[text, literal])
    }

    fn append_value(&mut self, text: Value, style: Style, value: Value) -> Value {
        let ty = self.ty(value);
        if let Some(action) = self.mono.ready_made_text(style, ty) {
            let piece = self.apply(action, &[value], Ty::STR);
            return self.call_prelude("concatenate", &[text, piece]);
        }
        let append = self.mono.call_generated(Generated::AppendText(style, ty));
        self.apply(append, &[text, value], Ty::STR)
    }

    /// `Name(1, "a")`, for a shape with parts.
    fn append_bracketed(
        &mut self,
        mut text: Value,
        style: Style,
        value: Value,
        name: &str,
        shape: &Shape,
    ) -> Value {
        let opening = format!("{name}(");
        for (position, part) in shape.parts.iter().enumerate() {
            text = self.append_literal(text, if position == 0 { &opening } else { ", " });
            let part = self.read(value, part);
            text = self.append_value(text, style, part);
        }
        self.append_literal(text, ")")
    }

    /// `Name { x: 1, y: 2 }`, or `...` for an object that is already being written.
    fn append_struct(
        &mut self,
        mut text: Value,
        style: Style,
        value: Value,
        definition: TypeDef,
        shape: &Shape,
    ) -> Value {
        let data = type_data(self.db, definition);
        if shape.parts.is_empty() {
            return self.append_literal(text, &format!("{} {{}}", data.name));
        }
        let may_hold_itself = shape.parts.iter().any(|part| !part.ty.is_primitive());
        if may_hold_itself {
            let address = self.op(Op::Address, &[value], Ty::UINT);
            let is_new = self.call_prelude("enterText", &[address]);
            self.return_unless(is_new, |code| code.append_literal(text, "..."));
        }
        let opening = format!("{} {{", data.name);
        for (position, (field, part)) in data.fields.iter().zip(&shape.parts).enumerate() {
            let separator = if position == 0 { &opening } else { "," };
            text = self.append_literal(text, &format!("{separator} {}: ", field.name));
            let part = self.read(value, part);
            text = self.append_value(text, style, part);
        }
        if may_hold_itself {
            self.call_prelude("leaveText", &[]);
        }
        self.append_literal(text, " }")
    }
}
