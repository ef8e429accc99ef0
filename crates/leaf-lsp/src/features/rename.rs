//! Renaming a symbol in every file that mentions it.

mod change;

use leaf_hir::{Definition, LocalKind, Name, body, item_tree};
use leaf_syntax::{AstNode, SyntaxKind, SyntaxNode, TextRange, TextSize, ast};
use lsp_types::{PrepareRenameResponse, RenameParams, TextDocumentPositionParams, WorkspaceEdit};

use self::change::Change;
use crate::analysis::syntax::{name_at, node_at};
use crate::analysis::{Occurrence, Symbol, Target, occurrence_at};
use crate::failure::{Checkpoint, Failure, Result};
use crate::world::{File, World};

pub(crate) fn prepare(
    world: &mut World,
    params: TextDocumentPositionParams,
) -> Result<Option<PrepareRenameResponse>> {
    let (file, offset) = world.file_at(&params)?;
    Ok(Some(PrepareRenameResponse::Range(file.lines.range(Subject::at(&file, offset)?.range))))
}

pub(crate) fn rename(
    world: &mut World,
    params: RenameParams,
    checkpoint: Checkpoint<'_>,
) -> Result<Option<WorkspaceEdit>> {
    let (file, offset) = world.file_at(&params.text_document_position)?;
    let subject = Subject::at(&file, offset)?;
    subject.check_name(&params.new_name)?;
    let mut changes = Vec::new();
    subject.target.search(world, checkpoint, |file, all, found| {
        let replacements = replacements(file, all, found, subject.name, &params.new_name)?;
        changes.push(Change::new(file, all, &replacements)?);
        Ok(())
    })?;
    for change in &changes {
        world.draft(&change.path, change.text.clone());
    }
    for change in &changes {
        checkpoint()?;
        change.verify(&world.file_by_path(&change.path)?, &params.new_name)?;
    }
    let changes = changes.into_iter().filter(|change| !change.edits.is_empty());
    Ok(Some(WorkspaceEdit::new(changes.map(|change| (change.uri, change.edits)).collect())))
}

/// What is to be renamed.
struct Subject {
    target: Target,
    name: Name,
    range: TextRange,
    /// Only a name with a capital can start a struct literal.
    needs_capital: bool,
}

impl Subject {
    fn at(file: &File<'_>, offset: TextSize) -> Result<Subject> {
        let nothing = || Failure::refusal("there is no name here that can be renamed");
        let db = file.db;
        let Occurrence { symbol, range, .. } =
            occurrence_at(db, file.module, offset).ok_or_else(nothing)?;
        let name = name_at(&file.syntax(), range).ok_or_else(nothing)?;
        let head = symbol.head_of_family(db);
        let is_alias = is_alias(file, name)
            && matches!(symbol, Symbol::Definition(definition)
            if leaf_hir::module_scope(db, file.module).get(db, name) == Some(definition));
        let refusal = match symbol {
            _ if file.module.is_std(db) => Some("belongs to `std`"),
            _ if is_alias => None,
            _ if head.module(db).is_std(db) => Some("belongs to `std`"),
            Symbol::Definition(Definition::Module(_)) => Some("is a module, named by its file"),
            Symbol::Local(owner, local) if body(db, owner)[local].kind == LocalKind::SelfParam => {
                Some("is a keyword")
            }
            _ => None,
        };
        if let Some(reason) = refusal {
            return Err(Failure::refusal(format!("`{name}` {reason}, so it cannot be renamed")));
        }
        let target = Target::new(file, symbol);
        let target = if is_alias { target.confined() } else { target };
        let needs_capital = name.as_str().starts_with(char::is_uppercase)
            && matches!(symbol, Symbol::Definition(Definition::Type(_) | Definition::Variant(_)));
        Ok(Subject { target, name, range, needs_capital })
    }

    fn check_name(&self, new: &str) -> Result<()> {
        let parsed = leaf_syntax::parse(&format!("mut {new} = 0"), leaf_diagnostics::FileId(0));
        let mut tokens = parsed.syntax().descendants_with_tokens().filter_map(|it| it.into_token());
        let reason = if SyntaxKind::from_reserved_word(new).is_some() {
            "is a keyword"
        } else if !tokens.any(|token| token.kind() == SyntaxKind::Ident && token.text() == new) {
            "is not a name: that is a letter or `_`, and then letters, digits and `_`"
        } else if self.needs_capital && !new.starts_with(char::is_uppercase) {
            "must start with a capital, to name a type or a variant"
        } else {
            return Ok(());
        };
        Err(Failure::refusal(format!("`{new}` {reason}")))
    }
}

