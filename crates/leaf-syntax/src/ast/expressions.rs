//! Expressions.

use super::{
    AstNode, BinaryOp, Block, FnType, Label, Name, ParamList, Pat, PathType, ResultType, Type,
    UnaryOp, around, child, choice, node, token, token_where,
};
use crate::literal::{self, StringDecoder};
use crate::{FormatSpec, LiteralValue, NodeOrToken, SyntaxKind, SyntaxToken};

choice! {
    Expr {
        Name(NameExpr),
        Literal(Literal),
        Call(CallExpr),
        Field(FieldExpr),
        Binary(BinaryExpr),
        Index(IndexExpr),
        InterpolatedString(InterpolatedString),
        Underscore(UnderscoreExpr),
        Paren(ParenExpr),
        Tuple(TupleExpr),
        List(ListExpr),
        Map(MapExpr),
        Struct(StructExpr),
        Try(TryExpr),
        Unary(UnaryExpr),
        Range(RangeExpr),
        Matches(MatchesExpr),
        Lambda(LambdaExpr),
        If(IfExpr),
        Match(MatchExpr),
        Loop(LoopExpr),
        Break(BreakExpr),
        Continue(ContinueExpr),
        Return(ReturnExpr),
        Yield(YieldExpr),
        /// Only within the brackets of an [`IndexExpr`], where it is meant as a type argument.
        FnType(FnType),
        Error(ErrorExpr),
    }
}

node! {
    /// A number, a byte, `true`, `false`, or a string with no interpolation.
    Literal
}

impl Literal {
    /// `None` if the literal is malformed, which the parser has reported.
    pub fn value(&self) -> Option<LiteralValue> {
        let token = self.0.first_token()?;
        literal::value(token.kind(), token.text())
    }
}

