//! What long work needs: threads, vectors, memory that fails softly, and a way to be stopped.

mod interrupt;
pub(crate) mod memory;
pub(crate) mod parallel;
pub(crate) mod vectors;
mod workers;

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

pub use interrupt::Interrupt;
pub(crate) use interrupt::Pace;
pub(crate) use workers::{Ticket, Turn, Workers};

/// Python sees signals on its main thread only, so that one must not sleep for longer.
const LONGEST_SLEEP: Duration = Duration::from_millis(20);

/// Ignores poison, since a thread's panic is passed on to the caller anyway.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
