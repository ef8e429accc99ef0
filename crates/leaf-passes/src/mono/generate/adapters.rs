//! Small functions that stand between a call and the function that it names.

use leaf_mir::{Function, Op};
use leaf_types::{Instance, Ty};

use super::emitter::Emitter;
use crate::mono::Mono;
use crate::mono::calls::{Callable, Signature};
use crate::mono::dispatch::Class;
use crate::mono::types::TypeKey;

pub(super) fn widened(mono: &mut Mono<'_>, method: &Instance, own: &Instance) -> Function {
    let (expected, actual) = (Signature::of(mono.db, method), Signature::of(mono.db, own));
    let name = mono.names.instance(method);
    let mut code = Emitter::new(mono, name, expected.result);
    let given = code.inputs(&expected.params);
    let arguments: Vec<_> =
        given.iter().zip(actual.params).map(|(&value, ty)| code.convert(value, ty)).collect();
    let call = code.mono.call_exactly(own);
    let result = code.apply(call, &arguments, actual.result);
    let result = code.convert(result, expected.result);
    code.finish_with(result)
}

pub(super) fn absent(mono: &mut Mono<'_>, function: &Instance) -> Function {
    let signature = Signature::of(mono.db, function);
    let name = mono.names.instance(function);
    let mut code = Emitter::new(mono, name, signature.result);
    code.inputs(&signature.params);
    code.panic("a function was called on the type `never`, which has none");
    code.finish()
}

pub(super) fn foreign(mono: &mut Mono<'_>, function: &Instance) -> Function {
    let signature = Signature::of(mono.db, function);
    let name = mono.names.instance(function);
    let mut code = Emitter::new(mono, name, signature.result);
    let mut arguments = code.inputs(&signature.params);
    for (argument, ty) in arguments.iter_mut().zip(signature.params) {
        if ty == Ty::STR {
            *argument = code.call_prelude("toCString", &[*argument]);
        }
    }
    let call = code.mono.call_extern(function.function);
    let result = code.apply(call, &arguments, signature.result);
    code.finish_with(result)
}

pub(super) fn function_value(mono: &mut Mono<'_>, callable: Callable, ty: Ty) -> Function {
    let name = mono.callable_name(&callable) + ".as-value";
    let class = mono.intern(TypeKey::Callable(callable.clone()));
    let upcast = mono.upcast_class(class, Class::Callable(callable, ty), ty);
    let mut code = Emitter::new(mono, name, ty);
    let object = code.emit(Op::New, &[], class);
    let value = code.apply(upcast, &[object], ty);
    code.finish_with(value)
}
