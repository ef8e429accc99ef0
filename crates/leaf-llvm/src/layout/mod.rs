//! How each type is represented.
//!
//! A value is a flat list of scalars, in registers and in memory alike. Every scalar that can hold
//! a count holds nothing else, so a value can be retained, released or traced without looking at
//! any tag, and all zeros is a valid vacancy of every type.

mod enums;

use std::ops::Range;

use cranelift_entity::SecondaryMap;
use leaf_mir::{Type, TypeKind, Types};

pub(crate) use self::enums::{Encoding, Tag};
use crate::abi;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Scalar {
    Bool,
    Byte,
    Word,
    Float,
    Reference,
}

impl Scalar {
    pub(crate) fn size(self) -> u32 {
        match self {
            Scalar::Bool | Scalar::Byte => 1,
            Scalar::Word | Scalar::Float | Scalar::Reference => 8,
        }
    }
}

/// A part of a value that holds a count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Counted {
    /// The position of its first scalar.
    pub(crate) scalar: usize,
    pub(crate) kind: CountedKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum CountedKind {
    Reference {
        /// The type of the object, unless that is only known at run time.
        target: Option<Type>,
        is_optional: bool,
    },
    /// Two words.
    Text,
}

impl CountedKind {
    pub(crate) fn optional(self) -> CountedKind {
        match self {
            CountedKind::Reference { target, .. } => {
                CountedKind::Reference { target, is_optional: true }
            }
            CountedKind::Text => CountedKind::Text,
        }
    }
}

/// Values that one scalar never takes, and that an enum around it may use for its other variants.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Niche {
    pub(crate) scalar: usize,
    pub(crate) spare: Range<u64>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Shape {
    pub(crate) scalars: Vec<Scalar>,
    pub(crate) counted: Vec<Counted>,
    pub(crate) niche: Option<Niche>,
}

impl Shape {
    fn plain(scalar: Scalar) -> Shape {
        Shape { scalars: vec![scalar], ..Shape::default() }
    }

    fn reference(target: Option<Type>, is_optional: bool, first_spare: u64) -> Shape {
        Shape {
            scalars: vec![Scalar::Reference],
            counted: vec![Counted {
                scalar: 0,
                kind: CountedKind::Reference { target, is_optional },
            }],
            niche: Some(Niche { scalar: 0, spare: first_spare..abi::FIRST_ADDRESS }),
        }
    }

    fn text() -> Shape {
        // The top byte of the second word is a short length, or has its top bit set.
        let niche = Niche { scalar: 1, spare: 1 << 62..(1 << 62) + (1 << 32) };
        let counted = vec![Counted { scalar: 0, kind: CountedKind::Text }];
        Shape { scalars: vec![Scalar::Word; 2], counted, niche: Some(niche) }
    }

    fn append(&mut self, part: &Shape) {
        let start = self.scalars.len();
        self.scalars.extend(&part.scalars);
        self.counted
            .extend(part.counted.iter().map(|it| Counted { scalar: start + it.scalar, ..*it }));
        if self.niche.is_none() {
            self.niche = part.niche.clone().map(|it| Niche { scalar: start + it.scalar, ..it });
        }
    }
}

/// A shape laid out in memory.
#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    pub(crate) shape: Shape,
    /// Of each scalar.
    pub(crate) offsets: Vec<u32>,
    pub(crate) size: u32,
    /// The scalars of each field, if the shape is made of fields.
    pub(crate) fields: Vec<Range<usize>>,
}

impl Record {
    /// Words come first, in order, and bytes after them, so nothing needs padding but the end.
    fn new(shape: Shape, fields: Vec<Range<usize>>, start: u32) -> Record {
        let mut offsets = vec![0; shape.scalars.len()];
        let mut size = start;
        let mut place = |width: u32, size: &mut u32| {
            for (offset, _) in
                offsets.iter_mut().zip(&shape.scalars).filter(|it| it.1.size() == width)
            {
                *offset = *size;
                *size += width;
            }
        };
        place(8, &mut size);
        let alignment = if size > 0 { 8 } else { 1 };
        place(1, &mut size);
        Record { shape, offsets, size: size.next_multiple_of(alignment), fields }
    }

