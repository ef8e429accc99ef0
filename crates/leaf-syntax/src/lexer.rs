//! Text to tokens. Every byte lands in one token or in the gap between two, and a malformed token
//! is reported here, once.

mod strings;

use leaf_diagnostics::Diagnostic;
use unicode_ident::{is_xid_continue, is_xid_start};

pub(crate) use self::strings::unescaped_brace;
use crate::token::{Lexed, Source, Token};
use crate::{SyntaxKind, TextRange, TextSize, codes, literal};

const TAB_WIDTH: u16 = 4;

pub(crate) fn lex(source: Source<'_>) -> Lexed<'_> {
    let tokens = Vec::with_capacity(source.text.len() / 3);
    let mut lexer = Lexer {
        source,
        output: Lexed { source, tokens, hidden: Vec::new(), diagnostics: Vec::new() },
        position: 0,
        line: 0,
        indent: 0,
        has_flaw: false,
        abandoned_interpolations: 0,
    };
    lexer.measure_indent();
    loop {
        lexer.skip_whitespace();
        match lexer.rest().as_bytes() {
            [] => break,
            [b'#', ..] => lexer.line_comment(),
            [b'/', b'/', ..] => lexer.double_slash(),
            [b'/', b'*', ..] => lexer.block_comment(),
            [b'"', ..] => lexer.string(),
            _ => lexer.token(),
        }
    }
    (lexer.line, lexer.indent) = (lexer.line + 1, 0);
    lexer.push(SyntaxKind::Eof, lexer.position);
    lexer.output.pair_brackets();
    lexer.output
}

struct Lexer<'a> {
    source: Source<'a>,
    output: Lexed<'a>,
    position: usize,
    line: u32,
    indent: u16,
    /// An error has been reported in the token being read.
    has_flaw: bool,
    abandoned_interpolations: usize,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.source.text[self.position..]
    }

    fn rest_of_line(&self) -> &'a str {
        let rest = self.rest();
        &rest[..rest.bytes().position(is_line_end).unwrap_or(rest.len())]
    }

    fn byte(&self, ahead: usize) -> Option<u8> {
        self.source.text.as_bytes().get(self.position + ahead).copied()
    }

    fn skip_bytes(&mut self, wanted: impl Fn(u8) -> bool) {
        while self.byte(0).is_some_and(&wanted) {
            self.position += 1;
        }
    }

    fn since(&self, start: usize) -> TextRange {
        range(start, self.position)
    }

    fn push(&mut self, kind: SyntaxKind, start: usize) {
        let range = self.since(start);
        let previous = self.output.tokens.last();
        let token = Token {
            kind,
            range,
            line: self.line,
            indent: self.indent,
            starts_line: previous.is_none_or(|previous| previous.line != self.line),
            touches: previous.is_some_and(|previous| previous.range.end() == range.start()),
            is_flawed: std::mem::take(&mut self.has_flaw),
            partner: None,
        };
        self.output.tokens.push(token);
    }

    fn flaw(&mut self, diagnostic: Diagnostic) {
        self.has_flaw = true;
        self.output.report(diagnostic);
    }

    fn skip_whitespace(&mut self) {
        loop {
            match self.byte(0) {
                Some(b' ' | b'\t' | b'\x0c') => self.position += 1,
                Some(b'\n' | b'\r') => {
                    self.position += 1;
                    self.line += 1;
                    self.measure_indent();
                }
                Some(0xEF) if self.position == 0 && self.rest().starts_with('\u{feff}') => {
                    self.position += '\u{feff}'.len_utf8();
                }
                _ => return,
            }
        }
    }

    fn measure_indent(&mut self) {
        self.indent = 0;
        while let Some(blank @ (b' ' | b'\t')) = self.byte(0) {
            self.indent = self.indent.saturating_add(if blank == b' ' { 1 } else { TAB_WIDTH });
            self.position += 1;
        }
    }

    fn line_comment(&mut self) {
        let start = self.position;
        self.position += self.rest_of_line().len();
        self.output.hidden.push((SyntaxKind::Comment, self.since(start)));
    }

    /// `//` is a comment to some and a division to others.
    fn double_slash(&mut self) {
        let start = self.position;
        let slashes = range(start, start + 2);
        let previous = self.output.tokens.last().filter(|previous| previous.line == self.line);
        if previous.is_some_and(Token::ends_expression) && looks_like_divisor(&self.rest()[2..]) {
            let message = "Leaf has no `//`: `/` divides integers, and `#` starts a comment";
            self.output.report(self.source.misspelling(
                codes::FOREIGN_OPERATOR,
                slashes,
                message,
                "/",
            ));
            self.position += 2;
            return self.push(SyntaxKind::Slash, start);
        }
        let message = "a comment starts with `#`, not `//`";
        self.output.report(self.source.misspelling(codes::FOREIGN_COMMENT, slashes, message, "#"));
        self.line_comment();
    }

    fn block_comment(&mut self) {
        let start = self.position;
        let closed = self.rest()[2..].find("*/");
        let body = &self.rest()[2..][..closed.unwrap_or(self.rest().len() - 2)];
        self.position += 2 + body.len() + closed.map_or(0, |_| 2);
        let message = "Leaf has no `/* */`: start each line of a comment with `#`";
        let mut error = self.source.error(codes::FOREIGN_COMMENT, range(start, start + 2), message);
        if closed.is_some() && self.rest().trim_start_matches(' ').bytes().take(1).all(is_line_end)
        {
            let lines = body.trim().lines().map(|line| line.trim().trim_start_matches('*').trim());
            let lines: Vec<_> = lines.map(|line| format!("# {line}")).collect();
            let comment = lines.join(&format!("\n{}", " ".repeat(self.indent.into())));
            error = error.with_fix("write `#`", self.source.span(self.since(start)), comment);
        }
        self.output.report(error);
        self.output.hidden.push((SyntaxKind::Comment, self.since(start)));
        self.line += u32::from(body.bytes().any(is_line_end));
    }

    /// Reads any token but a `"` string.
    fn token(&mut self) {
        let start = self.position;
        let kind = match self.rest().as_bytes() {
            [b'b', b'\'', ..] => self.byte_literal(),
            [b'r', b'"', ..] => self.raw_string(),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => self.word(),
            [b'0'..=b'9', ..] => self.number(),
            bytes => match punctuation(bytes) {
                Some((kind, length)) => {
                    self.position += length;
                    kind
                }
                None => match self.unusual() {
                    Some(kind) => kind,
                    None => return,
                },
            },
        };
        self.push(kind, start);
    }

    fn word(&mut self) -> SyntaxKind {
        let start = self.position;
        self.skip_word();
        let word = &self.source.text[start..self.position];
        SyntaxKind::from_reserved_word(word).unwrap_or(SyntaxKind::Ident)
    }

    fn skip_word(&mut self) {
        self.skip_bytes(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        if self.byte(0).is_some_and(|byte| !byte.is_ascii()) {
            let rest = self.rest();
            self.position += rest.len() - rest.trim_start_matches(is_xid_continue).len();
        }
    }

    fn number(&mut self) -> SyntaxKind {
        let start = self.position;
        let is_digit = |byte: Option<u8>| byte.is_some_and(|byte| byte.is_ascii_digit());
        let skip_digits = |lexer: &mut Self| lexer.skip_bytes(|b| b.is_ascii_digit() || b == b'_');
        let is_tuple_index = self.output.tokens.last().is_some_and(|t| t.kind == SyntaxKind::Dot);
        let mut kind = SyntaxKind::Int;
        skip_digits(self);
        if !is_tuple_index && self.byte(0) == Some(b'.') && is_digit(self.byte(1)) {
            kind = SyntaxKind::Float;
            self.position += 1;
            skip_digits(self);
        }
        let sign = usize::from(matches!(self.byte(1), Some(b'+' | b'-')));
        if matches!(self.byte(0), Some(b'e' | b'E')) && is_digit(self.byte(1 + sign)) {
            kind = SyntaxKind::Float;
            self.position += 1 + sign;
        }
        self.skip_word();
        let text = &self.source.text[start..self.position];
        let problem = match kind {
            SyntaxKind::Int => literal::integer(text).err(),
            _ => literal::float(text).err(),
        };
        if let Some(problem) = problem {
            let message = format!("this number is not valid: {problem}");
            self.flaw(self.source.error(codes::BAD_LITERAL, self.since(start), message));
        }
        kind
    }

    /// Reads what starts with a rare character. `None` means that it was passed over as a space.
    fn unusual(&mut self) -> Option<SyntaxKind> {
        let start = self.position;
        let character = self.rest().chars().next()?;
        if is_xid_start(character) {
            return Some(self.word());
        }
        if let Some(kind) = self.foreign_string(character) {
            return Some(kind);
        }
        self.position += character.len_utf8();
        let code = format!("U+{:04X}", u32::from(character));
        let error =
            |message| self.source.error(codes::UNKNOWN_CHARACTER, self.since(start), message);
        let span = self.source.span(self.since(start));
        if character.is_whitespace() || is_invisible(character) {
            let error = error(format!("the invisible character {code} is not allowed here"));
            self.output.report(error.with_fix("write a plain space", span, " "));
            self.output.hidden.push((SyntaxKind::Unknown, span.range));
            return None;
        }
        let error = error(format!("unexpected character `{character}` ({code})"));
        if matches!(character, '\u{2010}'..='\u{2015}' | '\u{2212}') {
            self.flaw(error.with_fix("write a plain `-`", span, "-"));
            return Some(SyntaxKind::Minus);
        }
        let rest = self.rest();
        self.position += rest.len() - rest.trim_start_matches(character).len();
        self.flaw(match character {
            '\\' => {
                error.with_help("a line continues after an operator or a comma, or in brackets")
            }
            _ => error,
        });
        Some(SyntaxKind::Unknown)
    }
}

