//! The kinds of tokens and nodes. The shape of each node is described in [`crate::ast`].

/// Declares the enum together with the table that turns rowan's raw number back into a kind.
macro_rules! syntax_kinds {
    ($($(#[$doc:meta])* $kind:ident $(= $text:literal)?,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[repr(u8)]
        pub enum SyntaxKind {
            $($(#[$doc])* $kind,)*
        }

        impl SyntaxKind {
            const ALL: &[SyntaxKind] = &[$(SyntaxKind::$kind,)*];

            /// The spelling of a keyword or a punctuation mark.
            pub fn text(self) -> Option<&'static str> {
                match self {
                    $($(SyntaxKind::$kind => Some($text),)?)*
                    _ => None,
                }
            }
        }
    };
}

syntax_kinds! {
    /// Spaces and line ends.
    Whitespace,
    Comment,
    /// Characters that start no token.
    Unknown,
    /// Seen by the parser only; never in a tree.
    Eof,
    Ident,
    Int,
    Float,
    Byte,
    /// A whole string with no interpolation: plain, raw or triple-quoted.
    String,
    /// The opening quotes of a string that interpolates.
    StringStart,
    StringText,
    StringEnd,
    InterpolationStart,
    InterpolationEnd,
    /// From the `:` of an interpolation up to its `}`.
    FormatSpec,

    LParen = "(",
    RParen = ")",
    LBracket = "[",
    RBracket = "]",
    LBrace = "{",
    RBrace = "}",
    Comma = ",",
    Colon = ":",
    Semicolon = ";",
    Dot = ".",
    DotDot = "..",
    DotDotEq = "..=",
    Ellipsis = "...",
    Arrow = "->",
    Question = "?",
    At = "@",
    Underscore = "_",
    Plus = "+",
    Minus = "-",
    Star = "*",
    Slash = "/",
    Percent = "%",
    Shl = "<<",
    Shr = ">>",
    Amp = "&",
    Caret = "^",
    Pipe = "|",
    Tilde = "~",
    Bang = "!",
    AmpAmp = "&&",
    PipePipe = "||",
    PipeGt = "|>",
    EqEq = "==",
    BangEq = "!=",
    Lt = "<",
    LtEq = "<=",
    Gt = ">",
    GtEq = ">=",
    Eq = "=",
    PlusEq = "+=",
    MinusEq = "-=",
    StarEq = "*=",
    SlashEq = "/=",
    PercentEq = "%=",
    AmpEq = "&=",
    PipeEq = "|=",
    CaretEq = "^=",
    ShlEq = "<<=",
    ShrEq = ">>=",

    // Reserved words.
    FnKw = "fn",
    StructKw = "struct",
    EnumKw = "enum",
    InterfaceKw = "interface",
    ImplementsKw = "implements",
    UseKw = "use",
    PubKw = "pub",
    MutKw = "mut",
    IfKw = "if",
    ElseifKw = "elseif",
    ElseKw = "else",
    EndKw = "end",
    MatchKw = "match",
    ThenKw = "then",
    MatchesKw = "matches",
    WhileKw = "while",
    ForKw = "for",
    InKw = "in",
    BreakKw = "break",
    ContinueKw = "continue",
    ReturnKw = "return",
    YieldKw = "yield",
    TrueKw = "true",
    FalseKw = "false",
    SelfKw = "self",
    SelfTypeKw = "Self",

    // Words that the lexer reads as names, and the parser makes keywords by their place.
    GenKw = "gen",
    PkgKw = "pkg",
    TypeKw = "type",
    OutKw = "out",
    WhereKw = "where",
    AsKw = "as",
    OtherwiseKw = "otherwise",
    TestKw = "test",
    ExternKw = "extern",
    LoopKw = "loop",
    FallthroughKw = "fallthrough",

    // Nodes.
    SourceFile,
    Error,
    UseDecl,
    UseList,
    UseItem,
    FnDecl,
    ParamList,
    Param,
    SelfParam,
    ResultType,
    WhereClause,
    WherePredicate,
    GenericParamList,
    GenericParam,
    Bounds,
    Implements,
    StructDecl,
    FieldDecl,
    EnumDecl,
    Variant,
    VariantField,
    InterfaceDecl,
    TypeAlias,
    TestDecl,
    Path,
    Label,
    Block,
    LetStmt,
    AssignStmt,
    WhileStmt,
    ForStmt,
    StepForStmt,
    FallthroughStmt,
    Literal,
    InterpolatedString,
    Interpolation,
    NameExpr,
    UnderscoreExpr,
    ParenExpr,
    TupleExpr,
    ListExpr,
    MapExpr,
    MapEntry,
    ComputedKey,
    StructExpr,
    FieldInit,
    Spread,
    CallExpr,
    ArgList,
    NamedArg,
    IndexExpr,
    FieldExpr,
    TryExpr,
    UnaryExpr,
    BinaryExpr,
    RangeExpr,
    MatchesExpr,
    LambdaExpr,
    IfExpr,
    IfBranch,
    ElseBranch,
    MatchExpr,
    MatchArm,
    Guard,
    LoopExpr,
    BreakExpr,
    ContinueExpr,
    ReturnExpr,
    YieldExpr,
    ErrorExpr,
    WildcardPat,
    NamePat,
    VariantPat,
    LiteralPat,
    RangePat,
    ParenPat,
    TuplePat,
    ListPat,
    RestPat,
    MapPat,
    OrPat,
    ErrorPat,
    PathType,
    TypeArgList,
    OptionType,
    ParenType,
    TupleType,
    FnType,
    VariadicType,
    ErrorType,
}

impl SyntaxKind {
    pub fn is_trivia(self) -> bool {
        matches!(self, SyntaxKind::Whitespace | SyntaxKind::Comment)
    }

    pub fn is_keyword(self) -> bool {
        (SyntaxKind::FnKw..=SyntaxKind::FallthroughKw).contains(&self)
    }

    /// Whether this is `=` or a compound assignment operator.
    pub fn is_assignment(self) -> bool {
        (SyntaxKind::Eq..=SyntaxKind::ShrEq).contains(&self)
    }

    /// For an opening bracket, the one that closes it.
    pub fn closing_bracket(self) -> Option<SyntaxKind> {
        match self {
            SyntaxKind::LParen => Some(SyntaxKind::RParen),
            SyntaxKind::LBracket => Some(SyntaxKind::RBracket),
            SyntaxKind::LBrace => Some(SyntaxKind::RBrace),
            SyntaxKind::InterpolationStart => Some(SyntaxKind::InterpolationEnd),
            SyntaxKind::StringStart => Some(SyntaxKind::StringEnd),
            _ => None,
        }
    }

    pub fn is_closing_bracket(self) -> bool {
        use SyntaxKind::{InterpolationEnd, RBrace, RBracket, RParen, StringEnd};
        matches!(self, RParen | RBracket | RBrace | InterpolationEnd | StringEnd)
    }

    /// The kind of a word that can never be a name.
    pub fn from_reserved_word(word: &str) -> Option<SyntaxKind> {
        Some(match word {
            "fn" => SyntaxKind::FnKw,
            "struct" => SyntaxKind::StructKw,
            "enum" => SyntaxKind::EnumKw,
            "interface" => SyntaxKind::InterfaceKw,
            "implements" => SyntaxKind::ImplementsKw,
            "use" => SyntaxKind::UseKw,
            "pub" => SyntaxKind::PubKw,
            "mut" => SyntaxKind::MutKw,
            "if" => SyntaxKind::IfKw,
            "elseif" => SyntaxKind::ElseifKw,
            "else" => SyntaxKind::ElseKw,
            "end" => SyntaxKind::EndKw,
            "match" => SyntaxKind::MatchKw,
            "then" => SyntaxKind::ThenKw,
            "matches" => SyntaxKind::MatchesKw,
            "while" => SyntaxKind::WhileKw,
            "for" => SyntaxKind::ForKw,
            "in" => SyntaxKind::InKw,
            "break" => SyntaxKind::BreakKw,
            "continue" => SyntaxKind::ContinueKw,
            "return" => SyntaxKind::ReturnKw,
            "yield" => SyntaxKind::YieldKw,
            "true" => SyntaxKind::TrueKw,
            "false" => SyntaxKind::FalseKw,
            "self" => SyntaxKind::SelfKw,
            "Self" => SyntaxKind::SelfTypeKw,
            "_" => SyntaxKind::Underscore,
            _ => return None,
        })
    }
}

impl From<SyntaxKind> for rowan::SyntaxKind {
    fn from(kind: SyntaxKind) -> Self {
        Self(kind as u16)
    }
}

/// The language tag of rowan's generic tree types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Leaf {}

impl rowan::Language for Leaf {
    type Kind = SyntaxKind;

    #[inline]
    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        SyntaxKind::ALL[usize::from(raw.0)]
    }

    #[inline]
    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        kind.into()
    }
}
