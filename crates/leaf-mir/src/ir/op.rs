//! What an instruction can do. Each operation's comment gives its arguments in order.
//!
//! An operation with nothing to give has a result of type `()`. One that is said to panic blames
//! the location of its instruction.

use std::sync::Arc;

use super::{ExternId, FunctionId, Global, Selector, Slot, Type};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Const(Constant),

    /// `(a, b)`, both of the result's type, except that a shift count is any integer.
    Binary(BinaryOp),
    /// `(a)`
    Unary(UnaryOp),
    /// `(a, b) -> bool` on two floats, two `bool`s, or any two integer types.
    Compare(Comparison),

    /// `(elements...)`
    Tuple,
    /// `(tuple)`
    Project(u32),
    /// `(tuple)`: takes over the count of one element. A `Forget` of the tuple follows.
    TakePart(u32),
    /// `(tuple)`: gives up a tuple whose counted elements were all taken.
    Forget,
    /// `(payload...)`: a value of the result's enum.
    Variant(u32),
    /// `(enum) -> int`: the index of its variant.
    Tag,
    /// `(enum)`, which must be known to be that variant.
    Payload {
        variant: u32,
        field: u32,
    },

    /// `(fields...)`: a new object of the result's struct type.
    New,
    /// `(object)`
    GetField(u32),
    /// `(object, value)`
    SetField(u32),
    /// `(frame)`: moves the value out and leaves the field vacant.
    TakeField(u32),
    /// `(frame, value)`: moves the value into a vacant field.
    InitField(u32),
    /// `(reference)`: the same object as a dynamic type. The argument may be dynamic itself.
    Upcast,
    /// `(dynamic)`, which must be known to be of the result's class.
    Downcast,
    /// `(dynamic) -> bool`
    IsClass(Type),
    /// `(reference) -> uint`: equal for two references exactly when they are one object.
    Address,
    /// `(owner, address)`: the boxed enum at that address, which `owner` is known to keep alive.
    Within,

    List(ListOp),
    /// A new list of constants, kept as data so that a long literal costs no code.
    ConstList(Arc<[Constant]>),
    Str(StrOp),
    /// `(index, length) -> int`: the index, of any integer type; panics unless it is in bounds.
    CheckIndex,

    /// `(arguments...)`
    Call(FunctionId),
    /// `(dynamic, arguments...)`
    CallVirtual(Selector),
    /// `(arguments...)`
    CallExtern(ExternId),

    LoadSlot(Slot),
    /// `(value)`
    StoreSlot(Slot),
    /// The variable goes out of scope. Until here a debugger may be asked for it.
    EndSlot(Slot),
    /// `(value)`: tells the debugger what a variable now holds.
    Show(Slot),
    /// `(value)`: does nothing, but the value must still be valid.
    KeepAlive,
    /// Panics if the global is not set yet.
    LoadGlobal(Global),
    /// `(value)`
    StoreGlobal(Global),

    /// First in the block that a `yield` resumes at: the value that was sent.
    Sent,
    /// `(generator) -> bool`: whether `YieldAll` is available for this generator, which is the
    /// result of a call. It guards the alternative to a loop that only re-yields.
    CanYieldAll,
    /// `(generator)`: yields all that the generator does, and counts as one suspension.
    YieldAll,

    /// `() -> uint`: the position that a panic here would blame, for passing to the runtime.
    Site,
    /// `() -> uint`: random, and fixed for the life of the process.
    HashSeed,

    /// `(value)`
    Retain,
    /// `(value)`
    Release,
}

impl Op {
    /// The field of its first argument that the operation reads or writes.
    pub fn accessed_field(&self) -> Option<u32> {
        match *self {
            Op::GetField(it) | Op::SetField(it) | Op::TakeField(it) | Op::InitField(it) => Some(it),
            _ => None,
        }
    }

    /// Whether nothing is lost by leaving the operation out when its result is not needed: it
    /// changes nothing and cannot panic, whatever the types of its arguments.
    pub fn is_pure(&self) -> bool {
        use BinaryOp::{Add, Divide, Multiply, Remainder, ShiftLeft, ShiftRight, Subtract};
        use ListOp::{Capacity, Changes, Get, IsLocked, Length, New};
        match self {
            Op::Binary(op) => !matches!(
                op,
                Add | Subtract | Multiply | Divide | Remainder | ShiftLeft | ShiftRight
            ),
            Op::Unary(op) => !matches!(op, UnaryOp::Negate | UnaryOp::Convert),
            Op::List(op) => matches!(op, New | Length | Capacity | Get | IsLocked | Changes),
            Op::Const(_)
            | Op::Compare(_)
            | Op::Tuple
            | Op::Project(_)
            | Op::Variant(_)
            | Op::Tag
            | Op::Payload { .. }
            | Op::New
            | Op::GetField(_)
            | Op::Upcast
            | Op::Downcast
            | Op::IsClass(_)
            | Op::Address
            | Op::Within
            | Op::ConstList(_)
            | Op::Str(_)
            | Op::LoadSlot(_)
            | Op::Site
            | Op::HashSeed => true,
            _ => false,
        }
    }
}

