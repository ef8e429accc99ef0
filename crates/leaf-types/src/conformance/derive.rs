//! The four methods that the compiler can write from a type's parts.

use leaf_hir::{Db, FunctionId, InterfaceId, Name, TypeDef, function_data, lang_items, type_data};

use crate::signatures::self_ty;
use crate::{Ty, TyKind, signature};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Derived {
    ToString,
    Equals,
    Compare,
    Hash,
}

impl Derived {
    pub(crate) const ALL: [Derived; 4] =
        [Derived::ToString, Derived::Equals, Derived::Compare, Derived::Hash];

    fn interface_id(self, db: &dyn Db) -> InterfaceId {
        let lang = lang_items(db);
        match self {
            Derived::ToString => lang.to_string,
            Derived::Equals => lang.equatable,
            Derived::Compare => lang.comparable,
            Derived::Hash => lang.hashable,
        }
    }

    pub(crate) fn interface(self, db: &dyn Db) -> Ty {
        Ty::new(TyKind::Interface(self.interface_id(db)), &[])
    }

    pub(crate) fn of_interface(db: &dyn Db, id: InterfaceId) -> Option<Derived> {
        Derived::ALL.into_iter().find(|derived| derived.interface_id(db) == id)
    }

    pub(crate) fn of_method(db: &dyn Db, method: FunctionId) -> Option<Derived> {
        let Some(TypeDef::Interface(id)) = method.owner(db) else { return None };
        Derived::of_interface(db, id).filter(|it| it.method_name() == method.name(db).as_str())
    }

    pub(crate) fn method_name(self) -> &'static str {
        match self {
            Derived::ToString => "toString",
            Derived::Equals => "equals",
            Derived::Compare => "compare",
            Derived::Hash => "hash",
        }
    }

    /// Whether deriving it is right only if `equals` is derived too.
    pub(crate) fn must_agree_with_equals(self) -> bool {
        matches!(self, Derived::Compare | Derived::Hash)
    }
}

/// The method as its interface declares it.
///
/// # Panics
/// If `std`, which is part of the compiler, lacks it.
pub fn derivable_method(db: &dyn Db, derived: Derived) -> FunctionId {
    let interface = type_data(db, TypeDef::Interface(derived.interface_id(db)));
    interface.method(Name::new(derived.method_name())).expect("the prelude declares the method")
}

/// Whether an enum that does not list the method's interface has it all the same.
pub(super) fn is_implied(db: &dyn Db, def: TypeDef, derived: Derived) -> bool {
    !derived.must_agree_with_equals()
        || written_by_hand(db, def, derived).is_some()
        || written_by_hand(db, def, Derived::Equals).is_none()
}

/// A type's own method, if it has the name and the shape of the derivable one.
pub(super) fn written_by_hand(db: &dyn Db, def: TypeDef, derived: Derived) -> Option<FunctionId> {
    let own = type_data(db, def).method(Name::new(derived.method_name()))?;
    let (given, asked) = (signature(db, own), signature(db, derivable_method(db, derived)));
    let args = [self_ty(db, def)];
    let fits = given.has_self
        && function_data(db, own).generics.params.is_empty()
        && given.params.iter().copied().eq(asked.params.iter().map(|it| it.substitute(&args)))
        && (given.declared_result.is_none() || given.declared_result == asked.declared_result);
    fits.then_some(own)
}
