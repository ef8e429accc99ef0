//! Habits from other languages that parse, and so are answered by name resolution or the checker.
//! Those that do not parse have their snapshots in `leaf-syntax`.

use libtest_mimic::Trial;
use pretty_assertions::assert_eq;

use crate::support::{Sandbox, assert_snapshot, trials};

pub(crate) fn tests() -> Vec<Trial> {
    trials![each_gets_one_error_as_recorded]
}

const HABITS: &[(&str, &str)] = &[
    ("null", "owner: str? = null"),
    ("nil", "owner: str? = nil"),
    ("len as a function", "names = [\"ash\"]\nprintln(len(names))"),
    ("append", "mut names = [\"ash\"]\nnames.append(\"elm\")"),
    ("a conversion of text", "port = int(\"80\")"),
    ("a value for an option", "fn half(n: int) -> int? n / 2"),
    ("an error for a result", "fn half(_n: int) -> Result[int, str] \"odd\""),
    ("an option for a value", "println([1].first() + 1)"),
    ("int with float", "count = 2\nprintln(1.5 * count)"),
    ("int with uint", "for (i, n) in [7].enumerate() println(n + i)"),
    ("a missing mut on a variable", "total = 0\nfor n in 0..3 total = total + n"),
    ("a missing mut on a receiver", "names = [\"ash\"]\nnames.push(\"elm\")"),
    ("a missing mut on self", "struct Tally\n  n: int\n  fn bump(self) self.n += 1\nend"),
    ("a missing use of a module", "line = io.readLine()"),
    ("a missing use of a type", "queue = Deque[int].new()"),
    ("a misspelt name", "total = 1\nprintln(totla)"),
    ("a name that is only near a type", "println(cnt)"),
    ("a misspelt field", "struct Box\n  width: int\nend\nfn f(box: Box) box.widht"),
    ("a misspelt method", "println(\"ash\".toUper())"),
    ("a misspelt variant", "println(Ordering.Graeter)"),
    ("a lazy result printed", "println([1].map(fn(n) n + 1))"),
    ("a lazy result indexed", "println([1].map(fn(n) n + 1)[0])"),
    ("a global that only a function fills", "mut log = []\nfn note(line: str) log.push(line)"),
    ("a function of a wider type", "fn show(x: ToString) \"{x}\"\nshown = [1].map(show)"),
    ("try", "try"),
    ("a garbled line draws no type error", "if 1 in [1] println(1)"),
];

fn each_gets_one_error_as_recorded() {
    let mut snapshot = String::new();
    for (title, program) in HABITS {
        let shown = Sandbox::new(&format!("{program}\n")).leaf("check main.leaf").exits(1).stderr;
        assert_eq!(shown.matches("error[").count(), 1, "{shown}");
        let (error, _summary) = shown.split_once("error: found").unwrap();
        snapshot += &format!("==== {title}\n{error}");
    }
    assert_snapshot("habits", &format!("{}\n", snapshot.trim_end()));
}
