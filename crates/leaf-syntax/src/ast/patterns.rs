//! Patterns. One grammar serves match arms, `matches`, parameters, loops and declarations, and
//! lowering refuses the forms that can fail where none may.

use super::expressions::range_token;
use super::{AstNode, Literal, Name, Path, around, choice, node, token};
use crate::SyntaxKind;

choice! {
    Pat {
        Name(NamePat),
        Wildcard(WildcardPat),
        Variant(VariantPat),
        Literal(LiteralPat),
        Range(RangePat),
        Paren(ParenPat),
        Tuple(TuplePat),
        List(ListPat),
        Map(MapPat),
        Or(OrPat),
        Error(ErrorPat),
    }
}

node! {
    /// `'_'`
    WildcardPat
}

node! {
    /// `Name`: a binding, or a variant that is in scope.
    NamePat {
        name: token Name,
    }
}

node! {
    /// `Path ('(' Pat,* ')')?`, with a dot or brackets or both.
    VariantPat {
        path: first Path,
        fields: all Pat,
    }
}

impl VariantPat {
    pub fn has_payload(&self) -> bool {
        token(&self.0, SyntaxKind::LParen).is_some()
    }
}

node! {
    /// `'-'? Literal`
    LiteralPat {
        literal: first Literal,
    }
}

impl LiteralPat {
    pub fn is_negative(&self) -> bool {
        token(&self.0, SyntaxKind::Minus).is_some()
    }
}

node! {
    /// `Pat? ('..' | '..=') Pat?`. Each end is a literal, a name, or a variant with no payload.
    RangePat
}

impl RangePat {
    pub fn start(&self) -> Option<Pat> {
        around(&self.0, range_token(&self.0)).0
    }

    pub fn end(&self) -> Option<Pat> {
        around(&self.0, range_token(&self.0)).1
    }

    pub fn is_inclusive(&self) -> bool {
        token(&self.0, SyntaxKind::DotDotEq).is_some()
    }
}

node! {
    /// `'(' Pat ')'`
    ParenPat {
        pat: first Pat,
    }
}

node! {
    /// `'(' Pat,* ')'`; the brackets are absent in `for i, x in`.
    TuplePat {
        elements: all Pat,
    }
}

node! {
    /// `'[' Pat,* RestPat? ']'`
    ListPat {
        elements: all Pat,
        rest: first RestPat,
    }
}

node! {
    /// `'...' (NamePat | WildcardPat)`
    RestPat {
        pat: first Pat,
    }
}

node! {
    /// `'{' NamePat,* '}'`, for a map or a struct.
    MapPat {
        names: all NamePat,
    }
}

node! {
    /// `Pat ('|' Pat)+`
    OrPat {
        alternatives: all Pat,
    }
}

node! {
    /// Stands where a pattern is missing or makes no sense.
    ErrorPat
}
