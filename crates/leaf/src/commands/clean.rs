//! `leaf clean`. It removes only what the compiler wrote, since other tools use `target` too.

use std::fs;
use std::path::Path;

use clap::ValueEnum;
use leaf_driver::{Cache, Error, Progress, Project, Result, Workspace};

use super::build::{PROFILES, with_extension};
use super::doc;
use crate::Exit;
use crate::args::Artifact;
use crate::terminal::Terminal;

pub(crate) fn clean(path: Option<&Path>, terminal: &Terminal) -> Result<Exit> {
    let project = match path {
        Some(path) => {
            fs::metadata(path).map_err(|error| Error::io("find", path, &error))?;
            Some(Project::locate(Some(path))?)
        }
        None => Project::locate(None).ok(),
    };
    let mut freed = project.as_ref().map_or_else(Cache::of_user, Cache::of)?.clear()?;
    if let Some(project) = project {
        freed += remove_outputs(project)?;
    }
    terminal.note(&format!("removed {:.1} MiB", freed as f64 / f64::from(1 << 20)));
    Ok(Exit::Success)
}

/// Removes what a package's builds and `leaf doc` write when given no `-o`, and gives the bytes freed.
fn remove_outputs(project: Project) -> Result<u64> {
    let Some(target) = project.target_folder() else { return Ok(0) };
    let mut workspace = Workspace::new(project);
    // Only the manifest matters, for the program's name, and it is read first.
    _ = workspace.load(&Progress::default());
    let mut freed = doc::remove_pages(&target.join(doc::FOLDER))?;
    _ = fs::remove_dir(target.join(doc::FOLDER));
    for folder in PROFILES.map(|profile| target.join(profile)) {
        for &kind in Artifact::value_variants() {
            let file = with_extension(&folder.join(workspace.program_name()), kind);
            if let Ok(data) = fs::metadata(&file) {
                fs::remove_file(&file).map_err(|error| Error::io("remove", &file, &error))?;
                freed += data.len();
            }
        }
        // These succeed only for a folder that is empty now.
        _ = fs::remove_dir(folder);
        _ = fs::remove_dir(&target);
    }
    Ok(freed)
}
