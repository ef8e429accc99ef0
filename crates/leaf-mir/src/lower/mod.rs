//! Lowers a checked body to [`Templates`].
//!
//! Code is emitted in the order in which it runs, which is the order of the source. Each step
//! returns a [`Flow`]: once control cannot go on, nothing more is emitted until a [label](flow)
//! that something has jumped to. The result is naive on purpose, as later passes remove what it
//! wastes.
//!
//! Only a body that is free of errors may be lowered.

mod assign;
mod call;
mod closure;
mod collection;
mod condition;
mod decision;
mod emit;
mod expr;
mod flow;
mod for_loop;
mod generator;
mod interpolation;
mod jump;
mod key_test;
mod operator;
mod stmt;
#[cfg(test)]
mod tests;
mod variable;

use la_arena::{Arena, ArenaMap};
use leaf_diagnostics::{LineIndex, Span, TextRange};
use leaf_hir::{
    Body, BodyOwner, BodySourceMap, Db, Expr, ExprId, LocalId, Module, Name, Pattern, PatternId,
    Stmt, StmtId, body, body_source_map, function_data, function_source,
};
use leaf_types::{Inference, Ty, infer};
use rustc_hash::FxHashMap;

use self::emit::Tables;
use self::flow::{Flow, LabelData};
use self::jump::Enclosing;
use crate::{Builder, Function, Location, Slot, Template, Templates, Type, Value};

/// The templates of a body and of the closures inside it.
#[salsa::tracked]
pub fn templates(db: &dyn Db, owner: BodyOwner) -> Templates {
    let _span = tracing::debug_span!("lower", name = %name_of(db, owner)).entered();
    let source = Source::new(db, owner);
    source.templates(|lowerer| lowerer.function_body(source.body.root))
}

/// A module's top level with only the statements that declare a binding, for running its tests.
#[salsa::tracked]
pub fn binding_templates(db: &dyn Db, module: Module) -> Templates {
    let source = Source::new(db, BodyOwner::TopLevel(module));
    source.templates(|lowerer| {
        if let Expr::Block { stmts, .. } = &source.body[source.body.root] {
            let mut bindings = stmts.iter().filter(|&&stmt| declares_global(source.body, stmt));
            bindings.try_for_each(|&stmt| lowerer.stmt(stmt))?;
        }
        Ok(lowerer.builder.unit())
    })
}

fn declares_global(body: &Body, stmt: StmtId) -> bool {
    let mut found = false;
    if let Stmt::Let { pattern, .. } = body[stmt] {
        body.walk_pattern(pattern, &mut |part| found |= matches!(body[part], Pattern::Global(_)));
    }
    found
}

fn name_of(db: &dyn Db, owner: BodyOwner) -> &'static str {
    match owner {
        BodyOwner::Function(function) => function.name(db).as_str(),
        BodyOwner::Test(_) => "test",
        BodyOwner::TopLevel(_) => "top",
    }
}

#[salsa::tracked]
fn line_index(db: &dyn Db, module: Module) -> LineIndex {
    LineIndex::new(module.text(db))
}

/// What the front end knows about one body.
#[derive(Clone, Copy)]
struct Source<'a> {
    db: &'a dyn Db,
    owner: BodyOwner,
    body: &'a Body,
    inference: &'a Inference,
    module: Name,
    /// `None` in `std`, whose code has no locations.
    positions: Option<(&'a BodySourceMap, &'a LineIndex)>,
}

