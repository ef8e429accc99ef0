//! What a program must do, worked out by walking its tree.
//!
//! This follows the language's rules as plainly as it can. It is `async` only so that a generator
//! can be a future that `yield` suspends. Values are `Rc`s, and cycles of them leak.

mod containers;
mod expressions;
mod generators;
mod numbers;
mod statements;
mod value;

use std::cell::{Cell, RefCell};
use std::collections::{HashMap, HashSet};
use std::pin::pin;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};

use self::containers::Shared;
use self::generators::Channel;
use self::value::Value;
use crate::program::{Line, Name, Program};

/// How many expressions a program may evaluate, and bytes of text it may make.
const FUEL: usize = 20_000;
const DEEPEST_CALL: u32 = 12;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Prediction {
    pub(crate) output: String,
    pub(crate) ending: Ending,
    /// How many different statements run.
    pub(crate) reached: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Normal,
    /// With words that the message must hold.
    Panic(Line, &'static str),
    /// The program runs too long, or does something that the language leaves open.
    Unknown(Line),
}

pub(crate) fn predict(program: &Program, nudge: i64) -> Prediction {
    let machine = Rc::new(Machine {
        program,
        nudge,
        globals: RefCell::default(),
        output: RefCell::default(),
        reached: RefCell::default(),
        fuel: Cell::new(FUEL),
        depth: Cell::new(0),
        container_writes: Cell::new(0),
    });
    let mut frame = Frame::new(&machine, Variables::new(), Line::default());
    let run = async {
        frame.block(&program.top_level).await?;
        machine.globals.replace(std::mem::take(&mut frame.variables));
        frame.block(&program.main).await
    };
    let ending = match pin!(run).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(Err(Exit::End(ending))) => ending,
        Poll::Ready(_) => Ending::Normal,
        Poll::Pending => unreachable!("only generators yield"),
    };
    // Functions and generators in the globals hold the machine.
    machine.globals.take();
    Prediction { output: machine.output.take(), ending, reached: machine.reached.take().len() }
}

struct Machine<'p> {
    program: &'p Program,
    nudge: i64,
    globals: RefCell<Variables<'p>>,
    output: RefCell<String>,
    reached: RefCell<HashSet<Line>>,
    fuel: Cell<usize>,
    depth: Cell<u32>,
    container_writes: Cell<u32>,
}

type Variable<'p> = Rc<RefCell<Value<'p>>>;
type Variables<'p> = HashMap<Name, Variable<'p>>;

/// One running call.
struct Frame<'p> {
    machine: Rc<Machine<'p>>,
    variables: Variables<'p>,
    line: Line,
    /// The containers that this call's loops are running over.
    locked: Vec<Shared<'p>>,
    /// Only in a generator.
    channel: Option<Rc<Channel<'p>>>,
}

/// Why evaluation does not go on to what is next.
enum Exit<'p> {
    Break,
    Continue,
    Return(Value<'p>),
    End(Ending),
}

type Flow<'p, T = Value<'p>> = Result<T, Exit<'p>>;

impl<'p> Frame<'p> {
    fn new(machine: &Rc<Machine<'p>>, variables: Variables<'p>, line: Line) -> Frame<'p> {
        Frame { machine: Rc::clone(machine), variables, line, locked: Vec::new(), channel: None }
    }

    fn panic(&self, words: &'static str) -> Exit<'p> {
        Exit::End(Ending::Panic(self.line, words))
    }

    fn unknown(&self) -> Exit<'p> {
        Exit::End(Ending::Unknown(self.line))
    }

    fn burn(&self, amount: usize) -> Flow<'p, ()> {
        let left = self.machine.fuel.get().checked_sub(amount).ok_or_else(|| self.unknown())?;
        self.machine.fuel.set(left);
        Ok(())
    }

    fn declare(&mut self, name: Name, value: Value<'p>) {
        self.variables.insert(name, Rc::new(RefCell::new(value)));
    }

    /// Shrinking can move a use out of its name's scope, which leaves the outcome unknown.
    fn variable(&self, name: Name) -> Flow<'p, Variable<'p>> {
        let globals = self.machine.globals.borrow();
        self.variables.get(&name).or(globals.get(&name)).cloned().ok_or_else(|| self.unknown())
    }
}
