//! Objects and programs kept on disk between builds.
//!
//! An entry is named by the hash of all that went into it, appears by one rename, and ends in a
//! checksum of its name and contents. So whatever happens to the folder (two builds at once, a
//! killed build, damage, no permission) costs a build time and nothing else.

use std::fs::{self, File, OpenOptions};
use std::hash::Hash;
use std::io::{self, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{env, fmt};

use xxhash_rust::xxh3::Xxh3;

use crate::output::{TEMPORARY_PREFIX, write_atomically};
use crate::{Error, Project, Result};

const DEFAULT_LIMIT: u64 = 1 << 30;
/// A file with one byte for each [`BLOCK`] stored since the last trim. Appending needs no lock,
/// and it spares most builds a walk over the folder.
const LEDGER: &str = "ledger";
const BLOCK: u64 = 4096;
/// No build takes this long to write one entry, so an older temporary file was left by a killed one.
const ABANDONED_AFTER: Duration = Duration::from_secs(60 * 60);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key(u128);

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:032x}", self.0)
    }
}

pub struct Cache {
    /// With no folder, nothing is kept.
    folder: Option<PathBuf>,
    /// In bytes.
    limit: u64,
    /// Tells this build of the compiler, with its runtime, from every other.
    compiler: Option<(u64, u64, i64, i64)>,
}

impl Cache {
    /// A package's cache is in its `target`; lone files share the user's.
    pub fn of(project: &Project) -> Result<Cache> {
        match project.target_folder() {
            Some(target) => Cache::at(Some(target.join("cache"))),
            None => Cache::of_user(),
        }
    }

    pub fn of_user() -> Result<Cache> {
        let variable = |name| env::var_os(name).map(PathBuf::from).filter(|p| p.is_absolute());
        let base = variable("XDG_CACHE_HOME").or_else(|| Some(variable("HOME")?.join(".cache")));
        Cache::at(base.map(|base| base.join("leaf")))
    }

    /// Where the entries are kept, if anywhere.
    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    fn at(folder: Option<PathBuf>) -> Result<Cache> {
        let compiler = (fs::metadata("/proc/self/exe")
            .or_else(|_| fs::metadata(env::current_exe()?)))
        .map(|data| (data.ino(), data.len(), data.mtime(), data.mtime_nsec()))
        .ok();
        Ok(Cache { folder: folder.filter(|_| compiler.is_some()), limit: limit()?, compiler })
    }

    pub(crate) fn key(&self, inputs: impl Hash) -> Key {
        let mut hasher = Xxh3::new();
        (env!("CARGO_PKG_VERSION"), self.compiler, inputs).hash(&mut hasher);
        Key(hasher.digest128())
    }

    pub(crate) fn get(&self, key: Key) -> Option<Vec<u8>> {
        let path = self.path(key).filter(|path| path.is_file())?;
        let mut bytes = fs::read(&path).ok()?;
        let (contents, trailer) = bytes.split_last_chunk()?;
        if *trailer != checksum(key, contents) {
            tracing::info!("{} is damaged", path.display());
            return None;
        }
        bytes.truncate(contents.len());
        // Trimming goes by this time.
        _ = File::open(&path).and_then(|file| file.set_modified(SystemTime::now()));
        Some(bytes)
    }

    /// Says whether the entry was stored.
    pub(crate) fn put(&self, key: Key, contents: &[u8]) -> bool {
        let Some(folder) = &self.folder else { return false };
        let stored = store(folder, key, contents);
        stored.inspect_err(|error| tracing::info!("cannot write the cache: {error}")).is_ok()
    }

    /// An entry that is a program can be run in place: the loader ignores the checksum after it.
    pub(crate) fn path(&self, key: Key) -> Option<PathBuf> {
        Some(self.folder.as_ref()?.join(key.to_string()))
    }

    /// Once a quarter of the limit has been stored, removes the entries used longest ago until
    /// three quarters are left.
    pub(crate) fn trim(&self) {
        let Some(folder) = &self.folder else { return };
        let ledger = folder.join(LEDGER);
        if fs::metadata(&ledger).map_or(0, |data| data.len() * BLOCK) <= self.limit / 4 {
            return;
        }
        _ = fs::remove_file(ledger);
        let mut files = own_files(folder).unwrap_or_default();
        files.sort_by_key(|file| std::cmp::Reverse(file.used));
        let mut kept = 0;
        for file in files {
            let is_unwanted = if file.is_temporary {
                file.used.elapsed().is_ok_and(|age| age > ABANDONED_AFTER)
            } else {
                kept += file.size.next_multiple_of(BLOCK);
                kept > self.limit / 4 * 3
            };
            if is_unwanted {
                _ = fs::remove_file(file.path);
            }
        }
    }

