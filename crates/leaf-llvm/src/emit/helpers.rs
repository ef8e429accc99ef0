//! Operations that need branches of their own.
//!
//! A release build writes each one in place. A debug build calls one copy a unit, which keeps its
//! functions to a few blocks and is most of why it compiles quickly.

use inkwell::module::Linkage;
use inkwell::values::BasicValueEnum;
use leaf_mir::{BinaryOp, Type, UnaryOp};

use super::symbols::make_local;
use super::{Emitter, Parts};
use crate::layout::CountedKind;

/// Those that can panic take a site as their last argument.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Helper {
    Binary(BinaryOp, Type, Type),
    /// With the type of its argument and of its result.
    Unary(UnaryOp, Type, Type),
    CheckIndex(Type),
    /// `(flag, message, site)`
    CheckSet,
    TextByte,
    BoxedTag(Type),
    Retain(CountedKind),
    Release(CountedKind),
    /// `(object, depth)`: frees an object and releases what it holds. It is always called.
    Drop(Type),
}

impl Helper {
    fn result(self) -> Type {
        match self {
            Helper::Binary(_, result, _) | Helper::Unary(_, _, result) => result,
            Helper::CheckIndex(_) | Helper::BoxedTag(_) => Type::INT,
            Helper::TextByte => Type::BYTE,
            Helper::CheckSet | Helper::Retain(_) | Helper::Release(_) | Helper::Drop(_) => {
                Type::UNIT
            }
        }
    }
}

impl<'ctx> Emitter<'_, 'ctx> {
    pub(super) fn helper(&self, helper: Helper, arguments: &[BasicValueEnum<'ctx>]) -> Parts<'ctx> {
        if self.options.optimize && !matches!(helper, Helper::Drop(_)) {
            return self.helper_body(helper, arguments).into_iter().collect();
        }
        let function = *self.helpers.borrow_mut().entry(helper).or_insert_with(|| {
            let results: Vec<_> = self.part_types(helper.result()).collect();
            let function =
                self.declare(&self.helper_name(helper), self.type_of_call(arguments, &results));
            make_local(function.as_global_value(), Linkage::Internal);
            function
        });
        self.results(self.call(function, arguments))
    }

    /// Defining one may ask for more.
    pub(super) fn define_helpers(&self) {
        let nth = |index| self.helpers.borrow().get_index(index).map(|(&helper, &it)| (helper, it));
        for (helper, function) in (0..).map_while(nth) {
            self.begin(function);
            if matches!(helper, Helper::Drop(_)) {
                self.mark(function, &["noinline"]);
            }
            let result = self.helper_body(helper, &function.get_params());
            self.return_parts(result.as_slice());
        }
    }

    fn helper_name(&self, helper: Helper) -> String {
        let name = |ty: Type| &self.program.types[ty].name;
        let noun = |kind| if kind == CountedKind::Text { "text" } else { "object" };
        match helper {
            Helper::Binary(op, left, right) if left == right => {
                format!("leaf.{op:?}.{}", name(left)).to_lowercase()
            }
            Helper::Binary(op, left, right) => {
                format!("leaf.{op:?}.{}.{}", name(left), name(right)).to_lowercase()
            }
            Helper::Unary(op, from, to) => {
                format!("leaf.{op:?}.{}.{}", name(from), name(to)).to_lowercase()
            }
            Helper::CheckIndex(ty) => format!("leaf.check_index.{}", name(ty)),
            Helper::CheckSet => "leaf.check_set".to_owned(),
            Helper::TextByte => "leaf.text_byte".to_owned(),
            Helper::BoxedTag(ty) => format!("leaf.tag.{}", name(ty)),
            Helper::Retain(kind) => format!("leaf.retain.{}", noun(kind)),
            Helper::Release(kind) => format!("leaf.release.{}", noun(kind)),
            Helper::Drop(ty) => format!("leaf.drop.{}", name(ty)),
        }
    }

    fn helper_body(
        &self,
        helper: Helper,
        arguments: &[BasicValueEnum<'ctx>],
    ) -> Option<BasicValueEnum<'ctx>> {
        let int = |index: usize| arguments[index].into_int_value();
        let pointer = |index: usize| arguments[index].into_pointer_value();
        let mut result = None;
        match helper {
            Helper::Binary(op, left, right) => {
                result = Some(self.checked_binary(op, (int(0), left), (int(1), right), pointer(2)))
            }
            Helper::Unary(op, from, to) => {
                result = Some(self.checked_unary(op, (arguments[0], from), to, pointer(1)))
            }
            Helper::CheckIndex(ty) => {
                result = Some(self.check_index((int(0), ty), int(1), pointer(2)))
            }
            Helper::TextByte => result = Some(self.text_byte(int(0), int(1), int(2))),
            Helper::BoxedTag(ty) => result = Some(self.boxed_tag(ty, pointer(0))),
            Helper::CheckSet => self.check_set(int(0), pointer(1), pointer(2)),
            Helper::Retain(kind) => self.retain_one(kind, arguments),
            Helper::Release(kind) => self.release_one(kind, arguments, self.word(0)),
            Helper::Drop(ty) => self.drop_object(ty, pointer(0), int(1)),
        }
        result.map(Into::into)
    }
}
