//! Source text in; errors, resolved bodies and executed queries out.

mod bodies;
mod broken_code;
mod hints;
mod incremental;
mod modules;
mod scopes;

use leaf_hir::fixture::Fixture;
use pretty_assertions::assert_eq;

fn fixture(text: &str) -> Fixture {
    Fixture::new(leaf_std::MODULES, text)
}

/// Checks that the errors are those marked `#! CODE words` on their lines, and no others.
#[track_caller]
fn check(text: &str) {
    let fixture = fixture(text);
    let db = &fixture.db;
    let mut expected = Vec::new();
    for module in &fixture.modules {
        for (line, number) in module.text(db).lines().zip(1..) {
            if let Some((_, mark)) = line.split_once("#! ") {
                let (code, words) = mark.split_once(' ').unwrap_or((mark, ""));
                expected.push((format!("{}:{number}:", module.path(db).file_name()), code, words));
            }
        }
    }
    let rendered = fixture.render(&fixture.diagnostics());
    assert_eq!(rendered.lines().count(), expected.len(), "the errors are:\n{rendered}");
    for (error, (place, code, words)) in rendered.lines().zip(expected) {
        let is_expected =
            error.starts_with(&place) && error.contains(code) && error.contains(words);
        assert!(is_expected, "expected {place} {code} {words}\nfound {error}");
    }
}

#[test]
fn std_resolves_without_errors() {
    let mut fixture = fixture("");
    fixture.modules =
        leaf_hir::std_package(&fixture.db).modules(&fixture.db).values().copied().collect();
    assert_eq!(fixture.render(&fixture.diagnostics()), "");
}
