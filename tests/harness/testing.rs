//! `leaf test`, `leaf new` and `leaf completions`.

use libtest_mimic::Trial;
use pretty_assertions::assert_eq;

use crate::support::{Run, Sandbox, assert_contains, trials};

pub(crate) fn tests() -> Vec<Trial> {
    trials![
        a_failure_is_shown_and_the_rest_go_on,
        a_filter_chooses_tests_by_name,
        a_package_has_all_its_own_tests_run,
        tests_must_compile,
        a_new_package_runs_and_passes_its_test,
        a_new_package_needs_a_free_and_proper_name,
        bash_completes_commands_and_options,
    ]
}

const FILE: &str = r#"use std.os
mut count = 0
println("a statement")
fn main() println("main")
test "counts"
  count += 1
  println("unseen")
  assertEq(count, 1)
end
test "compares"
  println("seen")
  assertEq(["a"], ["b"])
end
test "leaves"
  print("bye")
  os.exit(3)
end
test "counts afresh"
  count += 1
  assertEq(count, 1)
end
"#;

fn a_failure_is_shown_and_the_rest_go_on() {
    let expected = r#"main.leaf: counts ... ok
main.leaf: compares ... FAILED
main.leaf: leaves ... FAILED
main.leaf: counts afresh ... ok

---- main.leaf: compares
seen
panic: assertion failed: ["a"] != ["b"]
  at main.leaf:12:3

---- main.leaf: leaves
bye
the test ended with exit status: 3

2 passed, 2 failed
"#;
    assert_eq!(Sandbox::new(FILE).leaf("test main.leaf --release").exits(1).stdout, expected);
}

fn a_filter_chooses_tests_by_name() {
    let sandbox = Sandbox::new(FILE);
    for arguments in ["test main.leaf fresh", "test fresh main.leaf"] {
        sandbox.leaf(arguments).prints("main.leaf: counts afresh ... ok\n\n1 passed, 0 failed\n");
    }
    let outcome = sandbox.leaf("test main.leaf absent").exits(0);
    assert_eq!(outcome.stdout, "0 passed, 0 failed\n");
    assert_contains(&outcome.stderr, "no test has `absent` in its name");
}

fn a_package_has_all_its_own_tests_run() {
    let sandbox = Sandbox::new(
        r#"# file: leaf.toml
[dependencies]
kit = { path = "kit" }
# file: src/main.leaf
use kit
println(kit.size)
# file: src/apart.leaf
use kit
pub doubled = kit.size * 2
test "src is set up"
  assertEq(doubled, 6)
end
# file: tests/whole.leaf
use apart
test "from outside"
  assertEq(apart.doubled, 6)
end
# file: kit/leaf.toml
# file: kit/src/lib.leaf
pub size = [1, 2].sum()
test "the kit's own"
  assertEq(size, 3)
end
"#,
    );
    let apart = "src/apart.leaf: src is set up ... ok\n";
    for mode in ["", "--release --check-heap"] {
        let all = format!("{apart}tests/whole.leaf: from outside ... ok\n\n2 passed, 0 failed\n");
        sandbox.leaf(&format!("test {mode}")).prints(&all);
    }
    sandbox.leaf("test src").prints(&format!("{apart}\n1 passed, 0 failed\n"));
    sandbox
        .leaf("test kit")
        .prints("kit/src/lib.leaf: the kit's own ... ok\n\n1 passed, 0 failed\n");
}

fn tests_must_compile() {
    let outcome = Sandbox::new("test \"broken\"\n  absent()\nend\n").leaf("test main.leaf");
    assert_eq!(outcome.stdout, "");
    outcome.fails_with("absent");
}

fn a_new_package_runs_and_passes_its_test() {
    let sandbox = Sandbox::empty();
    sandbox.leaf("new my-app").exits(0);
    sandbox.leaf("new libs/kit --lib").exits(0);
    sandbox.leaf("run my-app").prints("Hello, world!\n");
    for package in ["my-app", "libs/kit"] {
        let outcome = sandbox.leaf(&format!("test {package} --deny-warnings")).exits(0);
        assert_contains(&outcome.stdout, "\n1 passed, 0 failed\n");
    }
    sandbox.leaf("fmt --check").prints("");
    assert_eq!(sandbox.read_text("my-app/.gitignore"), "/target\n");
}

fn a_new_package_needs_a_free_and_proper_name() {
    let sandbox = Sandbox::new("# file: taken/leaf.toml\nmine\n");
    sandbox.leaf("new taken").fails_with("cannot create `taken`: file exists");
    assert_eq!(sandbox.read_text("taken/leaf.toml"), "mine\n");
    sandbox.leaf("new a\"b").fails_with("cannot be the name of a package");
    sandbox.leaf("new ..").fails_with("cannot be the name of a package");
}

fn bash_completes_commands_and_options() {
    let sandbox = Sandbox::empty();
    sandbox.write("leaf.bash", sandbox.leaf("completions bash").exits(0).stdout);
    let script = r#"source leaf.bash
        try() { COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _leaf leaf "${!#}" "${@: -2:1}"; echo "${COMPREPLY[@]}"; }
        try leaf bu; try leaf test --rel"#;
    sandbox.command("bash").args(["-c", script]).run().prints("build\n--release\n");
    sandbox.leaf("completions nonesuch").exits(2);
}
