//! Splits each `gen fn` into a frame, a function that makes one, and a function that resumes it.
//!
//! The frame holds a state number, the arguments, and the values that are live across a `yield`.
//! A counted value is moved out of the frame when the generator resumes and back in when it
//! yields, so a frame can be dropped in any state by releasing whichever fields are not vacant.

use cranelift_entity::SecondaryMap;
use leaf_mir::analysis::{Cfg, CountedTypes, Definitions, Liveness};
use leaf_mir::{
    Block, Builder, Exit, Field, Function, Generator, Location, Op, Program, Role, Slot,
    Terminator, Type, TypeKind, Types, Value,
};

use crate::edit::{Substitution, demote, split_edge};
use crate::promote::{Variables, promote};

const STATE_FIELD: u32 = 0;

const UNSTARTED: u64 = 0;
const FINISHED: u64 = 1;
const RUNNING: u64 = 2;
const FIRST_SUSPENDED: u64 = 3;

const SOME: u32 = 1;
const YIELDED: u32 = 0;
const DONE: u32 = 1;

pub(crate) fn split_generators(program: &mut Program) {
    let counted = CountedTypes::new(&program.types);
    for id in program.functions.keys() {
        let Some(generator) = program.functions[id].generator.take() else { continue };
        let body = &mut program.functions[id];
        let signature = Function::new(body.name.clone(), body.module, body.location, body.result);
        let body = std::mem::replace(body, signature.clone());
        let parameters: Vec<_> = body.parameters().iter().map(|&it| body.values[it]).collect();

        let (mut resume, frame) = Splitter::split(body, generator, &program.types, &counted);
        resume.name = std::mem::take(&mut program.functions[generator.resume].name);
        program.functions[generator.resume] = resume;

        let mut constructor = Builder::new(signature);
        let mut contents: Vec<_> =
            frame.fields.iter().map(|it| constructor.vacant(it.ty)).collect();
        contents[STATE_FIELD as usize] = constructor.bits(UNSTARTED, Type::INT);
        for (data, field) in parameters.into_iter().zip(frame.arguments) {
            let parameter = constructor.parameter(data.ty);
            constructor.function.values[parameter] = data;
            if let Some(field) = field {
                contents[field as usize] = parameter;
            }
        }
        let object = constructor.emit(Op::New, &contents, generator.frame);
        let value = constructor.emit(Op::Upcast, &[object], constructor.function.result);
        constructor.return_(value);
        program.functions[id] = constructor.finish();
        let fields = frame.fields;
        program.types[generator.frame].kind = TypeKind::Struct { fields, role: Role::Frame };
    }
}

#[derive(Default)]
struct Frame {
    fields: Vec<Field>,
    /// The field of each argument that the body uses.
    arguments: Vec<Option<u32>>,
    /// The field of each value that is saved at some `yield`.
    saved: SecondaryMap<Value, Option<u32>>,
    /// What the generator returned, unless that is `()`.
    result: Option<u32>,
}

impl Frame {
    fn add_field(&mut self, name: &str, ty: Type) -> u32 {
        self.fields.push(Field { name: name.to_owned(), ty });
        self.fields.len() as u32 - 1
    }

    fn add_field_for(&mut self, function: &Function, value: Value) -> u32 {
        let data = function.values[value];
        self.add_field(data.name.map_or("temporary", |name| name.as_str()), data.ty)
    }
}

struct Suspension {
    yields: Block,
    /// An empty block on the edge that the `yield` resumes along.
    resumes: Block,
    live: Vec<Value>,
}

struct Splitter<'a> {
    builder: Builder,
    generator: Generator,
    types: &'a Types,
    counted: &'a CountedTypes,
    frame: Frame,
    /// The parameters of `resume`.
    object: Value,
    sent: Value,
    /// The variable under which a debugger shows each value.
    variables: SecondaryMap<Value, Option<Slot>>,
}

impl<'a> Splitter<'a> {
    fn split(
        mut body: Function,
        generator: Generator,
        types: &'a Types,
        counted: &'a CountedTypes,
    ) -> (Function, Frame) {
        let start = body.add_block("start");
        let arguments = std::mem::take(&mut body.blocks[Block::ENTRY].parameters);
        let mut entry = body.blocks[start].clone();
        entry.label = std::mem::replace(&mut body.blocks[Block::ENTRY].label, "start");
        body.blocks[start] = std::mem::replace(&mut body.blocks[Block::ENTRY], entry);
        body.blocks[Block::ENTRY].terminator = Terminator::jump(start, body.location);
        body.result = generator.step;

        let mut variables = SecondaryMap::new();
        for instruction in body.instructions() {
            if let Op::Show(slot) = instruction.op {
                variables[instruction.arguments[0]] = Some(slot);
            }
        }
        let mut builder = Builder::new(body);
        builder.location = Location::CALLER;
        let (object, sent) =
            (builder.parameter(generator.frame), builder.parameter(generator.sent));
        let frame = Frame::default();
        let mut splitter =
            Splitter { builder, generator, types, counted, frame, object, sent, variables };
        splitter.frame.add_field("state", Type::INT);
        splitter.rewrite(start, &arguments);

        let mut resume = splitter.builder.finish();
        promote(&mut resume, Variables::Erase);
        (resume, splitter.frame)
    }

