//! A body: statements, expressions and patterns in arenas, with no positions.
//!
//! Every local and module-level name is resolved and every scope rule is settled. What needs a
//! type is left as a name: fields, methods, members of a type and named arguments. Whatever was
//! missing or wrong is an `Error` node, and has been reported.

use std::ops::Index;

use la_arena::{Arena, Idx};

use crate::{
    FormatSpec, FunctionId, Generics, GlobalId, Name, TypeRef, TypeRefId, TypeRefs, VariantId,
};

pub type ExprId = Idx<Expr>;
pub type StmtId = Idx<Stmt>;
pub type PatternId = Idx<Pattern>;
pub type LocalId = Idx<Local>;
pub type ClosureId = Idx<Closure>;
pub type TargetId = Idx<Target>;

/// The code of a function, a test or a module's top level, with the closures inside it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Body {
    pub self_param: Option<LocalId>,
    /// One for each of [`FunctionData::params`](crate::FunctionData::params).
    pub params: Vec<PatternId>,
    /// An [`Expr::Block`]. It is empty for a function without a body, and has no tail in a test
    /// or at top level.
    pub root: ExprId,
    pub exprs: Arena<Expr>,
    pub stmts: Arena<Stmt>,
    pub patterns: Arena<Pattern>,
    pub locals: Arena<Local>,
    pub closures: Arena<Closure>,
    pub targets: Arena<Target>,
    pub types: TypeRefs,
    /// Whether a syntax error or an error of resolution lies inside.
    pub has_errors: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Local {
    pub name: Name,
    pub kind: LocalKind,
    pub is_mut: bool,
    /// The innermost closure that declares it, or `None` for the body itself.
    pub closure: Option<ClosureId>,
    pub is_captured: bool,
    /// Whether it is ever the whole target of an assignment. A local that is both captured and
    /// reassigned must be shared; any other can be captured by copying.
    pub is_reassigned: bool,
    /// Whether anything mentions it other than as the whole target of an assignment.
    pub is_read: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LocalKind {
    SelfParam,
    Param,
    /// Declared by a [`Stmt::Let`].
    Variable,
    LoopVariable,
    /// Bound by a match arm or by `matches`.
    PatternBinding,
    /// The [`Join::merged`] of an `||`.
    Joined,
}

/// A named binding: what the mutability of a place depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variable {
    Local(LocalId),
    Global(GlobalId),
}

/// A lambda or a nested function.
///
/// A nested function is no variable. Each [`Expr::NestedFunction`] makes a function value from
/// its captures, as an [`Expr::Lambda`] does, so it can be generic and recursion makes no cycle.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Closure {
    /// `None` for a lambda.
    pub name: Option<Name>,
    pub parent: Option<ClosureId>,
    pub generics: Generics,
    pub params: Vec<ClosureParam>,
    /// Whether the last parameter takes all remaining arguments.
    pub is_variadic: bool,
    pub result: Option<TypeRefId>,
    pub is_generator: bool,
    /// An [`Expr::Block`].
    pub body: ExprId,
    /// The outer locals that it needs, in order of declaration: those it mentions, and those of
    /// the closures that it makes.
    pub captures: Vec<LocalId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ClosureParam {
    /// `None` for `_` and for a pattern.
    pub name: Option<Name>,
    pub pattern: PatternId,
    /// Always there in a nested function. For a variadic parameter, the type of one argument.
    pub ty: Option<TypeRefId>,
}

