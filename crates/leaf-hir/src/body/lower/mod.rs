//! Lowering the syntax of one body, in a single pass in written order.
//!
//! Any part of the tree may be missing. What is missing or wrong becomes an error node, and a name
//! whose declaration went wrong is still declared, so that one mistake is reported once.

mod assignments;
mod calls;
mod closures;
mod conditions;
mod control_flow;
mod expressions;
mod paths;
mod patterns;
mod scopes;
mod statements;

use std::sync::Arc;

use la_arena::{Arena, ArenaMap, RawIdx};
use leaf_diagnostics::{Code, TextRange};
use leaf_syntax::{AstNode, SyntaxNode, ast};
use rustc_hash::FxHashSet;

use self::conditions::PendingJoin;
use self::scopes::Scopes;
use super::LoweredBody;
use crate::items::item_places;
use crate::resolve::Resolver;
use crate::{
    Body, BodyOwner, BodySourceMap, ClosureId, Db, Expr, ExprId, FunctionId, GenericOwner, LocalId,
    Pattern, PatternId, Stmt, StmtId, TargetId, TypeRef, function_data, parse,
};

pub(super) fn lower_body(db: &dyn Db, owner: BodyOwner) -> LoweredBody {
    let module = owner.module(db);
    let parse = parse(db, module);
    let places = item_places(db, module);
    let item = match owner {
        BodyOwner::Function(function) => places.functions.get(&function),
        BodyOwner::Test(test) => places.tests.get(&test),
        BodyOwner::TopLevel(_) => None,
    };
    let length = item.map_or(0, |place| place.node.text_range().len().into());
    let mut lowering = Lowering::new(db, owner, length / BYTES_PER_EXPRESSION);
    let node = item.map(|place| place.node.to_node(&parse.syntax()));
    let root = match (owner, node.clone().and_then(ast::Stmt::cast)) {
        (BodyOwner::Function(function), Some(ast::Stmt::Fn(decl))) => {
            lowering.function(function, &decl)
        }
        (BodyOwner::Test(_), Some(ast::Stmt::Test(decl))) => {
            lowering.block(decl.body(), decl.range(), Usage::Statement)
        }
        (BodyOwner::TopLevel(_), _) => lowering.top_level(&parse.tree()),
        // An id outlives its item, so a query may still ask about one that an edit has removed.
        _ => lowering.block(None, TextRange::default(), Usage::Statement),
    };
    let has_syntax_errors = match owner {
        BodyOwner::TopLevel(_) => !parse.diagnostics().is_empty(),
        _ => node.as_ref().map(SyntaxNode::text_range).is_some_and(|range| {
            parse.diagnostics().iter().any(|e| e.primary.span.range.intersect(range).is_some())
        }),
    };
    lowering.finish(root, has_syntax_errors)
}

/// About how much source text there is for each expression, for sizing the arenas at the start.
const BYTES_PER_EXPRESSION: usize = 6;

/// What becomes of an expression's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Usage {
    Value,
    Statement,
    /// It comes last in a function, and so is its result unless it can only be a statement.
    Result,
}

/// The function that the code being lowered belongs to: the body's own, or a closure.
#[derive(Default)]
struct Frame {
    closure: Option<ClosureId>,
    is_generator: bool,
    /// Whether it is, or lies in, a named function or a test.
    is_named: bool,
    /// What `break` can leave from here, the innermost last.
    targets: Vec<TargetId>,
    /// Whether a loop of an enclosing function surrounds it.
    is_inside_loop: bool,
    /// A missing `gen` is one mistake, however many `yield`s show it.
    has_reported_yield: bool,
}

struct Lowering<'db> {
    db: &'db dyn Db,
    owner: BodyOwner,
    resolver: Resolver<'db>,
    body: Body,
    map: BodySourceMap,
    scopes: Scopes,
    frame: Frame,
    joins: Arena<PendingJoin>,
    captures: FxHashSet<(ClosureId, LocalId)>,
    /// Each closure that mentions a nested function, with that function.
    function_mentions: Vec<(ClosureId, ClosureId)>,
    has_reported_labels: bool,
}

/// Stands for a block that is allocated only after its owner.
const UNFINISHED: ExprId = ExprId::from_raw(RawIdx::from_u32(u32::MAX));

