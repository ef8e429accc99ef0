//! The text of `--emit=mir`. The program's own functions come first, then the library's.

use std::fmt::{self, Display, Formatter};

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};

use crate::{
    Block, Constant, Edge, Exit, Function, Instruction, Op, Program, Role, Slot, Type, TypeKind,
    Value,
};

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (_, data) in self.types.iter() {
            if let TypeKind::Struct { fields, role } = &data.kind {
                let keyword = match role {
                    Role::Declared => "struct",
                    Role::Environment => "environment",
                    Role::Cell => "cell",
                    Role::Box => "box",
                    Role::Frame => "frame",
                };
                let fields =
                    fields.iter().map(|it| format!("{}: {}", it.name, self.types[it.ty].name));
                writeln!(f, "{keyword} {} {{ {} }}", data.name, join(fields))?;
            }
        }
        for global in self.globals.values() {
            writeln!(f, "global {}: {}", global.name, self.types[global.ty].name)?;
        }
        for selector in self.selectors.values().filter(|it| !it.targets.is_empty()) {
            let targets = selector.targets.iter().map(|it| &self.functions[it.function].name);
            writeln!(f, "selector {} -> [{}]", selector.name, join(targets))?;
        }
        let mut functions: Vec<_> = self.functions.values().collect();
        functions.sort_by_key(|function| function.is_library());
        for function in functions.into_iter().filter(|function| !function.blocks.is_empty()) {
            write!(f, "\n{}", self.display_function(function))?;
        }
        Ok(())
    }
}

impl Program {
    pub fn display_function<'p>(&'p self, function: &'p Function) -> impl Display + 'p {
        // Passes leave gaps in the numbering of values, which would only distract a reader.
        let mut numbers = SecondaryMap::new();
        let definitions = function.blocks.values().flat_map(|block| block.definitions());
        for (number, value) in definitions.enumerate() {
            numbers[value] = Some(number);
        }
        let mut used = EntitySet::new();
        used.extend(function.blocks.values().flat_map(|block| block.uses()));
        FunctionText { program: self, function, numbers, used }
    }
}

struct FunctionText<'p> {
    program: &'p Program,
    function: &'p Function,
    numbers: SecondaryMap<Value, Option<usize>>,
    used: EntitySet<Value>,
}

impl Display for FunctionText<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let function = self.function;
        let keyword = if function.generator.is_some() { "gen fn" } else { "fn" };
        let (parameters, result) = (self.parameters(Block::ENTRY), self.ty(function.result));
        writeln!(f, "{keyword} {}({parameters}) -> {result} {{", function.name)?;
        for (block, data) in &function.blocks {
            if block == Block::ENTRY || data.parameters.is_empty() {
                writeln!(f, "{}:", self.block(block))?;
            } else {
                writeln!(f, "{}({}):", self.block(block), self.parameters(block))?;
            }
            for instruction in &data.instructions {
                writeln!(f, "  {}", self.instruction(instruction))?;
            }
            writeln!(f, "  {}", self.terminator(block))?;
        }
        writeln!(f, "}}")
    }
}

