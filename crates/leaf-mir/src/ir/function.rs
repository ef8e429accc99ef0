//! A function: blocks of instructions in SSA form.
//!
//! Every value is defined once, by an instruction or as a parameter of a block. A variable starts
//! as a slot, which can be stored to many times, and a pass later turns slots into values.

use cranelift_entity::{PrimaryMap, entity_impl};
use smallvec::SmallVec;

use super::{FunctionId, Name, Op, Type};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(u32);
entity_impl!(Value, "%");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Block(u32);
entity_impl!(Block, "block");

impl Block {
    /// Its parameters are the function's, and no edge leads to it.
    pub const ENTRY: Block = Block(0);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Slot(u32);
entity_impl!(Slot, "slot");

pub type Values = SmallVec<[Value; 4]>;

/// A place in a user's source. Lines and columns count from 1, columns in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Location {
    /// An index into [`Program::files`](super::Program::files).
    pub file: u32,
    pub line: u32,
    pub column: u32,
}

impl Location {
    /// The location of all library and generated code: a panic there blames the user's call.
    pub const CALLER: Location = Location { file: 0, line: 0, column: 0 };
}

#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    /// Unique in the program and the same in every build, such as `geo.Point.distance` or
    /// `std.List[int].push`.
    pub name: String,
    /// The source module that the function comes from; it decides the codegen unit.
    pub module: Name,
    pub location: Location,
    pub result: Type,
    pub blocks: PrimaryMap<Block, BlockData>,
    pub values: PrimaryMap<Value, ValueData>,
    pub slots: PrimaryMap<Slot, SlotData>,
    /// Set from monomorphisation until the generator is split.
    pub generator: Option<Generator>,
    /// Once ownership is placed: the parameters, of the function and of its blocks, that are
    /// handed a count, in order. The rest are borrowed.
    pub owned_parameters: Vec<Value>,
}