fn range(start: usize, end: usize) -> TextRange {
    TextRange::new(TextSize::new(start as u32), TextSize::new(end as u32))
}

fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

fn is_invisible(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}')
        || matches!(character, '\u{2060}'..='\u{2069}' | '\u{feff}')
}

/// Whether the text after `//` reads as the rest of an expression, rather than as prose.
fn looks_like_divisor(after: &str) -> bool {
    let line: String = after.chars().take(80).take_while(|c| !"\n\r#".contains(*c)).collect();
    let words: Vec<&str> = line.split_whitespace().collect();
    let is_operator = |word: &&str| word.chars().all(|c| "+-*/%<>=!&|".contains(c));
    let starts_with_number =
        line.trim_start().starts_with(|c: char| c.is_ascii_digit() || c == '(');
    line.matches([')', ']', '}']).count() > line.matches(['(', '[', '{']).count()
        || starts_with_number && words.get(1).is_none_or(is_operator)
}

fn punctuation(bytes: &[u8]) -> Option<(SyntaxKind, usize)> {
    use SyntaxKind::*;
    Some(match bytes {
        [b'(', ..] => (LParen, 1),
        [b')', ..] => (RParen, 1),
        [b'[', ..] => (LBracket, 1),
        [b']', ..] => (RBracket, 1),
        [b'{', ..] => (LBrace, 1),
        [b'}', ..] => (RBrace, 1),
        [b',', ..] => (Comma, 1),
        [b':', ..] => (Colon, 1),
        [b';', ..] => (Semicolon, 1),
        [b'?', ..] => (Question, 1),
        [b'@', ..] => (At, 1),
        [b'~', ..] => (Tilde, 1),
        [b'.', b'.', b'.', ..] => (Ellipsis, 3),
        [b'.', b'.', b'=', ..] => (DotDotEq, 3),
        [b'.', b'.', ..] => (DotDot, 2),
        [b'.', ..] => (Dot, 1),
        [b'+', b'=', ..] => (PlusEq, 2),
        [b'+', ..] => (Plus, 1),
        [b'-', b'>', ..] => (Arrow, 2),
        [b'-', b'=', ..] => (MinusEq, 2),
        [b'-', ..] => (Minus, 1),
        [b'*', b'=', ..] => (StarEq, 2),
        [b'*', ..] => (Star, 1),
        [b'/', b'=', ..] => (SlashEq, 2),
        [b'/', ..] => (Slash, 1),
        [b'%', b'=', ..] => (PercentEq, 2),
        [b'%', ..] => (Percent, 1),
        [b'^', b'=', ..] => (CaretEq, 2),
        [b'^', ..] => (Caret, 1),
        [b'&', b'&', ..] => (AmpAmp, 2),
        [b'&', b'=', ..] => (AmpEq, 2),
        [b'&', ..] => (Amp, 1),
        [b'|', b'|', ..] => (PipePipe, 2),
        [b'|', b'>', ..] => (PipeGt, 2),
        [b'|', b'=', ..] => (PipeEq, 2),
        [b'|', ..] => (Pipe, 1),
        [b'=', b'=', ..] => (EqEq, 2),
        [b'=', ..] => (Eq, 1),
        [b'!', b'=', ..] => (BangEq, 2),
        [b'!', ..] => (Bang, 1),
        [b'<', b'<', b'=', ..] => (ShlEq, 3),
        [b'<', b'<', ..] => (Shl, 2),
        [b'<', b'=', ..] => (LtEq, 2),
        [b'<', ..] => (Lt, 1),
        [b'>', b'>', b'=', ..] => (ShrEq, 3),
        [b'>', b'>', ..] => (Shr, 2),
        [b'>', b'=', ..] => (GtEq, 2),
        [b'>', ..] => (Gt, 1),
        _ => return None,
    })
}
