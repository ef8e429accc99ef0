//! Drops the checks that the range of every integer shows to be needless.
//!
//! Each integer value, field, element, parameter and result gets an interval, grown from nothing
//! until the whole program agrees with it. Checks help here: since overflow panics, a sum of
//! numbers that are not negative is not negative, and dividing it needs no care for signs.

mod interval;
mod walk;

use std::collections::{BTreeMap, VecDeque};

use cranelift_entity::EntitySet;
use leaf_mir::{
    BinaryOp, Constant, FunctionId, Global, Instruction, Op, Program, Type, UnaryOp, Value,
};
use rustc_hash::FxHashMap;

use self::interval::Interval;
use self::walk::Walker;

/// Somewhere that integers pass through on their way from one function to another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Cell {
    Parameter(FunctionId, usize),
    Result(FunctionId),
    Field(Type, u32),
    Element(Type),
    Global(Global),
}

#[derive(Default)]
struct Cells {
    contents: FxHashMap<Cell, (Interval, Vec<FunctionId>)>,
    /// The functions that read a cell which has grown since.
    stale: VecDeque<FunctionId>,
    is_stale: EntitySet<FunctionId>,
}

impl Cells {
    /// `reader` is given the first time that a function reads, so that it hears of changes.
    fn read(&mut self, cell: Cell, reader: Option<FunctionId>) -> Interval {
        let (interval, readers) = self.contents.entry(cell).or_default();
        readers.extend(reader.filter(|reader| readers.last() != Some(reader)));
        *interval
    }

    fn write(&mut self, cell: Cell, written: Interval, ty: Type) {
        let (interval, readers) = self.contents.entry(cell).or_default();
        if !interval.contains(written) {
            *interval = interval.widened(written, ty);
            self.stale.extend(readers.iter().filter(|&&reader| self.is_stale.insert(reader)));
        }
    }
}

/// Gives the functions that changed.
pub(super) fn remove_checks(program: &mut Program) -> Vec<FunctionId> {
    let mut cells = Cells::default();
    for target in program.selectors.values().flat_map(|selector| &selector.targets) {
        let function = &program.functions[target.function];
        for (position, &parameter) in function.parameters().iter().enumerate() {
            let ty = function.type_of(parameter);
            cells.write(Cell::Parameter(target.function, position), Interval::all(ty), ty);
        }
    }
    let mut walkers = BTreeMap::new();
    for (id, function) in program.functions.iter().filter(|(_, it)| !it.blocks.is_empty()) {
        walkers.insert(id, Walker::new(id, function, &program.types));
        cells.stale.push_back(id);
        cells.is_stale.insert(id);
    }
    while let Some(id) = cells.stale.pop_front() {
        cells.is_stale.remove(id);
        walkers.entry(id).and_modify(|walker| walker.settle(&mut cells));
    }

    let mut rewrites = Vec::new();
    for (id, mut walker) in walkers {
        let mut simpler = FxHashMap::<Value, Op>::default();
        let function = &program.functions[id];
        walker.walk(&mut cells, |instruction, operands| {
            let op = without_check(instruction, operands, function.type_of(instruction.result));
            simpler.extend(op.map(|op| (instruction.result, op)));
        });
        rewrites.extend((!simpler.is_empty()).then_some((id, simpler)));
    }

    for (id, simpler) in &mut rewrites {
        for instruction in program.functions[*id].instructions_mut() {
            if let Some(op) = simpler.remove(&instruction.result) {
                instruction.replace_op(op);
            }
        }
    }
    rewrites.into_iter().map(|(id, _)| id).collect()
}

/// A cheaper operation that gives the same for such operands, of which it takes the first few.
fn without_check(instruction: &Instruction, [a, b]: [Interval; 2], ty: Type) -> Option<Op> {
    use BinaryOp::*;
    let is_binary = matches!(instruction.op, Op::Binary(_) | Op::Compare(_) | Op::CheckIndex);
    if a.is_empty() || is_binary && b.is_empty() {
        return None;
    }
    let fits = |interval| Interval::all(ty).contains(interval);
    let width = if ty == Type::BYTE { 8 } else { 64 };
    let is_natural = ty == Type::INT && a.min >= 0 && b.min > 0;
    Some(match instruction.op {
        Op::Binary(op @ (Add | Subtract | Multiply | WrappingAdd | WrappingSubtract)) => {
            let op = op.exact()?;
            fits(Interval::exact_result(op, a, b)?).then_some(Op::Binary(op))?
        }
        Op::Binary(Divide) if is_natural => Op::Binary(NaturalDivide),
        Op::Binary(Remainder) if is_natural => Op::Binary(NaturalRemainder),
        Op::Binary(ShiftLeft) if b.min >= 0 && b.max < width => Op::Binary(WrappingShiftLeft),
        Op::Binary(ShiftRight) if b.min >= 0 && b.max < width => Op::Binary(WrappingShiftRight),
        Op::Unary(UnaryOp::Convert) if fits(a) => Op::Unary(UnaryOp::Wrap),
        Op::CheckIndex if a.min >= 0 && a.max < b.min => Op::Unary(UnaryOp::Wrap),
        Op::Compare(comparison) => Op::Const(Constant::Bits(a.compare(comparison, b)?.into())),
        _ => return None,
    })
}
