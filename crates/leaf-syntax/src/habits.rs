//! Spellings from other languages, translated token by token before the grammar sees them. Each is
//! reported with its Leaf form, and the rest of the compiler reads what was meant.
//!
//! This runs only on a file that has failed to parse, since `not` or `let` may be a valid name.

use leaf_diagnostics::{Code, Diagnostic, Fix};

use crate::SyntaxKind::{self, *};
use crate::token::{Lexed, Source, Token};
use crate::{TextRange, TextSize, codes};

pub(crate) fn translate(lexed: &mut Lexed<'_>) {
    let input = std::mem::take(&mut lexed.tokens);
    let mut translator = Translator {
        lexed,
        input: &input,
        position: 0,
        misused_words: Vec::new(),
        header_end: None,
    };
    while translator.position < input.len() {
        let start = translator.position;
        match input[start].kind {
            Ident => translator.word(),
            kind if kind.is_keyword() => translator.keyword(),
            _ => translator.punctuation(),
        }
        if translator.position == start {
            translator.emit(1, input[start].kind);
        }
    }
    lexed.hidden.sort_by_key(|(_, range)| range.start());
    lexed.repair_brackets();
}

pub(crate) fn reserved_word(source: Source<'_>, token: &Token) -> Diagnostic {
    let word = &source.text[token.range];
    let message = format!("`{word}` is a reserved word, and cannot be a name");
    let other = if word == "end" { "stop".to_owned() } else { format!("{word}_") };
    source
        .error(codes::RESERVED_WORD, token.range, message)
        .with_help(format!("choose another name, such as `{other}`"))
}

struct Translator<'t, 'a> {
    /// Its tokens are the output so far.
    lexed: &'t mut Lexed<'a>,
    input: &'t [Token],
    position: usize,
    /// The reserved words that this file uses as names.
    misused_words: Vec<SyntaxKind>,
    /// The position of the `)` that closes a bracketed `for` header.
    header_end: Option<usize>,
}

