//! The meaning of each function that `std.intrinsics` declares.

use leaf_mir::{BinaryOp, ListOp, Op, StrOp, UnaryOp};
use leaf_types::{Ty, TyKind};

use super::Mono;
use super::calls::Action;
use super::dispatch::Message;
use super::generate::Style;

impl Mono<'_> {
    pub(super) fn intrinsic(&mut self, name: &str, args: &[Ty]) -> Action {
        match name {
            "resume" => self.call_virtual(Ty::new(TyKind::Generator, args), Message::Resume),
            "debugText" => self.text(Style::Debug, args[0]),
            "itemText" => self.text(Style::Plain, args[0]),
            _ => Action::Op(operation(name)),
        }
    }
}

fn operation(name: &str) -> Op {
    match name {
        "wrappingAdd" => Op::Binary(BinaryOp::WrappingAdd),
        "wrappingSubtract" => Op::Binary(BinaryOp::WrappingSubtract),
        "wrappingMultiply" => Op::Binary(BinaryOp::WrappingMultiply),
        "wrappingShiftLeft" => Op::Binary(BinaryOp::WrappingShiftLeft),
        "wrappingShiftRight" => Op::Binary(BinaryOp::WrappingShiftRight),
        "addOverflows" => Op::Binary(BinaryOp::AddOverflows),
        "subtractOverflows" => Op::Binary(BinaryOp::SubtractOverflows),
        "multiplyOverflows" => Op::Binary(BinaryOp::MultiplyOverflows),
        "multiplyHigh" => Op::Binary(BinaryOp::MultiplyHigh),

        "convert" => Op::Unary(UnaryOp::Convert),
        "wrap" => Op::Unary(UnaryOp::Wrap),
        "reinterpret" => Op::Unary(UnaryOp::Reinterpret),
        "countOnes" => Op::Unary(UnaryOp::CountOnes),
        "leadingZeros" => Op::Unary(UnaryOp::LeadingZeros),
        "trailingZeros" => Op::Unary(UnaryOp::TrailingZeros),
        "swapBytes" => Op::Unary(UnaryOp::SwapBytes),
        "abs" => Op::Unary(UnaryOp::Abs),
        "sqrt" => Op::Unary(UnaryOp::Sqrt),
        "floor" => Op::Unary(UnaryOp::Floor),
        "ceil" => Op::Unary(UnaryOp::Ceil),
        "round" => Op::Unary(UnaryOp::Round),

        "address" => Op::Address,
        "checkIndex" => Op::CheckIndex,
        "site" => Op::Site,
        "hashSeed" => Op::HashSeed,

        "listNew" => Op::List(ListOp::New),
        "listLength" => Op::List(ListOp::Length),
        "listSetLength" => Op::List(ListOp::SetLength),
        "listCapacity" => Op::List(ListOp::Capacity),
        "listSetCapacity" => Op::List(ListOp::SetCapacity),
        "listGet" => Op::List(ListOp::Get),
        "listSet" => Op::List(ListOp::Set),
        "listTake" => Op::List(ListOp::Take),
        "listInit" => Op::List(ListOp::Init),
        "listMove" => Op::List(ListOp::Move),
        "listLock" => Op::List(ListOp::Lock),
        "listUnlock" => Op::List(ListOp::Unlock),
        "listIsLocked" => Op::List(ListOp::IsLocked),
        "listChanges" => Op::List(ListOp::Changes),
        "listNoteChange" => Op::List(ListOp::NoteChange),

        "strLength" => Op::Str(StrOp::Length),
        "strByte" => Op::Str(StrOp::Byte),
        "strLow" => Op::Str(StrOp::Low),
        "strHigh" => Op::Str(StrOp::High),
        "strFromWords" => Op::Str(StrOp::FromWords),

        _ => panic!("`std.intrinsics` declares `{name}`, which the compiler does not know"),
    }
}
