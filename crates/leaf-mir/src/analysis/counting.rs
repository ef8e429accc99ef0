//! The rules of reference counting: which types are counted, which values share one count, and
//! which operations give or take one. The ownership pass follows them and the verifier checks them.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::Cfg;
use crate::{
    Constant, ExternData, ExternId, Function, FunctionId, Instruction, ListOp, Op, StrOp, Type,
    TypeKind, Types, Value,
};

/// The types whose values may hold a reference.
pub struct CountedTypes {
    table: SecondaryMap<Type, Option<bool>>,
}

impl CountedTypes {
    pub fn new(types: &Types) -> CountedTypes {
        let mut counted = CountedTypes { table: SecondaryMap::new() };
        for (ty, _) in types.iter() {
            counted.compute(types, ty);
        }
        counted
    }

    fn compute(&mut self, types: &Types, ty: Type) -> bool {
        if let Some(known) = self.table[ty] {
            return known;
        }
        let is_counted = match types[ty].kind {
            TypeKind::Str
            | TypeKind::List(_)
            | TypeKind::Struct { .. }
            | TypeKind::Dynamic
            | TypeKind::Enum { boxed: true, .. } => true,
            _ => types.parts(ty).into_iter().any(|part| self.compute(types, part)),
        };
        self.table[ty] = Some(is_counted);
        is_counted
    }

    pub fn contains(&self, ty: Type) -> bool {
        self.table[ty] == Some(true)
    }
}

/// Where the count of an instruction's result comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Source {
    /// It holds no reference, whatever its type.
    Nothing,
    /// It holds exactly the references of this argument, as `Some(x)` does those of `x`.
    Alias(Value),
    /// The instruction gives a count.
    Fresh,
    /// Something else holds the count: a field, an element, a global or a literal.
    Read,
}

impl Source {
    pub fn of(
        instruction: &Instruction,
        function: &Function,
        types: &Types,
        counted: &CountedTypes,
    ) -> Source {
        const LONGEST_INLINE_STRING: usize = 15;
        let ty = function.type_of(instruction.result);
        if !counted.contains(ty) {
            return Source::Nothing;
        }
        let arguments = &instruction.arguments;
        let part_of = |siblings: &[Type]| {
            let is_only = siblings.iter().filter(|&&ty| counted.contains(ty)).count() == 1;
            let is_unboxed = !types.is_boxed_enum(function.type_of(arguments[0]));
            if is_only && is_unboxed { Source::Alias(arguments[0]) } else { Source::Read }
        };
        match &instruction.op {
            Op::Const(Constant::Str(text)) if text.len() > LONGEST_INLINE_STRING => Source::Read,
            Op::Const(_) | Op::Str(StrOp::FromWords) => Source::Nothing,
            Op::Upcast | Op::Downcast => Source::Alias(arguments[0]),
            Op::Variant(_) if types.is_boxed_enum(ty) && !arguments.is_empty() => Source::Fresh,
            Op::Tuple | Op::Variant(_) => {
                let mut held =
                    arguments.iter().filter(|&&it| counted.contains(function.type_of(it)));
                match (held.next(), held.next()) {
                    (None, _) => Source::Nothing,
                    (Some(&only), None) => Source::Alias(only),
                    _ => Source::Fresh,
                }
            }
            Op::Project(_) => part_of(&types.parts(function.type_of(arguments[0]))),
            Op::Payload { variant, .. } => {
                part_of(&types.variants(function.type_of(arguments[0]))[*variant as usize].fields)
            }
            Op::GetField(_) | Op::List(ListOp::Get) | Op::LoadGlobal(_) | Op::Within => {
                Source::Read
            }
            _ => Source::Fresh,
        }
    }
}

/// For each value, the one whose count it shares: itself unless it is an alias.
pub struct Roots {
    roots: SecondaryMap<Value, Option<Value>>,
    sources: SecondaryMap<Value, Source>,
}

impl Roots {
    pub fn new(function: &Function, cfg: &Cfg, types: &Types, counted: &CountedTypes) -> Roots {
        let mut roots = SecondaryMap::with_capacity(function.values.len());
        let mut sources = SecondaryMap::with_default(Source::Nothing);
        for &block in cfg.order() {
            let block = &function.blocks[block];
            for &parameter in &block.parameters {
                let is_counted = counted.contains(function.type_of(parameter));
                roots[parameter] = is_counted.then_some(parameter);
            }
            for instruction in &block.instructions {
                let source = Source::of(instruction, function, types, counted);
                sources[instruction.result] = source;
                roots[instruction.result] = match source {
                    Source::Nothing => None,
                    Source::Alias(original) => roots[original],
                    Source::Fresh | Source::Read => Some(instruction.result),
                };
            }
        }
        Roots { roots, sources }
    }

    /// `None` for a value that holds no reference.
    pub fn of(&self, value: Value) -> Option<Value> {
        self.roots[value]
    }

    pub fn source(&self, instruction: &Instruction) -> Source {
        self.sources[instruction.result]
    }
}

/// Whether an instruction takes over a count of the argument at `position`.
///
/// `owned_by_callee` says the same of a parameter of a function that is called directly.
pub fn consumes(
    instruction: &Instruction,
    position: usize,
    roots: &Roots,
    externs: &PrimaryMap<ExternId, ExternData>,
    owned_by_callee: impl Fn(FunctionId, usize) -> bool,
) -> bool {
    match instruction.op {
        Op::Tuple | Op::Variant(_) => roots.source(instruction) == Source::Fresh,
        Op::New | Op::StoreGlobal(_) | Op::Forget | Op::Release => true,
        Op::SetField(_) | Op::InitField(_) => position == 1,
        Op::List(ListOp::Set | ListOp::Init) => position == 2,
        Op::Call(callee) => owned_by_callee(callee, position),
        Op::CallExtern(callee) => externs[callee].owned_parameters.contains(&(position as u32)),
        _ => false,
    }
}
