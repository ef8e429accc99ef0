//! The formatter over every Leaf program in the repository. That the program and its comments are
//! unchanged is checked by `format` itself.

use std::fs;
use std::path::{Path, PathBuf};

use leaf_diagnostics::FileId;
use leaf_fmt::{FormatError, format};
use leaf_syntax::{NodeOrToken, SyntaxKind};
use pretty_assertions::assert_eq;

fn programs() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mut pending = Vec::from(["docs", "runtime/std", "tests"].map(|folder| root.join(folder)));
    let mut programs = Vec::new();
    while let Some(path) = pending.pop() {
        if let Ok(entries) = fs::read_dir(&path) {
            pending.extend(entries.map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "leaf")
            && let Ok(text) = leaf_syntax::decode(&fs::read(&path).unwrap(), FileId(0))
        {
            programs.push((path, text));
        }
    }
    programs.sort();
    assert!(!programs.is_empty());
    programs
}

#[track_caller]
fn check(path: &Path, text: &str) {
    match format(text, FileId(0)) {
        Ok(once) => assert_eq!(format(&once, FileId(0)).as_ref(), Ok(&once), "{}", path.display()),
        Err(error) => {
            assert!(matches!(error, FormatError::Syntax(_)), "{}:\n{text}", path.display())
        }
    }
}

#[test]
fn formatting_twice_changes_nothing() {
    for (path, text) in programs() {
        check(&path, &text);
    }
}

/// Puts a comment or a long name at random places, and formats whatever still parses.
#[test]
fn comments_and_long_lines_may_fall_anywhere() {
    let mut random = fastrand::Rng::with_seed(1);
    let long_name = "w".repeat(70);
    for (path, mut text) in programs().into_iter().filter(|(_, text)| text.len() < 1_000).step_by(2)
    {
        let tree = leaf_syntax::parse(&text, FileId(0)).syntax();
        let tokens: Vec<_> =
            tree.descendants_with_tokens().filter_map(NodeOrToken::into_token).collect();
        for token in tokens.iter().rev() {
            let insertion = match (token.kind(), random.usize(..24)) {
                (SyntaxKind::Ident, 0..4) => &long_name,
                (_, 4) => " # note\n",
                (_, 5) => "\n\n# note\n",
                _ => continue,
            };
            let mut changed = text.clone();
            changed.insert_str(token.text_range().end().into(), insertion);
            if leaf_syntax::parse(&changed, FileId(0)).diagnostics().is_empty() {
                text = changed;
            }
        }
        check(&path, &text);
    }
}