impl<'t, 'a> Translator<'t, 'a> {
    fn nth(&self, ahead: usize) -> &'t Token {
        &self.input[(self.position + ahead).min(self.input.len() - 1)]
    }

    fn on_line(&self, ahead: usize) -> SyntaxKind {
        if self.nth(ahead).starts_line { Eof } else { self.nth(ahead).kind }
    }

    fn touching(&self, ahead: usize) -> SyntaxKind {
        if self.nth(ahead).touches { self.nth(ahead).kind } else { Eof }
    }

    /// The token before, as translated, if it is on this line.
    fn previous(&self) -> Option<Token> {
        self.lexed.tokens.last().filter(|previous| previous.line == self.nth(0).line).copied()
    }

    fn text(&self, ahead: usize) -> &'a str {
        &self.lexed.source.text[self.nth(ahead).range]
    }

    fn range(&self, count: usize) -> TextRange {
        self.nth(0).range.cover(self.nth(count - 1).range)
    }

    /// Passes on the next `count` tokens as one of this kind.
    fn emit(&mut self, count: usize, kind: SyntaxKind) {
        let starts_line = self.previous().is_none();
        let token = Token { kind, range: self.range(count), starts_line, ..*self.nth(0) };
        self.lexed.tokens.push(token);
        self.position += count;
    }

    /// Reports that the next `count` tokens are written as `kind` in Leaf, and passes that on.
    fn replace(&mut self, count: usize, kind: SyntaxKind, code: Code, message: &str) {
        let leaf = kind.text().unwrap_or_default();
        self.lexed.report(self.lexed.source.misspelling(code, self.range(count), message, leaf));
        self.emit(count, kind);
    }

    fn respell(&mut self, count: usize, kind: SyntaxKind, code: Code) {
        let (leaf, foreign) =
            (kind.text().unwrap_or_default(), &self.lexed.source.text[self.range(count)]);
        self.replace(count, kind, code, &format!("Leaf writes `{leaf}`, not `{foreign}`"));
    }

    /// Reports that the next token is not needed, and hides it.
    fn remove(&mut self, code: Code, message: &str) {
        let (source, range) = (self.lexed.source, self.nth(0).range);
        let spaced = source.span(range.cover_offset(self.nth(1).range.start()));
        let advice = format!("remove the `{}`", self.text(0));
        self.lexed.report(source.error(code, range, message).with_fix(advice, spaced, ""));
        self.hide();
    }

    fn hide(&mut self) {
        self.lexed.hidden.push((Unknown, self.nth(0).range));
        self.position += 1;
    }

    /// Reports the next `count` tokens, which have no Leaf form, and mutes the rest of their line.
    fn refuse(&mut self, count: usize, kind: SyntaxKind, error: Diagnostic) {
        self.lexed.report(error);
        self.emit(count, kind);
        if let Some(token) = self.lexed.tokens.last_mut() {
            token.is_flawed = true;
        }
    }

    fn foreign_operator(&self, count: usize, message: &str) -> Diagnostic {
        self.lexed.source.error(codes::FOREIGN_OPERATOR, self.range(count), message)
    }

    fn word(&mut self) {
        let (word, next, previous) = (self.text(0), self.nth(1), self.previous());
        let starts_statement = previous.is_none_or(|previous| {
            matches!(previous.kind, PubKw | ForKw | Semicolon | LBrace) && word != "case"
        });
        let follows_operand = previous.is_some_and(|previous| previous.ends_expression());
        let precedes_operand = next.starts_expression() && !next.starts_line && !next.touches;
        let declares = starts_statement && self.on_line(1) == Ident;
        let keyword = codes::FOREIGN_KEYWORD;
        match word {
            "elif" | "elsif" if precedes_operand => self.respell(1, ElseifKw, codes::ELSE_IF),
            "and" if follows_operand && next.starts_expression() => {
                self.respell(1, AmpAmp, keyword)
            }
            "or" if follows_operand && next.starts_expression() => {
                self.respell(1, PipePipe, keyword)
            }
            "not" if precedes_operand => {
                let (source, range) = (self.lexed.source, self.nth(0).range);
                let spaced = source.span(range.cover_offset(next.range.start()));
                let error = source.error(keyword, range, "Leaf writes `!`, not `not`");
                self.lexed.report(error.with_fix("write `!`", spaced, "!"));
                self.emit(1, Bang);
            }
            "var" if starts_statement && precedes_operand => {
                let message = "Leaf has no `var`: a variable that changes is declared with `mut`";
                self.replace(1, MutKw, keyword, message);
            }
            "let" | "const" | "val" | "local"
                if starts_statement && (precedes_operand || self.on_line(1) == MutKw) =>
            {
                let advice = "write `name = value`, or `mut name = value` if it changes";
                self.remove(keyword, &format!("Leaf has no `{word}`: {advice}"));
            }
            "def" | "func" | "function" | "fun" if declares => self.respell(1, FnKw, keyword),
            "class" if declares => self.respell(1, StructKw, keyword),
            "trait" | "protocol" if declares => self.respell(1, InterfaceKw, keyword),
            "import" if declares => self.respell(1, UseKw, keyword),
            "public" | "export"
                if previous.is_none() && (declares || self.on_line(1).is_keyword()) =>
            {
                self.respell(1, PubKw, keyword);
            }
            "switch" if starts_statement && precedes_operand => self.respell(1, MatchKw, keyword),
            "case" | "when" if previous.is_none() && precedes_operand && next.kind != Minus => {
                self.remove(
                    keyword,
                    &format!("Leaf has no `{word}`: an arm is `pattern then body`"),
                );
            }
            "f" if matches!(self.touching(1), String | StringStart) => {
                self.remove(
                    codes::FOREIGN_QUOTES,
                    "every string interpolates, with no `f` before it",
                );
            }
            _ if self.touching(1) == Lt => self.angle_brackets(),
            _ => {}
        }
    }

    fn keyword(&mut self) {
        let (token, previous) = (self.nth(0), self.previous().map(|previous| previous.kind));
        let is_else_if = token.kind == ElseKw && self.on_line(1) == IfKw;
        // A merged token may hold only spaces between its parts.
        if is_else_if
            && self.lexed.source.text[self.range(2)].split_ascii_whitespace().eq(["else", "if"])
        {
            return self.replace(
                2,
                ElseifKw,
                codes::ELSE_IF,
                "Leaf writes `elseif`, not `else if`",
            );
        }
        let is_value =
            matches!(token.kind, SelfKw | SelfTypeKw | TrueKw | FalseKw | ElseKw | ThenKw);
        let is_defined = self.on_line(1).is_assignment() || self.on_line(1) == Colon;
        let is_member = previous == Some(Dot) && token.touches;
        let is_known = self.misused_words.contains(&token.kind);
        // Once `end` is known to be a name, it is one wherever an operand is due.
        let is_operand = is_known
            && self.previous().is_some_and(|previous| !previous.ends_expression())
            && (!token.starts_expression() || !self.nth(1).starts_expression());
        if is_member || !is_value && (is_defined || is_operand) {
            if !is_known {
                self.misused_words.push(token.kind);
                self.lexed.report(reserved_word(self.lexed.source, token));
            }
            self.emit(1, Ident);
        }
    }

    fn punctuation(&mut self) {
        let token = self.nth(0);
        let follows_operand = self.previous().is_some_and(|previous| previous.ends_expression());
        let operator = codes::FOREIGN_OPERATOR;
        match (token.kind, self.touching(1)) {
            (LParen, _) if self.previous().is_some_and(|previous| previous.kind == ForKw) => {
                self.bracketed_for_header();
            }
            (RParen, _) if self.header_end == Some(self.position) => self.hide(),
            (Colon, Colon) if self.touching(2) != RBracket && self.touching(2) != Minus => {
                self.respell(2, Dot, operator);
            }
            (Colon, Eq) => self.respell(2, Eq, operator),
            (EqEq | BangEq, Eq) => self.respell(2, token.kind, operator),
            (Eq, Gt) => self.fat_arrow(),
            (Star, Star) if follows_operand => {
                let error =
                    self.foreign_operator(2, "Leaf has no `**`: write `base.pow(exponent)`");
                self.refuse(2, Star, error);
            }
            (Question, Question) if !token.touches => {
                self.respell(2, OtherwiseKw, operator);
            }
            (Plus, Plus) | (Minus, Minus) if token.kind == Plus || token.touches => {
                self.increment()
            }
            (Question, Eof)
                if !token.touches && self.on_line(1) != Eof && self.line_holds(Colon) =>
            {
                let message = "Leaf has no `? :`: write `if condition then a else b`";
                self.refuse(1, Unknown, self.foreign_operator(1, message));
            }
            _ => {}
        }
    }

    /// The kinds of the tokens after the next on its line, or on as much of it as is worth reading.
    fn rest_of_line(&self) -> impl Iterator<Item = SyntaxKind> {
        (1..64).map(|ahead| self.on_line(ahead)).take_while(|&kind| kind != Eof)
    }

    fn line_holds(&self, kind: SyntaxKind) -> bool {
        self.rest_of_line().any(|found| found == kind)
    }

    /// `for (x in xs)`, at its `(`.
    fn bracketed_for_header(&mut self) {
        let Some(closing) = self.nth(0).partner.map(|closing| closing as usize) else { return };
        let length = closing - self.position;
        if !self.rest_of_line().take(length).any(|kind| matches!(kind, InKw | Semicolon)) {
            return;
        }
        let (source, opening) = (self.lexed.source, self.nth(0));
        let gap = if opening.touches { " " } else { "" };
        let edits =
            vec![source.edit(opening.range, gap), source.edit(self.input[closing].range, "")];
        let message = "the header of a `for` takes no brackets around it";
        let mut error = source.error(codes::FOREIGN_PUNCTUATION, opening.range, message);
        error.fixes.push(Fix { message: "remove the brackets".to_owned(), edits });
        self.lexed.report(error);
        self.header_end = Some(closing);
        self.hide();
    }

    /// `=>` ends the pattern of an arm, or the parameters of a function.
    fn fat_arrow(&mut self) {
        let line = self.nth(0).line;
        let before = self.lexed.tokens.iter().rev().take(64).take_while(|token| token.line == line);
        let (mut depth, mut is_arm, mut follows_fn) = (0, true, false);
        for token in before {
            depth += i32::from(token.kind.is_closing_bracket());
            depth -= i32::from(token.kind.closing_bracket().is_some());
            follows_fn |= depth == 0 && token.kind == FnKw;
            is_arm &= token.kind != Eq;
            if depth < 0 {
                is_arm &= token.kind == LBrace;
                break;
            }
        }
        if is_arm && !follows_fn {
            let message = "a match arm is written with `then`, not `=>`";
            self.replace(2, ThenKw, codes::FOREIGN_OPERATOR, message);
        } else {
            let message = "Leaf has no `=>`: a lambda is written `fn(x) x + 1`";
            self.refuse(2, Unknown, self.foreign_operator(2, message));
        }
    }

    fn increment(&mut self) {
        let (sign, next) = (self.text(0), self.nth(2));
        let precedes_operand = next.starts_expression() && !next.starts_line && next.kind != LBrace;
        if precedes_operand && sign == "-" {
            return;
        }
        let message = format!("Leaf has no `{sign}{sign}`: write `x {sign}= 1`");
        let error = self.foreign_operator(2, &message);
        if precedes_operand {
            return self.refuse(2, Unknown, error);
        }
        let span = error.primary.span;
        self.lexed.report(error.with_fix(
            format!("write `{sign}= 1`"),
            span,
            format!(" {sign}= 1"),
        ));
        self.emit(1, if sign == "+" { PlusEq } else { MinusEq });
        self.emit(1, Unknown);
    }

    /// `List<int>`, at its name.
    fn angle_brackets(&mut self) {
        let is_declared = self.previous().is_some_and(|previous| previous.kind == FnKw);
        let Some(length) = self.angle_group_length() else { return };
        let is_called = self.touching(length + 1) == LParen;
        if !is_declared && !is_called && !self.text(0).starts_with(char::is_uppercase) {
            return;
        }
        let source = self.lexed.source;
        let range = self.range(length + 1);
        let mut edits = Vec::new();
        for _ in 0..=length {
            let token = *self.nth(0);
            let kind = match token.kind {
                Lt => LBracket,
                Gt | Shr => RBracket,
                other => {
                    self.emit(1, other);
                    continue;
                }
            };
            for offset in u32::from(token.range.start())..token.range.end().into() {
                let range = TextRange::at(TextSize::new(offset), TextSize::new(1));
                edits.push(source.edit(range, kind.text().unwrap_or_default()));
                self.lexed.tokens.push(Token { kind, range, ..token });
            }
            self.position += 1;
        }
        let leaf = source.text[range].replace('<', "[").replace('>', "]").replace("-]", "->");
        let message = format!("types take square brackets: write `{leaf}`");
        let mut error = source.error(codes::ANGLE_BRACKETS, range, message);
        error.fixes.push(Fix { message: "write square brackets".to_owned(), edits });
        self.lexed.report(error);
    }

    /// How many tokens the `<...>` after the next token has, if it holds nothing but types.
    fn angle_group_length(&self) -> Option<usize> {
        let mut depth = 0;
        for (index, kind) in self.rest_of_line().enumerate() {
            depth += match kind {
                Lt => 1,
                Gt => -1,
                Shr => -2,
                Ident | SelfTypeKw | FnKw | Comma | Dot | Question | Colon | Plus | Arrow => 0,
                LParen | RParen | LBracket | RBracket => 0,
                _ => return None,
            };
            if depth <= 0 {
                return (depth == 0).then_some(index + 1);
            }
        }
        None
    }
}
