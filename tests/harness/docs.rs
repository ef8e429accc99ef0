//! The programs of the documentation: those in `docs/examples`, and the fences of every page.
//!
//! They say what they expect in the comments that `tests/cases/README.md` describes. A fence marked
//! `leaf` is built and run; one marked `leaf,check` is only checked.

use std::fs;
use std::path::{Path, PathBuf};

use libtest_mimic::Trial;

use crate::cases::try_example;
use crate::support::{Sandbox, children, files_below, repository, trial, trials};

pub(crate) fn tests() -> Vec<Trial> {
    let mut tests = trials![links_lead_to_files_and_headings];
    for path in children(&repository("docs/examples")) {
        for (mode, flags) in [("debug", ""), ("release", "--release --check-heap")] {
            let (name, path) = (format!("{}::{mode}", name_of(&path)), path.clone());
            tests.push(trial(module_path!(), &name, move || try_example(&path, flags)));
        }
    }
    for page in pages() {
        for fence in fences(&fs::read_to_string(&page).unwrap()) {
            let name = format!("{}:{}", name_of(&page), fence.line);
            tests.push(trial(module_path!(), &name, move || fence.try_it()));
        }
    }
    tests
}

fn pages() -> Vec<PathBuf> {
    let files = [children(&repository("")), files_below(&repository("docs"))].concat();
    files.into_iter().filter(|file| file.extension().is_some_and(|it| it == "md")).collect()
}

fn name_of(path: &Path) -> String {
    path.strip_prefix(repository("")).unwrap().to_string_lossy().into_owned()
}

struct Fence {
    line: usize,
    language: String,
    program: String,
}

fn fences(page: &str) -> Vec<Fence> {
    let mut lines = (1..).zip(page.lines());
    let mut found = Vec::new();
    while let Some((line, opening)) = lines.find(|(_, text)| text.starts_with("```leaf")) {
        let body = lines.by_ref().map(|(_, text)| text).take_while(|&text| text != "```");
        let program = body.flat_map(|text| [text, "\n"]).collect();
        found.push(Fence { line, language: opening.trim_start_matches('`').to_owned(), program });
    }
    found
}

impl Fence {
    fn try_it(&self) {
        let sandbox = Sandbox::new(&self.program);
        let entry = if sandbox.path("main.leaf").exists() { "main.leaf" } else { "" };
        match self.language.as_str() {
            "leaf" => try_example(&sandbox.path(""), ""),
            "leaf,check" => sandbox.leaf(&format!("check {entry}")).prints(""),
            other => panic!("a fence is marked `leaf` or `leaf,check`, not `{other}`"),
        }
    }
}

fn links_lead_to_files_and_headings() {
    let mut broken = Vec::new();
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        // Every second piece is code, where `f[int](x)` is no link.
        let prose: String = text.split('`').step_by(2).collect();
        let targets = prose.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for target in targets.filter(|target| !target.contains("://")) {
            let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
            let path = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            if !path.exists() || !anchor.is_empty() && !has_heading(&path, anchor) {
                broken.push(format!("{}: {target}", name_of(&page)));
            }
        }
    }
    assert_eq!(broken, [""; 0]);
}

fn has_heading(page: &Path, anchor: &str) -> bool {
    let anchor_of = |heading: &str| -> String {
        let title = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        title.chars().filter(|&c| c.is_alphanumeric() || c == '-' || c == '_').collect()
    };
    let text = fs::read_to_string(page).unwrap();
    text.lines().any(|line| line.starts_with('#') && anchor_of(line) == anchor)
}
