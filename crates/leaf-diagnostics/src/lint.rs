//! The warnings, each of which a user can allow or deny by name.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Lint {
    UnreachablePattern,
    OverlappingPatterns,
    SingleValueRange,
    SelfAssignment,
    UnusedVariable,
    EmptyBlock,
    RedundantLabel,
    DiscardedValue,
    UnusedResult,
    UnreachableCode,
    ImmutableElement,
    WildcardEnumArm,
    RedundantPayload,
}

impl Lint {
    pub const ALL: [Lint; 13] = [
        Lint::UnreachablePattern,
        Lint::OverlappingPatterns,
        Lint::SingleValueRange,
        Lint::SelfAssignment,
        Lint::UnusedVariable,
        Lint::EmptyBlock,
        Lint::RedundantLabel,
        Lint::DiscardedValue,
        Lint::UnusedResult,
        Lint::UnreachableCode,
        Lint::ImmutableElement,
        Lint::WildcardEnumArm,
        Lint::RedundantPayload,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Lint::UnreachablePattern => "unreachable-pattern",
            Lint::OverlappingPatterns => "overlapping-patterns",
            Lint::SingleValueRange => "single-value-range",
            Lint::SelfAssignment => "self-assignment",
            Lint::UnusedVariable => "unused-variable",
            Lint::EmptyBlock => "empty-block",
            Lint::RedundantLabel => "redundant-label",
            Lint::DiscardedValue => "discarded-value",
            Lint::UnusedResult => "unused-result",
            Lint::UnreachableCode => "unreachable-code",
            Lint::ImmutableElement => "immutable-element",
            Lint::WildcardEnumArm => "wildcard-enum-arm",
            Lint::RedundantPayload => "redundant-payload",
        }
    }

    pub fn from_name(name: &str) -> Option<Lint> {
        Lint::ALL.into_iter().find(|lint| lint.name() == name)
    }

    pub fn is_on_by_default(self) -> bool {
        !matches!(self, Lint::WildcardEnumArm | Lint::RedundantPayload)
    }
}
