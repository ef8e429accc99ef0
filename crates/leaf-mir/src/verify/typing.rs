//! The type of every operation.

use super::{Fault, fault};
use crate::analysis::Cfg;
use crate::{
    BinaryOp, Constant, Exit, Function, Instruction, ListOp, Op, Program, StrOp, Terminator, Type,
    TypeKind, UnaryOp, Value,
};

pub(super) fn check(program: &Program, function: &Function, cfg: &Cfg) -> Result<(), Fault> {
    let typing = Typing { program, function };
    for &block in cfg.order() {
        let data = &function.blocks[block];
        for (position, instruction) in data.instructions.iter().enumerate() {
            if typing.accepts(instruction) != Some(true) {
                let op = &instruction.op;
                return fault(block, format!("instruction {position}, {op:?}, is ill typed"));
            }
        }
        if !typing.accepts_terminator(&data.terminator) {
            return fault(block, "the terminator is ill typed");
        }
    }
    Ok(())
}

struct Typing<'p> {
    program: &'p Program,
    function: &'p Function,
}

impl Typing<'_> {
    fn types_of(&self, values: &[Value]) -> Vec<Type> {
        values.iter().map(|&value| self.function.type_of(value)).collect()
    }

    /// The type of a generator's `Y` (variant 0) or `R` (variant 1).
    fn step_payload(&self, variant: usize) -> Option<Type> {
        Some(self.program.types.variants(self.function.generator?.step)[variant].fields[0])
    }

    fn accepts_terminator(&self, terminator: &Terminator) -> bool {
        let operand = terminator.operand.map(|value| self.function.type_of(value));
        let edges = terminator.edges.len();
        let is_shaped = match &terminator.exit {
            Exit::Jump => edges == 1 && operand.is_none(),
            Exit::Branch => edges == 2 && operand == Some(Type::BOOL),
            Exit::Switch(keys) => {
                edges == keys.len() + 1 && operand.is_some_and(|ty| ty.bounds().is_some())
            }
            Exit::Return => {
                edges == 0 && operand == self.step_payload(1).or(Some(self.function.result))
            }
            Exit::Yield => edges == 1 && operand.is_some() && operand == self.step_payload(0),
            Exit::Panic(_) | Exit::Unreachable => edges == 0,
        };
        is_shaped
            && terminator.edges.iter().all(|edge| {
                let parameters = &self.function.blocks[edge.target].parameters;
                self.types_of(&edge.arguments) == self.types_of(parameters)
            })
    }

    /// `None` means that an argument, field or variant does not exist.
    fn accepts(&self, instruction: &Instruction) -> Option<bool> {
        let (program, types) = (self.program, &self.program.types);
        let arguments = self.types_of(&instruction.arguments);
        let result = self.function.type_of(instruction.result);
        let is = |parameters: &[Type], gives: Type| arguments == parameters && result == gives;
        let first = arguments.first().copied();
        let field = |index: &u32| Some(types.fields(first?).get(*index as usize)?.ty);
        let payload = |ty, index: &u32| Some(&types.variants(ty).get(*index as usize)?.fields);
        let is_dynamic = |ty: Type| types[ty].kind == TypeKind::Dynamic;
        let is_class = |ty: Type| types.role(ty).is_some() || types.element(ty).is_some();
        let is_call_of = |callee: &Function, skipped: usize| {
            // A generator's `resume` has no parameters to compare until it is split.
            callee.blocks.is_empty()
                || self.types_of(&instruction.arguments[skipped..]).into_iter().eq(callee
                    .parameters()
                    .iter()
                    .skip(skipped)
                    .map(|&it| callee.type_of(it)))
                    && result == callee.result
        };
        Some(match &instruction.op {
            Op::Const(constant) => arguments.is_empty() && constant_fits(constant, result),
            Op::ConstList(items) => {
                let element = types.element(result)?;
                items.iter().all(|item| constant_fits(item, element))
            }
            Op::Binary(op) => accepts_binary(*op, first?, *arguments.get(1)?, result),
            Op::Unary(op) => arguments.len() == 1 && accepts_unary(*op, first?, result),
            Op::Compare(_) => {
                let (left, right) = (first?, *arguments.get(1)?);
                let are_alike = left == right && matches!(left, Type::FLOAT | Type::BOOL);
                result == Type::BOOL && (are_alike || left.is_integer() && right.is_integer())
            }
            Op::Tuple => types[result].kind == TypeKind::Tuple(arguments),
            Op::Project(index) | Op::TakePart(index) => match &types[first?].kind {
                TypeKind::Tuple(elements) => *elements.get(*index as usize)? == result,
                _ => false,
            },
            Op::Variant(index) => *payload(result, index)? == arguments,
            Op::Tag => matches!(types[first?].kind, TypeKind::Enum { .. }) && result == Type::INT,
            Op::Payload { variant, field } => {
                *payload(first?, variant)?.get(*field as usize)? == result
            }
            Op::New => types.role(result).is_some() && types.parts(result) == arguments,
            Op::GetField(index) | Op::TakeField(index) => is(&[first?], field(index)?),
            Op::SetField(index) | Op::InitField(index) => is(&[first?, field(index)?], Type::UNIT),
            Op::Upcast => (is_class(first?) || is_dynamic(first?)) && is_dynamic(result),
            Op::Downcast => is_dynamic(first?) && is_class(result),
            Op::IsClass(class) => is_dynamic(first?) && is_class(*class) && result == Type::BOOL,
            Op::Address => {
                (is_class(first?) || is_dynamic(first?) || types.is_boxed_enum(first?))
                    && result == Type::UINT
            }
            Op::Within => arguments == [first?, Type::UINT] && types.is_boxed_enum(result),
            Op::List(ListOp::New) => arguments.is_empty() && types.element(result).is_some(),
            Op::List(op) => {
                let (parameters, gives) = list_signature(*op, first?, types.element(first?)?);
                is(&parameters, gives)
            }
            Op::Str(StrOp::Length) => is(&[Type::STR], Type::INT),
            Op::Str(StrOp::Byte) => is(&[Type::STR, Type::INT], Type::BYTE),
            Op::Str(StrOp::Low | StrOp::High) => is(&[Type::STR], Type::UINT),
            Op::Str(StrOp::FromWords) => is(&[Type::UINT, Type::UINT], Type::STR),
            Op::CheckIndex => first?.is_integer() && is(&[first?, Type::INT], Type::INT),
            Op::Call(callee) => is_call_of(&program.functions[*callee], 0),
            Op::CallVirtual(selector) => {
                let mut targets = program.selectors[*selector].targets.iter();
                is_dynamic(first?)
                    && targets.all(|it| is_call_of(&program.functions[it.function], 1))
            }
            Op::CallExtern(callee) => program.externs.is_valid(*callee),
            Op::LoadSlot(slot) => is(&[], self.function.slots[*slot].ty),
            Op::StoreSlot(slot) | Op::Show(slot) => {
                is(&[self.function.slots[*slot].ty], Type::UNIT)
            }
            Op::EndSlot(_) => is(&[], Type::UNIT),
            Op::LoadGlobal(global) => is(&[], program.globals[*global].ty),
            Op::StoreGlobal(global) => is(&[program.globals[*global].ty], Type::UNIT),
            Op::Sent => is(&[], payload(self.function.generator?.sent, &1)?[0]),
            Op::CanYieldAll => is(&[first?], Type::BOOL),
            Op::Site | Op::HashSeed => is(&[], Type::UINT),
            Op::YieldAll | Op::KeepAlive | Op::Forget | Op::Retain | Op::Release => {
                is(&[first?], Type::UNIT)
            }
        })
    }
}

