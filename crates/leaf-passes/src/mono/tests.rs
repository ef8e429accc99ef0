//! What monomorphisation decides. What the generated code does is tested by running programs.

use leaf_diagnostics::Diagnostic;
use leaf_hir::fixture::Fixture;
use leaf_mir::{Op, Program};
use pretty_assertions::assert_eq;

use super::{Entry, monomorphize};

fn try_build(fixture: &Fixture, runs_tests: bool) -> Result<Program, Box<Diagnostic>> {
    let db = &fixture.db;
    let mut diagnostics = fixture.diagnostics();
    for &module in &fixture.modules {
        diagnostics.extend(leaf_types::module_diagnostics(db, module));
        for &owner in leaf_hir::bodies(db, module) {
            diagnostics.extend(leaf_types::body_diagnostics(db, owner));
        }
    }
    diagnostics.retain(Diagnostic::is_error);
    assert_eq!(fixture.render(&diagnostics), "");

    let tests = runs_tests.then(|| leaf_hir::item_tree(db, fixture.entry).tests.clone());
    let files = vec![String::new(); leaf_std::MODULES.len() + fixture.modules.len()];
    let program = monomorphize(db, &Entry { module: fixture.entry, tests }, files)?;
    leaf_mir::verify(&program).unwrap_or_else(|fault| panic!("{fault}"));
    Ok(program)
}

fn build(source: &str) -> Program {
    try_build(&Fixture::new(leaf_std::MODULES, source), false).expect("no limit is reached")
}

fn sorted<'a>(names: impl IntoIterator<Item = &'a String>) -> Vec<&'a str> {
    let mut names: Vec<_> = names.into_iter().map(String::as_str).collect();
    names.sort_unstable();
    names
}

fn own_functions(program: &Program) -> Vec<&str> {
    sorted(program.functions.values().filter(|it| !it.is_library()).map(|it| &it.name))
}

fn boxed_enums(program: &Program) -> Vec<&str> {
    let boxed = program.types.iter().filter(|&(ty, _)| program.types.is_boxed_enum(ty));
    sorted(boxed.map(|(_, data)| &data.name))
}

/// The names of the functions that a virtual call can reach.
fn targets<'a>(program: &'a Program, selector: &str) -> Vec<&'a str> {
    let found = program.selectors.values().find(|it| it.name == selector);
    let targets = &found.unwrap_or_else(|| panic!("`{selector}` is never called")).targets;
    sorted(targets.iter().map(|target| &program.functions[target.function].name))
}

#[test]
fn only_what_is_reached_is_made_and_it_is_named_as_in_the_source() {
    let program = build(
        r#"
use geo.Point

fn unused() -> int 0
fn keep[T](value: T) -> T value

fn main()
  fn inner(n: int) -> int n
  double = fn(n: int) n * 2
  keep([Point.new(inner(double(keep(1))))])
end
# file: geo.leaf
pub struct Point
  x: int
  pub fn new(x: int) -> Self
    Self { x }
  end
end
"#,
    );
    assert_eq!(
        own_functions(&program),
        [
            "geo.Point.new",
            "main.keep[List[geo.Point]]",
            "main.keep[int]",
            "main.main",
            "main.main.inner",
            "main.main.lambda2",
        ]
    );
}

#[test]
fn long_names_are_shortened_and_stay_apart() {
    let stem = "Long".repeat(100);
    let program = build(&format!(
        "enum {stem}A\n  One\nend\nenum {stem}B\n  One\nend\nfn keep[T](value: T) -> T value\n\
         keep({stem}A.One)\nkeep({stem}B.One)\n"
    ));
    let names = own_functions(&program);
    assert_eq!(names.len(), 3);
    assert!(names.iter().all(|name| name.len() < 150 && !name.contains('#')), "{names:?}");
}

