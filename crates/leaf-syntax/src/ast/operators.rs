//! The unary and binary operators.

use crate::SyntaxKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Neg,
    Not,
    BitNot,
}

impl UnaryOp {
    pub fn from_token(kind: SyntaxKind) -> Option<UnaryOp> {
        match kind {
            SyntaxKind::Minus => Some(UnaryOp::Neg),
            SyntaxKind::Bang => Some(UnaryOp::Not),
            SyntaxKind::Tilde => Some(UnaryOp::BitNot),
            _ => None,
        }
    }
}

macro_rules! binary_operators {
    ($($op:ident: $token:ident $(or $compound:ident)?,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum BinaryOp {
            $($op,)*
        }

        impl BinaryOp {
            pub fn from_token(kind: SyntaxKind) -> Option<BinaryOp> {
                match kind {
                    $(SyntaxKind::$token => Some(BinaryOp::$op),)*
                    _ => None,
                }
            }

            pub fn from_compound_assignment(kind: SyntaxKind) -> Option<BinaryOp> {
                match kind {
                    $($(SyntaxKind::$compound => Some(BinaryOp::$op),)?)*
                    _ => None,
                }
            }

            /// The operator as it is written.
            pub fn text(self) -> &'static str {
                let token = match self {
                    $(BinaryOp::$op => SyntaxKind::$token,)*
                };
                token.text().unwrap_or_default()
            }
        }
    };
}

binary_operators! {
    Add: Plus or PlusEq,
    Sub: Minus or MinusEq,
    Mul: Star or StarEq,
    Div: Slash or SlashEq,
    Rem: Percent or PercentEq,
    Shl: Shl or ShlEq,
    Shr: Shr or ShrEq,
    BitAnd: Amp or AmpEq,
    BitXor: Caret or CaretEq,
    BitOr: Pipe or PipeEq,
    Eq: EqEq,
    Ne: BangEq,
    Lt: Lt,
    Le: LtEq,
    Gt: Gt,
    Ge: GtEq,
    And: AmpAmp,
    Or: PipePipe,
    Pipeline: PipeGt,
    Otherwise: OtherwiseKw,
}
