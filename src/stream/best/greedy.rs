//! The greedy choice among hits that are in memory.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use crate::error::Result;
use crate::hit::{Hit, Strand};
use crate::runtime::{Interrupt, memory};

/// The less, the better.
#[inline]
pub(super) fn rank<T: Hit>(hit: &T) -> (Reverse<i64>, usize, usize, T) {
    (Reverse(hit.merit()), hit.span().len(), hit.span().start, *hit)
}

/// Drops the hits of `held` that have lost, and moves to `out`, by start, those that have won and
/// follow nothing unsettled. More hits may come that start at `horizon` or later.
pub(super) fn settle<T: Hit>(
    held: &mut Vec<T>,
    horizon: usize,
    out: &mut Vec<T>,
    interrupt: &Interrupt,
) -> Result<()> {
    // Most hits overlap few others, and such a cluster is settled on its own.
    held.sort_unstable_by_key(|hit| hit.span().start);
    let (mut settled, mut end) = (0, 0);
    for index in 0..held.len() {
        interrupt.check_at(index)?;
        end = end.max(held[index].span().end);
        if end > horizon {
            break;
        }
        if held.get(index + 1).is_none_or(|next| next.span().start >= end) {
            match &mut held[settled..=index] {
                [alone] => memory::push(out, *alone)?,
                cluster => _ = choose(cluster, usize::MAX, out, interrupt)?,
            }
            settled = index + 1;
        }
    }
    let before = out.len();
    let contested = choose(&mut held[settled..], horizon, out, interrupt)?;
    held.truncate(settled + contested);
    held.drain(..settled);
    let first_contested = held.iter().map(|hit| hit.span().start).min().unwrap_or(usize::MAX);
    let ready = out[before..].partition_point(|hit| hit.span().start < first_contested);
    held.extend(out.drain(before + ready..));
    Ok(())
}

/// Appends the sure winners of `hits` to `out`, by start. Those whose fate may depend on a hit from
/// `horizon` on are moved to the front, and their number is returned.
pub(super) fn choose<T: Hit>(
    hits: &mut [T],
    horizon: usize,
    out: &mut Vec<T>,
    interrupt: &Interrupt,
) -> Result<usize> {
    hits.sort_unstable_by_key(rank);
    let (mut won, mut contested) = (Cover::default(), Cover::default());
    let (before, mut kept) = (out.len(), 0);
    for index in 0..hits.len() {
        interrupt.check_at(index + 1)?;
        let hit = hits[index];
        if won.overlap(&hit).is_some() {
            continue;
        }
        if hit.span().end > horizon || contested.overlap(&hit).is_some() {
            contested.add(&hit)?;
            hits[kept] = hit;
            kept += 1;
        } else {
            won.add(&hit)?;
            memory::push(out, hit)?;
        }
    }
    out[before..].sort_unstable_by_key(|hit| (hit.span().start, *hit));
    Ok(kept)
}

/// What some hits cover of each strand, as disjoint ranges: the end of each, by its start.
#[derive(Default)]
pub(super) struct Cover {
    strands: [BTreeMap<usize, usize>; 2],
    headroom: memory::Headroom,
}

impl Cover {
    fn strand(hit: &impl Hit) -> usize {
        usize::from(hit.strand() == Some(Strand::Minus))
    }

    fn last_overlapping(&self, strand: usize, span: &Range<usize>) -> Option<Range<usize>> {
        let (&start, &end) = self.strands[strand].range(..span.end).next_back()?;
        (end > span.start).then_some(start..end)
    }

    /// A range that overlaps `hit`.
    #[inline]
    pub fn overlap(&self, hit: &impl Hit) -> Option<Range<usize>> {
        self.last_overlapping(Self::strand(hit), &hit.span())
    }

    pub fn add(&mut self, hit: &impl Hit) -> Result<()> {
        let (strand, mut span) = (Self::strand(hit), hit.span());
        while let Some(other) = self.last_overlapping(strand, &span) {
            self.strands[strand].remove(&other.start);
            span = span.start.min(other.start)..span.end.max(other.end);
        }
        self.headroom.claim(64)?;
        self.strands[strand].insert(span.start, span.end);
        Ok(())
    }
}
