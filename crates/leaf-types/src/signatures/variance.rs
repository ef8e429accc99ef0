//! Which way values flow through each position inside a type.

use leaf_hir::{Db, TypeDef};
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::{part_tys, type_params};
use crate::{Ty, TyKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variance {
    /// Values only come out.
    Covariant,
    /// Values only go in.
    Contravariant,
    Invariant,
}

impl Variance {
    fn then(self, inner: Variance) -> Variance {
        match (self, inner) {
            (Variance::Invariant, _) | (_, Variance::Invariant) => Variance::Invariant,
            _ if self == inner => Variance::Covariant,
            _ => Variance::Contravariant,
        }
    }
}

/// The variance of each of [`Ty::args`].
pub(crate) fn argument_variances(db: &dyn Db, ty: Ty) -> SmallVec<[Variance; 4]> {
    let declared = |def| {
        let variance = |is_covariant| match is_covariant {
            true => Variance::Covariant,
            false => Variance::Invariant,
        };
        type_params(db, def).iter().map(|param| variance(param.is_covariant)).collect()
    };
    let count = ty.args().len();
    match ty.kind() {
        TyKind::Tuple => smallvec![Variance::Covariant; count],
        TyKind::Generator => {
            smallvec![Variance::Covariant, Variance::Covariant, Variance::Invariant]
        }
        TyKind::Function { .. } => {
            let mut variances = smallvec![Variance::Contravariant; count - 1];
            variances.push(Variance::Covariant);
            variances
        }
        TyKind::Enum(id) => declared(TypeDef::Enum(id)),
        TyKind::Interface(id) => declared(TypeDef::Interface(id)),
        _ => smallvec![Variance::Invariant; count],
    }
}

/// Visits `ty`, which stands in a position of this variance, and every type inside it.
pub(crate) fn for_each_position(
    db: &dyn Db,
    ty: Ty,
    variance: Variance,
    visit: &mut impl FnMut(Ty, Variance),
) {
    visit(ty, variance);
    for (&arg, inner) in ty.args().iter().zip(argument_variances(db, ty)) {
        for_each_position(db, arg, variance.then(inner), visit);
    }
}

/// Whether a struct or enum whose argument at `index` is `never` can be copied into one with any
/// other argument there. It cannot if it stores something that would have to accept that type.
pub(crate) fn converts_from_never(db: &dyn Db, def: TypeDef, index: usize) -> bool {
    let mut seen = FxHashSet::default();
    let mut parameters = vec![(def, index)];
    while let Some((def, index)) = parameters.pop() {
        if !seen.insert((def, index)) {
            continue;
        }
        let mut parts = part_tys(db, def);
        while let Some(part) = parts.pop() {
            let args = part.args().iter().zip(argument_variances(db, part)).enumerate();
            for (position, (&arg, variance)) in args {
                if !arg.mentions_param(index as u32) {
                    continue;
                }
                match part.kind() {
                    TyKind::Struct(id) => parameters.push((TypeDef::Struct(id), position)),
                    TyKind::Enum(id) => parameters.push((TypeDef::Enum(id), position)),
                    TyKind::List => {}
                    _ if variance == Variance::Covariant => {}
                    _ => return false,
                }
                parts.push(arg);
            }
        }
    }
    true
}
