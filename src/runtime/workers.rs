//! A queue of jobs, and the threads that work it off.
//!
//! The threads live for one call of [`Workers::serve`], which may be a whole run. Between such
//! calls jobs only wait. So a job may borrow its text, and a process may fork.
//!
//! On macOS, the child of a process that has used these threads must search on one thread. There
//! `thread::scope`, channels, `OnceLock` and `RwLock` make the caller wait on a semaphore of
//! libdispatch, which it keeps for life, and which is void after a fork.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use super::{LONGEST_SLEEP, lock};
use crate::runtime::Interrupt;

type Job<'a> = Box<dyn FnOnce(&Interrupt) + Send + 'a>;

pub(crate) struct Workers<'a> {
    /// The caller's thread is one of them.
    threads: usize,
    state: Mutex<State<'a>>,
    job_queued: Condvar,
    job_ended: Condvar,
}

#[derive(Default)]
struct State<'a> {
    queue: VecDeque<Job<'a>>,
    running: usize,
    sleeping: usize,
    /// Whether a job has ended since the caller last looked.
    has_news: bool,
    is_caller_asleep: bool,
    is_serving: bool,
}

/// Where a job's outcome will be. A job whose ticket is dropped is not started.
pub(crate) struct Ticket<T>(Arc<Mutex<Option<thread::Result<T>>>>);

impl<T> Ticket<T> {
    /// The outcome, once, if the job has ended.
    pub fn take(&self) -> Option<T> {
        let outcome = lock(&self.0).take()?;
        Some(outcome.unwrap_or_else(|panic| resume_unwind(panic)))
    }
}

/// Where in the queue a job goes.
#[derive(Clone, Copy)]
pub(crate) enum Turn {
    First,
    Last,
}

impl<'a> Workers<'a> {
    pub fn new(threads: usize) -> Self {
        let (job_queued, job_ended) = (Condvar::new(), Condvar::new());
        Self { threads: affordable(threads), state: Mutex::default(), job_queued, job_ended }
    }

    pub fn threads(&self) -> usize {
        self.threads
    }

    /// The jobs that no thread has taken yet.
    pub fn queued(&self) -> usize {
        lock(&self.state).queue.len()
    }

