//! Moves the elements out of a tuple that is only ever taken apart.
//!
//! After `(low, high) = split(tree)`, both names would otherwise be retained and the tuple
//! released. Here they take over its counts instead.

use cranelift_entity::{EntitySet, SecondaryMap};
use leaf_mir::analysis::CountedTypes;
use leaf_mir::{Function, ListOp, Op, Type, TypeKind, Types, Value, Values};

use crate::edit::{Substitution, rewrite_instructions};

pub(super) fn unpack_tuples(function: &mut Function, types: &Types, counted: &CountedTypes) {
    let elements = |ty: Type| match &types[ty].kind {
        TypeKind::Tuple(elements) => &elements[..],
        _ => &[],
    };
    let mut tuples = EntitySet::<Value>::new();
    for instruction in function.instructions() {
        let elements = elements(function.type_of(instruction.result));
        if matches!(instruction.op, Op::Call(_) | Op::CallVirtual(_) | Op::List(ListOp::Take))
            && elements.iter().filter(|&&element| counted.contains(element)).count() > 1
        {
            tuples.insert(instruction.result);
        }
    }
    for block in function.blocks.values() {
        let others = block.instructions.iter().filter(|it| !matches!(it.op, Op::Project(_)));
        let used_whole = others.flat_map(|it| it.arguments.iter().copied());
        used_whole.chain(block.terminator.uses()).for_each(|value| _ = tuples.remove(value));
    }
    if tuples.is_empty() {
        return;
    }

    let mut parts = SecondaryMap::<Value, Values>::new();
    let mut projections = Vec::new();
    rewrite_instructions(function, |function, instruction, output| {
        let (tuple, location) = (instruction.result, instruction.location);
        match instruction.op {
            Op::Project(index) if tuples.contains(instruction.arguments[0]) => {
                return projections.push((instruction, index));
            }
            _ => output.push(instruction),
        }
        if tuples.contains(tuple) {
            for (&ty, index) in elements(function.type_of(tuple)).iter().zip(0..) {
                let part = function.instruction(Op::TakePart(index), &[tuple], ty, location);
                parts[tuple].push(part.result);
                output.push(part);
            }
            output.push(function.instruction(Op::Forget, &[tuple], Type::UNIT, location));
        }
    });
    let mut substitution = Substitution::default();
    for (projection, index) in projections {
        let part = parts[projection.arguments[0]][index as usize];
        function.values[part].name = function.values[projection.result].name;
        substitution.replace(projection.result, part);
    }
    substitution.apply(function);
}
