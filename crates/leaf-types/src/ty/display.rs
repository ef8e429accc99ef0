//! Types in the shortest form that a user could write: `int?`, `(a, b)`, no default arguments.

use std::fmt::{self, Display, Write};

use leaf_hir::{Db, FunctionId, TypeDef, lang_items};

use super::{Ty, TyKind};
use crate::type_params;

/// Beyond about this many bytes, the rest of a type is shown as `...`.
const MAX_LENGTH: usize = 160;

impl Ty {
    /// The type as source text, cut short if it is very long.
    pub fn display(self, db: &dyn Db) -> String {
        Printer { db, text: String::new(), names_modules: false }.finish(self)
    }

    /// As [`Ty::display`], with the module before each name that is not the prelude's.
    pub fn display_qualified(self, db: &dyn Db) -> String {
        Printer { db, text: String::new(), names_modules: true }.finish(self)
    }
}

struct Printer<'a> {
    db: &'a dyn Db,
    text: String,
    names_modules: bool,
}

impl Printer<'_> {
    fn finish(mut self, ty: Ty) -> String {
        self.ty(ty).expect("writing to a string cannot fail");
        self.text
    }

    fn ty(&mut self, ty: Ty) -> fmt::Result {
        if let Some(function) = ty.as_function() {
            self.text += "fn(";
            self.list(function.params, function.is_variadic)?;
            self.text += ") -> ";
            return self.ty(function.result);
        }
        match (ty.kind(), ty.args()) {
            (TyKind::Never, _) => self.text.write_str("never"),
            (TyKind::Param { name, .. }, _) => self.text.write_str(name.as_str()),
            (TyKind::Tuple, [_]) => self.bracketed("Tuple[", ty.args(), "]"),
            (TyKind::Tuple, elements) => self.bracketed("(", elements, ")"),
            (TyKind::Enum(id), &[payload])
                if id == lang_items(self.db).option && self.takes_question_mark(payload) =>
            {
                self.ty(payload)?;
                self.text.write_char('?')
            }
            (_, args) => match ty.definition(self.db) {
                Some(def) => self.named(def, args),
                None => self.text.write_char('_'),
            },
        }
    }

    fn takes_question_mark(&self, payload: Ty) -> bool {
        match payload.kind() {
            TyKind::Function { .. } | TyKind::Var(_) | TyKind::Error => false,
            kind => kind != TyKind::Enum(lang_items(self.db).option),
        }
    }

    fn named(&mut self, def: TypeDef, args: &[Ty]) -> fmt::Result {
        let module = def.module(self.db);
        if self.names_modules && !module.is_std(self.db) {
            write!(self.text, "{}.", module.path(self.db))?;
        }
        self.text += def.name(self.db).as_str();
        let defaults = type_params(self.db, def).iter().map(|param| param.default);
        let is_default = |(arg, default): &(&Ty, Option<Ty>)| {
            default.is_some_and(|default| default.substitute(args) == **arg)
        };
        let implied = args.iter().zip(defaults).rev().take_while(is_default).count();
        match &args[..args.len() - implied] {
            [] => Ok(()),
            written => self.bracketed("[", written, "]"),
        }
    }

    fn bracketed(&mut self, open: &str, types: &[Ty], close: &str) -> fmt::Result {
        self.text += open;
        self.list(types, false)?;
        self.text.write_str(close)
    }

    fn list(&mut self, types: &[Ty], is_variadic: bool) -> fmt::Result {
        for (position, &ty) in types.iter().enumerate() {
            if position > 0 {
                self.text += ", ";
            }
            if self.text.len() > MAX_LENGTH {
                return self.text.write_str("...");
            }
            if is_variadic && position + 1 == types.len() {
                self.text += "...";
            }
            self.ty(ty)?;
        }
        Ok(())
    }
}

/// `name`, or `Type.name` for a method.
pub(crate) fn function_name(db: &dyn Db, function: FunctionId) -> String {
    match function.owner(db) {
        Some(owner) => format!("{}.{}", owner.name(db), function.name(db)),
        None => function.name(db).to_string(),
    }
}

/// The items in backticks, as in "`a`, `b` and `c`".
pub(crate) fn listed<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    const MOST: usize = 8;
    let mut items: Vec<String> = items.into_iter().map(|item| format!("`{item}`")).collect();
    if items.len() > MOST + 1 {
        let rest = items.split_off(MOST);
        items.push(format!("{} more", rest.len()));
    }
    match items.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}
