//! Asks the index for the longest match beyond each stem, and reports its ties.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::fallback::Fallback;
use super::occurrences::SymbolIndex;
use super::packed::{Packed, WINDOW};
use super::trie::{self, Request, Trie};
use crate::engine::Found;
use crate::engine::scan::periodic::Extender;
use crate::engine::scan::stems::Stem;
use crate::error::Result;
use crate::runtime::{Interrupt, memory};
use crate::search::sagps::joined::Query;
use crate::search::sagps::sides::SideFinisher;
use crate::search::sagps::ties::Want;
use crate::search::sagps::{Options, Sagp, Side};
use crate::structures::Symbol;

/// What the threads share.
pub(super) struct Built {
    pub text: Packed,
    /// For each side that is searched, as is `Index::Trie`.
    pub occurrences: Vec<SymbolIndex>,
    pub index: Index,
    /// Set by a query that `index` could not answer.
    pub needs_fallback: AtomicBool,
}

pub(super) enum Index {
    Trie(Vec<Trie>),
    Fallback(Box<Fallback>),
    /// Enough for a text whose sites are all of type 2.
    None,
}

/// One thread's working memory.
#[derive(Default)]
pub(crate) struct Scratch {
    queries: Vec<Query>,
    /// For each side that is searched.
    tries: [trie::Scratch; 2],
    ties: Vec<u32>,
}

pub(super) struct Lookups<'a> {
    pub built: &'a Built,
    pub options: &'a Options,
    pub want: Want,
    pub scratch: &'a mut Scratch,
    pub found: &'a mut Found<Sagp>,
    pub interrupt: &'a Interrupt,
}

impl SideFinisher for Lookups<'_> {
    #[inline(always)]
    fn short_radius(&self, pivot: usize, loop_len: usize) -> Option<usize> {
        let (Query { pattern: right, after: left }, text) =
            (self.built.beyond(pivot..pivot + loop_len, Side::Left), &self.built.text);
        let bits = text.bits().shared_in_window(right, left, 0);
        let most = text.stretches.len_from(right).min(text.stretches.len_from(left));
        let radius = text.bits().symbols(bits);
        (bits < WINDOW || most <= radius).then_some(radius.min(most))
    }

    fn preview(&mut self, stems: &[Stem]) {
        let (Scratch { queries, tries: scratches, .. }, built) = (&mut *self.scratch, self.built);
        scratches.iter_mut().for_each(|scratch| scratch.answers.clear());
        let Index::Trie(tries) = &built.index else { return };
        for ((trie, scratch), &side) in tries.iter().zip(scratches).zip(self.options.side.each()) {
            queries.clear();
            let answered = memory::reserve(queries, stems.len()).and_then(|()| {
                queries.extend(stems.iter().map(|stem| built.beyond(stem.span(stem.radius), side)));
                trie.answer_all(&built.text, queries, scratch, self.interrupt)
            });
            // Each is then asked alone. An interrupt stays raised, so the next check reports it.
            if answered.is_err() {
                scratch.answers.clear();
            }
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
        if self.found.is_full() {
            return Ok(false);
        }
        let answers = &self.scratch.tries[self.built.place_of(side)].answers;
        let Some((outer, count, gaps)) = answers.get(index) else {
            return self.finish_alone(extender, stem, side);
        };
        if outer >= self.options.min_outer_after(stem.radius) {
            let hit = Sagp::on_stem(stem, side, stem.radius, outer);
            match gaps.first_chunk::<4>() {
                Some(four) if count <= 4 && self.want == Want::All => {
                    self.found.push_first(four.map(|gap| Sagp { gap: gap as usize, ..hit }), count);
                }
                _ => {
                    let gaps = gaps[..count].iter().map(|&gap| gap as usize);
                    self.found.push_ties(hit, gaps, self.want);
                }
            }
        }
        Ok(true)
    }
}

impl Built {
    #[inline(always)]
    fn beyond(&self, span: Range<usize>, side: Side) -> Query {
        Query::beyond(span, side, self.text.text_len)
    }

    /// Where `side` is among the sides that are searched.
    #[inline(always)]
    fn place_of(&self, side: Side) -> usize {
        (side as usize).min(self.occurrences.len() - 1)
    }

    #[inline(always)]
    fn occurrences(&self, side: Side) -> &SymbolIndex {
        &self.occurrences[self.place_of(side)]
    }
}

