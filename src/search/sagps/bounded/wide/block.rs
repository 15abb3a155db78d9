//! The places of one stretch of a strand, in buckets by their first bits.

use std::ops::Range;

use super::super::trial::Trial;
use super::keys::{Key, Keys, Strand, place_beyond};
use crate::structures::Symbol;
use crate::text::Paired;
use crate::{Interrupt, Result, Side, memory};

pub(super) struct Block {
    /// The first place, from which `offsets` count.
    start: usize,
    /// By bucket. What pairs with nothing is left out.
    offsets: Vec<u32>,
    /// Where each bucket starts in `offsets`.
    starts: Vec<u32>,
    bucket_bits: usize,
    /// A larger bucket is sorted by key.
    small_bucket: usize,
}

impl Block {
    /// What one place costs to build, in about nanoseconds.
    pub const PLACE_COST: usize = 6;

    pub fn new<S: Symbol>(
        (text, keys): (Paired<S>, &Keys),
        side: Side,
        places: Range<usize>,
        small_bucket: usize,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        let (strand, start) = (keys.strand(side), places.start);
        let bucket_bits = (places.len() / 4).max(2).ilog2() as usize;
        let can_pair = |&place: &usize| {
            let position = if side == Side::Left { text.symbols.len() - 1 - place } else { place };
            !text.rule.is_inert(text.rule.class(text.symbols[position]))
        };
        let bucket = |place| (strand.key(place).word(0) >> (64 - bucket_bits)) as usize;
        let keyed =
            || places.clone().filter(can_pair).map(|place| (bucket(place), (place - start) as u32));
        let (mut offsets, starts) = sort_by_counting(keyed, 1 << bucket_bits, interrupt)?;
        let mut spare = Vec::new();
        for &[first, end] in starts.array_windows() {
            if (end - first) as usize > small_bucket {
                interrupt.check()?;
                let bucket = &mut offsets[first as usize..end as usize];
                sort_by_key(bucket, (strand, start), 0, &mut spare)?;
            }
        }
        Ok(Self { start, offsets, starts, bucket_bits, small_bucket })
    }

    /// Completes `trial`, whose places it must hold, unless that costs more than `limit`.
    ///
    /// Gaps are tried in rounds, those with the longest shared keys first, until the rest share too
    /// little to tie. One round is usual.
    #[inline]
    pub fn settle<S: Symbol>(
        &self,
        keys: &Keys,
        trial: &mut Trial<S>,
        limit: usize,
    ) -> Result<bool> {
        let (strand, pattern) = (keys.strand(trial.side), keys.opposite(trial));
        let origin = place_beyond(&trial.span, trial.side, trial.extender.text.symbols.len());
        let (origin, gaps, max_outer) = (origin - self.start, trial.gaps.clone(), trial.max_outer);
        let gap = |offset: u32| (offset as usize).wrapping_sub(origin);
        let is_allowed = |&&offset: &&u32| gap(offset).wrapping_sub(gaps.start) < gaps.len();
        let key = |offset: u32| strand.key(self.start + offset as usize);
        let shared = |&offset: &u32| key(offset).shared(pattern).min(max_outer);

        let bucket = self.sharing(pattern, self.bucket_bits);
        let is_sorted = bucket.len() > self.small_bucket;
        let is_below = |&offset: &u32| key(offset).order(pattern).is_lt();
        let (below, above) =
            bucket.split_at(if is_sorted { bucket.partition_point(is_below) } else { 0 });
        let nearest = if is_sorted { 1 } else { usize::MAX };
        let below_allowed = below.iter().rev().filter(is_allowed);
        let above_allowed = above.iter().filter(is_allowed);
        let neighbours = below_allowed.clone().take(1).chain(above_allowed.clone().take(nearest));
        // Places in other buckets share no more than this.
        let shallow = (self.bucket_bits - 1) >> strand.shift;
        let mut depth = neighbours.map(shared).fold(shallow.min(max_outer), usize::max);
        trial.cost += if is_sorted { bucket.len() / 16 } else { 0 };

        let (key_len, mut tried_from) = ((64 * Key::WORDS) >> strand.shift, usize::MAX);
        while depth >= trial.outer.min(key_len) {
            let visit = |trial: &mut Trial<S>, offset: &u32| -> Result<bool> {
                let shared = shared(offset);
                if (depth..tried_from).contains(&shared) {
                    trial.try_gap(gap(*offset))?;
                }
                trial.cost += 2;
                trial.extender.pace.spend(2)?;
                Ok(shared >= depth)
            };
            if depth > shallow && is_sorted {
                for side in [
                    &mut below_allowed.clone() as &mut dyn Iterator<Item = _>,
                    &mut above_allowed.clone(),
                ] {
                    while let Some(offset) = side.next()
                        && visit(trial, offset)?
                    {
                        if trial.cost > limit {
                            return Ok(false);
                        }
                    }
                }
            } else {
                let offsets = self.sharing(pattern, (depth << strand.shift).min(self.bucket_bits));
                if offsets.len() > limit / 4 {
                    return Ok(false);
                }
                if offsets.len() > self.small_bucket.max(trial.scan_cost() / 8) {
                    trial.ties.clear();
                    return trial.scan().map(|()| true);
                }
                for offset in offsets.iter().filter(is_allowed) {
                    visit(trial, offset)?;
                }
            }
            if depth <= trial.outer {
                break;
            }
            tried_from = depth;
            depth = trial.outer.max((depth - 1).min((depth + shallow) / 2));
        }
        trial.ties.sort_unstable();
        Ok(true)
    }

