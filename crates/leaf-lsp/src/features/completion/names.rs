//! A name on its own: in an expression, a type or a pattern.

use leaf_hir::{
    Definition, LocalId, LocalKind, Name, TypeDef, body, body_source_map, module_scope,
};
use leaf_syntax::{AstNode, SyntaxKind, SyntaxNode, ast};
use leaf_types::{TyKind, infer};
use lsp_types::{CompletionItem, CompletionItemKind as Kind};

use super::{List, item};
use crate::analysis::syntax::node_at;
use crate::analysis::{Call, Symbol};

const OPERAND_KEYWORDS: &[&str] =
    &["true", "false", "if", "match", "loop", "fn", "return", "yield", "break", "continue"];
const STATEMENT_KEYWORDS: &[&str] = &["mut", "for", "while", "gen", "elseif", "else", "end"];
const ITEM_KEYWORDS: &[&str] =
    &["use", "pub", "pkg", "struct", "enum", "interface", "type", "test", "extern"];

impl List<'_> {
    pub(super) fn values(&mut self, node: &SyntaxNode) {
        self.locals(node);
        self.nested_functions(node);
        self.module_names(|_| true);
        self.contextual_types(node);
        self.keywords(OPERAND_KEYWORDS);
        match node.parent().map(|parent| parent.kind()) {
            Some(SyntaxKind::Block) => self.keywords(STATEMENT_KEYWORDS),
            Some(SyntaxKind::SourceFile) => {
                self.keywords(&[STATEMENT_KEYWORDS, ITEM_KEYWORDS].concat())
            }
            _ => {}
        }
    }

    pub(super) fn types(&mut self, node: &SyntaxNode) {
        self.contextual_types(node);
        self.module_names(|it| matches!(it, Definition::Type(_) | Definition::Module(_)));
        self.keywords(&["never", "Tuple", "fn"]);
    }

    /// Where a pattern is tested: first the variants of the type that it is given.
    pub(super) fn patterns(&mut self, node: &SyntaxNode) {
        let is_part = |kind| ast::Pat::can_cast(kind) || kind == SyntaxKind::Path;
        let holder = node.ancestors().map(|it| it.kind()).find(|&kind| !is_part(kind));
        if !matches!(holder, Some(SyntaxKind::MatchArm | SyntaxKind::MatchesExpr)) {
            return;
        }
        let (db, map) = (self.db, body_source_map(self.db, self.owner));
        let pattern = map.pattern_at(self.name.text_range().end());
        let given = pattern.map(|pattern| infer(db, self.owner).pattern_ty(pattern).kind());
        if let Some(TyKind::Enum(owner)) = given {
            let scope = module_scope(db, self.file.module);
            let qualifier = self.spelling(TypeDef::Enum(owner));
            for (name, variant) in self.variants(owner) {
                let label = match scope.get(db, name) == Some(variant) {
                    true => name.to_string(),
                    false => format!("{qualifier}.{name}"),
                };
                self.symbol(label, Symbol::Definition(variant));
            }
        } else {
            self.module_names(|it| {
                matches!(
                    it,
                    Definition::Variant(_)
                        | Definition::Type(TypeDef::Enum(_))
                        | Definition::Module(_)
                )
            });
        }
        if holder == Some(SyntaxKind::MatchArm) {
            self.keywords(&["end"]);
        }
    }

    /// In a call, the parameters that can still be given by name.
    pub(super) fn argument_names(&mut self, node: &SyntaxNode) {
        let Some(list) = node.parent().and_then(ast::ArgList::cast) else { return };
        let Some(call) = Call::new(self.file, &list) else { return };
        let (mut given, mut positional) = (Vec::new(), call.implied);
        for argument in list.args() {
            match argument {
                ast::Arg::Named(it) => given.extend(it.name().map(|name| name.text().into_owned())),
                _ => positional += usize::from(argument.range().end() <= node.text_range().start()),
            }
        }
        for index in positional..call.signature.params.len() {
            let name = call.signature.name_of(index);
            let Some(name) = name.filter(|name| !given.iter().any(|it| it == name)) else {
                continue;
            };
            self.push(CompletionItem {
                detail: Some(call.signature.params[index].clone()),
                insert_text: Some(format!("{name}: ")),
                ..item(format!("{name}:"), Kind::PROPERTY)
            });
        }
    }

    fn locals(&mut self, node: &SyntaxNode) {
        let (body, map) = (body(self.db, self.owner), body_source_map(self.db, self.owner));
        let (root, start) = (self.file.syntax(), self.name.text_range().start());
        // A variable is not visible in its own value.
        let is_being_declared = |local: LocalId| {
            let mut around = node_at(&root, map.local(local).range).ancestors();
            let statement =
                around.find(|it| matches!(it.kind(), SyntaxKind::LetStmt | SyntaxKind::AssignStmt));
            body[local].kind == LocalKind::Variable
                && statement.is_some_and(|it| it.text_range().contains_range(node.text_range()))
        };
        let visible: Vec<_> =
            map.locals_in_scope(start).filter(|&it| !is_being_declared(it)).collect();
        for local in visible.into_iter().rev() {
            self.symbol(body[local].name, Symbol::Local(self.owner, local));
        }
    }

    fn nested_functions(&mut self, node: &SyntaxNode) {
        let (root, map) = (self.file.syntax(), body_source_map(self.db, self.owner));
        for (id, closure) in body(self.db, self.owner).closures.iter().rev() {
            let Some(name) = closure.name else { continue };
            let declared = map.closure(id).range;
            let block = node_at(&root, declared).parent();
            if declared.end() < node.text_range().start()
                && block.is_some_and(|it| it.text_range().contains_range(node.text_range()))
            {
                self.symbol(name, Symbol::NestedFunction(self.owner, id));
            }
        }
    }

    fn module_names(&mut self, fits: impl Fn(Definition) -> bool) {
        for (name, definition) in module_scope(self.db, self.file.module).entries(self.db) {
            if fits(definition) && !self.is_declared_later(definition) {
                self.symbol(name, Symbol::Definition(definition));
            }
        }
    }

    /// A top-level binding is visible only below its statement.
    fn is_declared_later(&self, definition: Definition) -> bool {
        let Definition::Global(global) = definition else { return false };
        let end = leaf_hir::global_source(self.db, global).whole.range.end();
        global.module(self.db) == self.file.module && self.name.text_range().start() < end
    }

    /// The type parameters of the declarations around, and `Self`.
    fn contextual_types(&mut self, node: &SyntaxNode) {
        use SyntaxKind::{EnumDecl, FnDecl, InterfaceDecl, StructDecl, TypeAlias};
        for around in node.ancestors() {
            if matches!(around.kind(), FnDecl | TypeAlias | StructDecl | EnumDecl | InterfaceDecl) {
                let lists = around.children().filter_map(ast::GenericParamList::cast);
                for name in lists.flat_map(|list| list.params()).filter_map(|param| param.name()) {
                    self.push(item(name.text(), Kind::TYPE_PARAMETER));
                }
            }
            if matches!(around.kind(), StructDecl | EnumDecl | InterfaceDecl) {
                self.keywords(&["Self"]);
            }
        }
    }

    /// How this file can name a type: by itself, under an alias, or through its module.
    fn spelling(&self, def: TypeDef) -> String {
        let entries = module_scope(self.db, self.file.module).entries(self.db);
        let name_of =
            |wanted| -> Option<Name> { entries.iter().find(|it| it.1 == wanted).map(|it| it.0) };
        match (name_of(Definition::Type(def)), name_of(Definition::Module(def.module(self.db)))) {
            (Some(name), _) => name.to_string(),
            (None, Some(module)) => format!("{module}.{}", def.name(self.db)),
            (None, None) => def.name(self.db).to_string(),
        }
    }
}
