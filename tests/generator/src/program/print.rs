//! A program as the text of a Leaf module, whose `run` starts it.
//!
//! Every operation is bracketed and every binding annotated, so that the text means what the tree
//! does whatever precedence and inference would make of it.

use std::collections::HashMap;
use std::fmt::{self, Display};

use super::{
    Action, Binding, Block, Comparison, Expr, Function, Line, Literal, Method, Name, Op, Operator,
    Pattern, Program, Signature, Statement, Type, Variant,
};

/// The module `support`, which every program imports.
pub(crate) const SUPPORT: &str = include_str!("support.leaf");

#[derive(Default)]
pub(crate) struct Listing {
    lines: Vec<String>,
    numbers: HashMap<Line, usize>,
    depth: usize,
}

impl Listing {
    pub(crate) fn new(program: &Program) -> Listing {
        let mut listing = Listing::default();
        listing.line("use support.*");
        // Methods see only the globals above them.
        listing.statements(&program.top_level);
        listing.declarations(program);
        listing.line("pub fn run() -> ()");
        // Inlining every program of a batch would make one huge function.
        listing.indented(|this| this.line("if zero != 0 run()"));
        listing.closed_block(&program.main);
        listing
    }

    pub(crate) fn text(&self) -> String {
        self.lines.join("\n") + "\n"
    }

    pub(crate) fn number(&self, line: Line) -> usize {
        self.numbers[&line]
    }

    fn line(&mut self, text: impl Display) {
        self.lines.push(format!("{}{text}", "  ".repeat(self.depth)));
    }

    fn mark(&mut self, line: Line) {
        self.numbers.insert(line, self.lines.len() + 1);
    }

    fn indented(&mut self, contents: impl FnOnce(&mut Self)) {
        self.depth += 1;
        contents(self);
        self.depth -= 1;
    }

    fn closed(&mut self, contents: impl FnOnce(&mut Self)) {
        self.indented(contents);
        self.line("end");
    }

    fn statements(&mut self, block: &Block) {
        block.iter().for_each(|statement| self.statement(statement));
    }

    fn closed_block(&mut self, block: &Block) {
        self.closed(|this| this.statements(block));
    }

    fn declarations(&mut self, program: &Program) {
        let methods = &program.declarations.methods;
        if !methods.is_empty() {
            self.line("interface Shape");
            self.closed(|this| {
                for (index, method) in methods.iter().enumerate() {
                    let Signature { parameters, result } = &**method;
                    let parameters = parameters.iter().enumerate();
                    let parameters = join(parameters.map(|(at, ty)| format!(", p{at}: {ty}")), "");
                    this.line(format!("fn m{index}(self{parameters}) -> {result}"));
                }
            });
        }
        let conformance = if methods.is_empty() { "" } else { " implements Shape" };
        for (index, fields) in program.declarations.structs.iter().enumerate() {
            self.line(format!("struct S{index}{conformance}"));
            self.closed(|this| {
                fields.iter().enumerate().for_each(|(at, ty)| this.line(format!("f{at}: {ty}")));
                program.methods[index].iter().enumerate().for_each(|(at, it)| this.method(at, it));
            });
        }
        for (index, variants) in program.declarations.enums.iter().enumerate() {
            self.line(format!("enum E{index}"));
            self.closed(|this| {
                for (at, payload) in variants.iter().enumerate() {
                    this.line(format!("V{at}{}", bracketed_if_any(payload)));
                }
            });
        }
    }

    fn method(&mut self, index: usize, method: &Function) {
        let parameters = join(method.parameters[1..].iter().map(|it| format!(", {it}")), "");
        let keyword = keyword(method);
        self.line(format!("{keyword} m{index}(self{parameters}) -> {}", method.result));
        self.closed(|this| {
            this.line(format!("{} = self", method.parameters[0]));
            this.statements(&method.body);
        });
    }

