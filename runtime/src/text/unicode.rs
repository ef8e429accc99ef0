//! The operations on strings that need to know what the characters are.

use alloc::string::String;
use core::str;

use super::Text;
use crate::{
    list::List,
    status::{Failure, record},
};

impl Text {
    pub(crate) fn decode(bytes: &[u8]) -> Result<Self, Failure> {
        str::from_utf8(bytes).map(Self::new).map_err(|_| Failure::NotUtf8)
    }

    /// Puts U+FFFD for whatever is not UTF-8.
    pub(crate) fn decode_lossily(bytes: &[u8]) -> Self {
        Self::new(&String::from_utf8_lossy(bytes))
    }

    /// The offset of the first character from `from` that `stops` accepts, or else the length.
    fn scan(&self, from: usize, stops: impl Fn(char) -> bool) -> usize {
        self.as_str()[from..].find(stops).map_or(self.len(), |offset| from + offset)
    }
}

#[unsafe(no_mangle)]
extern "C" fn leaf_decode_bytes(bytes: &List) -> Text {
    record(Text::decode(bytes.bytes()))
}

#[unsafe(no_mangle)]
pub(super) extern "C" fn leaf_code_point_text(code_point: i64) -> Text {
    let char = u32::try_from(code_point).ok().and_then(char::from_u32).ok_or(Failure::Absent);
    record(char.map(|char| Text::new(char.encode_utf8(&mut [0; 4]))))
}

#[unsafe(no_mangle)]
extern "C" fn leaf_first_code_point(text: Text) -> i64 {
    text.as_str().chars().next().map_or(0, |char| u32::from(char).into())
}

#[unsafe(no_mangle)]
extern "C" fn leaf_count_chars(text: Text) -> usize {
    text.as_str().chars().count()
}

#[unsafe(no_mangle)]
pub(super) extern "C" fn leaf_upper_text(text: Text) -> Text {
    recase_short_ascii(text, str::make_ascii_uppercase)
        .unwrap_or_else(|| Text::new(&text.as_str().to_uppercase()))
}

#[unsafe(no_mangle)]
pub(super) extern "C" fn leaf_lower_text(text: Text) -> Text {
    recase_short_ascii(text, str::make_ascii_lowercase)
        .unwrap_or_else(|| Text::new(&text.as_str().to_lowercase()))
}

/// Spares most words an allocation. A length of up to 15 is no letter, so it passes unchanged.
fn recase_short_ascii(text: Text, recase: impl Fn(&mut str)) -> Option<Text> {
    if (text.low | text.high) & 0x8080_8080_8080_8080 != 0 {
        return None;
    }
    let mut bytes = (u128::from(text.high) << 64 | u128::from(text.low)).to_le_bytes();
    // SAFETY: no byte has its top bit set.
    recase(unsafe { str::from_utf8_unchecked_mut(&mut bytes) });
    let words = u128::from_le_bytes(bytes);
    Some(Text { low: words as u64, high: (words >> 64) as u64 })
}

/// Where the white space that starts at `from` ends.
#[unsafe(no_mangle)]
pub(super) extern "C" fn leaf_skip_space(text: Text, from: usize) -> usize {
    text.scan(from, |char| !char.is_whitespace())
}

/// Where the next white space from `from` starts.
#[unsafe(no_mangle)]
pub(super) extern "C" fn leaf_skip_word(text: Text, from: usize) -> usize {
    text.scan(from, char::is_whitespace)
}

/// The length without the white space at the end.
#[unsafe(no_mangle)]
extern "C" fn leaf_trimmed_length(text: Text) -> usize {
    text.as_str().trim_end().len()
}
