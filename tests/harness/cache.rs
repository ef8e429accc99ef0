//! The object cache: it saves work, and nothing that happens to it changes the program.

use std::path::{Path, PathBuf};
use std::{fs, thread};

use libtest_mimic::Trial;
use pretty_assertions::assert_eq;

use crate::support::{Run, Sandbox, assert_contains, children, trials};

pub(crate) fn tests() -> Vec<Trial> {
    trials![
        an_unchanged_program_is_neither_compiled_nor_linked,
        editing_a_body_compiles_one_unit,
        moving_lines_compiles_no_other_module,
        flags_are_part_of_the_key,
        damaged_and_foreign_entries_are_rebuilt,
        an_unwritable_cache_only_costs_time,
        builds_at_once_agree,
        a_killed_build_leaves_a_cache_that_works,
        the_cache_stays_within_its_limit,
        the_cache_is_under_home_by_default,
        clean_empties_the_users_cache,
    ]
}

const PARTS: usize = 4;
/// Enough for each module to be worth a unit of its own.
const FUNCTIONS: usize = 60;
const OUTPUT: &str = "240\n";

/// A program whose every function adds one.
fn project() -> Sandbox {
    let sandbox = Sandbox::empty();
    let mut main = "mut total = 0\n".to_owned();
    for part in 0..PARTS {
        let mut text = "pub fn step0(n: int) -> int n + 1\n".to_owned();
        for step in 1..FUNCTIONS {
            text += &format!("pub fn step{step}(n: int) -> int step{}(n) + 1\n", step - 1);
        }
        sandbox.write(format!("part{part}.leaf"), text);
        main = format!("use part{part}\n{main}total = part{part}.step{}(total)\n", FUNCTIONS - 1);
    }
    sandbox.write("main.leaf", main + "println(total)\n");
    sandbox
}

/// Builds `main`, and gives the names of the units that had to be compiled.
fn compiled_units(sandbox: &Sandbox, flags: &str) -> Vec<String> {
    let mut command = sandbox.leaf_command(&format!("build main.leaf {flags}"));
    let log = command.env("LEAF_LOG", "leaf_driver=info").run().exits(0).stderr;
    log.lines().filter_map(|line| Some(line.split_once("compiling unit=")?.1.to_owned())).collect()
}

fn entries(cache: &Path) -> Vec<PathBuf> {
    children(cache).into_iter().filter(|path| !path.ends_with("ledger")).collect()
}

fn an_unchanged_program_is_neither_compiled_nor_linked() {
    let sandbox = project();
    let is_linked = || {
        let timings = sandbox.leaf("build main.leaf --timings").exits(0).stderr;
        timings.lines().any(|row| row.starts_with("link") || row.starts_with("codegen"))
    };
    assert!(is_linked());
    fs::remove_file(sandbox.path("main")).unwrap();
    assert!(!is_linked());
    sandbox.run("main").prints(OUTPUT);
}

fn editing_a_body_compiles_one_unit() {
    let sandbox = project();
    assert!(compiled_units(&sandbox, "").len() >= PARTS);
    sandbox.edit("part2.leaf", "n + 1", "n + 2");
    let [unit] = &compiled_units(&sandbox, "").try_into().unwrap();
    assert_contains(unit, "part2");
    sandbox.run("main").prints("241\n");
}

fn moving_lines_compiles_no_other_module() {
    let sandbox = project();
    compiled_units(&sandbox, "");
    sandbox.edit("part1.leaf", "pub fn", "# A comment.\n\npub fn");
    let [unit] = &compiled_units(&sandbox, "").try_into().unwrap();
    assert_contains(unit, "part1");
}

fn flags_are_part_of_the_key() {
    let sandbox = Sandbox::new("println([1, 2])\n");
    let modes =
        ["", "--check-heap", "--release", "--release -g", "--remap-path-prefix=main.leaf=m"];
    for flags in modes {
        assert_ne!(compiled_units(&sandbox, flags).len(), 0, "with {flags:?}");
    }
    assert_eq!(modes.map(|flags| compiled_units(&sandbox, flags).len()), [0; 5]);
}

