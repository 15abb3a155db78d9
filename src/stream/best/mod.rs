//! Keeps hits that do not overlap, chosen greedily, without holding them all.
//!
//! A long hit can reach back any distance and upset what was chosen there. So hits are held until
//! the text ends, which costs nothing more. If they get too many, a *look-ahead* searches the rest
//! of the text for long hits and chooses among those, as they outrank all others. From then on a
//! hit is settled soon after the search has passed it.
//!
//! A look-ahead holds only the best of what it finds. Their winners are sure, and rule out most of
//! the others, so it is repeated until what is left fits.

mod greedy;
#[cfg(test)]
mod tests;

use greedy::{Cover, choose, rank, settle};

use super::{BoxedFeed, Feed, Flow, Subject};
use crate::error::Result;
use crate::hit::Hit;
use crate::runtime::{Interrupt, memory};
use crate::stream::Search;

pub(super) struct Best<'a, S: Search> {
    subject: Subject<'a, S>,
    hits: BoxedFeed<'a, S::Hit>,
    incoming: Vec<S::Hit>,
    /// The last of `hits` that came.
    last: Option<S::Hit>,
    /// Hits that are unsettled, or chosen but behind an unsettled one.
    held: Vec<S::Hit>,
    /// They are gone through when they have doubled, which keeps the total work near-linear.
    next_review: usize,
    patience: usize,
    /// The winners that look-aheads found.
    foreseen: Cover,
    /// How far before its position any other hit can start, once that is known.
    reach: Option<usize>,
    look_ahead: Option<LookAhead<'a, S::Hit>>,
}

struct LookAhead<'a, T> {
    hits: BoxedFeed<'a, T>,
    min_arm: usize,
    best: Vec<T>,
    /// The best of the hits that there was no room for.
    cut_off: Option<T>,
}

impl<'a, S: Search> Best<'a, S> {
    /// Chooses among `first` and then `hits`.
    pub fn new(subject: Subject<'a, S>, first: Vec<S::Hit>, hits: BoxedFeed<'a, S::Hit>) -> Self {
        Self {
            reach: subject.reach_of_all(),
            patience: subject.scheduler.patience::<S::Hit>(),
            subject,
            hits,
            incoming: first,
            last: None,
            held: Vec::new(),
            next_review: 0,
            foreseen: Cover::default(),
            look_ahead: None,
        }
    }

    fn admit(&mut self) -> Result<()> {
        memory::reserve(&mut self.held, self.incoming.len())?;
        self.last = self.incoming.last().copied().or(self.last);
        for hit in self.incoming.drain(..) {
            // What beats the better hit inside this one beats this one too. So go a site's ties.
            let is_outdone = self.held.last().is_some_and(|other| {
                let (inner, outer) = (other.span(), hit.span());
                let is_inside = outer.start <= inner.start && inner.end <= outer.end;
                is_inside && other.strand() == hit.strand() && rank(other) < rank(&hit)
            });
            if !is_outdone && may_win(&self.foreseen, &hit) {
                self.held.push(hit);
            }
        }
        Ok(())
    }

    /// Settles what can be, and looks ahead if too much is left.
    fn review(&mut self, out: &mut Vec<S::Hit>, interrupt: &Interrupt) -> Result<()> {
        if let Some(reach) = self.reach {
            settle(&mut self.held, self.hits.progress().saturating_sub(reach), out, interrupt)?;
        }
        self.next_review = 2 * self.held.len();
        let Some(last) = self.last.filter(|_| 2 * self.held.len() > self.patience) else {
            return Ok(());
        };
        let min_arm = if self.reach.is_none() { self.subject.long_arm() } else { 0 };
        if self.reach != Some(0)
            && let Some(hits) = self.subject.look_ahead(&last, min_arm)
        {
            let mut ahead = LookAhead { hits, min_arm, best: Vec::new(), cut_off: None };
            for hit in self.held.iter().filter(|hit| hit.arm() >= min_arm) {
                ahead.consider(*hit, &self.foreseen, self.patience)?;
            }
            self.look_ahead = Some(ahead);
        }
        Ok(())
    }

    fn end_look_ahead(
        &mut self,
        mut ahead: LookAhead<S::Hit>,
        interrupt: &Interrupt,
    ) -> Result<()> {
        let mut winners = Vec::new();
        choose(&mut ahead.best, usize::MAX, &mut winners, interrupt)?;
        winners.iter().try_for_each(|winner| self.foreseen.add(winner))?;
        self.held.retain(|hit| may_win(&self.foreseen, hit));
        if ahead.cut_off.is_none() {
            let all_are_chosen = ahead.min_arm == 0;
            self.reach =
                if all_are_chosen { Some(0) } else { self.subject.search.reach(ahead.min_arm) };
        }
        Ok(())
    }
}

/// A foreseen winner is known by its span. It will beat any other hit of that span again.
#[inline]
fn may_win(foreseen: &Cover, hit: &impl Hit) -> bool {
    foreseen.overlap(hit).is_none_or(|winner| winner == hit.span())
}

impl<T: Hit> LookAhead<'_, T> {
    fn consider(&mut self, hit: T, foreseen: &Cover, room: usize) -> Result<()> {
        if self.cut_off.is_some_and(|cut_off| rank(&cut_off) < rank(&hit))
            || foreseen.overlap(&hit).is_some()
        {
            return Ok(());
        }
        memory::push(&mut self.best, hit)?;
        if self.best.len() >= room {
            self.cut_off = Some(*self.best.select_nth_unstable_by_key(room / 2, rank).1);
            self.best.truncate(room / 2);
        }
        Ok(())
    }
}

impl<S: Search> Feed<S::Hit> for Best<'_, S> {
    fn fill(&mut self, out: &mut Vec<S::Hit>, interrupt: &Interrupt) -> Result<Flow> {
        if let Some(mut ahead) = self.look_ahead.take() {
            let flow = ahead.hits.fill(&mut self.incoming, interrupt)?;
            for hit in self.incoming.drain(..).filter(|&hit| Some(hit) > self.last) {
                ahead.consider(hit, &self.foreseen, self.patience)?;
            }
            if flow != Flow::Ended {
                self.look_ahead = Some(ahead);
                return Ok(flow);
            }
            self.end_look_ahead(ahead, interrupt)?;
            return self.review(out, interrupt).map(|()| Flow::Moving);
        }
        let flow = self.hits.fill(&mut self.incoming, interrupt)?;
        self.admit()?;
        if flow == Flow::Ended {
            settle(&mut self.held, usize::MAX, out, interrupt)?;
        } else if flow == Flow::Moving && self.held.len() > self.next_review {
            self.review(out, interrupt)?;
        }
        Ok(flow)
    }

    fn work_ahead(&mut self, _counting: bool) -> Result<bool> {
        self.hits.work_ahead(false)
    }

    fn progress(&self) -> usize {
        self.hits.progress()
    }
}
