//! The language server: an editor's questions, answered by the compiler's own queries.
//!
//! | module | job |
//! |---|---|
//! | `server` | the protocol: which message comes next, cancellation, and when to publish |
//! | `world` | the open buffers, and the programs that they belong to |
//! | `analysis` | what each name in a file stands for |
//! | `features` | one file for each kind of request |
//!
//! All of it runs on one thread. Work is either as small as one module, or is cut into steps of
//! that size with a look at the inbox between them, so nothing waits long and nothing needs a lock.

mod analysis;
mod failure;
mod features;
mod server;
mod world;

use leaf_driver::{Error, Result};
use lsp_server::Connection;

/// Serves one editor on standard input and output, until it says to exit. Call it inside the
/// driver's thread pool.
pub fn serve() -> Result<()> {
    let (connection, threads) = Connection::stdio();
    let ending = server::run(connection);
    if ending != server::Ending::Unreachable {
        let broken = |error| Error::new(format!("the connection to the editor broke: {error}"));
        threads.join().map_err(broken)?;
    }
    match ending {
        server::Ending::ShutDown => Ok(()),
        _ => Err(Error::new("the editor left without asking the server to shut down")),
    }
}
