//! What gdb shows of a program.

use libtest_mimic::Trial;
use pretty_assertions::assert_eq;

use crate::support::{Run, Sandbox, assert_contains, trials};

pub(crate) fn tests() -> Vec<Trial> {
    trials![
        values_are_printed_as_leaf_writes_them,
        a_generator_can_be_stepped_through,
        variables_follow_their_scopes,
        a_release_build_has_lines_and_arguments,
        leaf_debug_stops_at_a_panic,
        debug_information_is_rebuilt_after_an_edit,
    ]
}

/// Builds `main.leaf` and gives what gdb says after the command `echo ----`, without addresses.
fn gdb(sandbox: &Sandbox, flags: &str, commands: &[&str]) -> String {
    sandbox.leaf(&format!("build main.leaf {flags}")).exits(0);
    let mut gdb = sandbox.command("gdb");
    gdb.args(["-batch", "-nx", "-iex", "add-auto-load-safe-path main", "main"]);
    gdb.args(["-ex", "set print address off"]).env("LC_ALL", "C.UTF-8");
    let outcome = gdb.args(commands.iter().flat_map(|command| ["-ex", command])).run().exits(0);
    assert!(!outcome.stderr.contains("Python"), "{}", outcome.stderr);
    let (_, shown) = outcome.stdout.split_once("----").expect("the commands have `echo ----`");
    shown.to_owned()
}

const TYPES: &str = r#"use std.collections.Deque
struct Point implements ToString
  near: bool
  pair: (int, bool)
  x: float
  next: Point?
  fn toString(self) -> str "point"
end
enum Mixed
  Nothing
  Small(byte, bool)
  Text(str, int)
  Number(float)
  Items(List[int])
end
enum Tree
  Leaf
  Node(Tree, int, Tree)
end
enum Only
  One(int, str)
end
total = [1]
"#;

