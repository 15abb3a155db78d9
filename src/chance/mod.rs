//! What a search finds by chance: texts shuffled so that they keep their local composition.

mod random;
mod shuffle;
#[cfg(test)]
mod tests;

pub(crate) use shuffle::shuffle_in_place;

use crate::error::Result;
use crate::runtime::{Interrupt, memory};

/// A copy of `text` in which each window of 1,000 positions keeps its count of each pair of
/// neighbouring bases, and so tells how many hits its composition alone would give.
///
/// Other symbols and letter case stay in place, as do the bases next to another symbol or at the
/// end of a window. Each order of the bases between them that keeps the counts is equally likely.
/// The same seed gives the same text in every release.
///
/// ```
/// let copy = sagp::shuffled("GGCAGAUCUGAGCCUGGGAGCUCUCUGCC", 0)?;
/// assert_eq!(copy.windows(2).filter(|pair| pair == b"GC").count(), 4);
/// # Ok::<(), sagp::Error>(())
/// ```
pub fn shuffled(text: impl AsRef<[u8]>, seed: u64) -> Result<Vec<u8>> {
    let mut copy = memory::with_capacity(text.as_ref().len())?;
    copy.extend_from_slice(text.as_ref());
    shuffle_in_place(&mut copy, seed, &Interrupt::default())?;
    Ok(copy)
}
