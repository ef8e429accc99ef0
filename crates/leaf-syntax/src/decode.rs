//! A file's bytes to the text that every later phase sees: UTF-8, no byte order mark, LF line ends.

use leaf_diagnostics::{Diagnostic, FileId, Span};

use crate::{TextRange, TextSize, codes};

/// The size of the largest source file, in bytes.
pub const MAX_FILE_SIZE: usize = 64 << 20;

/// A file that cannot be read as source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecodeError {
    /// What can be shown of the file. The diagnostic's span points into it.
    pub text: String,
    pub diagnostic: Box<Diagnostic>,
}

/// Decodes a source file. A reader need take no more than [`MAX_FILE_SIZE`] bytes and one.
pub fn decode(bytes: &[u8], file: FileId) -> Result<String, DecodeError> {
    if bytes.len() > MAX_FILE_SIZE {
        let message = format!("this file is larger than the limit of {} MiB", MAX_FILE_SIZE >> 20);
        let span = Span { file, range: TextRange::default() };
        let diagnostic = Diagnostic::error(codes::FILE_TOO_LARGE, span, message)
            .with_help("split it into modules, or read the data in it at run time");
        return Err(DecodeError { text: String::new(), diagnostic: Box::new(diagnostic) });
    }
    let decoded = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Err(Undecodable::whole("UTF-32")),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] => utf8(rest),
        [1..=255, 0, 1..=255, 0, ..] | [0, 1..=255, 0, 1..=255, ..] => {
            Err(Undecodable::whole("UTF-16 with no byte order mark"))
        }
        _ => utf8(bytes),
    };
    decoded.map(normalize_line_ends).map_err(|undecodable| undecodable.into_error(file))
}

/// The text on either side of the first bytes that make no character.
struct Undecodable {
    before: String,
    after: String,
    message: String,
}

impl Undecodable {
    fn whole(encoding: &str) -> Self {
        let message = format!("this file is not UTF-8: it looks like {encoding}");
        Self { before: String::new(), after: String::new(), message }
    }

    fn into_error(self, file: FileId) -> DecodeError {
        let before = normalize_line_ends(self.before);
        let rest_of_line = self.after.split(['\n', '\r']).next().unwrap_or_default();
        let range = TextRange::at(TextSize::of(&before), TextSize::of(char::REPLACEMENT_CHARACTER));
        let diagnostic = Diagnostic::error(codes::BAD_ENCODING, Span { file, range }, self.message)
            .with_help("save the file as UTF-8");
        let text = format!("{before}{}{rest_of_line}\n", char::REPLACEMENT_CHARACTER);
        DecodeError { text, diagnostic: Box::new(diagnostic) }
    }
}

fn utf8(bytes: &[u8]) -> Result<String, Undecodable> {
    let error = match str::from_utf8(bytes) {
        Ok(text) => return Ok(text.to_owned()),
        Err(error) => error,
    };
    let (valid, rest) = bytes.split_at(error.valid_up_to());
    let guess = if bytes.contains(&0) {
        "it looks like a binary file"
    } else if !valid.is_ascii() {
        "it looks damaged, or pasted together from two encodings"
    } else if rest.get(1).is_some_and(|next| !next.is_ascii()) {
        "it looks like a legacy encoding such as Shift JIS, GBK or Windows-1251"
    } else {
        "it looks like Latin-1 or Windows-1252"
    };
    Err(Undecodable {
        before: String::from_utf8_lossy(valid).into_owned(),
        after: String::from_utf8_lossy(&rest[error.error_len().unwrap_or(rest.len())..]).into(),
        message: format!("this file is not UTF-8 (byte 0x{:02X}): {guess}", rest[0]),
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Undecodable> {
    let (pairs, odd_byte) = bytes.as_chunks();
    let mut characters = char::decode_utf16(pairs.iter().copied().map(unit));
    let mut before = String::with_capacity(pairs.len());
    let cause = loop {
        match characters.next() {
            Some(Ok(character)) => before.push(character),
            Some(Err(_)) => break "half of a surrogate pair stands alone",
            None if odd_byte.is_empty() => return Ok(before),
            None => break "it ends in the middle of a character",
        }
    };
    let message = format!("this file starts as UTF-16, but {cause}");
    Err(Undecodable { before, after: characters.flatten().collect(), message })
}

fn normalize_line_ends(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}
