//! What a module declares and imports, without signatures, bodies or positions.
//!
//! Name resolution reads only this of other modules, so editing a body or a signature in one
//! module leaves the names of all modules alone.

use std::sync::Arc;

use indexmap::IndexMap;
use leaf_diagnostics::{Diagnostic, TextRange, TextSize};
use leaf_syntax::SyntaxNodePtr;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::collect::collect_items;
use crate::{
    Db, Definition, EnumId, FunctionId, GlobalId, Module, Name, TestId, TypeDef, VariantId,
    Visibility,
};

pub(crate) type NameMap<T> = IndexMap<Name, T, FxBuildHasher>;

/// Every list is in source order.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct ItemTree {
    pub types: Vec<TypeDef>,
    /// Methods too.
    pub functions: Vec<FunctionId>,
    pub globals: Vec<GlobalId>,
    pub tests: Vec<TestId>,
    /// Whether the top level holds any binding or other statement.
    pub has_statements: bool,
    pub(crate) bodiless: FxHashSet<FunctionId>,
    pub(crate) imports: Vec<Import>,
    /// Whether the module says `use ext.labels`.
    pub(crate) allows_labels: bool,
    /// The first declaration of each name.
    pub(crate) names: NameMap<(Definition, Visibility)>,
    pub(crate) variants: FxHashMap<EnumId, NameMap<()>>,
    pub(crate) bindings: FxHashMap<GlobalId, BindingKind>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BindingKind {
    /// A bare `x = value`, which turns out to be an assignment if the module imports an `x`.
    Plain,
    Immutable,
    Mutable,
}

/// One thing that a `use` brings in: `use a.{b, c}` makes two.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Import {
    /// Never empty.
    pub(crate) path: Vec<Name>,
    /// The name that it binds, or `None` for `path.*`.
    pub(crate) binding: Option<Name>,
}

impl ItemTree {
    pub fn declared(&self, name: Name) -> Option<(Definition, Visibility)> {
        self.names.get(&name).copied()
    }

    pub fn declarations(&self) -> impl Iterator<Item = (Name, Definition, Visibility)> {
        self.names.iter().map(|(&name, &(definition, visibility))| (name, definition, visibility))
    }

    pub fn is_mutable(&self, global: GlobalId) -> bool {
        self.bindings.get(&global) == Some(&BindingKind::Mutable)
    }
}

/// Where the entries of an [`ItemTree`] stand. It changes with every edit of the module.
#[derive(Debug, Default)]
pub(crate) struct ItemPlaces {
    pub(crate) types: FxHashMap<TypeDef, ItemPlace>,
    pub(crate) functions: FxHashMap<FunctionId, ItemPlace>,
    pub(crate) tests: FxHashMap<TestId, ItemPlace>,
    pub(crate) globals: FxHashMap<GlobalId, GlobalPlace>,
    /// The methods of each type, without duplicates.
    pub(crate) methods: FxHashMap<TypeDef, Vec<(Name, FunctionId)>>,
    /// Parallel to [`ItemTree::imports`].
    pub(crate) imports: Vec<ImportPlace>,
    /// The start of the line where a new `use` belongs.
    pub(crate) use_position: TextSize,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ItemPlace {
    pub(crate) node: SyntaxNodePtr,
    pub(crate) name: TextRange,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct GlobalPlace {
    /// The statement that declares it. It is visible from the end of this on.
    pub(crate) statement: SyntaxNodePtr,
    pub(crate) name: TextRange,
    /// Where inserting `mut ` would make it mutable.
    pub(crate) mut_position: TextSize,
}

#[derive(Debug)]
pub(crate) struct ImportPlace {
    /// Parallel to [`Import::path`].
    pub(crate) segments: Vec<TextRange>,
    pub(crate) binding: TextRange,
}

impl ItemPlaces {
    /// The name in the declaration of one of this module's items.
    pub(crate) fn name_of(&self, definition: Definition) -> Option<TextRange> {
        match definition {
            Definition::Type(def) => self.types.get(&def).map(|place| place.name),
            Definition::Function(id) => self.functions.get(&id).map(|place| place.name),
            Definition::Global(id) => self.globals.get(&id).map(|place| place.name),
            Definition::Module(_) | Definition::Variant(_) => None,
        }
    }
}

#[salsa::tracked(no_eq)]
fn collected_items(db: &dyn Db, module: Module) -> (Arc<ItemTree>, ItemPlaces) {
    let (tree, places) = collect_items(db, module);
    (Arc::new(tree), places)
}

#[salsa::tracked(returns(deref))]
pub fn item_tree(db: &dyn Db, module: Module) -> Arc<ItemTree> {
    Arc::clone(&collected_items(db, module).0)
}

pub(crate) fn item_places(db: &dyn Db, module: Module) -> &ItemPlaces {
    &collected_items(db, module).1
}

pub fn variant_named(db: &dyn Db, owner: EnumId, name: Name) -> Option<VariantId> {
    let index = item_tree(db, owner.module(db)).variants.get(&owner)?.get_index_of(&name)?;
    Some(VariantId { owner, index: index as u32 })
}

pub(crate) fn variants_of(db: &dyn Db, owner: EnumId) -> impl Iterator<Item = (Name, VariantId)> {
    let names = item_tree(db, owner.module(db)).variants.get(&owner);
    let names = names.into_iter().flat_map(|names| names.keys());
    names.zip(0..).map(move |(&name, index)| (name, VariantId { owner, index }))
}
