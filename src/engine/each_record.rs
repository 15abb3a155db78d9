//! Runs a search that needs an index of its own for each record, a record to a thread.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use super::{BoxedSource, Engine, Found, Sites};
use crate::runtime::lock;
use crate::search::Hit;
use crate::text::ends::{index_at, nth_range};
use crate::{Interrupt, Result, Text};

/// `begin` starts the search of one record. A task has whole records.
pub(crate) struct EachRecord<'a, T, F> {
    text: Text<'a>,
    ends: Arc<[usize]>,
    begin: F,
    /// The searches of the tasks that have paused, by where their record starts.
    paused: Mutex<HashMap<usize, BoxedSource<'a, T>>>,
}

impl<'a, T, F: Fn(Text<'a>, &Interrupt) -> Result<BoxedSource<'a, T>>> EachRecord<'a, T, F> {
    pub fn new(text: Text<'a>, begin: F) -> Self {
        Self { ends: text.record_ends(), text, begin, paused: Mutex::default() }
    }
}

impl<'a, T: Hit, F> Engine for EachRecord<'a, T, F>
where
    F: Fn(Text<'a>, &Interrupt) -> Result<BoxedSource<'a, T>> + Send + Sync,
{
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
        let mut resumed = lock(&self.paused).remove(&sites.pivots().start);
        while !sites.is_empty() && !found.is_full() {
            let record = nth_range(&self.ends, index_at(&self.ends, sites.pivots().start));
            let mut source = match resumed.take() {
                Some(source) => source,
                None => (self.begin)(self.text.slice(record.clone()), interrupt)?,
            };
            let (mut more, mut total) = (true, 0);
            while more && !found.is_full() {
                interrupt.check()?;
                more = match found.is_counting() {
                    true => source.count_some(&mut total, interrupt)?,
                    false => source.fill(hits, interrupt)?,
                };
                hits.drain(..).for_each(|hit| found.push(hit.shifted(record.start as isize)));
            }
            found.count_many(total);
            if more {
                resumed = Some(source);
            } else {
                *sites = Sites::new(record.end..sites.end);
            }
        }
        lock(&self.paused).extend(resumed.map(|source| (sites.pivots().start, source)));
        Ok(())
    }
}
