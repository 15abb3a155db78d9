//! The van Emde Boas tree.

use super::OrderedSet;
use crate::error::Result;
use crate::runtime::memory;

/// A leaf is one word, and holds keys of this many bits.
const LEAF_BITS: u32 = u64::BITS.ilog2();

/// An [`OrderedSet`] with O(log log U) per operation and O(U / w) space, for a universe of `U`.
///
/// A node splits a key into a cluster and a place in it, and its summary holds the clusters that
/// are not empty. The node's minimum is kept out of the clusters. So every operation recurses into
/// one part only, with half the bits. Van Emde Boas, "Preserving order in a forest in less than
/// logarithmic time", FOCS 1975.
#[derive(Debug)]
pub struct VebTree(Level);

#[derive(Debug)]
enum Level {
    Leaf(u64),
    VebNode(Box<VebNode>),
}

#[derive(Debug)]
struct VebNode {
    /// The least and greatest member.
    extremes: Option<(u32, u32)>,
    low_bits: u32,
    summary: Level,
    clusters: Vec<Level>,
}

impl OrderedSet for VebTree {
    fn with_universe(universe: u32) -> Result<Self> {
        Level::new(universe, &mut memory::Headroom::default()).map(Self)
    }

    #[inline]
    fn insert(&mut self, key: u32) -> Result<()> {
        self.0.insert(key);
        Ok(())
    }

    #[inline]
    fn predecessor(&self, key: u32) -> Option<u32> {
        self.0.predecessor(key)
    }

    #[inline]
    fn successor(&self, key: u32) -> Option<u32> {
        self.0.successor(key)
    }
}

impl Level {
    fn new(universe: u32, headroom: &mut memory::Headroom) -> Result<Self> {
        if universe <= u64::BITS {
            return Ok(Self::Leaf(0));
        }
        // Halving whole leaves' worth of bits keeps every leaf full width.
        let low_bits = ((universe - 1).ilog2() + 1).div_ceil(2 * LEAF_BITS) * LEAF_BITS;
        let count = universe.div_ceil(1 << low_bits);
        headroom.claim(size_of::<VebNode>() + count as usize * size_of::<Self>())?;
        let clusters =
            (0..count).map(|_| Self::new(1 << low_bits, headroom)).collect::<Result<_>>()?;
        Ok(Self::VebNode(Box::new(VebNode {
            extremes: None,
            low_bits,
            summary: Self::new(count, headroom)?,
            clusters,
        })))
    }

    #[inline]
    fn extremes(&self) -> Option<(u32, u32)> {
        match self {
            Self::Leaf(word) => Some((word.trailing_zeros(), word.checked_ilog2()?)),
            Self::VebNode(node) => node.extremes,
        }
    }

    #[inline]
    fn insert(&mut self, key: u32) {
        match self {
            Self::Leaf(word) => *word |= 1 << key,
            Self::VebNode(node) => node.insert(key),
        }
    }

    #[inline]
    fn predecessor(&self, key: u32) -> Option<u32> {
        match self {
            Self::Leaf(word) => (word & !(u64::MAX << key)).checked_ilog2(),
            Self::VebNode(node) => node.predecessor(key),
        }
    }

    #[inline]
    fn successor(&self, key: u32) -> Option<u32> {
        match self {
            Self::Leaf(word) => Some(word & u64::MAX << key << 1)
                .filter(|&above| above != 0)
                .map(u64::trailing_zeros),
            Self::VebNode(node) => node.successor(key),
        }
    }
}

impl VebNode {
    #[inline]
    fn split(&self, key: u32) -> (u32, u32) {
        (key >> self.low_bits, key & ((1 << self.low_bits) - 1))
    }

    fn insert(&mut self, key: u32) {
        let (min, max) = *self.extremes.get_or_insert((key, key));
        if key == min {
            return;
        }
        self.extremes = Some((min.min(key), max.max(key)));
        let (high, low) = self.split(min.max(key));
        let cluster = &mut self.clusters[high as usize];
        // Adding to an empty cluster takes O(1), so only one of these two goes deep.
        if cluster.extremes().is_none() {
            self.summary.insert(high);
        }
        cluster.insert(low);
    }

    fn predecessor(&self, key: u32) -> Option<u32> {
        let (min, _) = self.extremes.filter(|&(min, _)| min < key)?;
        let (high, low) = self.split(key);
        let cluster = &self.clusters[high as usize];
        if cluster.extremes().is_some_and(|(least, _)| least < low) {
            return Some(high << self.low_bits | cluster.predecessor(low)?);
        }
        let Some(high) = self.summary.predecessor(high) else { return Some(min) };
        Some(high << self.low_bits | self.clusters[high as usize].extremes()?.1)
    }

    fn successor(&self, key: u32) -> Option<u32> {
        let (min, _) = self.extremes.filter(|&(_, max)| key < max)?;
        if key < min {
            return Some(min);
        }
        let (high, low) = self.split(key);
        let cluster = &self.clusters[high as usize];
        if cluster.extremes().is_some_and(|(_, greatest)| low < greatest) {
            return Some(high << self.low_bits | cluster.successor(low)?);
        }
        let high = self.summary.successor(high)?;
        Some(high << self.low_bits | self.clusters[high as usize].extremes()?.0)
    }
}
