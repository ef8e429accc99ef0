//! Diagnostics without positions.
//!
//! Inference names the places of its findings by id. An edit that only moves code then leaves its
//! result equal, and spans are looked up when somebody asks for the diagnostics.

use leaf_diagnostics::{Code, Diagnostic, Edit, Fix, Lint, Span, TextRange};
use leaf_hir::{
    BodyOwner, ClosureId, Db, ExprId, FunctionId, GlobalId, ItemSource, LocalId, PatternId, StmtId,
    TypeDef, TypeRefId, Variable, body_source_map, function_source, global_source, missing_mut,
    type_source,
};

/// Something in the source: a node of the body at hand, or a part of any item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Expr(ExprId),
    /// The name, operator or keyword of an expression.
    ExprName(ExprId),
    /// The `name` of `name: value`, given the value.
    ValueLabel(ExprId),
    Stmt(StmtId),
    Pattern(PatternId),
    Local(LocalId),
    Closure(ClosureId),
    Type(TypeRefId),
    Item(Item, Part),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Item {
    Function(FunctionId),
    Type(TypeDef),
    Global(GlobalId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Name,
    Type(TypeRefId),
    TypeParam(usize),
    SelfParam,
    Param(usize),
    Field(usize),
    Variant(usize),
}

impl Item {
    pub(crate) fn at(self, part: Part) -> Place {
        Place::Item(self, part)
    }

    fn source(self, db: &dyn Db) -> &ItemSource {
        match self {
            Item::Function(id) => function_source(db, id),
            Item::Type(def) => type_source(db, def),
            Item::Global(id) => global_source(db, id),
        }
    }

    fn is_in_std(self, db: &dyn Db) -> bool {
        match self {
            Item::Function(id) => id.module(db).is_std(db),
            Item::Type(def) => def.module(db).is_std(db),
            Item::Global(id) => id.module(db).is_std(db),
        }
    }
}

impl From<ExprId> for Place {
    fn from(expr: ExprId) -> Place {
        Place::Expr(expr)
    }
}

impl From<PatternId> for Place {
    fn from(pattern: PatternId) -> Place {
        Place::Pattern(pattern)
    }
}

impl From<FunctionId> for Place {
    fn from(function: FunctionId) -> Place {
        Item::Function(function).at(Part::Name)
    }
}

impl From<TypeDef> for Place {
    fn from(def: TypeDef) -> Place {
        Item::Type(def).at(Part::Name)
    }
}

impl Place {
    fn span(self, db: &dyn Db, owner: BodyOwner) -> Span {
        let map = || body_source_map(db, owner);
        match self {
            Place::Expr(expr) => map().expr(expr),
            Place::ExprName(expr) => map().expr_name(expr),
            Place::ValueLabel(value) => map().value_label(value),
            Place::Stmt(stmt) => map().stmt(stmt),
            Place::Pattern(pattern) => map().pattern(pattern),
            Place::Local(local) => map().local(local),
            Place::Closure(closure) => map().closure(closure),
            Place::Type(ty) => map().type_ref(ty),
            Place::Item(item, part) => {
                let source = item.source(db);
                match part {
                    Part::Name => source.name,
                    Part::Type(ty) => source.types[ty],
                    Part::TypeParam(index) => source.type_params[index],
                    Part::SelfParam => source.self_param.unwrap_or(source.name),
                    Part::Param(index) => source.params[index],
                    Part::Field(index) => source.fields[index],
                    Part::Variant(index) => source.variants[index],
                }
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Problem {
    kind: ProblemKind,
    pub(crate) place: Place,
    pub(crate) message: String,
    label: String,
    secondary: Vec<(Place, String)>,
    helps: Vec<String>,
    fixes: Vec<(String, Place, Change)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum ProblemKind {
    Error(Code),
    Lint(Lint),
    /// Worded by [`missing_mut`], for which the message is the action.
    MissingMut(Variable),
}

/// What a fix does to the text of its place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    Replace(String),
    Surround(String, String),
}

impl Change {
    pub(crate) fn replace(text: impl ToString) -> Change {
        Change::Replace(text.to_string())
    }

    pub(crate) fn surround(before: impl Into<String>, after: impl Into<String>) -> Change {
        Change::Surround(before.into(), after.into())
    }

    fn edits(&self, span: Span) -> Vec<Edit> {
        let edit = |range, text: &str| Edit {
            span: Span { file: span.file, range },
            replacement: text.to_owned(),
        };
        match self {
            Change::Replace(text) => vec![edit(span.range, text)],
            Change::Surround(before, after) => {
                [(span.range.start(), before), (span.range.end(), after)]
                    .into_iter()
                    .filter(|(_, text)| !text.is_empty())
                    .map(|(offset, text)| edit(TextRange::empty(offset), text))
                    .collect()
            }
        }
    }
}

impl Problem {
    pub(crate) fn error(code: Code, place: impl Into<Place>, message: impl Into<String>) -> Self {
        Self::new(ProblemKind::Error(code), place.into(), message.into())
    }

    pub(crate) fn lint(lint: Lint, place: impl Into<Place>, message: String) -> Self {
        Self::new(ProblemKind::Lint(lint), place.into(), message)
    }

    pub(crate) fn missing_mut(variable: Variable, place: Place, action: String) -> Self {
        Self::new(ProblemKind::MissingMut(variable), place, action)
    }

    fn new(kind: ProblemKind, place: Place, message: String) -> Self {
        let label = String::new();
        Self { kind, place, message, label, secondary: vec![], helps: vec![], fixes: vec![] }
    }

    pub(crate) fn label(mut self, label: impl Into<String>) -> Self {
        self.label = label.into();
        self
    }

    /// Labels a related place. One in `std` is left out, since the user cannot act on it.
    pub(crate) fn also(mut self, place: impl Into<Place>, label: impl Into<String>) -> Self {
        self.secondary.push((place.into(), label.into()));
        self
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.helps.push(help.into());
        self
    }

    /// Adds advice to the message itself, where the short format shows it too.
    pub(crate) fn advise(mut self, advice: impl AsRef<str>) -> Self {
        self.message = format!("{}; {}", self.message, advice.as_ref());
        self
    }

    pub(crate) fn fix(
        mut self,
        message: impl Into<String>,
        place: impl Into<Place>,
        change: Change,
    ) -> Self {
        self.fixes.push((message.into(), place.into(), change));
        self
    }

    /// Proposes the candidate that is nearest to the misspelt name at the problem's place.
    pub(crate) fn nearest<'a>(
        self,
        name: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let Some(nearest) = leaf_hir::nearest_name(name, candidates) else { return self };
        let place = self.place;
        let advised = self.advise(format!("did you mean `{nearest}`?"));
        advised.fix(format!("write `{nearest}`"), place, Change::replace(nearest))
    }

    pub(crate) fn is_error(&self) -> bool {
        !matches!(self.kind, ProblemKind::Lint(_))
    }

    /// `owner` is the body whose nodes the places name, if any do.
    pub(crate) fn to_diagnostic(&self, db: &dyn Db, owner: BodyOwner) -> Diagnostic {
        let span = self.place.span(db, owner);
        let mut diagnostic = match self.kind {
            ProblemKind::Error(code) => Diagnostic::error(code, span, &self.message),
            ProblemKind::Lint(lint) => Diagnostic::lint(lint, span, &self.message),
            ProblemKind::MissingMut(variable) => {
                missing_mut(db, owner, variable, span, &self.message)
            }
        };
        if !self.label.is_empty() {
            diagnostic.primary.message.clone_from(&self.label);
        }
        for (place, label) in &self.secondary {
            if !matches!(place, Place::Item(item, _) if item.is_in_std(db)) {
                diagnostic = diagnostic.with_secondary(place.span(db, owner), label);
            }
        }
        diagnostic.helps.extend(self.helps.iter().cloned());
        diagnostic.fixes.extend(self.fixes.iter().map(|(message, place, change)| Fix {
            message: message.clone(),
            edits: change.edits(place.span(db, owner)),
        }));
        diagnostic
    }
}

/// A count with its noun, as in "1 argument" and "2 arguments".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// "was" or "were", to follow a count.
pub(crate) fn was_or_were(count: usize) -> &'static str {
    if count == 1 { "was" } else { "were" }
}
