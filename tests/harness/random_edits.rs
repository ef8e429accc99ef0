//! Seeded random edits to a program. After each, three builds must be the same bytes: one by a
//! watching compiler, one from a warm cache, and one from nothing. The program must also print
//! what its model says.

use std::collections::BTreeMap;
use std::fs;

use fastrand::Rng;
use libtest_mimic::Trial;

use crate::support::{Run, Sandbox, trial};
use crate::watching::next_round;

const EDITS: usize = 14;

pub(crate) fn tests() -> Vec<Trial> {
    let runs = [(1, "debug", ""), (2, "debug", ""), (3, "release", "--release")];
    let test = |(seed, mode, flags)| {
        trial(module_path!(), &format!("seed-{seed}-{mode}"), move || edit_at_random(seed, flags))
    };
    runs.map(test).into()
}

/// A type with one of its values, as source, and that value's text.
#[derive(Clone, Copy, PartialEq)]
struct Value {
    ty: &'static str,
    source: &'static str,
    shown: &'static str,
}

const VALUES: [Value; 6] = [
    Value { ty: "int", source: "7", shown: "7" },
    Value { ty: "bool", source: "true", shown: "true" },
    Value { ty: "float", source: "2.5", shown: "2.5" },
    Value { ty: "str", source: "\"a\" + \"b\"", shown: "\"ab\"" },
    Value { ty: "List[int]", source: "[1, 2]", shown: "[1, 2]" },
    Value { ty: "(int, str?)", source: "(3, Some(\"c\"))", shown: "(3, Some(\"c\"))" },
];

/// One module. `main` reads its struct's last field, so a stale layout shows.
#[derive(Clone, Default)]
struct Part {
    blank_lines: usize,
    constant: u32,
    parameters: u32,
    fields: Vec<Value>,
    /// The arguments with which it calls the generic function of `common`.
    instantiations: Vec<Value>,
}

impl Part {
    fn source(&self) -> String {
        let fields = || self.fields.iter().enumerate();
        let declared: String =
            fields().map(|(n, field)| format!("  f{n}: {}\n", field.ty)).collect();
        let given: String =
            fields().map(|(n, field)| format!("f{n}: {}, ", field.source)).collect();
        let parameters: String = (0..self.parameters).map(|n| format!("p{n}: int, ")).collect();
        let sum: String = (0..self.parameters).map(|n| format!(" + p{n}")).collect();
        let calls: String =
            self.instantiations.iter().map(|v| format!("  common.show({})\n", v.source)).collect();
        format!(
            "use common\n{}\
             pub struct Record\n{declared}  pub last: int\nend\n\
             pub fn make({parameters}) -> Record\n{calls}  Record {{ {given}last: {}{sum} }}\nend\n",
            "\n".repeat(self.blank_lines),
            self.constant,
        )
    }

    fn use_in_main(&self, name: &str) -> String {
        let arguments = "10, ".repeat(self.parameters as usize);
        format!("{name}Record = {name}.make({arguments})\nprintln({name}Record.last)\n")
    }

    fn output(&self) -> String {
        let shown: String =
            self.instantiations.iter().map(|v| format!("[{}]\n", v.shown)).collect();
        format!("{shown}{}\n", self.constant + 10 * self.parameters)
    }
}

struct Model {
    parts: BTreeMap<String, Part>,
}

impl Model {
    /// The kinds of edit take turns, so that a short run has them all.
    fn edit(&mut self, turn: usize, rng: &mut Rng) {
        let name = rng.choice(Vec::from_iter(self.parts.keys())).unwrap().clone();
        let part = self.parts.get_mut(&name).unwrap();
        let value = rng.choice(VALUES).unwrap();
        match turn % 7 {
            0 => part.fields.insert(rng.usize(..=part.fields.len()), value),
            1 => part.instantiations.push(value),
            2 => {
                let copy = part.clone();
                self.parts.insert(format!("{}{turn}", rng.lowercase()), copy);
            }
            3 => part.constant += rng.u32(1..100),
            4 => part.parameters = (part.parameters + rng.u32(1..4)) % 4,
            5 => part.blank_lines += rng.usize(1..4),
            _ => _ = self.parts.remove(&name),
        }
    }

    /// With `main.leaf` last.
    fn files(&self) -> Vec<(String, String)> {
        let uses: String = self.parts.keys().map(|name| format!("use {name}\n")).collect();
        let calls: String = self.parts.iter().map(|(name, part)| part.use_in_main(name)).collect();
        let parts = self.parts.iter().map(|(name, part)| (format!("{name}.leaf"), part.source()));
        parts.chain([("main.leaf".to_owned(), uses + &calls)]).collect()
    }
}

fn edit_at_random(seed: u64, flags: &str) {
    let mut rng = Rng::with_seed(seed);
    let mut model = Model { parts: ["one", "two"].map(|n| (n.to_owned(), Part::default())).into() };
    let sandbox = Sandbox::empty();
    sandbox.write("common.leaf", "pub fn show[T: ToString](value: T) println([value])\n");
    model.files().iter().for_each(|(path, text)| sandbox.write(path, text));

    let build = |output: &str| {
        let mut command = sandbox.leaf_command(&format!("build main.leaf -o {output} {flags}"));
        command.env("XDG_CACHE_HOME", sandbox.path(format!("{output}-cache")));
        command
    };
    let watcher = build("watched").arg("--watch").start();
    next_round(&watcher);

    for turn in 0..EDITS {
        let old = BTreeMap::from_iter(model.files());
        model.edit(turn, &mut rng);
        let new = model.files();
        for (path, text) in new.iter().filter(|(path, text)| old.get(path) != Some(text)) {
            sandbox.write(path, text);
            // A new file is not watched until `main` uses it.
            if old.contains_key(path) {
                next_round(&watcher);
            }
        }
        for path in old.keys().filter(|&path| new.iter().all(|(kept, _)| kept != path)) {
            fs::remove_file(sandbox.path(path)).unwrap();
        }

        build("cached").run().prints("");
        build("clean").run().prints("");
        fs::remove_dir_all(sandbox.path("clean-cache")).unwrap();
        for other in ["cached", "watched"] {
            assert!(sandbox.read(other) == sandbox.read("clean"), "{other} differs at edit {turn}");
        }
        sandbox.run("cached").prints(&model.parts.values().map(Part::output).collect::<String>());
    }
}
