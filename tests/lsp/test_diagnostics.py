"""Diagnostics, their fixes, and which program a file is checked in."""

from editor import Editor, text_at
from lsprotocol import types

SHAPES = "enum Shape\n  Dot\n  Circle(float)\n  Box(width: float, height: float)\nend\n"


async def fixes(editor: Editor) -> dict[str, dict[str, str]]:
    place, context = types.Range(editor.cursor, editor.cursor), types.CodeActionContext([])
    params = types.CodeActionParams(editor.document, place, context)
    actions = await editor.client.text_document_code_action_async(params) or []
    return {it.title: editor.applied(it.edit) for it in actions if isinstance(it, types.CodeAction)}


async def test_an_error_comes_and_goes_as_one_types(editor: Editor) -> None:
    editor.open("count = 1\nprintln(count)\n")
    assert await editor.problems() == []
    editor.replace("(count)", "(cuont)")
    [error] = await editor.diagnostics()
    assert (error.code, error.severity) == ("E0100", types.DiagnosticSeverity.Error)
    assert "did you mean `count`?" in error.message
    editor.replace("cuont", "count")
    assert await editor.problems() == []


async def test_columns_count_utf16_units_whatever_the_line_ends(editor: Editor) -> None:
    editor.open('\ufeffprintln("🍃é" + one)\r\nprintln("🍃🍃" + "x")\rprintln(three)')
    assert await editor.problems() == ["one", "three"]
    editor.replace('"x"', '"語" +\r\n  two')
    assert await editor.problems() == ["one", "two", "three"]


async def test_a_warning_is_tagged_and_an_error_shows_the_declaration(editor: Editor) -> None:
    editor.open("fn f()\n  idle = 1\nend\nfn g()\n  n = 1\n  n = 2\nend\n")
    warning, error = await editor.diagnostics()
    assert (warning.code, warning.severity) == ("unused-variable", types.DiagnosticSeverity.Warning)
    assert list(warning.tags or []) == [types.DiagnosticTag.Unnecessary]
    assert [editor.show(it.location) for it in error.related_information or []] == [
        "main.leaf:5: n"
    ]


async def test_an_unsaved_edit_reaches_a_closed_importer_until_it_is_dropped(
    editor: Editor,
) -> None:
    editor.write("app.leaf", "use util\nprintln(util.twice(2))\n")
    editor.write("util.leaf", "pub fn twice(n: int) -> int n * 2\n")
    editor.open("pub fn double(n: int) -> int n * 2\n", "util.leaf")
    assert await editor.problems() == []
    assert await editor.problems("app.leaf") == ["twice"]
    editor.close("util.leaf")
    assert await editor.problems("app.leaf") == []


async def test_a_module_in_a_folder_imports_from_the_root_of_its_program(editor: Editor) -> None:
    editor.write("app.leaf", "use geo.area\nprintln(area.of(2))\n")
    editor.write("geo/unit.leaf", "pub scale = 3\n")
    editor.open("use geo.unit\npub fn of(n: int) -> int n * unit.scale\n", "geo/area.leaf")
    assert await editor.problems() == []


async def test_a_script_is_an_entry_although_its_module_imports_it(editor: Editor) -> None:
    editor.write("util.leaf", "use app\npub fn f() -> int app.g()\n")
    editor.open("use util\npub fn g() -> int 1\nprintln(util.f())\n", "app.leaf")
    assert await editor.problems() == []


async def test_a_package_has_its_dependencies_lints_and_manifest_errors(editor: Editor) -> None:
    manifest = '[dependencies]\nmoney = { path = "../money" }\n[lints]\nunused-variable = "allow"\n'
    editor.write("money/leaf.toml", "")
    editor.write("money/src/lib.leaf", "pub cents = 100\n")
    editor.write("shop/leaf.toml", manifest)
    editor.write("shop/src/main.leaf", "use till\n")
    editor.open("use money\nfn f()\n  idle = money.cents\nend\nprintln(1)\n", "shop/src/till.leaf")
    assert await editor.problems() == ["println(1)"]

    editor.write("shop/leaf.toml", manifest.replace("../money", "../gone"))
    event = types.FileEvent(editor.uri("shop/leaf.toml"), types.FileChangeType.Changed)
    editor.client.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([event]))
    assert await editor.problems("shop/leaf.toml") == ['"../gone"']


async def test_an_error_of_the_whole_program_follows(editor: Editor) -> None:
    editor.open("fn grow[T](x: T) -> int grow([x])\nprintln(grow(1))\n")
    found = await editor.diagnostics() or await editor.diagnostics()
    assert [it.range.start.line for it in found] == [0]


async def test_a_buffer_that_is_no_file_is_checked(editor: Editor) -> None:
    editor.open("println(nothing)\n", "untitled:Untitled-1")
    [error] = await editor.diagnostics()
    assert text_at(editor.text(editor.current), error.range) == "nothing"


async def test_missing_arms_are_added_with_the_line_ends_of_the_buffer(editor: Editor) -> None:
    start = SHAPES + "fn f(s: Shape) -> int\n  match s$0\n    Shape.Dot then 0\n"
    arms = (
        '    Shape.Circle(_) then panic("not handled")\n'
        '    Shape.Box(_, _) then panic("not handled")\n'
    )
    editor.open((start + "  end\nend\n").replace("\n", "\r\n"))
    fixed = (start.replace("$0", "") + arms + "  end\nend\n").replace("\n", "\r\n")
    assert await fixes(editor) == {"Add the missing arms": {"main.leaf": fixed}}


async def test_only_the_fixes_of_the_line_are_offered(editor: Editor) -> None:
    editor.open("total = 1\n$0println(totl)\nprintln(ttal)\n")
    assert await fixes(editor) == {
        "Write `total`": {"main.leaf": "total = 1\nprintln(total)\nprintln(ttal)\n"}
    }
