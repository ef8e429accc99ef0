//! An edit re-infers only the bodies that it can affect.

use pretty_assertions::assert_eq;

use super::{errors_in, fixture};

const PROGRAM: &str = "
limit = 10
fn declared(n: int) -> int n + 1
fn inferred(n: int) n * 2
fn caller() -> bool declared(1) < limit && inferred(2) == inferred(3)
";

/// The bodies that are inferred again after an edit.
fn inferred_after(old: &str, new: &str) -> Vec<String> {
    let mut fixture = fixture(PROGRAM);
    assert_eq!(errors_in(&fixture.db, &fixture.modules), []);
    fixture.edit(fixture.entry, old, new);
    let mut queries = fixture.executed(|db| drop(errors_in(db, &fixture.modules)));
    queries.retain(|query| query.starts_with("infer_"));
    queries
}

#[test]
fn editing_a_body_infers_that_body_alone() {
    assert_eq!(inferred_after("n + 1", "n + 100"), ["infer_body(declared)"]);
}

#[test]
fn moving_code_infers_nothing() {
    assert_eq!(inferred_after("limit = 10", "# The most.\n\nlimit = 10"), [""; 0]);
}

#[test]
fn callers_follow_an_inferred_result_only_when_it_changes() {
    assert_eq!(inferred_after("n * 2", "n * 3"), ["infer_with_result(inferred)"]);
    assert_eq!(
        inferred_after("n * 2", "n > 2"),
        ["infer_with_result(inferred)", "infer_body(caller)"]
    );
}

#[test]
fn readers_follow_a_binding_only_when_its_type_changes() {
    assert_eq!(inferred_after("= 10", "= 11"), ["infer_body(main.leaf)"]);
}
