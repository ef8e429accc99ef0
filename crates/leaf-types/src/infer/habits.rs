//! Recognises habits from other languages in a type error, and answers with the Leaf form.

use leaf_hir::{Expr, Literal, Name};

use super::Context;
use super::obligations::propose_conformance;
use super::operators::Operand;
use crate::problem::{Change, Problem};
use crate::{Ty, TyKind};

/// Each method with the names that other languages give it. The first that a type has is proposed.
const FOREIGN_NAMES: &[(&str, &[&str])] = &[
    ("push", &["append", "add", "push_back", "pushBack", "addLast", "offer"]),
    ("pushBack", &["append", "push", "push_back", "add"]),
    ("pushFront", &["appendleft", "unshift", "push_front"]),
    ("popFront", &["popleft", "shift", "pop_front", "poll"]),
    ("popBack", &["pop", "pop_back"]),
    ("pop", &["popLast", "removeLast", "pop_back", "poll"]),
    ("add", &["insert", "push", "append"]),
    ("set", &["insert", "put"]),
    ("extend", &["addAll", "concat", "appendAll"]),
    ("remove", &["delete", "erase", "discard", "removeAt", "pop", "removeValue"]),
    ("length", &["size", "Length", "Count"]),
    ("isEmpty", &["empty", "is_empty"]),
    ("contains", &["includes", "has", "containsKey", "contains_key", "hasKey", "has_key"]),
    ("indexOf", &["index", "find", "position", "firstIndex"]),
    ("copy", &["clone", "dup"]),
    ("getOr", &["getOrDefault", "getOrElse"]),
    ("iter", &["items", "entries", "into_iter", "iterator"]),
    ("toList", &["collect", "toArray", "to_vec"]),
    ("fold", &["reduce", "inject"]),
    ("filter", &["select", "where"]),
    ("filterMap", &["compactMap", "mapNotNull"]),
    ("forEach", &["each"]),
    ("any", &["some"]),
    ("all", &["every", "allSatisfy"]),
    ("skip", &["drop", "dropFirst"]),
    ("reversed", &["rev"]),
    ("enumerate", &["enumerated", "withIndex"]),
    ("step", &["step_by", "stepBy"]),
    ("toString", &["to_string", "str", "to_s", "toStr", "description"]),
    ("toUpper", &["upper", "toUpperCase", "to_uppercase", "uppercased", "upcase"]),
    ("toLower", &["lower", "toLowerCase", "to_lowercase", "lowercased", "downcase"]),
    ("trim", &["strip"]),
    ("trimStart", &["lstrip", "trimLeft"]),
    ("trimEnd", &["rstrip", "trimRight"]),
    ("startsWith", &["hasPrefix"]),
    ("endsWith", &["hasSuffix"]),
    ("replace", &["replaceAll", "gsub"]),
    ("lines", &["splitlines"]),
    ("words", &["split_whitespace", "fields"]),
    ("parseInt", &["toInt", "parse", "to_i"]),
    ("parseFloat", &["toFloat", "toDouble", "to_f"]),
    ("toFloat", &["toDouble", "to_f"]),
    ("pow", &["powi", "powf"]),
    ("ln", &["log"]),
    ("compare", &["cmp", "compareTo"]),
    ("unwrap", &["get"]),
    ("unwrapOr", &["getOrElse", "orElse", "getOr"]),
    ("andThen", &["flatMap"]),
];