fn is_number(ty: Type) -> bool {
    ty.is_integer() || ty == Type::FLOAT
}

fn constant_fits(constant: &Constant, ty: Type) -> bool {
    match (constant, ty) {
        (Constant::Bits(bits), Type::BOOL) => *bits <= 1,
        (Constant::Bits(bits), Type::BYTE) => *bits <= u8::MAX.into(),
        (Constant::Bits(_), _) => is_number(ty),
        (Constant::Str(_), _) => ty == Type::STR,
        (Constant::Vacant, _) => true,
    }
}

fn accepts_binary(op: BinaryOp, left: Type, right: Type, result: Type) -> bool {
    use BinaryOp::*;
    let is_uniform = left == right && left == result;
    match op {
        Add | Subtract | Multiply | Divide | Remainder => is_uniform && is_number(left),
        And | Or | Xor => is_uniform && left.bounds().is_some(),
        WrappingAdd | WrappingSubtract | WrappingMultiply => is_uniform && left.is_integer(),
        ExactAdd | ExactSubtract | ExactMultiply => is_uniform && left.is_integer(),
        NaturalDivide | NaturalRemainder => is_uniform && left == Type::INT,
        MultiplyHigh => is_uniform && left == Type::UINT,
        ShiftLeft | ShiftRight | WrappingShiftLeft | WrappingShiftRight => {
            left.is_integer() && right.is_integer() && result == left
        }
        AddOverflows | SubtractOverflows | MultiplyOverflows => {
            left.is_integer() && left == right && result == Type::BOOL
        }
    }
}

fn accepts_unary(op: UnaryOp, argument: Type, result: Type) -> bool {
    use UnaryOp::*;
    match op {
        Negate => is_number(argument) && argument == result,
        Likely => argument == Type::BOOL && result == Type::BOOL,
        Not => argument.bounds().is_some() && argument == result,
        Convert => is_number(argument) && is_number(result),
        Wrap => argument.bounds().is_some() && result.is_integer(),
        Reinterpret => {
            matches!((argument, result), (Type::FLOAT, Type::UINT) | (Type::UINT, Type::FLOAT))
        }
        CountOnes | LeadingZeros | TrailingZeros => argument.is_integer() && result == Type::INT,
        SwapBytes => argument == Type::UINT && result == Type::UINT,
        Abs | Sqrt | Floor | Ceil | Round => argument == Type::FLOAT && result == Type::FLOAT,
    }
}

fn list_signature(op: ListOp, list: Type, element: Type) -> (Vec<Type>, Type) {
    use ListOp::*;
    match op {
        New => (vec![], list),
        Length | Capacity | Changes => (vec![list], Type::INT),
        SetLength | SetCapacity => (vec![list, Type::INT], Type::UNIT),
        Get | Take => (vec![list, Type::INT], element),
        Set | Init => (vec![list, Type::INT, element], Type::UNIT),
        Move => (vec![list, Type::INT, list, Type::INT, Type::INT], Type::UNIT),
        Lock | Unlock | NoteChange => (vec![list], Type::UNIT),
        IsLocked => (vec![list], Type::BOOL),
    }
}
