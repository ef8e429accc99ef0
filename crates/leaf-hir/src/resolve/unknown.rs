//! Explaining a name that resolves to nothing.
//!
//! The likeliest cause is given, in this order: a declaration further down, a variant without its
//! enum, a field without `self`, a habit from another language, a missing `use`, a misspelling.

use leaf_diagnostics::{Diagnostic, Span, TextRange};
use leaf_syntax::{SyntaxKind, ast};
use rustc_hash::FxHashSet;

use super::Resolver;
use super::habits::{Hint, type_habit, value_habit};
use crate::items::item_places;
use crate::scope::{Lookup, MemberError, is_prelude_module, member_of, members_of};
use crate::{
    Db, Definition, Module, Name, TypeDef, Visibility, codes, definition_span, function_data,
    item_tree, nearest_name, parse, std_package, type_data, variant_named,
};

/// What the place of a name calls for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wanted {
    Value,
    Type,
    Variant,
    /// Whatever can stand before a dot in an expression.
    Qualifier,
    /// The same in a type. That may be part of a signature, so its hints must read none.
    TypeQualifier,
}

impl Wanted {
    fn accepts(self, definition: Definition) -> bool {
        match self {
            Wanted::Value => !matches!(definition, Definition::Module(_)),
            Wanted::Type => definition.is_type(),
            Wanted::Variant => matches!(definition, Definition::Variant(_)),
            Wanted::Qualifier => true,
            Wanted::TypeQualifier => definition.is_qualifier(),
        }
    }
}

