//! Reading the item tree off a file's syntax, in one pass over its top level.

use std::collections::hash_map::Entry;

use leaf_diagnostics::{Diagnostic, TextRange, TextSize};
use leaf_syntax::{AstNode, SyntaxNode, SyntaxNodePtr, ast};
use rustc_hash::FxHashMap;

use super::tree::{GlobalPlace, ImportPlace, ItemPlace, ItemPlaces};
use super::{BindingKind, Import, ItemTree};
use crate::{
    AliasId, Db, Definition, EnumId, FunctionId, GlobalId, InterfaceId, Module, Name, StructId,
    TestId, TypeDef, Visibility, codes, parse,
};

pub(super) fn collect_items(db: &dyn Db, module: Module) -> (ItemTree, ItemPlaces) {
    let mut collector = Collector {
        db,
        module,
        tree: ItemTree::default(),
        places: ItemPlaces::default(),
        counts: FxHashMap::default(),
    };
    let file = parse(db, module).tree();
    for statement in file.statements() {
        collector.statement(&statement);
    }
    collector.places.use_position = use_position(&file);
    (collector.tree, collector.places)
}

/// Above the first `use`, or else at the top of the file but below any `#!` line.
fn use_position(file: &ast::SourceFile) -> TextSize {
    let first_use = file.statements().find(|statement| matches!(statement, ast::Stmt::Use(_)));
    let shebang = file.syntax().first_token().filter(|token| token.text().starts_with("#!"));
    match (first_use, shebang) {
        (Some(first_use), _) => first_use.range().start(),
        (None, Some(shebang)) => {
            (shebang.text_range().end() + TextSize::of('\n')).min(file.range().end())
        }
        (None, None) => TextSize::default(),
    }
}

impl From<ast::Visibility> for Visibility {
    fn from(visibility: ast::Visibility) -> Visibility {
        match visibility {
            ast::Visibility::Private => Visibility::Private,
            ast::Visibility::Package => Visibility::Package,
            ast::Visibility::Public => Visibility::Public,
        }
    }
}

struct Collector<'db> {
    db: &'db dyn Db,
    module: Module,
    tree: ItemTree,
    places: ItemPlaces,
    counts: FxHashMap<(Namespace, Name), u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Namespace {
    Module,
    Methods(TypeDef),
    Tests,
}

