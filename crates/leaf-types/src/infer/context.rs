//! The state of one body's inference, from its start to its finished tables.

use la_arena::ArenaMap;
use leaf_hir::{
    Body, BodyOwner, ClosureId, Db, ExprId, GlobalId, LangItems, Module, Name, PatternId, TargetId,
    TypeRefId, body, function_data,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::branches::Join;
use super::closures::{Frame, NestedFunction};
use super::globals::GlobalMode;
use super::obligations::{Cause, Obligation};
use super::{Callee, Inference, Instance};
use crate::problem::{Item, Part, Place, Problem};
use crate::signatures::Lowering;
use crate::solver::{Age, Solver};
use crate::{Predicate, Ty, codes, generics, signature};

/// How often a body is inferred again with what later uses told of its open bindings.
const MAX_PASSES: usize = 8;
/// Enough for the longest expression. Inferring one body may need the result of another, and so on
/// without limit, so each makes sure that it has this much.
const STACK_FOR_A_BODY: usize = 128 << 20;

/// What an earlier pass learnt of some bindings' types, with [`Ty::ERROR`] for the unknown parts.
type Seeds = FxHashMap<PatternId, Ty>;

pub(super) struct Context<'db> {
    pub(super) db: &'db dyn Db,
    pub(super) lang: &'db LangItems,
    pub(super) owner: BodyOwner,
    pub(super) module: Module,
    pub(super) body: &'db Body,
    pub(super) solver: Solver<'db>,
    pub(super) out: Inference,

    /// The innermost function or closure.
    pub(super) frame: Frame,
    /// The type parameters in scope, by index.
    pub(super) type_params: Vec<Ty>,
    pub(super) nested_functions: FxHashMap<ClosureId, NestedFunction>,
    /// The values that each enclosing `loop` is left with.
    pub(super) loops: Vec<(TargetId, Join)>,
    pub(super) globals: FxHashMap<GlobalId, Ty>,
    pub(super) global_mode: GlobalMode,

    pub(super) obligations: Vec<Obligation>,
    pub(super) unmet_type_bounds: FxHashSet<Predicate>,
    /// The `?` operators, with their operands, in functions whose result is not known yet.
    pub(super) open_tries: Vec<(ExprId, ExprId)>,
    /// The types of the integer literals in the statements that have not ended yet.
    pub(super) open_literals: Vec<Ty>,
    /// The literals whose range could not be checked when they were met.
    pub(super) unchecked_literals: Vec<(Place, i128, Ty)>,
    /// The called functions that give `()` only because their result would depend on itself.
    pub(super) cyclic_callees: Vec<Name>,

    seeds: Seeds,
    open_bindings: Vec<(PatternId, Ty)>,
    /// How many problems there were once a type was needed that was still unknown.
    stuck_at: Option<usize>,
    has_reported_overflow: bool,
}

/// The start of a statement, or of something else that settles its own literals.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub(super) age: Age,
    pub(super) literals: usize,
    pub(super) obligations: usize,
}

impl Mark {
    pub(super) const START: Mark = Mark { age: Age::START, literals: 0, obligations: 0 };
}

impl<'db> Context<'db> {
    /// Runs `walk` over a body.
    ///
    /// A binding such as `mut best = None` is settled by a later use, but a loop may look inside it
    /// above the line that does so. When that happens the walk carries on regardless, and then
    /// starts again with what it has learnt.
    pub(super) fn run(db: &'db dyn Db, owner: BodyOwner, walk: impl Fn(&mut Self)) -> Self {
        let mut seeds = Seeds::default();
        let mut passes = 0;
        loop {
            let mut context = Context::new(db, owner, seeds);
            stacker::maybe_grow(STACK_FOR_A_BODY, 2 * STACK_FOR_A_BODY, || walk(&mut context));
            passes += 1;
            if context.stuck_at.is_none() || passes == MAX_PASSES {
                return context;
            }
            seeds = context.learnt();
            if seeds == context.seeds {
                return context;
            }
        }
    }

