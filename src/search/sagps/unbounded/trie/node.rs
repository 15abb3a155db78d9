//! A node divides the copies of a repeat by where they leave its consensus.
//!
//! Dividing them by their next few bits would leave most together, level after level. Here one
//! level passes up to [`REACH`] bits, and leaves together only the copies that share a mutation.

use std::ops::Range;

use super::table::top_bits;

/// How many bits of the consensus a node holds.
pub(super) const REACH: usize = 48;
/// The most bits after the first difference that also choose a child.
pub(super) const MAX_EXTRA_BITS: usize = 6;
/// The words before the slots: two for the [`Branching`], and the greatest offset below the node.
pub(super) const HEADER: usize = 3;

/// A node's rule: the consensus in the top bits, and the number of extra bits in the lowest.
#[derive(Clone, Copy)]
pub(super) struct Branching(u64);

impl Branching {
    pub fn new(consensus: u64, extra_bits: usize) -> Self {
        Self(consensus & !(u64::MAX >> (REACH + MAX_EXTRA_BITS)) | extra_bits as u64)
    }

    pub fn header(self, latest: u32) -> [u32; HEADER] {
        [self.0 as u32, (self.0 >> 32) as u32, latest]
    }

    #[inline(always)]
    fn extra_bits(self) -> usize {
        self.0 as usize & 7
    }

    /// The last child is for the suffixes that follow the consensus throughout.
    #[inline(always)]
    pub fn children(self) -> usize {
        (REACH << self.extra_bits()) + 1
    }

    /// The child of a suffix that goes on with `window`.
    #[inline(always)]
    pub fn child(self, window: u64) -> usize {
        let (differing, extra_bits) = (window ^ self.0, self.extra_bits());
        let agreed = (differing | u64::MAX >> REACH).leading_zeros() as usize;
        let child = agreed << extra_bits | top_bits(differing << agreed << 1, extra_bits);
        child.min(REACH << extra_bits)
    }

    /// How many more bits the suffixes of `child` share than those of the node.
    #[inline(always)]
    pub fn bits_to(self, child: usize) -> usize {
        let agreed = child >> self.extra_bits();
        if agreed == REACH { REACH } else { agreed + 1 + self.extra_bits() }
    }

    /// The children that share exactly `bits` with `child`: fewer than [`Self::bits_to`] it.
    #[inline(always)]
    pub fn siblings(self, child: usize, bits: usize) -> Range<usize> {
        let extra_bits = self.extra_bits();
        let agreed = child >> extra_bits;
        if bits < agreed {
            bits << extra_bits..(bits + 1) << extra_bits
        } else if bits == agreed {
            (bits + 1) << extra_bits..self.children()
        } else {
            let count = 1 << (agreed + extra_bits - bits);
            let first = (child ^ count) & !(count - 1);
            first..first + count
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    pub branching: Branching,
    /// The greatest offset below the node.
    pub latest: u32,
    /// Starts with the slots of the children.
    pub slots: &'a [u32],
}

impl<'a> Node<'a> {
    /// The slots of its children.
    pub fn children(self) -> &'a [u32] {
        &self.slots[..self.branching.children()]
    }

    /// The node at the start of `words`.
    #[inline(always)]
    pub fn new(words: &'a [u32]) -> Self {
        let (&[low, high, latest], slots) = words.split_first_chunk().expect("a whole node");
        Self { branching: Branching(u64::from(high) << 32 | u64::from(low)), latest, slots }
    }
}
