//! Calls and returns.

use inkwell::attributes::AttributeLoc;
use inkwell::types::{BasicTypeEnum, FunctionType};
use inkwell::values::{
    BasicMetadataValueEnum, BasicValueEnum, CallSiteValue, FunctionValue, PointerValue,
};
use leaf_mir::{ExternData, Selector, Type};
use smallvec::SmallVec;

use super::instructions::Built;
use super::memory::Access;
use super::{Emitter, Parts};
use crate::abi;

impl<'ctx> Emitter<'_, 'ctx> {
    pub(super) fn call(
        &self,
        callee: FunctionValue<'ctx>,
        arguments: &[BasicValueEnum<'ctx>],
    ) -> CallSiteValue<'ctx> {
        self.call_address(callee.get_type(), callee.as_global_value().as_pointer_value(), arguments)
    }

    fn call_address(
        &self,
        ty: FunctionType<'ctx>,
        code: PointerValue<'ctx>,
        arguments: &[BasicValueEnum<'ctx>],
    ) -> CallSiteValue<'ctx> {
        let arguments: SmallVec<[BasicMetadataValueEnum; 8]> =
            arguments.iter().map(|&it| it.into()).collect();
        self.builder.build_indirect_call(ty, code, &arguments, "").built()
    }

    pub(super) fn results(&self, call: CallSiteValue<'ctx>) -> Parts<'ctx> {
        match call.try_as_basic_value().basic() {
            Some(BasicValueEnum::StructValue(several)) => {
                let part = |index| self.builder.build_extract_value(several, index, "").built();
                (0..several.get_type().count_fields()).map(part).collect()
            }
            other => other.into_iter().collect(),
        }
    }

    pub(super) fn return_parts(&self, parts: &[BasicValueEnum<'ctx>]) {
        match parts {
            [] => self.builder.build_return(None),
            [only] => self.builder.build_return(Some(only)),
            several => self.builder.build_aggregate_return(several),
        }
        .built();
    }

    pub(super) fn type_of_call(
        &self,
        arguments: &[BasicValueEnum<'ctx>],
        results: &[BasicTypeEnum<'ctx>],
    ) -> FunctionType<'ctx> {
        self.function_type(arguments.iter().map(BasicValueEnum::get_type), results)
    }

    pub(super) fn call_virtual(
        &self,
        selector: Selector,
        arguments: &[BasicValueEnum<'ctx>],
        result: Type,
    ) -> Parts<'ctx> {
        let class = self.class_of(arguments[0].into_pointer_value());
        let class = self.reinterpret(self.to_word(class), self.pointer_type()).into_pointer_value();
        let slot = abi::CLASS_SIZE + 8 * self.codegen.methods.slots[selector];
        let code = self.load(Access::Method, class, slot, self.pointer_type()).into_pointer_value();
        let ty = self.type_of_call(arguments, &self.part_types(result).collect::<Vec<_>>());
        self.results(self.call_address(ty, code, arguments))
    }

    /// Calls one of the runtime's functions that generated code knows by name.
    pub(super) fn call_runtime(
        &self,
        name: &str,
        arguments: &[BasicValueEnum<'ctx>],
        results: &[BasicTypeEnum<'ctx>],
    ) -> Parts<'ctx> {
        let ty = self.type_of_call(arguments, results);
        let callee = self.module.get_function(name).unwrap_or_else(|| {
            let callee = self.declare(name, ty);
            match name {
                "leaf_refill" => self.mark(callee, &["cold"]),
                "leaf_allocate_object"
                    if self.options.optimize && self.codegen.collectable.is_empty() =>
                {
                    // Not where there is a collector, which reads objects that have not escaped.
                    callee.add_attribute(AttributeLoc::Return, self.attribute("noalias", 0))
                }
                _ if name.starts_with("leaf_panic") => self.mark(callee, &["noreturn", "cold"]),
                _ => {}
            }
            callee
        });
        self.results(self.call_address(ty, callee.as_global_value().as_pointer_value(), arguments))
    }

    /// Two `extern fn`s may give one symbol different types, so the call carries its own.
    pub(super) fn call_extern(
        &self,
        data: &ExternData,
        arguments: &[BasicValueEnum<'ctx>],
        result: Type,
    ) -> Parts<'ctx> {
        let ty = self.type_of_call(arguments, &self.part_types(result).collect::<Vec<_>>());
        let callee =
            self.module.get_function(&data.symbol).unwrap_or_else(|| match data.is_foreign {
                true => self.module.add_function(&data.symbol, ty, None),
                false => self.declare(&data.symbol, ty),
            });
        let call = self.call_address(ty, callee.as_global_value().as_pointer_value(), arguments);
        // C expects a `bool` or a byte to fill its register.
        for (argument, position) in arguments.iter().zip(0..) {
            if matches!(argument.get_type(), BasicTypeEnum::IntType(it) if it.get_bit_width() <= 8)
            {
                call.add_attribute(AttributeLoc::Param(position), self.attribute("zeroext", 0));
            }
        }
        self.results(call)
    }
}
