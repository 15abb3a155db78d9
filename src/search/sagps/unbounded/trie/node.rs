//! A node divides the copies of a repeat by where they leave its consensus.
//!
//! The copies of a repeat overfill their bucket, and dividing them by their next few bits would
//! leave most together, level after level. A node holds the next [`NODE_BITS`] bits that most
//! copies have, the *consensus*, and sends each copy to a child by the first bit at which it
//! differs. So one level leaves together only the copies that share a mutation, and those that have
//! none. In a large node, a few *extra bits* after the difference choose the child too.
//!
//! With a consensus of only four bits, and one extra bit:
//!
//! ```text
//! consensus   0 1 1 0      child   bits shared   (the extra bit is compared with the consensus)
//!             1 1 . .        0          2
//!             1 0 . .        1          2
//!             0 0 1 .        2          3
//!             0 0 0 .        3          3
//!             0 1 0 0        4          4
//!               ...
//!             0 1 1 0        8          4        the last child follows the consensus throughout
//! ```
//!
//! Nodes make a repetitive genome, such as *Plasmodium*, several times as quick. They cannot change
//! an answer, however poor the consensus, because two facts hold as they do for buckets. A child
//! has exactly the node's suffixes that go on with certain bits. And the children whose suffixes
//! share any prefix of those bits are neighbours.

use std::ops::Range;

use crate::search::sagps::unbounded::packed::{WINDOW_BITS, top_bits};

/// How many bits of the consensus choose a child. With the extra bits, they must fit in a window.
pub(crate) const NODE_BITS: usize = 48;
pub(super) const MAX_EXTRA_BITS: usize = 6;
const _: () = assert!(NODE_BITS + MAX_EXTRA_BITS <= WINDOW_BITS);
/// The `u32`s of a node's record that come before its slots.
pub(super) const HEADER_LEN: usize = 5;

/// A node's rule for choosing a child. The consensus is in the top bits, and the number of extra
/// bits in the lowest three.
#[derive(Clone, Copy)]
pub(super) struct Branching(u64);

impl Branching {
    pub fn new(consensus: u64, extra_bits: usize) -> Self {
        debug_assert!(extra_bits <= MAX_EXTRA_BITS);
        Self(consensus & !(u64::MAX >> (NODE_BITS + MAX_EXTRA_BITS)) | extra_bits as u64)
    }

    /// The number of children of a node with so many extra bits.
    #[inline(always)]
    pub fn children(extra_bits: usize) -> usize {
        (NODE_BITS << extra_bits) + 1
    }

    #[inline(always)]
    fn extra_bits(self) -> usize {
        self.0 as usize & 0b111
    }

    /// The child of a suffix that goes on with `window`. Its number is the count of bits that agree
    /// with the consensus, followed by the extra bits.
    #[inline(always)]
    pub fn child(self, window: u64) -> usize {
        let extra_bits = self.extra_bits();
        let differing = window ^ self.0;
        let agreed = (differing | u64::MAX >> NODE_BITS).leading_zeros() as usize;
        let child = agreed << extra_bits | top_bits(differing << agreed << 1, extra_bits);
        // The last child takes no extra bits.
        child.min(NODE_BITS << extra_bits)
    }

    /// How much deeper `child` is than the node: the bits that agree, the one that differs, and the
    /// extra bits.
    #[inline(always)]
    pub fn bits_to(self, child: usize) -> usize {
        let agreed = child >> self.extra_bits();
        if agreed == NODE_BITS { NODE_BITS } else { agreed + 1 + self.extra_bits() }
    }

    /// The children whose suffixes share the first `bits` of those that lead to `child`.
    #[inline(always)]
    pub fn children_sharing(self, child: usize, bits: usize) -> Range<usize> {
        debug_assert!(bits <= self.bits_to(child));
        let extra_bits = self.extra_bits();
        if bits <= child >> extra_bits {
            // These bits are the consensus, which every child from here on follows that far.
            return bits << extra_bits..Self::children(extra_bits);
        }
        // The others leave the consensus at the same bit, and differ only in later extra bits.
        let later_bits = (1 << (self.bits_to(child) - bits)) - 1;
        child & !later_bits..(child | later_bits) + 1
    }
}

/// A node, as it is read from its record.
#[derive(Clone, Copy)]
pub(super) struct RepeatNode<'a> {
    pub branching: Branching,
    /// The greatest offset below the node. A query that does not allow it can pass the node by.
    pub latest: u32,
    /// It starts with the slots of the children, and runs on into other records.
    pub slots: &'a [u32],
}

impl<'a> RepeatNode<'a> {
    /// The start of the record of a node above these `entries` of its partition.
    pub fn header(entries: Range<usize>, branching: Branching, latest: u32) -> [u32; HEADER_LEN] {
        let Branching(rule) = branching;
        [entries.start as u32, entries.len() as u32, rule as u32, (rule >> 32) as u32, latest]
    }

    /// The node whose record is at the start of `words`.
    #[inline(always)]
    pub fn new(words: &'a [u32]) -> Self {
        let (&[_, _, low, high, latest], slots) = words.split_first_chunk().expect("a whole node");
        Self { branching: Branching(u64::from(high) << 32 | u64::from(low)), latest, slots }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The second fact in the header, for windows that differ from the consensus in a few bits.
    #[test]
    fn the_children_that_share_a_prefix_are_neighbours() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let consensus = rng.u64(..);
            let branching = Branching::new(consensus, rng.usize(..=MAX_EXTRA_BITS));
            let one = consensus ^ rng.u64(..) >> rng.u32(..64);
            let other = one ^ rng.u64(..) >> rng.u32(..64);
            let child = branching.child(one);
            let bits = rng.usize(..=branching.bits_to(child));
            let is_among =
                branching.children_sharing(child, bits).contains(&branching.child(other));
            assert_eq!(is_among, top_bits(one ^ other, bits) == 0);
        }
    }
}
