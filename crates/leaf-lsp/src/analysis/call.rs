//! What a list of arguments is given to, even while the call is half-written.

use leaf_hir::{Expr, body, body_source_map};
use leaf_syntax::{AstNode, SyntaxKind, ast};

use super::syntax::{last_name, owner_at, type_of};
use super::{Signature, Symbol, occurrence_at};
use crate::world::File;

pub(crate) struct Call {
    /// `None` for a function value that no name stands for.
    pub(crate) callee: Option<Symbol>,
    pub(crate) signature: Signature,
    /// How many parameters are given outside the brackets: by a receiver, and by a `|>`.
    pub(crate) implied: usize,
}

impl Call {
    pub(crate) fn new(file: &File<'_>, arguments: &ast::ArgList) -> Option<Call> {
        let call = ast::CallExpr::cast(arguments.syntax().parent()?)?;
        let (db, written) = (file.db, call.callee()?);
        let owner = owner_at(file, call.range().start());
        let name = last_name(&written).map(|name| name.range());
        let callee = name.and_then(|name| occurrence_at(db, file.module, name.start()));
        let callee = callee.map(|occurrence| occurrence.symbol);

        let map = body_source_map(db, owner);
        let method_call = body(db, owner).exprs.iter().find(|&(id, expr)| {
            matches!(expr, Expr::MethodCall { .. }) && Some(map.expr_name(id).range) == name
        });
        let of_value =
            || match method_call.and_then(|(id, _)| leaf_types::infer(db, owner).callee(id)) {
                Some(&leaf_types::Callee::Field { ty, .. }) => Signature::of_value(db, ty),
                _ => Signature::of_value(db, type_of(file, owner, &written)?),
            };
        let signature = callee.and_then(|callee| Signature::of(db, callee)).or_else(of_value)?;

        let pipe = call.syntax().parent().and_then(ast::BinaryExpr::cast);
        let is_piped = pipe.and_then(|pipe| pipe.op_token()).is_some_and(|operator| {
            operator.kind() == SyntaxKind::PipeGt
                && operator.text_range().end() <= call.range().start()
        });
        let has_receiver = method_call.is_some() && signature.has_self;
        Some(Call { callee, signature, implied: usize::from(has_receiver) + usize::from(is_piped) })
    }
}
