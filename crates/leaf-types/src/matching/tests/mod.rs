//! What the checker says about patterns.

mod brute_force;

use std::fmt::Write;

use leaf_diagnostics::{Diagnostic, Kind, Lint};
use leaf_hir::bodies;
use leaf_hir::fixture::Fixture;
use pretty_assertions::assert_eq;

use super::check_body;
use crate::infer;

fn diagnostics(fixture: &Fixture) -> Vec<Diagnostic> {
    assert_eq!(fixture.render(&fixture.diagnostics()), "");
    let owners = bodies(&fixture.db, fixture.entry);
    assert!(owners.iter().all(|&owner| !infer(&fixture.db, owner).has_errors()));
    owners.iter().flat_map(|&owner| check_body(&fixture.db, owner)).collect()
}

const ENUMS: &str = "
enum Tide
  Low
  Rising(int)
  High
  Falling(int, bool)
end
enum Nothing
end
";

/// A function that matches a value of type `ty`, with one arm for each of `heads`.
fn matching<T: AsRef<str>>(ty: &str, heads: &[T]) -> String {
    let mut text = format!("fn f(value: {ty}, flag: bool)\n  match value\n");
    for head in heads {
        writeln!(text, "    {} then ()", head.as_ref()).unwrap();
    }
    text + "  end\nend\n"
}

fn messages<T: AsRef<str>>(ty: &str, heads: &[T], is_wanted: fn(Kind) -> bool) -> Vec<String> {
    let fixture = Fixture::new(leaf_std::MODULES, &(matching(ty, heads) + ENUMS));
    let wanted = diagnostics(&fixture).into_iter().filter(|it| is_wanted(it.kind));
    wanted.map(|diagnostic| diagnostic.message).collect()
}

/// Compares the errors, and the warnings that are on by default.
#[track_caller]
fn check<T: AsRef<str>>(ty: &str, heads: &[T], expected: &[&str]) {
    let is_shown = |kind| !matches!(kind, Kind::Lint(lint) if !Lint::is_on_by_default(lint));
    assert_eq!(messages(ty, heads, is_shown), expected);
}

#[track_caller]
fn check_missing(ty: &str, heads: &[&str], missing: &str) {
    check(ty, heads, &[&format!("this `match` does not cover {missing}")]);
}

#[test]
fn missing_patterns_are_written_as_source() {
    check_missing("bool", &["true"], "`false`");
    check_missing("Tide", &["Tide.Low", "Tide.Rising"], "`Tide.High` or `Tide.Falling(_, _)`");
    check_missing("Result[int?, str]", &["Ok(Some(_))", "Err(_)"], "`Ok(None)`");
    check_missing("(bool, int?)", &["(true, _)", "(_, None)"], "`(false, Some(_))`");
    check_missing("(str, bool)", &["(\"a\\n\", true)"], "`(\"a\\n\", false)` or `(_, _)`");
    check_missing("List[bool]", &["[]", "[true]"], "`[false]` or `[_, _, ..._]`");
    check_missing("int", &["..3", "4..9"], "`3` or `9..`");
    check_missing("byte", &["2..=255"], "`0..=1`");
    check_missing(
        "List[int]",
        &["[_, _, _, _, _, _, ..._]"],
        "`[]`, `[_]`, `[_, _]`, `[_, _, _]` or 2 more",
    );
}

#[test]
fn a_variant_of_another_module_is_named_through_it() {
    let text = format!(
        "use sea\n{}# file: sea.leaf\npub {}",
        matching("sea.Tide", &["sea.Tide.Rising.."]),
        ENUMS.trim_start()
    );
    let fixture = Fixture::new(leaf_std::MODULES, &text);
    assert_eq!(diagnostics(&fixture)[0].message, "this `match` does not cover `sea.Tide.Low`");
}

#[test]
fn some_types_always_need_a_catch_all() {
    check_missing("int", &["0", "1"], "every `int`: it needs a `_` arm");
    check_missing("float", &["..1.0", "1.0.."], "every `float`: it needs a `_` arm");
    check_missing("str", &["\"\".."], "every `str`: it needs a `_` arm");
    check_missing("Map[str, int]", &["{}"], "every `Map[str, int]`: it needs a `_` arm");
    check("Map[str, int]", &["{}", "_"], &[]);
}

