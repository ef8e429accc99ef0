use leaf_mir::Program;
pub(crate) fn version_loops(_: &mut Program) {}
