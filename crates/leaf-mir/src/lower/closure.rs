//! Lambdas and nested functions.
//!
//! Each is a template of its own, whose first parameter is an environment: an object with a field
//! for each captured variable. The field holds the variable's value, or its cell if it is shared.

use leaf_hir::{BodyOwner, ClosureId, Name, PatternId};
use leaf_types::{Ty, TyKind, generics};

use super::{Flow, Lowerer, Source};
use crate::{Callee, ClosureInstance, Op, Template, TemplateType, Value, Values};

pub(super) fn template(source: Source<'_>, id: ClosureId) -> Template {
    let closure = &source.body[id];
    let function = source.inference.closure_ty(id).as_function();
    let result = function.expect("the checker types every closure").result;
    let name = closure.name.map_or("lambda", Name::as_str);
    let location = source.location(|map| map.closure(id));
    let mut lowerer = Lowerer::new(source, name, location, result, closure.is_generator);

    let instance =
        ClosureInstance { closure: id, type_args: lowerer.params_in_scope(Some(id)).into() };
    let environment_type = lowerer.tables.types.id(TemplateType::Environment(instance));
    let environment = lowerer.named_parameter(environment_type, Some(Name::new("environment")));
    lowerer.environment = Some(environment);
    let mut captures = Vec::with_capacity(closure.captures.len());
    for (field, &local) in (0..).zip(&closure.captures) {
        let (ty, slot) = (lowerer.slot_type(local), lowerer.slot(local));
        let captured = lowerer.builder.emit(Op::GetField(field), &[environment], ty);
        lowerer.builder.store(slot, captured);
        lowerer.bring_into_scope(local);
        captures.push((source.body[local].name, ty));
    }

    let params: Vec<PatternId> = closure.params.iter().map(|param| param.pattern).collect();
    Template { captures, ..lowerer.finish(&params, |lowerer| lowerer.function_body(closure.body)) }
}

impl Lowerer<'_> {
    /// The type parameters that the code of a closure, or else of the body, can mention.
    fn params_in_scope(&self, closure: Option<ClosureId>) -> Vec<Ty> {
        let Some(closure) = closure else {
            return match self.source.owner {
                BodyOwner::Function(function) => generics(self.db, function).identity(),
                BodyOwner::Test(_) | BodyOwner::TopLevel(_) => Vec::new(),
            };
        };
        let mut params = self.params_in_scope(self.body[closure].parent);
        for (index, param) in (params.len() as u32..).zip(&self.body[closure].generics.params) {
            params.push(Ty::new(TyKind::Param { index, name: param.name }, &[]));
        }
        params
    }

    pub(super) fn closure_instance(&self, closure: ClosureId, own_args: &[Ty]) -> ClosureInstance {
        let mut type_args = self.params_in_scope(self.body[closure].parent);
        type_args.extend(own_args);
        ClosureInstance { closure, type_args: type_args.into() }
    }

    /// A new environment, except that a function which calls itself passes on its own.
    pub(super) fn environment(&mut self, instance: &ClosureInstance) -> Value {
        let ty = self.tables.types.id(TemplateType::Environment(instance.clone()));
        if let Some(own) = self.environment.filter(|&own| self.builder.type_of(own) == ty) {
            return own;
        }
        let mut fields = Values::new();
        for &local in &self.body[instance.closure].captures {
            let slot = self.slot(local);
            fields.push(self.builder.load(slot));
        }
        self.builder.emit(Op::New, &fields, ty)
    }

    pub(super) fn closure_value(
        &mut self,
        closure: ClosureId,
        own_args: &[Ty],
        ty: Ty,
    ) -> Flow<Value> {
        let closure = self.closure_instance(closure, own_args);
        let environment = self.environment(&closure);
        self.call(Callee::ClosureValue { closure, ty }, &[environment], ty)
    }
}
