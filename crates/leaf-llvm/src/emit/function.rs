//! Translates one MIR function, block by block.

use cranelift_entity::{EntitySet, SecondaryMap};
use inkwell::IntPredicate;
use inkwell::basic_block::BasicBlock;
use inkwell::values::{BasicValue, BasicValueEnum, FunctionValue, PhiValue, PointerValue};
use leaf_diagnostics::activity;
use leaf_mir::analysis::maybe_vacant;
use leaf_mir::{
    Block, Edge, Exit, Function, FunctionId, Instruction, Location, Op, Terminator, Type, Value,
};
use smallvec::{SmallVec, smallvec};

use super::debug::{FunctionInfo, UnitInfo};
use super::helpers::Helper;
use super::instructions::Built;
use super::memory::{Access, Occupancy};
use super::{Emitter, Parts};

type Arguments<'ctx> = SmallVec<[BasicValueEnum<'ctx>; 8]>;

/// Where a record of the call stack keeps the position of the call that its function is making.
const FRAME_SITE: u32 = 8;

/// In MIR instructions. LLVM's quick register allocator is quadratic in the length of a block.
const LONGEST_BLOCK: usize = 256;

struct FunctionEmitter<'e, 'a, 'ctx> {
    emitter: &'e Emitter<'a, 'ctx>,
    id: FunctionId,
    function: &'a Function,
    llvm: FunctionValue<'ctx>,
    values: SecondaryMap<Value, Parts<'ctx>>,
    blocks: Vec<BasicBlock<'ctx>>,
    phis: SecondaryMap<Block, Vec<PhiValue<'ctx>>>,
    maybe_vacant: EntitySet<Value>,
    caller_site: Option<PointerValue<'ctx>>,
    /// This function's record in the call stack that a debug build keeps for panics to print.
    frame: Option<PointerValue<'ctx>>,
    /// How many instructions of the current block have been translated.
    translated: usize,
}

/// The function's blocks must be in an order in which definitions come before their uses.
pub(super) fn define<'e, 'a, 'ctx>(
    emitter: &'e Emitter<'a, 'ctx>,
    id: FunctionId,
    unit_info: Option<&'e UnitInfo<'e, 'a, 'ctx>>,
) {
    let (function, llvm) = (&emitter.program.functions[id], emitter.function(id));
    let _activity = activity(|| format!("generating code for `{}`", function.name));
    emitter.prepare_program_function(llvm, function);
    let blocks = function
        .blocks
        .values()
        .map(|it| emitter.context.append_basic_block(llvm, emitter.label(it.label)));
    let mut this = FunctionEmitter {
        emitter,
        id,
        function,
        llvm,
        values: SecondaryMap::with_capacity(function.values.len()),
        blocks: blocks.collect(),
        phis: SecondaryMap::new(),
        maybe_vacant: maybe_vacant(function),
        caller_site: None,
        frame: None,
        translated: 0,
    };
    this.bind_parameters();
    let mut info = unit_info.and_then(|unit| FunctionInfo::new(unit, function, llvm));
    for (block, data) in &function.blocks {
        emitter.builder.position_at_end(this.block(block));
        this.translated = 0;
        if block == Block::ENTRY {
            this.push_frame();
        }
        match &mut info {
            Some(info) => this.described_instructions(block, info),
            None => data.instructions.iter().for_each(|instruction| this.translate(instruction)),
        }
        this.terminator(&data.terminator);
    }
    emitter.builder.unset_current_debug_location();
}

