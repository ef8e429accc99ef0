//! The commands, their exit statuses, and what they say when they cannot go on.

use libtest_mimic::Trial;
use pretty_assertions::assert_eq;

use crate::support::{Run, Sandbox, assert_contains, children, leaf_binary, trials};

pub(crate) fn tests() -> Vec<Trial> {
    trials![
        version_names_the_release,
        a_usage_error_exits_with_2,
        run_passes_arguments_input_and_status,
        run_leaves_no_file_behind,
        check_is_silent_and_writes_nothing,
        the_standard_library_checks_cleanly,
        a_missing_file_is_a_plain_error,
        a_missing_linker_is_a_plain_error,
        an_unknown_fast_linker_falls_back_to_the_default,
        explain_prints_a_page_or_the_list,
        timings_list_every_phase,
        leaf_log_shows_phases,
        progress_shows_on_a_terminal_only,
        the_compiler_runs_under_a_memory_cap,
        a_failure_of_the_compiler_is_its_own_bug,
    ]
}

const HELLO: &str = "println(\"hello\")\n";

fn version_names_the_release() {
    Sandbox::empty().leaf("--version").prints(concat!("leaf ", env!("CARGO_PKG_VERSION"), "\n"));
}

fn a_usage_error_exits_with_2() {
    let sandbox = Sandbox::new(HELLO);
    for (arguments, words) in [
        ("", "Usage"),
        ("biuld main.leaf", "build"),
        ("check main.leaf --release", "--release"),
        ("check main.leaf --allow unused-varable", "unused-variable"),
        ("build main.leaf --emit=wasm", "llvm-ir"),
        ("build main.leaf --after=mono", "--emit=mir"),
        ("build main.leaf --emit=mir --after=nothing", "mono"),
        ("build main.leaf --emit=mir,asm -o -", "only one"),
        ("build main.leaf --skip-pass=nothing", "possible values"),
        ("build main.leaf --cpu=abacus", "abacus"),
        ("build main.leaf --remap-path-prefix=here", "FROM=TO"),
    ] {
        assert_contains(&sandbox.leaf(arguments).exits(2).stderr, words);
    }
}

fn run_passes_arguments_input_and_status() {
    let sandbox = Sandbox::new(
        "use std.os
use std.io

fn main() -> int
  println(os.args())
  println(io.readLine())
  7
end
",
    );
    for mode in ["", "--release"] {
        let mut command = sandbox.leaf_command(&format!("run {mode} main.leaf -- --release"));
        let outcome = command.arg("two words").run_with("typed\n").exits(7);
        assert_eq!(outcome.stdout, "[\"--release\", \"two words\"]\nOk(\"typed\")\n");
    }
}

fn run_leaves_no_file_behind() {
    let sandbox = Sandbox::new(HELLO);
    sandbox.leaf("run main.leaf").prints("hello\n");
    assert_eq!(children(&sandbox.path("")), [sandbox.path("main.leaf")]);
    assert_eq!(children(&sandbox.temporary_folder()).len(), 0);
}

fn check_is_silent_and_writes_nothing() {
    let sandbox = Sandbox::new(HELLO);
    sandbox.leaf("check main.leaf").prints("");
    assert_eq!(children(&sandbox.path("")), [sandbox.path("main.leaf")]);
    assert!(!sandbox.cache().exists());
}

fn the_standard_library_checks_cleanly() {
    Sandbox::new(HELLO).leaf("check --std main.leaf").prints("");
}

fn a_missing_file_is_a_plain_error() {
    let sandbox = Sandbox::new(HELLO);
    for command in ["check", "build", "run"] {
        let expected = "error: cannot read `mian.leaf`: no such file or directory\n\
                        help: did you mean `main.leaf`?\n";
        assert_eq!(sandbox.leaf(&format!("{command} mian.leaf")).exits(1).stderr, expected);
        sandbox.leaf(command).fails_with("there is no `leaf.toml`");
    }
    sandbox.leaf("run main").fails_with("did you mean `main.leaf`?");
    sandbox.leaf("run elsewhere/main.leaf").fails_with("cannot read `elsewhere/main.leaf`");
}

