//! Programs at the compiler's limits, all compiled within 4 GiB of address space. What is too deep
//! gets one short error, and what is only long runs.

use libtest_mimic::Trial;
use pretty_assertions::assert_eq;

use crate::support::{Outcome, Run, Sandbox, assert_contains, leaf_binary, trial};

/// A name, words of the error, and the program.
type Refused = (&'static str, &'static str, fn() -> String);

const REFUSED: &[Refused] = &[
    ("brackets", "256", || nested("x = ", "(", "1", ")")),
    ("unclosed_brackets", "256", || nested("x = ", "[", "", "")),
    ("blocks", "256", || nested("", "if true\n", "println(1)", "\nend")),
    ("type_arguments", "256", || nested("type T = ", "List[", "int", "]")),
    ("interpolations", "256", || nested("x = ", "\"{", "1", "}\"")),
    ("patterns", "256", || nested("x = None matches ", "Some(", "_", ")")),
    ("chain_of_operators", "20000", || nested("x = ", "", "1", " + 1")),
    ("growing_function", "without end", || "fn grow[T](x: T) -> int grow((x, x))".into()),
    ("growing_type", "without end", || "struct Nest[T]\n  inner: Nest[List[T]]?\nend".into()),
    ("alias_cycle", "itself", || "type A = List[B]\ntype B = (A, A)".into()),
    ("doubling_alias", "too large", || {
        "type T0 = int\n".to_owned() + &each(64, |i| format!("type T{} = (T{i}, T{i})\n", i + 1))
    }),
    ("doubling_binding", "too large", || {
        "x0 = 1\n".to_owned() + &each(64, |i| format!("x{} = (x{i}, x{i})\n", i + 1))
    }),
    ("doubling_instance", "10000 parts", || {
        let steps = each(64, |i| format!("fn f{i}[T](x: T) -> int f{}((x, x))\n", i + 1));
        format!("{steps}fn f64[T](_: T) -> int 0\nprintln(f0(1))")
    }),
    ("huge_file", "64 MiB", || "\n".repeat(leaf_syntax::MAX_FILE_SIZE + 1)),
];

/// A name, what the program prints, and the program. It can use `k`, a zero that the compiler
/// cannot see.
type Long = (&'static str, &'static str, fn() -> String);

const LONG: &[Long] = &[
    ("literal_of_constants", "4999950000", || {
        format!("print([{}].sum())", each(100_000, |i| format!("{i}, ")))
    }),
    ("literal_of_variables", "1249975000", || {
        format!("print([{}].sum())", each(50_000, |i| format!("k, k + {i}, ")))
    }),
    ("sum", "12497500", || format!("print(k{})", each(5000, |i| format!(" + (k + {i})")))),
    ("elseif", "3998", || {
        let branches = each(2000, |i| format!("elseif n <= {i}\n{}\n", 2 * i));
        format!("fn f(n: int) -> int\nif n < 0\n0\n{branches}else\n1\nend\nend\nprint(f(k + 1999))")
    }),
    ("match_on_integers", "19996", || {
        let arms = each(5000, |i| format!("{} then n + {i}\n", 3 * i));
        format!("fn f(n: int) -> int match n\n{arms}_ then 0\nend\nprint(f(k + 14997))")
    }),
    ("match_on_strings", "4999", || {
        let arms = each(5000, |i| format!("\"word {i}\" then {i}\n"));
        format!("fn f(s: str) -> int match s\n{arms}_ then 0\nend\nprint(f(\"word {{k + 4999}}\"))")
    }),
    ("chain_of_inferred_results", "5000", || {
        let chain = each(5000, |i| format!("fn f{i}(n: int) f{}(n) + 1\n", i + 1));
        format!("{chain}fn f5000(n: int) n\nprint(f0(k))")
    }),
    ("ring_of_inferred_results", "()", || {
        let step = |i| format!("fn f{i}(n: int) if n > 0 f{}(n - 1) else ()\n", (i + 1) % 2000);
        format!("{}print(f0(k + 4500))", each(2000, step))
    }),
    ("locals", "12497500", || {
        let locals = each(5000, |i| format!("v{} = v{i} + {i}\n", i + 1));
        format!("fn f(v0: int) -> int\n{locals}v5000\nend\nprint(f(k))")
    }),
    ("statements", "5001", || {
        let statements = each(5000, |i| format!("if xs[{i}] >= n xs.push({i})\n"));
        format!("fn f(n: int) -> int\nmut xs = [n]\n{statements}xs.length()\nend\nprint(f(k))")
    }),
    ("fields", "(true, 4999)", || {
        let fields = each(5000, |i| format!("f{i}: int\n"));
        let values = each(5000, |i| format!("f{i}: {i}, "));
        format!(
            "struct Wide implements Equatable\n{fields}end
            all = [Wide {{ {values} }}]\nprint((all[k] == all[0], all[k].f4999))"
        )
    }),
    ("variants", "(V4999(1), 5000)", || {
        let variants = each(5000, |i| format!("V{i}(int)\n"));
        let arms = each(5000, |i| format!("Wide.V{i}(n) then n + {i}\n"));
        format!(
            "enum Wide\n{variants}end\nfn f(wide: Wide) -> int match wide\n{arms}end
            last = [Wide.V4999(1)][k]\nprint((last, f(last)))"
        )
    }),
];

pub(crate) fn tests() -> Vec<Trial> {
    let mut tests = Vec::new();
    for &(name, words, program) in REFUSED {
        let test = move || is_refused(&program(), words);
        tests.push(trial(module_path!(), &format!("refused::{name}"), test));
    }
    for &(name, output, program) in LONG {
        for (mode, flags) in [("debug", ""), ("release", "--release")] {
            let test = move || runs(&program(), flags, output);
            tests.push(trial(module_path!(), &format!("long::{name}::{mode}"), test));
        }
    }
    tests
}

fn each(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

fn nested(start: &str, opening: &str, innermost: &str, closing: &str) -> String {
    format!("{start}{}{innermost}{}\n", opening.repeat(100_000), closing.repeat(100_000))
}

fn build_under_cap(sandbox: &Sandbox, flags: &str) -> Outcome {
    let script = format!("ulimit -v 4194304 && exec \"$0\" build main.leaf {flags}");
    sandbox.command("sh").args(["-c", &script]).arg(leaf_binary()).run()
}

fn is_refused(program: &str, words: &str) {
    let sandbox = Sandbox::empty();
    sandbox.write("main.leaf", program);
    let stderr = build_under_cap(&sandbox, "").exits(1).stderr;
    assert!(stderr.len() < 2000, "the message has {} bytes", stderr.len());
    let errors: Vec<&str> = stderr.lines().filter(|line| line.starts_with("error[")).collect();
    assert_eq!(errors.len(), 1, "{stderr}");
    assert_contains(&stderr, words);
}

fn runs(program: &str, flags: &str, output: &str) {
    let sandbox = Sandbox::new(&format!("use std.os\nk = os.args().length()\n{program}\n"));
    build_under_cap(&sandbox, flags).prints("");
    sandbox.run("main").prints(output);
}
