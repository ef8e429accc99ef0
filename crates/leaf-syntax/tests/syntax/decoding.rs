//! Files as people save them.

use leaf_diagnostics::FileId;
use leaf_syntax::{MAX_FILE_SIZE, decode};
use pretty_assertions::assert_eq;

const CLEAN: &str = "a = \"é🌱\"\nb = 2\n";

fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes_of).collect()
}

/// The text before the error, and its message.
fn failure(bytes: &[u8]) -> (String, String) {
    let error = decode(bytes, FileId(0)).unwrap_err();
    let start = error.diagnostic.primary.span.range.start();
    (error.text[..start.into()].to_owned(), error.diagnostic.message)
}

#[test]
fn every_ordinary_form_reads_as_the_clean_file() {
    for line_end in ["\n", "\r\n", "\r"] {
        let text = CLEAN.replace('\n', line_end);
        let marked = format!("\u{feff}{text}");
        let (little, big) = (utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes));
        for bytes in [text.into_bytes(), marked.into_bytes(), little, big] {
            assert_eq!(decode(&bytes, FileId(0)).as_deref(), Ok(CLEAN));
        }
    }
}

#[test]
fn an_error_names_the_place_and_the_likely_encoding() {
    let (before, message) = failure(b"a\r\n# caf\xe9\r\n");
    assert_eq!(before, "a\n# caf");
    assert_eq!(
        message,
        "this file is not UTF-8 (byte 0xE9): it looks like Latin-1 or Windows-1252"
    );
    assert!(failure(b"# \x93\xfa\x96\x7b").1.contains("Shift JIS"));
    assert!(failure(b"\x7fELF\x02\0\xff").1.contains("binary"));
    assert!(failure(&utf16(CLEAN, u16::to_le_bytes)).1.contains("UTF-16"));
    assert!(failure(b"\xff\xfe\0\0a\0\0\0").1.contains("UTF-32"));
}

#[test]
fn damaged_utf16_is_refused() {
    assert_eq!(failure(b"\xff\xfea\0\0\xd8b\0").0, "a");
    assert!(failure(b"\xff\xfea\0b").1.contains("middle of a character"));
}

#[test]
fn a_file_has_a_size_limit() {
    assert!(failure(&vec![b' '; MAX_FILE_SIZE + 1]).1.contains("64 MiB"));
}
