//! What a panic tells its reader: the user's own line, and in a debug build how it was reached.

use libtest_mimic::Trial;
use pretty_assertions::assert_eq;

use crate::support::{Run, Sandbox, trials};

pub(crate) fn tests() -> Vec<Trial> {
    trials![a_debug_build_shows_the_call_stack, a_panic_in_std_points_at_the_users_call]
}

fn a_debug_build_shows_the_call_stack() {
    let program = "\
use shelf.Shelf
gen fn picks() -> Generator[int]
  yield Shelf { slots: [1] }.takeAll([3])
end
fn main()
  for pick in picks() println(pick)
end
# file: shelf.leaf
pub struct Shelf
  pub slots: List[int]
  pub fn takeAll(mut self, places: List[int]) -> int
    places.map(fn(place) self.slots.remove(place)).sum()
  end
end
";
    let expected = "\
panic: index 3 is out of bounds for length 1
  at shelf.leaf:4:37
call stack, innermost first:
  shelf.Shelf.takeAll.lambda1 at shelf.leaf:4:37
  shelf.Shelf.takeAll at shelf.leaf:4:52
  main.picks.resume at main.leaf:3:30
  main.main at main.leaf:6:15
";
    assert_eq!(Sandbox::new(program).leaf("run main.leaf").exits(101).stderr, expected);
}

fn a_panic_in_std_points_at_the_users_call() {
    let calls = [
        "_ = [1].get(5).unwrap()",
        "_ = [int.MAX, 1].sum()",
        "_ = {a: 1}[\"b\"]",
        "_ = \"a\".split(\"\")",
        "_ = (0..3).step(0).map(fn(n) n).toList()",
        "_ = [int.MAX].chain([1]).map(fn(n) n).sum()",
        "_ = Random.new(1).int(0..0)",
        "assertEq([1], [2])",
    ];
    let arms = calls.iter().enumerate().map(|(index, call)| format!("  \"{index}\" then {call}\n"));
    let header = "use std.os\nuse std.random.Random\nmatch os.args()[0]\n";
    let sandbox = Sandbox::new(&format!("{header}{}  _ then ()\nend\n", String::from_iter(arms)));
    for flags in ["", "--release"] {
        sandbox.leaf(&format!("build main.leaf {flags}")).exits(0);
        for (index, call) in calls.iter().enumerate() {
            let mut command = sandbox.command(sandbox.path("main"));
            let stderr = command.arg(index.to_string()).run().exits(101).stderr;
            let place = stderr.lines().find_map(|line| line.strip_prefix("  at main.leaf:"));
            let line = place.and_then(|place| place.split(':').next()?.parse().ok());
            assert_eq!(line, Some(index + 4), "{call} {flags}:\n{stderr}");
        }
    }
}
