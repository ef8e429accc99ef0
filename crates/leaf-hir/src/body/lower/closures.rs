//! Parameters, lambdas and nested functions, and what they capture.

use leaf_diagnostics::TextRange;
use leaf_syntax::{AstNode, ast};

use super::patterns::Binder;
use super::scopes::{Binding, Declaration};
use super::{Frame, Lowering, UNFINISHED, Usage, keyword_range};
use crate::items::param_name;
use crate::{
    Closure, ClosureId, ClosureParam, Expr, ExprId, GenericOwner, Generics, LocalId, LocalKind,
    Name, PatternId,
};

impl Lowering<'_> {
    /// Where `self` is not allowed, that has been reported, and its uses are not.
    pub(super) fn self_param(
        &mut self,
        list: &ast::ParamList,
        is_allowed: bool,
    ) -> Option<LocalId> {
        let param = list.self_param()?;
        let name = Name::new("self");
        let local = is_allowed.then(|| {
            let (is_mut, mut_position) = (param.is_mut(), Some(param.range().start()));
            let range = param.name().map_or(param.range(), |name| name.range());
            self.alloc_local(
                name,
                range,
                Declaration { kind: LocalKind::SelfParam, is_mut, mut_position },
            )
        });
        self.scopes.bind(name, local.map_or(Binding::Poisoned, Binding::Local));
        local
    }

    pub(super) fn params(&mut self, list: &ast::ParamList) -> Vec<PatternId> {
        let mut binder = Binder::new(Declaration::immutable(LocalKind::Param));
        let patterns = list.params().map(|param| {
            binder.declaration.is_mut = param.is_mut();
            binder.declaration.mut_position = Some(param.range().start());
            self.required_pattern(param.pat(), param.range(), &mut binder)
        });
        let patterns = patterns.collect();
        self.declare_bound(binder);
        patterns
    }

    pub(super) fn lambda(&mut self, lambda: &ast::LambdaExpr) -> ExprId {
        let keyword = keyword_range(lambda.syntax());
        let closure = self.alloc_closure(None, keyword);
        self.fill_closure(
            closure,
            lambda.param_list(),
            lambda.result_type(),
            lambda.body(),
            lambda.range(),
        );
        self.alloc_named(Expr::Lambda(closure), lambda.range(), keyword)
    }

    pub(super) fn nested_function(&mut self, decl: &ast::FnDecl) -> ClosureId {
        let name = Name::or_missing(decl.name());
        let name_range = decl.name().map_or(keyword_range(decl.syntax()), |name| name.range());
        let closure = self.alloc_closure(Some(name), name_range);
        if !name.is_missing() {
            self.declare(name, name_range, Binding::Function(closure));
        }
        let outer_type_params = self.resolver.type_params.len();
        let owner = GenericOwner::NestedFunction(self.owner, closure);
        let generics =
            self.resolver.lower_generics(owner, decl.generic_params(), decl.where_clause());
        self.body.closures[closure].generics = generics;
        self.body.closures[closure].is_generator = decl.is_generator();
        self.fill_closure(
            closure,
            decl.param_list(),
            decl.result_type(),
            decl.body(),
            decl.range(),
        );
        self.resolver.type_params.truncate(outer_type_params);
        closure
    }

    fn alloc_closure(&mut self, name: Option<Name>, range: TextRange) -> ClosureId {
        let closure = self.body.closures.alloc(Closure {
            name,
            parent: self.frame.closure,
            generics: Generics::default(),
            params: Vec::new(),
            is_variadic: false,
            result: None,
            is_generator: false,
            body: UNFINISHED,
            captures: Vec::new(),
        });
        self.map.closures.insert(closure, range);
        closure
    }

    fn fill_closure(
        &mut self,
        closure: ClosureId,
        params: Option<ast::ParamList>,
        result: Option<ast::Type>,
        block: Option<ast::Block>,
        range: TextRange,
    ) {
        let frame = Frame {
            closure: Some(closure),
            is_generator: self.body[closure].is_generator,
            is_named: self.frame.is_named || self.body[closure].name.is_some(),
            is_inside_loop: self.frame.is_inside_loop || self.innermost_loop().is_some(),
            ..Frame::default()
        };
        let outer_frame = std::mem::replace(&mut self.frame, frame);
        self.in_scope(range, |this| {
            if let Some(list) = params {
                this.closure_params(closure, &list);
            }
            this.body.closures[closure].result = result.map(|ty| this.resolver.lower_type(&ty));
            this.body.closures[closure].body = this.block(block, range, Usage::Result);
        });
        self.frame = outer_frame;
    }

    fn closure_params(&mut self, closure: ClosureId, list: &ast::ParamList) {
        if let Some(param) = list.self_param() {
            self.resolver.report_stray_self_param(&param);
            self.self_param(list, false);
        }
        let patterns = self.params(list);
        let is_lambda = self.body[closure].name.is_none();
        for (index, (param, &pattern)) in list.params().zip(&patterns).enumerate() {
            let is_inferred = is_lambda && param.ty().is_none();
            let ty = (!is_inferred)
                .then(|| self.resolver.param_type(&param, index + 1 == patterns.len()));
            let closure = &mut self.body.closures[closure];
            closure.params.push(ClosureParam { name: param_name(&param), pattern, ty });
            closure.is_variadic = param.is_variadic();
        }
    }

    /// Notes that `user`, and each closure between it and the local's declaration, needs `local`.
    /// Returns whether that is news.
    pub(super) fn capture(&mut self, mut user: Option<ClosureId>, local: LocalId) -> bool {
        let mut is_news = false;
        while let Some(closure) = user
            && user != self.body[local].closure
            && self.captures.insert((closure, local))
        {
            self.body.locals[local].is_captured = true;
            self.body.closures[closure].captures.push(local);
            user = self.body[closure].parent;
            is_news = true;
        }
        is_news
    }

    /// A closure that mentions a nested function makes it, and so needs all that it captures.
    /// That is known only at the end, since a function may be mentioned inside itself.
    pub(super) fn propagate_captures(&mut self) {
        let mentions = std::mem::take(&mut self.function_mentions);
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &(user, function) in &mentions {
                for local in self.body[function].captures.clone() {
                    has_changed |= self.capture(Some(user), local);
                }
            }
        }
        for closure in self.body.closures.values_mut() {
            closure.captures.sort_by_key(|local| local.into_raw());
        }
    }
}