    /// The offsets whose first `bits` bits are those of `key`.
    #[inline(always)]
    fn sharing(&self, key: Key, bits: usize) -> &[u32] {
        let (prefix, rest) = ((key.word(0) >> (64 - bits)) as usize, self.bucket_bits - bits);
        let [first, end] = [prefix, prefix + 1].map(|prefix| self.starts[prefix << rest] as usize);
        &self.offsets[first..end]
    }
}

/// Orders values by their class, stably. Also returns where each class starts, and the last ends.
pub(super) fn sort_by_counting<I: Iterator<Item = (usize, u32)>>(
    classes_and_values: impl Fn() -> I,
    classes: usize,
    interrupt: &Interrupt,
) -> Result<(Vec<u32>, Vec<u32>)> {
    let mut starts = memory::zeroed::<u32>(classes + 2)?;
    classes_and_values().enumerate().try_for_each(|(index, (class, _))| {
        starts[class + 2] += 1;
        interrupt.check_at(index + 1)
    })?;
    let mut sum = 0;
    for start in &mut starts {
        sum += *start;
        *start = sum;
    }
    let mut sorted = memory::zeroed_to_scatter(sum as usize, 1, interrupt)?;
    classes_and_values().enumerate().try_for_each(|(index, (class, value))| {
        let next = &mut starts[class + 1];
        sorted[*next as usize] = value;
        *next += 1;
        interrupt.check_at(index + 1)
    })?;
    starts.pop();
    Ok((sorted, starts))
}

/// Sorts offsets from `start` whose keys are equal before their `index`th word.
fn sort_by_key(
    offsets: &mut [u32],
    (strand, start): (&Strand, usize),
    index: usize,
    spare: &mut Vec<(u64, u32)>,
) -> Result<()> {
    let word = |offset: u32| strand.key(start + offset as usize).word(index);
    spare.clear();
    memory::reserve(spare, offsets.len())?;
    spare.extend(offsets.iter().map(|&offset| (word(offset), offset)));
    spare.sort_unstable_by_key(|&(word, _)| word);
    offsets.iter_mut().zip(&*spare).for_each(|(offset, &(_, sorted))| *offset = sorted);
    if index + 1 < Key::WORDS {
        for equal in offsets.chunk_by_mut(|&a, &b| word(a) == word(b)).filter(|run| run.len() > 1) {
            sort_by_key(equal, (strand, start), index + 1, spare)?;
        }
    }
    Ok(())
}
