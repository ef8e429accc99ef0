//! Patterns, and the names that they bind.

use leaf_diagnostics::TextRange;
use leaf_syntax::ast;

use super::Lowering;
use super::expressions::literal_value;
use super::scopes::{Binding, Declaration};
use crate::items::{NameMap, item_places};
use crate::resolve::Wanted;
use crate::scope::Lookup;
use crate::{
    Definition, GlobalId, Literal, LocalId, LocalKind, Name, Pattern, PatternId, RecordField,
    Referent, TypeDef, TypeRef, VariantId, codes,
};

/// Gathers the names of a pattern, which come into scope only when all of it has been lowered.
pub(super) struct Binder {
    pub(super) declaration: Declaration,
    pub(super) bound: NameMap<Bound>,
    /// The locals of earlier alternatives, which later ones bind again.
    reusable: Vec<(Name, LocalId)>,
}

#[derive(Clone, Copy)]
pub(super) struct Bound {
    pub(super) range: TextRange,
    /// `None` for a top-level binding.
    local: Option<LocalId>,
}

impl Binder {
    pub(super) fn new(declaration: Declaration) -> Binder {
        Binder { declaration, bound: NameMap::default(), reusable: Vec::new() }
    }

    /// For a pattern that is tested: that of an arm or of `matches`.
    pub(super) fn for_test() -> Binder {
        Binder::new(Declaration::immutable(LocalKind::PatternBinding))
    }

    fn may_fail(&self) -> bool {
        self.declaration.kind == LocalKind::PatternBinding
    }
}

