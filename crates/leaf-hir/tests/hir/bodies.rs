//! What lowering makes of correct code.

use leaf_hir::fixture::Fixture;
use leaf_hir::{Body, BodyOwner, Expr, Literal, Referent, body, body_source_map};
use pretty_assertions::assert_eq;

use crate::fixture;

fn body_of_f(fixture: &Fixture) -> &Body {
    assert_eq!(fixture.render(&fixture.diagnostics()), "");
    body(&fixture.db, BodyOwner::Function(fixture.function("f")))
}

fn tail(body: &Body) -> &Expr {
    let Expr::Block { tail: Some(tail), .. } = body[body.root] else { panic!("no tail") };
    &body[tail]
}

#[test]
fn a_closure_captures_what_the_functions_that_it_mentions_do() {
    let fixture = fixture(
        "fn f(a: int, b: int, unused: int)
          fn count(n: int) -> int
            again = fn() count(n - 1)
            again() + a
          end
          fn() fn() count(b)
        end",
    );
    let body = body_of_f(&fixture);
    let captures: Vec<Vec<&str>> = (body.closures.values())
        .map(|closure| closure.captures.iter().map(|&local| body[local].name.as_str()).collect())
        .collect();
    assert_eq!(captures, [vec!["a"], vec!["a", "n"], vec!["a", "b"], vec!["a", "b"]]);
}

#[test]
fn only_whole_assignments_reassign() {
    let fixture = fixture(
        "fn f()
          mut (written, added, indexed) = (0, 0, [0])
          written = 1
          added += 1
          indexed[0] = 1
        end",
    );
    let locals = body_of_f(&fixture).locals.values();
    let flags: Vec<_> = locals.map(|local| (local.is_reassigned, local.is_read)).collect();
    assert_eq!(flags, [(true, false), (true, true), (false, true)]);
}

#[test]
fn brackets_are_type_arguments_when_they_hold_types() {
    let is_method_call = |call: &str| {
        let fixture = fixture(&format!("fn f[T](a: T, i: int) {call}"));
        matches!(tail(body_of_f(&fixture)), Expr::MethodCall { type_args, .. } if type_args.len() == 1)
    };
    let calls = ["a.g[T]()", "a.g[List[int?]]()", "a.g[(int, fn())]()", "a.g[i]()", "a.g[0]()"];
    assert_eq!(calls.map(is_method_call), [true, true, true, false, false]);
}

#[test]
fn a_pipe_gives_the_first_argument() {
    let fixture = fixture("fn f() -1 |> max(2)");
    let body = body_of_f(&fixture);
    let Expr::Call { args, .. } = tail(body) else { panic!("no call") };
    let args: Vec<_> = args.iter().map(|arg| body[arg.value].clone()).collect();
    assert_eq!(args, [-1, 2].map(|n| Expr::Literal(Literal::Int(n))));
}

#[test]
fn only_a_name_that_is_used_is_joined() {
    let fixture = fixture(
        "fn f(p: (int, int)?) if p matches Some((a, b)) || p matches Some((b, a)) println(a)",
    );
    let body = body_of_f(&fixture);
    let joins = body.exprs.values().flat_map(|expr| match expr {
        Expr::Or { joins, .. } => joins.as_slice(),
        _ => &[],
    });
    let names: Vec<_> = joins
        .map(|join| [join.merged, join.left, join.right].map(|l| body[l].name.as_str()))
        .collect();
    assert_eq!(names, [["a", "a", "a"]]);
}

#[test]
fn the_source_map_leads_from_a_place_to_a_declaration() {
    let text = "fn f(outer: int)\n  if true\n    inner = 1\n  end\n  outer\nend";
    let fixture = fixture(text);
    let body = body_of_f(&fixture);
    let map = body_source_map(&fixture.db, BodyOwner::Function(fixture.function("f")));
    let offset = (text.rfind("outer").unwrap() as u32).into();

    let Expr::Local(local) = body[map.expr_at(offset).unwrap()] else { panic!("no local") };
    assert_eq!(usize::from(map.local(local).range.start()), text.find("outer").unwrap());
    let reference = map.references.iter().find(|reference| reference.range.contains(offset));
    assert_eq!(reference.unwrap().referent, Referent::Local(local));
    assert_eq!(map.locals_in_scope(offset).collect::<Vec<_>>(), [local]);
}
