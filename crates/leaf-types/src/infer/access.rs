//! Fields, elements and slices.

use leaf_hir::{ExprId, Name, StructId, TypeDef, Visibility, type_data};

use super::Context;
use super::expect::Why;
use crate::problem::{Change, Item, Part, Place, Problem, counted};
use crate::{Ty, TyKind, codes, field_tys};

impl Context<'_> {
    pub(super) fn infer_field(&mut self, expr: ExprId, base: ExprId, name: Name) -> Ty {
        let base_ty = self.infer_structure(base);
        if base_ty == Ty::NEVER {
            return Ty::NEVER;
        }
        let Some((index, ty)) = self.field(base_ty, name, Place::ExprName(expr)) else {
            return Ty::ERROR;
        };
        self.out.fields.insert(expr, index);
        ty
    }

    /// The position and type of a field. Reports one that is missing or hidden.
    pub(super) fn field(&mut self, owner: Ty, name: Name, place: Place) -> Option<(u32, Ty)> {
        if owner == Ty::ERROR || name.is_missing() {
            return None;
        }
        if let Some(found) = self.visible_field(owner, name) {
            return Some(found);
        }
        let problem = match owner.kind() {
            TyKind::Struct(id)
                if let Some(index) = type_data(self.db, TypeDef::Struct(id)).field_index(name)
                    && !id.module(self.db).is_std(self.db) =>
            {
                self.private_field(place, id, index)
            }
            _ => self.unknown_field(place, owner, name),
        };
        self.report(problem);
        None
    }

    pub(super) fn visible_field(&self, owner: Ty, name: Name) -> Option<(u32, Ty)> {
        let TyKind::Struct(id) = owner.kind() else { return None };
        let data = type_data(self.db, TypeDef::Struct(id));
        let index = data.field_index(name)?;
        let is_visible =
            data.fields[index].visibility.allows(self.db, id.module(self.db), self.module);
        is_visible.then(|| (index as u32, field_tys(self.db, id)[index].substitute(owner.args())))
    }

    pub(super) fn private_field(&self, place: Place, id: StructId, index: usize) -> Problem {
        let def = TypeDef::Struct(id);
        let data = type_data(self.db, def);
        let field = &data.fields[index];
        let what = format!("the field `{}` of `{}`", field.name, data.name);
        let declaration = Item::Type(def).at(Part::Field(index));
        self.private_member(place, &what, field.visibility, def, declaration)
    }

    pub(super) fn private_member(
        &self,
        place: Place,
        what: &str,
        visibility: Visibility,
        owner: TypeDef,
        declaration: Place,
    ) -> Problem {
        let module = owner.module(self.db);
        let scope = match visibility {
            Visibility::Package => {
                format!("the package `{}`", module.package(self.db).name(self.db))
            }
            _ => format!("the module `{}`", module.path(self.db)),
        };
        Problem::error(codes::PRIVATE_MEMBER, place, format!("{what} is private to {scope}"))
            .also(declaration, "it is declared here without `pub`")
    }

    fn unknown_field(&mut self, place: Place, owner: Ty, name: Name) -> Problem {
        let message = format!("`{}` has no field `{name}`", self.show(owner));
        let mut problem = Problem::error(codes::UNKNOWN_FIELD, place, message);
        let methods = self.method_names(owner);
        let method = methods.iter().find(|&&it| it == name.as_str()).copied();
        let is_expression = matches!(place, Place::ExprName(_));
        if is_expression && let Some(method) = method.or_else(|| self.leaf_method(owner, name)) {
            let advised = problem.advise(format!("call the method, as in `.{method}()`"));
            return advised.fix("call it", place, Change::replace(format!("{method}()")));
        }
        if self.payload(owner).is_some_and(|payload| {
            let payload = self.solver.shallow(payload);
            self.visible_field(payload, name).is_some()
        }) {
            return self.propose_unwrapping(problem, owner);
        }
        match owner.kind() {
            TyKind::Struct(id) if id == self.lang.map => {
                problem.advise(format!("a map is read by key, as in `[\"{name}\"]`"))
            }
            TyKind::Struct(id) => {
                let (db, def) = (self.db, TypeDef::Struct(id));
                problem = problem.also(def, format!("`{}` is declared here", id.name(db)));
                let fields = type_data(db, def).fields.iter().map(|field| field.name);
                let visible = fields.filter(|&field| self.visible_field(owner, field).is_some());
                problem.nearest(name.as_str(), visible.map(Name::as_str))
            }
            TyKind::Enum(_) => problem.help("the payload of a variant is read with a pattern"),
            TyKind::Tuple => problem.help("the elements of a tuple are `.0`, `.1` and so on"),
            _ => problem,
        }
    }

    pub(super) fn infer_tuple_field(&mut self, expr: ExprId, base: ExprId, index: u32) -> Ty {
        let ty = self.infer_structure(base);
        let message = match ty.kind() {
            TyKind::Never | TyKind::Error => return ty,
            TyKind::Tuple => match ty.args().get(index as usize) {
                Some(&element) => return element,
                None => {
                    let count = counted(ty.args().len(), "element");
                    format!("`{}` has {count}, so there is no `.{index}`", self.show(ty))
                }
            },
            TyKind::List => format!("`{}` is not a tuple; write `[{index}]`", self.show(ty)),
            _ => format!("`{}` is not a tuple, so there is no `.{index}`", self.show(ty)),
        };
        self.fail(Problem::error(codes::UNKNOWN_FIELD, Place::ExprName(expr), message))
    }

    pub(super) fn infer_index(&mut self, base: ExprId, index: ExprId) -> Ty {
        let ty = self.infer_structure(base);
        let element = match ty.kind() {
            TyKind::List => ty.args()[0],
            TyKind::Str => Ty::BYTE,
            TyKind::Struct(id) if id == self.lang.map => {
                self.check(index, ty.args()[0], Why::Unstated);
                return ty.args()[1];
            }
            _ => {
                self.infer_orphans([index]);
                return self.not_indexable(base, ty, "indexed");
            }
        };
        let index = self.infer_operand(index, Ty::INT);
        if index.ty.kind() == TyKind::Struct(self.lang.range) {
            let message = "a slice has its range written in the brackets, as in `[start..end]`";
            return self.fail(Problem::error(codes::INVALID_INDEX, index.expr, message));
        }
        self.require_integer(index, "an index");
        element
    }

    pub(super) fn infer_slice(&mut self, base: ExprId, ends: [Option<ExprId>; 2]) -> Ty {
        let ty = self.infer_structure(base);
        for end in ends.into_iter().flatten() {
            let end = self.infer_operand(end, Ty::INT);
            self.require_integer(end, "the end of a slice");
        }
        match ty.kind() {
            TyKind::List | TyKind::Str => ty,
            _ => self.not_indexable(base, ty, "sliced"),
        }
    }

    fn not_indexable(&mut self, base: ExprId, ty: Ty, action: &str) -> Ty {
        if ty == Ty::NEVER || ty == Ty::ERROR {
            return ty;
        }
        let message = format!("`{}` cannot be {action}", self.show(ty));
        let problem = Problem::error(codes::INVALID_INDEX, base, message);
        let problem = if ty.kind() == TyKind::Tuple {
            problem.advise("the elements of a tuple are `.0`, `.1` and so on")
        } else if self.payload(ty).is_some() {
            self.propose_unwrapping(problem, ty)
        } else if self.solver.view_as(ty, self.lang.iterable).is_some() {
            let problem = problem.advise("collect its items first with `.toList()`");
            problem.fix("collect it into a list", base, self.method_call(base, "toList"))
        } else {
            problem.help("lists and strings can be indexed and sliced, and maps can be indexed")
        };
        self.fail(problem)
    }
}
