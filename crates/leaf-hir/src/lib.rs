//! From syntax trees to resolved, position-free items and bodies, as salsa queries.
//!
//! | query | reads | gives |
//! |---|---|---|
//! | [`parse`] | a [`Module`]'s text | its syntax tree |
//! | [`item_tree`] | the tree | what the module declares and imports |
//! | [`module_scope`] | item trees | what each name means in the module |
//! | [`function_data`], [`type_data`], [`global_data`] | the tree and the scope | a signature |
//! | [`body`] | the tree and the scope | the code of a function, test or top level |
//!
//! Every edit of a file makes its signatures and bodies be lowered again, which is cheap. They
//! hold no position, so those that the edit did not touch compare equal and salsa stops there.
//! Positions live beside them, in [`ItemSource`] and [`BodySourceMap`].

mod body;
pub mod codes;
mod database;
mod diagnostics;
pub mod fixture;
mod ids;
mod input;
mod items;
mod lang;
mod name;
mod program;
mod resolve;
mod scope;
mod spelling;
mod type_ref;

pub use leaf_syntax::{Align, FormatKind, FormatSpec};
pub use salsa::Database as Db;

pub use crate::body::data::*;
pub use crate::body::{
    BodySourceMap, Reference, Referent, Root, body, body_diagnostics, body_source_map, missing_mut,
};
pub use crate::database::{Database, QueryLog};
pub use crate::diagnostics::{definition_span, import_references, module_diagnostics};
pub use crate::ids::*;
pub use crate::input::{Module, Package, load_std, parse, std_package};
pub use crate::items::data::*;
pub use crate::items::{
    ItemTree, function_data, function_source, global_data, global_source, item_tree, type_data,
    type_source, variant_named,
};
pub use crate::lang::{LangItems, lang_items, prelude_function, prelude_item, std_item};
pub use crate::name::{ModulePath, Name};
pub use crate::program::{bodies, initialisation_order, main_function, top_level_calls_main};
pub use crate::scope::{ModuleRequest, ModuleScope, module_scope, requested_modules};
pub use crate::spelling::nearest_name;
pub use crate::type_ref::*;