    fn rewrite(&mut self, start: Block, arguments: &[Value]) {
        self.hoist_constants();
        let mut suspensions = self.find_suspensions();
        self.unpack_arguments(start, arguments, &mut suspensions);

        let function = &mut self.builder.function;
        let saved = || suspensions.iter().flat_map(|suspension| suspension.live.iter().copied());
        for value in saved() {
            if self.frame.saved[value].is_none() {
                self.frame.saved[value] = Some(self.frame.add_field_for(function, value));
            }
        }
        let slots = demote(function, saved());
        for block in self.builder.function.blocks.keys() {
            if self.builder.function.blocks[block].terminator.exit == Exit::Return {
                self.finish_at(block);
            }
        }

        let first = "the first `next` of a generator must be given `None`";
        let mut cases = vec![(UNSTARTED, self.way_in(false, first, start))];
        cases.push((FINISHED, self.repeat_result()));
        for (suspension, state) in suspensions.iter().zip(FIRST_SUSPENDED..) {
            self.suspend(suspension, state, &slots);
            let later = "this generator is waiting for a value, but `next` was given `None`";
            cases.push((state, self.way_in(true, later, suspension.resumes)));
        }
        let running = self.panicking_block("a generator was resumed while it was running");
        self.builder.switch_to(Block::ENTRY);
        let state = self.builder.emit(Op::GetField(STATE_FIELD), &[self.object], Type::INT);
        self.set_state(RUNNING);
        self.builder.switch(state, &cases, running);
    }

    /// Moves constants to the entry block, which runs on every resumption, so that none is saved.
    fn hoist_constants(&mut self) {
        let blocks = &mut self.builder.function.blocks;
        let constants = blocks
            .values_mut()
            .flat_map(|block| block.instructions.extract_if(.., |it| it.is_constant()));
        let constants = constants.collect();
        blocks[Block::ENTRY].instructions = constants;
    }

    fn find_suspensions(&mut self) -> Vec<Suspension> {
        let function = &mut self.builder.function;
        let mut suspensions = Vec::new();
        for yields in function.blocks.keys() {
            if function.blocks[yields].terminator.exit == Exit::Yield {
                let resumes = split_edge(function, yields, 0);
                function.blocks[resumes].label = "resume";
                suspensions.push(Suspension { yields, resumes, live: Vec::new() });
            }
        }
        let definitions = Definitions::new(function);
        let needs_saving =
            |value| (definitions.block(value) != Some(Block::ENTRY)).then_some(value);
        let liveness = Liveness::new(function, &Cfg::new(function), &definitions, needs_saving);
        for suspension in &mut suspensions {
            suspension.live = liveness.live_in(suspension.resumes).to_vec();
        }
        suspensions
    }

    /// An argument that is needed after a `yield` stays in its field, to be read on every
    /// resumption. Any other is moved out at the start.
    fn unpack_arguments(&mut self, start: Block, arguments: &[Value], all: &mut [Suspension]) {
        let mut unpacked = Substitution::default();
        let body = std::mem::take(&mut self.builder.function.blocks[start].instructions);
        for &argument in arguments {
            let function = &self.builder.function;
            let is_used = function.blocks.values().any(|it| it.uses().any(|used| used == argument))
                || body.iter().any(|instruction| instruction.arguments.contains(&argument));
            let field = is_used.then(|| self.frame.add_field_for(function, argument));
            self.frame.arguments.push(field);
            let Some(field) = field else { continue };

            let data = function.values[argument];
            let stays = all.iter().any(|suspension| suspension.live.contains(&argument));
            let value = if stays {
                self.builder.switch_to(Block::ENTRY);
                let value = self.builder.emit(Op::GetField(field), &[self.object], data.ty);
                self.show(argument, value);
                value
            } else {
                self.builder.switch_to(start);
                self.take(field)
            };
            self.builder.function.values[value] = data;
            unpacked.replace(argument, value);
        }
        self.builder.function.blocks[start].instructions.extend(body);
        unpacked.apply(&mut self.builder.function);
        all.iter_mut().for_each(|it| it.live.retain(|value| !arguments.contains(value)));
    }

