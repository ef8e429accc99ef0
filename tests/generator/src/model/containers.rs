//! Lists and maps, and the rules on changing one while it is iterated.

use std::cell::RefCell;
use std::rc::Rc;

use super::{Flow, Frame, Value};
use crate::program::ContainerMethod;

pub(super) type Shared<'p> = Rc<RefCell<Container<'p>>>;

pub(super) struct Container<'p> {
    /// A map's keys, in the order of `items`. A list has none.
    pub(super) keys: Option<Vec<Value<'p>>>,
    pub(super) items: Vec<Value<'p>>,
    /// How many loops are running over it.
    pub(super) locks: u32,
    /// How many calls could have changed its size.
    pub(super) changes: u32,
}

impl<'p> Container<'p> {
    pub(super) fn value(keys: Option<Vec<Value<'p>>>, items: Vec<Value<'p>>) -> Value<'p> {
        Value::Container(Rc::new(RefCell::new(Container { keys, items, locks: 0, changes: 0 })))
    }

    /// What a loop is given for the entry at a position.
    pub(super) fn entry(&self, at: usize) -> Option<Value<'p>> {
        let item = self.items.get(at)?.clone();
        Some(match &self.keys {
            Some(keys) => Value::Tuple([keys[at].clone(), item].into()),
            None => item,
        })
    }

    /// Where a map's key or a list's index leads.
    fn find(&self, key: &Value<'p>) -> Option<usize> {
        match &self.keys {
            Some(keys) => keys.iter().position(|it| it.equals(key)),
            None => usize::try_from(key.integer()).ok().filter(|&at| at < self.items.len()),
        }
    }

    fn remove(&mut self, at: usize) -> Value<'p> {
        self.keys.iter_mut().for_each(|keys| _ = keys.remove(at));
        self.items.remove(at)
    }
}

impl<'p> Frame<'p> {
    fn position(&self, container: &Container<'p>, key: &Value<'p>) -> Flow<'p, usize> {
        let words = if container.keys.is_some() { "key not found" } else { "out of bounds" };
        container.find(key).ok_or_else(|| self.panic(words))
    }

    fn note_write(&self) {
        self.machine.container_writes.update(|writes| writes + 1);
    }

    fn begin_change(&self, container: &mut Container<'p>) -> Flow<'p, ()> {
        self.note_write();
        container.changes += 1;
        if container.locks == 0 { Ok(()) } else { Err(self.panic("during iteration")) }
    }

    pub(super) fn index(&self, base: &Value<'p>, key: &Value<'p>) -> Flow<'p> {
        if let Value::Str(text) = base {
            let byte = usize::try_from(key.integer()).ok().and_then(|at| text.as_bytes().get(at));
            let byte = byte.ok_or_else(|| self.panic("out of bounds"))?;
            return Ok(Value::Integer((*byte).into()));
        }
        let container = base.container().borrow();
        Ok(container.items[self.position(&container, key)?].clone())
    }

    pub(super) fn store(&self, base: &Value<'p>, key: &Value<'p>, item: Value<'p>) -> Flow<'p, ()> {
        let mut container = base.container().borrow_mut();
        if container.keys.is_some() && container.find(key).is_none() {
            self.begin_change(&mut container)?;
            container.keys.iter_mut().for_each(|keys| keys.push(key.clone()));
            container.items.push(Value::Unit);
        }
        self.note_write();
        let at = self.position(&container, key)?;
        container.items[at] = item;
        Ok(())
    }

    pub(super) fn slice(&self, base: &Value<'p>, start: i128, end: i128) -> Flow<'p> {
        let range = usize::try_from(start).ok().zip(usize::try_from(end).ok());
        let slice = range.and_then(|(start, end)| match base {
            Value::Str(text) => Some(Value::Str(text.get(start..end)?.into())),
            _ => Some(Container::value(
                None,
                base.container().borrow().items.get(start..end)?.into(),
            )),
        });
        slice.ok_or_else(|| self.panic("out of bounds"))
    }

    pub(super) fn container_method(
        &self,
        method: ContainerMethod,
        receiver: &Value<'p>,
        arguments: &[Value<'p>],
    ) -> Flow<'p> {
        use ContainerMethod::*;
        if let Value::Str(text) = receiver {
            return Ok(Value::Integer(text.len() as i128));
        }
        let mut it = receiver.container().borrow_mut();
        match method {
            Push | Pop | Insert | Remove | Clear | Set => self.begin_change(&mut it)?,
            Swap | Reverse => self.note_write(),
            Len | Get | Copy => {}
        }
        match method {
            Len => return Ok(Value::Integer(it.items.len() as i128)),
            Get => return Ok(Value::option(it.find(&arguments[0]).map(|at| it.items[at].clone()))),
            Copy => return Ok(Container::value(it.keys.clone(), it.items.clone())),
            Pop => return Ok(Value::option(it.items.pop())),
            Remove if it.keys.is_some() => {
                return Ok(Value::option(it.find(&arguments[0]).map(|at| it.remove(at))));
            }
            Remove => return self.position(&it, &arguments[0]).map(|at| it.remove(at)),
            Push => it.items.push(arguments[0].clone()),
            Insert => {
                let is_at_end = arguments[0].integer() == it.items.len() as i128;
                let at =
                    if is_at_end { it.items.len() } else { self.position(&it, &arguments[0])? };
                it.items.insert(at, arguments[1].clone());
            }
            Clear => {
                it.keys.iter_mut().for_each(Vec::clear);
                it.items.clear();
            }
            Swap => {
                let (a, b) =
                    (self.position(&it, &arguments[0])?, self.position(&it, &arguments[1])?);
                it.items.swap(a, b);
            }
            Reverse => it.items.reverse(),
            Set => {
                drop(it);
                self.store(receiver, &arguments[0], arguments[1].clone())?;
            }
        }
        Ok(Value::Unit)
    }

    /// Keeps the size of `source`, if it is a container, from changing while `work` runs.
    pub(super) async fn locking<T>(
        &mut self,
        source: &Value<'p>,
        work: impl AsyncFnOnce(&mut Self) -> T,
    ) -> T {
        let Value::Container(container) = source else { return work(self).await };
        container.borrow_mut().locks += 1;
        self.locked.push(Rc::clone(container));
        let result = work(self).await;
        self.locked.pop();
        container.borrow_mut().locks -= 1;
        result
    }
}
