//! Hashes all that code generation reads for one unit.
//!
//! The numbers of types, functions and the like shift whenever anything in the program changes, so
//! each is hashed by its name and by what a user of it depends on. Structs are taken apart with no
//! `..`, so that a field added to the MIR cannot be forgotten here.

use std::hash::{Hash, Hasher};
use std::mem::discriminant;

use indexmap::IndexSet;
use leaf_mir::{
    BlockData, Edge, ExternData, Function, FunctionId, Global, GlobalData, Instruction, Location,
    Name, Op, SlotData, Terminator, Type, TypeKind, ValueData,
};
use rustc_hash::FxBuildHasher;
use xxhash_rust::xxh3::xxh3_128;

use crate::units::{Member, Unit};
use crate::{Codegen, emit, target};

pub(crate) fn of_unit(codegen: &Codegen, unit: &Unit) -> u128 {
    let Unit { name, members, has_data, is_alone, is_optimized } = unit;
    let (types, callees, files) = Default::default();
    let mut hasher = UnitHasher { codegen, bytes: Bytes(Vec::new()), types, callees, files };
    hasher.add((name, has_data, is_alone, codegen.options, target::description(codegen.options)));
    hasher.add(is_optimized);
    for &Member { function, is_exported } in members {
        hasher.callee(function);
        hasher.add((is_exported, codegen.kept_apart.contains(function)));
        hasher.body(&codegen.program.functions[function]);
    }
    if *has_data {
        hasher.data();
    }
    hasher.finish()
}

/// Gathering the bytes and hashing them once is quicker than hashing each small piece.
struct Bytes(Vec<u8>);

impl Hasher for Bytes {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        xxh3_128(&self.0) as u64
    }
}

/// What is mentioned gets a number in order of first mention, and is described once at the end.
struct UnitHasher<'a> {
    codegen: &'a Codegen<'a>,
    bytes: Bytes,
    types: IndexSet<Type, FxBuildHasher>,
    callees: IndexSet<FunctionId, FxBuildHasher>,
    files: IndexSet<u32, FxBuildHasher>,
}

impl UnitHasher<'_> {
    fn add(&mut self, item: impl Hash) {
        item.hash(&mut self.bytes);
    }

    fn ty(&mut self, ty: Type) {
        let number = self.types.insert_full(ty).0;
        self.add(number as u32);
    }

    fn callee(&mut self, callee: FunctionId) {
        let number = self.callees.insert_full(callee).0;
        self.add(number as u32);
    }

    fn location(&mut self, location: Location) {
        let Location { file, line, column } = location;
        let file = if location == Location::CALLER { 0 } else { self.files.insert_full(file).0 };
        self.add((file as u32, line, column));
    }

    /// Names reach an object file only as debug information.
    fn name(&mut self, name: Option<Name>) {
        if self.codegen.options.debug_info {
            self.add(name.map(Name::as_str));
        }
    }

    fn global(&mut self, global: Global) {
        let GlobalData { name, ty, may_be_unset } = &self.codegen.program.globals[global];
        self.add((name, may_be_unset));
        self.ty(*ty);
    }

    fn body(&mut self, function: &Function) {
        // The first three are part of the signature. The last two are spent by now.
        let Function {
            name: _,
            result: _,
            module: _,
            location,
            blocks,
            values,
            slots,
            generator: _,
            owned_parameters: _,
        } = function;
        self.location(*location);
        self.add((blocks.len(), values.len(), slots.len()));
        for &SlotData { ty, name, location } in slots.values() {
            self.ty(ty);
            self.name(name);
            self.location(location);
        }
        for block in blocks.values() {
            let BlockData { label: _, parameters, instructions, terminator } = block;
            self.add((parameters, instructions.len()));
            for value in block.definitions() {
                let ValueData { ty, name } = values[value];
                self.ty(ty);
                self.name(name);
            }
            instructions.iter().for_each(|instruction| self.instruction(instruction));
            let Terminator { exit, operand, edges, location } = terminator;
            self.add((exit, operand));
            edges.iter().for_each(|Edge { target, arguments }| self.add((target, arguments)));
            self.location(*location);
        }
    }

    fn instruction(&mut self, Instruction { result, op, arguments, location }: &Instruction) {
        self.add((result, arguments, discriminant(op)));
        self.location(*location);
        match *op {
            Op::Call(callee) => self.callee(callee),
            Op::CallVirtual(selector) => self.add(self.codegen.methods.slots[selector]),
            Op::CallExtern(callee) => {
                let ExternData { symbol, is_foreign, owned_parameters: _ } =
                    &self.codegen.program.externs[callee];
                self.add((symbol, is_foreign));
            }
            Op::IsClass(class) => self.ty(class),
            Op::LoadGlobal(global) | Op::StoreGlobal(global) => self.global(global),
            _ => self.add(op),
        }
    }

    fn data(&mut self) {
        let Codegen { program, methods, collectable, .. } = self.codegen;
        self.callee(program.entry);
        self.add(emit::main_file(program).map(|file| &program.files[file as usize]));
        program.globals.keys().for_each(|global| self.global(global));
        for (ty, _) in program.types.iter() {
            self.ty(ty);
            self.add((collectable.contains(ty), methods.tables[ty].len()));
            for method in &methods.tables[ty] {
                self.add(method.is_some());
                method.iter().for_each(|&method| self.callee(method));
            }
        }
    }

    fn finish(mut self) -> u128 {
        let Codegen { program, options, collectable, takes_site, .. } = self.codegen;
        self.add(options.optimize && collectable.is_empty());
        for file in std::mem::take(&mut self.files) {
            self.add(&program.files[file as usize]);
        }
        for id in std::mem::take(&mut self.callees) {
            let callee = &program.functions[id];
            self.add((
                &callee.name,
                callee.is_library(),
                takes_site.contains(id),
                callee.parameters().len(),
            ));
            callee.parameters().iter().for_each(|&parameter| self.ty(callee.type_of(parameter)));
            self.ty(callee.result);
        }
        // Describing a type mentions its parts, which are then described in their turn.
        let mut described = 0;
        while let Some(&ty) = self.types.get_index(described) {
            described += 1;
            let data = &program.types[ty];
            self.add((&data.name, discriminant(&data.kind), program.types.role(ty)));
            self.add(options.optimize && collectable.contains(ty));
            self.add(matches!(data.kind, TypeKind::Enum { boxed: true, .. }));
            program.types.fields(ty).iter().for_each(|field| self.add(&field.name));
            program.types.variants(ty).iter().for_each(|it| self.add((&it.name, it.fields.len())));
            let parts = program.types.parts(ty);
            self.add(parts.len());
            parts.into_iter().for_each(|part| self.ty(part));
        }
        xxh3_128(&self.bytes.0)
    }
}
