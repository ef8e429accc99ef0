//! The types of patterns and of the names that they bind.
//!
//! Whether patterns cover their subject is not a question of types, and is asked afterwards.

use leaf_hir::{LocalId, Pattern, PatternId, RecordField, TypeDef, VariantId, type_data};

use super::Context;
use super::expect::Why;
use crate::problem::{Item, Part, Place, Problem, counted};
use crate::ty::Tys;
use crate::{Ty, TyKind, codes, variant_tys};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PatternUse {
    /// In a binding, a parameter or a `for`.
    Destructuring,
    /// In an arm, or after `matches`.
    Test,
}

impl Context<'_> {
    pub(super) fn infer_pattern(&mut self, pattern: PatternId, ty: Ty, usage: PatternUse) {
        let (body, ty) = (self.body, self.solver.shallow(ty));
        self.out.patterns.insert(pattern, ty);
        match &body[pattern] {
            Pattern::Wildcard => {}
            Pattern::Error(parts) => self.infer_parts(parts, |_| Ty::ERROR, usage),
            Pattern::Bind(local) => self.bind_local(pattern, *local, ty),
            Pattern::Global(global) => self.bind_global(pattern, *global, ty),
            Pattern::Place(place) => {
                let target = self.infer_place(*place);
                if !self.subtype(ty, target, pattern.into()) {
                    self.report_mismatch(*place, ty, target, Why::Assignment(*place));
                } else if ty != target {
                    self.out.pattern_coercions.insert(pattern, target);
                }
            }
            Pattern::Literal(literal) => {
                let own = self.infer_literal(pattern.into(), literal, Some(ty));
                self.match_shape(pattern, own, ty);
            }
            Pattern::Range { start, end, .. } => {
                self.infer_range_pattern(pattern, [*start, *end], ty)
            }
            Pattern::Variant { variant, payload } => {
                self.infer_variant_pattern(pattern, *variant, payload.as_deref(), ty, usage);
            }
            Pattern::Tuple(parts) => {
                let elements = self.shape(pattern, TyKind::Tuple, parts.len(), ty);
                self.infer_parts(parts, |index| elements[index], usage);
            }
            Pattern::List { elements, rest } => {
                let element = self.shape(pattern, TyKind::List, 1, ty)[0];
                self.infer_parts(elements, |_| element, usage);
                self.infer_parts(rest.as_slice(), |_| Ty::list(element), usage);
            }
            Pattern::Record(fields) => self.infer_record_pattern(pattern, fields, ty, usage),
            Pattern::Or(alternatives) => self.infer_parts(alternatives, |_| ty, usage),
        }
    }

    fn infer_parts(&mut self, parts: &[PatternId], ty: impl Fn(usize) -> Ty, usage: PatternUse) {
        for (index, &part) in parts.iter().enumerate() {
            self.infer_pattern(part, ty(index), usage);
        }
    }

    /// Alternatives bind the very same local, so it may have a type already.
    fn bind_local(&mut self, pattern: PatternId, local: LocalId, ty: Ty) {
        let earlier = *self.out.locals.entry(local).or_insert(ty);
        if self.is_never(earlier) {
            self.out.locals.insert(local, ty);
        } else if !self.is_never(ty) && !self.solver.unify(earlier, ty) {
            let name = self.body[local].name;
            let (earlier, later) = self.show_both(earlier, ty);
            let message =
                format!("`{name}` is `{earlier}` in one alternative and `{later}` in another");
            let problem = Problem::error(codes::BINDING_WITH_TWO_TYPES, pattern, message)
                .label(format!("`{later}`"))
                .also(Place::Local(local), format!("`{earlier}`"));
            self.report(problem);
            self.out.locals.insert(local, Ty::ERROR);
        }
    }

    /// The arguments of `ty`, which the pattern needs to be of this kind.
    fn shape(&mut self, pattern: PatternId, kind: TyKind, count: usize, ty: Ty) -> Tys {
        if ty.kind() == kind && ty.args().len() == count {
            return ty.args().into();
        } else if ty == Ty::NEVER || ty == Ty::ERROR {
            return Tys::from_elem(ty, count);
        }
        let args: Tys = (0..count).map(|_| self.solver.fresh()).collect();
        let matches = self.match_shape(pattern, Ty::new(kind, &args), ty);
        if matches { args } else { Tys::from_elem(Ty::ERROR, count) }
    }

    fn match_shape(&mut self, pattern: PatternId, own: Ty, ty: Ty) -> bool {
        if ty == Ty::NEVER || self.solver.unify(own, ty) {
            return true;
        }
        let (own_name, subject) = self.show_both(own, ty);
        let problem = if own.kind() == TyKind::Tuple && ty.kind() == TyKind::Tuple {
            let (given, wanted) = (counted(own.args().len(), "element"), ty.args().len());
            let message = format!("this pattern has {given}, but `{subject}` has {wanted}");
            Problem::error(codes::PATTERN_ARITY, pattern, message)
        } else {
            let message = format!("this pattern is for `{own_name}`, but the value is `{subject}`");
            let problem = Problem::error(codes::MISMATCHED_PATTERN, pattern, message);
            match self.payload(ty) {
                Some(payload) if self.solver.could_convert(own, payload) => {
                    let is_option = ty.kind() == TyKind::Enum(self.lang.option);
                    let variant = if is_option { "Some" } else { "Ok" };
                    problem.advise(format!("match its payload with `{variant}(...)`"))
                }
                _ if self.is_loop_pair(pattern) => {
                    problem.help("`.enumerate()` pairs each item with its position")
                }
                _ => problem,
            }
        };
        self.report(problem);
        false
    }

    fn is_loop_pair(&self, pair: PatternId) -> bool {
        let walks =
            |stmt: &_| matches!(*stmt, leaf_hir::Stmt::For { pattern, .. } if pattern == pair);
        matches!(&self.body[pair], Pattern::Tuple(parts) if parts.len() == 2)
            && self.body.stmts.values().any(walks)
    }

    fn infer_variant_pattern(
        &mut self,
        pattern: PatternId,
        variant: VariantId,
        payload: Option<&[PatternId]>,
        ty: Ty,
        usage: PatternUse,
    ) {
        let (def, index) = (TypeDef::Enum(variant.owner), variant.index as usize);
        let data = type_data(self.db, def);
        let args = self.shape(pattern, TyKind::Enum(variant.owner), data.generics.params.len(), ty);
        let Some(parts) = payload else { return };
        let fields = &variant_tys(self.db, variant.owner)[index];
        if parts.len() == fields.len() {
            return self.infer_parts(parts, |index| fields[index].substitute(&args), usage);
        }
        let name = data.variants[index].name;
        let holds = counted(fields.len(), "value");
        let message = format!("`{name}` holds {holds}, but this pattern has {}", parts.len());
        let problem = Problem::error(codes::PATTERN_ARITY, pattern, message)
            .also(Item::Type(def).at(Part::Variant(index)), format!("`{name}` is declared here"))
            .help("write `_` for a value to ignore, or leave out the brackets to ignore them all");
        self.report(problem);
        self.infer_parts(parts, |_| Ty::ERROR, usage);
    }

    fn infer_range_pattern(&mut self, pattern: PatternId, ends: [Option<PatternId>; 2], ty: Ty) {
        let before = self.out.problems.len();
        for end in ends.into_iter().flatten() {
            let is_wrong = self.out.problems.len() > before;
            self.infer_pattern(end, if is_wrong { Ty::ERROR } else { ty }, PatternUse::Test);
        }
        if self.solver.shallow(ty) == Ty::BOOL && self.out.problems.len() == before {
            let message = "a range pattern cannot be used on `bool`";
            self.report(Problem::error(codes::MISMATCHED_PATTERN, pattern, message));
        }
    }

    fn infer_record_pattern(
        &mut self,
        pattern: PatternId,
        fields: &[RecordField],
        ty: Ty,
        usage: PatternUse,
    ) {
        let ty = self.structure(ty, pattern);
        let is_map = ty.kind() == TyKind::Struct(self.lang.map);
        let is_struct = !is_map && matches!(ty.kind(), TyKind::Struct(_));
        if is_struct && usage == PatternUse::Destructuring {
            for field in fields {
                let found = self.field(ty, field.name, field.pattern.into());
                self.infer_pattern(field.pattern, found.map_or(Ty::ERROR, |it| it.1), usage);
            }
            return;
        }
        let value = if is_map && self.solver.subtype(ty.args()[0], Ty::STR) {
            ty.args()[1]
        } else if ty == Ty::NEVER || ty == Ty::ERROR {
            ty
        } else {
            let wanted = match usage {
                PatternUse::Destructuring => "a struct, or a map with `str` keys",
                PatternUse::Test => "a map with `str` keys",
            };
            let message =
                format!("this pattern is for {wanted}, but the value is `{}`", self.show(ty));
            let problem = Problem::error(codes::MISMATCHED_PATTERN, pattern, message);
            self.fail(match is_struct {
                true => problem.help("bind the struct to a name, and test its fields in a guard"),
                false => problem,
            })
        };
        for field in fields {
            self.infer_pattern(field.pattern, value, usage);
        }
    }
}
