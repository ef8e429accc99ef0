//! Writes the guard of one loop, and notes what it lets the loop's copy leave out.

use leaf_mir::{
    BinaryOp, Block, Builder, Comparison, Edge, Exit, Instruction, ListOp, Op, StrOp, Type,
    UnaryOp, Value, Values,
};
use rustc_hash::FxHashMap;

use super::Facts;
use super::loops::Loop;
use super::ranges::Range;

pub(super) enum Rewrite {
    /// The guard works the value out once.
    Hoisted(Value),
    /// The same result, by an operation that does not check.
    Unchecked(Op),
}

pub(super) struct Plan {
    /// The guard's first block, which takes the same parameters as the loop's header.
    pub(super) entry: Block,
    /// Its last, which ends in a jump to the header.
    pub(super) passed: Block,
    pub(super) rewrites: Vec<(Value, Rewrite)>,
}

pub(super) struct Guard<'a> {
    pub(super) builder: &'a mut Builder,
    pub(super) facts: &'a Facts<'a>,
    pub(super) the_loop: &'a Loop,
    /// What the header's parameters are on entry.
    pub(super) initial: Values,
    hoisted: FxHashMap<Value, Value>,
    pub(super) ranges: FxHashMap<Value, Range>,
    /// The conditions that are already required.
    required: Vec<Value>,
}

impl<'a> Guard<'a> {
    /// `None` if the loop would gain too little. The guard's blocks are then left unreachable.
    pub(super) fn plan(
        builder: &'a mut Builder,
        facts: &'a Facts,
        the_loop: &'a Loop,
    ) -> Option<Plan> {
        let function = facts.function;
        let entry = builder.add_block("loop.guard");
        builder.switch_to(entry);
        builder.location = function.blocks[the_loop.header()].terminator.location;
        let parameters = function.blocks[the_loop.header()].parameters.iter();
        let initial = parameters
            .map(|&it| builder.function.add_parameter(entry, function.type_of(it)))
            .collect();
        let (hoisted, ranges, required) = Default::default();
        let mut guard = Guard { builder, facts, the_loop, initial, hoisted, ranges, required };

        let mut rewrites = Vec::new();
        let (mut removed_indexing, mut removed, mut left) = (false, 0, 0);
        for &block in &the_loop.blocks {
            // A check that some rounds skip may well be one that would fail in them.
            let always_runs =
                the_loop.latches.iter().all(|&it| facts.dominators.dominates(block, it));
            for instruction in &function.blocks[block].instructions {
                let rewrite = always_runs.then(|| guard.rewrite(instruction, block)).flatten();
                if !instruction.op.is_pure() && function.type_of(instruction.result).is_integer() {
                    *if rewrite.is_some() { &mut removed } else { &mut left } += 1;
                    removed_indexing |= rewrite.is_some() && instruction.op == Op::CheckIndex;
                }
                rewrites.extend(rewrite.map(|rewrite| (instruction.result, rewrite)));
            }
        }
        guard.builder.jump(the_loop.header(), &guard.initial);
        let is_worthwhile = removed_indexing || removed > 1 && left == 0;
        is_worthwhile.then_some(Plan { entry, passed: guard.builder.block, rewrites })
    }

    /// Sends the guard to the original loop unless the condition holds.
    pub(super) fn require(&mut self, condition: Value) {
        if self.required.contains(&condition) {
            return;
        }
        self.required.push(condition);
        let condition = self.builder.emit(Op::Unary(UnaryOp::Likely), &[condition], Type::BOOL);
        let next = self.builder.add_block("loop.guard");
        let original = Edge { target: self.the_loop.header(), arguments: self.initial.clone() };
        self.builder.terminate(Exit::Branch, Some(condition), vec![next.into(), original]);
        self.builder.switch_to(next);
    }

    /// Whether `a` is less than `b` when both are read as unsigned, so that it is not negative.
    pub(super) fn is_below(&mut self, a: Value, b: Value) -> Value {
        let [a, b] =
            [a, b].map(|it| self.builder.emit(Op::Unary(UnaryOp::Wrap), &[it], Type::UINT));
        self.builder.compare(Comparison::Less, a, b)
    }

    /// The guard's own value for one that is the same in every round.
    pub(super) fn invariant(&self, value: Value) -> Option<Value> {
        match self.facts.definitions.block(value) {
            Some(home) if self.the_loop.contains(home) => self.hoisted.get(&value).copied(),
            _ => Some(value),
        }
    }

