//! Matches a call's arguments to parameters, by position, name or spreading, and checks them.

use leaf_hir::{
    Arg, ClosureId, Expr, ExprId, FunctionId, Name, TypeDef, VariantId, function_data, type_data,
};
use smallvec::SmallVec;

use super::expect::{Expect, Why};
use super::{Callee, Context};
use crate::conformance::interface_id;
use crate::problem::{Change, Item, Part, Place, Problem, counted, was_or_were};
use crate::signatures::{Variance, argument_variances, for_each_position};
use crate::ty::{Tys, function_name, listed};
use crate::{Predicate, Ty, TyKind, codes};

/// Something about to be called, with its type arguments in place.
pub(super) struct Callable {
    /// Those that the written arguments go to.
    pub(super) params: Tys,
    pub(super) is_variadic: bool,
    pub(super) result: Ty,
    pub(super) declaration: Declaration,
    pub(super) callee: Callee,
    /// Where its bounds start among the obligations.
    pub(super) first_obligation: usize,
}

/// Where the names of a callable and of its parameters come from.
#[derive(Clone, Copy)]
pub(super) enum Declaration {
    Function { function: FunctionId, skips_self: bool },
    Nested(ClosureId),
    Variant(VariantId),
    Value,
}

/// The parameter of each argument, as in [`Inference::argument_position`].
///
/// [`Inference::argument_position`]: super::Inference::argument_position
type Positions = SmallVec<[u32; 8]>;

impl Callable {
    pub(super) fn ty(&self) -> Ty {
        Ty::function(&self.params, self.is_variadic, self.result)
    }

    fn fixed_count(&self) -> usize {
        self.params.len() - usize::from(self.is_variadic)
    }

    fn param_index(&self, position: u32) -> usize {
        (position as usize).min(self.params.len() - 1)
    }
}

