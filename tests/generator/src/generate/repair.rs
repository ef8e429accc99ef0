//! Takes out what stops a program early, so that most of its code runs.

use super::{Context, Generator, Theme};
use crate::model::{Ending, predict};
use crate::program::{Action, Program, Statement, Type};

const MOST_REPAIRS: usize = 12;

impl Generator {
    /// Gives the program once it runs to its end, or else one of the drafts that panic. `None` if
    /// there is neither.
    pub(super) fn repair(&mut self, mut program: Program) -> Option<Program> {
        self.context = Context::default();
        let wants_panic = self.percent(if matches!(self.theme, Theme::Integers | Theme::Loops) {
            35
        } else {
            15
        });
        let mut panicking = None;
        for _ in 0..MOST_REPAIRS {
            let line = match predict(&program, 0).ending {
                Ending::Normal => return panicking.filter(|_| wants_panic).or(Some(program)),
                // Repairing these would mostly undo what the program is about.
                Ending::Panic(_, "during iteration" | "generator") if self.percent(30) => {
                    return Some(program);
                }
                Ending::Panic(line, _) => {
                    panicking = Some(program.clone());
                    line
                }
                Ending::Unknown(line) => line,
            };
            program.replace(line, |statement| self.defused(statement).into_iter().collect());
        }
        panicking
    }

    /// What later code needs of a statement, with a constant for its value.
    fn defused(&mut self, mut statement: Statement) -> Option<Statement> {
        let (Action::Declare(_, value) | Action::Return(value)) = &mut statement.action else {
            return None;
        };
        if !matches!(value.ty, Type::TwoWay(_)) {
            *value = self.constant(&value.ty);
        }
        Some(statement)
    }
}
