//! The concrete types of a program. Nothing here is generic.

use std::ops::{Index, IndexMut};

use cranelift_entity::{PrimaryMap, entity_impl};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Type(u32);
entity_impl!(Type, "type");

/// The primitive types have the same number in every table of types, generic or concrete.
impl Type {
    pub const NEVER: Type = Type(0);
    pub const UNIT: Type = Type(1);
    pub const BOOL: Type = Type(2);
    pub const BYTE: Type = Type(3);
    pub const INT: Type = Type(4);
    pub const UINT: Type = Type(5);
    pub const FLOAT: Type = Type(6);
    pub const STR: Type = Type(7);
    pub const PRIMITIVE_COUNT: usize = 8;

    pub fn is_integer(self) -> bool {
        matches!(self, Type::BYTE | Type::INT | Type::UINT)
    }

    /// The smallest and largest value of an integer type or `bool`.
    pub fn bounds(self) -> Option<(i128, i128)> {
        match self {
            Type::BOOL => Some((0, 1)),
            Type::BYTE => Some((0, u8::MAX.into())),
            Type::INT => Some((i64::MIN.into(), i64::MAX.into())),
            Type::UINT => Some((0, u64::MAX.into())),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum TypeKind {
    Never,
    Bool,
    Byte,
    Int,
    Uint,
    Float,
    Str,
    /// An unboxed value. `()` has no elements.
    Tuple(Vec<Type>),
    /// An immutable value, which lives on the heap if it is `boxed`. Every cycle of types that
    /// passes only through tuples and enums holds a boxed enum.
    Enum {
        variants: Vec<Variant>,
        boxed: bool,
    },
    /// An object with the given element type.
    List(Type),
    /// An object: a user's struct, or one that the compiler made.
    Struct {
        fields: Vec<Field>,
        role: Role,
    },
    /// An interface, function or generator type: a reference to an object of any class that was
    /// upcast to it. A class is a `Struct` or `List` type.
    Dynamic,
}

/// What a struct type stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Declared,
    /// What a closure captured.
    Environment,
    /// A variable that a closure shares with its function.
    Cell,
    /// A value that is not an object, held as an interface.
    Box,
    /// The state of a generator. Its fields may be vacant.
    Frame,
}

impl Role {
    /// Whether the object is there to be called: a closure or a generator.
    pub fn has_code(self) -> bool {
        matches!(self, Role::Environment | Role::Frame)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub name: String,
    pub ty: Type,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Variant {
    pub name: String,
    pub fields: Vec<Type>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct TypeData {
    /// The type as source, such as `List[geo.Point]`. It is unique in the program and the same in
    /// every build, so symbols and cache keys are made from it.
    pub name: String,
    pub kind: TypeKind,
}

#[derive(Clone, Debug)]
pub struct Types {
    table: PrimaryMap<Type, TypeData>,
}

impl Default for Types {
    fn default() -> Self {
        let primitives: [_; Type::PRIMITIVE_COUNT] = [
            ("never", TypeKind::Never),
            ("()", TypeKind::Tuple(vec![])),
            ("bool", TypeKind::Bool),
            ("byte", TypeKind::Byte),
            ("int", TypeKind::Int),
            ("uint", TypeKind::Uint),
            ("float", TypeKind::Float),
            ("str", TypeKind::Str),
        ];
        let data = |(name, kind): (&str, _)| TypeData { name: name.to_owned(), kind };
        Types { table: primitives.into_iter().map(data).collect() }
    }
}

impl Types {
    /// Adds a type. To make a recursive one, add it as `Never` and then set its kind.
    pub fn add(&mut self, name: String, kind: TypeKind) -> Type {
        self.table.push(TypeData { name, kind })
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Type, &TypeData)> {
        self.table.iter()
    }

    /// The fields of a struct; none for any other type.
    pub fn fields(&self, ty: Type) -> &[Field] {
        match &self[ty].kind {
            TypeKind::Struct { fields, .. } => fields,
            _ => &[],
        }
    }

    /// The variants of an enum; none for any other type.
    pub fn variants(&self, ty: Type) -> &[Variant] {
        match &self[ty].kind {
            TypeKind::Enum { variants, .. } => variants,
            _ => &[],
        }
    }

    pub fn element(&self, ty: Type) -> Option<Type> {
        match self[ty].kind {
            TypeKind::List(element) => Some(element),
            _ => None,
        }
    }

    pub fn role(&self, ty: Type) -> Option<Role> {
        match self[ty].kind {
            TypeKind::Struct { role, .. } => Some(role),
            _ => None,
        }
    }

    pub fn is_boxed_enum(&self, ty: Type) -> bool {
        matches!(self[ty].kind, TypeKind::Enum { boxed: true, .. })
    }

    /// The types that a value of this type holds directly. What a dynamic type holds is not known
    /// from the type alone.
    pub fn parts(&self, ty: Type) -> Vec<Type> {
        match &self[ty].kind {
            TypeKind::Tuple(elements) => elements.clone(),
            TypeKind::Enum { variants, .. } => {
                variants.iter().flat_map(|variant| variant.fields.iter().copied()).collect()
            }
            TypeKind::List(element) => vec![*element],
            TypeKind::Struct { fields, .. } => fields.iter().map(|field| field.ty).collect(),
            _ => vec![],
        }
    }
}

impl Index<Type> for Types {
    type Output = TypeData;

    fn index(&self, ty: Type) -> &TypeData {
        &self.table[ty]
    }
}

impl IndexMut<Type> for Types {
    fn index_mut(&mut self, ty: Type) -> &mut TypeData {
        &mut self.table[ty]
    }
}