    fn statement(&mut self, statement: &Statement) {
        self.mark(statement.line);
        match &statement.action {
            Action::Declare(binding, value) => self.line(format!("{binding} = {}", bare(value))),
            Action::Define(name, function) => {
                let (keyword, parameters) = (keyword(function), join(&function.parameters, ", "));
                self.line(format!("{keyword} {name}({parameters}) -> {}", function.result));
                self.closed_block(&function.body);
            }
            Action::Assign(place, operator, value) => {
                let operator = operator.map_or("", Operator::symbol);
                self.line(format!("{place} {operator}= {}", bare(value)));
            }
            Action::Evaluate(expr @ Expr { op: Op::Yield, ty: Type::Unit, .. }) => {
                self.line(format!("yield {}", bare(&expr.operands[0])));
            }
            Action::Evaluate(expr) if expr.ty == Type::Unit => self.line(expr),
            Action::Evaluate(expr) => self.line(format!("_ = {expr}")),
            Action::Show(value) => self.line(format!("show({value})")),
            Action::If(condition, then, otherwise) => {
                self.line(format!("if {condition}"));
                self.indented(|this| this.statements(then));
                if !otherwise.is_empty() {
                    self.line("else");
                }
                self.closed_block(otherwise);
            }
            Action::While(condition, body) => {
                self.line(format!("while {condition}"));
                self.closed_block(body);
            }
            Action::For(pattern, source, body) => {
                self.line(format!("for {pattern} in {source}"));
                self.closed_block(body);
            }
            Action::Match(subject, arms) => {
                self.line(format!("match {subject}"));
                self.closed(|this| {
                    for arm in arms {
                        let guard = join(arm.guard.iter().map(|it| format!(" if {it}")), "");
                        this.mark(arm.line);
                        this.line(format!("{}{guard} then", arm.pattern));
                        this.closed_block(&arm.body);
                    }
                });
            }
            Action::Break => self.line("break"),
            Action::Continue => self.line("continue"),
            Action::Return(value) => self.line(format!("return {}", bare(value))),
            Action::Collect => self.line("collect()"),
        }
    }
}

fn keyword(function: &Function) -> &'static str {
    if function.is_generator { "gen fn" } else { "fn" }
}

fn join(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

fn bracketed_if_any(items: impl IntoIterator<Item = impl Display>) -> String {
    let items = join(items, ", ");
    if items.is_empty() { items } else { format!("({items})") }
}

fn arguments(exprs: &[Expr]) -> String {
    join(exprs.iter().map(bare), ", ")
}

/// The text for a place whose context gives the expression's type.
fn bare(expr: &Expr) -> String {
    let operands = &expr.operands[..];
    let operand = |at: usize| &operands[at];
    match &expr.op {
        Op::Literal(literal @ (Literal::Integer(..0) | Literal::Float(_))) => {
            format!("({literal})")
        }
        Op::Literal(literal) => literal.to_string(),
        Op::Opaque(value) => format!("(zero ^ {value})"),
        Op::Nudge => "nudge".to_owned(),
        Op::Allocate => format!("allocated({})", operand(0)),
        Op::Variable(name) => name.to_string(),
        Op::Negate => format!("(-({}))", operand(0)),
        Op::Not => format!("(!{})", operand(0)),
        Op::Binary(it) => format!("({} {} {})", operand(0), it.symbol(), operand(1)),
        // A literal would take the type of the other side.
        Op::Compare(it) if operand(0).ty != operand(1).ty => {
            let [a, b] =
                [0, 1].map(|at| format!("typed[{}]({})", operand(at).ty, bare(operand(at))));
            format!("({a} {} {b})", it.symbol())
        }
        Op::Compare(it) => format!("({} {} {})", operand(0), it.symbol(), operand(1)),
        Op::And => format!("({} && {})", operand(0), operand(1)),
        Op::Or => format!("({} || {})", operand(0), operand(1)),
        Op::If => format!("(if {} then {} else {})", operand(0), operand(1), operand(2)),
        Op::Otherwise => format!("({} otherwise {})", operand(0), bare(operand(1))),
        Op::Try => format!("({}?)", operand(0)),
        Op::Matches(pattern) => format!("({} matches {pattern})", operand(0)),
        Op::Same => format!("same({}, {})", operand(0), operand(1)),
        Op::Text => {
            let spec = |part: &Expr| if part.ty == Type::Str { "" } else { ":?" };
            format!("\"{}\"", join(operands.iter().map(|it| format!("{{{it}{}}}", spec(it))), " "))
        }
        Op::Range { is_inclusive } => {
            format!("({}..{}{})", operand(0), if *is_inclusive { "=" } else { "" }, operand(1))
        }
        Op::Tuple => format!("({})", join(operands, ", ")),
        Op::List => format!("[{}]", join(operands, ", ")),
        Op::Map => {
            let entries = operands.chunks(2).map(|it| format!("[{}]: {}", it[0], bare(&it[1])));
            format!("{{{}}}", join(entries, ", "))
        }
        Op::Struct(index) => {
            let fields = operands.iter().enumerate().map(|(at, it)| format!("f{at}: {}", bare(it)));
            format!("S{index} {{ {} }}", join(fields, ", "))
        }
        Op::Variant(variant) => format!("{variant}{}", bracketed_if_any(operands)),
        Op::Numbers => format!("numbers({})", arguments(operands)),
        Op::Lambda(parameters) => {
            format!("(fn({}) -> {} {})", join(parameters, ", "), operand(0).ty, bare(operand(0)))
        }
        Op::Upcast => operand(0).to_string(),
        Op::Project(index) => format!("{}.{index}", operand(0)),
        Op::Field(index) => format!("{}.f{index}", operand(0)),
        Op::Index => format!("{}[{}]", operand(0), operand(1)),
        Op::Slice => format!("{}[{}..{}]", operand(0), operand(1), operand(2)),
        Op::Call => format!("{}({})", operand(0), arguments(&operands[1..])),
        Op::Invoke(index) => format!("{}.m{index}({})", operand(0), arguments(&operands[1..])),
        Op::Method(method) => format!("{}.{method}({})", operand(0), join(&operands[1..], ", ")),
        Op::Yield => format!("(yield {})", bare(operand(0))),
    }
}

/// The text for any place.
impl Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let needs_context = match self.op {
            Op::Literal(Literal::Integer(_)) => self.ty != Type::Int,
            Op::List => self.operands.is_empty(),
            Op::Variant(Variant::None) | Op::Map | Op::Upcast => true,
            _ => false,
        };
        if needs_context {
            write!(f, "typed[{}]({})", self.ty, bare(self))
        } else {
            f.write_str(&bare(self))
        }
    }
}

