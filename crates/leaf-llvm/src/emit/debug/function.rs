//! The lines and variables of one function.
//!
//! In a debug build each variable has a copy on the stack, which every `Show` updates. Optimised
//! code has no `Show`s, and there a variable is whichever value last had its name.

use cranelift_entity::SecondaryMap;
use inkwell::debug_info::{
    AsDIScope, DIExpression, DIFlags, DIFlagsConstants, DILocalVariable, DILocation, DIScope,
};
use inkwell::llvm_sys::debuginfo::{
    LLVMDIBuilderInsertDbgValueRecordAtEnd, LLVMDIBuilderInsertDeclareRecordAtEnd,
};
use inkwell::values::{AsValueRef, BasicValueEnum, FunctionValue, PointerValue};
use leaf_mir::{
    Block, Edge, Function, Instruction, Location, Name, Op, Role, Slot, SlotData, Terminator, Type,
    Value, ValueData,
};
use rustc_hash::FxHashMap;

use super::UnitInfo;
use super::scopes::{Scope, Scopes};
use crate::abi;
use crate::emit::instructions::Built;
use crate::emit::memory::Access;

// The operations of LLVM's DWARF expressions.
const DEREFERENCE: i64 = 0x06;
const ADD_CONSTANT: i64 = 0x23;
const FRAGMENT: i64 = 0x1000;

/// LLVM and debuggers walk scopes recursively, so variables past this depth share one.
const DEEPEST_SCOPE: u32 = 100;

pub(crate) struct FunctionInfo<'e, 'a, 'ctx> {
    unit: &'e UnitInfo<'e, 'a, 'ctx>,
    function: &'a Function,
    subprogram: DIScope<'ctx>,
    scopes: Scopes,
    lexical_blocks: SecondaryMap<Scope, Option<DIScope<'ctx>>>,
    /// For code that was inlined from other files.
    foreign_blocks: FxHashMap<(Scope, u32), DIScope<'ctx>>,
    copies: SecondaryMap<Slot, Option<PointerValue<'ctx>>>,
    named_values: FxHashMap<(Name, Type), DILocalVariable<'ctx>>,

    // Where emission has come to.
    block: Block,
    scope: Scope,
    /// The file and line that instructions are getting.
    line: Option<(u32, u32)>,
    /// A prologue sets up parameters and captures. It has no line, so a debugger stops after it.
    is_in_prologue: bool,
}

impl<'e, 'a, 'ctx> FunctionInfo<'e, 'a, 'ctx> {
    pub(crate) fn new(
        unit: &'e UnitInfo<'e, 'a, 'ctx>,
        function: &'a Function,
        llvm: FunctionValue<'ctx>,
    ) -> Option<Self> {
        let (emitter, line) = (unit.emitter, function.location.line);
        let is_optimized = emitter.options.optimize;
        if function.is_library() && !is_optimized {
            return None;
        }
        let file = if function.is_library() {
            unit.unit.get_file()
        } else {
            unit.file(function.location.file)
        };
        // A debugger looks for a result where C would put it, which holds for numbers and objects.
        let is_as_in_c = emitter.layouts.shape(function.result).scalars.len() == 1
            && emitter.program.types.variants(function.result).is_empty();
        let result = is_as_in_c.then(|| unit.ty(function.result));
        let subprogram = unit.builder.create_function(
            file.as_debug_info_scope(),
            &function.name,
            // The symbol has the same name, which need not be written twice.
            Some(""),
            file,
            line,
            unit.builder.create_subroutine_type(file, result, &[], DIFlags::ZERO),
            false,
            true,
            line,
            DIFlags::PROTOTYPED,
            is_optimized,
        );
        llvm.set_subprogram(subprogram);
        Some(FunctionInfo {
            unit,
            function,
            subprogram: subprogram.as_debug_info_scope(),
            scopes: Scopes::new(function),
            lexical_blocks: SecondaryMap::new(),
            foreign_blocks: FxHashMap::default(),
            copies: SecondaryMap::new(),
            named_values: FxHashMap::default(),
            block: Block::ENTRY,
            scope: Scope::OUTERMOST,
            line: None,
            is_in_prologue: !is_optimized,
        })
    }

