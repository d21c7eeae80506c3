//! Stops an import when its caller sets a flag.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use rusqlite::Connection;

use crate::{ImportError, Result};

const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// The caller's flag, if there is one.
#[derive(Clone, Default)]
pub(super) struct Cancellation(pub Option<Arc<AtomicBool>>);

impl Cancellation {
    pub fn check(&self) -> Result<()> {
        match &self.0 {
            Some(flag) if flag.load(Ordering::Relaxed) => Err(ImportError::Cancelled.into()),
            _ => Ok(()),
        }
    }

    /// Runs `work`, and interrupts its statements once the flag is set. A single one, such as the
    /// building of an index, can take minutes.
    pub fn watch<T>(&self, connection: &Connection, work: impl FnOnce() -> Result<T>) -> Result<T> {
        if self.0.is_none() {
            return work();
        }
        let statements = connection.get_interrupt_handle();
        let outcome = std::thread::scope(|scope| {
            // The channel closes when `work` returns.
            let (_running, finished) = mpsc::channel::<()>();
            scope.spawn(move || {
                while finished.recv_timeout(POLL_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                    if self.check().is_err() {
                        statements.interrupt();
                    }
                }
            });
            work()
        });
        self.check().and(outcome)
    }
}
