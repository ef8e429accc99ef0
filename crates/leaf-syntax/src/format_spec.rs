//! What follows the `:` of an interpolation: `[[fill]align][+][#][0][width][.precision][type]`.

/// The largest width or precision.
const MAX_COUNT: u32 = 65_535;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Align {
    Left,
    Center,
    Right,
}

/// The letter that ends a specification.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FormatKind {
    /// No letter.
    Display,
    /// `?`
    Debug,
    /// `x`
    LowerHex,
    /// `X`
    UpperHex,
    /// `o`
    Octal,
    /// `b`
    Binary,
    /// `e`
    Exponent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FormatSpec {
    pub fill: char,
    /// By default numbers go right and everything else left.
    pub align: Option<Align>,
    /// `+`: positive numbers get a sign too.
    pub plus: bool,
    /// `#`: integers get their `0x`, `0o` or `0b`.
    pub alternate: bool,
    /// `0`: numbers are padded with zeros after their sign.
    pub zero: bool,
    pub width: Option<u32>,
    pub precision: Option<u32>,
    pub kind: FormatKind,
}

impl Default for FormatSpec {
    fn default() -> Self {
        Self {
            fill: ' ',
            align: None,
            plus: false,
            alternate: false,
            zero: false,
            width: None,
            precision: None,
            kind: FormatKind::Display,
        }
    }
}

impl FormatSpec {
    pub(crate) fn debug() -> Self {
        Self { kind: FormatKind::Debug, ..Self::default() }
    }

    /// Reads the text after the `:`, or says what is wrong with it.
    pub fn parse(mut text: &str) -> Result<Self, String> {
        let mut spec = Self::default();
        let mut chars = text.chars();
        let (first, second) = (chars.next(), chars.next());
        if let (Some(fill), Some(align)) = (first, second.and_then(alignment)) {
            (spec.fill, spec.align, text) = (fill, Some(align), chars.as_str());
        } else if let Some(align) = first.and_then(alignment) {
            (spec.align, text) = (Some(align), &text[1..]);
        }
        // A `-` is allowed as the sign, and asks for what happens anyway.
        spec.plus = !eat(&mut text, '-') && eat(&mut text, '+');
        spec.alternate = eat(&mut text, '#');
        spec.zero = eat(&mut text, '0');
        spec.width = count(&mut text)?;
        if eat(&mut text, '.') {
            spec.precision = Some(count(&mut text)?.ok_or("a precision must follow the `.`")?);
        }
        spec.kind = match text {
            "" => FormatKind::Display,
            "?" => FormatKind::Debug,
            "x" => FormatKind::LowerHex,
            "X" => FormatKind::UpperHex,
            "o" => FormatKind::Octal,
            "b" => FormatKind::Binary,
            "e" => FormatKind::Exponent,
            "f" | "d" | "s" => return Err(format!("leave out the `{text}`")),
            _ => return Err(format!("`{text}` is none of `x`, `X`, `o`, `b`, `e` and `?`")),
        };
        Ok(spec)
    }
}

fn alignment(mark: char) -> Option<Align> {
    match mark {
        '<' => Some(Align::Left),
        '^' => Some(Align::Center),
        '>' => Some(Align::Right),
        _ => None,
    }
}

fn eat(text: &mut &str, mark: char) -> bool {
    text.strip_prefix(mark).map(|rest| *text = rest).is_some()
}

fn count(text: &mut &str) -> Result<Option<u32>, String> {
    let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    *text = rest;
    match digits.parse() {
        Ok(count) if count <= MAX_COUNT => Ok(Some(count)),
        _ if digits.is_empty() => Ok(None),
        _ => Err(format!("a width or a precision is at most {MAX_COUNT}")),
    }
}
