//! Failures that concern no place in the source, and so are no diagnostics.

use std::path::Path;
use std::{fmt, io};

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    /// Something that the user can put right, such as a missing file or linker.
    Plain { message: String, help: Option<String> },
    /// A bug in the compiler.
    Internal { message: String, activity: Option<String> },
}

impl Error {
    pub fn new(message: impl Into<String>) -> Error {
        Error::Plain { message: message.into(), help: None }
    }

    pub fn with_help(message: impl Into<String>, help: impl Into<String>) -> Error {
        Error::Plain { message: message.into(), help: Some(help.into()) }
    }

    /// Reads as "cannot `verb` `path`: reason".
    pub fn io(verb: &str, path: impl AsRef<Path>, error: &io::Error) -> Error {
        Error::new(format!("cannot {verb} `{}`: {}", path.as_ref().display(), reason(error)))
    }
}

/// The system's words for an error, without its number.
fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_lowercase()
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Error::Plain { message, .. } | Error::Internal { message, .. }) = self;
        f.write_str(message)
    }
}

impl std::error::Error for Error {}
