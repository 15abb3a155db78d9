//! A search and its text, from which feeds are started.

use std::ops::Range;

use super::best::Best;
use super::{BoxedFeed, Scheduler, Search};
use crate::hit::Hit;
use crate::text::Text;

/// Stems of this many pairs hardly arise by chance, so a search for them is quick and finds few.
const LONG_ARM: usize = 64;

#[derive(Clone)]
pub(crate) struct Subject<'a, S> {
    pub search: S,
    pub text: Text<'a>,
    pub scheduler: Scheduler<'a>,
}

impl<'a, S: Search> Subject<'a, S> {
    /// The engine's hits at `positions`.
    pub fn feed(&self, positions: Range<usize>) -> BoxedFeed<'a, S::Hit> {
        self.search.feed(self.text.clone(), positions, &self.scheduler)
    }

    /// What the search reports, given all the engine's `hits`.
    pub fn reported(&self, hits: BoxedFeed<'a, S::Hit>, best: bool) -> BoxedFeed<'a, S::Hit> {
        match best || self.search.drops_overlaps() {
            true => Box::new(Best::new(self.clone(), Vec::new(), hits)),
            false => hits,
        }
    }

    /// The fewest pairs of a *long* hit. A short one starts near its position.
    pub fn long_arm(&self) -> usize {
        self.scheduler.tuning.or_in_tests("long arm", LONG_ARM, &[2, 5, LONG_ARM])
    }

    /// How far before its position any hit can start, if long ones reach no further than others.
    pub fn reach_of_all(&self) -> Option<usize> {
        self.search.reach(0).filter(|_| self.search.narrowed(0).is_none())
    }

    /// Searches again from `last` on, for hits of `min_arm` pairs: see [`Search::narrowed`].
    pub fn look_ahead(&self, last: &S::Hit, min_arm: usize) -> Option<BoxedFeed<'a, S::Hit>> {
        let narrowed = Self { search: self.search.narrowed(min_arm)?, ..self.clone() };
        Some(narrowed.feed(last.position()..self.text.len()))
    }
}
