//! Scans the end of one leaf for one query, with vectors and few branches.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{i32x8, u32x8};

use super::table::{Entry, GROUP, KEY_BITS, Slot};
use crate::runtime::memory::prefetch_near;

/// Entries in a cache line, and lanes in a vector.
const LINE: usize = 8;
/// The most groups in a leaf that is scanned, and how many of them a word has bits for.
const MAX_GROUPS: usize = Slot::LONG_LEAF.div_ceil(GROUP);
const WORD_GROUPS: usize = 64 / GROUP;
/// The room that [`Scan::list`] needs.
pub(super) const MAX_LISTED: usize = MAX_GROUPS * GROUP + 4;

/// Where a leaf ends among the entries.
#[derive(Clone, Copy)]
pub(super) struct LeafEnd {
    pub end: u32,
    pub len: u32,
}

impl LeafEnd {
    pub const EMPTY: Self = Self { end: GROUP as u32, len: 0 };

    /// Prefetches what will probably be read, if `share` entries in 256 are allowed.
    #[inline(always)]
    pub fn prefetch(self, entries: &[u64], share: u32) {
        let expected = self.len.min(self.len * share / 256 + 5) as usize;
        let group = |from_end: usize| {
            let start = (self.end as usize).wrapping_sub(from_end);
            prefetch_near(entries, start);
            prefetch_near(entries, start.wrapping_add(LINE));
        };
        prefetch_near(entries, self.end as usize - 1);
        group(GROUP);
        // Asking for a line twice is cheaper than a branch that cannot be foreseen.
        group(std::hint::select_unpredictable(expected > GROUP, 2 * GROUP, GROUP));
        let mut read = 2 * GROUP;
        while read < expected {
            read += GROUP;
            group(read);
        }
    }
}

/// The groups of entries that were last read, in order, with the leaf's end in the last.
pub(super) struct Scan {
    /// The bits in which a key differs from the pattern's: all, unless the entry is allowed.
    differences: [[u32; GROUP]; MAX_GROUPS],
    /// One more may be read, but is not used.
    gaps: [[u32; GROUP]; MAX_GROUPS + 1],
}

impl Scan {
    #[inline(always)]
    pub fn new() -> Self {
        Self { differences: [[0; GROUP]; MAX_GROUPS], gaps: [[0; GROUP]; MAX_GROUPS + 1] }
    }

    /// Reads `leaf` from its end, as far as it starts after the offset of `query`, whose key is the
    /// pattern's. Returns how many groups that took, and the most bits that a key matched, or
    /// `None` if no entry is allowed.
    #[inline(always)]
    pub fn measure<V: Simd>(
        &mut self,
        simd: V,
        entries: &[u64],
        leaf: LeafEnd,
        query: Entry,
    ) -> (usize, Option<usize>) {
        /// From `[n]` on, the lanes of a group that lie before its last `n`.
        const OUTSIDE: [u32; 2 * GROUP] = {
            let (mut masks, mut index) = ([0; 2 * GROUP], 0);
            while index < GROUP {
                masks[index] = u32::MAX;
                index += 1;
            }
            masks
        };
        let (key, after) = (u32x8::splat(simd, query.0 as u32), u32x8::splat(simd, query.offset()));
        let (mut nearest, mut place) = (u32x8::splat(simd, u32::MAX), MAX_GROUPS);
        let (mut end, mut unread) = (leaf.end as usize, leaf.len as usize);
        loop {
            place = (place - 1) % MAX_GROUPS;
            let (differences, gaps) = (&mut self.differences[place], &mut self.gaps[place]);
            let (group, outside) = (&entries[end - GROUP..end], &OUTSIDE[unread.min(GROUP)..]);
            for first in [0, LINE] {
                let (lanes, words) = (first..first + LINE, bytemuck::cast_slice(&group[first..]));
                let (even, odd) = u32x8::from_slice(simd, &words[..LINE])
                    .deinterleave(u32x8::from_slice(simd, &words[LINE..2 * LINE]));
                let (keys, offsets) =
                    if cfg!(target_endian = "little") { (even, odd) } else { (odd, even) };
                let gap = offsets - after;
                let too_early = gap.bitcast::<i32x8<V>>().simd_lt(1).to_vector();
                let differing = (keys ^ key)
                    | u32x8::from_slice(simd, &outside[lanes.clone()])
                    | too_early.bitcast::<u32x8<V>>();
                differing.store_slice(&mut differences[lanes.clone()]);
                gap.store_slice(&mut gaps[lanes]);
                nearest = nearest.min(differing);
            }
            if (unread <= GROUP) | (Entry(group[0]).offset() <= query.offset()) {
                break;
            }
            (end, unread) = (end - GROUP, unread - GROUP);
        }
        (MAX_GROUPS - place, ((nearest.reduce_min() | 1).leading_zeros() as usize).checked_sub(1))
    }

    /// Writes, ascending, the gaps of the entries in the last `groups` whose keys matched `bits`.
    /// Returns their number, and whether any is cut.
    #[inline(always)]
    pub fn list<V: Simd>(
        &self,
        simd: V,
        groups: usize,
        bits: usize,
        out: &mut [u32; MAX_LISTED],
    ) -> (usize, bool) {
        let decisive = u32x8::splat(simd, u32::MAX << (KEY_BITS + 1 - bits));
        let (mut count, mut flags, mut first) = (0, u32x8::splat(simd, 0), MAX_GROUPS - groups);
        while first < MAX_GROUPS - WORD_GROUPS {
            let (end, out) = (first + WORD_GROUPS, &mut out[count..]);
            let end = end - end % WORD_GROUPS;
            (count, first) = (count + self.list_word(first..end, decisive, &mut flags, out), end);
        }
        count += self.list_word(first..MAX_GROUPS, decisive, &mut flags, &mut out[count..]);
        (count, (flags << 31).bitcast::<i32x8<V>>().simd_lt(0).any_true())
    }

    /// Lists the ties in `groups`, which are at most a word's, and adds their bits to `flags`.
    #[inline(always)]
    fn list_word<V: Simd>(
        &self,
        groups: Range<usize>,
        decisive: u32x8<V>,
        flags: &mut u32x8<V>,
        out: &mut [u32],
    ) -> usize {
        let (mut is_tie, first) = (0, groups.end - WORD_GROUPS);
        for (index, group) in self.differences[first..groups.end].iter().enumerate().rev() {
            for (half, lanes) in group.as_chunks::<LINE>().0.iter().enumerate() {
                let differing = u32x8::load_array_ref(decisive.simd, lanes);
                let ties = (differing & decisive).simd_eq(0);
                *flags |= differing & ties.to_vector().bitcast::<u32x8<V>>();
                is_tie |= ties.to_bitmask() << (index * GROUP + half * LINE);
            }
            if first + index == groups.start {
                break;
            }
        }
        let (count, gaps) = (is_tie.count_ones(), &self.gaps[first..].as_flattened()[..=64]);
        // Taking four at a time, wanted or not, makes this loop predictable.
        for four in out.as_chunks_mut::<4>().0 {
            for gap in four {
                *gap = gaps[is_tie.trailing_zeros() as usize];
                is_tie &= is_tie.wrapping_sub(1);
            }
            if is_tie == 0 {
                break;
            }
        }
        count as usize
    }
}
