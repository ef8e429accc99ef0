//! Which variables a debugger is shown at each point of a function.
//!
//! A variable is in scope where every path has passed a `Show` of it. So none is seen before it has
//! a value, an inner one hides an outer one only from its declaration on, and a resumed generator
//! shows just what it restored. A [`Scope`] is one variable and the scope around it.

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap, entity_impl};
use leaf_mir::analysis::Cfg;
use leaf_mir::{Block, Function, Op, Slot};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Scope(u32);
entity_impl!(Scope);

impl Scope {
    /// The function's own, which has no variable.
    pub(super) const OUTERMOST: Scope = Scope(0);
}

#[derive(Clone, Copy)]
pub(super) struct ScopeData {
    pub(super) outer: Scope,
    pub(super) variable: Option<Slot>,
    pub(super) depth: u32,
}

pub(super) struct Scopes {
    table: PrimaryMap<Scope, ScopeData>,
    /// What each `Show` has made of the scope before it.
    shown: FxHashMap<(Scope, Slot), Scope>,
    /// The variables that some scope has.
    declared: EntitySet<Slot>,
    starts: SecondaryMap<Block, Option<Scope>>,
}

impl Scopes {
    pub(super) fn new(function: &Function) -> Scopes {
        let outermost = ScopeData { outer: Scope::OUTERMOST, variable: None, depth: 0 };
        let (shown, declared, starts) = Default::default();
        let mut scopes =
            Scopes { table: [outermost].into_iter().collect(), shown, declared, starts };
        if function.slots.is_empty() {
            return scopes;
        }
        // One round is enough: going round a loop can only add to what its head has.
        let cfg = Cfg::new(function);
        for &block in cfg.order() {
            let (data, mut scope) = (&function.blocks[block], scopes.at_start(block));
            for instruction in &data.instructions {
                if let Op::Show(variable) = instruction.op {
                    scope = scopes.show(scope, variable);
                }
            }
            for next in data.terminator.successors().filter(|&it| cfg.rank(it) > cfg.rank(block)) {
                let common = scopes.starts[next].map_or(scope, |other| scopes.common(scope, other));
                scopes.starts[next] = Some(common);
            }
        }
        scopes
    }

    pub(super) fn get(&self, scope: Scope) -> ScopeData {
        self.table[scope]
    }

    pub(super) fn at_start(&self, block: Block) -> Scope {
        self.starts[block].unwrap_or(Scope::OUTERMOST)
    }

    /// The scope after a `Show`.
    pub(super) fn show(&mut self, outer: Scope, variable: Slot) -> Scope {
        if let Some(&known) = self.shown.get(&(outer, variable)) {
            return known;
        }
        let scope =
            if self.declared.contains(variable) && self.variables(outer).any(|it| it == variable) {
                outer
            } else {
                self.declared.insert(variable);
                let depth = self.table[outer].depth + 1;
                self.table.push(ScopeData { outer, variable: Some(variable), depth })
            };
        self.shown.insert((outer, variable), scope);
        scope
    }

    /// Innermost first.
    fn variables(&self, scope: Scope) -> impl Iterator<Item = Slot> {
        let chain = std::iter::successors(Some(self.table[scope]), |it| Some(self.table[it.outer]));
        chain.map_while(|it| it.variable)
    }

    /// A scope with the variables that both have.
    fn common(&mut self, mut left: Scope, mut right: Scope) -> Scope {
        let (mut only_left, mut only_right) = (Vec::new(), Vec::new());
        while left != right {
            let (deeper, passed) = if self.table[left].depth >= self.table[right].depth {
                (&mut left, &mut only_left)
            } else {
                (&mut right, &mut only_right)
            };
            passed.extend(self.table[*deeper].variable);
            *deeper = self.table[*deeper].outer;
        }
        only_left.retain(|variable| only_right.contains(variable));
        only_left.into_iter().rev().fold(left, |scope, variable| self.show(scope, variable))
    }
}
