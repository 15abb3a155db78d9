//! An unbounded gap: asks an index for the longest match beyond each stem.

use super::Tuning;
use super::batch::{Batch, Want};
use super::fallback::Fallback;
use super::occurrences::Occurrences;
use super::periodic::Walker;
use super::radix::{Glances, Radix, Walk};
use super::rounds::Job;
use super::sieve::Sieve;
use super::stems::{self, Finisher, Sites, Stem, Stems};
use crate::text::{Joined, Query, Symbol, with_codes};
use crate::{Interrupt, Options, Result, Sagp, Side, Text};

pub(super) struct Indexed<'a> {
    stems: Stems<'a>,
    options: Options,
    tuning: Tuning,
    /// Built before the first round.
    built: Option<Built>,
}

struct Built {
    joined: Joined,
    /// For each side that is searched, as is `Index::Radix`.
    occurrences: Vec<Occurrences>,
    index: Index,
}

enum Index {
    Radix(Vec<Radix>),
    Fallback(Box<Fallback>),
    /// Between the two, so that they never hold memory together.
    Dropped,
}

#[derive(Default)]
pub(super) struct Scratch {
    queries: [Vec<Query>; 2],
    glances: [Glances; 2],
    ties: Vec<u32>,
}

impl<'a> Indexed<'a> {
    pub fn new(text: Text<'a>, options: &Options, tuning: Tuning) -> Self {
        let sieve = Sieve::for_stems(options.common.pairing, options.min_inner, tuning.vectors);
        let stems = Stems::new(text, &options.common, options.min_inner, sieve, tuning);
        Self { stems, options: options.clone(), tuning, built: None }
    }

    fn build(&self, interrupt: &Interrupt) -> Result<Built> {
        let joined = Joined::new(&self.stems.text, &self.options.common, interrupt)?;
        let (threads, sides) = (self.options.common.threads, self.options.side.each());
        let (mut occurrences, mut radixes) = (Vec::new(), Some(Vec::new()));
        with_codes!(joined, |codes| for &side in sides {
            let strand = joined.gapped_strand(side);
            let found = Occurrences::new(codes, joined.counts(side)?, strand.clone(), interrupt)?;
            if let Some(mut earlier) = radixes.take()
                && let Some(radix) =
                    Radix::new(codes, strand, &found.counts, threads, self.tuning, interrupt)?
            {
                earlier.push(radix);
                radixes = Some(earlier);
            }
            occurrences.push(found);
        });
        Ok(Built { joined, occurrences, index: radixes.map_or(Index::Dropped, Index::Radix) })
    }
}

impl Job for Indexed<'_> {
    type Item = Sagp;
    type Scratch = (stems::Scratch, Scratch);

    fn prepare(&mut self, counting: bool, interrupt: &Interrupt) -> Result<()> {
        let built = self.built.take().map_or_else(|| self.build(interrupt), Ok)?;
        let built = self.built.insert(built);
        let summarise = Want::new(self.options.gaps, counting) != Want::All;
        let serves = match &built.index {
            Index::Radix(radixes) => !radixes.iter().any(Radix::has_given_up),
            Index::Fallback(fallback) => !summarise || fallback.is_summarised(),
            Index::Dropped => false,
        };
        if !serves {
            built.index = Index::Dropped;
            let fallback =
                Fallback::new(&built.joined, self.options.side.each(), summarise, interrupt)?;
            built.index = Index::Fallback(Box::new(fallback));
        }
        Ok(())
    }

    fn run(
        &self,
        sites: &mut Sites,
        batch: &mut Batch<Sagp>,
        (stem_scratch, scratch): &mut Self::Scratch,
        interrupt: &Interrupt,
    ) -> Result<()> {
        let (options, built) =
            (&self.options, self.built.as_ref().expect("prepared before each round"));
        let want = Want::new(options.gaps, batch.is_counting());
        with_codes!(built.joined, |codes| {
            let mut finisher = Lookups { codes, built, options, want, scratch, batch, interrupt };
            self.stems.run(sites, options.side.each(), &mut finisher, stem_scratch, interrupt)
        })
    }
}

struct Lookups<'a, C> {
    codes: &'a [C],
    built: &'a Built,
    options: &'a Options,
    want: Want,
    scratch: &'a mut Scratch,
    batch: &'a mut Batch<Sagp>,
    interrupt: &'a Interrupt,
}

