//! Stands in for the phases that are not written yet. Each goes when its crate arrives.
#![allow(unreachable_pub, dead_code, reason = "these mirror other crates' interfaces")]

pub fn templates(_: &dyn leaf_hir::Db, _: leaf_hir::BodyOwner) {}

pub mod leaf_passes {
    use leaf_mir::Program;
    pub const PASS_NAMES: &[&str] = &[];
    pub struct Entry {
        pub module: leaf_hir::Module,
        pub tests: Option<Vec<leaf_hir::TestId>>,
    }
    pub struct Options {
        pub optimize: bool,
        pub debug_variables: bool,
        pub verify: bool,
        pub skip: Vec<String>,
        pub stop_after: Option<String>,
    }
    pub fn monomorphize(
        _: &dyn leaf_hir::Db,
        _: &Entry,
        _: Vec<String>,
    ) -> Result<Program, Box<leaf_diagnostics::Diagnostic>> {
        panic!("there is no back end yet")
    }
    pub fn run(_: &mut Program, _: &Options) {}
}

pub mod leaf_llvm {
    use leaf_mir::Program;
    pub struct Options {
        pub optimize: bool,
        pub debug_info: bool,
        pub check_heap: bool,
        pub cpu: Option<String>,
        pub directory: String,
    }
    pub enum Emit {
        Object,
        Assembly,
        LlvmIr,
    }
    pub struct Unit {
        pub name: String,
    }
    pub struct Codegen<'a>(&'a Program);
    pub fn check_cpu(_: &str) -> Result<(), String> {
        Ok(())
    }
    impl<'a> Codegen<'a> {
        pub fn new(program: &'a Program, _: &Options) -> Self {
            Self(program)
        }
        pub fn units(&self) -> Vec<Unit> {
            Vec::new()
        }
        pub fn whole_program(&self) -> Unit {
            Unit { name: String::new() }
        }
        pub fn fingerprint(&self, _: &Unit) -> u128 {
            0
        }
        pub fn compile(&self, _: &Unit, _: Emit) -> Result<Vec<u8>, String> {
            Err("there is no back end yet".into())
        }
    }
}
