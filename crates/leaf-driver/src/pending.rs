//! Stands in for the phases that are not written yet. Each goes when its crate arrives.
#![allow(unreachable_pub, dead_code, reason = "these mirror other crates' interfaces")]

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
