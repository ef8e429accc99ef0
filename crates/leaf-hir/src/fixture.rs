//! A program of several files in one string, for the tests of this crate and of later ones.
//!
//! The text is `main.leaf`, the entry module, up to a line `# file: a/b.leaf` that starts another.
//! `# file: dep:a/b.leaf` puts the file in a package `dep` that the program depends on.
//! The helpers panic on a name that the fixture lacks, since that is a mistake in the test.

use std::collections::BTreeMap;
use std::fmt::Write;

use leaf_diagnostics::{Diagnostic, FileId, Kind, Span};
use salsa::Setter;
use salsa::plumbing::AsId;

use crate::{
    Database, Db, FunctionId, Module, ModulePath, Name, Package, QueryLog, bodies,
    body_diagnostics, item_tree, load_std, module_diagnostics, std_package,
};

pub struct Fixture {
    pub db: Database,
    pub entry: Module,
    /// In written order, the entry first. Those of `std` are left out.
    pub modules: Vec<Module>,
    log: QueryLog,
}

impl Fixture {
    /// `std` pairs each dotted path below `std` with its source.
    pub fn new(std: &[(&str, &str)], text: &str) -> Fixture {
        let log = QueryLog::default();
        let mut db = Database::with_log(&log);
        let mut file_ids = (0..).map(FileId);
        let std_files = std.iter().zip(&mut file_ids);
        load_std(&mut db, std_files.map(|(&(path, text), file)| (file, path, text)));

        let program = Package::empty(&db, "main");
        let mut dependencies = BTreeMap::new();
        let mut modules = Vec::new();
        for ((name, text), file) in split_files(text).into_iter().zip(file_ids) {
            let (package, name) = match name.split_once(':') {
                Some((package, name)) => {
                    let entry = dependencies.entry(Name::new(package));
                    (*entry.or_insert_with(|| Package::empty(&db, package)), name)
                }
                None => (program, name),
            };
            let path = ModulePath::from_dotted(&name.trim_end_matches(".leaf").replace('/', "."));
            let module = Module::new(&db, file, package, path, text, modules.is_empty());
            package.add_modules(&mut db, [module]);
            modules.push(module);
        }
        program.set_dependencies(&mut db).to(dependencies);
        Fixture { db, entry: modules[0], modules, log }
    }

    /// The first function of the fixture called `name` or `Type.name`.
    pub fn function(&self, name: &str) -> FunctionId {
        let found = self.functions().find(|&function| self.function_name(function) == name);
        found.unwrap_or_else(|| panic!("the fixture has no function `{name}`"))
    }

    /// Replaces the first `old` in a module's text.
    pub fn edit(&mut self, module: Module, old: &str, new: &str) {
        let text = module.text(&self.db);
        assert!(text.contains(old), "the module does not contain `{old}`");
        let text = text.replacen(old, new, 1);
        module.set_text(&mut self.db).to(text);
    }

    /// The queries that `work` makes the database run, each as `query(key)`. The key is named
    /// when it is a function or a module of the fixture, and is `_` otherwise.
    pub fn executed(&self, work: impl FnOnce(&Database)) -> Vec<String> {
        self.log.take();
        work(&self.db);
        let executed = self.log.take();
        let describe = |key: salsa::DatabaseKeyIndex| {
            let query = self.db.ingredient_debug_name(key.ingredient_index());
            format!("{query}({})", self.key_name(key.key_index()))
        };
        executed.into_iter().map(describe).collect()
    }

    /// The syntax errors and errors of resolution of all the fixture's modules.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let mut diagnostics = Vec::new();
        for &module in &self.modules {
            diagnostics.extend(module_diagnostics(&self.db, module));
            for &owner in bodies(&self.db, module) {
                diagnostics.extend_from_slice(body_diagnostics(&self.db, owner));
            }
        }
        diagnostics
    }

    /// One line `file:line:column: error[CODE]: message` for each, in source order.
    pub fn render(&self, diagnostics: &[Diagnostic]) -> String {
        let mut sorted: Vec<_> = diagnostics.iter().collect();
        sorted.sort_by_key(|d| (d.primary.span.file, d.primary.span.range.start()));
        let mut lines = String::new();
        for diagnostic in sorted {
            let kind = match diagnostic.kind {
                Kind::Error(code) => format!("error[{code}]"),
                Kind::Lint(lint) => format!("warning[{}]", lint.name()),
            };
            let place = self.place(diagnostic.primary.span);
            let _ = writeln!(lines, "{place}: {kind}: {}", diagnostic.message);
        }
        lines
    }

    fn place(&self, span: Span) -> String {
        let std_modules = std_package(&self.db).modules(&self.db).values();
        let mut modules = self.modules.iter().chain(std_modules);
        let module = modules.find(|module| module.file(&self.db) == span.file);
        let module = module.expect("the span is in the fixture or in std");
        let before = &module.text(&self.db)[..span.range.start().into()];
        let line = before.matches('\n').count() + 1;
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        format!("{}:{line}:{column}", module.path(&self.db).file_name())
    }

    fn functions(&self) -> impl Iterator<Item = FunctionId> {
        self.modules.iter().flat_map(|&module| &item_tree(&self.db, module).functions).copied()
    }

    fn function_name(&self, function: FunctionId) -> String {
        match function.owner(&self.db) {
            Some(owner) => format!("{}.{}", owner.name(&self.db), function.name(&self.db)),
            None => function.name(&self.db).to_string(),
        }
    }

    fn key_name(&self, key: salsa::Id) -> String {
        if let Some(module) = self.modules.iter().find(|module| module.as_id() == key) {
            return module.path(&self.db).file_name();
        }
        let function = self.functions().find(|function| function.as_id() == key);
        function.map_or_else(|| "_".to_owned(), |function| self.function_name(function))
    }
}

fn split_files(text: &str) -> Vec<(&str, String)> {
    let mut files = Vec::new();
    let mut current = ("main.leaf", String::new());
    for line in text.split_inclusive('\n') {
        match line.trim().strip_prefix("# file: ") {
            Some(name) => files.push(std::mem::replace(&mut current, (name, String::new()))),
            None => current.1.push_str(line),
        }
    }
    files.push(current);
    if files[1..].iter().any(|file| file.0 == "main.leaf") {
        files.remove(0);
        files.sort_by_key(|file| file.0 != "main.leaf");
    }
    files
}