impl Resolver<'_> {
    pub(super) fn report_unknown(&mut self, written: &ast::Name, wanted: Wanted, locals: &[Name]) {
        let (name, range) = (Name::of(written), written.range());
        if names_in_syntax_errors(self.db, self.module).contains(&name) {
            return;
        }
        if let Lookup::Found(later @ Definition::Global(_)) = self.lookup_where(name, |_| true)
            && matches!(wanted, Wanted::Value | Wanted::Qualifier)
        {
            let message = format!("`{name}` is used before its declaration");
            let error = self
                .error(codes::USED_BEFORE_DECLARATION, range, message)
                .with_secondary(definition_span(self.db, later), "declared here")
                .with_help("a top-level binding is visible from its line down, in functions too");
            return self.report(error);
        }
        let (code, kind) = match wanted {
            Wanted::Type => (codes::UNKNOWN_TYPE, "type"),
            Wanted::Variant => (codes::UNKNOWN_VARIANT, "variant"),
            Wanted::Value | Wanted::Qualifier | Wanted::TypeQualifier => {
                (codes::UNKNOWN_NAME, "name")
            }
        };
        let mut error = self.error(code, range, format!("unknown {kind} `{name}`"));
        let hint = (self.unqualified_variant(name, range, wanted))
            .or_else(|| self.unqualified_member(name, range, wanted))
            .or_else(|| foreign_name(written, wanted));
        if hint.is_none() && code == codes::UNKNOWN_NAME {
            self.unexplained_names.push((self.diagnostics.len(), name));
        }
        let hint = hint
            .or_else(|| self.missing_use(name, range, wanted))
            .or_else(|| self.misspelling(name, range, wanted, locals));
        if let Some(hint) = hint {
            error = hint.add_to(error);
        }
        self.report(error.with_label("not found in this scope"));
    }

    fn unqualified_variant(&self, name: Name, range: TextRange, wanted: Wanted) -> Option<Hint> {
        let has_variant = |definition| matches!(definition, Definition::Type(TypeDef::Enum(id)) if variant_named(self.db, id, name).is_some());
        let entries = self.scope.entries(self.db);
        let direct = entries.iter().find(|entry| has_variant(entry.1));
        let qualifier = direct.map(|entry| entry.0.to_string()).or_else(|| {
            entries.iter().find_map(|&(module_name, module)| {
                let members = members_of(self.db, self.module, module);
                let (owner, _) = members.into_iter().find(|member| has_variant(member.1))?;
                Some(format!("{module_name}.{owner}"))
            })
        });
        let qualifier = qualifier.filter(|_| wanted != Wanted::Type)?;
        Some(Hint {
            advice: format!("write `{qualifier}.{name}`, or add `use {qualifier}.*`"),
            fix: Some((range, format!("{qualifier}.{name}"))),
        })
    }

    fn unqualified_member(&self, name: Name, range: TextRange, wanted: Wanted) -> Option<Hint> {
        if !matches!(wanted, Wanted::Value | Wanted::Qualifier) {
            return None;
        }
        let data = type_data(self.db, self.self_type?);
        let (kind, receiver) = match (data.field_index(name), data.method(name)) {
            (Some(_), _) => ("field", "self"),
            (_, Some(id)) if function_data(self.db, id).self_param.is_some() => ("method", "self"),
            (_, Some(_)) => ("function", "Self"),
            (None, None) => return None,
        };
        Some(Hint {
            advice: format!("the {kind} of `{}` is written `{receiver}.{name}`", data.name),
            fix: Some((range, format!("{receiver}.{name}"))),
        })
    }

    fn missing_use(&self, name: Name, range: TextRange, wanted: Wanted) -> Option<Hint> {
        let db = self.db;
        let provides = |module| {
            member_of(db, self.module, Definition::Module(module), name)
                .is_ok_and(|member| wanted.accepts(member))
        };
        for (module_name, definition) in self.scope.entries(db) {
            if matches!(definition, Definition::Module(module) if provides(module)) {
                let advice = format!("write `{module_name}.{name}`");
                return Some(Hint { advice, fix: Some((range, format!("{module_name}.{name}"))) });
            }
        }
        let packages = [self.module.package(db), std_package(db)];
        let modules = packages.iter().flat_map(|package| package.modules(db).values().copied());
        let mut modules =
            modules.filter(|&module| module != self.module && is_importable(db, module));
        let is_named = |module: &Module| {
            matches!(wanted, Wanted::Qualifier | Wanted::TypeQualifier)
                && module.path(db).0.last() == Some(&name)
        };
        let path = match modules.clone().find(is_named) {
            Some(module) => module.use_path(db),
            None => format!("{}.{name}", modules.find(|&module| provides(module))?.use_path(db)),
        };
        let position = TextRange::empty(item_places(db, self.module).use_position);
        Some(Hint {
            advice: format!("add `use {path}`"),
            fix: Some((position, format!("use {path}\n"))),
        })
    }

    fn misspelling(
        &self,
        name: Name,
        range: TextRange,
        wanted: Wanted,
        locals: &[Name],
    ) -> Option<Hint> {
        let items = self.scope.entries(self.db).into_iter();
        // A name in lower case is a slip for a variable or a function, never for `int` or `str`.
        let is_variable = wanted == Wanted::Value && !name.starts_with_capital();
        let items =
            items.filter(|entry| wanted.accepts(entry.1) && !(is_variable && entry.1.is_type()));
        let items = items.map(|entry| entry.0);
        let type_params = self.type_params.iter().map(|param| param.0);
        let candidates = locals.iter().copied().chain(type_params).chain(items).map(Name::as_str);
        let built_in: &[&str] = match wanted {
            Wanted::Type => &["Tuple", "never"],
            Wanted::Value => &["true", "false"],
            Wanted::Variant | Wanted::Qualifier | Wanted::TypeQualifier => &[],
        };
        let nearest = nearest_name(name.as_str(), candidates.chain(built_in.iter().copied()))?;
        let advice = format!("did you mean `{nearest}`?");
        Some(Hint { advice, fix: Some((range, nearest.to_owned())) })
    }
}

