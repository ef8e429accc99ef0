//! What the topics share: a folder to work in, ways to run commands, and snapshots.

mod process;
mod sandbox;

use std::path::{Path, PathBuf};
use std::{env, fs};

use libtest_mimic::Trial;
use pretty_assertions::assert_eq;

pub(crate) use self::process::{Background, Outcome, Run};
pub(crate) use self::sandbox::{Sandbox, leaf_binary};

/// Makes a test of each function, named after it and its module.
macro_rules! trials {
    ($($function:ident),* $(,)?) => {
        vec![$($crate::support::trial(module_path!(), stringify!($function), $function)),*]
    };
}
pub(crate) use trials;

/// A test that fails by panicking. `module` is the caller's `module_path!()`.
pub(crate) fn trial(module: &str, name: &str, test: impl FnOnce() + Send + 'static) -> Trial {
    Trial::test(format!("{}::{name}", module.trim_start_matches("harness::")), || {
        test();
        Ok(())
    })
}

/// A path from the root of the repository.
pub(crate) fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap().join(path)
}

/// What a folder holds, in order of name.
pub(crate) fn children(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap_or_else(|e| panic!("{}: {e}", folder.display()));
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

/// Every file at or below a path, in order of name.
pub(crate) fn files_below(path: &Path) -> Vec<PathBuf> {
    if !path.is_dir() {
        return vec![path.to_owned()];
    }
    children(path).iter().flat_map(|child| files_below(child)).collect()
}

/// Compares with `tests/snapshots/NAME.txt`, or under `LEAF_BLESS` writes that file.
#[track_caller]
pub(crate) fn assert_snapshot(name: &str, actual: &str) {
    let path = repository(&format!("tests/snapshots/{name}.txt"));
    if env::var_os("LEAF_BLESS").is_some() {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, actual).unwrap();
    }
    let expected = fs::read_to_string(&path).unwrap_or_default();
    assert_eq!(expected, actual, "if the new text (>) is right, run again with LEAF_BLESS=1");
}

#[track_caller]
pub(crate) fn assert_contains(text: &str, words: &str) {
    assert!(text.contains(words), "expected {words:?} in:\n{text}");
}
