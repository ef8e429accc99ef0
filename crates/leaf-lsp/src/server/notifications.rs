//! What the editor reports: buffers that open, change and close, and changes on disk.

use lsp_types::notification::*;
use lsp_types::{
    DidChangeTextDocumentParams, DidChangeWorkspaceFoldersParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams,
};
use serde_json::{Value, from_value};

use super::{Server, capabilities};
use crate::failure::Result;

impl Server {
    pub(super) fn take_note(&mut self, method: &str, params: Value) -> Result<()> {
        let edited = match method {
            Initialized::METHOD if self.can_watch_files => {
                self.outbox.push(capabilities::watch_files().into());
                return Ok(());
            }
            DidOpenTextDocument::METHOD => {
                let params: DidOpenTextDocumentParams = from_value(params)?;
                Some(self.world.open(params.text_document))
            }
            DidChangeTextDocument::METHOD => {
                let params: DidChangeTextDocumentParams = from_value(params)?;
                Some(self.world.edit(params.text_document, params.content_changes)?)
            }
            DidCloseTextDocument::METHOD => {
                let params: DidCloseTextDocumentParams = from_value(params)?;
                self.world.close(&params.text_document.uri);
                None
            }
            DidSaveTextDocument::METHOD | DidChangeWatchedFiles::METHOD => {
                self.world.survey_again();
                None
            }
            DidChangeWorkspaceFolders::METHOD => {
                let DidChangeWorkspaceFoldersParams { event } = from_value(params)?;
                event.removed.iter().for_each(|folder| self.world.remove_root(&folder.uri));
                event.added.iter().for_each(|folder| self.world.add_root(&folder.uri));
                None
            }
            _ => return Ok(()),
        };
        self.publisher.restart(edited);
        Ok(())
    }
}
