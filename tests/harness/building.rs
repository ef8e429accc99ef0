//! What `leaf build` writes, and what it refuses to.

use std::fs;
use std::os::unix::fs::{FileTypeExt, symlink};

use libtest_mimic::Trial;
use pretty_assertions::assert_eq;

use crate::support::{Run, Sandbox, assert_contains, children, leaf_binary, trials};

pub(crate) fn tests() -> Vec<Trial> {
    trials![
        outputs_are_named_after_the_file,
        each_text_kind_goes_to_standard_output,
        mir_can_be_shown_after_every_pass,
        release_builds_have_debug_information_on_request,
        a_program_for_this_cpu_runs,
        output_never_replaces_source,
        output_to_an_impossible_place_is_a_plain_error,
        output_to_a_pipe_leaves_the_pipe,
        a_failed_build_leaves_the_old_program,
        dep_info_names_every_input,
        make_can_drive_the_compiler,
        c_libraries_are_linked_afresh,
        bytes_do_not_depend_on_threads_or_cache,
        bytes_do_not_depend_on_the_folder,
    ]
}

const PROGRAM: &str = "use shapes.square
println(square.area(3))
# file: shapes/square.leaf
pub fn area(side: int) -> int
  [side, side].fold(1, fn(product, factor) product * factor)
end
";

fn holds(bytes: &[u8], text: &str) -> bool {
    bytes.windows(text.len()).any(|window| window == text.as_bytes())
}

fn outputs_are_named_after_the_file() {
    let sandbox = Sandbox::new(PROGRAM);
    sandbox.leaf("build main.leaf --emit=exe,llvm-ir,mir,asm,obj,dep-info").prints("");
    let expected =
        ["main", "main.d", "main.leaf", "main.ll", "main.mir", "main.o", "main.s", "shapes"];
    assert_eq!(children(&sandbox.path("")), expected.map(|name| sandbox.path(name)));
    assert!(sandbox.read("main.o").starts_with(b"\x7fELF"));
    sandbox.run("main").prints("9\n");
}

fn each_text_kind_goes_to_standard_output() {
    let sandbox = Sandbox::new(PROGRAM);
    for (kind, words) in [("llvm-ir", "\ndefine "), ("mir", "fn "), ("asm", "\t.globl\tmain")] {
        let text = sandbox.leaf(&format!("build main.leaf --emit={kind} -o -")).exits(0).stdout;
        assert_contains(&text, words);
        assert_contains(&text, "square.area");
        sandbox.leaf(&format!("build main.leaf --emit={kind} -o saved")).prints("");
        assert_eq!(sandbox.read_text("saved"), text);
    }
}

fn mir_can_be_shown_after_every_pass() {
    let sandbox = Sandbox::new(PROGRAM);
    let mir = |flags: &str| {
        sandbox.leaf(&format!("build main.leaf --release --emit=mir -o - {flags}")).exits(0).stdout
    };
    assert!(!mir("--after=mono").contains("release "), "counts are placed later");
    assert_ne!(mir("--after=mono"), mir(""));
    for pass in leaf_driver::PASS_NAMES {
        assert_contains(&mir(&format!("--after={pass}")), "fn ");
    }
}

fn release_builds_have_debug_information_on_request() {
    let sandbox = Sandbox::new(PROGRAM);
    let has_dwarf = |flags| {
        sandbox.leaf(&format!("build main.leaf {flags}")).prints("");
        holds(&sandbox.read("main"), ".debug_line")
    };
    assert_eq!(["", "--release", "--release -g"].map(has_dwarf), [true, false, true]);
}

fn a_program_for_this_cpu_runs() {
    Sandbox::new(PROGRAM).leaf("run main.leaf --release --cpu native").prints("9\n");
}

fn output_never_replaces_source() {
    let sandbox = Sandbox::new(PROGRAM);
    sandbox.write("script", "println(1)\n");
    sandbox.write("unrelated.leaf", "println(2)\n");
    symlink("unrelated.leaf", sandbox.path("soft")).unwrap();
    fs::hard_link(sandbox.path("shapes/square.leaf"), sandbox.path("hard")).unwrap();
    let sources = || ["main.leaf", "hard", "script", "unrelated.leaf"].map(|f| sandbox.read(f));
    let before = sources();
    for arguments in [
        "main.leaf -o main.leaf",
        "main.leaf -o shapes/../main.leaf --emit=mir",
        "main.leaf -o unrelated.leaf",
        "main.leaf -o leaf.toml",
        "main.leaf -o soft",
        "main.leaf -o hard",
        "script",
    ] {
        sandbox.leaf(&format!("build {arguments}")).fails_with("never overwrites a source file");
    }
    assert_eq!(sources(), before);
}

fn output_to_an_impossible_place_is_a_plain_error() {
    let sandbox = Sandbox::new(PROGRAM);
    sandbox.leaf("build main.leaf -o shapes").fails_with("cannot write `shapes`: it is a folder");
    sandbox.leaf("build main.leaf -o out/main").fails_with("there is no folder `out`");
}

