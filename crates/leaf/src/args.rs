//! The command line. The comments on these types are what `--help` prints.

mod lints;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;
use clap::error::ErrorKind;
use clap::{ColorChoice, CommandFactory, Parser, Subcommand, ValueEnum};
use leaf_driver::{BuildOptions, Libraries, MONOMORPHIZATION, PASS_NAMES, Remapping};

use self::lints::LintArgs;

const ENVIRONMENT: &str = "\
Environment:
  LEAF_LOG           Log the compiler's work: a level such as `info`, or `leaf_types=debug`
  LEAF_CACHE_LIMIT   The size of a cache, such as `500M` [default: 1G]
  LEAF_VERIFY        If set, verify the MIR after every pass
  NO_COLOR           If set, use no colour unless --color asks for it
  RAYON_NUM_THREADS  How many threads to compile on [default: one for each core]
  XDG_CACHE_HOME     Where files outside a package are cached [default: ~/.cache]";

/// The compiler for the Leaf language
#[derive(Parser)]
#[command(name = "leaf", version, after_long_help = ENVIRONMENT)]
pub(crate) struct Args {
    #[command(subcommand)]
    pub(crate) command: Command,

    /// When to colour messages
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", display_order = 100)]
    pub(crate) color: ColorChoice,

    /// How to write errors and warnings to standard error
    #[arg(long, global = true, value_name = "FORM", default_value = "human", display_order = 100)]
    pub(crate) message_format: MessageFormat,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum MessageFormat {
    Human,
    Short,
    Json,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Compile a program and run it
    Run(RunArgs),
    /// Compile a program
    Build(BuildArgs),
    /// Report errors and warnings, without compiling
    Check(CheckArgs),
    /// Run the `test` blocks of a package or a file
    Test(TestArgs),
    /// Compile a program and open it in gdb
    #[command(mut_arg("watch", |watch| watch.hide(true)))]
    Debug(RunArgs),
    /// Make a new package
    New(NewArgs),
    /// Write documentation from public items and their comments
    Doc(DocArgs),
    /// Format source files
    Fmt(FmtArgs),
    /// Serve an editor, by the Language Server Protocol on standard input and output
    Lsp {
        /// Changes nothing; some editors always pass it
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Remove what was built: a package's `target`, or outside a package the user's cache
    Clean {
        /// A package's folder, or a source file
        path: Option<PathBuf>,
    },
    /// Explain an error or a warning, or list them all
    Explain {
        /// An error's code, such as E0100, or a warning's name
        #[arg(value_name = "CODE")]
        topic: Option<String>,
    },
    /// Print a script that completes this command's arguments in a shell
    Completions {
        /// The shell to write for
        shell: clap_complete::Shell,
    },
}

/// What every command that reads a program takes.
#[derive(clap::Args)]
pub(crate) struct SourceArgs {
    /// A source file, or a package's folder [default: the package around the working folder]
    #[arg(value_name = "FILE")]
    pub(crate) path: Option<PathBuf>,

    /// Start again whenever a source file changes
    #[arg(long)]
    pub(crate) watch: bool,

    /// Print how long each phase took
    #[arg(long)]
    pub(crate) timings: bool,

    #[command(flatten)]
    pub(crate) lints: LintArgs,
}

/// What every command that makes native code takes.
#[derive(clap::Args)]
pub(crate) struct CodegenArgs {
    /// Optimise
    #[arg(long)]
    pub(crate) release: bool,

    /// Keep debug information in a release build
    #[arg(short = 'g')]
    debug_info: bool,

    /// Allocate with malloc, and exit with 102 if the program leaks
    #[arg(long)]
    check_heap: bool,

    /// Use the instructions of this CPU, or with `native` those of this machine
    #[arg(long, value_parser = parse_cpu)]
    cpu: Option<String>,

    /// Link a C library
    #[arg(short = 'l', value_name = "LIBRARY")]
    libraries: Vec<String>,

    /// Look for C libraries in this folder too
    #[arg(short = 'L', value_name = "FOLDER")]
    library_folders: Vec<PathBuf>,

    /// Write paths that start with FROM into the program as starting with TO
    #[arg(long, value_name = "FROM=TO")]
    remap_path_prefix: Vec<Remapping>,

    /// Leave out a MIR pass, to see what it does
    #[arg(long, hide = true, value_name = "PASS", value_parser = PossibleValuesParser::new(PASS_NAMES))]
    skip_pass: Vec<String>,
}

impl CodegenArgs {
    pub(crate) fn options(&self) -> BuildOptions {
        BuildOptions {
            release: self.release,
            debug_info: self.debug_info,
            check_heap: self.check_heap,
            cpu: self.cpu.clone(),
            remappings: self.remap_path_prefix.clone(),
            libraries: Libraries {
                names: self.libraries.clone(),
                folders: self.library_folders.clone(),
            },
            skipped_passes: self.skip_pass.clone(),
            stop_after: None,
        }
    }
}

#[derive(clap::Args)]
pub(crate) struct RunArgs {
    #[command(flatten)]
    pub(crate) codegen: CodegenArgs,

    #[command(flatten)]
    pub(crate) source: SourceArgs,

    /// Arguments for the program
    #[arg(last = true, value_name = "ARGS")]
    pub(crate) program_args: Vec<OsString>,
}

#[derive(clap::Args)]
pub(crate) struct BuildArgs {
    /// Where to write, or `-` for standard output [default: the program's name, which a package
    /// puts in target/debug or target/release]
    #[arg(short, long, value_name = "OUT")]
    pub(crate) output: Option<PathBuf>,

    /// What to write. With several kinds, each adds its extension to OUT
    #[arg(long, value_name = "KINDS", value_delimiter = ',', default_value = "exe")]
    pub(crate) emit: Vec<Artifact>,

    /// With --emit=mir, show the MIR as this pass leaves it
    #[arg(long, value_name = "PASS", value_parser = stopping_points())]
    pub(crate) after: Option<String>,

    #[command(flatten)]
    pub(crate) codegen: CodegenArgs,

    #[command(flatten)]
    pub(crate) source: SourceArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Artifact {
    Exe,
    LlvmIr,
    Mir,
    Asm,
    Obj,
    DepInfo,
}

#[derive(clap::Args)]
pub(crate) struct CheckArgs {
    #[command(flatten)]
    pub(crate) source: SourceArgs,

    /// Check the whole standard library in place of the program
    #[arg(long, hide = true)]
    pub(crate) std: bool,
}

#[derive(clap::Args)]
pub(crate) struct TestArgs {
    #[command(flatten)]
    pub(crate) codegen: CodegenArgs,

    #[command(flatten)]
    pub(crate) source: SourceArgs,

    /// Run only the tests that have this in their names
    pub(crate) filter: Option<String>,
}

impl TestArgs {
    /// Either word may be left out, so the first is the filter unless it looks like a program.
    fn tell_filter_from_file(&mut self) {
        let is_program = |path: &Path| {
            path.extension().is_some_and(|extension| extension == "leaf")
                || path.join("leaf.toml").is_file()
                || path.exists() && path.to_string_lossy().contains(['/', '.'])
        };
        let second = self.filter.as_ref().map(PathBuf::from);
        if second.as_deref().is_none_or(is_program)
            && let Some(first) = self.source.path.take_if(|first| !is_program(first))
        {
            (self.source.path, self.filter) = (second, Some(first.to_string_lossy().into_owned()));
        }
    }
}

#[derive(clap::Args)]
pub(crate) struct NewArgs {
    /// The folder to make, which gives the package its name
    #[arg(value_name = "NAME")]
    pub(crate) folder: PathBuf,

    /// Make a library, which has no program of its own
    #[arg(long)]
    pub(crate) lib: bool,
}

#[derive(clap::Args)]
pub(crate) struct DocArgs {
    /// Where to write the pages [default: target/doc, or with --std target/doc-std]
    #[arg(short, long, value_name = "FOLDER")]
    pub(crate) output: Option<PathBuf>,

    /// Document the standard library
    #[arg(long, conflicts_with_all = ["path", "watch"])]
    pub(crate) std: bool,

    /// Print one page of Markdown in place of writing HTML
    #[arg(long, conflicts_with = "output")]
    pub(crate) markdown: bool,

    #[command(flatten)]
    pub(crate) source: SourceArgs,
}

#[derive(clap::Args)]
pub(crate) struct FmtArgs {
    /// Files, folders to search for `.leaf` files, or `-` to copy standard input to standard output
    #[arg(value_name = "PATH", default_value = ".")]
    pub(crate) paths: Vec<PathBuf>,

    /// Change nothing: list the files that are not formatted, and fail if there are any
    #[arg(long)]
    pub(crate) check: bool,
}

impl Args {
    /// Exits with 2 on a usage error.
    pub(crate) fn from_command_line() -> Args {
        let mut args = Args::parse();
        if let Command::Test(test) = &mut args.command {
            test.tell_filter_from_file();
        }
        let conflict = match &args.command {
            Command::Build(build) => build.conflict(),
            Command::Debug(debug) if debug.source.watch => Some("`leaf debug` cannot --watch"),
            _ => None,
        };
        if let Some(conflict) = conflict {
            Args::command().error(ErrorKind::ArgumentConflict, conflict).exit();
        }
        args
    }
}

impl BuildArgs {
    fn conflict(&self) -> Option<&'static str> {
        if self.after.is_some() && self.emit != [Artifact::Mir] {
            Some("--after goes with --emit=mir alone")
        } else if self.emit.len() > 1 && self.output.as_deref() == Some(Path::new("-")) {
            Some("standard output can take only one kind of --emit")
        } else {
            None
        }
    }
}

fn parse_cpu(name: &str) -> Result<String, String> {
    leaf_driver::check_cpu(name).map(|()| name.to_owned())
}

fn stopping_points() -> PossibleValuesParser {
    let passes = PASS_NAMES.iter().filter(|&&name| name != MONOMORPHIZATION);
    PossibleValuesParser::new([&MONOMORPHIZATION].into_iter().chain(passes))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_arguments_are_consistent() {
        Args::command().debug_assert();
    }
}