impl Lowering<'_> {
    pub(super) fn declare_bound(&mut self, binder: Binder) {
        // One condition may bind a name twice, and then the later one counts.
        let may_hide = binder.may_fail();
        for (name, Bound { range, local }) in binder.bound {
            match local {
                Some(local) if may_hide => self.scopes.bind(name, Binding::Local(local)),
                Some(local) => self.declare(name, range, Binding::Local(local)),
                None => {}
            }
        }
    }

    /// An absent pattern is a syntax error in the node at `parent`.
    pub(super) fn required_pattern(
        &mut self,
        pattern: Option<ast::Pat>,
        parent: TextRange,
        binder: &mut Binder,
    ) -> PatternId {
        match pattern {
            Some(pattern) => self.pattern(&pattern, binder),
            None => self.alloc_pattern(error_pattern(), parent),
        }
    }

    fn pattern(&mut self, written: &ast::Pat, binder: &mut Binder) -> PatternId {
        use ast::Pat;
        let range = written.range();
        let pattern = match written {
            Pat::Paren(paren) => return self.required_pattern(paren.pat(), range, binder),
            Pat::Error(_) => error_pattern(),
            Pat::Wildcard(_) => Pattern::Wildcard,
            Pat::Name(name) => {
                name.name().map_or_else(error_pattern, |n| self.name_pattern(&n, binder))
            }
            Pat::Tuple(tuple) => Pattern::Tuple(self.patterns(tuple.elements(), binder)),
            Pat::List(list) => Pattern::List {
                elements: self.patterns(list.elements(), binder),
                rest: list.rest().map(|rest| self.required_pattern(rest.pat(), range, binder)),
            },
            Pat::Map(map) => self.record_pattern(map, binder),
            Pat::Literal(literal) => self.literal_pattern(literal),
            Pat::Range(range) => Pattern::Range {
                start: range.start().map(|start| self.range_end(&start)),
                end: range.end().map(|end| self.range_end(&end)),
                is_inclusive: range.is_inclusive(),
            },
            Pat::Variant(variant) => self.variant_pattern(variant, binder),
            Pat::Or(or) => self.alternatives(or, binder),
        };
        let inner: Box<[PatternId]> = match pattern {
            Pattern::Literal(_) | Pattern::Range { .. } if !binder.may_fail() => Box::default(),
            Pattern::Variant { payload, .. } if !binder.may_fail() => payload.unwrap_or_default(),
            Pattern::Or(alternatives) if !binder.may_fail() => alternatives,
            _ => return self.alloc_pattern(pattern, range),
        };
        let message = "this pattern can fail to match, so it cannot declare variables here";
        let help = "bind a plain name, and test it with `matches` or `match`";
        let is_reported = inner.iter().any(|&part| matches!(self.body[part], Pattern::Error(_)));
        if !is_reported {
            self.report_with_help(codes::INVALID_PATTERN, range, message, help);
        }
        self.alloc_pattern(Pattern::Error(inner), range)
    }

    fn patterns(
        &mut self,
        patterns: impl Iterator<Item = ast::Pat>,
        binder: &mut Binder,
    ) -> Box<[PatternId]> {
        patterns.map(|pattern| self.pattern(&pattern, binder)).collect()
    }

    /// In a pattern that is tested, a name means a variant if an expression would read it so.
    fn name_pattern(&mut self, written: &ast::Name, binder: &mut Binder) -> Pattern {
        let name = Name::of(written);
        if binder.may_fail() && self.scopes.get(name).is_none() {
            let lookup = self.resolver.lookup_where(name, is_variant);
            let is_habit = matches!(name.as_str(), "null" | "nil" | "True" | "False");
            if matches!(lookup, Lookup::Found(_) | Lookup::Ambiguous(..)) || is_habit {
                return self.bare_variant(written).map_or_else(error_pattern, whole_variant);
            }
            if lookup == Lookup::Failed && name.starts_with_capital() {
                return error_pattern();
            }
        }
        self.bind(written, binder)
    }

    pub(super) fn bind(&mut self, written: &ast::Name, binder: &mut Binder) -> Pattern {
        let (name, range) = (Name::of(written), written.range());
        if let Some(first) = binder.bound.get(&name) {
            let place = if binder.declaration.kind == LocalKind::Param {
                "among these parameters"
            } else {
                "in this pattern"
            };
            let message = format!("`{name}` is bound twice {place}");
            let error = (self.resolver.error(codes::DUPLICATE_BINDING, range, message))
                .with_secondary(self.resolver.span(first.range), "first bound here");
            self.resolver.report(if binder.may_fail() {
                error.with_help("to test that two parts are equal, name both and add a guard")
            } else {
                error
            });
            return error_pattern();
        }
        if let Some(global) = self.global_declared_by(written) {
            binder.bound.insert(name, Bound { range, local: None });
            return Pattern::Global(global);
        }
        let local = match binder.reusable.iter().find(|earlier| earlier.0 == name) {
            Some(&(_, local)) => {
                self.resolver.refer(written, Referent::Local(local));
                local
            }
            None => self.alloc_local(name, range, binder.declaration),
        };
        binder.bound.insert(name, Bound { range, local: Some(local) });
        Pattern::Bind(local)
    }

    /// The top-level binding whose declaration is this very name.
    pub(super) fn global_declared_by(&self, written: &ast::Name) -> Option<GlobalId> {
        if !self.is_at_top_level() {
            return None;
        }
        let Lookup::Found(Definition::Global(global)) =
            self.resolver.lookup_where(Name::of(written), |_| true)
        else {
            return None;
        };
        let place = item_places(self.db, self.resolver.module).globals.get(&global)?;
        (place.name == written.range()).then_some(global)
    }

    fn record_pattern(&mut self, map: &ast::MapPat, binder: &mut Binder) -> Pattern {
        let fields = map.names().filter_map(|pattern| pattern.name()).map(|written| {
            let binding = self.bind(&written, binder);
            RecordField {
                name: Name::of(&written),
                pattern: self.alloc_pattern(binding, written.range()),
            }
        });
        Pattern::Record(fields.collect())
    }

    fn literal_pattern(&mut self, pattern: &ast::LiteralPat) -> Pattern {
        match pattern.literal().and_then(|literal| literal_value(&literal, pattern.is_negative())) {
            Some(Literal::Bool(_) | Literal::Byte(_) | Literal::Str(_))
                if pattern.is_negative() =>
            {
                let message = "only an `int` or a `float` in a pattern can have a `-`";
                self.report(codes::INVALID_PATTERN, pattern.range(), message);
                error_pattern()
            }
            literal => literal.map_or_else(error_pattern, Pattern::Literal),
        }
    }

    fn range_end(&mut self, end: &ast::Pat) -> PatternId {
        let mut binder = Binder::for_test();
        let pattern = self.pattern(end, &mut binder);
        if let Pattern::Literal(_) | Pattern::Variant { payload: None, .. } | Pattern::Error(_) =
            self.body[pattern]
        {
            return pattern;
        }
        let message = "each end of a range pattern must be a literal or a variant's name";
        let help = "to compare with a variable, use a guard: `n if n < limit`";
        self.report_with_help(codes::INVALID_PATTERN, end.range(), message, help);
        self.alloc_pattern(Pattern::Error(Box::new([pattern])), end.range())
    }

    fn variant_pattern(&mut self, pattern: &ast::VariantPat, binder: &mut Binder) -> Pattern {
        let path: Vec<ast::Name> = pattern.path().iter().flat_map(ast::Path::segments).collect();
        let variant = match path.as_slice() {
            [] => None,
            [name] => self.bare_variant(name),
            [qualifier @ .., name] => self.qualified_variant(qualifier, name),
        };
        let payload = pattern.has_payload().then(|| self.patterns(pattern.fields(), binder));
        match variant {
            Some(variant) => Pattern::Variant { variant, payload },
            None => Pattern::Error(payload.unwrap_or_default()),
        }
    }

    fn bare_variant(&mut self, written: &ast::Name) -> Option<VariantId> {
        let name = Name::of(written);
        let lookup = self.resolver.lookup_where(name, is_variant);
        match self.resolver.expect_found(lookup, written, Wanted::Variant, Vec::new)? {
            Definition::Variant(variant) => Some(variant),
            _ => None,
        }
    }

    fn qualified_variant(
        &mut self,
        qualifier: &[ast::Name],
        name: &ast::Name,
    ) -> Option<VariantId> {
        let range = qualifier[0].range().cover(name.range());
        let is_module = |definition| matches!(definition, Definition::Module(_));
        let names_module = qualifier.len() == 1
            && matches!(
                self.resolver.lookup_where(Name::of(&qualifier[0]), is_module),
                Lookup::Found(_)
            );
        if !names_module {
            let ty = self.resolver.type_path(qualifier, Wanted::Type);
            if let Some(owner) = self.resolver.as_enum(&ty) {
                return match self.resolver.member(Definition::Type(TypeDef::Enum(owner)), name)? {
                    Definition::Variant(variant) => Some(variant),
                    _ => None,
                };
            }
            if ty == TypeRef::Error {
                return None;
            }
        }
        let text = &self.resolver.module.text(self.db)[range];
        let message = format!("`{text}` is not a variant of an enum, so it cannot be a pattern");
        let help = format!("to compare with a value, use a guard: `x if x == {text}`");
        self.report_with_help(codes::INVALID_PATTERN, range, message, help);
        None
    }

    /// Every alternative must bind the same names, and binds them to the same locals.
    fn alternatives(&mut self, or: &ast::OrPat, binder: &mut Binder) -> Pattern {
        let (outer_bound, outer_reusable) = (binder.bound.len(), binder.reusable.len());
        let mut all = NameMap::<Bound>::default();
        let mut lowered = Vec::new();
        for alternative in or.alternatives() {
            let pattern = self.pattern(&alternative, binder);
            let own = binder.bound.split_off(outer_bound);
            for (&name, &bound) in &own {
                if !all.contains_key(&name) {
                    all.insert(name, bound);
                    binder.reusable.extend(bound.local.map(|local| (name, local)));
                }
            }
            lowered.push((pattern, own));
        }
        binder.reusable.truncate(outer_reusable);
        let missing = all.iter().find_map(|(&name, bound)| {
            let (lacking, _) = lowered.iter().find(|(_, own)| !own.contains_key(&name))?;
            Some((name, bound.range, *lacking))
        });
        binder.bound.extend(all);
        let patterns = lowered.into_iter().map(|(pattern, _)| pattern).collect();
        let Some((name, bound, lacking)) = missing else { return Pattern::Or(patterns) };
        if !matches!(self.body[lacking], Pattern::Error(_)) {
            self.report_uneven(name, bound, self.map.patterns[lacking]);
        }
        Pattern::Error(patterns)
    }

    fn report_uneven(&mut self, name: Name, bound: TextRange, lacking: TextRange) {
        let message = format!("`{name}` is not bound in every alternative");
        let help = if name.starts_with_capital() {
            format!(
                "no variant `{name}` is in scope, so this binds a name; write its enum before it"
            )
        } else {
            "all sides of `|` must bind the same names; use `_`, or separate arms".to_owned()
        };
        let error = (self.resolver.error(codes::UNEVEN_ALTERNATIVES, lacking, message))
            .with_label(format!("this one does not bind `{name}`"))
            .with_secondary(self.resolver.span(bound), "bound here");
        self.resolver.report(error.with_help(help));
    }
}

fn is_variant(definition: Definition) -> bool {
    matches!(definition, Definition::Variant(_))
}

fn whole_variant(variant: VariantId) -> Pattern {
    Pattern::Variant { variant, payload: None }
}

fn error_pattern() -> Pattern {
    Pattern::Error(Box::default())
}
