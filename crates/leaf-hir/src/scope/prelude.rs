//! The names that every module has without a `use`.

use crate::items::{NameMap, variants_of};
use crate::{Db, Definition, Module, TypeDef, Visibility, item_tree, std_package};

/// The enums whose variants need no qualifier.
const OPEN_ENUMS: [&str; 3] = ["Option", "Result", "GeneratorResult"];

/// The `pub` and `pkg` items of the modules `std.prelude.*`. Only `std` sees the `pkg` ones.
#[salsa::tracked]
pub(crate) fn prelude_names(db: &dyn Db) -> NameMap<(Definition, Visibility)> {
    let mut names = NameMap::default();
    let modules = std_package(db).modules(db).values();
    for &module in modules.filter(|&&module| is_prelude_module(db, module)) {
        for (name, definition, visibility) in item_tree(db, module).declarations() {
            if visibility == Visibility::Private {
                continue;
            }
            names.insert(name, (definition, visibility));
            if let Definition::Type(TypeDef::Enum(owner)) = definition
                && OPEN_ENUMS.contains(&name.as_str())
            {
                for (name, variant) in variants_of(db, owner) {
                    names.insert(name, (Definition::Variant(variant), visibility));
                }
            }
        }
    }
    names
}

pub(crate) fn is_prelude_module(db: &dyn Db, module: Module) -> bool {
    module.is_std(db) && module.path(db).0.first().is_some_and(|name| name.as_str() == "prelude")
}
