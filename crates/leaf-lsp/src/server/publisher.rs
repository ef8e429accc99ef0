//! When diagnostics are computed and sent.
//!
//! An edited file is checked at once, alone. Once the editor has been quiet for a moment, a sweep
//! goes over every other file of the open programs, one file a step. Any change starts it again.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use std::time::Duration;

use leaf_driver::Project;
use lsp_server::{Message, Notification};
use lsp_types::notification::{Notification as _, PublishDiagnostics};
use lsp_types::{Diagnostic, DiagnosticSeverity, PublishDiagnosticsParams, Uri};

use crate::failure::{Result, catch_panic};
use crate::features::diagnostics;
use crate::world::World;

/// Longer than the gap between a fast typist's keys.
const QUIET_TIME: Duration = Duration::from_millis(150);

#[derive(Default)]
pub(super) struct Publisher {
    edited: BTreeSet<PathBuf>,
    sweep: Sweep,
    /// What the editor is showing, for the files where that is anything.
    shown: BTreeMap<PathBuf, (Uri, Vec<Diagnostic>)>,
}

#[derive(Default)]
enum Sweep {
    Due,
    Running(VecDeque<Step>),
    #[default]
    Done,
}

enum Step {
    File(Project, PathBuf),
    /// The errors that only all of a program's modules together show.
    Program(Project),
}

impl Publisher {
    pub(super) fn restart(&mut self, edited: Option<PathBuf>) {
        self.edited.extend(edited);
        self.sweep = Sweep::Due;
    }

    /// How long to wait for a message before the next step, if there is one.
    pub(super) fn patience(&self) -> Option<Duration> {
        match self.sweep {
            _ if !self.edited.is_empty() => Some(Duration::ZERO),
            Sweep::Due => Some(QUIET_TIME),
            Sweep::Running(_) => Some(Duration::ZERO),
            Sweep::Done => None,
        }
    }

    pub(super) fn step(&mut self, world: &mut World, outbox: &mut Vec<Message>) {
        if let Err(failure) = catch_panic(|| self.try_step(world, outbox)) {
            outbox.push(super::log(failure.message));
        }
    }

    /// Takes its step off the list first, so that one that panics is not tried for ever.
    fn try_step(&mut self, world: &mut World, outbox: &mut Vec<Message>) -> Result<()> {
        if let Some(path) = self.edited.pop_first() {
            if world.is_open(&path) && !world.is_std(&path) {
                let found = or_failure(|| {
                    let home = world.home(&path)?;
                    Ok(diagnostics::of_file(world.program(&home)?, &path))
                });
                outbox.push(self.publish(world, &path, found));
            }
            return Ok(());
        }
        let Sweep::Running(steps) = &mut self.sweep else {
            self.sweep = Sweep::Done;
            self.sweep = Sweep::Running(self.plan(world, outbox));
            return Ok(());
        };
        let found = match steps.pop_front() {
            Some(Step::File(project, path)) => {
                let found =
                    or_failure(|| Ok(diagnostics::of_file(world.program(&project)?, &path)));
                vec![(path, found)]
            }
            Some(Step::Program(project)) => diagnostics::of_program(world.program(&project)?),
            None => {
                self.sweep = Sweep::Done;
                Vec::new()
            }
        };
        for (path, found) in found {
            if self.shown.get(&path).map_or(&[][..], |shown| &shown.1) != found {
                outbox.push(self.publish(world, &path, found));
            }
        }
        Ok(())
    }

    /// Lists the steps of a sweep, open files first, and clears the files that it will not visit.
    fn plan(&mut self, world: &mut World, outbox: &mut Vec<Message>) -> VecDeque<Step> {
        world.distrust_disk();
        let mut visited: BTreeSet<PathBuf> = world.open_paths().into_iter().collect();
        let (mut steps, mut projects) = (VecDeque::new(), Vec::new());
        for path in visited.clone() {
            let Ok(home) = world.home(&path) else { continue };
            if !projects.contains(&home) {
                projects.push(home.clone());
            }
            steps.push_back(Step::File(home, path));
        }
        for project in &projects {
            let paths = world.program(project).map(|program| program.paths()).unwrap_or_default();
            let others = paths.into_iter().filter(|path| visited.insert(path.clone()));
            steps.extend(others.map(|path| Step::File(project.clone(), path)));
        }
        steps.extend(projects.into_iter().map(Step::Program));

        let gone: Vec<_> = self.shown.keys().filter(|it| !visited.contains(*it)).cloned().collect();
        outbox.extend(gone.iter().map(|path| self.publish(world, path, Vec::new())));
        steps
    }

    fn publish(&mut self, world: &World, path: &Path, diagnostics: Vec<Diagnostic>) -> Message {
        // A closed file is cleared under the spelling that it was shown with.
        let earlier = self.shown.remove(path).filter(|_| !world.is_open(path));
        let uri = earlier.map_or_else(|| world.uri(path), |(uri, _)| uri);
        if !diagnostics.is_empty() {
            self.shown.insert(path.to_owned(), (uri.clone(), diagnostics.clone()));
        }
        let params = PublishDiagnosticsParams { uri, diagnostics, version: world.version(path) };
        Notification::new(PublishDiagnostics::METHOD.to_owned(), params).into()
    }
}

/// A file that cannot be checked says so at its top, rather than looking correct.
fn or_failure(check: impl FnOnce() -> Result<Vec<Diagnostic>>) -> Vec<Diagnostic> {
    catch_panic(check).unwrap_or_else(|failure| {
        let severity = Some(DiagnosticSeverity::ERROR);
        vec![Diagnostic { severity, message: failure.message, ..Diagnostic::default() }]
    })
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::or_failure;

    #[test]
    fn a_panic_becomes_a_diagnostic_that_names_the_activity() {
        let found = or_failure(|| {
            let _activity = leaf_diagnostics::activity(|| "checking `main.f`".to_owned());
            panic!("no local {}", 3)
        });
        let messages: Vec<_> = found.iter().map(|it| it.message.as_str()).collect();
        let expected = "internal error in the Leaf compiler while checking `main.f`: no local 3";
        assert_eq!(messages, [expected]);
    }
}
