//! Fork and join on scoped threads. None outlives the call, so a process may fork, within the
//! limit that `workers.rs` gives for macOS.

use std::panic::resume_unwind;
use std::sync::Mutex;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;

use crate::error::Result;
use crate::runtime::{Interrupt, LONGEST_SLEEP, lock};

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
    let (states, jobs) = (Mutex::new(states.iter_mut()), Mutex::new(jobs));
    on_threads(threads, interrupt, &|| {
        let state = lock(&states).next().expect("there is one for each thread");
        std::iter::from_fn(|| lock(&jobs).next()).try_for_each(|job| {
            interrupt.check()?;
            work(state, job)
        })
    })
}

/// Calls `work` once on each of up to `threads` threads. It is not generic, since the code that
/// starts a thread is long.
fn on_threads(
    threads: usize,
    interrupt: &Interrupt,
    work: &(dyn Fn() -> Result<()> + Sync),
) -> Result<()> {
    if threads <= 1 {
        return (0..threads).try_for_each(|_| work());
    }
    thread::scope(|scope| {
        let (running, all_done) = mpsc::channel::<()>();
        // A thread that cannot be started only leaves more jobs to the rest.
        let helpers: Vec<_> = (1..threads)
            .filter_map(|_| {
                let running = running.clone();
                let helper = move || {
                    let _running = running;
                    work()
                };
                thread::Builder::new().spawn_scoped(scope, helper).ok()
            })
            .collect();
        drop(running);
        let mut outcome = work();
        while all_done.recv_timeout(LONGEST_SLEEP) == Err(RecvTimeoutError::Timeout) {
            outcome = outcome.and(interrupt.check());
        }
        for helper in helpers {
            outcome = outcome.and(helper.join().unwrap_or_else(|panic| resume_unwind(panic)));
        }
        outcome
    })
}