impl<'a> Source<'a> {
    fn new(db: &'a dyn Db, owner: BodyOwner) -> Source<'a> {
        let module = owner.module(db);
        let is_std = module.is_std(db);
        let prefix = if is_std { "std." } else { "" };
        Source {
            db,
            owner,
            body: body(db, owner),
            inference: infer(db, owner),
            module: Name::new(&format!("{prefix}{}", module.path(db))),
            positions: (!is_std).then(|| (body_source_map(db, owner), line_index(db, module))),
        }
    }

    /// Where a span starts.
    fn location(self, span: impl FnOnce(&BodySourceMap) -> Span) -> Location {
        let Some((map, lines)) = self.positions else { return Location::CALLER };
        let span = span(map);
        let position = lines.position(span.range.start());
        Location { file: span.file.0, line: position.line, column: position.column }
    }

    fn templates(self, code: impl FnOnce(&mut Lowerer<'a>) -> Flow<Value>) -> Templates {
        let Source { db, owner, body, inference, .. } = self;
        let (location, is_generator) = match owner {
            BodyOwner::Function(function) => (
                self.location(|_| function_source(db, function).name),
                function_data(db, function).is_generator,
            ),
            _ => (self.location(|map| map.expr(body.root)), false),
        };
        let name = name_of(db, owner);
        let mut lowerer = Lowerer::new(self, name, location, inference.result_ty(), is_generator);
        if let Some(local) = body.self_param {
            let receiver = lowerer.parameter(inference.local_ty(local), Some(body[local].name));
            lowerer.declare(local, receiver);
        }
        let main = lowerer.finish(&body.params, code);
        let closures = body.closures.iter().map(|(id, _)| (id, closure::template(self, id)));
        Templates { main, closures: closures.collect::<ArenaMap<_, _>>() }
    }
}

/// Builds one template. Its methods are spread over this module's files by language feature.
struct Lowerer<'a> {
    source: Source<'a>,
    db: &'a dyn Db,
    body: &'a Body,
    inference: &'a Inference,
    builder: Builder,
    tables: Tables,
    /// The first parameter, if a closure is being lowered.
    environment: Option<Value>,
    /// What `return` takes.
    return_ty: Ty,
    /// The type that a `gen fn` gives its caller.
    generator_ty: Option<Ty>,
    slots: FxHashMap<LocalId, Slot>,
    /// The user's variables that are in scope, innermost last.
    in_scope: Vec<Slot>,
    labels: Arena<LabelData>,
    /// The loops and labelled matches around the current code, innermost last.
    enclosing: Vec<Enclosing>,
}

impl<'a> Lowerer<'a> {
    fn new(
        source: Source<'a>,
        name: &str,
        location: Location,
        result: Ty,
        is_generator: bool,
    ) -> Lowerer<'a> {
        let mut tables = Tables::default();
        let function = Function::new(name.to_owned(), source.module, location, tables.ty(result));
        Lowerer {
            source,
            db: source.db,
            body: source.body,
            inference: source.inference,
            builder: Builder::new(function),
            tables,
            environment: None,
            return_ty: if is_generator { result.args()[1] } else { result },
            generator_ty: is_generator.then_some(result),
            slots: FxHashMap::default(),
            in_scope: Vec::new(),
            labels: Arena::new(),
            enclosing: Vec::new(),
        }
    }

    fn parameter(&mut self, ty: Ty, name: Option<Name>) -> Value {
        let ty = self.tables.ty(ty);
        self.named_parameter(ty, name)
    }

    fn named_parameter(&mut self, ty: Type, name: Option<Name>) -> Value {
        let value = self.builder.parameter(ty);
        self.builder.function.values[value].name = name;
        value
    }

    /// Adds the remaining parameters, and returns what `code` gives.
    fn finish(
        mut self,
        params: &[PatternId],
        code: impl FnOnce(&mut Self) -> Flow<Value>,
    ) -> Template {
        let mut arguments = Vec::new();
        for &pattern in params {
            let name = match self.body[pattern] {
                Pattern::Bind(local) => Some(self.body[local].name),
                _ => None,
            };
            arguments.push((pattern, self.parameter(self.inference.pattern_ty(pattern), name)));
        }
        let result = arguments
            .into_iter()
            .try_for_each(|(pattern, value)| self.destructure(pattern, value))
            .and_then(|()| code(&mut self));
        if let Ok(result) = result {
            self.end_variables_from(0);
            self.builder.return_(result);
        }
        Template {
            function: self.builder.finish(),
            types: self.tables.types.entries,
            callees: self.tables.callees.entries,
            globals: self.tables.globals.entries,
            captures: Vec::new(),
            is_generator: self.generator_ty.is_some(),
        }
    }

    /// Gives the function's result, and moves to the end of its text, where a debugger stops last.
    fn function_body(&mut self, block: ExprId) -> Flow<Value> {
        let result = self.value_as(block, self.return_ty)?;
        self.at(|map| {
            let span = map.expr(block);
            Span { range: TextRange::empty(span.range.end()), ..span }
        });
        Ok(result)
    }
}
