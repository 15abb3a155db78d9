//! What the searches of one run share: the workers, and the limits on what waits in memory.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use super::BoxedFeed;
use super::tasks::Tasks;
use crate::engine::{Engine, Tuning};
use crate::runtime::Workers;

/// Long enough to hide the cost of a task, and short enough that none holds up the rest.
const TASK_TIME: Duration = Duration::from_micros(500);
/// Enough to keep a thread busy while the caller reads or writes.
const TASKS_PER_THREAD: usize = 16;
/// A feed's tasks pause when they hold about so many hits together, however many threads there are.
const HELD_HITS: usize = 1 << 19;
/// What a stage may hold of hits that wait. An ordinary search of a chromosome stays below it.
const WAITING_BYTES: usize = 48 << 20;
/// Beyond this many tasks under way, each would have too small a share of [`HELD_HITS`].
const MAX_DEPTH: usize = 256;

/// Clones share everything.
#[derive(Clone)]
pub(crate) struct Scheduler<'a> {
    pub workers: Arc<Workers<'a>>,
    pub tuning: Tuning,
    /// The pivots in a new task.
    task_len: Arc<AtomicUsize>,
    /// How many tasks exist, of all feeds together.
    live_tasks: Arc<AtomicUsize>,
}

/// Counts a task among the scheduler's live ones until it is dropped.
pub(super) struct LiveTask(Arc<AtomicUsize>);

impl Drop for LiveTask {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Relaxed);
    }
}

/// What one turn of a task got through, and how long that took.
#[derive(Default)]
pub(super) struct Effort {
    pub pivots: usize,
    pub hits: usize,
    pub time: Duration,
}

impl<'a> Scheduler<'a> {
    pub fn new(threads: usize, tuning: Tuning) -> Self {
        let workers = Arc::new(Workers::new(threads));
        Self { workers, tuning, task_len: Arc::default(), live_tasks: Arc::default() }
    }

    /// The hits of `engine` at `pivots`. Nothing is done until they are asked for.
    pub fn feed<E: Engine + 'a>(&self, engine: E, pivots: Range<usize>) -> BoxedFeed<'a, E::Hit> {
        Box::new(Tasks::new(engine, pivots, self.clone()))
    }

    /// How many tasks should be under way.
    pub fn depth(&self) -> usize {
        match self.workers.threads() {
            1 => 1,
            threads => (TASKS_PER_THREAD * threads).min(MAX_DEPTH).max(2 * threads),
        }
    }

    /// How many hits a stage may hold while it waits for ones that could start before them.
    pub fn patience<T>(&self) -> usize {
        self.tuning.or_in_tests("patience", WAITING_BYTES / size_of::<T>(), &[4, 30, 300])
    }

    /// A task pauses when it holds this many hits.
    pub fn task_hits(&self) -> usize {
        self.tuning.task_hits.min(HELD_HITS / self.depth())
    }

    pub(super) fn count_task(&self) -> LiveTask {
        self.live_tasks.fetch_add(1, Relaxed);
        LiveTask(Arc::clone(&self.live_tasks))
    }

    pub(super) fn live_tasks(&self) -> usize {
        self.live_tasks.load(Relaxed)
    }

    pub(super) fn task_len(&self) -> usize {
        self.task_len.load(Relaxed)
    }

    /// Aims at tasks that take [`TASK_TIME`] and do not pause, given how one went.
    pub(super) fn learn(&self, Effort { pivots, hits, time }: Effort) {
        // A task aims at a fraction of the hits that would make it pause. A lone thread aims lower
        // still, so that its hits stay in its cache.
        let slack = if self.workers.threads() == 1 { 16.0 } else { 4.0 };
        let load =
            time.div_duration_f64(TASK_TIME).max(slack * hits as f64 / self.task_hits() as f64);
        // One task may be an outlier, so the length at most halves, or grows to four times that
        // task's.
        let (len, ideal) = (self.task_len(), (pivots as f64 / load.max(0.25)) as usize);
        let len = if load > 1.0 { ideal.clamp(len / 2, len) } else { ideal.max(len) };
        self.task_len.store(len.min(self.tuning.max_task_pivots), Relaxed);
    }
}