impl<C: Symbol> Finisher for Lookups<'_, C> {
    fn preview(&mut self, stems: &[Stem]) {
        for (slot, &side) in self.options.side.each().iter().enumerate() {
            let queries = &mut self.scratch.queries[slot];
            queries.clear();
            queries.extend(stems.iter().map(|stem| self.built.query(stem, side, stem.radius)));
            if let Index::Radix(radixes) = &self.built.index {
                radixes[slot].glance(self.codes, queries, &mut self.scratch.glances[slot]);
            }
        }
    }

    #[inline(always)]
    fn finish<S: Symbol>(
        &mut self,
        walker: &mut Walker<S>,
        index: usize,
        stem: &Stem,
        side: Side,
    ) -> Result<bool> {
        if self.batch.is_full() {
            return Ok(false);
        }
        let slot = (side as usize).min(self.built.occurrences.len() - 1);
        let query = self.scratch.queries[slot][index];
        if let Index::Radix(_) = self.built.index
            && let Some((outer, count, ties)) = self.scratch.glances[slot].answer(index)
        {
            if outer >= self.options.min_outer_after(stem.radius) {
                let hit = stem.hit(side, stem.radius, outer);
                match ties.first_chunk::<4>() {
                    Some(four) if count <= 4 && self.want == Want::All => {
                        let gap = |position: u32| (position as usize).wrapping_sub(query.after);
                        self.batch.push_first(
                            four.map(|position| Sagp { gap: gap(position), ..hit }),
                            count,
                        );
                    }
                    _ => report(self.batch, hit, query, &ties[..count], self.want)?,
                }
            }
            return Ok(true);
        }
        if self.built.occurrences[slot].any_after(self.codes[query.pattern], query.after) {
            return self.type_1(index, stem, side, slot);
        }
        self.type_2(walker, stem, side, slot)?;
        Ok(true)
    }
}

/// Reports a hit for each of the positions `ties`, which ascend.
#[inline(always)]
fn report(
    batch: &mut Batch<Sagp>,
    hit: Sagp,
    query: Query,
    ties: &[u32],
    want: Want,
) -> Result<()> {
    batch.push_ties(hit, ties.iter().map(|&position| position as usize - query.after), want)
}

impl<C: Symbol> Lookups<'_, C> {
    /// Answers a query that no glance settled. False if the index has given up.
    #[inline(never)]
    fn type_1(&mut self, index: usize, stem: &Stem, side: Side, slot: usize) -> Result<bool> {
        let query = self.scratch.queries[slot][index];
        let min_len = self.options.min_outer_after(stem.radius);
        let (ties, want, interrupt) = (&mut self.scratch.ties, self.want, self.interrupt);
        let outer = match &self.built.index {
            Index::Radix(radixes) => {
                let walk = Walk {
                    radix: &radixes[slot],
                    codes: self.codes,
                    query,
                    min_len,
                    listing: want == Want::All,
                    interrupt,
                };
                let Some(outer) = walk.longest(&self.scratch.glances[slot], index, ties)? else {
                    return Ok(false);
                };
                outer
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
                found.len
            }
            Index::Dropped => return Ok(false),
        };
        if outer >= min_len {
            if want != Want::Count {
                ties.sort_unstable();
            }
            report(self.batch, stem.hit(side, stem.radius, outer), query, ties, want)?;
        }
        Ok(true)
    }

    /// Backs off the stem's end until a symbol occurs again beyond the gap.
    ///
    /// Each step back passes a symbol's last occurrence and the symbol that pairs with it, and
    /// those two fix the site. So for each loop length, all sites together take O(n) steps.
    #[inline(never)]
    fn type_2<S: Symbol>(
        &mut self,
        walker: &mut Walker<S>,
        stem: &Stem,
        side: Side,
        slot: usize,
    ) -> Result<()> {
        let occurrences = &self.built.occurrences[slot];
        for inner in self.options.type_2_inners(stem.radius).rev() {
            walker.pace.spend(1)?;
            let Query { pattern, after } = self.built.query(stem, side, inner);
            if occurrences.any_after(self.codes[pattern], after) {
                let ties = &mut self.scratch.ties;
                let positions = occurrences.after(
                    self.codes,
                    self.codes[pattern],
                    after,
                    ties,
                    self.interrupt,
                )?;
                let gaps = positions.iter().map(|&position| position as usize - after);
                return self.batch.push_ties(stem.hit(side, inner, 1), gaps, self.want);
            }
        }
        Ok(())
    }
}

impl Built {
    #[inline]
    fn query(&self, stem: &Stem, side: Side, inner: usize) -> Query {
        self.joined.beyond(stem.span(inner), side)
    }
}
