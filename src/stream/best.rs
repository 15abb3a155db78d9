//! Keeps hits that do not overlap, chosen greedily, without holding them all.
//!
//! A hit is settled once nothing still to come can reach it and every better hit that overlaps it
//! is settled. Hits come by pivot, and a short one starts near its pivot. But a long one can reach
//! back any distance, so a first search, for long hits only, notes where those start.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use crate::stream::{BoxedSource, Source};
use crate::{Interrupt, Palindrome, Result, Sagp, memory};

/// Hits with this many pairs are sought first.
pub(crate) const LONG_ARM: usize = 64;

/// A hit of either kind.
pub(crate) trait Hit: Copy + Ord + Send + Sync + 'static {
    fn pivot(&self) -> usize;
    fn arm(&self) -> usize;
    fn span(&self) -> Range<usize>;
}

impl Hit for Sagp {
    fn pivot(&self) -> usize {
        self.pivot
    }

    fn arm(&self) -> usize {
        self.arm()
    }

    fn span(&self) -> Range<usize> {
        self.start()..self.end()
    }
}

impl Hit for Palindrome {
    fn pivot(&self) -> usize {
        self.pivot
    }

    fn arm(&self) -> usize {
        self.arm
    }

    fn span(&self) -> Range<usize> {
        self.start()..self.end()
    }
}

/// How far back the hits of a search can start.
pub(crate) struct Scout<'a, T> {
    /// The same search, for long hits only.
    pub long_hits: BoxedSource<'a, T>,
    /// How far before its pivot any other hit can start.
    pub short_reach: usize,
}

pub(crate) struct Best<'a, T> {
    hits: BoxedSource<'a, T>,
    long_hits: Option<BoxedSource<'a, T>>,
    short_reach: usize,
    /// The pivot and start of each long hit that starts before all later ones.
    long_starts: Vec<(usize, usize)>,
    /// Hits that are unsettled, or chosen but behind an unsettled one.
    held: Vec<T>,
    /// They are gone through when they have doubled, which keeps the total work near-linear.
    next_review: usize,
    incoming: Vec<T>,
}

impl<'a, T: Hit> Best<'a, T> {
    /// Chooses among `held` and then `hits`.
    pub fn new(held: Vec<T>, hits: BoxedSource<'a, T>, scout: Scout<'a, T>) -> Self {
        let Scout { long_hits, short_reach } = scout;
        let (long_starts, incoming) = (Vec::new(), Vec::new());
        Self {
            hits,
            long_hits: Some(long_hits),
            short_reach,
            long_starts,
            held,
            next_review: 0,
            incoming,
        }
    }

    fn note_long_hits(&mut self) -> Result<()> {
        for hit in self.incoming.drain(..) {
            let start = hit.span().start;
            while self.long_starts.pop_if(|(_, earlier)| *earlier >= start).is_some() {}
            memory::push(&mut self.long_starts, (hit.pivot(), start))?;
        }
        Ok(())
    }

    /// No hit still to come starts before this.
    fn horizon(&self) -> usize {
        let pivot = self.hits.progress();
        let next_long = self.long_starts.partition_point(|&(earlier, _)| earlier < pivot);
        let long_start = self.long_starts.get(next_long).map_or(usize::MAX, |&(_, start)| start);
        long_start.min(pivot.saturating_sub(self.short_reach))
    }
}

impl<T: Hit> Source<T> for Best<'_, T> {
    fn fill(&mut self, out: &mut Vec<T>, interrupt: &Interrupt) -> Result<bool> {
        if let Some(long_hits) = &mut self.long_hits {
            if !long_hits.fill(&mut self.incoming, interrupt)? {
                self.long_hits = None;
            }
            return self.note_long_hits().map(|()| true);
        }
        let more = self.hits.fill(&mut self.incoming, interrupt)?;
        memory::reserve(&mut self.held, self.incoming.len())?;
        self.held.append(&mut self.incoming);
        let horizon = if more { self.horizon() } else { usize::MAX };
        // Nothing can leave until the horizon has passed the start of the oldest hit.
        if !more
            || self.held.len() >= self.next_review
                && self.held.first().is_some_and(|hit| hit.span().start < horizon)
        {
            settle(&mut self.held, horizon, out, interrupt)?;
            self.next_review = 2 * self.held.len();
        }
        Ok(more)
    }

    fn progress(&self) -> usize {
        self.hits.progress()
    }
}

