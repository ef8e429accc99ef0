//! Every name in a file, with the symbol that it stands for.
//!
//! Name resolution has recorded most of them. Inference adds those that need a type: fields,
//! methods and named arguments. The `x` of `Point { x }` is two occurrences, the variable first.

use std::collections::HashMap;

use leaf_hir::{
    Arg, Body, BodyOwner, Db, Definition, Expr, ExprId, GenericOwner, LocalId, LocalKind, Module,
    Name, Pattern, PatternId, Reference, Referent, TypeDef, TypeParamId, VariantId, body,
    body_source_map, function_data, function_source, import_references, item_tree, parse,
    type_data, type_source,
};
use leaf_syntax::{AstNode, TextRange, TextSize, ast};
use leaf_types::{Callee, Ty, TyKind, infer};

use super::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Occurrence {
    pub(crate) range: TextRange,
    pub(crate) symbol: Symbol,
    pub(crate) is_declaration: bool,
}

/// In the order of the text.
pub(crate) fn occurrences(db: &dyn Db, module: Module) -> Vec<Occurrence> {
    let mut collector = Collector { db, module, found: Vec::new() };
    collector.imports();
    collector.items();
    let items = item_tree(db, module);
    let functions = items.functions.iter().map(|&function| BodyOwner::Function(function));
    let tests = items.tests.iter().map(|&test| BodyOwner::Test(test));
    for owner in functions.chain(tests).chain([BodyOwner::TopLevel(module)]) {
        collector.resolved_names(owner);
        collector.inferred_names(owner);
    }
    let mut found = collector.found;
    found.sort_by_key(|occurrence| occurrence.range.start());
    found.dedup_by_key(|occurrence| (occurrence.range, occurrence.symbol));
    found
}

/// The name under a cursor, which may stand at either end of it.
pub(crate) fn occurrence_at(db: &dyn Db, module: Module, offset: TextSize) -> Option<Occurrence> {
    occurrences(db, module).into_iter().find(|it| it.range.contains_inclusive(offset))
}

struct Collector<'a> {
    db: &'a dyn Db,
    module: Module,
    found: Vec<Occurrence>,
}

impl Collector<'_> {
    fn declare(&mut self, symbol: Symbol) {
        let range = symbol.declaration(self.db).range;
        if !range.is_empty() {
            self.found.push(Occurrence { range, symbol, is_declaration: true });
        }
    }

    fn mention(&mut self, range: TextRange, symbol: Option<Symbol>) {
        self.found.extend(symbol.map(|symbol| Occurrence { range, symbol, is_declaration: false }));
    }

    fn declare_type_params(&mut self, owner: GenericOwner, generics: &leaf_hir::Generics) {
        for (param, index) in generics.params.iter().zip(0..) {
            if !param.name.is_missing() {
                self.declare(Symbol::TypeParam(TypeParamId { owner, index }));
            }
        }
    }

    fn references_outside_bodies(&mut self, references: &[Reference]) {
        for &Reference { range, referent } in references {
            self.mention(range, outer_symbol(referent));
        }
    }

    fn imports(&mut self) {
        let references = import_references(self.db, self.module);
        self.references_outside_bodies(&references);
        let root = parse(self.db, self.module).syntax();
        for import in root.children().filter_map(ast::UseDecl::cast) {
            let whole = (import.path().and_then(|path| path.segments().last()), import.alias());
            let items = import.list().into_iter().flat_map(|list| list.items());
            for pair in items.map(|item| (item.name(), item.alias())).chain([whole]) {
                let (Some(name), Some(alias)) = pair else { continue };
                let named = references.iter().find(|it| it.range == name.range());
                self.mention(alias.range(), named.and_then(|it| outer_symbol(it.referent)));
            }
        }
    }

    fn items(&mut self) {
        let (db, items) = (self.db, item_tree(self.db, self.module));
        for &def in &items.types {
            self.declare(Symbol::Definition(Definition::Type(def)));
            self.declare_type_params(GenericOwner::Type(def), &type_data(db, def).generics);
            self.references_outside_bodies(&type_source(db, def).references);
            self.parts(def);
        }
        for &id in &items.functions {
            self.declare(Symbol::function(id));
            self.declare_type_params(GenericOwner::Function(id), &function_data(db, id).generics);
            self.references_outside_bodies(&function_source(db, id).references);
        }
        // Not every top-level `x = value` declares: it may assign to an imported `x`.
        for pattern in body(db, BodyOwner::TopLevel(self.module)).patterns.values() {
            if let Pattern::Global(global) = *pattern {
                self.declare(Symbol::Definition(Definition::Global(global)));
            }
        }
    }

    fn parts(&mut self, def: TypeDef) {
        let data = type_data(self.db, def);
        match def {
            TypeDef::Struct(owner) => {
                (0..data.fields.len()).for_each(|index| self.declare(Symbol::Field(owner, index)));
            }
            TypeDef::Enum(owner) => {
                for (declared, index) in data.variants.iter().zip(0..) {
                    let variant = VariantId { owner, index };
                    self.declare(Symbol::Definition(Definition::Variant(variant)));
                    for (index, field) in declared.fields.iter().enumerate() {
                        if field.name.is_some() {
                            self.declare(Symbol::VariantField(variant, index));
                        }
                    }
                }
            }
            TypeDef::Interface(_) | TypeDef::Alias(_) => {}
        }
    }

    fn resolved_names(&mut self, owner: BodyOwner) {
        let (body, map) = (body(self.db, owner), body_source_map(self.db, owner));
        let joined = JoinedLocals::of(body);
        for (id, _) in body.locals.iter().filter(|(_, local)| local.kind != LocalKind::Joined) {
            let symbol = Symbol::Local(owner, joined.first(id));
            self.found.push(Occurrence {
                range: map.local(id).range,
                symbol,
                is_declaration: true,
            });
        }
        for (id, closure) in body.closures.iter() {
            if closure.name.is_some_and(|name| !name.is_missing()) {
                self.declare(Symbol::NestedFunction(owner, id));
                self.declare_type_params(
                    GenericOwner::NestedFunction(owner, id),
                    &closure.generics,
                );
            }
        }
        for &Reference { range, referent } in &map.references {
            let symbol = match referent {
                Referent::Local(local) => Some(Symbol::Local(owner, joined.first(local))),
                Referent::NestedFunction(closure) => Some(Symbol::NestedFunction(owner, closure)),
                Referent::Definition(_) | Referent::TypeParam(_) => outer_symbol(referent),
            };
            self.mention(range, symbol);
        }
    }

    fn inferred_names(&mut self, owner: BodyOwner) {
        let db = self.db;
        let (body, map, types) = (body(db, owner), body_source_map(db, owner), infer(db, owner));
        for (id, expr) in body.exprs.iter() {
            let member = match expr {
                Expr::Field { base, name } => self.field(types.expr_ty(*base), *name),
                Expr::MethodCall { receiver, name, .. }
                    if matches!(types.callee(id), Some(Callee::Field { .. })) =>
                {
                    self.field(types.expr_ty(*receiver), *name)
                }
                Expr::MethodCall { .. } | Expr::TypeMember { .. } => match types.callee(id) {
                    Some(Callee::Function(it) | Callee::Constant(it)) => {
                        Some(Symbol::function(it.function))
                    }
                    _ => None,
                },
                _ => None,
            };
            self.mention(map.expr_name(id).range, member);
            match expr {
                Expr::Struct { fields, .. } => {
                    for field in fields {
                        let symbol = self.field(types.expr_ty(id), field.name);
                        self.mention(map.value_label(field.value).range, symbol);
                    }
                }
                Expr::Call { args, .. } | Expr::MethodCall { args, .. } => {
                    self.named_arguments(owner, id, args);
                }
                _ => {}
            }
        }
        for (id, pattern) in body.patterns.iter() {
            let Pattern::Record(fields) = pattern else { continue };
            for field in fields {
                let symbol = self.field(types.pattern_ty(id), field.name);
                self.mention(map.pattern(field.pattern).range, symbol);
            }
        }
    }

    fn field(&self, ty: Ty, name: Name) -> Option<Symbol> {
        let TyKind::Struct(owner) = ty.kind() else { return None };
        let is_map = owner == leaf_hir::lang_items(self.db).map;
        let index = type_data(self.db, TypeDef::Struct(owner)).field_index(name)?;
        (!is_map || self.module.is_std(self.db)).then_some(Symbol::Field(owner, index))
    }

    fn named_arguments(&mut self, owner: BodyOwner, call: ExprId, args: &[Arg]) {
        let Some(callee) = infer(self.db, owner).callee(call) else { return };
        for arg in args {
            let Some(name) = arg.name else { continue };
            let range = body_source_map(self.db, owner).value_label(arg.value).range;
            self.mention(range, parameter(self.db, owner, callee, name));
        }
    }
}

