//! The types that were inferred and not written: of variables, and of functions' results.

use leaf_hir::{Definition, LocalKind, body};
use leaf_syntax::{AstNode, SyntaxKind, SyntaxNode, TextSize, ast};
use leaf_types::{Ty, global_ty, infer, result_ty};
use lsp_types::{InlayHint, InlayHintKind, InlayHintParams};

use crate::analysis::syntax::node_at;
use crate::analysis::{Occurrence, Symbol, occurrences};
use crate::failure::Result;
use crate::world::{File, World};

pub(crate) fn inlay_hints(
    world: &mut World,
    params: InlayHintParams,
) -> Result<Option<Vec<InlayHint>>> {
    let file = world.file(&params.text_document.uri)?;
    let (root, asked) = (file.syntax(), file.lines.text_range(params.range));
    let declarations = occurrences(file.db, file.module).into_iter().filter(|it| it.is_declaration);
    let hints = declarations
        .filter_map(|declaration| unwritten_type(&file, &root, declaration))
        .filter(|&(offset, _, ty)| asked.contains_inclusive(offset) && !ty.has_error())
        .map(|(offset, prefix, ty)| InlayHint {
            position: file.lines.position(offset),
            label: format!("{prefix}{}", ty.display(file.db)).into(),
            kind: Some(InlayHintKind::TYPE),
            text_edits: None,
            tooltip: None,
            padding_left: None,
            padding_right: None,
            data: None,
        });
    Ok(Some(hints.collect()))
}

/// Where an annotation would stand, what it would start with, and its type.
fn unwritten_type(
    file: &File<'_>,
    root: &SyntaxNode,
    Occurrence { symbol, range, .. }: Occurrence,
) -> Option<(TextSize, &'static str, Ty)> {
    let (db, node) = (file.db, node_at(root, range));
    let variable = |ty| (!is_annotated(&node)).then_some((range.end(), ": ", ty));
    let result = |ty: Ty| {
        let function = ast::FnDecl::cast(node.clone()).filter(|it| it.result_type().is_none())?;
        (ty != Ty::UNIT).then_some((function.param_list()?.range().end(), " -> ", ty))
    };
    match symbol {
        Symbol::Local(owner, local) if body(db, owner)[local].kind != LocalKind::SelfParam => {
            variable(infer(db, owner).local_ty(local))
        }
        Symbol::Definition(Definition::Global(global)) => variable(global_ty(db, global)),
        Symbol::Definition(Definition::Function(function)) => result(result_ty(db, function)),
        Symbol::NestedFunction(owner, closure) => {
            result(infer(db, owner).closure_ty(closure).as_function()?.result)
        }
        _ => None,
    }
}

/// Whether the pattern around a name has a written type.
fn is_annotated(name: &SyntaxNode) -> bool {
    let is_pattern = |kind| ast::Pat::can_cast(kind) || kind == SyntaxKind::RestPat;
    let holder = name.ancestors().find(|node| !is_pattern(node.kind()));
    holder.is_some_and(|holder| {
        matches!(holder.kind(), SyntaxKind::LetStmt | SyntaxKind::Param)
            && holder.children_with_tokens().any(|part| part.kind() == SyntaxKind::Colon)
    })
}
