//! The declarations of `std` that the compiler itself knows, found by name.

use crate::{
    Db, Definition, EnumId, FunctionId, InterfaceId, ModulePath, Name, Primitive, StructId,
    TypeDef, VariantId, item_tree, scope::prelude_names, std_package, variant_named,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LangItems {
    pub list: StructId,
    pub map: StructId,
    pub set: StructId,
    pub generator: StructId,
    pub range: StructId,
    pub byte_range: StructId,

    pub option: EnumId,
    pub some: VariantId,
    pub none: VariantId,
    pub result: EnumId,
    pub ok: VariantId,
    pub err: VariantId,
    pub generator_result: EnumId,
    pub yielded: VariantId,
    pub done: VariantId,
    pub ordering: EnumId,

    pub to_string: InterfaceId,
    pub equatable: InterfaceId,
    pub comparable: InterfaceId,
    pub hashable: InterfaceId,
    pub iterator: InterfaceId,
    pub iterable: InterfaceId,
    pub number: InterfaceId,
    pub integer: InterfaceId,

    primitives: [StructId; Primitive::ALL.len()],
}

impl LangItems {
    /// The field-less struct that holds a primitive's methods and conformances.
    pub fn primitive_struct(&self, primitive: Primitive) -> StructId {
        self.primitives[primitive as usize]
    }

    pub fn as_primitive(&self, id: StructId) -> Option<Primitive> {
        Primitive::ALL.into_iter().find(|&primitive| self.primitive_struct(primitive) == id)
    }
}

/// # Panics
/// If `std`, which is part of the compiler, lacks one of them.
#[salsa::tracked]
pub fn lang_items(db: &dyn Db) -> LangItems {
    macro_rules! find {
        ($kind:ident $name:expr) => {
            match prelude_item(db, $name) {
                Some(Definition::Type(TypeDef::$kind(id))) => id,
                _ => panic!("the prelude must declare `{}`", $name),
            }
        };
    }
    let variant = |owner, name| {
        variant_named(db, owner, Name::new(name))
            .unwrap_or_else(|| panic!("the prelude must declare `{name}`"))
    };
    let option = find!(Enum "Option");
    let result = find!(Enum "Result");
    let generator_result = find!(Enum "GeneratorResult");
    LangItems {
        list: find!(Struct "List"),
        map: find!(Struct "Map"),
        set: find!(Struct "Set"),
        generator: find!(Struct "Generator"),
        range: find!(Struct "Range"),
        byte_range: find!(Struct "ByteRange"),
        option,
        some: variant(option, "Some"),
        none: variant(option, "None"),
        result,
        ok: variant(result, "Ok"),
        err: variant(result, "Err"),
        generator_result,
        yielded: variant(generator_result, "Yielded"),
        done: variant(generator_result, "Done"),
        ordering: find!(Enum "Ordering"),
        to_string: find!(Interface "ToString"),
        equatable: find!(Interface "Equatable"),
        comparable: find!(Interface "Comparable"),
        hashable: find!(Interface "Hashable"),
        iterator: find!(Interface "Iterator"),
        iterable: find!(Interface "Iterable"),
        number: find!(Interface "Number"),
        integer: find!(Interface "Integer"),
        primitives: Primitive::ALL.map(|primitive| find!(Struct primitive.name())),
    }
}

/// A `pub` or `pkg` item of any module `std.prelude.*`.
pub fn prelude_item(db: &dyn Db, name: &str) -> Option<Definition> {
    prelude_names(db).get(&Name::new(name)).map(|&(definition, _)| definition)
}

/// A `pub` or `pkg` function of any module `std.prelude.*`.
pub fn prelude_function(db: &dyn Db, name: &str) -> Option<FunctionId> {
    match prelude_item(db, name)? {
        Definition::Function(function) => Some(function),
        _ => None,
    }
}

/// An item of any visibility in the module with this dotted path below `std`.
pub fn std_item(db: &dyn Db, module: &str, name: &str) -> Option<Definition> {
    let module = *std_package(db).modules(db).get(&ModulePath::from_dotted(module))?;
    item_tree(db, module).declared(Name::new(name)).map(|(definition, _)| definition)
}
