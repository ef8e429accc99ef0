//! The workspace as an editor uses it. The command's use of it is tested in `tests/harness`.

use std::fs;

use pretty_assertions::assert_eq;

use super::*;
use crate::{LintLevels, thread_pool};

/// Loads again, and gives the file name of each diagnostic.
fn faulty_files(workspace: &mut Workspace) -> Vec<String> {
    thread_pool().unwrap().install(move || {
        workspace.load(&Progress::default()).unwrap();
        assert!(!workspace.is_stale());
        let diagnostics = workspace.check(&LintLevels::default(), &Progress::default());
        let paths =
            diagnostics.iter().map(|found| workspace.path(found.primary.span.file).unwrap());
        paths.map(|path| path.file_name().unwrap().to_string_lossy().into_owned()).collect()
    })
}

#[test]
fn buffers_stand_in_for_files_until_they_are_closed() {
    let folder = tempfile::tempdir().unwrap();
    let [main, unsaved] = ["main.leaf", "unsaved.leaf"].map(|name| folder.path().join(name));
    fs::write(&main, "println(nothing)\n").unwrap();
    let mut workspace = Workspace::new(Project::locate(Some(&main)).unwrap());
    assert_eq!(faulty_files(&mut workspace), ["main.leaf"]);
    let entry = workspace.entry();

    workspace.set_buffer(main.clone(), Some("use unsaved\r\nprintln(unsaved.one())\r\n".into()));
    workspace.set_buffer(unsaved, Some("pub fn one() -> int nothing\n".into()));
    assert!(workspace.is_stale());
    assert_eq!(faulty_files(&mut workspace), ["unsaved.leaf"]);

    workspace.set_buffer(main, None);
    assert_eq!(faulty_files(&mut workspace), ["main.leaf"]);
    assert_eq!(workspace.modules(), Vec::from_iter(entry), "the entry is still the same input");
}

#[test]
fn an_included_module_is_checked_though_nothing_imports_it() {
    let folder = tempfile::tempdir().unwrap();
    let [main, draft] = ["main.leaf", "draft.leaf"].map(|name| folder.path().join(name));
    fs::write(&main, "println(1)\n").unwrap();
    fs::write(&draft, "fn one() -> int nothing\n").unwrap();
    let mut workspace = Workspace::new(Project::locate(Some(&main)).unwrap());
    assert_eq!(faulty_files(&mut workspace), [""; 0]);
    workspace.set_included(vec![main, draft]);
    assert_eq!(faulty_files(&mut workspace), ["draft.leaf"]);
    assert_eq!(workspace.modules().len(), 2);
}

#[test]
fn an_edit_is_felt_by_a_clean_module_that_imports_it_only_indirectly() {
    let folder = tempfile::tempdir().unwrap();
    let [main, middle, base] =
        ["main.leaf", "middle.leaf", "base.leaf"].map(|name| folder.path().join(name));
    fs::write(&main, "use middle\nprintln(middle.relay() + 1)\n").unwrap();
    fs::write(&middle, "use base\npub fn relay() base.value()\n").unwrap();
    fs::write(&base, "pub fn value() 1\n").unwrap();
    let mut workspace = Workspace::new(Project::locate(Some(&main)).unwrap());
    assert_eq!(faulty_files(&mut workspace), [""; 0]);

    workspace.set_buffer(base.clone(), Some("pub fn value() true\n".into()));
    assert_eq!(faulty_files(&mut workspace), ["main.leaf"]);
    assert_eq!(faulty_files(&mut workspace), ["main.leaf"], "a faulty module is checked each time");
    workspace.set_buffer(base, None);
    assert_eq!(faulty_files(&mut workspace), [""; 0]);
}
