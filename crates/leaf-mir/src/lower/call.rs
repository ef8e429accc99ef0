//! Calls, and functions used as values.
//!
//! The callee or receiver is evaluated first and then the arguments as they are written, whatever
//! parameters they go to. The caller packs variadic arguments into a list.

use leaf_hir::{Arg, Element, Expr, ExprId};
use leaf_types::{Callee as Target, FunctionTy, Instance, Ty, signature};

use super::{Flow, Lowerer};
use crate::{Callee, Op, Value, Values};

/// A variadic parameter.
#[derive(Clone, Copy)]
struct Variadic {
    /// Not counting the receiver of a method call.
    position: usize,
    element: Ty,
}

impl Variadic {
    fn of(function: FunctionTy) -> Option<Variadic> {
        let (&element, fixed) = function.params.split_last().filter(|_| function.is_variadic)?;
        Some(Variadic { position: fixed.len(), element })
    }
}

impl Lowerer<'_> {
    /// Lowers a call or a method call, whose `head` is the callee or the receiver.
    pub(super) fn call_expr(&mut self, expr: ExprId, head: ExprId, args: &[Arg]) -> Flow<Value> {
        let result = self.inference.expr_ty(expr);
        let mut values = Values::new();
        let callee = match self.inference.callee(expr) {
            // The head has no value, so the checker had nothing to resolve.
            None => return self.value_as(head, Ty::NEVER),
            Some(Target::Function(instance) | Target::Constant(instance)) => {
                if let Expr::MethodCall { .. } = self.body[expr] {
                    values.push(self.value(head)?);
                }
                let variadic = self.variadic_of(instance, values.len());
                self.arguments(expr, args, variadic, &mut values)?;
                Callee::Function(instance.clone())
            }
            Some(Target::Nested { closure, type_args }) => {
                let instance = self.closure_instance(*closure, type_args);
                let ty = self.inference.closure_ty(*closure).substitute(&instance.type_args);
                values.push(self.environment(&instance));
                self.arguments(expr, args, ty.as_function().and_then(Variadic::of), &mut values)?;
                Callee::Closure(instance)
            }
            Some(Target::Variant(variant)) => {
                self.arguments(expr, args, None, &mut values)?;
                self.at_expr(expr);
                return self.emit(Op::Variant(variant.index), &values, result);
            }
            Some(Target::Value) => {
                let ty = self.inference.coerced_ty(head);
                values.push(self.value(head)?);
                self.arguments(expr, args, ty.as_function().and_then(Variadic::of), &mut values)?;
                Callee::Value(ty)
            }
            Some(&Target::Field { index, ty }) => {
                let object = self.value(head)?;
                values.push(self.emit(Op::GetField(index), &[object], ty)?);
                self.arguments(expr, args, ty.as_function().and_then(Variadic::of), &mut values)?;
                Callee::Value(ty)
            }
        };
        self.at_expr(expr);
        self.call(callee, &values, result)
    }

    fn variadic_of(&self, instance: &Instance, receivers: usize) -> Option<Variadic> {
        let signature = signature(self.db, instance.function);
        let (element, fixed) = signature.params.split_last().filter(|_| signature.is_variadic)?;
        let element = element.substitute(&instance.type_args);
        Some(Variadic { position: fixed.len() - receivers, element })
    }

    /// Appends a value for each parameter, in the order of the parameters.
    fn arguments(
        &mut self,
        call: ExprId,
        args: &[Arg],
        variadic: Option<Variadic>,
        values: &mut Values,
    ) -> Flow {
        let inference = self.inference;
        let position = |index| inference.argument_position(call, index);
        // Named arguments come last, so extra ones are only there when none is named.
        let is_fixed = |&index: &usize| variadic.is_none_or(|it| position(index) < it.position);
        let (fixed, extra) = args.split_at((0..args.len()).take_while(is_fixed).count());

        let mut placed = Vec::with_capacity(fixed.len());
        for (index, arg) in fixed.iter().enumerate() {
            placed.push((position(index), self.value(arg.value)?));
        }
        placed.sort_unstable_by_key(|&(position, _)| position);
        values.extend(placed.into_iter().map(|(_, value)| value));
        if let Some(Variadic { element, .. }) = variadic {
            let as_element = |arg: &Arg| Element { value: arg.value, is_spread: arg.is_spread };
            let elements: Vec<Element> = extra.iter().map(as_element).collect();
            values.push(self.list(call, &elements, Ty::list(element))?);
        }
        Ok(())
    }

    /// A path that is not being called: a function, a constructor or a constant.
    pub(super) fn named_value(&mut self, expr: ExprId) -> Flow<Value> {
        let ty = self.inference.expr_ty(expr);
        let callee = match self.inference.callee(expr) {
            Some(Target::Function(instance)) => {
                Callee::FunctionValue { function: instance.clone(), ty }
            }
            Some(Target::Constant(instance)) => Callee::Function(instance.clone()),
            Some(&Target::Variant(variant)) => Callee::ConstructorValue { variant, ty },
            Some(Target::Nested { closure, type_args }) => {
                return self.closure_value(*closure, type_args, ty);
            }
            Some(Target::Value | Target::Field { .. }) | None => {
                unreachable!("the checker resolves every path")
            }
        };
        self.call(callee, &[], ty)
    }
}
