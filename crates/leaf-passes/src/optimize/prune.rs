//! Empties the functions that can no longer run, and drops the targets of virtual calls whose
//! class is no longer used as a dynamic value.

use cranelift_entity::{EntitySet, SecondaryMap};
use leaf_mir::{FunctionId, Op, Program, Selector, Type};

pub(super) fn prune(program: &mut Program) {
    let mut by_class = SecondaryMap::<Type, Vec<(Selector, FunctionId)>>::new();
    for (selector, data) in &program.selectors {
        data.targets.iter().for_each(|it| by_class[it.class].push((selector, it.function)));
    }
    let mut reached = EntitySet::<FunctionId>::new();
    let mut called = EntitySet::<Selector>::new();
    let mut upcast = EntitySet::<Type>::new();
    let mut pending = vec![program.entry];
    while let Some(id) = pending.pop() {
        if !reached.insert(id) {
            continue;
        }
        let function = &program.functions[id];
        for instruction in function.instructions() {
            match instruction.op {
                Op::Call(callee) => pending.push(callee),
                Op::CallVirtual(selector) if called.insert(selector) => {
                    let targets = program.selectors[selector].targets.iter();
                    pending.extend(
                        targets.filter(|it| upcast.contains(it.class)).map(|it| it.function),
                    );
                }
                Op::Upcast => {
                    let class = function.type_of(instruction.arguments[0]);
                    if upcast.insert(class) {
                        let served = by_class[class].iter().filter(|it| called.contains(it.0));
                        pending.extend(served.map(|&(_, function)| function));
                    }
                }
                _ => {}
            }
        }
    }
    for (selector, data) in &mut program.selectors {
        data.targets.retain(|target| called.contains(selector) && upcast.contains(target.class));
    }
    for (_, function) in program.functions.iter_mut().filter(|(id, _)| !reached.contains(*id)) {
        function.blocks.clear();
        function.values.clear();
    }
}
