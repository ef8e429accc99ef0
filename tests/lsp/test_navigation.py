"""Hover, definitions and references."""

from pathlib import Path

import pytest
from editor import Editor, position_after
from lsprotocol import types

GEO = """\
# Plane geometry.

# A place.
pub struct Point implements Named
  # From the left.
  pub x: int
  hidden: int
  pub fn new(x: int) -> Self Self { x, hidden: 0 }
  pub fn name(self) -> str "point"
end

pub interface Named
  # What to call it.
  fn name(self) -> str
end

pub enum Shape
  Dot
  # With corners.
  Box(width: int, height: int)
end

# Doubles.
# Twice.
pub fn twice(
  n: int, # any
) n * 2
"""


async def definitions(editor: Editor) -> list[types.Location]:
    found = await editor.client.text_document_definition_async(
        types.DefinitionParams(**editor.here)
    )
    assert not isinstance(found, types.Location)
    return [it for it in found or [] if isinstance(it, types.Location)]


async def references(editor: Editor, with_declaration: bool = True) -> list[str]:
    params = types.ReferenceParams(context=types.ReferenceContext(with_declaration), **editor.here)
    found = await editor.client.text_document_references_async(params)
    return [editor.show(location) for location in found or []]


@pytest.mark.parametrize(
    ("code", "declaration", "comment"),
    [
        ("geo.tw$0ice(1)", "fn twice(n: int) -> int", "Doubles.\nTwice."),
        ("geo.twice($0n: 1)", "n: int", ""),
        ("g$0eo.twice(1)", "use geo", "Plane geometry."),
        ("geo.Point$0.new(1)", "struct Point implements Named\n  x: int\nend", "A place."),
        ("geo.Point.new(1).$0x", "struct Point implements Named\n  x: int", "From the left."),
        (
            "geo.Point.new(1).na$0me()",
            "struct Point implements Named\n  fn name(self) -> str",
            "What to call it.",
        ),
        ("geo.Shape.B$0ox(1, 2)", "Shape.Box(width: int, height: int)", "With corners."),
        ("geo.Sh$0ape.Dot", "enum Shape\n  Dot\n  Box(width: int, height: int)\nend", ""),
        ('# Names.\nmut $0xs = [("🍃", Some(1))]', "mut xs: List[(str, int?)]", "Names."),
        ("fn f[T: Hashable](x: $0T) x", "T: Hashable", ""),
        ("[1.5].map(fn(x) $0x)", "x: float", ""),
        ("1 $0< 2", "bool", ""),
    ],
)
async def test_hover(editor: Editor, code: str, declaration: str, comment: str) -> None:
    editor.write("geo.leaf", GEO)
    editor.open(f"use geo\n\n{code}\n")
    hover = await editor.client.text_document_hover_async(types.HoverParams(**editor.here))
    assert hover and isinstance(hover.contents, types.MarkupContent)
    assert hover.contents.value == f"```leaf\n{declaration}\n```\n\n{comment}".strip()


async def test_a_comment_has_no_hover(editor: Editor) -> None:
    editor.open("fn f()\n  println(1)\n  # a $0word\n  println(2)\nend\n")
    assert await editor.client.text_document_hover_async(types.HoverParams(**editor.here)) is None


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("use $0geo", ["geo.leaf:1: "]),
        ("use geo.twice as dou$0ble", ["geo.leaf:25: twice"]),
        ("use geo.*\nPoint.new(1).$0x", ["geo.leaf:6: x"]),
        ("use geo.*\nShape.Box(1, hei$0ght: 2)", ["geo.leaf:20: height"]),
        ("use geo.*\nfn f(n: Named) n.$0name()", ["geo.leaf:14: name"]),
        ("struct P\n  x: int\nend\nx = 1\nP { $0x }", ["main.leaf:4: x", "main.leaf:2: x"]),
        ("fn f()\n  fn g[U](u: U) -> $0U u\nend", ["main.leaf:2: U"]),
        ("println(unkn$0own)", []),
    ],
)
async def test_definition(editor: Editor, code: str, expected: list[str]) -> None:
    editor.write("geo.leaf", GEO)
    editor.open(code)
    assert [editor.show(it) for it in await definitions(editor)] == expected


async def test_std_is_written_to_the_cache_and_can_be_browsed(editor: Editor) -> None:
    editor.open("mut xs = [1]\nxs.pu$0sh(2)\n")
    [push] = await definitions(editor)
    path = Path(editor.name(push.uri))
    assert path.match("cache*/leaf/source-*/std/prelude/list.leaf")
    assert editor.show(push).endswith(": push")
    assert path.stat().st_mode & 0o222 == 0

    editor.open(path.read_text(), str(path))
    editor.cursor = position_after(path.read_text().partition("Iterable[")[0])
    [iterable] = await definitions(editor)
    assert Path(editor.name(iterable.uri)).name == "iteration.leaf"


async def test_references_reach_files_that_are_not_open(editor: Editor) -> None:
    editor.write("geo.leaf", GEO)
    editor.write("one.leaf", "use geo.twice as double\nprintln(double(1))\n")
    editor.write("two.leaf", "use geo\nprintln(geo.twice(1))\n")
    editor.write("other/geo.leaf", GEO)
    editor.write("other/main.leaf", "use geo\nprintln(geo.twice(1))\n")
    editor.open(GEO.replace("twice", "$0twice"), "geo.leaf")
    uses = ["one.leaf:1: twice", "one.leaf:1: double", "one.leaf:2: double", "two.leaf:2: twice"]
    assert await references(editor) == ["geo.leaf:25: twice", *uses]
    assert await references(editor, with_declaration=False) == uses


async def test_a_method_shares_its_references_with_its_interface(editor: Editor) -> None:
    editor.write("geo.leaf", GEO)
    editor.open("use geo.*\nfn f(n: Named) n.name()\nPoint.new(1).$0name()\n")
    expected = ["geo.leaf:9: name", "geo.leaf:14: name", "main.leaf:2: name", "main.leaf:3: name"]
    assert await references(editor) == expected


async def test_highlights_leave_out_a_namesake(editor: Editor) -> None:
    editor.open("fn f(n: int)\n  g = fn(n: int) n\n  g($0n)\nend\n")
    params = types.DocumentHighlightParams(**editor.here)
    found = await editor.client.text_document_document_highlight_async(params) or []
    assert [it.range.start.line for it in found] == [0, 2]
