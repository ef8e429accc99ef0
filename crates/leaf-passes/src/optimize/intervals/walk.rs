//! Finds the intervals of one function's values, given those of the cells that it reads.

use cranelift_entity::SecondaryMap;
use leaf_mir::analysis::{Cfg, Definitions, Dominators};
use leaf_mir::{
    Block, Comparison, Constant, Exit, Function, FunctionId, Instruction, ListOp, Op, StrOp,
    Terminator, Type, Types, UnaryOp, Value,
};

use super::interval::Interval;
use super::{Cell, Cells};

const LENGTHS: Interval = Interval { min: 0, max: (1 << 48) - 1 };
/// After this many walks, what still grows is given up on, apart from its sign.
const PATIENCE: usize = 40;

pub(super) struct Walker<'p> {
    id: FunctionId,
    function: &'p Function,
    types: &'p Types,
    cfg: Cfg,
    dominators: Dominators,
    definitions: Definitions,
    /// During a walk, these are narrowed by the tests that lead to the current block.
    intervals: SecondaryMap<Value, Interval>,
    /// What each narrowing replaced, to be put back on leaving the blocks that it holds in.
    undo: Vec<(Block, Value, Interval)>,
    /// All that edges have passed to each block parameter.
    passed: SecondaryMap<Value, Interval>,
    walks: usize,
}

