//! A block as one trial sees it: which gap each entry stands for, and how deep that gap is.
//!
//! The *depth* of a gap is the number of symbols that the key of its place shares with the pattern.
//! Nothing here tries a gap or reads the text. [`lookup`](super::lookup) does that.

use std::ops::Range;

use super::super::trial::Trial;
use super::block::KeyBlock;
use super::keys::{Key, KeyStrand, Keys, WORD_BITS, place_beyond};

/// The end of a range of depths that has no upper bound.
pub(super) const ANY_DEPTH: usize = usize::MAX;

/// A block, with the pattern and the gaps of one trial.
pub(super) struct BlockView<'a> {
    pub block: &'a KeyBlock,
    /// The strand of the gapped arm.
    strand: &'a KeyStrand,
    pattern: Key<'a>,
    /// The first word of the pattern.
    word: u64,
    /// The offset in the block to which a gap of zero would lead.
    origin: usize,
    /// The gaps that are allowed. The block also has entries for others.
    gaps: Range<usize>,
}

/// What the pattern's bucket tells about the allowed gaps in it.
pub(super) struct Survey<'a> {
    /// How many symbols were compared: those of a head, or in a crowded bucket those of a key.
    pub compared: usize,
    /// The greatest depth, as far as was compared.
    pub deepest: usize,
    /// If the bucket is crowded, its entries on either side of the pattern.
    pub halves: Option<Halves<'a>>,
}

/// Entries of a sorted bucket, on either side of the *cut* where the pattern would stand. Depths
/// fall with the distance from the cut.
#[derive(Clone, Copy)]
pub(super) struct Halves<'a> {
    pub before: &'a [u64],
    pub after: &'a [u64],
}

impl<'a> BlockView<'a> {
    /// `block` must hold the places of all the trial's gaps.
    #[inline(always)]
    pub fn new(block: &'a KeyBlock, keys: &'a Keys, trial: &Trial) -> Self {
        let pattern = keys.pattern(&trial.span, trial.side);
        Self {
            block,
            strand: keys.strand(trial.side),
            pattern,
            word: pattern.word_at(0),
            origin: place_beyond(&trial.span, trial.side, keys.text_len) - block.first_place,
            gaps: trial.gaps.clone(),
        }
    }

