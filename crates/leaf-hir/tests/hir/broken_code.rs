//! Code with syntax errors still lowers, and gets no further errors for them.

use leaf_hir::{BodyOwner, Expr, body};

use crate::{check, fixture};

#[test]
fn a_broken_declaration_still_declares() {
    check(
        "
        fn main()
          total = 1 + * #! E00
          let count = 2 #! E00
          struct Inner #! E00
          end
          println((total, count, Inner {}))
        end
        ",
    );
}

#[test]
fn a_dot_with_nothing_after_it_keeps_its_base() {
    let fixture = fixture("fn f(items: List[int])\n  items.\nend");
    let body = body(&fixture.db, BodyOwner::Function(fixture.function("f")));
    assert!(body.has_errors);
    assert!(body.exprs.values().any(|expr| matches!(expr, Expr::Local(_))));
}

#[test]
fn cutting_out_any_word_leaves_errors_inside_the_file() {
    let text = r#"use ext.labels
use std.json.{Json, parse as read}
enum Tree[T: Comparable] implements ToString
  Leaf
  Node(left: Self, value: T)
  gen fn walk(self, skip: ...int) -> Generator[T]
    @m match self
      Self.Node(l, v) | Tree.Node(l, v) if v matches 1..=3 || v matches 9 then yield v
      Tree.Leaf then fallthrough
      _ then break @m
    end
  end
end
mut (a, [b, ...c]) = (1, [2])
for mut i = 0; i < a; i += 1
  {x} = {x: fn(n: int) "{n:>3}", ...{[1]: c[i..]}}
  (a, c[0]) = read("") |> Tree[int].Node(value: b) otherwise continue
end
"#;
    let mut fixture = fixture(text);
    for (start, word) in text.match_indices(|c: char| !c.is_alphanumeric()) {
        let rest = text[start + word.len()..].trim_start_matches(char::is_alphanumeric);
        let broken = format!("{}{rest}", &text[..start]);
        let current = fixture.entry.text(&fixture.db).to_owned();
        fixture.edit(fixture.entry, &current, &broken);
        for error in fixture.diagnostics() {
            assert!(usize::from(error.primary.span.range.end()) <= broken.len(), "{broken}");
        }
    }
}
