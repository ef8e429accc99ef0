//! Finds what each dynamic call can reach.
//!
//! An interface, function or generator value is a plain reference to an object of some class.
//! Classes flow into dynamic types where they are upcast, and from one dynamic type to another
//! where that is converted. Each class that reaches a type gets a target for each message that is
//! sent through that type, and for no other: there are infinitely many that it could answer.

use cranelift_entity::{PrimaryMap, SecondaryMap};
use indexmap::IndexSet;
use leaf_hir::{Db, lang_items};
use leaf_mir::{FunctionId, Op, Selector, SelectorData, Target, Type};
use leaf_types::{Instance, Ty, TyKind};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Mono;
use super::calls::{Action, Callable, Signature};
use super::instance::Body;
use super::names::Namespace;

/// What can be asked of a dynamic value.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Message {
    /// A method of an interface, whose `Self` is the dynamic type.
    Method(Instance),
    Call,
    Resume,
    /// The `:?` form of the value behind an interface.
    DebugText,
}

/// What the objects of a class are, with the source type that they have before any conversion.
#[derive(Clone)]
pub(super) enum Class {
    /// A struct or a list.
    Object(Ty),
    Box(Ty),
    /// The frame of a generator, with its resume function.
    Frame(FunctionId, Ty),
    Closure(Body, Ty),
    Callable(Callable, Ty),
}

#[derive(Clone, Default)]
struct DynamicType {
    classes: IndexSet<Type, FxBuildHasher>,
    converts_to: IndexSet<Type, FxBuildHasher>,
    selectors: Vec<Selector>,
}

#[derive(Default)]
pub(super) struct Dispatch {
    classes: FxHashMap<Type, Class>,
    dynamic_types: SecondaryMap<Type, DynamicType>,
    selectors: PrimaryMap<Selector, SelectorData>,
    messages: PrimaryMap<Selector, (Ty, Message)>,
    selector_ids: FxHashMap<(Ty, Message), Selector>,
    selector_names: Namespace,
    missing_targets: Vec<(Type, Selector)>,
}

impl Dispatch {
    pub(super) fn finish(self) -> PrimaryMap<Selector, SelectorData> {
        self.selectors
    }

    fn flow(&mut self, class: Type, to: Type) {
        let mut pending = vec![to];
        while let Some(ty) = pending.pop() {
            let dynamic = &mut self.dynamic_types[ty];
            if dynamic.classes.insert(class) {
                self.missing_targets.extend(dynamic.selectors.iter().map(|&it| (class, it)));
                pending.extend(&dynamic.converts_to);
            }
        }
    }
}

impl Mono<'_> {
    pub(super) fn upcast_class(&mut self, class: Type, objects: Class, to: Ty) -> Action {
        let to = self.lower(to);
        self.dispatch.classes.entry(class).or_insert(objects);
        self.dispatch.flow(class, to);
        Action::Op(Op::Upcast)
    }

    pub(super) fn upcast_dynamic(&mut self, from: Ty, to: Ty) -> Action {
        let (from, to) = (self.lower(from), self.lower(to));
        let dynamic = &mut self.dispatch.dynamic_types[from];
        if dynamic.converts_to.insert(to) {
            for class in dynamic.classes.clone() {
                self.dispatch.flow(class, to);
            }
        }
        Action::Op(Op::Upcast)
    }

    pub(super) fn call_virtual(&mut self, ty: Ty, message: Message) -> Action {
        let key = (ty, message);
        let selector = match self.dispatch.selector_ids.get(&key) {
            Some(&selector) => selector,
            None => self.add_selector(key),
        };
        Action::Op(Op::CallVirtual(selector))
    }

    fn add_selector(&mut self, key: (Ty, Message)) -> Selector {
        let ty = self.lower(key.0);
        let name = format!("{}.{}", self.types.name(ty), self.message_name(&key.1));
        let dispatch = &mut self.dispatch;
        let name = dispatch.selector_names.claim(name);
        let selector = dispatch.selectors.push(SelectorData { name, targets: Vec::new() });
        dispatch.messages.push(key.clone());
        dispatch.selector_ids.insert(key, selector);
        let dynamic = &mut dispatch.dynamic_types[ty];
        dynamic.selectors.push(selector);
        dispatch.missing_targets.extend(dynamic.classes.iter().map(|&class| (class, selector)));
        selector
    }

    fn message_name(&self, message: &Message) -> &'static str {
        match message {
            Message::Method(method) => method.function.name(self.db).as_str(),
            Message::Call => "call",
            Message::Resume => "resume",
            Message::DebugText => "debug-text",
        }
    }

    /// Finds the target of one class for one selector. Returns whether one was missing.
    pub(super) fn fill_next_target(&mut self) -> bool {
        let Some((class, selector)) = self.dispatch.missing_targets.pop() else { return false };
        let objects = self.dispatch.classes[&class].clone();
        let (ty, message) = self.dispatch.messages[selector].clone();
        let name =
            format!("{}.as.{}", self.types.name(class), self.dispatch.selectors[selector].name);
        let function = self.target(class, objects, ty, &message, name);
        self.dispatch.selectors[selector].targets.push(Target { class, function });
        true
    }
}

impl Message {
    /// What a virtual call through `ty` passes after its receiver, and what it gets.
    pub(super) fn signature(&self, db: &dyn Db, ty: Ty) -> Signature {
        match self {
            Message::Method(method) => Signature::of(db, method).without_receiver(),
            Message::Call => Signature::of_value(ty),
            Message::Resume => resume_signature(db, ty),
            Message::DebugText => Signature { params: Vec::new(), result: Ty::STR },
        }
    }
}

/// `(N?) -> GeneratorResult[Y, R]`
pub(super) fn resume_signature(db: &dyn Db, generator: Ty) -> Signature {
    let (produced, sent) = generator.args().split_at(2);
    Signature {
        params: vec![Ty::option(db, sent[0])],
        result: Ty::new(TyKind::Enum(lang_items(db).generator_result), produced),
    }
}