    fn new(db: &'db dyn Db, owner: BodyOwner, seeds: Seeds) -> Self {
        let (bounds, type_params) = match owner {
            BodyOwner::Function(function) => {
                let generics = generics(db, function);
                (&generics.predicates[..], generics.identity())
            }
            BodyOwner::Test(_) | BodyOwner::TopLevel(_) => (&[][..], Vec::new()),
        };
        let solver = Solver::new(db, bounds);
        Context {
            db,
            lang: solver.lang,
            owner,
            module: owner.module(db),
            body: body(db, owner),
            solver,
            out: Inference::default(),
            frame: Frame::plain(Ty::UNIT, None),
            type_params,
            nested_functions: FxHashMap::default(),
            loops: Vec::new(),
            globals: FxHashMap::default(),
            global_mode: GlobalMode::Ask,
            obligations: Vec::new(),
            unmet_type_bounds: FxHashSet::default(),
            open_tries: Vec::new(),
            open_literals: Vec::new(),
            unchecked_literals: Vec::new(),
            cyclic_callees: Vec::new(),
            seeds,
            open_bindings: Vec::new(),
            stuck_at: None,
            has_reported_overflow: false,
        }
    }

    /// Infers the whole body. With no `result`, that is inferred too.
    pub(super) fn infer_owner(&mut self, result: Option<Ty>) {
        let body = self.body;
        self.out.exprs = ArenaMap::with_capacity(body.exprs.len());
        self.out.patterns = ArenaMap::with_capacity(body.patterns.len());
        self.out.locals = ArenaMap::with_capacity(body.locals.len());
        let (mut annotation, mut is_generator) = (None, false);
        if let BodyOwner::Function(function) = self.owner {
            let (data, signature) =
                (function_data(self.db, function), signature(self.db, function));
            if let (Some(local), true) = (body.self_param, signature.has_self) {
                self.out.locals.insert(local, signature.params[0]);
            }
            self.bind_params(&body.params, signature.params_after_self(), signature.is_variadic);
            annotation = data.result.map(|ty| Item::Function(function).at(Part::Type(ty)));
            is_generator = data.is_generator;
        }
        let result = result.unwrap_or_else(|| self.solver.fresh());
        self.out.result = Some(result);
        self.infer_function_body(body.root, result, is_generator, annotation);
    }

    pub(super) fn report(&mut self, problem: Problem) {
        self.out.problems.push(problem);
    }

    /// Reports an error, and gives the type for what was wrong.
    pub(super) fn fail(&mut self, problem: Problem) -> Ty {
        self.report(problem);
        Ty::ERROR
    }

    /// A type for a message, in which an unsettled integer literal is an `int`.
    pub(super) fn show(&mut self, ty: Ty) -> String {
        self.for_display(ty).display(self.db)
    }

    pub(super) fn for_display(&mut self, ty: Ty) -> Ty {
        self.solver.resolve_with(ty, &mut |it, var| if it.is_literal(var) { Ty::INT } else { var })
    }

    pub(super) fn mark(&self) -> Mark {
        Mark {
            age: self.solver.now(),
            literals: self.open_literals.len(),
            obligations: self.obligations.len(),
        }
    }

    /// A written type, with its bounds checked.
    pub(super) fn lower_ty(&mut self, ty: TypeRefId) -> Ty {
        self.lower(|lowering| lowering.ty(ty))
    }

