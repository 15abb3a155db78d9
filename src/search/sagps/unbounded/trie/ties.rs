//! Finds the allowed occurrences of one word, given the entries that start with its bits.
//!
//! Those entries are whole leaves, side by side. An allowed entry is an occurrence unless its
//! stretch ends within the word, in which case some of its bits are filler. The plain way is to
//! read them all, and a very frequent word is left to `word_scan.rs` or `word_counts.rs`.
//!
//! In a tandem repeat most of the entries are in a few long leaves, and reading those for every
//! query would be quadratic. But a leaf is in text order. So where no stretch of a long leaf ends
//! within the word, its occurrences are just its allowed end, which a binary search finds.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{i64x4, u64x4};

use super::entry::Entry;
use super::meter::Metered;
use super::single::{SingleLookup, VISIT};
use super::table::LongLeaf;
use crate::runtime::memory;
use crate::runtime::vectors::vectorized;
use crate::search::sagps::ties::Want;

/// Entries are tested so many at a time, which gives one bit of a `u64` for each.
const PIECE: usize = 64;
/// The steps that testing a piece costs.
const PIECE_STEPS: usize = 32;
/// How many entries ahead they are prefetched.
const LOOKAHEAD: usize = 256;
/// The steps that a binary search in a long leaf is charged.
const BISECTION_STEPS: usize = 32;
/// When it misses the cache, such a search takes as long as reading so many entries.
const ENTRIES_PER_BISECTION: usize = 192;
/// An estimate of the work looks at no more long leaves than this, so that it is quick itself.
const ESTIMATED_LEAVES: usize = 8;

impl SingleLookup<'_, '_> {
    /// Finds the allowed occurrences of the pattern's first `len` symbols, whose bits are those of
    /// `entries`. Returns their number, and lists the wanted ones in `ties`, ascending.
    pub(super) fn find_ties(&mut self, len: usize, entries: Range<usize>) -> Metered<usize> {
        debug_assert!(self.ties.is_empty(), "no longer word has occurred");
        self.spend(VISIT)?;
        if entries.is_empty() {
            return Ok(0);
        }
        let may_bisect = self.trie.tuning.switches.long_leaves.is_on();
        let long_leaves = self.table.long_leaves_in(entries.clone());
        let spared = |leaf: &LongLeaf| leaf.entries().len() - ENTRIES_PER_BISECTION;
        let can_bisect = |leaf: &&LongLeaf| may_bisect && leaf.all_hold(len);
        let estimated = long_leaves.clone().take(ESTIMATED_LEAVES).filter(can_bisect);
        let to_read = entries.len() - estimated.map(spared).sum::<usize>();
        let in_text = match self.request.want {
            Want::Count => self.count_frequent_word(len, to_read)?,
            Want::All | Want::Shortest => {
                self.scan_for_frequent_word(len, entries.len(), to_read)?
            }
        };
        if let Some(count) = in_text {
            return Ok(count);
        }
        let count = self.gather(len, entries, long_leaves.filter(can_bisect))?;
        match self.request.want {
            Want::All => self.ties.sort_unstable(),
            Want::Shortest => {
                let nearest = self.ties.drain(..).min();
                self.ties.extend(nearest);
                return Ok(self.ties.len());
            }
            Want::Count => {}
        }
        Ok(count)
    }

    /// Takes the occurrences among `entries`, in no order, with a binary search in each of
    /// `long_leaves`. Returns their number, unless only the nearest is wanted.
    fn gather<'l>(
        &mut self,
        len: usize,
        mut entries: Range<usize>,
        long_leaves: impl Iterator<Item = &'l LongLeaf>,
    ) -> Metered<usize> {
        let mut count = 0;
        for leaf in long_leaves {
            count += self.read(len, entries.start..leaf.entries().start)?;
            count += self.take_in_order(self.allowed_end(&self.table.entries[leaf.entries()]))?;
            entries.start = leaf.entries().end;
            self.trie.tuning.switches.long_leaves.note();
            self.spend(BISECTION_STEPS)?;
        }
        Ok(count + self.read(len, entries)?)
    }

    /// Like [`Self::gather`], by reading every entry. A fair share of a table is allowed, so that
    /// is about as quick as finding the end of each leaf.
    fn read(&mut self, len: usize, entries: Range<usize>) -> Metered<usize> {
        if entries.is_empty() {
            return Ok(0);
        }
        let entries = &self.table.entries[entries];
        vectorized!(self.trie.tuning.vectors, |simd| self.read_pieces(simd, len, entries))
    }

    #[inline(always)]
    fn read_pieces<V: Simd>(&mut self, simd: V, len: usize, entries: &[u64]) -> Metered<usize> {
        // The offset is an entry's top half, so entries compare as their offsets do. Once there is
        // a tie, only nearer ones are wanted for the shortest gap, and the range's end comes down.
        let mut wanted = Entry::new(self.last_too_early() + 1, 0, false).0 as i64..i64::MAX;
        let mut count = 0;
        for piece in entries.chunks(PIECE) {
            let (mut ties, cut) = test_piece(simd, piece, &wanted);
            for index in ones(ties & cut) {
                let position = self.table.position(Entry(piece[index]));
                let is_too_short = self.text.stretches.len_from(position) < len;
                ties &= !(u64::from(is_too_short) << index);
                self.meter.steps += VISIT;
            }
            count += ties.count_ones() as usize;
            if self.request.want != Want::Count {
                memory::reserve(self.ties, ties.count_ones() as usize)?;
                for entry in ones(ties).map(|index| piece[index]) {
                    self.ties.push(self.table.position(Entry(entry)) as u32);
                    if self.request.want == Want::Shortest {
                        wanted.end = wanted.end.min(entry as i64);
                    }
                    self.meter.steps += VISIT;
                }
            }
            self.spend(PIECE_STEPS)?;
        }
        Ok(count)
    }
}

/// Returns a bit for each entry of `piece` that is in `wanted`, and one for each that is cut.
#[inline(always)]
fn test_piece<V: Simd>(simd: V, piece: &[u64], wanted: &Range<i64>) -> (u64, u64) {
    let (fours, rest) = piece.as_chunks::<4>();
    let (mut is_wanted, mut is_cut) = (0, 0);
    for (four, first) in fours.iter().zip((0..).step_by(4)) {
        memory::prefetch(piece, first + LOOKAHEAD);
        let four = u64x4::load_array_ref(simd, four).bitcast::<i64x4<V>>();
        is_wanted |= (four.simd_ge(wanted.start) & four.simd_lt(wanted.end)).to_bitmask() << first;
        // The flag is the lowest bit, which this shift makes the sign.
        is_cut |= (four << 63).simd_lt(0).to_bitmask() << first;
    }
    for (&entry, index) in rest.iter().zip(4 * fours.len()..) {
        is_wanted |= u64::from(wanted.contains(&(entry as i64))) << index;
        is_cut |= u64::from(Entry(entry).is_cut()) << index;
    }
    (is_wanted, is_cut)
}

/// The places of the ones in `bits`, from the lowest.
#[inline(always)]
fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        place
    })
}
