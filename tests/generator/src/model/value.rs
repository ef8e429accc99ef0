//! Values, their order and their text.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::ops::Range;
use std::rc::Rc;

use super::Variables;
use super::containers::Shared;
use super::generators::Coroutine;
use crate::program::{Binding, Expr, Function, Line, Literal, Variant};

/// Sharing can make a small heap's text very long.
const LONGEST_TEXT: usize = 2_000;

#[derive(Clone)]
pub(super) enum Value<'p> {
    Unit,
    Bool(bool),
    /// Of any integer type.
    Integer(i128),
    Float(f64),
    Str(Rc<str>),
    Range(Range<i128>),
    Tuple(Rc<[Value<'p>]>),
    Variant(Variant, Rc<[Value<'p>]>),
    Struct(usize, Rc<RefCell<Vec<Value<'p>>>>),
    Container(Shared<'p>),
    Closure(Code<'p>, Rc<Variables<'p>>),
    Generator(Rc<Coroutine<'p>>),
}

#[derive(Clone, Copy)]
pub(super) enum Code<'p> {
    Function(&'p Function),
    Lambda(&'p [Binding], &'p Expr, Line),
}

impl<'p> Value<'p> {
    pub(super) fn option(value: Option<Value<'p>>) -> Value<'p> {
        match value {
            Some(value) => Value::Variant(Variant::Some, [value].into()),
            None => Value::Variant(Variant::None, [].into()),
        }
    }

    pub(super) fn literal(literal: &Literal) -> Value<'p> {
        match literal {
            Literal::Unit => Value::Unit,
            Literal::Bool(value) => Value::Bool(*value),
            Literal::Integer(value) => Value::Integer(*value),
            Literal::Float(value) => Value::Float(*value),
            Literal::Str(value) => Value::Str(Rc::clone(value)),
        }
    }

    pub(super) fn is_true(&self) -> bool {
        matches!(self, Value::Bool(true))
    }

    pub(super) fn integer(&self) -> i128 {
        let Value::Integer(value) = self else { unreachable!("the type is an integer") };
        *value
    }

    pub(super) fn container(&self) -> &Shared<'p> {
        let Value::Container(it) = self else { unreachable!("the type is a list or a map") };
        it
    }

    pub(super) fn fields(&self) -> &Rc<RefCell<Vec<Value<'p>>>> {
        let Value::Struct(_, fields) = self else { unreachable!("the type is a struct") };
        fields
    }

    /// The elements of a tuple, or the payload of a variant.
    pub(super) fn parts(&self) -> &[Value<'p>] {
        match self {
            Value::Tuple(parts) | Value::Variant(_, parts) => parts,
            _ => unreachable!("the type is a tuple or an enum"),
        }
    }

    /// What an `Option` holds.
    pub(super) fn payload(&self) -> Option<Value<'p>> {
        self.parts().first().cloned()
    }

    /// `None` where a NaN takes part. Only values with no references in them are compared.
    pub(super) fn order(&self, other: &Value<'p>) -> Option<Ordering> {
        let by_parts = || {
            let orders = self.parts().iter().zip(other.parts()).map(|(a, b)| a.order(b));
            orders
                .into_iter()
                .find(|&it| it != Some(Ordering::Equal))
                .unwrap_or(Some(Ordering::Equal))
        };
        match (self, other) {
            (Value::Bool(a), Value::Bool(b)) => a.partial_cmp(b),
            (Value::Integer(a), Value::Integer(b)) => a.partial_cmp(b),
            (Value::Float(a), Value::Float(b)) => a.partial_cmp(b),
            (Value::Str(a), Value::Str(b)) => a.partial_cmp(b),
            (Value::Variant(a, _), Value::Variant(b, _)) if a != b => a.partial_cmp(b),
            _ => by_parts(),
        }
    }

    pub(super) fn equals(&self, other: &Value<'p>) -> bool {
        self.order(other) == Some(Ordering::Equal)
    }

    /// Appends what `:?` shows. `None` if that is too long, as it is for any cycle.
    pub(super) fn show(&self, text: &mut String) -> Option<()> {
        let labelled = |text: &mut String, at: usize| {
            text.push_str(&format!("f{at}: "));
            Some(())
        };
        let plain = |_: &mut String, _| Some(());
        match self {
            Value::Unit => text.push_str("()"),
            Value::Bool(value) => text.push_str(&value.to_string()),
            Value::Integer(value) => text.push_str(&value.to_string()),
            Value::Float(value) => text.push_str(&format!("{value:?}")),
            Value::Str(value) => text.push_str(&format!("{value:?}")),
            Value::Range(_) => unreachable!("ranges are only iterated"),
            Value::Tuple(parts) => show_all(text, "(", parts, plain, ")")?,
            Value::Variant(variant, parts) if parts.is_empty() => text.push_str(&variant.name()),
            Value::Variant(it, parts) => show_all(text, &(it.name() + "("), parts, plain, ")")?,
            Value::Struct(index, fields) => {
                show_all(text, &format!("S{index} {{ "), &fields.borrow(), labelled, " }")?;
            }
            Value::Container(shared) => {
                let container = shared.borrow();
                if let Some(keys) = &container.keys {
                    let key = |text: &mut String, at: usize| {
                        keys[at].show(text).map(|()| text.push_str(": "))
                    };
                    show_all(text, "{", &container.items, key, "}")?;
                } else {
                    show_all(text, "[", &container.items, plain, "]")?;
                }
            }
            Value::Closure(..) => text.push_str("<fn>"),
            Value::Generator(_) => text.push_str("<generator>"),
        }
        Some(())
    }
}

fn show_all(
    text: &mut String,
    open: &str,
    items: &[Value<'_>],
    label: impl Fn(&mut String, usize) -> Option<()>,
    close: &str,
) -> Option<()> {
    text.push_str(open);
    for (at, item) in items.iter().enumerate() {
        (text.len() < LONGEST_TEXT).then_some(())?;
        text.push_str(if at == 0 { "" } else { ", " });
        label(text, at)?;
        item.show(text)?;
    }
    text.push_str(close);
    Some(())
}
