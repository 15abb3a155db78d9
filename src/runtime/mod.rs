//! What long work needs: threads, vectors, memory that fails softly, and a way to be stopped.

mod interrupt;
pub(crate) mod memory;
pub(crate) mod parallel;
pub(crate) mod vectors;
mod workers;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use interrupt::Interrupt;
pub(crate) use interrupt::Pace;
pub(crate) use workers::{Ticket, Turn, Workers};

/// Ignores poison, since a thread's panic is passed on to the caller anyway.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
