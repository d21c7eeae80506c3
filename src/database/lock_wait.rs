//! Waiting for another program to finish with a database.

use std::sync::{PoisonError, RwLock};
use std::time::Duration;

const PAUSE: Duration = Duration::from_millis(10);

/// A wait is announced after one second, and given up after ten minutes.
const PAUSES_BEFORE_NOTICE: i32 = 100;
const MOST_PAUSES: i32 = 60_000;

static LISTENER: RwLock<Option<fn()>> = RwLock::new(None);

/// Has `listener` called whenever stepdb has waited a second for another program's lock.
///
/// It holds for every database of this process, and replaces any earlier listener. The wait goes on
/// for up to ten minutes.
pub fn on_lock_wait(listener: fn()) {
    *LISTENER.write().unwrap_or_else(PoisonError::into_inner) = Some(listener);
}

/// SQLite calls this while a lock is held, and tries again if it gives `true`.
pub(super) fn pause(pauses_so_far: i32) -> bool {
    if pauses_so_far == PAUSES_BEFORE_NOTICE {
        let listener = *LISTENER.read().unwrap_or_else(PoisonError::into_inner);
        listener.inspect(|listener| listener());
    }
    std::thread::sleep(PAUSE);
    pauses_so_far < MOST_PAUSES
}
