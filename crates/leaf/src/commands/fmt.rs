//! `leaf fmt`. A file that cannot be formatted is reported and left alone, and the rest go on.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use leaf_diagnostics::{Diagnostic, FileId, Sources};
use leaf_driver::{Error, Output, Result};
use leaf_fmt::FormatError;

use crate::Exit;
use crate::args::FmtArgs;
use crate::terminal::Terminal;

const STANDARD_INPUT: &str = "-";

/// Files are read one at a time, so each can have the same number.
const FILE: FileId = FileId(0);

pub(crate) fn fmt(args: &FmtArgs, terminal: &Terminal) -> Result<Exit> {
    let mut exit = Exit::Success;
    for path in files(&args.paths)? {
        let outcome = format_file(&path, args.check, terminal).unwrap_or_else(|error| {
            terminal.error(&error);
            if matches!(error, Error::Internal { .. }) {
                Exit::InternalError
            } else {
                Exit::Failure
            }
        });
        if outcome != Exit::Success && exit != Exit::InternalError {
            exit = outcome;
        }
    }
    Ok(exit)
}

fn files(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        if path == STANDARD_INPUT || !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let found =
            leaf_driver::source_files(path).map_err(|error| Error::io("read", path, &error))?;
        files.extend(found.iter().map(|file| file.strip_prefix(".").unwrap_or(file).to_owned()));
    }
    Ok(files)
}

fn format_file(path: &Path, only_checks: bool, terminal: &Terminal) -> Result<Exit> {
    let is_piped = path == STANDARD_INPUT;
    let name = if is_piped { "<stdin>".into() } else { path.to_string_lossy() };
    let refuse = |text: &str, errors: &[Diagnostic]| {
        let mut sources = Sources::default();
        sources.insert(FILE, &name, text);
        terminal.diagnostics(errors, &sources);
        Ok(Exit::Failure)
    };
    if !is_piped && path.extension().is_none_or(|extension| extension != "leaf") && path.exists() {
        let message = format!("`{name}` is not a `.leaf` file");
        return Err(Error::with_help(
            message,
            "`leaf fmt -` formats whatever is on standard input",
        ));
    }
    let bytes = if is_piped { read(io::stdin()) } else { File::open(path).and_then(read) };
    let bytes = bytes.map_err(|error| Error::io("read", &*name, &error))?;
    let text = match leaf_syntax::decode(&bytes, FILE) {
        Ok(text) => text,
        Err(error) => return refuse(&error.text, &[*error.diagnostic]),
    };
    let formatted = match leaf_fmt::format(&text, FILE) {
        Ok(formatted) => formatted,
        Err(FormatError::Syntax(errors)) => return refuse(&text, &errors),
        Err(error @ FormatError::Unfaithful) => {
            let activity = Some(format!("formatting `{name}`"));
            return Err(Error::Internal { message: error.to_string(), activity });
        }
    };
    let is_changed = formatted.as_bytes() != bytes;
    if only_checks && is_changed {
        Output::Stdout.write(format!("{name}\n").as_bytes(), false)?;
        return Ok(Exit::Failure);
    } else if is_piped && !only_checks {
        Output::Stdout.write(formatted.as_bytes(), false)?;
    } else if is_changed {
        leaf_driver::rewrite_source(path, &formatted)?;
    }
    Ok(Exit::Success)
}

/// Reads no more than it takes to tell that a file is too large.
fn read(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(leaf_syntax::MAX_FILE_SIZE as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
