//! Expressions and calls. Operands are evaluated from left to right.

use std::cell::RefCell;
use std::cmp::Ordering::{Equal, Greater, Less};
use std::pin::Pin;
use std::rc::Rc;

use super::containers::Container;
use super::generators::Cursor;
use super::value::Code;
use super::{DEEPEST_CALL, Exit, Flow, Frame, Value, Variables};
use crate::program::{Comparison, Expr, Method, Op, Operator, Type};

/// Recursion in `async` code goes through a box.
pub(super) type Boxed<'a, T> = Pin<Box<dyn Future<Output = T> + 'a>>;

impl<'p> Frame<'p> {
    pub(super) fn evaluate(&mut self, expr: &'p Expr) -> Boxed<'_, Flow<'p>> {
        Box::pin(async move {
            self.burn(1)?;
            let operands = &expr.operands;
            match &expr.op {
                Op::Lambda(parameters) => {
                    let code = Code::Lambda(parameters, &operands[0], self.line);
                    Ok(Value::Closure(code, Rc::new(self.variables.clone())))
                }
                Op::And | Op::Or | Op::If | Op::Otherwise => self.choose(expr).await,
                Op::Text => self.text(operands).await,
                _ => {
                    let values = self.evaluate_all(operands).await?;
                    self.apply(expr, values).await
                }
            }
        })
    }

    pub(super) async fn evaluate_all(&mut self, exprs: &'p [Expr]) -> Flow<'p, Vec<Value<'p>>> {
        let mut values = Vec::new();
        for expr in exprs {
            values.push(self.evaluate(expr).await?);
        }
        Ok(values)
    }

