//! In a debug build, makes the user's code resume its generators itself.
//!
//! `Generator.next` is library code, which has no lines, so a debugger would step over it and over
//! the generator that it resumes. Inlined, it leaves a call that a debugger steps into.

use cranelift_entity::SecondaryMap;
use leaf_mir::{Function, FunctionId, Op, Program};

use crate::edit::{inline_call, sort_blocks};
use crate::pipeline::for_each_function;

pub(crate) fn expose_resumes(program: &mut Program) {
    let mut resumers = SecondaryMap::<FunctionId, Option<Box<Function>>>::new();
    for (id, function) in program.functions.iter().filter(|(_, function)| only_resumes(function)) {
        let mut body = function.clone();
        for block in body.blocks.values_mut() {
            block.instructions.retain(|it| !matches!(it.op, Op::Show(_) | Op::KeepAlive));
        }
        resumers[id] = Some(Box::new(body));
    }
    for_each_function(&mut program.functions, |_, function| {
        if function.is_library() {
            return;
        }
        let block_count = function.blocks.len();
        for block in function.blocks.keys() {
            // Last first, so that the positions of the others still hold.
            for position in (0..function.blocks[block].instructions.len()).rev() {
                if let Op::Call(callee) = function.blocks[block].instructions[position].op
                    && let Some(body) = &resumers[callee]
                {
                    inline_call(function, block, position, body);
                }
            }
        }
        if function.blocks.len() > block_count {
            sort_blocks(function);
        }
    });
}

fn only_resumes(function: &Function) -> bool {
    let method =
        function.name.strip_prefix("std.Generator[").and_then(|rest| rest.rsplit_once('.'));
    matches!(method, Some((_, "next" | "send"))) && !function.blocks.is_empty()
}