impl Lookups<'_> {
    /// Finishes a site that was not settled with the others. False if that needs the fallback.
    #[inline(never)]
    fn finish_alone<S: Symbol>(
        &mut self,
        extender: &mut Extender<S>,
        stem: &Stem,
        side: Side,
    ) -> Result<bool> {
        let built = self.built;
        let (query, hit) =
            (built.beyond(stem.span(stem.radius), side), Sagp::on_stem(stem, side, stem.radius, 1));
        if !built.occurrences(side).has_match(&built.text, query) {
            return self.type_2(extender, stem, side).map(|()| true);
        }
        let lens = self.options.min_outer_after(stem.radius)
            ..=built.text.stretches.len_from(query.pattern);
        match &built.index {
            _ if lens.is_empty() => {}
            _ if *lens.end() == 1 => self.report_occurrences(hit, query)?,
            Index::Fallback(fallback) => {
                self.report_from_fallback(fallback, hit, query, *lens.start())?
            }
            Index::Trie(_) | Index::None => {
                if !self.report_from_trie(hit, query, lens)? {
                    built.needs_fallback.store(true, Relaxed);
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Reports `hit` with the longest of `lens` that has a match. False if there is no trie to ask,
    /// or it has given up.
    fn report_from_trie(
        &mut self,
        hit: Sagp,
        query: Query,
        lens: RangeInclusive<usize>,
    ) -> Result<bool> {
        let (Built { text, index, .. }, place) = (self.built, self.built.place_of(hit.side));
        let Index::Trie(tries) = index else { return Ok(false) };
        let (min_len, max_len) = lens.into_inner();
        let request = Request { query, min_len, max_len, want: self.want };
        let Scratch { tries: scratches, ties, .. } = &mut *self.scratch;
        match tries[place].answer(text, request, &mut scratches[place], ties, self.interrupt)? {
            Some((_, count)) if self.want == Want::Count => self.found.count(count),
            Some((outer, _)) => self.report_ties(Sagp { outer, ..hit }, query.after),
            None => return Ok(false),
        }
        Ok(true)
    }

    fn report_from_fallback(
        &mut self,
        fallback: &Fallback,
        hit: Sagp,
        query: Query,
        min_len: usize,
    ) -> Result<()> {
        let longest = fallback.longest(hit.side, query);
        let hit = Sagp { outer: longest.len, ..hit };
        match self.want {
            _ if longest.len < min_len => {}
            Want::All => {
                longest.list(&mut self.scratch.ties, self.interrupt)?;
                self.report_ties(hit, query.after);
            }
            Want::Shortest => self.found.push(Sagp { gap: longest.nearest() - query.after, ..hit }),
            Want::Count => self.found.count(longest.count()),
        }
        Ok(())
    }

    /// Reports `hit` with the gap from `after` to each of the ties.
    fn report_ties(&mut self, hit: Sagp, after: usize) {
        let (ties, gap) = (&mut self.scratch.ties, move |tie: u32| tie as usize - after);
        if self.found.are_too_many(ties.len(), self.want) {
            self.found.defer(hit, std::mem::take(ties).into_iter().map(gap));
        } else {
            self.found.push_ties(hit, ties.iter().copied().map(gap), self.want);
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
    ) -> Result<()> {
        for inner in self.options.type_2_inners(stem.radius).rev() {
            extender.pace.spend(1)?;
            let query = self.built.beyond(stem.span(inner), side);
            if self.built.occurrences(side).has_match(&self.built.text, query) {
                return self.report_occurrences(Sagp::on_stem(stem, side, inner, 1), query);
            }
        }
        Ok(())
    }

    /// Reports `hit`, whose outer part is one symbol, for each allowed occurrence of that symbol.
    fn report_occurrences(&mut self, hit: Sagp, query: Query) -> Result<()> {
        let (occurrences, text) = (self.built.occurrences(hit.side), &self.built.text);
        // The trie spares the lists their memory. In a wide alphabet, it would count slowly.
        if text.alphabet <= 256 && self.report_from_trie(hit, query, 1..=1)? {
            return Ok(());
        }
        let (list, ties) = occurrences.listed(text, query, self.interrupt)?;
        let gap = move |tie: &u32| *tie as usize - query.after;
        if self.found.are_too_many(ties.len(), self.want) {
            let list = Arc::clone(list);
            self.found.defer(hit, ties.map(move |tie| gap(&list.positions[tie])));
        } else {
            self.found.push_ties(hit, list.positions[ties].iter().map(gap), self.want);
        }
        Ok(())
    }
}
