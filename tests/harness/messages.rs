//! The forms of diagnostics, their order and colour, and the levels of warnings.

use libtest_mimic::Trial;
use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::support::{Outcome, Run, Sandbox, assert_contains, leaf_binary, trials};

pub(crate) fn tests() -> Vec<Trial> {
    trials![
        json_gives_spans_and_a_fix,
        json_covers_errors_without_a_place,
        colour_follows_the_terminal_and_the_settings,
        order_does_not_depend_on_threads,
        people_see_only_the_first_hundred,
        a_huge_line_gives_a_short_message,
        the_last_level_given_wins,
        deny_warnings_makes_errors_of_those_that_are_on,
    ]
}

const MISSPELT: &str = "total = 1\nprintln((\"é\", totl))\n";
const UNUSED: &str = "fn main()\n  spare = 1\nend\n";

/// Each diagnostic up to the end of its name: `main.leaf:2:3: warning[unused-variable`.
fn heads(outcome: &Outcome) -> Vec<&str> {
    outcome.stderr.lines().map(|line| line.split(']').next().unwrap()).collect()
}

fn json_lines(outcome: Outcome) -> Vec<Value> {
    outcome.stderr.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn json_gives_spans_and_a_fix() {
    let outcome = Sandbox::new(MISSPELT).leaf("check main.leaf --message-format=json").exits(1);
    let [report] = &json_lines(outcome)[..] else { panic!("one mistake gives one error") };
    let (start, end) = (json!({"line": 2, "column": 15}), json!({"line": 2, "column": 19}));
    assert_eq!(report["severity"], "error");
    assert_eq!((&report["spans"][0]["start"], &report["spans"][0]["end"]), (&start, &end));
    let edit = json!({"file": "main.leaf", "start": start, "end": end, "replacement": "total"});
    assert_eq!(report["fixes"][0]["edits"], json!([edit]));
}

fn json_covers_errors_without_a_place() {
    let reports = json_lines(Sandbox::empty().leaf("check no.leaf --message-format=json").exits(1));
    assert_eq!(reports[0]["message"], "cannot read `no.leaf`: no such file or directory");
    assert_eq!(reports[0]["spans"], json!([]));
}

fn colour_follows_the_terminal_and_the_settings() {
    let sandbox = Sandbox::new(MISSPELT);
    let is_coloured = |text: &str| text.contains("\x1b[0m");
    let piped = |flags| is_coloured(&sandbox.leaf(&format!("check main.leaf {flags}")).stderr);
    assert_eq!(["", "--color=always"].map(piped), [false, true]);

    let on_terminal = |(variables, flags): (&str, &str)| {
        let line = format!("{variables} \"$LEAF\" check main.leaf {flags}");
        let mut script = sandbox.command("script");
        script.args(["-qec", &line, "/dev/null"]).env("LEAF", leaf_binary()).env("TERM", "xterm");
        is_coloured(&script.run().exits(1).stdout)
    };
    let coloured = [("", ""), ("NO_COLOR=", ""), ("NO_COLOR=1", "--color=always")];
    assert_eq!(coloured.map(on_terminal), [true; 3]);
    let plain = [("NO_COLOR=1", ""), ("TERM=dumb", ""), ("", "--color=never")];
    assert_eq!(plain.map(on_terminal), [false; 3]);
}

fn order_does_not_depend_on_threads() {
    let names = ('a'..='p').map(|letter| format!("{letter}_part"));
    let sandbox =
        Sandbox::new(&names.clone().rev().map(|n| format!("use {n}\n")).collect::<String>());
    let mut expected = Vec::new();
    for name in names {
        let text =
            "fn one() -> int nothing\nfn two(_x: Nothing) -> int 1\nfn three() -> int \"\"\n";
        sandbox.write(format!("{name}.leaf"), text);
        expected.extend(["1:17", "2:12", "3:19"].map(|place| format!("{name}.leaf:{place}")));
    }
    for threads in ["1", "2", "8"] {
        let mut command = sandbox.leaf_command("check main.leaf --message-format=short");
        let stderr = command.env("RAYON_NUM_THREADS", threads).run().exits(1).stderr;
        let places: Vec<&str> = stderr.lines().filter_map(|line| line.split(": ").next()).collect();
        assert_eq!(places, expected);
    }
}

fn people_see_only_the_first_hundred() {
    let sandbox = Sandbox::new(&String::from_iter((0..150).map(|n| format!("println(no{n})\n"))));
    let shown = sandbox.leaf("check main.leaf").exits(1).stderr;
    assert_eq!(shown.matches("error[").count(), 100);
    assert_contains(&shown, "error: found 150 errors");
    assert_eq!(heads(&sandbox.leaf("check main.leaf --message-format=short")).len(), 150);
}

fn a_huge_line_gives_a_short_message() {
    let sandbox = Sandbox::new(&format!("println([{}oops])\n", "1, ".repeat(20_000)));
    let shown = sandbox.leaf("check main.leaf").exits(1).stderr;
    assert_contains(&shown, "--> main.leaf:1:60010\n");
    assert!(shown.len() < 1000, "{shown}");
}

fn the_last_level_given_wins() {
    let sandbox = Sandbox::new(UNUSED);
    let check = |flags| sandbox.leaf(&format!("check main.leaf --message-format=short {flags}"));
    let warning = ["main.leaf:2:3: warning[unused-variable"];
    assert_eq!(heads(&check("").exits(0)), warning);
    assert_eq!(heads(&check("--deny unused-variable --warn unused-variable").exits(0)), warning);
    check("--deny unused-variable --allow empty-block,unused-variable").prints("");
    check("--allow unused-variable --deny unused-variable").fails_with("error[unused-variable]");
}

fn deny_warnings_makes_errors_of_those_that_are_on() {
    let sandbox = Sandbox::new(UNUSED);
    sandbox.leaf("build main.leaf --deny-warnings").fails_with("error[unused-variable]");
    assert!(!sandbox.path("main").exists());
    sandbox.leaf("check main.leaf --deny-warnings --allow unused-variable").prints("");
}
