//! Fork and join on scoped threads. None outlives the call, so a process may fork, within the
//! limit that `workers.rs` gives for macOS.

use std::panic::resume_unwind;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use crate::error::Result;
use crate::runtime::Interrupt;

/// Runs `work` on every job, on up to `threads` threads, the caller's among them.
pub(crate) fn for_each<J>(
    threads: usize,
    jobs: impl ExactSizeIterator<Item = J> + Send,
    interrupt: &Interrupt,
    work: impl Fn(J) -> Result<()> + Sync,
) -> Result<()> {
    for_each_with(&mut vec![(); threads], jobs, interrupt, |(), job| work(job))
}

/// Like [`for_each`], with a thread for each of `states`, which it may use as scratch.
///
/// Jobs start in order. A thread takes no further job after an error.
pub(crate) fn for_each_with<S: Send, J>(
    states: &mut [S],
    jobs: impl ExactSizeIterator<Item = J> + Send,
    interrupt: &Interrupt,
    work: impl Fn(&mut S, J) -> Result<()> + Sync,
) -> Result<()> {
    let threads = states.len().min(jobs.len());
    let Some((own, others)) = states[..threads].split_first_mut() else { return Ok(()) };
    let jobs = Mutex::new(jobs);
    let next_job = || jobs.lock().unwrap_or_else(PoisonError::into_inner).next();
    let drain = |state: &mut S| {
        std::iter::from_fn(next_job).try_for_each(|job| {
            interrupt.check()?;
            work(state, job)
        })
    };
    if others.is_empty() {
        return drain(own);
    }
    thread::scope(|scope| {
        let (running, all_done) = mpsc::channel::<()>();
        // A thread that cannot be started only leaves more jobs to the rest.
        let helpers: Vec<_> = (others.iter_mut())
            .filter_map(|state| {
                let running = running.clone();
                let helper = move || {
                    let _running = running;
                    drain(state)
                };
                thread::Builder::new().spawn_scoped(scope, helper).ok()
            })
            .collect();
        drop(running);
        let mut outcome = drain(own);
        // Python sees signals on its main thread only, so this one must keep asking.
        while all_done.recv_timeout(Duration::from_millis(20)) == Err(RecvTimeoutError::Timeout) {
            outcome = outcome.and(interrupt.check());
        }
        for helper in helpers {
            outcome = outcome.and(helper.join().unwrap_or_else(|panic| resume_unwind(panic)));
        }
        outcome
    })
}
