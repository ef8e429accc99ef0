//! Statements, places and patterns.

use std::rc::Rc;

use super::containers::Container;
use super::expressions::Boxed;
use super::generators::Cursor;
use super::value::Code;
use super::{Exit, Flow, Frame, Value};
use crate::program::{Action, Arm, Block, Expr, Op, Operator, Pattern, Statement};

impl<'p> Frame<'p> {
    pub(super) fn block(&mut self, block: &'p Block) -> Boxed<'_, Flow<'p, ()>> {
        Box::pin(async move {
            for statement in block {
                self.statement(statement).await?;
            }
            Ok(())
        })
    }

    async fn statement(&mut self, statement: &'p Statement) -> Flow<'p, ()> {
        self.line = statement.line;
        self.machine.reached.borrow_mut().insert(statement.line);
        match &statement.action {
            Action::Declare(binding, value) => {
                let value = self.evaluate(value).await?;
                self.declare(binding.name, value);
            }
            Action::Define(name, function) => {
                // It captures itself.
                self.declare(*name, Value::Unit);
                let captured = Rc::new(self.variables.clone());
                self.variable(*name)?.replace(Value::Closure(Code::Function(function), captured));
            }
            Action::Assign(place, operator, value) => self.assign(place, *operator, value).await?,
            Action::Evaluate(expr) => _ = self.evaluate(expr).await?,
            Action::Show(value) => {
                let mut text = String::new();
                self.evaluate(value).await?.show(&mut text).ok_or_else(|| self.unknown())?;
                self.burn(text.len())?;
                self.machine.output.borrow_mut().extend([&text, "\n"]);
            }
            Action::If(condition, then, otherwise) => {
                let holds = self.evaluate(condition).await?.is_true();
                self.block(if holds { then } else { otherwise }).await?;
            }
            Action::While(condition, body) => {
                while self.evaluate(condition).await?.is_true() && self.round(body).await? {}
            }
            Action::For(pattern, source, body) => {
                let source = self.evaluate(source).await?;
                let mut cursor = Cursor::new(&source);
                let rounds = async |this: &mut Self| {
                    while let Some(item) = this.advance(&mut cursor)? {
                        this.matches(pattern, &item);
                        if !this.round(body).await? {
                            break;
                        }
                    }
                    Ok(())
                };
                self.locking(&source, rounds).await?;
            }
            Action::Match(subject, arms) => self.match_(subject, arms).await?,
            Action::Break => return Err(Exit::Break),
            Action::Continue => return Err(Exit::Continue),
            Action::Return(value) => return Err(Exit::Return(self.evaluate(value).await?)),
            Action::Collect => self.burn(5_000)?,
        }
        Ok(())
    }

    /// Runs a loop's body once, and says whether the loop goes on.
    async fn round(&mut self, body: &'p Block) -> Flow<'p, bool> {
        let header = self.line;
        let result = self.block(body).await;
        self.line = header;
        match result {
            Ok(()) | Err(Exit::Continue) => Ok(true),
            Err(Exit::Break) => Ok(false),
            Err(exit) => Err(exit),
        }
    }

    /// The parts of the places come first, then a compound assignment's read, then the value, and
    /// last the stores.
    async fn assign(
        &mut self,
        target: &'p Expr,
        operator: Option<Operator>,
        value: &'p Expr,
    ) -> Flow<'p, ()> {
        let is_tuple = matches!(target.op, Op::Tuple);
        let mut places = Vec::new();
        for place in if is_tuple { &target.operands[..] } else { std::slice::from_ref(target) } {
            places.push((place, self.evaluate_all(&place.operands).await?));
        }
        let value = match operator {
            Some(operator) => {
                let old = self.apply(target, places[0].1.clone()).await?;
                let right = self.evaluate(value).await?;
                self.binary(operator, &target.ty, &old, &right)?
            }
            None => self.evaluate(value).await?,
        };
        let values = if is_tuple { value.parts().to_vec() } else { vec![value] };
        for ((place, parts), value) in places.into_iter().zip(values) {
            match place.op {
                Op::Variable(name) => _ = self.variable(name)?.replace(value),
                Op::Field(index) => parts[0].fields().borrow_mut()[index] = value,
                Op::Index => self.store(&parts[0], &parts[1], value)?,
                _ => return Err(self.unknown()),
            }
        }
        Ok(())
    }

    async fn match_(&mut self, subject: &'p Expr, arms: &'p [Arm]) -> Flow<'p, ()> {
        let subject = self.evaluate(subject).await?;
        let mut is_list = |pattern: &Pattern| matches!(pattern, Pattern::List(..));
        let looks_into_lists = arms.iter().any(|arm| arm.pattern.any(&mut is_list));
        let (header, writes) = (self.line, self.machine.container_writes.get());
        for arm in arms {
            // The language does not say whether later arms see what a guard did to the subject.
            if looks_into_lists && self.machine.container_writes.get() != writes {
                self.line = header;
                return Err(self.unknown());
            }
            self.line = arm.line;
            if !self.matches(&arm.pattern, &subject) {
                continue;
            }
            if let Some(guard) = &arm.guard
                && !self.evaluate(guard).await?.is_true()
            {
                continue;
            }
            return self.block(&arm.body).await;
        }
        unreachable!("the last arm matches anything")
    }

    /// Also declares what the pattern binds.
    pub(super) fn matches(&mut self, pattern: &Pattern, value: &Value<'p>) -> bool {
        match pattern {
            Pattern::Wildcard => true,
            Pattern::Bind(name) => {
                self.declare(*name, value.clone());
                true
            }
            Pattern::Literal(literal) => Value::literal(literal).equals(value),
            Pattern::Between(low, high) => (*low..=*high).contains(&value.integer()),
            Pattern::Either(choices) => choices.iter().any(|it| self.matches(it, value)),
            Pattern::Tuple(parts) => self.all_match(parts, value.parts()),
            Pattern::Variant(wanted, parts) => {
                matches!(value, Value::Variant(variant, _) if variant == wanted)
                    && self.all_match(parts, value.parts())
            }
            Pattern::List(first, rest) => {
                let items = value.container().borrow().items.clone();
                let Some(others) = items.get(first.len()..) else { return false };
                if let Some(rest) = rest {
                    self.declare(*rest, Container::value(None, others.to_vec()));
                }
                (rest.is_some() || others.is_empty()) && self.all_match(first, &items)
            }
        }
    }

    fn all_match(&mut self, patterns: &[Pattern], values: &[Value<'p>]) -> bool {
        patterns.iter().zip(values).all(|(pattern, value)| self.matches(pattern, value))
    }
}
