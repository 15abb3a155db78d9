//! An unbounded gap: asks the index for the longest match beyond each stem.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::fallback::Fallback;
use super::occurrences::Occurrences;
use super::radix::{Glances, Radix, Walk};
use crate::engine::scan::periodic::Extender;
use crate::engine::scan::stems::{Finisher, Stem};
use crate::engine::{Found, Want};
use crate::structures::{Symbol, common_prefix};
use crate::text::{Joined, Query};
use crate::{Interrupt, Options, Result, Sagp, Side};

/// What the threads share.
pub(super) struct Built {
    pub joined: Joined,
    /// For each side that is searched, as is `Index::Radix`.
    pub occurrences: Vec<Occurrences>,
    pub index: Index,
    /// Set by a query that `index` could not answer.
    pub needs_fallback: AtomicBool,
}

pub(super) enum Index {
    Radix(Vec<Radix>),
    Fallback(Box<Fallback>),
    /// Enough for a text whose sites are all of type 2.
    None,
}

/// One thread's working memory.
#[derive(Default)]
pub(crate) struct Scratch {
    queries: Vec<Query>,
    /// For each side that is searched.
    glances: [Glances; 2],
    ties: Vec<u32>,
}

pub(super) struct Lookups<'a, C> {
    pub codes: &'a [C],
    pub built: &'a Built,
    pub options: &'a Options,
    pub want: Want,
    pub scratch: &'a mut Scratch,
    pub batch: &'a mut Found<Sagp>,
    pub interrupt: &'a Interrupt,
}

impl<C: Symbol> Finisher for Lookups<'_, C> {
    #[inline(always)]
    fn short_radius(&self, pivot: usize, loop_len: usize) -> Option<usize> {
        let arms = self.built.joined.beyond(pivot..pivot + loop_len, Side::Left);
        let [right, left] =
            [arms.pattern, arms.after].map(|start| self.codes.get(start..start + 8));
        Some(common_prefix(right?, left?)).filter(|&radius| radius < 8)
    }

    fn preview(&mut self, stems: &[Stem]) {
        let Scratch { queries, glances, .. } = self.scratch;
        glances.iter_mut().for_each(Glances::clear);
        let Index::Radix(radixes) = &self.built.index else { return };
        for ((radix, glances), &side) in radixes.iter().zip(glances).zip(self.options.side.each()) {
            queries.clear();
            queries.extend(
                stems.iter().map(|stem| self.built.joined.beyond(stem.span(stem.radius), side)),
            );
            radix.glance(self.codes, queries, glances);
        }
    }

    #[inline(always)]
    fn finish<S: Symbol>(
        &mut self,
        extender: &mut Extender<S>,
        index: usize,
        stem: &Stem,
        side: Side,
    ) -> Result<bool> {
        if self.batch.is_full() {
            return Ok(false);
        }
        let slot = (side as usize).min(self.built.occurrences.len() - 1);
        let Some((outer, count, gaps)) = self.scratch.glances[slot].answer(index) else {
            return self.look_closely(extender, (slot, index), stem, side);
        };
        if outer >= self.options.min_outer_after(stem.radius) {
            let hit = stem.hit(side, stem.radius, outer);
            match gaps.first_chunk::<4>() {
                Some(four) if count <= 4 && self.want == Want::All => {
                    self.batch.push_first(four.map(|gap| Sagp { gap: gap as usize, ..hit }), count);
                }
                _ => self.batch.push_ties(
                    hit,
                    gaps[..count].iter().map(|&gap| gap as usize),
                    self.want,
                ),
            }
        }
        Ok(true)
    }
}

