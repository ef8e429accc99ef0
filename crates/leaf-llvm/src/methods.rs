//! Gives each selector a slot in the method tables of the classes that serve it.

use cranelift_entity::SecondaryMap;
use leaf_mir::{FunctionId, Program, Selector, Type};

pub(crate) struct MethodTables {
    pub(crate) slots: SecondaryMap<Selector, u32>,
    pub(crate) tables: SecondaryMap<Type, Vec<Option<FunctionId>>>,
}

impl MethodTables {
    /// Takes the first slot that is free in every class. Going by name keeps the choice the same
    /// when unrelated code changes.
    pub(crate) fn new(program: &Program) -> MethodTables {
        let mut selectors: Vec<_> = program.selectors.iter().collect();
        selectors.sort_by_key(|(_, data)| &data.name);
        let mut slots = SecondaryMap::new();
        let mut tables = SecondaryMap::<Type, Vec<Option<FunctionId>>>::new();
        for (selector, data) in selectors {
            let is_taken = |slot: usize| {
                data.targets
                    .iter()
                    .any(|it| tables[it.class].get(slot).is_some_and(Option::is_some))
            };
            let slot = (0..).take_while(|&slot| is_taken(slot)).count();
            for target in &data.targets {
                let table = &mut tables[target.class];
                table.resize(table.len().max(slot + 1), None);
                table[slot] = Some(target.function);
            }
            slots[selector] = slot as u32;
        }
        MethodTables { slots, tables }
    }
}
