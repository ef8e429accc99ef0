//! Lowering written types and type parameters.

use leaf_diagnostics::TextRange;
use leaf_syntax::ast;

use super::{Resolver, Wanted};
use crate::scope::Lookup;
use crate::{
    Definition, EnumId, GenericOwner, Generics, Name, Referent, TypeDef, TypeParam, TypeParamId,
    TypeRef, TypeRefId, WhereClause, codes, definition_span, type_data,
};

impl Resolver<'_> {
    pub(crate) fn alloc_type(&mut self, ty: TypeRef, range: TextRange) -> TypeRefId {
        let id = self.types.alloc(ty);
        self.type_spans.insert(id, self.span(range));
        id
    }

    /// An absent type is a syntax error in the node at `parent`.
    pub(crate) fn required_type(&mut self, ty: Option<ast::Type>, parent: TextRange) -> TypeRefId {
        match ty {
            Some(ty) => self.lower_type(&ty),
            None => self.alloc_type(TypeRef::Error, parent),
        }
    }

    /// A variadic parameter that is not last is a syntax error, and has no type to speak of.
    pub(crate) fn param_type(&mut self, param: &ast::Param, is_last: bool) -> TypeRefId {
        self.required_type(param.ty().filter(|_| is_last || !param.is_variadic()), param.range())
    }

    pub(crate) fn lower_type(&mut self, ty: &ast::Type) -> TypeRefId {
        let lowered = match ty {
            ast::Type::Path(path) => {
                let segments = path.segments();
                let head = self.type_path(&segments, Wanted::Type);
                let args = self.lower_types(path.args());
                self.apply(head, args, ty.range())
            }
            ast::Type::Option(option) => TypeRef::Named {
                def: TypeDef::Enum(self.lang.option),
                args: Box::new([self.required_type(option.ty(), ty.range())]),
            },
            ast::Type::Paren(paren) => return self.required_type(paren.ty(), ty.range()),
            ast::Type::Tuple(tuple) => TypeRef::Tuple(self.lower_types(tuple.elements())),
            ast::Type::Fn(function) => self.function_type(function),
            ast::Type::Error(_) => TypeRef::Error,
        };
        self.alloc_type(lowered, ty.range())
    }

    pub(crate) fn lower_types(
        &mut self,
        types: impl IntoIterator<Item = ast::Type>,
    ) -> Box<[TypeRefId]> {
        types.into_iter().map(|ty| self.lower_type(&ty)).collect()
    }

    fn function_type(&mut self, function: &ast::FnType) -> TypeRef {
        let mut is_variadic = false;
        let params = function.params().map(|param| {
            is_variadic = matches!(param, ast::FnTypeParam::Variadic(_));
            match param {
                ast::FnTypeParam::Fixed(ty) => self.lower_type(&ty),
                ast::FnTypeParam::Variadic(rest) => self.required_type(rest.ty(), rest.range()),
            }
        });
        let params = params.collect();
        let result = function.result_type().map(|ty| self.lower_type(&ty));
        TypeRef::Function { params, is_variadic, result }
    }

    /// Gives a type without arguments those written after it.
    pub(crate) fn apply(
        &mut self,
        head: TypeRef,
        args: Box<[TypeRefId]>,
        range: TextRange,
    ) -> TypeRef {
        match head {
            TypeRef::Named { def, args: earlier } if earlier.is_empty() => {
                TypeRef::Named { def, args }
            }
            TypeRef::Tuple(_) if args.is_empty() => {
                let message = "`Tuple` needs the types of its elements, as in `Tuple[int, str]`";
                self.report(self.error(codes::WRONG_TYPE_BRACKETS, range, message));
                TypeRef::Error
            }
            TypeRef::Tuple(earlier) if earlier.is_empty() => TypeRef::Tuple(args),
            TypeRef::Error => TypeRef::Error,
            head if args.is_empty() => head,
            _ => {
                let text = &self.module.text(self.db)[range];
                let head = text.rsplit_once('[').map_or(text, |(head, _)| head);
                let message = format!("`{head}` takes no type arguments");
                self.report(self.error(codes::WRONG_TYPE_BRACKETS, range, message));
                TypeRef::Error
            }
        }
    }

    /// The type that `Name` or `module.Name` stands for, without arguments.
    pub(crate) fn type_path(&mut self, segments: &[ast::Name], wanted: Wanted) -> TypeRef {
        let Some((first, rest)) = segments.split_first() else { return TypeRef::Error };
        let name = Name::of(first);
        if rest.is_empty()
            && let Some(ty) = self.contextual_type(first, name)
        {
            return ty;
        }
        let (accept, wanted): (fn(Definition) -> bool, _) = match rest {
            [] => (Definition::is_type, wanted),
            _ => (Definition::is_qualifier, Wanted::TypeQualifier),
        };
        let mut lookup = self.lookup_where(name, accept);
        if lookup == Lookup::Missing {
            if let Some(ty) = built_in_type(name).filter(|_| rest.is_empty()) {
                return ty;
            }
            lookup = self.lookup_where(name, |_| true);
        }
        let mut found = self.expect_found(lookup, first, wanted, Vec::new);
        let mut last = first;
        for segment in rest {
            found = match found {
                Some(parent @ (Definition::Module(_) | Definition::Type(_))) => {
                    self.member(parent, segment)
                }
                _ => break,
            };
            last = segment;
        }
        match found {
            Some(Definition::Type(def)) => self.declared_type(def),
            Some(other) => {
                self.report_not_a_type(last, other);
                TypeRef::Error
            }
            None => TypeRef::Error,
        }
    }

    /// `Self` or a type parameter.
    pub(crate) fn contextual_type(&mut self, written: &ast::Name, name: Name) -> Option<TypeRef> {
        if let Some(param) = self.type_param(name) {
            self.refer(written, Referent::TypeParam(param));
            return Some(TypeRef::Param(param));
        }
        if written.token().kind() != leaf_syntax::SyntaxKind::SelfTypeKw {
            return None;
        }
        Some(self.self_type.map(TypeRef::SelfType).unwrap_or_else(|| {
            let message = "`Self` has a meaning only inside a struct, enum or interface";
            let error = self.error(codes::SELF_OUTSIDE_METHOD, written.range(), message);
            self.report(error.with_help("write the name of the type"));
            TypeRef::Error
        }))
    }

    pub(crate) fn declared_type(&self, def: TypeDef) -> TypeRef {
        let primitive = match def {
            TypeDef::Struct(id) => self.lang.as_primitive(id),
            _ => None,
        };
        primitive.map_or(TypeRef::Named { def, args: Box::default() }, TypeRef::Primitive)
    }

    /// The enum that a type stands for, through `Self` and aliases. Only for use in a body, since
    /// it reads signatures.
    pub(crate) fn as_enum(&self, ty: &TypeRef) -> Option<EnumId> {
        let (TypeRef::Named { def, .. } | TypeRef::SelfType(def)) = ty else { return None };
        let mut def = *def;
        let mut seen = Vec::new();
        while matches!(def, TypeDef::Alias(_)) && !seen.contains(&def) {
            seen.push(def);
            let alias = type_data(self.db, def);
            let TypeRef::Named { def: aliased, .. } = alias.types[alias.aliased?] else {
                return None;
            };
            def = aliased;
        }
        if let TypeDef::Enum(id) = def { Some(id) } else { None }
    }

    /// Brings the parameters into scope, and leaves them there.
    pub(crate) fn lower_generics(
        &mut self,
        owner: GenericOwner,
        list: Option<ast::GenericParamList>,
        where_clause: Option<ast::WhereClause>,
    ) -> Generics {
        let written: Vec<_> = list.iter().flat_map(ast::GenericParamList::params).collect();
        for (param, index) in written.iter().zip(0..) {
            let name = Name::or_missing(param.name());
            if !name.is_missing() && self.type_param(name).is_some_and(|p| p.owner == owner) {
                let message = format!("the type parameter `{name}` is declared twice");
                self.report(self.error(codes::DUPLICATE_DEFINITION, param.range(), message));
            }
            self.type_params.push((name, TypeParamId { owner, index }));
        }
        let params = written.iter().map(|param| TypeParam {
            name: Name::or_missing(param.name()),
            is_covariant: param.is_covariant(),
            bounds: self.bounds(param.bounds()),
            default: param.default().map(|ty| self.lower_type(&ty)),
        });
        let params = params.collect();
        let predicates = where_clause.iter().flat_map(ast::WhereClause::predicates);
        let where_clauses = predicates.map(|predicate| WhereClause {
            subject: self.required_type(predicate.ty(), predicate.range()),
            bounds: self.bounds(predicate.bounds()),
        });
        Generics { params, where_clauses: where_clauses.collect() }
    }

    fn bounds(&mut self, bounds: Option<ast::Bounds>) -> Vec<TypeRefId> {
        self.lower_types(bounds.iter().flat_map(ast::Bounds::types)).into()
    }

    fn report_not_a_type(&mut self, written: &ast::Name, found: Definition) {
        let name = written.text();
        let message = format!("`{name}` is {}, not a type", found.description());
        let mut error = self.error(codes::NOT_A_TYPE, written.range(), message);
        error = match found {
            Definition::Variant(_) if name == "None" => {
                error.with_help("the type with no information is `()`, and `T?` may be `None`")
            }
            Definition::Variant(variant) => error.with_help(format!(
                "its type is `{}`, and one with a payload is built as `{name}(...)`",
                variant.owner.name(self.db)
            )),
            Definition::Module(_) => {
                error.with_help(format!("name a type inside it: `{name}.Name`"))
            }
            _ => error.with_secondary(definition_span(self.db, found), "declared here"),
        };
        self.report(error);
    }
}

/// The types that have a name but no declaration.
pub(crate) fn built_in_type(name: Name) -> Option<TypeRef> {
    match name.as_str() {
        "never" => Some(TypeRef::Never),
        "Tuple" => Some(TypeRef::Tuple(Box::default())),
        _ => None,
    }
}
