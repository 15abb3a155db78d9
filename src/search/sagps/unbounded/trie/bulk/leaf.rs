//! Scans the end of one short leaf for one query, with vectors and few branches.
//!
//! The scan reads *groups* of 16 entries, backward from the leaf's end, until it meets an entry
//! that is not allowed. For each entry it keeps its gap and its *difference*: the exclusive or of
//! its key with the pattern's. The longer the match, the more leading zeros that has, so the least
//! difference belongs to the best key. An entry that is not allowed, or that lies before the leaf,
//! gets a difference of all ones, which no key has. With keys of only six bits:
//!
//! ```text
//!                  another leaf   too early   allowed   allowed   allowed
//! key                 011010       101101     101100    100111    101111
//! difference        all ones      all ones    000010    001001    000001     from 101110
//! ```
//!
//! The best key matches five bits, which are two whole bases. A second pass then lists the entries
//! whose differences are zero in those four bits: here the first and the last that are allowed.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{i32x8, u32x8};

use crate::runtime::memory::prefetch_near;
use crate::search::sagps::unbounded::trie::entry::{Entry, KEY_BITS};
use crate::search::sagps::unbounded::trie::table::{GROUP, Slot};

/// The entries in a cache line, and the lanes in a vector. A group is two of either.
const LINE: usize = 8;
/// The most groups in a short leaf.
const MAX_GROUPS: usize = Slot::LONG_LEAF.div_ceil(GROUP);
/// A `u64` has a bit for each entry of so many groups.
const GROUPS_PER_MASK: usize = 64 / GROUP;
/// Gaps are written so many at a time, wanted or not, which makes that loop predictable.
const GAPS_AT_ONCE: usize = 4;
/// The room that [`LeafScan::list`] needs.
pub(super) const MAX_LISTED: usize = MAX_GROUPS * GROUP + GAPS_AT_ONCE;
/// The share of a table that is allowed is given in so many parts.
pub(super) const WHOLE_SHARE: u32 = 256;
/// So many more entries are prefetched than are expected to be allowed, as that varies by chance.
const PREFETCH_MARGIN: u32 = 5;

/// From index `n` on, this has ones in the lanes of a group that come before its last `n`.
const BEFORE_LAST: [u32; 2 * GROUP] = {
    let mut masks = [0; 2 * GROUP];
    masks.split_at_mut(GROUP).0.copy_from_slice(&[u32::MAX; GROUP]);
    masks
};

/// Where a short leaf ends among the entries, and its length.
#[derive(Clone, Copy)]
pub(super) struct LeafEnd {
    pub end: u32,
    pub len: u32,
}

impl LeafEnd {
    /// It ends after a table's blank entries, so it can be scanned like any other.
    pub const EMPTY: Self = Self { end: GROUP as u32, len: 0 };

    /// Prefetches the groups that will probably be read.
    #[inline(always)]
    pub fn prefetch(self, entries: &[u64], allowed_share: u32) {
        let allowed = self.len * allowed_share / WHOLE_SHARE;
        let expected = self.len.min(allowed + PREFETCH_MARGIN) as usize;
        let prefetch_group = |from_end: usize| {
            let start = (self.end as usize).wrapping_sub(from_end);
            prefetch_near(entries, start);
            prefetch_near(entries, start.wrapping_add(LINE));
        };
        prefetch_near(entries, self.end as usize - 1);
        prefetch_group(GROUP);
        // Asking for a group twice is cheaper than a branch that cannot be foreseen.
        prefetch_group(std::hint::select_unpredictable(expected > GROUP, 2 * GROUP, GROUP));
        let mut fetched = 2 * GROUP;
        while fetched < expected {
            fetched += GROUP;
            prefetch_group(fetched);
        }
    }
}

/// What was found of the groups that were last read. The leaf's last group is in the last row, and
/// the others before it, so the rows are in text order.
pub(super) struct LeafScan {
    /// The lowest bit of each is its entry's flag for being cut.
    differences: [[u32; GROUP]; MAX_GROUPS],
    /// The spare row is read when surplus gaps are written.
    gaps: [[u32; GROUP]; MAX_GROUPS + 1],
}

/// The best key among the allowed entries of a leaf.
pub(super) struct BestKey {
    /// How many of its bits match.
    pub key_bits: usize,
    /// How many groups were read.
    pub groups: usize,
}

/// The entries that [`LeafScan::list`] has listed.
pub(super) struct ListedTies {
    pub count: usize,
    pub has_cut: bool,
}

impl LeafScan {
    #[inline(always)]
    pub fn new() -> Self {
        Self { differences: [[0; GROUP]; MAX_GROUPS], gaps: [[0; GROUP]; MAX_GROUPS + 1] }
    }