    /// The builder must be in the block.
    pub(crate) fn start_block(&mut self, block: Block) {
        (self.block, self.scope, self.line) = (block, self.scopes.at_start(block), None);
        if block != Block::ENTRY {
            return;
        }
        let emitter = self.unit.emitter;
        for (slot, data) in &self.function.slots {
            let words = self.unit.size_of(data.ty).div_ceil(8);
            if data.name.is_some() && words > 0 {
                let room = emitter.word_type().array_type(words);
                let name =
                    data.name.filter(|_| emitter.is_for_reading).map(|it| format!("{it}.shown"));
                self.copies[slot] =
                    Some(emitter.builder.build_alloca(room, &name.unwrap_or_default()).built());
            }
        }
    }

    pub(crate) fn before_instruction(&mut self, instruction: &Instruction) {
        let Instruction { op, location, .. } = instruction;
        let is_set_up = matches!(op, Op::Show(_) | Op::GetField(_) | Op::New | Op::Retain)
            && [self.function.location, Location::CALLER].contains(location);
        if !(instruction.is_constant() || self.is_in_prologue && is_set_up) {
            self.move_to(*location);
        }
    }

    pub(crate) fn before_terminator(&mut self, terminator: &Terminator) {
        let mut location = terminator.location;
        // A block starts with reloads that have no line, so gdb could take a jump back to the head
        // of a loop for one into the middle of its line, and not stop. The jump starts that line.
        if let [Edge { target, .. }] = terminator.edges[..]
            && target <= self.block
        {
            let head = &self.function.blocks[target];
            let first = head.instructions.iter().find(|it| !it.is_constant());
            location = first.map_or(head.terminator.location, |it| it.location);
            self.scope = self.scopes.at_start(target);
        }
        self.move_to(location);
    }

    /// A new scope waits for the next line, since gdb breaks on a line once in each of its scopes.
    fn move_to(&mut self, mut location: Location) {
        self.is_in_prologue = false;
        // Stepping into a function stops at its first line, which must be on every path.
        if location == Location::CALLER && self.block == Block::ENTRY && self.line.is_none() {
            location = self.function.location;
        }
        let Location { file, line, .. } = location;
        if self.line.replace((file, line)) == Some((file, line)) {
            return;
        }
        let mut scope = self.lexical_block(self.scope);
        if line != 0 && (self.function.is_library() || file != self.function.location.file) {
            let UnitInfo { builder, .. } = self.unit;
            let create = || builder.create_lexical_block(scope, self.unit.file(file), line, 0);
            let foreign = self.foreign_blocks.entry((self.scope, file));
            scope = *foreign.or_insert_with(|| create().as_debug_info_scope());
        }
        self.unit.emitter.builder.set_current_debug_location(self.place(line, scope));
    }

    fn place(&self, line: u32, scope: DIScope<'ctx>) -> DILocation<'ctx> {
        self.unit.builder.create_debug_location(self.unit.emitter.context, line, 0, scope, None)
    }

    /// Made on first use, together with its variable.
    fn lexical_block(&mut self, scope: Scope) -> DIScope<'ctx> {
        let data = self.scopes.get(scope);
        let Some(slot) = data.variable else { return self.subprogram };
        if let Some(made) = self.lexical_blocks[scope] {
            return made;
        }
        let mut block = self.lexical_block(data.outer);
        if data.depth <= DEEPEST_SCOPE && self.copies[slot].is_some() {
            let (file, line) =
                (self.function.location.file, self.function.slots[slot].location.line);
            let inner =
                self.unit.builder.create_lexical_block(block, self.unit.file(file), line, 0);
            block = inner.as_debug_info_scope();
        }
        self.declare(slot, block, None);
        *self.lexical_blocks[scope].insert(block)
    }

