//! `extern fn`s against a small C library.

use libtest_mimic::Trial;

use crate::support::{Run, Sandbox, trials};

pub(crate) fn tests() -> Vec<Trial> {
    trials![every_kind_of_value_crosses_to_c_and_back, a_shared_library_is_found_from_the_manifest]
}

const FILES: &str = r#"extern fn mix(a: int, b: float, c: byte, d: bool, e: uint) -> float
extern fn tenth(a: int, b: int, c: int, d: int, e: int, f: int, g: byte, h: bool, i: str) -> int
extern fn isOdd(n: int) -> bool
extern fn lowByte(n: int) -> byte
extern fn largest() -> uint
extern fn remember(n: int)
extern fn recall() -> int
extern fn textLength(text: str) -> int
println(mix(-1, 0.5, 200, true, 7))
println(tenth(1, 2, 3, 4, 5, 6, 255, true, "abc"))
println((isOdd(3), isOdd(256), lowByte(511), largest()))
remember(-42)
println(recall())
println(["", "é", "fifteen bytes!!", "a text that is kept on the heap"].map(textLength).toList())
# file: c/kit.c
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
static int64_t kept;
double mix(int64_t a, double b, uint8_t c, bool d, uint64_t e) { return a + b + c + d + e; }
int64_t tenth(int64_t a, int64_t b, int64_t c, int64_t d, int64_t e, int64_t f, uint8_t g, bool h,
              const char *i) {
  return a + b + c + d + e + f + g + h + strlen(i);
}
bool isOdd(int64_t n) { return n & 1; }
uint8_t lowByte(int64_t n) { return n; }
uint64_t largest(void) { return UINT64_MAX; }
void remember(int64_t n) { kept = n; }
int64_t recall(void) { return kept; }
int64_t textLength(const char *text) { return strlen(text); }
"#;

const OUTPUT: &str = "207.5\n280\n(true, false, 255, 18446744073709551615)\n-42\n[0, 2, 15, 31]\n";

fn with_library(commands: &str) -> Sandbox {
    let sandbox = Sandbox::new(FILES);
    sandbox.command("sh").args(["-c", commands]).current_dir(sandbox.path("c")).run().prints("");
    sandbox
}

fn every_kind_of_value_crosses_to_c_and_back() {
    let sandbox = with_library("cc -O2 -c kit.c && ar rcs libkit.a kit.o");
    for mode in ["--check-heap", "--release"] {
        sandbox.leaf(&format!("run main.leaf -l kit -L c {mode}")).prints(OUTPUT);
    }
}

fn a_shared_library_is_found_from_the_manifest() {
    let sandbox = with_library("cc -O2 -shared -fPIC kit.c -o libkit.so");
    sandbox.write("leaf.toml", "[link]\nlibraries = [\"kit\"]\nsearch = [\"c\"]\n");
    sandbox.leaf_command("run main.leaf").env("LD_LIBRARY_PATH", "c").run().prints(OUTPUT);
}