impl Context<'_> {
    pub(super) fn call(
        &mut self,
        call: ExprId,
        callable: Callable,
        args: &[Arg],
        expect: Expect,
    ) -> Ty {
        match self.positions(call, &callable, args) {
            Ok(positions) => {
                if let Some(expected) = self.expected_ty(expect) {
                    self.take_hints(&callable, expected, args, &positions);
                }
                self.check_arguments(&callable, args, &positions);
                if args.last().is_some_and(|arg| arg.name.is_some()) {
                    self.out.argument_orders.insert(call, positions[..].into());
                }
            }
            Err(problem) => {
                self.report(*problem);
                self.infer_orphans(args.iter().map(|arg| arg.value));
                self.solver.spread_error(callable.result);
            }
        }
        self.out.callees.insert(call, callable.callee);
        callable.result
    }

    /// Lambdas go last, since the other arguments often decide the types of their parameters.
    fn check_arguments(&mut self, callable: &Callable, args: &[Arg], positions: &[u32]) {
        for takes_lambdas in [false, true] {
            for (arg, &position) in args.iter().zip(positions) {
                if self.waits_for_context(arg.value) == takes_lambdas {
                    self.check_argument(callable, arg, callable.param_index(position));
                }
            }
            self.solve_obligations(callable.first_obligation);
        }
    }

    pub(super) fn waits_for_context(&self, expr: ExprId) -> bool {
        let is_open = |lambda: ClosureId| self.body[lambda].params.iter().any(|it| it.ty.is_none());
        matches!(self.body[expr], Expr::Lambda(lambda) if is_open(lambda))
    }

    fn check_argument(&mut self, callable: &Callable, arg: &Arg, index: usize) {
        let param = callable.params[index];
        if arg.is_spread {
            return self.check_spread(arg.value, Ty::list(param));
        }
        let why = match callable.declaration {
            Declaration::Function { function, skips_self } => {
                let has_self = !skips_self && function_data(self.db, function).self_param.is_some();
                let index = index.checked_sub(usize::from(has_self));
                index.map_or(Why::Unstated, |index| Why::Argument(function, index))
            }
            _ => Why::Unstated,
        };
        let bound = self.only_bound(param, callable.first_obligation);
        let hint = bound.filter(|_| matches!(self.body[arg.value], Expr::List(_)));
        let found = self.infer(arg.value, Expect::Type(hint.unwrap_or(param), why));
        // A bound cannot widen its arguments, but the interface type can, and it meets the bound.
        if let Some(interface) = bound
            && !self.solver.could_hold(Predicate { subject: found, interface })
            && self.solver.could_convert(found, interface)
            && let Some(offered) = self.solver.view_as(found, interface_id(interface))
            && !offered.has_never()
        {
            self.solver.unify(param, interface);
        }
        if self.try_coerce(arg.value, found, param) {
            return;
        }
        let mut problem = self.mismatch(arg.value, found, param, why);
        if index == callable.fixed_count() && self.solver.could_convert(found, Ty::list(param)) {
            problem = problem.advise("spread the list with `...`");
            problem = problem.fix("spread it", arg.value, Change::surround("...", ""));
        }
        self.report(problem);
    }

    fn positions(
        &mut self,
        call: ExprId,
        callable: &Callable,
        args: &[Arg],
    ) -> Result<Positions, Box<Problem>> {
        let fixed = callable.fixed_count();
        let mut positions = Positions::new();
        for (arg, written) in args.iter().zip(0..) {
            let position = match arg.name {
                Some(name) => self.named_position(callable, arg, name, &positions)?,
                None => written,
            };
            if arg.is_spread && ((position as usize) < fixed || !callable.is_variadic) {
                let message = "`...` can only give the arguments of a variadic parameter";
                return Err(Box::new(Problem::error(codes::MISUSED_SPREAD, arg.value, message)));
            }
            positions.push(position);
        }
        let is_complete = (0..fixed as u32).all(|position| positions.contains(&position));
        if is_complete && (callable.is_variadic || args.len() == fixed) {
            return Ok(positions);
        }
        Err(Box::new(self.argument_count(call, callable, args, &positions)))
    }

    fn named_position(
        &mut self,
        callable: &Callable,
        arg: &Arg,
        name: Name,
        taken: &[u32],
    ) -> Result<u32, Box<Problem>> {
        let names = self.param_names(callable);
        let index = names.iter().position(|&it| it == Some(name));
        if let Some(index) = index
            && index < callable.fixed_count()
            && !taken.contains(&(index as u32))
        {
            return Ok(index as u32);
        }
        let (callee, declared_at) = self.describe(callable.declaration);
        let error = |message| {
            Problem::error(codes::MISNAMED_ARGUMENT, Place::ValueLabel(arg.value), message)
        };
        let problem = match index {
            _ if matches!(callable.declaration, Declaration::Value) => {
                error(format!("a function value has no parameter names, so leave out `{name}:`"))
            }
            Some(index) if index < callable.fixed_count() => {
                error(format!("`{name}` is already given by position"))
            }
            Some(_) => error(format!("the variadic parameter `{name}` cannot be named")),
            None => error(format!("{callee} has no parameter `{name}`"))
                .nearest(name.as_str(), names.iter().flatten().map(|name| name.as_str())),
        };
        Err(Box::new(with_declaration(problem, &callee, declared_at)))
    }

    fn argument_count(
        &mut self,
        call: ExprId,
        callable: &Callable,
        args: &[Arg],
        positions: &[u32],
    ) -> Problem {
        let (callee, declared_at) = self.describe(callable.declaration);
        let (fixed, given) = (callable.fixed_count(), args.len());
        let least = if callable.is_variadic { "at least " } else { "" };
        let message = format!(
            "{callee} takes {least}{}, but {given} {} given",
            counted(fixed, "argument"),
            was_or_were(given)
        );
        let place = match (args.get(fixed), &self.body[call]) {
            (Some(extra), _) => Place::Expr(extra.value),
            (None, Expr::Call { callee, .. }) => Place::Expr(*callee),
            (None, _) => Place::ExprName(call),
        };
        let mut problem = Problem::error(codes::ARGUMENT_COUNT, place, message);
        let names = self.param_names(callable).into_iter().zip(0..fixed as u32);
        let missing = names.filter(|(_, position)| !positions.contains(position));
        if let Some(missing) = missing.map(|it| it.0).collect::<Option<Vec<Name>>>()
            && !missing.is_empty()
        {
            problem = problem.label(format!("this lacks {}", listed(missing)));
        } else if matches!(&*callee, "`print`" | "`println`") && given > 1 {
            problem = problem.advise("interpolate the values, as in `\"{a} {b}\"`");
        }
        with_declaration(problem, &callee, declared_at)
    }

    fn param_names(&self, callable: &Callable) -> Vec<Option<Name>> {
        match callable.declaration {
            Declaration::Function { function, skips_self } => {
                let data = function_data(self.db, function);
                let receiver = data.self_param.filter(|_| !skips_self).map(|_| None);
                receiver.into_iter().chain(data.params.iter().map(|it| it.name)).collect()
            }
            Declaration::Nested(closure) => {
                self.body[closure].params.iter().map(|it| it.name).collect()
            }
            Declaration::Variant(VariantId { owner, index }) => {
                let variant = &type_data(self.db, TypeDef::Enum(owner)).variants[index as usize];
                variant.fields.iter().map(|it| it.name).collect()
            }
            Declaration::Value => Vec::new(),
        }
    }

    fn describe(&self, declaration: Declaration) -> (String, Option<Place>) {
        match declaration {
            Declaration::Function { function, .. } => {
                let name = function_name(self.db, function);
                let name = if name == "Generator.send" { "Generator.next" } else { &name };
                (format!("`{name}`"), Some(function.into()))
            }
            Declaration::Nested(closure) => {
                let name = self.body[closure].name.map_or("fn", Name::as_str);
                (format!("`{name}`"), Some(Place::Closure(closure)))
            }
            Declaration::Variant(VariantId { owner, index }) => {
                let (def, index) = (TypeDef::Enum(owner), index as usize);
                let name = type_data(self.db, def).variants[index].name;
                (format!("`{name}`"), Some(Item::Type(def).at(Part::Variant(index))))
            }
            Declaration::Value => ("this function".to_owned(), None),
        }
    }

    /// Settles type arguments from the expected result before the arguments are seen.
    ///
    /// Unifying afterwards is enough for most types. It comes too late for an interface, which the
    /// arguments must be converted to, and for a function, whose parameters a lambda needs.
    fn take_hints(&mut self, callable: &Callable, expected: Ty, args: &[Arg], positions: &[u32]) {
        if !callable.result.has_vars() {
            return;
        }
        let mut hints = Vec::new();
        self.collect_hints(callable.result, expected, true, &mut hints);
        let is_constructor = matches!(callable.declaration, Declaration::Variant(_));
        for (var, hint, is_covariant) in hints {
            let hint = self.solver.resolve(hint);
            let has_function = hint.any(&mut |ty| ty.as_function().is_some());
            let has_interface = hint.any(&mut |ty| matches!(ty.kind(), TyKind::Interface(_)));
            let applies = match (is_constructor, has_interface && is_covariant) {
                (true, _) => !hint.has_never() || !is_covariant,
                (false, true) => {
                    let mut pairs = args.iter().zip(positions);
                    !self.is_bounded(var, callable.first_obligation)
                        && !self.is_stated_by_lambdas(var, callable, args, positions)
                        && pairs.all(|(arg, &position)| {
                            self.adapts(arg, callable.params[callable.param_index(position)], var)
                        })
                }
                (false, false) => has_function || has_interface,
            };
            if applies {
                self.solver.unify(var, hint);
            }
        }
    }

    /// Whether `var` concerns only lambdas that write their result types, which no hint can widen.
    fn is_stated_by_lambdas(
        &mut self,
        var: Ty,
        callable: &Callable,
        args: &[Arg],
        positions: &[u32],
    ) -> bool {
        let mut is_stated = false;
        for (arg, &position) in args.iter().zip(positions) {
            let param = self.solver.resolve(callable.params[callable.param_index(position)]);
            if param.any(&mut |ty| ty == var) {
                match self.body[arg.value] {
                    Expr::Lambda(lambda) if self.body[lambda].result.is_some() => is_stated = true,
                    _ => return false,
                }
            }
        }
        is_stated
    }

    /// Pairs each variable of `result` with the part of `expected` in its place.
    fn collect_hints(
        &mut self,
        result: Ty,
        expected: Ty,
        is_covariant: bool,
        hints: &mut Vec<(Ty, Ty, bool)>,
    ) {
        let (mut result, expected) = (self.solver.shallow(result), self.solver.shallow(expected));
        if self.solver.is_unknown(result) {
            return hints.push((result, expected, is_covariant));
        }
        if let TyKind::Interface(id) = expected.kind() {
            result = self.solver.view_as(result, id).unwrap_or(result);
        }
        if result.has_vars() && result.kind() == expected.kind() {
            let is_function = result.as_function().is_some();
            let pairs = result.args().iter().zip(expected.args());
            for ((&result, &expected), variance) in pairs.zip(argument_variances(self.db, result)) {
                let is_covariant = is_covariant && !is_function && variance == Variance::Covariant;
                self.collect_hints(result, expected, is_covariant, hints);
            }
        }
    }

    /// Whether an argument could still be given if `var`, in its parameter, were made wider.
    fn adapts(&mut self, arg: &Arg, param: Ty, var: Ty) -> bool {
        if matches!(self.body[arg.value], Expr::Lambda(_) | Expr::List(_) | Expr::Map(_)) {
            return true;
        }
        let param = self.solver.resolve(param);
        let is_rigid = arg.is_spread || param.as_function().is_some();
        let mut adapts = true;
        for_each_position(self.db, param, Variance::Covariant, &mut |ty, variance| {
            adapts &= ty != var || (variance == Variance::Covariant && !is_rigid);
        });
        adapts
    }
}

fn with_declaration(problem: Problem, callee: &str, declared_at: Option<Place>) -> Problem {
    match declared_at {
        Some(place) => problem.also(place, format!("{callee} is declared here")),
        None => problem,
    }
}
