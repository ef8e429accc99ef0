//! Errors that answer a habit from another language, or a slip, with the Leaf form.

use pretty_assertions::assert_eq;

use super::{check, errors, errors_in, fixture};

#[test]
fn foreign_method_names() {
    check(
        r#"
fn f(mut xs: List[int], mut m: Map[str, int], mut s: Set[int], text: str, n: int)
  xs.append(1) #! E0221 `push`
  xs.size() #! E0221 `length`
  xs.length #! E0220 `.length()`
  xs.is_empty() #! E0221 `isEmpty`
  xs.map(fn(x) x).collect() #! E0221 `toList`
  xs.map(fn(x) x).length() #! E0221 `.count()`
  xs.map(fn(x) x).first() #! E0221 `.toList()`
  m.insert("a", 1) #! E0221 `set`
  m.containsKey("a") #! E0221 `contains`
  m.key #! E0220 `["key"]`
  s.insert(1) #! E0221 `add`
  text.upper() #! E0221 `toUpper`
  text.toInt() #! E0221 `parseInt`
  text.substring(0, 1) #! E0221 `[start..end]`
  n.sqrt() #! E0221 `.toFloat()`
  xs.get(0).abs() #! E0221 may be `None`
  xs.new() #! E0221 `List.new(...)`
end
"#,
    );
}

#[test]
fn misspelt_members() {
    check(
        r#"
struct Point
  across: int
  fn length(self) -> int 0
end
fn f(p: Point)
  p.acros #! E0220 `across`
  p.lenght() #! E0221 `length`
  Point { acros: 1 } #! E0220 `across`
  Point.lenght #! E0222 `length`
  Point.new() #! E0222 `Point { ... }`
  p.across() #! E0230 field
end
"#,
    );
}

#[test]
fn missing_conversions() {
    check(
        r#"
fn f(n: int, x: float, slot: int?, xs: List[int], text: str) -> Result[int, str]
  a: int? = n #! E0200 `Some(...)`
  b: int = slot #! E0200 may be `None`
  c: float = n #! E0200 `.toFloat()`
  d: List[int] = xs.map(fn(it) it) #! E0200 `.toList()`
  e = slot + 1 #! E0240 may be `None`
  g = slot == 1 #! E0240 `Some(...)`
  h = text + n #! E0240 interpolate
  i = xs + xs #! E0240 `[...a, ...b]`
  j = text * 2 #! E0240 repeat
  k = text[0] == "a" #! E0240 `b'a'`
  l = (1, 2)[0] #! E0243 `.0`
  if xs println() #! E0200 isEmpty
  if slot println() #! E0200 isSome
  for c in text println(c) #! E0245 `.chars()`
  println(n, x) #! E0231 interpolate
  [(1, 2)].map(fn(a, b) a) #! E0200 `fn((a, b))`
  n #! E0200 `Ok(...)`
end
"#,
    );
}

#[test]
fn fixes_give_programs_that_check() {
    for wrong in [
        "mut xs = [1]\nxs.append(2)",
        "a = 1\nb = 2.5\nprintln((a + 1) * b)",
        "a = 1\nb: float = a - 1",
        "a: int? = 1",
        "println([1].length)",
        "for i in 3 println(i)",
        "xs = [1]\nxs.push(2)",
        "fn f(parts: ...int) parts\nf([1])",
        "gen fn f() -> List[int] yield 1",
    ] {
        let fixture = fixture(wrong);
        let found = errors_in(&fixture.db, &fixture.modules);
        let mut fixed = wrong.to_owned();
        for edit in found[0].fixes[0].edits.iter().rev() {
            fixed.replace_range(std::ops::Range::<usize>::from(edit.span.range), &edit.replacement);
        }
        assert_eq!(errors(&fixed), "", "{fixed}");
    }
}
