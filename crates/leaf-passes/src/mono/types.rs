//! The table of concrete types.
//!
//! A type gets its number when it is first mentioned and its fields later, from a work list. So
//! recursive types need no special care, and a long chain of types needs no deep stack.

use cranelift_entity::SecondaryMap;
use leaf_hir::{Db, TypeDef, lang_items, type_data};
use leaf_mir::{Field, Role, Type, TypeKind, Types, Variant};
use leaf_types::{Ty, TyKind, field_tys, variant_tys};
use rustc_hash::FxHashMap;

use super::calls::Callable;
use super::instance::Body;
use super::names::Namespace;
use super::{Mono, boxing};

/// What a concrete type stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum TypeKey {
    Source(Ty),
    /// A variable that closures share.
    Cell(Ty),
    /// A value that is not an object, held as an interface.
    Box(Ty),
    /// What a closure captured.
    Environment(Body),
    /// The class of a named function or constructor that is used as a value.
    Callable(Callable),
    /// The state of a call of this `gen fn`.
    Frame(Body),
}

pub(super) struct TypeTable {
    table: Types,
    ids: FxHashMap<TypeKey, Type>,
    sources: SecondaryMap<Type, Option<Ty>>,
    names: Namespace,
    undefined: Vec<(Type, TypeKey)>,
}

impl TypeTable {
    pub(super) fn new() -> Self {
        let primitives = [
            (Ty::NEVER, Type::NEVER),
            (Ty::UNIT, Type::UNIT),
            (Ty::BOOL, Type::BOOL),
            (Ty::BYTE, Type::BYTE),
            (Ty::INT, Type::INT),
            (Ty::UINT, Type::UINT),
            (Ty::FLOAT, Type::FLOAT),
            (Ty::STR, Type::STR),
        ];
        let mut sources = SecondaryMap::new();
        for (ty, id) in primitives {
            sources[id] = Some(ty);
        }
        TypeTable {
            table: Types::default(),
            ids: primitives.into_iter().map(|(ty, id)| (TypeKey::Source(ty), id)).collect(),
            sources,
            names: Namespace::default(),
            undefined: Vec::new(),
        }
    }

    pub(super) fn count(&self) -> usize {
        self.ids.len()
    }

    pub(super) fn name(&self, ty: Type) -> &str {
        &self.table[ty].name
    }

    /// The source type that a concrete one was made from, which must exist.
    pub(super) fn source(&self, ty: Type) -> Ty {
        self.sources[ty].expect("the type is not one that the compiler made")
    }

    pub(super) fn finish(mut self, db: &dyn Db) -> Types {
        // These three only wrap a value on its way somewhere, and the back end knows their shape.
        let lang = lang_items(db);
        let wrappers = [lang.option, lang.result, lang.generator_result].map(TyKind::Enum);
        let is_wrapper =
            |ty: Type| self.sources[ty].is_some_and(|ty| wrappers.contains(&ty.kind()));
        boxing::box_enums(&mut self.table, |ty| !is_wrapper(ty));
        self.table
    }
}

impl Mono<'_> {
    /// The concrete type for a source type with no parameters left.
    pub(super) fn lower(&mut self, ty: Ty) -> Type {
        self.intern(TypeKey::Source(ty))
    }

    pub(super) fn intern(&mut self, key: TypeKey) -> Type {
        if let Some(&id) = self.types.ids.get(&key) {
            return id;
        }
        let name = match &key {
            TypeKey::Source(ty) => self.names.ty(*ty).to_string(),
            TypeKey::Cell(ty) => format!("cell[{}]", self.names.ty(*ty)),
            TypeKey::Box(ty) => format!("box[{}]", self.names.ty(*ty)),
            TypeKey::Environment(body) => self.names.body(body) + ".environment",
            TypeKey::Callable(callable) => self.callable_name(callable) + ".function",
            TypeKey::Frame(body) => self.names.body(body) + ".frame",
        };
        let types = &mut self.types;
        let id = types.table.add(types.names.claim(name), TypeKind::Never);
        if let TypeKey::Source(ty) = key {
            types.sources[id] = Some(ty);
        }
        types.ids.insert(key.clone(), id);
        types.undefined.push((id, key));
        id
    }

    /// Gives one type its fields. Returns whether there was one without.
    pub(super) fn define_next_type(&mut self) -> bool {
        let Some((id, key)) = self.types.undefined.pop() else { return false };
        let structure = |role, fields| TypeKind::Struct { fields, role };
        self.types.table[id].kind = match key {
            TypeKey::Source(ty) => self.source_kind(ty),
            TypeKey::Cell(ty) => structure(Role::Cell, vec![self.field("value", ty)]),
            TypeKey::Box(ty) => structure(Role::Box, vec![self.field("value", ty)]),
            TypeKey::Environment(body) => structure(Role::Environment, self.captures(&body)),
            TypeKey::Callable(_) => structure(Role::Environment, Vec::new()),
            TypeKey::Frame(_) => structure(Role::Frame, Vec::new()),
        };
        true
    }

    fn source_kind(&mut self, ty: Ty) -> TypeKind {
        let (db, args) = (self.db, ty.args());
        match ty.kind() {
            TyKind::Tuple => TypeKind::Tuple(args.iter().map(|&ty| self.lower(ty)).collect()),
            TyKind::List => TypeKind::List(self.lower(args[0])),
            TyKind::Generator | TyKind::Function { .. } | TyKind::Interface(_) => TypeKind::Dynamic,
            TyKind::Struct(id) => {
                let declared = type_data(db, TypeDef::Struct(id)).fields.iter();
                let fields = declared
                    .zip(field_tys(db, id))
                    .map(|(field, ty)| self.field(field.name.as_str(), ty.substitute(args)));
                TypeKind::Struct { fields: fields.collect(), role: Role::Declared }
            }
            TyKind::Enum(id) => {
                let declared = type_data(db, TypeDef::Enum(id)).variants.iter();
                let variants = declared.zip(variant_tys(db, id)).map(|(variant, tys)| Variant {
                    name: variant.name.to_string(),
                    fields: tys.iter().map(|ty| self.lower(ty.substitute(args))).collect(),
                });
                TypeKind::Enum { variants: variants.collect(), boxed: false }
            }
            _ => unreachable!("`{}` is not a concrete, compound type", ty.display(db)),
        }
    }

    fn field(&mut self, name: &str, ty: Ty) -> Field {
        Field { name: name.to_owned(), ty: self.lower(ty) }
    }

    fn captures(&mut self, closure: &Body) -> Vec<Field> {
        let template = closure.template(self.db);
        let fields = template.captures.iter().map(|&(name, ty)| Field {
            name: name.to_string(),
            ty: self.resolve_type(&template.types[ty], closure),
        });
        fields.collect()
    }
}