    /// The bucket in which the pattern would stand.
    #[inline(always)]
    pub fn bucket(&self) -> &'a [u64] {
        self.block.entries_like(self.word, self.block.bucket_bits)
    }

    /// The greatest depth that an entry of any other bucket can have. It differs from the pattern
    /// in one of the bucket's bits.
    #[inline(always)]
    pub fn deepest_elsewhere(&self) -> usize {
        self.strand.symbols_in(self.block.bucket_bits - 1)
    }

    /// The fewest whole buckets that hold all entries of `depth` or more.
    #[inline(always)]
    pub fn buckets_down_to(&self, depth: usize) -> &'a [u64] {
        self.block.entries_like(self.word, self.strand.bits_of(depth).min(self.block.bucket_bits))
    }

    /// A bit for each of up to 64 `entries`: whether it is allowed and has `depth` or more, which
    /// must lie within a head. The outcome is unpredictable, so it is computed without a branch.
    #[inline(always)]
    pub fn mark_deep(&self, entries: &[u64], depth: usize) -> u64 {
        debug_assert!(entries.len() <= WORD_BITS);
        debug_assert!((1..=self.symbols_before(self.block.offset_mask)).contains(&depth));
        let max_differing = u64::MAX >> self.strand.bits_of(depth);
        let is_deep = |entry| self.differing(entry) <= max_differing;
        entries.iter().rfold(0, |marks, &entry| marks << 1 | u64::from(is_deep(entry)))
    }

    /// Surveys a bucket by the heads of all its entries.
    #[inline(always)]
    pub fn survey_unsorted(&self, bucket: &[u64]) -> Survey<'a> {
        // The later the first differing bit comes, the smaller is the number.
        let least = bucket.iter().fold(u64::MAX, |least, &entry| least.min(self.differing(entry)));
        Survey {
            compared: self.symbols_before(self.block.offset_mask),
            deepest: self.symbols_before(least),
            halves: None,
        }
    }

    /// Surveys a crowded bucket by the allowed entries nearest to the pattern. The entries
    /// that lie nearer still are left out of the halves, and add to `cost`.
    pub fn survey_sorted(&self, bucket: &'a [u64], cost: &mut usize) -> Survey<'a> {
        let cut = bucket.partition_point(|&entry| match self.has_pattern_head(entry) {
            true => self.key(entry).is_before(self.pattern),
            false => entry < self.word,
        });
        let (before, after) = bucket.split_at(cut);
        let is_allowed = |entry: &u64| self.is_allowed(*entry);
        let before = &before[..before.iter().rposition(is_allowed).map_or(0, |last| last + 1)];
        let after = &after[after.iter().position(is_allowed).unwrap_or(after.len())..];
        *cost += bucket.len() - before.len() - after.len();
        let nearest = before.last().into_iter().chain(after.first());
        Survey {
            compared: self.strand.symbols_in(Key::BITS),
            deepest: nearest.map(|&entry| self.depth(entry)).max().unwrap_or(0),
            halves: Some(Halves { before, after }),
        }
    }

    /// The entries of `halves` that have one of `depths`. They lie together in each half.
    #[inline]
    pub fn with_depths(
        &self,
        Halves { before, after }: Halves<'a>,
        depths: &Range<usize>,
    ) -> Halves<'a> {
        let nth_before = |nth: usize| before[before.len() - 1 - nth];
        let start_in_before =
            |depth| before.len() - self.count_deep(depth, before.len(), nth_before);
        let end_in_after = |depth| self.count_deep(depth, after.len(), |nth| after[nth]);
        Halves {
            before: &before[start_in_before(depths.start)..start_in_before(depths.end)],
            after: &after[end_in_after(depths.end)..end_in_after(depths.start)],
        }
    }

    /// How many of a half's `len` entries have `depth` or more. `nth` gives them from the cut on.
    ///
    /// They are usually few, so a bound is doubled until it is too far, and then bisected.
    #[inline(always)]
    fn count_deep(&self, depth: usize, len: usize, nth: impl Fn(usize) -> u64) -> usize {
        if depth == ANY_DEPTH {
            return 0;
        }
        // The count lies in `least..=most`.
        let (mut least, mut most) = (0, len);
        while least < most {
            let probe = (2 * least).min(least + (most - least) / 2);
            if self.depth(nth(probe)) >= depth { least = probe + 1 } else { most = probe }
        }
        least
    }

    /// The gap that leads to an entry. For a place before the origin, it wraps to a huge number.
    #[inline(always)]
    pub fn gap(&self, entry: u64) -> usize {
        ((entry & self.block.offset_mask) as usize).wrapping_sub(self.origin)
    }

    #[inline(always)]
    pub fn is_allowed(&self, entry: u64) -> bool {
        self.gap(entry).wrapping_sub(self.gaps.start) < self.gaps.len()
    }

    /// The bits in which an entry differs from the pattern. Those of the offset always count as
    /// differing, and so do all bits of an entry that is not allowed.
    #[inline(always)]
    fn differing(&self, entry: u64) -> u64 {
        let all_unless_allowed = u64::from(self.is_allowed(entry)).wrapping_sub(1);
        (entry ^ self.word) | self.block.offset_mask | all_unless_allowed
    }

    /// How many whole symbols come before the highest set bit of `bits`.
    #[inline(always)]
    fn symbols_before(&self, bits: u64) -> usize {
        self.strand.symbols_in(bits.leading_zeros() as usize)
    }

    #[inline(always)]
    fn has_pattern_head(&self, entry: u64) -> bool {
        entry ^ self.word <= self.block.offset_mask
    }

    #[inline(always)]
    fn key(&self, entry: u64) -> Key<'a> {
        self.strand.key(self.block.first_place + (entry & self.block.offset_mask) as usize)
    }

    /// The depth of an entry's gap. The strand is read only if the head does not tell.
    #[inline(always)]
    pub fn depth(&self, entry: u64) -> usize {
        match self.has_pattern_head(entry) {
            true => self.key(entry).shared(self.pattern),
            false => self.symbols_before(entry ^ self.word),
        }
    }
}
