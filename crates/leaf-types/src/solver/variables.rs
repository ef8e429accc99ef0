//! Inference variables, and the unification that binds them.

use ena::unify::{NoError, UnifyKey, UnifyValue};

use super::Solver;
use crate::{MAX_TYPE_SIZE, Ty, TyKind};

/// A moment of inference, as the number of variables made before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Age(u32);

impl Age {
    pub(crate) const START: Age = Age(0);
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Var(u32);

#[derive(Clone, Copy, Debug)]
pub(super) enum State {
    Open(Open),
    Bound(Ty),
}

/// A statement settles only the variables that nothing older shares, so each keeps the age of the
/// oldest that it has been tied to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Open {
    age: Age,
    /// The age of the oldest integer literal of this type, which must then be a number.
    literal: Option<Age>,
    /// Whether it stands in for a `never`, which it becomes again unless something binds it.
    was_never: bool,
}

impl UnifyKey for Var {
    type Value = State;

    fn index(&self) -> u32 {
        self.0
    }

    fn from_index(index: u32) -> Var {
        Var(index)
    }

    fn tag() -> &'static str {
        "Var"
    }
}

impl UnifyValue for State {
    type Error = NoError;

    fn unify_values(a: &State, b: &State) -> Result<State, NoError> {
        Ok(match (*a, *b) {
            (State::Open(a), State::Open(b)) => State::Open(Open {
                age: a.age.min(b.age),
                literal: a.literal.into_iter().chain(b.literal).min(),
                was_never: a.was_never && b.was_never,
            }),
            (bound @ State::Bound(_), _) | (_, bound) => bound,
        })
    }
}

