//! Walking over a program in order to change it.

use std::collections::HashSet;

use super::{Action, Block, Expr, Line, Name, Op, Pattern, Program, Statement};

impl Program {
    /// Visits every statement, each before those inside it.
    pub(crate) fn each_statement(&mut self, visit: &mut impl FnMut(&mut Statement)) {
        self.each_block(&mut |block| block.iter_mut().for_each(&mut *visit));
    }

    /// Visits every expression, each before its operands.
    pub(crate) fn each_expr(&mut self, visit: &mut impl FnMut(&mut Expr)) {
        fn walk(expr: &mut Expr, visit: &mut impl FnMut(&mut Expr)) {
            visit(expr);
            expr.operands.iter_mut().for_each(|operand| walk(operand, visit));
        }
        self.each_statement(&mut |it| it.action.exprs().into_iter().for_each(|it| walk(it, visit)));
    }

    /// Puts what `replacement` makes of the statement on `line` in its place.
    pub(crate) fn replace(&mut self, line: Line, mut replacement: impl FnMut(Statement) -> Block) {
        self.each_block(&mut |block| {
            if let Some(at) = block.iter().position(|statement| statement.line == line) {
                let statements = replacement(block.remove(at));
                block.splice(at..at, statements);
            }
        });
    }

    /// Whether every name that is used is still declared.
    pub(crate) fn is_closed(&mut self) -> bool {
        let mut declared = HashSet::new();
        let methods = self.methods.iter().flatten();
        declared.extend(methods.flat_map(|it| &it.parameters).map(|it| it.name));
        self.each_statement(&mut |statement| match &statement.action {
            Action::Declare(binding, _) => _ = declared.insert(binding.name),
            Action::Define(name, function) => {
                declared.extend(function.parameters.iter().map(|it| it.name).chain([*name]));
            }
            Action::For(pattern, ..) => pattern.names(&mut declared),
            Action::Match(_, arms) => arms.iter().for_each(|it| it.pattern.names(&mut declared)),
            _ => {}
        });
        let mut is_closed = true;
        self.each_expr(&mut |expr| match &expr.op {
            Op::Lambda(parameters) => declared.extend(parameters.iter().map(|it| it.name)),
            Op::Matches(pattern) => pattern.names(&mut declared),
            Op::Variable(name) => is_closed &= declared.contains(name),
            _ => {}
        });
        is_closed
    }

    fn each_block(&mut self, visit: &mut impl FnMut(&mut Block)) {
        fn walk(block: &mut Block, visit: &mut impl FnMut(&mut Block)) {
            visit(block);
            block.iter_mut().flat_map(|it| it.action.blocks()).for_each(|it| walk(it, visit));
        }
        let methods = self.methods.iter_mut().flatten().map(|method| &mut method.body);
        for block in methods.chain([&mut self.top_level, &mut self.main]) {
            walk(block, visit);
        }
    }
}

impl Action {
    pub(crate) fn blocks(&mut self) -> Vec<&mut Block> {
        match self {
            Action::Define(_, function) => vec![&mut function.body],
            Action::If(_, then, otherwise) => vec![then, otherwise],
            Action::While(_, body) | Action::For(_, _, body) => vec![body],
            Action::Match(_, arms) => arms.iter_mut().map(|arm| &mut arm.body).collect(),
            _ => Vec::new(),
        }
    }

    fn exprs(&mut self) -> Vec<&mut Expr> {
        match self {
            Action::Declare(_, expr)
            | Action::Evaluate(expr)
            | Action::Show(expr)
            | Action::If(expr, ..)
            | Action::While(expr, _)
            | Action::For(_, expr, _)
            | Action::Return(expr) => vec![expr],
            Action::Assign(place, _, value) => vec![place, value],
            Action::Match(subject, arms) => {
                arms.iter_mut().filter_map(|arm| arm.guard.as_mut()).chain([subject]).collect()
            }
            Action::Define(..) | Action::Break | Action::Continue | Action::Collect => Vec::new(),
        }
    }
}

impl Pattern {
    /// Whether `test` holds of this pattern or of one inside it.
    pub(crate) fn any(&self, test: &mut impl FnMut(&Pattern) -> bool) -> bool {
        test(self)
            || match self {
                Pattern::Either(parts)
                | Pattern::Tuple(parts)
                | Pattern::Variant(_, parts)
                | Pattern::List(parts, _) => parts.iter().any(|part| part.any(test)),
                _ => false,
            }
    }

    fn names(&self, names: &mut HashSet<Name>) {
        self.any(&mut |pattern| {
            if let Pattern::Bind(name) | Pattern::List(_, Some(name)) = pattern {
                names.insert(*name);
            }
            false
        });
    }
}
