//! Which references each instruction may overwrite, and so perhaps free.

use cranelift_entity::SecondaryMap;
use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use leaf_mir::analysis::CountedTypes;
use leaf_mir::{
    Function, FunctionId, Global, Instruction, ListOp, Op, Program, Role, Selector, Type, Types,
};
use rustc_hash::FxBuildHasher;

use crate::call_graph::CallGraph;

/// A kind of place that holds a reference. We do not tell two objects of one type apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Place {
    Field(Type, u32),
    Element(Type),
    Global(Global),
}

impl Place {
    pub(super) fn read_by(instruction: &Instruction, function: &Function) -> Option<Place> {
        let holder = || function.type_of(instruction.arguments[0]);
        match instruction.op {
            Op::GetField(field) => Some(Place::Field(holder(), field)),
            Op::List(ListOp::Get) => Some(Place::Element(holder())),
            Op::LoadGlobal(global) => Some(Place::Global(global)),
            _ => None,
        }
    }

    pub(super) fn overwritten_by(instruction: &Instruction, function: &Function) -> Option<Place> {
        let holder = || function.type_of(instruction.arguments[0]);
        match instruction.op {
            Op::SetField(field) | Op::TakeField(field) => Some(Place::Field(holder(), field)),
            Op::List(ListOp::Set | ListOp::Take | ListOp::Move) => Some(Place::Element(holder())),
            Op::StoreGlobal(global) => Some(Place::Global(global)),
            _ => None,
        }
    }

    fn content(self, program: &Program) -> Option<Type> {
        match self {
            Place::Field(holder, field) => Some(program.types.fields(holder)[field as usize].ty),
            Place::Element(list) => program.types.element(list),
            Place::Global(global) => Some(program.globals[global].ty),
        }
    }
}

pub(super) enum Effects {
    /// A call may overwrite anything that can be assigned to.
    Unknown,
    Known {
        /// Every place that the program overwrites; the sets below index this.
        places: IndexSet<Place, FxBuildHasher>,
        functions: SecondaryMap<FunctionId, FixedBitSet>,
        selectors: SecondaryMap<Selector, FixedBitSet>,
    },
}

impl Effects {
    pub(super) fn infer(program: &Program, counted: &CountedTypes) -> Effects {
        let mut places = IndexSet::default();
        let mut functions = SecondaryMap::<FunctionId, FixedBitSet>::new();
        for (id, function) in &program.functions {
            let overwritten =
                function.instructions().filter_map(|it| Place::overwritten_by(it, function));
            for place in overwritten {
                if place.content(program).is_some_and(|ty| counted.contains(ty)) {
                    functions[id].grow_and_insert(places.insert_full(place).0);
                }
            }
        }
        CallGraph::of_all_calls(program).propagate(&mut functions, FixedBitSet::union_with);
        let mut selectors = SecondaryMap::<Selector, FixedBitSet>::new();
        for (selector, data) in &program.selectors {
            for target in &data.targets {
                selectors[selector].union_with(&functions[target.function]);
            }
        }
        Effects::Known { places, functions, selectors }
    }

    /// Whether anything overwrites the place after its object is made.
    pub(super) fn is_mutable(&self, place: Place, types: &Types) -> bool {
        match (self, place) {
            (Effects::Known { places, .. }, _) => places.contains(&place),
            (Effects::Unknown, Place::Field(holder, _)) => {
                !matches!(types.role(holder), Some(Role::Environment | Role::Box))
            }
            (Effects::Unknown, _) => true,
        }
    }

    pub(super) fn may_overwrite(
        &self,
        instruction: &Instruction,
        function: &Function,
        place: Place,
    ) -> bool {
        match (self, &instruction.op) {
            (Effects::Unknown, Op::Call(_) | Op::CallVirtual(_)) => true,
            (Effects::Known { places, functions, .. }, Op::Call(callee)) => {
                places.get_index_of(&place).is_some_and(|it| functions[*callee].contains(it))
            }
            (Effects::Known { places, selectors, .. }, Op::CallVirtual(selector)) => {
                places.get_index_of(&place).is_some_and(|it| selectors[*selector].contains(it))
            }
            _ => Place::overwritten_by(instruction, function) == Some(place),
        }
    }
}
