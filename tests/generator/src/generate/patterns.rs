//! Patterns, and the statements that test them.

use super::Generator;
use super::paths::Access;
use crate::program::{Action, Arm, Block, Expr, Op, Pattern, Type};

impl Generator {
    pub(super) fn match_(&mut self, block: &mut Block) {
        let subject = self.subject();
        self.match_on(block, subject, |_, _| {});
    }

    /// `opening` starts each arm that has a pattern.
    pub(super) fn match_on(
        &mut self,
        block: &mut Block,
        subject: Expr,
        opening: impl Fn(&mut Self, &mut Block),
    ) {
        let mut arms = Vec::new();
        let count = if matches!(subject.ty, Type::Enum(_) | Type::Tuple(_)) {
            self.rng.usize(1..=3)
        } else {
            1
        };
        for _ in 0..count + self.extra(1) {
            arms.push(self.scoped(|this| {
                let visible = this.scope.len();
                let pattern = this.refutable(&subject.ty, 3);
                let guard = this.percent(25).then(|| this.refill().condition());
                let mut body = Block::new();
                opening(this, &mut body);
                body.extend(this.body(0..=1, visible));
                Arm { line: this.line(), pattern, guard, body }
            }));
        }
        arms.push(Arm {
            line: self.line(),
            pattern: Pattern::Wildcard,
            guard: None,
            body: Block::new(),
        });
        self.add(block, Action::Match(subject, arms));
    }

    pub(super) fn if_matches(&mut self, block: &mut Block) {
        let subject = self.subject();
        let (condition, then) = self.scoped(|this| {
            let visible = this.scope.len();
            let mut condition =
                Op::Matches(this.refutable(&subject.ty, 3)).of(&Type::Bool, [subject]);
            if this.percent(25) {
                condition = Op::And.of(&Type::Bool, [condition, this.refill().condition()]);
            }
            (condition, this.body(0..=1, visible))
        });
        self.add(block, Action::If(condition, then, Block::new()));
    }

    fn subject(&mut self) -> Expr {
        let has_parts = |_: &Self, ty: &Type| {
            matches!(ty, Type::Option(_) | Type::Enum(_) | Type::Tuple(_) | Type::List(_))
        };
        if self.percent(75)
            && let Some(subject) = self.refill().path(Access::Read, has_parts)
        {
            return subject;
        }
        let pair = Type::Tuple([self.palette_type(), self.palette_type()].into());
        self.refill().expr(&pair)
    }

    /// A pattern that always matches. Like the next, it puts its names in scope.
    pub(super) fn irrefutable(&mut self, ty: &Type) -> Pattern {
        match ty {
            Type::Tuple(parts) if self.percent(70) => {
                Pattern::Tuple(parts.iter().map(|part| self.irrefutable(part)).collect())
            }
            _ if self.percent(15) => Pattern::Wildcard,
            _ => {
                let binding = self.binding(ty, false);
                self.scope.push(binding.clone());
                Pattern::Bind(binding.name)
            }
        }
    }

    fn refutable(&mut self, ty: &Type, depth: u32) -> Pattern {
        match ty {
            Type::Tuple(parts) => Pattern::Tuple(self.parts(parts, depth)),
            Type::Option(_) | Type::Enum(_) | Type::Answer(_) => {
                let variants = self.declarations.variants(ty);
                let at = self.rng.usize(..variants.len()).max(self.rng.usize(..2));
                Pattern::Variant(variants[at].0, self.parts(&variants[at].1, depth))
            }
            Type::List(item) => {
                let items = vec![Type::clone(item); self.rng.usize(1..=2)];
                let (first, rest) = (self.parts(&items, depth), self.binding(ty, false));
                let rest = self.percent(60).then_some(rest);
                self.scope.extend(rest.clone());
                Pattern::List(first, rest.map(|it| it.name))
            }
            Type::Byte | Type::Int | Type::Uint if self.percent(60) => {
                let ends = [self.integer(ty), self.integer(ty)];
                Pattern::Between(ends[0].min(ends[1]), ends[0].max(ends[1]))
            }
            Type::Bool | Type::Byte | Type::Int | Type::Uint | Type::Float | Type::Str => {
                Pattern::Either(
                    (0..self.rng.usize(1..=3))
                        .map(|_| Pattern::Literal(self.literal(ty)))
                        .collect(),
                )
            }
            _ => self.irrefutable(ty),
        }
    }

    fn parts(&mut self, types: &[Type], depth: u32) -> Vec<Pattern> {
        let part = |ty: &Type| {
            let has_parts = matches!(ty, Type::Option(_) | Type::Enum(_) | Type::Tuple(_));
            if depth > 0 && self.percent(if has_parts { 65 } else { 25 }) {
                self.refutable(ty, depth - 1)
            } else {
                self.irrefutable(ty)
            }
        };
        types.iter().map(part).collect()
    }
}