impl<'db> Lowering<'db> {
    fn new(db: &'db dyn Db, owner: BodyOwner, expressions: usize) -> Self {
        let module = owner.module(db);
        let body = Body {
            self_param: None,
            params: Vec::new(),
            root: UNFINISHED,
            exprs: Arena::with_capacity(expressions),
            stmts: Arena::new(),
            patterns: Arena::new(),
            locals: Arena::new(),
            closures: Arena::new(),
            targets: Arena::new(),
            types: Arena::new(),
            has_errors: false,
        };
        let map = BodySourceMap {
            file: module.file(db),
            exprs: ArenaMap::with_capacity(expressions),
            expr_names: ArenaMap::with_capacity(expressions),
            value_labels: Vec::new(),
            stmts: ArenaMap::new(),
            patterns: ArenaMap::new(),
            types: ArenaMap::new(),
            locals: ArenaMap::new(),
            closures: ArenaMap::new(),
            references: Vec::new(),
            empty_blocks: Vec::new(),
            redundant_labels: Vec::new(),
        };
        Lowering {
            db,
            owner,
            resolver: Resolver::new(db, module),
            body,
            map,
            scopes: Scopes::default(),
            frame: Frame { is_named: !matches!(owner, BodyOwner::TopLevel(_)), ..Frame::default() },
            joins: Arena::new(),
            captures: FxHashSet::default(),
            function_mentions: Vec::new(),
            has_reported_labels: false,
        }
    }

    fn function(&mut self, function: FunctionId, decl: &ast::FnDecl) -> ExprId {
        let data = function_data(self.db, function);
        self.resolver.enter_owner(function.owner(self.db));
        self.resolver.enter_generics(GenericOwner::Function(function), &data.generics);
        self.frame.is_generator = data.is_generator;
        self.in_scope(decl.range(), |this| {
            if let Some(list) = decl.param_list() {
                this.body.self_param = this.self_param(&list, data.self_param.is_some());
                this.body.params = this.params(&list);
            }
            match decl.body() {
                Some(block) => this.block(Some(block), decl.range(), Usage::Result),
                None => this.alloc(Expr::Block { stmts: Box::default(), tail: None }, decl.range()),
            }
        })
    }

    fn finish(mut self, root: ExprId, has_syntax_errors: bool) -> LoweredBody {
        self.propagate_captures();
        self.point_at_namesakes();
        let Lowering { resolver, mut body, mut map, .. } = self;
        let Resolver { types, type_spans, references, diagnostics, .. } = resolver;
        body.root = root;
        body.has_errors |= has_syntax_errors
            || !diagnostics.is_empty()
            || types.values().any(|ty| *ty == TypeRef::Error);
        body.types = types;
        body.exprs.shrink_to_fit();
        map.types = type_spans;
        map.references = references;
        LoweredBody { body: Arc::new(body), source_map: map, diagnostics }
    }

    fn alloc(&mut self, expr: Expr, range: TextRange) -> ExprId {
        self.body.has_errors |= matches!(expr, Expr::Error(_));
        let id = self.body.exprs.alloc(expr);
        self.map.exprs.insert(id, range);
        id
    }

    /// Allocates an expression that has a telling part at `name`.
    fn alloc_named(&mut self, expr: Expr, range: TextRange, name: TextRange) -> ExprId {
        let id = self.alloc(expr, range);
        self.map.expr_names.insert(id, name);
        id
    }

    fn alloc_error(&mut self, kept: impl IntoIterator<Item = ExprId>, range: TextRange) -> ExprId {
        self.alloc(Expr::Error(kept.into_iter().collect()), range)
    }

    fn alloc_stmt(&mut self, stmt: Stmt, range: TextRange) -> StmtId {
        let id = self.body.stmts.alloc(stmt);
        self.map.stmts.insert(id, range);
        id
    }

    fn alloc_pattern(&mut self, pattern: Pattern, range: TextRange) -> PatternId {
        self.body.has_errors |= matches!(pattern, Pattern::Error(_));
        let id = self.body.patterns.alloc(pattern);
        self.map.patterns.insert(id, range);
        id
    }

    fn report(&mut self, code: Code, range: TextRange, message: impl Into<String>) {
        let error = self.resolver.error(code, range, message);
        self.resolver.report(error);
    }

    fn report_with_help(
        &mut self,
        code: Code,
        range: TextRange,
        message: impl Into<String>,
        help: impl Into<String>,
    ) {
        let error = self.resolver.error(code, range, message).with_help(help);
        self.resolver.report(error);
    }
}

/// The keyword that starts a construct, after any label.
fn keyword_range(node: &SyntaxNode) -> TextRange {
    let tokens = node.children_with_tokens().filter_map(|element| element.into_token());
    let keyword = tokens.into_iter().find(|token| !token.kind().is_trivia());
    keyword.map_or(node.text_range(), |keyword| keyword.text_range())
}
