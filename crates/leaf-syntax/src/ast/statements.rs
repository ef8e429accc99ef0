//! Bodies and statements.

use super::{
    AstNode, BinaryOp, EnumDecl, Expr, FnDecl, InterfaceDecl, Name, Pat, StructDecl, TestDecl,
    Type, TypeAlias, UseDecl, Visibility, choice, node, token, token_where,
};
use crate::{SyntaxKind, SyntaxToken};

choice! {
    /// What a file or a body holds. Of the declarations, only a function belongs in a body; the
    /// parser reports the others there.
    Stmt {
        Expr(Expr),
        Assign(AssignStmt),
        Let(LetStmt),
        While(WhileStmt),
        For(ForStmt),
        StepFor(StepForStmt),
        Fallthrough(FallthroughStmt),
        Fn(FnDecl),
        Use(UseDecl),
        Struct(StructDecl),
        Enum(EnumDecl),
        Interface(InterfaceDecl),
        TypeAlias(TypeAlias),
        Test(TestDecl),
    }
}

node! {
    /// `Stmt*`: any body, whether inline or not. The `end` belongs to the node around it.
    Block {
        statements: all Stmt,
    }
}

impl Block {
    /// Whether the block has no statement, and no comment below its header.
    pub fn is_blank(&self) -> bool {
        if !self.range().is_empty() {
            return false;
        }
        // An empty block sits directly after its header, and may be the last child of a branch.
        let mut following = self.0.ancestors().find_map(|node| node.next_sibling_or_token());
        let mut below_header = false;
        while let Some(trivia) = following.filter(|element| element.kind().is_trivia()) {
            if below_header && trivia.kind() == SyntaxKind::Comment {
                return false;
            }
            below_header |= trivia.as_token().is_some_and(|token| token.text().contains('\n'));
            following = trivia.next_sibling_or_token();
        }
        true
    }
}

node! {
    /// `('pub' | 'pkg')? 'mut'? Pat (':' Type)? '=' Expr`, with at least one of the optional parts.
    /// It always declares.
    LetStmt {
        pat: first Pat,
        ty: first Type,
    }
}

impl LetStmt {
    pub fn value(&self) -> Option<Expr> {
        // A function type passes for an expression too, so the annotation must be skipped.
        self.0.children().filter(|node| !Type::can_cast(node.kind())).find_map(Expr::cast)
    }

    pub fn visibility(&self) -> Visibility {
        super::items::visibility(&self.0)
    }

    pub fn is_mut(&self) -> bool {
        token(&self.0, SyntaxKind::MutKw).is_some()
    }
}

node! {
    /// `Expr ('=' | '+=' | ...) Expr`. The target may be any expression: `(a, xs[i])` is a
    /// tuple, `[a, ...rest]` a list and `{a, b}` a map, and lowering decides what each part means.
    AssignStmt {
        target: first Expr,
        value: second Expr,
    }
}

impl AssignStmt {
    pub fn op_token(&self) -> Option<SyntaxToken> {
        token_where(&self.0, SyntaxKind::is_assignment)
    }

    /// The operator of a compound assignment; `None` for a plain `=`.
    pub fn op(&self) -> Option<BinaryOp> {
        BinaryOp::from_compound_assignment(self.op_token()?.kind())
    }
}

node! {
    /// `'@' Name`
    Label {
        name: token Name,
    }
}

node! {
    /// `Label? 'while' Expr Block 'end'?`
    WhileStmt {
        label: first Label,
        condition: first Expr,
        body: first Block,
    }
}

node! {
    /// `Label? 'for' 'mut'? Pat 'in' Expr Block 'end'?`. In `for i, x in`, the pattern is a tuple.
    ForStmt {
        label: first Label,
        pat: first Pat,
        iterable: first Expr,
        body: first Block,
    }
}

impl ForStmt {
    pub fn is_mut(&self) -> bool {
        token(&self.0, SyntaxKind::MutKw).is_some()
    }
}

node! {
    /// `Label? 'for' Stmt ';' Expr ';' Stmt Block 'end'?`
    StepForStmt {
        label: first Label,
        init: first Stmt,
        body: first Block,
    }
}

impl StepForStmt {
    pub fn condition(&self) -> Option<Expr> {
        match self.0.children().filter_map(Stmt::cast).nth(1)? {
            Stmt::Expr(condition) => Some(condition),
            _ => None,
        }
    }

    pub fn step(&self) -> Option<Stmt> {
        self.0.children().filter_map(Stmt::cast).nth(2)
    }
}

node! {
    /// `'fallthrough'`
    FallthroughStmt
}
