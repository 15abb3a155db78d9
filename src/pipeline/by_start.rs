//! Puts hits in the order of their starts, as browsers and `tabix` need. Ties keep their order.
//!
//! A long hit can start any distance before its pivot. So hits are held until the text ends, or, if
//! they get too many, a look-ahead notes where the long ones start. From then on a hit leaves soon
//! after the search has passed it. What still does not fit waits on disk.

use super::Outcome;
use super::spill::Spill;
use crate::error::Result;
use crate::hit::Hit;
use crate::runtime::{Interrupt, memory};
use crate::stream::{BoxedFeed, Feed, Flow, Search, Subject};

/// So many hits leave the disk in one step.
const STEP: usize = 1 << 12;

pub(super) struct ByStart<S: Search> {
    subject: Subject<'static, S>,
    incoming: Vec<S::Hit>,
    held: Vec<S::Hit>,
    /// They are gone through when they have doubled, which keeps the total work near-linear.
    next_review: usize,
    /// How far before its position a hit can start that is not in `long_starts`, once that is known.
    reach: Option<usize>,
    look_ahead: Option<BoxedFeed<'static, S::Hit>>,
    /// The position and start of each long hit that starts before all later ones.
    long_starts: Vec<(usize, usize)>,
    spill: Spill<S::Hit>,
    /// No hit still to come starts before this.
    horizon: usize,
}

impl<S: Search> ByStart<S> {
    pub fn new(subject: Subject<'static, S>) -> Self {
        let (incoming, held, long_starts) = Default::default();
        let (reach, spill) = (subject.reach_of_all(), Spill::default());
        Self {
            subject,
            incoming,
            held,
            next_review: 0,
            reach,
            look_ahead: None,
            long_starts,
            spill,
            horizon: 0,
        }
    }

    /// Like [`Feed::fill`], with the hits of `feed`.
    pub fn fill(
        &mut self,
        feed: &mut dyn Feed<S::Hit>,
        out: &mut Vec<S::Hit>,
        interrupt: &Interrupt,
    ) -> Outcome<Flow> {
        if self.spill.take_before(self.horizon, STEP, out)? {
            return Ok(Flow::Moving);
        }
        if self.horizon == usize::MAX {
            return Ok(Flow::Ended);
        }
        if self.look_ahead.is_some() {
            return Ok(self.note_long_hits(interrupt)?);
        }
        let flow = feed.fill(&mut self.incoming, interrupt)?;
        memory::extend(&mut self.held, &self.incoming)?;
        let last = self.incoming.drain(..).next_back();
        let are_too_many = self.held.len() > self.subject.scheduler.patience::<S::Hit>();
        if flow == Flow::Ended {
            self.horizon = usize::MAX;
        } else if let Some(reach) =
            self.reach.filter(|_| are_too_many || self.held.len() > self.next_review)
        {
            let next_long = self.long_starts.partition_point(|&(at, _)| at < feed.progress());
            let long_start =
                self.long_starts.get(next_long).map_or(usize::MAX, |&(_, start)| start);
            self.horizon = long_start.min(feed.progress().saturating_sub(reach));
        } else if let (true, Some(last), Some(reach)) =
            (are_too_many, last, self.subject.search.reach(self.subject.long_arm()))
        {
            (self.reach, self.look_ahead) =
                (Some(reach), self.subject.look_ahead(&last, self.subject.long_arm()));
            return Ok(flow);
        } else if !are_too_many {
            return Ok(flow);
        }
        self.release(out)?;
        Ok(Flow::Moving)
    }

    fn note_long_hits(&mut self, interrupt: &Interrupt) -> Result<Flow> {
        let Some(look_ahead) = &mut self.look_ahead else { return Ok(Flow::Moving) };
        let flow = look_ahead.fill(&mut self.incoming, interrupt)?;
        for hit in self.incoming.drain(..) {
            // Other hits of its site may have been left out, but none reaches further than this.
            let reach = self.subject.search.reach(hit.arm() + 1).unwrap_or(usize::MAX);
            let start = hit.position().saturating_sub(reach);
            while self.long_starts.pop_if(|(_, earlier)| *earlier >= start).is_some() {}
            memory::push(&mut self.long_starts, (hit.position(), start))?;
        }
        self.look_ahead.take_if(|_| flow == Flow::Ended);
        Ok(if flow == Flow::Waiting { flow } else { Flow::Moving })
    }

    /// Sorts what is held, and moves it to `out` or to disk as far as it can or must.
    fn release(&mut self, out: &mut Vec<S::Hit>) -> Outcome {
        sort_by_start(&mut self.held);
        let patience = self.subject.scheduler.patience::<S::Hit>();
        if self.spill.is_empty() {
            let ready = self.held.partition_point(|hit| hit.span().start < self.horizon);
            let waiting = self.held.split_off(ready);
            *out = std::mem::replace(&mut self.held, std::mem::take(out));
            memory::extend(&mut self.held, &waiting)?;
        }
        if !self.spill.is_empty() || 2 * self.held.len() > patience {
            self.spill.add(&self.held)?;
            self.held.clear();
        }
        self.next_review = if self.spill.is_empty() { 2 * self.held.len() } else { patience };
        Ok(())
    }
}

/// Hits that come by pivot are nearly in this order, and then insertion is the fastest sort.
fn sort_by_start<T: Hit>(hits: &mut [T]) {
    let mut allowance = 1024;
    for next in 1..hits.len() {
        let (hit, mut place) = (hits[next], next);
        while place > 0 && hits[place - 1].span().start > hit.span().start {
            hits[place] = hits[place - 1];
            place -= 1;
        }
        hits[place] = hit;
        match (allowance + 16usize).checked_sub(next - place) {
            Some(left) => allowance = left,
            None => return hits.sort_unstable_by_key(|hit| (hit.span().start, *hit)),
        }
    }
}
