//! The cursor that the grammar reads tokens through, and the flat list of events that it writes.
//!
//! Every token is consumed exactly once, and every loop of the grammar either consumes one or ends.

mod errors;

use std::num::NonZeroU32;

use leaf_diagnostics::Diagnostic;

use crate::token::{Lexed, Source, Token};
use crate::{MAX_CHAIN, MAX_NESTING, SyntaxKind, TextRange};

/// How much the parser may guess.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    /// Follows the grammar alone, and stops at the first error.
    Exact,
    /// Recovers, and prefers a known habit to an unlikely reading.
    Forgiving,
    /// Also trusts indentation to show where each block ends.
    Indented,
}

#[derive(Clone, Copy)]
pub(crate) enum Event {
    /// `wrapper` is the index of the start of a later node that turned out to hold this one.
    Start {
        kind: SyntaxKind,
        wrapper: Option<NonZeroU32>,
    },
    Token(SyntaxKind),
    Finish,
    Nothing,
}

/// The result of one pass over the tokens.
pub(crate) struct Reading {
    pub(crate) events: Vec<Event>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// How badly the text fits this reading. Counts errors that were not worth showing too.
    pub(crate) faults: usize,
}

/// What the surroundings of an expression allow.
#[derive(Clone, Copy, Default)]
pub(crate) struct Context {
    /// Directly within brackets, where a line end means nothing.
    pub(crate) ignores_lines: bool,
    /// Within brackets at any depth, so a `,` or a closing bracket may end what is being read.
    pub(crate) is_bracketed: bool,
    /// An inline body may follow.
    pub(crate) is_header: bool,
    /// A `=` here can only be a mistaken `==`.
    pub(crate) is_condition: bool,
    /// Within the brackets of an index, which may hold types.
    pub(crate) allows_types: bool,
    /// The indentation of the header of the innermost block.
    pub(crate) block_indent: Option<u16>,
    /// The innermost block is a branch that an `else` may close.
    pub(crate) in_branch: bool,
    /// Some block around is such a branch.
    pub(crate) under_branch: bool,
}

pub(crate) struct Parser<'a> {
    pub(crate) source: Source<'a>,
    pub(crate) mode: Mode,
    pub(crate) context: Context,
    /// The keyword of the last construct with an inline body, which a stray `end` may be meant for.
    pub(crate) last_inline: Option<Token>,
    tokens: &'a [Token],
    position: usize,
    /// Where the cursor really is, while it pretends to be at the end so that the grammar unwinds.
    suspended_at: Option<usize>,
    nesting: u32,
    /// The longest chain of operators within the expression being read.
    chain: u32,
    events: Vec<Event>,
    errors: errors::Errors,
}

/// A node that has been started.
#[must_use]
pub(crate) struct Marker(usize);

#[derive(Clone, Copy)]
pub(crate) struct Completed(usize);

impl<'a> Parser<'a> {
    pub(crate) fn new(lexed: &'a Lexed<'a>, mode: Mode) -> Self {
        Self {
            source: lexed.source,
            mode,
            context: Context::default(),
            last_inline: None,
            tokens: &lexed.tokens,
            position: 0,
            suspended_at: None,
            nesting: 0,
            chain: 0,
            events: Vec::with_capacity(lexed.tokens.len() * 3),
            errors: errors::Errors::default(),
        }
    }

    pub(crate) fn finish(self) -> Reading {
        let errors::Errors { diagnostics, faults, .. } = self.errors;
        Reading { events: self.events, diagnostics, faults }
    }

    pub(crate) fn position(&self) -> usize {
        self.position
    }

