//! `leaf doc`

use std::fs;
use std::path::{Path, PathBuf};

use leaf_doc::{Module, Origin};
use leaf_driver::{Error, Output, Result};

use crate::Exit;
use crate::args::DocArgs;
use crate::session::Session;
use crate::terminal::Terminal;

/// The folder in `target` that takes the pages.
pub(super) const FOLDER: &str = "doc";

const STD_TITLE: &str = "The Leaf library";
const STD_INTRODUCTION: &str = "\
What the `std.prelude` modules hold is in scope everywhere. Any other module needs a `use`, such as
`use std.fs`. `leaf doc --std` makes this reference from the comments in the library's source.";

pub(crate) fn doc(args: &DocArgs, terminal: &Terminal) -> Result<Exit> {
    let publish = |title: &str, introduction, mut modules: Vec<Module>, usual_folder| {
        modules.retain(|module| !module.is_empty());
        if args.markdown {
            let page = leaf_doc::markdown(title, introduction, &modules);
            return Output::Stdout.write(page.as_bytes(), false);
        }
        if modules.is_empty() {
            terminal.note("there is no `pub` item to document");
        }
        let folder = args.output.clone().unwrap_or(usual_folder);
        let start = write_site(&folder, &leaf_doc::html(title, introduction, &modules))?;
        terminal.note(&format!("wrote `{}`", start.display()));
        Ok(())
    };
    if args.std {
        let mut sources = leaf_std::MODULES.to_vec();
        sources.sort_by_key(|&(path, _)| !path.starts_with("prelude."));
        let read =
            |&(path, text): &(&str, &str)| Module::read(&format!("std.{path}"), text, Origin::Std);
        publish(
            STD_TITLE,
            STD_INTRODUCTION,
            sources.iter().map(read).collect(),
            "target/doc-std".into(),
        )?;
        return Ok(Exit::Success);
    }
    Session::new(&args.source, terminal)?.including(&["src"])?.drive(|round| {
        if round.check().is_none() {
            return Ok(None);
        }
        let sources = round.workspace.own_sources();
        let modules = sources.iter().map(|(path, text)| Module::read(path, text, Origin::User));
        let target = round.workspace.project().target_folder().unwrap_or("target".into());
        publish(&round.workspace.program_name(), "", modules.collect(), target.join(FOLDER))
            .map(Some)
    })
}

/// Gives the path of the page to open.
fn write_site(folder: &Path, pages: &[leaf_doc::Page]) -> Result<PathBuf> {
    fs::create_dir_all(folder).map_err(|error| Error::io("create", folder, &error))?;
    remove_pages(folder)?;
    for page in pages {
        Output::File(folder.join(&page.name)).write(page.contents.as_bytes(), false)?;
    }
    Ok(folder.join(&pages[0].name))
}

/// Removes what an earlier run wrote, if the folder is there, and gives the bytes freed.
pub(super) fn remove_pages(folder: &Path) -> Result<u64> {
    let mut freed = 0;
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().to_str().is_some_and(leaf_doc::is_page_name) {
            freed += entry.metadata().map_or(0, |data| data.len());
            fs::remove_file(entry.path())
                .map_err(|error| Error::io("remove", entry.path(), &error))?;
        }
    }
    Ok(freed)
}
