//! The database that holds every query's results.

use std::sync::{Arc, Mutex, PoisonError};

use salsa::{DatabaseKeyIndex, Event, EventKind, Storage};

/// A clone shares the results, so each thread can work on one.
#[salsa::db]
#[derive(Clone, Default)]
pub struct Database {
    storage: Storage<Self>,
}

#[salsa::db]
impl salsa::Database for Database {}

impl Database {
    /// A database that notes each query that it has to run, for tests of incrementality.
    pub fn with_log(log: &QueryLog) -> Database {
        let log = log.clone();
        let record = move |event: Event| {
            if let EventKind::WillExecute { database_key } = event.kind {
                log.0.lock().unwrap_or_else(PoisonError::into_inner).push(database_key);
            }
        };
        Database { storage: Storage::new(Some(Box::new(record))) }
    }
}

#[derive(Clone, Default)]
pub struct QueryLog(Arc<Mutex<Vec<DatabaseKeyIndex>>>);

impl QueryLog {
    /// The queries run since the last call, in the order that they started.
    pub fn take(&self) -> Vec<DatabaseKeyIndex> {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}
