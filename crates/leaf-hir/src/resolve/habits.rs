//! Names that other languages have and Leaf does not, with what to write instead.

use leaf_diagnostics::{Diagnostic, Span, TextRange};
use leaf_syntax::{AstNode, ast};

/// What to write in place of a name that resolves to nothing.
pub(crate) struct Hint {
    /// A clause that completes the error's message.
    pub(crate) advice: String,
    pub(crate) fix: Option<(TextRange, String)>,
}

impl Hint {
    pub(crate) fn add_to(self, mut error: Diagnostic) -> Diagnostic {
        error.message = format!("{}; {}", error.message, self.advice);
        let Some((range, replacement)) = self.fix else { return error };
        let verb = if range.is_empty() { "add" } else { "write" };
        let span = Span { file: error.primary.span.file, range };
        error.with_fix(format!("{verb} `{}`", replacement.trim_end()), span, replacement)
    }

    fn rewrite(range: TextRange, replacement: impl Into<String>) -> Hint {
        let replacement = replacement.into();
        Hint { advice: format!("Leaf writes `{replacement}`"), fix: Some((range, replacement)) }
    }

    fn advise(advice: impl Into<String>) -> Hint {
        Hint { advice: advice.into(), fix: None }
    }
}

pub(crate) fn value_habit(written: &ast::Name) -> Option<Hint> {
    let replacement = match &*written.text() {
        "null" | "nil" | "NULL" | "nullptr" | "undefined" | "none" | "Nothing" => "None",
        "True" | "TRUE" => "true",
        "False" | "FALSE" => "false",
        "this" => "self",
        "pass" => "()",
        "some" | "Just" => "Some",
        "puts" | "echo" | "printf" | "Println" => "println",
        "console" | "fmt" | "System" => return Some(Hint::advise("Leaf prints with `println(x)`")),
        "Math" | "math" => {
            return Some(Hint::advise(
                "in Leaf numbers have methods, as in `x.sqrt()` and `float.PI`",
            ));
        }
        "input" if call_of(written).is_some() => {
            return Some(Hint::advise(
                "Leaf reads a line with `io.readLine()`, after `use std.io`",
            ));
        }
        "try" | "finally" => {
            return Some(Hint::advise("Leaf has no exceptions: a failure is a `Result`"));
        }
        "throw" | "raise" => {
            return Some(Hint::advise(
                "Leaf has no exceptions: `return Err(e)`, or `panic(message)`",
            ));
        }
        _ => return call_habit(written),
    };
    Some(Hint::rewrite(written.range(), replacement))
}

/// A call of a function that in Leaf is a method or an operator.
pub(crate) fn call_habit(written: &ast::Name) -> Option<Hint> {
    let name = written.text();
    let call = call_of(written)?;
    let args: Vec<ast::Arg> = call.arg_list()?.args().collect();
    let [ast::Arg::Positional(first), rest @ ..] = args.as_slice() else { return None };
    let first = as_operand(first);
    let rest: Vec<String> = rest.iter().map(|arg| arg.syntax().to_string()).collect();
    let method = match &*name {
        "range" => {
            return Some(match &args[1..] {
                [] => Hint::rewrite(call.range(), format!("0..{first}")),
                [ast::Arg::Positional(end)] => {
                    Hint::rewrite(call.range(), format!("{first}..{}", as_operand(end)))
                }
                _ => Hint::advise("Leaf writes `(start..end).step(n)`"),
            });
        }
        "len" | "length" | "size" | "strlen" => "len",
        "str" | "string" | "String" | "toString" => "toString",
        "int" if first.starts_with('"') => "parseInt",
        "float" if first.starts_with('"') => "parseFloat",
        "int" => "toInt",
        "uint" => "toUint",
        "byte" => "toByte",
        "float" => "toFloat",
        "list" => "toList",
        "append" => "push",
        method @ ("abs" | "sqrt" | "pow" | "floor" | "ceil" | "round" | "sin" | "cos" | "tan"
        | "exp" | "sum" | "sorted" | "reversed" | "enumerate" | "zip" | "parseInt"
        | "parseFloat") => method,
        _ => return None,
    };
    Some(Hint::rewrite(call.range(), format!("{first}.{method}({})", rest.join(", "))))
}

pub(crate) fn type_habit(written: &ast::Name) -> Option<Hint> {
    let replacement = match &*written.text() {
        "String" | "string" | "Str" | "char" => "str",
        "Int" | "Integer" | "integer" | "long" | "i32" | "i64" | "isize" | "int32" | "int64" => {
            "int"
        }
        "u32" | "u64" | "usize" | "uint32" | "uint64" => "uint",
        "u8" | "uint8" => "byte",
        "Float" | "Double" | "double" | "f32" | "f64" | "float32" | "float64" | "number" => "float",
        "Bool" | "Boolean" | "boolean" => "bool",
        "void" | "Void" | "Unit" | "unit" => "()",
        "Vec" | "Array" | "ArrayList" | "array" | "vector" | "list" => "List",
        "HashMap" | "Dict" | "Dictionary" | "dict" => "Map",
        "HashSet" => "Set",
        "Optional" | "Maybe" => "Option",
        "any" | "Any" | "Object" | "object" => {
            return Some(Hint::advise(
                "Leaf has no type for everything: use a type parameter, an enum or an interface",
            ));
        }
        _ => return None,
    };
    Some(Hint::rewrite(written.range(), replacement))
}

/// The call whose callee is just this name.
fn call_of(written: &ast::Name) -> Option<ast::CallExpr> {
    ast::CallExpr::cast(written.token().parent()?.parent()?)
}

/// The text of an expression, in brackets unless a method call can follow it as it is.
fn as_operand(expr: &ast::Expr) -> String {
    use ast::Expr::{Binary, If, Lambda, Matches, Range, Unary};
    match expr {
        Binary(_) | Unary(_) | Range(_) | Matches(_) | If(_) | Lambda(_) => {
            format!("({})", expr.syntax())
        }
        _ => expr.syntax().to_string(),
    }
}
