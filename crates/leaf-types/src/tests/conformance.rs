//! Declared, derived and conditional conformance, and the code that it selects.

use leaf_hir::TypeDef;
use pretty_assertions::assert_eq;

use super::{check, fixture};
use crate::signatures::self_ty;
use crate::ty::function_name;
use crate::{Implementation, Instance, Ty, implementation};

#[test]
fn methods_must_be_what_the_interface_asks_for() {
    check(
        r#"
interface Flat
  fn area(self) -> float
  fn grown(self, by: float) -> Flat? None
end
struct A implements Flat
  fn area(mut self) -> float 1.0 #! E0207 `mut self`
  fn grown(self, by: int) -> Flat? None #! E0207 `int` instead of `float`
end
struct B implements Flat
  fn area(self) 1.0
  fn grown(self, amount: float) -> B? None
end
struct C implements Flat
  fn area() -> float 1.0 #! E0207 no `self`
end
interface Sink
  fn take(mut self, n: int)
end
struct Distinct implements Sink
  seen: Set[int]
  fn take(mut self, n: int) self.seen.add(n)
end
interface Tags
  fn tag[T](self, value: T) -> str
end
struct D implements Tags
  fn tag[U: ToString](self, value: U) -> str "" #! E0207 adds the bound
end
interface Source[T]
end
struct E implements Source[int], Source[str] #! E0217
end
"#,
    );
}

#[test]
fn derivation_follows_the_parts() {
    check(
        r#"
struct Opaque
end
struct Pair[T] implements Hashable, ToString
  value: T
end
struct Broken implements Comparable #! E0205 `Opaque` is not
  part: Opaque
end
struct Loose implements Hashable #! E0209 `hash`
  n: int
  fn equals(self, other: Self) -> bool true
end
enum Tree[T]
  Tip
  Fork(List[Tree[T]], T)
end
enum Wrapped
  Of(Opaque)
  fn toString(self) -> str "wrapped"
end
enum Fuzzy
  One
  fn equals(self, other: Self) -> bool true
end
struct Shown[T] implements ToString
  value: T
  fn toString(self) -> str where T: ToString "{self.value}"
end
fn f(a: Pair[int], b: Pair[Opaque], t: Tree[str], u: Tree[Opaque], w: Wrapped, z: Fuzzy)
  println(Set.from([a]))
  println(b) #! E0205 `Opaque` is not `ToString`
  println(t < t && t.hash() > 0)
  println(u == u) #! E0205 `Opaque` is not `Equatable`
  println(w)
  println(z == z)
  println(z < z) #! E0205 Comparable
  println(Shown { value: 1 })
  shown: ToString = Shown { value: Opaque {} } #! E0200
  println(f) #! E0205 ToString
  println({a: 1} < {a: 2}) #! E0205 Comparable
  println("{1.5:x}") #! E0205 an integer
end
"#,
    );
}

#[test]
fn bounds_give_their_members() {
    check(
        r#"
interface Zero
  fn zero() -> Self
  fn plus(self, other: Self) -> Self
end
interface Copies
  fn copy(self) -> Self
end
fn total[T: Zero](items: List[T]) -> T items.fold(T.zero(), fn(a, b) a.plus(b))
fn walk[T, C: Iterable[T]](items: C) -> List[T] where T: Comparable
  for item in items
    if item.equals(item) break
  end
  items.sorted()
end
fn f[T](x: T, c: Copies, z: Zero) #! E0204 no `self`
  a = c.copy() #: Copies
  b = walk(0..3) #: List[int]
  x.toString() #! E0221 ToString
  x + x #! E0240
end
"#,
    );
}

#[test]
fn each_method_has_one_implementation() {
    let fixture = fixture(
        r#"
interface Base
  fn own(self) -> int
  fn kept(self) -> int 1
  fn replaced(self) -> int 1
  fn supplied(self) -> int
end
interface More implements Base
  fn supplied(self) -> int 2
end
struct Thing implements More, ToString, Iterable[int]
  fn own(self) -> int 3
  fn replaced(self) -> int 3
  fn iter(self) -> Iterator[int] [1].iter()
  fn count(self) -> str "differs"
  fn toList(self) -> List[int] []
end
"#,
    );
    let db = &fixture.db;
    let thing = self_ty(db, fixture.function("Thing.own").owner(db).unwrap());
    let run = |function, type_args: &[Ty]| match implementation(
        db,
        &Instance { function, type_args: type_args.into() },
    ) {
        Implementation::Function(instance) => function_name(db, instance.function),
        other => format!("{other:?}"),
    };
    let base = |name: &str, receiver| run(fixture.function(&format!("Base.{name}")), &[receiver]);
    assert_eq!(base("own", thing), "Thing.own");
    assert_eq!(base("kept", thing), "Base.kept");
    assert_eq!(base("replaced", thing), "Thing.replaced");
    assert_eq!(base("supplied", thing), "More.supplied");
    assert_eq!(base("own", Ty::NEVER), "Unreachable");

    let to_string = crate::derivable_method(db, crate::Derived::ToString);
    assert_eq!(run(to_string, &[thing]), "Derived(ToString)");
    assert_eq!(run(to_string, &[Ty::UNIT]), "Derived(ToString)");
    assert_eq!(run(to_string, &[crate::Derived::ToString.interface(db)]), "Dynamic");

    let iterable = leaf_hir::type_data(db, TypeDef::Interface(leaf_hir::lang_items(db).iterable));
    let default =
        |name| run(iterable.method(leaf_hir::Name::new(name)).unwrap(), &[thing, Ty::INT]);
    assert_eq!(default("count"), "Iterable.count");
    assert_eq!(default("toList"), "Thing.toList");
}
