//! Reading `leaf.toml`. Every mistake is reported at its place, and reading goes on.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::PathBuf;

use leaf_diagnostics::{Diagnostic, FileId, Lint, Span, TextRange, TextSize};
use leaf_hir::{Name, nearest_name};
use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};
use unicode_ident::is_xid_continue;
use unicode_normalization::UnicodeNormalization;

use crate::{Level, codes};

#[derive(Debug, Default)]
pub(crate) struct Manifest {
    pub(crate) name: Option<String>,
    pub(crate) dependencies: Vec<Dependency>,
    pub(crate) lints: BTreeMap<Lint, Level>,
    /// C libraries, named as after `-l`.
    pub(crate) libraries: Vec<String>,
    /// Folders that hold C libraries, from the manifest's folder.
    pub(crate) search: Vec<PathBuf>,
}

#[derive(Clone, Debug)]
pub(crate) struct Dependency {
    pub(crate) name: Name,
    /// From the manifest's folder.
    pub(crate) path: PathBuf,
    pub(crate) path_span: Span,
}

impl Manifest {
    pub(crate) fn parse(text: &str, file: FileId, errors: &mut Vec<Diagnostic>) -> Manifest {
        let mut reader = Reader { file, errors, manifest: Manifest::default() };
        match DeTable::parse(text) {
            Ok(document) => reader.document(document.get_ref()),
            Err(error) => {
                let span = reader.span(error.span().unwrap_or_default());
                let message = format!("this is not valid TOML: {}", error.message());
                reader.errors.push(Diagnostic::error(codes::MALFORMED_MANIFEST, span, message));
            }
        }
        reader.manifest
    }
}

type Key<'a> = Spanned<DeString<'a>>;
type Value<'a> = Spanned<DeValue<'a>>;

/// Keys of `[package]` that are there for people to read.
const DESCRIPTIVE_KEYS: [&str; 4] = ["version", "description", "license", "repository"];

struct Reader<'a> {
    file: FileId,
    errors: &'a mut Vec<Diagnostic>,
    manifest: Manifest,
}

impl Reader<'_> {
    fn document(&mut self, document: &DeTable<'_>) {
        for (key, value) in document {
            let read_entry = match key.get_ref().as_ref() {
                "package" => Self::package_entry,
                "dependencies" => Self::dependency,
                "lints" => Self::lint,
                "link" => Self::link_entry,
                _ => {
                    self.unknown("table", key, &["package", "dependencies", "lints", "link"]);
                    continue;
                }
            };
            match value.get_ref().as_table() {
                Some(table) => table.iter().for_each(|(key, value)| read_entry(self, key, value)),
                None => self.expected(&format!("a table, written `[{key}]`"), value),
            }
        }
    }

    fn package_entry(&mut self, key: &Key<'_>, value: &Value<'_>) {
        match key.get_ref().as_ref() {
            "name" => match value.get_ref().as_str() {
                Some(name) if is_package_name(name) => {
                    self.manifest.name = Some(name.nfc().collect())
                }
                _ => self.expected("a name in quotes, of letters, digits, `_` and `-`", value),
            },
            "authors" => _ = self.strings(value),
            key if DESCRIPTIVE_KEYS.contains(&key) => _ = self.string(value),
            _ => self.unknown("key", key, &[&["name", "authors"], &DESCRIPTIVE_KEYS[..]].concat()),
        }
    }

    fn dependency(&mut self, key: &Key<'_>, value: &Value<'_>) {
        let name = key.get_ref().as_ref();
        if !is_package_name(name) || name.contains('-') || name.starts_with(char::is_numeric) {
            let message = format!("`{name}` cannot start a `use`: name it as you would a variable");
            return self.bad_value(key.span(), message);
        }
        if matches!(name, "std" | "ext") {
            return self.bad_value(key.span(), format!("the name `{name}` belongs to Leaf itself"));
        }
        let table = value.get_ref().as_table().filter(|table| !table.is_empty());
        let Some(table) = table else {
            return self.expected("a dependency, written `{ path = \"folder\" }`", value);
        };
        for (key, value) in table {
            if key.get_ref() != "path" {
                self.unknown("key", key, &["path"]);
            } else if let Some(path) = self.string(value) {
                let (name, path_span) = (Name::new(name), self.span(value.span()));
                self.manifest.dependencies.push(Dependency { name, path: path.into(), path_span });
            }
        }
    }

    fn lint(&mut self, key: &Key<'_>, value: &Value<'_>) {
        let Some(lint) = Lint::from_name(key.get_ref()) else {
            return self.unknown("warning", key, &Lint::ALL.map(Lint::name));
        };
        match Level::ALL.into_iter().find(|level| value.get_ref().as_str() == Some(level.name())) {
            Some(level) => _ = self.manifest.lints.insert(lint, level),
            None => self.expected(r#"`"allow"`, `"warn"` or `"deny"`"#, value),
        }
    }

    fn link_entry(&mut self, key: &Key<'_>, value: &Value<'_>) {
        match key.get_ref().as_ref() {
            "libraries" => self.manifest.libraries = self.strings(value),
            "search" => {
                self.manifest.search = self.strings(value).iter().map(PathBuf::from).collect();
            }
            _ => self.unknown("key", key, &["libraries", "search"]),
        }
    }

    fn string(&mut self, value: &Value<'_>) -> Option<String> {
        let string = value.get_ref().as_str();
        if string.is_none() {
            self.expected("a string in quotes", value);
        }
        string.map(str::to_owned)
    }

    fn strings(&mut self, value: &Value<'_>) -> Vec<String> {
        let Some(items) = value.get_ref().as_array() else {
            self.expected(r#"a list of strings, written `["a", "b"]`"#, value);
            return Vec::new();
        };
        items.iter().filter_map(|item| self.string(item)).collect()
    }

    fn unknown(&mut self, what: &str, key: &Key<'_>, known: &[&str]) {
        let span = self.span(key.span());
        let error = Diagnostic::error(codes::UNKNOWN_KEY, span, format!("unknown {what} `{key}`"));
        self.errors.push(match nearest_name(key.get_ref(), known.iter().copied()) {
            Some(near) => error.with_fix(format!("did you mean `{near}`?"), span, near),
            None => error.with_help(format!("allowed here: `{}`", known.join("`, `"))),
        });
    }

    fn expected(&mut self, form: &str, value: &Value<'_>) {
        self.bad_value(value.span(), format!("expected {form}"));
    }

    fn bad_value(&mut self, range: Range<usize>, message: String) {
        self.errors.push(Diagnostic::error(codes::BAD_VALUE, self.span(range), message));
    }

    fn span(&self, range: Range<usize>) -> Span {
        let [start, end] = [range.start, range.end].map(|offset| TextSize::new(offset as u32));
        Span { file: self.file, range: TextRange::new(start, end) }
    }
}

/// A package's name is also that of its program's file.
pub(crate) fn is_package_name(name: &str) -> bool {
    !name.is_empty() && name.chars().all(|c| is_xid_continue(c) || c == '-')
}
