//! Keeps the fields of an object that does not escape in variables, so that it is never made.
//!
//! Objects that meet in a block parameter form a *web*, as the inner generators of a `flatMap` do.
//! One set of variables can stand for a whole web if no two of its members are live at once.

use cranelift_entity::SecondaryMap;
use leaf_mir::analysis::{Cfg, Definitions, Liveness};
use leaf_mir::{
    Constant, Function, Instruction, Location, Name, Op, Slot, SlotData, Type, TypeKind, Types,
    Value,
};
use petgraph::unionfind::UnionFind;

use super::Context;
use crate::edit::{rewrite_instructions, split_edge};
use crate::promote::{Variables, promote};

#[derive(Clone, Copy, Default, PartialEq)]
enum Verdict {
    #[default]
    NoObject,
    Replace(Type),
    Keep,
}

struct Webs {
    sets: UnionFind<u32>,
    /// By each set's representative.
    verdicts: SecondaryMap<Value, Verdict>,
    /// For a cast, the object or parameter that it is a view of. For any other value, itself.
    originals: SecondaryMap<Value, Option<Value>>,
}

/// The blocks must be in reverse postorder.
pub(super) fn replace_objects(function: &mut Function, context: &Context) -> bool {
    if !function.instructions().any(|instruction| instruction.op == Op::New) {
        return false;
    }
    let types = &context.program.types;
    let mut webs = Webs::find(function, types);
    webs.keep_escaping(function);
    webs.keep_overlapping(function);
    if !function.instructions().any(|it| it.op == Op::New && webs.replaced(it.result).is_some()) {
        return false;
    }
    rewrite(function, &webs, types);
    promote(function, Variables::Erase);
    true
}

impl Webs {
    fn find(function: &Function, types: &Types) -> Webs {
        let mut sets = UnionFind::new(function.values.len());
        let mut originals = SecondaryMap::new();
        for block in function.blocks.values() {
            block.parameters.iter().for_each(|&parameter| originals[parameter] = Some(parameter));
            for Instruction { result, op, arguments, .. } in &block.instructions {
                originals[*result] = match op {
                    Op::Const(Constant::Vacant) => None,
                    Op::Upcast | Op::Downcast => originals[arguments[0]],
                    _ => Some(*result),
                };
            }
        }
        let is_object = |value| {
            matches!(
                types[function.type_of(value)].kind,
                TypeKind::Struct { .. } | TypeKind::Dynamic
            )
        };
        for (parameter, argument) in function.passed_arguments().filter(|it| is_object(it.0)) {
            if let Some(argument) = originals[argument] {
                sets.union(parameter.as_u32(), argument.as_u32());
            }
        }
        Webs { sets, verdicts: SecondaryMap::new(), originals }
    }

    fn web(&self, value: Value) -> Option<Value> {
        Some(Value::from_u32(self.sets.find(self.originals[value]?.as_u32())))
    }

    /// The web and the class of a value that is to be replaced.
    fn replaced(&self, value: Value) -> Option<(Value, Type)> {
        let web = self.web(value)?;
        match self.verdicts[web] {
            Verdict::Replace(class) => Some((web, class)),
            Verdict::NoObject | Verdict::Keep => None,
        }
    }

    fn keep(&mut self, value: Value) {
        if let Some(web) = self.web(value) {
            self.verdicts[web] = Verdict::Keep;
        }
    }

    fn require_class(&mut self, value: Value, class: Type) {
        let Some(web) = self.web(value) else { return };
        self.verdicts[web] = match self.verdicts[web] {
            Verdict::NoObject => Verdict::Replace(class),
            same if same == Verdict::Replace(class) => same,
            _ => Verdict::Keep,
        };
    }

    /// Keeps each web that holds an object from elsewhere, or that is used for more than its fields.
    fn keep_escaping(&mut self, function: &Function) {
        function.parameters().iter().for_each(|&parameter| self.keep(parameter));
        for block in function.blocks.values() {
            block.terminator.operand.into_iter().for_each(|operand| self.keep(operand));
            for Instruction { result, op, arguments, .. } in &block.instructions {
                match op {
                    Op::Upcast => continue,
                    Op::New | Op::Downcast => {
                        self.require_class(*result, function.type_of(*result))
                    }
                    _ => self.keep(*result),
                }
                let harmless = usize::from(*op == Op::Downcast || op.accessed_field().is_some());
                arguments[harmless..].iter().for_each(|&argument| self.keep(argument));
            }
        }
    }

