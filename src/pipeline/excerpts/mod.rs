//! Searches a long record while it is still being read, so that the other threads are not idle.
//!
//! The record is cut into *pieces*. As soon as a piece and a margin on each side have been read, a
//! worker searches a copy of the three, the *excerpt*, for the hits whose position is in the piece.
//!
//! ```text
//! the record so far   ........|......... piece .........|........|...
//! the excerpt          margin |......... piece .........| margin
//! ```
//!
//! This cannot change an answer. A stem can be longer than any margin, so the search of an excerpt
//! fails when an extension or a hit's arm reaches a limit. [`Search::excerpt_margin`] promises that a search which
//! does not fail never depends on what lies beyond the margins. A piece whose excerpt has failed, or
//! has too many hits, is searched again in the whole record.
//!
//! No hit leaves before the record is whole, since its last line may yet be refused.

#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::ops::Range;

use crate::engine::Tuning;
use crate::error::{Error, Result};
use crate::hit::Hit;
use crate::runtime::{Interrupt, Ticket, Turn, memory};
use crate::stream::{BoxedFeed, Feed, Flow, Scheduler, Search, Subject, count_by_listing};
use crate::text::Text;

const EXCERPTS: &str = "excerpts";
const SEARCHED_AGAIN: &str = "piece-searched-again";

/// A piece is about a millisecond of work, and its copy stays in the cache.
const PIECE_LEN: usize = 1 << 18;
/// Genomes have few perfect stems as long as this, so few excerpts fail.
const MAX_EXTENSION: usize = 1 << 10;
/// With wider margins, too much of the record would be copied twice.
const MAX_MARGIN: usize = PIECE_LEN / 8;
/// Excerpts are given up when more than about one in so many has failed.
const PIECES_PER_FAILURE: usize = 4;

/// The hits of a piece, or `None` if it must be searched again.
type PieceHits<T> = Option<Vec<T>>;

/// The excerpts of one record, from its start on.
pub(super) struct Excerpts<S: Search> {
    search: S,
    scheduler: Scheduler<'static>,
    /// For the search of an excerpt.
    tuning: Tuning,
    piece_len: usize,
    /// `None` if the search has no margin, or once excerpts have been given up.
    margin: Option<usize>,
    /// The first pieces have come back, and those after them are with the workers.
    done: VecDeque<PieceHits<S::Hit>>,
    away: VecDeque<Ticket<Result<PieceHits<S::Hit>>>>,
    hits: usize,
    failures: usize,
}

impl<S: Search> Excerpts<S> {
    pub fn new(search: &S, scheduler: &Scheduler<'static>) -> Self {
        let (mut search, usual) = (search.clone(), scheduler.tuning);
        search.common_mut().threads = 1;
        let (piece_len, max_extension) =
            usual.or_in_tests("excerpt sizes", (PIECE_LEN, MAX_EXTENSION), &[(300, 33), (170, 40)]);
        debug_assert!(
            usual.long_match < max_extension,
            "shorter matches are not held to the limit"
        );
        let is_worthwhile =
            |&margin: &usize| margin <= MAX_MARGIN && usual.switch(EXCERPTS).is_on();
        Self {
            margin: search.excerpt_margin(max_extension).filter(is_worthwhile),
            search,
            scheduler: scheduler.clone(),
            tuning: Tuning { max_extension, ..usual },
            piece_len,
            done: VecDeque::new(),
            away: VecDeque::new(),
            hits: 0,
            failures: 0,
        }
    }

    /// How many positions the pieces in `done` and `away` have together.
    fn covered(&self) -> usize {
        (self.done.len() + self.away.len()) * self.piece_len
    }

    fn collect(&mut self) -> Result<()> {
        while let Some(hits) = self.away.front().and_then(Ticket::take).transpose()? {
            self.hits += hits.as_ref().map_or(0, Vec::len);
            self.failures += usize::from(hits.is_none());
            self.away.pop_front();
            self.done.push_back(hits);
        }
        Ok(())
    }

    /// Submits the pieces that `bases`, the record so far, now hold. Returns whether it keeps up.
    pub fn extend(&mut self, bases: &[u8]) -> Result<bool> {
        self.collect()?;
        let fail_often = self.failures > 1 + self.done.len() / PIECES_PER_FAILURE;
        if fail_often || self.hits > self.scheduler.patience::<S::Hit>() {
            self.margin = None;
        }
        let Some(margin) = self.margin else { return Ok(false) };
        while self.covered() + self.piece_len + margin <= bases.len() {
            let piece = self.covered()..self.covered() + self.piece_len;
            let (start, mut copy) = (piece.start.saturating_sub(margin), Vec::new());
            memory::extend(&mut copy, &bases[start..piece.end + margin])?;
            let excerpt = Excerpt {
                search: self.search.clone(),
                text: Text::from_bytes(copy).ignore_case(),
                start,
                piece: piece.start - start..piece.end - start,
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
    /// Where the piece lies in `text`.
    piece: Range<usize>,
    max_hits: usize,
}

impl<S: Search> Excerpt<S> {
    fn search(self, tuning: Tuning, interrupt: &Interrupt) -> Result<PieceHits<S::Hit>> {
        let mut feed = self.search.feed(self.text, self.piece, &Scheduler::new(1, tuning));
        let mut hits = Vec::new();
        while hits.len() <= self.max_hits {
            match feed.fill(&mut hits, interrupt) {
                // An engine that measures arms by an index makes no extension that could fail.
                Ok(Flow::Ended) if hits.iter().any(|hit| hit.arm() >= tuning.max_extension) => {
                    break;
                }
                Ok(Flow::Ended) => {
                    let in_record = |hit: &S::Hit| hit.shifted(self.start as isize);
                    return memory::collect(hits.iter().map(in_record)).map(Some);
                }
                Ok(flow) => debug_assert_eq!(flow, Flow::Moving, "a lone thread never waits"),
                Err(Error::BeyondExcerpt) => break,
                Err(error) => return Err(error),
            }
        }
        Ok(None)
    }
}

/// The hits of a whole record: those of its pieces, in turn, and then those of the rest.
struct Completed<S: Search> {
    excerpts: Excerpts<S>,
    subject: Subject<'static, S>,
    /// Where the next piece starts.
    position: usize,
    /// The search of the piece before, whose excerpt failed.
    again: Option<BoxedFeed<'static, S::Hit>>,
    rest: BoxedFeed<'static, S::Hit>,
}

impl<S: Search> Completed<S> {
    /// What a step of `again` means for the whole, which goes on when that one ends.
    fn after_step_of_again(&mut self, flow: Flow) -> Flow {
        self.again.take_if(|_| flow == Flow::Ended);
        if flow == Flow::Waiting { flow } else { Flow::Moving }
    }
}

impl<S: Search> Feed<S::Hit> for Completed<S> {
    fn fill(&mut self, out: &mut Vec<S::Hit>, interrupt: &Interrupt) -> Result<Flow> {
        if let Some(again) = &mut self.again {
            let flow = again.fill(out, interrupt)?;
            return Ok(self.after_step_of_again(flow));
        }
        self.excerpts.collect()?;
        let piece = self.position..self.position + self.excerpts.piece_len;
        match self.excerpts.done.pop_front() {
            Some(Some(hits)) => {
                self.excerpts.tuning.switch(EXCERPTS).note();
                memory::extend(out, &hits)?;
            }
            Some(None) => {
                self.excerpts.tuning.switch(SEARCHED_AGAIN).note();
                self.again = Some(self.subject.feed(piece.clone()));
            }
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
        Ok(self.after_step_of_again(flow))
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
