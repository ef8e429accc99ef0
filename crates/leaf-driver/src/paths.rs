//! How paths are spelt: in messages, and in what the compiler writes.

use std::iter;
use std::path::{Component, Path, PathBuf};
use std::str::FromStr;

/// Replaces the start of the paths that end up in a program, written `FROM=TO`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remapping {
    from: PathBuf,
    to: PathBuf,
}

impl FromStr for Remapping {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (from, to) = text.rsplit_once('=').ok_or("expected FROM=TO")?;
        Ok(Remapping { from: from.into(), to: to.into() })
    }
}

/// Applies the last remapping that fits.
pub(crate) fn remap(path: &Path, remappings: &[Remapping]) -> String {
    let remapped = remappings.iter().rev().find_map(|Remapping { from, to }| {
        let rest = path.strip_prefix(from).ok()?;
        Some(to.components().chain(rest.components()).collect::<PathBuf>())
    });
    remapped.as_deref().unwrap_or(path).to_string_lossy().into_owned()
}

/// An absolute path with no `.` or `..`. Links are followed only where a `..` makes that matter,
/// so that the name stays the one that the user knows.
pub(crate) fn resolve(base: &Path, path: &Path) -> PathBuf {
    let mut resolved = PathBuf::new();
    for component in base.join(path).components() {
        if component != Component::ParentDir {
            resolved.push(component);
            continue;
        }
        if resolved.is_symlink() {
            resolved = resolved.canonicalize().unwrap_or(resolved);
        }
        resolved.pop();
    }
    resolved
}

/// The way from the folder `base` to `path`. Both are absolute.
pub(crate) fn relative(base: &Path, path: &Path) -> PathBuf {
    let shared =
        iter::zip(base.components(), path.components()).take_while(|(a, b)| a == b).count();
    let up = base.components().skip(shared).map(|_| Component::ParentDir);
    let way: PathBuf = up.chain(path.components().skip(shared)).collect();
    if way.as_os_str().is_empty() { ".".into() } else { way }
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    #[test]
    fn the_last_remapping_of_whole_components_wins() {
        let remappings = ["/a=/one", "/a/b=two", "/a/b/c=", "/x=y=/z"].map(|r| r.parse().unwrap());
        let remapped =
            ["/a/m.leaf", "/a/b/m.leaf", "/a/b", "/a/b/c/m.leaf", "/ab/m.leaf", "/x=y/m"]
                .map(|path| remap(Path::new(path), &remappings));
        assert_eq!(remapped, ["/one/m.leaf", "two/m.leaf", "two", "m.leaf", "/ab/m.leaf", "/z/m"]);
    }

    #[test]
    fn a_relative_path_resolves_to_where_it_came_from() {
        let base = Path::new("/no/such/folder");
        for way in [".", "m.leaf", "../other/m.leaf", "../../../m.leaf"].map(Path::new) {
            assert_eq!(relative(base, &resolve(base, way)), way);
        }
    }
}