    /// Carries out `Show(slot)` of a value.
    pub(crate) fn show(&mut self, slot: Slot, value: Value, parts: &[BasicValueEnum<'ctx>]) {
        self.scope = self.scopes.show(self.scope, slot);
        if self.is_in_prologue && self.lexical_blocks[self.scope].is_none() {
            self.lexical_blocks[self.scope] = Some(self.subprogram);
            self.declare(slot, self.subprogram, self.parameter_number(value));
        }
        if let Some(copy) = self.copies[slot] {
            let emitter = self.unit.emitter;
            let record = &emitter.layouts.of(self.function.slots[slot].ty).value;
            emitter.store_parts(Access::Any, copy, record, record.all(), parts);
        }
    }

    fn parameter_number(&self, value: Value) -> Option<u32> {
        self.function.parameters().iter().position(|&it| it == value).map(|index| index as u32 + 1)
    }

    fn declare(&self, slot: Slot, scope: DIScope<'ctx>, parameter: Option<u32>) {
        let SlotData { mut ty, name, location } = self.function.slots[slot];
        let (Some(name), Some(copy)) = (name, self.copies[slot]) else { return };
        let (builder, emitter) = (&self.unit.builder, self.unit.emitter);
        let mut path = Vec::new();
        // A variable that a closure shares is the one field of its cell.
        if emitter.program.types.role(ty) == Some(Role::Cell) {
            ty = emitter.program.types.fields(ty)[0].ty;
            path = vec![DEREFERENCE, ADD_CONSTANT, abi::HEADER_SIZE.into()];
        }
        let variable = self.variable(name, ty, location.line, scope, parameter);
        // SAFETY: all of these belong to the builder's context. Inkwell's own wrapper is avoided
        // because it takes the record that comes back for an instruction.
        unsafe {
            LLVMDIBuilderInsertDeclareRecordAtEnd(
                builder.as_mut_ptr(),
                copy.as_value_ref(),
                variable.as_mut_ptr(),
                builder.create_expression(path).as_mut_ptr(),
                self.place(location.line, scope).as_mut_ptr(),
                emitter.current_block().as_mut_ptr(),
            );
        }
    }

    fn variable(
        &self,
        name: Name,
        ty: Type,
        line: u32,
        scope: DIScope<'ctx>,
        parameter: Option<u32>,
    ) -> DILocalVariable<'ctx> {
        let UnitInfo { builder, unit, .. } = self.unit;
        let is_library = self.function.is_library();
        let file =
            if is_library { unit.get_file() } else { self.unit.file(self.function.location.file) };
        let (name, ty, flags) = (name.as_str(), self.unit.ty(ty), DIFlags::ZERO);
        match parameter {
            Some(number) => {
                builder.create_parameter_variable(scope, name, number, file, line, ty, false, flags)
            }
            None => builder.create_auto_variable(scope, name, file, line, ty, false, flags, 0),
        }
    }

    /// In optimised code, says that a value which has just been made is a variable's from here on.
    pub(crate) fn after_value(&mut self, value: Value, parts: &[BasicValueEnum<'ctx>]) {
        let (emitter, ValueData { ty, name }) = (self.unit.emitter, self.function.values[value]);
        let Some(name) = name.filter(|_| emitter.options.optimize && !parts.is_empty()) else {
            return;
        };
        let variable = self.named_values.get(&(name, ty)).copied().unwrap_or_else(|| {
            self.variable(name, ty, 0, self.subprogram, self.parameter_number(value))
        });
        self.named_values.insert((name, ty), variable);
        let record = &emitter.layouts.of(ty).value;
        for ((&part, &offset), scalar) in
            parts.iter().zip(&record.offsets).zip(&record.shape.scalars)
        {
            let fragment = vec![FRAGMENT, i64::from(offset) * 8, i64::from(scalar.size()) * 8];
            let path = if parts.len() == 1 { Vec::new() } else { fragment };
            self.track(part, variable, self.unit.builder.create_expression(path));
        }
    }

    fn track(
        &self,
        part: BasicValueEnum<'ctx>,
        variable: DILocalVariable<'ctx>,
        path: DIExpression<'ctx>,
    ) {
        // SAFETY: as in `declare`.
        unsafe {
            LLVMDIBuilderInsertDbgValueRecordAtEnd(
                self.unit.builder.as_mut_ptr(),
                part.as_value_ref(),
                variable.as_mut_ptr(),
                path.as_mut_ptr(),
                self.place(0, self.subprogram).as_mut_ptr(),
                self.unit.emitter.current_block().as_mut_ptr(),
            );
        }
    }
}
