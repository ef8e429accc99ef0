//! The data of the MIR.

mod builder;
mod function;
mod op;
mod program;
mod types;

pub use builder::Builder;
pub use function::{
    Block, BlockData, Edge, Exit, Function, Generator, Instruction, Location, Slot, SlotData,
    Terminator, Value, ValueData, Values,
};
pub use leaf_hir::Name;
pub use op::{BinaryOp, Comparison, Constant, ListOp, Op, StrOp, UnaryOp};
pub use program::{
    ExternData, ExternId, FunctionId, Global, GlobalData, Program, Selector, SelectorData, Target,
};
pub use types::{Field, Role, Type, TypeData, TypeKind, Types, Variant};
