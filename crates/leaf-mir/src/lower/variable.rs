//! Local variables and their scopes.
//!
//! Each is a slot. One that is both captured and reassigned is shared: its slot holds a cell, which
//! is new each time that the declaration runs, so every round of a loop has its own.

use leaf_hir::{LocalId, PatternId};

use super::{Flow, Lowerer};
use crate::{Op, Slot, SlotData, TemplateType, Type, Value};

impl Lowerer<'_> {
    pub(super) fn is_shared(&self, local: LocalId) -> bool {
        self.body[local].is_captured && self.body[local].is_reassigned
    }

    /// The type of what a variable's slot holds, which is also what a closure captures.
    pub(super) fn slot_type(&mut self, local: LocalId) -> Type {
        let ty = self.inference.local_ty(local);
        let kind = if self.is_shared(local) { TemplateType::Cell } else { TemplateType::Source };
        self.tables.types.id(kind(ty))
    }

    pub(super) fn slot(&mut self, local: LocalId) -> Slot {
        if let Some(&slot) = self.slots.get(&local) {
            return slot;
        }
        let ty = self.slot_type(local);
        let location = self.source.location(|map| map.local(local));
        let data = SlotData { ty, name: Some(self.body[local].name), location };
        let slot = self.builder.function.slots.push(data);
        self.slots.insert(local, slot);
        slot
    }

    /// Gives a variable its first value and brings it into scope.
    pub(super) fn declare(&mut self, local: LocalId, value: Value) {
        self.initialise(local, value);
        self.bring_into_scope(local);
    }

    /// Gives a variable its first value. A pattern may do so on several paths.
    pub(super) fn initialise(&mut self, local: LocalId, mut value: Value) {
        if self.is_shared(local) {
            let cell = self.slot_type(local);
            value = self.builder.emit(Op::New, &[value], cell);
        }
        let slot = self.slot(local);
        self.builder.store(slot, value);
    }

    pub(super) fn read_local(&mut self, local: LocalId) -> Flow<Value> {
        let ty = self.inference.local_ty(local);
        let slot = self.slot(local);
        if !self.is_shared(local) {
            return self.emit(Op::LoadSlot(slot), &[], ty);
        }
        let cell = self.builder.load(slot);
        self.emit(Op::GetField(0), &[cell], ty)
    }

    pub(super) fn write_local(&mut self, local: LocalId, value: Value) {
        let slot = self.slot(local);
        if self.is_shared(local) {
            let cell = self.builder.load(slot);
            self.builder.effect(Op::SetField(0), &[cell, value]);
        } else {
            self.builder.store(slot, value);
        }
    }

    /// Scopes matter only to a debugger, and so not in `std`.
    pub(super) fn bring_into_scope(&mut self, local: LocalId) {
        if self.source.positions.is_some() {
            let slot = self.slot(local);
            self.in_scope.push(slot);
        }
    }

    pub(super) fn bring_bindings_into_scope(&mut self, pattern: PatternId) {
        self.body.for_each_binding(pattern, |local| self.bring_into_scope(local));
    }

    /// Lowers code in a scope of its own.
    pub(super) fn scoped<T>(&mut self, code: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        let outer = self.in_scope.len();
        let result = code(self);
        if result.is_ok() {
            self.end_variables_from(outer);
        }
        self.in_scope.truncate(outer);
        result
    }

    pub(super) fn end_variables_from(&mut self, first: usize) {
        for &slot in self.in_scope[first..].iter().rev() {
            self.builder.effect(Op::EndSlot(slot), &[]);
        }
    }
}
