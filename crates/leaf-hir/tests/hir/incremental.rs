//! What an edit makes the database do again.

use leaf_hir::fixture::Fixture;
use leaf_hir::{BodyOwner, body, function_data};
use pretty_assertions::{assert_eq, assert_ne};

use crate::fixture;

const PROGRAM: &str = "use shapes
fn area() shapes.side() * shapes.side()
# file: shapes.leaf
pub fn side() -> int 4
pub fn corners(round: bool) -> int if round 0 else 4
";

fn after_edit(fixture: &mut Fixture, old: &str, new: &str) -> Vec<String> {
    fixture.diagnostics();
    fixture.edit(fixture.modules[1], old, new);
    fixture.executed(|_| drop(fixture.diagnostics()))
}

#[test]
fn editing_a_body_leaves_other_modules_and_all_scopes_alone() {
    let executed = after_edit(&mut fixture(PROGRAM), "int 4", "int 40 / 10");
    assert!(executed.contains(&"lowered_body(side)".to_owned()), "{executed:?}");
    let is_needless =
        |query: &&String| ["area", "main.leaf", "module_scope"].iter().any(|s| query.contains(s));
    assert_eq!(executed.iter().find(is_needless), None);
}

#[test]
fn moving_a_function_changes_neither_its_id_nor_its_body() {
    let mut fixture = fixture(PROGRAM);
    let snapshot = |fixture: &Fixture, name| {
        let id = fixture.function(name);
        (
            id,
            function_data(&fixture.db, id).clone(),
            body(&fixture.db, BodyOwner::Function(id)).clone(),
        )
    };
    let (side, corners) = (snapshot(&fixture, "side"), snapshot(&fixture, "corners"));
    after_edit(&mut fixture, "int 4", "int 5\n\nfn inserted() ()");
    assert_eq!(snapshot(&fixture, "corners"), corners);
    assert_ne!(snapshot(&fixture, "side"), side);
}

#[test]
fn a_removed_function_can_still_be_asked_about() {
    let mut fixture = fixture(PROGRAM);
    let side = fixture.function("side");
    after_edit(&mut fixture, "pub fn side() -> int 4", "");
    assert!(!function_data(&fixture.db, side).has_body);
    assert!(body(&fixture.db, BodyOwner::Function(side)).has_errors);
}
