//! Tidies a function after another step has changed it.

mod arithmetic;
mod blocks;
mod dead;
mod fold;

use leaf_mir::Function;

use super::Context;
use crate::edit::sort_blocks;

pub(super) use self::arithmetic::compare;

/// Leaves the blocks in reverse postorder, with every constant in the entry block.
pub(super) fn simplify(function: &mut Function, context: &Context) {
    sort_blocks(function);
    loop {
        fold::share_constants(function);
        let mut changed = blocks::remove_trivial_parameters(function);
        changed |= fold::fold(function, context);
        sort_blocks(function);
        dead::remove_dead_values(function, context.program);
        changed |= blocks::merge_blocks(function);
        sort_blocks(function);
        if !changed {
            return;
        }
    }
}