impl Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Pattern::Wildcard => write!(f, "_"),
            Pattern::Bind(name) => write!(f, "{name}"),
            Pattern::Literal(literal) => write!(f, "{literal}"),
            Pattern::Between(low, high) => write!(f, "{low}..={high}"),
            Pattern::Either(parts) => write!(f, "{}", join(parts, " | ")),
            Pattern::Tuple(parts) => write!(f, "({})", join(parts, ", ")),
            Pattern::Variant(variant, parts) => write!(f, "{variant}{}", bracketed_if_any(parts)),
            Pattern::List(first, rest) => {
                let rest = rest.map(|name| format!("...{name}"));
                write!(f, "[{}]", join(first.iter().map(Pattern::to_string).chain(rest), ", "))
            }
        }
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Unit => write!(f, "()"),
            Type::Bool | Type::Byte | Type::Int | Type::Uint | Type::Float | Type::Str => {
                f.write_str(&format!("{self:?}").to_lowercase())
            }
            Type::Range => write!(f, "Range"),
            Type::Option(part) => write!(f, "Option[{part}]"),
            Type::Tuple(parts) => write!(f, "Tuple[{}]", join(parts.iter(), ", ")),
            Type::List(item) => write!(f, "List[{item}]"),
            Type::Map(key, value) => write!(f, "Map[{key}, {value}]"),
            Type::Struct(index) => write!(f, "S{index}"),
            Type::Enum(index) => write!(f, "E{index}"),
            Type::Interface => write!(f, "Shape"),
            Type::Function(it) => write!(f, "fn({}) -> {}", join(&it.parameters, ", "), it.result),
            Type::Generator(item) => write!(f, "Generator[{item}]"),
            Type::TwoWay(item) => write!(f, "Generator[{item}, {item}, {item}]"),
            Type::Answer(item) => write!(f, "GeneratorResult[{item}, {item}]"),
        }
    }
}

impl Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Literal::Unit => write!(f, "()"),
            Literal::Bool(value) => write!(f, "{value}"),
            Literal::Integer(value) => write!(f, "{value}"),
            Literal::Float(value) => write!(f, "{value:?}"),
            Literal::Str(value) => write!(f, "\"{value}\""),
        }
    }
}

impl Display for Variant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Variant::Own { owner, .. } => write!(f, "E{owner}.{}", self.name()),
            _ => f.write_str(&self.name()),
        }
    }
}

impl Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self {
            Method::Number(it) => format!("{it:?}"),
            Method::Container(it) => format!("{it:?}"),
            Method::Adapter(it) => format!("{it:?}"),
            Method::Consumer(it) => format!("{it:?}"),
            Method::Next | Method::Unwrap => format!("{self:?}"),
        };
        write!(f, "{}{}", name[..1].to_lowercase(), &name[1..])
    }
}

impl Display for Binding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}: {}", if self.is_mutable { "mut " } else { "" }, self.name, self.ty)
    }
}

impl Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "v{}", self.0)
    }
}

impl Operator {
    fn symbol(self) -> &'static str {
        match self {
            Operator::Add => "+",
            Operator::Subtract => "-",
            Operator::Multiply => "*",
            Operator::Divide => "/",
            Operator::Remainder => "%",
            Operator::BitAnd => "&",
            Operator::BitOr => "|",
            Operator::BitXor => "^",
            Operator::ShiftLeft => "<<",
            Operator::ShiftRight => ">>",
        }
    }
}

impl Comparison {
    fn symbol(self) -> &'static str {
        match self {
            Comparison::Equal => "==",
            Comparison::NotEqual => "!=",
            Comparison::Less => "<",
            Comparison::LessOrEqual => "<=",
            Comparison::Greater => ">",
            Comparison::GreaterOrEqual => ">=",
        }
    }
}
