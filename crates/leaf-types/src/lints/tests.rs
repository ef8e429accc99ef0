//! Each warning, beside code that comes close to it and must stay quiet.

use leaf_diagnostics::{Diagnostic, Kind};
use leaf_hir::bodies;
use leaf_hir::fixture::Fixture;
use pretty_assertions::assert_eq;

use crate::body_diagnostics;

fn warnings(text: &str) -> Vec<Diagnostic> {
    let fixture = Fixture::new(leaf_std::MODULES, text);
    assert_eq!(fixture.render(&fixture.diagnostics()), "");
    let owners = bodies(&fixture.db, fixture.entry).iter();
    owners.flat_map(|&owner| body_diagnostics(&fixture.db, owner)).collect()
}

/// Checks that the warnings are those marked `#! name` on their lines, and no others.
#[track_caller]
fn check(text: &str) {
    let marks = text.lines().enumerate();
    let expected: Vec<_> =
        marks.filter_map(|(line, text)| Some((line, text.split_once("#! ")?.1))).collect();
    let warnings = warnings(text);
    let mut found: Vec<_> = (warnings.iter())
        .map(|warning| {
            let line = text[..warning.primary.span.range.start().into()].matches('\n').count();
            match warning.kind {
                Kind::Lint(lint) => (line, lint.name()),
                Kind::Error(_) => (line, warning.message.as_str()),
            }
        })
        .collect();
    found.sort_unstable();
    assert_eq!(found, expected);
}

/// The text with the first warning's fix applied.
fn fixed(text: &str) -> String {
    let mut edits = warnings(text).remove(0).fixes.remove(0).edits;
    edits.sort_by_key(|edit| edit.span.range.start());
    let mut text = text.to_owned();
    for edit in edits.iter().rev() {
        text.replace_range(std::ops::Range::<usize>::from(edit.span.range), &edit.replacement);
    }
    text
}

#[test]
fn unused_variables() {
    check(
        "
        exported = 1
        fn f(ignored: int, slot: int?)
          idle = 1 #! unused-variable
          _idle = 1
          mut written = 1 #! unused-variable
          written = 2
          for lap in 0..2 println(0) #! unused-variable
          if slot matches Some(n) println(0) #! unused-variable
          if slot matches Some(n) || slot matches Some(n) println(n)
          captured = 1
          _ = fn() captured
        end
        ",
    );
}

#[test]
fn self_assignments() {
    check(
        "
        fn f(mut grid: List[List[int]], mut i: int, next: fn() -> int)
          i = i #! self-assignment
          i += i
          grid[i][0] = grid[i][0] #! self-assignment
          grid[i][0] = grid[i][1]
          grid[next()] = grid[next()]
        end
        ",
    );
}

#[test]
fn empty_blocks() {
    check(
        "
        fn f(n: int)
          if n > 0 #! empty-block
          elseif n < 0
            # Nothing to undo.
          else #! empty-block
          end
          for mut i = 0; i < n; i += 1 #! empty-block
          end
        end
        fn nothing()
        end
        ",
    );
}

#[test]
fn redundant_labels() {
    check(
        "
        use ext.labels
        @rows for row in 0..3
          @pick match row
            0 then continue @rows #! redundant-label
            1 then break @pick
            _ then while row > 1 break @rows
          end
        end
        ",
    );
}

#[test]
fn dropped_values() {
    check(
        "
        fn save() -> Result[(), str] Ok(())
        fn f(n: int) -> ()
          n + 1 #! discarded-value
          save #! discarded-value
          n.abs()
          n > 0 && save().isOk()
          (_, _) = (n, n) #! discarded-value
          _ = n + 1
          _ = save()
          match n
            0 then ()
            _ then save() #! unused-result
          end
          save() #! unused-result
        end
        fn passOn() save()
        fn maybe(n: int) if n > 0 save() #! unused-result
        gen fn once() -> Generator[int] yield 1
        ",
    );
}

#[test]
fn unreachable_code() {
    check(
        "
        fn branches(n: int) -> int
          if n > 9 return 9
          _ = Some(n) otherwise return 0
          _ = fn() panic(\"later\")
          if n > 0 return 1 else panic(\"negative\")
          println(n) #! unreachable-code
          return 2
          3
        end
        fn loops(n: int)
          while true if n > 0 break
          for _ in 0..n return
          while true println(n)
          println(n) #! unreachable-code
        end
        fn arms(n: int)
          match n
            0 then fallthrough
            _ then return
          end
          println(n) #! unreachable-code
        end
        ",
    );
}

#[test]
fn fixes_keep_the_program_whole() {
    assert_eq!(fixed("fn f()\nmut n = 1\nn = 2\nend"), "fn f()\nmut _n = 1\n_n = 2\nend");
    assert_eq!(fixed("mut n = 1\nn == 2"), "mut n = 1\nn = 2");
    assert_eq!(
        fixed("use ext.labels\n@a while true break @a"),
        "use ext.labels\n@a while true break"
    );
}
