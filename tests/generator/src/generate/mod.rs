//! Draws a well-typed program from a seed.
//!
//! Each program has a theme and a few types, so that its parts meet each other. Nothing here avoids
//! panics or endless loops: the model finds them afterwards, and `repair` takes most of them out.

mod aliasing;
mod expressions;
mod functions;
mod interference;
mod iterables;
mod loops;
mod numbers;
mod paths;
mod patterns;
mod repair;
mod statements;
mod types;

use std::ops::RangeInclusive;

use fastrand::Rng;

use crate::model::{Ending, predict};
use crate::program::{Action, Binding, Block, Declarations, Line, Name, Program, Statement, Type};

/// Whether it shows something, and most of it runs.
fn is_worth_compiling(program: &mut Program) -> bool {
    let (prediction, mut statements) = (predict(program, 0), 0);
    program.each_statement(&mut |_| statements += 1);
    let (shows, percent) = match prediction.ending {
        Ending::Normal => (!prediction.output.is_empty(), 75),
        _ => (true, 55),
    };
    shows && prediction.reached * 100 >= statements * percent
}

/// Nearly all of a run's time is LLVM's, and that goes by the amount of code. So most programs are
/// small, with one idea each, and a few are large enough for ideas to meet.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Size {
    Small,
    Large,
}

impl Size {
    fn of(seed: u64) -> Size {
        if seed % 50 == 49 { Size::Large } else { Size::Small }
    }

    fn expressions(self) -> RangeInclusive<usize> {
        match self {
            Size::Small => 12..=52,
            Size::Large => 60..=250,
        }
    }
}

/// A program whose ending the model knows. The same seed always gives the same one.
pub(crate) fn generate(seed: u64) -> Program {
    let mut rng = Rng::with_seed(seed);
    let theme = THEMES[(seed % THEMES.len() as u64) as usize];
    let size = Size::of(seed);
    loop {
        let mut generator = Generator::new(rng.fork(), theme, size);
        let Some(mut draft) = generator.program() else { continue };
        let mut expressions = 0;
        draft.each_expr(&mut |_| expressions += 1);
        if size.expressions().contains(&expressions)
            && let Some(mut program) = generator.repair(draft)
            && is_worth_compiling(&mut program)
        {
            return program;
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Theme {
    Aliasing,
    Closures,
    Cycles,
    Delegation,
    Generators,
    Integers,
    Interfaces,
    Interference,
    Loops,
    Patterns,
    TwoWay,
}

const THEMES: [Theme; 11] = {
    use Theme::*;
    [
        Aliasing,
        Closures,
        Cycles,
        Delegation,
        Generators,
        Integers,
        Interfaces,
        Interference,
        Loops,
        Patterns,
        TwoWay,
    ]
};

struct Generator {
    rng: Rng,
    theme: Theme,
    size: Size,
    declarations: Declarations,
    /// The types that variables, parameters and results mostly have.
    palette: Vec<Type>,
    /// The visible variables and functions, the latest last.
    scope: Vec<Binding>,
    /// The functions that may call each other, with a smaller first argument.
    recursive: Vec<Binding>,
    context: Context,
    /// How many more operations the current expression may have. Below zero only what its type
    /// needs is added.
    budget: i32,
    /// How many names and lines have been given out.
    names: u32,
    lines: u32,
}

/// What the code around a statement allows.
#[derive(Clone, Default)]
struct Context {
    /// What `return` takes, if it may be used.
    returns: Option<Type>,
    /// The type of the generator that is being written.
    generator: Option<Type>,
    /// The parameter that limits recursion.
    depth: Option<Binding>,
    is_in_loop: bool,
    nesting: u32,
}

impl Generator {
    fn new(rng: Rng, theme: Theme, size: Size) -> Generator {
        Generator {
            rng,
            theme,
            size,
            declarations: Declarations::default(),
            palette: Vec::new(),
            scope: Vec::new(),
            recursive: Vec::new(),
            context: Context::default(),
            budget: 0,
            names: 0,
            lines: 0,
        }
    }

    /// `None` if the theme found nothing to work on.
    fn program(&mut self) -> Option<Program> {
        self.choose_types();
        let mut top_level = Block::new();
        for _ in 0..self.weighted(&[(8, 0), (2, 1), (u32::from(self.size == Size::Large) * 4, 2)]) {
            let ty = self.palette_type();
            let value = self.constant(&ty);
            self.declare(&mut top_level, value);
        }
        let globals = self.scope.len();
        self.top_level_functions(&mut top_level);
        let functions = self.scope[globals..].to_vec();
        let methods = self.methods();

        let mut main = Block::new();
        let variables = match self.theme {
            Theme::Delegation | Theme::Interference | Theme::Loops | Theme::TwoWay => 0,
            _ => 1,
        };
        for _ in 0..variables + self.extra(1) {
            self.declaration(&mut main);
        }
        for function in &functions {
            self.use_function(&mut main, function);
        }
        let is_about_functions = matches!(
            self.theme,
            Theme::Closures | Theme::Delegation | Theme::Generators | Theme::Integers
        );
        if functions.is_empty() || !is_about_functions || self.size == Size::Large {
            let before = main.len();
            self.themed_statement(&mut main);
            (main.len() > before).then_some(())?;
        }
        for _ in 0..self.extra(3) {
            self.statement(&mut main);
        }
        let shown = 1 + self.extra(2);
        self.observe_some(&mut main, 0, shown);
        Some(Program { declarations: self.declarations.clone(), methods, top_level, main })
    }

    /// How many to add to the least that makes sense: up to `most`, and in a small program few.
    fn extra(&mut self, most: usize) -> usize {
        match self.size {
            Size::Small => usize::from(self.percent(20)).min(most),
            Size::Large => self.rng.usize(..=most).max(self.rng.usize(..=most)),
        }
    }

    fn percent(&mut self, percent: u32) -> bool {
        self.rng.u32(0..100) < percent
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    fn weighted<T: Clone>(&mut self, choices: &[(u32, T)]) -> T {
        let mut left = self.rng.u32(..choices.iter().map(|choice| choice.0).sum::<u32>());
        for (weight, choice) in choices {
            let Some(rest) = left.checked_sub(*weight) else { return choice.clone() };
            left = rest;
        }
        unreachable!("the draw is below the sum")
    }

    /// A weight that is much higher under one theme.
    fn favour(&self, theme: Theme, usual: u32) -> u32 {
        let is_kin = (self.theme, theme) == (Theme::Cycles, Theme::Aliasing);
        if self.theme == theme || is_kin { 6 * usual + 6 } else { usual }
    }

    fn binding(&mut self, ty: &Type, is_mutable: bool) -> Binding {
        self.names += 1;
        Binding { name: Name(self.names), ty: ty.clone(), is_mutable }
    }

    fn line(&mut self) -> Line {
        self.lines += 1;
        Line(self.lines)
    }

    fn add(&mut self, block: &mut Block, action: Action) {
        block.push(Statement { line: self.line(), action });
    }

    /// Forgets afterwards what `work` declares, and the context that it sets.
    fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (visible, context) = (self.scope.len(), self.context.clone());
        let result = work(self);
        self.scope.truncate(visible);
        self.context = context;
        result
    }
}
