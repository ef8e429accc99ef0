//! The identities of declarations.
//!
//! An item is identified by its kind, its parent and its name, with a count only to tell
//! duplicates apart. So an id survives every edit but a rename, and carries no position.
//! Ids are never reclaimed, which is what lets them do without the database's lifetime.

use crate::{ClosureId, Db, Module, Name};

macro_rules! item_id {
    ($(#[$doc:meta])* $id:ident) => {
        $(#[$doc])*
        #[salsa::interned(unsafe(no_lifetime), revisions = usize::MAX, debug)]
        pub struct $id {
            #[returns(copy)]
            pub module: Module,
            #[returns(copy)]
            pub name: Name,
            /// How many earlier items of the module have the same name.
            #[returns(copy)]
            pub duplicate: u32,
        }
    };
}

item_id!(StructId);
item_id!(EnumId);
item_id!(InterfaceId);
item_id!(AliasId);
item_id!(
    /// A binding at the top level of a module.
    GlobalId
);
item_id!(
    /// A `test` block. Its name is the text between the quotes.
    TestId
);

/// A function at the top level of a module, or a method. A nested `fn` is a [`ClosureId`].
#[salsa::interned(unsafe(no_lifetime), revisions = usize::MAX, debug)]
pub struct FunctionId {
    #[returns(copy)]
    pub module: Module,
    /// The struct, enum or interface that declares a method.
    #[returns(copy)]
    pub owner: Option<TypeDef>,
    #[returns(copy)]
    pub name: Name,
    /// How many earlier functions of the same parent have the same name.
    #[returns(copy)]
    pub duplicate: u32,
}

/// A declared type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, salsa::Supertype)]
pub enum TypeDef {
    Struct(StructId),
    Enum(EnumId),
    Interface(InterfaceId),
    Alias(AliasId),
}

impl TypeDef {
    pub fn module(self, db: &dyn Db) -> Module {
        match self {
            TypeDef::Struct(id) => id.module(db),
            TypeDef::Enum(id) => id.module(db),
            TypeDef::Interface(id) => id.module(db),
            TypeDef::Alias(id) => id.module(db),
        }
    }

    pub fn name(self, db: &dyn Db) -> Name {
        match self {
            TypeDef::Struct(id) => id.name(db),
            TypeDef::Enum(id) => id.name(db),
            TypeDef::Interface(id) => id.name(db),
            TypeDef::Alias(id) => id.name(db),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VariantId {
    pub owner: EnumId,
    /// The position in [`TypeData::variants`](crate::TypeData::variants).
    pub index: u32,
}

/// Whatever has code to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, salsa::Supertype)]
pub enum BodyOwner {
    Function(FunctionId),
    Test(TestId),
    /// A module's top-level bindings and statements, in order.
    TopLevel(Module),
}

impl BodyOwner {
    pub fn module(self, db: &dyn Db) -> Module {
        match self {
            BodyOwner::Function(id) => id.module(db),
            BodyOwner::Test(id) => id.module(db),
            BodyOwner::TopLevel(module) => module,
        }
    }
}

/// Whatever can declare type parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum GenericOwner {
    Type(TypeDef),
    Function(FunctionId),
    NestedFunction(BodyOwner, ClosureId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeParamId {
    pub owner: GenericOwner,
    /// The position among the owner's own parameters. A method does not count its type's.
    pub index: u32,
}

/// What a name in a module's scope stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Definition {
    Module(Module),
    Type(TypeDef),
    Function(FunctionId),
    Variant(VariantId),
    Global(GlobalId),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Visibility {
    #[default]
    Private,
    Package,
    Public,
}

impl Visibility {
    /// Whether code in `user` may name something that `owner` declares with this visibility.
    pub fn allows(self, db: &dyn Db, owner: Module, user: Module) -> bool {
        match self {
            Visibility::Private => owner == user,
            Visibility::Package => owner.package(db) == user.package(db),
            Visibility::Public => true,
        }
    }
}
