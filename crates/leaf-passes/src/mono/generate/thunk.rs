//! The function by which one class answers one virtual call.
//!
//! That is the class's own function if it fits the call exactly. Otherwise it is a thunk, which
//! unwraps the receiver and converts the arguments and the result.

use leaf_hir::{TypeDef, function_data};
use leaf_mir::{FunctionId, Op, Type};
use leaf_types::{Implementation, Instance, Ty, TyKind, conformance, implementation};

use super::Style;
use super::emitter::Emitter;
use crate::mono::calls::{Action, Callable, Signature};
use crate::mono::dispatch::{Class, Message, resume_signature};
use crate::mono::{Item, Mono, Progress};

/// How the code that does the work wants the object.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Receiver {
    Itself,
    Unboxed(Ty),
    Upcast(Ty),
    NotAtAll,
}

struct Answer {
    receiver: Receiver,
    action: Action,
    /// Without the receiver.
    signature: Signature,
}

impl Class {
    /// The source type of its values, and how to get one from an object.
    fn as_value(&self) -> (Ty, Receiver) {
        match *self {
            Class::Object(ty) => (ty, Receiver::Itself),
            Class::Box(ty) => (ty, Receiver::Unboxed(ty)),
            Class::Frame(_, ty) | Class::Closure(_, ty) | Class::Callable(_, ty) => {
                (ty, Receiver::Upcast(ty))
            }
        }
    }
}

impl Mono<'_> {
    /// The target for a message that is sent through `dynamic`. A thunk gets the given name.
    pub(in crate::mono) fn target(
        &mut self,
        class: Type,
        objects: Class,
        dynamic: Ty,
        message: &Message,
        name: String,
    ) -> FunctionId {
        let expected = message.signature(self.db, dynamic);
        let Answer { receiver, action, signature } = self.answer(objects, dynamic, message);
        if let Action::Op(Op::Call(function)) = action
            && receiver == Receiver::Itself
            && signature == expected
        {
            return function;
        }

        let mut code = Emitter::new(self, name, expected.result);
        let object = code.parameter(class);
        let given = code.inputs(&expected.params);
        let receiver = match receiver {
            Receiver::Itself => Some(object),
            Receiver::Unboxed(ty) => Some(code.op(Op::GetField(0), &[object], ty)),
            Receiver::Upcast(ty) => Some(code.op(Op::Upcast, &[object], ty)),
            Receiver::NotAtAll => None,
        };
        let converted = given.iter().zip(signature.params).map(|(&it, ty)| code.convert(it, ty));
        let arguments: Vec<_> = receiver.into_iter().chain(converted).collect();
        let result = code.apply(action, &arguments, signature.result);
        let result = code.convert(result, expected.result);
        let thunk = code.finish_with(result);
        self.functions.push(Progress::Built(Box::new(thunk)))
    }

    fn answer(&mut self, objects: Class, dynamic: Ty, message: &Message) -> Answer {
        let db = self.db;
        let (ty, as_value) = objects.as_value();
        let (receiver, action, signature) = match (message, objects) {
            (Message::Method(method), Class::Frame(..)) => {
                // One that returns `never` is iterable only after a conversion to this type.
                let iterable = Ty::new(TyKind::Generator, &[ty.args()[0], Ty::UNIT, Ty::NEVER]);
                self.upcast_dynamic(ty, iterable);
                return self.answer_method(iterable, Receiver::Upcast(iterable), method);
            }
            (Message::Method(method), _) => return self.answer_method(ty, as_value, method),
            (Message::DebugText, _) => {
                (as_value, self.text(Style::Debug, ty), message.signature(db, dynamic))
            }
            (Message::Resume, Class::Frame(resume, _)) => {
                (Receiver::Itself, Action::call(resume), resume_signature(db, ty))
            }
            (Message::Call, Class::Closure(body, _)) => {
                let closure = Action::call(self.function(Item::Body(body)));
                (Receiver::Itself, closure, Signature::of_value(ty))
            }
            (Message::Call, Class::Callable(Callable::Function(function), _)) => {
                let signature = Signature::of(db, &function);
                (Receiver::NotAtAll, self.call(function), signature)
            }
            (Message::Call, Class::Callable(Callable::Constructor { variant, .. }, _)) => {
                (Receiver::NotAtAll, Action::Op(Op::Variant(variant)), Signature::of_value(ty))
            }
            (Message::Resume | Message::Call, _) => {
                unreachable!("only a generator is resumed, and only a function is called")
            }
        };
        Answer { receiver, action, signature }
    }

    fn answer_method(&mut self, ty: Ty, receiver: Receiver, method: &Instance) -> Answer {
        let db = self.db;
        let Some(TypeDef::Interface(interface)) = method.function.owner(db) else {
            unreachable!("only a method of an interface is dispatched")
        };
        // By covariance, the class may conform with other arguments than the call has.
        let args = conformance(db, ty, interface).expect("a class conforms to what it flows to");
        let type_args = [ty].into_iter().chain(args).collect();
        let on_class = Instance { function: method.function, type_args };
        let Implementation::Function(own) = implementation(db, &on_class) else {
            let signature = Signature::of(db, &on_class).without_receiver();
            return Answer { receiver, action: self.call(on_class), signature };
        };

        // One copy of a default serves all classes. A copy for each could go on for ever, if it
        // wrapped `self` in a new class. It also stands in for a method that is too narrow.
        let signature = Signature::of(db, &own).without_receiver();
        let expected = Signature::of(db, method).without_receiver();
        let is_narrower = signature.params != expected.params;
        if own.function == method.function
            || is_narrower && function_data(db, method.function).has_body
        {
            let receiver = Receiver::Upcast(method.type_args[0]);
            return Answer { receiver, action: self.call_exactly(method), signature: expected };
        }
        Answer { receiver, action: self.call_exactly(&own), signature }
    }
}
