//! One program's database, kept in step with the buffers and the disk.

use std::collections::BTreeMap;
use std::path::PathBuf;

use leaf_driver::{Progress, Project, Workspace};

use super::documents::Documents;
use crate::failure::Result;

pub(super) struct Program {
    workspace: Workspace,
    /// The revision of each buffer that the workspace has been given.
    given: BTreeMap<PathBuf, u64>,
    state: State,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum State {
    Loaded,
    /// Loaded, unless a file has changed on disk since.
    InDoubt,
    Stale,
}

impl Program {
    pub(super) fn new(project: &Project) -> Program {
        let workspace = Workspace::new(project.clone());
        Program { workspace, given: BTreeMap::new(), state: State::Stale }
    }

    pub(super) fn workspace(&self) -> &Workspace {
        &self.workspace
    }

    pub(super) fn invalidate(&mut self) {
        self.state = State::Stale;
    }

    pub(super) fn distrust_disk(&mut self) {
        self.state = self.state.max(State::InDoubt);
    }

    pub(super) fn refresh(&mut self, documents: &Documents) -> Result<()> {
        let buffers = documents.buffers();
        for (path, _) in self.given.extract_if(.., |path, _| !buffers.contains_key(path)) {
            self.workspace.set_buffer(path, None);
            self.state = State::Stale;
        }
        for (path, buffer) in buffers {
            if self.given.insert(path.clone(), buffer.revision) != Some(buffer.revision) {
                self.workspace.set_buffer(path.clone(), Some(buffer.text.clone()));
                self.state = State::Stale;
            }
        }
        if self.state == State::InDoubt && self.workspace.is_stale() {
            self.state = State::Stale;
        }
        if self.state == State::Stale {
            self.workspace.load(&Progress::default())?;
        }
        self.state = State::Loaded;
        Ok(())
    }
}
