//! Tuple, list, map and struct literals.

use leaf_hir::{Element, ExprId, FieldInit, MapEntry, StructId, TypeDef, TypeRefId, type_data};

use super::Context;
use super::expect::{Expect, Why};
use super::obligations::Cause;
use crate::problem::{Place, Problem};
use crate::ty::{Tys, listed};
use crate::{Ty, TyKind, codes, field_tys};

impl Context<'_> {
    pub(super) fn infer_tuple(&mut self, elements: &[ExprId], expect: Expect) -> Ty {
        if let Expect::Type(expected, why) = expect
            && let expected = self.solver.shallow(expected)
            && expected.kind() == TyKind::Tuple
            && expected.args().len() == elements.len()
        {
            for (&element, &ty) in elements.iter().zip(expected.args()) {
                self.check(element, ty, why);
            }
            return expected;
        }
        let types: Tys = elements.iter().map(|&element| self.infer(element, Expect::Any)).collect();
        Ty::tuple(&types)
    }

    pub(super) fn infer_list(&mut self, elements: &[Element], expect: Expect) -> Ty {
        let expected = self.expected_ty(expect).unwrap_or(Ty::NEVER);
        let element_ty = match expected.kind() {
            TyKind::List => expected.args()[0],
            TyKind::Interface(id) if id == self.lang.iterable => expected.args()[0],
            TyKind::Error => Ty::ERROR,
            _ => self.solver.fresh(),
        };
        let why = elements.first().map(|first| self.why_element(element_ty, first.value, expect));
        for (element, why) in elements.iter().zip(why.into_iter().cycle()) {
            if element.is_spread {
                self.check_spread(element.value, Ty::list(element_ty));
            } else {
                self.check(element.value, element_ty, why);
            }
        }
        Ty::list(element_ty)
    }

    pub(super) fn infer_map(&mut self, expr: ExprId, entries: &[MapEntry], expect: Expect) -> Ty {
        let kind = TyKind::Struct(self.lang.map);
        let ty = match self.expected_ty(expect) {
            Some(expected) if expected.kind() == kind => expected,
            Some(expected) if expected == Ty::ERROR => Ty::new(kind, &[Ty::ERROR; 2]),
            _ => Ty::new(kind, &[self.solver.fresh(), self.solver.fresh()]),
        };
        let (key_ty, value_ty) = (ty.args()[0], ty.args()[1]);
        let (first_key, first_value) = match entries.first() {
            Some(&MapEntry::Pair { key, value }) => (key, value),
            Some(&MapEntry::Spread(source)) => (source, source),
            None => (expr, expr),
        };
        if key_ty.has_vars() {
            self.require_interface(key_ty, self.lang.hashable, first_key.into(), Cause::MapKey);
        }
        let why_key = self.why_element(key_ty, first_key, expect);
        let why_value = self.why_element(value_ty, first_value, expect);
        for entry in entries {
            match *entry {
                MapEntry::Pair { key, value } => {
                    self.check(key, key_ty, why_key);
                    self.check(value, value_ty, why_value);
                }
                MapEntry::Spread(source) => self.check_spread(source, ty),
            }
        }
        ty
    }

    /// An element's type comes from the literal's context if that has one, else from the first.
    fn why_element(&mut self, ty: Ty, first: ExprId, expect: Expect) -> Why {
        match expect {
            Expect::Type(_, why) if !self.solver.is_unknown(ty) => why,
            _ => Why::Element(first),
        }
    }

    /// Checks the operand of `...` against the list or map that takes its contents.
    pub(super) fn check_spread(&mut self, source: ExprId, collection: Ty) {
        let found = self.infer(source, Expect::Type(collection, Why::Spread));
        let is_other_kind = match found.kind() {
            TyKind::Var(_) | TyKind::Never | TyKind::Error => false,
            kind => kind != collection.kind(),
        };
        if !is_other_kind {
            self.coerce(source, found, collection, Why::Spread);
            return;
        }
        let is_list = collection.kind() == TyKind::List;
        let (wanted, shown) = (if is_list { "list" } else { "map" }, self.show(found));
        let message = format!("only a {wanted} can be spread here, and this is `{shown}`");
        let mut problem = Problem::error(codes::MISUSED_SPREAD, source, message);
        if is_list && self.solver.view_as(found, self.lang.iterable).is_some() {
            problem = problem.fix("collect it first", source, self.method_call(source, "toList"));
        }
        self.report(problem);
    }

    pub(super) fn infer_struct(
        &mut self,
        written: TypeRefId,
        fields: &[FieldInit],
        expect: Expect,
    ) -> Ty {
        let place = Place::Type(written);
        let ty = self.lower_open_ty(written);
        let is_opaque =
            |id: StructId| id.module(self.db).is_std(self.db) && self.hidden_field(id).is_some();
        let id = if let TyKind::Struct(id) = ty.kind() { Some(id) } else { None };
        let Some(id) = id.filter(|&id| !is_opaque(id)) else {
            self.infer_orphans(fields.iter().map(|field| field.value));
            if ty == Ty::ERROR {
                return ty;
            }
            let message = format!("`{}` is not a struct that a literal can make", self.show(ty));
            return self.fail(Problem::error(codes::NOT_A_STRUCT, place, message));
        };
        if let Some(expected) = self.expected_ty(expect).filter(|it| it.kind() == ty.kind()) {
            self.solver.unify(ty, expected);
        }

        if let Some(hidden) = self.hidden_field(id) {
            let problem = self.private_field(place, id, hidden);
            self.report(
                problem.help("only code that can see all its fields can write its literal"),
            );
            self.infer_orphans(fields.iter().map(|field| field.value));
            return ty;
        }
        self.check_fields(place, ty, id, fields);
        ty
    }

    fn hidden_field(&self, id: StructId) -> Option<usize> {
        let mut fields = type_data(self.db, TypeDef::Struct(id)).fields.iter();
        fields.position(|field| !field.visibility.allows(self.db, id.module(self.db), self.module))
    }

    fn check_fields(&mut self, place: Place, ty: Ty, id: StructId, fields: &[FieldInit]) {
        let (db, def) = (self.db, TypeDef::Struct(id));
        let data = type_data(db, def);
        let is_missing = |name| fields.iter().all(|field| field.name != name);
        let missing = || data.fields.iter().map(|it| it.name).filter(|&name| is_missing(name));
        let (mut known, mut lambdas) = (0, Vec::new());
        for (position, field) in fields.iter().enumerate() {
            let is_in_order = data.fields.get(position).is_some_and(|it| it.name == field.name);
            let index = if is_in_order { Some(position) } else { data.field_index(field.name) };
            let Some(index) = index else {
                if !field.name.is_missing() {
                    let message = format!("`{}` has no field `{}`", data.name, field.name);
                    let label = Place::ValueLabel(field.value);
                    let problem = Problem::error(codes::UNKNOWN_FIELD, label, message)
                        .also(def, format!("`{}` is declared here", data.name));
                    self.report(
                        problem.nearest(field.name.as_str(), missing().map(|it| it.as_str())),
                    );
                }
                self.infer_orphans([field.value]);
                continue;
            };
            known += 1;
            let field_ty = field_tys(db, id)[index].substitute(ty.args());
            if self.waits_for_context(field.value) {
                lambdas.push((field.value, field_ty, index));
            } else {
                self.check(field.value, field_ty, Why::Field(id, index));
            }
        }
        for (value, field_ty, index) in lambdas {
            self.check(value, field_ty, Why::Field(id, index));
        }
        // A field with an unknown name was probably meant for the missing one.
        if known == fields.len() && known < data.fields.len() {
            let noun = if known + 1 == data.fields.len() { "field" } else { "fields" };
            let message = format!("this `{}` lacks the {noun} {}", data.name, listed(missing()));
            let problem = Problem::error(codes::MISSING_FIELDS, place, message)
                .label("a literal gives every field")
                .also(def, format!("`{}` is declared here", data.name));
            self.report(problem);
        }
    }
}
