//! Which values may be a placeholder and not a real value.

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::{Constant, Function, Op, Value};

/// The program never reads such a value while it is vacant, but code that the compiler adds must
/// allow for it.
pub fn maybe_vacant(function: &Function) -> EntitySet<Value> {
    let mut maybe_vacant = EntitySet::new();
    let vacancies = function.instructions().filter(|it| it.op == Op::Const(Constant::Vacant));
    let mut pending: Vec<_> = vacancies.map(|instruction| instruction.result).collect();
    if !pending.is_empty() {
        let mut passed_to = SecondaryMap::<Value, Vec<Value>>::new();
        function.passed_arguments().for_each(|(to, argument)| passed_to[argument].push(to));
        while let Some(value) = pending.pop() {
            if maybe_vacant.insert(value) {
                pending.extend(&passed_to[value]);
            }
        }
    }
    maybe_vacant
}
