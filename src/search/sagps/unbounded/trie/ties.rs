//! Gathers a query's ties from parts of the trie whose suffixes all match alike.

use fearless_simd::prelude::*;
use fearless_simd::{i64x4, u64x4};

use super::meter::Metered;
use super::single::{Lookup, VISIT};
use super::table::{Child, Entry, Partition, Slot};
use crate::error::Result;
use crate::runtime::memory;
use crate::runtime::vectors::vectorized;
use crate::search::sagps::ties::Want;

/// How many entries are tried to see whether many are allowed.
const SAMPLES: usize = 8;
/// How many entries ahead they are then prefetched.
const LOOKAHEAD: usize = 256;

impl Lookup<'_, '_> {
    /// Offers every allowed suffix below `slots`, whose bits all match for `len` symbols.
    pub(super) fn take_all(
        &mut self,
        partition: Partition,
        slots: &[u32],
        len: usize,
    ) -> Metered<()> {
        let is_short_leaf = |&slot: &u32| Slot(slot).len_or_tag() < Slot::LONG_LEAF;
        if slots.len() > 4 || !slots.iter().all(is_short_leaf) {
            let entries = self.table.entries_below(partition, slots);
            let sample = |index| Entry(entries[index * entries.len() / SAMPLES]).offset();
            self.spend(VISIT * SAMPLES)?;
            if entries.is_empty() || (0..SAMPLES).any(|index| self.allowed(sample(index)).is_some())
            {
                return vectorized!(self.trie.limits.vectors, |simd| self
                    .take_each(simd, entries, len));
            }
        }
        self.spend(VISIT * slots.len())?;
        for &slot in slots {
            self.table.prefetch_child(partition, Slot(slot));
        }
        for &slot in slots.iter().filter(|&&slot| Slot(slot).len_or_tag() > 0) {
            match self.table.child(partition, Slot(slot)) {
                Child::Node(node) if self.allowed(node.latest).is_none() => {}
                Child::Node(node) => self.take_all(partition, node.children(), len)?,
                Child::Leaf(leaf) => {
                    for entry in self.table.entries[leaf].iter().rev().map(|&entry| Entry(entry)) {
                        if self.allowed(entry.offset()).is_none() {
                            break;
                        }
                        self.offer_entry(entry, len)?;
                        self.spend(VISIT)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Like [`Self::take_all`], for entries in any order. Where a fair share is allowed, reading
    /// all without a branch is quicker than finding each leaf's end.
    #[inline(always)]
    fn take_each<V: Simd>(&mut self, simd: V, entries: &[u64], len: usize) -> Metered<()> {
        let start = self.table.start;
        // Entries compare as their offsets do. Once there is a nearest tie, only nearer ones count.
        let bound = |position: usize| Entry::new((position - start) as u32, 0, false).0 as i64;
        let (least, mut beyond) = (bound(self.request.query.after + 1), i64::MAX);
        let (pieces, rest) = entries.as_chunks::<64>();
        let mut last = [0; 64];
        last[..rest.len()].copy_from_slice(rest);
        for piece in pieces.iter().chain([&last]) {
            let (mut wanted, mut cut) = (0, 0);
            for (index, &four) in piece.as_chunks().0.iter().enumerate() {
                memory::prefetch(piece, LOOKAHEAD + 4 * index);
                let four = u64x4::load_array(simd, four).bitcast::<i64x4<V>>();
                wanted |= (four.simd_ge(least) & four.simd_lt(beyond)).to_bitmask() << (4 * index);
                cut |= (four << 63).simd_lt(0).to_bitmask() << (4 * index);
            }
            if self.request.want == Want::Count && wanted & !cut != 0 {
                self.reach(len);
                self.unlisted += (wanted & !cut).count_ones() as usize;
                wanted &= cut;
            }
            let steps = 32 + VISIT * wanted.count_ones() as usize;
            while wanted != 0 {
                let entry = Entry(piece[wanted.trailing_zeros() as usize]);
                wanted &= wanted - 1;
                if self.offer_entry(entry, len)? && self.request.want == Want::Shortest {
                    beyond = beyond.min(bound(start + entry.offset() as usize));
                }
            }
            self.spend(steps)?;
        }
        Ok(())
    }

    /// Offers an allowed entry whose bits match for `len` symbols. Returns whether all can pair.
    #[inline(always)]
    fn offer_entry(&mut self, entry: Entry, len: usize) -> Result<bool> {
        let position = self.table.start + entry.offset() as usize;
        let pairable = if entry.is_cut() { self.text.stretches.len_from(position) } else { len };
        self.offer(position, len.min(pairable)).map(|()| pairable >= len)
    }

    /// Forgets the ties so far if `len` beats them.
    #[inline(always)]
    fn reach(&mut self, len: usize) {
        if len > self.longest {
            (self.longest, self.unlisted) = (len, 0);
            self.ties.clear();
        }
    }

    /// The position at `offset`, if it is late enough.
    #[inline(always)]
    pub(super) fn allowed(&self, offset: u32) -> Option<usize> {
        Some(self.table.start + offset as usize).filter(|&at| at > self.request.query.after)
    }

    #[inline(always)]
    pub(super) fn offer(&mut self, position: usize, len: usize) -> Result<()> {
        self.reach(len);
        if len == self.longest { memory::push(self.ties, position as u32) } else { Ok(()) }
    }
}
