//! The command line for long runs. The harness runs a short one through the library.

use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, Parser};
use leaf_generator::{Case, Compiler, Failure, Mode, check, check_json, shrink};

/// As many JSON texts as one run of the driver takes.
const TEXTS_PER_RUN: usize = 100_000;

#[derive(Parser)]
#[command(about)]
enum Command {
    /// Compare generated programs with their model
    Programs(Programs),
    /// Compare `std.json` with `serde_json` on mutated texts
    Json {
        #[command(flatten)]
        subject: Subject,
        #[arg(long, default_value_t = 1_000_000)]
        count: usize,
    },
    /// Print the program of a seed
    Show { seed: u64 },
}

#[derive(Args)]
struct Subject {
    /// The compiler to test
    #[arg(long)]
    leaf: PathBuf,
    /// The first seed
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Leave the MIR verifier off
    #[arg(long)]
    no_verify: bool,
}

#[derive(Args)]
struct Programs {
    #[command(flatten)]
    subject: Subject,
    #[arg(long, default_value_t = 20_000)]
    count: u64,
    /// How many programs share a build
    #[arg(long, default_value_t = 100, value_parser = clap::value_parser!(u16).range(1..))]
    batch: u16,
    /// Build in this mode alone [default: all, but debug-check-heap for one batch in four]
    #[arg(long)]
    mode: Option<Mode>,
    /// Go on after a batch with failures
    #[arg(long)]
    keep_going: bool,
    /// Keep failures as they were found
    #[arg(long)]
    no_shrink: bool,
    /// Where to save failures
    #[arg(long, default_value = "target/fuzz/failures")]
    out: PathBuf,
}

fn main() -> ExitCode {
    let passed = match Command::parse() {
        Command::Programs(options) => options.run(),
        Command::Json { subject, count } => json(&subject, count),
        Command::Show { seed } => {
            print!("{}", Case::generate(seed).text());
            Ok(true)
        }
    };
    match passed {
        Ok(passed) => ExitCode::from(u8::from(!passed)),
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

impl Subject {
    fn compiler(&self) -> Compiler {
        Compiler { path: self.leaf.clone(), verifies: !self.no_verify }
    }
}

impl Programs {
    fn run(&self) -> io::Result<bool> {
        let compiler = self.subject.compiler();
        let (first, end) = (self.subject.seed, self.subject.seed.saturating_add(self.count));
        let mut endings = BTreeMap::<&str, usize>::new();
        let (mut runs, mut failed) = (0, 0);
        for (number, start) in (first..end).step_by(self.batch.into()).enumerate() {
            let cases: Vec<Case> =
                (start..end).take(self.batch.into()).map(Case::generate).collect();
            for panic in cases.iter().flat_map(Case::panics) {
                *endings.entry(panic.unwrap_or("normal")).or_default() += 1;
            }
            let mut failures = Vec::new();
            for mode in self.modes(number) {
                failures.extend(check(&compiler, &cases, mode)?);
                runs += cases.iter().flat_map(Case::panics).count();
            }
            failed += failures.len();
            println!(
                "{} programs, {runs} runs, {failed} failures",
                start - first + cases.len() as u64
            );
            self.report(&compiler, failures)?;
            if failed > 0 && !self.keep_going {
                break;
            }
        }
        println!("endings: {endings:?}");
        Ok(failed == 0)
    }

    fn modes(&self, batch: usize) -> impl Iterator<Item = Mode> {
        let is_usual = move |mode| mode != Mode::DebugCheckHeap || batch.is_multiple_of(4);
        Mode::ALL.into_iter().filter(move |&it| self.mode.map_or(is_usual(it), |only| it == only))
    }

    /// Lists a batch's failures, and saves the first.
    fn report(&self, compiler: &Compiler, failures: Vec<Failure>) -> io::Result<()> {
        for failure in &failures {
            match failure.seed() {
                Some(seed) => {
                    println!("seed {seed} disagrees with the model in {:?}", failure.mode)
                }
                None => println!("the build fails in {:?}", failure.mode),
            }
        }
        let Some(mut failure) = failures.into_iter().next() else { return Ok(()) };
        if !self.no_shrink {
            failure = shrink(compiler, failure)?;
        }
        let folder = self.out.join(failure.seed().unwrap_or(failure.cases[0].seed).to_string());
        failure.save(&folder)?;
        println!("saved in {}:\n{}", folder.display(), failure.report());
        Ok(())
    }
}

fn json(subject: &Subject, count: usize) -> io::Result<bool> {
    let (mut valid, mut disagreements) = (0, 0);
    for (run, done) in (0..count).step_by(TEXTS_PER_RUN).enumerate() {
        let mode = [Mode::ReleaseCheckHeap, Mode::Release, Mode::Debug][run % 3];
        let seed = subject.seed.wrapping_add(run as u64);
        let report = check_json(&subject.compiler(), mode, seed, TEXTS_PER_RUN.min(count - done))?;
        report.disagreements.iter().take(10).for_each(|it| println!("{it}"));
        valid += report.valid;
        disagreements += report.disagreements.len();
    }
    println!("{count} texts, {valid} of them valid, {disagreements} disagreements");
    Ok(disagreements == 0)
}