    pub fn submit<T: Send + 'a>(
        &self,
        turn: Turn,
        work: impl FnOnce(&Interrupt) -> T + Send + 'a,
    ) -> Ticket<T> {
        let ticket = Ticket(Arc::default());
        let outcome = Arc::downgrade(&ticket.0);
        let job = Box::new(move |interrupt: &Interrupt| {
            if let Some(outcome) = outcome.upgrade() {
                let ended = catch_unwind(AssertUnwindSafe(|| work(interrupt)));
                *lock(&outcome) = Some(ended);
            }
        });
        let mut state = lock(&self.state);
        match turn {
            Turn::First => state.queue.push_front(job),
            Turn::Last => state.queue.push_back(job),
        }
        if state.sleeping > 0 {
            drop(state);
            self.job_queued.notify_one();
        }
        ticket
    }

    /// For a caller that waits for a ticket: works or sleeps until one may be ready.
    pub fn help(&self, interrupt: &Interrupt) -> crate::error::Result<()> {
        interrupt.check()?;
        let mut state = lock(&self.state);
        if !state.is_serving && self.threads > 1 && state.queue.len() > 1 {
            // Threads are started for the whole queue, as one job would not pay for them.
            let threads = self.threads.min(state.queue.len());
            drop(state);
            return self.serve_on(threads, interrupt, || {
                while self.queued() > 0 {
                    self.help(interrupt)?;
                }
                Ok(())
            });
        }
        if !state.has_news {
            state = match state.queue.pop_front() {
                Some(job) => self.run(job, state, interrupt),
                None => self.await_news(state),
            };
        }
        state.has_news = false;
        Ok(())
    }

    /// Runs `lead` on this thread while the others take jobs. If it fails, they are interrupted.
    pub fn serve<T, E>(
        &self,
        interrupt: &Interrupt,
        lead: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, E> {
        self.serve_on(self.threads, interrupt, lead)
    }

    fn serve_on<T, E>(
        &self,
        threads: usize,
        interrupt: &Interrupt,
        lead: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, E> {
        if threads == 1 {
            return lead();
        }
        let (mut lead, mut outcome) = (Some(lead), None);
        self.lead_threads(threads, interrupt, &mut || {
            outcome = lead.take().map(|lead| lead());
            matches!(outcome, Some(Ok(_)))
        });
        outcome.expect("the lead has run")
    }

    /// Like [`Self::serve`], for a `lead` that returns whether it has succeeded. It is not generic,
    /// since the code that starts a thread is long.
    fn lead_threads(&self, threads: usize, interrupt: &Interrupt, lead: &mut dyn FnMut() -> bool) {
        let has_failed = Arc::new(AtomicBool::new(false));
        let (failed, outer) = (Arc::clone(&has_failed), interrupt.clone());
        let inner = Interrupt::when(move || failed.load(Relaxed) || outer.check().is_err());
        lock(&self.state).is_serving = true;
        thread::scope(|scope| {
            for _ in 1..threads {
                // A thread that cannot be started only leaves more jobs to the rest.
                let _ = thread::Builder::new().spawn_scoped(scope, || self.take_jobs(&inner));
            }
            let outcome = catch_unwind(AssertUnwindSafe(lead));
            has_failed.store(!matches!(outcome, Ok(true)), Relaxed);
            lock(&self.state).is_serving = false;
            self.job_queued.notify_all();
            while self.is_running_after_sleep() {
                // An interrupt is latched, so this tells the jobs, and the caller's next check.
                let _ = interrupt.check();
            }
            if let Err(panic) = outcome {
                resume_unwind(panic);
            }
        });
    }

    fn is_running_after_sleep(&self) -> bool {
        let state = lock(&self.state);
        state.running > 0 && self.await_news(state).running > 0
    }

    fn take_jobs(&self, interrupt: &Interrupt) {
        let mut state = lock(&self.state);
        while state.is_serving {
            if let Some(job) = state.queue.pop_front() {
                state = self.run(job, state, interrupt);
            } else {
                state.sleeping += 1;
                state = self.job_queued.wait(state).unwrap_or_else(PoisonError::into_inner);
                state.sleeping -= 1;
            }
        }
    }

    fn run<'s>(
        &'s self,
        job: Job<'a>,
        mut state: MutexGuard<'s, State<'a>>,
        interrupt: &Interrupt,
    ) -> MutexGuard<'s, State<'a>> {
        state.running += 1;
        drop(state);
        job(interrupt);
        let mut state = lock(&self.state);
        (state.running, state.has_news) = (state.running - 1, true);
        if state.is_caller_asleep {
            self.job_ended.notify_one();
        }
        state
    }

    fn await_news<'s>(&self, mut state: MutexGuard<'s, State<'a>>) -> MutexGuard<'s, State<'a>> {
        state.is_caller_asleep = true;
        let woken = self.job_ended.wait_timeout(state, LONGEST_SLEEP);
        let mut state = woken.unwrap_or_else(PoisonError::into_inner).0;
        state.is_caller_asleep = false;
        state
    }
}

/// As many of `threads` as there is address space for. Each takes a stack and a heap of its own,
/// and under a limit they would leave too little for allocations that cannot fail softly.
fn affordable(mut threads: usize) -> usize {
    const EACH: usize = 160 << 20;
    let fits = |threads: usize| {
        std::hint::black_box(&mut Vec::<u8>::new())
            .try_reserve(threads.saturating_mul(EACH))
            .is_ok()
    };
    while threads > 1 && !fits(threads) {
        threads /= 2;
    }
    threads
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Error;

    #[test]
    fn a_failure_stops_the_jobs_that_run() {
        let (started, workers, interrupt) =
            (AtomicBool::new(false), Workers::new(2), Interrupt::default());
        let endless = workers.submit(Turn::Last, |interrupt| -> crate::Result<()> {
            started.store(true, Relaxed);
            loop {
                interrupt.check()?;
            }
        });
        let failure = workers.serve(&interrupt, || {
            while !started.load(Relaxed) {
                thread::yield_now();
            }
            Err::<(), _>("failed")
        });
        assert_eq!((failure, endless.take()), (Err("failed"), Some(Err(Error::Interrupted))));
    }

    #[test]
    fn jobs_wait_for_help_and_go_in_turn() {
        let (order, interrupt) = (Mutex::new(String::new()), Interrupt::default());
        let workers = Workers::new(1);
        let submit = |turn, letter| {
            let order = &order;
            workers.submit(turn, move |_| lock(order).push(letter))
        };
        let _kept = [submit(Turn::Last, 'b'), submit(Turn::Last, 'c'), submit(Turn::First, 'a')];
        drop(submit(Turn::First, 'x'));
        assert_eq!(*lock(&order), "");
        (0..4).for_each(|_| workers.help(&interrupt).unwrap());
        assert_eq!(*lock(&order), "abc");
    }
}