impl Context<'_> {
    /// The method of `ty` that another language, or another way of spelling, calls `name`.
    pub(super) fn leaf_method(&mut self, ty: Ty, name: Name) -> Option<&'static str> {
        let (methods, name) = (self.method_names(ty), name.as_str());
        let known = FOREIGN_NAMES.iter().filter(|(_, foreign)| foreign.contains(&name));
        let translated = known.map(|&(method, _)| method).find(|method| methods.contains(method));
        let unbroken = name.replace('_', "");
        translated.or_else(|| methods.into_iter().find(|it| it.eq_ignore_ascii_case(&unbroken)))
    }

    /// How Leaf does what a method of another language does, where that is no single method.
    pub(super) fn leaf_idiom(&mut self, ty: Ty, name: Name) -> Option<&'static str> {
        let is_list = ty.kind() == TyKind::List;
        let is_iterable = self.solver.view_as(ty, self.lang.iterable).is_some();
        let is_on = |cx: &mut Self, other| cx.method_names(other).contains(&name.as_str());
        Some(match name.as_str() {
            "substring" | "substr" | "slice" | "sublist" if is_list || ty == Ty::STR => {
                "a slice is written `[start..end]`"
            }
            "charAt" | "at" | "get" if ty == Ty::STR => {
                "`[i]` gives a byte, and `.chars()` the characters"
            }
            "join" if ty == Ty::STR => "write `items.join(separator)`",
            "format" if ty == Ty::STR => "interpolate the values, as in `\"{a} and {b}\"`",
            "push" | "append" | "push_str" if ty == Ty::STR => "append to a string with `+=`",
            "set" if is_list => "write `list[index] = value`",
            "length" | "len" | "size" if is_iterable => "`.count()` walks it and counts",
            _ if ty.is_integer() && is_on(self, Ty::FLOAT) => "convert it first with `.toFloat()`",
            _ if is_iterable && !is_list && is_on(self, Ty::list(Ty::INT)) => {
                "collect it first with `.toList()`"
            }
            _ if ty == Ty::STR && is_on(self, Ty::list(Ty::STR)) => {
                "walk its `.chars()` or `.bytes()`"
            }
            _ => return None,
        })
    }

    /// Tells how a value could become one of type `wanted`.
    pub(super) fn propose_conversion(
        &mut self,
        problem: Problem,
        value: Operand,
        wanted: Ty,
    ) -> Problem {
        let Operand { expr, ty } = value;
        if let Some(payload) = self.payload(wanted)
            && self.could_stand_for(value, payload)
        {
            let is_option = wanted.kind() == TyKind::Enum(self.lang.option);
            let variant = if is_option { "Some" } else { "Ok" };
            let advised = problem.advise(format!("wrap the value in `{variant}(...)`"));
            return advised.fix("wrap it", expr, Change::surround(format!("{variant}("), ")"));
        }
        if wanted.kind() == TyKind::Enum(self.lang.result) && ty == wanted.args()[1] {
            let advised = problem.advise("wrap the error in `Err(...)`");
            return advised.fix("wrap it", expr, Change::surround("Err(", ")"));
        }
        if self.payload(ty).is_some_and(|payload| self.solver.could_convert(payload, wanted)) {
            return self.propose_unwrapping(problem, ty);
        }
        if ty.as_function().is_some_and(|it| it.params.is_empty() && it.result == wanted) {
            return problem.advise("call it with `()`").fix(
                "call it",
                expr,
                Change::surround("", "()"),
            );
        }
        if self.could_be_wrapped(ty, wanted) {
            return problem.advise("function types do not convert, so call it from a lambda");
        }
        let items = self.solver.view_as(ty, self.lang.iterable).map(|it| Ty::list(it.args()[0]));
        let method = match wanted.kind() {
            TyKind::Int if ty.is_number() => "toInt",
            TyKind::Uint if ty.is_number() => "toUint",
            TyKind::Byte if ty.is_number() => "toByte",
            TyKind::Float if ty.is_number() => "toFloat",
            TyKind::Str if ty.is_number() || ty == Ty::BOOL => "toString",
            TyKind::List if items.is_some_and(|it| self.solver.could_convert(it, wanted)) => {
                "toList"
            }
            TyKind::Byte if ty == Ty::STR => return problem.help("a byte is written as in `b'a'`"),
            TyKind::Int if ty == Ty::STR => {
                return problem.help("`.parseInt()` reads a number from text");
            }
            TyKind::Float if ty == Ty::STR => {
                return problem.help("`.parseFloat()` reads a number from text");
            }
            TyKind::List if self.is_narrower_list(ty, wanted) => {
                return problem.help(
                    "a list cannot widen, since the wider one could be given other elements; \
                     take an `Iterable`, or build the list with the wider type",
                );
            }
            TyKind::Interface(_) => return propose_conformance(self.db, problem, ty, wanted),
            _ => return problem,
        };
        let advised = problem.advise(format!("convert it with `.{method}()`"));
        advised.fix("convert it", expr, self.method_call(expr, method))
    }

    /// For a branch or an element that disagrees with the first.
    pub(super) fn propose_agreement(
        &mut self,
        problem: Problem,
        value: Operand,
        first: Ty,
    ) -> Problem {
        let is_users =
            |it: &Ty| it.definition(self.db).is_some_and(|it| !it.module(self.db).is_std(self.db));
        let offered = self.solver.interfaces_of(value.ty);
        let mut shared =
            self.solver.interfaces_of(first).into_iter().filter(|it| offered.contains(it));
        match shared.find(is_users) {
            Some(interface) => problem.help(format!(
                "both are `{}`, but only an annotation can give them that type",
                interface.display(self.db)
            )),
            None if first == Ty::STR || value.ty == Ty::STR || value.ty == Ty::UNIT => problem,
            None => self.propose_conversion(problem, value, first),
        }
    }

    fn could_stand_for(&mut self, value: Operand, wanted: Ty) -> bool {
        let is_literal = matches!(self.body[value.expr], Expr::Literal(Literal::Int(_)));
        is_literal && wanted.is_number() || self.solver.could_convert(value.ty, wanted)
    }

    /// Whether a lambda of type `wanted` could simply call a function of type `ty`.
    fn could_be_wrapped(&mut self, ty: Ty, wanted: Ty) -> bool {
        let (Some(found), Some(wanted)) = (ty.as_function(), wanted.as_function()) else {
            return false;
        };
        let mut params = wanted.params.iter().zip(found.params);
        found.params.len() == wanted.params.len()
            && found.is_variadic == wanted.is_variadic
            && params.all(|(&given, &taken)| self.solver.could_convert(given, taken))
            && self.solver.could_convert(found.result, wanted.result)
    }

    fn is_narrower_list(&mut self, ty: Ty, wanted: Ty) -> bool {
        ty.kind() == TyKind::List && self.solver.could_convert(ty.args()[0], wanted.args()[0])
    }

    /// For an `Option` or a `Result` that stands where its payload is wanted.
    pub(super) fn propose_unwrapping(&mut self, problem: Problem, ty: Ty) -> Problem {
        let is_option = ty.kind() == TyKind::Enum(self.lang.option);
        let (failure, variant) = if is_option { ("`None`", "Some") } else { ("an `Err`", "Ok") };
        problem.advise(format!("it may be {failure}, so take its payload out first")).help(format!(
            "use `otherwise` for a fallback, `?` to pass the failure on, `matches {variant}(x)` to \
             test, or `.unwrap()` to panic"
        ))
    }

    /// Nothing but a `bool` is true or false.
    pub(super) fn propose_test(&mut self, problem: Problem, value: Operand) -> Problem {
        let test = match value.ty.kind() {
            TyKind::Enum(id) if id == self.lang.option => "value.isSome()",
            TyKind::Enum(id) if id == self.lang.result => "value.isOk()",
            _ if value.ty.is_number() => "value != 0",
            _ if self.method_names(value.ty).contains(&"isEmpty") => "!value.isEmpty()",
            _ => return self.propose_conversion(problem, value, Ty::BOOL),
        };
        problem.advise(format!("write the test, as in `{test}`"))
    }
}
