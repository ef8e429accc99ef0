//! `leaf fmt`: which files it touches, and how. The style itself is tested in `leaf-fmt`.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

use libtest_mimic::Trial;
use pretty_assertions::assert_eq;

use crate::support::{Run, Sandbox, assert_contains, trials};

const UNTIDY: &str = "fn main()\nprintln( 1+2 )\nend";
const TIDY: &str = "fn main()\n  println(1 + 2)\nend\n";

pub(crate) fn tests() -> Vec<Trial> {
    trials![
        the_working_folder_is_searched,
        only_the_named_paths_are_touched,
        check_lists_and_changes_nothing,
        a_dash_is_a_filter,
        a_broken_file_is_left_alone_and_the_rest_go_on,
        a_file_keeps_its_permissions_and_links,
        a_tidy_file_is_not_written,
        a_read_only_file_is_refused,
        a_file_is_saved_as_plain_utf8,
        a_path_that_is_no_source_is_an_error,
    ]
}

fn untidy_files(paths: &[&str]) -> Sandbox {
    let sandbox = Sandbox::empty();
    paths.iter().for_each(|path| sandbox.write(path, UNTIDY));
    sandbox
}

fn the_working_folder_is_searched() {
    let paths = ["a.leaf", "src/é b/c.leaf", ".hidden/d.leaf", "notes.txt"];
    let sandbox = untidy_files(&paths);
    sandbox.leaf("fmt").prints("");
    assert_eq!(paths.map(|path| sandbox.read_text(path)), [TIDY, TIDY, UNTIDY, UNTIDY]);
}

fn only_the_named_paths_are_touched() {
    let paths = ["a.leaf", "src/b.leaf", "c.leaf"];
    let sandbox = untidy_files(&paths);
    sandbox.leaf("fmt a.leaf src").prints("");
    assert_eq!(paths.map(|path| sandbox.read_text(path)), [TIDY, TIDY, UNTIDY]);
}

fn check_lists_and_changes_nothing() {
    let sandbox = untidy_files(&["b.leaf", "a/c.leaf"]);
    sandbox.write("tidy.leaf", TIDY);
    assert_eq!(sandbox.leaf("fmt --check").exits(1).stdout, "a/c.leaf\nb.leaf\n");
    assert_eq!(sandbox.read_text("b.leaf"), UNTIDY);
    sandbox.leaf("fmt --check tidy.leaf").prints("");
}

fn a_dash_is_a_filter() {
    let sandbox = Sandbox::empty();
    let pipe = |arguments, input: &str| sandbox.leaf_command(arguments).run_with(input);
    pipe("fmt -", UNTIDY).prints(TIDY);
    pipe("fmt -", TIDY).prints(TIDY);
    pipe("fmt --check -", TIDY).prints("");
    assert_eq!(pipe("fmt --check -", UNTIDY).exits(1).stdout, "<stdin>\n");
    let outcome = pipe("fmt -", "if a\n");
    assert_eq!(outcome.stdout, "");
    outcome.fails_with("<stdin>:1:1");
}

fn a_broken_file_is_left_alone_and_the_rest_go_on() {
    let sandbox = untidy_files(&["c.leaf"]);
    sandbox.write("a.leaf", "x  = (1\n");
    sandbox.write("b.leaf", b"#  caf\xe9\n");
    let outcome = sandbox.leaf("fmt --message-format=short").exits(1);
    assert_contains(&outcome.stderr, "a.leaf:1:6: error[E0012]");
    assert_contains(&outcome.stderr, "b.leaf:1:7: error[E0002]");
    assert_eq!(sandbox.read_text("a.leaf"), "x  = (1\n");
    assert_eq!(sandbox.read("b.leaf"), b"#  caf\xe9\n");
    assert_eq!(sandbox.read_text("c.leaf"), TIDY);
}

fn a_file_keeps_its_permissions_and_links() {
    let sandbox = untidy_files(&["real/a.leaf"]);
    let real = sandbox.path("real/a.leaf");
    fs::set_permissions(&real, Permissions::from_mode(0o775)).unwrap();
    symlink("real/a.leaf", sandbox.path("link.leaf")).unwrap();
    let old = fs::metadata(&real).unwrap();

    sandbox.leaf("fmt link.leaf").prints("");
    let new = fs::metadata(&real).unwrap();
    assert_eq!(sandbox.read_text("real/a.leaf"), TIDY);
    assert_eq!(new.mode(), old.mode());
    assert_ne!(new.ino(), old.ino(), "the file is replaced, not written over");
    assert!(sandbox.path("link.leaf").is_symlink());
    assert_eq!(fs::read_dir(sandbox.path("real")).unwrap().count(), 1);
}

fn a_tidy_file_is_not_written() {
    let sandbox = Sandbox::new(TIDY);
    let inode = || fs::metadata(sandbox.path("main.leaf")).unwrap().ino();
    let before = inode();
    sandbox.leaf("fmt").prints("");
    assert_eq!(inode(), before);
}

fn a_read_only_file_is_refused() {
    let sandbox = untidy_files(&["a.leaf"]);
    fs::set_permissions(sandbox.path("a.leaf"), Permissions::from_mode(0o444)).unwrap();
    sandbox.leaf("fmt").fails_with("cannot write `a.leaf`: it is read-only");
    assert_eq!(sandbox.read_text("a.leaf"), UNTIDY);
}

fn a_file_is_saved_as_plain_utf8() {
    let sandbox = Sandbox::empty();
    sandbox.write("a.leaf", format!("\u{feff}{}", TIDY.replace('\n', "\r\n")));
    sandbox.leaf("fmt").prints("");
    assert_eq!(sandbox.read_text("a.leaf"), TIDY);
}

fn a_path_that_is_no_source_is_an_error() {
    let sandbox = untidy_files(&["notes.txt"]);
    sandbox.leaf("fmt absent.leaf").fails_with("cannot read `absent.leaf`");
    sandbox.leaf("fmt notes.txt").fails_with("`notes.txt` is not a `.leaf` file");
}
