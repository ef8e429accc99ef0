//! Emits instructions whose types are still generic, entering those in the template's tables.

use std::hash::Hash;

use cranelift_entity::{EntityRef, PrimaryMap};
use leaf_diagnostics::Span;
use leaf_hir::{self as hir, BodySourceMap, ExprId, GlobalId, Name, TypeDef, type_data};
use leaf_types::{Instance, Ty, result_ty};
use rustc_hash::FxHashMap;

use super::{Flow, Lowerer};
use crate::{Callee, FunctionId, Global, ListOp, Op, TemplateType, Type, Value};

/// Numbers distinct entries in the order of their first use.
pub(super) struct Table<Id: EntityRef, Entry> {
    pub(super) entries: PrimaryMap<Id, Entry>,
    ids: FxHashMap<Entry, Id>,
}

impl<Id: EntityRef, Entry: Clone + Eq + Hash> Table<Id, Entry> {
    fn new() -> Self {
        Table { entries: PrimaryMap::new(), ids: FxHashMap::default() }
    }

    pub(super) fn id(&mut self, entry: Entry) -> Id {
        *self.ids.entry(entry).or_insert_with_key(|entry| self.entries.push(entry.clone()))
    }
}

pub(super) struct Tables {
    pub(super) types: Table<Type, TemplateType>,
    pub(super) callees: Table<FunctionId, Callee>,
    pub(super) globals: Table<Global, GlobalId>,
}

impl Default for Tables {
    fn default() -> Tables {
        let mut tables =
            Tables { types: Table::new(), callees: Table::new(), globals: Table::new() };
        let primitives: [Ty; Type::PRIMITIVE_COUNT] =
            [Ty::NEVER, Ty::UNIT, Ty::BOOL, Ty::BYTE, Ty::INT, Ty::UINT, Ty::FLOAT, Ty::STR];
        for primitive in primitives {
            tables.ty(primitive);
        }
        tables
    }
}

impl Tables {
    pub(super) fn ty(&mut self, ty: Ty) -> Type {
        self.types.id(TemplateType::Source(ty))
    }
}

impl Lowerer<'_> {
    /// Sets the location of what is emitted next.
    pub(super) fn at(&mut self, span: impl FnOnce(&BodySourceMap) -> Span) {
        self.builder.location = self.source.location(span);
    }

    /// Moves to the operator or name of an expression, which is what its panics blame.
    pub(super) fn at_expr(&mut self, expr: ExprId) {
        self.at(|map| map.expr_name(expr));
    }

    /// Emits an operation. One that gives `never` does not finish.
    pub(super) fn emit(&mut self, op: Op, arguments: &[Value], ty: Ty) -> Flow<Value> {
        let result = self.tables.ty(ty);
        let value = self.builder.emit(op, arguments, result);
        if ty == Ty::NEVER { self.unreachable() } else { Ok(value) }
    }

    pub(super) fn length(&mut self, list: Value) -> Value {
        self.builder.emit(Op::List(ListOp::Length), &[list], Type::INT)
    }

    pub(super) fn call(&mut self, callee: Callee, arguments: &[Value], result: Ty) -> Flow<Value> {
        let callee = self.tables.callees.id(callee);
        self.emit(Op::Call(callee), arguments, result)
    }

    pub(super) fn call_instance(&mut self, instance: Instance, arguments: &[Value]) -> Flow<Value> {
        let result = result_ty(self.db, instance.function).substitute(&instance.type_args);
        self.call(Callee::Function(instance), arguments, result)
    }

    pub(super) fn call_function(
        &mut self,
        function: hir::FunctionId,
        type_args: &[Ty],
        arguments: &[Value],
    ) -> Flow<Value> {
        self.call_instance(Instance { function, type_args: type_args.into() }, arguments)
    }

    /// Calls one of the functions that the prelude keeps for the compiler.
    pub(super) fn call_prelude(
        &mut self,
        name: &str,
        type_args: &[Ty],
        arguments: &[Value],
    ) -> Flow<Value> {
        let function = hir::prelude_function(self.db, name)
            .unwrap_or_else(|| panic!("the prelude must declare `{name}`"));
        self.call_function(function, type_args, arguments)
    }

    /// Calls a method of one of the prelude's types.
    pub(super) fn call_method(
        &mut self,
        owner: TypeDef,
        name: &str,
        type_args: &[Ty],
        arguments: &[Value],
    ) -> Flow<Value> {
        self.call_function(self.method(owner, name), type_args, arguments)
    }

    pub(super) fn method(&self, owner: TypeDef, name: &str) -> hir::FunctionId {
        type_data(self.db, owner)
            .method(Name::new(name))
            .unwrap_or_else(|| panic!("the prelude must declare `{}.{name}`", owner.name(self.db)))
    }

    pub(super) fn coerce(&mut self, value: Value, from: Ty, to: Ty) -> Flow<Value> {
        if from == to { Ok(value) } else { self.call(Callee::Coerce { from, to }, &[value], to) }
    }
}