fn damaged_and_foreign_entries_are_rebuilt() {
    let sandbox = project();
    let units = compiled_units(&sandbox, "").len();
    let program = sandbox.read("main");
    let damages: [fn(&mut Vec<Vec<u8>>); 4] = [
        |entries| entries.iter_mut().for_each(Vec::clear),
        |entries| entries.iter_mut().for_each(|bytes| bytes.truncate(bytes.len() / 2)),
        |entries| entries.iter_mut().for_each(|bytes| bytes[100] ^= 1),
        |entries| entries.rotate_left(1),
    ];
    for damage in damages {
        let paths = entries(&sandbox.cache());
        let mut contents = paths.iter().map(|path| fs::read(path).unwrap()).collect();
        damage(&mut contents);
        paths.iter().zip(contents).for_each(|(path, bytes)| fs::write(path, bytes).unwrap());
        assert_eq!(compiled_units(&sandbox, "").len(), units);
        assert!(sandbox.read("main") == program);
    }
    assert_eq!(compiled_units(&sandbox, "").len(), 0, "the entries were put right");
}

fn an_unwritable_cache_only_costs_time() {
    let sandbox = project();
    // Permissions would not stop root, but a file in the folder's place stops everyone.
    let mut blocked = sandbox.leaf_command("run main.leaf");
    blocked.env("XDG_CACHE_HOME", sandbox.path("main.leaf")).run().prints(OUTPUT);
    let mut homeless = sandbox.leaf_command("run main.leaf");
    homeless.env_remove("XDG_CACHE_HOME").env_remove("HOME").run().prints(OUTPUT);
    assert_eq!(children(&sandbox.temporary_folder()).len(), 0);
}

fn builds_at_once_agree() {
    let sandbox = project();
    // The small limit has some builds trimming the cache while others use it.
    thread::scope(|scope| {
        for limit in ["1G", "1G", "1K", "1K"] {
            let sandbox = &sandbox;
            let leaf = move |line| sandbox.leaf_command(line).env("LEAF_CACHE_LIMIT", limit).run();
            scope.spawn(move || {
                leaf("build main.leaf").prints("");
                sandbox.run("main").prints(OUTPUT);
                leaf("run main.leaf").prints(OUTPUT);
            });
        }
    });
}

fn a_killed_build_leaves_a_cache_that_works() {
    let sandbox = project();
    compiled_units(&sandbox, "");
    let program = sandbox.read("main");
    for units_started in [1, 2, PARTS] {
        sandbox.leaf("clean").exits(0);
        let build =
            sandbox.leaf_command("build main.leaf").env("LEAF_LOG", "leaf_driver=info").start();
        (0..units_started).for_each(|_| _ = build.stderr.until("compiling unit="));
        drop(build);
        assert!(sandbox.read("main") == program, "the old program is whole");
        compiled_units(&sandbox, "");
        assert!(sandbox.read("main") == program, "the new program is the same");
    }
}

fn the_cache_stays_within_its_limit() {
    let sandbox = Sandbox::empty();
    let run = |number: u32, limit: &str| {
        sandbox.write("main.leaf", format!("println({number})\n"));
        sandbox.leaf_command("run main.leaf").env("LEAF_CACHE_LIMIT", limit).run()
    };
    let size =
        || entries(&sandbox.cache()).iter().map(|e| e.metadata().unwrap().len()).sum::<u64>();
    run(0, "1G").prints("0\n");
    let limit = 3 * size();
    for number in 1..8 {
        run(number, &limit.to_string()).prints(&format!("{number}\n"));
        assert!((1..=limit).contains(&size()), "{} bytes, with a limit of {limit}", size());
    }
    run(8, "plenty").fails_with("LEAF_CACHE_LIMIT is `plenty`, which is not a size");
}

fn the_cache_is_under_home_by_default() {
    let sandbox = Sandbox::new("println(1)\n");
    let mut command = sandbox.leaf_command("run main.leaf");
    command.env("XDG_CACHE_HOME", "").env("HOME", sandbox.path("home")).run().prints("1\n");
    assert_ne!(entries(&sandbox.path("home/.cache/leaf")).len(), 0);
}

fn clean_empties_the_users_cache() {
    let sandbox = Sandbox::new("println(1)\n");
    sandbox.leaf("run main.leaf").prints("1\n");
    sandbox.leaf("clean").exits(0);
    assert!(!sandbox.cache().exists());
    assert_eq!(sandbox.leaf("clean main.leaf").exits(0).stderr, "note: removed 0.0 MiB\n");
}
