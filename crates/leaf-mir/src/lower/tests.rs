//! The shape of lowered code. What it computes is tested by running whole programs.

use leaf_hir::fixture::Fixture;
use leaf_hir::{BodyOwner, bodies, std_package};
use pretty_assertions::assert_eq;

use crate::{Callee, Exit, ListOp, Op, Template, TemplateType, binding_templates, templates};

fn fixture(text: &str) -> Fixture {
    let fixture = Fixture::new(leaf_std::MODULES, text);
    assert_eq!(fixture.render(&fixture.diagnostics()), "");
    fixture
}

/// The template of the function `f`.
fn lower(fixture: &Fixture) -> &Template {
    &templates(&fixture.db, BodyOwner::Function(fixture.function("f"))).main
}

fn count(template: &Template, is_counted: impl Fn(&Op) -> bool) -> usize {
    template.function.instructions().filter(|instruction| is_counted(&instruction.op)).count()
}

/// The named functions that a template calls, and its other operations that `is_listed` accepts.
fn steps(fixture: &Fixture, template: &Template, is_listed: fn(&Op) -> bool) -> Vec<String> {
    let step = |op: &Op| match op {
        Op::Call(callee) => match &template.callees[*callee] {
            Callee::Function(instance) => Some(instance.function.name(&fixture.db).to_string()),
            _ => None,
        },
        _ => is_listed(op).then(|| format!("{op:?}")),
    };
    template.function.instructions().filter_map(|instruction| step(&instruction.op)).collect()
}

#[test]
fn every_body_of_std_can_be_lowered() {
    let fixture = fixture("");
    for &module in std_package(&fixture.db).modules(&fixture.db).values() {
        for &owner in bodies(&fixture.db, module) {
            assert!(templates(&fixture.db, owner).main.function.is_library());
        }
    }
}

#[test]
fn a_store_checks_its_bounds_after_the_value_is_evaluated() {
    let fixture = fixture(
        "fn at() -> int 0\nfn amount() -> int 1\nfn f(mut xs: List[int]) xs[at()] += amount()",
    );
    let is_access = |op: &Op| matches!(op, Op::CheckIndex | Op::List(ListOp::Get | ListOp::Set));
    assert_eq!(
        steps(&fixture, lower(&fixture), is_access),
        ["at", "CheckIndex", "List(Get)", "amount", "CheckIndex", "List(Set)"]
    );
}

#[test]
fn only_a_captured_variable_that_is_reassigned_gets_a_cell() {
    let fixture = fixture(
        "fn f() -> fn() -> int
           mut copied = 1
           mut private = 2
           mut shared = 3
           private += 1
           shared += private
           fn() copied + shared
         end",
    );
    let template = lower(&fixture);
    let slots = template.function.slots.values();
    let cells = slots.filter(|slot| matches!(template.types[slot.ty], TemplateType::Cell(_)));
    assert_eq!(cells.map(|slot| slot.name.unwrap().as_str()).collect::<Vec<_>>(), ["shared"]);
}

#[test]
fn a_match_is_one_switch_and_repeats_no_guard_or_body() {
    let fixture = fixture(
        "fn guard() -> bool true\nfn first() -> int 1\nfn second() -> int 2
         fn f(n: int) -> int
           match n
             1 | 3 | 5 if guard() then first()
             1 | 4..7 then second()
             _ then 0
           end
         end",
    );
    let template = lower(&fixture);
    let mut calls = steps(&fixture, template, |_| false);
    calls.sort();
    assert_eq!(calls, ["first", "guard", "second"]);
    let entry = template.function.blocks.values().next().unwrap();
    assert_eq!(entry.terminator.exit, Exit::Switch([1, 3, 4, 5, 6].into()));
}

#[test]
fn elements_are_read_before_a_guard_can_change_their_list() {
    let fixture = fixture(
        "fn guard() -> bool true
         fn f(xs: List[int]) -> int
           match xs
             [_, _] if guard() then 0
             [a, b] then a + b
             _ then 1
           end
         end",
    );
    let is_read = |op: &Op| matches!(op, Op::List(_));
    assert_eq!(
        steps(&fixture, lower(&fixture), is_read),
        ["List(Length)", "List(Get)", "List(Get)", "guard"]
    );
}

#[test]
fn each_way_out_of_a_loop_unlocks_its_list() {
    let fixture = fixture(
        "fn f(xs: List[int?]) -> int?
           for x in xs
             if x? == 1 return None
             if x == Some(2) break
           end
           None
         end",
    );
    assert_eq!(count(lower(&fixture), |op| *op == Op::List(ListOp::Lock)), 1);
    assert_eq!(count(lower(&fixture), |op| *op == Op::List(ListOp::Unlock)), 3);
}

#[test]
fn only_a_loop_that_yields_its_items_unchanged_delegates() {
    let delegations = |body: &str| {
        let fixture = fixture(&format!("gen fn f() -> Generator[int]\n for x in f() {body}\nend"));
        count(lower(&fixture), |op| *op == Op::YieldAll)
    };
    assert_eq!(["yield x", "yield x + 1", "\n yield x\n end"].map(delegations), [1, 0, 1]);
}

#[test]
fn a_loop_straight_over_split_makes_no_list() {
    let fixture = fixture("fn f(text: str) for _ in text.split(\",\") ()");
    assert_eq!(steps(&fixture, lower(&fixture), |_| false), ["splitLazily", "next"]);
}

#[test]
fn long_literals_of_constants_take_no_code() {
    let size = |length: usize| {
        let list: Vec<String> = (0..length).map(|n| format!("-{n}.5")).collect();
        let map: Vec<String> = (0..length).map(|n| format!("k{n}: {n}")).collect();
        let fixture = fixture(&format!("fn f() ([{}], {{{}}})", list.join(", "), map.join(", ")));
        count(lower(&fixture), |_| true)
    };
    assert_eq!(size(20), size(2000));
}

#[test]
fn nothing_is_emitted_after_code_that_does_not_finish() {
    let fixture = fixture("fn g(a: int, b: int) -> int a\nfn f() -> int g(panic(\"no\"), g(1, 2))");
    assert_eq!(steps(&fixture, lower(&fixture), |_| false), ["panic"]);
}

#[test]
fn tests_run_only_the_bindings_of_a_top_level() {
    let fixture = fixture("fn limit() -> int 3\nprintln(1)\nmost = limit()\nprintln(most)");
    let template = &binding_templates(&fixture.db, fixture.entry).main;
    assert_eq!(steps(&fixture, template, |_| false), ["limit"]);
}

#[test]
fn a_panic_blames_the_operator_by_its_column_in_characters() {
    let fixture = fixture("fn f(é: int) -> int\n  é + é / 2\nend");
    let instructions = lower(&fixture).function.instructions();
    let operators = instructions.filter(|instruction| matches!(instruction.op, Op::Binary(_)));
    let positions: Vec<_> = operators.map(|it| (it.location.line, it.location.column)).collect();
    assert_eq!(positions, [(2, 9), (2, 5)]);
}
