//! What is inferred inside bodies, and across them where nothing is annotated.

use super::check;

#[test]
fn literals_take_their_type_by_the_end_of_their_statement() {
    check(
        r#"
fn f(x: float, u: uint, b: byte)
  a = 2 * x #: float
  c = (1 + 2) * u #: uint
  d = if x > 0 1 else 2.5 #: float
  e = [1, 2, b] #: List[byte]
  g = [x].fold(0, fn(sum, item) #: float
    twice = 2 #: int
    sum + item * twice.toFloat()
  end)
  h = max(1, x) #: float
  one = 1
  i = one * x #! E0241 `.toFloat()`
  j = b + 256 #! E0242 `byte`
  k = 9223372036854775808 #! E0242 `int`
  l: uint = -1 #! E0242 `uint`
  m = u > -1 && -1 < u #: bool
  n: float = 1 << 2 #! E0240 `<<`
  o = -u #! E0240 unsigned
  p = b'a'..b'z' #: ByteRange
  q = 0..b #: Range
  r = 0..x #! E0200 must be an integer
  s = [].sum() #: int
end
"#,
    );
}

#[test]
fn open_bindings_are_settled_by_later_uses() {
    check(
        r#"
struct Item
  score: int
end
fn f(items: List[Item])
  mut best = None #: Item?
  for item in items
    if best matches Some(old) && old.score > item.score continue
    best = Some(item)
  end
  mut stack = [] #: List[(int, str)]
  for n in 0..3
    while !stack.isEmpty() && stack[stack.length() - 1].0 > n stack.pop()
    stack.push((n, ""))
  end
  mut groups = {} #: Map[int, List[Item]]
  for item in items
    if !groups.contains(item.score) groups[item.score] = []
    groups[item.score].push(item)
  end
  mut counts = {} #: Map[str, int]
  counts["a"] = counts.getOr("a", 0) + 1
  mut unused = [] #: List[never]
  size = fn(text) text.length() #: fn(str) -> int
  size("a")
  add = fn(a, b) a + b #: fn(float, float) -> float
  add(1.5, 2)
end
fn g()
  lost = fn(text) text.length() #! E0260
end
"#,
    );
}

#[test]
fn never_arguments_convert_where_that_is_sound() {
    check(
        r#"
enum Either[A, B]
  Left(A)
  Right(B)
end
struct Sink[T]
  take: fn(T) -> ()
end
struct Pair[A, B]
  first: A
  rest: List[B]
end
fn f(sink: Sink[never], quiet: Generator[int])
  none = None #: never?
  empty = [] #: List[never]
  a = [none, Some(1)] #: List[int?]
  b = none.unwrapOr("x") #: str
  c = empty.contains(1) #: bool
  d = none == Some(2) #: bool
  e = [...empty, 1.5] #: List[float]
  g = none otherwise 3 #: int
  h = Ok(1) #: Result[int, never]
  i = h.mapErr(fn(error) error.length()) #: Result[int, never]
  mut grown = empty #: List[str]
  grown.push("a")
  left = Either.Left(1)
  j: Either[int, str] = left
  k: Sink[int] = sink #! E0200
  pair = Pair { first: 1, rest: [] }
  l: Pair[int, int] = pair #! E0200
  m: Generator[int, (), str] = quiet #! E0200
  n: Iterable[int] = empty
  mut ints = [1]
  ints.extend(empty)
end
"#,
    );
}

#[test]
fn interfaces_come_from_context() {
    check(
        r#"
interface Pet
  fn name(self) -> str
end
struct Dog implements Pet
  fn name(self) -> str "dog"
end
struct Cat implements Pet
  fn name(self) -> str "cat"
end
fn pick[T](a: T, b: T) -> T a
fn firstOf[T](items: List[T]) -> T items[0]
fn adopt(pets: Iterable[Pet]) -> int pets.count()
fn f(dogs: List[Dog], dog: Dog?, flag: bool)
  a: Pet = pick(Dog {}, Cat {})
  b: Pet = firstOf(dogs)
  c: List[Pet] = List.filled(2, Dog {})
  d: List[Pet]? = Some([Dog {}, Cat {}])
  e: Map[str, (Pet, int)] = {a: (Dog {}, 1), b: (Cat {}, 2)}
  g: Generator[Pet] = dogs.map(fn(it) if flag it else Cat {})
  h: Pet = dog otherwise Cat {}
  i: ToString = max(1, 2)
  j: Pet? = dogs.first()
  k: Pet = match flag
    true then Dog {}
    false then Cat {}
  end
  l: List[Pet] = dogs.map(fn(it) -> Pet it).toList()
  m: List[Pet] = toList(dogs)
  adopt([Dog {}, Cat {}])
  mut pets: List[Pet] = []
  pets.extend(dogs)
  pets.extend([Dog {}, Cat {}])
  n: (fn(int) -> int)? = Some(fn(x) x.abs())
  o = if flag Dog {} else Cat {} #! E0200 branches
  p: fn() -> Pet = fn() Dog {}
  q: fn() -> Pet = fn() -> Dog Dog {} #! E0200
end
"#,
    );
}

