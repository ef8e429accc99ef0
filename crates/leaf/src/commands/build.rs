//! `leaf build`. Nothing is written until everything that was asked for has been made.

use std::fs;
use std::path::{Path, PathBuf};

use leaf_driver::{BuildOptions, Cache, Compilation, Emit, Error, Output, Result, Workspace};

use crate::Exit;
use crate::args::{Artifact, BuildArgs};
use crate::session::{Round, Session};
use crate::terminal::Terminal;

/// The folders of a package's `target` that take its debug and its release build.
pub(super) const PROFILES: [&str; 2] = ["debug", "release"];

pub(crate) fn build(args: &BuildArgs, terminal: &Terminal) -> Result<Exit> {
    let options = BuildOptions { stop_after: args.after.clone(), ..args.codegen.options() };
    Session::new(&args.source, terminal)?.drive(|round| {
        let plan = Plan::new(args, round.workspace)?;
        let Some(compilation) = round.compile(&options)? else { return Ok(None) };
        let made = plan.outputs.iter().map(|&(kind, _)| make(kind, &compilation, &plan, round));
        let made = made.collect::<Result<Vec<_>>>()?;
        for ((kind, output), contents) in plan.outputs.iter().zip(made) {
            output.write(&contents, *kind == Artifact::Exe)?;
        }
        round.discard(compilation);
        Ok(Some(()))
    })
}

fn make(kind: Artifact, from: &Compilation, plan: &Plan, round: &Round<'_>) -> Result<Vec<u8>> {
    round.work(|progress| match kind {
        Artifact::Exe => {
            let cache = Cache::of(round.workspace.project())?;
            Ok(from.link(&cache, progress)?.into_bytes())
        }
        Artifact::LlvmIr => from.emit(Emit::LlvmIr, progress),
        Artifact::Asm => from.emit(Emit::Assembly, progress),
        Artifact::Obj => from.emit(Emit::Object, progress),
        Artifact::Mir => Ok(from.mir().into_bytes()),
        Artifact::DepInfo => Ok(round.workspace.dep_info(&plan.rule_targets).into_bytes()),
    })
}

/// Where each artifact goes.
struct Plan {
    outputs: Vec<(Artifact, Output)>,
    /// What a dependency file says that the sources make.
    rule_targets: Vec<PathBuf>,
}

impl Plan {
    fn new(args: &BuildArgs, workspace: &Workspace) -> Result<Plan> {
        let base = match &args.output {
            Some(output) => output.clone(),
            None => {
                let program = default_program(args, workspace);
                let folder = program.parent().unwrap_or(Path::new(""));
                fs::create_dir_all(folder).map_err(|error| Error::io("create", folder, &error))?;
                program
            }
        };
        let is_exact = args.output.is_some() && args.emit.len() == 1;
        let path = |kind| if is_exact { base.clone() } else { with_extension(&base, kind) };

        let others = args.emit.iter().filter(|&&kind| kind != Artifact::DepInfo);
        let mut rule_targets: Vec<PathBuf> = others.map(|&kind| path(kind)).collect();
        if rule_targets.is_empty() {
            // Alone, `program.d` describes `program`.
            let own = path(Artifact::DepInfo);
            let described = own.to_str().and_then(|own| own.strip_suffix(".d")).map(PathBuf::from);
            rule_targets.push(described.unwrap_or_else(|| default_program(args, workspace)));
        }
        let outputs = args.emit.iter().map(|&kind| Ok((kind, workspace.output(&path(kind))?)));
        Ok(Plan { outputs: outputs.collect::<Result<_>>()?, rule_targets })
    }
}

fn default_program(args: &BuildArgs, workspace: &Workspace) -> PathBuf {
    let profile = PROFILES[usize::from(args.codegen.release)];
    let folder = workspace.project().target_folder().map(|target| target.join(profile));
    folder.unwrap_or_default().join(workspace.program_name())
}

pub(super) fn with_extension(program: &Path, kind: Artifact) -> PathBuf {
    program.with_added_extension(match kind {
        Artifact::Exe => "",
        Artifact::LlvmIr => "ll",
        Artifact::Mir => "mir",
        Artifact::Asm => "s",
        Artifact::Obj => "o",
        Artifact::DepInfo => "d",
    })
}
