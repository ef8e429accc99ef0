//! Functions, methods and generators, and the statements that call them.

use super::expressions::option;
use super::paths::Access;
use super::statements::Maker;
use super::{Context, Generator, Theme};
use crate::program::{
    Action, Binding, Block, Comparison, Expr, Function, Method, Op, Operator, Pattern, Signature,
    Type,
};

impl Generator {
    pub(super) fn top_level_functions(&mut self, top_level: &mut Block) {
        let theme = self.theme;
        let count = match theme {
            Theme::Delegation => self.rng.usize(1..=2),
            Theme::Generators if self.percent(55) => 1 + self.extra(1),
            Theme::Integers | Theme::Closures if self.percent(40) => 1 + self.extra(1),
            _ => self.extra(2),
        };
        let mut signatures: Vec<Signature> = (0..count).map(|_| self.signature()).collect();
        let is_recursive = theme == Theme::Delegation || self.percent(20);
        if matches!(theme, Theme::Delegation | Theme::Generators)
            && let Some(first) = signatures.first_mut()
        {
            first.result = self.palette_type().generator();
        }
        if is_recursive && let Some(result) = signatures.first().map(|it| it.result.clone()) {
            for signature in &mut signatures {
                signature.parameters.insert(0, Type::Int);
                signature.result = result.clone();
            }
        }
        let names =
            signatures.into_iter().map(|it| self.binding(&Type::Function(it.into()), false));
        let names: Vec<Binding> = names.collect();
        if is_recursive {
            self.recursive = names.clone();
        }
        for name in names {
            let function = self.function(None, signature_of(&name.ty), is_recursive);
            self.define(top_level, &name, function, 40);
            self.scope.push(name);
        }
    }

    /// Adds a function. With this chance it gets a call to itself that never runs, so that it is
    /// not inlined and the optimiser has to reason about the call.
    pub(super) fn define(
        &mut self,
        block: &mut Block,
        name: &Binding,
        mut function: Function,
        percent: u32,
    ) {
        if !function.is_generator && self.percent(percent) {
            let arguments = function.parameters.iter().map(Binding::read);
            let again = Op::Call.of(&function.result, [name.read()].into_iter().chain(arguments));
            let never = Expr::opaque(0).compare(Comparison::NotEqual, Expr::int(0));
            self.add_if(&mut function.body, never, Action::Evaluate(again));
            function.body.rotate_right(1);
        }
        self.add(block, Action::Define(name.name, function));
    }

    pub(super) fn methods(&mut self) -> Vec<Vec<Function>> {
        let signatures = self.declarations.methods.clone();
        let structs = 0..self.declarations.structs.len();
        let of_struct = |index| {
            signatures
                .iter()
                .map(|it| self.function(Some(Type::Struct(index)), it, false))
                .collect()
        };
        structs.map(of_struct).collect()
    }

    pub(super) fn nested_function(&mut self, block: &mut Block) {
        // One of a type that is in use can be stored, and so outlive what it captures.
        let ty = match self.palette_type() {
            ty @ Type::Function(_) => ty,
            _ => Type::Function(self.signature().into()),
        };
        let (name, function) =
            (self.binding(&ty, false), self.function(None, signature_of(&ty), false));
        self.define(block, &name, function, 40);
        self.scope.push(name.clone());
        match self.refill().path(Access::Assign, |_, it| *it == ty) {
            Some(place) => self.add(block, Action::Assign(place, None, name.read())),
            None => self.use_function(block, &name),
        }
    }

    fn function(
        &mut self,
        receiver: Option<Type>,
        signature: &Signature,
        is_recursive: bool,
    ) -> Function {
        let result = signature.result.clone();
        let is_generator = match result {
            Type::Generator(_) => self.percent(90),
            _ => matches!(result, Type::TwoWay(_)),
        };
        let mut parameters = Vec::new();
        for ty in receiver.iter().chain(&signature.parameters) {
            let is_mutable = self.percent(75) && !(is_recursive && parameters.is_empty());
            parameters.push(self.binding(ty, is_mutable));
        }
        let mut function = Function {
            parameters: parameters.clone(),
            result: result.clone(),
            is_generator,
            body: Block::new(),
        };
        let returns = function.returns();
        function.body = self.scoped(|this| {
            this.context = Context {
                returns: Some(returns.clone()),
                generator: is_generator.then(|| result.clone()),
                depth: is_recursive.then(|| parameters[0].clone()),
                is_in_loop: false,
                nesting: this.context.nesting
                    + u32::from(!is_generator && this.theme != Theme::Loops),
            };
            this.scope.extend(parameters.iter().cloned());
            this.function_body(&returns)
        });
        function
    }

    fn function_body(&mut self, returns: &Type) -> Block {
        let mut makers: Vec<Maker> = vec![Self::statement; self.extra(2)];
        if self.context.generator.is_none() && (*returns == Type::Unit || self.rng.bool()) {
            makers.push(Self::statement);
        }
        if self.context.generator.is_some() {
            makers.extend([
                Self::yield_,
                self.pick::<Maker>(&[Self::declaration, Self::yielding_loop]),
            ]);
        }
        if self.context.depth.is_some() {
            makers.push(Self::recursion);
        }
        self.rng.shuffle(&mut makers);
        let (mut body, visible) = (Block::new(), self.scope.len().saturating_sub(1));
        makers.into_iter().for_each(|make| make(self, &mut body));
        if self.context.generator.is_some() {
            self.observe_some(&mut body, visible, 1);
        }
        if *returns != Type::Unit {
            let value = self.refill().expr(returns);
            self.add(&mut body, Action::Return(value));
        }
        body
    }