impl<'p> Walker<'p> {
    pub(super) fn new(id: FunctionId, function: &'p Function, types: &'p Types) -> Walker<'p> {
        let cfg = Cfg::new(function);
        let (dominators, definitions) = (Dominators::new(&cfg), Definitions::new(function));
        let (intervals, undo, passed) = Default::default();
        Walker {
            id,
            function,
            types,
            cfg,
            dominators,
            definitions,
            intervals,
            undo,
            passed,
            walks: 0,
        }
    }

    pub(super) fn settle(&mut self, cells: &mut Cells) {
        while self.walk(cells, |_, _| ()) {}
    }

    /// Shows `visit` each instruction with the intervals of its first two arguments. Says whether
    /// something reached a block that had already been walked.
    pub(super) fn walk(
        &mut self,
        cells: &mut Cells,
        mut visit: impl FnMut(&Instruction, [Interval; 2]),
    ) -> bool {
        let function = self.function;
        let reader = (self.walks == 0).then_some(self.id);
        self.walks += 1;
        for (position, &parameter) in function.parameters().iter().enumerate() {
            self.passed[parameter] = cells.read(Cell::Parameter(self.id, position), reader);
        }
        let mut is_walked = SecondaryMap::<Block, bool>::new();
        let mut has_grown = false;
        for place in 0..self.dominators.preorder().len() {
            let block = self.dominators.preorder()[place];
            let data = &function.blocks[block];
            self.restore(|this, home| !this.dominators.dominates(home, block));
            is_walked[block] = true;
            data.parameters.iter().for_each(|&it| self.intervals[it] = self.passed[it]);
            if let &[previous] = self.cfg.predecessors(block) {
                let terminator = &function.blocks[previous].terminator;
                self.assume_edge(terminator, terminator.edges[0].target == block, block);
            }
            for instruction in &data.instructions {
                let operand = |at| {
                    instruction.arguments.get(at).map_or(Interval::EMPTY, |&it| self.intervals[it])
                };
                let operands = [operand(0), operand(1)];
                visit(instruction, operands);
                self.write_cells(instruction, cells);
                let ty = function.type_of(instruction.result);
                if ty.is_integer() {
                    let result =
                        self.evaluate(instruction, operands, |cell| cells.read(cell, reader));
                    self.intervals[instruction.result] = result.within(Interval::all(ty));
                }
                if instruction.op == Op::CheckIndex {
                    self.narrow(
                        block,
                        instruction.arguments[0],
                        self.intervals[instruction.result],
                    );
                }
            }
            if let (Exit::Return, Some(result)) = (&data.terminator.exit, data.terminator.operand) {
                self.write(cells, Cell::Result(self.id), result);
            }
            has_grown |= self.follow_edges(block, &is_walked);
        }
        self.restore(|_, _| true);
        has_grown
    }

    fn follow_edges(&mut self, block: Block, is_walked: &SecondaryMap<Block, bool>) -> bool {
        let (function, mut has_grown) = (self.function, false);
        let terminator = &function.blocks[block].terminator;
        for (index, edge) in
            terminator.edges.iter().enumerate().filter(|it| !it.1.arguments.is_empty())
        {
            let mark = self.undo.len();
            self.assume_edge(terminator, index == 0, block);
            let is_back_edge = self.cfg.rank(edge.target) <= self.cfg.rank(block);
            for (&parameter, &argument) in
                function.blocks[edge.target].parameters.iter().zip(&edge.arguments)
            {
                let (known, new) = (self.passed[parameter], self.intervals[argument]);
                if known.contains(new) {
                    continue;
                }
                has_grown |= is_walked[edge.target];
                let (all, joined) = (Interval::all(function.type_of(parameter)), known.joined(new));
                self.passed[parameter] = match is_back_edge {
                    false => joined,
                    true if self.walks < PATIENCE => {
                        known.widened(new, function.type_of(parameter))
                    }
                    true => Interval::new(if joined.min < 0 { all.min } else { 0 }, all.max),
                };
            }
            self.restore(|this, _| this.undo.len() > mark);
        }
        has_grown
    }

    fn narrow(&mut self, block: Block, value: Value, narrower: Interval) {
        self.undo.push((block, value, std::mem::replace(&mut self.intervals[value], narrower)));
    }

    fn restore(&mut self, is_over: impl Fn(&Self, Block) -> bool) {
        while let Some(&(home, value, wider)) = self.undo.last()
            && is_over(self, home)
        {
            self.intervals[value] = wider;
            self.undo.pop();
        }
    }

    /// Narrows what a branch compared, for the blocks that `home` dominates.
    fn assume_edge(&mut self, branch: &Terminator, is_first_edge: bool, home: Block) {
        let test = branch.operand.and_then(|it| self.definitions.instruction(self.function, it));
        if let (Exit::Branch, Some(Instruction { op: Op::Compare(comparison), arguments, .. })) =
            (&branch.exit, test)
        {
            let comparison: Comparison =
                if is_first_edge { *comparison } else { comparison.negated() };
            let (a, b) = (arguments[0], arguments[1]);
            self.narrow(home, a, self.intervals[a].given(comparison, self.intervals[b]));
            self.narrow(home, b, self.intervals[b].given(comparison.mirrored(), self.intervals[a]));
        }
    }

    fn evaluate(
        &self,
        instruction: &Instruction,
        [a, b]: [Interval; 2],
        mut read: impl FnMut(Cell) -> Interval,
    ) -> Interval {
        let ty = self.function.type_of(instruction.result);
        let first = || self.function.type_of(instruction.arguments[0]);
        let all = Interval::all(ty);
        match instruction.op {
            Op::Const(Constant::Bits(bits)) => Interval::constant(bits, ty),
            Op::Const(_) => Interval::EMPTY,
            Op::Binary(op) => Interval::result(op, a, b, ty),
            Op::Unary(UnaryOp::Negate) if a.is_empty() => a,
            Op::Unary(UnaryOp::Negate) => Interval::new(-a.max, -a.min),
            Op::Unary(UnaryOp::Convert) if first().is_integer() => a,
            Op::Unary(UnaryOp::Wrap) if first() == Type::BOOL => Interval::new(0, 1),
            Op::Unary(UnaryOp::Wrap) if all.contains(a) => a,
            Op::Unary(UnaryOp::CountOnes | UnaryOp::LeadingZeros | UnaryOp::TrailingZeros) => {
                Interval::new(0, 64)
            }
            Op::CheckIndex => a.given(Comparison::Less, b).within(Interval::new(0, all.max)),
            Op::List(ListOp::Length | ListOp::Capacity) | Op::Str(StrOp::Length) => LENGTHS,
            Op::List(ListOp::Get | ListOp::Take) => read(Cell::Element(first())),
            Op::GetField(field) | Op::TakeField(field) => read(Cell::Field(first(), field)),
            Op::LoadGlobal(global) => read(Cell::Global(global)),
            Op::Call(callee) => read(Cell::Result(callee)),
            _ => all,
        }
    }

    fn write(&self, cells: &mut Cells, cell: Cell, value: Value) {
        if !self.intervals[value].is_empty() {
            cells.write(cell, self.intervals[value], self.function.type_of(value));
        }
    }

    fn write_cells(
        &self,
        Instruction { result, op, arguments, .. }: &Instruction,
        cells: &mut Cells,
    ) {
        let type_of = |value: Value| self.function.type_of(value);
        let mut write = |cell, value| self.write(cells, cell, value);
        match *op {
            Op::New => arguments
                .iter()
                .zip(0..)
                .for_each(|(&it, at)| write(Cell::Field(type_of(*result), at), it)),
            Op::Call(callee) => arguments
                .iter()
                .zip(0..)
                .for_each(|(&it, at)| write(Cell::Parameter(callee, at), it)),
            Op::SetField(field) | Op::InitField(field) => {
                write(Cell::Field(type_of(arguments[0]), field), arguments[1])
            }
            Op::List(ListOp::Set | ListOp::Init) => {
                write(Cell::Element(type_of(arguments[0])), arguments[2])
            }
            Op::StoreGlobal(global) => write(Cell::Global(global), arguments[0]),
            Op::ConstList(ref items) => {
                let element = self.types.element(type_of(*result)).unwrap_or(Type::NEVER);
                let bits = items.iter().filter_map(|it| {
                    if let Constant::Bits(bits) = it { Some(*bits) } else { None }
                });
                let range = bits
                    .map(|it| Interval::constant(it, element))
                    .fold(Interval::EMPTY, Interval::joined);
                cells.write(Cell::Element(type_of(*result)), range, element);
            }
            // The runtime may put anything in a list that it is given or makes.
            Op::CallExtern(_) => {
                for list in arguments.iter().chain([result]).map(|&it| type_of(it)) {
                    self.types
                        .element(list)
                        .inspect(|&it| cells.write(Cell::Element(list), Interval::all(it), it));
                }
            }
            _ => {}
        }
    }
}
