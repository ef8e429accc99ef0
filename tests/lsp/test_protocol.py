"""Cancellation, requests that make no sense, broken code, and how the server ends."""

import asyncio
import json
import random
import subprocess

import pytest
from editor import LEAF, PATIENCE, ROOT, Editor, position_after
from lsprotocol import types
from pygls.exceptions import JsonRpcException


async def test_a_cancelled_request_is_abandoned(editor: Editor) -> None:
    # Enough programs that the search is still running when the cancellation has been read.
    for number in range(300):
        editor.write(f"user{number}.leaf", "use util\nprintln(util.one())\n")
    editor.open("pub fn $0one() 1\n", "util.leaf")
    params = types.ReferenceParams(context=types.ReferenceContext(True), **editor.here)
    search = editor.client.protocol.send_request("textDocument/references", params, msg_id="slow")
    editor.client.cancel_request(types.CancelParams("slow"))
    with pytest.raises(JsonRpcException) as failure:
        await asyncio.wrap_future(search)
    assert failure.value.code == types.LSPErrorCodes.RequestCancelled
    assert await editor.client.text_document_hover_async(types.HoverParams(**editor.here))


async def test_a_request_about_a_missing_file_fails_alone(editor: Editor) -> None:
    with pytest.raises(JsonRpcException, match="cannot read"):
        await editor.client.text_document_hover_async(types.HoverParams(**editor.here))
    editor.open("x = 1")
    editor.cursor = types.Position(99, 99)
    assert await editor.client.text_document_hover_async(types.HoverParams(**editor.here)) is None


async def test_every_request_is_answered_in_damaged_code(editor: Editor) -> None:
    chance = random.Random(1)
    client = editor.client
    for path in chance.sample(sorted((ROOT / "tests/cases").glob("*/*.leaf")), 15):
        text = path.read_text(errors="replace")
        cut = chance.randrange(len(text))
        editor.open(text[:cut] + text[cut + chance.choice([1, 5, 40, len(text)]) :])
        editor.cursor = position_after(text[:cut])
        assert all(found.code for found in await editor.diagnostics()), path
        await client.text_document_completion_async(types.CompletionParams(**editor.here))
        await client.text_document_hover_async(types.HoverParams(**editor.here))
        await client.text_document_signature_help_async(types.SignatureHelpParams(**editor.here))
        await client.text_document_document_symbol_async(
            types.DocumentSymbolParams(editor.document)
        )
        params = types.SemanticTokensParams(editor.document)
        assert await client.text_document_semantic_tokens_full_async(params), path
        editor.close("main.leaf")


def converse(*messages: dict[str, object]) -> tuple[int, list[object]]:
    """Gives the exit status, and the error code or else `None` for each response."""
    bodies = [json.dumps({"jsonrpc": "2.0", **message}) for message in messages]
    sent = "".join(f"Content-Length: {len(body)}\r\n\r\n{body}" for body in bodies).encode()
    ended = subprocess.run(
        [LEAF, "lsp", "--stdio"], input=sent, capture_output=True, timeout=PATIENCE, check=False
    )
    frames = ended.stdout.split(b"Content-Length")[1:]
    responses = [json.loads(frame.partition(b"\r\n\r\n")[2]) for frame in frames]
    return ended.returncode, [response.get("error", {}).get("code") for response in responses]


def test_requests_out_of_turn_or_malformed_get_the_codes_of_the_protocol() -> None:
    assert converse(
        {"id": 1, "method": "textDocument/hover"},
        {"id": 2, "method": "initialize", "params": {"capabilities": {}}},
        {"id": 3, "method": "textDocument/nothing"},
        {"id": 4, "method": "textDocument/hover", "params": {"position": 3}},
        {"id": 5, "method": "shutdown"},
        {"id": 6, "method": "textDocument/hover"},
        {"method": "exit"},
    ) == (0, [-32002, None, -32601, -32602, None, -32600])


def test_the_server_ends_when_the_editor_goes_away() -> None:
    assert converse({"id": 1, "method": "initialize", "params": {"capabilities": {}}}) == (
        1,
        [None],
    )
