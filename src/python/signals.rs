//! Lets Ctrl-C, and any other Python signal handler, stop Rust work that has released the GIL.

use std::cell::{Cell, RefCell};
use std::time::{Duration, Instant};

use pyo3::marker::Ungil;
use pyo3::prelude::*;

/// Taking the GIL can wait for other threads, so it is not done more often than this.
const PERIOD: Duration = Duration::from_millis(50);

thread_local! {
    /// When to look for signals next. Only threads that came from Python have a time.
    static NEXT_CHECK: Cell<Option<Instant>> = const { Cell::new(None) };
    static RAISED: RefCell<Option<PyErr>> = const { RefCell::new(None) };
}

/// Runs `work` without the GIL. During it, [`handler_raised`] runs Python's signal handlers.
pub(crate) fn detach<T: Ungil>(py: Python, work: impl FnOnce() -> T + Ungil) -> T {
    NEXT_CHECK.set(Some(Instant::now() + PERIOD));
    py.detach(work)
}

/// The question for an [`Interrupt`](crate::Interrupt).
pub(crate) fn handler_raised() -> bool {
    if NEXT_CHECK.get().is_none_or(|due| Instant::now() < due) {
        return false;
    }
    let raised = Python::try_attach(|py| py.check_signals().err()).flatten();
    NEXT_CHECK.set(Some(Instant::now() + PERIOD));
    raised.map(|error| RAISED.set(Some(error))).is_some()
}

/// The exception that stopped this thread's work.
pub(crate) fn take_raised() -> Option<PyErr> {
    RAISED.take()
}
