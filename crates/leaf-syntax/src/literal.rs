//! The values of literals. The lexer reports malformed ones through these same functions, so a
//! literal has a value exactly when it has no error.

use crate::SyntaxKind;

#[derive(Clone, Debug, PartialEq)]
pub enum LiteralValue {
    /// Not yet checked against the range of any type.
    Int(u128),
    Float(f64),
    Byte(u8),
    Bool(bool),
    Str(String),
}

pub(crate) fn value(kind: SyntaxKind, text: &str) -> Option<LiteralValue> {
    match kind {
        SyntaxKind::Int => integer(text).ok().map(LiteralValue::Int),
        SyntaxKind::Float => float(text).ok().map(LiteralValue::Float),
        SyntaxKind::Byte => byte(text).ok().map(LiteralValue::Byte),
        SyntaxKind::TrueKw => Some(LiteralValue::Bool(true)),
        SyntaxKind::FalseKw => Some(LiteralValue::Bool(false)),
        SyntaxKind::String => string(text).map(LiteralValue::Str),
        _ => None,
    }
}

pub(crate) fn integer(text: &str) -> Result<u128, String> {
    let (radix, base, digits) = match text.split_at_checked(2) {
        Some(("0x", digits)) => (16, "hexadecimal", digits),
        Some(("0o", digits)) => (8, "octal", digits),
        Some(("0b", digits)) => (2, "binary", digits),
        _ => (10, "decimal", text),
    };
    let mut value = None;
    for character in digits.chars().filter(|&character| character != '_') {
        let digit = character.to_digit(radix);
        let digit = digit.ok_or_else(|| format!("`{character}` is not a {base} digit"))?;
        let shifted = value.unwrap_or(0u128).checked_mul(radix.into());
        let next = shifted.and_then(|shifted| shifted.checked_add(digit.into()));
        value = Some(next.ok_or("it is out of range for every integer type")?);
    }
    value.ok_or_else(|| format!("{base} digits must follow `{text}`"))
}

pub(crate) fn float(text: &str) -> Result<f64, String> {
    match text.replace('_', "").parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(value),
        Ok(_) => Err("it is out of range for `float`".into()),
        Err(_) => Err("a float takes no suffix".into()),
    }
}

pub(crate) fn byte(text: &str) -> Result<u8, String> {
    let inner = text.strip_prefix("b'").and_then(|rest| rest.strip_suffix('\''));
    let inner = inner.ok_or("its closing `'` is missing")?;
    let (character, length) = match inner.chars().next() {
        None => return Err("it is empty".into()),
        Some('\\') if inner == "\\'" => ('\'', 2),
        Some('\\') => escape(inner).map_err(|_| format!("`{inner}` is not an escape"))?,
        Some(character) => (character, character.len_utf8()),
    };
    match u8::try_from(character) {
        _ if length < inner.len() => Err("it holds more than one character".into()),
        Ok(byte) if byte.is_ascii() => Ok(byte),
        _ => Err(format!("`{inner}` is not ASCII")),
    }
}

/// Reads the escape at the start of `text`: its character and length, or the length of what is
/// wrong.
pub(crate) fn escape(text: &str) -> Result<(char, usize), usize> {
    let character = match text[1..].chars().next() {
        Some('n') => '\n',
        Some('r') => '\r',
        Some('t') => '\t',
        Some('0') => '\0',
        Some(itself @ ('\\' | '"' | '{' | '}')) => itself,
        Some('u') => {
            let rest = text.strip_prefix("\\u{").ok_or(2usize)?;
            let digits = rest.bytes().take_while(u8::is_ascii_alphanumeric).count();
            if !rest[digits..].starts_with('}') {
                return Err(3 + digits);
            }
            let character = u32::from_str_radix(&rest[..digits], 16).ok().and_then(char::from_u32);
            return character.map(|character| (character, 4 + digits)).ok_or(4 + digits);
        }
        None | Some('\n' | '\r') => return Err(1),
        Some(other) => return Err(1 + other.len_utf8()),
    };
    Ok((character, 2))
}

fn string(text: &str) -> Option<String> {
    if let Some(raw) = text.strip_prefix("r\"") {
        return raw.strip_suffix('"').map(str::to_owned);
    }
    let quotes = if text.starts_with("\"\"\"") { "\"\"\"" } else { "\"" };
    let contents = text.strip_prefix(quotes)?.strip_suffix(quotes)?;
    Some(StringDecoder::new(quotes, contents).decode(contents, true, true))
}

/// Decodes the runs of text between one string's quotes and interpolations.
pub(crate) struct StringDecoder<'a> {
    is_triple: bool,
    /// The indentation of closing quotes that stand on a line of their own.
    margin: Option<&'a str>,
}

impl<'a> StringDecoder<'a> {
    /// `last_run` is the text directly before the closing quotes.
    pub(crate) fn new(opening_quotes: &str, last_run: &'a str) -> Self {
        let last_line = last_run.rfind(['\n', '\r']).map(|line_end| &last_run[line_end + 1..]);
        Self {
            is_triple: opening_quotes.len() == 3,
            margin: last_line.filter(|line| is_blank(line)),
        }
    }

    pub(crate) fn decode(&self, run: &str, is_first: bool, is_last: bool) -> String {
        if !self.is_triple {
            return unescape(run);
        }
        let run = run.replace("\r\n", "\n").replace('\r', "\n");
        let mut lines: Vec<&str> = run.split('\n').collect();
        for line in &mut lines[1..] {
            let margin = self.margin.unwrap_or_default().bytes();
            *line = &line[line.bytes().zip(margin).take_while(|(a, b)| a == b).count()..];
        }
        let drops_first = is_first && lines.len() > 1 && is_blank(lines[0]);
        if is_last && self.margin.is_some() {
            lines.pop();
        }
        unescape(&lines[usize::from(drops_first)..].join("\n"))
    }
}

fn is_blank(line: &str) -> bool {
    line.bytes().all(|byte| byte == b' ' || byte == b'\t')
}

/// Leaves out malformed escapes, which the lexer reports.
fn unescape(mut text: &str) -> String {
    let mut decoded = String::with_capacity(text.len());
    while let Some(backslash) = text.find('\\') {
        decoded.push_str(&text[..backslash]);
        let length = match escape(&text[backslash..]) {
            Ok((character, length)) => {
                decoded.push(character);
                length
            }
            Err(length) => length,
        };
        text = &text[backslash + length..];
    }
    decoded + text
}
