//! Blocks, `if` and `match`: the expressions whose value is that of something inside them.

use leaf_hir::{Arm, Branch, Expr, ExprId, PatternId, StmtId, TargetId};

use super::Context;
use super::expect::{Expect, Why};
use super::patterns::PatternUse;
use crate::problem::{Place, Problem};
use crate::{Ty, codes};

/// Gathers the values of several branches into one type.
pub(super) struct Join {
    /// What each branch is expected to give.
    pub(super) expect: Expect,
    /// The branches that finish, with their types.
    pub(super) values: Vec<(ExprId, Ty)>,
}

impl Context<'_> {
    pub(super) fn start_join(&mut self, first: ExprId, expect: Expect) -> Join {
        let expect = match expect {
            Expect::Any => Expect::Type(self.solver.fresh(), Why::Branch(first)),
            Expect::Type(ty, _) if self.solver.is_unknown(ty) => {
                Expect::Type(ty, Why::Branch(first))
            }
            _ => expect,
        };
        Join { expect, values: Vec::new() }
    }

    fn join_branch(&mut self, join: &mut Join, branch: ExprId) {
        if let Expect::Type(ty, Why::Branch(_)) = join.expect
            && self.solver.is_unknown(ty)
        {
            join.expect = Expect::Type(ty, Why::Branch(branch));
        }
        let ty = match join.expect {
            Expect::Type(expected, why) => self.check(branch, expected, why),
            expect => self.infer(branch, expect),
        };
        if !self.is_never(ty) {
            join.values.push((branch, ty));
        }
    }

    pub(super) fn finish_join(&mut self, join: Join) -> Ty {
        match join.expect {
            _ if join.values.is_empty() => Ty::NEVER,
            Expect::Type(ty, _) => ty,
            Expect::Discard | Expect::Any => Ty::UNIT,
            Expect::Result => {
                let ty = self.solver.fresh();
                let mut values = join.values.iter();
                if !self.solver.attempt(|it| values.all(|&(_, value)| it.subtype(value, ty))) {
                    return Ty::UNIT;
                }
                for (branch, value) in join.values {
                    self.try_coerce(branch, value, ty);
                }
                ty
            }
        }
    }

    pub(super) fn infer_block(
        &mut self,
        block: ExprId,
        stmts: &[StmtId],
        tail: Option<ExprId>,
        expect: Expect,
    ) -> Ty {
        let mut diverges = false;
        for &stmt in stmts {
            diverges |= self.infer_statement(stmt);
        }
        let ty = match (tail, expect) {
            (None, Expect::Type(expected, why)) if !diverges => {
                if !self.solver.unify(Ty::UNIT, expected) {
                    self.report_mismatch(block, Ty::UNIT, expected, why);
                }
                expected
            }
            (None, _) => Ty::UNIT,
            (Some(tail), Expect::Type(expected, why)) if !diverges => {
                let found = self.check(tail, expected, why);
                if self.is_never(found) { Ty::NEVER } else { expected }
            }
            (Some(tail), Expect::Any | Expect::Result) if !diverges => self.infer(tail, expect),
            (Some(tail), _) => {
                diverges |= self.infer_discarded(tail);
                Ty::UNIT
            }
        };
        if diverges { Ty::NEVER } else { ty }
    }

    pub(super) fn check_condition(&mut self, condition: ExprId) {
        let mark = self.mark();
        self.check(condition, Ty::BOOL, Why::Condition);
        self.end_statement(mark);
    }

    pub(super) fn infer_if(
        &mut self,
        expr: ExprId,
        branches: &[Branch],
        else_branch: Option<ExprId>,
        expect: Expect,
    ) -> Ty {
        let Some(else_branch) = else_branch else {
            return self.infer_if_without_else(expr, branches, expect);
        };
        let mut join = self.start_join(expr, expect);
        for branch in branches {
            self.check_condition(branch.condition);
            self.join_branch(&mut join, branch.body);
        }
        self.join_branch(&mut join, else_branch);
        self.finish_join(join)
    }

    fn infer_if_without_else(&mut self, expr: ExprId, branches: &[Branch], expect: Expect) -> Ty {
        let expected = self.expected_ty(expect).filter(|&ty| !self.solver.is_unknown(ty));
        let wanted = expected.filter(|&ty| ty != Ty::UNIT);
        let mut gives_value = false;
        for branch in branches {
            self.check_condition(branch.condition);
            match (wanted, expect) {
                (Some(_), _) => self.infer_orphans([branch.body]),
                (None, Expect::Discard | Expect::Result) => {
                    self.infer(branch.body, Expect::Discard);
                }
                (None, _) => {
                    let ty = self.infer(branch.body, Expect::Any);
                    gives_value |= !self.solver.subtype(ty, Ty::UNIT);
                }
            }
        }
        let message = match wanted {
            Some(ty) if ty == Ty::ERROR => return ty,
            Some(ty) if ty == Ty::NEVER => {
                "this `if` has no `else`, so it can finish where `never` is expected".to_owned()
            }
            Some(ty) => format!("this `if` must give `{}`, so it needs an `else`", self.show(ty)),
            None if gives_value => {
                "the value of this `if` is used, so it needs an `else`".to_owned()
            }
            None => return Ty::UNIT,
        };
        let problem = Problem::error(codes::MISSING_ELSE, Place::ExprName(expr), message);
        let problem = problem.label("there is no value when the condition is false");
        let why = if let Expect::Type(_, why) = expect { why } else { Why::Unstated };
        self.fail(self.with_reason(problem, why))
    }

    pub(super) fn infer_match(
        &mut self,
        target: Option<TargetId>,
        subject: ExprId,
        arms: &[Arm],
        expect: Expect,
    ) -> Ty {
        self.infer_subject(subject, arms.iter().map(|arm| arm.pattern));
        let mut join = self.start_join(subject, expect);
        for arm in arms {
            if let Some(guard) = arm.guard {
                self.check_condition(guard);
            }
            let before = join.values.len();
            self.join_branch(&mut join, arm.body);
            if arm.falls_through {
                join.values.truncate(before);
            }
        }
        let ty = self.finish_join(join);
        let is_left_early = target.is_some_and(|target| self.body[target].has_break);
        if is_left_early { Ty::UNIT } else { ty }
    }

    pub(super) fn infer_matches(&mut self, subject: ExprId, pattern: PatternId) -> Ty {
        self.infer_subject(subject, [pattern]);
        Ty::BOOL
    }

    fn infer_subject(&mut self, subject: ExprId, patterns: impl IntoIterator<Item = PatternId>) {
        let mark = self.mark();
        let ty = self.infer(subject, Expect::Any);
        for pattern in patterns {
            self.infer_pattern(pattern, ty, PatternUse::Test);
        }
        self.end_statement(mark);
    }

    /// The innermost part of an expression that stands for its value.
    pub(super) fn value_place(&self, expr: ExprId) -> Place {
        match &self.body[expr] {
            Expr::Block { tail: Some(tail), .. } => self.value_place(*tail),
            Expr::Block { stmts, .. } => stmts.last().map_or(expr.into(), |&it| Place::Stmt(it)),
            Expr::If { .. } | Expr::Match { .. } | Expr::Loop { .. } => Place::ExprName(expr),
            _ => expr.into(),
        }
    }
}
