//! The main loop. Messages come first, in order; diagnostics are published when none is waiting.

mod capabilities;
mod inbox;
mod notifications;
mod publisher;
mod requests;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{Exit, LogMessage, Notification as _};
use lsp_types::request::{Initialize, Request as _, Shutdown};
use lsp_types::{InitializeParams, LogMessageParams, MessageType};
use serde_json::Value;

use self::inbox::{Inbox, Received};
use self::publisher::Publisher;
use crate::failure::{Failure, Result, catch_panic};
use crate::world::World;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    ShutDown,
    /// The editor said to exit, or closed its end, without a shutdown.
    Left,
    /// The editor no longer reads what is sent.
    Unreachable,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

struct Server {
    phase: Phase,
    world: World,
    publisher: Publisher,
    /// Whether the editor will report changes on disk if it is asked to.
    can_watch_files: bool,
    outbox: Vec<Message>,
}

pub(crate) fn run(connection: Connection) -> Ending {
    let mut inbox = Inbox::new(&connection);
    let mut server = Server {
        phase: Phase::Starting,
        world: World::new(),
        publisher: Publisher::default(),
        can_watch_files: false,
        outbox: Vec::new(),
    };
    loop {
        let patience = server.publisher.patience().filter(|_| server.phase == Phase::Serving);
        match inbox.receive(patience) {
            Received::Message(Message::Request(request)) => server.request(request, &mut inbox),
            Received::Message(Message::Notification(it)) if it.method == Exit::METHOD => break,
            Received::Message(Message::Notification(it)) => server.notification(it),
            Received::Message(Message::Response(_)) => {}
            Received::Nothing => server.publisher.step(&mut server.world, &mut server.outbox),
            Received::Closed => break,
        }
        if server.outbox.drain(..).any(|message| connection.sender.send(message).is_err()) {
            return Ending::Unreachable;
        }
    }
    if server.phase == Phase::ShutDown { Ending::ShutDown } else { Ending::Left }
}

impl Server {
    fn request(&mut self, Request { id, method, params }: Request, inbox: &mut Inbox<'_>) {
        let mut checkpoint = || match inbox.is_cancelled(&id) {
            true => Err(Failure::new(ErrorCode::RequestCanceled, "the request was cancelled")),
            false => Ok(()),
        };
        let outcome = match (self.phase, method.as_str()) {
            (Phase::Starting, Initialize::METHOD) => self.initialize(params),
            (Phase::Starting, _) => {
                Err(Failure::new(ErrorCode::ServerNotInitialized, "`initialize` must come first"))
            }
            (Phase::Serving, Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (Phase::Serving, _) => catch_panic(|| {
                checkpoint()?;
                self.world.distrust_disk();
                requests::answer(&mut self.world, &method, params, &mut checkpoint)
            }),
            (Phase::ShutDown, _) => {
                Err(Failure::new(ErrorCode::InvalidRequest, "the server has shut down"))
            }
        };
        self.world.discard_drafts();
        self.outbox.push(Message::Response(match outcome {
            Ok(result) => Response::new_ok(id, result),
            Err(failure) => Response::new_err(id, failure.code as i32, failure.message),
        }));
    }

    fn initialize(&mut self, params: Value) -> Result<Value> {
        let params: InitializeParams = serde_json::from_value(params)?;
        self.can_watch_files = capabilities::can_watch_files(&params.capabilities);
        for folder in params.workspace_folders.iter().flatten() {
            self.world.add_root(&folder.uri);
        }
        #[expect(deprecated, reason = "an editor without workspace folders sends only this")]
        if let Some(root) = &params.root_uri {
            self.world.add_root(root);
        }
        self.phase = Phase::Serving;
        Ok(serde_json::to_value(capabilities::announcement())?)
    }

    fn notification(&mut self, Notification { method, params }: Notification) {
        if self.phase == Phase::Serving
            && let Err(failure) = catch_panic(|| self.take_note(&method, params))
        {
            self.outbox.push(log(format!("{method}: {}", failure.message)));
        }
    }
}

/// An error that belongs to no request, for the editor's log.
fn log(message: String) -> Message {
    let params = LogMessageParams { typ: MessageType::ERROR, message };
    Notification::new(LogMessage::METHOD.to_owned(), params).into()
}
