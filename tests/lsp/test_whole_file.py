"""Symbols, inlay types, semantic tokens, formatting, and the grammar of the VS Code extension."""

import json
import re
from collections.abc import Sequence

from editor import ROOT, Editor, edited, position_after, text_at
from lsprotocol import types

TOKEN_TYPES = [
    *["namespace", "struct", "enum", "interface", "type", "typeParameter", "enumMember"],
    *["function", "method", "property", "parameter", "variable"],
    *["keyword", "string", "number", "comment"],
]


def everything(editor: Editor) -> types.Range:
    return types.Range(types.Position(0, 0), position_after(editor.text(editor.current)))


def outline(symbols: Sequence[object], indent: str = "") -> list[str]:
    lines = []
    for symbol in symbols:
        assert isinstance(symbol, types.DocumentSymbol)
        lines.append(f"{indent}{types.SymbolKind(symbol.kind).name} {symbol.name}")
        lines += outline(symbol.children or [], indent + "  ")
    return lines


def decode(text: str, tokens: types.SemanticTokens | None) -> list[str]:
    assert tokens
    line, column, decoded = 0, 0, []
    for start in range(0, len(tokens.data), 5):
        down, right, length, kind, bits = tokens.data[start : start + 5]
        line, column = line + down, right + (0 if down else column)
        place = types.Range(types.Position(line, column), types.Position(line, column + length))
        marks = [mark for bit, mark in enumerate(["declaration", "std", "mut"]) if bits >> bit & 1]
        decoded.append(" ".join([text_at(text, place), TOKEN_TYPES[kind], *marks]))
    return decoded


async def formatted(editor: Editor) -> str:
    params = types.DocumentFormattingParams(editor.document, types.FormattingOptions(8, False))
    edits = await editor.client.text_document_formatting_async(params)
    return edited(editor.text(editor.current), edits or [])


async def test_document_symbols(editor: Editor) -> None:
    editor.open(
        "limit = 1\nstruct P\n  x: int\n  fn f(self)\n    fn g() 1\n  end\nend\nmut n = 0\n"
        'enum E\n  A(int)\nend\ninterface I\nend\ntype N = int\ntest "it works"\nend\nfn (\n'
    )
    params = types.DocumentSymbolParams(editor.document)
    assert outline(await editor.client.text_document_document_symbol_async(params) or []) == [
        "Constant limit",
        "Struct P",
        "  Field x",
        "  Method f",
        "    Function g",
        "Variable n",
        "Enum E",
        "  EnumMember A",
        "Interface I",
        "Class N",
        'Function test "it works"',
    ]


async def test_inlay_hints(editor: Editor) -> None:
    expected = (
        'names<: List[str]> = ["🍃"]\nknown: int = 1\nbroken = nothing\n'
        "fn f(a: int)< -> int?>\n"
        "  (b<: int>, c<: float>) = (a, 1.5)\n"
        "  for name<: str> in names.map(fn(n<: str>) n) println(name)\n"
        "  Some(b)\nend\nfn g() println(1)\n"
    )
    text = re.sub(r"<(: | -> )[^>]*>", "", expected)
    editor.open(text)
    params = types.InlayHintParams(editor.document, everything(editor))
    hints = await editor.client.text_document_inlay_hint_async(params) or []
    edits = [types.TextEdit(types.Range(it.position, it.position), f"<{it.label}>") for it in hints]
    assert edited(text, edits) == expected


async def test_semantic_tokens(editor: Editor) -> None:
    text = 'mut type = """\n  🍃{1}\n  """ # c\nfn f[T](gen: T) type.length()\n'
    editor.open(text)
    params = types.SemanticTokensParams(editor.document)
    last_line = [
        "fn keyword",
        "f function declaration",
        "T typeParameter declaration",
        "gen parameter declaration",
        "T typeParameter",
        "type variable mut",
        "length method std",
    ]
    assert decode(text, await editor.client.text_document_semantic_tokens_full_async(params)) == [
        "mut keyword",
        "type variable declaration mut",
        '""" string',
        "  🍃 string",
        "1 number",
        "   string",
        '""" string',
        "# c comment",
        *last_line,
    ]
    place = types.Range(types.Position(3, 0), types.Position(4, 0))
    part = types.SemanticTokensRangeParams(editor.document, place)
    tokens = await editor.client.text_document_semantic_tokens_range_async(part)
    assert decode(text, tokens) == last_line


async def test_formatting_keeps_line_ends_and_leaves_broken_code(editor: Editor) -> None:
    editor.open('a = "🍃"\r\nfn f( )\r\nprintln( a )\r\nend\r\n')
    assert await formatted(editor) == 'a = "🍃"\r\nfn f()\r\n  println(a)\r\nend\r\n'
    editor.replace("end", "end )")
    assert await formatted(editor) == editor.text("main.leaf")


def test_the_grammar_knows_every_keyword() -> None:
    kinds = (ROOT / "crates/leaf-syntax/src/kind.rs").read_text()
    grammar = json.loads((ROOT / "crates/leaf-lsp/vscode/leaf.tmLanguage.json").read_text())
    rules = " ".join(rule["match"] for rule in grammar["repository"]["keywords"]["patterns"])
    keywords = set(re.findall(r'Kw = "(\w+)"', kinds))
    assert keywords and keywords <= set(re.findall(r"\w+", rules.replace("\\b", " ")))
