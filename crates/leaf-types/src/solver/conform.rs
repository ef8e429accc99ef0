//! Decides whether a type conforms to an interface.
//!
//! A type conforms to an interface in at most one way, so there is no search: each predicate either
//! fails, waits for a variable, or gives way to its conditions. One that comes up again is taken to
//! hold, which is what lets a recursive enum be `Equatable`.

use leaf_hir::InterfaceId;
use rustc_hash::FxHashSet;

use super::Solver;
use crate::conformance::{conformances, interface_id, with_super_interfaces};
use crate::{Derived, Predicate, Ty, TyKind};

/// Only a type that grows for ever, which has its own error, needs more conditions than this.
const MAX_CONDITIONS: usize = 20_000;
const MAX_GROWTH: u32 = 500;

impl Solver<'_> {
    /// The interfaces that a type offers, before any conditions on its arguments.
    pub(crate) fn interfaces_of(&mut self, ty: Ty) -> Vec<Ty> {
        let db = self.db;
        let assumed = self.assumptions.iter().filter(|it| it.subject == ty);
        let mut interfaces: Vec<Ty> = assumed.map(|it| it.interface).collect();
        match (ty.kind(), ty.definition(db)) {
            (TyKind::Interface(_), _) => interfaces.extend(with_super_interfaces(db, ty, ty)),
            (TyKind::Tuple, _) => interfaces.extend(Derived::ALL.map(|it| it.interface(db))),
            (_, Some(def)) => {
                let declared = conformances(db, def).iter();
                interfaces.extend(declared.map(|it| it.interface.substitute(ty.args())));
            }
            _ => {}
        }
        interfaces
    }

    /// The interface `id` with the arguments that a type offers it with, before any conditions.
    pub(crate) fn view_as(&mut self, ty: Ty, id: InterfaceId) -> Option<Ty> {
        self.step(ty, id, &mut Vec::new())
    }

    /// Whether it has the arithmetic operators, and integer literals can be of it.
    pub(crate) fn is_number(&mut self, ty: Ty) -> bool {
        ty.is_number() || self.assumed(ty, self.lang.number).is_some()
    }

    pub(crate) fn is_integer(&mut self, ty: Ty) -> bool {
        ty.is_integer() || self.assumed(ty, self.lang.integer).is_some()
    }

    fn assumed(&self, ty: Ty, id: InterfaceId) -> Option<Ty> {
        let mut assumptions = self.assumptions.iter().rev();
        let is_wanted =
            |it: &&Predicate| it.subject == ty && it.interface.kind() == TyKind::Interface(id);
        assumptions.find(is_wanted).map(|it| it.interface)
    }

    /// Whether a predicate holds, as far as can be told yet.
    pub(crate) fn holds(&mut self, predicate: Predicate) -> bool {
        self.check(predicate, &mut Vec::new()).is_ok()
    }

    /// Whether a predicate could hold. Binds nothing.
    pub(crate) fn could_hold(&mut self, predicate: Predicate) -> bool {
        let mut could = false;
        self.attempt(|solver| {
            could = solver.holds(predicate);
            false
        });
        could
    }

    /// Makes a predicate hold, adding to `undecided` the conditions that wait for a variable.
    /// The error is the condition that fails.
    pub(crate) fn check(
        &mut self,
        predicate: Predicate,
        undecided: &mut Vec<Predicate>,
    ) -> Result<(), Predicate> {
        let mut outcome = Ok(());
        self.relate(|solver| {
            outcome = solver.solve(predicate, undecided);
            outcome.is_ok()
        });
        outcome
    }

    pub(super) fn solve(
        &mut self,
        goal: Predicate,
        undecided: &mut Vec<Predicate>,
    ) -> Result<(), Predicate> {
        let mut seen = FxHashSet::default();
        let mut conditions = Vec::new();
        let mut next = Some(goal);
        let max_size = self.resolve(goal.subject).size() + MAX_GROWTH;
        while let Some(Predicate { subject, interface }) = next.take().or_else(|| conditions.pop())
        {
            let subject = self.resolve(subject);
            let predicate = Predicate { subject, interface };
            match subject.kind() {
                TyKind::Var(_) => undecided.push(predicate),
                TyKind::Error => self.spread_error(interface),
                TyKind::Never => {}
                _ if subject.size() > max_size || seen.len() > MAX_CONDITIONS => break,
                _ if !subject.is_primitive() && !seen.insert(predicate) => {}
                _ => match self.step(subject, interface_id(interface), &mut conditions) {
                    // Generic code is instantiated without conversions, so unlike a value of an
                    // interface type, a bound cannot widen the interface's arguments.
                    Some(offered) if self.equate(offered, interface) => {}
                    _ => return Err(predicate),
                },
            }
        }
        Ok(())
    }

    fn step(&mut self, ty: Ty, id: InterfaceId, conditions: &mut Vec<Predicate>) -> Option<Ty> {
        if let Some(assumed) = self.assumed(ty, id) {
            return Some(assumed);
        }
        let db = self.db;
        match ty.kind() {
            TyKind::Interface(_) => {
                let mut interfaces = with_super_interfaces(db, ty, ty).into_iter();
                return interfaces.find(|it| it.kind() == TyKind::Interface(id));
            }
            TyKind::Tuple => {
                let interface = Derived::of_interface(db, id)?.interface(db);
                conditions
                    .extend(ty.args().iter().map(|&subject| Predicate { subject, interface }));
                return Some(interface);
            }
            TyKind::Generator if !self.is_plain_generator(ty) => return None,
            _ => {}
        }
        let found = conformances(db, ty.definition(db)?).iter().find(|it| it.id == id)?;
        conditions.extend(found.conditions.iter().rev().map(|it| it.substitute(ty.args())));
        Some(found.interface.substitute(ty.args()))
    }

    /// Only a generator that returns nothing and is sent nothing is an iterator.
    fn is_plain_generator(&mut self, generator: Ty) -> bool {
        let &[_, result, sent] = generator.args() else { return false };
        self.unify(result, Ty::UNIT) && self.unify(sent, Ty::NEVER)
    }
}
