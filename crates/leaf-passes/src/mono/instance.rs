//! Makes a concrete function from a template and its type arguments.
//!
//! Resolving looks only at the template's tables and needs the database. Instantiating copies the
//! body and needs nothing else, so it can run on any thread.

use cranelift_entity::{PrimaryMap, SecondaryMap};
use leaf_diagnostics::activity;
use leaf_hir::{BodyOwner, ClosureId, Db, Module};
use leaf_mir::{
    Callee, ClosureInstance, Function, FunctionId, Generator, Global, Op, Template, TemplateType,
    Type, UnaryOp, Value,
};
use leaf_types::Ty;

use super::calls::{Action, Callable};
use super::dispatch::{Class, Message, resume_signature};
use super::generate::Generated;
use super::types::TypeKey;
use super::{Item, Mono, Progress};

/// Code that has templates.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Source {
    Whole(BodyOwner),
    /// A module's top level without the statements that bind nothing.
    Bindings(Module),
}

impl Source {
    pub(super) fn owner(self) -> BodyOwner {
        match self {
            Source::Whole(owner) => owner,
            Source::Bindings(module) => BodyOwner::TopLevel(module),
        }
    }
}

/// A template with concrete type arguments.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Body {
    pub(super) source: Source,
    pub(super) closure: Option<ClosureId>,
    pub(super) args: Box<[Ty]>,
}

impl Body {
    pub(super) fn template<'db>(&self, db: &'db dyn Db) -> &'db Template {
        let templates = match self.source {
            Source::Whole(owner) => leaf_mir::templates(db, owner),
            Source::Bindings(module) => leaf_mir::binding_templates(db, module),
        };
        self.closure.map_or(&templates.main, |closure| &templates.closures[closure])
    }

    fn resolve_closure(&self, ClosureInstance { closure, type_args }: &ClosureInstance) -> Body {
        let args = type_args.iter().map(|ty| ty.substitute(&self.args)).collect();
        Body { source: self.source, closure: Some(*closure), args }
    }
}

/// A template, with what each entry of its tables means in one instance.
pub(super) struct ResolvedTemplate<'db> {
    function: &'db Function,
    name: String,
    types: PrimaryMap<Type, Type>,
    callees: PrimaryMap<FunctionId, Action>,
    globals: PrimaryMap<Global, Global>,
    generator: Option<Generator>,
}

impl<'db> Mono<'db> {
    pub(super) fn resolve_template(&mut self, body: &Body) -> ResolvedTemplate<'db> {
        let name = self.names.body(body);
        let name = self.names.functions.claim(name);
        let activity = activity(|| format!("monomorphising `{name}`"));
        let template = body.template(self.db);
        let function = &template.function;
        if !function.is_library() {
            self.origin = body.source.owner();
        }
        let types: PrimaryMap<Type, Type> =
            template.types.values().map(|ty| self.resolve_type(ty, body)).collect();
        let callees = template.callees.values().map(|it| self.resolve_callee(it, body)).collect();
        let globals = template.globals.values().map(|&global| self.global(global)).collect();
        let generator = template.is_generator.then(|| {
            let ty = self.types.source(types[function.result]);
            self.declare_generator(body, function, &name, ty)
        });
        drop(activity);
        ResolvedTemplate { function, name, types, callees, globals, generator }
    }

    pub(super) fn resolve_type(&mut self, ty: &TemplateType, body: &Body) -> Type {
        self.intern(match ty {
            TemplateType::Source(ty) => TypeKey::Source(ty.substitute(&body.args)),
            TemplateType::Cell(ty) => TypeKey::Cell(ty.substitute(&body.args)),
            TemplateType::Environment(closure) => {
                TypeKey::Environment(body.resolve_closure(closure))
            }
        })
    }

    fn resolve_callee(&mut self, callee: &Callee, body: &Body) -> Action {
        let concrete = |ty: &Ty| ty.substitute(&body.args);
        match callee {
            Callee::Function(function) => self.call(function.substitute(&body.args)),
            Callee::Closure(closure) => {
                Action::call(self.function(Item::Body(body.resolve_closure(closure))))
            }
            Callee::Value(ty) => self.call_virtual(concrete(ty), Message::Call),
            Callee::FunctionValue { function, ty } => {
                let callable = Callable::Function(function.substitute(&body.args));
                self.call_generated(Generated::FunctionValue(callable, concrete(ty)))
            }
            Callee::ConstructorValue { variant, ty } => {
                let ty = concrete(ty);
                let result = ty.as_function().expect("a constructor is a function").result;
                let callable = Callable::Constructor { ty: result, variant: variant.index };
                self.call_generated(Generated::FunctionValue(callable, ty))
            }
            Callee::ClosureValue { closure, ty } => {
                let (closure, ty) = (body.resolve_closure(closure), concrete(ty));
                let class = self.intern(TypeKey::Environment(closure.clone()));
                self.upcast_class(class, Class::Closure(closure, ty), ty)
            }
            Callee::Coerce { from, to } => self.conversion(concrete(from), concrete(to)),
            Callee::Format(ty) => self.format(concrete(ty)),
        }
    }

    /// Reserves the frame and the resume function that splitting a `gen fn` will fill in.
    fn declare_generator(&mut self, body: &Body, of: &Function, name: &str, ty: Ty) -> Generator {
        let signature = resume_signature(self.db, ty);
        let (sent, step) = (self.lower(signature.params[0]), self.lower(signature.result));
        let name = self.names.functions.claim(format!("{name}.resume"));
        let resume = Function::new(name, of.module, of.location, step);
        let resume = self.functions.push(Progress::Built(Box::new(resume)));
        let frame = self.intern(TypeKey::Frame(body.clone()));
        self.upcast_class(frame, Class::Frame(resume, ty), ty);
        Generator { frame, resume, sent, step }
    }
}

impl ResolvedTemplate<'_> {
    pub(super) fn instantiate(self) -> Function {
        let mut function = self.function.clone();
        function.result = self.types[function.result];
        for value in function.values.values_mut() {
            value.ty = self.types[value.ty];
        }
        for slot in function.slots.values_mut() {
            slot.ty = self.types[slot.ty];
        }
        self.rewrite_instructions(&mut function);
        Function { name: self.name, generator: self.generator, ..function }
    }

    /// Renumbers callees and globals, and removes the conversions that turn out to do nothing.
    fn rewrite_instructions(&self, function: &mut Function) {
        let Function { blocks, values, .. } = function;
        let mut originals = SecondaryMap::<Value, Option<Value>>::new();
        for block in blocks.values_mut() {
            block.instructions.retain_mut(|instruction| {
                let does_nothing = !self.rewrite(&mut instruction.op)
                    || matches!(instruction.op, Op::Unary(UnaryOp::Convert | UnaryOp::Wrap))
                        && values[instruction.arguments[0]].ty == values[instruction.result].ty;
                if does_nothing {
                    originals[instruction.result] = Some(instruction.arguments[0]);
                }
                !does_nothing
            });
        }
        if originals.is_empty() {
            return;
        }
        for used in blocks.values_mut().flat_map(|block| block.uses_mut()) {
            while let Some(original) = originals[*used] {
                *used = original;
            }
        }
    }

    /// Returns false if no operation is needed.
    fn rewrite(&self, op: &mut Op) -> bool {
        match op {
            Op::Call(callee) => match &self.callees[*callee] {
                Action::Op(resolved) => *op = resolved.clone(),
                Action::Identity => return false,
            },
            Op::LoadGlobal(global) | Op::StoreGlobal(global) => *global = self.globals[*global],
            _ => {}
        }
        true
    }
}
