//! The messages that have arrived. Reading ahead is what lets a cancellation overtake its request.

use std::collections::VecDeque;
use std::time::Duration;

use lsp_server::{Connection, Message, RequestId};
use lsp_types::notification::{Cancel, Notification};

pub(super) struct Inbox<'a> {
    connection: &'a Connection,
    read_ahead: VecDeque<Message>,
}

pub(super) enum Received {
    Message(Message),
    /// The time ran out.
    Nothing,
    Closed,
}

impl Inbox<'_> {
    pub(super) fn new(connection: &Connection) -> Inbox<'_> {
        Inbox { connection, read_ahead: VecDeque::new() }
    }

    /// Waits for a message: as long as it takes, or for `patience`.
    pub(super) fn receive(&mut self, patience: Option<Duration>) -> Received {
        let receiver = &self.connection.receiver;
        match (self.read_ahead.pop_front(), patience) {
            (Some(message), _) => Received::Message(message),
            (None, None) => receiver.recv().map_or(Received::Closed, Received::Message),
            (None, Some(patience)) => match receiver.recv_timeout(patience) {
                Ok(message) => Received::Message(message),
                Err(error) if error.is_timeout() => Received::Nothing,
                Err(_) => Received::Closed,
            },
        }
    }

    pub(super) fn is_cancelled(&mut self, request: &RequestId) -> bool {
        self.read_ahead.extend(self.connection.receiver.try_iter());
        let id = serde_json::json!(request);
        self.read_ahead.iter().any(|message| {
            matches!(message, Message::Notification(it)
                if it.method == Cancel::METHOD && it.params["id"] == id)
        })
    }
}
