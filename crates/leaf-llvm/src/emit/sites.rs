//! The source positions that panics report.
//!
//! A unit has many thousands, so they are one array of bytes and not one LLVM global each. A site
//! is a line, a column, and the distances from itself to the names of its file and its function.

use indexmap::IndexSet;
use inkwell::context::Context;
use inkwell::module::Module;
use inkwell::values::{GlobalValue, PointerValue};
use leaf_mir::{FunctionId, Location};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Emitter;

const SITE_SIZE: usize = 16;

pub(super) struct Sites<'ctx> {
    /// Stands for the table until its size is known.
    placeholder: GlobalValue<'ctx>,
    entries: IndexSet<(Location, Option<FunctionId>), FxBuildHasher>,
}

impl<'ctx> Sites<'ctx> {
    pub(super) fn new(module: &Module<'ctx>, context: &'ctx Context) -> Sites<'ctx> {
        let placeholder = module.add_global(context.i8_type().array_type(0), None, "");
        Sites { placeholder, entries: IndexSet::default() }
    }
}

impl<'ctx> Emitter<'_, 'ctx> {
    pub(super) fn site(&self, location: Location, function: FunctionId) -> PointerValue<'ctx> {
        // Only a debug build prints a call stack, and so needs the names of functions.
        let function = (!self.options.optimize).then_some(function);
        let mut sites = self.sites.borrow_mut();
        let (index, _) = sites.entries.insert_full((location, function));
        self.offset(sites.placeholder.as_pointer_value(), (index * SITE_SIZE) as u32)
    }

    pub(super) fn define_sites(&self) {
        let Sites { placeholder, entries } = &*self.sites.borrow();
        let mut table = vec![0; entries.len() * SITE_SIZE];
        let mut names = FxHashMap::default();
        for (index, &(location, function)) in entries.iter().enumerate() {
            let start = index * SITE_SIZE;
            let file = self.program.files[location.file as usize].as_str();
            let function = function.map_or("", |id| &self.program.functions[id].name);
            let [file, function] = [file, function].map(|name| {
                let position = names.entry(name).or_insert_with(|| {
                    table.extend(name.bytes().chain([0]));
                    table.len() - name.len() - 1
                });
                (*position - start) as u32
            });
            let words = [location.line, location.column, file, function].map(u32::to_le_bytes);
            table[start..][..SITE_SIZE].copy_from_slice(words.as_flattened());
        }
        let table = self.define_constant("sites", self.context.const_string(&table, false));
        placeholder.as_pointer_value().replace_all_uses_with(table);
        // SAFETY: nothing refers to the placeholder any more, and it is not used again.
        unsafe { placeholder.delete() };
    }
}
