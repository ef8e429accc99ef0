//! Checks that a type really has what its interfaces ask for.

use leaf_hir::{Db, FunctionId, TypeDef, function_data, type_data};

use crate::conformance::{
    Difference, Provider, compare_methods, conformances, direct_interfaces, interface_args,
    interface_id, interface_methods, listed_interfaces, provider, with_super_interfaces,
};
use crate::infer::unmet_bound;
use crate::problem::{Item, Part, Place, Problem, counted};
use crate::signatures::{Lowering, part_tys, self_ty, type_generics};
use crate::solver::Solver;
use crate::ty::listed;
use crate::{
    Derived, Instance, Predicate, Ty, codes, derivable_method, generics, result_ty, signature,
};

struct Checker<'db, 'a> {
    db: &'db dyn Db,
    def: TypeDef,
    subject: Ty,
    solver: Solver<'db>,
    problems: &'a mut Vec<Problem>,
}

pub(super) fn check_conformances(db: &dyn Db, def: TypeDef, problems: &mut Vec<Problem>) {
    let solver = Solver::new(db, &type_generics(db, def).predicates);
    let mut checker = Checker { db, def, subject: self_ty(db, def), solver, problems };
    checker.check_for_conflicts();
    match def {
        // A generator conforms only for some arguments, by a rule of the solver's own.
        TypeDef::Struct(id) if id == checker.solver.lang.generator => {}
        TypeDef::Struct(_) | TypeDef::Enum(_) => {
            for conformance in conformances(db, def) {
                checker.check_conformance(conformance.interface, conformance.is_declared);
            }
        }
        TypeDef::Interface(_) => checker.check_redeclarations(),
        TypeDef::Alias(_) => {}
    }
}

impl Checker<'_, '_> {
    /// Where the type lists `interface`, or one that extends it.
    fn place_of(&self, interface: Ty) -> Place {
        let item = Item::Type(self.def);
        let mut lowering = Lowering::of_item(self.db, item);
        let listing = type_data(self.db, self.def).implements.iter().find(|&&id| {
            let listed = lowering.bound(id);
            listed.is_some_and(|it| {
                with_super_interfaces(self.db, self.subject, it).contains(&interface)
            })
        });
        item.at(listing.map_or(Part::Name, |&id| Part::Type(id)))
    }

    fn check_for_conflicts(&mut self) {
        let db = self.db;
        let kept = listed_interfaces(db, self.def);
        let direct = direct_interfaces(db, self.def).iter();
        let mut all = direct.flat_map(|&it| with_super_interfaces(db, self.subject, it));
        let conflict = all.find_map(|interface| {
            let first = *kept.iter().find(|it| it.kind() == interface.kind())?;
            let is_sound = first == interface || first.has_error() || interface.has_error();
            (!is_sound).then_some((first, interface))
        });
        if let Some((first, second)) = conflict {
            let message = format!(
                "`{}` cannot be both `{}` and `{}`",
                self.def.name(db),
                first.display(db),
                second.display(db)
            );
            let problem =
                Problem::error(codes::CONFLICTING_CONFORMANCES, self.place_of(second), message);
            self.problems.push(problem.help("a type conforms to an interface in only one way"));
        }
    }

    fn check_conformance(&mut self, interface: Ty, is_declared: bool) {
        let db = self.db;
        let mut missing = Vec::new();
        for method in interface_methods(db, interface_id(interface)) {
            match provider(db, self.def, method) {
                Provider::Own(own) => {
                    self.check_method(own, self.subject.args(), interface, method)
                }
                Provider::Derived(derived) if is_declared => self.check_derivation(derived),
                Provider::Missing => missing.push(method),
                Provider::Derived(_) | Provider::Inherited(..) | Provider::Default => {}
            }
        }
        if missing.is_empty() {
            return;
        }
        let message = format!(
            "`{}` lacks {}, which `{}` asks for",
            self.def.name(db),
            listed(missing.iter().map(|method| method.name(db))),
            interface.display(db)
        );
        let mut problem = Problem::error(codes::MISSING_METHOD, self.place_of(interface), message);
        let args = interface_args(self.subject, interface);
        for &method in missing.iter().take(4) {
            problem = problem.also(method, "it is declared here without a default");
            problem = problem.help(format!("add `{}`", header(db, method, &args)));
        }
        self.problems.push(problem);
    }

    /// An interface may repeat a method of one that it extends, to give it a default.
    fn check_redeclarations(&mut self) {
        let db = self.db;
        let own_args = type_generics(db, self.def).identity();
        for &interface in listed_interfaces(db, self.def) {
            for method in interface_methods(db, interface_id(interface)) {
                if let Some(own) = type_data(db, self.def).method(method.name(db)) {
                    self.check_method(own, &own_args, interface, method);
                }
            }
        }
    }

