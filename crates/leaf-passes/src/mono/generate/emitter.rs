//! A function builder that speaks of source types, and asks for whatever its calls need.

use std::ops::{Deref, DerefMut};

use leaf_hir::{Db, Name};
use leaf_mir::{Builder, Comparison, Exit, Function, Location, Op, Value};
use leaf_types::{Instance, Ty};

use crate::mono::Mono;
use crate::mono::calls::{Action, Signature, prelude};

pub(super) struct Emitter<'a, 'db> {
    pub(super) db: &'db dyn Db,
    pub(super) mono: &'a mut Mono<'db>,
    builder: Builder,
}

impl<'a, 'db> Emitter<'a, 'db> {
    pub(super) fn new(mono: &'a mut Mono<'db>, name: String, result: Ty) -> Self {
        let name = mono.names.functions.claim(name);
        let module = Name::new("std.generated");
        let function = Function::new(name, module, Location::CALLER, mono.lower(result));
        Emitter { db: mono.db, mono, builder: Builder::new(function) }
    }

    /// Starts a function that is named as a method of `ty`.
    pub(super) fn method(mono: &'a mut Mono<'db>, ty: Ty, name: &str, result: Ty) -> Self {
        let name = mono.names.member(ty, name);
        Emitter::new(mono, name, result)
    }

    pub(super) fn finish(self) -> Function {
        self.builder.finish()
    }

    pub(super) fn finish_with(mut self, result: Value) -> Function {
        self.return_(result);
        self.finish()
    }

    /// Adds a parameter.
    pub(super) fn input(&mut self, name: &str, ty: Ty) -> Value {
        let value = self.builder.parameter(self.mono.lower(ty));
        self.function.values[value].name = Some(Name::new(name));
        value
    }

    pub(super) fn inputs(&mut self, types: &[Ty]) -> Vec<Value> {
        types.iter().map(|&ty| self.builder.parameter(self.mono.lower(ty))).collect()
    }

    pub(super) fn ty(&self, value: Value) -> Ty {
        self.mono.types.source(self.type_of(value))
    }

    pub(super) fn op(&mut self, op: Op, arguments: &[Value], ty: Ty) -> Value {
        self.builder.emit(op, arguments, self.mono.lower(ty))
    }

    pub(super) fn apply(&mut self, action: Action, arguments: &[Value], ty: Ty) -> Value {
        match action {
            Action::Op(op) => self.op(op, arguments, ty),
            Action::Identity => arguments[0],
        }
    }

    pub(super) fn call(&mut self, function: Instance, arguments: &[Value]) -> Value {
        let result = Signature::of(self.db, &function).result;
        let action = self.mono.call(function);
        self.apply(action, arguments, result)
    }

    /// Calls a function of the prelude that is not generic.
    pub(super) fn call_prelude(&mut self, name: &str, arguments: &[Value]) -> Value {
        self.call(prelude(self.db, name, &[]), arguments)
    }

    pub(super) fn convert(&mut self, value: Value, to: Ty) -> Value {
        let action = self.mono.conversion(self.ty(value), to);
        self.apply(action, &[value], to)
    }

    pub(super) fn tag(&mut self, value: Value) -> Value {
        self.op(Op::Tag, &[value], Ty::INT)
    }

    pub(super) fn is_variant(&mut self, value: Value, variant: u32) -> Value {
        let (tag, wanted) = (self.tag(value), self.int(variant.into()));
        self.compare(Comparison::Equal, tag, wanted)
    }

    /// Goes on if the condition holds, and otherwise returns what `result` emits.
    pub(super) fn return_unless(
        &mut self,
        condition: Value,
        result: impl FnOnce(&mut Self) -> Value,
    ) {
        let (leave, next) = (self.add_block("leave"), self.add_block("next"));
        self.branch(condition, next, leave);
        self.switch_to(leave);
        let result = result(self);
        self.return_(result);
        self.switch_to(next);
    }

    pub(super) fn panic(&mut self, message: &'static str) {
        self.terminate(Exit::Panic(message), None, Vec::new());
    }
}

impl Deref for Emitter<'_, '_> {
    type Target = Builder;

    fn deref(&self) -> &Builder {
        &self.builder
    }
}

impl DerefMut for Emitter<'_, '_> {
    fn deref_mut(&mut self) -> &mut Builder {
        &mut self.builder
    }
}