fn foreign_name(written: &ast::Name, wanted: Wanted) -> Option<Hint> {
    match wanted {
        Wanted::Type => type_habit(written),
        Wanted::Value | Wanted::Variant => value_habit(written),
        Wanted::Qualifier if Name::of(written).starts_with_capital() => {
            value_habit(written).or_else(|| type_habit(written))
        }
        Wanted::Qualifier => value_habit(written),
        Wanted::TypeQualifier => None,
    }
}

/// Whether a `use` of the module is worth proposing.
pub(crate) fn is_importable(db: &dyn Db, module: Module) -> bool {
    let is_public = |(_, _, visibility)| visibility == Visibility::Public;
    !module.is_std(db)
        || (!is_prelude_module(db, module) && item_tree(db, module).declarations().any(is_public))
}

/// The error for a `parent.name` that `user` cannot resolve, unless a syntax error explains it.
pub(crate) fn member_error(
    db: &dyn Db,
    user: Module,
    parent: Definition,
    name: Name,
    span: Span,
    error: MemberError,
) -> Option<Diagnostic> {
    let module = parent.module(db);
    if let MemberError::Hidden(member) = error {
        let is_private = item_tree(db, module).declared(name)?.1 == Visibility::Private;
        let owner = if is_private {
            format!("the module `{}`", module.use_path(db))
        } else {
            format!("the package `{}`", module.package(db).name(db))
        };
        let error =
            Diagnostic::error(codes::PRIVATE_ITEM, span, format!("`{name}` is private to {owner}"))
                .with_secondary(definition_span(db, member), "declared here without `pub`");
        return Some(if module.is_std(db) {
            error
        } else {
            error.with_help("mark its declaration `pub`")
        });
    }
    if names_in_syntax_errors(db, module).contains(&name) {
        return None;
    }
    let (code, mut message) = match parent {
        Definition::Module(_) => {
            (codes::UNKNOWN_ITEM, format!("the module `{}` has no `{name}`", module.use_path(db)))
        }
        Definition::Type(def @ TypeDef::Enum(_)) => {
            (codes::UNKNOWN_VARIANT, format!("`{}` has no variant `{name}`", def.name(db)))
        }
        _ => {
            let parent = parent.description();
            (
                codes::UNKNOWN_ITEM,
                format!(
                    "cannot look for `{name}` inside {parent}: only a module or an enum will do here"
                ),
            )
        }
    };
    let members = members_of(db, user, parent);
    let nearest = nearest_name(name.as_str(), members.iter().map(|member| member.0.as_str()));
    message.extend(nearest.map(|nearest| format!("; did you mean `{nearest}`?")));
    let mut error = Diagnostic::error(code, span, message);
    if parent.is_type() {
        error = error.with_secondary(definition_span(db, parent), "declared here");
    }
    Some(match nearest {
        Some(nearest) => error.with_fix(format!("write `{nearest}`"), span, nearest),
        None => error,
    })
}

/// The names in the stretches that the parser skipped or refused. One of those may well have been
/// a declaration, so it would mislead to report such a name as unknown.
#[salsa::tracked]
fn names_in_syntax_errors(db: &dyn Db, module: Module) -> FxHashSet<Name> {
    use SyntaxKind::{
        Block, EnumDecl, Error, ErrorExpr, ErrorPat, InterfaceDecl, StructDecl, TypeAlias, UseDecl,
    };
    let parse = parse(db, module);
    let mut names = FxHashSet::default();
    if parse.diagnostics().is_empty() {
        return names;
    }
    for node in parse.syntax().descendants() {
        let is_refused = match node.kind() {
            Error | ErrorExpr | ErrorPat => true,
            StructDecl | EnumDecl | InterfaceDecl | TypeAlias | UseDecl => {
                node.parent().is_some_and(|parent| parent.kind() == Block)
            }
            _ => false,
        };
        if is_refused {
            let tokens = node.descendants_with_tokens().filter_map(|element| element.into_token());
            names.extend(tokens.filter_map(ast::Name::cast).map(|name| Name::of(&name)));
        }
    }
    names
}