    fn check_method(&mut self, own: FunctionId, outer: &[Ty], interface: Ty, method: FunctionId) {
        let db = self.db;
        let (data, name) = (function_data(db, method), method.name(db));
        if data.has_body && method.module(db).is_std(db) {
            // A method that differs from one of the library's many defaults merely hides it.
            return;
        }
        let (args, shown) = (interface_args(self.subject, interface), interface.display(db));
        if data.has_body && !data.generics.params.is_empty() {
            let message =
                format!("`{name}` is a generic default of `{shown}`, so it cannot be overridden");
            let problem = Problem::error(codes::CANNOT_OVERRIDE, own, message);
            return self.problems.push(problem.also(method, "the default is here"));
        }
        let asked = Instance { function: method, type_args: args[..].into() };
        let conditions = generics(db, own).predicates.iter().filter(|it| {
            (outer.len()..generics(db, own).params.len())
                .all(|i| !it.subject.mentions_param(i as u32))
        });
        let outer_scope = self.solver.assume(conditions.copied());
        let difference = compare_methods(&mut self.solver, own, outer, &asked);
        self.solver.forget(outer_scope);
        let Some(difference) = difference else { return };

        let own_data = function_data(db, own);
        let (part, how) = match difference {
            Difference::SelfParam if data.self_param.is_some() => {
                (Part::Name, "it has no `self`".into())
            }
            Difference::SelfParam => (Part::SelfParam, "it must not take `self`".into()),
            Difference::MutSelf => (Part::SelfParam, "it must not take `mut self`".into()),
            Difference::TypeParamCount => (
                Part::Name,
                format!("it needs {}", counted(data.generics.params.len(), "type parameter")),
            ),
            Difference::ParamCount => {
                (Part::Name, format!("it needs {}", counted(data.params.len(), "parameter")))
            }
            Difference::Variadic => (Part::Name, "only one of the two is variadic".into()),
            Difference::Param { index, given, asked } => (
                Part::Type(own_data.params[index].ty),
                format!("it takes `{}` instead of `{}`", given.display(db), asked.display(db)),
            ),
            Difference::Result { given, asked } => (
                own_data.result.map_or(Part::Name, Part::Type),
                format!("it returns `{}` instead of `{}`", given.display(db), asked.display(db)),
            ),
            Difference::Bound(Predicate { subject, interface }) => (
                Part::Name,
                format!("it adds the bound `{}: {}`", subject.display(db), interface.display(db)),
            ),
        };
        let message = format!("`{name}` is not what `{shown}` asks for: {how}");
        let problem =
            Problem::error(codes::MISMATCHED_METHOD, Item::Function(own).at(part), message)
                .also(method, "it is asked for here")
                .help(format!("`{shown}` asks for `{}`", header(db, method, &args)));
        self.problems.push(problem);
    }

    fn check_derivation(&mut self, derived: Derived) {
        let (db, interface) = (self.db, derived.interface(self.db));
        let name = derived.method_name();
        if derived.must_agree_with_equals()
            && let Provider::Own(equals) =
                provider(db, self.def, derivable_method(db, Derived::Equals))
        {
            let message =
                format!("`{name}` cannot be derived beside a hand-written `equals`; write it too");
            let problem = Problem::error(codes::CANNOT_DERIVE, self.place_of(interface), message);
            let label = format!("a derived `{name}` could disagree with this");
            return self.problems.push(problem.also(equals, label));
        }
        let data = type_data(db, self.def);
        let payloads = data.variants.iter().flat_map(|variant| &variant.fields).map(|it| it.ty);
        let written = data.fields.iter().map(|field| field.ty).chain(payloads);
        for (subject, id) in part_tys(db, self.def).into_iter().zip(written) {
            let goal = Predicate { subject, interface };
            let field = Item::Type(self.def).at(Part::Type(id));
            if !subject.has_params()
                && let Err(failed) = self.solver.check(goal, &mut Vec::new())
            {
                let place = self.place_of(interface);
                let problem = unmet_bound(db, place, goal, failed, &format!("deriving `{name}`"));
                // A missing `Equatable` fails the derivations that build on it too.
                if self.problems.last().is_none_or(|last| last.place != place) {
                    let problem = problem.help(format!("or write `{name}` by hand"));
                    self.problems.push(problem.also(field, "because of this part"));
                }
                return;
            }
        }
    }
}

/// The first line of a method, as the conforming type would write it.
fn header(db: &dyn Db, method: FunctionId, args: &[Ty]) -> String {
    let (data, signature) = (function_data(db, method), signature(db, method));
    let receiver = data.self_param.map(|it| if it.is_mut { "mut self" } else { "self" }.to_owned());
    let params = data.params.iter().zip(signature.params_after_self()).map(|(param, ty)| {
        let (name, dots) =
            (param.name.map_or("_", |it| it.as_str()), if param.is_variadic { "..." } else { "" });
        format!("{name}: {dots}{}", ty.substitute(args).display(db))
    });
    let mut text = format!("fn {}", data.name);
    if !data.generics.params.is_empty() {
        let names: Vec<_> = data.generics.params.iter().map(|it| it.name.as_str()).collect();
        text += &format!("[{}]", names.join(", "));
    }
    text += &format!("({})", receiver.into_iter().chain(params).collect::<Vec<_>>().join(", "));
    match result_ty(db, method).substitute(args) {
        result if result == Ty::UNIT => text,
        result => format!("{text} -> {}", result.display(db)),
    }
}
