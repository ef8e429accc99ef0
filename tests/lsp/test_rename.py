"""Renaming. In a text, `<old|new>` is what stands there before and after."""

import re

import pytest
from editor import CURSOR, Editor
from lsprotocol import types
from pygls.exceptions import JsonRpcException

CHANGE = re.compile(r"<([^<|\n]*)\|([^>\n]*)>")


async def rename(editor: Editor, name: str) -> dict[str, str]:
    params = types.RenameParams(new_name=name, **editor.here)
    return editor.applied(await editor.client.text_document_rename_async(params))


CASES: dict[str, tuple[str, dict[str, str]]] = {
    "a variable, in shorthands and interpolations": (
        "y",
        {
            "main.leaf": "struct P\n  x: int\nend\nfn f(<$0x|y>: int)\n"
            '  println("🍃{<x|y>} {P { <x|x: y> }.x} { {<x|x: y>} }")\nend\nf(<x|y>: 1)\n'
        },
    ),
    "a field, in shorthands, patterns and closed files": (
        "left",
        {
            "geo.leaf": "pub struct P\n  pub <$0x|left>: int\nend\n"
            "pub fn at(x: int) P { <x|left: x> }\n",
            "app.leaf": "use geo\nfn f(p: geo.P)\n  {<x|left>} = p\n  geo.P { <x|left> }\nend\n"
            "println(geo.P { <x|left>: 1 }.<x|left>)\n",
        },
    ),
    "a method, with its interface and every provider": (
        "size",
        {
            "a.leaf": "use shape.Shape\nstruct A implements Shape\n  fn <$0area|size>(self) 1\nend\n"
            "struct Other\n  fn area(self) 2\nend\nprintln(A {}.<area|size>() + Other {}.area())\n",
            "b.leaf": "use shape\nenum B implements shape.Shape\n  One\n"
            "  fn <area|size>(self) 3\nend\n",
            "shape.leaf": "pub interface Shape\n  fn <area|size>(self) -> int\nend\n"
            "pub fn of[T: Shape](t: T) t.<area|size>()\n",
        },
    ),
    "a variant": (
        "Round",
        {
            "main.leaf": "use S.*\nenum S\n  <Circle|Round>(r: int)\nend\n"
            "match S.<$0Circle|Round>(1)\n  <Circle|Round>(r) then println(r)\nend\n"
        },
    ),
    "a variant's field": (
        "radius",
        {"main.leaf": "enum S\n  C(<r|radius>: int)\nend\nprintln(S.C(<$0r|radius>: 1))\n"},
    ),
    "a parameter, from a named argument": (
        "step",
        {
            "main.leaf": "use util\nprintln(util.add(1, <$0by|step>: 2))\n",
            "util.leaf": "pub fn add(n: int, <by|step>: int) n + <by|step>\n",
        },
    ),
    "a type, but not its alias or Self": (
        "Spot",
        {
            "lib/src/lib.leaf": "pub struct <$0P|Spot>\n  pub fn new() -> <P|Spot> Self {}\nend\n",
            "lib/leaf.toml": "",
            "lib/examples/demo.leaf": "use lib.<P|Spot> as Q\n_ = Q.new()\n",
            "app/leaf.toml": '[dependencies]\ngeo = { path = "../lib" }\n',
            "app/src/main.leaf": "use geo\n_: List[geo.<P|Spot>] = []\n",
        },
    ),
    "an alias, in its file alone": (
        "input",
        {"main.leaf": "use std.io as <i|input>\nprintln(<$0i|input>.readLine())\n"},
    ),
    "a name bound on both sides of an or": (
        "m",
        {
            "main.leaf": "fn f(a: int?, b: int?)\n"
            "  if a matches Some(<n|m>) || b matches Some(<$0n|m>) println(<n|m>)\nend\n"
        },
    ),
    "a type parameter": (
        "Item",
        {
            "main.leaf": "struct B[<$0T|Item>]\n  v: <T|Item>\n  fn get(self) -> <T|Item> self.v\nend\n"
        },
    ),
}


@pytest.mark.parametrize("case", CASES)
async def test_rename(editor: Editor, case: str) -> None:
    name, files = CASES[case]
    before = {file: CHANGE.sub(r"\1", text) for file, text in files.items()}
    for file, text in before.items():
        editor.write(file, text.replace(CURSOR, ""))
    [start] = [file for file, text in before.items() if CURSOR in text]
    editor.open(before[start], start)
    after = {file: CHANGE.sub(r"\2", text) for file, text in files.items() if CHANGE.search(text)}
    assert await rename(editor, name) == after


@pytest.mark.parametrize(
    ("code", "name", "reason"),
    [
        ("$0x = 1", "end", "is a keyword"),
        ("$0x = 1", "2x", "is not a name"),
        ("$0x = 1", "a b", "is not a name"),
        ("$0x = 1", "", "is not a name"),
        ("struct $0P\nend", "p", "must start with a capital"),
        ("$0println(1)", "say", "belongs to `std`"),
        (
            'struct P implements ToString\n  fn $0toString(self) "p"\nend',
            "show",
            "belongs to `std`",
        ),
        ("struct P\n  fn f($0self) 1\nend", "this", "is a keyword"),
        ("x = $01", "y", "no name here"),
        ("fn $0f() 1\nfn g() 2", "g", "would break main.leaf:2: `g` is declared twice"),
        ("fn f(a: int) fn($0b: int) a + b", "a", "`a` is taken"),
        ("fn $0f(a: int, b: int) a + b\nprintln(min(1, 2))", "min", "`min` is taken"),
        ('{$0key} = {"key": 1}', "k", "named as the field or key is"),
    ],
)
async def test_refusal(editor: Editor, code: str, name: str, reason: str) -> None:
    editor.open(code)
    with pytest.raises(JsonRpcException, match=re.escape(reason)):
        await rename(editor, name)


async def test_preparing_gives_the_name_and_a_trial_leaves_no_trace(editor: Editor) -> None:
    editor.open("to$0tal = 1\nprintln(total)\n")
    await rename(editor, "sum")
    params = types.PrepareRenameParams(**editor.here)
    place = await editor.client.text_document_prepare_rename_async(params)
    assert place == types.Range(types.Position(0, 0), types.Position(0, 5))
