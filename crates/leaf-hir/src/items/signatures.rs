//! Lowering the signature of one item.
//!
//! Each kind of item has one query that reads syntax, and a second that picks the position-free
//! half of its result, so that those who depend on that half see no change.

use std::sync::Arc;

use leaf_diagnostics::{Diagnostic, TextRange};
use leaf_syntax::{AstNode, SyntaxNode, ast};
use rustc_hash::FxHashMap;

use super::item_places;
use crate::resolve::Resolver;
use crate::{
    Db, Field, FunctionData, FunctionId, GenericOwner, Generics, GlobalData, GlobalId, ItemSource,
    Module, Name, Param, SelfParam, TypeData, TypeDef, TypeRefs, Variant, VariantField, Visibility,
    codes, item_tree, parse,
};

struct Lowered<T> {
    data: Arc<T>,
    source: ItemSource,
    diagnostics: Vec<Diagnostic>,
}

#[salsa::tracked(returns(deref))]
pub fn function_data(db: &dyn Db, function: FunctionId) -> Arc<FunctionData> {
    Arc::clone(&lowered_function(db, function).data)
}

pub fn function_source(db: &dyn Db, function: FunctionId) -> &ItemSource {
    &lowered_function(db, function).source
}

#[salsa::tracked(returns(deref))]
pub fn type_data(db: &dyn Db, def: TypeDef) -> Arc<TypeData> {
    Arc::clone(&lowered_type(db, def).data)
}

pub fn type_source(db: &dyn Db, def: TypeDef) -> &ItemSource {
    &lowered_type(db, def).source
}

#[salsa::tracked(returns(deref))]
pub fn global_data(db: &dyn Db, global: GlobalId) -> Arc<GlobalData> {
    Arc::clone(&lowered_global(db, global).data)
}

pub fn global_source(db: &dyn Db, global: GlobalId) -> &ItemSource {
    &lowered_global(db, global).source
}

/// The errors in a module's signatures. A global's are reported with the top-level body.
pub(crate) fn signature_diagnostics(db: &dyn Db, module: Module) -> Vec<Diagnostic> {
    let tree = item_tree(db, module);
    let of_types = tree.types.iter().flat_map(|&def| &lowered_type(db, def).diagnostics);
    let of_functions = tree.functions.iter().flat_map(|&id| &lowered_function(db, id).diagnostics);
    of_types.chain(of_functions).cloned().collect()
}

#[salsa::tracked(no_eq)]
fn lowered_function(db: &dyn Db, function: FunctionId) -> Lowered<FunctionData> {
    let (module, owner) = (function.module(db), function.owner(db));
    let place = item_places(db, module).functions.get(&function);
    let node = place.map(|place| place.node.to_node(&parse(db, module).syntax()));
    let mut lowering = SignatureLowering::new(db, module, node.as_ref(), place.map(|p| p.name));
    let mut data = FunctionData {
        name: function.name(db),
        visibility: Visibility::Private,
        generics: Generics::default(),
        self_param: None,
        params: Vec::new(),
        result: None,
        is_generator: false,
        is_extern: false,
        has_body: false,
        types: TypeRefs::default(),
    };
    // An id outlives its item, so a query may still ask about one that an edit has removed.
    if let Some(decl) = node.and_then(ast::FnDecl::cast) {
        lowering.resolver.enter_owner(owner);
        data.visibility = match (decl.visibility(), owner) {
            (ast::Visibility::Private, Some(interface @ TypeDef::Interface(_))) => {
                type_data(db, interface).visibility
            }
            (written, _) => written.into(),
        };
        let generic_owner = GenericOwner::Function(function);
        data.generics =
            lowering.generics(generic_owner, decl.generic_params(), decl.where_clause());
        if let Some(list) = decl.param_list() {
            data.self_param = lowering.self_param(&list, owner);
            data.params = lowering.params(&list);
        }
        data.result = decl.result_type().map(|ty| lowering.resolver.lower_type(&ty));
        data.is_generator = decl.is_generator();
        data.is_extern = decl.is_extern();
        data.has_body = decl.body().is_some();
    }
    lowering.finish(|types| FunctionData { types, ..data })
}

