//! Symbols in words: a declaration as it is written, with what was inferred, and its comment.

use leaf_hir::{Db, Definition, body, global_data};
use leaf_syntax::{AstNode, SyntaxKind, SyntaxNode, ast};
use leaf_types::{Ty, global_ty, infer, result_ty};

use super::Symbol;

/// The header of something that can be called, in the parts that signature help marks.
pub(crate) struct Signature {
    /// All that comes before the `(`.
    pub(crate) head: String,
    pub(crate) has_self: bool,
    /// `self` first, if it has one.
    pub(crate) params: Vec<String>,
    /// All that comes after the `)`.
    pub(crate) tail: String,
}

impl Signature {
    /// Of a function, or of a variant with a payload.
    pub(crate) fn of(db: &dyn Db, symbol: Symbol) -> Option<Signature> {
        let result = match symbol {
            Symbol::Definition(Definition::Function(function)) => result_ty(db, function),
            Symbol::NestedFunction(owner, closure) => {
                infer(db, owner).closure_ty(closure).as_function().map_or(Ty::ERROR, |it| it.result)
            }
            Symbol::Definition(Definition::Variant(variant)) => {
                let node = ast::Variant::cast(symbol.node(db))?;
                let head = format!("{}.{}", variant.owner.name(db), node.name()?.text());
                let params: Vec<_> = node.fields().map(|field| one_line(field.syntax())).collect();
                let signature = Signature { head, has_self: false, params, tail: String::new() };
                return Some(signature).filter(|it| !it.params.is_empty());
            }
            _ => return None,
        };
        let function = ast::FnDecl::cast(symbol.node(db))?;
        let keyword = if function.is_generator() { "gen fn" } else { "fn" };
        let generics =
            function.generic_params().map(|it| one_line(it.syntax())).unwrap_or_default();
        let head = format!("{keyword} {}{generics}", function.name()?.text());
        let list = function.param_list()?;
        let receiver = list.self_param().map(|it| one_line(it.syntax()));
        let has_self = receiver.is_some();
        let params = receiver.into_iter().chain(list.params().map(|it| one_line(it.syntax())));
        let mut tail = match function.result_type() {
            Some(written) => format!(" -> {}", one_line(written.syntax())),
            None if result == Ty::UNIT || result.has_error() => String::new(),
            None => format!(" -> {}", result.display(db)),
        };
        tail.extend(function.where_clause().map(|it| format!(" {}", one_line(it.syntax()))));
        Some(Signature { head, has_self, params: params.collect(), tail })
    }

    /// Of a function value, whose parameters have no names.
    pub(crate) fn of_value(db: &dyn Db, ty: Ty) -> Option<Signature> {
        let function = ty.as_function()?;
        let mut params: Vec<_> = function.params.iter().map(|param| param.display(db)).collect();
        if let Some(last) = params.last_mut().filter(|_| function.is_variadic) {
            last.insert_str(0, "...");
        }
        let tail = format!(" -> {}", function.result.display(db));
        Some(Signature { head: "fn".to_owned(), has_self: false, params, tail })
    }

    pub(crate) fn text(&self) -> String {
        format!("{}({}){}", self.head, self.params.join(", "), self.tail)
    }

    /// The name by which an argument can be given to a parameter.
    pub(crate) fn name_of(&self, index: usize) -> Option<&str> {
        let (name, _) = self.params.get(index).filter(|it| !it.contains("..."))?.split_once(':')?;
        let name = name.trim_start_matches("mut ").trim();
        (name != "_" && !name.starts_with(['(', '[', '{'])).then_some(name)
    }
}

/// A symbol's declaration, as one line of Leaf.
pub(crate) fn summary(db: &dyn Db, symbol: Symbol) -> String {
    let variable = |is_mut: bool, name: leaf_hir::Name, ty: Ty| {
        format!("{}{name}: {}", if is_mut { "mut " } else { "" }, ty.display(db))
    };
    match symbol {
        _ if let Some(signature) = Signature::of(db, symbol) => signature.text(),
        Symbol::Definition(Definition::Module(module)) => format!("use {}", module.use_path(db)),
        Symbol::Definition(Definition::Global(id)) => {
            variable(global_data(db, id).is_mut, id.name(db), global_ty(db, id))
        }
        Symbol::Local(owner, id) => {
            let local = &body(db, owner)[id];
            variable(local.is_mut, local.name, infer(db, owner).local_ty(id))
        }
        Symbol::Definition(Definition::Variant(variant)) => {
            format!("{}.{}", variant.owner.name(db), one_line(&symbol.node(db)))
        }
        _ => one_line(&symbol.node(db)),
    }
}

/// The comment above a declaration, or at the top of a module. A method without one has that of
/// the interface's method.
pub(crate) fn documentation(db: &dyn Db, symbol: Symbol) -> Option<String> {
    if let Symbol::Definition(Definition::Module(module)) = symbol {
        let lines = module.text(db).lines().skip_while(|line| line.starts_with("#!"));
        let header: Vec<_> =
            lines.map_while(|line| line.strip_prefix('#')).map(str::trim).collect();
        return (!header.is_empty()).then(|| header.join("\n"));
    }
    comment_above(db, symbol).or_else(|| comment_above(db, symbol.head_of_family(db)))
}

fn comment_above(db: &dyn Db, symbol: Symbol) -> Option<String> {
    let node = symbol.node(db);
    match symbol {
        Symbol::Field(..) => ast::doc_comment(&ast::FieldDecl::cast(node)?),
        Symbol::Definition(Definition::Variant(_)) => ast::doc_comment(&ast::Variant::cast(node)?),
        Symbol::Definition(Definition::Global(_)) => {
            ast::doc_comment(&node.ancestors().filter_map(ast::Stmt::cast).last()?)
        }
        Symbol::Definition(_) | Symbol::NestedFunction(..) => {
            ast::doc_comment(&ast::Stmt::cast(node)?)
        }
        Symbol::VariantField(..) | Symbol::TypeParam(_) | Symbol::Local(..) => None,
    }
}

/// A node's text up to any members or body, without comments, line breaks and visibility.
fn one_line(node: &SyntaxNode) -> String {
    use SyntaxKind::{
        Block, Comment, EndKw, FieldDecl, FnDecl, PkgKw, PubKw, RBracket, RParen, Variant,
        Whitespace,
    };
    let header = node
        .children_with_tokens()
        .take_while(|part| !matches!(part.kind(), FieldDecl | Variant | FnDecl | Block | EndKw));
    let mut text = String::new();
    for part in header {
        let tokens: Vec<_> = match part.as_node() {
            Some(node) => node.descendants_with_tokens().filter_map(|it| it.into_token()).collect(),
            None => part.into_token().into_iter().collect(),
        };
        for token in tokens {
            match token.kind() {
                Comment | PubKw | PkgKw => {}
                Whitespace if text.is_empty() || text.ends_with([' ', '(', '[']) => {}
                Whitespace => text.push(' '),
                RParen | RBracket => {
                    text = text.trim_end_matches([' ', ',']).to_owned() + token.text()
                }
                _ => text += token.text(),
            }
        }
    }
    text.trim_end().to_owned()
}
