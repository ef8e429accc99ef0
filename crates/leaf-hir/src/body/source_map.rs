//! Where the nodes of a body stand in the source, and which node stands at a place.
//!
//! It changes with nearly every edit of the file. Inference must not read it: keep ids in a
//! result, and turn them into spans only when the diagnostics are asked for.

use la_arena::{ArenaMap, Idx};
use leaf_diagnostics::{FileId, Span, TextRange, TextSize};

use crate::{ClosureId, Definition, ExprId, LocalId, PatternId, StmtId, TypeParamId, TypeRefId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BodySourceMap {
    pub(crate) file: FileId,
    pub(crate) exprs: ArenaMap<ExprId, TextRange>,
    pub(crate) expr_names: ArenaMap<ExprId, TextRange>,
    pub(crate) value_labels: Vec<(ExprId, TextRange)>,
    pub(crate) stmts: ArenaMap<StmtId, TextRange>,
    pub(crate) patterns: ArenaMap<PatternId, TextRange>,
    pub(crate) types: ArenaMap<TypeRefId, Span>,
    pub(crate) locals: ArenaMap<LocalId, LocalSource>,
    pub(crate) closures: ArenaMap<ClosureId, TextRange>,
    /// Every name that was resolved here, in no particular order.
    pub references: Vec<Reference>,
    /// The headers of the `if`, `else`, `while` and `for` blocks with no statement or comment.
    pub empty_blocks: Vec<Span>,
    /// The labels of the jumps that would mean the same without them.
    pub redundant_labels: Vec<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LocalSource {
    pub(crate) name: TextRange,
    /// Where inserting `mut ` would make it mutable, if anywhere.
    pub(crate) mut_position: Option<TextSize>,
    /// The text in which its name means this local.
    pub(crate) scope: TextRange,
}

/// One mention of a name, and what it stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reference {
    pub range: TextRange,
    pub referent: Referent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Referent {
    Definition(Definition),
    TypeParam(TypeParamId),
    Local(LocalId),
    NestedFunction(ClosureId),
}

impl BodySourceMap {
    pub fn expr(&self, expr: ExprId) -> Span {
        self.span(self.exprs[expr])
    }

    /// The telling part of an expression: the name of a field, method, member or variant, an
    /// operator, or the keyword of an `if`, `match` or `loop`. Otherwise all of it.
    pub fn expr_name(&self, expr: ExprId) -> Span {
        self.span(*self.expr_names.get(expr).unwrap_or(&self.exprs[expr]))
    }

    /// The `name` of `name: value` in a call or a struct literal, given the value.
    pub fn value_label(&self, value: ExprId) -> Span {
        let label = self.value_labels.iter().find(|(labelled, _)| *labelled == value);
        self.span(label.map_or(self.exprs[value], |(_, range)| *range))
    }

    pub fn stmt(&self, stmt: StmtId) -> Span {
        self.span(self.stmts[stmt])
    }

    pub fn pattern(&self, pattern: PatternId) -> Span {
        self.span(self.patterns[pattern])
    }

    pub fn type_ref(&self, ty: TypeRefId) -> Span {
        self.types[ty]
    }

    /// The name in a local's declaration.
    pub fn local(&self, local: LocalId) -> Span {
        self.span(self.locals[local].name)
    }

    /// The name of a nested function, or the `fn` of a lambda.
    pub fn closure(&self, closure: ClosureId) -> Span {
        self.span(self.closures[closure])
    }

    /// The smallest expression that touches `offset`.
    pub fn expr_at(&self, offset: TextSize) -> Option<ExprId> {
        smallest_at(&self.exprs, offset)
    }

    /// The smallest pattern that touches `offset`.
    pub fn pattern_at(&self, offset: TextSize) -> Option<PatternId> {
        smallest_at(&self.patterns, offset)
    }

    /// The locals whose scope holds `offset`. Of two with one name, the later hides the earlier.
    pub fn locals_in_scope(&self, offset: TextSize) -> impl Iterator<Item = LocalId> {
        let in_scope = move |source: &LocalSource| source.scope.contains_inclusive(offset);
        self.locals.iter().filter(move |(_, source)| in_scope(source)).map(|(local, _)| local)
    }

    pub(crate) fn span(&self, range: TextRange) -> Span {
        Span { file: self.file, range }
    }
}

fn smallest_at<T>(ranges: &ArenaMap<Idx<T>, TextRange>, offset: TextSize) -> Option<Idx<T>> {
    let touching = ranges.iter().filter(|(_, range)| range.contains_inclusive(offset));
    touching.min_by_key(|(_, range)| range.len()).map(|(id, _)| id)
}
