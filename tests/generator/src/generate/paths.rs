//! Ways from a visible name to a value: through fields, elements, payloads and calls.

use super::Generator;
use crate::program::{Binding, ContainerMethod, Expr, Literal, Method, Op, Operator, Type};

const ATTEMPTS: usize = 24;
const MOST_STEPS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    Read,
    /// As the receiver of a `mut self` method.
    Mutate,
    Assign,
    /// Assigned to, with no call on the way, so that it can be written twice.
    Repeat,
}

/// The operations of a path, each with the type that it gives.
type Steps = Vec<(Op, Type)>;

impl Generator {
    pub(super) fn path(
        &mut self,
        access: Access,
        is_wanted: impl Fn(&Self, &Type) -> bool,
    ) -> Option<Expr> {
        let count = Some(self.scope.len()).filter(|&count| count > 0)?;
        (0..ATTEMPTS).find_map(|_| {
            // The later of two draws favours what is near.
            let root = self.scope[self.rng.usize(..count).max(self.rng.usize(..count))].clone();
            self.try_path(&root, access, &is_wanted)
        })
    }

    pub(super) fn path_from(
        &mut self,
        root: &Binding,
        is_wanted: impl Fn(&Self, &Type) -> bool,
    ) -> Option<Expr> {
        (0..ATTEMPTS).find_map(|_| self.try_path(root, Access::Read, &is_wanted))
    }

    fn try_path(
        &mut self,
        root: &Binding,
        access: Access,
        is_wanted: &impl Fn(&Self, &Type) -> bool,
    ) -> Option<Expr> {
        let may_call = access != Access::Repeat && self.budget > 0;
        let mut steps = Steps::new();
        let mut ty = root.ty.clone();
        let mut found = None;
        for _ in 0..=MOST_STEPS {
            if is_wanted(self, &ty) && allows(access, root, &steps) {
                found = Some(steps.len());
                if self.percent(if access == Access::Read { 65 } else { 35 }) {
                    break;
                }
            }
            let Some(step) = self.step(&ty, may_call) else { break };
            ty = step.1.clone();
            steps.push(step);
        }
        steps.truncate(found?);
        Some(steps.into_iter().fold(root.read(), |base, (op, ty)| self.take_step(base, op, &ty)))
    }

    fn step(&mut self, ty: &Type, may_call: bool) -> Option<(Op, Type)> {
        Some(match ty {
            Type::Option(part) => (Op::Method(Method::Unwrap), Type::clone(part)),
            Type::List(item) | Type::Map(_, item) => (Op::Index, Type::clone(item)),
            Type::Tuple(parts) => {
                let at = self.rng.usize(..parts.len());
                (Op::Project(at), parts[at].clone())
            }
            Type::Struct(index)
                if !may_call || self.declarations.methods.is_empty() || self.percent(70) =>
            {
                let fields = &self.declarations.structs[*index];
                let at = self.rng.usize(..fields.len());
                (Op::Field(at), fields[at].clone())
            }
            Type::Struct(_) | Type::Interface if may_call => {
                let at = self.rng.usize(..self.declarations.methods.len());
                (Op::Invoke(at), self.declarations.methods[at].result.clone())
            }
            Type::Function(signature) if may_call => (Op::Call, signature.result.clone()),
            Type::Generator(item) if may_call => (Op::Method(Method::Next), item.option()),
            _ => return None,
        })
    }

    pub(super) fn take_step(&mut self, base: Expr, op: Op, ty: &Type) -> Expr {
        let parameters = match (&op, &base.ty) {
            (Op::Call, Type::Function(signature)) => signature.parameters.clone(),
            (Op::Invoke(method), _) => self.declarations.methods[*method].parameters.clone(),
            _ => Vec::new(),
        };
        let mut operands = self.exprs(&parameters);
        if matches!(op, Op::Index) {
            operands.push(self.key(&base));
        }
        op.of(ty, [base].into_iter().chain(operands))
    }

    /// An index or a key that `container` is likely to have.
    pub(super) fn key(&mut self, container: &Expr) -> Expr {
        let number = self.weighted(&[(12, 0), (4, 1), (1, 2)]);
        match &container.ty {
            Type::Map(key, _) => self.numbered_key(key, number),
            _ if matches!(container.op, Op::Variable(_)) && self.percent(20) => {
                length(container.clone()).binary(Operator::Subtract, Expr::int(1))
            }
            _ => self.maybe_opaque(number),
        }
    }

    pub(super) fn numbered_key(&mut self, ty: &Type, number: i64) -> Expr {
        let text = |text: &str| Op::Literal(Literal::Str(text.into())).of(ty, []);
        match ty {
            Type::Str if number == 1 => Op::Allocate.of(ty, [text("a key too long to lie inline")]),
            Type::Str => text(&number.to_string()),
            _ => self.maybe_opaque(number),
        }
    }
}

pub(super) fn length(container: Expr) -> Expr {
    container.method(Method::Container(ContainerMethod::Len), &Type::Int, [])
}

fn allows(access: Access, root: &Binding, steps: &Steps) -> bool {
    let is_call = |step: &(Op, Type)| matches!(step.0, Op::Call | Op::Invoke(_) | Op::Method(_));
    let is_mutable = root.is_mutable || steps.iter().any(is_call);
    let is_place = matches!(steps.last(), None | Some((Op::Field(_) | Op::Index, _)));
    match access {
        Access::Read => true,
        Access::Mutate => is_mutable,
        Access::Assign | Access::Repeat => is_mutable && is_place,
    }
}
