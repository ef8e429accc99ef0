//! Quoted tokens: strings with their interpolations, raw strings and bytes.
//!
//! A `{` is first read as an interpolation. If that is never closed, the outermost string goes
//! back to its `{` and takes it as text, so a stray brace costs one error and not the whole line.

use leaf_diagnostics::Diagnostic;

use super::{Lexer, is_line_end, range};
use crate::token::Source;
use crate::{FormatSpec, MAX_ERRORS, MAX_NESTING, SyntaxKind, TextRange, codes, literal};

const TRIPLE_QUOTES: &str = "\"\"\"";

/// Why an interpolation could not be read.
enum Abandoned {
    Unclosed,
    TooDeep,
}

impl Lexer<'_> {
    pub(super) fn string(&mut self) {
        let start = self.position;
        let (token_count, hidden_count) = (self.output.tokens.len(), self.output.hidden.len());
        if self.nested_string(0).is_err() {
            self.output.tokens.truncate(token_count);
            self.output.hidden.truncate(hidden_count);
            self.position += self.rest_of_line().len();
            let message = format!("interpolations are nested more than {MAX_NESTING} deep");
            self.flaw(self.source.error(codes::TOO_DEEP, range(start, start + 1), message));
            self.push(SyntaxKind::Unknown, start);
        }
    }

    /// At depth 0, the only failure is `TooDeep`.
    fn nested_string(&mut self, depth: u32) -> Result<(), Abandoned> {
        let start = self.position;
        let quotes = if self.rest().starts_with(TRIPLE_QUOTES) { TRIPLE_QUOTES } else { "\"" };
        let is_triple = quotes == TRIPLE_QUOTES;
        self.position += quotes.len();
        let mut run_start = self.position;
        let mut interpolates = false;
        // Each abandoned interpolation is read twice, so their number is bounded.
        let mut braces_are_text = self.abandoned_interpolations > MAX_ERRORS;
        let is_closed = loop {
            self.skip_bytes(|byte| !matches!(byte, b'"' | b'\\' | b'{' | b'\n' | b'\r'));
            match self.byte(0) {
                Some(b'"') if self.rest().starts_with(quotes) => break true,
                Some(b'\\') => self.escape(),
                Some(b'{') if !braces_are_text => {
                    let brace = self.position;
                    let checkpoint = self.checkpoint();
                    if !interpolates {
                        self.push_range(SyntaxKind::StringStart, start, start + quotes.len());
                    }
                    self.push_text(run_start);
                    match self.interpolation(depth, is_triple) {
                        Ok(()) => (interpolates, run_start) = (true, self.position),
                        Err(Abandoned::Unclosed) if depth == 0 => {
                            self.rewind(checkpoint);
                            self.abandoned_interpolations += 1;
                            self.flaw(unescaped_brace(self.source, range(brace, brace + 1)));
                            braces_are_text = true;
                        }
                        Err(abandoned) => return Err(abandoned),
                    }
                }
                Some(byte) if is_triple || !is_line_end(byte) => self.position += 1,
                _ => break false,
            }
        };
        if !is_closed {
            if depth > 0 {
                return Err(Abandoned::Unclosed);
            }
            self.unterminated(start, quotes);
        }
        let closing_length = if is_closed { quotes.len() } else { 0 };
        if interpolates {
            self.push_text(run_start);
            self.position += closing_length;
            self.push(SyntaxKind::StringEnd, self.position - closing_length);
        } else {
            self.position += closing_length;
            self.push(SyntaxKind::String, start);
        }
        Ok(())
    }

    fn push_range(&mut self, kind: SyntaxKind, start: usize, end: usize) {
        let position = std::mem::replace(&mut self.position, end);
        self.push(kind, start);
        self.position = position;
    }

    fn push_text(&mut self, start: usize) {
        if start < self.position {
            self.push(SyntaxKind::StringText, start);
        }
    }

    fn interpolation(&mut self, depth: u32, spans_lines: bool) -> Result<(), Abandoned> {
        if depth >= MAX_NESTING {
            return Err(Abandoned::TooDeep);
        }
        self.position += 1;
        self.push(SyntaxKind::InterpolationStart, self.position - 1);
        let first_token = self.output.tokens.len();
        let mut open_brackets = 0u32;
        loop {
            let line = self.line;
            self.skip_whitespace();
            let starts_line = line != self.line;
            match self.byte(0) {
                None | Some(b'\\' | b'#') => return Err(Abandoned::Unclosed),
                _ if starts_line && (!spans_lines || self.rest().starts_with(TRIPLE_QUOTES)) => {
                    return Err(Abandoned::Unclosed);
                }
                Some(b'}' | b':') if self.output.tokens.len() == first_token => {
                    return Err(Abandoned::Unclosed);
                }
                Some(b'}') if open_brackets == 0 => break,
                Some(b':') if open_brackets == 0 => self.format_spec()?,
                Some(b'"') => self.nested_string(depth + 1)?,
                Some(byte) => {
                    match byte {
                        b'(' | b'[' | b'{' => open_brackets += 1,
                        b')' | b']' | b'}' => open_brackets = open_brackets.saturating_sub(1),
                        _ => {}
                    }
                    self.token();
                }
            }
        }
        self.position += 1;
        self.push(SyntaxKind::InterpolationEnd, self.position - 1);
        Ok(())
    }

    fn format_spec(&mut self) -> Result<(), Abandoned> {
        let start = self.position;
        self.skip_bytes(|byte| !matches!(byte, b'}' | b'"' | b'\n' | b'\r'));
        if self.byte(0) != Some(b'}') {
            return Err(Abandoned::Unclosed);
        }
        let spec = &self.source.text[start + 1..self.position];
        if let Err(problem) = FormatSpec::parse(spec) {
            // Text such as `{key: value}` was hardly meant as a format.
            if spec.starts_with(' ') {
                return Err(Abandoned::Unclosed);
            }
            let message = format!("`:{spec}` is not a valid format: {problem}");
            let error = self.source.error(codes::BAD_FORMAT_SPEC, self.since(start), message);
            self.flaw(error.with_help("formats look like `:>8`, `:.2`, `:08x`, `:+e` and `:?`"));
        }
        self.push(SyntaxKind::FormatSpec, start);
        Ok(())
    }

    fn escape(&mut self) {
        let start = self.position;
        let escape = literal::escape(self.rest());
        self.position += escape.map_or_else(|length| length, |(_, length)| length);
        if escape.is_ok() {
            return;
        }
        let text = &self.source.text[start..self.position];
        let error = |message| self.source.error(codes::BAD_ESCAPE, self.since(start), message);
        let backslash = self.source.span(range(start, start + 1));
        self.flaw(match text {
            _ if text.starts_with("\\u") => error(format!("`{text}` names no Unicode character"))
                .with_help("write its number in hexadecimal within braces, as in `\\u{e9}`"),
            "\\'" => error("a `'` needs no escape in a string".to_owned()).with_fix(
                "remove the `\\`",
                backslash,
                "",
            ),
            _ => error(format!("unknown escape `{text}`"))
                .with_help(r#"the escapes are `\n \r \t \0 \\ \" \{ \} \u{e9}`; `r"..."` has none"#)
                .with_fix("for a backslash, write two", backslash, "\\\\"),
        });
    }

    fn unterminated(&mut self, start: usize, quotes: &str) {
        let opening = range(start, start + quotes.len());
        let message = format!("this string has no closing `{quotes}`");
        let error = self.source.error(codes::UNTERMINATED_STRING, opening, message);
        self.flaw(match quotes {
            TRIPLE_QUOTES => error,
            _ => error.with_help("a string that spans lines starts and ends with `\"\"\"`"),
        });
    }

    pub(super) fn raw_string(&mut self) -> SyntaxKind {
        let start = self.position;
        self.position += 2;
        self.skip_bytes(|byte| byte != b'"' && !is_line_end(byte));
        if self.byte(0) == Some(b'"') {
            self.position += 1;
        } else {
            self.unterminated(start + 1, "\"");
        }
        SyntaxKind::String
    }

    pub(super) fn byte_literal(&mut self) -> SyntaxKind {
        let start = self.position;
        self.position += 2;
        self.skip_quoted(&['\'']);
        if let Err(problem) = literal::byte(&self.source.text[start..self.position]) {
            let message = format!("this byte is not valid: {problem}");
            let error = self.source.error(codes::BAD_LITERAL, self.since(start), message);
            self.flaw(error.with_help("a byte is one ASCII character: `b'a'`, `b'\\n'`, `b'\\''`"));
        }
        SyntaxKind::Byte
    }

    /// Reads a string in quotes that Leaf does not have, if `opening` is one.
    pub(super) fn foreign_string(&mut self, opening: char) -> Option<SyntaxKind> {
        let (name, closing): (_, &[char]) = match opening {
            '\'' => ("single quotes", &['\'']),
            '`' => ("backticks", &['`']),
            '“' | '”' | '„' => ("curly quotes", &['”', '“', '"']),
            '‘' | '’' => ("curly quotes", &['’', '\'']),
            _ => return None,
        };
        let start = self.position;
        self.position += opening.len_utf8();
        let contents = self.skip_quoted(closing);
        let message = format!("a string is written in straight double quotes `\"`, not {name}");
        let mut error = self.source.error(codes::FOREIGN_QUOTES, self.since(start), message);
        if let Some(contents) = contents {
            let escaped = contents.replace("\\'", "'").replace("\\\"", "\"").replace('"', "\\\"");
            let span = error.primary.span;
            error = error.with_fix("write double quotes", span, format!("\"{escaped}\""));
            if opening == '\'' && literal::byte(&format!("b'{contents}'")).is_ok() {
                error = error.with_help(format!("for one byte, write `b'{contents}'`"));
            }
        }
        self.flaw(error);
        Some(SyntaxKind::String)
    }

    /// Passes a closing quote and gives the text before it, or else stops at the end of the line.
    fn skip_quoted(&mut self, closing: &[char]) -> Option<String> {
        let rest = self.rest();
        let mut is_escaped = false;
        for (offset, character) in rest.char_indices() {
            if character == '\n' || character == '\r' {
                break;
            }
            self.position += character.len_utf8();
            if !is_escaped && closing.contains(&character) {
                return Some(rest[..offset].to_owned());
            }
            is_escaped = !is_escaped && character == '\\';
        }
        None
    }

    fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            position: self.position,
            line: self.line,
            indent: self.indent,
            tokens: self.output.tokens.len(),
            hidden: self.output.hidden.len(),
            diagnostics: self.output.diagnostics.len(),
        }
    }

    fn rewind(&mut self, checkpoint: Checkpoint) {
        self.position = checkpoint.position;
        self.line = checkpoint.line;
        self.indent = checkpoint.indent;
        self.output.tokens.truncate(checkpoint.tokens);
        self.output.hidden.truncate(checkpoint.hidden);
        self.output.diagnostics.truncate(checkpoint.diagnostics);
    }
}

struct Checkpoint {
    position: usize,
    line: u32,
    indent: u16,
    tokens: usize,
    hidden: usize,
    diagnostics: usize,
}

pub(crate) fn unescaped_brace(source: Source<'_>, brace: TextRange) -> Diagnostic {
    let message = "this `{` starts no valid interpolation: write `\\{` for a brace in a string";
    let error = source.misspelling(codes::UNESCAPED_BRACE, brace, message, "\\{");
    error.with_help("to show a value, put it between the braces: `\"{name}\"`")
}
