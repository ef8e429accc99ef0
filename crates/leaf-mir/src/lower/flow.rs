//! Labels, and what it means for code not to finish.
//!
//! A label gets its block at the first jump to it. So whether the code after a loop or a branch can
//! run is known by asking its label, and no code is emitted where it cannot.

use la_arena::Idx;
use leaf_types::Ty;

use super::Lowerer;
use crate::{Block, Exit, Value};

/// Control does not reach this point. The current block has been given its terminator.
pub(super) struct Diverged;

pub(super) type Flow<T = ()> = Result<T, Diverged>;

pub(super) type Label = Idx<LabelData>;

pub(super) struct LabelData {
    name: &'static str,
    /// The type of the value that each jump brings, if any.
    ty: Option<Ty>,
    block: Option<Block>,
}

impl Lowerer<'_> {
    pub(super) fn label(&mut self, name: &'static str) -> Label {
        self.label_taking(name, None)
    }

    pub(super) fn label_taking(&mut self, name: &'static str, ty: Option<Ty>) -> Label {
        self.labels.alloc(LabelData { name, ty, block: None })
    }

    pub(super) fn label_ty(&self, label: Label) -> Option<Ty> {
        self.labels[label].ty
    }

    /// The block of a label, which from now on counts as reached.
    pub(super) fn block_of(&mut self, label: Label) -> Block {
        let LabelData { name, ty, block } = &mut self.labels[label];
        *block.get_or_insert_with(|| {
            let block = self.builder.add_block(name);
            if let Some(ty) = *ty {
                self.builder.function.add_parameter(block, self.tables.ty(ty));
            }
            block
        })
    }

    pub(super) fn jump(&mut self, label: Label, value: Option<Value>) {
        let block = self.block_of(label);
        self.builder.jump(block, value.as_slice());
    }

    pub(super) fn branch(&mut self, condition: Value, yes: Label, no: Label) {
        let (yes, no) = (self.block_of(yes), self.block_of(no));
        self.builder.branch(condition, yes, no);
    }

    /// Goes on, in a new block, only if the condition holds.
    pub(super) fn require(&mut self, condition: Value, name: &'static str, otherwise: Label) {
        let (yes, no) = (self.builder.add_block(name), self.block_of(otherwise));
        self.builder.branch(condition, yes, no);
        self.builder.switch_to(yes);
    }

    /// Goes on at a label, and gives the value that jumps bring to it.
    pub(super) fn enter(&mut self, label: Label) -> Flow<Option<Value>> {
        let block = self.labels[label].block.ok_or(Diverged)?;
        self.builder.switch_to(block);
        Ok(self.builder.function.blocks[block].parameters.first().copied())
    }

    /// Goes on at a label, and gives the value that jumps bring to it or else `()`.
    pub(super) fn enter_for_value(&mut self, label: Label) -> Flow<Value> {
        Ok(self.enter(label)?.unwrap_or_else(|| self.builder.unit()))
    }

    /// Lowers the code that leads from one label to another, if anything reaches it.
    pub(super) fn path(
        &mut self,
        from: Label,
        to: Label,
        code: impl FnOnce(&mut Self) -> Flow<Option<Value>>,
    ) {
        if let Ok(value) = self.enter(from).and_then(|_| code(self)) {
            self.jump(to, value);
        }
    }

    pub(super) fn unreachable<T>(&mut self) -> Flow<T> {
        self.builder.terminate(Exit::Unreachable, None, Vec::new());
        Err(Diverged)
    }
}
