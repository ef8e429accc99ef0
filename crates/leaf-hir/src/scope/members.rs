//! What `parent.name` stands for when the parent is a module or an enum.

use crate::{Db, Definition, Module, Name, TypeDef, item_tree, variant_named};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MemberError {
    Unknown,
    Hidden(Definition),
}

pub(crate) fn member_of(
    db: &dyn Db,
    user: Module,
    parent: Definition,
    name: Name,
) -> Result<Definition, MemberError> {
    match parent {
        Definition::Module(module) => match item_tree(db, module).declared(name) {
            Some((definition, visibility)) if visibility.allows(db, module, user) => Ok(definition),
            Some((definition, _)) => Err(MemberError::Hidden(definition)),
            None => Err(MemberError::Unknown),
        },
        Definition::Type(TypeDef::Enum(owner)) => {
            variant_named(db, owner, name).map(Definition::Variant).ok_or(MemberError::Unknown)
        }
        _ => Err(MemberError::Unknown),
    }
}

/// Everything for which [`member_of`] succeeds.
pub(crate) fn members_of(db: &dyn Db, user: Module, parent: Definition) -> Vec<(Name, Definition)> {
    match parent {
        Definition::Module(module) => item_tree(db, module)
            .declarations()
            .filter(|(_, _, visibility)| visibility.allows(db, module, user))
            .map(|(name, definition, _)| (name, definition))
            .collect(),
        Definition::Type(TypeDef::Enum(owner)) => crate::items::variants_of(db, owner)
            .map(|(name, variant)| (name, Definition::Variant(variant)))
            .collect(),
        _ => Vec::new(),
    }
}
