//! Constructs of other languages that have no word-for-word Leaf form.
//!
//! They are looked for only on a line where the parser lost its way, and change nothing but what the
//! error says. So a wrong guess costs a misleading message, never a valid program.

use leaf_diagnostics::Diagnostic;

use crate::SyntaxKind::{self, *};
use crate::codes;
use crate::token::{Lexed, Source, Token};

/// Rewrites an "expected ..., found ..." error if its line shows a known construct.
pub(crate) fn explain(lexed: &Lexed<'_>, error: &mut Diagnostic) {
    let (tokens, start) = (&lexed.tokens, error.primary.span.range.start());
    let at = tokens.partition_point(|token| token.range.start() < start);
    let Some(found) = tokens.get(at).filter(|token| token.range.start() == start) else { return };
    let first = tokens[..at].partition_point(|token| token.line < found.line);
    let last = tokens.partition_point(|token| token.line <= found.line);
    let line = Line { source: lexed.source, tokens: &tokens[first..last], at: at - first };
    if let Some((culprit, message)) = line.foreign_word().or_else(|| line.foreign_shape()) {
        *error = lexed.source.error(codes::FOREIGN_KEYWORD, culprit.range, message);
    }
}

struct Line<'a> {
    source: Source<'a>,
    tokens: &'a [Token],
    /// The token that the parser could not use.
    at: usize,
}

impl Line<'_> {
    fn kind(&self, index: usize) -> SyntaxKind {
        self.tokens.get(index).map_or(Eof, |token| token.kind)
    }

    fn text(&self, index: usize) -> &str {
        self.tokens.get(index).map_or("", |token| &self.source.text[token.range])
    }

    /// A keyword of another language, which the parser read as a name just before it stopped.
    fn foreign_word(&self) -> Option<(&Token, &'static str)> {
        (self.at.saturating_sub(1)..=self.at).find_map(|index| {
            let (starts_line, precedes_name) = (index == 0, self.kind(index + 1) == Ident);
            let follows_operand = !starts_line && self.tokens[index - 1].ends_expression();
            let message = match self.text(index) {
                "throw" | "raise" => "Leaf has no exceptions: `return Err(e)`, or `panic(message)`",
                "try" | "catch" | "except" | "throws" => {
                    "Leaf has no exceptions: a `Result` is passed on with `?`, or handled with \
                     `otherwise` or `match`"
                }
                "impl" | "extension" if starts_line => {
                    "methods are written inside their `struct` or `enum`, and its interfaces \
                     after `implements`"
                }
                "extends" => "Leaf has no inheritance: a type `implements` interfaces",
                "from" if starts_line => "an import is written `use std.io.readLine`",
                "lambda" if precedes_name => "a lambda is written `fn(x) x + 1`",
                "new" if precedes_name => {
                    "Leaf has no `new`: write a literal such as `Point { x: 1 }`, or call \
                     `Point.new()`"
                }
                "as" if follows_operand => {
                    "Leaf has no casts: a number converts with a method, such as `.toFloat()`"
                }
                "is" | "instanceof" if follows_operand => {
                    "a value is tested with `matches`, as in `slot matches None`"
                }
                "int" | "float" | "double" | "bool" | "string" | "String" | "auto"
                    if starts_line && precedes_name && self.kind(2) == Eq =>
                {
                    "a variable is declared as `name = value`, or `name: Type = value`"
                }
                _ => return None,
            };
            Some((&self.tokens[index], message))
        })
    }

    fn foreign_shape(&self) -> Option<(&Token, &'static str)> {
        let (before, after) = self.tokens.split_at(self.at);
        let holds = |tokens: &[Token], kind| tokens.iter().any(|token| token.kind == kind);
        let previous = before.last()?;
        let message = match (previous.kind, after[0].kind) {
            (EndKw, ForKw | WhileKw | IfKw | MatchKw | FnKw) => {
                "every block closes with a plain `end`"
            }
            (Tilde, Eq) => "Leaf writes `!=`, not `~=`",
            (Ident, Bang) if after[0].touches && self.kind(self.at + 1) == LParen => {
                "Leaf has no macros: call the function with no `!`"
            }
            (Ident, String | StringStart)
                if matches!(self.text(0), "print" | "println" | "puts") =>
            {
                "a call needs brackets: `println(\"text\")`"
            }
            (_, InKw) if !holds(before, ForKw) => "membership is tested with `items.contains(x)`",
            (_, ForKw) if holds(before, LBracket) && holds(after, InKw) => {
                "Leaf has no comprehensions: write `items.map(fn(x) x * 2).toList()`"
            }
            (_, IfKw) if previous.ends_expression() && holds(after, ElseKw) => {
                "the condition comes first: `if condition then a else b`"
            }
            (_, IfKw)
                if previous.ends_expression() || matches!(previous.kind, BreakKw | ContinueKw) =>
            {
                "the condition comes first: `if condition then statement`"
            }
            (_, Eq) if holds(before, Colon) && holds(before, FnKw) && holds(after, RParen) => {
                "a parameter has no default value: take a `T?`, or write a second function"
            }
            (Ident, Eq) if before.len() == 3 && self.kind(1) == Colon => {
                "a field has no default value: give it one in a function such as `new`"
            }
            (Colon | Arrow, LBracket) => "the type of a list is written `List[T]`",
            (Colon | Arrow, Amp | Star) => {
                "Leaf has no pointers: a struct or a list is shared when it is passed"
            }
            (Ident, LBrace) if holds(after, ThenKw) && before.len() == 1 => {
                "a struct is not matched by its fields: bind it, and test them in a guard"
            }
            _ => return None,
        };
        Some((&after[0], message))
    }
}