impl<C: Symbol> Lookups<'_, C> {
    /// Finishes what no glance settled. False if that needs the fallback.
    #[inline(never)]
    fn look_closely<S: Symbol>(
        &mut self,
        extender: &mut Extender<S>,
        (slot, index): (usize, usize),
        stem: &Stem,
        side: Side,
    ) -> Result<bool> {
        let (codes, query) = (self.codes, self.built.joined.beyond(stem.span(stem.radius), side));
        if self.built.occurrences[slot].span_after(codes[query.pattern], query.after).is_empty() {
            return self.type_2(extender, stem, side, slot).map(|()| true);
        }
        let min_len = self.options.min_outer_after(stem.radius);
        // One symbol before an N or the end, a quarter of a genome ties, and needs no index.
        if codes[query.pattern + 1].into() < Joined::FIRST_SYMBOL {
            if min_len == 1 {
                self.report_occurrences(stem.hit(side, stem.radius, 1), query, slot)?;
            }
            return Ok(true);
        }
        let (ties, want, interrupt) = (&mut self.scratch.ties, self.want, self.interrupt);
        let outer = match &self.built.index {
            Index::Radix(radixes) => {
                let walk = Walk {
                    radix: &radixes[slot],
                    codes,
                    query,
                    min_len,
                    listing: want == Want::All,
                    interrupt,
                };
                walk.longest(&self.scratch.glances[slot], index, ties)?
            }
            Index::Fallback(fallback) => {
                let found = fallback.longest(side, query);
                ties.clear();
                match want {
                    _ if found.len < min_len => {}
                    Want::All => found.list(ties, interrupt)?,
                    Want::Shortest => ties.push(found.nearest() as u32),
                    Want::Count => self.batch.count(found.count()),
                }
                Some(found.len)
            }
            Index::None => None,
        };
        let Some(outer) = outer else {
            self.built.needs_fallback.store(true, Relaxed);
            return Ok(false);
        };
        if outer >= min_len {
            match want {
                Want::All => ties.sort_unstable(),
                Want::Shortest => ties[0] = ties.iter().copied().fold(u32::MAX, u32::min),
                Want::Count => {}
            }
            self.report_ties(stem.hit(side, stem.radius, outer), query.after);
        }
        Ok(true)
    }

    /// Reports `hit` with the gap from `after` to each of the ties.
    fn report_ties(&mut self, hit: Sagp, after: usize) {
        let (ties, gap) = (&mut self.scratch.ties, move |tie: u32| tie as usize - after);
        if self.batch.are_too_many(ties.len(), self.want) {
            self.batch.defer(hit, std::mem::take(ties).into_iter().map(gap));
        } else {
            self.batch.push_ties(hit, ties.iter().copied().map(gap), self.want);
        }
    }

    /// Backs off the stem's end until a symbol occurs again beyond the gap.
    ///
    /// Each step back passes a symbol's last occurrence and the symbol that pairs with it, and
    /// those two fix the site. So for each loop length, all sites together take O(n) steps.
    fn type_2<S: Symbol>(
        &mut self,
        extender: &mut Extender<S>,
        stem: &Stem,
        side: Side,
        slot: usize,
    ) -> Result<()> {
        for inner in self.options.type_2_inners(stem.radius).rev() {
            extender.pace.spend(1)?;
            let query = self.built.joined.beyond(stem.span(inner), side);
            if !self.built.occurrences[slot]
                .span_after(self.codes[query.pattern], query.after)
                .is_empty()
            {
                return self.report_occurrences(stem.hit(side, inner, 1), query, slot);
            }
        }
        Ok(())
    }

    /// Reports `hit`, whose outer part is one symbol, for each allowed occurrence of that symbol.
    fn report_occurrences(&mut self, hit: Sagp, query: Query, slot: usize) -> Result<()> {
        let (occurrences, codes, Query { pattern, after }) =
            (&self.built.occurrences[slot], self.codes, query);
        let (span, spare) = (occurrences.span_after(codes[pattern], after), &mut self.scratch.ties);
        // A scan lists every tie, which for a count would be memory wasted.
        let may_scan = self.want == Want::All || span.len() < Interrupt::STRIDE;
        if may_scan && occurrences.try_scan(codes, codes[pattern], span, spare, self.interrupt)? {
            self.report_ties(hit, after);
            return Ok(());
        }
        let (list, ties) =
            occurrences.listed_after(codes, codes[pattern], after, self.interrupt)?;
        let gap = move |tie: &u32| *tie as usize - after;
        if self.batch.are_too_many(ties.len(), self.want) {
            let list = Arc::clone(list);
            self.batch.defer(hit, ties.map(move |tie| gap(&list[tie])));
        } else {
            self.batch.push_ties(hit, list[ties].iter().map(gap), self.want);
        }
        Ok(())
    }
}
