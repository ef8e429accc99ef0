//! The function that the runtime starts: it initialises the modules, runs `main` or one test, and
//! gives the exit status.

use leaf_hir::{self as hir, BodyOwner, Module, TestId, lang_items};
use leaf_mir::{Function, Op, Value};
use leaf_types::{Derived, Instance, Ty, TyKind, conformance};

use super::Style;
use super::emitter::Emitter;
use crate::mono::instance::{Body, Source};
use crate::mono::{Entry, Item, Mono};

pub(super) fn entry(mono: &mut Mono<'_>) -> Function {
    let Entry { module, tests } = mono.entry;
    let mut code = Emitter::new(mono, "std.program-entry".to_owned(), Ty::INT);
    match tests {
        Some(tests) => code.run_selected_test(tests),
        None => {
            code.initialise(*module, Source::Whole(BodyOwner::TopLevel(*module)));
            let status = code.run_main(*module);
            code.return_(status);
        }
    }
    code.finish()
}

impl Emitter<'_, '_> {
    fn run(&mut self, source: Source) {
        let body = Body { source, closure: None, args: Box::default() };
        let function = self.mono.function(Item::Body(body));
        self.effect(Op::Call(function), &[]);
    }

    /// Runs the top level of all that `module` imports, and then `own` for the module itself.
    fn initialise(&mut self, module: Module, own: Source) {
        for &each in hir::initialisation_order(self.db, module) {
            let top_level = BodyOwner::TopLevel(each);
            if hir::bodies(self.db, each).first() == Some(&top_level) {
                self.run(if each == module { own } else { Source::Whole(top_level) });
            }
        }
    }

    /// A test's start-up is that of its own module, so the first choice is among modules.
    fn run_selected_test(&mut self, tests: &[TestId]) {
        let (db, selected) = (self.db, self.call_prelude("selectedTest", &[]));
        let (choice, unknown) = (self.block, self.add_block("unknown"));
        let mut starts = Vec::new();
        for group in tests.chunk_by(|a, b| a.module(db) == b.module(db)) {
            let (module, start) = (group[0].module(db), self.add_block("module"));
            let indices = starts.len() as u64..;
            let cases: Vec<_> = indices.zip(group.iter().map(|_| self.add_block("test"))).collect();
            starts.extend(cases.iter().map(|&(index, _)| (index, start)));
            self.switch_to(start);
            let whole = Source::Whole(BodyOwner::TopLevel(module));
            self.initialise(
                module,
                if module.is_entry(db) { Source::Bindings(module) } else { whole },
            );
            self.switch(selected, &cases, unknown);
            for (&test, (_, block)) in group.iter().zip(cases) {
                self.switch_to(block);
                self.run(Source::Whole(BodyOwner::Test(test)));
                let success = self.int(0);
                self.return_(success);
            }
        }
        self.switch_to(choice);
        self.switch(selected, &starts, unknown);
        self.switch_to(unknown);
        self.panic("`LEAF_TEST` must hold the index of a test");
    }

    /// Returns the exit status. Only a result that `main` declares has a say in it.
    fn run_main(&mut self, module: Module) -> Value {
        let db = self.db;
        let main =
            hir::main_function(db, module).filter(|_| !hir::top_level_calls_main(db, module));
        let Some(function) = main else { return self.int(0) };
        let result = self.call(Instance { function, type_args: Box::default() }, &[]);
        let is_declared = hir::function_data(db, function).result.is_some();
        // An inferred result is only a last value, unless a `?` shows that it is meant to fail.
        let body = hir::body(db, hir::BodyOwner::Function(function));
        let may_fail = is_declared || body.exprs.values().any(|it| matches!(it, hir::Expr::Try(_)));
        match self.ty(result).kind() {
            TyKind::Int if is_declared => return result,
            TyKind::Enum(id) if may_fail && id == lang_items(db).result => {
                self.fail_on_error(result)
            }
            _ => {}
        }
        self.int(0)
    }

    fn fail_on_error(&mut self, result: Value) {
        let (db, lang) = (self.db, lang_items(self.db));
        let ty = self.ty(result).args()[1];
        let is_ok = self.is_variant(result, lang.ok.index);
        self.return_unless(is_ok, |code| {
            let error = code.op(Op::Payload { variant: lang.err.index, field: 0 }, &[result], ty);
            let show = match conformance(db, ty, lang.to_string) {
                Some(_) => code.mono.call_derivable(Derived::ToString, ty),
                None => code.mono.text(Style::Debug, ty),
            };
            let text = code.apply(show, &[error], Ty::STR);
            code.call_prelude("reportMainError", &[text]);
            code.int(1)
        });
    }
}