fn output_to_a_pipe_leaves_the_pipe() {
    let sandbox = Sandbox::new(PROGRAM);
    sandbox.command("mkfifo").arg("pipe").run().prints("");
    let reader = sandbox.command("cat").arg("pipe").start();
    sandbox.leaf("build main.leaf --emit=dep-info -o pipe").prints("");
    assert_eq!(reader.stdout.until(":"), "main: main.leaf shapes/square.leaf\n");
    assert!(fs::metadata(sandbox.path("pipe")).unwrap().file_type().is_fifo());
}

fn a_failed_build_leaves_the_old_program() {
    let sandbox = Sandbox::new(PROGRAM);
    sandbox.leaf("build main.leaf").prints("");
    for (source, words) in [
        ("println(nothing)\n", "nothing"),
        ("extern fn absent() -> int\nprintln(absent())\n", "an `extern fn` needs its C library"),
    ] {
        sandbox.write("main.leaf", source);
        sandbox.leaf("build main.leaf").fails_with(words);
        sandbox.run("main").prints("9\n");
    }
    assert_eq!(
        children(&sandbox.path("")),
        ["main", "main.leaf", "shapes"].map(|f| sandbox.path(f))
    );
}

fn dep_info_names_every_input() {
    let sandbox = Sandbox::new(
        "# file: leaf.toml
[dependencies]
kit = { path = \"my $kit\" }
# file: src/main.leaf
use kit
# file: src/unused.leaf
# file: my $kit/leaf.toml
# file: my $kit/src/lib.leaf
",
    );
    sandbox.leaf("build --emit=dep-info -o app.d").prints("");
    let expected = r"app: leaf.toml my\ $$kit/leaf.toml my\ $$kit/src/lib.leaf src/main.leaf

leaf.toml:
my\ $$kit/leaf.toml:
my\ $$kit/src/lib.leaf:
src/main.leaf:
";
    assert_eq!(sandbox.read_text("app.d"), expected);
}

fn make_can_drive_the_compiler() {
    let sandbox = Sandbox::new(PROGRAM);
    let rules = "app:\n\t@\"$$LEAF\" build main.leaf --emit=exe,dep-info -o $@\n-include app.d\n";
    sandbox.write("Makefile", rules);
    let make =
        |flags: &[&str]| sandbox.command("make").args(flags).env("LEAF", leaf_binary()).run();
    make(&[]).prints("");
    sandbox.run("app").prints("9\n");
    make(&["--question"]).exits(0);
    make(&["--question", "--assume-new=shapes/square.leaf"]).exits(1);
}

fn c_libraries_are_linked_afresh() {
    let sandbox = Sandbox::new("extern fn answer() -> int\nprintln(answer())\n");
    for value in [41, 42] {
        sandbox.write("c/answer.c", format!("long answer(void) {{ return {value}; }}\n"));
        let script = "cd c && cc -c answer.c && ar rcs libanswer.a answer.o";
        sandbox.command("sh").args(["-c", script]).run().exits(0);
        sandbox.leaf("run main.leaf -l answer -L c").prints(&format!("{value}\n"));
    }
    sandbox.leaf("run main.leaf -l answer").fails_with("name its folder with `-L FOLDER`");

    sandbox.write("leaf.toml", "[link]\nlibraries = [\"answer\"]\nsearch = [\"c\"]\n");
    sandbox.leaf_command("run ../main.leaf").current_dir(sandbox.path("c")).run().prints("42\n");
}

fn bytes_do_not_depend_on_threads_or_cache() {
    let sandbox = Sandbox::new(PROGRAM);
    for mode in ["", "--release -g"] {
        let build = |(threads, is_cold): (&str, bool)| {
            if is_cold {
                sandbox.leaf("clean").exits(0);
            }
            let mut command = sandbox.leaf_command(&format!("build main.leaf {mode}"));
            command.env("RAYON_NUM_THREADS", threads).run().prints("");
            sandbox.read("main")
        };
        let [first, others @ ..] = [("1", true), ("7", true), ("2", false)].map(build);
        assert_eq!(others.map(|other| other == first), [true; 2], "in mode {mode:?}");
    }
}

fn bytes_do_not_depend_on_the_folder() {
    for (mode, is_absolute) in [("", false), ("", true), ("--release -g", false)] {
        let [first, second] = [(); 2].map(|()| {
            let sandbox = Sandbox::new(PROGRAM);
            let entry = if is_absolute { sandbox.path("main.leaf") } else { "main.leaf".into() };
            let remapping = format!("--remap-path-prefix={}=/src", sandbox.path("").display());
            sandbox
                .leaf_command(&format!("build {mode}"))
                .arg(entry)
                .arg(remapping)
                .run()
                .prints("");
            sandbox.read("main")
        });
        assert!(first == second, "two folders gave two programs in mode {mode:?}");
        assert!(holds(&first, "/src") && !holds(&first, "leaf-test-"));
    }
}