/// What splitting needs to know about a `gen fn`. Until then the function's `result` is its
/// dynamic `Generator` type, although its `Return`s carry an `R`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Generator {
    /// A struct with the role `Frame` and no fields yet.
    pub frame: Type,
    /// A function with no blocks yet, which becomes `(frame, sent) -> step`.
    pub resume: FunctionId,
    /// `Option[N]`
    pub sent: Type,
    /// `GeneratorResult[Y, R]`
    pub step: Type,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ValueData {
    pub ty: Type,
    /// The variable that the value belongs to, for those who read the output.
    pub name: Option<Name>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SlotData {
    pub ty: Type,
    /// A user's variable has a name; a temporary has none.
    pub name: Option<Name>,
    pub location: Location,
}

#[derive(Clone, Debug, PartialEq)]
pub struct BlockData {
    /// What the block is for, such as `while.body`.
    pub label: &'static str,
    pub parameters: Values,
    pub instructions: Vec<Instruction>,
    pub terminator: Terminator,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Instruction {
    pub result: Value,
    pub op: Op,
    pub arguments: Values,
    pub location: Location,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Terminator {
    pub exit: Exit,
    pub operand: Option<Value>,
    pub edges: Vec<Edge>,
    pub location: Location,
}

/// How a block ends.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Exit {
    /// One edge.
    Jump,
    /// On a `bool`: the edge for `true`, then the one for `false`.
    Branch,
    /// On an integer: an edge for each of these distinct bit patterns, then one for all others.
    Switch(Box<[u64]>),
    Return,
    /// Suspends with the operand, and resumes along its one edge.
    Yield,
    Panic(&'static str),
    Unreachable,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    pub target: Block,
    pub arguments: Values,
}

impl From<Block> for Edge {
    fn from(target: Block) -> Edge {
        Edge { target, arguments: Values::new() }
    }
}

impl Instruction {
    /// Changes the operation. A constant keeps no argument, and a unary operation the first.
    pub fn replace_op(&mut self, op: Op) {
        match op {
            Op::Const(_) => self.arguments.clear(),
            Op::Unary(_) => self.arguments.truncate(1),
            _ => {}
        }
        self.op = op;
    }

    /// A literal, `()` or a variant with no payload: the same wherever it stands, and free.
    pub fn is_constant(&self) -> bool {
        matches!(self.op, Op::Const(_) | Op::Tuple | Op::Variant(_)) && self.arguments.is_empty()
    }
}

impl Terminator {
    pub const UNREACHABLE: Terminator = Terminator {
        exit: Exit::Unreachable,
        operand: None,
        edges: Vec::new(),
        location: Location::CALLER,
    };

    pub fn jump(edge: impl Into<Edge>, location: Location) -> Terminator {
        Terminator { exit: Exit::Jump, operand: None, edges: vec![edge.into()], location }
    }

    /// The position of the edge that a `Branch` or `Switch` takes when its operand is `bits`.
    pub fn edge_for(&self, bits: u64) -> usize {
        match &self.exit {
            Exit::Switch(keys) => keys.iter().position(|&key| key == bits).unwrap_or(keys.len()),
            _ => usize::from(bits == 0),
        }
    }

    pub fn successors(&self) -> impl DoubleEndedIterator<Item = Block> {
        self.edges.iter().map(|edge| edge.target)
    }

    /// The operand, then the arguments of each edge.
    pub fn uses(&self) -> impl Iterator<Item = Value> {
        let passed = self.edges.iter().flat_map(|edge| &edge.arguments);
        self.operand.iter().chain(passed).copied()
    }

    pub fn uses_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        let passed = self.edges.iter_mut().flat_map(|edge| &mut edge.arguments);
        self.operand.iter_mut().chain(passed)
    }
}

impl BlockData {
    /// Whether the block does no more than end the program, so that its speed does not matter
    /// and nothing needs releasing on the way into it.
    pub fn is_dead_end(&self) -> bool {
        const LONGEST_PANIC: usize = 32;
        matches!(self.terminator.exit, Exit::Panic(_) | Exit::Unreachable)
            && self.instructions.len() <= LONGEST_PANIC
    }

    pub fn definitions(&self) -> impl Iterator<Item = Value> {
        let results = self.instructions.iter().map(|instruction| instruction.result);
        self.parameters.iter().copied().chain(results)
    }

    pub fn uses(&self) -> impl Iterator<Item = Value> {
        let arguments = self.instructions.iter().flat_map(|it| it.arguments.iter().copied());
        arguments.chain(self.terminator.uses())
    }

    pub fn uses_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        let arguments = self.instructions.iter_mut().flat_map(|it| &mut it.arguments);
        arguments.chain(self.terminator.uses_mut())
    }
}

impl Function {
    /// A function with no blocks yet.
    pub fn new(name: String, module: Name, location: Location, result: Type) -> Function {
        Function {
            name,
            module,
            location,
            result,
            blocks: PrimaryMap::new(),
            values: PrimaryMap::new(),
            slots: PrimaryMap::new(),
            generator: None,
            owned_parameters: Vec::new(),
        }
    }

    pub fn parameters(&self) -> &[Value] {
        &self.blocks[Block::ENTRY].parameters
    }

    pub fn type_of(&self, value: Value) -> Type {
        self.values[value].ty
    }

    /// Whether it comes from `std` or from the compiler, and so has no position of its own.
    pub fn is_library(&self) -> bool {
        self.location == Location::CALLER
    }

    pub fn owns(&self, parameter: Value) -> bool {
        self.owned_parameters.binary_search(&parameter).is_ok()
    }

    /// A measure of how much code the function is.
    pub fn size(&self) -> usize {
        self.blocks.values().map(|block| block.instructions.len() + 1).sum()
    }

    pub fn add_value(&mut self, ty: Type) -> Value {
        self.values.push(ValueData { ty, name: None })
    }

    /// Adds a block that ends as unreachable until it is given a terminator.
    pub fn add_block(&mut self, label: &'static str) -> Block {
        self.blocks.push(BlockData {
            label,
            parameters: Values::new(),
            instructions: Vec::new(),
            terminator: Terminator::UNREACHABLE,
        })
    }

    pub fn add_parameter(&mut self, block: Block, ty: Type) -> Value {
        let value = self.add_value(ty);
        self.blocks[block].parameters.push(value);
        value
    }

    pub fn add_temporary(&mut self, ty: Type) -> Slot {
        self.slots.push(SlotData { ty, name: None, location: Location::CALLER })
    }

    /// Makes an instruction with a fresh result, for the caller to place.
    pub fn instruction(
        &mut self,
        op: Op,
        arguments: &[Value],
        ty: Type,
        location: Location,
    ) -> Instruction {
        Instruction { result: self.add_value(ty), op, arguments: arguments.into(), location }
    }

    /// Each block parameter with each value that an edge passes to it.
    pub fn passed_arguments(&self) -> impl Iterator<Item = (Value, Value)> {
        self.blocks.values().flat_map(|block| &block.terminator.edges).flat_map(|edge| {
            let parameters = self.blocks[edge.target].parameters.iter().copied();
            parameters.zip(edge.arguments.iter().copied())
        })
    }

    pub fn instructions(&self) -> impl Iterator<Item = &Instruction> {
        self.blocks.values().flat_map(|block| &block.instructions)
    }

    pub fn instructions_mut(&mut self) -> impl Iterator<Item = &mut Instruction> {
        self.blocks.values_mut().flat_map(|block| &mut block.instructions)
    }
}
