//! All that `leaf check` does with one file ends, and gives diagnostics that can be shown.
//!
//! This asks the driver's queries itself, since the driver links LLVM.

#![no_main]

use std::sync::Mutex;

use leaf_diagnostics::{Diagnostic, FileId, Sources};
use leaf_fuzz::{INPUT, on_compiler_stack, show_all};
use leaf_hir::{Database, Module, ModulePath, Package};

/// Inputs share a database so that `std` is read once, but salsa frees none of them.
const INPUTS_PER_DATABASE: u32 = 500;

static DATABASE: Mutex<Option<(Database, u32)>> = Mutex::new(None);

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| on_compiler_stack(|| check(bytes)));

fn check(bytes: &[u8]) {
    let Ok(text) = leaf_syntax::decode(bytes, INPUT) else { return };
    let mut shared = DATABASE.lock().unwrap();
    shared.take_if(|(_, inputs)| *inputs == INPUTS_PER_DATABASE);
    let (db, inputs) = shared.get_or_insert_with(|| (database_with_std(), 0));
    *inputs += 1;

    let package = Package::empty(db, "main");
    let path = ModulePath::from_dotted("main");
    let module = Module::new(db, INPUT, package, path, text.clone(), true);
    package.add_modules(db, [module]);

    let mut sources = Sources::default();
    sources.insert(INPUT, "main.leaf", &text);
    std_files().for_each(|(file, path, text)| sources.insert(file, path, text));
    show_all(&diagnose(db, module), &text, &sources);
}

fn diagnose(db: &Database, module: Module) -> Vec<Diagnostic> {
    let mut diagnostics = leaf_hir::module_diagnostics(db, module);
    diagnostics.extend(leaf_types::module_diagnostics(db, module));
    for &owner in leaf_hir::bodies(db, module) {
        diagnostics.extend_from_slice(leaf_hir::body_diagnostics(db, owner));
        diagnostics.extend(leaf_types::body_diagnostics(db, owner));
    }
    diagnostics.extend(leaf_types::program_diagnostics(db, &[module]));
    diagnostics
}

fn std_files() -> impl Iterator<Item = (FileId, &'static str, &'static str)> {
    (1..).zip(leaf_std::MODULES).map(|(id, &(path, text))| (FileId(id), path, text))
}

fn database_with_std() -> Database {
    let mut db = Database::default();
    leaf_hir::load_std(&mut db, std_files());
    db
}