    /// Rewrites a `yield` to save and return, and fills in the block that restores.
    fn suspend(&mut self, at: &Suspension, state: u64, slots: &SecondaryMap<Value, Option<Slot>>) {
        let saved = at.live.iter().filter_map(|&it| Some((it, slots[it]?, self.frame.saved[it]?)));
        let saved: Vec<_> = saved.collect();

        self.builder.switch_to(at.yields);
        for &(_, slot, field) in &saved {
            let value = self.builder.load(slot);
            self.put(field, value);
        }
        self.return_step(YIELDED, state);

        // The edge's own arguments were loaded from their slots in this block: restore first.
        self.builder.switch_to(at.resumes);
        let loads = std::mem::take(&mut self.builder.function.blocks[at.resumes].instructions);
        for &(original, slot, field) in &saved {
            let value = self.take(field);
            self.builder.store(slot, value);
            self.show(original, value);
        }
        let blocks = &mut self.builder.function.blocks;
        blocks[at.resumes].instructions.extend(loads);
        let next = blocks[at.resumes].terminator.edges[0].target;
        for sent in blocks[next].instructions.iter_mut().filter(|it| it.op == Op::Sent) {
            sent.op = Op::Payload { variant: SOME, field: 0 };
            sent.arguments.push(self.sent);
        }
    }

    fn finish_at(&mut self, block: Block) {
        self.builder.switch_to(block);
        if let Some(result) = self.builder.function.blocks[block].terminator.operand
            && self.builder.type_of(result) != Type::UNIT
        {
            let ty = self.builder.type_of(result);
            let field = self.frame.result.unwrap_or_else(|| self.frame.add_field("result", ty));
            self.frame.result = Some(field);
            self.put(field, result);
        }
        self.return_step(DONE, FINISHED);
    }

    /// Makes the current block return its terminator's operand, wrapped as a step.
    fn return_step(&mut self, variant: u32, state: u64) {
        let terminator = &self.builder.function.blocks[self.builder.block].terminator;
        let (operand, location) = (terminator.operand, terminator.location);
        self.set_state(state);
        let step = self.builder.emit(Op::Variant(variant), operand.as_slice(), self.generator.step);
        self.builder.return_(step);
        self.builder.function.blocks[self.builder.block].terminator.location = location;
    }

    /// The way in to a generator that has finished.
    fn repeat_result(&mut self) -> Block {
        let block = self.builder.add_block("finished");
        self.builder.switch_to(block);
        let ty = self.types.variants(self.generator.step)[DONE as usize].fields[0];
        let result = match self.frame.result {
            Some(field) => Some(self.builder.emit(Op::GetField(field), &[self.object], ty)),
            None => (ty == Type::UNIT).then(|| self.builder.unit()),
        };
        if let Some(result) = result {
            self.builder.return_(result);
            self.return_step(DONE, FINISHED);
        }
        self.way_in(false, "a generator that has finished cannot be sent a value", block)
    }

    /// Gives a block that leads to `next` if the caller sent what the state calls for.
    fn way_in(&mut self, wants_value: bool, complaint: &'static str, next: Block) -> Block {
        if self.types.variants(self.generator.sent)[SOME as usize].fields[0] == Type::NEVER {
            return next;
        }
        let (check, wrong) = (self.builder.add_block("check"), self.panicking_block(complaint));
        self.builder.switch_to(check);
        let tag = self.builder.emit(Op::Tag, &[self.sent], Type::INT);
        self.builder.switch(tag, &[(wants_value.into(), next)], wrong);
        check
    }

    fn panicking_block(&mut self, message: &'static str) -> Block {
        let block = self.builder.add_block("misuse");
        self.builder.switch_to(block);
        self.builder.terminate(Exit::Panic(message), None, Vec::new());
        block
    }

    fn set_state(&mut self, state: u64) {
        let state = self.builder.bits(state, Type::INT);
        self.put(STATE_FIELD, state);
    }

    fn put(&mut self, field: u32, value: Value) {
        let is_counted = self.counted.contains(self.builder.type_of(value));
        let op = if is_counted { Op::InitField(field) } else { Op::SetField(field) };
        self.builder.effect(op, &[self.object, value]);
    }

    fn take(&mut self, field: u32) -> Value {
        let ty = self.frame.fields[field as usize].ty;
        let op = if self.counted.contains(ty) { Op::TakeField(field) } else { Op::GetField(field) };
        self.builder.emit(op, &[self.object], ty)
    }

    fn show(&mut self, original: Value, restored: Value) {
        if let Some(variable) = self.variables[original] {
            self.builder.effect(Op::Show(variable), &[restored]);
        }
    }
}
