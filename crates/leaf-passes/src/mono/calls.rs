//! What a call of a named function does, once its type arguments are known.

use leaf_hir::{self as hir, BodyOwner, Db, TypeDef, function_data, type_data};
use leaf_mir::{Comparison, Constant, ExternData, FunctionId, Op};
use leaf_types::{Derived, Implementation, Instance, Ty, TyKind, derivable_method, implementation};

use super::dispatch::Message;
use super::generate::{Generated, Style};
use super::instance::{Body, Source};
use super::{Item, Mono};

/// What takes the place of a call. The arguments and the result stay as they are.
#[derive(Clone)]
pub(super) enum Action {
    Op(Op),
    /// The result is the one argument.
    Identity,
}

impl Action {
    /// For a call with an argument of type `never`, which is removed with all other such code.
    pub(super) const IMPOSSIBLE: Action = Action::Op(Op::Const(Constant::Vacant));

    pub(super) fn call(function: FunctionId) -> Action {
        Action::Op(Op::Call(function))
    }
}

/// Something with a name that can be used as a function value.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Callable {
    Function(Instance),
    Constructor { ty: Ty, variant: u32 },
}

/// Concrete parameters and result. A variadic parameter is a list.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Signature {
    pub(super) params: Vec<Ty>,
    pub(super) result: Ty,
}

impl Signature {
    fn new(mut params: Vec<Ty>, is_variadic: bool, result: Ty) -> Signature {
        if let Some(last) = params.last_mut().filter(|_| is_variadic) {
            *last = Ty::list(*last);
        }
        Signature { params, result }
    }

    pub(super) fn of(db: &dyn Db, Instance { function, type_args }: &Instance) -> Signature {
        let declared = leaf_types::signature(db, *function);
        let params = declared.params.iter().map(|ty| ty.substitute(type_args)).collect();
        let result = leaf_types::result_ty(db, *function).substitute(type_args);
        Signature::new(params, declared.is_variadic, result)
    }

    pub(super) fn of_value(ty: Ty) -> Signature {
        let function = ty.as_function().expect("only a function is called");
        Signature::new(function.params.to_vec(), function.is_variadic, function.result)
    }

    pub(super) fn without_receiver(mut self) -> Signature {
        self.params.remove(0);
        self
    }
}

/// A function of the prelude that generated code needs.
pub(super) fn prelude(db: &dyn Db, name: &str, type_args: &[Ty]) -> Instance {
    let function = hir::prelude_function(db, name);
    let function = function.unwrap_or_else(|| panic!("the prelude must declare `{name}`"));
    Instance { function, type_args: type_args.into() }
}

/// The function of this name that a type declares itself.
pub(super) fn own_method(db: &dyn Db, ty: Ty, name: &str) -> Option<Instance> {
    let function = type_data(db, ty.definition(db)?).method(hir::Name::new(name))?;
    Some(Instance { function, type_args: ty.args().into() })
}