impl Solver<'_> {
    pub(crate) fn now(&self) -> Age {
        Age(self.table.len() as u32)
    }

    pub(crate) fn fresh(&mut self) -> Ty {
        self.new_var(None, false)
    }

    pub(crate) fn fresh_literal(&mut self) -> Ty {
        self.new_var(Some(self.now()), false)
    }

    pub(super) fn fresh_for_never(&mut self) -> Ty {
        self.new_var(None, true)
    }

    fn new_var(&mut self, literal: Option<Age>, was_never: bool) -> Ty {
        let var = self.table.new_key(State::Open(Open { age: self.now(), literal, was_never }));
        Ty::new(TyKind::Var(var.0), &[])
    }

    /// Follows bound variables at the root of a type.
    pub(crate) fn shallow(&mut self, ty: Ty) -> Ty {
        let TyKind::Var(index) = ty.kind() else { return ty };
        let root = self.table.find(Var(index));
        match self.table.probe_value(root) {
            State::Bound(bound) => bound,
            State::Open(_) if root.0 == index => ty,
            State::Open(_) => Ty::new(TyKind::Var(root.0), &[]),
        }
    }

    fn open(&mut self, ty: Ty) -> Option<(Var, Open)> {
        let TyKind::Var(index) = ty.kind() else { return None };
        match self.table.probe_value(Var(index)) {
            State::Open(open) => Some((Var(index), open)),
            State::Bound(_) => None,
        }
    }

    /// Whether nothing at all is known of the type yet.
    pub(crate) fn is_unknown(&mut self, ty: Ty) -> bool {
        self.open(ty).is_some_and(|(_, open)| open.literal.is_none())
    }

    /// Whether it is the type of an integer literal that context has not settled yet.
    pub(crate) fn is_literal(&mut self, ty: Ty) -> bool {
        self.open(ty).is_some_and(|(_, open)| open.literal.is_some())
    }

    /// Replaces every bound variable. A type that turns out too large becomes an error.
    pub(crate) fn resolve(&mut self, ty: Ty) -> Ty {
        self.resolve_with(ty, &mut |_, var| var)
    }

    /// As [`Solver::resolve`], with each open variable replaced by what `open` makes of it.
    pub(crate) fn resolve_with(
        &mut self,
        ty: Ty,
        open: &mut impl FnMut(&mut Self, Ty) -> Ty,
    ) -> Ty {
        if self.has_overflowed && ty.has_vars() {
            return Ty::ERROR;
        }
        let mut fuel = MAX_TYPE_SIZE + 1;
        let resolved = self.replace_vars(ty, &mut fuel, open);
        if fuel == 0 || resolved.size() > MAX_TYPE_SIZE {
            self.has_overflowed = true;
            return Ty::ERROR;
        }
        resolved
    }

    fn replace_vars(
        &mut self,
        ty: Ty,
        fuel: &mut u32,
        open: &mut impl FnMut(&mut Self, Ty) -> Ty,
    ) -> Ty {
        if !ty.has_vars() || *fuel == 0 {
            return ty;
        }
        *fuel -= 1;
        let ty = self.shallow(ty);
        match ty.kind() {
            TyKind::Var(_) => open(self, ty),
            _ if ty.has_vars() => ty.map_args(|arg| self.replace_vars(arg, fuel, open)),
            _ => ty,
        }
    }

    /// The type as it would be if inference stopped now.
    pub(crate) fn finished(&mut self, ty: Ty) -> Ty {
        self.resolve_with(ty, &mut |it, var| if it.is_literal(var) { Ty::INT } else { Ty::NEVER })
    }

    /// Settles the root of a type if it has a default, because its structure is needed now.
    pub(crate) fn default_root(&mut self, ty: Ty) -> Ty {
        match self.open(ty) {
            Some((var, Open { literal: Some(_), .. })) => self.set(var, Ty::INT),
            Some((var, Open { was_never: true, .. })) => self.set(var, Ty::NEVER),
            _ => {}
        }
        self.shallow(ty)
    }

    /// Makes a literal an `int`, unless it shares its type with one from before `since`.
    pub(crate) fn settle_literal(&mut self, ty: Ty, since: Age) {
        if let Some((var, open)) = self.open(ty)
            && open.literal.is_some_and(|age| age >= since)
        {
            self.set(var, Ty::INT);
        }
    }

    /// Binds `ty` to `default` if it is unknown and nothing from before `since` shares it.
    pub(crate) fn settle(&mut self, ty: Ty, default: Ty, since: Age) {
        if let Some((var, open)) = self.open(ty)
            && open.literal.is_none()
            && open.age >= since
        {
            self.set(var, default);
        }
    }

    fn set(&mut self, var: Var, ty: Ty) {
        self.table.union_value(var, State::Bound(ty));
    }

    /// Makes two types equal.
    pub(crate) fn unify(&mut self, a: Ty, b: Ty) -> bool {
        a == b || self.relate(|solver| solver.equate(a, b))
    }

    /// Runs one relation, with fresh fuel.
    pub(super) fn relate(&mut self, relation: impl FnOnce(&mut Self) -> bool) -> bool {
        self.fuel = 2 * MAX_TYPE_SIZE;
        self.attempt(relation)
    }

    /// Takes one step of a relation. Once this fails, everything relates: the error is the size.
    pub(super) fn spend_fuel(&mut self) -> bool {
        self.has_overflowed |= self.fuel == 0;
        self.fuel = self.fuel.saturating_sub(1);
        !self.has_overflowed
    }

    pub(super) fn equate(&mut self, a: Ty, b: Ty) -> bool {
        let (a, b) = (self.shallow(a), self.shallow(b));
        if a == b || !self.spend_fuel() {
            return true;
        }
        if a == Ty::ERROR || b == Ty::ERROR {
            self.spread_error(if a == Ty::ERROR { b } else { a });
            return true;
        }
        match (self.open(a), self.open(b)) {
            (Some((a, _)), Some((b, _))) => {
                self.table.union(a, b);
                true
            }
            (Some((var, open)), None) => self.bind(var, open, b),
            (None, Some((var, open))) => self.bind(var, open, a),
            (None, None) => {
                a.kind() == b.kind()
                    && a.args().len() == b.args().len()
                    && a.args().iter().zip(b.args()).all(|(&a, &b)| self.equate(a, b))
            }
        }
    }

    /// Makes whatever is open in `ty` an error, so that nothing more is said about it.
    pub(crate) fn spread_error(&mut self, ty: Ty) {
        if self.spreads_errors {
            self.resolve_with(ty, &mut |solver, var| {
                if let Some((var, _)) = solver.open(var) {
                    solver.set(var, Ty::ERROR);
                }
                Ty::ERROR
            });
        }
    }

    fn bind(&mut self, var: Var, open: Open, ty: Ty) -> bool {
        if open.literal.is_some() && !self.is_number(ty) {
            return false;
        }
        let mut occurs = false;
        let ty = self.resolve_with(ty, &mut |solver, inner| {
            if let Some((inner, state)) = solver.open(inner) {
                occurs |= solver.table.unioned(var, inner);
                solver.table.union_value(inner, State::Open(Open { age: open.age, ..state }));
            }
            inner
        });
        if !occurs {
            self.set(var, ty);
        }
        !occurs
    }
}