    pub(crate) fn token_at(&self, position: usize) -> &'a Token {
        &self.tokens[position.min(self.tokens.len() - 1)]
    }

    pub(crate) fn current(&self) -> &'a Token {
        &self.tokens[self.position]
    }

    pub(crate) fn nth(&self, ahead: usize) -> &'a Token {
        self.token_at(self.position + ahead)
    }

    pub(crate) fn previous(&self) -> &'a Token {
        self.token_at(self.suspended_at.unwrap_or(self.position).saturating_sub(1))
    }

    /// The token after the bracketed group that opens `ahead` tokens on.
    pub(crate) fn after_group(&self, ahead: usize) -> Option<&'a Token> {
        self.nth(ahead).partner.map(|closing| self.token_at(closing as usize + 1))
    }

    pub(crate) fn text(&self, token: &Token) -> &'a str {
        &self.source.text[token.range]
    }

    /// From the start of `first` to the end of what has been consumed.
    pub(crate) fn range_from(&self, first: &Token) -> TextRange {
        first.range.cover(self.previous().range)
    }

    pub(crate) fn kind(&self) -> SyntaxKind {
        self.current().kind
    }

    pub(crate) fn at(&self, kind: SyntaxKind) -> bool {
        self.kind() == kind
    }

    /// Whether the statement goes on: no line end that counts lies before the current token.
    pub(crate) fn continues(&self) -> bool {
        !self.current().starts_line || self.context.ignores_lines && !self.at(SyntaxKind::Eof)
    }

    /// Whether the statement goes on with a token of this kind.
    pub(crate) fn continues_with(&self, kind: SyntaxKind) -> bool {
        self.at(kind) && self.continues()
    }

    /// The kind of the token `ahead` tokens on, or `Eof` if that starts a line.
    pub(crate) fn nth_on_line(&self, ahead: usize) -> SyntaxKind {
        let token = self.nth(ahead);
        if token.starts_line { SyntaxKind::Eof } else { token.kind }
    }

    pub(crate) fn at_touching(&self, kind: SyntaxKind) -> bool {
        self.at(kind) && self.current().touches
    }

    pub(crate) fn nth_is_word(&self, ahead: usize, word: &str) -> bool {
        let token = self.nth(ahead);
        token.kind == SyntaxKind::Ident && self.text(token) == word
    }

    pub(crate) fn at_word(&self, word: &str) -> bool {
        self.nth_is_word(0, word)
    }

    pub(crate) fn guesses(&self) -> bool {
        self.mode != Mode::Exact
    }

    pub(crate) fn trusts_indentation(&self) -> bool {
        self.mode == Mode::Indented
    }

    pub(crate) fn bump(&mut self) {
        self.bump_as(self.kind());
    }

    pub(crate) fn bump_as(&mut self, kind: SyntaxKind) {
        let token = self.current();
        if token.kind == SyntaxKind::Eof {
            return;
        }
        if token.is_flawed {
            self.errors.confused_line = Some(token.line);
        }
        self.events.push(Event::Token(kind));
        self.position += 1;
    }

    /// Consumes a token of this kind if the statement goes on with one.
    pub(crate) fn eat(&mut self, kind: SyntaxKind) -> bool {
        let found = self.continues_with(kind);
        if found {
            self.bump();
        }
        found
    }

    /// Consumes one token, or a whole bracketed group.
    pub(crate) fn bump_group(&mut self) {
        let last = self.current().partner.map_or(0, |partner| partner as usize).max(self.position);
        for _ in self.position..=last {
            self.bump();
        }
    }

    pub(crate) fn start(&mut self) -> Marker {
        self.events.push(Event::Nothing);
        Marker(self.events.len() - 1)
    }

    pub(crate) fn complete(&mut self, marker: Marker, kind: SyntaxKind) -> Completed {
        self.events[marker.0] = Event::Start { kind, wrapper: None };
        self.events.push(Event::Finish);
        Completed(marker.0)
    }

    /// Gives up a node, leaving what it holds to the node around it.
    pub(crate) fn abandon(&mut self, Marker(_): Marker) {}

    /// Starts a node whose first child has been parsed already.
    pub(crate) fn wrap(&mut self, child: Completed) -> Marker {
        let marker = self.start();
        if let Event::Start { wrapper, .. } = &mut self.events[child.0] {
            *wrapper = NonZeroU32::new(marker.0 as u32);
        }
        marker
    }

    pub(crate) fn kind_of(&self, node: Completed) -> SyntaxKind {
        match self.events[node.0] {
            Event::Start { kind, .. } => kind,
            _ => SyntaxKind::Error,
        }
    }

    pub(crate) fn node(&mut self, kind: SyntaxKind, contents: impl FnOnce(&mut Self)) -> Completed {
        let marker = self.start();
        contents(self);
        self.complete(marker, kind)
    }

    pub(crate) fn within<T>(&mut self, context: Context, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let result = read(self);
        self.context = outer;
        result
    }

    /// Reads one level deeper. Past the limit, `read` finds itself at the end of the file.
    pub(crate) fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        if self.nesting > MAX_NESTING {
            self.exceed_limit(format!("this is nested more than {MAX_NESTING} levels deep"));
        }
        self.nesting += 1;
        let result = read(self);
        self.nesting -= 1;
        result
    }

    /// Reads an expression whose links are counted apart from those of its siblings. The count
    /// bounds the height of the tree, which later phases walk by recursion.
    pub(crate) fn chain<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let siblings = std::mem::take(&mut self.chain);
        let result = read(self);
        self.chain = self.chain.max(siblings);
        result
    }

    pub(crate) fn count_link(&mut self) {
        self.chain += 1;
        if self.chain > MAX_CHAIN {
            self.exceed_limit(format!("this expression chains more than {MAX_CHAIN} operations"));
        }
    }

    fn suspend(&mut self) {
        self.suspended_at.get_or_insert(self.position);
        self.position = self.tokens.len() - 1;
    }

    /// Takes up the tokens again after a limit made the grammar unwind, if one did.
    pub(crate) fn resume(&mut self) -> bool {
        let position = self.suspended_at.take_if(|_| self.mode != Mode::Exact);
        position.map(|position| self.position = position).is_some()
    }
}