#[test]
fn a_guarded_arm_covers_nothing() {
    check_missing("bool", &["true if flag", "true if !flag", "false"], "`true`");
}

#[test]
fn a_variant_that_cannot_exist_needs_no_arm_but_may_have_one() {
    check("Result[int, never]", &["Ok(_)"], &[]);
    check("Result[int, never]", &["Ok(_)", "Err(_)"], &[]);
    check("Option[(int, Nothing)]", &["None"], &[]);
    check::<&str>("Nothing", &[], &[]);
}

#[test]
fn an_empty_range_is_the_only_error_of_its_match() {
    for (ty, range) in [
        ("int", "3..3"),
        ("int", "4..=3"),
        ("uint", "..0"),
        ("str", "..\"\""),
        ("float", "0.0..-0.0"),
        ("Tide", "Tide.High..=Tide.Low"),
    ] {
        check(ty, &[range], &[&format!("the range `{range}` is empty, so it matches nothing")]);
    }
}

#[test]
fn an_unreachable_arm_is_told_why() {
    let never = |cause| format!("this arm is never reached: {cause}");
    check("float", &["0.0", "-0.0", "_"], &[&never("the arms above match all that it does")]);
    check("int", &["_", "1"], &[&never("an arm above matches anything")]);
    check(
        "Tide?",
        &["Some(Hight)", "Some(Tide.Low)", "None"],
        &[&never("`Hight` above matches anything; did you mean the variant `Tide.High`?")],
    );
}

#[test]
fn ranges_are_compared_with_the_arms_above() {
    check("int", &["0..=5", "5..9", "_"], &["the range `5..9` overlaps `0..=5` in an arm above"]);
    check(
        "int?",
        &["Some(7)", "Some(5..9)", "_"],
        &["the range `5..9` overlaps `7` in an arm above"],
    );
    check("int", &["0..5", "5..9", "_"], &[]);
    check("int", &["0..=5 if flag", "5..9", "_"], &[]);
    check("(bool, int)", &["(true, 0..9)", "(false, 5..20)", "_"], &[]);
    check("int", &["4..5", "_"], &["the range `4..5` holds only `4`"]);
}

#[test]
fn optional_lints_name_wildcards_and_payloads() {
    assert_eq!(
        messages("Tide", &["Tide.Falling(_, true)", "Tide.Rising(_)", "_"], |_| true),
        [
            "this payload tests nothing: `Tide.Rising` matches the same values",
            "this `_` covers variants of `Tide` without naming them",
        ]
    );
}

#[test]
fn long_matches_are_within_the_bound() {
    let long =
        |head: fn(usize) -> String| (0..5000).map(head).chain(["_".into()]).collect::<Vec<_>>();
    check("int", &long(|n| n.to_string()), &[]);
    check("int", &long(|n| format!("n if n == {n}")), &[]);
    check("str", &long(|n| format!("\"{n}\" if flag")), &[]);
    check("(int, int)", &long(|n| format!("({}, {})", n % 70, n / 70)), &[]);
}

/// A tuple of `width` `bool`s, and for each pair an arm that wants those two elements true.
fn pairs(width: usize, pairs: impl Iterator<Item = [usize; 2]>) -> (String, Vec<String>) {
    let tuple = |elements: Vec<&str>| format!("({})", elements.join(", "));
    let head = |pair: [usize; 2]| {
        tuple((0..width).map(|index| if pair.contains(&index) { "true" } else { "_" }).collect())
    };
    (tuple(vec!["bool"; width]), pairs.map(head).chain(["_".into()]).collect())
}

#[test]
fn equal_subtrees_are_built_once() {
    let (ty, heads) = pairs(80, (0..40).map(|n| [2 * n, 2 * n + 1]));
    check(&ty, &heads, &[]);
}

#[test]
fn an_exponential_match_is_refused_unless_it_has_a_catch_all() {
    // The first thirty arms test the first thirty elements, and the rest need every answer again.
    let (ty, heads) = pairs(90, (0..30).map(|n| [n, n + 60]).chain((0..30).map(|n| [n, n + 30])));
    check(&ty, &heads, &[]);
    check(&ty, &heads[..60], &["these patterns combine in too many ways to be checked"]);
}
