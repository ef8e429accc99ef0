//! Packages: manifests, dependencies, and what `pkg` means.

use libtest_mimic::Trial;
use pretty_assertions::assert_eq;

use crate::support::{Run, Sandbox, assert_snapshot, children, files_below, trials};

pub(crate) fn tests() -> Vec<Trial> {
    trials![
        a_package_is_found_from_anywhere_inside_it,
        a_package_builds_and_caches_in_its_target,
        pkg_items_stay_in_their_package,
        only_direct_dependencies_can_be_used,
        two_packages_may_share_a_name,
        packages_may_depend_on_each_other,
        a_file_outside_src_reaches_the_package,
        a_library_is_checked_whole_but_not_built,
        flags_override_the_manifests_levels,
        dependencies_give_errors_but_no_warnings,
        every_mistake_in_a_manifest_is_reported,
    ]
}

/// `shop` and `tax` both depend on `money`, whose counter shows that they share one copy.
const SHOP: &str = r#"# file: leaf.toml
[package]
name = "shop"
version = "1.0.0"

[dependencies]
money = { path = "vendor/money" }
tax = { path = "vendor/tax" }
# file: src/main.leaf
use money
use stock.apples
use tax.rates

println("{rates.add(apples.price())} after {money.count()} sums")
# file: src/stock/apples.leaf
use money

pkg fn price() -> int money.sum(60, 40)
# file: vendor/money/leaf.toml
[package]
name = "money"
# file: vendor/money/src/lib.leaf
mut sums = 0

pub fn sum(a: int, b: int) -> int
  sums += 1
  a + b
end

pub fn count() -> int sums

pkg fn secret() -> int 7
# file: vendor/tax/leaf.toml
[package]
name = "tax"

[dependencies.cash]
path = "../money"
# file: vendor/tax/src/rates.leaf
use cash

pub fn add(price: int) -> int cash.sum(price, price / 5)
"#;
const SHOP_OUTPUT: &str = "120 after 2 sums\n";

fn a_package_is_found_from_anywhere_inside_it() {
    let sandbox = Sandbox::new(SHOP);
    for (folder, arguments) in [
        ("", "run"),
        ("", "run src/main.leaf"),
        ("", "run leaf.toml"),
        ("src/stock", "run --release"),
        ("vendor/tax", "run ../.."),
    ] {
        sandbox.leaf_command(arguments).current_dir(sandbox.path(folder)).run().prints(SHOP_OUTPUT);
    }
}

fn a_package_builds_and_caches_in_its_target() {
    let sandbox = Sandbox::new(SHOP);
    sandbox.leaf("build").prints("");
    sandbox.leaf("build --release").prints("");
    sandbox.run("target/debug/shop").prints(SHOP_OUTPUT);
    sandbox.run("target/release/shop").prints(SHOP_OUTPUT);
    assert_ne!(children(&sandbox.path("target/cache")).len(), 0);
    assert!(!sandbox.cache().exists());

    sandbox.write("target/debug/notes", "another tool's");
    sandbox.leaf("clean").exits(0);
    assert_eq!(files_below(&sandbox.path("target")), [sandbox.path("target/debug/notes")]);
}

fn pkg_items_stay_in_their_package() {
    let sandbox = Sandbox::new(SHOP);
    sandbox.edit("src/main.leaf", "money.count()", "money.secret()");
    sandbox.leaf("check --message-format=short").fails_with("src/main.leaf:5:");
}

fn only_direct_dependencies_can_be_used() {
    let sandbox = Sandbox::new(SHOP);
    sandbox.edit("src/main.leaf", "use money", "use cash as money");
    sandbox.leaf("check --message-format=short").fails_with("src/main.leaf:1:5: error");
}

fn two_packages_may_share_a_name() {
    let sandbox = Sandbox::new(
        r#"# file: leaf.toml
[package]
name = "util"
[dependencies]
old = { path = "v1" }
new = { path = "v2" }
# file: src/main.leaf
use old
use new
println([old.version(), new.version()])
"#,
    );
    for version in [1, 2] {
        sandbox.write(format!("v{version}/leaf.toml"), "[package]\nname = \"util\"\n");
        sandbox.write(
            format!("v{version}/src/lib.leaf"),
            format!("pub fn version() -> int {version}"),
        );
    }
    sandbox.leaf("run").prints("[1, 2]\n");
}

fn packages_may_depend_on_each_other() {
    let sandbox = Sandbox::new(SHOP);
    let cycle = "[dependencies]\ntax = { path = \"../tax\" }\nshop = { path = \"../..\" }\n";
    sandbox.write("vendor/money/leaf.toml", cycle);
    sandbox.leaf("run").prints(SHOP_OUTPUT);
}

fn a_file_outside_src_reaches_the_package() {
    let sandbox = Sandbox::new(SHOP);
    sandbox.write("src/demo.leaf", "pkg fn name() -> str \"demo\"\n");
    sandbox.write("examples/helper.leaf", "pub fn mark() -> str \"!\"\n");
    sandbox.write(
        "examples/demo.leaf",
        "use demo\nuse helper\nprintln(demo.name() + helper.mark())\n",
    );
    sandbox.leaf("build examples/demo.leaf").prints("");
    sandbox.run("target/debug/demo").prints("demo!\n");
}

fn a_library_is_checked_whole_but_not_built() {
    let sandbox = Sandbox::new(SHOP);
    sandbox.leaf("check vendor/tax").prints("");
    sandbox.leaf("run vendor/tax").fails_with("this package has no `src/main.leaf`");
    sandbox.write("vendor/tax/src/deep/draft.leaf", "fn rate() -> int nothing\n");
    sandbox.leaf("check vendor/tax").fails_with("vendor/tax/src/deep/draft.leaf:1:18");
    Sandbox::new("# file: leaf.toml\n").leaf("check").fails_with("no source files in `src`");
}

fn flags_override_the_manifests_levels() {
    let sandbox = Sandbox::new(
        "# file: leaf.toml\n[lints]\nunused-variable = \"allow\"\n\
         # file: src/main.leaf\nfn main()\n  spare = 1\nend\n",
    );
    sandbox.leaf("check").prints("");
    sandbox.leaf("check --deny unused-variable").fails_with("error[unused-variable]");
    sandbox.edit("leaf.toml", "allow", "deny");
    sandbox.leaf("check").fails_with("error[unused-variable]");
    sandbox.leaf("check --allow unused-variable").prints("");
}

fn dependencies_give_errors_but_no_warnings() {
    let sandbox = Sandbox::new(SHOP);
    sandbox.edit("vendor/money/src/lib.leaf", "  a + b", "  spare = 1\n  a + b");
    sandbox.leaf("check --deny-warnings").prints("");
    sandbox.edit("vendor/money/src/lib.leaf", "a + b", "a + c");
    sandbox.leaf("check --message-format=short").fails_with("vendor/money/src/lib.leaf:6:7: error");
}

fn every_mistake_in_a_manifest_is_reported() {
    let sandbox = Sandbox::new(
        r#"# file: src/main.leaf
use plain
# file: leaf.toml
link = 3

[package]
name = "../shop"
version = 1
autors = []

[dependencies]
plain = "1.0"
remote = { git = "elsewhere" }
two-words = { path = "." }
std = { path = "." }
bare = { path = "src" }
absent = { path = "absent" }

[lints]
empty-block = "forbid"

[dependancies]
"#,
    );
    assert_snapshot("manifest-mistakes", &sandbox.leaf("check").exits(1).stderr);
}
