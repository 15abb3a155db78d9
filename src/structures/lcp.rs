//! The inverse suffix array and the LCP array, in O(n) time.
//!
//! Kärkkäinen, Manzini and Puglisi, "Permuted longest-common-prefix array", CPM 2009.

use super::{Symbol, common_prefix, suffix_array};
use crate::error::Result;
use crate::runtime::{Interrupt, memory};

/// A suffix array with its two usual companions.
///
/// ```
/// let arrays = sagp::structures::SuffixArrays::new(b"banana")?;
/// assert_eq!(arrays.ranks, [3, 2, 5, 1, 4, 0]);
/// assert_eq!(arrays.lcp, [0, 1, 3, 0, 0, 2]);
/// # Ok::<(), sagp::Error>(())
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct SuffixArrays {
    /// For each rank, where that suffix starts.
    pub suffixes: Vec<u32>,
    /// For each position, the rank of the suffix that starts there.
    pub ranks: Vec<u32>,
    /// For each rank, how many symbols that suffix shares with the one before; 0 for the first.
    pub lcp: Vec<u32>,
}

impl SuffixArrays {
    /// Builds all three.
    pub fn new<S: Symbol>(text: &[S]) -> Result<Self> {
        Self::complete(text, suffix_array(text)?, &Interrupt::default())
    }

    pub(crate) fn complete<S: Symbol>(
        text: &[S],
        suffixes: Vec<u32>,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        // By position: first the suffix before in order, then the LCP with it, then the rank.
        let mut by_position = memory::zeroed_to_scatter::<u32>(text.len(), 1, interrupt)?;
        let mut previous = text.len() as u32;
        for (rank, &position) in suffixes.iter().enumerate() {
            interrupt.check_at(rank)?;
            by_position[position as usize] = std::mem::replace(&mut previous, position);
        }
        // Each value is at least the one before it less one, so most of it need not be compared.
        // Jumping ahead only past long values lets the cache misses of short ones overlap.
        let mut known = 0;
        for (position, slot) in by_position.iter_mut().enumerate() {
            interrupt.check_at(position)?;
            let other = &text[*slot as usize..];
            let len = if known < 32 / size_of::<S>() {
                common_prefix(&text[position..], other)
            } else {
                known + common_prefix(&text[position + known..], &other[known..])
            };
            (*slot, known) = (len as u32, len.saturating_sub(1));
        }
        let mut lcp = memory::zeroed(text.len())?;
        for (rank, (&position, lcp)) in suffixes.iter().zip(&mut lcp).enumerate() {
            interrupt.check_at(rank)?;
            *lcp = std::mem::replace(&mut by_position[position as usize], rank as u32);
        }
        Ok(Self { suffixes, ranks: by_position, lcp })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{config, texts};

    proptest! {
        #![proptest_config(config(300))]

        #[test]
        fn matches_direct_comparison(text in texts(300)) {
            let arrays = SuffixArrays::new(&text)?;
            let wide = SuffixArrays::new(&Vec::from_iter(text.iter().map(|&byte| 300 * u32::from(byte))))?;
            prop_assert_eq!(&wide.lcp, &arrays.lcp);
            let mut previous: &[u8] = &[];
            for (rank, &start) in arrays.suffixes.iter().enumerate() {
                let suffix = &text[start as usize..];
                let shared = suffix.iter().zip(previous).take_while(|(a, b)| a == b).count();
                prop_assert_eq!(arrays.lcp[rank] as usize, shared);
                prop_assert_eq!(arrays.ranks[start as usize] as usize, rank);
                previous = suffix;
            }
        }
    }
}
