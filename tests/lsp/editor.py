"""A small editor on top of pytest-lsp's client, so that a test reads as text in, text out.

In a source text, `$0` marks the cursor.
"""

import asyncio
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from lsprotocol import types
from pygls.uris import to_fs_path
from pytest_lsp import LanguageClient

CURSOR = "$0"
ROOT = Path(__file__).resolve().parents[2]
LEAF = os.environ.get("LEAF", str(ROOT / "target/debug/leaf"))
# Only so that a test that fails does not hang.
PATIENCE = 120


def position_after(text: str) -> types.Position:
    lines = re.split(r"\r\n|\n|\r", text)
    return types.Position(len(lines) - 1, len(lines[-1].encode("utf-16-le")) // 2)


def index_of(text: str, position: types.Position) -> int:
    lines = text.splitlines(keepends=True) + [""]
    units = lines[position.line].encode("utf-16-le")[: 2 * position.character]
    return sum(map(len, lines[: position.line])) + len(units.decode("utf-16-le"))


def text_at(text: str, place: types.Range) -> str:
    return text[index_of(text, place.start) : index_of(text, place.end)]


def edited(text: str, edits: Sequence[types.TextEdit]) -> str:
    for edit in sorted(edits, key=lambda edit: edit.range.start, reverse=True):
        start, end = index_of(text, edit.range.start), index_of(text, edit.range.end)
        text = text[:start] + edit.new_text + text[end:]
    return text


class Editor:
    """Edits the files of one folder. Requests go to the file that last had the cursor."""

    def __init__(self, client: LanguageClient, folder: Path) -> None:
        self.client = client
        self.folder = folder
        self.buffers: dict[str, str] = {}
        self.version = 0
        self.current = "main.leaf"
        self.cursor = types.Position(0, 0)

    def uri(self, name: str) -> str:
        return name if ":" in name else (self.folder / name).as_uri()

    def name(self, uri: str) -> str:
        path = Path(to_fs_path(uri) or uri)
        return str(path.relative_to(self.folder) if path.is_relative_to(self.folder) else path)

    def text(self, name: str) -> str:
        return self.buffers[name] if name in self.buffers else (self.folder / name).read_text()

    def write(self, name: str, text: str) -> None:
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text)

    def open(self, text: str, name: str = "main.leaf") -> None:
        """Opens a buffer, and leaves the disk as it is."""
        self.current, self.cursor = name, position_after(text.partition(CURSOR)[0])
        self.buffers[name] = text.replace(CURSOR, "")
        self.client.diagnostics.pop(self.uri(name), None)
        item = types.TextDocumentItem(self.uri(name), "leaf", self.version, self.buffers[name])
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    def replace(self, old: str, new: str) -> None:
        """Replaces the first `old` of the current buffer, by an incremental change."""
        before, found, after = self.buffers[self.current].partition(old)
        assert found
        self.buffers[self.current] = before + new + after
        self.version += 1
        place = types.Range(position_after(before), position_after(before + old))
        self.client.diagnostics.pop(self.uri(self.current), None)
        self.client.text_document_did_change(
            types.DidChangeTextDocumentParams(
                types.VersionedTextDocumentIdentifier(self.version, self.uri(self.current)),
                [types.TextDocumentContentChangePartial(place, new)],
            )
        )

    def close(self, name: str) -> None:
        del self.buffers[name]
        document = types.TextDocumentIdentifier(self.uri(name))
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(document))

    @property
    def document(self) -> types.TextDocumentIdentifier:
        return types.TextDocumentIdentifier(self.uri(self.current))

    @property
    def here(self) -> dict[str, Any]:
        return {"text_document": self.document, "position": self.cursor}

    async def diagnostics(self, name: str | None = None) -> list[types.Diagnostic]:
        """Takes a file's next diagnostics, or those that have come since it was last asked."""
        uri = self.uri(name or self.current)
        async with asyncio.timeout(PATIENCE):
            while uri not in self.client.diagnostics:
                await asyncio.sleep(0.005)
        return list(self.client.diagnostics.pop(uri))

    async def problems(self, name: str | None = None) -> list[str]:
        """The text under each diagnostic."""
        text = self.text(name or self.current)
        return [text_at(text, found.range) for found in await self.diagnostics(name)]

    def show(self, location: types.Location) -> str:
        """As `file:line: text`."""
        name = self.name(location.uri)
        return f"{name}:{location.range.start.line + 1}: {text_at(self.text(name), location.range)}"

    def applied(self, edit: types.WorkspaceEdit | None) -> dict[str, str]:
        """The new text of each file that an edit touches."""
        assert edit and edit.changes
        changes = {self.name(uri): edits for uri, edits in edit.changes.items()}
        return {name: edited(self.text(name), edits) for name, edits in changes.items()}
