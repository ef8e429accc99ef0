//! Finding a symbol in other files, which may belong to other programs.
//!
//! Ids mean nothing outside their database, so a symbol is known by the place of its declaration.

use std::path::PathBuf;

use leaf_hir::{BodyOwner, Db, Definition, LocalKind, body};
use leaf_syntax::TextRange;

use super::{Occurrence, Symbol, occurrences};
use crate::failure::{Checkpoint, Result};
use crate::world::{File, World};

pub(crate) struct Target {
    /// The file that the search began in.
    origin: PathBuf,
    declared_in: PathBuf,
    declared_at: TextRange,
    /// What any file that mentions it must hold, or `None` if only its own file can.
    word: Option<String>,
}

impl Target {
    pub(crate) fn new(file: &File<'_>, symbol: Symbol) -> Target {
        let (db, symbol) = (file.db, symbol.head_of_family(file.db));
        let (declaration, module) = (symbol.declaration(db), symbol.module(db));
        let word = match symbol {
            // The main module of a dependency goes by that dependency's name.
            Symbol::Definition(Definition::Module(_)) => Some("use".to_owned()),
            _ if is_confined(db, symbol) => None,
            _ => Some(module.text(db)[declaration.range].to_owned()),
        };
        let declared_in = file.view.path(declaration.file);
        Target { origin: file.path(), declared_in, declared_at: declaration.range, word }
    }

    /// Limits the search to the file that it began in.
    pub(crate) fn confined(self) -> Target {
        Target { word: None, ..self }
    }

    /// Those of a file's occurrences that stand for the target.
    pub(crate) fn select(&self, file: &File<'_>, all: &[Occurrence]) -> Vec<Occurrence> {
        let Some(module) = file.view.module(&self.declared_in) else { return Vec::new() };
        let is_target = |occurrence: &&Occurrence| {
            let symbol = occurrence.symbol.head_of_family(file.db);
            symbol.module(file.db) == module
                && symbol.declaration(file.db).range == self.declared_at
        };
        all.iter().filter(is_target).copied().collect()
    }

    /// Calls `visit` for each file that mentions the target, in order of path, with all of that
    /// file's occurrences and then those of the target.
    pub(crate) fn search(
        &self,
        world: &mut World,
        checkpoint: Checkpoint<'_>,
        mut visit: impl FnMut(&File<'_>, &[Occurrence], Vec<Occurrence>) -> Result<()>,
    ) -> Result<()> {
        let mut paths = vec![self.origin.clone()];
        if let Some(word) = &self.word {
            paths.push(self.declared_in.clone());
            paths.extend(world.files_holding(
                word,
                &[&self.origin, &self.declared_in],
                checkpoint,
            )?);
        }
        paths.sort();
        paths.dedup();
        for path in paths {
            checkpoint()?;
            // A file that cannot be loaded is part of no program that works.
            let Ok(file) = world.file_by_path(&path) else { continue };
            if file.view.module(&self.declared_in).is_some() {
                let all = occurrences(file.db, file.module);
                let found = self.select(&file, &all);
                if !found.is_empty() {
                    visit(&file, &all, found)?;
                }
            }
        }
        Ok(())
    }
}

/// Whether no other file can mention it. A function's parameters can be, as named arguments.
fn is_confined(db: &dyn Db, symbol: Symbol) -> bool {
    match symbol {
        Symbol::Local(owner @ BodyOwner::Function(_), local) => {
            let local = &body(db, owner)[local];
            local.kind != LocalKind::Param || local.closure.is_some()
        }
        Symbol::Local(..) | Symbol::NestedFunction(..) | Symbol::TypeParam(_) => true,
        Symbol::Definition(_) | Symbol::Field(..) | Symbol::VariantField(..) => false,
    }
}
