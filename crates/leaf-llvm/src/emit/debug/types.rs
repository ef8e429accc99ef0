//! The types that a debugger sees.
//!
//! A number is a base type. A string, tuple or enum is a block of bytes under its Leaf name, for
//! the printers to read: its words are at the start and its single bytes at the end. A reference
//! is a pointer to a struct that only the unit with the data defines, which lets a user write
//! `point.x` and `list.data[2]`.

use inkwell::AddressSpace;
use inkwell::debug_info::{AsDIScope, DIFlags, DIFlagsConstants, DIType};
use leaf_mir::{Role, Type, TypeKind};

use super::UnitInfo;
use crate::abi;

// DWARF's encodings of base types.
const BOOLEAN: u32 = 0x02;
const FLOAT: u32 = 0x04;
const SIGNED: u32 = 0x05;
const UNSIGNED: u32 = 0x07;

const POINTER_SIZE: u32 = 8;

fn bits(bytes: u32) -> u64 {
    u64::from(bytes) * 8
}

impl<'ctx> UnitInfo<'_, '_, 'ctx> {
    /// The size of a value with no padding.
    pub(super) fn size_of(&self, ty: Type) -> u32 {
        self.emitter.layouts.shape(ty).scalars.iter().map(|scalar| scalar.size()).sum()
    }

    pub(super) fn ty(&self, ty: Type) -> DIType<'ctx> {
        *self.types.borrow_mut().entry(ty).or_insert_with(|| self.describe_value(ty))
    }

    fn describe_value(&self, ty: Type) -> DIType<'ctx> {
        let (data, size) = (&self.emitter.program.types[ty], self.size_of(ty));
        let number = |encoding| {
            let base =
                self.builder.create_basic_type(&data.name, bits(size), encoding, DIFlags::ZERO);
            base.expect("every type has a name").as_type()
        };
        match data.kind {
            TypeKind::Bool => number(BOOLEAN),
            TypeKind::Float => number(FLOAT),
            TypeKind::Int => number(SIGNED),
            TypeKind::Byte | TypeKind::Uint => number(UNSIGNED),
            TypeKind::List(_) | TypeKind::Struct { .. } => {
                let object = self.structure(&self.object_name(ty), 0, &[], DIFlags::FWD_DECL);
                let (scope, file) = (self.unit.as_debug_info_scope(), self.unit.get_file());
                self.builder
                    .create_typedef(self.pointer(object), &data.name, file, 0, scope, 0)
                    .as_type()
            }
            _ => self.structure(&data.name, size, &[], DIFlags::ZERO),
        }
    }

    fn object_name(&self, ty: Type) -> String {
        format!("object {}", self.emitter.program.types[ty].name)
    }

    fn pointer(&self, target: DIType<'ctx>) -> DIType<'ctx> {
        let space = AddressSpace::default();
        self.builder.create_pointer_type("", target, bits(POINTER_SIZE), 0, space).as_type()
    }

    fn structure(
        &self,
        name: &str,
        size: u32,
        members: &[DIType<'ctx>],
        flags: DIFlags,
    ) -> DIType<'ctx> {
        let (scope, file) = (self.unit.as_debug_info_scope(), self.unit.get_file());
        self.builder
            .create_struct_type(
                scope,
                name,
                file,
                0,
                bits(size),
                0,
                flags,
                None,
                members,
                0,
                None,
                "",
            )
            .as_type()
    }

    fn member(&self, name: &str, offset: u32, ty: DIType<'ctx>) -> DIType<'ctx> {
        let (scope, file) = (self.unit.as_debug_info_scope(), self.unit.get_file());
        self.builder
            .create_member_type(scope, name, file, 0, 0, 0, bits(offset), DIFlags::ZERO, ty)
            .as_type()
    }

    /// Defines what each reference points to.
    pub(super) fn describe_objects(&self) {
        let objects = self.emitter.program.types.iter().filter_map(|(ty, data)| match data.kind {
            TypeKind::List(element) => Some(self.describe_list(ty, element)),
            TypeKind::Struct { role: Role::Declared, .. } => Some(self.describe_struct(ty)),
            _ => None,
        });
        // LLVM writes only the types that some variable leads to.
        let members: Vec<_> =
            objects.map(|object| self.member("", 0, self.pointer(object))).collect();
        self.global_variable(
            "leaf.objects",
            self.structure("", POINTER_SIZE, &members, DIFlags::ZERO),
        );
    }

    fn describe_list(&self, ty: Type, element: Type) -> DIType<'ctx> {
        let stride = self.emitter.layouts.of(element).value.size;
        let mut item = self.ty(element);
        if stride != self.size_of(element) {
            item = self.structure("", stride, &[self.member("value", 0, item)], DIFlags::ZERO);
        }
        let members = [
            self.member("data", abi::LIST_DATA, self.pointer(item)),
            self.member("length", abi::LIST_LENGTH, self.ty(Type::INT)),
            self.member("capacity", abi::LIST_CAPACITY, self.ty(Type::INT)),
        ];
        self.structure(&self.object_name(ty), abi::LIST_SIZE, &members, DIFlags::ZERO)
    }

    fn describe_struct(&self, ty: Type) -> DIType<'ctx> {
        let (types, record) =
            (&self.emitter.program.types, &self.emitter.layouts.of(ty).objects[0]);
        let members = types.fields(ty).iter().zip(&record.fields).filter_map(|(field, scalars)| {
            let end_of =
                |scalar: usize| record.offsets[scalar] + record.shape.scalars[scalar].size();
            let start = *record.offsets[scalars.clone()].iter().min()?;
            let size = scalars.clone().map(end_of).max()? - start;
            // Other fields may lie between this one's words and its bytes.
            let described = if size == self.size_of(field.ty) {
                self.ty(field.ty)
            } else {
                self.structure(&types[field.ty].name, size, &[], DIFlags::ZERO)
            };
            Some(self.member(&field.name, start, described))
        });
        self.structure(&self.object_name(ty), record.size, &Vec::from_iter(members), DIFlags::ZERO)
    }
}
