//! Identifiers, interned once for the whole process.
//!
//! A key's number depends on thread timing, so names order by their text and never by their key.

use std::cmp::Ordering;
use std::fmt;
use std::sync::LazyLock;

use lasso::{Spur, ThreadedRodeo};
use leaf_syntax::ast;
use rustc_hash::FxBuildHasher;

static INTERNER: LazyLock<ThreadedRodeo<Spur, FxBuildHasher>> =
    LazyLock::new(|| ThreadedRodeo::with_hasher(FxBuildHasher));

/// An identifier, which the parser has put in normalisation form C.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Name(Spur);

impl Name {
    pub fn new(text: &str) -> Name {
        Name(INTERNER.get_or_intern(text))
    }

    pub(crate) fn of(name: &ast::Name) -> Name {
        Name::new(&name.text())
    }

    pub(crate) fn or_missing(name: Option<ast::Name>) -> Name {
        name.as_ref().map_or_else(Name::missing, Name::of)
    }

    /// By convention, the names of types and variants do.
    pub(crate) fn starts_with_capital(self) -> bool {
        self.as_str().starts_with(char::is_uppercase)
    }

    /// Stands where a syntax error left no name. No identifier equals it.
    pub fn missing() -> Name {
        Name::new("")
    }

    pub fn is_missing(self) -> bool {
        self.as_str().is_empty()
    }

    pub fn as_str(self) -> &'static str {
        INTERNER.resolve(&self.0)
    }
}

impl Ord for Name {
    fn cmp(&self, other: &Name) -> Ordering {
        self.as_str().cmp(other.as_str())
    }
}

impl PartialOrd for Name {
    fn partial_cmp(&self, other: &Name) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

/// Where a module lies below its package's source root: `a.b` is `a/b.leaf`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ModulePath(pub Vec<Name>);

impl ModulePath {
    pub fn from_dotted(path: &str) -> ModulePath {
        ModulePath(path.split('.').map(Name::new).collect())
    }

    /// The file's path from the source root, such as `a/b.leaf`.
    pub fn file_name(&self) -> String {
        self.joined("/") + ".leaf"
    }

    fn joined(&self, separator: &str) -> String {
        self.0.iter().map(|name| name.as_str()).collect::<Vec<_>>().join(separator)
    }
}

impl fmt::Display for ModulePath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.joined("."))
    }
}