#[test]
fn results_are_inferred() {
    check(
        r#"
fn sum(a: int) a + 1
fn early(a: int)
  if a > 0 return None
  Some("x")
end
fn bare(mut xs: List[int])
  if xs.isEmpty() return
  xs.pop()
end
fn parsed(text: str) Some(text.parseInt()? + 1)
fn ping(n: int) if n > 0 pong(n - 1) else println()
fn pong(n: int) ping(n)
fn walk(n: int)
  if n > 0 walk(n - 1)
  n
end
fn halt() panic("stop")
fn same2[T](x: T) (x, x)
fn fact(n: int) if n == 0 1 else n * fact(n - 1) #! E0240 `fact` is recursive
fn f()
  a = sum(1) #: int
  b = early(1) #: str?
  c = bare([]) #: ()
  d = parsed("1") #: int?
  e = ping(1) #: ()
  w = walk(1) #: int
  g = same2(1.5) #: (float, float)
  fn inner[T](x: T) [x]
  h = (inner(1), inner("a")) #: (List[int], List[str])
  fn down(n: int) if n > 0 down(n - 1)
  i = down(3) #: ()
  fn depth(n: int) return depth(n) #! E0261 `depth`
  j = fn(flag: bool) if flag 1 else "a" #: fn(bool) -> ()
  k = halt #: fn() -> never
  l: fn() -> int = halt
end
"#,
    );
}

#[test]
fn top_level_bindings_are_seen_by_the_functions_that_they_call() {
    check(
        r#"
mut count = 0 #: int
mut names = [] #: List[str]
mut seen = Set.new() #: Set[str]
fn next()
  count += 1
  count
end
fn show() println(names)
fn last() names.last()
first = next() #: int
for word in ["a"]
  if seen.add(word) names.push(word)
  show()
end
final = last() #: str?
twice = fn(x) x + x #: fn(float) -> float
twice(0.5)
(low, high) = (1, None) #: int
mut (a, b) = ([], 0) #: List[bool]
a.push(true)
ring = knot()
fn knot() [ring] #! E0261 `ring`
"#,
    );
}

#[test]
fn control_flow_gives_values() {
    check(
        r#"
fn f(n: int, slot: int?, mut xs: List[int]) -> int
  a = loop #: float
    if n > 0 break 2.5
    break 1
  end
  b = slot otherwise return 0 #: int
  xs.pop() otherwise println("empty")
  c = match slot #: str
    None then panic("none")
    Some(_) then "some"
  end
  d = if n > 0 println(n) #: ()
  e = loop
    if n > 0 break
    break 1 #! E0200
  end
  for mut i = 0; i < n; i += 1
    return i
  end
  while true
    if n > 0 return n
  end
end
fn g(n: int) -> int
  while true #! E0200
    if n > 0 break
  end
end
fn h(r: Result[int, never]) -> Result[int, str] Ok(r? + 1)
gen fn i(slot: int?) -> Generator[int, str?, float]
  sent = yield slot? #: float
  Some("done")
end
gen fn j() -> Generator[int]
  unit = yield 1 #: ()
  return 2 #! E0200
end
fn k()
  i(None).next() #! E0205 Iterator
  i(None).toList() #! E0205 Iterable
  step = i(None).next(Some(1)) #: GeneratorResult[int, str?]
end
"#,
    );
}

#[test]
fn arguments_meet_parameters() {
    check(
        r#"
struct Shelf
  size: fn(int) -> int
  fn size(self) -> str "method"
  fn grow(self, by: int) -> int by
end
enum Cell
  At(row: int, column: int)
  Empty
end
fn log(level: int, parts: ...str) -> int level
fn f(shelf: Shelf, g: fn(int) -> int)
  a = shelf.size() #: str
  b = (shelf.size)(1) #: int
  c = Shelf.grow #: fn(Shelf, int) -> int
  Shelf.grow(shelf, by: 2)
  Cell.At(column: 1, row: 2)
  Cell.At(1) #! E0231 2 arguments
  Cell.Empty() #! E0230
  log(level: 1)
  log() #! E0231 at least 1
  log(1, parts: "a") #! E0232 variadic
  g(n: 1) #! E0232 function value
  g(...[1]) #! E0233
  log[int](1) #! E0201
  [1].map(fn(a, b) a) #! E0200 2 parameters
  assert(true, "fine")
  same(1, 1) #! E0249
  d = ["a"].map(str.length).sum() #: int
end
"#,
    );
}

#[test]
fn patterns_have_the_type_of_their_subject() {
    check(
        r#"
fn f(slot: int?, pair: (int, str), b: byte, x: float)
  if slot matches Ok(_) return #! E0250 `Result[_, _]`
  if slot matches 1 return #! E0250 `Some(...)`
  if pair matches (1, 2) return #! E0250
  if b matches 0..=256 return #! E0242
  if b matches "a".."z" return #! E0250
  if x matches 0..1.5 return
  if slot matches None(_) return #! E0251
  mut wide: ToString = 1
  mut ratio = 0.5
  (wide, ratio) = ("a", 2)
  (ratio, wide) = pair #! E0200
  mut text = "a"
  text[0] = b'b' #! E0244
end
"#,
    );
}

#[test]
fn one_mistake_gives_one_error() {
    check(
        r#"
fn e(unknown: Nowhere) -> int #! E0101
  match unknown
    1 then 1
  end
end
fn f(xs: List[int])
  a = missing(fn(x) x.y, []) #! E0100
  b = [a, a.field].map(fn(it) it.other).sum() + 1
  for (k, v) in a println(k + v)
  c: Nowhere = [] #! E0101
  c.push(xs.nothing()) #! E0221
  d = {[1.5]: 1} #! E0205 Hashable
  d.length()
  d.get(2.5)
  if xs == a && a < 1 println("{a}")
  frozen = []
  frozen.push(1) #! E0121
  table = {}
  table["a"] = 1 #! E0121
  best = None
  best = Some(1) #! E0120
end
fn g(text: str)
  n = text.parseInt()? #! E0248 `()`
  println(n)
end
"#,
    );
}
