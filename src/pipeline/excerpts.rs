//! Searches a long record while it is still being read, in copies of its pieces with a margin.
//!
//! A stem can be longer than any margin. An excerpt in which one may have been cut, or that has too
//! many hits, is left to the search of the whole record. No hit leaves before the record is whole.

use std::collections::VecDeque;
use std::ops::Range;

use crate::engine::Tuning;
use crate::error::Result;
use crate::hit::Hit;
use crate::runtime::{Interrupt, Ticket, Turn, memory};
use crate::stream::{BoxedFeed, Feed, Flow, Scheduler, Search, Subject, count_by_listing};
use crate::text::Text;

pub(super) struct Excerpts<S: Search> {
    search: S,
    scheduler: Scheduler<'static>,
    tuning: Tuning,
    piece_len: usize,
    /// `None` once they are given up.
    margin: Option<usize>,
    /// The first pieces have come back.
    done: VecDeque<Option<Vec<S::Hit>>>,
    away: VecDeque<Ticket<Option<Vec<S::Hit>>>>,
    hits: usize,
    failures: usize,
}

impl<S: Search> Excerpts<S> {
    pub fn new(search: &S, scheduler: &Scheduler<'static>) -> Self {
        let (mut search, usual) = (search.clone(), scheduler.tuning);
        search.common_mut().threads = 1;
        let (piece_len, max_extension) =
            usual.or_in_tests("excerpt sizes", (1 << 18, 1 << 10), &[(300, 33), (1 << 18, 40)]);
        let tuning = Tuning { max_extension, ..usual };
        let margin = search
            .excerpt_margin(max_extension)
            .filter(|&margin| margin <= piece_len.max(1 << 15) / 8);
        let (done, away) = Default::default();
        Self {
            search,
            scheduler: scheduler.clone(),
            tuning,
            piece_len,
            margin,
            done,
            away,
            hits: 0,
            failures: 0,
        }
    }

    fn covered(&self) -> usize {
        (self.done.len() + self.away.len()) * self.piece_len
    }

    fn collect(&mut self) {
        while let Some(hits) = self.away.front().and_then(Ticket::take) {
            self.hits += hits.as_ref().map_or(0, Vec::len);
            self.failures += usize::from(hits.is_none());
            self.away.pop_front();
            self.done.push_back(hits);
        }
    }

    /// Submits the pieces that `bases`, the record so far, now hold. Returns whether it keeps up.
    pub fn extend(&mut self, bases: &[u8]) -> Result<bool> {
        self.collect();
        if self.hits > self.scheduler.patience::<S::Hit>()
            || 4 * self.failures > self.done.len() + 4
        {
            self.margin = None;
        }
        let Some(margin) = self.margin else { return Ok(false) };
        while self.covered() + self.piece_len + margin <= bases.len() {
            let (start, mut copy) = (self.covered().saturating_sub(margin), Vec::new());
            memory::extend(&mut copy, &bases[start..self.covered() + self.piece_len + margin])?;
            let excerpt = Excerpt {
                search: self.search.clone(),
                positions: self.covered() - start..self.covered() - start + self.piece_len,
                safe: if start == 0 { 0 } else { margin / 4 }..copy.len() - margin / 4,
                text: Text::from_bytes(copy).ignore_case(),
                start,
                max_hits: self.scheduler.task_hits(),
            };
            let tuning = self.tuning;
            let job = move |interrupt: &_| excerpt.search(tuning, interrupt);
            self.away.push_back(self.scheduler.workers.submit(Turn::Last, job));
        }
        Ok(true)
    }

    /// All the hits of the record, now that it is whole.
    pub fn complete(self, subject: Subject<'static, S>) -> BoxedFeed<'static, S::Hit> {
        let rest = subject.feed(self.covered()..subject.text.len());
        Box::new(Completed { excerpts: self, subject, position: 0, again: None, rest })
    }
}

struct Excerpt<S> {
    search: S,
    text: Text<'static>,
    /// Where `text` starts in the record.
    start: usize,
    positions: Range<usize>,
    /// A hit that leaves this may have been cut.
    safe: Range<usize>,
    max_hits: usize,
}

impl<S: Search> Excerpt<S> {
    /// Its hits, if they are sure. A real error will come again from the whole record.
    fn search(self, tuning: Tuning, interrupt: &Interrupt) -> Option<Vec<S::Hit>> {
        let (scheduler, mut hits) = (Scheduler::new(1, tuning), Vec::new());
        let mut feed = self.search.feed(self.text, self.positions, &scheduler);
        while hits.len() <= self.max_hits {
            match feed.fill(&mut hits, interrupt).ok()? {
                Flow::Moving => {}
                Flow::Waiting => scheduler.workers.help(interrupt).ok()?,
                Flow::Ended => {
                    let is_safe = |hit: &S::Hit| {
                        self.safe.start <= hit.span().start && hit.span().end <= self.safe.end
                    };
                    let shift = |hit: &S::Hit| hit.shifted(self.start as isize);
                    return hits.iter().all(is_safe).then(|| hits.iter().map(shift).collect());
                }
            }
        }
        None
    }
}

struct Completed<S: Search> {
    excerpts: Excerpts<S>,
    subject: Subject<'static, S>,
    /// Where the next piece starts.
    position: usize,
    /// The search of the piece before, whose excerpt failed.
    again: Option<BoxedFeed<'static, S::Hit>>,
    rest: BoxedFeed<'static, S::Hit>,
}

impl<S: Search> Feed<S::Hit> for Completed<S> {
    fn fill(&mut self, out: &mut Vec<S::Hit>, interrupt: &Interrupt) -> Result<Flow> {
        if let Some(again) = &mut self.again {
            let flow = again.fill(out, interrupt)?;
            self.again.take_if(|_| flow == Flow::Ended);
            return Ok(if flow == Flow::Waiting { flow } else { Flow::Moving });
        }
        self.excerpts.collect();
        let piece = self.position..self.position + self.excerpts.piece_len;
        match self.excerpts.done.pop_front() {
            Some(Some(hits)) => memory::extend(out, &hits)?,
            Some(None) => self.again = Some(self.subject.feed(piece.clone())),
            None if self.excerpts.away.is_empty() => return self.rest.fill(out, interrupt),
            None => return Ok(Flow::Waiting),
        }
        self.position = piece.end;
        Ok(Flow::Moving)
    }

    fn count(&mut self, total: &mut u128, interrupt: &Interrupt) -> Result<Flow> {
        let flow = match &mut self.again {
            Some(again) => again.count(total, interrupt)?,
            None if self.excerpts.covered() == 0 => return self.rest.count(total, interrupt),
            None => return count_by_listing(self, total, interrupt),
        };
        self.again.take_if(|_| flow == Flow::Ended);
        Ok(if flow == Flow::Waiting { flow } else { Flow::Moving })
    }

    fn work_ahead(&mut self, counting: bool) -> Result<bool> {
        // The next record waits, so that two long ones are not in memory at once.
        Ok(self.rest.work_ahead(counting)? && self.excerpts.covered() == 0)
    }

    fn progress(&self) -> usize {
        match &self.again {
            Some(again) => again.progress(),
            None if self.excerpts.covered() == 0 => self.rest.progress(),
            None => self.position,
        }
    }
}