impl Collector<'_> {
    fn statement(&mut self, statement: &ast::Stmt) {
        let (db, module, node) = (self.db, self.module, statement.syntax());
        match statement {
            ast::Stmt::Use(decl) => self.use_decl(decl),
            ast::Stmt::Fn(decl) => {
                let function = self.function(decl, None);
                self.declare(decl.name(), Definition::Function(function), decl.visibility());
            }
            ast::Stmt::Struct(decl) => {
                let new = |name, count| TypeDef::Struct(StructId::new(db, module, name, count));
                let def = self.type_decl(node, decl.name(), decl.visibility(), new);
                self.methods(def, decl.methods());
            }
            ast::Stmt::Enum(decl) => {
                let new = |name, count| TypeDef::Enum(EnumId::new(db, module, name, count));
                let def = self.type_decl(node, decl.name(), decl.visibility(), new);
                self.methods(def, decl.methods());
                if let TypeDef::Enum(id) = def {
                    let names = decl.variants().filter_map(|variant| variant.name());
                    self.tree
                        .variants
                        .insert(id, names.map(|name| (Name::of(&name), ())).collect());
                }
            }
            ast::Stmt::Interface(decl) => {
                let new =
                    |name, count| TypeDef::Interface(InterfaceId::new(db, module, name, count));
                let def = self.type_decl(node, decl.name(), decl.visibility(), new);
                self.methods(def, decl.methods());
            }
            ast::Stmt::TypeAlias(decl) => {
                let new = |name, count| TypeDef::Alias(AliasId::new(db, module, name, count));
                self.type_decl(node, decl.name(), decl.visibility(), new);
            }
            ast::Stmt::Test(decl) => self.test(decl),
            _ => self.executable(statement),
        }
    }

    fn use_decl(&mut self, decl: &ast::UseDecl) {
        let path: Vec<ast::Name> = decl.path().iter().flat_map(ast::Path::segments).collect();
        let Some(last) = path.last() else { return };
        if let Some(list) = decl.list() {
            for item in list.items() {
                let Some(name) = item.name() else { continue };
                let binding = item.alias().unwrap_or_else(|| name.clone());
                self.import(&[path.as_slice(), &[name]].concat(), Some(binding));
            }
        } else if decl.is_glob() {
            self.import(&path, None);
        } else {
            self.import(&path, Some(decl.alias().unwrap_or_else(|| last.clone())));
        }
    }

    fn import(&mut self, path: &[ast::Name], binding: Option<ast::Name>) {
        if path.iter().map(ast::Name::text).eq(["ext", "labels"]) {
            self.tree.allows_labels = true;
            return;
        }
        self.tree.imports.push(Import {
            path: path.iter().map(Name::of).collect(),
            binding: binding.as_ref().map(Name::of),
        });
        self.places.imports.push(ImportPlace {
            segments: path.iter().map(ast::Name::range).collect(),
            binding: binding.as_ref().unwrap_or(&path[0]).range(),
        });
    }

    fn type_decl(
        &mut self,
        node: &SyntaxNode,
        name: Option<ast::Name>,
        visibility: ast::Visibility,
        new: impl FnOnce(Name, u32) -> TypeDef,
    ) -> TypeDef {
        let interned = Name::or_missing(name.clone());
        let def = new(interned, self.count(Namespace::Module, interned));
        self.tree.types.push(def);
        self.places.types.insert(def, place(node, name.as_ref().map(ast::Name::range)));
        self.declare(name, Definition::Type(def), visibility);
        def
    }

    fn methods(&mut self, owner: TypeDef, decls: impl Iterator<Item = ast::FnDecl>) {
        let mut methods = Vec::new();
        let mut first_ranges = FxHashMap::default();
        for decl in decls {
            let function = self.function(&decl, Some(owner));
            let Some(written) = decl.name() else { continue };
            let name = Name::of(&written);
            match first_ranges.entry(name) {
                Entry::Occupied(first) => self.report_duplicate(&written, *first.get(), true),
                Entry::Vacant(slot) => {
                    slot.insert(written.range());
                    methods.push((name, function));
                }
            }
        }
        self.places.methods.insert(owner, methods);
    }

    fn function(&mut self, decl: &ast::FnDecl, owner: Option<TypeDef>) -> FunctionId {
        let written = decl.name();
        let name = Name::or_missing(written.clone());
        let count = self.count(owner.map_or(Namespace::Module, Namespace::Methods), name);
        let function = FunctionId::new(self.db, self.module, owner, name, count);
        self.tree.functions.push(function);
        if decl.body().is_none() {
            self.tree.bodiless.insert(function);
        }
        let name_range = written.as_ref().map(ast::Name::range);
        self.places.functions.insert(function, place(decl.syntax(), name_range));
        function
    }

    fn test(&mut self, decl: &ast::TestDecl) {
        let name = Name::new(&decl.name().unwrap_or_default());
        let test = TestId::new(self.db, self.module, name, self.count(Namespace::Tests, name));
        self.tree.tests.push(test);
        let name_range = decl.name_literal().map(|literal| literal.range());
        self.places.tests.insert(test, place(decl.syntax(), name_range));
    }

    /// A statement that is no item: a binding, or in the entry module anything else.
    fn executable(&mut self, statement: &ast::Stmt) {
        self.tree.has_statements = true;
        let is_binding = match statement {
            ast::Stmt::Let(decl) => {
                let kind =
                    if decl.is_mut() { BindingKind::Mutable } else { BindingKind::Immutable };
                let Some(pattern) = decl.pat() else { return };
                let names = pattern.syntax().descendants().filter_map(ast::NamePat::cast);
                for name in names.filter_map(|name| name.name()) {
                    self.global(statement, name, kind, decl.visibility(), pattern.range().start());
                }
                true
            }
            ast::Stmt::Assign(assign) if assign.op().is_none() => {
                assign.target().is_some_and(|target| self.plain_binding(statement, &target))
            }
            ast::Stmt::Expr(ast::Expr::Error(_)) => true,
            _ => false,
        };
        if !is_binding && !self.module.is_entry(self.db) {
            self.report_statement(statement);
        }
    }

    /// Declares the new names among the targets of an `=`. Returns whether it only binds names.
    fn plain_binding(&mut self, statement: &ast::Stmt, target: &ast::Expr) -> bool {
        let written = match target {
            ast::Expr::Underscore(_) | ast::Expr::Error(_) => return true,
            ast::Expr::Name(name) => name.name().into_iter().collect(),
            ast::Expr::Map(map) => map.elements().filter_map(shorthand_name).collect(),
            ast::Expr::Paren(_) | ast::Expr::Tuple(_) | ast::Expr::List(_) => {
                let parts = target.syntax().children().filter_map(|child| {
                    ast::Spread::cast(child.clone())
                        .map_or(ast::Expr::cast(child), |rest| rest.expr())
                });
                let mut only_binds = true;
                parts.for_each(|part| only_binds &= self.plain_binding(statement, &part));
                return only_binds;
            }
            _ => return false,
        };
        let mut only_binds = true;
        for name in Vec::into_iter(written) {
            if let Some((Definition::Global(earlier), _)) = self.tree.declared(Name::of(&name)) {
                // Assigning to an immutable binding is an error of its own.
                only_binds &= !self.tree.is_mutable(earlier);
            } else if !matches!(&*name.text(), "self" | "Self") {
                let start = statement.range().start();
                self.global(statement, name, BindingKind::Plain, ast::Visibility::Private, start);
            }
        }
        only_binds
    }

    fn global(
        &mut self,
        statement: &ast::Stmt,
        written: ast::Name,
        kind: BindingKind,
        visibility: ast::Visibility,
        mut_position: TextSize,
    ) {
        let name = Name::of(&written);
        let global = GlobalId::new(self.db, self.module, name, 0);
        let statement = SyntaxNodePtr::new(statement.syntax());
        if self.places.globals.get(&global).is_some_and(|place| place.statement == statement) {
            // A name twice in one pattern is reported with the pattern.
            return;
        }
        if self.tree.declared(name).is_none() {
            self.tree.globals.push(global);
            self.tree.bindings.insert(global, kind);
            let place = GlobalPlace { statement, name: written.range(), mut_position };
            self.places.globals.insert(global, place);
        }
        self.declare(Some(written), Definition::Global(global), visibility);
    }

    fn declare(
        &mut self,
        written: Option<ast::Name>,
        definition: Definition,
        visibility: ast::Visibility,
    ) {
        let Some(written) = written else { return };
        let name = Name::of(&written);
        match self.tree.declared(name) {
            None => {
                self.tree.names.insert(name, (definition, visibility.into()));
            }
            Some((first, _)) => {
                let is_function = |definition| matches!(definition, Definition::Function(_));
                let first_range = self.places.name_of(first).unwrap_or(written.range());
                self.report_duplicate(
                    &written,
                    first_range,
                    is_function(first) && is_function(definition),
                );
            }
        }
    }

    /// How many earlier items have this name.
    fn count(&mut self, namespace: Namespace, name: Name) -> u32 {
        let count = self.counts.entry((namespace, name)).or_default();
        *count += 1;
        *count - 1
    }

    fn report_duplicate(&mut self, written: &ast::Name, first: TextRange, are_functions: bool) {
        let span = |range| self.module.span(self.db, range);
        let message = format!("`{}` is declared twice", written.text());
        let mut error =
            Diagnostic::error(codes::DUPLICATE_DEFINITION, span(written.range()), message)
                .with_label("declared again here")
                .with_secondary(span(first), "first declared here");
        if are_functions {
            error = error.with_help("Leaf has no overloading: give each function its own name");
        }
        self.places.diagnostics.push(error);
    }

    fn report_statement(&mut self, statement: &ast::Stmt) {
        let range = statement.range();
        let syntax_errors = parse(self.db, self.module).diagnostics();
        if syntax_errors.iter().any(|error| error.primary.span.range.intersect(range).is_some()) {
            return;
        }
        let span = self.module.span(self.db, range);
        let message = "only the entry file may hold statements at top level";
        let error = Diagnostic::error(codes::STATEMENT_IN_IMPORTED_MODULE, span, message)
            .with_label("an imported module holds only declarations and bindings")
            .with_help("move this into a function, and call that from the entry file");
        self.places.diagnostics.push(error);
    }
}

fn place(node: &SyntaxNode, name: Option<TextRange>) -> ItemPlace {
    let start = TextRange::empty(node.text_range().start());
    ItemPlace { node: SyntaxNodePtr::new(node), name: name.unwrap_or(start) }
}

/// The `x` of `{x}`.
pub(crate) fn shorthand_name(element: ast::MapElement) -> Option<ast::Name> {
    let ast::MapElement::Entry(entry) = element else { return None };
    match entry.key()? {
        ast::MapKey::Name(name) if entry.value().is_none() => Some(name),
        _ => None,
    }
}
