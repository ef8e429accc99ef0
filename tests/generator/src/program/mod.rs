//! The tree of a generated program.
//!
//! Every expression lies on one line, which is that of its statement, so the model can say where a
//! panic happens. No name is declared twice, so nothing is shadowed.

mod edit;
mod print;
mod types;

use std::rc::Rc;

pub(crate) use self::print::{Listing, SUPPORT};
pub(crate) use self::types::{Declarations, Signature, Type, Variant};

/// A run costs far less than a build, so each program is run with these inputs. It is drawn for the
/// first, and the others push some of its numbers over their edges.
pub(crate) const NUDGES: [i64; 3] = [0, -1, 1];

/// A variable or a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Name(pub(crate) u32);

/// Stands for a line, and stays the same while lines around it are taken out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Line(pub(crate) u32);

#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub(crate) declarations: Declarations,
    /// Each struct's methods, whose first parameter is the receiver.
    pub(crate) methods: Vec<Vec<Function>>,
    /// The global variables and the functions.
    pub(crate) top_level: Block,
    pub(crate) main: Block,
}

#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub(crate) parameters: Vec<Binding>,
    pub(crate) result: Type,
    pub(crate) is_generator: bool,
    /// It ends in a `return` if there is a value to give.
    pub(crate) body: Block,
}

impl Function {
    /// The type that `return` takes.
    pub(crate) fn returns(&self) -> Type {
        match &self.result {
            Type::TwoWay(ty) => Type::clone(ty),
            _ if self.is_generator => Type::Unit,
            ty => ty.clone(),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Binding {
    pub(crate) name: Name,
    pub(crate) ty: Type,
    pub(crate) is_mutable: bool,
}

impl Binding {
    pub(crate) fn read(&self) -> Expr {
        Op::Variable(self.name).of(&self.ty, [])
    }
}

pub(crate) type Block = Vec<Statement>;

#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub(crate) line: Line,
    pub(crate) action: Action,
}

#[derive(Clone, Debug)]
pub(crate) enum Action {
    Declare(Binding, Expr),
    Define(Name, Function),
    /// The place may be a tuple of places.
    Assign(Expr, Option<Operator>, Expr),
    Evaluate(Expr),
    /// Prints a line with `:?`.
    Show(Expr),
    If(Expr, Block, Block),
    While(Expr, Block),
    For(Pattern, Expr, Block),
    Match(Expr, Vec<Arm>),
    Break,
    Continue,
    Return(Expr),
    /// Makes so many dead cycles that the collector runs.
    Collect,
}

#[derive(Clone, Debug)]
pub(crate) struct Arm {
    pub(crate) line: Line,
    pub(crate) pattern: Pattern,
    pub(crate) guard: Option<Expr>,
    pub(crate) body: Block,
}

#[derive(Clone, Debug)]
pub(crate) enum Pattern {
    Wildcard,
    Bind(Name),
    Literal(Literal),
    Between(i128, i128),
    Either(Vec<Pattern>),
    Tuple(Vec<Pattern>),
    Variant(Variant, Vec<Pattern>),
    /// The first elements, and a name for the rest if there may be more.
    List(Vec<Pattern>, Option<Name>),
}

#[derive(Clone, Debug)]
pub(crate) enum Literal {
    Unit,
    Bool(bool),
    Integer(i128),
    Float(f64),
    Str(Rc<str>),
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub(crate) op: Op,
    pub(crate) ty: Type,
    /// In the order in which they are written.
    pub(crate) operands: Vec<Expr>,
}

#[derive(Clone, Debug)]
pub(crate) enum Op {
    Literal(Literal),
    /// An `int` whose value the compiler cannot see.
    Opaque(i64),
    /// The program's input, which is one of `NUDGES`.
    Nudge,
    /// A `str` with a `0` added, so that a long one lies on the heap.
    Allocate,
    Variable(Name),
    Negate,
    Not,
    Binary(Operator),
    Compare(Comparison),
    And,
    Or,
    If,
    Otherwise,
    Try,
    Matches(Pattern),
    Same,
    /// Interpolates each operand: a `str` as it is, and anything else with `:?`.
    Text,
    Range {
        is_inclusive: bool,
    },
    Tuple,
    List,
    /// Keys and values take turns.
    Map,
    Struct(usize),
    Variant(Variant),
    /// The list of the numbers from 1 to its operand.
    Numbers,
    Lambda(Vec<Binding>),
    /// An implicit conversion of a struct, wherever it lies in the type, to the interface.
    Upcast,
    Project(usize),
    Field(usize),
    Index,
    Slice,
    Call,
    /// A method of the interface.
    Invoke(usize),
    Method(Method),
    Yield,
}

impl Op {
    pub(crate) fn of(self, ty: &Type, operands: impl IntoIterator<Item = Expr>) -> Expr {
        Expr { op: self, ty: ty.clone(), operands: operands.into_iter().collect() }
    }
}

impl Expr {
    pub(crate) fn integer(ty: &Type, value: i128) -> Expr {
        Op::Literal(Literal::Integer(value)).of(ty, [])
    }

    pub(crate) fn int(value: i64) -> Expr {
        Expr::integer(&Type::Int, value.into())
    }

    pub(crate) fn bool(value: bool) -> Expr {
        Op::Literal(Literal::Bool(value)).of(&Type::Bool, [])
    }

    pub(crate) fn opaque(value: i64) -> Expr {
        Op::Opaque(value).of(&Type::Int, [])
    }

    pub(crate) fn nudged(value: i64) -> Expr {
        Op::Nudge.of(&Type::Int, []).method(
            Method::Number(NumberMethod::WrappingAdd),
            &Type::Int,
            [Expr::int(value)],
        )
    }

    pub(crate) fn binary(self, operator: Operator, right: Expr) -> Expr {
        Op::Binary(operator).of(&self.ty.clone(), [self, right])
    }

    pub(crate) fn compare(self, comparison: Comparison, right: Expr) -> Expr {
        Op::Compare(comparison).of(&Type::Bool, [self, right])
    }

    pub(crate) fn method(
        self,
        method: Method,
        ty: &Type,
        arguments: impl IntoIterator<Item = Expr>,
    ) -> Expr {
        Op::Method(method).of(ty, [self].into_iter().chain(arguments))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// The library's methods. Each variant is spelled as in Leaf, but for its first letter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Number(NumberMethod),
    Container(ContainerMethod),
    Adapter(Adapter),
    Consumer(Consumer),
    Next,
    Unwrap,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NumberMethod {
    Abs,
    Min,
    Max,
    Mod,
    WrappingAdd,
    WrappingSub,
    WrappingMul,
    CheckedAdd,
    CheckedSub,
    CheckedMul,
    ToInt,
    ToUint,
    ToByte,
    ToFloat,
    WrapToInt,
    WrapToUint,
    WrapToByte,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ContainerMethod {
    Len,
    Get,
    Copy,
    Push,
    Pop,
    Insert,
    Remove,
    Clear,
    Swap,
    Reverse,
    Set,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Adapter {
    Map,
    Filter,
    FlatMap,
    Indexed,
    Zip,
    Chain,
    Take,
    Skip,
    TakeWhile,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Consumer {
    ToList,
    Count,
    Sum,
    Fold,
    Any,
    Find,
}
