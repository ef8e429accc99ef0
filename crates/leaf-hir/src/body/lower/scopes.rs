//! The local names in scope at the point being lowered.

use la_arena::Idx;
use leaf_diagnostics::{TextRange, TextSize};
use rustc_hash::FxHashMap;

use super::Lowering;
use super::conditions::PendingJoin;
use crate::body::source_map::LocalSource;
use crate::{ClosureId, Local, LocalId, LocalKind, Name, Stmt, codes};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Binding {
    Local(LocalId),
    Function(ClosureId),
    /// Bound on both sides of an `||`.
    Joined(Idx<PendingJoin>),
    /// Bound, at this range, on only one side of an `||`.
    OneSided(TextRange),
    /// Its declaration was an error, which has been reported.
    Poisoned,
}

/// A stack of bindings, with an index so that a lookup does not search it.
#[derive(Default)]
pub(super) struct Scopes {
    entries: Vec<Entry>,
    innermost: FxHashMap<Name, usize>,
    /// Where the entries of the innermost scope start.
    start: usize,
    /// How many scopes are open. A module's top level is outside them all.
    depth: usize,
}

struct Entry {
    name: Name,
    binding: Binding,
    /// The entry of the same name that this one hides.
    hidden: Option<usize>,
}

impl Scopes {
    pub(super) fn get(&self, name: Name) -> Option<Binding> {
        self.innermost.get(&name).map(|&index| self.entries[index].binding)
    }

    pub(super) fn bind(&mut self, name: Name, binding: Binding) {
        let hidden = self.innermost.insert(name, self.entries.len());
        self.entries.push(Entry { name, binding, hidden });
    }

    pub(super) fn names(&self) -> Vec<Name> {
        self.entries.iter().map(|entry| entry.name).collect()
    }

    /// A point to which [`Scopes::unbind_since`] can return.
    pub(super) fn mark(&self) -> usize {
        self.entries.len()
    }

    /// Removes the bindings made since `mark`, and yields them from the newest back.
    pub(super) fn unbind_since(&mut self, mark: usize) -> impl Iterator<Item = (Name, Binding)> {
        self.entries.drain(mark..).rev().map(|Entry { name, binding, hidden }| {
            match hidden {
                Some(hidden) => self.innermost.insert(name, hidden),
                None => self.innermost.remove(&name),
            };
            (name, binding)
        })
    }

    fn in_innermost_scope(&self, name: Name) -> Option<Binding> {
        let index = *self.innermost.get(&name)?;
        (index >= self.start).then(|| self.entries[index].binding)
    }
}

/// How a new local is declared.
#[derive(Clone, Copy)]
pub(super) struct Declaration {
    pub(super) kind: LocalKind,
    pub(super) is_mut: bool,
    /// Where `mut` would go.
    pub(super) mut_position: Option<TextSize>,
}

impl Declaration {
    /// For what a pattern binds, which can never be `mut`.
    pub(super) fn immutable(kind: LocalKind) -> Declaration {
        Declaration { kind, is_mut: false, mut_position: None }
    }
}

impl Lowering<'_> {
    /// Runs `lower` in a new scope that ends with `range`.
    pub(super) fn in_scope<T>(
        &mut self,
        range: TextRange,
        lower: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mark = self.scopes.mark();
        let outer_start = std::mem::replace(&mut self.scopes.start, mark);
        self.scopes.depth += 1;
        let result = lower(self);
        self.scopes.depth -= 1;
        self.scopes.start = outer_start;
        for (_, binding) in self.scopes.unbind_since(mark) {
            if let Binding::Local(local) = binding {
                let scope = &mut self.map.locals[local].scope;
                *scope = scope.cover_offset(range.end());
            }
        }
        result
    }

    /// Makes a local, without bringing it into scope.
    pub(super) fn alloc_local(
        &mut self,
        name: Name,
        range: TextRange,
        how: Declaration,
    ) -> LocalId {
        let local = self.body.locals.alloc(Local {
            name,
            kind: how.kind,
            is_mut: how.is_mut,
            closure: self.frame.closure,
            is_captured: false,
            is_reassigned: false,
            is_read: false,
        });
        let scope = TextRange::empty(range.end());
        self.map
            .locals
            .insert(local, LocalSource { name: range, mut_position: how.mut_position, scope });
        local
    }

    /// Binds a name that the innermost scope must not have declared yet.
    pub(super) fn declare(&mut self, name: Name, range: TextRange, binding: Binding) {
        if let Some(first) =
            self.scopes.in_innermost_scope(name).and_then(|b| self.binding_range(b))
            && !self.is_at_top_level()
        {
            let message = format!("`{name}` is declared twice in this scope");
            let error = (self.resolver.error(codes::DUPLICATE_BINDING, range, message))
                .with_label("declared again here")
                .with_secondary(self.resolver.span(first), "first declared here")
                .with_help(format!(
                    "use another name, or assign to a `mut` one with `{name} = value`"
                ));
            self.resolver.report(error);
        }
        self.scopes.bind(name, binding);
    }

    pub(super) fn binding_range(&self, binding: Binding) -> Option<TextRange> {
        match binding {
            Binding::Local(local) => Some(self.map.locals[local].name),
            Binding::Function(closure) => Some(self.map.closures[closure]),
            Binding::Joined(join) => Some(self.joins[join].range),
            Binding::OneSided(range) => Some(range),
            Binding::Poisoned => None,
        }
    }

    /// Whether a declaration here is one of the module's, and so checked with its item tree.
    pub(super) fn is_at_top_level(&self) -> bool {
        self.scopes.depth == 0
    }

    /// Shows, beside each unknown name, a local of that name that is out of scope there.
    pub(super) fn point_at_namesakes(&mut self) {
        if self.resolver.unexplained_names.is_empty() {
            return;
        }
        let locals = self.body.locals.iter().map(|(id, local)| (local.name, self.map.local(id)));
        let closures = self.body.closures.iter();
        let functions =
            closures.filter_map(|(id, closure)| Some((closure.name?, self.map.closure(id))));
        let declared: FxHashMap<_, _> = locals.rev().chain(functions).collect();
        for (index, name) in std::mem::take(&mut self.resolver.unexplained_names) {
            let Some(&declaration) = declared.get(&name) else { continue };
            let used = self.resolver.diagnostics[index].primary.span;
            let is_in_own_value = self.body.stmts.values().any(|stmt| {
                matches!(*stmt, Stmt::Let { pattern, value, .. }
                    if self.map.patterns[pattern].contains_range(declaration.range)
                        && self.map.exprs[value].contains_range(used.range))
            });
            self.resolver.diagnostics[index] = if is_in_own_value
                || declaration.range.start() > used.range.start()
            {
                let message = format!("`{name}` is used before its declaration");
                (self.resolver.error(codes::USED_BEFORE_DECLARATION, used.range, message))
                    .with_secondary(declaration, "declared here")
                    .with_help("a variable is visible after its statement, and a nested `fn` from its line on")
            } else {
                let message = format!("`{name}` is not in scope here");
                (self.resolver.error(codes::UNKNOWN_NAME, used.range, message))
                    .with_secondary(
                        declaration,
                        "this one is visible only in its own block or branch",
                    )
                    .with_help(
                        "to use a value after a block, declare its variable before the block",
                    )
            };
        }
    }
}
