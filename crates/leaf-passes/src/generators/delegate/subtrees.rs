//! Finds the values that can only be parts of the tree that a generator was given.
//!
//! An enum never changes, so its root keeps every part of it alive. The stack of a walk can then
//! hold bare addresses, and the walk touches no count.

use cranelift_entity::SecondaryMap;
use leaf_mir::{Function, Op, Types, Value};

#[derive(Clone, Copy, Default, PartialEq)]
enum Origin {
    #[default]
    Unreached,
    /// This parameter of the function, or something inside it.
    Within(Value),
    Elsewhere,
}

pub(super) struct Subtrees(SecondaryMap<Value, Origin>);

impl Subtrees {
    pub(super) fn find(function: &Function, types: &Types) -> Subtrees {
        let is_tree = |value| types.is_boxed_enum(function.type_of(value));
        let mut origins = SecondaryMap::<Value, Origin>::new();
        let mut flows: Vec<_> = function.passed_arguments().filter(|it| is_tree(it.0)).collect();
        for &parameter in function.parameters().iter().filter(|&&it| is_tree(it)) {
            origins[parameter] = Origin::Within(parameter);
        }
        for instruction in function.instructions().filter(|it| is_tree(it.result)) {
            match (&instruction.op, &instruction.arguments[..]) {
                (Op::Payload { .. }, &[whole]) if is_tree(whole) => {
                    flows.push((instruction.result, whole))
                }
                _ => origins[instruction.result] = Origin::Elsewhere,
            }
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &(to, from) in &flows {
                let joined = match (origins[to], origins[from]) {
                    (Origin::Unreached, origin) | (origin, Origin::Unreached) => origin,
                    (known, new) if known == new => known,
                    _ => Origin::Elsewhere,
                };
                changed |= std::mem::replace(&mut origins[to], joined) != joined;
            }
        }
        Subtrees(origins)
    }

    /// The parameter that keeps a value alive, if one surely does.
    pub(super) fn root_of(&self, value: Value) -> Option<Value> {
        match self.0[value] {
            Origin::Within(root) => Some(root),
            Origin::Unreached | Origin::Elsewhere => None,
        }
    }
}
