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
        peak_memory_does_not_grow_with_the_cycles_made,
        whole_input_and_files_may_be_saved_in_any_way,
        input_that_cannot_be_read_is_an_error,
        a_full_disk_is_an_error,
        signals_and_short_transfers_lose_nothing,
        an_absurd_size_is_a_panic,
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

fn peak_memory_does_not_grow_with_the_cycles_made() {
    let sandbox = Sandbox::new(
        r#"use std.fs
        use std.os
        struct Node
          peer: Node?
          label: str
        end
        for round in 0..os.args()[0].parseInt().unwrap()
          mut first = Node { peer: None, label: "" }
          first.peer = Some(Node { peer: Some(first), label: "too long to be inline: {round}" })
        end
        status = fs.readFile("/proc/self/status").unwrap().words()
        print(status[status.indexOf("VmHWM:").unwrap() + 1])"#,
    );
    sandbox.leaf("build main.leaf -o program --release").prints("");
    let [few, many] = [1_000_000, 10_000_000].map(|rounds| -> u64 {
        shell(&sandbox, &format!("./program {rounds}")).exits(0).stdout.parse().unwrap()
    });
    assert!(many <= few + few / 5, "the peak grew from {few} KiB to {many} KiB");
}

fn whole_input_and_files_may_be_saved_in_any_way() {
    let sandbox = built(
        "use std.fs\nuse std.io
        for text in [io.readAll(), fs.readFile(\"input\")] print(text.map(fn(it) it.lines()).ok())
        print(fs.readBytes(\"input\").unwrap().length())",
    );
    let read = |input: &[u8]| {
        sandbox.write("input", input);
        shell(&sandbox, "./program < input")
    };
    read(b"\xef\xbb\xbfa\r\nb").prints(r#"Some(["a", "b"])Some(["a", "b"])7"#);
    read(b"").prints("Some([])Some([])0");
    read(b"cut \xf0\x9f\x8d").prints("NoneNone7");
}

fn input_that_cannot_be_read_is_an_error() {
    let sandbox = built("use std.io\nprint(io.readLine())");
    for (input, reason) in [("< .", "Is a directory"), ("<&-", "Bad file descriptor")] {
        shell(&sandbox, &format!("./program {input}"))
            .prints(&format!("Err(Other(\"standard input: {reason}\"))"));
    }
}

fn a_full_disk_is_an_error() {
    let sandbox = built(
        "use std.fs\nfn main() -> Result[(), IoError] fs.appendFile(\"/dev/full\", \"lost\")",
    );
    sandbox.run("program").fails_with("/dev/full: No space left on device");
}

/// Without `SA_RESTART`, each signal cuts short the call that is waiting.
const INTERRUPTER: &str = "
#include <signal.h>
#include <sys/time.h>
static volatile sig_atomic_t count;
static void note(int signal) { count++; }
long interruptions(void) { return count; }
void startInterrupting(void) {
  sigaction(SIGALRM, &(struct sigaction){.sa_handler = note}, 0);
  setitimer(ITIMER_REAL, &(struct itimerval){{0, 1000}, {0, 1000}}, 0);
}
";

fn signals_and_short_transfers_lose_nothing() {
    let sandbox = Sandbox::new(
        r#"use std.fs
        use std.io
        use std.time
        extern fn startInterrupting() -> ()
        extern fn interruptions() -> int
        startInterrupting()
        fs.writeFile("outgoing", fs.readFile("incoming").unwrap()).unwrap()
        for line in io.lines() println(line)
        start = time.monotonic()
        time.sleep(0.05)
        assert(time.monotonic() - start > 0.049 && interruptions() > 0)"#,
    );
    sandbox.write("interrupter.c", INTERRUPTER);
    shell(&sandbox, "cc -c interrupter.c && ar rcs libinterrupter.a interrupter.o").exits(0);
    sandbox.leaf("build main.leaf -o program -l interrupter -L .").prints("");
    // Far more than a pipe holds, with one line that is longer than any buffer.
    let text = format!("{}{}\n", "a 🍃 or two\n".repeat(20_000), "é".repeat(200_000));
    sandbox.write("text", &text);
    // Each peer keeps the program waiting, and then moves pieces that split characters.
    let script = "slowly() { sleep 0.1; dd bs=997 status=none; }
        mkfifo incoming outgoing
        { sleep 0.1; slowly < text > incoming; sleep 0.1; slowly < outgoing > copy; slowly < text; } |
          ./program | { dd bs=1 count=1 status=none; slowly; } > output";
    shell(&sandbox, script).prints("");
    assert!(sandbox.read_text("copy") == text, "the files differ");
    assert!(sandbox.read_text("output") == text, "the standard streams differ");
}

fn an_absurd_size_is_a_panic() {
    let sandbox = Sandbox::new(
        r#"use std.os
        [kind, size] = os.args()
        n = size.parseInt().unwrap()
        match kind
          "ints" then print(List.filled(n, 0).length())
          "bytes" then print(List.filled(n, b'a').length())
          "units" then print(List.filled(n, ()).length())
          "generated" then print(List.generate(n, fn(at) at).length())
          _ then print("sixteen bytes!!!".repeat(n).length())
        end"#,
    );
    for mode in ["", "--release"] {
        sandbox.leaf(&format!("build main.leaf -o program {mode}")).prints("");
        for kind in ["ints", "bytes", "units", "generated", "text"] {
            // The number of bytes wraps round to zero for the second, if no one looks.
            for size in [1 << 40, 1 << 61, i64::MAX, -1] {
                let stderr = shell(&sandbox, &format!("./program {kind} {size}")).exits(101).stderr;
                assert_contains(&stderr, if size < 0 { "-1" } else { "panic: out of memory" });
            }
        }
    }
}
