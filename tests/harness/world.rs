//! Built programs meeting the world: odd input, failing output and too little memory.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use libtest_mimic::Trial;
use pretty_assertions::assert_eq;

use crate::support::{Outcome, Run, Sandbox, assert_contains, trials};

pub(crate) fn tests() -> Vec<Trial> {
    trials![
        input_may_be_saved_in_any_way,
        a_prompt_appears_before_its_answer_is_read,
        a_closed_pipe_ends_the_program_quietly,
        lost_output_is_a_panic,
        a_file_that_cannot_grow_is_an_error,
        arguments_and_variables_need_not_be_utf8,
        running_out_of_memory_is_a_panic,
        cycles_do_not_use_up_memory,
    ]
}

/// Builds `./program`.
fn built(source: &str) -> Sandbox {
    let sandbox = Sandbox::new(source);
    sandbox.leaf("build main.leaf -o program").prints("");
    sandbox
}

fn shell(sandbox: &Sandbox, script: &str) -> Outcome {
    sandbox.command("sh").args(["-c", script]).run()
}

fn input_may_be_saved_in_any_way() {
    let sandbox = built("use std.io\nprintln(io.readLine())\nfor line in io.lines() print([line])");
    let read = |input: &[u8]| {
        sandbox.write("input", input);
        shell(&sandbox, "./program < input")
    };
    read(b"\xef\xbb\xbfa\r\nb\r\nc").prints("Ok(\"a\")\n[\"b\"][\"c\"]");
    read(b"").prints("Err(Eof)\n");
    read(b"caf\xe9\nb\n")
        .prints("Err(InvalidData(\"standard input: the text is not valid UTF-8\"))\n[\"b\"]");
    assert_contains(&read(b"a\ncaf\xe9\n").exits(101).stderr, "not valid UTF-8");
}

fn a_prompt_appears_before_its_answer_is_read() {
    let sandbox = built("use std.io\nprintln(\"name?\")\neprintln(io.readLine().unwrap())");
    let script = "mkfifo answers; ./program < answers | { read q; echo \"$q Kim\"; } > answers";
    assert_eq!(shell(&sandbox, script).exits(0).stderr, "name? Kim\n");
}

fn a_closed_pipe_ends_the_program_quietly() {
    let sandbox = built("while true println(\"y\")");
    shell(&sandbox, "{ ./program; echo $? > status; } | head -n 1; cat status").prints("y\n0\n");
}

fn lost_output_is_a_panic() {
    let sandbox = built("use std.os\nprint(1)\nif !os.args().isEmpty() os.exit(0)");
    for script in ["./program > /dev/full", "./program exit > /dev/full", "./program >&-"] {
        assert_contains(&shell(&sandbox, script).exits(101).stderr, "cannot write to standard");
    }
}

fn a_file_that_cannot_grow_is_an_error() {
    let sandbox = built("use std.fs\nprintln(fs.writeFile(\"big\", \"x\".repeat(100_000)))");
    shell(&sandbox, "ulimit -f 8; ./program").prints("Err(Other(\"big: File too large\"))\n");
}

fn arguments_and_variables_need_not_be_utf8() {
    let sandbox = built("use std.os\nprintln((os.args(), os.env(\"A\"), os.env(\"B=c\")))");
    let latin = OsStr::from_bytes(b"caf\xe9");
    let mut program = sandbox.command(sandbox.path("program"));
    program.arg(latin).args(["", "--help"]).env("A", latin).env("B", "c=d");
    program.run().prints("([\"caf\u{fffd}\", \"\", \"--help\"], Some(\"caf\u{fffd}\"), None)\n");
}

fn running_out_of_memory_is_a_panic() {
    let sandbox = built(
        "use std.os
        struct Link
          next: Link?
        end
        println(\"started\")
        kind = os.args()[0]
        mut head = Link { next: None }
        mut text = \"x\"
        mut list = [1]
        while kind == \"objects\" head = Link { next: Some(head) }
        while kind == \"text\" text += text
        while true list.extend(list)",
    );
    for kind in ["objects", "text", "list"] {
        let outcome = shell(&sandbox, &format!("ulimit -v 100000; ./program {kind}")).exits(101);
        assert_eq!(outcome.stdout, "started\n");
        assert_contains(&outcome.stderr, "panic: out of memory");
    }
}

fn cycles_do_not_use_up_memory() {
    let sandbox = built(
        "struct Node
          next: Node?
          load: List[int]
        end
        for round in 0..2_000_000
          mut node = Node { next: None, load: List.filled(if round % 99 == 0 5000 else 1, 0) }
          node.next = Some(node)
        end",
    );
    shell(&sandbox, "ulimit -v 30000; ./program").prints("");
}
