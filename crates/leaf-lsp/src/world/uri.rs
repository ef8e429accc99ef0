//! The protocol's names for files, to paths and back.

use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// Where a buffer that is no file is taken to be. Nothing on disk can lie below it.
const NOWHERE: &str = "/dev/null";

pub(super) fn to_path(uri: &Uri) -> PathBuf {
    if uri.scheme().is_some_and(|scheme| scheme.as_str().eq_ignore_ascii_case("file")) {
        let path = OsString::from_vec(percent_decode_str(uri.path().as_str()).collect());
        return Path::new("/").join(path).components().collect();
    }
    let name = percent_encode(uri.as_str().as_bytes(), NON_ALPHANUMERIC);
    Path::new(NOWHERE).join(format!("{name}.leaf"))
}

pub(super) fn from_path(path: &Path) -> Uri {
    let text = format!("file://{}", percent_encode(path.as_os_str().as_bytes(), ESCAPED));
    text.parse().expect("every character that a URI cannot hold is escaped")
}