/// An expression for each way in which a value is laid out, and its text.
const VALUES: &[(&str, &str)] = &[
    ("-3", "-3"),
    ("1e21", "1e21"),
    ("b'a'", "97"),
    (r#""é\n""#, r#""é\n""#),
    (r#""too long to be kept inline""#, r#""too long to be kept inline""#),
    (r#"(true, 2, "c")"#, r#"(true, 2, "c")"#),
    ("[(1, true), (2, false)]", "[(1, true), (2, false)]"),
    (r#"without({"a": [1], "b": [], "c": [3]}, "a")"#, r#"{"b": [], "c": [3]}"#),
    ("Set.from([2, 1])", "{2, 1}"),
    ("queue()", "Deque [1, 2]"),
    ("1..=3", "1..=3"),
    ("[Some(1), None]", "[Some(1), None]"),
    (r#"[Some(Some("a")), Some(None), None]"#, r#"[Some(Some("a")), Some(None), None]"#),
    ("[Some(Some(0)), Some(None), None]", "[Some(Some(0)), Some(None), None]"),
    ("[Mixed.Nothing, Mixed.Small(7, true)]", "[Nothing, Small(7, true)]"),
    (r#"Mixed.Text("t", -1)"#, r#"Text("t", -1)"#),
    ("(Mixed.Number(0.5), Mixed.Items([4]))", "(Number(0.5), Items([4]))"),
    (
        "Tree.Node(Tree.Leaf, 1, Tree.Node(Tree.Leaf, 2, Tree.Leaf))",
        "Node(Leaf, 1, Node(Leaf, 2, Leaf))",
    ),
    (r#"Only.One(1, "s")"#, r#"One(1, "s")"#),
    ("point()", "Point { near: true, pair: (5, false), x: 2.0, next: None }"),
    ("ring()", "Point { near: true, pair: (5, false), x: 2.0, next: Some(...) }"),
    ("shown(1, [2], Some(3))", "[1, [2], Some(3)]"),
    ("(fn(n: int) n, numbers())", "(<fn>, <generator>)"),
];

const MAKERS: &str = "
fn point() Point { near: true, pair: (5, false), x: 2.0, next: None }
fn ring() -> Point
  mut made = point()
  made.next = Some(made)
  made
end
fn without(mut map: Map[str, List[int]], key: str) -> Map[str, List[int]]
  map.remove(key)
  map
end
fn queue() -> Deque[int]
  mut made = Deque.new()
  made.pushBack(2)
  made.pushFront(1)
  made
end
fn shown(items: ...ToString) items
gen fn numbers() -> Generator[int] yield 1
";

fn values_are_printed_as_leaf_writes_them() {
    let mut source = format!("{TYPES}{MAKERS}fn main()\n  p = point()\n");
    let (mut commands, mut expected) = (Vec::new(), String::new());
    for (index, (expression, text)) in VALUES.iter().enumerate() {
        source += &format!("  v{index} = {expression}\n");
        commands.extend([format!("output v{index}"), r"echo \n".to_owned()]);
        expected += &format!("{text}\n");
    }
    let stop = format!("break main.leaf:{}", source.lines().count() + 1);
    let sandbox = Sandbox::new(&(source + "  println(total)\nend\n"));
    let mut script = vec![&*stop, "run", "echo ----"];
    script.extend(commands.iter().map(String::as_str));
    script.extend(["print total", "print p.x * 2", "print p.pair", "print total.data[0]"]);
    expected += "$1 = [1]\n$2 = 4.0\n$3 = (5, false)\n$4 = 1\n";
    assert_eq!(gdb(&sandbox, "", &script), expected);
}

const GENERATOR: &str = r#"use words.repeated
fn main()
  for word in repeated("a", 3)
    println(word)
  end
end
# file: words.leaf
pub gen fn repeated(piece: str, times: int) -> Generator[str]
  mut text = ""
  for _ in 0..times
    text += piece
    yield text
  end
end
"#;

fn a_generator_can_be_stepped_through() {
    let mut script = vec!["break words.leaf:5", "run", "delete", "echo ----", "print text"];
    script.extend(["step"; 8]);
    script.extend(["print text", "backtrace 2"]);
    let expected = r#"$1 = "a"
3	  for _ in 0..times
4	    text += piece
5	    yield text
main.main () at main.leaf:4
4	    println(word)
3	  for word in repeated("a", 3)
words.repeated.resume () at words.leaf:1
1	pub gen fn repeated(piece: str, times: int) -> Generator[str]
5	    yield text
3	  for _ in 0..times
$2 = "aa"
#0  words.repeated.resume () at words.leaf:3
#1  main.main () at main.leaf:3
"#;
    assert_eq!(gdb(&Sandbox::new(GENERATOR), "", &script), expected);
}

fn variables_follow_their_scopes() {
    let source = r#"fn main()
  x = 1
  mut count = 0
  add = fn(step: int)
    count += step
  end
  if x > 0
    x: str = "inner"
    add(x.length())
  end
  match Some(count)
    Some(found) then println(found)
    None then println(x)
  end
end
"#;
    let script = [
        "set print frame-info source-line",
        "break 3",
        "break 5",
        "break 9",
        "break 12",
        "run",
        "echo ----",
        "info locals",
        "continue",
        "print x",
        "continue",
        "print count + step",
        "continue",
        "info locals",
    ];
    let expected = r#"x = 1

Breakpoint 3, 9	    add(x.length())
$1 = "inner"

Breakpoint 2, 5	    count += step
$2 = 5

Breakpoint 4, 12	    Some(found) then println(found)
found = 5
add = <fn>
count = 5
x = 1
"#;
    assert_eq!(gdb(&Sandbox::new(source), "", &script), expected);
}

fn a_release_build_has_lines_and_arguments() {
    let source = r#"use std.os
use limit.check
fn walk(depth: int, label: str) -> int
  if depth == 0 return check(label)
  walk(depth - 1, label) + walk(depth - 1, label + "r")
end
println(walk(os.args().length() + 1, "l"))
# file: limit.leaf
pub fn check(label: str) -> int
  println(label)
  1
end
"#;
    let script = [
        "break main.walk",
        "run",
        "continue",
        "delete",
        "echo ----",
        "frame",
        "tbreak limit.leaf:2",
        "continue",
    ];
    let shown = gdb(&Sandbox::new(source), "--release -g", &script);
    assert_contains(&shown, r#"label="l") at main.leaf:"#);
    assert_contains(&shown, "at limit.leaf:2\n");
}

fn leaf_debug_stops_at_a_panic() {
    let sandbox =
        Sandbox::new("use std.os\nfn pick(words: List[str]) words[5]\nprintln(pick(os.args()))\n");
    let outcome = sandbox.leaf_command("debug main.leaf -- one two").run_with("run\nbacktrace\n");
    assert_contains(&outcome.exits(0).stdout, r#""one", "two"]) at main.leaf:2"#);
    sandbox.leaf("debug main.leaf --watch").exits(2);
}

fn debug_information_is_rebuilt_after_an_edit() {
    let sandbox = Sandbox::new("struct Box\n  old: int\nend\nfirst = Box { old: 1 }\nprintln(1)\n");
    let script = ["break 5", "run", "echo ----", "info locals"];
    assert_eq!(gdb(&sandbox, "", &script), "first = Box { old: 1 }\n");
    for (old, new) in [("old", "new"), ("old", "new"), ("first", "other")] {
        sandbox.edit("main.leaf", old, new);
    }
    assert_eq!(gdb(&sandbox, "", &script), "other = Box { new: 1 }\n");
}
