//! Calls, method calls and pipes.

use leaf_diagnostics::TextRange;
use leaf_syntax::ast;

use super::Lowering;
use super::paths::Operand;
use crate::items::NameMap;
use crate::{Arg, Expr, ExprId, Name, TypeArgs, codes};

enum Callee {
    Value(ExprId),
    Method { receiver: ExprId, name: ast::Name, type_args: TypeArgs },
}

impl Lowering<'_> {
    pub(super) fn call(&mut self, call: &ast::CallExpr) -> ExprId {
        self.call_with(None, call.callee(), call.arg_list(), call.range())
    }

    /// `a |> f` is `f(a)`, and `a |> f(b)` is `f(a, b)`.
    pub(super) fn pipe(&mut self, pipe: &ast::BinaryExpr) -> ExprId {
        let first = Some(self.required_expr(pipe.lhs(), pipe.range()));
        match pipe.rhs() {
            Some(ast::Expr::Call(call)) => {
                self.call_with(first, call.callee(), call.arg_list(), pipe.range())
            }
            callee => self.call_with(first, callee, None, pipe.range()),
        }
    }

    fn call_with(
        &mut self,
        first: Option<ExprId>,
        callee: Option<ast::Expr>,
        list: Option<ast::ArgList>,
        range: TextRange,
    ) -> ExprId {
        let callee = self.callee(callee, range);
        let (args, are_sound) = self.args(first, list);
        let values = args.iter().map(|arg| arg.value);
        match callee {
            Callee::Value(first) | Callee::Method { receiver: first, .. } if !are_sound => {
                self.alloc_error([first].into_iter().chain(values), range)
            }
            Callee::Value(callee) => self.alloc(Expr::Call { callee, args }, range),
            Callee::Method { receiver, name: written, type_args } => {
                let call = Expr::MethodCall { receiver, name: Name::of(&written), type_args, args };
                self.alloc_named(call, range, written.range())
            }
        }
    }

    fn callee(&mut self, callee: Option<ast::Expr>, parent: TextRange) -> Callee {
        let (field, brackets) = match &callee {
            Some(ast::Expr::Field(field)) => (field.clone(), None),
            // `a.f[T](x)` gives a method type arguments, but `a.f[i](x)` calls an element.
            Some(ast::Expr::Index(index)) => match index.base() {
                Some(ast::Expr::Field(field)) if index.args().all(|arg| self.names_type(&arg)) => {
                    (field, Some(index))
                }
                _ => return Callee::Value(self.required_expr(callee, parent)),
            },
            _ => return Callee::Value(self.required_expr(callee, parent)),
        };
        match (self.base(field.base(), field.range()), field.name()) {
            (Operand::Value(receiver), Some(name)) => {
                let type_args = brackets.map(|index| self.type_args(index)).unwrap_or_default();
                Callee::Method { receiver, name, type_args }
            }
            (base, _) => {
                let mut operand = self.member(base, &field);
                if let Some(index) = brackets {
                    operand = self.brackets(operand, index);
                }
                let range = brackets.map_or(field.range(), ast::IndexExpr::range);
                Callee::Value(self.value(operand, range, None))
            }
        }
    }

    /// Also says whether the named arguments come last and differ, as later phases rely on.
    fn args(&mut self, first: Option<ExprId>, list: Option<ast::ArgList>) -> (Box<[Arg]>, bool) {
        let positional = |value| Arg { name: None, value, is_spread: false };
        let mut args: Vec<Arg> = first.map(positional).into_iter().collect();
        let mut named = NameMap::default();
        let mut are_sound = true;
        for arg in list.iter().flat_map(ast::ArgList::args) {
            if let Some((_, &first_named)) = named.first()
                && are_sound
                && !matches!(arg, ast::Arg::Named(_))
            {
                are_sound = false;
                self.report_positional_after_named(arg.range(), first_named);
            }
            args.push(match arg {
                ast::Arg::Positional(value) => positional(self.expr(&value)),
                ast::Arg::Spread(spread) => {
                    let value = self.required_expr(spread.expr(), spread.range());
                    Arg { name: None, value, is_spread: true }
                }
                ast::Arg::Named(arg) => {
                    let value = self.required_expr(arg.value(), arg.range());
                    let name = arg
                        .name()
                        .and_then(|name| self.label_value(&mut named, &name, value, "argument"));
                    are_sound &= name.is_some();
                    Arg { name, value, is_spread: false }
                }
            });
        }
        (args.into(), are_sound)
    }

    fn report_positional_after_named(&mut self, positional: TextRange, named: TextRange) {
        let message = "a positional argument cannot follow a named one";
        let error = (self.resolver.error(codes::POSITIONAL_AFTER_NAMED, positional, message))
            .with_secondary(self.resolver.span(named), "the named arguments start here")
            .with_help("name this argument too, or move it before the named ones");
        self.resolver.report(error);
    }

    /// Records the `name` of `name: value`. Gives `None` if `seen` has it already.
    pub(super) fn label_value(
        &mut self,
        seen: &mut NameMap<TextRange>,
        written: &ast::Name,
        value: ExprId,
        kind: &str,
    ) -> Option<Name> {
        let (name, range) = (Name::of(written), written.range());
        self.map.value_labels.push((value, range));
        let first = *seen.entry(name).or_insert(range);
        if first == range {
            return Some(name);
        }
        let message = format!("the {kind} `{name}` is given twice");
        let error = (self.resolver.error(codes::GIVEN_TWICE, range, message))
            .with_secondary(self.resolver.span(first), "first given here");
        self.resolver.report(error);
        None
    }
}
