//! Decides which values can do without a count of their own.
//!
//! A value that was read from a place is kept alive by that place, as long as the place's owner is
//! alive and nothing overwrites the place. We start by assuming that every such value, and every
//! block parameter, is borrowed, and make owned those for which the assumption fails.

use cranelift_entity::{EntitySet, SecondaryMap};
use leaf_mir::analysis::{Cfg, Definitions, Dominators, Liveness, Roots, Source};
use leaf_mir::{Block, Function, FunctionId, Op, Types, Value};
use smallvec::SmallVec;

use super::effects::{Effects, Place};
use super::parameters::Conventions;

/// Past this many owners, one count of its own is cheaper than keeping them all.
const MOST_OWNERS: usize = 4;

/// What must hold for as long as a borrowed value is in use.
#[derive(Clone, Default)]
struct Loan {
    /// Owned values that must stay alive. What the caller or a literal holds needs none.
    owners: SmallVec<[Value; 2]>,
    /// Places that must not be overwritten.
    places: SmallVec<[Place; 2]>,
}

impl Loan {
    /// Says whether it grew.
    fn extend(&mut self, other: &Loan) -> bool {
        fn add<T: Copy + PartialEq>(set: &mut SmallVec<[T; 2]>, items: &[T]) -> bool {
            let before = set.len();
            for item in items {
                if !set.contains(item) {
                    set.push(*item);
                }
            }
            set.len() > before
        }
        add(&mut self.owners, &other.owners) | add(&mut self.places, &other.places)
    }
}

/// The decision, for each root of a function.
pub(super) struct Borrows {
    owned: EntitySet<Value>,
    loans: SecondaryMap<Value, Loan>,
}

impl Borrows {
    pub(super) fn decide(
        id: FunctionId,
        function: &Function,
        cfg: &Cfg,
        roots: &Roots,
        types: &Types,
        effects: &Effects,
        conventions: &Conventions,
    ) -> Borrows {
        let mut owned = EntitySet::new();
        let parameters = function.parameters().iter().enumerate();
        owned.extend(parameters.filter(|&(at, _)| conventions.owns(id, at)).map(|(_, &it)| it));
        let fresh = function.instructions().filter(|it| roots.source(it) == Source::Fresh);
        owned.extend(fresh.map(|instruction| instruction.result));

        let mut borrows = Borrows { owned, loans: SecondaryMap::new() };
        let definitions = Definitions::new(function);
        let facts = Facts { function, cfg, roots, types, effects, conventions, definitions };
        let dominators = Dominators::new(cfg);
        loop {
            while !borrows.settle_loans(&facts, &dominators) {}
            let endangered = borrows.find_endangered(&facts);
            if endangered.is_empty() {
                return borrows;
            }
            borrows.owned.extend(endangered);
        }
    }

    pub(super) fn is_owned(&self, root: Value) -> bool {
        self.owned.contains(root)
    }

    /// The owned values that must be alive wherever `root` is used.
    pub(super) fn owners(&self, root: Value) -> impl Iterator<Item = Value> {
        let lenders = if self.is_owned(root) { &[][..] } else { &self.loans[root].owners };
        self.is_owned(root).then_some(root).into_iter().chain(lenders.iter().copied())
    }

    fn loan_from(&self, root: Option<Value>) -> Loan {
        match root {
            Some(root) if self.is_owned(root) => {
                Loan { owners: [root].into_iter().collect(), places: SmallVec::new() }
            }
            Some(root) => self.loans[root].clone(),
            None => Loan::default(),
        }
    }

