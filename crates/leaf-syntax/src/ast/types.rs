//! Types.
//!
//! The parser cannot tell `List[int?].new()` from an index, so it reads both as expressions. These
//! views therefore also fit the expressions that look like types, and [`Expr::as_type`] gives one.

use rowan::ast::support::children;

use super::{AstNode, Expr, IndexExpr, Name, Path, ResultType, child, choice, name, node};
use crate::{Leaf, SyntaxKind, SyntaxNode, TextRange};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Path(PathType),
    Option(OptionType),
    Paren(ParenType),
    Tuple(TupleType),
    Fn(FnType),
    Error(ErrorType),
}

impl AstNode for Type {
    type Language = Leaf;

    /// Holds only for nodes that were parsed as types, so that an annotation and a value can be
    /// told apart among the children of one node.
    fn can_cast(kind: SyntaxKind) -> bool {
        use SyntaxKind::{ErrorType, FnType, OptionType, ParenType, PathType, TupleType};
        matches!(kind, PathType | OptionType | ParenType | TupleType | FnType | ErrorType)
    }

    fn cast(node: SyntaxNode) -> Option<Type> {
        if Type::can_cast(node.kind()) { Type::view(node) } else { None }
    }

    fn syntax(&self) -> &SyntaxNode {
        match self {
            Type::Path(PathType(node))
            | Type::Option(OptionType(node))
            | Type::Paren(ParenType(node))
            | Type::Tuple(TupleType(node))
            | Type::Fn(FnType(node))
            | Type::Error(ErrorType(node)) => node,
        }
    }
}

impl Type {
    pub fn range(&self) -> TextRange {
        self.syntax().text_range()
    }

    fn view(node: SyntaxNode) -> Option<Type> {
        Some(match node.kind() {
            kind if PathType::can_cast(kind) => Type::Path(PathType(node)),
            kind if OptionType::can_cast(kind) => Type::Option(OptionType(node)),
            kind if ParenType::can_cast(kind) => Type::Paren(ParenType(node)),
            kind if TupleType::can_cast(kind) => Type::Tuple(TupleType(node)),
            kind if FnType::can_cast(kind) => Type::Fn(FnType(node)),
            kind if ErrorType::can_cast(kind) => Type::Error(ErrorType(node)),
            _ => return None,
        })
    }
}

impl Expr {
    /// This expression as a type, if all of it can be read as one.
    pub fn as_type(&self) -> Option<Type> {
        if self.is_type() { Type::view(self.syntax().clone()) } else { None }
    }

    fn is_type(&self) -> bool {
        match self {
            Expr::Name(_) | Expr::Field(_) => self.is_path(),
            Expr::Index(index) => {
                index.base().is_some_and(|base| base.is_path())
                    && index.args().all(|arg| arg.is_type())
            }
            Expr::Try(_) | Expr::Paren(_) | Expr::Tuple(_) => {
                children::<Expr>(self.syntax()).all(|part| part.is_type())
            }
            Expr::FnType(_) | Expr::Error(_) => true,
            _ => false,
        }
    }

    fn is_path(&self) -> bool {
        match self {
            Expr::Name(_) => true,
            Expr::Field(field) => {
                field.name().is_some() && field.base().is_some_and(|base| base.is_path())
            }
            _ => false,
        }
    }
}

node! {
    /// `Path TypeArgList?`, which includes `Self` and `never`.
    PathType | NameExpr | FieldExpr | IndexExpr
}

impl PathType {
    pub fn segments(&self) -> Vec<Name> {
        if let Some(path) = child::<Path>(&self.0) {
            return path.segments().collect();
        }
        let prefixes = std::iter::successors(Some(self.0.clone()), SyntaxNode::first_child);
        let mut segments: Vec<Name> = prefixes.filter_map(|prefix| name(&prefix)).collect();
        segments.reverse();
        segments
    }

    /// Empty when there are no brackets.
    pub fn args(&self) -> Vec<Type> {
        if let Some(index) = IndexExpr::cast(self.0.clone()) {
            let unreadable = |arg: &Expr| Type::Error(ErrorType(arg.syntax().clone()));
            return index.args().map(|arg| arg.as_type().unwrap_or(unreadable(&arg))).collect();
        }
        child::<TypeArgList>(&self.0).map_or_else(Vec::new, |list| list.types().collect())
    }
}

node! {
    /// `'[' Type,+ ']'`
    TypeArgList {
        types: all Type,
    }
}

node! {
    /// `Type '?'`
    OptionType | TryExpr
}

impl OptionType {
    pub fn ty(&self) -> Option<Type> {
        self.0.children().find_map(Type::view)
    }
}

node! {
    /// `'(' Type ')'`
    ParenType | ParenExpr
}

impl ParenType {
    pub fn ty(&self) -> Option<Type> {
        self.0.children().find_map(Type::view)
    }
}

node! {
    /// `'(' Type,* ')'`. With no elements, it is `()`.
    TupleType | TupleExpr
}

impl TupleType {
    pub fn elements(&self) -> impl Iterator<Item = Type> + use<> {
        self.0.children().filter_map(Type::view)
    }
}

node! {
    /// `'fn' '(' FnTypeParam,* ')' ResultType?`
    FnType {
        params: all FnTypeParam,
    }
}

impl FnType {
    /// `None` means `()`.
    pub fn result_type(&self) -> Option<Type> {
        child::<ResultType>(&self.0)?.ty()
    }
}

choice! {
    FnTypeParam {
        Fixed(Type),
        Variadic(VariadicType),
    }
}

node! {
    /// `'...' Type`, last among the parameters of a function type.
    VariadicType {
        ty: first Type,
    }
}

node! {
    /// Stands where a type is missing or makes no sense.
    ErrorType | ErrorExpr
}
