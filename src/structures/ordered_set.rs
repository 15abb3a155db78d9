//! What the three predecessor structures have in common.

use crate::error::Result;

/// A growing set of integers that finds the neighbours of any integer.
///
/// ```
/// use sagp::structures::{OrderedSet, VebTree};
///
/// let mut set = VebTree::with_universe(1000)?;
/// set.insert(7)?;
/// set.insert(700)?;
/// assert_eq!((set.predecessor(700), set.successor(700)), (Some(7), None));
/// # Ok::<(), sagp::Error>(())
/// ```
pub trait OrderedSet: Sized {
    /// An empty set. All keys, given or asked about, must be below `universe`.
    fn with_universe(universe: u32) -> Result<Self>;

    /// Adds `key`, if it is new.
    fn insert(&mut self, key: u32) -> Result<()>;

    /// The greatest member below `key`.
    fn predecessor(&self, key: u32) -> Option<u32>;

    /// The least member above `key`.
    fn successor(&self, key: u32) -> Option<u32>;
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;
    use crate::structures::{RbTree, VebTree, YFastTrie};
    use crate::testing::config;

    fn matches_the_standard_set<S: OrderedSet>(universe: u32, seed: u64) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (mut set, mut model) = (S::with_universe(universe).unwrap(), BTreeSet::new());
        let cluster = rng.u32(..universe);
        let mut key = || match rng.u8(..20) {
            0 => [0, universe - 1][rng.usize(..2)],
            1..10 => cluster.saturating_sub(rng.u32(..300)),
            _ => rng.u32(..universe),
        };
        for _ in 0..600 {
            let (asked, added) = (key(), key());
            assert_eq!(set.predecessor(asked), model.range(..asked).next_back().copied());
            assert_eq!(set.successor(asked), model.range(asked + 1..).next().copied());
            set.insert(added).unwrap();
            model.insert(added);
        }
    }

    proptest! {
        #![proptest_config(config(150))]

        #[test]
        fn all_three(bits in 0..22u32, extra in prop_oneof![0..2u32, 0..5000u32], seed: u64) {
            let universe = (1 << bits) + extra;
            matches_the_standard_set::<RbTree>(universe, seed);
            matches_the_standard_set::<VebTree>(universe, seed);
            matches_the_standard_set::<YFastTrie>(universe, seed);
        }
    }
}