    fn rewrite(&mut self, instruction: &Instruction, block: Block) -> Option<Rewrite> {
        if let Some(value) = self.hoist(instruction) {
            self.hoisted.insert(instruction.result, value);
            return Some(Rewrite::Hoisted(value));
        }
        if instruction.op == Op::CheckIndex {
            let length = self.invariant(instruction.arguments[1])?;
            let range = self.range_at(instruction.arguments[0], block)?;
            self.assume(&range);
            if range.low.min < 0 {
                let zero = self.builder.int(0);
                let is_natural =
                    self.builder.compare(Comparison::GreaterOrEqual, range.low.value, zero);
                self.require(is_natural);
            }
            let is_in_bounds = self.builder.compare(Comparison::Less, range.high.value, length);
            self.require(is_in_bounds);
            return Some(Rewrite::Unchecked(Op::Unary(UnaryOp::Wrap)));
        }
        let range = self.range_of_result(instruction, block)?;
        let unchecked = match instruction.op {
            Op::Binary(op) if !instruction.op.is_pure() => op.exact().map(Op::Binary),
            _ => None,
        };
        unchecked.iter().for_each(|_| self.assume(&range));
        self.ranges.insert(instruction.result, range);
        unchecked.map(Rewrite::Unchecked)
    }

    /// Runs an instruction in the guard, if it gives the same in every round and is safe there.
    fn hoist(&mut self, instruction: &Instruction) -> Option<Value> {
        let Facts { function, program, definitions, maybe_vacant, .. } = self.facts;
        let arguments = instruction.arguments.iter().map(|&it| self.invariant(it));
        let arguments: Values = arguments.collect::<Option<_>>()?;
        if arguments.iter().any(|&it| maybe_vacant.contains(it)) {
            return None;
        }
        let ty = function.type_of(instruction.result);
        let is_written = |writes: &dyn Fn(&Op) -> bool| {
            let holder = |it: &Instruction| function.type_of(it.arguments[0]);
            let mut body = self.the_loop.instructions(function);
            body.any(|it| writes(&it.op) && holder(it) == holder(instruction))
        };
        let is_safe = match instruction.op {
            Op::Project(_) | Op::Str(StrOp::Length) | Op::Unary(UnaryOp::Wrap) => true,
            Op::GetField(field) => {
                !is_written(&|op| *op != Op::GetField(field) && op.accessed_field() == Some(field))
            }
            Op::List(ListOp::Length) => !is_written(&|op| *op == Op::List(ListOp::SetLength)),
            Op::List(ListOp::Get) => {
                use ListOp::{Init, Move, Set, Take};
                let index = definitions.instruction(function, instruction.arguments[1]);
                index.is_some_and(|it| {
                    it.op == Op::CheckIndex && self.hoisted.contains_key(&it.result)
                }) && !is_written(&|op| matches!(op, Op::List(Set | Init | Take | Move)))
            }
            Op::LoadGlobal(global) => {
                let mut body = self.the_loop.instructions(function);
                !program.globals[global].may_be_unset
                    && body.all(|it| it.op != Op::StoreGlobal(global))
            }
            Op::CheckIndex => {
                let is_in_bounds = self.is_below(arguments[0], arguments[1]);
                self.require(is_in_bounds);
                return Some(self.builder.emit(Op::Unary(UnaryOp::Wrap), &arguments[..1], ty));
            }
            ref op => {
                let (wrapping, overflows) = wrapping(op).filter(|_| ty.is_integer())?;
                if !op.is_pure() {
                    let has_overflowed =
                        self.builder.emit(Op::Binary(overflows), &arguments, Type::BOOL);
                    let fits =
                        self.builder.emit(Op::Unary(UnaryOp::Not), &[has_overflowed], Type::BOOL);
                    self.require(fits);
                }
                return Some(self.builder.emit(Op::Binary(wrapping), &arguments, ty));
            }
        };
        is_safe.then(|| self.builder.emit(instruction.op.clone(), &arguments, ty))
    }
}

/// For a sum, difference or product: the form that wraps, and the one that tells of overflow.
fn wrapping(op: &Op) -> Option<(BinaryOp, BinaryOp)> {
    use BinaryOp::*;
    match op {
        Op::Binary(Add | ExactAdd) => Some((WrappingAdd, AddOverflows)),
        Op::Binary(Subtract | ExactSubtract) => Some((WrappingSubtract, SubtractOverflows)),
        Op::Binary(Multiply | ExactMultiply) => Some((WrappingMultiply, MultiplyOverflows)),
        _ => None,
    }
}