/// A loop or a labelled `match`: something that `break` can leave.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Target {
    pub kind: TargetKind,
    pub label: Option<Name>,
    pub has_break: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TargetKind {
    Loop,
    While,
    For,
    Match,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stmt {
    /// A declaration, a destructuring or `_ = value`. The parts of any [`Pattern::Place`] are
    /// evaluated first, then the value, and then the pattern is filled from left to right.
    Let {
        pattern: PatternId,
        ty: Option<TypeRefId>,
        value: ExprId,
    },
    /// `place = value`, or `place op= value`.
    Assign {
        place: ExprId,
        op: Option<BinaryOp>,
        value: ExprId,
    },
    /// An expression whose value is dropped.
    Expr(ExprId),
    While {
        target: TargetId,
        condition: ExprId,
        body: ExprId,
    },
    For {
        target: TargetId,
        pattern: PatternId,
        iterable: ExprId,
        body: ExprId,
    },
    /// `for init; condition; step`. The locals that `init` declares are copied before each step.
    ThreePartFor {
        target: TargetId,
        init: Option<StmtId>,
        condition: Option<ExprId>,
        step: Option<StmtId>,
        body: ExprId,
    },
    /// Where a nested function is declared. Nothing happens here at run time.
    Function(ClosureId),
}

/// Type arguments written in brackets. Empty when they are to be inferred.
pub type TypeArgs = Box<[TypeRefId]>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expr {
    /// Wrong, and already reported. Any operands that could be kept are still to be checked.
    Error(Box<[ExprId]>),
    Literal(Literal),
    Interpolation(Box<[StringPart]>),
    Local(LocalId),
    Global(GlobalId),
    /// A function at the top level of a module.
    Function {
        function: FunctionId,
        type_args: TypeArgs,
    },
    NestedFunction {
        closure: ClosureId,
        type_args: TypeArgs,
    },
    /// A variant's value, or its constructor. `qualifier` is the type before the dot when that
    /// says more than the enum's name does: `Self`, an alias, or one with type arguments.
    Variant {
        variant: VariantId,
        qualifier: Option<TypeRefId>,
    },
    /// `Type.name`, where `name` is no variant. A type written without arguments infers them.
    TypeMember {
        ty: TypeRefId,
        name: Name,
        type_args: TypeArgs,
    },
    /// `()` when empty.
    Tuple(Box<[ExprId]>),
    List(Box<[Element]>),
    /// Keys that were bare names are string literals here.
    Map(Box<[MapEntry]>),
    /// The fields are in written order, without duplicates.
    Struct {
        ty: TypeRefId,
        fields: Box<[FieldInit]>,
    },
    Field {
        base: ExprId,
        name: Name,
    },
    TupleField {
        base: ExprId,
        index: u32,
    },
    /// `base[index]`, where `index` is not written as a range.
    Index {
        base: ExprId,
        index: ExprId,
    },
    /// `base[start..end]`.
    Slice {
        base: ExprId,
        start: Option<ExprId>,
        end: Option<ExprId>,
        is_inclusive: bool,
    },
    /// Pipes are calls too. Named arguments follow all others, and no name comes twice.
    Call {
        callee: ExprId,
        args: Box<[Arg]>,
    },
    /// `receiver.name(args)`: a method, or else the function in a field.
    MethodCall {
        receiver: ExprId,
        name: Name,
        type_args: TypeArgs,
        args: Box<[Arg]>,
    },
    Unary {
        op: UnaryOp,
        operand: ExprId,
    },
    Binary {
        op: BinaryOp,
        lhs: ExprId,
        rhs: ExprId,
    },
    And {
        lhs: ExprId,
        rhs: ExprId,
    },
    Or {
        lhs: ExprId,
        rhs: ExprId,
        joins: Vec<Join>,
    },
    Range {
        start: ExprId,
        end: ExprId,
        is_inclusive: bool,
    },
    Matches {
        subject: ExprId,
        pattern: PatternId,
    },
    /// `operand?`. Never at top level or in a test, unless inside a closure.
    Try(ExprId),
    Otherwise {
        value: ExprId,
        fallback: ExprId,
    },
    Lambda(ClosureId),
    /// Every body is a block, inline ones too. Without a tail, its value is `()`; the blocks
    /// of loops and of an `if` or `match` that is a statement have none.
    Block {
        stmts: Box<[StmtId]>,
        tail: Option<ExprId>,
    },
    /// `if` and each `elseif`, in order.
    If {
        branches: Box<[Branch]>,
        else_branch: Option<ExprId>,
    },
    /// One that has a `target` or falls through is always a [`Stmt::Expr`].
    Match {
        target: Option<TargetId>,
        subject: ExprId,
        arms: Box<[Arm]>,
    },
    Loop {
        target: TargetId,
        body: ExprId,
    },
    /// Only a `break` out of an [`Expr::Loop`] has a value.
    Break {
        target: TargetId,
        value: Option<ExprId>,
    },
    Continue {
        target: TargetId,
    },
    /// Leaves the innermost closure, or else the body.
    Return(Option<ExprId>),
    /// Only ever directly inside a `gen fn`.
    Yield(Option<ExprId>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    Bool(bool),
    Byte(u8),
    /// With a leading `-` folded in. Its range is not checked yet.
    Int(i128),
    Float(FloatBits),
    Str(Box<str>),
}

/// An `f64` that compares by its bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FloatBits(u64);

impl FloatBits {
    pub fn new(value: f64) -> FloatBits {
        FloatBits(value.to_bits())
    }

    pub fn value(self) -> f64 {
        f64::from_bits(self.0)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StringPart {
    Text(Box<str>),
    Value { value: ExprId, spec: Option<FormatSpec> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Element {
    pub value: ExprId,
    pub is_spread: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MapEntry {
    Pair { key: ExprId, value: ExprId },
    Spread(ExprId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FieldInit {
    pub name: Name,
    pub value: ExprId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arg {
    pub name: Option<Name>,
    pub value: ExprId,
    pub is_spread: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Branch {
    pub condition: ExprId,
    pub body: ExprId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arm {
    pub pattern: PatternId,
    pub guard: Option<ExprId>,
    pub body: ExprId,
    /// Whether the next arm's body runs after this one's. That arm exists and binds nothing.
    pub falls_through: bool,
}

/// A name that both sides of an `||` bind and that later code uses.
/// `merged` takes the value of `left` or `right`, whichever side held.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Join {
    pub merged: LocalId,
    pub left: LocalId,
    pub right: LocalId,
    /// Where to report that the two sides have different types.
    pub first_use: ExprId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Negate,
    Not,
    BitNot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    BitAnd,
    BitXor,
    BitOr,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

impl BinaryOp {
    pub fn symbol(self) -> &'static str {
        match self {
            BinaryOp::Add => "+",
            BinaryOp::Subtract => "-",
            BinaryOp::Multiply => "*",
            BinaryOp::Divide => "/",
            BinaryOp::Remainder => "%",
            BinaryOp::ShiftLeft => "<<",
            BinaryOp::ShiftRight => ">>",
            BinaryOp::BitAnd => "&",
            BinaryOp::BitXor => "^",
            BinaryOp::BitOr => "|",
            BinaryOp::Equal => "==",
            BinaryOp::NotEqual => "!=",
            BinaryOp::Less => "<",
            BinaryOp::LessEqual => "<=",
            BinaryOp::Greater => ">",
            BinaryOp::GreaterEqual => ">=",
        }
    }
}

/// A pattern of an arm or of `matches`, or a destructuring. A destructuring (in a binding, a
/// parameter or a `for`) holds no literal, variant, range or alternatives.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    /// Wrong, and already reported. The patterns inside still bind their names.
    Error(Box<[PatternId]>),
    Wildcard,
    /// Declares a local. The alternatives of an [`Pattern::Or`] bind the very same locals.
    Bind(LocalId),
    /// Declares a top-level binding. Only in a [`Stmt::Let`] directly in a top-level body.
    Global(GlobalId),
    /// Assigns to a variable, field or element. Only in a [`Stmt::Let`].
    Place(ExprId),
    Literal(Literal),
    /// Each end is a [`Pattern::Literal`], a [`Pattern::Variant`] without a payload or an error.
    Range {
        start: Option<PatternId>,
        end: Option<PatternId>,
        is_inclusive: bool,
    },
    /// With no `payload`, it matches the variant whatever that holds.
    Variant {
        variant: VariantId,
        payload: Option<Box<[PatternId]>>,
    },
    /// `()` when empty.
    Tuple(Box<[PatternId]>),
    /// `rest` is the pattern after `...`.
    List {
        elements: Box<[PatternId]>,
        rest: Option<PatternId>,
    },
    /// `{a, b}`: keys of a map, or in a destructuring also fields of a struct.
    Record(Box<[RecordField]>),
    Or(Box<[PatternId]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RecordField {
    pub name: Name,
    pub pattern: PatternId,
}

macro_rules! index_arenas {
    ($($arena:ident: $node:ty),*) => {$(
        impl Index<Idx<$node>> for Body {
            type Output = $node;

            fn index(&self, id: Idx<$node>) -> &$node {
                &self.$arena[id]
            }
        }
    )*};
}

index_arenas!(
    exprs: Expr, stmts: Stmt, patterns: Pattern, locals: Local, closures: Closure,
    targets: Target, types: TypeRef
);
