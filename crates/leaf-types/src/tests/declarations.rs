//! The rules on signatures and on the declarations of types.

use super::check;

#[test]
fn type_arguments_are_counted_and_bounded() {
    check(
        r#"
type Table[K] = Map[K, int]
struct Sorted[T: Comparable, Tag = T]
  items: List[T]
end
struct Plain
end
fn a(x: List) x #! E0201 `List[T]`
fn b(x: Sorted[int, int, int]) x #! E0201 1 to 2
fn c(x: Plain[int]) x #! E0201 no type arguments
fn d(x: Table[float]) x #! E0205 Hashable
fn e[T](x: Set[T]) x #! E0205 Hashable
fn f(x: Sorted[Plain]) x #! E0205 Comparable
fn g[T: Plain](x: T) x #! E0203
fn h(x: Sorted[str]) x #: Sorted[str]
fn i(x: List[Comparable]) x #! E0204
fn j()
  Sorted { items: [Plain {}] } #! E0205 Comparable
  x: Set[float] = Set.new() #! E0205 Hashable
end
"#,
    );
}

#[test]
fn cycles_are_reported_once() {
    check(
        r#"
type A = List[B] #! E0202 itself
type B = (A, int)
interface I implements J #! E0202 itself
end
interface J implements I
end
struct S[T = S] #! E0202 default
end
struct Node[T, Next = T?]
end
fn f(a: A, b: B, i: I, s: S, n: Node[int]) a.anything()
"#,
    );
}

#[test]
fn out_parameters_are_only_produced() {
    check(
        r#"
enum Lazy[out T]
  Now(T, T?)
  Later(fn() -> T)
  Stored(List[T]) #! E0210
  Wanted(fn(T) -> ()) #! E0210
end
interface Source[out T]
  fn each(self, visit: fn(T) -> ())
  fn has[U](self, item: T, other: U) -> bool false
  fn all(self) -> List[T] #! E0210
end
struct Box[out T] #! E0210
  value: T
end
"#,
    );
}

#[test]
fn special_functions_have_special_signatures() {
    check(
        r#"
extern fn cbrt(x: float) -> float
extern fn puts(text: str) -> int
extern fn getenv(name: str) -> str #! E0214 returned
extern fn qsort(items: List[int]) #! E0214 passed
gen fn bare() yield 1 #! E0212
enum Light
  On
  fn flip(mut self) () #! E0211
end
fn main() -> str "a" #! E0213
"#,
    );
}

#[test]
fn members_are_private_to_their_module() {
    check(
        r#"
use vault.{Safe, open}
fn f(safe: Safe)
  Safe { code: 1, label: "" } #! E0223 `code`
  Safe.secret() #! E0223 `secret`
  safe.label
  safe.toString()
  open().name()
  Map { } #! E0225
end
# file: vault.leaf
interface Named
  fn name(self) -> str
end
pub struct Safe implements ToString, Named
  code: int
  pub label: str
  fn secret() -> int 1
  fn toString(self) -> str "safe"
  fn name(self) -> str "safe"
end
pub fn open() -> Named Safe { code: 1, label: "" }
"#,
    );
}

#[test]
fn instances_must_come_to_an_end() {
    check(
        r#"
enum Nest[T] #! E0216 `List[T]`
  Flat(T)
  Deep(Nest[List[T]])
end
enum Swap[A, B]
  Stop
  Turn(Swap[B, A], Swap[int, List[int]])
end
fn grow[T](x: T, n: int) -> int if n == 0 0 else relay([x], n) #! E0216
fn relay[U](x: U, n: int) -> int grow(x, n - 1)
fn wrap[T](x: T) -> int count([x])
fn count[T](x: T) -> int count(x) + wrap(1)
interface Runs
  fn run(self) -> int
end
struct Layer[T] implements Runs
  inner: T
  fn run(self) -> int start(Layer { inner: self }) #! E0216
end
fn start[R: Runs](runner: R) -> int runner.run()
interface Climbs
  fn up(self) -> Climbs
  fn aside(self) -> Climbs
end
struct Rung[T] implements Climbs
  below: T
  fn up(self) -> Climbs Rung { below: self } #! E0216
  fn aside(self) -> Climbs self
end
struct Ledge[T] implements Climbs
  below: T
  fn up(self) -> Climbs self
  fn aside(self) -> Climbs Ledge { below: self }
end
fn climb(start: Climbs) start.up()
fn outer(nest: Nest[int])
  println(nest)
  fn inner[T](x: T) -> int inner((x, x)) #! E0216
end
"#,
    );
}