    /// Calls one of the recursive functions a level further down. A generator delegates to it.
    fn recursion(&mut self, block: &mut Block) {
        let depth = self.context.depth.as_ref().expect("the function is recursive").read();
        let limits = [(Comparison::Greater, 0), (Comparison::Less, 4)];
        let limits = limits.map(|(test, limit)| depth.clone().compare(test, Expr::int(limit)));
        let then = self.scoped(|this| {
            let mut then = Block::new();
            for _ in 0..=this.extra(1) {
                let callee = this.pick(&this.recursive.clone());
                let mut call = this.refill().call_of(callee.read());
                call.operands[1] = depth.clone().binary(Operator::Subtract, Expr::int(1));
                match &call.ty {
                    Type::Generator(item) if this.context.generator.is_some() => {
                        let (item, mut body) = (this.binding(item, false), Block::new());
                        this.add(
                            &mut body,
                            Action::Evaluate(Op::Yield.of(&Type::Unit, [item.read()])),
                        );
                        this.add(&mut then, Action::For(Pattern::Bind(item.name), call, body));
                    }
                    _ => this.keep_or_drop(&mut then, call),
                }
            }
            then.extend(this.body(0..=1, this.scope.len() - 1));
            then
        });
        self.add(block, Action::If(Op::And.of(&Type::Bool, limits), then, Block::new()));
    }

    pub(super) fn yield_(&mut self, block: &mut Block) {
        let value = match self.context.generator.clone() {
            Some(Type::Generator(item)) => Op::Yield.of(&Type::Unit, [self.refill().expr(&item)]),
            Some(Type::TwoWay(item)) => Op::Yield.of(&item, [self.refill().expr(&item)]),
            _ => unreachable!("only generators yield"),
        };
        self.keep_or_drop(block, value);
    }

    fn yielding_loop(&mut self, block: &mut Block) {
        let source = self.refill().source();
        self.loop_over(block, source, Self::yield_);
    }

    /// Defines a two-way generator and talks to it, with other statements in between.
    pub(super) fn dialogue(&mut self, block: &mut Block) {
        let item = self.palette_type();
        let signature = Signature { result: Type::TwoWay(item.clone().into()), ..self.signature() };
        let function = self.scoped(|this| {
            this.context.nesting += 1;
            this.function(None, &signature, false)
        });
        let name = self.binding(&Type::Function(signature.into()), false);
        self.add(block, Action::Define(name.name, function));
        let call = self.refill().call_of(name.read());
        let generator = self.declare_hidden(block, call, false);
        for turn in 0..self.rng.usize(2..=4) {
            let sent = ((turn > 0) == self.percent(92)).then(|| self.refill().expr(&item));
            let answer = Type::Answer(item.clone().into());
            let answer = generator.read().method(Method::Next, &answer, [option(&item, sent)]);
            if self.is_worth_showing(&item) && self.percent(80) {
                self.print(block, answer);
            } else {
                self.match_on(block, answer, |_, _| {});
            }
            if self.percent(30) {
                let statements = self.body(1..=1, self.scope.len());
                block.extend(statements);
            }
        }
    }

    pub(super) fn call(&mut self, block: &mut Block) {
        let has_methods = !self.declarations.methods.is_empty();
        let is_callable = |_: &Self, ty: &Type| match ty {
            Type::Struct(_) => has_methods,
            _ => matches!(ty, Type::Function(_) | Type::Generator(_) | Type::Interface),
        };
        let Some(callee) = self.refill().path(Access::Read, is_callable) else { return };
        let call = match callee.ty.clone() {
            Type::Function(_) => self.call_of(callee),
            Type::Generator(item) => callee.method(Method::Next, &item.option(), []),
            _ => {
                let method = self.rng.usize(..self.declarations.methods.len());
                let result = self.declarations.methods[method].result.clone();
                self.take_step(callee, Op::Invoke(method), &result)
            }
        };
        self.keep_or_drop(block, call);
    }

    /// Calls a function, and looks at its result.
    pub(super) fn use_function(&mut self, block: &mut Block, function: &Binding) {
        let mut call = self.refill().call_of(function.read());
        if self.recursive.iter().any(|it| it.name == function.name) {
            call.operands[1] = Expr::opaque(self.rng.i64(1..=3));
        }
        match call.ty {
            Type::Unit => self.add(block, Action::Evaluate(call)),
            Type::Generator(_) if self.percent(50) => self.loop_over(block, call, |_, _| {}),
            _ => {
                let result = self.declare(block, call);
                self.observe(block, &result);
            }
        }
    }

    fn call_of(&mut self, callee: Expr) -> Expr {
        let result = signature_of(&callee.ty).result.clone();
        self.take_step(callee, Op::Call, &result)
    }
}

fn signature_of(ty: &Type) -> &Signature {
    let Type::Function(signature) = ty else { unreachable!("{ty} cannot be called") };
    signature
}
