//! Statements, and the loops that need no iterator.

use leaf_hir::{ExprId, Stmt, StmtId, TargetId};
use leaf_types::Ty;

use super::flow::Label;
use super::jump::Enclosing;
use super::{Flow, Lowerer};

impl Lowerer<'_> {
    /// Lowers the statements of a block, and moves to its last expression.
    pub(super) fn stmts(&mut self, stmts: &[StmtId], tail: Option<ExprId>) -> Flow {
        stmts.iter().try_for_each(|&stmt| self.stmt(stmt))?;
        if let Some(tail) = tail {
            self.at(|map| map.expr(tail));
        }
        Ok(())
    }

    pub(super) fn stmt(&mut self, stmt: StmtId) -> Flow {
        self.at(|map| map.stmt(stmt));
        match self.body[stmt] {
            Stmt::Let { pattern, value, .. } => self.let_(pattern, value),
            Stmt::Assign { place, op, value } => self.assign(place, op, value),
            Stmt::Expr(expr) => self.effect(expr),
            Stmt::While { target, condition, body } => self.while_(target, condition, body),
            Stmt::For { target, pattern, iterable, body } => {
                self.for_(stmt, target, pattern, iterable, body)
            }
            Stmt::ThreePartFor { target, init, condition, step, body } => {
                self.scoped(|this| this.three_part_for(target, init, condition, step, body))
            }
            Stmt::Function(_) => Ok(()),
        }
    }

    /// Gives the label after the loop.
    pub(super) fn loop_(&mut self, target: TargetId, body: ExprId, ty: Option<Ty>) -> Label {
        let start = self.label("loop.body");
        let end = self.label_taking("loop.end", ty);
        self.jump(start, None);
        self.inside(Enclosing::loop_(target, start, end), |this| {
            this.path(start, start, |this| this.effect(body).map(|()| None));
        });
        end
    }

    fn while_(&mut self, target: TargetId, condition: ExprId, body: ExprId) -> Flow {
        let test = self.label("while.test");
        let round = self.label("while.body");
        let end = self.label("while.end");
        self.jump(test, None);
        self.enter(test)?;
        self.inside(Enclosing::loop_(target, test, end), |this| {
            this.condition(condition, round, end);
            this.path(round, test, |this| this.guarded(condition, test, body));
        });
        self.enter(end).map(drop)
    }

    fn three_part_for(
        &mut self,
        target: TargetId,
        init: Option<StmtId>,
        condition: Option<ExprId>,
        step: Option<StmtId>,
        body: ExprId,
    ) -> Flow {
        init.map_or(Ok(()), |init| self.stmt(init))?;
        let test = self.label("for.test");
        let round = self.label("for.body");
        let next = self.label("for.step");
        let end = self.label("for.end");
        self.jump(test, None);
        self.enter(test)?;
        self.inside(Enclosing::loop_(target, next, end), |this| {
            match condition {
                Some(condition) => this.condition(condition, round, end),
                None => this.jump(round, None),
            }
            this.path(round, next, |this| this.effect(body).map(|()| None));
            this.path(next, test, |this| {
                init.map_or(Ok(()), |init| this.renew_variables(init))?;
                step.map_or(Ok(()), |step| this.stmt(step)).map(|()| None)
            });
        });
        self.enter(end).map(drop)
    }

    /// Leaves the cells of this round to the closures that it made, and goes on with copies.
    fn renew_variables(&mut self, init: StmtId) -> Flow {
        let mut declared = Vec::new();
        if let Stmt::Let { pattern, .. } = self.body[init] {
            self.body.for_each_binding(pattern, |local| declared.push(local));
        }
        declared.retain(|&local| self.is_shared(local));
        for local in declared {
            let value = self.read_local(local)?;
            self.initialise(local, value);
        }
        Ok(())
    }
}
