//! Blocks and the statements in them.

use leaf_diagnostics::TextRange;
use leaf_syntax::{AstNode, SyntaxNode, ast};

use super::control_flow::is_statement_match;
use super::patterns::Binder;
use super::scopes::Declaration;
use super::{Lowering, Usage, keyword_range};
use crate::{Expr, ExprId, LocalKind, PatternId, Stmt, StmtId, TargetKind, codes};

impl Lowering<'_> {
    pub(super) fn top_level(&mut self, file: &ast::SourceFile) -> ExprId {
        let statements = file.statements().filter(|s| !matches!(s, ast::Stmt::Fn(_)));
        let stmts = statements.filter_map(|statement| self.statement(&statement)).collect();
        self.alloc(Expr::Block { stmts, tail: None }, file.range())
    }

    /// An absent block is a syntax error in the node at `parent`.
    pub(super) fn block(
        &mut self,
        block: Option<ast::Block>,
        parent: TextRange,
        usage: Usage,
    ) -> ExprId {
        let Some(block) = block else {
            let tail = Some(self.alloc_error([], parent));
            return self.alloc(Expr::Block { stmts: Box::default(), tail }, parent);
        };
        self.block_of(block.statements(), block.range(), parent, usage)
    }

    pub(super) fn block_of(
        &mut self,
        statements: impl Iterator<Item = ast::Stmt>,
        range: TextRange,
        parent: TextRange,
        usage: Usage,
    ) -> ExprId {
        self.in_scope(parent, |this| {
            let mut stmts = Vec::new();
            let mut tail = None;
            let mut statements = statements.peekable();
            while let Some(statement) = statements.next() {
                match &statement {
                    ast::Stmt::Expr(expr)
                        if statements.peek().is_none() && is_tail(expr, usage) =>
                    {
                        tail = Some(this.expr_as(expr, usage));
                    }
                    _ => stmts.extend(this.statement(&statement)),
                }
            }
            this.alloc(Expr::Block { stmts: stmts.into(), tail }, range)
        })
    }

    /// The block of an `if`, `else`, `while` or `for`, which is suspect when it is empty.
    pub(super) fn branch_block(
        &mut self,
        block: Option<ast::Block>,
        header: &SyntaxNode,
        usage: Usage,
    ) -> ExprId {
        if block.as_ref().is_some_and(ast::Block::is_blank) {
            self.map.empty_blocks.push(self.resolver.span(keyword_range(header)));
        }
        self.block(block, header.text_range(), usage)
    }

    fn statement(&mut self, statement: &ast::Stmt) -> Option<StmtId> {
        let stmt = match statement {
            ast::Stmt::Expr(expr) => Stmt::Expr(self.expr_as(expr, Usage::Statement)),
            ast::Stmt::Assign(assign) => self.assignment(assign),
            ast::Stmt::Let(decl) => self.declaration(decl),
            ast::Stmt::While(stmt) => self.while_loop(stmt),
            ast::Stmt::For(stmt) => self.for_loop(stmt),
            ast::Stmt::StepFor(stmt) => self.three_part_for(stmt),
            ast::Stmt::Fn(decl) => Stmt::Function(self.nested_function(decl)),
            ast::Stmt::Fallthrough(stmt) => {
                let message = "`fallthrough` must be the last statement of a `match` arm";
                self.report(codes::MISPLACED_FALLTHROUGH, stmt.range(), message);
                return None;
            }
            // These belong to the item tree, and inside a body are syntax errors.
            ast::Stmt::Use(_)
            | ast::Stmt::Struct(_)
            | ast::Stmt::Enum(_)
            | ast::Stmt::Interface(_)
            | ast::Stmt::TypeAlias(_)
            | ast::Stmt::Test(_) => return None,
        };
        Some(self.alloc_stmt(stmt, statement.range()))
    }

    fn declaration(&mut self, decl: &ast::LetStmt) -> Stmt {
        let ty = decl.ty().map(|ty| self.resolver.lower_type(&ty));
        let value = self.required_expr(decl.value(), decl.range());
        if decl.is_mut() {
            self.check_spreads(value);
        }
        let pattern =
            self.destructuring(decl.pat(), decl.range(), LocalKind::Variable, decl.is_mut());
        Stmt::Let { pattern, ty, value }
    }

    /// Lowers a pattern that must always match, and declares its names.
    fn destructuring(
        &mut self,
        pattern: Option<ast::Pat>,
        parent: TextRange,
        kind: LocalKind,
        is_mut: bool,
    ) -> PatternId {
        let mut_position = pattern.as_ref().map(|pattern| pattern.range().start());
        let mut binder = Binder::new(Declaration { kind, is_mut, mut_position });
        let pattern = self.required_pattern(pattern, parent, &mut binder);
        self.declare_bound(binder);
        pattern
    }

    fn while_loop(&mut self, stmt: &ast::WhileStmt) -> Stmt {
        self.in_scope(stmt.range(), |this| {
            let condition = this.required_condition(stmt.condition(), stmt.range());
            let (target, body) = this.in_target(TargetKind::While, stmt.label(), |this| {
                this.branch_block(stmt.body(), stmt.syntax(), Usage::Statement)
            });
            Stmt::While { target, condition, body }
        })
    }

    fn for_loop(&mut self, stmt: &ast::ForStmt) -> Stmt {
        let iterable = self.required_expr(stmt.iterable(), stmt.range());
        if stmt.is_mut() {
            self.require_mutable_root(iterable, codes::MUTATION_OF_IMMUTABLE, "use `for mut` over");
        }
        self.in_scope(stmt.range(), |this| {
            let pattern = this.destructuring(
                stmt.pat(),
                stmt.range(),
                LocalKind::LoopVariable,
                stmt.is_mut(),
            );
            let (target, body) = this.in_target(TargetKind::For, stmt.label(), |this| {
                this.branch_block(stmt.body(), stmt.syntax(), Usage::Statement)
            });
            Stmt::For { target, pattern, iterable, body }
        })
    }

    fn three_part_for(&mut self, stmt: &ast::StepForStmt) -> Stmt {
        self.in_scope(stmt.range(), |this| {
            let init = stmt.init().and_then(|init| this.statement(&init));
            let condition = Some(this.required_condition(stmt.condition(), stmt.range()));
            let step = this.in_scope(stmt.range(), |this| this.statement(&stmt.step()?));
            let (target, body) = this.in_target(TargetKind::For, stmt.label(), |this| {
                this.branch_block(stmt.body(), stmt.syntax(), Usage::Statement)
            });
            Stmt::ThreePartFor { target, init, condition, step, body }
        })
    }
}

/// Whether the last expression of a block gives the block its value.
fn is_tail(expr: &ast::Expr, usage: Usage) -> bool {
    match (usage, expr) {
        (Usage::Statement, _) => false,
        (Usage::Result, ast::Expr::Match(expr)) => !is_statement_match(expr),
        _ => true,
    }
}
