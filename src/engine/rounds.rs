//! Runs a search as tasks over consecutive pivots, and hands out their results in order.
//!
//! Threads work only while the consumer waits, a round of a few milliseconds at a time. So a slow
//! consumer stops the search, what is buffered is bounded, and a borrowed text is safe.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::Tuning;
use super::batch::Batch;
use super::sieve::BLOCK;
use super::stems::Sites;
use crate::source::Source;
use crate::{Interrupt, Result, parallel};

/// Enough that the last task of a round leaves the other threads idle only briefly.
const TASKS_PER_THREAD: usize = 24;
const TASK_TIME: Duration = Duration::from_micros(500);
/// A text has a thread for at most each this many tasks of the least size.
const MIN_TASKS_PER_THREAD: usize = 32;

/// A search that can be run on any range of sites.
pub(super) trait Job: Send + Sync {
    type Item: Send + Sync;
    /// What one thread keeps between tasks.
    type Scratch: Default + Send + Sync;

    /// Does what needs the whole job to itself, before each round.
    fn prepare(&mut self, _counting: bool, _interrupt: &Interrupt) -> Result<()> {
        Ok(())
    }

    /// Works through `sites` until they end, `batch` is full, or `prepare` is needed again.
    fn run(
        &self,
        sites: &mut Sites,
        batch: &mut Batch<Self::Item>,
        scratch: &mut Self::Scratch,
        interrupt: &Interrupt,
    ) -> Result<()>;
}

// Neighbours in the queue are written by different threads, and must not share a cache line.
#[repr(align(128))]
struct Task<T> {
    sites: Sites,
    batch: Batch<T>,
}

#[derive(Default)]
#[repr(align(128))]
struct Worker<S>(S);

pub(super) struct Rounds<J: Job> {
    job: J,
    text_len: usize,
    tuning: Tuning,
    workers: Vec<Worker<J::Scratch>>,
    /// In pivot order. Results leave from the front.
    tasks: VecDeque<Task<J::Item>>,
    spare_batches: Vec<Batch<J::Item>>,
    /// Pivots from here on belong to no task yet.
    unassigned: usize,
    /// The results of the pivots before this have all been handed out.
    delivered: usize,
    task_pivots: usize,
}

impl<J: Job> Rounds<J> {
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

    /// Retires the front task, whose batch is empty, if it has no sites left.
    fn retire_front(&mut self) -> bool {
        let retired = self.tasks.pop_front_if(|task| task.sites.is_empty());
        retired.map(|task| self.spare_batches.push(task.batch)).is_some()
    }

    fn assign_tasks(&mut self) {
        let threads = self.workers.len();
        let queue_len = if threads == 1 { 1 } else { threads * TASKS_PER_THREAD };
        while self.tasks.len() < queue_len && self.unassigned < self.text_len {
            let end = self.text_len.min(self.unassigned + self.task_pivots);
            let batch =
                self.spare_batches.pop().unwrap_or_else(|| Batch::new(self.tuning.batch_len));
            self.tasks.push_back(Task { sites: Sites::new(self.unassigned..end), batch });
            self.unassigned = end;
        }
    }

    fn run_round(&mut self, counting: bool, interrupt: &Interrupt) -> Result<()> {
        self.job.prepare(counting, interrupt)?;
        let (started, (pivots_before, results_before)) = (Instant::now(), self.backlog());
        // A flood can be as large as the text, so once there is one only the front task runs.
        let flooded = AtomicBool::new(self.tasks.iter().any(|task| task.batch.is_flooded()));
        let (job, tasks) = (&self.job, self.tasks.iter_mut().enumerate());
        parallel::for_each_with(&mut self.workers, tasks, interrupt, |worker, (place, task)| {
            if place == 0 || !(task.batch.is_full() || flooded.load(Relaxed)) {
                job.run(&mut task.sites, &mut task.batch, &mut worker.0, interrupt)?;
                flooded.fetch_or(task.batch.is_flooded(), Relaxed);
            }
            Ok(())
        })?;
        let (pivots, results) = self.backlog();
        self.resize_tasks(pivots_before - pivots, results - results_before, started.elapsed());
        Ok(())
    }

    fn take_counts(&mut self) -> u128 {
        self.tasks.iter_mut().map(|task| task.batch.take_count()).sum()
    }

    /// The pivots that the tasks have left, and the results that they hold.
    fn backlog(&self) -> (usize, usize) {
        let pivots = self.tasks.iter().map(|task| task.sites.pivots().len()).sum();
        (pivots, self.tasks.iter().map(|task| task.batch.len()).sum())
    }

    /// Aims at tasks that take `TASK_TIME` and do not pause: a paused task holds up the queue.
    fn resize_tasks(&mut self, pivots: usize, results: usize, elapsed: Duration) {
        let by_time = elapsed.div_duration_f64(TASK_TIME) * self.workers.len() as f64;
        // One thread has no rounds to pay for, so its results may as well stay in the cache.
        let slack = if self.workers.len() == 1 { 16.0 } else { 8.0 };
        let by_results = slack * results as f64 / self.tuning.batch_len as f64;
        let ideal = (pivots as f64 / by_time.max(by_results)) as usize;
        let gradual = ideal.clamp(self.task_pivots / 4, self.task_pivots * 4);
        self.task_pivots = gradual.max(BLOCK).min(self.tuning.max_task_pivots);
    }
}

impl<J: Job> Source<J::Item> for Rounds<J> {
    fn fill(&mut self, out: &mut Vec<J::Item>, interrupt: &Interrupt) -> Result<bool> {
        while let Some(front) = self.tasks.front_mut() {
            let had_results = front.batch.hand_out(out);
            if !front.batch.is_flooded() {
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