fn outer_symbol(referent: Referent) -> Option<Symbol> {
    match referent {
        Referent::Definition(definition) => Some(Symbol::Definition(definition)),
        Referent::TypeParam(param) => Some(Symbol::TypeParam(param)),
        Referent::Local(_) | Referent::NestedFunction(_) => None,
    }
}

/// What the argument `name` goes to, in a call that `caller` makes.
fn parameter(db: &dyn Db, caller: BodyOwner, callee: &Callee, name: Name) -> Option<Symbol> {
    let named = |owner: BodyOwner, pattern: PatternId| match body(db, owner)[pattern] {
        Pattern::Bind(local) if body(db, owner)[local].name == name => {
            Some(Symbol::Local(owner, local))
        }
        _ => None,
    };
    match *callee {
        Callee::Function(ref instance) => {
            let owner = BodyOwner::Function(instance.function);
            body(db, owner).params.iter().find_map(|&pattern| named(owner, pattern))
        }
        Callee::Nested { closure, .. } => {
            body(db, caller)[closure].params.iter().find_map(|param| named(caller, param.pattern))
        }
        Callee::Variant(variant) => {
            let declared = &type_data(db, TypeDef::Enum(variant.owner)).variants;
            let mut fields = declared[variant.index as usize].fields.iter();
            Some(Symbol::VariantField(variant, fields.position(|it| it.name == Some(name))?))
        }
        Callee::Constant(_) | Callee::Value | Callee::Field { .. } => None,
    }
}

/// To the compiler, a name that both sides of `||` bind is three locals. To a reader it is one.
struct JoinedLocals(HashMap<LocalId, LocalId>);

impl JoinedLocals {
    fn of(body: &Body) -> JoinedLocals {
        let mut joined = JoinedLocals(HashMap::new());
        for expr in body.exprs.values() {
            let Expr::Or { joins, .. } = expr else { continue };
            for join in joins {
                let first = joined.first(join.left);
                for other in [join.right, join.merged].map(|local| joined.first(local)) {
                    if other != first {
                        joined.0.insert(other, first);
                    }
                }
            }
        }
        joined
    }

    fn first(&self, mut local: LocalId) -> LocalId {
        while let Some(&earlier) = self.0.get(&local) {
            local = earlier;
        }
        local
    }
}
