//! The items of a module: first their names, then each one's signature.

mod collect;
pub(crate) mod data;
mod signatures;
mod tree;

pub(crate) use self::collect::shorthand_name;
pub use self::signatures::{
    function_data, function_source, global_data, global_source, type_data, type_source,
};
pub(crate) use self::signatures::{param_name, signature_diagnostics};
pub(crate) use self::tree::{BindingKind, Import, NameMap, item_places, variants_of};
pub use self::tree::{ItemTree, item_tree, variant_named};
