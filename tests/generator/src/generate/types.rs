//! A program's structs, enums and interface, and the other types it uses.
//!
//! Every type has a finite value: an enum's first variant holds only scalars, and a struct holds
//! later structs and the interface only in something that can be empty.

use std::rc::Rc;

use super::{Generator, Theme};
use crate::program::{Signature, Type};

impl Generator {
    pub(super) fn choose_types(&mut self) {
        let (structs, enums) = match self.theme {
            Theme::Interfaces => (self.rng.usize(1..=3), 0),
            Theme::Patterns => (self.rng.usize(0..=1), self.rng.usize(1..=2)),
            Theme::Aliasing | Theme::Cycles => {
                (self.rng.usize(1..=2), usize::from(self.percent(25)))
            }
            Theme::Integers | Theme::Loops => (self.rng.usize(0..=1), 0),
            _ => (self.rng.usize(0..=1), usize::from(self.percent(20))),
        };
        let mut named: Vec<Type> = (0..enums).map(Type::Enum).collect();
        named.extend((0..structs).map(Type::Struct));
        if self.theme == Theme::Interfaces {
            named.extend([Type::Interface, Type::Interface]);
        }

        for _ in 0..enums {
            let first = (0..self.rng.usize(0..=1)).map(|_| self.scalar_type()).collect();
            let mut variants = vec![first];
            for _ in 0..self.rng.usize(1..=3) {
                variants.push((0..self.rng.usize(0..=2)).map(|_| self.any_type(&named)).collect());
            }
            self.declarations.enums.push(variants);
        }
        for index in 0..structs {
            let earlier = &named[..enums + index];
            let mut fields: Vec<_> =
                (0..self.rng.usize(1..=2)).map(|_| self.any_type(earlier)).collect();
            if self.theme == Theme::Cycles {
                let own = Type::Struct(index);
                fields.push(self.pick(&[
                    own.option(),
                    own.option(),
                    own.list(),
                    Type::function(Vec::new(), own.option()),
                ]));
            } else if !self.is_numeric() && self.percent(50) {
                let linked = self.pick(&named);
                fields.push(if self.percent(70) { linked.option() } else { linked.list() });
            }
            self.declarations.structs.push(fields);
        }

        self.palette = named.clone();
        for _ in 0..3 {
            let ty = self.any_type(&named);
            self.palette.push(ty);
        }
        if self.theme == Theme::Interfaces {
            let methods = (0..=self.extra(1)).map(|_| self.signature());
            self.declarations.methods = methods.map(Rc::new).collect();
        }
    }

    fn is_numeric(&self) -> bool {
        matches!(self.theme, Theme::Integers | Theme::Loops)
    }

    pub(super) fn palette_type(&mut self) -> Type {
        if self.percent(15) { Type::Int } else { self.pick(&self.palette.clone()) }
    }

    pub(super) fn integer_type(&mut self) -> Type {
        self.weighted(&[(6, Type::Int), (1, Type::Uint), (1, Type::Byte)])
    }

    pub(super) fn signature(&mut self) -> Signature {
        let parameters = (0..self.rng.usize(0..=2)).map(|_| self.palette_type()).collect();
        let result = self.palette_type();
        let generators = self.favour(Theme::Generators, 1);
        let choices = [(2, Type::Unit), (generators, result.generator()), (6, result)];
        Signature { parameters, result: self.weighted(&choices) }
    }

    fn scalar_type(&mut self) -> Type {
        let integer = self.integer_type();
        if self.is_numeric() {
            return integer;
        }
        let floats = self.favour(Theme::Patterns, 1).min(5);
        self.weighted(&[(6, integer), (8, Type::Str), (floats, Type::Float), (1, Type::Bool)])
    }

    /// A scalar, one of `named`, or something built from those.
    fn any_type(&mut self, named: &[Type]) -> Type {
        let mut ty = self.simple_type(named);
        for chance in [60, 20] {
            if self.percent(chance) {
                ty = self.wrapped(ty, named);
            }
        }
        ty
    }

    fn simple_type(&mut self, named: &[Type]) -> Type {
        if !named.is_empty() && self.percent(45) { self.pick(named) } else { self.scalar_type() }
    }

    fn wrapped(&mut self, ty: Type, named: &[Type]) -> Type {
        let other = self.simple_type(named);
        let key = self.pick(&[Type::Int, Type::Str]);
        let parameters = if self.percent(50) { vec![other.clone()] } else { Vec::new() };
        let choices = [
            (self.favour(Theme::Loops, 10), ty.list()),
            (self.favour(Theme::Patterns, 4), ty.option()),
            (self.favour(Theme::Patterns, 3), Type::Tuple([ty.clone(), other].into())),
            (1, Type::Map(Rc::new(key), Rc::new(ty.clone()))),
            (
                if matches!(ty, Type::Generator(_)) {
                    0
                } else {
                    self.favour(Theme::Generators, 1)
                },
                ty.generator(),
            ),
            (self.favour(Theme::Closures, 2), Type::function(parameters, ty)),
        ];
        self.weighted(&choices)
    }

    /// The language does not say what `:?` shows of an interface.
    pub(super) fn is_worth_showing(&self, ty: &Type) -> bool {
        !matches!(ty, Type::Unit | Type::Function(_) | Type::Generator(_) | Type::TwoWay(_))
            && !self.declarations.reaches(ty, |part| *part == Type::Interface)
    }

    /// Whether the model can compare two values: they hold no references, and no NaN inside.
    pub(super) fn is_comparable(&self, ty: &Type) -> bool {
        use Type::*;
        let is_plain = |ty: &Type| {
            matches!(ty, Bool | Byte | Int | Uint | Str | Option(_) | Tuple(_) | Enum(_))
        };
        *ty == Float || !self.declarations.reaches(ty, |part| !is_plain(part))
    }
}