    /// The operations whose first operand decides which other is evaluated.
    async fn choose(&mut self, expr: &'p Expr) -> Flow<'p> {
        let first = self.evaluate(&expr.operands[0]).await?;
        let chosen = match (&expr.op, first.is_true()) {
            (Op::And, false) | (Op::Or, true) => return Ok(first),
            (Op::Otherwise, _) if let Some(payload) = first.payload() => return Ok(payload),
            (Op::If, false) => 2,
            _ => 1,
        };
        self.evaluate(&expr.operands[chosen]).await
    }

    async fn text(&mut self, parts: &'p [Expr]) -> Flow<'p> {
        let mut text = String::new();
        for (at, part) in parts.iter().enumerate() {
            text.push_str(if at == 0 { "" } else { " " });
            match self.evaluate(part).await? {
                Value::Str(part) => text.push_str(&part),
                value => value.show(&mut text).ok_or_else(|| self.unknown())?,
            }
        }
        self.burn(text.len())?;
        Ok(Value::Str(text.into()))
    }

    pub(super) async fn apply(&mut self, expr: &'p Expr, mut values: Vec<Value<'p>>) -> Flow<'p> {
        Ok(match &expr.op {
            Op::Literal(literal) => Value::literal(literal),
            Op::Opaque(value) => Value::Integer((*value).into()),
            Op::Nudge => Value::Integer(self.machine.nudge.into()),
            Op::Allocate => {
                self.binary(Operator::Add, &expr.ty, &values[0], &Value::Str("0".into()))?
            }
            Op::Variable(name) => self.variable(*name)?.borrow().clone(),
            Op::Negate => self.fit(&expr.ty, Some(-values[0].integer()))?,
            Op::Not => Value::Bool(!values[0].is_true()),
            Op::Binary(operator) => self.binary(*operator, &expr.ty, &values[0], &values[1])?,
            Op::Compare(comparison) => Value::Bool(holds(*comparison, &values[0], &values[1])),
            Op::Try => values[0].payload().ok_or(Exit::Return(Value::option(None)))?,
            Op::Matches(pattern) => Value::Bool(self.matches(pattern, &values[0])),
            Op::Same => Value::Bool(Rc::ptr_eq(values[0].fields(), values[1].fields())),
            Op::Range { is_inclusive } => {
                Value::Range(values[0].integer()..values[1].integer() + i128::from(*is_inclusive))
            }
            Op::Tuple => Value::Tuple(values.into()),
            Op::List => Container::value(None, values),
            Op::Map => {
                let map = Container::value(Some(Vec::new()), Vec::new());
                values.chunks(2).try_for_each(|it| self.store(&map, &it[0], it[1].clone()))?;
                map
            }
            Op::Struct(index) => Value::Struct(*index, Rc::new(RefCell::new(values))),
            Op::Variant(variant) => Value::Variant(*variant, values.into()),
            Op::Numbers if !(0..1000).contains(&values[0].integer()) => return Err(self.unknown()),
            Op::Numbers => {
                Container::value(None, (1..=values[0].integer()).map(Value::Integer).collect())
            }
            Op::Upcast => values.remove(0),
            Op::Project(index) => values[0].parts()[*index].clone(),
            Op::Field(index) => values[0].fields().borrow()[*index].clone(),
            Op::Index => self.index(&values[0], &values[1])?,
            Op::Slice => self.slice(&values[0], values[1].integer(), values[2].integer())?,
            Op::Call => self.call(&values.remove(0), values).await?,
            Op::Invoke(method) => {
                let Value::Struct(owner, _) = values[0] else {
                    unreachable!("structs have methods")
                };
                let code = Code::Function(&self.machine.program.methods[owner][*method]);
                self.call(&Value::Closure(code, Rc::default()), values).await?
            }
            Op::Method(method) => self.method(*method, &expr.ty, &values).await?,
            Op::Yield => self.suspend(values.remove(0)).await?,
            Op::Lambda(_) | Op::And | Op::Or | Op::If | Op::Otherwise | Op::Text => {
                unreachable!("these evaluate their own operands")
            }
        })
    }

    async fn method(&mut self, method: Method, ty: &Type, values: &[Value<'p>]) -> Flow<'p> {
        let (receiver, arguments) = (&values[0], &values[1..]);
        match (method, receiver, arguments) {
            (Method::Number(method), ..) => self.number_method(method, ty, values),
            (Method::Container(method), ..) => self.container_method(method, receiver, arguments),
            (Method::Adapter(_), _, [Value::Integer(..0)]) => Err(self.unknown()),
            (Method::Adapter(adapter), ..) => {
                Ok(self.adapt(adapter, receiver, arguments.first().cloned().unwrap_or(Value::Unit)))
            }
            (Method::Consumer(consumer), ..) => {
                let consume =
                    async |it: &mut Self| it.consume(consumer, ty, receiver, arguments).await;
                self.locking(receiver, consume).await
            }
            (Method::Next, Value::Generator(it), [sent]) => self.resume(it, sent.payload()),
            (Method::Next, ..) => self.advance(&mut Cursor::new(receiver)).map(Value::option),
            (Method::Unwrap, ..) => receiver.payload().ok_or_else(|| self.panic("unwrap")),
        }
    }

    pub(super) async fn call(&self, callee: &Value<'p>, arguments: Vec<Value<'p>>) -> Flow<'p> {
        let Value::Closure(code, captured) = callee else { unreachable!("the type is a function") };
        let (parameters, line) = match *code {
            Code::Function(function) => (&function.parameters[..], self.line),
            Code::Lambda(parameters, _, line) => (parameters, line),
        };
        let mut frame = Frame::new(&self.machine, Variables::clone(captured), line);
        parameters.iter().zip(arguments).for_each(|(it, value)| frame.declare(it.name, value));
        if let Code::Function(function) = *code
            && function.is_generator
        {
            let takes_values = matches!(function.result, Type::TwoWay(_));
            let body = async move |frame: Frame<'p>| frame.run(Code::Function(function)).await;
            return Ok(frame.into_generator(takes_values, body));
        }
        let depth = &self.machine.depth;
        if depth.replace(depth.get() + 1) > DEEPEST_CALL {
            return Err(self.unknown());
        }
        let result = frame.run(*code).await;
        depth.set(depth.get() - 1);
        result
    }

    async fn run(mut self, code: Code<'p>) -> Flow<'p> {
        let result = match code {
            Code::Function(function) => self.block(&function.body).await.and_then(|()| {
                // Shrinking can take away a last `return`.
                if function.returns() == Type::Unit { Ok(Value::Unit) } else { Err(self.unknown()) }
            }),
            Code::Lambda(_, body, _) => self.evaluate(body).await,
        };
        match result {
            Err(Exit::Return(value)) => Ok(value),
            Err(Exit::Break | Exit::Continue) => Err(self.unknown()),
            _ => result,
        }
    }
}

fn holds<'p>(comparison: Comparison, a: &Value<'p>, b: &Value<'p>) -> bool {
    let order = a.order(b);
    match comparison {
        Comparison::Equal => order == Some(Equal),
        Comparison::NotEqual => order != Some(Equal),
        Comparison::Less => order == Some(Less),
        Comparison::LessOrEqual => matches!(order, Some(Less | Equal)),
        Comparison::Greater => order == Some(Greater),
        Comparison::GreaterOrEqual => matches!(order, Some(Greater | Equal)),
    }
}
