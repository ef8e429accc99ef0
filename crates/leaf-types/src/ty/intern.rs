//! The table that makes equal types one allocation.
//!
//! Like names, types are interned for the whole process and never freed. A program has few
//! distinct ones, and in return a type needs neither a lifetime nor a database to be read.

use std::hash::BuildHasher;
use std::sync::{LazyLock, Mutex, PoisonError};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::{MAX_TYPE_DEPTH, Ty, TyKind};

pub(super) struct TyData {
    pub(super) kind: TyKind,
    pub(super) args: &'static [Ty],
    pub(super) flags: Flags,
    pub(super) size: u32,
    depth: u16,
}

/// What occurs anywhere in a type, so that most walks can stop at the root.
#[derive(Clone, Copy)]
pub(super) struct Flags(u8);

impl Flags {
    const NONE: Flags = Flags(0);
    pub(super) const PARAM: Flags = Flags(1);
    pub(super) const VAR: Flags = Flags(2);
    pub(super) const NEVER: Flags = Flags(4);
    pub(super) const ERROR: Flags = Flags(8);

    const fn of(kind: TyKind) -> Flags {
        match kind {
            TyKind::Param { .. } => Flags::PARAM,
            TyKind::Var(_) => Flags::VAR,
            TyKind::Never => Flags::NEVER,
            TyKind::Error => Flags::ERROR,
            _ => Flags::NONE,
        }
    }

    pub(super) fn contains(self, other: Flags) -> bool {
        self.0 & other.0 != 0
    }
}

const fn leaf(kind: TyKind) -> TyData {
    TyData { kind, args: &[], flags: Flags::of(kind), size: 1, depth: 0 }
}

pub(super) static BOOL: TyData = leaf(TyKind::Bool);
pub(super) static BYTE: TyData = leaf(TyKind::Byte);
pub(super) static INT: TyData = leaf(TyKind::Int);
pub(super) static UINT: TyData = leaf(TyKind::Uint);
pub(super) static FLOAT: TyData = leaf(TyKind::Float);
pub(super) static STR: TyData = leaf(TyKind::Str);
pub(super) static NEVER: TyData = leaf(TyKind::Never);
pub(super) static UNIT: TyData = leaf(TyKind::Tuple);
pub(super) static ERROR: TyData = leaf(TyKind::Error);

const SHARDS: usize = 64;

static TABLE: LazyLock<[Mutex<HashTable<Ty>>; SHARDS]> =
    LazyLock::new(|| std::array::from_fn(|_| Mutex::default()));

pub(super) fn intern(kind: TyKind, args: &[Ty]) -> Ty {
    match kind {
        TyKind::Bool => return Ty::BOOL,
        TyKind::Byte => return Ty::BYTE,
        TyKind::Int => return Ty::INT,
        TyKind::Uint => return Ty::UINT,
        TyKind::Float => return Ty::FLOAT,
        TyKind::Str => return Ty::STR,
        TyKind::Never => return Ty::NEVER,
        TyKind::Error => return Ty::ERROR,
        TyKind::Tuple if args.is_empty() => return Ty::UNIT,
        _ => {}
    }
    let hash = FxBuildHasher.hash_one((kind, args));
    // The table uses the lowest and the highest bits, so the shard takes middle ones.
    let shard = &TABLE[(hash >> 32) as usize % SHARDS];
    let mut table = shard.lock().unwrap_or_else(PoisonError::into_inner);
    let is_wanted = |ty: &Ty| ty.kind() == kind && ty.args() == args;
    let rehash = |ty: &Ty| FxBuildHasher.hash_one((ty.kind(), ty.args()));
    *table.entry(hash, is_wanted, rehash).or_insert_with(|| allocate(kind, args)).get()
}

fn allocate(kind: TyKind, args: &[Ty]) -> Ty {
    let flags = Flags(args.iter().fold(Flags::of(kind).0, |flags, arg| flags | arg.0.flags.0));
    let size = args.iter().fold(1u32, |size, arg| size.saturating_add(arg.size()));
    let depth = args.iter().map(|arg| arg.0.depth.saturating_add(1)).max().unwrap_or(0);
    let size = if depth > MAX_TYPE_DEPTH { u32::MAX } else { size };
    Ty(Box::leak(Box::new(TyData { kind, args: Box::leak(args.into()), flags, size, depth })))
}
