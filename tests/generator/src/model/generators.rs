//! Generators, iteration, and the library's adapters and consumers.

use std::cell::{Cell, RefCell};
use std::future::poll_fn;
use std::ops::Range;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};

use super::containers::{Container, Shared};
use super::{DEEPEST_CALL, Flow, Frame, Line, Value, Variables};
use crate::program::{Adapter, Consumer, Operator, Type, Variant};

pub(super) struct Coroutine<'p> {
    channel: Rc<Channel<'p>>,
    takes_values: bool,
    /// Empty while it runs.
    state: Cell<Option<State<'p>>>,
}

enum State<'p> {
    Waiting { body: Pin<Box<dyn Future<Output = Flow<'p>> + 'p>>, has_started: bool },
    Done(Value<'p>),
}

/// What passes between a generator and whoever resumes it.
#[derive(Default)]
pub(super) struct Channel<'p> {
    value: RefCell<Option<Value<'p>>>,
    resumed_from: Cell<Line>,
}

/// A position in something iterable.
pub(super) enum Cursor<'p> {
    Range(Range<i128>),
    Container { container: Shared<'p>, at: usize, changes: u32 },
    Generator(Rc<Coroutine<'p>>),
}

impl<'p> Cursor<'p> {
    pub(super) fn new(source: &Value<'p>) -> Cursor<'p> {
        match source {
            Value::Range(range) => Cursor::Range(range.clone()),
            Value::Generator(coroutine) => Cursor::Generator(Rc::clone(coroutine)),
            _ => {
                let container = Rc::clone(source.container());
                let changes = container.borrow().changes;
                Cursor::Container { container, at: 0, changes }
            }
        }
    }
}

impl<'p> Frame<'p> {
    /// Makes a generator that runs `body` in this frame.
    pub(super) fn into_generator(
        mut self,
        takes_values: bool,
        body: impl AsyncFnOnce(Frame<'p>) -> Flow<'p> + 'p,
    ) -> Value<'p> {
        let channel = Rc::<Channel>::default();
        self.channel = Some(Rc::clone(&channel));
        let body = Box::pin(async move { body(self).await });
        let state = Cell::new(Some(State::Waiting { body, has_started: false }));
        Value::Generator(Rc::new(Coroutine { channel, takes_values, state }))
    }

    /// Gives `Yielded` or `Done`.
    pub(super) fn resume(&self, coroutine: &Coroutine<'p>, sent: Option<Value<'p>>) -> Flow<'p> {
        let state = coroutine.state.take().ok_or_else(|| self.panic("generator"))?;
        let is_at_yield = matches!(state, State::Waiting { has_started: true, .. });
        if sent.is_some() != (is_at_yield && coroutine.takes_values) {
            return Err(self.panic("generator"));
        }
        coroutine.channel.value.replace(sent);
        coroutine.channel.resumed_from.set(self.line);
        let result = match state {
            State::Done(result) => result,
            State::Waiting { mut body, .. } => {
                let depth = &self.machine.depth;
                if depth.replace(depth.get() + 1) > DEEPEST_CALL {
                    return Err(self.unknown());
                }
                let poll = body.as_mut().poll(&mut Context::from_waker(Waker::noop()));
                depth.set(depth.get() - 1);
                let Poll::Ready(result) = poll else {
                    coroutine.state.set(Some(State::Waiting { body, has_started: true }));
                    let yielded = coroutine.channel.value.take().into_iter().collect();
                    return Ok(Value::Variant(Variant::Yielded, yielded));
                };
                result?
            }
        };
        coroutine.state.set(Some(State::Done(result.clone())));
        Ok(Value::Variant(Variant::Done, [result].into()))
    }

    /// `yield`. The loops around it hold no lock meanwhile. One over a list notices a change on
    /// waking, and one over a map when it next takes an entry.
    pub(super) async fn suspend(&self, value: Value<'p>) -> Flow<'p> {
        let channel = self.channel.as_ref().expect("`yield` lies in a generator");
        let changes: Vec<u32> = self.locked.iter().map(|it| it.borrow().changes).collect();
        self.locked.iter().for_each(|it| it.borrow_mut().locks -= 1);
        channel.value.replace(Some(value));
        let mut polls = [Poll::Pending, Poll::Ready(())].into_iter();
        poll_fn(|_| polls.next().expect("a finished future is not polled")).await;
        self.locked.iter().for_each(|it| it.borrow_mut().locks += 1);
        for (container, changes) in self.locked.iter().zip(changes) {
            let container = container.borrow();
            if container.keys.is_none() && container.changes != changes {
                return Err(self.panic("during iteration"));
            }
        }
        Ok(channel.value.take().unwrap_or(Value::Unit))
    }

    pub(super) fn advance(&self, cursor: &mut Cursor<'p>) -> Flow<'p, Option<Value<'p>>> {
        self.burn(1)?;
        Ok(match cursor {
            Cursor::Range(range) => range.next().map(Value::Integer),
            Cursor::Container { container, at, changes } => {
                if container.borrow().changes != *changes {
                    return Err(self.panic("during iteration"));
                }
                let entry = container.borrow().entry(*at);
                *at += 1;
                entry
            }
            Cursor::Generator(coroutine) => match self.resume(coroutine, None)? {
                yielded @ Value::Variant(Variant::Yielded, _) => yielded.payload(),
                _ => None,
            },
        })
    }

    pub(super) fn adapt(
        &self,
        adapter: Adapter,
        source: &Value<'p>,
        argument: Value<'p>,
    ) -> Value<'p> {
        let source = Cursor::new(source);
        let other =
            matches!(adapter, Adapter::Zip | Adapter::Chain).then(|| Cursor::new(&argument));
        let frame = Frame::new(&self.machine, Variables::new(), self.line);
        frame.into_generator(false, async move |mut frame| {
            frame.run_adapter(adapter, source, other, argument).await.map(|()| Value::Unit)
        })
    }

    /// Library code has no lines: it panics at the one that resumed it.
    fn take_callers_line(&mut self) {
        self.line = self.channel.as_ref().expect("an adapter is a generator").resumed_from.get();
    }

    async fn give(&mut self, value: Value<'p>) -> Flow<'p, ()> {
        self.suspend(value).await?;
        self.take_callers_line();
        Ok(())
    }

    async fn give_all(&mut self, mut cursor: Cursor<'p>) -> Flow<'p, ()> {
        while let Some(item) = self.advance(&mut cursor)? {
            self.give(item).await?;
        }
        Ok(())
    }

    async fn run_adapter(
        &mut self,
        adapter: Adapter,
        mut source: Cursor<'p>,
        mut other: Option<Cursor<'p>>,
        argument: Value<'p>,
    ) -> Flow<'p, ()> {
        self.take_callers_line();
        for position in 0.. {
            if adapter == Adapter::Take && position == argument.integer() {
                break;
            }
            let Some(item) = self.advance(&mut source)? else { break };
            let applied = match argument {
                Value::Closure(..) => self.call(&argument, vec![item.clone()]).await?,
                _ => Value::Unit,
            };
            match adapter {
                Adapter::Map => self.give(applied).await?,
                Adapter::FlatMap => self.give_all(Cursor::new(&applied)).await?,
                Adapter::Filter if !applied.is_true() => {}
                Adapter::TakeWhile if !applied.is_true() => break,
                Adapter::Skip if position < argument.integer() => {}
                Adapter::Indexed => {
                    self.give(Value::Tuple([Value::Integer(position), item].into())).await?;
                }
                Adapter::Zip => {
                    let other = other.as_mut().expect("`zip` has two sources");
                    let Some(second) = self.advance(other)? else { break };
                    self.give(Value::Tuple([item, second].into())).await?;
                }
                _ => self.give(item).await?,
            }
        }
        match (adapter, other) {
            (Adapter::Chain, Some(other)) => self.give_all(other).await,
            _ => Ok(()),
        }
    }

    /// `ty` is that of the result.
    pub(super) async fn consume(
        &self,
        consumer: Consumer,
        ty: &Type,
        source: &Value<'p>,
        arguments: &[Value<'p>],
    ) -> Flow<'p> {
        let mut result = match consumer {
            Consumer::ToList => Container::value(None, Vec::new()),
            Consumer::Count | Consumer::Sum => Value::Integer(0),
            Consumer::Fold => arguments[0].clone(),
            Consumer::Any => Value::Bool(false),
            Consumer::Find => Value::option(None),
        };
        let mut cursor = Cursor::new(source);
        while let Some(item) = self.advance(&mut cursor)? {
            match consumer {
                Consumer::ToList => result.container().borrow_mut().items.push(item),
                Consumer::Count => result = Value::Integer(result.integer() + 1),
                Consumer::Sum => result = self.binary(Operator::Add, ty, &result, &item)?,
                Consumer::Fold => result = self.call(&arguments[1], vec![result, item]).await?,
                Consumer::Any | Consumer::Find => {
                    if self.call(&arguments[0], vec![item.clone()]).await?.is_true() {
                        let is_any = consumer == Consumer::Any;
                        return Ok(if is_any {
                            Value::Bool(true)
                        } else {
                            Value::option(Some(item))
                        });
                    }
                }
            }
        }
        Ok(result)
    }
}
