//! The files that a package starts with.

use std::fs;
use std::path::Path;

use crate::manifest::is_package_name;
use crate::project::{MANIFEST, PACKAGE_ENTRY, SOURCE_FOLDER};
use crate::{Error, Result};

const LIBRARY: &str = r#"# A greeting for `name`.
pub fn greeting(name: str) -> str
  "Hello, {name}!"
end

test "a greeting names its reader"
  assertEq(greeting("Leaf"), "Hello, Leaf!")
end
"#;

const MAIN: &str = r#"fn main()
  println(greeting("world"))
end

"#;

/// Makes a package that is named after its folder, which must not exist yet.
pub fn create_package(folder: &Path, is_library: bool) -> Result<()> {
    let name = folder.file_name().and_then(|name| name.to_str()).filter(|it| is_package_name(it));
    let name = name.ok_or_else(|| {
        let message = format!("`{}` cannot be the name of a package", folder.display());
        Error::with_help(message, "a name has only letters, digits, `_` and `-`")
    })?;
    let source = match is_library {
        true => ("src/lib.leaf", LIBRARY.to_owned()),
        false => (PACKAGE_ENTRY, format!("{MAIN}{LIBRARY}")),
    };
    let manifest = format!("[package]\nname = \"{name}\"\nversion = \"0.1.0\"\n");
    let files = [(MANIFEST, manifest), (".gitignore", "/target\n".to_owned()), source];
    let create = || {
        folder.parent().map_or(Ok(()), fs::create_dir_all)?;
        fs::create_dir(folder)?;
        fs::create_dir(folder.join(SOURCE_FOLDER))?;
        files.iter().try_for_each(|(path, text)| fs::write(folder.join(path), text))
    };
    create().map_err(|error| Error::io("create", folder, &error))
}