impl<'ctx> FunctionEmitter<'_, '_, 'ctx> {
    fn block(&self, block: Block) -> BasicBlock<'ctx> {
        self.blocks[block.as_u32() as usize]
    }

    fn translate(&mut self, instruction: &Instruction) {
        self.translated += 1;
        if self.translated.is_multiple_of(LONGEST_BLOCK) {
            let rest = self.emitter.next_block("rest");
            self.emitter.jump(rest);
            self.emitter.builder.position_at_end(rest);
        }
        let parts = self.instruction(instruction);
        self.bind(instruction.result, parts);
    }

    /// Translates a block's instructions with their lines and variables.
    fn described_instructions(&mut self, block: Block, info: &mut FunctionInfo<'_, '_, 'ctx>) {
        let data = &self.function.blocks[block];
        info.start_block(block);
        data.parameters.iter().for_each(|&it| info.after_value(it, &self.values[it]));
        for instruction in &data.instructions {
            info.before_instruction(instruction);
            self.translate(instruction);
            match (&instruction.op, &instruction.arguments[..]) {
                (&Op::Show(slot), &[value]) => info.show(slot, value, &self.values[value]),
                _ => info.after_value(instruction.result, &self.values[instruction.result]),
            }
        }
        info.before_terminator(&data.terminator);
    }

    fn bind(&mut self, value: Value, parts: Parts<'ctx>) {
        if let Some(name) = self.function.values[value].name.filter(|_| self.emitter.is_for_reading)
        {
            let unnamed = parts.iter().filter(|it| !it.is_const() && it.get_name().is_empty());
            unnamed.for_each(|part| part.set_name(name.as_str()));
        }
        self.values[value] = parts;
    }

    fn bind_parameters(&mut self) {
        let (emitter, function) = (self.emitter, self.function);
        let mut incoming = self.llvm.get_params().into_iter();
        for &parameter in function.parameters() {
            let count = emitter.layouts.shape(function.type_of(parameter)).scalars.len();
            self.bind(parameter, incoming.by_ref().take(count).collect());
        }
        self.caller_site = incoming.next().map(BasicValueEnum::into_pointer_value);
        self.caller_site.inspect(|site| site.set_name(emitter.label("site")));

        for (block, data) in function.blocks.iter().skip(1) {
            emitter.builder.position_at_end(self.block(block));
            for &parameter in &data.parameters {
                let types = emitter.part_types(function.type_of(parameter));
                let phis: SmallVec<[_; 2]> =
                    types.map(|ty| emitter.builder.build_phi(ty, "").built()).collect();
                self.bind(parameter, phis.iter().map(|phi| phi.as_basic_value()).collect());
                self.phis[block].extend(phis);
            }
        }
    }

    /// What a panic at `location` blames.
    fn site(&self, location: Location) -> PointerValue<'ctx> {
        match (location, self.caller_site) {
            (Location::CALLER, Some(site)) => site,
            (Location::CALLER, None) => self.emitter.site(self.function.location, self.id),
            _ => self.emitter.site(location, self.id),
        }
    }

    fn push_frame(&mut self) {
        let emitter = self.emitter;
        if emitter.codegen.options.optimize || self.function.is_library() {
            return;
        }
        let (pointer, stack) = (emitter.pointer_type(), emitter.data_symbol("leaf_call_stack"));
        let frame =
            emitter.builder.build_alloca(pointer.array_type(2), emitter.label("frame")).built();
        emitter.store(Access::Any, frame, 0, emitter.load(Access::Any, stack, 0, pointer));
        emitter.store(Access::Any, frame, FRAME_SITE, self.site(self.function.location));
        emitter.store(Access::Any, stack, 0, frame);
        self.frame = Some(frame);
    }

    fn pop_frame(&self) {
        let emitter = self.emitter;
        if let Some(frame) = self.frame {
            let caller = emitter.load(Access::Any, frame, 0, emitter.pointer_type());
            emitter.store(Access::Any, emitter.data_symbol("leaf_call_stack"), 0, caller);
        }
    }

    fn flatten(&self, values: &[Value]) -> Arguments<'ctx> {
        values.iter().flat_map(|&value| &self.values[value]).copied().collect()
    }

    fn call_arguments(&self, call: &Instruction, takes_site: bool) -> Arguments<'ctx> {
        if let Some(frame) = self.frame {
            self.emitter.store(Access::Any, frame, FRAME_SITE, self.site(call.location));
        }
        let mut arguments = self.flatten(&call.arguments);
        arguments.extend(takes_site.then(|| self.site(call.location).into()));
        arguments
    }

    /// A user's C function takes a list as a pointer to its elements.
    fn foreign_arguments(&self, call: &Instruction) -> Arguments<'ctx> {
        let pass = |&value: &Value| match self.function.type_of(value) {
            list if self.emitter.program.types.element(list).is_some() => {
                smallvec![
                    self.emitter.list_data(list, self.values[value][0].into_pointer_value()).into()
                ]
            }
            _ => self.values[value].clone(),
        };
        call.arguments.iter().flat_map(pass).collect()
    }

    fn instruction(&self, instruction: &Instruction) -> Parts<'ctx> {
        let Instruction { result, op, arguments, location } = instruction;
        let (emitter, ty) = (self.emitter, self.function.type_of(*result));
        let site = || self.site(*location);
        let parts = |position: usize| &self.values[arguments[position]];
        let type_of = |position: usize| self.function.type_of(arguments[position]);
        let typed = |position: usize| (parts(position)[0], type_of(position));
        let object = || parts(0)[0].into_pointer_value();
        let all = || self.flatten(arguments);
        let one = |value: &dyn BasicValue<'ctx>| smallvec![value.as_basic_value_enum()];
        match *op {
            Op::Const(ref constant) => emitter.constant(constant, ty),
            Op::Binary(op) => one(&emitter.binary(op, typed(0), typed(1), site)),
            Op::Unary(op) => one(&emitter.unary(op, typed(0), ty, site)),
            Op::Compare(comparison) => one(&emitter.compare(comparison, typed(0), typed(1))),
            Op::CheckIndex => emitter
                .helper(Helper::CheckIndex(type_of(0)), &[parts(0)[0], parts(1)[0], site().into()]),

            Op::Tuple | Op::Upcast | Op::Downcast => all()[..].into(),
            Op::Project(index) | Op::TakePart(index) => {
                parts(0)[emitter.layouts.of(type_of(0)).value.fields[index as usize].clone()].into()
            }
            Op::Variant(variant) => emitter.new_variant(ty, variant, &all()),
            Op::Tag => one(&emitter.tag(type_of(0), parts(0))),
            Op::Payload { variant, field } => emitter.payload(type_of(0), parts(0), variant, field),

            Op::New => one(&emitter.new_struct(ty, &all())),
            Op::GetField(field) => emitter.read(&emitter.field(type_of(0), object(), field)),
            Op::TakeField(field) => {
                let place = emitter.field(type_of(0), object(), field);
                let taken = emitter.read(&place);
                emitter.initialise(&place, &emitter.vacant(ty));
                taken
            }
            Op::IsClass(class) => one(&emitter.test(
                IntPredicate::EQ,
                emitter.class_of(object()),
                emitter.class_word(class, 0),
            )),
            Op::Address => one(&emitter.to_word(object())),
            Op::Within => one(&emitter.reinterpret(parts(1)[0], emitter.pointer_type())),
            Op::List(op) => {
                emitter.list_op(op, if arguments.is_empty() { ty } else { type_of(0) }, &all())
            }
            Op::ConstList(ref items) => one(&emitter.constant_list(ty, items)),
            Op::Str(op) => emitter.text_op(op, &all()),
            Op::LoadGlobal(global) => emitter.load_global(global, site),
            Op::Site => one(&emitter.to_word(site())),
            Op::HashSeed => one(&emitter.load(
                Access::Seed,
                emitter.data_symbol("leaf_hash_seed"),
                0,
                emitter.word_type(),
            )),

            Op::Call(callee) => {
                let arguments =
                    self.call_arguments(instruction, emitter.codegen.takes_site.contains(callee));
                emitter.results(emitter.call(emitter.function(callee), &arguments))
            }
            Op::CallVirtual(selector) => {
                emitter.call_virtual(selector, &self.call_arguments(instruction, true), ty)
            }
            Op::CallExtern(callee) => {
                let callee = &emitter.program.externs[callee];
                let arguments =
                    if callee.is_foreign { self.foreign_arguments(instruction) } else { all() };
                emitter.call_extern(callee, &arguments, ty)
            }
            _ => {
                self.effect(op, arguments);
                Parts::new()
            }
        }
    }

    fn effect(&self, op: &Op, arguments: &[Value]) {
        let emitter = self.emitter;
        let (ty, parts) = (self.function.type_of(arguments[0]), &self.values[arguments[0]]);
        let field = |field| emitter.field(ty, parts[0].into_pointer_value(), field);
        let is_filled = !self.maybe_vacant.contains(arguments[0]);
        let occupancy = if is_filled { Occupancy::Filled } else { Occupancy::MaybeVacant };
        match *op {
            Op::SetField(index) => {
                emitter.overwrite(&field(index), &self.values[arguments[1]], Occupancy::MaybeVacant)
            }
            Op::InitField(index) => emitter.initialise(&field(index), &self.values[arguments[1]]),
            Op::StoreGlobal(global) => emitter.store_global(global, parts),
            Op::Retain => emitter.retain(ty, parts, occupancy),
            Op::Release => emitter.release(ty, parts, occupancy),
            Op::Forget | Op::Show(_) => {}
            _ => unreachable!("{op:?} is removed by the passes"),
        }
    }

    fn terminator(&self, terminator: &Terminator) {
        let (emitter, builder) = (self.emitter, &self.emitter.builder);
        let operand = || terminator.operand.map_or(&[][..], |value| &self.values[value]);
        let targets = self.follow_edges(&terminator.edges);
        match &terminator.exit {
            Exit::Jump => emitter.jump(targets[0]),
            Exit::Branch => {
                builder
                    .build_conditional_branch(operand()[0].into_int_value(), targets[0], targets[1])
                    .built();
            }
            Exit::Switch(keys) => {
                let value = operand()[0].into_int_value();
                let keys = keys.iter().map(|&key| value.get_type().const_int(key, false));
                match keys.zip(targets.iter().copied()).collect::<Vec<_>>()[..] {
                    // LLVM's quick instruction selector gives up on a block that ends in `switch`.
                    [(key, target)] => builder.build_conditional_branch(
                        emitter.test(IntPredicate::EQ, value, key),
                        target,
                        targets[1],
                    ),
                    ref cases => builder.build_switch(value, targets[cases.len()], cases),
                }
                .built();
            }
            Exit::Return if self.function.result != Type::NEVER => {
                self.pop_frame();
                emitter.return_parts(operand());
            }
            Exit::Panic(message) => {
                let arguments =
                    [emitter.c_string(message).into(), self.site(terminator.location).into()];
                emitter.call_runtime("leaf_panic_static", &arguments, &[]);
                builder.build_unreachable().built();
            }
            Exit::Return | Exit::Unreachable => _ = builder.build_unreachable().built(),
            Exit::Yield => unreachable!("generators are split by the passes"),
        }
    }

    /// Passes each edge's arguments, and gives the block that it should jump to.
    fn follow_edges(&self, edges: &[Edge]) -> SmallVec<[BasicBlock<'ctx>; 2]> {
        let (emitter, here) = (self.emitter, self.emitter.current_block());
        let mut fed = SmallVec::<[Block; 2]>::new();
        let follow = |edge: &Edge| {
            let (target, phis) = (self.block(edge.target), &self.phis[edge.target]);
            let (mut from, mut to) = (here, target);
            // A phi takes one value from each block, so a second edge needs a block of its own.
            if fed.contains(&edge.target) {
                from = emitter.next_block("edge");
                to = from;
                emitter.builder.position_at_end(from);
                emitter.jump(target);
                emitter.builder.position_at_end(here);
            } else if !phis.is_empty() {
                fed.push(edge.target);
            }
            for (phi, argument) in phis.iter().zip(self.flatten(&edge.arguments)) {
                phi.add_incoming(&[(&argument, from)]);
            }
            to
        };
        edges.iter().map(follow).collect()
    }
}
