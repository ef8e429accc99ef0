//! Whole files and folders. Each function but the last records its outcome.

use alloc::{ffi::CString, vec::Vec};
use core::ffi::{CStr, c_int};

use super::{read_more, without_byte_order_mark, write_all};
use crate::{
    list::List,
    status::{Failure, record},
    text::Text,
};

fn c_path(path: Text) -> Result<CString, Failure> {
    CString::new(path.as_bytes()).map_err(|_| Failure::NulInPath)
}

/// Makes a call that gives a negative number when it fails, again if it is interrupted.
fn call_on_path(path: Text, call: impl Fn(&CStr) -> c_int) -> Result<c_int, Failure> {
    let path = c_path(path)?;
    loop {
        match call(&path) {
            result @ 0.. => return Ok(result),
            _ if Failure::from_errno() == Failure::System(libc::EINTR) => {}
            _ => return Err(Failure::from_errno()),
        }
    }
}

fn with_file<T>(
    path: Text,
    flags: c_int,
    work: impl FnOnce(c_int) -> Result<T, Failure>,
) -> Result<T, Failure> {
    let flags = flags | libc::O_CLOEXEC | libc::O_NOCTTY;
    // SAFETY: the path is a C string.
    let file = call_on_path(path, |path| unsafe { libc::open(path.as_ptr(), flags, 0o666) })?;
    let outcome = work(file);
    // A network file system may report a full disk only now. An interrupted `close` has closed.
    // SAFETY: the descriptor is open, and is not used again.
    if unsafe { libc::close(file) } < 0 && Failure::from_errno() != Failure::System(libc::EINTR) {
        return outcome.and(Err(Failure::from_errno()));
    }
    outcome
}

fn read(path: Text) -> Result<Vec<u8>, Failure> {
    with_file(path, libc::O_RDONLY, |file| {
        let mut bytes = Vec::new();
        while read_more(file, &mut bytes)? {}
        Ok(bytes)
    })
}

#[unsafe(no_mangle)]
extern "C" fn leaf_read_file(path: Text) -> Text {
    record(read(path).and_then(|bytes| Text::decode(without_byte_order_mark(&bytes))))
}

/// Fills an empty list.
#[unsafe(no_mangle)]
extern "C" fn leaf_read_bytes(path: Text, list: &List) {
    list.fill(&record(read(path)));
}

#[unsafe(no_mangle)]
extern "C" fn leaf_write_file(path: Text, text: Text, append: bool) {
    let flags =
        libc::O_WRONLY | libc::O_CREAT | if append { libc::O_APPEND } else { libc::O_TRUNC };
    record(with_file(path, flags, |file| write_all(file, text.as_bytes())));
}

#[unsafe(no_mangle)]
extern "C" fn leaf_remove_path(path: Text) {
    // SAFETY: the path is a C string.
    record(call_on_path(path, |path| unsafe { libc::remove(path.as_ptr()) }));
}

#[unsafe(no_mangle)]
extern "C" fn leaf_create_dir(path: Text) {
    // SAFETY: the path is a C string.
    record(call_on_path(path, |path| unsafe { libc::mkdir(path.as_ptr(), 0o777) }));
}

/// Each name followed by `/`, which no name can hold.
#[unsafe(no_mangle)]
extern "C" fn leaf_list_dir(path: Text) -> Text {
    record(c_path(path).and_then(|path| names_in(&path)).map(|names| Text::decode_lossily(&names)))
}

fn names_in(path: &CStr) -> Result<Vec<u8>, Failure> {
    let mut names = Vec::new();
    // SAFETY: the folder is used only while open, and each entry only until the next is read.
    unsafe {
        let folder = libc::opendir(path.as_ptr());
        if folder.is_null() {
            return Err(Failure::from_errno());
        }
        let stopped_by = loop {
            // Only `errno` tells an error from the end.
            *libc::__errno_location() = 0;
            let entry = libc::readdir(folder);
            if entry.is_null() {
                break Failure::from_errno();
            }
            // An entry may be shorter than its type, so no reference to the array is made.
            let name = CStr::from_ptr((&raw const (*entry).d_name).cast()).to_bytes();
            if name != b"." && name != b".." {
                names.extend_from_slice(name);
                names.push(b'/');
            }
        };
        libc::closedir(folder);
        if stopped_by == Failure::System(0) { Ok(names) } else { Err(stopped_by) }
    }
}

#[unsafe(no_mangle)]
extern "C" fn leaf_path_exists(path: Text) -> bool {
    // SAFETY: the path is a C string.
    call_on_path(path, |path| unsafe { libc::access(path.as_ptr(), libc::F_OK) }).is_ok()
}

#[cfg(test)]
mod tests {
    use std::{ffi::OsStr, fs, os::unix::ffi::OsStrExt};

    use pretty_assertions::assert_eq;

    use super::*;
    use crate::status::leaf_status;

    #[test]
    fn odd_paths_and_contents_give_errors() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| Text::new(folder.path().join(name).to_str().unwrap());
        fs::write(folder.path().join("latin"), b"caf\xe9").unwrap();
        let statuses = ["absent", "latin", "latin\0tail", "."].map(|name| {
            leaf_read_file(path(name));
            leaf_status()
        });
        assert_eq!(statuses, [2, 4, 4, 5]);
        assert_eq!(["latin", "latin\0"].map(|name| leaf_path_exists(path(name))), [true, false]);
    }

    #[test]
    fn text_is_appended_and_read_back_without_its_mark() {
        let folder = tempfile::tempdir().unwrap();
        let path = Text::new(folder.path().join("notes").to_str().unwrap());
        leaf_write_file(path, Text::new("\u{feff}one\r\n"), true);
        leaf_write_file(path, Text::new("two"), true);
        assert_eq!((leaf_read_file(path).as_str(), leaf_status()), ("one\r\ntwo", 0));
    }

    #[test]
    fn a_full_disk_is_a_failure() {
        leaf_write_file(Text::new("/dev/full"), Text::new("lost"), false);
        assert_eq!(leaf_status(), 5);
    }

    #[test]
    fn a_name_that_is_not_utf8_is_still_listed() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join(OsStr::from_bytes(b"a\xff")), "").unwrap();
        let names = leaf_list_dir(Text::new(folder.path().to_str().unwrap()));
        assert_eq!(names.as_str(), "a\u{fffd}/");
    }
}
