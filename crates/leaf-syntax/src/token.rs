//! What the lexer hands to the parser: the tokens that matter, each knowing its place on its line.

use leaf_diagnostics::{Code, Diagnostic, Edit, FileId, Span};

use crate::SyntaxKind::{self, *};
use crate::{MAX_ERRORS, TextRange, TextSize};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub(crate) kind: SyntaxKind,
    pub(crate) range: TextRange,
    /// Counts the line ends between tokens, so a `"""` string stays on one line.
    pub(crate) line: u32,
    /// The indentation of the token's line.
    pub(crate) indent: u16,
    pub(crate) starts_line: bool,
    /// Nothing stands between this token and the one before.
    pub(crate) touches: bool,
    /// An error has been reported here, and it may well confuse the rest of the line.
    pub(crate) is_flawed: bool,
    /// The index of the bracket that pairs with this one.
    pub(crate) partner: Option<u32>,
}

impl Token {
    pub(crate) fn starts_expression(&self) -> bool {
        self.is_literal()
            || matches!(self.kind, Ident | SelfKw | SelfTypeKw | Underscore | StringStart | Unknown)
            || matches!(self.kind, LParen | LBracket | LBrace | Minus | Bang | Tilde | At)
            || matches!(
                self.kind,
                FnKw | IfKw | MatchKw | ReturnKw | YieldKw | BreakKw | ContinueKw
            )
    }

    pub(crate) fn ends_expression(&self) -> bool {
        self.is_literal()
            || self.kind.is_closing_bracket()
            || matches!(self.kind, Ident | SelfKw | Question)
    }

    pub(crate) fn is_literal(&self) -> bool {
        matches!(self.kind, Int | Float | Byte | String | TrueKw | FalseKw)
    }
}

/// The file being read.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub(crate) text: &'a str,
    pub(crate) file: FileId,
}

impl Source<'_> {
    pub(crate) fn span(self, range: TextRange) -> Span {
        Span { file: self.file, range }
    }

    pub(crate) fn error(
        self,
        code: Code,
        range: TextRange,
        message: impl Into<std::string::String>,
    ) -> Diagnostic {
        Diagnostic::error(code, self.span(range), message)
    }

    /// An error that replacing its whole range puts right.
    pub(crate) fn misspelling(
        self,
        code: Code,
        range: TextRange,
        message: impl Into<std::string::String>,
        replacement: &str,
    ) -> Diagnostic {
        let advice = match replacement.trim() {
            "" => format!("remove the `{}`", self.text[range].trim()),
            shown => format!("write `{shown}`"),
        };
        self.error(code, range, message).with_fix(advice, self.span(range), replacement)
    }

    /// `range` with the spaces before it, which go when it is removed.
    pub(crate) fn with_space_before(self, range: TextRange) -> TextRange {
        let before = self.text[..range.start().into()].trim_end_matches([' ', '\t']);
        range.cover_offset(TextSize::of(before))
    }

    pub(crate) fn edit(self, range: TextRange, replacement: &str) -> Edit {
        Edit { span: self.span(range), replacement: replacement.to_owned() }
    }
}

pub(crate) struct Lexed<'a> {
    pub(crate) source: Source<'a>,
    /// Ends with `Eof`.
    pub(crate) tokens: Vec<Token>,
    /// What the parser is not shown, in order. All else between two tokens is whitespace.
    pub(crate) hidden: Vec<(SyntaxKind, TextRange)>,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl Lexed<'_> {
    pub(crate) fn report(&mut self, diagnostic: Diagnostic) {
        if self.diagnostics.len() < MAX_ERRORS {
            self.diagnostics.push(diagnostic);
        }
    }

    /// Pairs the brackets, so that the parser can look past a group and knows beforehand which
    /// bracket is never closed.
    pub(crate) fn pair_brackets(&mut self) {
        self.pair(false);
    }

    /// Pairs the brackets again, and if some are left over lets indentation say which those are.
    pub(crate) fn repair_brackets(&mut self) {
        self.pair(false);
        let is_bracket =
            |kind: SyntaxKind| kind.is_closing_bracket() || kind.closing_bracket().is_some();
        if self.tokens.iter().any(|token| is_bracket(token.kind) && token.partner.is_none()) {
            self.pair(true);
        }
    }

    fn pair(&mut self, trusts_indentation: bool) {
        /// How many unclosed brackets a closing one may pass over to find its partner.
        const REACH: usize = 4;
        // The lexer has balanced strings, and no bracket pairs with one outside its own.
        let in_string = |kind| matches!(kind, InterpolationEnd | StringEnd);
        let mut open: Vec<(usize, SyntaxKind)> = Vec::new();
        for index in 0..self.tokens.len() {
            self.tokens[index].partner = None;
            let Token { kind, starts_line, indent, .. } = self.tokens[index];
            let lines_up = kind.is_closing_bracket() || matches!(kind, EndKw | ElseKw | ElseifKw);
            while let Some(&(opening, closing)) = open.last()
                && trusts_indentation
                && starts_line
                && !in_string(closing)
                && indent.saturating_add(lines_up.into()) <= self.tokens[opening].indent
            {
                open.pop();
            }
            if let Some(closing) = kind.closing_bracket() {
                open.push((index, closing));
            } else if kind.is_closing_bracket() {
                let reach = if in_string(kind) { usize::MAX } else { REACH };
                let found = open
                    .iter()
                    .rev()
                    .take(reach)
                    .take_while(|&&(_, closing)| closing == kind || !in_string(closing))
                    .position(|&(_, closing)| closing == kind);
                if let Some(passed) = found {
                    let depth = open.len() - 1 - passed;
                    let opening = open[depth].0;
                    open.truncate(depth);
                    self.tokens[opening].partner = Some(index as u32);
                    self.tokens[index].partner = Some(opening as u32);
                }
            }
        }
    }
}
