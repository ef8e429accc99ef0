//! Source files and manifests as people save them: each reads as the clean file does.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::symlink;

use libtest_mimic::Trial;
use pretty_assertions::assert_eq;

use crate::support::{Run, Sandbox, assert_contains, leaf_binary, trial, trials};

type Save = fn(&str) -> Vec<u8>;

const WAYS_TO_SAVE: [(&str, Save); 8] = [
    ("clean", |text| text.into()),
    ("bom", |text| format!("\u{feff}{text}").into()),
    ("crlf", |text| text.replace('\n', "\r\n").into()),
    ("cr", |text| text.replace('\n', "\r").into()),
    ("no-last-newline", |text| text.trim_end().into()),
    ("trailing-blanks", |text| format!("{} \t\n\n", text.trim_end()).into()),
    ("utf16-le", |text| utf16(&text.replace('\n', "\r\n"), u16::to_le_bytes)),
    ("utf16-be", |text| utf16(text, u16::to_be_bytes)),
];

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect()
}

pub(crate) fn tests() -> Vec<Trial> {
    let mut tests = trials![
        a_legacy_encoding_is_named_with_its_place,
        folders_may_have_spaces_and_accents,
        accents_may_be_decomposed,
        a_folder_name_need_not_be_utf8,
        a_linked_folder_keeps_its_name,
        an_empty_file_is_a_program,
        a_script_runs_by_its_first_line,
    ];
    for (name, save) in WAYS_TO_SAVE {
        tests.push(trial(module_path!(), name, move || reads_as_the_clean_file(save)));
    }
    tests
}

fn reads_as_the_clean_file(save: Save) {
    let sandbox = Sandbox::empty();
    let manifest = "# café\n[package]\nname = \"café\"\n";
    let main = "use thé\n\nfn main()\n\tprintln(thé.text())\n\tprintln((\"🍃\", [1][1]))\nend\n";
    sandbox.write("leaf.toml", save(manifest));
    sandbox.write("src/main.leaf", save(main));
    sandbox
        .write("src/thé.leaf", save("pub fn text() -> str\n\t\"\"\"\n\ta\n\té\n\t\"\"\"\nend\n"));
    sandbox.leaf("build").prints("");
    let outcome = sandbox.run("target/debug/café").exits(101);
    assert_eq!(outcome.stdout, "a\né\n");
    assert_contains(&outcome.stderr, "at src/main.leaf:5:16\n");

    sandbox.write("src/main.leaf", save(&main.replace("[1][1]", "nothing")));
    sandbox.leaf("check --message-format=short").fails_with("src/main.leaf:5:16: error");
    sandbox.write("leaf.toml", save(&format!("{manifest}authors = [\"é\", 1]\n")));
    sandbox.leaf("check --message-format=short").fails_with("leaf.toml:4:17: error");
}

fn a_legacy_encoding_is_named_with_its_place() {
    let sandbox = Sandbox::new("use words\nprintln(words.word)\n");
    let assert_one_error = |place: &str| {
        let stderr = sandbox.leaf("check main.leaf --message-format=short").exits(1).stderr;
        assert_eq!(Vec::from_iter(stderr.lines().filter_map(|l| l.split(": ").next())), [place]);
        assert_contains(&stderr, "Latin-1");
    };
    sandbox.write("words.leaf", b"# Words.\r\npub word = \"caf\xE9\"\r\n");
    assert_one_error("words.leaf:2:16");
    sandbox.write("words.leaf", "pub word = \"café\"\n");
    sandbox.write("leaf.toml", b"[package]\ndescription = \"caf\xE9\"\n");
    assert_one_error("leaf.toml:2:19");
}

fn folders_may_have_spaces_and_accents() {
    let sandbox = Sandbox::new(
        "# file: mes données/l'été 2 @ 100%/mon essai.leaf
use aide
println(aide.un() / 0)
# file: mes données/l'été 2 @ 100%/aide.leaf
pub fn un() -> int 1
",
    );
    let folder = sandbox.path("mes données");
    let mut build = sandbox.leaf_command("build -o");
    build.args(["mes données/le programme", "mes données/l'été 2 @ 100%/mon essai.leaf"]);
    build.env("TMPDIR", &folder).env("XDG_CACHE_HOME", &folder).run().prints("");
    let stderr = sandbox.run("mes données/le programme").exits(101).stderr;
    assert_contains(&stderr, "at mes données/l'été 2 @ 100%/mon essai.leaf:2:");
}

fn accents_may_be_decomposed() {
    let sandbox = Sandbox::new(
        "# file: leaf.toml\n[package]\nname = \"cafe\u{301}\"\n\
         # file: src/main.leaf\nuse thé\nprintln(thé.cups)\n\
         # file: src/the\u{301}.leaf\npub cups = 2\n",
    );
    sandbox.leaf("build").prints("");
    sandbox.run("target/debug/café").prints("2\n");
}

fn a_folder_name_need_not_be_utf8() {
    let sandbox = Sandbox::empty();
    let folder = sandbox.path(OsStr::from_bytes(b"caf\xE9"));
    sandbox.write(folder.join("main.leaf"), "use other\nprintln(other.one)\n");
    sandbox.write(folder.join("other.leaf"), "pub one = 1\n");
    sandbox.leaf_command("run").arg(folder.join("main.leaf")).run().prints("1\n");
}

fn a_linked_folder_keeps_its_name() {
    let sandbox =
        Sandbox::new("# file: deep/er/bad.leaf\nnothing\n# file: deep/up.leaf\nprintln(1)\n");
    symlink("deep/er", sandbox.path("link")).unwrap();
    sandbox.leaf("check link/bad.leaf").fails_with("--> link/bad.leaf:1:1");
    sandbox.leaf("run link/../up.leaf").prints("1\n");
}

fn an_empty_file_is_a_program() {
    Sandbox::new("").leaf("run main.leaf").prints("");
}

fn a_script_runs_by_its_first_line() {
    let sandbox = Sandbox::empty();
    sandbox.write("tool.txt", "#!/usr/bin/env -S ./leaf run\nprintln(\"scripted\")\n");
    sandbox.command("install").args(["tool.txt", "tool"]).run().prints("");
    symlink(leaf_binary(), sandbox.path("leaf")).unwrap();
    sandbox.run("tool").prints("scripted\n");
}
