//! Hover: the declaration and comment of a name, or the type of any other expression.

use leaf_hir::{Db, Definition, TypeDef, VariantId, body, body_source_map, type_data};
use leaf_syntax::{TextRange, TextSize};
use lsp_types::{Hover, HoverContents, HoverParams};

use super::markdown;
use crate::analysis::syntax::owner_at;
use crate::analysis::{Symbol, documentation, occurrence_at, summary};
use crate::failure::Result;
use crate::world::{File, World};

/// How many fields or variants of a type are shown.
const MAX_PARTS: usize = 12;

pub(crate) fn hover(world: &mut World, params: HoverParams) -> Result<Option<Hover>> {
    let (file, offset) = world.file_at(&params.text_document_position_params)?;
    let found = of_name(&file, offset).or_else(|| of_expression(&file, offset));
    Ok(found.map(|(range, text)| Hover {
        contents: HoverContents::Markup(markdown(text)),
        range: Some(file.lines.range(range)),
    }))
}

fn of_name(file: &File<'_>, offset: TextSize) -> Option<(TextRange, String)> {
    let found = occurrence_at(file.db, file.module, offset)?;
    let mut code = summary(file.db, found.symbol);
    if let Symbol::Definition(Definition::Type(def)) = found.symbol {
        code += &parts(file, def);
    }
    if let Some(owner) = owner(file.db, found.symbol) {
        let header = summary(file.db, Symbol::Definition(Definition::Type(owner)));
        code = format!("{header}\n  {code}");
    }
    let comment = documentation(file.db, found.symbol).map(|comment| format!("\n\n{comment}"));
    Some((found.range, fenced(&code) + &comment.unwrap_or_default()))
}

/// The type that declares a field or a method.
fn owner(db: &dyn Db, symbol: Symbol) -> Option<TypeDef> {
    match symbol {
        Symbol::Field(owner, _) => Some(TypeDef::Struct(owner)),
        Symbol::Definition(Definition::Function(function)) => function.owner(db),
        _ => None,
    }
}

/// A line for each variant, or for each field that this file can see.
fn parts(file: &File<'_>, def: TypeDef) -> String {
    let (db, data) = (file.db, type_data(file.db, def));
    let parts: Vec<Symbol> = match def {
        TypeDef::Struct(owner) => (data.fields.iter().enumerate())
            .filter(|(_, field)| field.visibility.allows(db, def.module(db), file.module))
            .map(|(index, _)| Symbol::Field(owner, index))
            .collect(),
        TypeDef::Enum(owner) => (0..data.variants.len() as u32)
            .map(|index| Symbol::Definition(Definition::Variant(VariantId { owner, index })))
            .collect(),
        TypeDef::Interface(_) | TypeDef::Alias(_) => Vec::new(),
    };
    let qualifier = format!("{}.", data.name);
    let mut text = String::new();
    for &part in parts.iter().take(MAX_PARTS) {
        text += &format!("\n  {}", summary(db, part).trim_start_matches(&qualifier));
    }
    match parts.len() {
        0 => text,
        1..=MAX_PARTS => text + "\nend",
        count => format!("{text}\n  # and {} more\nend", count - MAX_PARTS),
    }
}

/// On a literal, an operator, or the keyword of an `if`, a `match` or a lambda.
fn of_expression(file: &File<'_>, offset: TextSize) -> Option<(TextRange, String)> {
    let owner = owner_at(file, offset);
    let map = body_source_map(file.db, owner);
    let expr = map.expr_at(offset).filter(|&it| map.expr_name(it).range.contains(offset))?;
    let ty = leaf_types::infer(file.db, owner).expr_ty(expr);
    let is_block = matches!(body(file.db, owner)[expr], leaf_hir::Expr::Block { .. });
    (!is_block && !ty.has_error())
        .then(|| (map.expr_name(expr).range, fenced(&ty.display(file.db))))
}

fn fenced(code: &str) -> String {
    format!("```leaf\n{code}\n```")
}
