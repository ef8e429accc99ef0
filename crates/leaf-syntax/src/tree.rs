//! The parser's events to a green tree, with the whitespace and comments put back between tokens.

use rowan::{GreenNode, GreenToken, NodeOrToken};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::parser::Event;
use crate::token::Lexed;
use crate::{SyntaxKind, TextRange, TextSize};

pub(crate) fn build(lexed: &Lexed<'_>, mut events: Vec<Event>) -> GreenNode {
    let mut builder = Builder {
        text: lexed.source.text,
        hidden: &lexed.hidden,
        position: TextSize::default(),
        children: Vec::new(),
        open: Vec::new(),
        placed: 0,
        usual_tokens: [const { None }; 256],
        shared_tokens: FxHashMap::with_capacity_and_hasher(512, FxBuildHasher),
    };
    let mut tokens = lexed.tokens.iter();
    for index in 0..events.len() {
        match events[index] {
            Event::Start { .. } => {
                // A node that was wrapped after it was parsed starts together with its wrappers.
                let outermost = builder.open.len();
                let mut next = Some(index);
                while let Some(Event::Start { kind, wrapper }) =
                    next.map(|next| std::mem::replace(&mut events[next], Event::Nothing))
                {
                    builder.open.push((kind, 0));
                    next = wrapper.map(|wrapper| wrapper.get() as usize);
                }
                builder.open[outermost..].reverse();
            }
            Event::Token(kind) => {
                if let Some(token) = tokens.next() {
                    builder.token(kind, token.range);
                }
            }
            Event::Finish => builder.finish_node(),
            Event::Nothing => {}
        }
    }
    builder.gap(TextSize::of(builder.text));
    GreenNode::new(SyntaxKind::SourceFile.into(), builder.children)
}

/// Shares equal tokens but not equal nodes: rowan's own builder hashes those too, at a cost that
/// the memory saved does not repay.
struct Builder<'a> {
    text: &'a str,
    hidden: &'a [(SyntaxKind, TextRange)],
    position: TextSize,
    children: Vec<NodeOrToken<GreenNode, GreenToken>>,
    /// The unfinished nodes, each with the index of its first child.
    open: Vec<(SyntaxKind, usize)>,
    /// How many of those have a token. The rest wait, so that the gap before it stays outside them.
    placed: usize,
    /// By kind, the token that is nearly always wanted, which spares most of the hashing.
    usual_tokens: [Option<(&'a str, GreenToken)>; 256],
    shared_tokens: FxHashMap<(SyntaxKind, &'a str), GreenToken>,
}

impl Builder<'_> {
    fn token(&mut self, kind: SyntaxKind, range: TextRange) {
        self.gap(range.start());
        self.place_nodes();
        self.leaf(kind, range.end());
    }

    fn place_nodes(&mut self) {
        for (_, first_child) in &mut self.open[self.placed..] {
            *first_child = self.children.len();
        }
        self.placed = self.open.len();
    }

    fn finish_node(&mut self) {
        self.place_nodes();
        if let Some((kind, first_child)) = self.open.pop() {
            let node = GreenNode::new(kind.into(), self.children.drain(first_child..));
            self.children.push(node.into());
            self.placed -= 1;
        }
    }

    fn gap(&mut self, end: TextSize) {
        while let [(kind, range), rest @ ..] = self.hidden
            && range.end() <= end
        {
            self.hidden = rest;
            self.whitespace(range.start());
            self.leaf(*kind, range.end());
        }
        self.whitespace(end);
    }

    fn whitespace(&mut self, end: TextSize) {
        if self.position < end {
            self.leaf(SyntaxKind::Whitespace, end);
        }
    }

    fn leaf(&mut self, kind: SyntaxKind, end: TextSize) {
        let text = &self.text[TextRange::new(self.position, end)];
        self.position = end;
        let token = match &mut self.usual_tokens[kind as usize] {
            Some((usual_text, token)) if *usual_text == text => token.clone(),
            usual => {
                let shared = self.shared_tokens.entry((kind, text));
                let shared = shared.or_insert_with(|| GreenToken::new(kind.into(), text));
                if kind.text().is_some() || text == " " {
                    *usual = Some((text, shared.clone()));
                }
                shared.clone()
            }
        };
        self.children.push(token.into());
    }
}
