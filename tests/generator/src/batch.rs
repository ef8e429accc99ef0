//! Builds many programs as one, runs each, and compares it with the model.
//!
//! Each program is a module, and the executable's first argument says which to run.

use std::io;
use std::path::Path;

use crate::compiler::{Compiler, Mode, Outcome, Project, write_files};
use crate::generate::generate;
use crate::model::{Ending, Prediction, predict};
use crate::program::{Listing, NUDGES, Program, SUPPORT};

const PANIC_STATUS: i32 = 101;

/// A program, with what it must do.
#[derive(Clone)]
pub struct Case {
    pub seed: u64,
    pub(crate) program: Program,
    text: String,
    /// One for each input that makes a difference, and whose outcome the model knows.
    runs: Vec<Run>,
}

#[derive(Clone)]
struct Run {
    nudge: i64,
    output: String,
    /// The line, and words of the message.
    panic: Option<(usize, &'static str)>,
}

impl Case {
    pub fn generate(seed: u64) -> Case {
        Case::new(seed, generate(seed)).expect("the model knows how a generated program ends")
    }

    /// `None` if the model cannot tell what the program does.
    pub(crate) fn new(seed: u64, program: Program) -> Option<Case> {
        let (listing, mut runs) = (Listing::new(&program), Vec::<Run>::new());
        for nudge in NUDGES {
            let Prediction { output, ending, .. } = predict(&program, nudge);
            let panic = match ending {
                Ending::Normal => None,
                Ending::Panic(line, words) => Some((listing.number(line), words)),
                Ending::Unknown(_) => continue,
            };
            if runs.iter().all(|run| (&run.output, run.panic) != (&output, panic)) {
                runs.push(Run { nudge, output, panic });
            }
        }
        (!runs.is_empty()).then(|| Case { seed, program, text: listing.text(), runs })
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// For each of its runs, words of the message that it must panic with.
    pub fn panics(&self) -> impl Iterator<Item = Option<&'static str>> {
        self.runs.iter().map(|run| run.panic.map(|(_, words)| words))
    }

    fn module(&self) -> String {
        format!("p{}", self.seed)
    }
}

impl Run {
    /// How `outcome` departs from the model, if it does.
    fn disagreement(&self, module: &str, outcome: &Outcome) -> Option<String> {
        let (ends_right, expected) = match self.panic {
            None => (outcome.code() == Some(0) && outcome.stderr.is_empty(), "a normal end".into()),
            Some((line, words)) => {
                let place = format!("{module}.leaf:{line}:");
                let mut lines = outcome.stderr.lines();
                let says_both =
                    [words, &place].map(|it| lines.next().is_some_and(|line| line.contains(it)));
                let is_right = outcome.code() == Some(PANIC_STATUS) && says_both == [true; 2];
                (is_right, format!("a panic at {place} {words}"))
            }
        };
        let printed: String = outcome.stdout.chars().take(self.output.len() + 500).collect();
        (!ends_right || outcome.stdout != self.output).then(|| {
            let (output, ending) = (&self.output, outcome.ending());
            format!(
                "--- the model expects\n{output}{expected}\n--- the program gave\n{printed}{ending}"
            )
        })
    }
}

/// Programs that go wrong when they are built together.
pub struct Failure {
    pub cases: Vec<Case>,
    pub mode: Mode,
    pub(crate) stage: Stage,
    pub details: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stage {
    /// With the compiler's exit status.
    Build(Option<i32>),
    Run {
        seed: u64,
        nudge: i64,
    },
}

impl Failure {
    /// The seed of the program that ran wrongly. A failed build has none.
    pub fn seed(&self) -> Option<u64> {
        if let Stage::Run { seed, .. } = self.stage { Some(seed) } else { None }
    }

    /// Writes the sources, and beside them how to build them and what goes wrong.
    pub fn save(&self, folder: &Path) -> io::Result<()> {
        let mut files = sources(&self.cases);
        files.push(("failure.txt".to_owned(), self.report()));
        write_files(folder, &files)
    }

    pub fn report(&self) -> String {
        let arguments = match self.stage {
            Stage::Build(_) => String::new(),
            Stage::Run { seed, nudge } => format!(" -- {seed} {nudge}"),
        };
        format!("leaf run main.leaf {}{arguments}\n{}", self.mode.flags().join(" "), self.details)
    }
}

/// Gives a failure for each program that disagrees with the model, or one if the build fails.
pub fn check(compiler: &Compiler, cases: &[Case], mode: Mode) -> io::Result<Vec<Failure>> {
    let failure = |stage, details| Failure { cases: cases.to_vec(), mode, stage, details };
    let project = Project::new(&sources(cases))?;
    let build = project.build(compiler, mode)?;
    if build.code() != Some(0) {
        return Ok(vec![failure(Stage::Build(build.code()), build.ending())]);
    }
    let mut failures = Vec::new();
    for case in cases {
        for run in &case.runs {
            let outcome = project.run(&[&case.seed.to_string(), &run.nudge.to_string()])?;
            if let Some(details) = run.disagreement(&case.module(), &outcome) {
                failures.push(failure(Stage::Run { seed: case.seed, nudge: run.nudge }, details));
                break;
            }
        }
    }
    Ok(failures)
}

fn sources(cases: &[Case]) -> Vec<(String, String)> {
    let imports: String = cases.iter().map(|case| format!("use {}\n", case.module())).collect();
    let arms: String = cases
        .iter()
        .map(|case| format!("  {} then {}.run()\n", case.seed, case.module()))
        .collect();
    let main = format!(
        "use std.os\n{imports}\nmatch os.args()[0].parseInt().unwrap()\n{arms}  _ then panic(\"no such program\")\nend\n"
    );
    let modules = cases.iter().map(|case| (case.module() + ".leaf", case.text.clone()));
    modules.chain([("main.leaf".into(), main), ("support.leaf".into(), SUPPORT.into())]).collect()
}