#[test]
fn only_recursive_and_very_large_enums_are_boxed() {
    let program = build(
        r#"
enum Chain
  Link(Option[(int, Chain)])
end
enum Forest
  Trees(List[Forest])
end
enum Holder
  Holds(Chain)
end
enum Wide
  Empty
  Texts(str, str, str, str, str, str, str, str, str)
end
all = (Holder.Holds(Chain.Link(None)), Forest.Trees([]), Some(Wide.Empty))
"#,
    );
    assert_eq!(boxed_enums(&program), ["main.Chain", "main.Wide"]);
}

#[test]
fn a_selector_has_a_target_for_each_class_that_reaches_its_type() {
    let program = build(
        r#"
interface Sized
  fn size(self) -> int
end
interface Solid implements Sized
  fn mass(self) -> int
end
struct Brick implements Solid
  fn size(self) -> int 1
  fn mass(self) -> int 2
end
enum Gas implements Sized
  Air
  fn size(self) -> int 3
end
struct Ghost implements Sized
  fn size(self) -> int 4
end
solid: Solid = Brick {}
things: List[Sized] = [solid, Gas.Air]
total = things[0].size() + Ghost {}.size()
"#,
    );
    assert_eq!(
        targets(&program, "main.Sized.size"),
        ["box[main.Gas].as.main.Sized.size", "main.Brick.size"]
    );
    assert!(!own_functions(&program).contains(&"main.Brick.mass"));
}

#[test]
fn a_default_that_wraps_self_has_one_copy_for_all_classes() {
    let program = build(
        r#"
interface Part
  fn wrapped(self) -> Part
    Wrapper { inner: self }
  end
end
struct Bolt implements Part
end
struct Wrapper[T] implements Part
  inner: T
end
part: Part = Bolt {}
part.wrapped().wrapped()
"#,
    );
    assert_eq!(own_functions(&program), ["main.Part.wrapped", "main.top-level"]);
}

#[test]
fn a_generator_is_resumed_through_a_thunk_only_under_a_wider_type() {
    let program = build(
        r#"
gen fn ones() -> Generator[int]
  yield 1
end
ones().next()
wide: Generator[ToString] = ones()
wide.next()
"#,
    );
    assert_eq!(targets(&program, "Generator[int, (), never].resume"), ["main.ones.resume"]);
    assert_eq!(
        targets(&program, "Generator[ToString, (), never].resume"),
        ["main.ones.frame.as.Generator[ToString, (), never].resume"]
    );
}

#[test]
fn code_that_needs_a_never_is_removed() {
    let program = build(
        r#"
fn twice[T: ToString](value: T?) -> str
  if value matches Some(inner) "{inner}{inner}" else ""
end
twice[never](None)
"#,
    );
    let twice = program.functions.values().find(|it| it.name == "main.twice[never]").unwrap();
    assert!(twice.instructions().all(|it| !matches!(it.op, Op::Call(_) | Op::Payload { .. })));
}

#[test]
fn the_entry_for_tests_runs_bindings_and_neither_statements_nor_main() {
    let source = r#"
fn bound() -> int 1
fn stated() -> int 2
limit = bound()
stated()
fn main() -> int 3
test "limit is set"
  assertEq(limit, 1)
end
"#;
    let program = try_build(&Fixture::new(leaf_std::MODULES, source), true).unwrap();
    assert_eq!(
        own_functions(&program),
        ["main.bound", "main.test(limit is set)", "main.top-level-bindings"]
    );
}

#[test]
fn a_type_that_keeps_doubling_is_an_error() {
    let steps = (0..64).map(|n| format!("fn step{n}[T](x: T) -> int step{}((x, x))\n", n + 1));
    let source = steps.collect::<String>() + "fn step64[T](_: T) -> int 0\nstep0(1)\n";
    let fixture = Fixture::new(leaf_std::MODULES, &source);
    let error = try_build(&fixture, false).unwrap_err();
    assert_eq!(
        fixture.render(&[*error]),
        "main.leaf:13:4: error[E0450]: compiling `step12` needs an ever larger type: one of more than 10000 parts or 512 levels\n"
    );
}
