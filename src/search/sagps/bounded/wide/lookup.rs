//! Completes a trial from a block.
//!
//! Gaps are tried in rounds, those with the longest shared keys first, until the rest share too
//! little to tie. One round is usual.

use std::ops::Range;

use super::super::trial::Trial;
use super::block::Block;
use super::keys::{Key, Keys, Strand, place_beyond};
use crate::error::Result;
use crate::structures::Symbol;

pub(super) struct Lookup<'a> {
    block: &'a Block,
    strand: &'a Strand,
    /// The key of the arm without the gap, and its first word.
    pattern: Key<'a>,
    word: u64,
    /// The offset of a gap of zero.
    origin: usize,
    gaps: Range<usize>,
}

impl<'a> Lookup<'a> {
    /// `block` must hold the places of all the trial's gaps.
    #[inline(always)]
    pub fn new<S>(block: &'a Block, keys: &'a Keys, trial: &Trial<S>) -> Self {
        let (strand, pattern) = (keys.strand(trial.side), keys.opposite(&trial.span, trial.side));
        let origin = place_beyond(&trial.span, trial.side, keys.text_len) - block.start;
        Self { block, strand, pattern, word: pattern.word(0), origin, gaps: trial.gaps.clone() }
    }

    /// Returns false if it gave up, at a cost of `limit`.
    #[inline(always)]
    pub fn settle<S: Symbol>(&self, trial: &mut Trial<S>, limit: usize) -> Result<bool> {
        let (block, shift) = (self.block, self.strand.shift);
        let bucket = block.sharing(self.word, block.bucket_bits);
        let sorted = (bucket.len() > block.small_bucket).then(|| self.split(bucket));
        // How many symbols are compared, and how many the nearest place shares.
        let (key_len, nearest) = match sorted {
            Some((below, above)) => {
                let below = below.iter().rfind(|&&entry| self.is_allowed(entry));
                let above = above.iter().find(|&&entry| self.is_allowed(entry));
                trial.cost += bucket.len() / 16;
                let shared = below.into_iter().chain(above).map(|&entry| self.shared(entry));
                (Key::BITS >> shift, shared.max().unwrap_or(0))
            }
            None => {
                let least = bucket.iter().fold(u64::MAX, |least, &e| least.min(self.differing(e)));
                (self.symbols_before(block.offset_mask), self.symbols_before(least))
            }
        };
        // Places in other buckets share no more than this.
        let shallow = (block.bucket_bits - 1) >> shift;
        let (mut depth, mut tried_from) = (nearest.max(shallow).min(trial.max_outer), usize::MAX);
        while depth >= trial.outer.min(key_len) {
            match sorted.filter(|_| depth > shallow) {
                Some((below, above)) => {
                    let depths = depth..tried_from;
                    if !(self.try_outward(below.iter().rev(), &depths, trial, limit)?
                        && self.try_outward(above.iter(), &depths, trial, limit)?)
                    {
                        return Ok(false);
                    }
                }
                None => {
                    let entries = block.sharing(self.word, (depth << shift).min(block.bucket_bits));
                    if entries.len() > limit / 4 {
                        return Ok(false);
                    }
                    if entries.len() > (8 * block.small_bucket).max(trial.scan_cost() / 2) {
                        trial.ties.clear();
                        return trial.scan().map(|()| true);
                    }
                    self.try_all(entries, depth..tried_from, trial)?;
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

    /// The entries of a sorted bucket that are below the pattern, and the rest.
    fn split(&self, bucket: &'a [u64]) -> (&'a [u64], &'a [u64]) {
        bucket.split_at(bucket.partition_point(|&entry| match entry ^ self.word {
            differing if differing > self.block.offset_mask => entry < self.word,
            _ => self.key(entry).order(self.pattern).is_lt(),
        }))
    }

    /// Tries the sorted `entries` that share one of `depths` with the pattern.
    #[inline(never)]
    fn try_outward<S: Symbol>(
        &self,
        entries: impl Iterator<Item = &'a u64>,
        depths: &Range<usize>,
        trial: &mut Trial<S>,
        limit: usize,
    ) -> Result<bool> {
        for &entry in entries.filter(|&&entry| self.is_allowed(entry)) {
            match self.shared(entry) {
                _ if trial.cost > limit => return Ok(false),
                shared if shared < depths.start => break,
                shared if shared < depths.end => trial.try_gap(self.gap(entry))?,
                _ => {}
            }
            trial.extender.pace.spend(4)?;
        }
        Ok(true)
    }

    /// Tries those of `entries` that share one of `depths` with the pattern.
    #[inline(always)]
    fn try_all<S: Symbol>(
        &self,
        entries: &[u64],
        depths: Range<usize>,
        trial: &mut Trial<S>,
    ) -> Result<()> {
        let most_differing =
            u64::MAX >> (depths.start << self.strand.shift).min(63) | self.block.offset_mask;
        for entries in entries.chunks(64) {
            // No branch should depend on which they are.
            let mut near = entries.iter().rfold(0u64, |near, &entry| {
                near << 1 | u64::from(self.differing(entry) <= most_differing)
            });
            while near != 0 {
                let entry = entries[near.trailing_zeros() as usize];
                near &= near - 1;
                if depths.end == usize::MAX || self.shared(entry) < depths.end {
                    trial.try_gap(self.gap(entry))?;
                }
            }
            trial.cost += entries.len();
            trial.extender.pace.spend(entries.len())?;
        }
        Ok(())
    }

    #[inline(always)]
    fn gap(&self, entry: u64) -> usize {
        ((entry & self.block.offset_mask) as usize).wrapping_sub(self.origin)
    }

    #[inline(always)]
    fn is_allowed(&self, entry: u64) -> bool {
        self.gap(entry).wrapping_sub(self.gaps.start) < self.gaps.len()
    }

    /// The bits in which an entry differs from the pattern: all, if its gap is not allowed.
    #[inline(always)]
    fn differing(&self, entry: u64) -> u64 {
        entry ^ self.word
            | self.block.offset_mask
            | u64::from(self.is_allowed(entry)).wrapping_sub(1)
    }

    #[inline(always)]
    fn symbols_before(&self, bits: u64) -> usize {
        bits.leading_zeros() as usize >> self.strand.shift
    }

    #[inline(always)]
    fn key(&self, entry: u64) -> Key<'a> {
        self.strand.key(self.block.start + (entry & self.block.offset_mask) as usize)
    }

    /// How many symbols the key of an entry shares with the pattern.
    #[inline(always)]
    fn shared(&self, entry: u64) -> usize {
        match entry ^ self.word {
            differing if differing > self.block.offset_mask => self.symbols_before(differing),
            _ => self.key(entry).shared(self.pattern),
        }
    }
}
