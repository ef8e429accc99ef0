//! The names of concrete types, functions, globals and selectors.
//!
//! A name reads like source, and depends only on the thing that it names. Symbols and cache keys
//! are made from names, so two that would be equal are told apart by a number.

use std::rc::Rc;

use leaf_hir::{BodyOwner, Db, FunctionId, GlobalId, Module, Package, TypeDef, Visibility};
use leaf_types::{Instance, MAX_TYPE_SIZE, Ty, TyKind};
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::instance::{Body, Source};

const MAX_TYPE_NAME: usize = 120;
const MAX_FUNCTION_NAME: usize = 300;

/// Names that must differ from each other, with how often each has been asked for.
#[derive(Default)]
pub(super) struct Namespace(FxHashMap<String, u32>);

impl Namespace {
    pub(super) fn claim(&mut self, name: String) -> String {
        let name = shortened(name, MAX_FUNCTION_NAME);
        let count = self.0.entry(name.clone()).or_default();
        *count += 1;
        if *count == 1 { name } else { format!("{name}#{count}") }
    }
}

pub(super) struct Names<'db> {
    db: &'db dyn Db,
    /// The package whose modules need no prefix.
    root: Package,
    modules: FxHashMap<Module, Rc<str>>,
    types: FxHashMap<Ty, Rc<str>>,
    has_met_oversized_type: bool,
    globals: Namespace,
    pub(super) functions: Namespace,
}

impl<'db> Names<'db> {
    pub(super) fn new(db: &'db dyn Db, root: Package) -> Self {
        Names {
            db,
            root,
            modules: FxHashMap::default(),
            types: FxHashMap::default(),
            has_met_oversized_type: false,
            globals: Namespace::default(),
            functions: Namespace::default(),
        }
    }

    /// Every type and type argument of the program is named, so none escapes this test.
    pub(super) fn has_met_oversized_type(&self) -> bool {
        self.has_met_oversized_type
    }

    /// `geo.shapes`, `std.io`, `std` for the prelude, or `package:lib` in a dependency.
    pub(super) fn module(&mut self, module: Module) -> Rc<str> {
        let (db, root) = (self.db, self.root);
        let name = self.modules.entry(module).or_insert_with(|| {
            let (package, path) = (module.package(db), module.path(db));
            Rc::from(if package == root {
                path.to_string()
            } else if !module.is_std(db) {
                format!("{}:{path}", package.name(db))
            } else if is_prelude(db, module) {
                "std".to_owned()
            } else {
                format!("std.{path}")
            })
        });
        name.clone()
    }

    pub(super) fn global(&mut self, id: GlobalId) -> String {
        let name = format!("{}.{}", self.module(id.module(self.db)), id.name(self.db));
        self.globals.claim(name)
    }

    /// `List[geo.Point]`
    pub(super) fn ty(&mut self, ty: Ty) -> Rc<str> {
        if let Some(name) = self.types.get(&ty) {
            return name.clone();
        }
        self.has_met_oversized_type |= ty.size() > MAX_TYPE_SIZE;
        let name: Rc<str> = shortened(self.spell(ty), MAX_TYPE_NAME).into();
        self.types.insert(ty, name.clone());
        name
    }

    fn spell(&mut self, ty: Ty) -> String {
        if let Some(function) = ty.as_function() {
            let mut params: Vec<_> = function.params.iter().map(|&ty| self.ty(ty)).collect();
            if let Some(last) = params.last_mut().filter(|_| function.is_variadic) {
                *last = format!("...{last}").into();
            }
            return format!("fn({}) -> {}", params.join(", "), self.ty(function.result));
        }
        match ty.definition(self.db) {
            Some(definition) => self.definition(definition) + &self.arguments(ty.args()),
            None if ty.kind() == TyKind::Tuple => format!("({})", self.list(ty.args())),
            None => "never".to_owned(),
        }
    }