#[salsa::tracked(no_eq)]
fn lowered_type(db: &dyn Db, def: TypeDef) -> Lowered<TypeData> {
    let module = def.module(db);
    let places = item_places(db, module);
    let place = places.types.get(&def);
    let node = place.map(|place| place.node.to_node(&parse(db, module).syntax()));
    let mut lowering = SignatureLowering::new(db, module, node.as_ref(), place.map(|p| p.name));
    let name = def.name(db);
    let mut data = TypeData {
        name,
        visibility: item_tree(db, module).declared(name).map_or(Visibility::Private, |d| d.1),
        generics: Generics::default(),
        implements: Vec::new(),
        fields: Vec::new(),
        variants: Vec::new(),
        methods: places.methods.get(&def).cloned().unwrap_or_default(),
        aliased: None,
        types: TypeRefs::default(),
    };
    if let Some(node) = node {
        let is_alias = matches!(def, TypeDef::Alias(_));
        lowering.resolver.self_type = (!is_alias).then_some(def);
        let params = node.children().find_map(ast::GenericParamList::cast);
        data.generics = lowering.generics(GenericOwner::Type(def), params, None);
        let interfaces = node.children().filter_map(ast::Implements::cast).flat_map(|i| i.types());
        data.implements = interfaces.map(|ty| lowering.resolver.lower_type(&ty)).collect();
        match ast::Stmt::cast(node) {
            Some(ast::Stmt::Struct(decl)) => data.fields = lowering.fields(&decl),
            Some(ast::Stmt::Enum(decl)) => data.variants = lowering.variants(&decl),
            Some(ast::Stmt::TypeAlias(decl)) => {
                data.aliased = Some(lowering.resolver.required_type(decl.ty(), decl.range()));
            }
            _ => {}
        }
    }
    lowering.finish(|types| TypeData { types, ..data })
}

#[salsa::tracked(no_eq)]
fn lowered_global(db: &dyn Db, global: GlobalId) -> Lowered<GlobalData> {
    let (module, name) = (global.module(db), global.name(db));
    let place = item_places(db, module).globals.get(&global);
    let node = place.map(|place| place.statement.to_node(&parse(db, module).syntax()));
    let mut lowering = SignatureLowering::new(db, module, node.as_ref(), place.map(|p| p.name));
    let decl = node.and_then(ast::LetStmt::cast);
    let decl = decl.filter(|decl| matches!(decl.pat(), Some(ast::Pat::Name(_))));
    let annotation = decl.and_then(|decl| decl.ty()).map(|ty| lowering.resolver.lower_type(&ty));
    let tree = item_tree(db, module);
    let visibility = tree.declared(name).map_or(Visibility::Private, |declared| declared.1);
    let is_mut = tree.is_mutable(global);
    lowering.finish(|types| GlobalData { name, visibility, is_mut, annotation, types })
}

struct SignatureLowering<'db> {
    resolver: Resolver<'db>,
    source: ItemSource,
}

impl<'db> SignatureLowering<'db> {
    fn new(
        db: &'db dyn Db,
        module: Module,
        node: Option<&SyntaxNode>,
        name: Option<TextRange>,
    ) -> Self {
        let resolver = Resolver::new(db, module);
        let source = ItemSource {
            whole: resolver.span(node.map(SyntaxNode::text_range).unwrap_or_default()),
            name: resolver.span(name.unwrap_or_default()),
            types: la_arena::ArenaMap::new(),
            type_params: Vec::new(),
            self_param: None,
            params: Vec::new(),
            fields: Vec::new(),
            variants: Vec::new(),
            references: Vec::new(),
        };
        SignatureLowering { resolver, source }
    }

