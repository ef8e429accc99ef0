//! Works out what can be worked out from how a value was made.

use leaf_mir::analysis::Definitions;
use leaf_mir::{
    Block, Constant, Exit, Function, Instruction, Op, Terminator, Type, UnaryOp, Value,
};
use rustc_hash::FxHashMap;

use super::arithmetic;
use crate::edit::Substitution;
use crate::optimize::Context;

/// Keeps one copy of each constant, in the entry block, so that equal constants are one value.
pub(super) fn share_constants(function: &mut Function) {
    let mut shared = FxHashMap::default();
    let mut constants = Vec::new();
    let mut duplicates = Substitution::default();
    for block in function.blocks.values_mut() {
        for constant in block.instructions.extract_if(.., |it| it.is_constant()) {
            let key = (constant.op.clone(), function.values[constant.result].ty);
            match *shared.entry(key).or_insert(constant.result) {
                first if first == constant.result => {
                    function.values[first].name = None;
                    constants.push(constant);
                }
                first => duplicates.replace(constant.result, first),
            }
        }
    }
    function.blocks[Block::ENTRY].instructions.splice(..0, constants);
    duplicates.apply(function);
}

enum Folded {
    Same(Value),
    Bits(u64),
    /// The same operation, on an earlier value.
    SkipTo(Value),
}

/// The blocks must be in reverse postorder. Instructions that become needless are left in place.
pub(super) fn fold(function: &mut Function, context: &Context) -> bool {
    let definitions = Definitions::new(function);
    let mut substitution = Substitution::default();
    let mut changed = false;
    for block in function.blocks.keys() {
        for index in 0..function.blocks[block].instructions.len() {
            for argument in &mut function.blocks[block].instructions[index].arguments {
                *argument = substitution.resolve(*argument);
            }
            let folder = Folder { function, definitions: &definitions, context };
            let Some(folded) = folder.fold(&function.blocks[block].instructions[index]) else {
                continue;
            };
            changed = true;
            let instruction = &mut function.blocks[block].instructions[index];
            let constant = match folded {
                Folded::SkipTo(earlier) => {
                    instruction.arguments[0] = earlier;
                    continue;
                }
                Folded::Same(value) => {
                    substitution.replace(instruction.result, value);
                    Constant::Vacant
                }
                Folded::Bits(bits) => Constant::Bits(bits),
            };
            instruction.replace_op(Op::Const(constant));
        }
        for value in function.blocks[block].terminator.uses_mut() {
            *value = substitution.resolve(*value);
        }
        let folder = Folder { function, definitions: &definitions, context };
        if let Some(terminator) = folder.fold_terminator(&function.blocks[block].terminator) {
            function.blocks[block].terminator = terminator;
            changed = true;
        }
    }
    changed
}

struct Folder<'a> {
    function: &'a Function,
    definitions: &'a Definitions,
    context: &'a Context<'a>,
}

impl Folder<'_> {
    fn source(&self, value: Value) -> Option<&Instruction> {
        self.definitions.instruction(self.function, value)
    }

    fn bits(&self, value: Value) -> Option<(u64, Type)> {
        match self.source(value)?.op {
            Op::Const(Constant::Bits(bits)) => Some((bits, self.function.type_of(value))),
            _ => None,
        }
    }

    fn fold(&self, instruction: &Instruction) -> Option<Folded> {
        let arguments = &instruction.arguments;
        let first = *arguments.first()?;
        let (from, to) = (self.function.type_of(first), self.function.type_of(instruction.result));
        if from == to
            && matches!(instruction.op, Op::Upcast | Op::Unary(UnaryOp::Convert | UnaryOp::Wrap))
        {
            return Some(Folded::Same(first));
        }
        let source = self.source(first)?;
        let part = |index: &u32| Folded::Same(source.arguments[*index as usize]);
        Some(match (&instruction.op, &source.op) {
            (Op::Binary(op), _) => {
                Folded::Bits(arithmetic::binary(*op, self.bits(first)?, self.bits(arguments[1])?)?)
            }
            (Op::Unary(op), _) => Folded::Bits(arithmetic::unary(*op, self.bits(first)?, to)?),
            (Op::Compare(op), _) => Folded::Bits(
                arithmetic::compare(*op, self.bits(first)?, self.bits(arguments[1])?).into(),
            ),
            (Op::Project(index), Op::Tuple) => part(index),
            (Op::Tag, Op::Variant(variant)) => Folded::Bits((*variant).into()),
            (Op::Payload { variant, field }, Op::Variant(made)) if variant == made => part(field),
            (Op::GetField(field), Op::New)
                if !self.context.optimizer.mutable_fields.contains(&(from, *field)) =>
            {
                part(field)
            }
            (Op::Downcast, Op::Upcast) if self.function.type_of(source.arguments[0]) == to => {
                Folded::Same(source.arguments[0])
            }
            (Op::Upcast | Op::Address, Op::Upcast) => Folded::SkipTo(source.arguments[0]),
            _ => return None,
        })
    }

    fn fold_terminator(&self, terminator: &Terminator) -> Option<Terminator> {
        let (edges, operand) = (&terminator.edges, terminator.operand?);
        let taken = match (&terminator.exit, self.bits(operand)) {
            (Exit::Branch | Exit::Switch(_), Some((bits, _))) => terminator.edge_for(bits),
            (Exit::Branch | Exit::Switch(_), _) if edges.iter().all(|it| *it == edges[0]) => 0,
            (Exit::Branch, _) => {
                let negation =
                    self.source(operand).filter(|it| it.op == Op::Unary(UnaryOp::Not))?;
                let edges = edges.iter().rev().cloned().collect();
                let operand = Some(negation.arguments[0]);
                return Some(Terminator { operand, edges, ..terminator.clone() });
            }
            _ => return None,
        };
        Some(Terminator::jump(edges[taken].clone(), terminator.location))
    }
}
