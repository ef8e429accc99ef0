//! Programs that say, in comments, what the checker should make of them.
//!
//! `#! E0200 words` expects that error on its line, with the words in its message, and no other line
//! may have one. `#: type` expects the type of the first variable that its line declares.

mod conformance;
mod declarations;
mod habits;
mod inference;
mod limits;

use leaf_diagnostics::Diagnostic;
use leaf_hir::fixture::Fixture;
use leaf_hir::{Db, Module, bodies, body, body_source_map, global_source, item_tree, std_package};
use pretty_assertions::assert_eq;

use crate::{body_diagnostics, global_ty, infer, module_diagnostics, program_diagnostics};

fn fixture(source: &str) -> Fixture {
    Fixture::new(leaf_std::MODULES, source)
}

fn errors_in(db: &dyn Db, modules: &[Module]) -> Vec<Diagnostic> {
    let mut all = Vec::new();
    for &module in modules {
        all.extend(leaf_hir::module_diagnostics(db, module));
        all.extend(module_diagnostics(db, module));
        for &owner in bodies(db, module) {
            all.extend_from_slice(leaf_hir::body_diagnostics(db, owner));
            all.extend(body_diagnostics(db, owner));
        }
    }
    all.extend(program_diagnostics(db, modules));
    all.retain(Diagnostic::is_error);
    all
}

/// The errors of a program, one to a line.
fn errors(source: &str) -> String {
    let fixture = fixture(source);
    fixture.render(&errors_in(&fixture.db, &fixture.modules))
}

/// The type of each variable of the entry module, after the offset of its name.
fn variable_types(fixture: &Fixture) -> Vec<(usize, String)> {
    let db = &fixture.db;
    let mut all = Vec::new();
    for &global in &item_tree(db, fixture.entry).globals {
        all.push((global_source(db, global).name, global_ty(db, global)));
    }
    for &owner in bodies(db, fixture.entry) {
        for (local, _) in body(db, owner).locals.iter() {
            all.push((body_source_map(db, owner).local(local), infer(db, owner).local_ty(local)));
        }
    }
    all.sort_by_key(|(span, _)| span.range.start());
    all.into_iter().map(|(span, ty)| (span.range.start().into(), ty.display(db))).collect()
}

/// Compares the entry module's comments with what they should be.
#[track_caller]
fn check(source: &str) {
    let fixture = fixture(source);
    let text = fixture.entry.text(&fixture.db);
    let line_of = |offset: usize| text[..offset].matches('\n').count();
    let (errors, types) = (errors_in(&fixture.db, &fixture.modules), variable_types(&fixture));
    let entry = fixture.entry.file(&fixture.db);
    let (errors, elsewhere): (Vec<_>, Vec<_>) =
        errors.into_iter().partition(|error| error.primary.span.file == entry);
    assert_eq!(fixture.render(&elsewhere), "");

    let mut actual = String::new();
    for (number, line) in text.lines().enumerate() {
        let (code, comment) = line.split_once(" #").unwrap_or((line, ""));
        actual += code;
        for error in
            errors.iter().filter(|it| line_of(it.primary.span.range.start().into()) == number)
        {
            let leaf_diagnostics::Kind::Error(error_code) = error.kind else { continue };
            let words = comment.strip_prefix(&format!("! {error_code}"));
            let words = words.filter(|words| error.message.contains(words.trim()));
            let message = format!(" {}", error.message);
            actual += &format!(" #! {error_code}{}", words.unwrap_or(&message));
        }
        if comment.starts_with(':') {
            let declared = types.iter().find(|(offset, _)| line_of(*offset) == number);
            actual += &format!(" #: {}", declared.map_or("nothing", |(_, ty)| ty));
        }
        actual += "\n";
    }
    assert_eq!(text.trim_end(), actual.trim_end());
}

#[test]
fn std_has_no_errors() {
    let fixture = fixture("");
    let modules = std_package(&fixture.db).modules(&fixture.db).values().copied();
    assert_eq!(fixture.render(&errors_in(&fixture.db, &modules.collect::<Vec<_>>())), "");
}