    fn object(shape: Shape, fields: Vec<Range<usize>>) -> Record {
        let record = Record::new(shape, fields, abi::HEADER_SIZE);
        Record { size: record.size.max(abi::SMALLEST_OBJECT), ..record }
    }

    pub(crate) fn all(&self) -> Range<usize> {
        0..self.offsets.len()
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    /// A value of the type, as a list element or a global.
    pub(crate) value: Record,
    /// What a reference of the type points to: one for a struct, one a variant for a boxed enum.
    pub(crate) objects: Vec<Record>,
    pub(crate) encoding: Option<Encoding>,
}

pub(crate) struct Layouts {
    table: SecondaryMap<Type, Option<Layout>>,
}

impl Layouts {
    pub(crate) fn new(types: &Types) -> Layouts {
        let mut layouts = Layouts { table: SecondaryMap::new() };
        types.iter().for_each(|(ty, _)| layouts.lay_out_value(types, ty));
        for (ty, data) in types.iter() {
            let contents = match &data.kind {
                TypeKind::Struct { .. } => vec![types.parts(ty)],
                TypeKind::Enum { variants, boxed: true } => {
                    variants.iter().map(|variant| variant.fields.clone()).collect()
                }
                _ => continue,
            };
            let objects = contents.iter().map(|fields| layouts.concatenate(fields));
            let objects = objects.map(|(shape, fields)| Record::object(shape, fields)).collect();
            if let Some(layout) = &mut layouts.table[ty] {
                layout.objects = objects;
            }
        }
        layouts
    }

    pub(crate) fn of(&self, ty: Type) -> &Layout {
        self.table[ty].as_ref().expect("a type is laid out after its parts")
    }

    pub(crate) fn shape(&self, ty: Type) -> &Shape {
        &self.of(ty).value.shape
    }

    fn concatenate(&self, parts: &[Type]) -> (Shape, Vec<Range<usize>>) {
        let mut shape = Shape::default();
        let append = |&part: &Type| {
            let start = shape.scalars.len();
            shape.append(self.shape(part));
            start..shape.scalars.len()
        };
        let fields = parts.iter().map(append).collect();
        (shape, fields)
    }

    fn lay_out_value(&mut self, types: &Types, ty: Type) {
        if self.table[ty].is_some() {
            return;
        }
        let kind = &types[ty].kind;
        if matches!(kind, TypeKind::Tuple(_) | TypeKind::Enum { boxed: false, .. }) {
            types.parts(ty).into_iter().for_each(|part| self.lay_out_value(types, part));
        }
        let (mut fields, mut encoding) = (Vec::new(), None);
        let shape = match kind {
            TypeKind::Never => Shape::default(),
            TypeKind::Bool => Shape::plain(Scalar::Bool),
            TypeKind::Byte => Shape::plain(Scalar::Byte),
            TypeKind::Int | TypeKind::Uint => Shape::plain(Scalar::Word),
            TypeKind::Float => Shape::plain(Scalar::Float),
            TypeKind::Str => Shape::text(),
            TypeKind::List(_) | TypeKind::Struct { .. } => Shape::reference(Some(ty), false, 0),
            TypeKind::Dynamic => Shape::reference(None, false, 0),
            TypeKind::Tuple(elements) => {
                let shape;
                (shape, fields) = self.concatenate(elements);
                shape
            }
            TypeKind::Enum { variants, boxed: true } => {
                encoding = Some(Encoding::Boxed);
                let has_bare = variants.iter().any(|variant| variant.fields.is_empty());
                Shape::reference(Some(ty), has_bare, variants.len() as u64)
            }
            TypeKind::Enum { variants, boxed: false } => {
                let payloads = variants.iter().map(|variant| self.concatenate(&variant.fields));
                let (shape, chosen) = enums::encode(payloads.collect());
                encoding = Some(chosen);
                shape
            }
        };
        let value = Record::new(shape, fields, 0);
        self.table[ty] = Some(Layout { value, objects: Vec::new(), encoding });
    }
}
