//! What a program has once: its classes, its globals and C's `main`.

use inkwell::IntPredicate;
use inkwell::module::Linkage;
use inkwell::values::{BasicValueEnum, FunctionValue, IntValue, PointerValue, StructValue};
use leaf_mir::{Global, Type};

use super::helpers::Helper;
use super::memory::{Access, Occupancy};
use super::objects::Place;
use super::symbols::make_local;
use super::{Emitter, Parts};
use crate::abi;
use crate::layout::{Counted, CountedKind, Record};

impl<'a, 'ctx> Emitter<'a, 'ctx> {
    pub(super) fn define_data(&self) {
        self.program.types.iter().for_each(|(ty, _)| self.define_classes(ty));
        for (global, data) in &self.program.globals {
            // The byte after the value says whether it has been set.
            let bytes = self.context.i8_type().array_type(self.layouts.of(data.ty).value.size + 1);
            self.define_shared(&self.global_name(global), bytes.const_zero());
        }
        self.define_main();
    }

    fn define_classes(&self, ty: Type) {
        let flags =
            if self.codegen.collectable.contains(ty) { abi::CLASS_IS_COLLECTABLE } else { 0 };
        let classes: Vec<_> = match self.program.types.element(ty) {
            Some(element) => {
                let element = &self.layouts.of(element).value;
                vec![self.describe(
                    element,
                    [abi::LIST_SIZE, flags | abi::CLASS_IS_LIST, element.size],
                    0,
                )]
            }
            None => {
                let records = self.layouts.of(ty).objects.iter().zip(0..);
                records
                    .map(|(record, tag)| self.describe(record, [record.size, flags, 0], tag))
                    .collect()
            }
        };
        if classes.is_empty() {
            return;
        }
        let methods = self.codegen.methods.tables[ty].iter().map(|method| match method {
            Some(method) => self.function(*method).as_global_value().as_pointer_value(),
            None => self.pointer_type().const_null(),
        });
        let contents: Vec<BasicValueEnum> =
            classes.into_iter().map(Into::into).chain(methods.map(Into::into)).collect();
        self.define_shared(&self.class_name(ty), self.context.const_struct(&contents, false))
            .set_constant(true);
    }

    /// A class tells the runtime where the counted parts of `record` are.
    fn describe(
        &self,
        record: &Record,
        [size, flags, element_size]: [u32; 3],
        tag: u32,
    ) -> StructValue<'ctx> {
        let (texts, references): (Vec<&Counted>, Vec<_>) =
            record.shape.counted.iter().partition(|counted| counted.kind == CountedKind::Text);
        let offsets: Vec<_> = references
            .iter()
            .chain(&texts)
            .map(|it| self.half_word(record.offsets[it.scalar]))
            .collect();
        let offsets =
            self.define_constant("offsets", self.context.i32_type().const_array(&offsets));
        let numbers = [size, flags, element_size, references.len() as u32, texts.len() as u32, tag];
        let fields: Vec<_> = numbers
            .into_iter()
            .map(|it| self.half_word(it).into())
            .chain([offsets.into()])
            .collect();
        self.context.const_struct(&fields, false)
    }

    fn define_main(&self) {
        let (int, pointer) = (self.context.i32_type().into(), self.pointer_type().into());
        let start = self.define_start().as_global_value().as_pointer_value();
        let main =
            self.module.add_function("main", self.function_type([int, pointer], &[int]), None);
        self.mark(main, &["nounwind"]);
        self.begin(main);
        let mut flags = if self.options.check_heap { abi::START_CHECKS_HEAP } else { 0 };
        if !self.codegen.collectable.is_empty() {
            flags |= abi::START_COLLECTS;
        }
        let mut arguments = main.get_params();
        arguments.extend([start.into(), self.scalar(flags, int)]);
        self.return_parts(&self.call_runtime("leaf_start", &arguments, &[int]));
    }

    /// What the runtime calls once it has set up the stack.
    fn define_start(&self) -> FunctionValue<'ctx> {
        let start = self.declare("leaf.start", self.function_type([], &[self.word_type().into()]));
        make_local(start.as_global_value(), Linkage::Internal);
        self.begin(start);
        let entry = self.program.entry;
        if self.options.debug_info {
            // Code that is inlined into a function with no debug information loses its own.
            self.mark(self.function(entry), &["noinline"]);
        }
        let no_site = self
            .codegen
            .takes_site
            .contains(entry)
            .then(|| self.pointer_type().const_null().into());
        let status = self.results(self.call(self.function(entry), no_site.as_slice()));
        if self.options.check_heap {
            for (global, data) in &self.program.globals {
                self.overwrite(&self.global(global), &self.vacant(data.ty), Occupancy::MaybeVacant);
            }
        }
        self.return_parts(&status);
        start
    }

    pub(super) fn begin(&self, function: FunctionValue<'ctx>) {
        self.prepare_definition(function);
        self.builder
            .position_at_end(self.context.append_basic_block(function, self.label("entry")));
    }

    pub(super) fn global_name(&self, global: Global) -> String {
        format!("global.{}", self.program.globals[global].name)
    }

    fn global(&self, global: Global) -> Place<'a, 'ctx> {
        let base = self.data_symbol(&self.global_name(global));
        self.whole(Access::Global(global), base, self.program.globals[global].ty)
    }

    pub(super) fn load_global(
        &self,
        global: Global,
        site: impl FnOnce() -> PointerValue<'ctx>,
    ) -> Parts<'ctx> {
        let (place, data) = (self.global(global), &self.program.globals[global]);
        if data.may_be_unset {
            let flag =
                self.load(place.access, place.base, place.record.size, self.context.i8_type());
            let message = self.c_string(&format!("`{}` is read before it is set", data.name));
            self.helper(Helper::CheckSet, &[flag, message.into(), site().into()]);
        }
        self.read(&place)
    }

    pub(super) fn check_set(
        &self,
        flag: IntValue<'ctx>,
        message: PointerValue<'ctx>,
        site: PointerValue<'ctx>,
    ) {
        self.panic_if(self.test_against(IntPredicate::EQ, flag, 0), "unset", || {
            self.call_runtime("leaf_panic_static", &[message.into(), site.into()], &[]);
        });
    }

    pub(super) fn store_global(&self, global: Global, parts: &[BasicValueEnum<'ctx>]) {
        let place = self.global(global);
        if self.program.globals[global].may_be_unset {
            self.store(
                place.access,
                place.base,
                place.record.size,
                self.context.i8_type().const_int(1, false),
            );
        }
        self.overwrite(&place, parts, Occupancy::MaybeVacant);
    }
}
