//! Appends instructions to a function, one block at a time.

use super::{
    BinaryOp, Block, Comparison, Constant, Edge, Exit, Function, Location, Op, Slot, Terminator,
    Type, Value,
};

pub struct Builder {
    pub function: Function,
    /// Where the next instruction goes.
    pub block: Block,
    /// The location that the next instruction gets.
    pub location: Location,
}

impl Builder {
    /// Starts at the end of the entry block, which is added if the function has none.
    pub fn new(mut function: Function) -> Builder {
        if function.blocks.is_empty() {
            function.add_block("entry");
        }
        Builder { location: function.location, function, block: Block::ENTRY }
    }

    pub fn finish(self) -> Function {
        self.function
    }

    /// Adds a parameter to the function.
    pub fn parameter(&mut self, ty: Type) -> Value {
        self.function.add_parameter(Block::ENTRY, ty)
    }

    pub fn add_block(&mut self, label: &'static str) -> Block {
        self.function.add_block(label)
    }

    pub fn switch_to(&mut self, block: Block) {
        self.block = block;
    }

    pub fn type_of(&self, value: Value) -> Type {
        self.function.type_of(value)
    }

    pub fn emit(&mut self, op: Op, arguments: &[Value], ty: Type) -> Value {
        let instruction = self.function.instruction(op, arguments, ty, self.location);
        let result = instruction.result;
        self.function.blocks[self.block].instructions.push(instruction);
        result
    }

    /// Emits an operation that gives nothing.
    pub fn effect(&mut self, op: Op, arguments: &[Value]) {
        self.emit(op, arguments, Type::UNIT);
    }

    pub fn bits(&mut self, bits: u64, ty: Type) -> Value {
        self.emit(Op::Const(Constant::Bits(bits)), &[], ty)
    }

    pub fn int(&mut self, value: i64) -> Value {
        self.bits(value as u64, Type::INT)
    }

    pub fn bool(&mut self, value: bool) -> Value {
        self.bits(value.into(), Type::BOOL)
    }

    pub fn str(&mut self, text: &str) -> Value {
        self.emit(Op::Const(Constant::Str(text.into())), &[], Type::STR)
    }

    pub fn unit(&mut self) -> Value {
        self.emit(Op::Tuple, &[], Type::UNIT)
    }

    pub fn vacant(&mut self, ty: Type) -> Value {
        self.emit(Op::Const(Constant::Vacant), &[], ty)
    }

    /// Emits an operator whose result has the type of its left operand.
    pub fn binary(&mut self, op: BinaryOp, left: Value, right: Value) -> Value {
        self.emit(Op::Binary(op), &[left, right], self.type_of(left))
    }

    pub fn compare(&mut self, comparison: Comparison, left: Value, right: Value) -> Value {
        self.emit(Op::Compare(comparison), &[left, right], Type::BOOL)
    }

    pub fn load(&mut self, slot: Slot) -> Value {
        self.emit(Op::LoadSlot(slot), &[], self.function.slots[slot].ty)
    }

    pub fn store(&mut self, slot: Slot, value: Value) {
        self.effect(Op::StoreSlot(slot), &[value]);
    }

    pub fn terminate(&mut self, exit: Exit, operand: Option<Value>, edges: Vec<Edge>) {
        let terminator = Terminator { exit, operand, edges, location: self.location };
        self.function.blocks[self.block].terminator = terminator;
    }

    pub fn jump(&mut self, target: Block, arguments: &[Value]) {
        self.terminate(Exit::Jump, None, vec![Edge { target, arguments: arguments.into() }]);
    }

    pub fn branch(&mut self, condition: Value, yes: Block, no: Block) {
        self.terminate(Exit::Branch, Some(condition), vec![yes.into(), no.into()]);
    }

    pub fn switch(&mut self, value: Value, cases: &[(u64, Block)], otherwise: Block) {
        let keys = cases.iter().map(|&(key, _)| key).collect();
        let targets = cases.iter().map(|&(_, target)| target).chain([otherwise]);
        self.terminate(Exit::Switch(keys), Some(value), targets.map(Edge::from).collect());
    }

    pub fn return_(&mut self, value: Value) {
        self.terminate(Exit::Return, Some(value), vec![]);
    }
}
