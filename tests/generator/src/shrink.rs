//! Makes a failure small: first fewer programs, then fewer statements, then smaller expressions.
//!
//! An edit stays if the model still knows the outcome and the same stage still fails. Edits keep
//! types but not every rule of scope; one that breaks a rule fails another stage, and so goes.

use std::io;

use crate::batch::{Case, Failure, check};
use crate::compiler::Compiler;
use crate::program::{Action, Expr, Line, Op, Program, Type, Variant};

pub fn shrink(compiler: &Compiler, failure: Failure) -> io::Result<Failure> {
    let mut shrinker = Shrinker { compiler, failure };
    shrinker.drop_programs()?;
    // The optimiser sees the whole batch, so a fault may need a second program. Such a batch stays.
    if let [case] = &shrinker.failure.cases[..] {
        let seed = case.seed;
        shrink_program(case.program.clone(), &mut |program| {
            Case::new(seed, program.clone()).map_or(Ok(false), |case| shrinker.attempt(&[case]))
        })?;
    }
    Ok(shrinker.failure)
}

struct Shrinker<'a> {
    compiler: &'a Compiler,
    failure: Failure,
}

impl Shrinker<'_> {
    /// Keeps `cases` if they fail as before.
    fn attempt(&mut self, cases: &[Case]) -> io::Result<bool> {
        let failures = check(self.compiler, cases, self.failure.mode)?;
        let is_alike = |it: &Failure| {
            it.stage == self.failure.stage
                && (it.seed().is_some() || error_code(it) == error_code(&self.failure))
        };
        let alike = failures.into_iter().find(is_alike);
        Ok(alike.map(|failure| self.failure = failure).is_some())
    }

    fn drop_programs(&mut self) -> io::Result<()> {
        let mut size = self.failure.cases.len();
        while size > 0 {
            let mut start = 0;
            while start < self.failure.cases.len() {
                let is_kept = |&(at, case): &(usize, &Case)| {
                    !(start..start + size).contains(&at) || self.failure.seed() == Some(case.seed)
                };
                let kept = self.failure.cases.iter().enumerate().filter(is_kept);
                let kept: Vec<Case> = kept.map(|(_, case)| case.clone()).collect();
                let is_smaller = (1..self.failure.cases.len()).contains(&kept.len());
                if !(is_smaller && self.attempt(&kept)?) {
                    start += size;
                }
            }
            size /= 2;
        }
        Ok(())
    }
}

/// The code of the first error of a failed build.
fn error_code(failure: &Failure) -> Option<&str> {
    failure.details.split_once("error[")?.1.split(']').next()
}

type Test<'a> = dyn FnMut(&Program) -> io::Result<bool> + 'a;

/// Gives the smallest program found of which `fails` holds. That was also the last to pass it.
fn shrink_program(mut program: Program, fails: &mut Test<'_>) -> io::Result<Program> {
    while drop_statements(&mut program, fails)? || simplify_exprs(&mut program, fails)? {}
    Ok(program)
}

fn adopt(program: &mut Program, mut candidate: Program, fails: &mut Test<'_>) -> io::Result<bool> {
    let is_adopted = candidate.is_closed() && fails(&candidate)?;
    if is_adopted {
        *program = candidate;
    }
    Ok(is_adopted)
}

/// Deletes each statement, or else keeps only what is inside it. Says whether any went.
fn drop_statements(program: &mut Program, fails: &mut Test<'_>) -> io::Result<bool> {
    // A line, and which of its blocks to keep.
    let mut edits: Vec<(Line, Option<usize>)> = Vec::new();
    program.each_statement(&mut |statement| {
        if !matches!(statement.action, Action::Define(..)) {
            edits.extend((0..statement.action.blocks().len()).map(|at| (statement.line, Some(at))));
        }
        edits.push((statement.line, None));
    });
    let mut has_shrunk = false;
    // Backwards, so that uses go before the declarations that they need.
    for (line, kept) in edits.into_iter().rev() {
        let (mut candidate, mut is_present) = (program.clone(), false);
        candidate.replace(line, |mut statement| {
            is_present = true;
            kept.map(|at| statement.action.blocks()[at].clone()).unwrap_or_default()
        });
        has_shrunk |= is_present && adopt(program, candidate, fails)?;
    }
    Ok(has_shrunk)
}

/// Replaces each expression with a smaller one of its type. Says whether any was.
fn simplify_exprs(program: &mut Program, fails: &mut Test<'_>) -> io::Result<bool> {
    let mut has_shrunk = false;
    for position in 0.. {
        let Some(choices) = with_expr(program, position, |expr| smaller(expr)) else { break };
        for choice in choices {
            let mut candidate = program.clone();
            with_expr(&mut candidate, position, |expr| *expr = choice.clone());
            if adopt(program, candidate, fails)? {
                has_shrunk = true;
                break;
            }
        }
    }
    Ok(has_shrunk)
}

fn with_expr<T>(
    program: &mut Program,
    position: usize,
    mut work: impl FnMut(&mut Expr) -> T,
) -> Option<T> {
    let (mut positions, mut result) = (0.., None);
    program.each_expr(&mut |expr| {
        if positions.next() == Some(position) {
            result = Some(work(expr));
        }
    });
    result
}

fn smaller(expr: &Expr) -> Vec<Expr> {
    let ty = &expr.ty;
    let simplest = match ty {
        _ if expr.operands.is_empty() => None,
        Type::Byte | Type::Int | Type::Uint => Some(Expr::integer(ty, 0)),
        Type::Bool => Some(Expr::bool(true)),
        Type::Option(_) => Some(Op::Variant(Variant::None).of(ty, [])),
        Type::List(_) => Some(Op::List.of(ty, [])),
        _ => None,
    };
    let parts = expr.operands.iter().filter(|operand| operand.ty == *ty).cloned();
    simplest.into_iter().chain(parts).collect()
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    #[test]
    fn only_what_the_failure_needs_is_left() {
        let overflows = |case: &Case| case.panics().any(|it| it == Some("overflow"));
        let is_large = |case: &Case| case.text().lines().count() > 30;
        let case = (0..).map(Case::generate).find(|it| overflows(it) && is_large(it)).unwrap();
        let mut fails =
            |it: &Program| Ok(Case::new(0, it.clone()).is_some_and(|it| overflows(&it)));
        let mut program = shrink_program(case.program, &mut fails).unwrap();
        assert_eq!(fails(&program).ok(), Some(true));
        let mut statements = 0;
        program.each_statement(&mut |_| statements += 1);
        assert!(statements <= 8, "{statements} statements are left");
    }
}
