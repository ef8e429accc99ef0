//! The error for a value of the wrong type, with where the expectation comes from.

use leaf_hir::{BodyOwner, Expr, ExprId, TypeDef, function_data};

use super::Context;
use super::expect::Why;
use super::operators::Operand;
use crate::problem::{Item, Part, Place, Problem};
use crate::{Ty, TyKind, codes};

impl Context<'_> {
    pub(super) fn report_mismatch(&mut self, expr: ExprId, found: Ty, expected: Ty, why: Why) {
        let problem = self.mismatch(expr, found, expected, why);
        self.report(problem);
    }

    pub(super) fn mismatch(&mut self, expr: ExprId, found: Ty, expected: Ty, why: Why) -> Problem {
        let place = self.value_place(expr);
        let (found_name, wanted) = self.show_both(found, expected);
        let (found, expected) = (self.for_display(found), self.for_display(expected));
        let message = match why {
            Why::Condition => format!("a condition must be `bool`, but this is `{found_name}`"),
            Why::Branch(_) => {
                format!("the branches disagree: expected `{wanted}`, found `{found_name}`")
            }
            Why::Element(_) => {
                format!("the elements disagree: expected `{wanted}`, found `{found_name}`")
            }
            Why::Result(_) if expected == Ty::NEVER => {
                "this function is declared `-> never`, so it cannot return".to_owned()
            }
            _ => format!("expected `{wanted}`, found `{found_name}`"),
        };
        let label = match (place, &self.body[expr]) {
            (Place::Stmt(_), _) => {
                "the block ends with this statement, which has no value".to_owned()
            }
            (_, Expr::Return(None) | Expr::Yield(None) | Expr::Break { value: None, .. }) => {
                "this has no operand".to_owned()
            }
            (_, Expr::Block { tail: None, .. }) => "this block is empty".to_owned(),
            _ => format!("this is `{found_name}`"),
        };
        let problem = Problem::error(codes::MISMATCHED_TYPES, place, message).label(label);
        let mut problem = self.with_reason(problem, why);
        if is_left_open(expected)
            && matches!(why, Why::Argument(..) | Why::Assignment(_) | Why::Unstated)
        {
            problem = problem.help(self.never_help(why));
        }
        match place {
            Place::Expr(expr) if matches!(why, Why::Condition) => {
                self.propose_test(problem, Operand { expr, ty: found })
            }
            Place::Expr(expr) if matches!(why, Why::Branch(_) | Why::Element(_)) => {
                self.propose_agreement(problem, Operand { expr, ty: found }, expected)
            }
            Place::Expr(expr) | Place::ExprName(expr) if found != Ty::UNIT => {
                self.propose_conversion(problem, Operand { expr, ty: found }, expected)
            }
            _ if self.payload(expected) == Some(Ty::UNIT) && found == Ty::UNIT => {
                let is_option = expected.kind() == TyKind::Enum(self.lang.option);
                problem.advise(if is_option { "end with `Some(())`" } else { "end with `Ok(())`" })
            }
            _ => problem,
        }
    }

    fn never_help(&self, why: Why) -> &'static str {
        match why {
            Why::Argument(function, _)
                if function.owner(self.db) == Some(TypeDef::Struct(self.lang.generator)) =>
            {
                "this generator is sent nothing, so `next` takes only `None`"
            }
            _ if self.uses_open_global() => {
                "only top-level statements settle the type of a top-level binding; annotate it, \
                 as in `mut items: List[int] = []`"
            }
            _ => {
                "`never` stands for a type that nothing settled where the value was made; \
                 annotate that binding, as in `mut items: List[int] = []`"
            }
        }
    }

    fn uses_open_global(&self) -> bool {
        !matches!(self.owner, BodyOwner::TopLevel(_))
            && self.globals.values().any(|&ty| is_left_open(ty))
    }

    /// Labels what made a type expected.
    pub(super) fn with_reason(&self, problem: Problem, why: Why) -> Problem {
        let (place, label) = match why {
            Why::Argument(function, index) => {
                let label = match function_data(self.db, function).params[index].name {
                    Some(name) => format!("the parameter `{name}` is declared here"),
                    None => "the parameter is declared here".to_owned(),
                };
                return problem.also(Item::Function(function).at(Part::Param(index)), label);
            }
            Why::Annotation(place) => (place, "expected because of this annotation"),
            Why::Result(Some(place)) | Why::Yield(Some(place)) => {
                (place, "expected because of this result type")
            }
            Why::Field(id, index) => (
                Item::Type(TypeDef::Struct(id)).at(Part::Field(index)),
                "the field is declared here",
            ),
            Why::Assignment(target) => match self.body[target] {
                Expr::Local(local) => (Place::Local(local), "it gets its type here"),
                Expr::Global(global) => {
                    (Item::Global(global).at(Part::Name), "it gets its type here")
                }
                _ => return problem,
            },
            Why::Branch(first) => (self.value_place(first), "expected because of this branch"),
            Why::Element(first) => (Place::Expr(first), "expected because of this element"),
            Why::Fallback => {
                return problem.help("the right side of `otherwise` stands in for the payload");
            }
            Why::Spread => return problem.help("spreading does not convert the elements"),
            Why::Result(None) | Why::Yield(None) | Why::Condition | Why::Unstated => {
                return problem;
            }
        };
        if place == problem.place { problem } else { problem.also(place, label) }
    }

    /// Shows two types so that they can be told apart.
    pub(super) fn show_both(&mut self, a: Ty, b: Ty) -> (String, String) {
        let (a, b) = (self.for_display(a), self.for_display(b));
        let (short_a, short_b) = (a.display(self.db), b.display(self.db));
        if short_a != short_b || matches!(a.kind(), TyKind::Param { .. }) {
            return (short_a, short_b);
        }
        (a.display_qualified(self.db), b.display_qualified(self.db))
    }
}

/// Whether a type has a `never` that inference put there, unlike that of most generators.
fn is_left_open(ty: Ty) -> bool {
    ty == Ty::NEVER || ty.kind() != TyKind::Generator && ty.args().contains(&Ty::NEVER)
}
