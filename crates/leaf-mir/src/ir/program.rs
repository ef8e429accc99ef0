//! A whole program after monomorphisation.

use cranelift_entity::{PrimaryMap, entity_impl};

use super::{Function, Type, Types};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunctionId(u32);
entity_impl!(FunctionId, "function");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Global(u32);
entity_impl!(Global, "global");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Selector(u32);
entity_impl!(Selector, "selector");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ExternId(u32);
entity_impl!(ExternId, "extern");

#[derive(Clone, Debug)]
pub struct Program {
    pub types: Types,
    pub functions: PrimaryMap<FunctionId, Function>,
    pub globals: PrimaryMap<Global, GlobalData>,
    pub selectors: PrimaryMap<Selector, SelectorData>,
    pub externs: PrimaryMap<ExternId, ExternData>,
    /// The path of each source file, as panics and debuggers show it.
    pub files: Vec<String>,
    /// `() -> int`: initialises the modules, runs `main` and gives the exit status.
    pub entry: FunctionId,
}

impl Program {
    /// Once inlined, the library's variables would pass for the user's own in a debugger.
    pub fn erase_library_names(&mut self) {
        for function in self.functions.values_mut().filter(|function| function.is_library()) {
            function.values.values_mut().for_each(|value| value.name = None);
            function.slots.values_mut().for_each(|slot| slot.name = None);
        }
    }
}

/// A top-level binding.
#[derive(Clone, Debug)]
pub struct GlobalData {
    pub name: String,
    pub ty: Type,
    /// Cleared once a pass has shown that every read follows the first write.
    pub may_be_unset: bool,
}

/// One thing that the program calls through one dynamic type: a method of an interface, the code
/// of a function value, or the resumption of a generator.
#[derive(Clone, Debug)]
pub struct SelectorData {
    /// Unique in the program, such as `Shape.area`.
    pub name: String,
    /// One for each class that can reach the dynamic type.
    pub targets: Vec<Target>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Target {
    pub class: Type,
    /// Its first parameter is of type `class`. Its other parameters and its result have exactly
    /// the types of the virtual call.
    pub function: FunctionId,
}

/// A function that the linker supplies. Its signature is that of its calls.
#[derive(Clone, Debug)]
pub struct ExternData {
    pub symbol: String,
    /// The positions of the parameters whose count the caller hands over.
    pub owned_parameters: Vec<u32>,
    /// A user's C function and not part of the runtime. It takes a list as a pointer to its
    /// elements.
    pub is_foreign: bool,
}