    fn definition(&mut self, definition: TypeDef) -> String {
        let (db, name) = (self.db, definition.name(self.db));
        let module = definition.module(db);
        if !is_prelude(db, module) {
            format!("{}.{name}", self.module(module))
        } else if leaf_hir::type_data(db, definition).visibility == Visibility::Private {
            format!("{}.{name}", module.path(db))
        } else {
            name.to_string()
        }
    }

    fn list(&mut self, types: &[Ty]) -> String {
        types.iter().map(|&ty| self.ty(ty)).collect::<Vec<_>>().join(", ")
    }

    fn arguments(&mut self, types: &[Ty]) -> String {
        if types.is_empty() { String::new() } else { format!("[{}]", self.list(types)) }
    }

    /// `geo.Point.new` or `std.List[int].push`
    pub(super) fn member(&mut self, ty: Ty, member: &str) -> String {
        let definition = ty.definition(self.db);
        let is_built_in = definition.is_none_or(|it| is_prelude(self.db, it.module(self.db)));
        format!("{}{}.{member}", if is_built_in { "std." } else { "" }, self.ty(ty))
    }

    pub(super) fn instance(&mut self, instance: &Instance) -> String {
        self.function(instance.function, &instance.type_args)
    }

    /// A method of an interface is named after its `Self`, as in `main.Dog.Animal.describe`.
    fn function(&mut self, function: FunctionId, args: &[Ty]) -> String {
        let (db, name) = (self.db, function.name(self.db).as_str());
        let Some(owner) = function.owner(db) else {
            return format!("{}.{name}{}", self.module(function.module(db)), self.arguments(args));
        };
        let is_interface = matches!(owner, TypeDef::Interface(_));
        let inherited = leaf_types::type_params(db, owner).len() + usize::from(is_interface);
        let (owner_args, own_args) = args.split_at(inherited);
        let path = match owner {
            TypeDef::Struct(id) => self.member(Ty::of_struct(db, id, owner_args), name),
            TypeDef::Enum(id) => self.member(Ty::new(TyKind::Enum(id), owner_args), name),
            _ if args[0].definition(db) == Some(owner) => self.member(args[0], name),
            _ => self.member(args[0], &format!("{}.{name}", owner.name(db))),
        };
        path + &self.arguments(own_args)
    }

    /// `main.area`, or `main.area.lambda1` for the first closure in it.
    pub(super) fn body(&mut self, body: &Body) -> String {
        let db = self.db;
        let (outer, inner_args) = match body.source.owner() {
            BodyOwner::Function(function) => {
                let count = leaf_types::generics(db, function).params.len();
                let (args, inner_args) = body.args.split_at(count);
                (self.function(function, args), inner_args)
            }
            BodyOwner::Test(test) => {
                let title = test.name(db).as_str().escape_debug();
                (format!("{}.test({title})", self.module(test.module(db))), &*body.args)
            }
            BodyOwner::TopLevel(module) => {
                let is_whole = matches!(body.source, Source::Whole(_));
                let part = if is_whole { "top-level" } else { "top-level-bindings" };
                (format!("{}.{part}", self.module(module)), &*body.args)
            }
        };
        let Some(closure) = body.closure else { return outer };
        let inner = match leaf_hir::body(db, body.source.owner()).closures[closure].name {
            Some(name) => name.to_string(),
            None => format!("lambda{}", closure.into_raw().into_u32() + 1),
        };
        format!("{outer}.{inner}{}", self.arguments(inner_args))
    }
}

fn is_prelude(db: &dyn Db, module: Module) -> bool {
    module.is_std(db) && module.path(db).0.first().is_some_and(|first| first.as_str() == "prelude")
}

/// Replaces the end of a long name by a hash of the whole.
fn shortened(name: String, limit: usize) -> String {
    const HASH_LENGTH: usize = "...".len() + 16;
    if name.len() <= limit {
        return name;
    }
    let start = &name[..name.floor_char_boundary(limit - HASH_LENGTH)];
    format!("{start}...{:016x}", xxh3_64(name.as_bytes()))
}
