//! Declarations of functions and data, with what LLVM may assume about each.

use inkwell::GlobalVisibility;
use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::module::Linkage;
use inkwell::types::{BasicMetadataTypeEnum, BasicType, BasicTypeEnum, FunctionType};
use inkwell::values::{BasicValue, FunctionValue, GlobalValue, PointerValue};
use leaf_mir::{Function, FunctionId, Type};

use super::Emitter;
use crate::effort::{Effort, effort};
use crate::layout::CountedKind;
use crate::{abi, target};

pub(super) fn make_local(global: GlobalValue, linkage: Linkage) {
    global.set_visibility(GlobalVisibility::Default);
    global.set_linkage(linkage);
}

impl<'ctx> Emitter<'_, 'ctx> {
    pub(super) fn attribute(&self, name: &str, value: u64) -> Attribute {
        self.context.create_enum_attribute(Attribute::get_named_enum_kind_id(name), value)
    }

    pub(super) fn mark(&self, function: FunctionValue<'ctx>, attributes: &[&str]) {
        for name in attributes {
            function.add_attribute(AttributeLoc::Function, self.attribute(name, 0));
        }
    }

    fn set(&self, function: FunctionValue<'ctx>, key: &str, value: &str) {
        function.add_attribute(
            AttributeLoc::Function,
            self.context.create_string_attribute(key, value),
        );
    }

    /// Several results come back as a struct.
    pub(super) fn function_type(
        &self,
        parameters: impl IntoIterator<Item = BasicTypeEnum<'ctx>>,
        results: &[BasicTypeEnum<'ctx>],
    ) -> FunctionType<'ctx> {
        let parameters: Vec<BasicMetadataTypeEnum> =
            parameters.into_iter().map(Into::into).collect();
        match results {
            [] => self.context.void_type().fn_type(&parameters, false),
            [only] => only.fn_type(&parameters, false),
            several => self.context.struct_type(several, false).fn_type(&parameters, false),
        }
    }

    /// Declares a function of this program or its runtime. Being hidden, it is reached directly
    /// and not through a table of the dynamic linker's.
    pub(super) fn declare(&self, name: &str, ty: FunctionType<'ctx>) -> FunctionValue<'ctx> {
        let function = self.module.add_function(name, ty, None);
        function.as_global_value().set_visibility(GlobalVisibility::Hidden);
        self.mark(function, &["nounwind"]);
        function
    }

    pub(super) fn function(&self, id: FunctionId) -> FunctionValue<'ctx> {
        *self.functions.borrow_mut().entry(id).or_insert_with(|| {
            let function = &self.program.functions[id];
            let parameters = || function.parameters().iter().map(|&it| function.type_of(it));
            let site = self.codegen.takes_site.contains(id).then(|| self.pointer_type().into());
            let results: Vec<_> = self.part_types(function.result).collect();
            let parts = parameters().flat_map(|ty| self.part_types(ty)).chain(site);
            let declared = self.declare(&function.name, self.function_type(parts, &results));
            if function.result == Type::NEVER {
                let attributes = ["noreturn", "cold", "noinline"];
                self.mark(declared, &attributes[..if function.is_library() { 3 } else { 1 }]);
            }
            if self.options.optimize {
                self.describe_references(declared, parameters());
            }
            declared
        })
    }

    fn describe_references(
        &self,
        function: FunctionValue<'ctx>,
        parameters: impl Iterator<Item = Type>,
    ) {
        let mut first = 0;
        for shape in parameters.map(|ty| self.layouts.shape(ty)) {
            for counted in &shape.counted {
                let place = AttributeLoc::Param((first + counted.scalar) as u32);
                for (name, value) in self.promises(counted.kind) {
                    function.add_attribute(place, self.attribute(name, value.unwrap_or(0)));
                }
            }
            first += shape.scalars.len();
        }
    }

    /// What LLVM may assume of a reference, under the names that attributes and metadata share.
    pub(super) fn promises(&self, kind: CountedKind) -> Vec<(&'static str, Option<u64>)> {
        let CountedKind::Reference { target, is_optional: false } = kind else { return Vec::new() };
        let mut promises = vec![("nonnull", None), ("align", Some(8))];
        let size = target.and_then(|ty| self.readable_size(ty));
        promises.extend(size.map(|size| ("dereferenceable", Some(size.into()))));
        promises
    }

    /// How many bytes of an object can be read at any time. This lets LLVM read a list's length
    /// ahead of a loop even if the loop might panic before it got to the read. It may also read
    /// after the object is freed, which is safe only in the pools, whose pages stay mapped.
    fn readable_size(&self, ty: Type) -> Option<u32> {
        if self.options.check_heap {
            return None;
        } else if self.program.types.element(ty).is_some() {
            return Some(abi::LIST_SIZE);
        }
        let sizes = self.layouts.of(ty).objects.iter().map(|object| object.size);
        if sizes.clone().max()? > abi::LARGEST_POOLED {
            return None;
        }
        Some(if sizes.len() == 1 { sizes.sum() } else { abi::SMALLEST_OBJECT })
    }

    /// Sets the attributes of a function that is about to get a body.
    pub(super) fn prepare_definition(&self, function: FunctionValue<'ctx>) {
        // So that a large frame cannot step over the guard page at the end of the stack.
        self.set(function, "probe-stack", "inline-asm");
        if self.options.cpu.is_some() {
            let [_, cpu, features] = target::description(self.options);
            self.set(function, "target-cpu", &cpu);
            self.set(function, "target-features", &features);
        }
        if !self.options.optimize {
            self.set(function, "frame-pointer", "all");
        }
    }

    pub(super) fn prepare_program_function(&self, function: FunctionValue<'ctx>, body: &Function) {
        self.prepare_definition(function);
        if self.options.optimize {
            // Endless recursion must overflow the stack here too, as it does in a debug build.
            self.set(function, "disable-tail-calls", "true");
            // A loop that copies or shifts a list is often short, and then quicker than a call.
            self.set(function, "no-builtin-memcpy", "");
            if effort(body) != Effort::Full {
                self.mark(function, &["optnone", "noinline"]);
            }
        }
    }

    /// Data that another unit or the runtime defines, unless this one already has.
    pub(super) fn data_symbol(&self, name: &str) -> PointerValue<'ctx> {
        let declare = || {
            let global = self.module.add_global(self.context.i8_type().array_type(0), None, name);
            global.set_visibility(GlobalVisibility::Hidden);
            global.set_alignment(8);
            global
        };
        self.module.get_global(name).unwrap_or_else(declare).as_pointer_value()
    }

    /// Defines data that other units, if there are any, can refer to by name.
    pub(super) fn define_shared(
        &self,
        name: &str,
        contents: impl BasicValue<'ctx>,
    ) -> GlobalValue<'ctx> {
        let global = self.define_private(name, contents);
        if !self.unit.is_alone {
            global.set_linkage(Linkage::External);
            global.set_visibility(GlobalVisibility::Hidden);
        }
        global
    }

    pub(super) fn define_private(
        &self,
        name: &str,
        contents: impl BasicValue<'ctx>,
    ) -> GlobalValue<'ctx> {
        let global = self.module.add_global(contents.as_basic_value_enum().get_type(), None, name);
        global.set_initializer(&contents);
        global.set_alignment(8);
        make_local(global, Linkage::Internal);
        global
    }

    pub(super) fn define_constant(
        &self,
        name: &str,
        contents: impl BasicValue<'ctx>,
    ) -> PointerValue<'ctx> {
        let global = self.define_private(name, contents);
        global.set_linkage(Linkage::Private);
        global.set_constant(true);
        global.set_unnamed_addr(true);
        global.as_pointer_value()
    }
}
