"""One server for all the tests, and a workspace folder of its own for each."""

import os
from collections.abc import AsyncIterator
from pathlib import Path

import pytest
import pytest_asyncio
from editor import LEAF, Editor
from lsprotocol import types
from pytest_lsp import LanguageClient, client_capabilities, make_test_lsp_client


@pytest_asyncio.fixture(scope="session")
async def client(tmp_path_factory: pytest.TempPathFactory) -> AsyncIterator[LanguageClient]:
    client = make_test_lsp_client()

    @client.feature(types.CLIENT_REGISTER_CAPABILITY)
    def register(params: types.RegistrationParams) -> None:
        assert [it.method for it in params.registrations] == ["workspace/didChangeWatchedFiles"]

    cache = tmp_path_factory.mktemp("cache")
    await client.start_io(LEAF, "lsp", env={**os.environ, "XDG_CACHE_HOME": str(cache)})
    capabilities = client_capabilities("visual-studio-code")
    await client.initialize_session(types.InitializeParams(capabilities))
    yield client
    await client.shutdown_session()
    await client.stop()  # type: ignore[no-untyped-call]


@pytest_asyncio.fixture
async def editor(client: LanguageClient, tmp_path: Path) -> AsyncIterator[Editor]:
    def change_folders(added: list[Path], removed: list[Path]) -> None:
        def folders(paths: list[Path]) -> list[types.WorkspaceFolder]:
            return [types.WorkspaceFolder(path.as_uri(), path.name) for path in paths]

        event = types.WorkspaceFoldersChangeEvent(folders(added), folders(removed))
        client.workspace_did_change_workspace_folders(types.DidChangeWorkspaceFoldersParams(event))

    editor = Editor(client, tmp_path / "my café")
    editor.folder.mkdir()
    client.log_messages.clear()
    change_folders([editor.folder], [])
    yield editor
    for name in list(editor.buffers):
        editor.close(name)
    change_folders([], [editor.folder])
    assert client.log_messages == []