    /// Compares the key of `probe` with those of the entries of `leaf` that have a greater offset.
    /// Returns `None` if there are none.
    #[inline(always)]
    pub fn compare<V: Simd>(
        &mut self,
        simd: V,
        entries: &[u64],
        leaf: LeafEnd,
        probe: Entry,
    ) -> Option<BestKey> {
        debug_assert!((leaf.len as usize) < Slot::LONG_LEAF && !probe.is_cut());
        let key = u32x8::splat(simd, probe.low_half());
        let last_too_early = u32x8::splat(simd, probe.offset());
        let mut least = u32x8::splat(simd, u32::MAX);
        let mut row = MAX_GROUPS;
        let (mut end, mut unread) = (leaf.end as usize, leaf.len as usize);
        loop {
            // The remainder changes nothing, but spares the rows their bounds checks.
            row = (row - 1) % MAX_GROUPS;
            let (differences, gaps) = (&mut self.differences[row], &mut self.gaps[row]);
            let group = &entries[end - GROUP..end];
            let before_leaf = &BEFORE_LAST[unread.min(GROUP)..];
            for first in [0, LINE] {
                let lanes = first..first + LINE;
                let (keys, offsets) = split_entries(simd, &group[first..]);
                // A strand has fewer than 2³¹ positions, so a gap that wraps around is negative.
                let gap = offsets - last_too_early;
                let is_too_early = gap.bitcast::<i32x8<V>>().simd_lt(1).to_vector();
                let difference = (keys ^ key)
                    | u32x8::from_slice(simd, &before_leaf[lanes.clone()])
                    | is_too_early.bitcast::<u32x8<V>>();
                difference.store_slice(&mut differences[lanes.clone()]);
                gap.store_slice(&mut gaps[lanes]);
                least = least.min(difference);
            }
            if (unread <= GROUP) | (Entry(group[0]).offset() <= probe.offset()) {
                break;
            }
            end -= GROUP;
            unread -= GROUP;
        }
        // A real difference has a zero above its key, and the count must stop at the flag below it.
        let key_bits = ((least.reduce_min() | 1).leading_zeros() as usize).checked_sub(1)?;
        Some(BestKey { key_bits, groups: MAX_GROUPS - row })
    }

    /// Writes, ascending, the gaps of the entries in the last `groups` whose keys matched `bits`.
    #[inline(always)]
    pub fn list<V: Simd>(
        &self,
        simd: V,
        groups: usize,
        bits: usize,
        out: &mut [u32; MAX_LISTED],
    ) -> ListedTies {
        let must_be_zero = u32x8::splat(simd, u32::MAX << (KEY_BITS + 1 - bits));
        let mut flags = u32x8::splat(simd, 0);
        let mut count = 0;
        let mut first = MAX_GROUPS - groups;
        // Nearly every scan has only the last few rows, which have their own call so that the
        // compiler knows where they are.
        while first < MAX_GROUPS - GROUPS_PER_MASK {
            let end = (first / GROUPS_PER_MASK + 1) * GROUPS_PER_MASK;
            count += self.list_rows(first..end, must_be_zero, &mut flags, &mut out[count..]);
            first = end;
        }
        count += self.list_rows(first..MAX_GROUPS, must_be_zero, &mut flags, &mut out[count..]);
        // The shift makes the flag the sign.
        ListedTies { count, has_cut: (flags << 31).bitcast::<i32x8<V>>().simd_lt(0).any_true() }
    }

    /// Lists the ties in `rows`, which one mask has bits for, and returns their number. Their
    /// differences are merged into `flags`.
    #[inline(always)]
    fn list_rows<V: Simd>(
        &self,
        rows: Range<usize>,
        must_be_zero: u32x8<V>,
        flags: &mut u32x8<V>,
        out: &mut [u32],
    ) -> usize {
        let first_row = rows.end - GROUPS_PER_MASK;
        let mut is_tie = 0;
        // This loop has a fixed length and an early exit, so that it can be unrolled.
        for (index, row) in self.differences[first_row..rows.end].iter().enumerate().rev() {
            for (half, lanes) in row.as_chunks::<LINE>().0.iter().enumerate() {
                let difference = u32x8::load_array_ref(must_be_zero.simd, lanes);
                let ties = (difference & must_be_zero).simd_eq(0);
                *flags |= difference & ties.to_vector().bitcast::<u32x8<V>>();
                is_tie |= ties.to_bitmask() << (index * GROUP + half * LINE);
            }
            if first_row + index == rows.start {
                break;
            }
        }
        let count = is_tie.count_ones() as usize;
        // A mask with no bits left has 64 trailing zeros, so there must be a gap at that index too.
        let gaps = &self.gaps[first_row..].as_flattened()[..=64];
        for some in out.as_chunks_mut::<GAPS_AT_ONCE>().0 {
            for gap in some {
                *gap = gaps[is_tie.trailing_zeros() as usize];
                is_tie &= is_tie.wrapping_sub(1);
            }
            if is_tie == 0 {
                break;
            }
        }
        count
    }
}

/// The low halves and the offsets of the first eight of `entries`.
#[inline(always)]
fn split_entries<V: Simd>(simd: V, entries: &[u64]) -> (u32x8<V>, u32x8<V>) {
    let halves: &[u32] = bytemuck::cast_slice(entries);
    let (even, odd) = u32x8::from_slice(simd, &halves[..LINE])
        .deinterleave(u32x8::from_slice(simd, &halves[LINE..2 * LINE]));
    if cfg!(target_endian = "little") { (even, odd) } else { (odd, even) }
}