fn a_missing_linker_is_a_plain_error() {
    let sandbox = Sandbox::new(HELLO);
    let without_cc =
        |arguments| sandbox.leaf_command(arguments).env("PATH", sandbox.path("")).run();
    without_cc("run main.leaf")
        .fails_with("there is no `cc` on the PATH\nhelp: install a C compiler");
    without_cc("build main.leaf --emit=obj").prints("");
}

/// A `PATH` that starts with the sandbox's `bin`.
fn path_with_bin(sandbox: &Sandbox) -> String {
    format!("{}:{}", sandbox.path("bin").display(), std::env::var("PATH").unwrap())
}

fn an_unknown_fast_linker_falls_back_to_the_default() {
    let sandbox = Sandbox::new(HELLO);
    sandbox.write_script("bin/ld.mold", "exit 1");
    let mut command = sandbox.leaf_command("run main.leaf");
    command.env("PATH", path_with_bin(&sandbox)).run().prints("hello\n");
}

fn explain_prints_a_page_or_the_list() {
    let sandbox = Sandbox::empty();
    let page = sandbox.leaf("explain E0500").exits(0).stdout;
    assert_eq!(page.lines().next(), Some("E0500: The manifest is not TOML"));
    assert_contains(&page, "Wrong:\n\n    # file: src/main.leaf\n");
    sandbox.leaf("explain 500").prints(&page);
    assert_contains(&sandbox.leaf("explain").exits(0).stdout, "\nunused-variable: ");
    sandbox.leaf("explain E9999").fails_with("there is no error or warning called `E9999`");
}

fn timings_list_every_phase() {
    let report = Sandbox::new(HELLO).leaf("run main.leaf --timings").exits(0).stderr;
    let phases = report.lines().map(|row| row.split("  ").next().unwrap());
    let expected = "load, check items, check bodies, lower, monomorphize, mir passes, fingerprint, \
                    codegen, link, total";
    assert_eq!(Vec::from_iter(phases).join(", "), expected);
}

fn leaf_log_shows_phases() {
    let sandbox = Sandbox::new(HELLO);
    let logged = |setting| sandbox.leaf_command("check main.leaf").env("LEAF_LOG", setting).run();
    assert_contains(&logged("info").exits(0).stderr, "phase{name=check bodies}");
    assert_contains(&logged("leaf_hir=debug").exits(0).stderr, "parse{module=main}");
    logged("leaf_hir=loud").fails_with("cannot understand LEAF_LOG");
}

fn progress_shows_on_a_terminal_only() {
    // This `cc` waits until the progress line is on the screen, or else gives up.
    let sandbox = Sandbox::new(HELLO);
    let wait = "for i in $(seq $TRIES); do grep -qs 's\\] link' $HOME/work/screen && break; sleep 0.1; done";
    sandbox.write_script("bin/cc", &format!("{wait}\nPATH=${{PATH#*:}} exec cc \"$@\""));
    let mut piped = sandbox.leaf_command("build main.leaf");
    piped.env("PATH", path_with_bin(&sandbox)).env("TRIES", "12").run().prints("");

    let mut on_terminal = sandbox.command("script");
    on_terminal.args(["-qefc", "\"$LEAF\" build --release main.leaf", "screen"]);
    on_terminal.env("LEAF", leaf_binary()).env("PATH", path_with_bin(&sandbox)).env("TRIES", "600");
    let screen = on_terminal.run().exits(0).stdout;
    assert_contains(&screen, " s] link");
    assert!(screen.ends_with("\r\x1b[K"), "the line is erased at the end: {screen:?}");
}

fn the_compiler_runs_under_a_memory_cap() {
    let sandbox = Sandbox::new(HELLO);
    let mut shell = sandbox.command("sh");
    shell.args(["-c", "ulimit -v 4194304 && exec \"$0\" run main.leaf"]).arg(leaf_binary());
    shell.run().prints("hello\n");
}

fn a_failure_of_the_compiler_is_its_own_bug() {
    let sandbox = Sandbox::new("fn area(side: int) -> int side * side\nprintln(area(3))\n");
    let outcome = sandbox.leaf_command("run main.leaf").env("LEAF_CRASH_IN", "main.area").run();
    let stderr = outcome.exits(70).stderr;
    assert_contains(&stderr, "error: internal compiler error while lowering `main.area`");
    assert_contains(&stderr, "this is a bug in leaf");
}
