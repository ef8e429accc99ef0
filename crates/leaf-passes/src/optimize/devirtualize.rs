//! Calls a method directly where the class of its receiver is known.

use cranelift_entity::SecondaryMap;
use leaf_mir::{Constant, Function, Op, Type, TypeKind, Types, Value};

use super::Context;
use crate::edit::rewrite_instructions;

#[derive(Clone, Copy, Default, PartialEq)]
enum Class {
    /// No object has been seen to reach the value yet.
    #[default]
    Unreached,
    Exactly(Type),
    Unknown,
}

impl Class {
    fn or(self, other: Class) -> Class {
        match (self, other) {
            (Class::Unreached, class) | (class, Class::Unreached) => class,
            _ if self == other => self,
            _ => Class::Unknown,
        }
    }
}

/// The class of each dynamic value that can have only one.
pub(super) struct Classes(SecondaryMap<Value, Class>);

impl Classes {
    pub(super) fn new(function: &Function, types: &Types) -> Classes {
        let is_dynamic = |value| types[function.type_of(value)].kind == TypeKind::Dynamic;
        let mut classes = SecondaryMap::<Value, Class>::new();
        let mut flows: Vec<_> = function.passed_arguments().filter(|it| is_dynamic(it.0)).collect();
        function.parameters().iter().for_each(|&parameter| classes[parameter] = Class::Unknown);
        for instruction in function.instructions().filter(|it| is_dynamic(it.result)) {
            let (result, arguments) = (instruction.result, &instruction.arguments);
            match instruction.op {
                Op::Upcast if is_dynamic(arguments[0]) => flows.push((result, arguments[0])),
                Op::Upcast => classes[result] = Class::Exactly(function.type_of(arguments[0])),
                Op::Const(Constant::Vacant) => {}
                _ => classes[result] = Class::Unknown,
            }
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &(to, from) in &flows {
                let joined = classes[to].or(classes[from]);
                changed |= std::mem::replace(&mut classes[to], joined) != joined;
            }
        }
        Classes(classes)
    }

    pub(super) fn of(&self, value: Value) -> Option<Type> {
        match self.0[value] {
            Class::Exactly(class) => Some(class),
            Class::Unreached | Class::Unknown => None,
        }
    }
}

pub(super) fn devirtualize(function: &mut Function, context: &Context) -> bool {
    if !function.instructions().any(|it| matches!(it.op, Op::CallVirtual(_) | Op::IsClass(_))) {
        return false;
    }
    let classes = Classes::new(function, &context.program.types);
    let mut changed = false;
    rewrite_instructions(function, |function, mut instruction, output| {
        let receiver = instruction.arguments.first().copied();
        match (&instruction.op, receiver.and_then(|receiver| classes.of(receiver))) {
            (Op::IsClass(tested), Some(class)) => {
                instruction.replace_op(Op::Const(Constant::Bits((*tested == class).into())));
                changed = true;
            }
            (Op::CallVirtual(selector), class) => {
                let target = match &context.program.selectors[*selector].targets[..] {
                    [only] => Some(only),
                    targets => targets.iter().find(|target| Some(target.class) == class),
                };
                if let Some(target) = target {
                    let (receiver, location) = (&instruction.arguments[..1], instruction.location);
                    let cast = function.instruction(Op::Downcast, receiver, target.class, location);
                    instruction.op = Op::Call(target.function);
                    instruction.arguments[0] = cast.result;
                    output.push(cast);
                    changed = true;
                }
            }
            _ => {}
        }
        output.push(instruction);
    });
    changed
}
