//! `leaf doc`, and the library reference that it makes.

use std::{env, fs};

use libtest_mimic::Trial;
use pretty_assertions::assert_eq;

use crate::support::{Sandbox, assert_contains, children, repository, trials};

pub(crate) fn tests() -> Vec<Trial> {
    trials![
        a_package_gets_a_page_for_each_public_module,
        the_text_of_users_is_escaped,
        the_library_can_be_documented_anywhere,
        the_library_reference_is_current,
    ]
}

const PACKAGE: &str = r#"# file: leaf.toml
[package]
name = "shop"
# file: src/main.leaf
println(1)
# file: src/money/coin.leaf
# Coins <script>alert(1)</script>.

# Worth `a<b` & "more".
pub struct Coin
  pub cents: int
  secret: int
end
# file: src/till "><b>.leaf
use money.coin.Coin
# </script><img src=x>
pub fn count(coins: List[Coin]) -> int coins.length()
"#;

fn pages(sandbox: &Sandbox, folder: &str) -> Vec<String> {
    let files = children(&sandbox.path(folder));
    files.iter().map(|file| file.file_name().unwrap().to_string_lossy().into_owned()).collect()
}

fn a_package_gets_a_page_for_each_public_module() {
    let sandbox = Sandbox::new(PACKAGE);
    sandbox.write("target/doc/module-gone.html", "");
    assert_contains(&sandbox.leaf("doc").exits(0).stderr, "wrote `target/doc/index.html`");
    let till = "module-till~20~~22~~3e~~3c~b~3e~.html";
    let expected = ["index.html", "module-money.coin.html", till, "search.js", "style.css"];
    assert_eq!(pages(&sandbox, "target/doc"), expected);

    let read = |page| sandbox.read_text(&format!("target/doc/{page}"));
    assert_contains(&read("module-money.coin.html"), "<section id=\"Coin.cents\">");
    assert!(!read("module-money.coin.html").contains("secret"));
    assert_contains(&read(till), "List[<a href=\"module-money.coin.html#Coin\">Coin</a>]");
    assert_contains(&read("search.js"), "\"url\":\"module-money.coin.html#Coin.cents\"");

    sandbox.leaf("clean").exits(0);
    assert!(!sandbox.path("target").exists());
}

fn the_text_of_users_is_escaped() {
    let sandbox = Sandbox::new(PACKAGE);
    sandbox.leaf("doc -o site").exits(0);
    let read = |page: &String| sandbox.read_text(&format!("site/{page}"));
    let all: String = pages(&sandbox, "site").iter().map(read).collect();
    for markup in ["<script>", "<img", "\"><b>."] {
        assert!(!all.contains(markup), "{markup} reached a page");
    }
    assert_contains(&all, "<h1>till &quot;&gt;&lt;b&gt;</h1>");
    assert_contains(&all, "<p>Worth <code>a&lt;b</code> &amp; &quot;more&quot;.</p>");
}

fn the_library_can_be_documented_anywhere() {
    let sandbox = Sandbox::empty();
    sandbox.leaf("doc --std").exits(0);
    assert_contains(
        &sandbox.read_text("target/doc-std/module-std.prelude.list.html"),
        "id=\"List.push\"",
    );
    assert!(!sandbox.path("target/doc-std/module-std.sys.html").exists());
}

fn the_library_reference_is_current() {
    let actual = Sandbox::empty().leaf("doc --std --markdown").exits(0).stdout;
    let path = repository("docs/library.md");
    if env::var_os("LEAF_BLESS").is_some() {
        fs::write(&path, &actual).unwrap();
    }
    let expected = fs::read_to_string(&path).unwrap_or_default();
    assert_eq!(
        expected, actual,
        "to bring docs/library.md up to date, run again with LEAF_BLESS=1"
    );
}