node! {
    /// `StringStart (StringText | Interpolation)* StringEnd`
    InterpolatedString
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StringPart {
    /// Never empty. Escapes are decoded and the margins of a `"""` string removed.
    Text(String),
    Interpolation(Interpolation),
}

impl InterpolatedString {
    pub fn parts(&self) -> Vec<StringPart> {
        let elements: Vec<_> = self.0.children_with_tokens().collect();
        let [open, contents @ .., _close] = elements.as_slice() else { return Vec::new() };
        fn text_of(element: &crate::SyntaxElement) -> &str {
            element.as_token().map_or("", |token| token.text())
        }
        let decoder = StringDecoder::new(text_of(open), contents.last().map_or("", text_of));
        let part = |(index, element): (usize, &crate::SyntaxElement)| match element {
            NodeOrToken::Node(node) => {
                Interpolation::cast(node.clone()).map(StringPart::Interpolation)
            }
            NodeOrToken::Token(token) => {
                let text = decoder.decode(token.text(), index == 0, index + 1 == contents.len());
                (!text.is_empty()).then_some(StringPart::Text(text))
            }
        };
        contents.iter().enumerate().filter_map(part).collect()
    }
}

node! {
    /// `'{' Expr FormatSpec? '}'`
    Interpolation {
        expr: first Expr,
    }
}

impl Interpolation {
    pub fn format_spec_token(&self) -> Option<SyntaxToken> {
        token(&self.0, SyntaxKind::FormatSpec)
    }

    /// A malformed specification, which the parser has reported, reads as `:?`.
    pub fn format_spec(&self) -> Option<FormatSpec> {
        let token = self.format_spec_token()?;
        Some(FormatSpec::parse(&token.text()[1..]).unwrap_or_else(|_| FormatSpec::debug()))
    }
}

node! {
    /// `Name`, which may be `self` or `Self`.
    NameExpr {
        name: token Name,
    }
}

node! {
    /// `'_'`, which makes sense only as the target of an assignment.
    UnderscoreExpr
}

node! {
    /// `'(' Expr ')'`
    ParenExpr {
        expr: first Expr,
    }
}

node! {
    /// `'(' Expr,* ')'`. With no elements, it is `()`.
    TupleExpr {
        elements: all Expr,
    }
}

node! {
    /// `'...' Expr`
    Spread {
        expr: first Expr,
    }
}

choice! {
    ListElement {
        Expr(Expr),
        Spread(Spread),
    }
}

node! {
    /// `'[' ListElement,* ']'`
    ListExpr {
        elements: all ListElement,
    }
}

choice! {
    MapElement {
        Entry(MapEntry),
        Spread(Spread),
    }
}

node! {
    /// `'{' MapElement,* '}'`
    MapExpr {
        elements: all MapElement,
    }
}

node! {
    /// `Name | (Name | string | ComputedKey) ':' Expr`
    MapEntry
}

node! {
    /// `'[' Expr ']'`
    ComputedKey {
        expr: first Expr,
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum MapKey {
    /// A bare name, which stands for that string.
    Name(Name),
    /// A string, or what the brackets of a computed key hold.
    Expr(Expr),
}

impl MapEntry {
    pub fn key(&self) -> Option<MapKey> {
        match self.0.first_child_or_token()? {
            NodeOrToken::Token(token) => Name::cast(token).map(MapKey::Name),
            NodeOrToken::Node(node) => match ComputedKey::cast(node.clone()) {
                Some(computed) => computed.expr().map(MapKey::Expr),
                None => Expr::cast(node).map(MapKey::Expr),
            },
        }
    }

    /// `None` for the shorthand `{name}`.
    pub fn value(&self) -> Option<Expr> {
        self.0.children().filter(|node| node.index() > 0).find_map(Expr::cast)
    }
}

node! {
    /// `Expr '{' FieldInit,* '}'`, where the expression reads as a type: `Name`, `Self`,
    /// `module.Name` or `Name[T]`.
    StructExpr {
        ty: first PathType,
        fields: all FieldInit,
    }
}

node! {
    /// `Name (':' Expr)?`
    FieldInit {
        name: token Name,
        /// `None` for the shorthand `Point { x }`.
        value: first Expr,
    }
}

node! {
    /// `Expr ArgList`. A method call is a call of a [`FieldExpr`].
    CallExpr {
        callee: first Expr,
        arg_list: first ArgList,
    }
}

node! {
    /// `'(' Arg,* ')'`
    ArgList {
        args: all Arg,
    }
}

choice! {
    Arg {
        Positional(Expr),
        Named(NamedArg),
        Spread(Spread),
    }
}

node! {
    /// `Name ':' Expr`
    NamedArg {
        name: token Name,
        value: first Expr,
    }
}

node! {
    /// `Expr '[' Expr,+ ']'`: an index or type arguments, as name resolution decides. For the
    /// second, see [`Expr::as_type`].
    IndexExpr {
        base: first Expr,
    }
}

impl IndexExpr {
    pub fn args(&self) -> impl Iterator<Item = Expr> + use<> {
        self.0.children().filter_map(Expr::cast).skip(1)
    }
}

node! {
    /// `Expr '.' (Name | Int)`. In half-written code it has neither.
    FieldExpr {
        base: first Expr,
        name: token Name,
    }
}

impl FieldExpr {
    /// The `0` of `pair.0`.
    pub fn tuple_index(&self) -> Option<u32> {
        token(&self.0, SyntaxKind::Int)?.text().parse().ok()
    }
}

node! {
    /// `Expr '?'`
    TryExpr {
        expr: first Expr,
    }
}

node! {
    /// `('-' | '!' | '~') Expr`. A negative literal is one of these too.
    UnaryExpr {
        operand: first Expr,
    }
}

impl UnaryExpr {
    pub fn op(&self) -> Option<UnaryOp> {
        UnaryOp::from_token(self.0.first_token()?.kind())
    }
}

node! {
    /// `Expr BinaryOp Expr`, which includes `|>` and `otherwise`.
    BinaryExpr {
        lhs: first Expr,
        rhs: second Expr,
    }
}

impl BinaryExpr {
    pub fn op_token(&self) -> Option<SyntaxToken> {
        token_where(&self.0, |kind| BinaryOp::from_token(kind).is_some())
    }

    pub fn op(&self) -> Option<BinaryOp> {
        BinaryOp::from_token(self.op_token()?.kind())
    }
}

node! {
    /// `Expr? ('..' | '..=') Expr?`. An end is absent only directly within an index.
    RangeExpr
}

impl RangeExpr {
    pub fn start(&self) -> Option<Expr> {
        around(&self.0, range_token(&self.0)).0
    }

    pub fn end(&self) -> Option<Expr> {
        around(&self.0, range_token(&self.0)).1
    }

    pub fn is_inclusive(&self) -> bool {
        token(&self.0, SyntaxKind::DotDotEq).is_some()
    }
}

pub(super) fn range_token(range: &crate::SyntaxNode) -> Option<SyntaxToken> {
    token_where(range, |kind| matches!(kind, SyntaxKind::DotDot | SyntaxKind::DotDotEq))
}

node! {
    /// `Expr 'matches' Pat`
    MatchesExpr {
        expr: first Expr,
        pat: first Pat,
    }
}

node! {
    /// `'fn' ParamList ResultType? Block 'end'?`
    LambdaExpr {
        param_list: first ParamList,
        body: first Block,
    }
}

impl LambdaExpr {
    pub fn result_type(&self) -> Option<Type> {
        child::<ResultType>(&self.0)?.ty()
    }
}

node! {
    /// `IfBranch+ ElseBranch? 'end'?`. A chain of `elseif` is flat.
    IfExpr {
        branches: all IfBranch,
        else_branch: first ElseBranch,
    }
}

node! {
    /// `('if' | 'elseif') Expr 'then'? Block`
    IfBranch {
        condition: first Expr,
        body: first Block,
    }
}

node! {
    /// `'else' Block`
    ElseBranch {
        body: first Block,
    }
}

node! {
    /// `Label? 'match' Expr MatchArm* 'end'`
    MatchExpr {
        label: first Label,
        subject: first Expr,
        arms: all MatchArm,
    }
}

node! {
    /// `Pat Guard? 'then' Block 'end'?`
    MatchArm {
        pat: first Pat,
        guard: first Guard,
        body: first Block,
    }
}

node! {
    /// `'if' Expr`
    Guard {
        condition: first Expr,
    }
}

node! {
    /// `Label? 'loop' Block 'end'`
    LoopExpr {
        label: first Label,
        body: first Block,
    }
}

node! {
    /// `'break' Label? Expr?`
    BreakExpr {
        label: first Label,
        value: first Expr,
    }
}

node! {
    /// `'continue' Label?`
    ContinueExpr {
        label: first Label,
    }
}

node! {
    /// `'return' Expr?`
    ReturnExpr {
        value: first Expr,
    }
}

node! {
    /// `'yield' Expr?`
    YieldExpr {
        value: first Expr,
    }
}

node! {
    /// Stands where an expression is missing or makes no sense. What it holds is not to be checked.
    ErrorExpr
}
