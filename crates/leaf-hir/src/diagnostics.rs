//! The errors of a module outside its bodies, and the places of its declarations and imports.

use leaf_diagnostics::{Diagnostic, Span, TextRange};

use crate::items::{item_places, signature_diagnostics};
use crate::resolve::{is_importable, member_error};
use crate::scope::{ImportError, ImportErrorKind, split_package};
use crate::{
    Db, Definition, Module, ModulePath, Name, Reference, Referent, TypeDef, codes, item_tree,
    module_scope, nearest_name, parse, std_package, type_source,
};

/// Syntax errors, and errors in imports, declarations and signatures.
/// Those of bodies come from [`body_diagnostics`](crate::body_diagnostics).
pub fn module_diagnostics(db: &dyn Db, module: Module) -> Vec<Diagnostic> {
    let mut diagnostics = parse(db, module).diagnostics().to_vec();
    diagnostics.extend_from_slice(&item_places(db, module).diagnostics);
    let import_errors = module_scope(db, module).import_errors.iter();
    let mut of_imports: Vec<_> =
        import_errors.filter_map(|e| import_error(db, module, e)).collect();
    // The imports of one `use a.{b, c}` share their first segments, and so any error there.
    of_imports.dedup_by_key(|error| error.primary.span.range.start());
    diagnostics.extend(of_imports);
    diagnostics.extend(signature_diagnostics(db, module));
    diagnostics
}

/// The name in a declaration. For a module, the start of its file.
pub fn definition_span(db: &dyn Db, definition: Definition) -> Span {
    if let Definition::Variant(variant) = definition {
        return type_source(db, TypeDef::Enum(variant.owner)).variants[variant.index as usize];
    }
    let module = definition.module(db);
    module.span(db, item_places(db, module).name_of(definition).unwrap_or_default())
}

/// The names in a module's `use` lines, with what they stand for.
pub fn import_references(db: &dyn Db, module: Module) -> Vec<Reference> {
    let imports = item_places(db, module).imports.iter();
    let imports = imports.zip(&module_scope(db, module).import_targets);
    let segments = imports.flat_map(|(place, targets)| place.segments.iter().zip(targets));
    let mut references: Vec<_> = segments
        .filter_map(|(&range, &target)| {
            Some(Reference { range, referent: Referent::Definition(target?) })
        })
        .collect();
    references.sort_by_key(|reference| reference.range.start());
    references.dedup();
    references
}

fn import_error(db: &dyn Db, module: Module, error: &ImportError) -> Option<Diagnostic> {
    let import = &item_tree(db, module).imports[error.import];
    let place = &item_places(db, module).imports[error.import];
    let last = import.path.len() - 1;
    Some(match error.kind {
        ImportErrorKind::UnknownModule => unknown_module(db, module, &import.path, &place.segments),
        ImportErrorKind::Member { segment, parent, error } => {
            let span = module.span(db, place.segments[segment]);
            member_error(db, module, parent, import.path[segment], span, error)?
        }
        ImportErrorKind::NothingInside(found) => {
            let (name, found) = (import.path[last], found.description());
            let message = format!("`{name}.*` needs a module or an enum, but `{name}` is {found}");
            Diagnostic::error(codes::UNKNOWN_ITEM, module.span(db, place.segments[last]), message)
        }
        ImportErrorKind::NameTaken(other) => {
            let name = import.binding?;
            let span = module.span(db, place.binding);
            let message = format!(
                "this `use` brings in `{name}`, which already names {}",
                other.description()
            );
            Diagnostic::error(codes::DUPLICATE_DEFINITION, span, message)
                .with_secondary(definition_span(db, other), format!("the other `{name}`"))
                .with_help("give the import a name of its own with `as`")
        }
    })
}

fn unknown_module(db: &dyn Db, user: Module, path: &[Name], segments: &[TextRange]) -> Diagnostic {
    let (package, start) = split_package(db, user, path);
    // A capital most likely starts the name of an item.
    let is_item = |&index: &usize| path[index].starts_with_capital();
    let end = (start + 1..path.len()).find(is_item).unwrap_or(path.len());
    let written = ModulePath(path[..end].to_vec()).to_string();
    let span = user.span(db, segments[0].cover(segments[end - 1]));

    let std = std_package(db);
    let std_modules = std.modules(db).values().filter(|&&module| is_importable(db, module));
    let std_paths: Vec<String> = std_modules.map(|module| module.use_path(db)).collect();
    let own_paths = user.package(db).modules(db).keys().map(ModulePath::to_string);
    let known: Vec<String> = own_paths.chain(["ext.labels".to_owned()]).collect();
    let within_std = format!("std.{written}");
    let nearest = match written.strip_prefix("std.") {
        Some(rest) => nearest_name(rest, std_paths.iter().map(|path| &path["std.".len()..]))
            .map(|nearest| format!("std.{nearest}")),
        None if std_paths.contains(&within_std) => Some(within_std),
        None => nearest_name(&written, known.iter().map(String::as_str)).map(str::to_owned),
    };

    let mut message = format!("there is no module `{written}`");
    message.extend(nearest.iter().map(|nearest| format!("; did you mean `{nearest}`?")));
    let error = Diagnostic::error(codes::UNKNOWN_MODULE, span, message);
    match (nearest, &path[start..end]) {
        (Some(nearest), _) => error.with_fix(format!("write `{nearest}`"), span, nearest),
        _ if package == std => error.with_help(format!("the library has {}", std_paths.join(", "))),
        (_, []) => error.with_label("the dependency has no `lib.leaf` under its source root"),
        (_, below_root) => {
            let file = ModulePath(below_root.to_vec()).file_name();
            error.with_label(format!("there is no `{file}` under the source root"))
        }
    }
}
