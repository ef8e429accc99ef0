//! Resolving the names that are not local: items, imports and type parameters.
//!
//! A [`Resolver`] serves one signature or one body. Whenever one of its methods gives `None` or an
//! error type, the cause has been reported, here or where it arose.

mod habits;
mod types;
mod unknown;

use la_arena::ArenaMap;
use leaf_diagnostics::{Code, Diagnostic, FileId, Span, TextRange, TextSize};
use leaf_syntax::ast;

pub(crate) use self::habits::call_habit;
pub(crate) use self::types::built_in_type;
pub(crate) use self::unknown::{Wanted, is_importable, member_error};
use crate::items::item_places;
use crate::scope::{Lookup, member_of};
use crate::{
    Db, Definition, GenericOwner, Generics, LangItems, Module, ModuleScope, Name, Reference,
    Referent, TypeDef, TypeParamId, TypeRefId, TypeRefs, codes, definition_span, lang_items,
    module_scope, type_data,
};

pub(crate) struct Resolver<'db> {
    pub(crate) db: &'db dyn Db,
    pub(crate) module: Module,
    file: FileId,
    scope: &'db ModuleScope,
    lang: &'db LangItems,
    pub(crate) self_type: Option<TypeDef>,
    /// The innermost come last.
    pub(crate) type_params: Vec<(Name, TypeParamId)>,
    pub(crate) types: TypeRefs,
    pub(crate) type_spans: ArenaMap<TypeRefId, Span>,
    pub(crate) references: Vec<Reference>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// The unknown names for which no sure cause was found, with the indices of their errors.
    pub(crate) unexplained_names: Vec<(usize, Name)>,
}

impl<'db> Resolver<'db> {
    pub(crate) fn new(db: &'db dyn Db, module: Module) -> Self {
        Resolver {
            db,
            module,
            file: module.file(db),
            scope: module_scope(db, module),
            lang: lang_items(db),
            self_type: None,
            type_params: Vec::new(),
            types: TypeRefs::default(),
            type_spans: ArenaMap::new(),
            references: Vec::new(),
            diagnostics: Vec::new(),
            unexplained_names: Vec::new(),
        }
    }

    /// Brings `Self` and the type's parameters into scope, for a method of `owner`.
    pub(crate) fn enter_owner(&mut self, owner: Option<TypeDef>) {
        self.self_type = owner;
        if let Some(owner) = owner {
            self.enter_generics(GenericOwner::Type(owner), &type_data(self.db, owner).generics);
        }
    }

    pub(crate) fn enter_generics(&mut self, owner: GenericOwner, generics: &Generics) {
        let params = generics.params.iter().zip(0..);
        self.type_params.extend(params.map(|(p, index)| (p.name, TypeParamId { owner, index })));
    }

    pub(crate) fn type_param(&self, name: Name) -> Option<TypeParamId> {
        self.type_params.iter().rev().find(|param| param.0 == name).map(|param| param.1)
    }

    /// What `name` means at `offset`, where the top-level bindings below are not yet visible.
    pub(crate) fn lookup(&self, name: Name, offset: TextSize) -> Lookup {
        self.scope.lookup(self.db, name, |definition| self.is_visible_at(definition, offset))
    }

    pub(crate) fn lookup_where(&self, name: Name, accept: impl Fn(Definition) -> bool) -> Lookup {
        self.scope.lookup(self.db, name, accept)
    }

    fn is_visible_at(&self, definition: Definition, offset: TextSize) -> bool {
        let Definition::Global(global) = definition else { return true };
        let place = item_places(self.db, self.module).globals.get(&global);
        place.is_none_or(|place| place.statement.text_range().end() <= offset)
    }

