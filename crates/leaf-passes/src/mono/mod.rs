//! Monomorphisation: from generic templates to the concrete functions that a program reaches.
//!
//! A work list starts at the entry point. For each function on it, the entries of its template's
//! tables are resolved, which asks for more functions, types and dynamic calls. Only when nothing
//! is left are the bodies copied, in parallel.
//!
//! The work list runs on one thread and never walks a hash table, so ids are the same in every
//! run. Names come from source names and type arguments alone, so they also survive other edits.

mod boxing;
mod calls;
mod dispatch;
mod generate;
mod instance;
mod intrinsics;
mod limits;
mod names;
mod never;
#[cfg(test)]
mod tests;
mod types;

use cranelift_entity::PrimaryMap;
use leaf_diagnostics::Diagnostic;
use leaf_hir::{self as hir, BodyOwner, Db, GlobalId, Module, TestId};
use leaf_mir::{ExternData, ExternId, Function, FunctionId, Global, GlobalData, Program};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use calls::Action;
use dispatch::Dispatch;
use generate::Generated;
use instance::{Body, ResolvedTemplate};
use names::Names;
use types::TypeTable;

/// Where a program starts.
#[derive(Clone, Debug)]
pub struct Entry {
    pub module: Module,
    /// If given, the program runs one of these in place of the module's statements and `main`:
    /// the one whose index is in the environment variable `LEAF_TEST`.
    pub tests: Option<Vec<TestId>>,
}

/// Builds the whole program, which must have been checked and found free of errors. `files` holds
/// the path of each source file, by its number.
///
/// # Errors
/// If the program needs too large a type or too many instances.
pub fn monomorphize(
    db: &dyn Db,
    entry: &Entry,
    files: Vec<String>,
) -> Result<Program, Box<Diagnostic>> {
    let _span = tracing::info_span!("monomorphize").entered();
    let mut mono = Mono::new(db, entry);
    let entry = mono.generated(Generated::Entry);
    mono.run()?;
    Ok(mono.finish(entry, files))
}

/// Something that becomes one function.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Item {
    Body(Body),
    Generated(Generated),
}

/// An item on the work list.
struct Job {
    id: FunctionId,
    item: Item,
    /// The user's code that last led to it.
    origin: BodyOwner,
}

/// How far a function has come.
enum Progress<'db> {
    Waiting,
    Resolved(Box<ResolvedTemplate<'db>>),
    Built(Box<Function>),
}

struct Mono<'db> {
    db: &'db dyn Db,
    entry: &'db Entry,
    names: Names<'db>,
    types: TypeTable,
    dispatch: Dispatch,

    functions: PrimaryMap<FunctionId, Progress<'db>>,
    function_ids: FxHashMap<Item, FunctionId>,
    /// Taken newest first, so that an endless chain of instances meets a limit early.
    jobs: Vec<Job>,
    /// The origin of the current job.
    origin: BodyOwner,
    /// What a call of each named function has been resolved to.
    actions: FxHashMap<leaf_types::Instance, Action>,

    globals: PrimaryMap<Global, GlobalData>,
    global_ids: FxHashMap<GlobalId, Global>,
    externs: PrimaryMap<ExternId, ExternData>,
    extern_ids: FxHashMap<hir::FunctionId, ExternId>,
}

impl<'db> Mono<'db> {
    fn new(db: &'db dyn Db, entry: &'db Entry) -> Self {
        Mono {
            db,
            entry,
            names: Names::new(db, entry.module.package(db)),
            types: TypeTable::new(),
            dispatch: Dispatch::default(),
            functions: PrimaryMap::new(),
            function_ids: FxHashMap::default(),
            jobs: Vec::new(),
            origin: BodyOwner::TopLevel(entry.module),
            actions: FxHashMap::default(),
            globals: PrimaryMap::new(),
            global_ids: FxHashMap::default(),
            externs: PrimaryMap::new(),
            extern_ids: FxHashMap::default(),
        }
    }

    /// The function for an item, which is put on the work list the first time.
    fn function(&mut self, item: Item) -> FunctionId {
        *self.function_ids.entry(item).or_insert_with_key(|item| {
            let id = self.functions.push(Progress::Waiting);
            self.jobs.push(Job { id, item: item.clone(), origin: self.origin });
            id
        })
    }

    fn generated(&mut self, generated: Generated) -> FunctionId {
        self.function(Item::Generated(generated))
    }

    fn global(&mut self, id: GlobalId) -> Global {
        if let Some(&global) = self.global_ids.get(&id) {
            return global;
        }
        let ty = self.lower(leaf_types::global_ty(self.db, id));
        let name = self.names.global(id);
        let global = self.globals.push(GlobalData { name, ty, may_be_unset: true });
        self.global_ids.insert(id, global);
        global
    }

    fn run(&mut self) -> Result<(), Box<Diagnostic>> {
        loop {
            self.check_limits()?;
            if self.define_next_type() || self.fill_next_target() {
                continue;
            }
            let Some(Job { id, item, origin }) = self.jobs.pop() else { return Ok(()) };
            self.origin = origin;
            self.functions[id] = match item {
                Item::Body(body) => Progress::Resolved(Box::new(self.resolve_template(&body))),
                Item::Generated(generated) => Progress::Built(Box::new(self.generate(generated))),
            };
        }
    }

    fn finish(self, entry: FunctionId, files: Vec<String>) -> Program {
        let progress: Vec<_> = self.functions.into_iter().map(|(_, progress)| progress).collect();
        let functions: Vec<_> = progress.into_par_iter().with_min_len(64).map(complete).collect();
        Program {
            types: self.types.finish(self.db),
            functions: functions.into_iter().collect(),
            globals: self.globals,
            selectors: self.dispatch.finish(),
            externs: self.externs,
            files,
            entry,
        }
    }
}

fn complete(progress: Progress<'_>) -> Function {
    let mut function = match progress {
        Progress::Waiting => unreachable!("the work list is empty"),
        Progress::Resolved(template) => template.instantiate(),
        Progress::Built(function) => *function,
    };
    never::remove_impossible_code(&mut function);
    function
}