impl FunctionText<'_> {
    fn ty(&self, ty: Type) -> &str {
        &self.program.types[ty].name
    }

    fn block(&self, block: Block) -> String {
        format!("{}.{}", self.function.blocks[block].label, block.index())
    }

    fn slot(&self, slot: Slot) -> String {
        let name = self.function.slots[slot].name.map_or("slot", |name| name.as_str());
        format!("${name}.{}", slot.index())
    }

    fn value(&self, value: Value) -> String {
        match (self.function.values[value].name, self.numbers[value]) {
            (Some(name), Some(number)) => format!("%{}.{number}", name.as_str()),
            (None, Some(number)) => format!("%{number}"),
            (_, None) => "%undefined".to_owned(),
        }
    }

    fn values(&self, values: &[Value]) -> String {
        join(values.iter().map(|&value| self.value(value)))
    }

    fn typed(&self, value: Value) -> String {
        format!("{}: {}", self.value(value), self.ty(self.function.type_of(value)))
    }

    fn parameters(&self, block: Block) -> String {
        join(self.function.blocks[block].parameters.iter().map(|&parameter| {
            let ownership = if self.function.owns(parameter) { "owned " } else { "" };
            format!("{ownership}{}", self.typed(parameter))
        }))
    }

    fn instruction(&self, instruction: &Instruction) -> String {
        let (operation, arguments) = (self.operation(instruction), &instruction.arguments);
        let text = match instruction.op {
            Op::Call(_) | Op::CallVirtual(_) | Op::CallExtern(_) | Op::Tuple | Op::New => {
                format!("{operation}({})", self.values(arguments))
            }
            _ if arguments.is_empty() => operation,
            _ => format!("{operation} {}", self.values(arguments)),
        };
        let result = instruction.result;
        if self.function.type_of(result) == Type::UNIT && !self.used.contains(result) {
            return text;
        }
        format!("{} = {text}", self.typed(result))
    }

    fn operation(&self, instruction: &Instruction) -> String {
        let program = self.program;
        let result = self.function.type_of(instruction.result);
        let first = || self.function.type_of(instruction.arguments[0]);
        let field = |index: &u32| &program.types.fields(first())[*index as usize].name;
        let variant = |ty, index: &u32| &program.types.variants(ty)[*index as usize].name;
        match &instruction.op {
            Op::Const(constant) => format!("const {}", constant_text(constant, result)),
            Op::ConstList(items) => {
                let element = program.types.element(result).unwrap_or(Type::NEVER);
                format!("const [{}]", join(items.iter().map(|it| constant_text(it, element))))
            }
            Op::Binary(op) => snake_case(op),
            Op::Unary(op) => snake_case(op),
            Op::Compare(op) => snake_case(op),
            Op::List(op) => format!("list.{}", snake_case(op)),
            Op::Str(op) => format!("str.{}", snake_case(op)),
            Op::Project(index) => format!("project .{index}"),
            Op::TakePart(index) => format!("take_part .{index}"),
            Op::Variant(index) => format!("variant {}", variant(result, index)),
            Op::Payload { variant: index, field } => {
                format!("payload {}.{field}", variant(first(), index))
            }
            Op::GetField(index) => format!("get_field .{}", field(index)),
            Op::SetField(index) => format!("set_field .{}", field(index)),
            Op::TakeField(index) => format!("take_field .{}", field(index)),
            Op::InitField(index) => format!("init_field .{}", field(index)),
            Op::IsClass(class) => format!("is_class {}", self.ty(*class)),
            Op::Call(callee) => format!("call {}", program.functions[*callee].name),
            Op::CallVirtual(it) => format!("call_virtual {}", program.selectors[*it].name),
            Op::CallExtern(it) => format!("call_extern {}", program.externs[*it].symbol),
            Op::LoadSlot(slot) => format!("load {}", self.slot(*slot)),
            Op::StoreSlot(slot) => format!("store {}", self.slot(*slot)),
            Op::EndSlot(slot) => format!("end {}", self.slot(*slot)),
            Op::Show(slot) => format!("show {}", self.slot(*slot)),
            Op::LoadGlobal(it) => format!("load_global {}", program.globals[*it].name),
            Op::StoreGlobal(it) => format!("store_global {}", program.globals[*it].name),
            plain => snake_case(plain),
        }
    }

    fn edge(&self, edge: &Edge) -> String {
        if edge.arguments.is_empty() {
            return self.block(edge.target);
        }
        format!("{}({})", self.block(edge.target), self.values(&edge.arguments))
    }

    fn terminator(&self, block: Block) -> String {
        let terminator = &self.function.blocks[block].terminator;
        let operand = self.values(terminator.operand.as_slice());
        let edges = || join(terminator.edges.iter().map(|edge| self.edge(edge)));
        match &terminator.exit {
            Exit::Jump => format!("jump {}", edges()),
            Exit::Branch => format!("branch {operand}, {}", edges()),
            Exit::Switch(keys) => {
                let ty = terminator.operand.map_or(Type::INT, |it| self.function.type_of(it));
                let keys = keys.iter().map(|&key| constant_text(&Constant::Bits(key), ty));
                let cases = keys.chain(["_".to_owned()]).zip(&terminator.edges);
                let cases = cases.map(|(key, edge)| format!("{key}: {}", self.edge(edge)));
                format!("switch {operand} [{}]", join(cases))
            }
            Exit::Return => format!("return {operand}"),
            Exit::Yield => format!("yield {operand}, {}", edges()),
            Exit::Panic(message) => format!("panic {message:?}"),
            Exit::Unreachable => "unreachable".to_owned(),
        }
    }
}

fn constant_text(constant: &Constant, ty: Type) -> String {
    match (constant, ty) {
        (Constant::Bits(bits), Type::INT) => (*bits as i64).to_string(),
        (Constant::Bits(bits), Type::FLOAT) => format!("{:?}", f64::from_bits(*bits)),
        (Constant::Bits(bits), Type::BOOL) => (*bits != 0).to_string(),
        (Constant::Bits(bits), _) => bits.to_string(),
        (Constant::Str(text), _) => format!("{text:?}"),
        (Constant::Vacant, _) => "vacant".to_owned(),
    }
}

/// `WrappingAdd` becomes `wrapping_add`.
fn snake_case(variant: &impl fmt::Debug) -> String {
    let mut text = String::new();
    for letter in format!("{variant:?}").chars() {
        if letter.is_ascii_uppercase() && !text.is_empty() {
            text.push('_');
        }
        text.push(letter.to_ascii_lowercase());
    }
    text
}

fn join(items: impl Iterator<Item = impl ToString>) -> String {
    items.map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}