    fn finish<T>(self, data: impl FnOnce(TypeRefs) -> T) -> Lowered<T> {
        let Resolver { types, type_spans, references, diagnostics, .. } = self.resolver;
        let source = ItemSource { types: type_spans, references, ..self.source };
        Lowered { data: Arc::new(data(types)), source, diagnostics }
    }

    fn generics(
        &mut self,
        owner: GenericOwner,
        list: Option<ast::GenericParamList>,
        where_clause: Option<ast::WhereClause>,
    ) -> Generics {
        for param in list.iter().flat_map(ast::GenericParamList::params) {
            let range = param.name().map_or(param.range(), |name| name.range());
            self.source.type_params.push(self.resolver.span(range));
        }
        self.resolver.lower_generics(owner, list, where_clause)
    }

    fn self_param(&mut self, list: &ast::ParamList, owner: Option<TypeDef>) -> Option<SelfParam> {
        let param = list.self_param()?;
        if owner.is_none() {
            self.resolver.report_stray_self_param(&param);
            return None;
        }
        self.source.self_param = Some(self.resolver.span(param.range()));
        Some(SelfParam { is_mut: param.is_mut() })
    }

    fn params(&mut self, list: &ast::ParamList) -> Vec<Param> {
        let mut params = Vec::new();
        let mut written = list.params().peekable();
        while let Some(param) = written.next() {
            self.source.params.push(self.resolver.span(param.range()));
            params.push(Param {
                name: param_name(&param),
                ty: self.resolver.param_type(&param, written.peek().is_none()),
                is_mut: param.is_mut(),
                is_variadic: param.is_variadic() && written.peek().is_none(),
            });
        }
        params
    }

    fn fields(&mut self, decl: &ast::StructDecl) -> Vec<Field> {
        let mut seen = FxHashMap::default();
        let mut fields = Vec::new();
        for field in decl.fields() {
            let Some(written) = field.name() else { continue };
            let Some(name) = self.unique(&mut seen, &written, "field") else { continue };
            let ty = self.resolver.required_type(field.ty(), field.range());
            fields.push(Field { name, visibility: field.visibility().into(), ty });
            self.source.fields.push(self.resolver.span(written.range()));
        }
        fields
    }

    fn variants(&mut self, decl: &ast::EnumDecl) -> Vec<Variant> {
        let mut seen = FxHashMap::default();
        let mut variants = Vec::new();
        for variant in decl.variants() {
            let Some(written) = variant.name() else { continue };
            let Some(name) = self.unique(&mut seen, &written, "variant") else { continue };
            let mut seen_fields = FxHashMap::default();
            let fields = variant.fields().map(|field| VariantField {
                name: field.name().and_then(|name| self.unique(&mut seen_fields, &name, "field")),
                ty: self.resolver.required_type(field.ty(), field.range()),
            });
            variants.push(Variant { name, fields: fields.collect() });
            self.source.variants.push(self.resolver.span(written.range()));
        }
        variants
    }

    /// The name, unless `seen` has it already, which is reported.
    fn unique(
        &mut self,
        seen: &mut FxHashMap<Name, TextRange>,
        written: &ast::Name,
        kind: &str,
    ) -> Option<Name> {
        let name = Name::of(written);
        let first = *seen.entry(name).or_insert(written.range());
        if first == written.range() {
            return Some(name);
        }
        let message = format!("the {kind} `{name}` is declared twice");
        let error = self.resolver.error(codes::DUPLICATE_DEFINITION, written.range(), message);
        let first = self.resolver.span(first);
        self.resolver.report(
            error.with_label("declared again here").with_secondary(first, "first declared here"),
        );
        None
    }
}

/// The name by which a call can give this parameter's argument.
pub(crate) fn param_name(param: &ast::Param) -> Option<Name> {
    match param.pat()? {
        ast::Pat::Name(pattern) => pattern.name().as_ref().map(Name::of),
        _ => None,
    }
}
