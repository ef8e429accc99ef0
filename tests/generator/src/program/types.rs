//! The types of generated programs.

use std::ops::RangeInclusive;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    Unit,
    Bool,
    Byte,
    Int,
    Uint,
    Float,
    Str,
    Range,
    Option(Rc<Type>),
    Tuple(Rc<[Type]>),
    List(Rc<Type>),
    Map(Rc<Type>, Rc<Type>),
    Struct(usize),
    Enum(usize),
    /// A program has at most one interface, which all its structs implement.
    Interface,
    Function(Rc<Signature>),
    Generator(Rc<Type>),
    /// A generator that yields, returns and is sent values of one type.
    TwoWay(Rc<Type>),
    /// What a two-way generator answers.
    Answer(Rc<Type>),
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Signature {
    pub(crate) parameters: Vec<Type>,
    pub(crate) result: Type,
}

impl Type {
    pub(crate) fn option(&self) -> Type {
        Type::Option(Rc::new(self.clone()))
    }

    pub(crate) fn list(&self) -> Type {
        Type::List(Rc::new(self.clone()))
    }

    pub(crate) fn generator(&self) -> Type {
        Type::Generator(Rc::new(self.clone()))
    }

    pub(crate) fn function(parameters: Vec<Type>, result: Type) -> Type {
        Type::Function(Rc::new(Signature { parameters, result }))
    }

    pub(crate) fn is_integer(&self) -> bool {
        matches!(self, Type::Byte | Type::Int | Type::Uint)
    }

    /// The values of an integer type.
    pub(crate) fn bounds(&self) -> RangeInclusive<i128> {
        match self {
            Type::Byte => 0..=u8::MAX.into(),
            Type::Uint => 0..=u64::MAX.into(),
            _ => i64::MIN.into()..=i64::MAX.into(),
        }
    }

    /// What a `for` loop over this type gives.
    pub(crate) fn item(&self) -> Option<Type> {
        match self {
            Type::Range => Some(Type::Int),
            Type::List(item) | Type::Generator(item) => Some(Type::clone(item)),
            Type::Map(key, value) => {
                Some(Type::Tuple([Type::clone(key), Type::clone(value)].into()))
            }
            _ => None,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Declarations {
    /// The fields of each struct.
    pub(crate) structs: Vec<Vec<Type>>,
    /// The payloads of each variant of each enum.
    pub(crate) enums: Vec<Vec<Vec<Type>>>,
    /// The methods of the interface, without `self`.
    pub(crate) methods: Vec<Rc<Signature>>,
}

impl Declarations {
    /// Whether `test` holds of a type or of one that its values can contain.
    pub(crate) fn reaches(&self, ty: &Type, test: impl Fn(&Type) -> bool) -> bool {
        let mut seen = vec![ty];
        let mut next = 0;
        while let Some(&ty) = seen.get(next) {
            let parts: Vec<&Type> = match ty {
                Type::Option(part) | Type::List(part) | Type::Answer(part) => vec![part],
                Type::Map(key, value) => vec![key, value],
                Type::Tuple(parts) => parts.iter().collect(),
                Type::Struct(index) => self.structs[*index].iter().collect(),
                Type::Enum(index) => self.enums[*index].iter().flatten().collect(),
                _ => Vec::new(),
            };
            for part in parts {
                if !seen.contains(&part) {
                    seen.push(part);
                }
            }
            next += 1;
        }
        seen.into_iter().any(test)
    }

    /// The variants of an enum, a built-in one included, with their payloads.
    pub(crate) fn variants(&self, ty: &Type) -> Vec<(Variant, Vec<Type>)> {
        match ty {
            Type::Option(part) => {
                vec![(Variant::None, Vec::new()), (Variant::Some, vec![Type::clone(part)])]
            }
            Type::Answer(part) => {
                [Variant::Yielded, Variant::Done].map(|it| (it, vec![Type::clone(part)])).into()
            }
            Type::Enum(owner) => (self.enums[*owner].iter().enumerate())
                .map(|(index, payload)| (Variant::Own { owner: *owner, index }, payload.clone()))
                .collect(),
            _ => Vec::new(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd)]
pub(crate) enum Variant {
    None,
    Some,
    Yielded,
    Done,
    Own { owner: usize, index: usize },
}

impl Variant {
    pub(crate) fn name(self) -> String {
        match self {
            Variant::Own { index, .. } => format!("V{index}"),
            _ => format!("{self:?}"),
        }
    }
}
