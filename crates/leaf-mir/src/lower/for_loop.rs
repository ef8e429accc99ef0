//! `for` loops over a range, a list or any other iterable.
//!
//! A collection is locked against structural change for as long as the loop runs. That is what
//! lets a loop over a list read its length once and its elements unchecked.

use leaf_hir::{
    Expr, ExprId, Name, PatternId, Primitive, StmtId, TargetId, TypeDef, lang_items, type_data,
};
use leaf_types::{Instance, Iteration, Ty, TyKind};

use super::flow::Label;
use super::jump::Enclosing;
use super::{Flow, Lowerer};
use crate::{BinaryOp, Comparison, ListOp, Op, Value, Values};

/// The methods of `Iterable` that the library's collections override.
const LOCK: &str = "lockForLoop";
const UNLOCK: &str = "unlockAfterLoop";

/// The methods of `str` that make a list, each with a generator of the same items.
const LAZY_FORMS: [(&str, &str); 3] =
    [("split", "splitLazily"), ("words", "wordsLazily"), ("lines", "linesLazily")];

/// What a running loop holds locked.
#[derive(Clone, Copy)]
pub(super) enum Lock {
    List(Value),
    /// Any other source that is, or may turn out to be, one of the library's collections.
    Iterable {
        source: Value,
        ty: Ty,
        item: Ty,
    },
}

/// The parts of a loop that do not depend on its source.
#[derive(Clone, Copy)]
pub(super) struct ForLoop {
    target: TargetId,
    pub(super) pattern: PatternId,
    pub(super) body: ExprId,
    pub(super) end: Label,
}