/// Whether a `use` of this file gives the name with `as`.
fn is_alias(file: &File<'_>, name: Name) -> bool {
    file.syntax().children().filter_map(ast::UseDecl::cast).any(|import| {
        let items = import.list().into_iter().flat_map(|list| list.items());
        let mut aliases = items.filter_map(|item| item.alias()).chain(import.alias());
        aliases.any(|alias| alias.text() == name.as_str())
    })
}

/// A name that is both a variable and a field or key.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shorthand {
    /// `Point { x }` or `{x}`, which can be written out as `x: x`.
    Literal,
    /// `{x} = point`, which has no longer form.
    Pattern,
}

fn shorthand(root: &SyntaxNode, range: TextRange) -> Option<Shorthand> {
    let node = node_at(root, range);
    let is_in_target = |statement: ast::AssignStmt| {
        statement.target().is_some_and(|target| target.range().contains_range(range))
    };
    match node.kind() {
        _ if node.text_range() != range => None,
        SyntaxKind::NamePat if node.parent()?.kind() == SyntaxKind::MapPat => {
            Some(Shorthand::Pattern)
        }
        SyntaxKind::MapEntry
            if node.ancestors().find_map(ast::AssignStmt::cast).is_some_and(is_in_target) =>
        {
            Some(Shorthand::Pattern)
        }
        SyntaxKind::MapEntry | SyntaxKind::FieldInit => Some(Shorthand::Literal),
        _ => None,
    }
}

/// The new text of each name, in order.
fn replacements(
    file: &File<'_>,
    all: &[Occurrence],
    mut renamed: Vec<Occurrence>,
    old: Name,
    new: &str,
) -> Result<Vec<(TextRange, String)>> {
    let root = file.syntax();
    let is_field = |occurrence: &Occurrence| matches!(occurrence.symbol, Symbol::Field(..));
    // An import's alias stays as it is, and so do its uses.
    renamed.retain(|it| name_at(&root, it.range) == Some(old));
    // A variable that is taken out of a field has that field's name, and so follows it.
    for field in renamed.clone().iter().filter(|it| is_field(it)) {
        if shorthand(&root, field.range) == Some(Shorthand::Pattern) {
            let variable =
                all.iter().find(|it| it.range == field.range && is_private_variable(file, it));
            let variable = variable.ok_or_else(|| bound_by_pattern(file, field.range, old))?;
            renamed.extend(all.iter().filter(|it| it.symbol == variable.symbol));
        }
    }
    renamed.sort_by_key(|it| it.range.start());
    let replace = |sharers: &[Occurrence]| {
        let range = sharers[0].range;
        let (field, variable) = (sharers.iter().any(is_field), !sharers.iter().all(is_field));
        let text = match shorthand(&root, range) {
            Some(Shorthand::Pattern) if !field => return Err(bound_by_pattern(file, range, old)),
            Some(Shorthand::Literal) if !field => format!("{old}: {new}"),
            Some(Shorthand::Literal) if !variable => format!("{new}: {old}"),
            _ => new.to_owned(),
        };
        Ok((range, text))
    };
    renamed.chunk_by(|a, b| a.range == b.range).map(replace).collect()
}

fn is_private_variable(file: &File<'_>, occurrence: &Occurrence) -> bool {
    match occurrence.symbol {
        Symbol::Local(..) => true,
        Symbol::Definition(Definition::Global(global)) => {
            let declared = item_tree(file.db, file.module).declared(global.name(file.db));
            declared == Some((Definition::Global(global), leaf_hir::Visibility::Private))
        }
        _ => false,
    }
}

fn bound_by_pattern(file: &File<'_>, range: TextRange, name: Name) -> Failure {
    let place = place(file, range);
    Failure::refusal(format!(
        "`{{{name}}}` at {place} needs the variable to be named as the field or key is"
    ))
}

fn place(file: &File<'_>, range: TextRange) -> String {
    let line = file.lines.position(range.start()).line + 1;
    format!("{}:{line}", file.path().file_name().unwrap_or_default().display())
}