    /// Removes every entry and gives the bytes freed. Files that are not ours stay.
    pub fn clear(&self) -> Result<u64> {
        let Some(folder) = self.folder.as_ref().filter(|folder| folder.is_dir()) else {
            return Ok(0);
        };
        let files = own_files(folder).map_err(|error| Error::io("read", folder, &error))?;
        for file in &files {
            match fs::remove_file(&file.path) {
                Err(error) if error.kind() != io::ErrorKind::NotFound => {
                    return Err(Error::io("remove", &file.path, &error));
                }
                _ => {}
            }
        }
        _ = fs::remove_file(folder.join(LEDGER));
        _ = fs::remove_dir(folder);
        Ok(files.iter().map(|file| file.size).sum())
    }
}

fn limit() -> Result<u64> {
    let Some(text) = env::var_os("LEAF_CACHE_LIMIT") else { return Ok(DEFAULT_LIMIT) };
    let text = text.to_string_lossy();
    let (digits, shift) = [('K', 10), ('M', 20), ('G', 30)]
        .into_iter()
        .find_map(|(unit, shift)| Some((text.strip_suffix(unit)?, shift)))
        .unwrap_or((&text, 0));
    digits.parse().map(|count: u64| count.saturating_mul(1 << shift)).map_err(|_| {
        let message = format!("LEAF_CACHE_LIMIT is `{text}`, which is not a size");
        Error::with_help(message, "give a number of bytes, or one such as `500M` or `2G`")
    })
}

fn checksum(key: Key, contents: &[u8]) -> [u8; 16] {
    let mut hasher = Xxh3::new();
    hasher.update(&key.0.to_le_bytes());
    hasher.update(contents);
    hasher.digest128().to_le_bytes()
}

fn store(folder: &Path, key: Key, contents: &[u8]) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let mut ledger = OpenOptions::new().create(true).append(true).open(folder.join(LEDGER))?;
    ledger.write_all(&vec![b'.'; contents.len() / BLOCK as usize + 1])?;
    write_atomically(&folder.join(key.to_string()), &[contents, &checksum(key, contents)], true)
}

struct OwnFile {
    path: PathBuf,
    size: u64,
    used: SystemTime,
    is_temporary: bool,
}

/// The entries and temporary files of a folder, known by their names.
fn own_files(folder: &Path) -> io::Result<Vec<OwnFile>> {
    let describe = |entry: fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let is_temporary = name.starts_with(TEMPORARY_PREFIX);
        let is_entry = name.len() == 32 && name.bytes().all(|byte| byte.is_ascii_hexdigit());
        let data = entry.metadata().ok().filter(|d| d.is_file() && (is_entry || is_temporary))?;
        let used = data.modified().ok()?;
        Some(OwnFile { path: entry.path(), size: data.len(), used, is_temporary })
    };
    Ok(fs::read_dir(folder)?.flatten().filter_map(describe).collect())
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    fn cache(folder: &Path, limit: u64) -> Cache {
        Cache { folder: Some(folder.to_owned()), limit, compiler: Some((1, 1, 1, 1)) }
    }

    #[test]
    fn another_compiler_has_other_keys() {
        let ours = cache(Path::new(""), 0);
        let theirs = Cache { compiler: Some((1, 1, 1, 2)), ..cache(Path::new(""), 0) };
        assert_ne!(ours.key("unit"), theirs.key("unit"));
    }

    #[test]
    fn trimming_keeps_what_was_used_last() {
        let folder = tempfile::tempdir().unwrap();
        let cache = cache(folder.path(), 4 * BLOCK);
        let age = |path: PathBuf, seconds| {
            let time = SystemTime::UNIX_EPOCH + Duration::from_secs(seconds);
            File::open(path).unwrap().set_modified(time).unwrap();
        };
        for number in 0..6_u64 {
            cache.put(cache.key(number), b"object");
            age(cache.path(cache.key(number)).unwrap(), number);
        }
        let others = [".leaf-old", ".leaf-new", "notes"].map(|name| folder.path().join(name));
        others.iter().for_each(|path| fs::write(path, "").unwrap());
        age(others[0].clone(), 0);
        age(others[2].clone(), 0);

        cache.get(cache.key(1_u64));
        cache.trim();
        let kept: Vec<u64> = (0..6).filter(|n| cache.get(cache.key(n)).is_some()).collect();
        assert_eq!(kept, [1, 4, 5]);
        assert_eq!(others.map(|path| path.exists()), [false, true, true]);
    }
}
