"""Completion and signature help, in code that is half-written."""

import pytest
from editor import Editor
from lsprotocol import types

GEO = """\
pub struct Point
  pub x: int
  pub y: int
  secret: int
  pub fn origin() -> Self Self { x: 0, y: 0, secret: 0 }
  # Moves it.
  pub fn shift(mut self, dx: int, dy: int) -> () self.x += dx + dy
  fn inner(self) 1
end
pub enum Shape
  Dot
  Box(width: int, height: int)
end
pub fn total(first: int, rest: ...int) first + rest.sum()
fn private() 1
"""
POINT = ["x", "y", "shift"]
SHAPES = ["Shape.Dot", "Shape.Box"]


def open_with_geo(editor: Editor, code: str) -> None:
    editor.write("geo.leaf", GEO)
    editor.write("tools/saw.leaf", "")
    editor.open(f"use geo\nuse geo.{{Point, Shape}}\n{code}")


async def complete(editor: Editor, code: str) -> list[types.CompletionItem]:
    open_with_geo(editor, code)
    found = await editor.client.text_document_completion_async(
        types.CompletionParams(**editor.here)
    )
    assert not isinstance(found, types.CompletionList)
    return sorted(found or [], key=lambda item: item.sort_text or "")


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("fn f(p: Point)\n  p.$0\nend", POINT),
        ("fn f(p: Point)\n  p.$0\n  println(1)\nend", POINT),
        ("fn f(p: Point)\n  if p.sh$0", POINT),
        ("fn f(p: Point)\n  println(1 + p.$0\nend\nfn g() 1", POINT),
        ('println("🍃 {Point.origin().$0}")', POINT),
        ("[Point.origin()].map(fn(p) p.$0", POINT),
        ('test "t"\n  ps = [Point.origin()]\n  (ps[0]).$0\nend', POINT),
        ("Point.$0", ["origin"]),
        ("x = Shape.$0", ["Dot", "Box"]),
        ("x = geo.Shape.B$0", ["Dot", "Box"]),
        ("geo.$0", ["Point", "Shape", "total"]),
        ("fn f(p: geo.$0)", ["Point", "Shape"]),
        ("interface N\n  fn name(self) -> str\nend\nfn f[T: N](t: T) t.$0", ["name"]),
        ("struct S\n  n: int\n  fn f(self) self.$0\nend", ["n", "f"]),
        ("p = Point { x: 1, $0 }", ["y"]),
        ("fn f(s: Shape)\n  match s\n    $0\n  end\nend", [*SHAPES, "end"]),
        (
            "fn f(s: Shape)\n  match s\n    Shape.Dot then 1\n    Shape.$0\n  end\nend",
            ["Dot", "Box"],
        ),
        ("fn f(s: Shape?)\n  if s matches $0", ["None", "Some"]),
        ("fn f(s: Shape?)\n  if s matches Some($0) 1\nend", SHAPES),
        ("use $0", ["std", "geo", "tools"]),
        ("use tools.$0", ["saw"]),
        ("use geo.{total, $0}", ["Point", "Shape", "total"]),
        ("use Shape.$0", ["Dot", "Box"]),
        ("# a $0", []),
        ('x = "a.$0"', []),
        ("fn $0", []),
        ("fn f(na$0", []),
    ],
)
async def test_all_proposals(editor: Editor, code: str, expected: list[str]) -> None:
    assert [item.label for item in await complete(editor, code)] == expected


@pytest.mark.parametrize(
    ("code", "present", "absent"),
    [
        (
            "fn f(a: int)\n  b = 1\n  fn g() 1\n  if true\n    c = 2\n  end\n  $0\n  d = 3\nend",
            {"a", "b", "f", "g", "geo", "println", "Some", "while"},
            {"c", "d", "struct", "private"},
        ),
        ("fn f()\n  index = 1\n  total = in$0\nend", {"index"}, {"total", "while"}),
        ("early = 1\n$0\nlate = 2", {"early", "struct"}, {"late"}),
        ("fn f[T](a: int, b: $0", {"T", "int", "Point", "List"}, {"a", "println"}),
        ("[1].$0", {"push", "map", "sum"}, {"new", "reserve"}),
        ('["a"].$0', {"join"}, {"sum"}),
        ('(1, "a").$0', {"0", "1", "toString"}, {"2"}),
        ("List[int].$0", {"new"}, {"push"}),
        ("int.$0", {"MAX"}, {"abs"}),
        ("use std.$0", {"io", "json"}, {"sys", "prelude"}),
        ("mut p = Point.origin()\np.shift(1, $0)", {"dy:", "p"}, {"dx:", "self:"}),
    ],
)
async def test_some_proposals(
    editor: Editor, code: str, present: set[str], absent: set[str]
) -> None:
    labels = {item.label for item in await complete(editor, code)}
    assert (present - labels, absent & labels) == (set(), set())


async def test_a_proposal_is_described_and_the_buffer_stays_as_it_was(editor: Editor) -> None:
    shift = (await complete(editor, "Point.origin().$0"))[-1]
    assert shift.kind == types.CompletionItemKind.Method
    assert shift.detail == "fn shift(mut self, dx: int, dy: int) -> ()"
    assert shift.documentation == types.MarkupContent(types.MarkupKind.Markdown, "Moves it.")
    editor.replace("origin().", "origin().nothing")
    assert await editor.problems() == ["nothing"]


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("Point.origin().shift($0", "fn shift(mut self, <dx: int>, dy: int) -> ()"),
        (
            "fn f(mut p: Point)\n  p.shift(1, $0\nend",
            "fn shift(mut self, dx: int, <dy: int>) -> ()",
        ),
        ("Point.origin().shift(dy: $0)", "fn shift(mut self, dx: int, <dy: int>) -> ()"),
        ("geo.total(1, 2, min(3, 4), $0)", "fn total(first: int, <rest: ...int>) -> int"),
        ("1 |> geo.total($0)", "fn total(first: int, <rest: ...int>) -> int"),
        ("println(Shape.Box(1,$0", "Shape.Box(width: int, <height: int>)"),
        ("fn f(g: fn(str, int) -> bool) g($0)", "fn(<str>, int) -> bool"),
        ("fn é(à: int, b: int) 1\né(1, $0)", "fn é(à: int, <b: int>) -> int"),
        ("geo.total(1)$0", None),
    ],
)
async def test_signature_help(editor: Editor, code: str, expected: str | None) -> None:
    open_with_geo(editor, code)
    params = types.SignatureHelpParams(**editor.here)
    found = await editor.client.text_document_signature_help_async(params)
    shown = None
    if found:
        [signature] = found.signatures
        place = (signature.parameters or [])[found.active_parameter or 0].label
        assert not isinstance(place, str)
        label, (start, end) = signature.label, place
        shown = f"{label[:start]}<{label[start:end]}>{label[end:]}"
    assert shown == expected
