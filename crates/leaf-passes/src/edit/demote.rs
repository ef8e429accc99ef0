//! Turns values back into slots.
//!
//! A pass that adds a way into the middle of a value's live range breaks SSA form. It demotes the
//! value first, stores to the slot on the new path, and lets `promote` work out the parameters.

use cranelift_entity::SecondaryMap;
use leaf_mir::{Function, Instruction, Location, Op, Slot, SlotData, Type, Value};

/// Stores each value to a slot where it is defined, and makes the uses in other blocks load it.
pub(crate) fn demote(
    function: &mut Function,
    values: impl IntoIterator<Item = Value>,
) -> SecondaryMap<Value, Option<Slot>> {
    let mut slots = SecondaryMap::<Value, Option<Slot>>::new();
    for value in values {
        let data = function.values[value];
        let slot = SlotData { ty: data.ty, name: data.name, location: Location::CALLER };
        slots[value].get_or_insert_with(|| function.slots.push(slot));
    }

    let mut homes = SecondaryMap::new();
    for block in function.blocks.keys() {
        let data = &function.blocks[block];
        if !data.definitions().chain(data.uses()).any(|value| slots[value].is_some()) {
            continue;
        }
        for value in data.definitions().filter(|&value| slots[value].is_some()) {
            homes[value] = Some(block);
        }
        let mut data = data.clone();
        let mut output = Vec::with_capacity(data.instructions.len() + 4);
        let store = |function: &mut Function, output: &mut Vec<Instruction>, value: Value| {
            if let Some(slot) = slots[value] {
                let op = Op::StoreSlot(slot);
                output.push(function.instruction(op, &[value], Type::UNIT, Location::CALLER));
            }
        };
        let load = |function: &mut Function, output: &mut Vec<Instruction>, value: &mut Value| {
            if let Some(slot) = slots[*value].filter(|_| homes[*value] != Some(block)) {
                let ty = function.type_of(*value);
                let load = function.instruction(Op::LoadSlot(slot), &[], ty, Location::CALLER);
                *value = load.result;
                output.push(load);
            }
        };
        for &parameter in &data.parameters {
            store(function, &mut output, parameter);
        }
        for mut instruction in std::mem::take(&mut data.instructions) {
            instruction.arguments.iter_mut().for_each(|it| load(function, &mut output, it));
            let result = instruction.result;
            output.push(instruction);
            store(function, &mut output, result);
        }
        data.terminator.uses_mut().for_each(|it| load(function, &mut output, it));
        data.instructions = output;
        function.blocks[block] = data;
    }
    slots
}
