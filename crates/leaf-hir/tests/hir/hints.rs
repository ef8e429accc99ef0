//! The fixes proposed for unknown names and missing `mut`.

use pretty_assertions::assert_eq;

use crate::fixture;

/// Applies the fix of the only error, and checks the outcome, which must have no error.
#[track_caller]
fn check_fix(before: &str, after: &str) {
    let broken = fixture(before);
    let errors = broken.diagnostics();
    assert_eq!(errors.len(), 1, "{}", broken.render(&errors));
    let edit = &errors[0].fixes[0].edits[0];
    let mut text = before.to_owned();
    text.replace_range(std::ops::Range::<usize>::from(edit.span.range), &edit.replacement);
    assert_eq!(text, after);
    let fixed = fixture(after);
    assert_eq!(fixed.render(&fixed.diagnostics()), "");
}

#[test]
fn foreign_names() {
    check_fix("x = null", "x = None");
    check_fix("x = nil", "x = None");
    check_fix("x = True", "x = true");
    check_fix("x: String = \"\"", "x: str = \"\"");
    check_fix("x = HashMap.new()", "x = Map.new()");
    check_fix("x = None matches null", "x = None matches None");
}

#[test]
fn functions_that_are_methods() {
    check_fix("fn f(xs: List[int]) len = len(xs)", "fn f(xs: List[int]) len = xs.len()");
    check_fix("x = float(1 + 2)", "x = (1 + 2).toFloat()");
    check_fix("for i in range(9) ()", "for i in 0..9 ()");
}

#[test]
fn missing_use() {
    check_fix("x = os.args()", "use std.os\nx = os.args()");
    check_fix(
        "#!/bin/leaf\nx = Heap.new()",
        "#!/bin/leaf\nuse std.collections.Heap\nx = Heap.new()",
    );
    check_fix("use std.io\nx = readLine()", "use std.io\nx = io.readLine()");
    check_fix("use json", "use std.json");
    check_fix("@all loop\nend", "use ext.labels\n@all loop\nend");
}

#[test]
fn missing_qualifier() {
    check_fix("x = Less", "x = Ordering.Less");
    check_fix("use std.json\nx = Null", "use std.json\nx = json.Json.Null");
    check_fix(
        "struct A\nn: int\nfn get(self) n\nend",
        "struct A\nn: int\nfn get(self) self.n\nend",
    );
}

#[test]
fn misspellings() {
    check_fix("fn f(count: int) cuont", "fn f(count: int) count");
    check_fix("x: Lsit[int] = []", "x: List[int] = []");
    check_fix("x = Ordering.Eqaul", "x = Ordering.Equal");
    check_fix("x = [1].map[Optoin[int]](Some)", "x = [1].map[Option[int]](Some)");
}

#[test]
fn missing_mut() {
    check_fix("(a, b) = (1, 2)\nb += a", "mut (a, b) = (1, 2)\nb += a");
    check_fix("pub a: int = 1\na += 1", "pub mut a: int = 1\na += 1");
    check_fix("for n in 0..2 n += 1", "for mut n in 0..2 n += 1");
    check_fix(
        "struct A\nn: int\nfn clear(self) self.n = 0\nend",
        "struct A\nn: int\nfn clear(mut self) self.n = 0\nend",
    );
}