impl Lowerer<'_> {
    pub(super) fn for_(
        &mut self,
        stmt: StmtId,
        target: TargetId,
        pattern: PatternId,
        iterable: ExprId,
        body: ExprId,
    ) -> Flow {
        let for_loop = ForLoop { target, pattern, body, end: self.label("for.end") };
        if let Expr::Range { start, end, is_inclusive } = self.body[iterable] {
            let (first, last, ty) = self.range_ends(iterable, start, end)?;
            let round =
                |this: &mut Self, next, counter| this.round(for_loop, next, None, counter, ty);
            return if is_inclusive {
                self.count_through(first, last, ty, for_loop.end, round)
            } else {
                self.count_up_to(first, last, ty, for_loop.end, round)
            };
        }
        if let Expr::MethodCall { receiver, name, args, .. } = &self.body[iterable]
            && self.inference.coerced_ty(*receiver) == Ty::STR
            && let Some((_, lazy)) = LAZY_FORMS.iter().find(|form| form.0 == name.as_str())
        {
            let operands = [*receiver].into_iter().chain(args.iter().map(|arg| arg.value));
            let operands = operands.map(|operand| self.value(operand)).collect::<Flow<Values>>()?;
            self.at_expr(iterable);
            return self.walk_pieces(for_loop, lazy, &operands);
        }
        let source = self.value(iterable)?;
        let ty = self.inference.coerced_ty(iterable);
        self.at(|map| map.expr(iterable));
        if ty.kind() == TyKind::List {
            return self.walk_list(for_loop, source, ty.args()[0]);
        }
        let iteration = self.inference.iteration(stmt).expect("the checker resolves every loop");
        if self.only_yields_again(for_loop, iterable) {
            self.delegate_if_possible(source, for_loop.end)?;
        }
        self.walk_iterator(for_loop, source, ty, iteration)
    }

    /// Binds the loop's pattern to an item and runs its body.
    fn round(
        &mut self,
        for_loop: ForLoop,
        next: Label,
        lock: Option<Lock>,
        item: Value,
        ty: Ty,
    ) -> Flow {
        let ForLoop { target, pattern, body, end } = for_loop;
        self.enclosing.push(Enclosing { lock, ..Enclosing::loop_(target, next, end) });
        let result = self.scoped(|this| {
            let item = this.coerce(item, ty, this.inference.pattern_ty(pattern))?;
            this.destructure(pattern, item)?;
            this.effect(body)
        });
        self.enclosing.pop();
        result
    }

    /// Runs `round` for each number from `first` up to `stop`, and goes on at `end`. It is given
    /// the label that leads to the next round, and the number.
    pub(super) fn count_up_to(
        &mut self,
        first: Value,
        stop: Value,
        ty: Ty,
        end: Label,
        round: impl FnOnce(&mut Self, Label, Value) -> Flow,
    ) -> Flow {
        let header = self.builder.location;
        let test = self.label_taking("for.test", Some(ty));
        let next = self.label("for.step");
        self.jump(test, Some(first));
        let counter = self.enter_for_value(test)?;
        let is_below = self.builder.compare(Comparison::Less, counter, stop);
        self.require(is_below, "for.body", end);
        if round(self, next, counter).is_ok() {
            self.jump(next, None);
        }
        self.builder.location = header;
        self.path(next, test, |this| Ok(Some(this.successor(counter))));
        self.enter(end).map(drop)
    }

    /// As [`Self::count_up_to`], with `last` included. It may be the largest number of its type, so
    /// the test comes before the step.
    fn count_through(
        &mut self,
        first: Value,
        last: Value,
        ty: Ty,
        end: Label,
        round: impl FnOnce(&mut Self, Label, Value) -> Flow,
    ) -> Flow {
        let header = self.builder.location;
        let start = self.label_taking("for.body", Some(ty));
        let next = self.label("for.test");
        let has_any = self.builder.compare(Comparison::LessOrEqual, first, last);
        self.require(has_any, "for.start", end);
        self.jump(start, Some(first));
        let counter = self.enter_for_value(start)?;
        if round(self, next, counter).is_ok() {
            self.jump(next, None);
        }
        self.builder.location = header;
        self.path(next, start, |this| {
            let has_more = this.builder.compare(Comparison::Less, counter, last);
            this.require(has_more, "for.step", end);
            Ok(Some(this.successor(counter)))
        });
        self.enter(end).map(drop)
    }

    /// One more than a counter that is known to be below some other number.
    fn successor(&mut self, counter: Value) -> Value {
        let one = self.builder.bits(1, self.builder.type_of(counter));
        self.builder.binary(BinaryOp::WrappingAdd, counter, one)
    }

    fn walk_list(&mut self, for_loop: ForLoop, list: Value, element: Ty) -> Flow {
        let lock = Lock::List(list);
        self.lock(lock)?;
        let (zero, length) = (self.builder.int(0), self.length(list));
        self.count_up_to(zero, length, Ty::INT, for_loop.end, |this, next, index| {
            let item = this.emit(Op::List(ListOp::Get), &[list, index], element)?;
            this.round(for_loop, next, Some(lock), item, element)
        })?;
        self.unlock(lock)
    }

    /// Walks the pieces of a string with no list. Nothing else could have seen that list.
    fn walk_pieces(&mut self, for_loop: ForLoop, method: &str, operands: &[Value]) -> Flow {
        let lang = lang_items(self.db);
        let text = TypeDef::Struct(lang.primitive_struct(Primitive::Str));
        let pieces = self.call_method(text, method, &[], operands)?;
        let iterator = Ty::new(TyKind::Generator, &[Ty::STR, Ty::UNIT, Ty::NEVER]);
        let function = self.method(TypeDef::Struct(lang.generator), "next");
        let next = Instance { function, type_args: iterator.args().into() };
        let iteration = Iteration { item: Ty::STR, iter: None, iterator, next };
        self.walk_iterator(for_loop, pieces, iterator, &iteration)
    }

    fn walk_iterator(
        &mut self,
        for_loop: ForLoop,
        source: Value,
        ty: Ty,
        iteration: &Iteration,
    ) -> Flow {
        let header = self.builder.location;
        let item_ty = iteration.item;
        let is_lockable = iteration.iter.is_some() && self.may_be_collection(ty);
        let lock = is_lockable.then_some(Lock::Iterable { source, ty, item: item_ty });
        lock.map_or(Ok(()), |lock| self.lock(lock))?;
        let iterator = match &iteration.iter {
            Some(iter) => self.call_instance(iter.clone(), &[source])?,
            None => source,
        };

        let next = self.label("for.next");
        let start = self.label("for.body");
        let option = Ty::option(self.db, item_ty);
        self.jump(next, None);
        self.enter(next)?;
        let step = self.call_instance(iteration.next.clone(), &[iterator])?;
        self.branch_on_success(step, option, start, for_loop.end);
        self.path(start, next, |this| {
            let item = this.success(step, option)?;
            this.round(for_loop, next, lock, item, item_ty).map(|()| None)
        });
        self.builder.location = header;
        self.enter(for_loop.end)?;
        lock.map_or(Ok(()), |lock| self.unlock(lock))
    }

    /// Only a type of the library can have a lock.
    fn may_be_collection(&self, ty: Ty) -> bool {
        match ty.definition(self.db) {
            None | Some(TypeDef::Interface(_)) => true,
            Some(known) => {
                known.module(self.db).is_std(self.db)
                    && type_data(self.db, known).method(Name::new(LOCK)).is_some()
            }
        }
    }

    pub(super) fn lock(&mut self, lock: Lock) -> Flow {
        self.change_lock(lock, ListOp::Lock, LOCK)
    }

    pub(super) fn unlock(&mut self, lock: Lock) -> Flow {
        self.change_lock(lock, ListOp::Unlock, UNLOCK)
    }

    fn change_lock(&mut self, lock: Lock, on_list: ListOp, method: &str) -> Flow {
        match lock {
            Lock::List(list) => self.builder.effect(Op::List(on_list), &[list]),
            Lock::Iterable { source, ty, item } => {
                let iterable = TypeDef::Interface(lang_items(self.db).iterable);
                self.call_method(iterable, method, &[ty, item], &[source])?;
            }
        }
        Ok(())
    }
}
