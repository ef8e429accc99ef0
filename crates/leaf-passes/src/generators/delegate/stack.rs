//! The explicit stack of a generator into which others were merged.

use leaf_mir::{
    BinaryOp, Block, Builder, Comparison, Exit, ListOp, Name, Op, Terminator, Type, TypeKind,
    Types, Value, Variant,
};

use super::Continuation;
use super::subtrees::Subtrees;
use crate::edit::demote;

/// About as deep as the machine stack would have allowed.
const DEEPEST_STACK: i64 = 1 << 24;
const FIRST_CAPACITY: i64 = 16;

/// A list with one variant for each continuation.
pub(super) struct Stack<'b> {
    subtrees: Subtrees,
    builder: &'b mut Builder,
    list: Value,
    entry: Type,
}

impl<'b> Stack<'b> {
    pub(super) fn new(
        builder: &'b mut Builder,
        types: &mut Types,
        all: &[Continuation],
    ) -> Stack<'b> {
        let subtrees = Subtrees::find(&builder.function, types);
        let stored = |&value: &Value| {
            if subtrees.root_of(value).is_some() { Type::UINT } else { builder.type_of(value) }
        };
        let variant = |(number, continuation): (usize, &Continuation)| Variant {
            name: format!("After{number}"),
            fields: continuation.live.iter().map(stored).collect(),
        };
        let variants = all.iter().enumerate().map(variant).collect();
        let name = format!("{}.continuation", builder.function.name);
        let entry = types.add(name.clone(), TypeKind::Enum { variants, boxed: false });
        let list = types.add(format!("List[{name}]"), TypeKind::List(entry));
        builder.switch_to(Block::ENTRY);
        let list = builder.emit(Op::List(ListOp::New), &[], list);
        builder.function.values[list].name = Some(Name::new("stack"));
        Stack { subtrees, builder, list, entry }
    }

    pub(super) fn connect(mut self, continuations: &[Continuation]) {
        let function = &mut self.builder.function;
        let slots = demote(function, continuations.iter().flat_map(|it| it.live.iter().copied()));
        let unwind = function.add_block("unwind");
        for block in function.blocks.values_mut().filter(|it| it.terminator.exit == Exit::Return) {
            block.terminator = Terminator::jump(unwind, block.terminator.location);
        }
        self.builder.switch_to(unwind);
        let popped = self.pop_or_return();
        let dispatch = self.builder.block;

        let mut cases = Vec::new();
        for (continuation, variant) in continuations.iter().zip(0..) {
            let saved = continuation
                .live
                .iter()
                .filter_map(|&it| Some((slots[it]?, self.subtrees.root_of(it))));
            let saved: Vec<_> = saved.collect();
            self.builder.switch_to(continuation.leaves);
            let jump = self.builder.function.blocks[continuation.leaves].terminator.clone();
            let save = |&(slot, root): &(_, Option<Value>)| {
                let value = self.builder.load(slot);
                root.map_or(value, |_| self.builder.emit(Op::Address, &[value], Type::UINT))
            };
            let values: Vec<_> = saved.iter().map(save).collect();
            let entry = self.builder.emit(Op::Variant(variant), &values, self.entry);
            self.push(entry);
            self.builder.function.blocks[self.builder.block].terminator = jump;

            let restore = self.builder.add_block("restore");
            self.builder.switch_to(restore);
            for ((slot, root), field) in saved.into_iter().zip(0..) {
                let ty = self.builder.function.slots[slot].ty;
                let stored = if root.is_some() { Type::UINT } else { ty };
                let part = self.builder.emit(Op::Payload { variant, field }, &[popped], stored);
                let value =
                    root.map_or(part, |root| self.builder.emit(Op::Within, &[root, part], ty));
                self.builder.store(slot, value);
            }
            self.builder.jump(continuation.resumes, &[]);
            cases.push((variant.into(), restore));
        }
        self.builder.switch_to(dispatch);
        let tag = self.builder.emit(Op::Tag, &[popped], Type::INT);
        if let Some((_, last)) = cases.pop() {
            self.builder.switch(tag, &cases, last);
        }
    }

    fn ask(&mut self, op: ListOp) -> Value {
        self.builder.emit(Op::List(op), &[self.list], Type::INT)
    }

    fn branch_on(
        &mut self,
        comparison: Comparison,
        a: Value,
        b: Value,
        labels: [&'static str; 2],
    ) -> [Block; 2] {
        let [yes, no] = labels.map(|label| self.builder.add_block(label));
        let condition = self.builder.compare(comparison, a, b);
        self.builder.branch(condition, yes, no);
        [yes, no]
    }

    fn push(&mut self, entry: Value) {
        let (length, capacity) = (self.ask(ListOp::Length), self.ask(ListOp::Capacity));
        let [full, room] = self.branch_on(Comparison::Equal, length, capacity, ["full", "push"]);

        self.builder.switch_to(full);
        let limit = self.builder.int(DEEPEST_STACK);
        let [grow, overflow] =
            self.branch_on(Comparison::Less, length, limit, ["grow", "overflow"]);
        self.builder.switch_to(overflow);
        self.builder.terminate(Exit::Panic("stack overflow"), None, Vec::new());
        self.builder.switch_to(grow);
        let extra = self.builder.int(FIRST_CAPACITY);
        let doubled = self.builder.binary(BinaryOp::WrappingAdd, length, length);
        let larger = self.builder.binary(BinaryOp::WrappingAdd, doubled, extra);
        self.builder.effect(Op::List(ListOp::SetCapacity), &[self.list, larger]);
        self.builder.jump(room, &[]);

        self.builder.switch_to(room);
        self.builder.effect(Op::List(ListOp::Init), &[self.list, length, entry]);
        self.resize(length, 1);
    }

    fn pop_or_return(&mut self) -> Value {
        let (length, zero) = (self.ask(ListOp::Length), self.builder.int(0));
        let [done, pop] = self.branch_on(Comparison::Equal, length, zero, ["done", "pop"]);
        self.builder.switch_to(done);
        let unit = self.builder.unit();
        self.builder.return_(unit);
        self.builder.switch_to(pop);
        let last = self.resize(length, -1);
        self.builder.emit(Op::List(ListOp::Take), &[self.list, last], self.entry)
    }

    fn resize(&mut self, length: Value, change: i64) -> Value {
        let change = self.builder.int(change);
        let length = self.builder.binary(BinaryOp::WrappingAdd, length, change);
        self.builder.effect(Op::List(ListOp::SetLength), &[self.list, length]);
        length
    }
}
