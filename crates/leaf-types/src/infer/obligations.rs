//! What a body requires of types, some of which are known only later, and the errors if it fails.

use leaf_hir::{
    BinaryOp, ClosureId, Db, Expr, ExprId, FunctionId, InterfaceId, TypeDef, lang_items, type_data,
};

use super::Context;
use super::operators::Operand;
use crate::conformance::{interface_id, why_not_a_type};
use crate::problem::{Place, Problem};
use crate::solver::Solver;
use crate::ty::function_name;
use crate::{Derived, Predicate, Ty, TyKind, codes};

pub(super) struct Obligation {
    subject: Ty,
    /// The interface that it must conform to, or `None` if it must be a reference.
    interface: Option<Ty>,
    place: Place,
    cause: Cause,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cause {
    FunctionBound(FunctionId),
    NestedBound(ClosureId),
    TypeBound(TypeDef),
    Conversion,
    Interpolation,
    Format,
    MapKey,
    Loop,
    Comparison(ExprId),
    /// An arithmetic or bitwise operator.
    Operator(&'static str),
    Negation,
    /// What an integer is wanted for.
    Role(&'static str),
}

impl Context<'_> {
    /// Tells whether it can still hold.
    pub(super) fn require(&mut self, predicate: Predicate, place: Place, cause: Cause) -> bool {
        let Predicate { subject, interface } = predicate;
        self.pursue(Obligation { subject, interface: Some(interface), place, cause })
    }

    pub(super) fn require_interface(
        &mut self,
        subject: Ty,
        id: InterfaceId,
        place: Place,
        cause: Cause,
    ) -> bool {
        // By far the most common cases, which need no search.
        let lang = self.lang;
        let is_evident = subject.is_integer() && cause != Cause::Negation
            || subject == Ty::FLOAT && id == lang.number
            || subject.is_primitive()
                && [lang.to_string, lang.equatable, lang.comparable].contains(&id);
        is_evident || {
            let interface = Ty::new(TyKind::Interface(id), &[]);
            self.require(Predicate { subject, interface }, place, cause)
        }
    }

    pub(super) fn require_reference(&mut self, subject: Ty, place: Place) {
        self.pursue(Obligation { subject, interface: None, place, cause: Cause::Conversion });
    }

    /// Takes up again the obligations from position `start` on, as long as that gets anywhere.
    pub(super) fn solve_obligations(&mut self, start: usize) {
        let mut has_progressed = true;
        while has_progressed && self.obligations.len() > start {
            has_progressed = false;
            for obligation in self.obligations.split_off(start) {
                has_progressed |= !self.is_open(obligation.subject);
                self.pursue(obligation);
            }
        }
    }

    fn is_open(&mut self, ty: Ty) -> bool {
        matches!(self.solver.shallow(ty).kind(), TyKind::Var(_))
    }

    fn pursue(&mut self, obligation: Obligation) -> bool {
        if self.is_open(obligation.subject) {
            self.obligations.push(obligation);
            return true;
        }
        let Obligation { subject, interface, place, cause } = obligation;
        let subject = self.solver.shallow(subject);
        let Some(interface) = interface else { return self.check_reference(subject, place) };
        match cause {
            Cause::Operator("+") if subject == Ty::STR => return true,
            Cause::Negation if subject == Ty::UINT || subject == Ty::BYTE => {
                let message =
                    format!("`{}` is unsigned, so it cannot be negated", self.show(subject));
                let problem = Problem::error(codes::INVALID_OPERAND, place, message);
                self.report(problem.advise("convert it first with `.toInt()`"));
                return false;
            }
            _ => {}
        }
        let (goal, mut undecided) = (Predicate { subject, interface }, Vec::new());
        if let Err(failed) = self.solver.check(goal, &mut undecided) {
            let problem = self.unmet(goal, failed, place, cause);
            // One missing conformance fails each bound that builds on it, and each mention of a
            // type that needs it.
            let is_repeated = matches!(cause, Cause::TypeBound(_) | Cause::MapKey)
                && !self.unmet_type_bounds.insert(failed);
            if !is_repeated && self.out.problems.last().is_none_or(|last| last.place != place) {
                self.report(problem);
            }
            self.solver.spread_error(interface);
            return false;
        }
        self.obligations.extend(undecided.into_iter().map(|Predicate { subject, interface }| {
            Obligation { subject, interface: Some(interface), place, cause }
        }));
        true
    }

    fn check_reference(&mut self, ty: Ty, place: Place) -> bool {
        let is_value = ty.is_primitive()
            || matches!(ty.kind(), TyKind::Tuple | TyKind::Enum(_) | TyKind::Param { .. });
        if is_value {
            let message = format!("`same` compares references, and `{}` is not one", self.show(ty));
            let problem = Problem::error(codes::NOT_A_REFERENCE, place, message);
            self.report(problem.advise("compare values with `==`"));
        }
        !is_value
    }

    /// The interfaces that the obligations from `start` on require of an open variable.
    fn bounds(&mut self, var: Ty, start: usize) -> Vec<Ty> {
        let var = self.solver.shallow(var);
        let obligations = self.obligations.get(start..).unwrap_or_default().iter();
        let about_it = obligations.filter(|it| self.solver.shallow(it.subject) == var);
        about_it.filter_map(|it| it.interface).collect()
    }

    pub(super) fn is_bounded(&mut self, var: Ty, start: usize) -> bool {
        !self.bounds(var, start).is_empty()
    }

    /// The one bound of an unknown type, if that is generic and can also be a type.
    pub(super) fn only_bound(&mut self, var: Ty, start: usize) -> Option<Ty> {
        if !self.solver.is_unknown(var) {
            return None;
        }
        let [bound] = self.bounds(var, start)[..] else { return None };
        let is_type = why_not_a_type(self.db, interface_id(bound)).is_none();
        (is_type && !bound.args().is_empty()).then_some(bound)
    }

    pub(super) fn must_be_number(&mut self, var: Ty, start: usize) -> bool {
        self.bounds(var, start).into_iter().any(|bound| is_numeric(self.db, bound))
    }

    pub(super) fn numeric_subjects(&self) -> Vec<Ty> {
        let is_numeric = |it: &&Obligation| it.interface.is_some_and(|it| is_numeric(self.db, it));
        self.obligations.iter().filter(is_numeric).map(|it| it.subject).collect()
    }

    fn unmet(&mut self, goal: Predicate, failed: Predicate, place: Place, cause: Cause) -> Problem {
        let db = self.db;
        let [goal, failed] = [goal, failed].map(|it| Predicate {
            subject: self.for_display(it.subject),
            interface: self.for_display(it.interface),
        });
        let ty = goal.subject;
        let needed_by = match cause {
            Cause::FunctionBound(function) => format!("`{}`", function_name(db, function)),
            Cause::NestedBound(closure) => {
                format!("`{}`", self.body[closure].name.map_or("fn", |name| name.as_str()))
            }
            Cause::TypeBound(def) => format!("`{}`", def.name(db)),
            Cause::Conversion => "this conversion".to_owned(),
            Cause::Interpolation => "interpolation".to_owned(),
            Cause::Format => "this format".to_owned(),
            Cause::MapKey => "a map's key".to_owned(),
            Cause::Loop => "a `for` loop".to_owned(),
            Cause::Comparison(expr) => match self.body[expr] {
                Expr::Binary { op, .. } => format!("`{}`", op.symbol()),
                _ => "a comparison".to_owned(),
            },
            Cause::Operator(symbol) => return self.invalid_operand(place, symbol, ty),
            Cause::Negation => return self.invalid_operand(place, "-", ty),
            Cause::Role(role) => {
                let message =
                    format!("{role} must be an integer, but this is `{}`", ty.display(db));
                let problem = Problem::error(codes::MISMATCHED_TYPES, place, message);
                return match place {
                    Place::Expr(expr) => {
                        self.propose_conversion(problem, Operand { expr, ty }, Ty::INT)
                    }
                    _ => problem,
                };
            }
        };
        let problem = unmet_bound(db, place, goal, failed, &needed_by);
        let is_text = interface_id(goal.interface) == self.lang.to_string;
        match cause {
            _ if is_text && ty.kind() == TyKind::Generator => {
                problem.advise("collect its items first with `.toList()`")
            }
            _ if is_text => problem.help("`\"{value:?}\"` shows a value of any type"),
            Cause::Comparison(expr) if self.compares_with_none(expr) => {
                problem.advise("test for `None` with `.isNone()` or `.isSome()`")
            }
            Cause::FunctionBound(function) => problem.also(function, "the bound is declared here"),
            Cause::TypeBound(def) => problem.also(def, "the bound is declared here"),
            _ => problem,
        }
    }

    fn compares_with_none(&self, comparison: ExprId) -> bool {
        let Expr::Binary { op, lhs, rhs } = self.body[comparison] else { return false };
        let is_none = |side| match self.body[side] {
            Expr::Variant { variant, .. } => variant == self.lang.none,
            _ => false,
        };
        matches!(op, BinaryOp::Equal | BinaryOp::NotEqual) && (is_none(lhs) || is_none(rhs))
    }

    fn invalid_operand(&mut self, place: Place, symbol: &str, ty: Ty) -> Problem {
        let message = format!("`{symbol}` cannot be applied to `{}`", ty.display(self.db));
        let problem = Problem::error(codes::INVALID_OPERAND, place, message);
        match (symbol, ty.kind()) {
            ("+", TyKind::List) => {
                problem.advise("join lists with `[...a, ...b]` or `a.extend(b)`")
            }
            ("&", TyKind::Bool) => problem.advise("write `&&`"),
            ("|", TyKind::Bool) => problem.advise("write `||`"),
            ("^", TyKind::Bool) => problem.advise("write `!=`"),
            ("~", TyKind::Bool) => problem.advise("write `!`"),
            ("^", TyKind::Float) => problem.advise("a power is written `x.pow(y)`"),
            (_, TyKind::Param { .. }) => {
                problem.help("a type parameter has no arithmetic; pass a function that does it")
            }
            _ if self.payload(ty).is_some() => self.propose_unwrapping(problem, ty),
            _ => problem,
        }
    }
}

fn is_numeric(db: &dyn Db, interface: Ty) -> bool {
    let lang = lang_items(db);
    [lang.number, lang.integer].contains(&interface_id(interface))
}

/// The error for a `goal` that does not hold because its condition `failed` does not.
pub(crate) fn unmet_bound(
    db: &dyn Db,
    place: Place,
    goal: Predicate,
    failed: Predicate,
    needed_by: &str,
) -> Problem {
    let describe = |Predicate { subject, interface }| {
        let wanted = match interface_id(interface) {
            id if id == lang_items(db).integer => "an integer".to_owned(),
            id if id == lang_items(db).number => "a number".to_owned(),
            id if interface.args().iter().all(|it| it.has_vars()) => format!("`{}`", id.name(db)),
            _ => format!("`{}`", interface.display(db)),
        };
        format!("`{}` is not {wanted}", subject.display(db))
    };
    let mut message = format!("{}, which {needed_by} needs", describe(goal));
    if failed.subject != goal.subject {
        message += &format!(": {}", describe(failed));
    }
    let problem = Problem::error(codes::UNMET_BOUND, place, message);
    propose_conformance(db, problem, failed.subject, failed.interface)
}

/// Tells how `ty` could come to conform.
pub(super) fn propose_conformance(db: &dyn Db, problem: Problem, ty: Ty, interface: Ty) -> Problem {
    let (id, lang) = (interface_id(interface), lang_items(db));
    let name =
        if interface.has_error() { format!("{}[...]", id.name(db)) } else { interface.display(db) };
    let offered = Solver::new(db, &[]).view_as(ty, id);
    match (ty.kind(), ty.definition(db)) {
        _ if is_numeric(db, interface) => problem,
        _ if let Some(offered) = offered => {
            problem.help(format!("it is `{}`", offered.display(db)))
        }
        (TyKind::Param { name: param, .. }, _) => problem.help(format!(
            "add the bound, as in `[{param}: {name}]`, or on a method `where {param}: {name}`"
        )),
        (TyKind::Generator, _) if id == lang.iterable || id == lang.iterator => problem.help(
            "only a generator that returns `()` and is sent nothing is an iterator; \
             drive this one with `.next(None)`",
        ),
        (TyKind::Str, _) if id == lang.iterable => {
            problem.help("walk its `.chars()` or `.bytes()`")
        }
        (TyKind::Float, _) if id == lang.hashable => {
            problem.help("NaN is not equal to itself, so a `float` cannot be a key")
        }
        (_, Some(def)) if !def.module(db).is_std(db) => {
            let is_derived = Derived::of_interface(db, id).is_some();
            let note = match def {
                TypeDef::Struct(_) if is_derived => ", and its method is derived from the fields",
                _ => "",
            };
            let label = match type_data(db, def).implements.is_empty() {
                true => format!("add `implements {name}` here{note}"),
                false => format!("add `{name}` to what this implements{note}"),
            };
            problem.also(def, label)
        }
        _ => problem,
    }
}