/// Drops the hits of `held` that have lost, and moves to `out`, by position, those that have won
/// and follow nothing unsettled. More hits may come that start at `horizon` or later.
fn settle<T: Hit>(
    held: &mut Vec<T>,
    horizon: usize,
    out: &mut Vec<T>,
    interrupt: &Interrupt,
) -> Result<()> {
    held.sort_unstable_by_key(|hit| (Reverse(hit.arm()), hit.span().len(), hit.span().start, *hit));
    let (mut won, mut contested) = (Spans::default(), Spans::default());
    contested.add(horizon..usize::MAX);
    let (mut winners, mut kept) = (Vec::new(), 0);
    for index in 0..held.len() {
        interrupt.check_at(index)?;
        let hit = held[index];
        if won.overlaps(&hit.span()) {
            continue;
        }
        if contested.overlaps(&hit.span()) {
            contested.add(hit.span());
            held[kept] = hit;
            kept += 1;
        } else {
            won.add(hit.span());
            memory::push(&mut winners, hit)?;
        }
    }
    held.truncate(kept);
    held.sort_unstable_by_key(|hit| hit.span().start);
    winners.sort_unstable();
    let first_contested = held.first().map_or(usize::MAX, |hit| hit.span().start);
    let (ready, waiting) =
        winners.split_at(winners.partition_point(|hit| hit.span().start < first_contested));
    memory::reserve(out, ready.len())?;
    out.extend(ready);
    held.extend(waiting);
    Ok(())
}

/// Disjoint ranges: the end of each, by its start.
#[derive(Default)]
struct Spans(BTreeMap<usize, usize>);

impl Spans {
    fn last_overlapping(&self, span: &Range<usize>) -> Option<Range<usize>> {
        let (&start, &end) = self.0.range(..span.end).next_back()?;
        (end > span.start).then_some(start..end)
    }

    fn overlaps(&self, span: &Range<usize>) -> bool {
        self.last_overlapping(span).is_some()
    }

    fn add(&mut self, mut span: Range<usize>) {
        while let Some(other) = self.last_overlapping(&span) {
            self.0.remove(&other.start);
            span = span.start.min(other.start)..span.end.max(other.end);
        }
        self.0.insert(span.start, span.end);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::engine::Tuning;
    use crate::search::sagps::find_tuned;
    use crate::testing::{bounded_options, config, random, texts};
    use crate::{Options, PalindromeOptions};

    fn greedy<T: Hit>(mut hits: Vec<T>) -> Vec<T> {
        hits.sort_by_key(|hit| (Reverse(hit.arm()), hit.span().len(), hit.span().start));
        let mut chosen: Vec<T> = Vec::new();
        for hit in hits {
            if chosen.iter().all(|other| {
                other.span().end <= hit.span().start || hit.span().end <= other.span().start
            }) {
                chosen.push(hit);
            }
        }
        chosen.sort();
        chosen
    }

    proptest! {
        #![proptest_config(config(300))]

        #[test]
        fn matches_choosing_among_all(text in texts(1500), options in bounded_options(), max_gap in 1..9usize, skipped in 0..3usize) {
            let tuning = Tuning { max_task_pivots: 20, task_hits: 5, ..Tuning::default() };
            let options = options.max_gap(max_gap);
            let search = || {
                let mut hits = find_tuned(&text, &options, tuning).unwrap();
                hits.by_ref().take(skipped).for_each(drop);
                hits
            };
            prop_assert_eq!(search().best()?.collect::<Result<Vec<_>>>()?, greedy(search().collect::<Result<_>>()?));

            let stems = || crate::palindromes(&text, &PalindromeOptions::new().loops(0..=2)).unwrap();
            prop_assert_eq!(stems().best()?.collect::<Result<Vec<_>>>()?, greedy(stems().collect::<Result<_>>()?));
        }
    }

    #[test]
    fn yields_before_the_search_ends() {
        let text = random(1_000_000, b"ACGT", 1);
        let mut best = crate::find(&text, &Options::new().max_gap(5)).unwrap().best().unwrap();
        assert!(best.next().is_some());
        assert!(best.0.progress().is_some_and(|pivot| pivot < 100_000));
    }
}
