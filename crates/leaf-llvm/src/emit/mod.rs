//! Writes one unit as an LLVM module.
//!
//! [`Emitter`] holds what the unit's functions share. Its methods are spread over the files here
//! by subject, and work on a value as its [`Parts`], one LLVM value for each scalar of its layout.

mod arithmetic;
mod calls;
mod counting;
mod data;
mod debug;
mod enums;
mod function;
mod helpers;
mod instructions;
mod lists;
mod memory;
mod objects;
mod sites;
mod symbols;
mod text;

use std::cell::RefCell;

use indexmap::IndexMap;
use inkwell::builder::Builder;
use inkwell::context::Context;
use inkwell::module::{Linkage, Module};
use inkwell::targets::TargetMachine;
use inkwell::values::{BasicValueEnum, FunctionValue, MetadataValue, PointerValue};
use leaf_mir::{FunctionId, Program};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use self::debug::UnitInfo;
pub(crate) use self::debug::main_file;
use self::helpers::Helper;
use self::memory::Access;
use self::sites::Sites;
use crate::layout::Layouts;
use crate::{Codegen, Options, Unit};

type Parts<'ctx> = SmallVec<[BasicValueEnum<'ctx>; 2]>;

struct Emitter<'a, 'ctx> {
    codegen: &'a Codegen<'a>,
    program: &'a Program,
    layouts: &'a Layouts,
    /// The unit's own: even in a release build, it may be one that is not optimised.
    options: &'a Options,
    unit: &'a Unit,
    context: &'ctx Context,
    module: Module<'ctx>,
    builder: Builder<'ctx>,
    /// Names cost time, so blocks and values only get them when someone will read the IR.
    is_for_reading: bool,
    functions: RefCell<FxHashMap<FunctionId, FunctionValue<'ctx>>>,
    helpers: RefCell<IndexMap<Helper, FunctionValue<'ctx>, FxBuildHasher>>,
    alias_tags: RefCell<FxHashMap<Access, MetadataValue<'ctx>>>,
    literals: RefCell<FxHashMap<String, PointerValue<'ctx>>>,
    messages: RefCell<FxHashMap<String, PointerValue<'ctx>>>,
    sites: RefCell<Sites<'ctx>>,
}

pub(crate) fn emit_unit<'ctx>(
    codegen: &Codegen,
    unit: &Unit,
    options: &Options,
    context: &'ctx Context,
    machine: &TargetMachine,
    is_for_reading: bool,
) -> Module<'ctx> {
    let _span = tracing::info_span!("llvm-emit").entered();
    let module = context.create_module(&unit.name);
    module.set_triple(&machine.get_triple());
    module.set_data_layout(&machine.get_target_data().get_data_layout());
    let emitter = Emitter {
        codegen,
        program: codegen.program,
        layouts: &codegen.layouts,
        options,
        unit,
        context,
        builder: context.create_builder(),
        is_for_reading,
        functions: RefCell::default(),
        helpers: RefCell::default(),
        alias_tags: RefCell::default(),
        literals: RefCell::default(),
        messages: RefCell::default(),
        sites: RefCell::new(Sites::new(&module, context)),
        module,
    };
    // Declared in order first, so that the program's own functions head the listing.
    for member in &unit.members {
        let function = emitter.function(member.function);
        if codegen.kept_apart.contains(member.function) {
            emitter.mark(function, &["noinline"]);
        }
        if !member.is_exported {
            symbols::make_local(function.as_global_value(), Linkage::Internal);
        }
    }
    let debug_info = UnitInfo::new(&emitter);
    if unit.has_data {
        emitter.define_data();
        debug_info.iter().for_each(UnitInfo::describe_data);
    }
    for member in &unit.members {
        function::define(&emitter, member.function, debug_info.as_ref());
    }
    drop(debug_info);
    emitter.define_helpers();
    emitter.define_sites();
    emitter.module
}
