//! Which bodies an edit makes the checker infer again.

use leaf_hir::fixture::Fixture;
use leaf_hir::{Database, Module, bodies};
use leaf_types::{body_diagnostics, module_diagnostics, program_diagnostics};
use pretty_assertions::assert_eq;

const PROGRAM: &str = "use shapes.{Square, unit}

fn first() -> int 1

fn second() -> int first() + unit().area()

fn guessed() 3

fn third() println(guessed())

limit = 10

fn fourth() -> bool limit > 5
# file: shapes.leaf
pub struct Square
  side: int

  pub fn area(self) -> int self.side * self.side
end

pub fn unit() -> Square Square { side: 1 }
";

fn check_all(db: &Database, modules: &[Module]) {
    for &module in modules {
        assert_eq!(module_diagnostics(db, module), []);
        for &owner in bodies(db, module) {
            assert_eq!(body_diagnostics(db, owner), []);
        }
    }
    assert_eq!(program_diagnostics(db, modules), []);
}

/// The functions that are inferred again once `old` has become `new`, in alphabetical order.
fn inferred_after(old: &str, new: &str) -> Vec<String> {
    let mut fixture = Fixture::new(leaf_std::MODULES, PROGRAM);
    let modules = fixture.modules.clone();
    check_all(&fixture.db, &modules);
    let edited = modules.iter().find(|module| module.text(&fixture.db).contains(old));
    fixture.edit(*edited.expect("the program holds the old text"), old, new);
    let executed = fixture.executed(|db| check_all(db, &modules));
    let inferred = executed.iter().filter_map(|query| {
        let (name, key) = query.strip_suffix(')')?.split_once('(')?;
        matches!(name, "infer_body" | "infer_with_result").then_some(key)
    });
    let mut inferred: Vec<String> = inferred.map(str::to_owned).collect();
    inferred.sort();
    inferred
}

#[test]
fn editing_a_body_infers_that_body_alone() {
    assert_eq!(inferred_after("-> int 1", "-> int\n  one = 1\n  one + one\nend"), ["first"]);
    assert_eq!(inferred_after("self.side * self.side", "self.side.pow(2)"), ["Square.area"]);
}

#[test]
fn moving_code_infers_nothing() {
    assert_eq!(inferred_after("fn first", "# A comment.\n\nfn first"), [""; 0]);
}

#[test]
fn adding_a_function_infers_only_that() {
    assert_eq!(inferred_after("fn first", "fn added() -> int 0\nfn first"), ["added"]);
}

#[test]
fn an_inferred_result_reaches_callers_only_when_it_changes() {
    assert_eq!(inferred_after("guessed() 3", "guessed() 4"), ["guessed"]);
    assert_eq!(inferred_after("guessed() 3", "guessed() true"), ["guessed", "third"]);
}

#[test]
fn a_binding_reaches_its_readers_only_when_its_type_changes() {
    assert_eq!(inferred_after("= 10", "= 11"), ["main.leaf"]);
    assert_eq!(inferred_after("= 10", "= 10.5"), ["fourth", "main.leaf"]);
}
