//! Runs a search that needs an index of its own for each record, a record to a thread.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use super::{BoxedFeed, Flow, Scheduler};
use crate::engine::{Engine, Found, Sites, Tuning};
use crate::error::Result;
use crate::hit::Hit;
use crate::runtime::{Interrupt, lock};
use crate::text::Text;
use crate::text::ends::{index_at, nth_range};

/// Starts the search of one record, on a scheduler that has only the calling thread.
pub(crate) type Begin<'a, T> =
    dyn Fn(Text<'a>, &Scheduler<'a>, &Interrupt) -> Result<BoxedFeed<'a, T>> + Send + Sync + 'a;

/// An engine whose tasks have whole records.
pub(crate) struct EachRecord<'a, T> {
    text: Text<'a>,
    ends: Arc<[usize]>,
    begin: Box<Begin<'a, T>>,
    tuning: Tuning,
    /// The searches of the tasks that have paused, by where their record starts.
    paused: Mutex<HashMap<usize, BoxedFeed<'a, T>>>,
}

impl<'a, T> EachRecord<'a, T> {
    pub fn new(text: Text<'a>, begin: Box<Begin<'a, T>>, tuning: Tuning) -> Self {
        // A paused search holds hits of its own, beside those of the task that it serves.
        let tuning = Tuning { task_hits: tuning.task_hits.div_ceil(16), ..tuning };
        Self { ends: text.record_ends(), text, begin, tuning, paused: Mutex::default() }
    }
}

impl<T: Hit> Engine for EachRecord<'_, T> {
    type Hit = T;
    type Scratch = Vec<T>;

    fn task_end(&self, wanted: usize) -> usize {
        self.ends[index_at(&self.ends, wanted - 1)]
    }

    fn run(
        &self,
        sites: &mut Sites,
        found: &mut Found<T>,
        hits: &mut Vec<T>,
        interrupt: &Interrupt,
    ) -> Result<()> {
        let alone = Scheduler::new(1, self.tuning);
        let mut resumed = lock(&self.paused).remove(&sites.pivots().start);
        while !sites.is_empty() && !found.is_full() {
            let record = nth_range(&self.ends, index_at(&self.ends, sites.pivots().start));
            let mut feed = match resumed.take() {
                Some(feed) => feed,
                None => (self.begin)(self.text.slice(record.clone()), &alone, interrupt)?,
            };
            let (mut flow, mut total) = (Flow::Moving, 0);
            while flow != Flow::Ended && !found.is_full() {
                interrupt.check()?;
                flow = match found.is_counting() {
                    true => feed.count(&mut total, interrupt)?,
                    false => feed.fill(hits, interrupt)?,
                };
                debug_assert_ne!(flow, Flow::Waiting, "a lone thread runs its tasks at once");
                found.extend(hits.drain(..).map(|hit| hit.shifted(record.start as isize)));
            }
            found.count_many(total);
            if flow == Flow::Ended {
                *sites = Sites::new(record.end..sites.end);
            } else {
                resumed = Some(feed);
            }
        }
        lock(&self.paused).extend(resumed.map(|feed| (sites.pivots().start, feed)));
        Ok(())
    }
}