impl Mono<'_> {
    /// A call that takes and gives exactly what the function declares.
    pub(super) fn call(&mut self, instance: Instance) -> Action {
        if let Some(action) = self.actions.get(&instance) {
            return action.clone();
        }
        let action = match instance.function.owner(self.db) {
            Some(TypeDef::Interface(_)) => self.call_through_interface(&instance),
            _ => self.call_exactly(&instance),
        };
        self.actions.insert(instance, action.clone());
        action
    }

    /// A call of `toString`, `equals`, `compare` or `hash` on a type that conforms.
    pub(super) fn call_derivable(&mut self, method: Derived, ty: Ty) -> Action {
        self.call(Instance { function: derivable_method(self.db, method), type_args: [ty].into() })
    }

    pub(super) fn call_generated(&mut self, generated: Generated) -> Action {
        Action::call(self.generated(generated))
    }

    fn call_through_interface(&mut self, method: &Instance) -> Action {
        let (db, receiver) = (self.db, method.type_args[0]);
        let is_scalar = receiver.is_number() || receiver == Ty::BOOL;
        if is_scalar && method.function == derivable_method(db, Derived::Equals) {
            return Action::Op(Op::Compare(Comparison::Equal));
        }
        match implementation(db, method) {
            Implementation::Function(own) => {
                if Signature::of(db, &own) == Signature::of(db, method) {
                    self.call_exactly(&own)
                } else {
                    self.call_generated(Generated::Widened { method: method.clone(), own })
                }
            }
            Implementation::Derived(derived) => self.call_generated(match derived {
                Derived::ToString => Generated::Text(Style::Plain, receiver),
                Derived::Equals => Generated::Equals(receiver),
                Derived::Compare => Generated::Compare(receiver),
                Derived::Hash => Generated::Hash(receiver),
            }),
            Implementation::Dynamic => self.call_virtual(receiver, Message::Method(method.clone())),
            Implementation::Unreachable if leaf_types::signature(db, method.function).has_self => {
                Action::IMPOSSIBLE
            }
            Implementation::Unreachable => self.call_generated(Generated::Absent(method.clone())),
        }
    }

    /// A call of this very function: for a method of an interface, of its default.
    pub(super) fn call_exactly(&mut self, instance: &Instance) -> Action {
        let (db, function) = (self.db, instance.function);
        if !function_data(db, function).is_extern {
            let source = Source::Whole(BodyOwner::Function(function));
            let body = Body { source, closure: None, args: instance.type_args.clone() };
            return Action::call(self.function(Item::Body(body)));
        }
        if is_in_std(db, function, "intrinsics") {
            self.intrinsic(function.name(db).as_str(), &instance.type_args)
        } else if !is_in_std(db, function, "sys")
            && leaf_types::signature(db, function).params.contains(&Ty::STR)
        {
            self.call_generated(Generated::Foreign(instance.clone()))
        } else {
            self.call_extern(function)
        }
    }

    pub(super) fn call_extern(&mut self, function: hir::FunctionId) -> Action {
        let id = self.extern_ids.entry(function);
        let id = id.or_insert_with(|| self.externs.push(extern_data(self.db, function)));
        Action::Op(Op::CallExtern(*id))
    }

    /// `(value, spec) -> str`
    pub(super) fn format(&mut self, ty: Ty) -> Action {
        let db = self.db;
        match ty.kind() {
            TyKind::Never => Action::IMPOSSIBLE,
            TyKind::Str => self.call(prelude(db, "formatText", &[])),
            TyKind::Float => self.call(prelude(db, "formatFloat", &[])),
            _ if ty.is_integer() => self.call(prelude(db, "formatInteger", &[ty])),
            _ => self.call_generated(Generated::Format(ty)),
        }
    }

    pub(super) fn callable_name(&mut self, callable: &Callable) -> String {
        match callable {
            Callable::Function(instance) => self.names.instance(instance),
            &Callable::Constructor { ty, variant } => {
                let definition = ty.definition(self.db).expect("a constructor gives an enum");
                let name = type_data(self.db, definition).variants[variant as usize].name;
                self.names.member(ty, name.as_str())
            }
        }
    }
}

fn is_in_std(db: &dyn Db, function: hir::FunctionId, module_name: &str) -> bool {
    let module = function.module(db);
    module.is_std(db) && module.path(db).0 == [hir::Name::new(module_name)]
}

/// `std.sys` declares the runtime's functions. All others are plain C.
fn extern_data(db: &dyn Db, function: hir::FunctionId) -> ExternData {
    let name = function.name(db).as_str();
    if !is_in_std(db, function, "sys") {
        return ExternData { symbol: name.to_owned(), owned_parameters: vec![], is_foreign: true };
    }
    let types = &leaf_types::signature(db, function).params;
    let parameters = (0..).zip(function_data(db, function).params.iter().zip(types));
    let owned = parameters.filter(|&(_, (param, &ty))| param.is_mut && ty == Ty::STR);
    ExternData {
        symbol: runtime_symbol(name),
        owned_parameters: owned.map(|(position, _)| position).collect(),
        is_foreign: false,
    }
}

/// `readLine` is `leaf_read_line`.
fn runtime_symbol(name: &str) -> String {
    let mut symbol = "leaf_".to_owned();
    for letter in name.chars() {
        if letter.is_ascii_uppercase() {
            symbol.push('_');
        }
        symbol.push(letter.to_ascii_lowercase());
    }
    symbol
}
