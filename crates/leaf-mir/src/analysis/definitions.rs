//! Where each value is defined.

use cranelift_entity::SecondaryMap;

use crate::{Block, Function, Instruction, Value};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Definition {
    Parameter { block: Block, index: u32 },
    Instruction { block: Block, index: u32 },
}

/// It holds positions, so it is out of date once an instruction is added, moved or removed.
pub struct Definitions {
    table: SecondaryMap<Value, Option<Definition>>,
}

impl Definitions {
    pub fn new(function: &Function) -> Definitions {
        let mut table = SecondaryMap::new();
        table.resize(function.values.len());
        for (block, data) in &function.blocks {
            for (&parameter, index) in data.parameters.iter().zip(0..) {
                table[parameter] = Some(Definition::Parameter { block, index });
            }
            for (instruction, index) in data.instructions.iter().zip(0..) {
                table[instruction.result] = Some(Definition::Instruction { block, index });
            }
        }
        Definitions { table }
    }

    pub fn get(&self, value: Value) -> Option<Definition> {
        self.table[value]
    }

    pub fn block(&self, value: Value) -> Option<Block> {
        let (Definition::Parameter { block, .. } | Definition::Instruction { block, .. }) =
            self.table[value]?;
        Some(block)
    }

    pub fn instruction<'f>(&self, function: &'f Function, value: Value) -> Option<&'f Instruction> {
        match self.table[value]? {
            Definition::Instruction { block, index } => {
                Some(&function.blocks[block].instructions[index as usize])
            }
            Definition::Parameter { .. } => None,
        }
    }
}