    /// Works out every loan afresh. Gives `false` if a block parameter turned out to need a
    /// count after other loans had been built on its own.
    fn settle_loans(&mut self, facts: &Facts, dominators: &Dominators) -> bool {
        let Facts { function, cfg, roots, .. } = *facts;
        self.loans.clear();
        let (mut is_valid, mut is_first_pass, mut needs_another_pass) = (true, true, true);
        while std::mem::take(&mut needs_another_pass) {
            for &block in cfg.order() {
                let data = &function.blocks[block];
                for read in data.instructions.iter().filter(|it| roots.source(it) == Source::Read) {
                    let holder = read.arguments.first().and_then(|&holder| roots.of(holder));
                    let mut loan = self.loan_from(holder);
                    let place = Place::read_by(read, function).filter(|&place| {
                        facts.effects.is_mutable(place, facts.types)
                            && !loan.places.contains(&place)
                    });
                    loan.places.extend(place);
                    self.loans[read.result] = loan;
                }
                for edge in &data.terminator.edges {
                    let parameters = &function.blocks[edge.target].parameters;
                    for (&parameter, &argument) in parameters.iter().zip(&edge.arguments) {
                        let loan = self.loan_from(roots.of(argument));
                        if self.is_owned(parameter) || !self.loans[parameter].extend(&loan) {
                            continue;
                        }
                        let is_back_edge = cfg.rank(edge.target) <= cfg.rank(block);
                        needs_another_pass |= is_back_edge;
                        let outlives = |&owner: &Value| {
                            facts.definitions.block(owner).is_some_and(|home| {
                                home != edge.target && dominators.dominates(home, edge.target)
                            })
                        };
                        let owners = &self.loans[parameter].owners;
                        if owners.len() > MOST_OWNERS || !owners.iter().all(outlives) {
                            self.owned.insert(parameter);
                            is_valid &= is_first_pass && !is_back_edge;
                        }
                    }
                }
            }
            if !is_valid {
                return false;
            }
            is_first_pass = false;
        }
        true
    }

    /// The borrowed values that are in use while something may overwrite one of their places.
    fn find_endangered(&self, facts: &Facts) -> Vec<Value> {
        let Facts { function, cfg, roots, .. } = *facts;
        let at_risk = |value: Value| {
            roots.of(value).filter(|&it| !self.is_owned(it) && !self.loans[it].places.is_empty())
        };
        let liveness = Liveness::new(function, cfg, &facts.definitions, at_risk);
        let mut endangered = Vec::new();
        for &block in cfg.order() {
            let terminator = &function.blocks[block].terminator;
            let used = terminator.uses().filter_map(at_risk);
            let mut live: Vec<_> = liveness.live_out(function, block).chain(used).collect();
            live.sort_unstable();
            live.dedup();
            self.scan_block(facts, block, live, at_risk, &mut endangered);
        }
        endangered
    }

    fn scan_block(
        &self,
        facts: &Facts,
        block: Block,
        mut live: Vec<Value>,
        at_risk: impl Fn(Value) -> Option<Value>,
        endangered: &mut Vec<Value>,
    ) {
        let Facts { function, roots, effects, conventions, .. } = *facts;
        for instruction in function.blocks[block].instructions.iter().rev() {
            live.retain(|&value| value != instruction.result);
            let is_call = matches!(instruction.op, Op::Call(_) | Op::CallVirtual(_));
            let revive = |live: &mut Vec<Value>, is_needed: &dyn Fn(usize) -> bool| {
                for (position, &argument) in instruction.arguments.iter().enumerate() {
                    let root = at_risk(argument).filter(|root| !live.contains(root));
                    live.extend(root.filter(|_| is_needed(position)));
                }
            };
            // A callee uses what it borrows throughout. What it takes was retained beforehand.
            revive(&mut live, &|at| is_call && !conventions.consumes(instruction, at, roots));
            if is_call || Place::overwritten_by(instruction, function).is_some() {
                let is_hit = |&place: &Place| effects.may_overwrite(instruction, function, place);
                endangered
                    .extend(live.extract_if(.., |it| self.loans[*it].places.iter().any(is_hit)));
            }
            revive(&mut live, &|_| true);
        }
    }
}

struct Facts<'a> {
    function: &'a Function,
    cfg: &'a Cfg,
    roots: &'a Roots,
    types: &'a Types,
    effects: &'a Effects,
    conventions: &'a Conventions,
    definitions: Definitions,
}
