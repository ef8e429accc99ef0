//! The tests that run the `leaf` command as a user would. They are one binary, so that it is linked
//! once, with a module for each topic.
//!
//! Some tests are found on disk, so the list is made at run time: each module has a `tests()`, and
//! names its plain functions there with [`support::trials`]. The `test` attribute does nothing here.
//!
//! | variable | effect |
//! |---|---|
//! | `LEAF_BLESS=1` | rewrites the snapshots in place of comparing with them |
//! | `LEAF_BINARY=PATH` | tests that compiler, such as a release build, in place of cargo's |
//! | `LEAF_VALGRIND=1` | runs whole folders of cases under valgrind, in place of two |

mod building;
mod cache;
mod calling_c;
mod cases;
mod command_line;
mod debugging;
mod docs;
mod documenting;
mod explanations;
mod formatting;
mod generated;
mod habits;
mod limits;
mod messages;
mod ordinary_files;
mod packages;
mod panics;
mod properties;
mod random_edits;
mod support;
mod testing;
mod valgrind;
mod watching;
mod world;

fn main() -> std::process::ExitCode {
    let tests = [
        building::tests(),
        cache::tests(),
        calling_c::tests(),
        cases::tests(),
        command_line::tests(),
        debugging::tests(),
        documenting::tests(),
        docs::tests(),
        explanations::tests(),
        formatting::tests(),
        generated::tests(),
        habits::tests(),
        limits::tests(),
        messages::tests(),
        ordinary_files::tests(),
        packages::tests(),
        panics::tests(),
        properties::tests(),
        random_edits::tests(),
        testing::tests(),
        valgrind::tests(),
        watching::tests(),
        world::tests(),
    ];
    let arguments = libtest_mimic::Arguments::from_args();
    libtest_mimic::run(&arguments, tests.into_iter().flatten().collect()).exit_code()
}