/// A constant of its instruction's result type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    /// An integer, a `bool` or a `float`, as the bits that represent it.
    Bits(u64),
    Str(Arc<str>),
    /// A placeholder of any type that holds nothing. It may be released, but never read.
    Vacant,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    // On integers these seven panic on overflow, division by zero or a bad shift count.
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    // These five are for operands that a pass has shown to need no check.
    ExactAdd,
    ExactSubtract,
    ExactMultiply,
    /// Of an `int` that is not negative, by one that is positive.
    NaturalDivide,
    NaturalRemainder,
    // On integers and `bool`.
    And,
    Or,
    Xor,
    WrappingAdd,
    WrappingSubtract,
    WrappingMultiply,
    /// The count is taken modulo the width.
    WrappingShiftLeft,
    WrappingShiftRight,
    /// The upper half of the 128-bit product of two `uint`s.
    MultiplyHigh,
    // These three give a `bool`.
    AddOverflows,
    SubtractOverflows,
    MultiplyOverflows,
}

impl BinaryOp {
    /// The form of a sum, difference or product for when it is known not to overflow.
    pub fn exact(self) -> Option<BinaryOp> {
        use BinaryOp::*;
        match self {
            Add | WrappingAdd | ExactAdd => Some(ExactAdd),
            Subtract | WrappingSubtract | ExactSubtract => Some(ExactSubtract),
            Multiply | WrappingMultiply | ExactMultiply => Some(ExactMultiply),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    /// Panics if an integer overflows.
    Negate,
    /// Flips every bit of an integer or a `bool`.
    Not,
    /// The same `bool`, which is nearly always true.
    Likely,
    /// Any number to the result's number type; panics if it is out of range.
    Convert,
    /// Any integer or `bool` to the result's integer type, keeping the low bits.
    Wrap,
    /// Between `float` and `uint`, keeping every bit.
    Reinterpret,
    // These three give an `int`.
    CountOnes,
    LeadingZeros,
    TrailingZeros,
    SwapBytes,
    // On `float` only.
    Abs,
    Sqrt,
    Floor,
    Ceil,
    Round,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Comparison {
    /// The one that holds of two integers when this one does not.
    pub fn negated(self) -> Comparison {
        match self {
            Comparison::Equal => Comparison::NotEqual,
            Comparison::NotEqual => Comparison::Equal,
            Comparison::Less => Comparison::GreaterOrEqual,
            Comparison::LessOrEqual => Comparison::Greater,
            Comparison::Greater => Comparison::LessOrEqual,
            Comparison::GreaterOrEqual => Comparison::Less,
        }
    }

    /// The one that says the same with its operands exchanged.
    pub fn mirrored(self) -> Comparison {
        match self {
            Comparison::Equal | Comparison::NotEqual => self,
            Comparison::Less => Comparison::Greater,
            Comparison::LessOrEqual => Comparison::GreaterOrEqual,
            Comparison::Greater => Comparison::Less,
            Comparison::GreaterOrEqual => Comparison::LessOrEqual,
        }
    }
}

/// The unchecked operations from which the library builds `List`. Numbers are `int`s.
///
/// A list owns exactly its elements below its length. That must be true whenever anything is
/// allocated, since the cycle collector may then look.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ListOp {
    /// An empty list with no capacity.
    New,
    /// `(list)`
    Length,
    /// `(list, length)`: releases nothing.
    SetLength,
    /// `(list)`
    Capacity,
    /// `(list, capacity)`: moves the storage. Panics if there is no such memory.
    SetCapacity,
    /// `(list, index)`
    Get,
    /// `(list, index, value)`: releases the old element.
    Set,
    /// `(list, index)`: moves the element out, leaving stale bits.
    Take,
    /// `(list, index, value)`: moves the value in, over stale bits.
    Init,
    /// `(target, targetIndex, source, sourceIndex, count)`: moves elements; they may overlap.
    Move,
    /// `(list)`: one more loop is running over the list.
    Lock,
    /// `(list)`
    Unlock,
    /// `(list) -> bool`
    IsLocked,
    /// `(list)`: a number that `NoteChange` changes.
    Changes,
    /// `(list)`
    NoteChange,
}

/// The unchecked operations from which the library builds `str`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StrOp {
    /// `(text) -> int`
    Length,
    /// `(text, index) -> byte`
    Byte,
    /// `(text) -> uint`: the first of its two words.
    Low,
    /// `(text) -> uint`: the second, whose top bit is set when the text is on the heap.
    High,
    /// `(low, high)`: an inline string.
    FromWords,
}
