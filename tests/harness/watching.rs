//! `--watch`: every change is noticed, and only what it touches is done again.

use std::fs;

use libtest_mimic::Trial;
use pretty_assertions::assert_eq;

use crate::support::{Background, Run, Sandbox, assert_contains, trials};

pub(crate) fn tests() -> Vec<Trial> {
    trials![
        check_follows_edits_and_new_and_removed_files,
        check_follows_the_manifest,
        an_edit_parses_one_file_again,
        run_stops_the_old_program,
    ]
}

const CLEAN: &str = "note: no errors; watching for changes\n";

/// All that the compiler says until it waits again.
#[track_caller]
pub(crate) fn next_round(watcher: &Background) -> String {
    watcher.stderr.until("watching for changes")
}

fn check_follows_edits_and_new_and_removed_files() {
    let sandbox = Sandbox::new("println(1)\n");
    let watcher = sandbox.leaf_command("check main.leaf --watch --message-format=short").start();
    assert_eq!(next_round(&watcher), CLEAN);

    sandbox.write("main.leaf", "use deep.other\nprintln(other.one())\n");
    assert_contains(&next_round(&watcher), "main.leaf:1:");
    sandbox.write("deep/other.leaf", b"# caf\xE9\n");
    assert_contains(&next_round(&watcher), "deep/other.leaf:1:6: error");
    sandbox.write("deep/other.leaf", "pub fn one() -> int 1\n");
    assert_eq!(next_round(&watcher), CLEAN);

    fs::remove_file(sandbox.path("deep/other.leaf")).unwrap();
    assert_contains(&next_round(&watcher), "main.leaf:1:");
    fs::remove_file(sandbox.path("main.leaf")).unwrap();
    assert_contains(&next_round(&watcher), "cannot read `main.leaf`");
    sandbox.write("main.leaf", "println(2)\n");
    assert_eq!(next_round(&watcher), CLEAN);
}

fn check_follows_the_manifest() {
    let sandbox = Sandbox::new(
        "# file: leaf.toml\n# file: src/main.leaf\nuse kit\nprintln(kit.one)\n\
         # file: kit/leaf.toml\n# file: kit/src/lib.leaf\npub one = 1\n",
    );
    let watcher = sandbox.leaf_command("check --watch --message-format=short").start();
    assert_contains(&next_round(&watcher), "src/main.leaf:1:5: error");
    sandbox.write("leaf.toml", "[dependencies\n");
    assert_contains(&next_round(&watcher), "error[E0500]");
    sandbox.write("leaf.toml", "[dependencies]\nkit = { path = \"kit\" }\n");
    assert_eq!(next_round(&watcher), CLEAN);
    sandbox.edit("kit/src/lib.leaf", "pub ", "");
    assert_contains(&next_round(&watcher), "src/main.leaf:2:");
}

fn an_edit_parses_one_file_again() {
    let sandbox =
        Sandbox::new("use other\nother.greet()\n# file: other.leaf\npub fn greet() println(1)\n");
    let mut command = sandbox.leaf_command("check main.leaf --watch --timings");
    let watcher = command.env("LEAF_LOG", "leaf_hir=debug").start();
    assert_contains(&next_round(&watcher), "parse{module=main}");
    sandbox.edit("other.leaf", "1", "2");
    let round = next_round(&watcher);
    let parsed = round.split("parse{module=").skip(1).filter_map(|rest| rest.split('}').next());
    assert_eq!(Vec::from_iter(parsed), ["other"]);
    assert_contains(&round, "\ntotal ");
}

fn run_stops_the_old_program() {
    // The first program never ends by itself.
    let sandbox = Sandbox::new(
        "extern fn getpid() -> int\nextern fn pause() -> int\neprintln(\"pid {getpid()}\")\n_ = pause()\n",
    );
    let watcher = sandbox.leaf_command("run main.leaf --watch").start();
    let said = watcher.stderr.until("pid ");
    let process = format!("/proc/{}", said.rsplit("pid ").next().unwrap().trim());
    assert!(fs::exists(&process).unwrap());
    sandbox.write("main.leaf", "println(\"second\")\n");
    assert_eq!(watcher.stdout.until("second"), "second\n");
    assert!(!fs::exists(&process).unwrap());
}
