//! Runs a search as tasks over consecutive pivots, and hands out their results in order.
//!
//! Threads work only while the consumer waits, a round of a few milliseconds at a time. So a slow
//! consumer stops the search, what is buffered is bounded, and a borrowed text is safe.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::engine::Found;
use crate::engine::Tuning;
use crate::engine::scan::sieve::BLOCK;
use crate::engine::{Engine, Sites};
use crate::stream::Source;
use crate::{Interrupt, Result, parallel};

/// Enough that the last task of a round leaves the other threads idle only briefly.
const TASKS_PER_THREAD: usize = 24;
const TASK_TIME: Duration = Duration::from_micros(500);
/// A text has a thread for at most each this many tasks of the least size.
const MIN_TASKS_PER_THREAD: usize = 32;

// Neighbours in the queue are written by different threads, and must not share a cache line.
#[repr(align(128))]
struct Task<T> {
    sites: Sites,
    found: Found<T>,
}

#[derive(Default)]
#[repr(align(128))]
struct Worker<S>(S);

pub(crate) struct Rounds<J: Engine> {
    job: J,
    text_len: usize,
    tuning: Tuning,
    workers: Vec<Worker<J::Scratch>>,
    /// In pivot order. Results leave from the front.
    tasks: VecDeque<Task<J::Hit>>,
    spare_batches: Vec<Found<J::Hit>>,
    /// Pivots from here on belong to no task yet.
    unassigned: usize,
    /// The results of the pivots before this have all been handed out.
    delivered: usize,
    task_pivots: usize,
}

impl<J: Engine> Rounds<J> {
    pub fn new(job: J, text_len: usize, threads: usize, tuning: Tuning) -> Self {
        let task_pivots = BLOCK.min(tuning.max_task_pivots);
        let threads = threads.min(text_len.div_ceil(MIN_TASKS_PER_THREAD * task_pivots)).max(1);
        let workers = (0..threads).map(|_| Worker::default()).collect();
        let (tasks, spare_batches) = (VecDeque::new(), Vec::new());
        Self {
            job,
            text_len,
            tuning,
            workers,
            tasks,
            spare_batches,
            unassigned: 0,
            delivered: 0,
            task_pivots,
        }
    }

    fn is_done(&self) -> bool {
        self.tasks.is_empty() && self.unassigned == self.text_len
    }

    /// Retires the front task, whose found is empty, if it has no sites left.
    fn retire_front(&mut self) -> bool {
        let retired = self.tasks.pop_front_if(|task| task.sites.is_empty());
        retired.map(|task| self.spare_batches.push(task.found)).is_some()
    }

    fn assign_tasks(&mut self) {
        let threads = self.workers.len();
        let queue_len = if threads == 1 { 1 } else { threads * TASKS_PER_THREAD };
        while self.tasks.len() < queue_len && self.unassigned < self.text_len {
            let end = self.text_len.min(self.unassigned + self.task_pivots);
            let found =
                self.spare_batches.pop().unwrap_or_else(|| Found::new(self.tuning.task_hits));
            self.tasks.push_back(Task { sites: Sites::new(self.unassigned..end), found });
            self.unassigned = end;
        }
    }

    fn run_round(&mut self, counting: bool, interrupt: &Interrupt) -> Result<()> {
        self.job.prepare(counting, interrupt)?;
        let (started, (pivots_before, results_before)) = (Instant::now(), self.backlog());
        // A flood can be as large as the text, so once there is one only the front task runs.
        let flooded = AtomicBool::new(self.tasks.iter().any(|task| task.found.has_deferred()));
        let (job, tasks) = (&self.job, self.tasks.iter_mut().enumerate());
        parallel::for_each_with(&mut self.workers, tasks, interrupt, |worker, (place, task)| {
            if place == 0 || !(task.found.is_full() || flooded.load(Relaxed)) {
                job.run(&mut task.sites, &mut task.found, &mut worker.0, interrupt)?;
                flooded.fetch_or(task.found.has_deferred(), Relaxed);
            }
            Ok(())
        })?;
        let (pivots, results) = self.backlog();
        self.resize_tasks(pivots_before - pivots, results - results_before, started.elapsed());
        Ok(())
    }

    fn take_counts(&mut self) -> u128 {
        self.tasks.iter_mut().map(|task| task.found.take_count()).sum()
    }

    /// The pivots that the tasks have left, and the results that they hold.
    fn backlog(&self) -> (usize, usize) {
        let pivots = self.tasks.iter().map(|task| task.sites.pivots().len()).sum();
        (pivots, self.tasks.iter().map(|task| task.found.len()).sum())
    }

    /// Aims at tasks that take `TASK_TIME` and do not pause: a paused task holds up the queue.
    fn resize_tasks(&mut self, pivots: usize, results: usize, elapsed: Duration) {
        let by_time = elapsed.div_duration_f64(TASK_TIME) * self.workers.len() as f64;
        // One thread has no rounds to pay for, so its results may as well stay in the cache.
        let slack = if self.workers.len() == 1 { 16.0 } else { 8.0 };
        let by_results = slack * results as f64 / self.tuning.task_hits as f64;
        let ideal = (pivots as f64 / by_time.max(by_results)) as usize;
        let gradual = ideal.clamp(self.task_pivots / 4, self.task_pivots * 4);
        self.task_pivots = gradual.max(BLOCK).min(self.tuning.max_task_pivots);
    }
}

impl<J: Engine> Source<J::Hit> for Rounds<J> {
    fn fill(&mut self, out: &mut Vec<J::Hit>, interrupt: &Interrupt) -> Result<bool> {
        while let Some(front) = self.tasks.front_mut() {
            let had_results = front.found.hand_out(out);
            if !front.found.has_deferred() {
                self.delivered = front.sites.pivots().start;
            }
            if had_results {
                return Ok(true);
            }
            if !self.retire_front() {
                break;
            }
        }
        if self.is_done() {
            return Ok(false);
        }
        self.assign_tasks();
        self.run_round(false, interrupt)?;
        Ok(true)
    }

    fn count_some(&mut self, total: &mut u128, interrupt: &Interrupt) -> Result<bool> {
        self.assign_tasks();
        *total += self.take_counts();
        self.run_round(true, interrupt)?;
        *total += self.take_counts();
        while self.retire_front() {}
        self.delivered =
            self.tasks.front().map_or(self.unassigned, |task| task.sites.pivots().start);
        Ok(!self.is_done())
    }

    fn progress(&self) -> usize {
        self.delivered
    }
}
