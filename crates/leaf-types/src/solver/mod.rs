//! Relations between types that may hold inference variables: equality, subtyping, conformance.
//!
//! The solver knows nothing of bodies and reports nothing. A public relation either holds and
//! binds variables to make it so, or fails and leaves them as they were.

mod conform;
mod subtype;
mod variables;

use ena::unify::InPlaceUnificationTable;
use leaf_hir::{Db, LangItems, lang_items};

pub(crate) use variables::Age;
use variables::Var;

use crate::conformance::with_super_interfaces;
use crate::{Predicate, Ty};

pub(crate) struct Solver<'db> {
    pub(crate) db: &'db dyn Db,
    pub(crate) lang: &'db LangItems,
    table: InPlaceUnificationTable<Var>,
    /// The bounds in scope, with all that they imply.
    assumptions: Vec<Predicate>,
    /// What conversions to an interface still depend on. The caller takes these over.
    pub(crate) undecided: Vec<Predicate>,
    /// Whether meeting an error binds a variable to it, which keeps one mistake to one report.
    pub(crate) spreads_errors: bool,
    /// The steps left to the current walk. Variables share types, so a walk can be exponential.
    fuel: u32,
    /// Whether a type has been cut short for being too large.
    pub(crate) has_overflowed: bool,
}

/// How many assumptions an outer scope has.
#[derive(Clone, Copy)]
pub(crate) struct Scope(usize);

impl<'db> Solver<'db> {
    pub(crate) fn new(db: &'db dyn Db, bounds: &[Predicate]) -> Self {
        let mut solver = Solver {
            db,
            lang: lang_items(db),
            table: InPlaceUnificationTable::new(),
            assumptions: Vec::new(),
            undecided: Vec::new(),
            spreads_errors: true,
            fuel: 0,
            has_overflowed: false,
        };
        solver.assume(bounds.iter().copied());
        solver
    }

    /// Takes `bounds` to hold until the result is given to [`Solver::forget`].
    pub(crate) fn assume(&mut self, bounds: impl IntoIterator<Item = Predicate>) -> Scope {
        let outer = Scope(self.assumptions.len());
        for Predicate { subject, interface } in bounds {
            let implied = with_super_interfaces(self.db, subject, interface).into_iter();
            self.assumptions.extend(implied.map(|interface| Predicate { subject, interface }));
        }
        outer
    }

    pub(crate) fn forget(&mut self, outer: Scope) {
        self.assumptions.truncate(outer.0);
    }

    /// Keeps what `attempt` binds only if it succeeds.
    pub(crate) fn attempt(&mut self, attempt: impl FnOnce(&mut Self) -> bool) -> bool {
        let (snapshot, undecided) = (self.table.snapshot(), self.undecided.len());
        let succeeded = attempt(self);
        if succeeded {
            self.table.commit(snapshot);
        } else {
            self.table.rollback_to(snapshot);
            self.undecided.truncate(undecided);
        }
        succeeded
    }

    /// Whether `from` could be converted to `to`. Binds nothing.
    pub(crate) fn could_convert(&mut self, from: Ty, to: Ty) -> bool {
        let mut could = false;
        self.attempt(|solver| {
            could = solver.subtype(from, to);
            false
        });
        could
    }
}