    pub(super) fn lower<T>(&mut self, lower: impl FnOnce(&mut Lowering<'db>) -> T) -> T {
        let mut lowering = Lowering::of_body(self.db, &self.body.types);
        let lowered = lower(&mut lowering);
        self.out.problems.append(&mut lowering.problems);
        for used in lowering.uses {
            self.out.problems.extend(used.misuse_of_interface(self.db));
            for predicate in used.predicates(self.db) {
                self.require(predicate, used.place, Cause::TypeBound(used.def));
            }
        }
        lowered
    }

    /// The type of something whose members, elements or parameters are needed now.
    pub(super) fn structure(&mut self, ty: Ty, place: impl Into<Place>) -> Ty {
        if !ty.has_vars() {
            return ty;
        }
        if self.solver.is_unknown(ty) {
            self.solve_obligations(0);
        }
        let ty = self.solver.default_root(ty);
        if !self.solver.is_unknown(ty) {
            return ty;
        }
        if self.stuck_at.is_none() {
            // After another mistake, that is the likely reason why the type is unknown.
            if !self.body.has_errors && !self.out.has_errors() {
                let message = "the type of this value is not known here; add a type annotation";
                let problem = Problem::error(codes::CANNOT_INFER, place, message)
                    .help("a lambda's parameter takes one as in `fn(x: int)`")
                    .help("a binding takes one as in `mut items: List[int] = []`");
                self.report(problem);
            }
            self.stuck_at = Some(self.out.problems.len());
            self.solver.spreads_errors = false;
        }
        Ty::ERROR
    }

    /// Notes a binding that a later use may settle, and applies what an earlier pass learnt of it.
    pub(super) fn leave_open(&mut self, pattern: PatternId, ty: Ty) {
        if !ty.has_vars() {
            return;
        }
        self.open_bindings.push((pattern, ty));
        if let Some(&seed) = self.seeds.get(&pattern) {
            let seed = self.reopen(seed);
            self.solver.unify(ty, seed);
        }
    }

    fn reopen(&mut self, seed: Ty) -> Ty {
        if seed == Ty::ERROR { self.solver.fresh() } else { seed.map_args(|arg| self.reopen(arg)) }
    }

    fn learnt(&mut self) -> Seeds {
        let bindings = std::mem::take(&mut self.open_bindings).into_iter();
        let mut known = |ty| self.solver.resolve_with(ty, &mut |_, _| Ty::ERROR);
        bindings.map(|(pattern, ty)| (pattern, known(ty))).collect()
    }

    pub(super) fn report_overflow(&mut self, place: impl Into<Place>) {
        if self.solver.has_overflowed && !self.has_reported_overflow {
            self.has_reported_overflow = true;
            self.report(Problem::type_too_large(place.into()));
        }
    }

    /// Settles everything that is still open, and replaces all variables in the tables.
    pub(super) fn finish(mut self) -> Inference {
        self.settle_everything();
        self.check_literal_ranges();
        if self.solver.now() != Age::START {
            self.write_back();
        }
        self.report_overflow(self.body.root);
        self.explain_cyclic_callees();
        if let Some(count) = self.stuck_at {
            self.out.problems.truncate(count);
        }
        self.out
    }

    fn write_back(&mut self) {
        let Context { solver, out, .. } = self;
        let mut finish = |ty: &mut Ty| {
            if ty.has_vars() {
                *ty = solver.finished(*ty);
            }
        };
        out.exprs.values_mut().for_each(&mut finish);
        out.patterns.values_mut().for_each(&mut finish);
        out.locals.values_mut().for_each(&mut finish);
        out.closures.values_mut().for_each(&mut finish);
        out.result.iter_mut().for_each(&mut finish);
        out.coercions.retain(|&expr, target| {
            finish(target);
            out.exprs.get(expr) != Some(target)
        });
        out.pattern_coercions.retain(|&pattern, target| {
            finish(target);
            out.patterns.get(pattern) != Some(target)
        });
        out.callees.values_mut().for_each(|callee| match callee {
            Callee::Function(Instance { type_args, .. })
            | Callee::Constant(Instance { type_args, .. })
            | Callee::Nested { type_args, .. } => type_args.iter_mut().for_each(&mut finish),
            Callee::Field { ty, .. } => finish(ty),
            Callee::Variant(_) | Callee::Value => {}
        });
        out.iterations.values_mut().for_each(|iteration| {
            let instances = iteration.iter.iter_mut().chain([&mut iteration.next]);
            let args = instances.flat_map(|instance| &mut instance.type_args);
            args.chain([&mut iteration.item, &mut iteration.iterator]).for_each(&mut finish);
        });
    }

    /// An unexpected `()` is a puzzle when it comes from a recursive function. It is also one
    /// mistake, however often it shows.
    fn explain_cyclic_callees(&mut self) {
        let Some(name) = self.cyclic_callees.first() else { return };
        let mut is_explained = false;
        self.out.problems.retain_mut(|problem| {
            if !problem.message.contains("`()`") {
                return true;
            }
            problem.message += &format!(
                "; `{name}` is recursive, so it returns `()` unless it declares `-> Type`"
            );
            !std::mem::replace(&mut is_explained, true)
        });
    }
}
