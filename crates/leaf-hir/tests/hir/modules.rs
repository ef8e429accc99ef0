//! Imports, visibility and the order of initialisation.

use leaf_hir::{initialisation_order, requested_modules, top_level_calls_main};
use pretty_assertions::assert_eq;

use crate::{check, fixture};

#[test]
fn every_form_of_use_binds_its_names() {
    check(
        "
        use Suit.*
        use games.cards
        use games.cards as deck
        use games.cards.{Suit, shuffle as mix}
        use games.cards.Rank.Ace
        use cards.Rank.*
        use games.dice.*
        use Ordering.Less
        all = (Hearts, cards.shuffle, deck.Suit.Hearts, mix, Ace, King, sides, Less)
        # file: games/cards.leaf
        use main
        pub enum Suit
          Hearts
        end
        pub enum Rank
          Ace
          King
        end
        pkg fn shuffle() ()
        # file: games/dice.leaf
        pub sides = 6
        ",
    );
}

#[test]
fn pkg_stops_at_the_package() {
    check(
        "
        use kit
        use kit.Tool
        use kit.parts
        parts.open()
        parts.shared() #! E0104 private to the package `kit`
        parts.own() #! E0104 private to the module
        printNewline() #! E0100
        # file: kit:lib.leaf
        use parts
        pub type Tool = int
        fn run() parts.shared()
        # file: kit:parts.leaf
        pub fn open() ()
        pkg fn shared() ()
        fn own() ()
        ",
    );
}

#[test]
fn a_failed_import_is_reported_once() {
    check(
        "
        use lost.{Key, find} #! E0102 no module `lost`
        use gone.* #! E0102
        use Key.*
        fn open(key: Key) find(key, anything)
        ",
    );
}

#[test]
fn names_hide_one_another_by_how_they_came() {
    check(
        "
        use a.*
        use b.*
        use a.chosen
        use b.own #! E0106 already names a function
        fn own() ()
        _ = (own, chosen, min)
        _ = both #! E0105 both `a` and `b`
        # file: a.leaf
        pub (own, chosen, both, min) = (1, 2, 3, 4)
        # file: b.leaf
        pub (own, chosen, both) = (1, 2, 3)
        ",
    );
}

#[test]
fn a_variant_hides_no_type() {
    check(
        "
        use Value.*
        enum Value
          List(List[Value])
        end
        empty: Value = List(List.new())
        ",
    );
}

#[test]
fn a_plain_binding_assigns_to_an_imported_variable() {
    check(
        "
        use state.{limit, count}
        count = 2
        limit = 2 #! E0120 `limit`
        fn local() limit = 3
        # file: state.leaf
        pub mut count = 0
        pub limit = 9
        count = 1 #! E0113
        ",
    );
}

#[test]
fn modules_initialise_depth_first_in_use_order() {
    let fixture = fixture(
        "use std.io\nuse b\nuse a\n# file: a.leaf\nuse c\n# file: b.leaf\nuse c\nuse main\n# file: c.leaf\nuse b",
    );
    let order = initialisation_order(&fixture.db, fixture.entry);
    let order: Vec<_> = order.iter().map(|module| module.path(&fixture.db).to_string()).collect();
    assert_eq!(order, ["c", "b", "a", "main"]);
}

#[test]
fn an_import_requests_its_longest_path_first() {
    let fixture = fixture("use std.io\nuse ext.labels\nuse a.b.c.D\nuse e.f.*");
    let requests = requested_modules(&fixture.db, fixture.entry).iter();
    let files: Vec<Vec<_>> = requests
        .map(|request| request.candidates.iter().map(|path| path.file_name()).collect())
        .collect();
    assert_eq!(files, [vec!["a/b/c/D.leaf", "a/b/c.leaf", "a/b.leaf"], vec!["e/f.leaf", "e.leaf"]]);
}

#[test]
fn only_a_direct_call_of_main_replaces_the_implicit_one() {
    let calls_main = |statement: &str| {
        let fixture = fixture(&format!("fn main() ()\n{statement}"));
        top_level_calls_main(&fixture.db, fixture.entry)
    };
    assert_eq!(
        ["if true main()", "f = fn() main()", "f = main"].map(calls_main),
        [true, false, false]
    );
}
