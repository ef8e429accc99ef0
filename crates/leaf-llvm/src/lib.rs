//! Layout and code generation. This is the only crate that sees LLVM.
//!
//! A [`Codegen`] first settles what the whole program must agree on: layouts, method slots and
//! calling conventions. Each [`Unit`] can then be fingerprinted and compiled on a thread of its
//! own, in an LLVM context of its own.

mod abi;
mod effort;
mod emit;
mod fingerprint;
mod layout;
mod methods;
mod target;
mod units;

use cranelift_entity::EntitySet;
use inkwell::context::Context;
use leaf_mir::analysis::collectable_types;
use leaf_mir::{Exit, FunctionId, Location, Program, Type};

use crate::layout::Layouts;
use crate::methods::MethodTables;
pub use crate::target::check_cpu;
pub use crate::units::Unit;

#[derive(Clone, Debug, Default, Hash)]
pub struct Options {
    pub optimize: bool,
    pub debug_info: bool,
    /// Allocate with `malloc`, and check at exit that nothing is left.
    pub check_heap: bool,
    /// A processor name or `native`. The default runs on any processor of the architecture.
    pub cpu: Option<String>,
    /// The folder from which the paths in debug information start.
    pub directory: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Emit {
    Object,
    Assembly,
    /// After optimisation, if there is any.
    LlvmIr,
}

pub struct Codegen<'p> {
    program: &'p Program,
    options: &'p Options,
    layouts: Layouts,
    methods: MethodTables,
    collectable: EntitySet<Type>,
    /// The functions that take a last, hidden argument: the position that their panics blame.
    takes_site: EntitySet<FunctionId>,
    kept_apart: EntitySet<FunctionId>,
}

impl<'p> Codegen<'p> {
    pub fn new(program: &'p Program, options: &'p Options) -> Codegen<'p> {
        let _span = tracing::info_span!("layout").entered();
        let mut takes_site = EntitySet::new();
        // Any target of a virtual call may be the library's, so all of them are passed one.
        takes_site
            .extend(program.selectors.values().flat_map(|it| &it.targets).map(|it| it.function));
        for (id, function) in &program.functions {
            let blames_caller = function
                .blocks
                .values()
                .map(|block| &block.terminator)
                .any(|it| matches!(it.exit, Exit::Panic(_)) && it.location == Location::CALLER);
            if function.is_library() || blames_caller {
                takes_site.insert(id);
            }
        }
        Codegen {
            program,
            options,
            layouts: Layouts::new(&program.types),
            methods: MethodTables::new(program),
            collectable: collectable_types(program),
            takes_site,
            kept_apart: if options.optimize {
                effort::kept_apart(program)
            } else {
                EntitySet::new()
            },
        }
    }

    /// The program in pieces that can be compiled apart and linked, largest first.
    pub fn units(&self) -> Vec<Unit> {
        units::partition(self.program, self.options.optimize)
    }

    pub fn whole_program(&self) -> Unit {
        units::whole_program(self.program, self.options.optimize)
    }

    /// A hash of everything that [`compile`](Self::compile) reads for this unit.
    pub fn fingerprint(&self, unit: &Unit) -> u128 {
        fingerprint::of_unit(self, unit)
    }

    pub fn compile(&self, unit: &Unit, output: Emit) -> Result<Vec<u8>, String> {
        let _span = tracing::info_span!("compile", unit = unit.name).entered();
        let options = &Options { optimize: unit.is_optimized, ..self.options.clone() };
        let machine = target::machine(options)?;
        let context = Context::create();
        let module =
            emit::emit_unit(self, unit, options, &context, &machine, output == Emit::LlvmIr);
        if cfg!(debug_assertions) {
            module
                .verify()
                .map_err(|fault| format!("ill-formed LLVM IR: {}", fault.to_string_lossy()))?;
        }
        if options.optimize {
            target::optimize(&module, &machine)?;
        }
        target::write(&module, &machine, output)
    }
}
