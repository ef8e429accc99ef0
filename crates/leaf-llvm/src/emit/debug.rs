//! Debug information, as DWARF.
//!
//! Every debug build pays for it, so it is kept small. A place is a line, with no column. A unit
//! only names the types of its variables: the unit with the data says what is in them, once for the
//! whole program, and carries the script that prints them. Library code has no lines, and so a
//! debugger steps over it.

mod function;
mod printers;
mod scopes;
mod types;

use std::cell::RefCell;

use inkwell::debug_info::{
    AsDIScope, DICompileUnit, DIFile, DIFlags, DIFlagsConstants, DIType, DWARFEmissionKind,
    DWARFSourceLanguage, DebugInfoBuilder, debug_metadata_version,
};
use inkwell::module::FlagBehavior;
use inkwell::values::MetadataValue;
use leaf_mir::{Location, Op, Program, Type};
use rustc_hash::FxHashMap;

pub(super) use self::function::FunctionInfo;
use super::Emitter;

/// Valgrind 3.19, which Debian 12 has, gives up on LLVM's DWARF 5.
const DWARF_VERSION: u32 = 4;

/// The file that the user's program starts in, which is the last that start-up runs.
pub(crate) fn main_file(program: &Program) -> Option<u32> {
    let places = program.functions[program.entry].instructions().map(|it| match it.op {
        Op::Call(callee) if it.location == Location::CALLER => program.functions[callee].location,
        _ => it.location,
    });
    places.filter(|&place| place != Location::CALLER).last().map(|place| place.file)
}

/// Dropping it completes the module's metadata.
pub(super) struct UnitInfo<'e, 'a, 'ctx> {
    emitter: &'e Emitter<'a, 'ctx>,
    builder: DebugInfoBuilder<'ctx>,
    unit: DICompileUnit<'ctx>,
    files: RefCell<FxHashMap<u32, DIFile<'ctx>>>,
    types: RefCell<FxHashMap<Type, DIType<'ctx>>>,
}

impl<'e, 'a, 'ctx> UnitInfo<'e, 'a, 'ctx> {
    /// Gives `None` if none was asked for, or if the unit has nothing to describe.
    pub(super) fn new(emitter: &'e Emitter<'a, 'ctx>) -> Option<Self> {
        let Emitter { program, options, unit, module, .. } = emitter;
        let mut functions = unit.members.iter().map(|it| &program.functions[it.function]);
        let first = functions.find(|it| !it.is_library()).map(|it| it.location.file);
        // Once optimised, a library function may hold the user's code.
        if !options.debug_info || !(first.is_some() || unit.has_data || options.optimize) {
            return None;
        }
        for (flag, version) in
            [("Dwarf Version", DWARF_VERSION), ("Debug Info Version", debug_metadata_version())]
        {
            module.add_basic_value_flag(flag, FlagBehavior::Warning, emitter.half_word(version));
        }
        let file = if unit.has_data { main_file(program) } else { first };
        let (builder, unit) = module.create_debug_info_builder(
            false,
            // Debuggers have no Leaf, and C's expressions are the nearest that all of them read.
            DWARFSourceLanguage::C,
            file.map_or("<leaf>", |file| &program.files[file as usize]),
            &options.directory,
            concat!("leaf ", env!("CARGO_PKG_VERSION")),
            options.optimize,
            "",
            0,
            "",
            DWARFEmissionKind::Full,
            0,
            false,
            false,
            "",
            "",
        );
        Some(UnitInfo {
            emitter,
            builder,
            unit,
            files: RefCell::default(),
            types: RefCell::default(),
        })
    }

    fn file(&self, file: u32) -> DIFile<'ctx> {
        let Emitter { program, options, .. } = self.emitter;
        let create = || self.builder.create_file(&program.files[file as usize], &options.directory);
        *self.files.borrow_mut().entry(file).or_insert_with(create)
    }

    /// Describes what a program has once. Its globals must be defined already.
    pub(super) fn describe_data(&self) {
        self.describe_globals();
        self.describe_objects();
        self.describe_main();
        // Nobody wants to read a script in the middle of the IR.
        if !self.emitter.is_for_reading {
            self.emitter.module.set_inline_assembly(&printers::section(self.emitter.codegen));
        }
    }

    /// gdb takes the file of C's `main` for the one that `list` and `break 12` mean.
    fn describe_main(&self) {
        let file = self.unit.get_file();
        let (scope, flags) = (file.as_debug_info_scope(), DIFlags::ZERO);
        let ty = self.builder.create_subroutine_type(file, None, &[], flags);
        let main = self
            .builder
            .create_function(scope, "main", None, file, 0, ty, false, true, 0, flags, false);
        self.emitter.module.get_function("main").expect("`main` is defined").set_subprogram(main);
    }

    /// A global goes by its own name, or by its whole path if another module has the name too.
    fn describe_globals(&self) {
        let Emitter { program, module, context, .. } = self.emitter;
        let own_name = |path: &'a str| path.rsplit('.').next().unwrap_or(path);
        let mut uses = FxHashMap::<&str, u32>::default();
        program.globals.values().for_each(|it| *uses.entry(own_name(&it.name)).or_default() += 1);
        for (global, data) in &program.globals {
            let name = Some(own_name(&data.name)).filter(|it| uses[it] == 1).unwrap_or(&data.name);
            let described = self.global_variable(name, self.ty(data.ty));
            let symbol = module.get_global(&self.emitter.global_name(global));
            symbol
                .expect("the globals are defined")
                .set_metadata(described, context.get_kind_id("dbg"));
        }
    }

    fn global_variable(&self, name: &str, ty: DIType<'ctx>) -> MetadataValue<'ctx> {
        let (scope, file) = (self.unit.as_debug_info_scope(), self.unit.get_file());
        self.builder
            .create_global_variable_expression(scope, name, "", file, 0, ty, false, None, None, 0)
            .as_metadata_value(self.emitter.context)
    }
}