    /// Takes the result of a lookup, and reports it if it is no definition.
    /// `locals` gives the further names that `written` may be a misspelling of.
    pub(crate) fn expect_found(
        &mut self,
        lookup: Lookup,
        written: &ast::Name,
        wanted: Wanted,
        locals: impl FnOnce() -> Vec<Name>,
    ) -> Option<Definition> {
        match lookup {
            Lookup::Found(definition) => {
                self.refer(written, Referent::Definition(definition));
                return Some(definition);
            }
            Lookup::Ambiguous(first, second) => self.report_ambiguous(written, [first, second]),
            Lookup::Missing => self.report_unknown(written, wanted, &locals()),
            Lookup::Failed => {}
        }
        None
    }

    /// An item of a module, or a variant of an enum.
    pub(crate) fn member(&mut self, parent: Definition, written: &ast::Name) -> Option<Definition> {
        let name = Name::of(written);
        match member_of(self.db, self.module, parent, name) {
            Ok(member) => {
                self.refer(written, Referent::Definition(member));
                Some(member)
            }
            Err(error) => {
                let span = self.span(written.range());
                self.diagnostics.extend(member_error(
                    self.db,
                    self.module,
                    parent,
                    name,
                    span,
                    error,
                ));
                None
            }
        }
    }

    pub(crate) fn refer(&mut self, written: &ast::Name, referent: Referent) {
        self.references.push(Reference { range: written.range(), referent });
    }

    pub(crate) fn span(&self, range: TextRange) -> Span {
        Span { file: self.file, range }
    }

    pub(crate) fn error(
        &self,
        code: Code,
        range: TextRange,
        message: impl Into<String>,
    ) -> Diagnostic {
        Diagnostic::error(code, self.span(range), message)
    }

    pub(crate) fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    pub(crate) fn report_stray_self_param(&mut self, param: &ast::SelfParam) {
        let message = "only a method can take `self`";
        let error = self.error(codes::SELF_OUTSIDE_METHOD, param.range(), message);
        self.report(error.with_help("declare this function directly inside its struct or enum"));
    }

    fn report_ambiguous(&mut self, written: &ast::Name, candidates: [Definition; 2]) {
        let name = written.text();
        let [first, second] = candidates.map(|candidate| candidate.parent_name(self.db));
        let message = format!("`{name}` is ambiguous: both `{first}` and `{second}` provide it");
        let mut error = self.error(codes::AMBIGUOUS_NAME, written.range(), message);
        for candidate in candidates {
            error = error.with_secondary(definition_span(self.db, candidate), "it could be this");
        }
        self.report(error.with_help(format!("choose one by name, as in `use {first}.{name}`")));
    }
}

impl Definition {
    /// What kind of thing it is, with its article.
    pub(crate) fn description(self) -> &'static str {
        match self {
            Definition::Module(_) => "a module",
            Definition::Type(TypeDef::Struct(_)) => "a struct",
            Definition::Type(TypeDef::Enum(_)) => "an enum",
            Definition::Type(TypeDef::Interface(_)) => "an interface",
            Definition::Type(TypeDef::Alias(_)) => "a type alias",
            Definition::Function(_) => "a function",
            Definition::Variant(_) => "a variant",
            Definition::Global(_) => "a variable",
        }
    }

    pub(crate) fn is_type(self) -> bool {
        matches!(self, Definition::Type(_))
    }

    /// Whether a dot after it continues a path.
    pub(crate) fn is_qualifier(self) -> bool {
        matches!(self, Definition::Module(_) | Definition::Type(_))
    }

    /// The module that declares it.
    pub fn module(self, db: &dyn Db) -> Module {
        match self {
            Definition::Module(module) => module,
            Definition::Type(def) => def.module(db),
            Definition::Function(function) => function.module(db),
            Definition::Variant(variant) => variant.owner.module(db),
            Definition::Global(global) => global.module(db),
        }
    }

    /// The enum of a variant, or else the module.
    fn parent_name(self, db: &dyn Db) -> String {
        match self {
            Definition::Variant(variant) => variant.owner.name(db).to_string(),
            _ => self.module(db).use_path(db),
        }
    }
}