    /// Keeps each web of which one member is defined while another is still needed.
    fn keep_overlapping(&mut self, function: &Function) {
        let member = |value| self.replaced(value).and(self.originals[value]);
        let liveness =
            Liveness::new(function, &Cfg::new(function), &Definitions::new(function), member);
        let mut overlapping = Vec::new();
        for (block, data) in &function.blocks {
            let passed = data.terminator.uses().filter_map(member);
            let mut live: Vec<_> = liveness.live_out(function, block).chain(passed).collect();
            let mut define = |live: &mut Vec<Value>, value: Value| {
                if member(value) == Some(value) {
                    live.retain(|&other| other != value);
                    overlapping.extend(live.iter().filter(|&&it| self.web(it) == self.web(value)));
                }
            };
            for instruction in data.instructions.iter().rev() {
                define(&mut live, instruction.result);
                for used in instruction.arguments.iter().filter_map(|&it| member(it)) {
                    if !live.contains(&used) {
                        live.push(used);
                    }
                }
            }
            data.parameters.iter().for_each(|&parameter| define(&mut live, parameter));
        }
        overlapping.into_iter().for_each(|value| self.keep(value));
    }
}

/// Turns field accesses into slot accesses. The objects themselves become unused vacancies.
fn rewrite(function: &mut Function, webs: &Webs, types: &Types) {
    let mut slots = SecondaryMap::<Value, Vec<Slot>>::new();
    for value in function.values.keys() {
        if let Some((web, class)) = webs.replaced(value).filter(|(web, _)| slots[*web].is_empty()) {
            slots[web].extend(types.fields(class).iter().map(|field| {
                let name = Some(Name::new(&field.name));
                function.slots.push(SlotData { ty: field.ty, name, location: Location::CALLER })
            }));
        }
    }
    let slots_of = |value: Value| webs.replaced(value).map(|(web, _)| &slots[web][..]);

    // Where no object arrives, the fields of the last one must not be kept alive.
    let mut vacancies = Vec::new();
    for (block, data) in &function.blocks {
        for (index, edge) in data.terminator.edges.iter().enumerate() {
            let passed = function.blocks[edge.target].parameters.iter().zip(&edge.arguments);
            let vacant = passed.filter(|&(_, &argument)| webs.web(argument).is_none());
            let emptied: Vec<_> = vacant.filter_map(|(&to, _)| slots_of(to)).flatten().collect();
            vacancies.extend((!emptied.is_empty()).then_some((block, index, emptied)));
        }
    }
    for (block, index, emptied) in vacancies {
        let edge = split_edge(function, block, index);
        let stores = emptied.into_iter().flat_map(|&slot| vacate(function, slot)).collect();
        function.blocks[edge].instructions = stores;
    }

    rewrite_instructions(function, |function, mut instruction, output| {
        let location = instruction.location;
        let mut store = |function: &mut Function, slot: Slot, value: Value| {
            output.push(function.instruction(Op::StoreSlot(slot), &[value], Type::UNIT, location));
        };
        let accessed = instruction
            .op
            .accessed_field()
            .and_then(|field| Some(slots_of(instruction.arguments[0])?[field as usize]));
        match (&instruction.op, accessed) {
            (Op::New, _) if let Some(slots) = slots_of(instruction.result) => {
                let fields = slots.iter().zip(std::mem::take(&mut instruction.arguments));
                fields.for_each(|(&slot, value)| store(function, slot, value));
                output.push(Instruction { op: Op::Const(Constant::Vacant), ..instruction });
            }
            (Op::SetField(_) | Op::InitField(_), Some(slot)) => {
                store(function, slot, instruction.arguments[1]);
            }
            (op, Some(slot)) => {
                let is_moved = matches!(op, Op::TakeField(_));
                instruction.arguments.clear();
                output.push(Instruction { op: Op::LoadSlot(slot), ..instruction });
                output.extend(is_moved.then(|| vacate(function, slot)).into_iter().flatten());
            }
            _ => output.push(instruction),
        }
    });
}

fn vacate(function: &mut Function, slot: Slot) -> [Instruction; 2] {
    let (ty, location) = (function.slots[slot].ty, Location::CALLER);
    let vacancy = function.instruction(Op::Const(Constant::Vacant), &[], ty, location);
    let store = function.instruction(Op::StoreSlot(slot), &[vacancy.result], Type::UNIT, location);
    [vacancy, store]
}
