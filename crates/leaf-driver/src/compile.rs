//! From checked modules to MIR, and from MIR to objects and a program.

use std::path::Path;

use leaf_diagnostics::{Diagnostic, activity};
use leaf_llvm::{Codegen, Emit, Unit};
use leaf_mir::Program;
use leaf_passes::Entry;
use rayon::prelude::*;

use crate::cache::Key;
use crate::check::{bodies, describe};
use crate::link::Linker;
use crate::paths::remap;
use crate::{Cache, Error, Executable, Libraries, Progress, Remapping, Result, Workspace};

/// The name under which monomorphisation can be stopped after, as the passes can.
pub const MONOMORPHIZATION: &str = "mono";

#[derive(Clone, Debug, Default)]
pub struct BuildOptions {
    pub release: bool,
    /// Asks for debug information in a release build. A debug build always has it.
    pub debug_info: bool,
    pub check_heap: bool,
    pub cpu: Option<String>,
    pub remappings: Vec<Remapping>,
    /// Beside those that the manifests name.
    pub libraries: Libraries,
    pub skipped_passes: Vec<String>,
    /// The result is then good only for [`Compilation::mir`].
    pub stop_after: Option<String>,
}

/// A whole program in MIR. It needs the database no more.
pub struct Compilation {
    program: Program,
    options: leaf_llvm::Options,
    libraries: Libraries,
}

impl Workspace {
    /// Lowers, monomorphises and runs the passes. [`Workspace::check`] must have found no error.
    pub fn compile(
        &self,
        entry: &Entry,
        options: &BuildOptions,
        progress: &Progress,
    ) -> std::result::Result<Compilation, Box<Diagnostic>> {
        self.lower_in_parallel(progress);
        let mut program = {
            let _phase = progress.phase("monomorphize", 0);
            let names = self.file_names().map(|name| remap(Path::new(name), &options.remappings));
            leaf_passes::monomorphize(self.db(), entry, names.collect())?
        };
        if options.release && options.debug_info {
            program.erase_library_names();
        }
        if options.stop_after.as_deref() != Some(MONOMORPHIZATION) {
            let _phase = progress.phase("mir passes", 0);
            leaf_passes::run(&mut program, &pass_options(options));
        }
        Ok(Compilation {
            program,
            libraries: self.libraries(&options.libraries),
            options: leaf_llvm::Options {
                optimize: options.release,
                debug_info: options.debug_info || !options.release,
                check_heap: options.check_heap,
                cpu: options.cpu.clone(),
                directory: remap(&self.project().working_folder, &options.remappings),
            },
        })
    }

    /// Monomorphisation asks for these one by one, and then finds them made.
    fn lower_in_parallel(&self, progress: &Progress) {
        let bodies = bodies(self.db(), self.modules());
        let _phase = progress.phase("lower", bodies.len());
        // The one way to test the report of an internal error without keeping a bug for it.
        let doomed = std::env::var("LEAF_CRASH_IN").ok().map(|name| format!("`{name}`"));
        bodies.par_iter().for_each_with(self.db().clone(), |db, &owner| {
            let _activity = activity(|| format!("lowering {}", describe(db, owner)));
            if doomed.as_ref().is_some_and(|name| *name == describe(db, owner)) {
                panic!("`LEAF_CRASH_IN` names this function");
            }
            leaf_mir::templates(db, owner);
            progress.advance();
        });
    }

    fn libraries(&self, given: &Libraries) -> Libraries {
        let mut libraries = given.clone();
        for package in self.packages() {
            libraries.names.extend(package.manifest.libraries.iter().cloned());
            libraries
                .folders
                .extend(package.manifest.search.iter().map(|f| package.folder.join(f)));
        }
        libraries
    }
}

fn pass_options(options: &BuildOptions) -> leaf_passes::Options {
    leaf_passes::Options {
        optimize: options.release,
        debug_variables: !options.release,
        verify: cfg!(debug_assertions) || std::env::var_os("LEAF_VERIFY").is_some(),
        skip: options.skipped_passes.clone(),
        stop_after: options.stop_after.clone(),
    }
}

impl Compilation {
    pub fn mir(&self) -> String {
        self.program.to_string()
    }

    /// The whole program as one LLVM module, one assembly file or one object.
    pub fn emit(&self, emit: Emit, progress: &Progress) -> Result<Vec<u8>> {
        let _phase = progress.phase("codegen", 0);
        let codegen = Codegen::new(&self.program, &self.options);
        compile_unit(&codegen, &codegen.whole_program(), emit)
    }

    /// Compiles the units that the cache lacks, and links unless the cache has the very program.
    pub fn link(&self, cache: &Cache, progress: &Progress) -> Result<Executable> {
        let linker = Linker::find()?;
        let phase = progress.phase("fingerprint", 0);
        let codegen = Codegen::new(&self.program, &self.options);
        let units: Vec<(Unit, Key)> = (codegen.units().into_par_iter())
            .map(|unit| {
                let key = cache.key(("object", codegen.fingerprint(&unit)));
                (unit, key)
            })
            .collect();
        let unit_keys: Vec<Key> = units.iter().map(|&(_, key)| key).collect();
        // A C library can change behind our back, so a program that names one is always linked.
        let key = (self.libraries == Libraries::default())
            .then(|| cache.key(("program", &linker, unit_keys)));
        if let Some(bytes) = key.and_then(|key| cache.get(key)) {
            return Ok(Executable::new(bytes, key.and_then(|key| cache.path(key))));
        }
        drop(phase);

        let objects = objects(&codegen, &units, cache, progress)?;
        let _phase = progress.phase("link", 0);
        let bytes = linker.link(&objects, &self.libraries)?;
        let stored = key.filter(|&key| cache.put(key, &bytes));
        cache.trim();
        Ok(Executable::new(bytes, stored.and_then(|key| cache.path(key))))
    }
}

/// An object for each unit, in the same order.
fn objects(
    codegen: &Codegen<'_>,
    units: &[(Unit, Key)],
    cache: &Cache,
    progress: &Progress,
) -> Result<Vec<Vec<u8>>> {
    let mut phase = progress.phase("codegen", units.len());
    let mut objects: Vec<Option<Vec<u8>>> = units.par_iter().map(|&(_, k)| cache.get(k)).collect();
    let missing = objects.iter().filter(|object| object.is_none()).count();
    phase.detail = format!("compiled {missing} of {} units", units.len());

    // Units come largest first, and the bridge hands them out in that order, so none is left to
    // run alone at the end.
    units.iter().zip(&mut objects).par_bridge().try_for_each(|((unit, key), object)| {
        if object.is_none() {
            tracing::info!(unit = %unit.name, "compiling");
            cache.put(*key, object.insert(compile_unit(codegen, unit, Emit::Object)?));
        }
        progress.advance();
        Ok(())
    })?;
    Ok(objects.into_iter().flatten().collect())
}

fn compile_unit(codegen: &Codegen<'_>, unit: &Unit, emit: Emit) -> Result<Vec<u8>> {
    let describe = || format!("generating code for `{}`", unit.name);
    let _activity = activity(describe);
    let compiled = codegen.compile(unit, emit);
    compiled.map_err(|message| Error::Internal { message, activity: Some(describe()) })
}
