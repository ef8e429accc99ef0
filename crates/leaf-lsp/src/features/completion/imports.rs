//! The segments of a `use`: packages, folders and modules, and then what is inside a module.

use std::fs;
use std::path::Path;

use leaf_hir::{
    Definition, ModulePath, Name, Package, TypeDef, Visibility, item_tree, std_package,
};
use leaf_syntax::{AstNode, SyntaxKind, ast};
use lsp_types::CompletionItemKind as Kind;

use super::{List, item};
use crate::analysis::Symbol;
use crate::analysis::syntax::code_before;

impl List<'_> {
    pub(super) fn import(&mut self, import: &ast::UseDecl) {
        let before = code_before(&self.file.syntax(), self.name.text_range().start());
        if before.is_some_and(|token| token.kind() == SyntaxKind::AsKw) {
            return;
        }
        let path = import.path().map(|path| self.names_before(path.syntax())).unwrap_or_default();
        let (db, own) = (self.db, self.file.module.package(self.db));
        let dependencies = own.dependencies(db);
        let (package, below) = match path.first().map(|first| Name::new(&first.text())) {
            Some(first) if first.as_str() == "std" => (std_package(db), &path[1..]),
            Some(first) if let Some(&dependency) = dependencies.get(&first) => {
                (dependency, &path[1..])
            }
            _ => (own, &path[..]),
        };
        if path.is_empty() {
            self.push(item("std", Kind::MODULE));
            dependencies.keys().for_each(|name| self.push(item(name, Kind::MODULE)));
        }
        if import.list().is_none() {
            self.modules(package, below);
        }
        let loaded = |length: usize| {
            let names = below[..length].iter().map(|name| Name::new(&name.text()));
            let path = match length {
                0 if package != own => ModulePath::from_dotted("lib"),
                _ => ModulePath(names.collect()),
            };
            let module = *package.modules(db).get(&path)?;
            self.follow(Definition::Module(module), &below[length..])
        };
        let parent = (0..=below.len()).rev().find_map(loaded).or_else(|| self.resolve(&path));
        if let Some(parent @ (Definition::Module(_) | Definition::Type(TypeDef::Enum(_)))) = parent
        {
            self.inside(parent, |_| true);
        }
    }

    /// The modules and folders that lie directly below a path.
    fn modules(&mut self, package: Package, below: &[ast::Name]) {
        let db = self.db;
        if package == std_package(db) {
            let is_public =
                |module| item_tree(db, module).declarations().any(|it| it.2 == Visibility::Public);
            for (path, &module) in package.modules(db).iter().filter(|_| below.is_empty()) {
                if path.0.len() == 1 && is_public(module) {
                    self.symbol(path, Symbol::Definition(Definition::Module(module)));
                }
            }
            return;
        }
        let Some(root) = self.file.view.workspace.source_root(package) else { return };
        let folder = below.iter().fold(root.to_owned(), |folder, name| folder.join(&*name.text()));
        let mut entries: Vec<_> =
            fs::read_dir(folder).into_iter().flatten().flatten().map(|it| it.path()).collect();
        entries.sort();
        let own_path = self.file.path();
        for path in entries.iter().filter(|&path| *path != own_path && is_importable(path)) {
            let kind = if path.is_dir() { Kind::FOLDER } else { Kind::MODULE };
            self.push(item(path.file_stem().unwrap_or_default().display(), kind));
        }
    }
}

fn is_importable(path: &Path) -> bool {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    stem.chars().all(|it| it.is_alphanumeric() || it == '_')
        && path.extension().map_or(path.is_dir(), |extension| extension == "leaf")
}
